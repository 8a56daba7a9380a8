/* How a line, a triangle or a tetrahedron is halved, again and again.
 *
 * This is the marked bisection of Belda-Ferrin, Ruiz-Girones, Gargallo-Peiro and Roca (2023). A
 * level is `dim` bisections, which together halve every edge once. Each of them halves an edge
 * between two corners that are old, which means that the level began with them:
 *
 *   - In the first level it is the edge of the highest rank. Neighbours rank their common edges
 *     alike, so they cut their common face alike.
 *   - In later levels it is Maubach's newest vertex bisection, whose pieces have only a few shapes.
 *     The corners stand in a queue, and the edge is that between the first and the last old one.
 *
 * Either way the edge's middle joins the queue right behind the old corners. A half has the middle
 * in place of one end of the edge, and is otherwise numbered like the whole:
 *
 *     2                2      2
 *     | \              |\      \ .         Half 0 keeps the end that is earlier in the queue.
 *     |   \      ->    | \      \  .       It has the whole's orientation, and if its face f lies
 *     |     \          |  \      \   .     in a face of the whole, then that is face f.
 *     0 ----- 1        0 - 1      0 --- 1
 */
#ifndef MESH_CORE_SHAPE_BISECTION_H
#define MESH_CORE_SHAPE_BISECTION_H

#include "core/shape/lattice.h"

enum { MESH_SIMPLEX_CORNERS = 4, MESH_SIMPLEX_EDGES = 6 };

static inline bool mesh_is_simplex(const mesh_shape *shape)
{
    return shape->corners == shape->dim + 1;
}

/* For each two corners of the root, the rank of the edge between them. No two edges have one. */
typedef struct {
    uint8_t between[MESH_SIMPLEX_CORNERS][MESH_SIMPLEX_CORNERS];
} mesh_edge_ranks;

/* A piece of the root, after `depth` bisections. */
typedef struct {
    int dim, depth;
    int64_t corner[MESH_SIMPLEX_CORNERS][3]; /* in the root's reference shape */
    uint8_t queue[MESH_SIMPLEX_CORNERS];     /* of the corners */
} mesh_simplex;

/* The edge that the next bisection halves. */
typedef struct {
    int place[2];  /* of its ends in the queue, ascending */
    int corner[2]; /* those ends */
} mesh_halved_edge;

/* The root, with sides of length `scale`. Every level halves that, so it needs as many factors 2.
 */
mesh_simplex mesh_whole_simplex(const mesh_shape *shape, int64_t scale);
mesh_halved_edge mesh_edge_to_halve(const mesh_simplex *simplex, const mesh_edge_ranks *ranks);
/* Replaces a simplex by its half 0 or 1. */
void mesh_halve_simplex(mesh_simplex *simplex, mesh_halved_edge edge, int half);
/* The map from the reference shape, with sides of 1, onto the simplex. */
mesh_frame mesh_simplex_frame(const mesh_simplex *simplex);

#endif
