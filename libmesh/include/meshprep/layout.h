/* Which part owns and which holds each entity of one kind. See meshprep-layout(3).
 *
 * Global numbers run part by part. A part's local numbers are what it owns, in order, and then
 * its ghosts, by ascending global number. Here part 1 owns three entities and holds two more:
 *
 *     global    0 1 2 3 | 4 5 6 | 7 8         range = {0, 4, 7, 9}
 *     local         3     0 1 2     4         ghosts = {2, 8}
 *
 * So an array has layout->held entries, and a loop over the first layout->owned of them on every
 * rank meets each entity once.
 */
#ifndef MESHPREP_LAYOUT_H
#define MESHPREP_LAYOUT_H

#include <meshprep/adjacency.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Only the library makes these. */
typedef struct {
    meshprep_kind kind;
    int part, parts;
    meshprep_local owned, held;
    meshprep_global first, total;  /* range[part] and range[parts] */
    const meshprep_global *range;  /* [parts + 1] */
    const meshprep_global *ghosts; /* [held - owned] */

    int peer_count;
    const int *peers; /* the parts that own this one's ghosts or hold its entities, ascending */
    /* A row per peer, ascending: the owned entities that it holds, and the ghosts that it owns. */
    meshprep_adjacency send, recv;
    MPI_Comm comm; /* the library's own; MPI_COMM_NULL if the layout was made without one */
} meshprep_layout;

/* Collective. A layout with a part per rank. The ghosts may come in any order, with repeats and
 * with numbers that the rank owns, so all entries of an adjacency will do. */
int meshprep_layout_new(MPI_Comm comm, meshprep_kind kind, meshprep_local owned,
                        int64_t ghost_count, const meshprep_global *ghosts,
                        meshprep_layout **layout);
/* Collective. */
void meshprep_layout_destroy(meshprep_layout *layout);

/* These two return -1 for an entity that the part does not hold. */
meshprep_global meshprep_to_global(const meshprep_layout *layout, meshprep_local local);
meshprep_local meshprep_to_local(const meshprep_layout *layout, meshprep_global global);
/* The part that owns an entity, held or not; -1 if there is no such entity. */
int meshprep_owner(const meshprep_layout *layout, meshprep_global global);

/* A copy in the other state. The layout is that of the entries, not of the rows. */
int meshprep_adjacency_to_global(const meshprep_adjacency *adjacency, const meshprep_layout *layout,
                                 meshprep_adjacency **result);
int meshprep_adjacency_to_local(const meshprep_adjacency *adjacency, const meshprep_layout *layout,
                                meshprep_adjacency **result);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
