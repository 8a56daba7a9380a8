/* All of a file of results but its numbers, made in memory.
 *
 * HDF5 cannot close a file that it has failed to write, and a solver must be able to go on after a
 * full disk. So HDF5 never sees the disk. It lays the file out in memory, with all that it has to
 * say in one header, and the numbers are then written as plain bytes:
 *
 *     | header | array 0 | array 1 | ... | levels |
 */
#ifndef MESH_CORE_STORE_HEADER_H
#define MESH_CORE_STORE_HEADER_H

#include "core/store/results.h"

typedef struct {
    void *bytes;
    int64_t size, file_size;
    int64_t *offsets; /* in the file: of each array, and then of the levels */
} mesh_results_header;

/* Not collective. The layout does not depend on the checksums. `name` is for messages. */
int mesh_results_header_new(mesh_scope *scope, const char *name, const mesh_results *results,
                            mesh_results_header *header);

/* A dataset in the root of a file for other programs. It has two dimensions. */
typedef struct {
    const char *path;
    mesh_number type;
    int64_t rows;
    int width;
} mesh_plain_dataset;

/* The same for a file that has nothing but such datasets. */
int mesh_plain_header_new(mesh_scope *scope, const char *name, int64_t count,
                          const mesh_plain_dataset *datasets, mesh_results_header *header);

#endif
