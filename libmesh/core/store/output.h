/* One dataset while its rows are written or compared. Private to store/.
 *
 * A dataset is one stretch of the file, with numbers as this machine has them. HDF5 gives it its
 * place, and store/span.h writes it. */
#ifndef MESH_CORE_STORE_OUTPUT_H
#define MESH_CORE_STORE_OUTPUT_H

#include "core/base/array.h"
#include "core/store/dataset.h"
#include "core/store/schema.h"
#include "core/store/span.h"

typedef struct {
    mesh_entry entry;
    mesh_number type; /* as stored */
    mesh_dataset dataset;
    int64_t row; /* where this rank's next row goes */
    uint64_t checksum;
    mesh_span span;
} mesh_dataset_output;

/* Collective. `slice` is this rank's. */
int mesh_output_open(mesh_scope *scope, mesh_entry entry, mesh_number type, mesh_slice slice,
                     mesh_dataset_output *output);
/* The rows are of the stored type. From opening to closing, the caller must not communicate. */
int mesh_output_put(mesh_scope *scope, mesh_dataset_output *output, int64_t rows, const void *data);
/* Collective. */
int mesh_output_close(mesh_scope *scope, mesh_dataset_output *output);

/* Collective. Makes a dataset of any type and shape. */
int mesh_output_create(mesh_scope *scope, mesh_dataset_output *output, hid_t type, int dims,
                       const hsize_t *extent);
/* Collective. Begins the span for this rank's `share` of such a dataset, in bytes. */
int mesh_output_begin(mesh_scope *scope, mesh_dataset_output *output, mesh_slice share);

/* A checksum is the sum of these, so ranks can compute it in any shares. */
static inline uint64_t mesh_checksum_term(int64_t index, int64_t word)
{
    return mesh_hash(mesh_hash(1, index), word);
}

#endif
