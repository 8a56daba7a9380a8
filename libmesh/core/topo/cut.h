/* Where a branch (topo/branch.h) lies in the root of its tree.
 *
 * Positions are in the root's reference shape, with sides of MESH_POINT_SCALE. An octant's follows
 * from its path alone. That of a simplex also depends on how the root's edges rank
 * (shape/bisection.h): the longer the higher, and among equally long ones by the coordinates of
 * their ends. Files rely on this rule, for they store only the paths.
 */
#ifndef MESH_CORE_TOPO_CUT_H
#define MESH_CORE_TOPO_CUT_H

#include "core/shape/bisection.h"
#include "core/topo/branch.h"
#include "core/topo/point.h"

/* How one tree is cut. Most roots are never cut, so the edges are ranked on first use. */
typedef struct {
    const mesh_geometry *roots;
    int64_t index; /* of the root in their list */
    const mesh_shape *shape;
    bool ranked;
    mesh_edge_ranks ranks;
} mesh_cut;

static inline mesh_cut mesh_cut_of(const mesh_geometry *roots, int64_t index)
{
    return (mesh_cut){roots, index, mesh_element_shape(roots->elements, index), false, {{{0}}}};
}

/* The map from the reference shape, with sides of 1, onto the branch. It leads into the reference
 * shape of the branch's ancestor at some depth, or into the root's. */
mesh_frame mesh_frame_in_ancestor(mesh_cut *cut, mesh_branch branch, int ancestor_depth);

static inline mesh_frame mesh_branch_frame(mesh_cut *cut, mesh_branch branch)
{
    return mesh_frame_in_ancestor(cut, branch, 0);
}

/* A position that is followed down a tree. Nothing is rounded as long as it is a whole number. */
typedef struct {
    mesh_cut *cut;
    mesh_branch branch;
    mesh_simplex simplex;
    double side;  /* the length of the reference shape's sides */
    double at[3]; /* in the reference shape of `branch` */
} mesh_descent;

mesh_descent mesh_descent_from(mesh_cut *cut, mesh_branch branch, double side, const double at[3]);
/* The half of the branch that the position is in. On the border between two octants it is the upper
 * one. */
int mesh_half_around(const mesh_descent *descent);
void mesh_descend(mesh_descent *descent, int half);
/* Turns a position in the root into one in a branch that it is in. */
void mesh_enter_branch(mesh_cut *cut, mesh_branch branch, int64_t point[3]);

/* These two are for a root that is a simplex. */
mesh_simplex mesh_branch_simplex(mesh_cut *cut, mesh_branch branch);
mesh_halved_edge mesh_next_cut(mesh_cut *cut, const mesh_simplex *simplex);

/* A position in a branch, in a shape with sides of 1, as one in what its frame leads into. */
static inline void mesh_leave_branch(const mesh_frame *frame, const double at[3], double there[3])
{
    for (int a = 0; a < 3; a++) {
        double sum = (double)frame->origin[a];
        for (int d = 0; d < 3; d++)
            sum += at[d] * (double)frame->axis[d][a];
        there[a] = sum / (double)MESH_POINT_SCALE;
    }
}

/* Where a node of a branch is in the root. `frame` is the branch's. */
static inline void mesh_node_in_root(const mesh_frame *frame, const mesh_type *type, int slot,
                                     int64_t point[3])
{
    const uint8_t *at = type->lattice[slot];
    for (int a = 0; a < 3; a++) {
        int64_t steps =
            at[0] * frame->axis[0][a] + at[1] * frame->axis[1][a] + at[2] * frame->axis[2][a];
        point[a] = frame->origin[a] + steps / type->order;
    }
}

/* Whether a branch's own face, edge or corner lies in that of the root with the same index. It can
 * lie in no other of that dimension. `frame` is the branch's. */
bool mesh_branch_touches(const mesh_frame *frame, const mesh_shape *shape,
                         const mesh_entity *entity);

#endif
