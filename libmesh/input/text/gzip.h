/* Files under gzip, which are known by their first bytes.
 *
 * Readers seek, and some hand a path to a library, so such a file is unpacked into the temporary
 * folder, where it lasts as long as the scope. A file that grows far more than any mesh does is
 * refused as soon as that shows.
 */
#ifndef MESH_INPUT_TEXT_GZIP_H
#define MESH_INPUT_TEXT_GZIP_H

#include "input/text/source.h"

/* May refuse a file by its first unpacked bytes, which a NUL follows, before any is written. */
typedef int mesh_gzip_judge(mesh_scope *scope, const char *name, const char *bytes, int64_t length);

/* If a newly opened source is under gzip, replaces it by one of the same name that is unpacked. */
int mesh_gzip_unpack(mesh_scope *scope, mesh_source **source);
/* Collective. The same where all ranks have opened one file: each machine unpacks it once.
 * `judge` may be NULL. */
int mesh_gzip_unpack_together(mesh_scope *scope, mesh_gzip_judge *judge, mesh_source **source);

/* A copy of the name without an ending .gz, or NULL if memory runs out. */
char *mesh_unpacked_name(mesh_scope *scope, const char *name);

#endif
