/* Reading large datasets by collective transfers of MPI-IO.
 *
 * Across several machines, MPI-IO can turn the ranks' many slices into a few large requests to the
 * file system. That needs all ranks at each transfer, which only a loader can promise:
 *
 *     TRY(mesh_read_together(scope, file, load_my_slices, &arguments));
 */
#ifndef MESH_CORE_STORE_TOGETHER_H
#define MESH_CORE_STORE_TOGETHER_H

#include "core/store/handle.h"

/* Collective. Calls `load`, in which every rank must read from the same datasets in the same order,
 * if only no rows, until it fails. Tables with a row for each part are exempt. */
int mesh_read_together(mesh_scope *scope, const mesh_file *file,
                       int (*load)(mesh_scope *scope, void *arguments), void *arguments);

/* For store/, while file->together is set. Collective. Reads this rank's run of a dataset. */
int mesh_read_bytes_together(mesh_scope *scope, const mesh_file *file, const char *path,
                             int64_t address, int64_t bytes, char *data);

#endif
