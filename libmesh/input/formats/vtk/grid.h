/* The structured datasets of a legacy VTK file. Their points and cells count with x fastest. */
#ifndef MESH_INPUT_FORMATS_VTK_GRID_H
#define MESH_INPUT_FORMATS_VTK_GRID_H

#include "input/formats/vtk/array.h"
#include "input/formats/vtk/cells.h"

typedef enum {
    MESH_VTK_UNSTRUCTURED,
    MESH_VTK_STRUCTURED_GRID,   /* it lists its points */
    MESH_VTK_RECTILINEAR_GRID,  /* it lists the coordinates on each axis */
    MESH_VTK_STRUCTURED_POINTS, /* it has an origin and a spacing */
} mesh_vtk_structure;

typedef struct {
    mesh_vtk_structure structure;
    int64_t points, cells; /* 0 until the dimensions have come */
    int64_t size[3], first[3];
    double origin[3], spacing[3];
    double *axis[3];
    int64_t axis_size[3];
} mesh_vtk_grid;

/* Reads what follows a keyword, if that is one of this kind of grid's. */
int mesh_vtk_grid_read(mesh_scope *scope, mesh_source *source, const char *keyword,
                       mesh_vtk_grid *grid, bool *known);
/* Adds this rank's share of the points, unless the file has listed them: `listed` is how many. */
int mesh_vtk_grid_add_points(mesh_scope *scope, const mesh_vtk_grid *grid, int64_t listed,
                             mesh_raw *raw);
/* A cell as a voxel, a pixel, a line or a vertex, whose points are put in `room`. */
mesh_vtk_listed_cell mesh_vtk_grid_cell(const mesh_vtk_grid *grid, int64_t number, int64_t room[8]);

#endif
