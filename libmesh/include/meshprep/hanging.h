/* Kernels for the hanging nodes of refined quadrangles and hexahedra. See meshprep-hanging(3).
 *
 * A row of element_nodes names independent nodes only. Where a cell's face or edge hangs, its
 * slots name the nodes of the same slots of the cell's parent, which lie elsewhere:
 *
 *      2 . . . . . . . . . .
 *      .                   .      The -x face of child 0 hangs, at degree 2. The three slots on
 *      .                   .      that face name the nodes 0, 1 and 2, while the cell's own
 *      1 ------- +         .      points are at 0, at x and at 1.
 *      |         |         .
 *      x child 0 |         .
 *      |         |         .
 *      0 ------- + . . . . .
 *
 * So the values at the cell's own points are H u, where u is gathered by element_nodes and the
 * matrix H follows from the cell's face_code. A solver applies a cell's operator K as H' K H:
 *
 *      meshprep_hanging_matrix(degree, matrix);                     once
 *      meshprep_hanging_interpolate(dim, degree, matrix, code, 1, u);
 *      ... v = K u ...
 *      meshprep_hanging_transpose(dim, degree, matrix, code, 1, v);
 *
 * Nothing here allocates, communicates or keeps state. Each function returns -1, and changes
 * nothing, if an argument is out of range: dim is 2 or 3, and degree is from 1 to 64.
 */
#ifndef MESHPREP_HANGING_H
#define MESHPREP_HANGING_H

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Returns whether anything hangs, and fills in each array that is not NULL as p4est does.
 *
 * hanging_face [2 dim]  -1, or which corner of the parent's face this face has, in z order.
 * hanging_edge [12]     -1; 0 or 1 for the first or second half of the parent's edge; 2 or 3 for
 *                       the same on the rim of a hanging face; 4 for an edge inside the parent's
 *                       face. It is not used in 2D. */
int meshprep_hanging_decode(int dim, int face_code, int *hanging_face, int *hanging_edge);

/* The degree + 1 Gauss-Lobatto-Legendre points on [-1, 1], ascending, and their quadrature
 * weights. Either array may be NULL. Returns 0. */
int meshprep_lobatto(int degree, double *points, double *weights);

/* matrix[(degree + 1) i + j] becomes the value of the Lagrange polynomial of Lobatto point j at
 * Lobatto point i of the interval's lower half. Returns 0. */
int meshprep_hanging_matrix(int degree, double *matrix);

/* Replaces a cell's values by H times them, or by the transpose of H times them. Component c of
 * slot s is values[components s + c], for the (degree + 1)^dim slots in the order of
 * element_nodes. `matrix` is from meshprep_hanging_matrix, for this degree. Both return 0. */
int meshprep_hanging_interpolate(int dim, int degree, const double *matrix, int face_code,
                                 int components, double *values);
int meshprep_hanging_transpose(int dim, int degree, const double *matrix, int face_code,
                               int components, double *values);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
