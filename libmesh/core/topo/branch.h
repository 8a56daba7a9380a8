/* The pieces of refined cells, as places in binary trees.
 *
 * A cell that is refined is the root of a tree. A simplex is halved by bisection. A quadrangle or a
 * hexahedron is halved along all its axes at once, which counts as `dim` halvings, the last axis
 * first. So either kind of piece is a branch: a tree, and a path of `depth` choices between half 0
 * and half 1. topo/cut.h says where in its root a branch lies.
 *
 * One curve runs through all trees in their order, and through half 0 of any branch before half 1.
 * A branch is an interval of it, and the leaves tile it:
 *
 *     trees     |           0           |           1           |
 *     paths     |     0     | 10  | 11  |        (none)         |
 */
#ifndef MESH_CORE_TOPO_BRANCH_H
#define MESH_CORE_TOPO_BRANCH_H

#include "core/comm/sort.h"
#include "core/topo/mesh.h"

/* A point of the curve: the tree, and after it a bit for each choice of a path of the greatest
 * depth, the first choice highest. */
__extension__ typedef unsigned __int128 mesh_curve_point;

typedef struct {
    mesh_curve_point start;
    int depth;
} mesh_branch;

static inline mesh_curve_point mesh_curve_length(int depth)
{
    return (mesh_curve_point)1 << (MESH_MAX_DEPTH - depth);
}

static inline mesh_branch mesh_root_branch(int64_t tree)
{
    return (mesh_branch){(mesh_curve_point)tree << MESH_MAX_DEPTH, 0};
}

static inline int64_t mesh_branch_tree(mesh_branch branch)
{
    return (int64_t)(branch.start >> MESH_MAX_DEPTH);
}

/* The same path in another tree. */
static inline mesh_branch mesh_branch_in_tree(mesh_branch branch, int64_t tree)
{
    mesh_curve_point path = branch.start & (mesh_curve_length(0) - 1);
    return (mesh_branch){mesh_root_branch(tree).start | path, branch.depth};
}

/* The half, 0 or 1, that the path takes of its ancestor at `depth`. */
static inline int mesh_branch_choice(mesh_branch branch, int depth)
{
    return (int)(branch.start >> (MESH_MAX_DEPTH - 1 - depth)) & 1;
}

/* Piece k of the 2^halvings that so many halvings make. */
static inline mesh_branch mesh_branch_piece(mesh_branch branch, int halvings, int k)
{
    int depth = branch.depth + halvings;
    ASSERT(depth <= MESH_MAX_DEPTH);
    return (mesh_branch){branch.start + (unsigned)k * mesh_curve_length(depth), depth};
}

/* The depth of the largest branch that starts at this point. */
static inline int mesh_depth_starting_at(mesh_curve_point point)
{
    uint64_t low = (uint64_t)point;
    uint64_t high = (uint64_t)((point | mesh_curve_length(0)) >> 64);
    int trailing_zeros = low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(high);
    return MESH_MAX_DEPTH - trailing_zeros;
}

/* The column `path` has the bits of a path in three words, the highest first. */
enum { MESH_PATH_WORD_BITS = MESH_MAX_DEPTH / 3 };

static inline mesh_curve_point mesh_path_bits(const mesh_path path)
{
    mesh_curve_point bits = 0;
    for (int w = 0; w < 3; w++)
        bits = bits << MESH_PATH_WORD_BITS | (uint32_t)path[w];
    return bits;
}

mesh_branch mesh_branch_of_octant(int dim, const mesh_octant *octant);
mesh_octant mesh_octant_of_branch(int dim, mesh_branch branch);

/* What this rank's cell i is in its tree. The cells of a mesh that is not refined are roots. */
mesh_branch mesh_cell_branch(const mesh_mesh *mesh, int64_t i);
int mesh_list_branches(mesh_scope *scope, const mesh_mesh *mesh, mesh_branch **branches);
/* Gives this rank's cells the columns of a refined mesh: those of octants, or of bisection. */
int mesh_set_branches(mesh_scope *scope, mesh_mesh *mesh, bool octants,
                      const mesh_branch *branches);

/* Collective. Sorts the branches of all ranks along the curve, stably. The keys of the result mean
 * nothing. */
int mesh_sort_branches(mesh_scope *scope, int64_t count, const mesh_branch *branches,
                       mesh_sorted *sorted);

/* Collective. Fails unless the branches of all ranks, in their order, tile so many trees. */
int mesh_require_tiling(mesh_scope *scope, int64_t trees, int64_t count, const mesh_branch *leaves);

/* The last of some branches along the curve that does not start beyond `point`; the first does not.
 */
static inline int64_t mesh_branch_at(int64_t count, const mesh_branch *branches,
                                     mesh_curve_point point)
{
    int64_t low = 0;
    while (count > 1) {
        int64_t half = count / 2;
        low += branches[low + half].start <= point ? half : 0;
        count -= half;
    }
    return low;
}

/* Collective. `leaves` is this rank's share of a list that tiles the curve in its order, and
 * `range` numbers it. For each of `count` other branches, the row of the leaves that overlap it,
 * ascending.
 */
int mesh_find_overlaps(mesh_scope *scope, const mesh_range *range, const mesh_branch *leaves,
                       int64_t count, const mesh_branch *branches, mesh_adjacency *overlaps);

#endif
