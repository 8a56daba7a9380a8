/* Numbers, errors and ownership. See meshprep(3).
 *
 * A function that can fail returns MESHPREP_OK or MESHPREP_FAILED, and never prints or exits:
 *
 *     if (meshprep_part_adjacency(part, "face2cell", &face2cell) != MESHPREP_OK)
 *         fprintf(stderr, "%s\n", meshprep_error());
 *
 * A function is local unless its comment says "Collective". A collective one works on a duplicate
 * of the communicator, and fails on all ranks or on none, with the same message.
 *
 * A result that is not const is the caller's to destroy, and is NULL after a failure. A const one
 * lasts as long as the object that it came from. Later releases may add members to the end of the
 * structures that only the library allocates.
 */
#ifndef MESHPREP_BASE_H
#define MESHPREP_BASE_H

/* MPI has dropped its C++ bindings, which would need a library of their own. */
#ifndef OMPI_SKIP_MPICXX
#define OMPI_SKIP_MPICXX 1
#endif
#ifndef MPICH_SKIP_MPICXX
#define MPICH_SKIP_MPICXX 1
#endif

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* An entity's number among those that one part holds: first what it owns, then its ghosts. */
typedef int32_t meshprep_local;
/* An entity's number in the whole mesh. */
typedef int64_t meshprep_global;

typedef enum {
    MESHPREP_ANY, /* whatever else is numbered; goes with every kind */
    MESHPREP_CELL,
    MESHPREP_FACE,
    MESHPREP_EDGE, /* below three dimensions, another name for a face */
    MESHPREP_NODE,
    MESHPREP_BND,     /* a boundary element */
    MESHPREP_UNKNOWN, /* a Lobatto node, or an unknown of a section */
    MESHPREP_POINT    /* a point of a plex */
} meshprep_kind;

enum { MESHPREP_OK = 0, MESHPREP_FAILED = -1 };

/* The message of this thread's latest failure, without a newline; "" if there was none. */
const char *meshprep_error(void);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
