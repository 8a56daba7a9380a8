/* From cells that are given by their faces to elements of the usual shapes. In two dimensions the
 * faces are edges, and the cells polygons.
 *
 * The first face that fits is laid on face 0 of a shape. Each further face of the shape that has
 * enough known corners is then looked for among the rest, which tells its other corners:
 *
 *     edges  7 4, 9 5, 4 9, 5 7        7 -- 5
 *                                      |    |
 *     a quadrangle, 4 9 5 7            4 -- 9
 *
 * So one face decides which side of the cell is out, and the others may run either way. A reader
 * whose format does not promise that faces point outwards sets mesh_raw's `unoriented`.
 */
#ifndef MESH_INPUT_FORMATS_COMMON_POLYHEDRA_H
#define MESH_INPUT_FORMATS_COMMON_POLYHEDRA_H

#include "input/import/raw.h"

enum { MESH_MAX_FACE_CORNERS = 4 };

/* The node tags around a face. They go counter-clockwise seen from the side that it points to; an
 * edge points to its right. Start with {0}. */
typedef struct {
    int corners; /* one more than the greatest stands for any number more */
    int64_t node[MESH_MAX_FACE_CORNERS];
} mesh_loop;

/* Start with {.dim = 2} or {.dim = 3}. */
typedef struct {
    int dim;
    int faces; /* one more than the greatest stands for any number more */
    mesh_loop face[MESH_MAX_FACES];
} mesh_polyhedron;

/* Appends a node, unless it repeats the last one or the first, as in a collapsed face. */
void mesh_loop_add(mesh_loop *loop, int64_t node);
mesh_loop mesh_loop_of(int64_t count, const int64_t *nodes);
mesh_loop mesh_loop_reversed(mesh_loop loop);
/* The line, triangle or quadrangle whose nodes are the loop's, or NULL. It serves for a polygon
 * that is given by its nodes too. */
const mesh_type *mesh_loop_type(const mesh_loop *loop);

/* Adds a face that points out of the cell. One that has collapsed to nothing is left out. */
void mesh_polyhedron_add(mesh_polyhedron *cell, mesh_loop face);
/* The cell's linear type and its node tags, or NULL if it has none of the shapes. */
const mesh_type *mesh_polyhedron_type(const mesh_polyhedron *cell, int64_t nodes[MESH_MAX_CORNERS]);

/* The cells that have none of the shapes. Start with {0}. */
typedef struct {
    int64_t count, least_tag;
} mesh_misfits;

void mesh_misfits_add(mesh_misfits *misfits, int64_t tag);
/* Collective; a context without MPI serves too. Fails if any rank has such cells. */
int mesh_refuse_misfits(mesh_scope *scope, int dim, mesh_misfits misfits);

/* A face as finite-volume codes list it: once, with the cell on each side. */
typedef struct {
    mesh_loop loop;
    int64_t cell[2]; /* the one that it points out of, and into; numbers from 0, or -1 for none */
} mesh_shared_face;

/* Collective. Adds an element for each of this rank's numbers in `cells`, in that order; its tag is
 * the number plus `first_tag`, and `zones` has its zone. Any rank may have any face, as long as the
 * order of the faces, rank by rank, does not depend on the number of ranks. */
int mesh_cells_from_faces(mesh_scope *scope, mesh_raw *raw, int dim, const mesh_range *cells,
                          int64_t first_tag, const int32_t *zones, int64_t count,
                          const mesh_shared_face *faces);

#endif
