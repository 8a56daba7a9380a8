/* The types of element that a MED mesh has, and how many of each. */
#ifndef MESH_INPUT_FORMATS_MED_BLOCKS_H
#define MESH_INPUT_FORMATS_MED_BLOCKS_H

#include "input/formats/med/file.h"

/* How the elements of a block are given. */
typedef enum {
    TABLE,
    POLYGONS,   /* INN tells where each begins in NOD; at order 2, the corners come first */
    POLYHEDRA,  /* IFN tells where each begins among the faces, and INN where those do in NOD */
    MISFITS,    /* a table of solids that have none of our shapes */
    GRID_CELLS, /* by the extents alone */
} med_layout;

typedef struct med_type {
    const char *name;
    med_layout given;
    mesh_shape_id shape;
    int order, nodes;
} med_type;

/* Fills in file->blocks, but for this rank's shares of them. */
int mesh_med_list_blocks(mesh_scope *scope, med_file *file);
/* The two indices of the block of polyhedra at `path`. */
int mesh_med_find_indices(mesh_scope *scope, const med_file *file, const char *path,
                          mesh_outside_array *cells, mesh_outside_array *faces);

#endif
