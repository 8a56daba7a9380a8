/* Octants, and distributed lists of them.
 *
 * An octant of level l is one of the 2^l squares or cubes along each axis of its tree, and its
 * anchor counts them from the tree's corner 0. In 2D the third number is 0. The children of an
 * octant, like its corners, are numbered in z order: bit a is set on the upper side of axis a.
 *
 *     +-------+---+---+
 *     |       | 2 | 3 |      The upper right octant has level 1 and anchor (1, 1).
 *     |       +---+---+      Its child 1 has level 2 and anchor (3, 2).
 *     |       | 0 | 1 |
 *     +-------+---+---+
 *     |       |       |
 *     |       |       |
 *     |       |       |
 *     +-------+-------+
 */
#ifndef MESH_STAGES_REFINE_OCTANTS_H
#define MESH_STAGES_REFINE_OCTANTS_H

#include "core/shape/lattice.h"
#include "core/topo/mesh.h"
#include "core/topo/point.h"

/* This rank's share of a list of octants that have a value each. */
typedef struct {
    int64_t count;
    mesh_octant *octants;
    int64_t *values;
} mesh_octant_list;

/* Collective. Two octants match if they have the same ancestor at `level`, where an octant of that
 * level is its own ancestor and a coarser one has none. Each target's value becomes the least of
 * itself and those of the sources, on any rank, that match it. */
int mesh_octants_match(mesh_scope *scope, int level, const mesh_octant_list *sources,
                       mesh_octant_list *targets);

/* 1 if the child or the corner with z-order number z is on the upper side of the axis, else 0. */
static inline int mesh_z_side(int z, int axis)
{
    return (z >> axis) & 1;
}

static inline mesh_octant mesh_octant_child(const mesh_octant *octant, int z)
{
    mesh_octant child = {.tree = octant->tree, .level = octant->level + 1};
    for (int a = 0; a < 3; a++)
        child.anchor[a] = 2 * octant->anchor[a] + mesh_z_side(z, a);
    return child;
}

static inline mesh_octant mesh_octant_ancestor(const mesh_octant *octant, int level)
{
    ASSERT(level >= 0 && level <= octant->level);
    const int32_t *at = octant->anchor;
    int up = octant->level - level;
    return (mesh_octant){octant->tree, {at[0] >> up, at[1] >> up, at[2] >> up}, level};
}

/* The length of an octant's side, in the reference coordinates of its tree (topo/point.h). */
static inline int64_t mesh_octant_size(const mesh_octant *octant)
{
    return MESH_POINT_SCALE >> octant->level;
}

/* The map from the unit square or cube onto the octant, in those coordinates. */
static inline mesh_frame mesh_octant_frame(const mesh_octant *octant)
{
    int64_t size = mesh_octant_size(octant);
    const int32_t *at = octant->anchor;
    return (mesh_frame){{size * at[0], size * at[1], size * at[2]},
                        {{size, 0, 0}, {0, size, 0}, {0, 0, size}}};
}

#endif
