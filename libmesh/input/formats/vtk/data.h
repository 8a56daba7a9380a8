/* What follows the cells in a legacy VTK file: POINT_DATA and CELL_DATA. */
#ifndef MESH_INPUT_FORMATS_VTK_DATA_H
#define MESH_INPUT_FORMATS_VTK_DATA_H

#include "input/formats/vtk/array.h"
#include "input/import/raw.h"

typedef struct {
    mesh_source *source;
    mesh_raw *raw;
    int64_t points, cells;
    /* NULL, or this rank's share of the first array on cells that is named like materials. */
    int64_t *material;
    int64_t *degrees; /* the same for MESH_VTK_DEGREES */
} mesh_vtk_dataset;

/* These are collective, and offer their arrays to `raw`. The first reads a FIELD of the whole
 * dataset, from after its keyword, and the second all from `keyword` to the end of the file. */
int mesh_vtk_read_field(mesh_scope *scope, mesh_vtk_dataset *dataset);
int mesh_vtk_read_attributes(mesh_scope *scope, mesh_vtk_dataset *dataset, const char *keyword);

#endif
