/* VTK's cell types, and the order of their points: for the readers and for the export. */
#ifndef MESH_CORE_SHAPE_VTK_H
#define MESH_CORE_SHAPE_VTK_H

#include "core/shape/shape.h"

enum { MESH_VTK_TYPES = 74 };

typedef struct {
    mesh_shape_id shape;
    int order;         /* 0 for a Lagrange cell, whose number of points tells */
    const char *words; /* see pattern.h */
    bool edges_only;
    int surplus; /* points after those of the words, for which an element has no nodes */
} mesh_vtk_kind;

/* NULL if the number is of no cell that is like an element. Before version 2.1 of the XML files and
 * 5.1 of the legacy ones, the last two edges of a Lagrange hexahedron were exchanged. */
const mesh_vtk_kind *mesh_vtk_kind_of(int64_t number, bool old_hexahedra);
/* Lists the points' positions on the lattice of `order`, and returns how many there are. */
int mesh_vtk_kind_points(const mesh_vtk_kind *kind, int order, uint8_t (*points)[3]);

#endif
