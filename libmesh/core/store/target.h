/* Where output goes, and where piped input waits.
 *
 * Output is written under a temporary name and takes the target's place only when it is complete.
 * If the scope is released before that, the temporary file goes and the target is as it was.
 */
#ifndef MESH_CORE_STORE_TARGET_H
#define MESH_CORE_STORE_TARGET_H

#include "core/store/mpiio.h"

typedef struct {
    const char *name; /* for messages */
    char *temporary;  /* an empty file, for all ranks to write */
    char *path;       /* what it will replace, links followed; NULL if it will be streamed */
    int stream;
    mesh_io_plan io;
} mesh_target;

/* Collective. With no path, the finished file goes to rank 0's descriptor `stream`. */
int mesh_target_begin(mesh_scope *scope, const char *path, int stream, mesh_target **target);
/* Collective. All ranks have closed the temporary file. */
int mesh_target_commit(mesh_scope *scope, const mesh_target *target);

/* Collective. A regular file with the contents of `path`: itself, or a temporary copy if it is a
 * pipe, or NULL for standard input. An empty stream is an error. */
int mesh_source_path(mesh_scope *scope, const char *path, const char **regular);

#endif
