/* Reading the rows of a dataset, by the cheapest way that there is. Private to store/. */
#ifndef MESH_CORE_STORE_ROWS_H
#define MESH_CORE_STORE_ROWS_H

#include "core/store/dataset.h"

/* As mesh_h5_open, but from the file's catalogue if that has it; it then has no identifiers. */
int mesh_dataset_find(mesh_scope *scope, const mesh_file *file, const char *path,
                      mesh_dataset *dataset);
/* Reads rows as numbers of `type`. They come from the catalogue if it holds them, and else straight
 * from their address. HDF5 reads only what is chunked, or of a type that we do not write. */
int mesh_dataset_read(mesh_scope *scope, const mesh_file *file, const char *path,
                      const mesh_dataset *dataset, mesh_number type, int64_t first, int64_t count,
                      void *data);

#endif
