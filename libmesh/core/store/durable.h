/* A file of known size that all ranks write as plain bytes, and that takes its name only once it is
 * on the disk. If its scope ends before that, nothing is left of it. */
#ifndef MESH_CORE_STORE_DURABLE_H
#define MESH_CORE_STORE_DURABLE_H

#include "core/store/bytes.h"

/* Collective. Claims the disk space, so that a full disk shows at once. */
int mesh_durable_begin(mesh_scope *scope, const char *path, int64_t size, mesh_byte_file **result);
/* Collective. Waits for the disk, renames the file, and waits for the disk again. */
int mesh_durable_commit(mesh_scope *scope, mesh_byte_file *file);

#endif
