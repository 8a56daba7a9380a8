/* An HDF5 file of plain arrays, as XDMF keeps its numbers. Both functions are collective. */
#ifndef MESH_REPORT_EXPORT_HEAVY_H
#define MESH_REPORT_EXPORT_HEAVY_H

#include "core/store/header.h"
#include "core/store/target.h"

typedef struct {
    mesh_slice rows;
    const void *values;
} mesh_heavy_share;

/* It starts as {0}. */
typedef struct {
    int64_t count;
    mesh_plain_dataset *datasets;
    mesh_heavy_share *shares;
} mesh_heavy_arrays;

/* Adds an array, of which this rank has `rows`. The path and the values are borrowed. */
int mesh_heavy_add(mesh_scope *scope, mesh_heavy_arrays *arrays, const char *path, mesh_number type,
                   int64_t rows, int width, const void *values);
/* Writes the target's temporary file. */
int mesh_heavy_write(mesh_scope *scope, const mesh_heavy_arrays *arrays, const mesh_target *target);

#endif
