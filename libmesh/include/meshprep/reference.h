/* What an element type is made of. See meshprep-part(3).
 *
 * Types and the order of their nodes are Gmsh's, corners first. The order of the faces and edges
 * is that of cell2face and cell2edge, as in the file's /reference group:
 *
 *     meshprep_reference_of(mesh->cell_type[cell], &reference);
 *     for (int i = 0; i < reference.face_corners[face]; i++)
 *         ... positions[reference.face2corner[face][i]] ...
 */
#ifndef MESHPREP_REFERENCE_H
#define MESHPREP_REFERENCE_H

#include <meshprep/base.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef enum {
    MESHPREP_VERTEX,
    MESHPREP_LINE,
    MESHPREP_TRIANGLE,
    MESHPREP_QUADRANGLE,
    MESHPREP_TETRAHEDRON,
    MESHPREP_HEXAHEDRON,
    MESHPREP_PRISM,
    MESHPREP_PYRAMID,
    MESHPREP_SHAPES
} meshprep_shape;

enum { MESHPREP_MAX_NODES = 1000 }; /* of any type */

typedef struct {
    meshprep_shape shape;
    int dim, order;
    int nodes, corners, faces, edges; /* `edges` is 0 below three dimensions */
    int face_corners[6];
    int face2corner[6][4]; /* counter-clockwise seen from outside */
    int edge2corner[12][2];
} meshprep_reference;

int meshprep_reference_of(int type, meshprep_reference *reference);

/* A cell lists the n corners of a face or an edge in its own order. Returns the place of its corner
 * i in face2node or edge2node: for n = 3 and orientation 3, i = 0, 1, 2 give 1, 0, 2. */
int meshprep_oriented_corner(int n, int orientation, int i);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
