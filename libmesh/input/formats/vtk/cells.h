/* From VTK's cells to elements, for the legacy files and the XML ones. */
#ifndef MESH_INPUT_FORMATS_VTK_CELLS_H
#define MESH_INPUT_FORMATS_VTK_CELLS_H

#include "core/shape/vtk.h"
#include "input/formats/common/polyhedra.h"
#include "input/text/source.h"

enum {
    MESH_VTK_EMPTY_CELL = 0,
    MESH_VTK_POLY_VERTEX = 2,
    MESH_VTK_POLY_LINE = 4,
    MESH_VTK_TRIANGLE_STRIP = 6,
    MESH_VTK_POLYGON = 7,
    MESH_VTK_POLYHEDRON = 42,
};

/* The array on cells that has the degree of a Lagrange cell in each of three directions. */
#define MESH_VTK_DEGREES "HigherOrderDegrees"

typedef struct {
    int64_t number, type;
    /* A polyhedron has here its number of faces, and then each face's length and points. */
    mesh_row points;
    const int64_t *material; /* NULL, or the tag of its group */
    const int64_t *degrees;  /* NULL, or its tuple of MESH_VTK_DEGREES */
} mesh_vtk_listed_cell;

/* The cells of one dataset or piece. Set the members above the blank line, and zero the others. */
typedef struct {
    const mesh_source *source;
    mesh_raw *raw;
    int64_t points;
    int64_t first_node, first_tag; /* what is added to the numbers of points and of cells */
    bool old_hexahedra;            /* see shape/vtk.h */
    mesh_misfits *misfits;         /* [2]: the polygons and the polyhedra that are of no shape */

    struct mesh_vtk_layout *last[MESH_VTK_TYPES]; /* of the latest cell of each type */
} mesh_vtk_cells;

/* Adds one element, or counts a misfit. `scope` must last as long as `cells`. */
int mesh_vtk_add_cell(mesh_scope *scope, mesh_vtk_cells *cells, const mesh_vtk_listed_cell *cell);
/* Collective, once all cells are added. Fails if any rank has counted a misfit. */
int mesh_vtk_finish_cells(mesh_scope *scope, mesh_raw *raw, const mesh_misfits misfits[2]);

/* Whether the values of an array on cells that has this name are the tags of groups. */
bool mesh_vtk_names_materials(const char *name);

#endif
