/* A text and the files that it includes, as one source.
 *
 *     main            nodes            the whole
 *     *NODE           1, 0, 0          *NODE
 *     *INCLUDE, ...   2, 1, 0          1, 0, 0
 *     3, 2, 0                          2, 1, 0
 *                                      3, 2, 0
 *
 * Nothing is copied: the whole is a list of spans of the files. Each file may have an encoding of
 * its own, and an error at a position of the whole names the file that has it, and the line there.
 */
#ifndef MESH_INPUT_TEXT_SPLICE_H
#define MESH_INPUT_TEXT_SPLICE_H

#include "input/text/source.h"

/* Every included file stays open. A file counts each time that it is included. */
enum { MESH_MAX_INCLUSIONS = 800 };

typedef struct {
    const char *name;
    int64_t place;      /* of the statement */
    mesh_span replaced; /* whole lines, or none, for which the named file stands */
} mesh_inclusion;

/* Collective. Appends the inclusions of one file to a list, in their order. */
typedef int mesh_inclusion_finder(mesh_scope *scope, mesh_source *file, int64_t *count,
                                  mesh_inclusion **inclusions);

/* Collective. Follows the inclusions by the rule of companion.h. If there are none, the whole is
 * the input itself. */
int mesh_splice(mesh_scope *scope, mesh_source *input, mesh_inclusion_finder *find,
                mesh_source **whole);

#endif
