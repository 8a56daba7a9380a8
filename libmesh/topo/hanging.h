/* Which faces and edges of a refined mesh hang.
 *
 * A leaf with child number c can hang only at its corner c, and a face or an edge there hangs
 * exactly when its parent's face or edge is a face or an edge of some leaf:
 *
 *     +-------+---+---+
 *     |       | 2 | 3 |      The left face of leaves 0 and 2 hangs,
 *     |       +---+---+      for their parent's is the large leaf's right face.
 *     |       | 0 | 1 |
 *     +-------+---+---+
 */
#ifndef MESH_TOPO_HANGING_H
#define MESH_TOPO_HANGING_H

#include "comm/table.h"
#include "topo/mesh.h"

typedef struct {
    int64_t cell;                     /* an index into this rank's cells */
    int64_t parent[MESH_MAX_CORNERS]; /* vertices (topo/key.h), known on whatever hangs */
    /* The coarse leaf's slot (topo/locate.h) across the face normal to each axis, then across the
     * edge along each axis; MESH_NONE where nothing hangs. */
    int64_t coarse[2][3];
} mesh_hanging_leaf;

/* The leaves on which something hangs, in cell order. */
typedef struct {
    int64_t count;
    mesh_hanging_leaf *leaf;
} mesh_hanging;

/* Collective. Finds none in a mesh that is not refined. */
int mesh_hanging_find(mesh_scope *scope, const mesh_mesh *mesh, mesh_hanging *hanging);

/* A bit per axis whose face (`edge` 0) or edge hangs. */
static inline int mesh_hanging_axes(const mesh_hanging_leaf *leaf, int edge)
{
    const int64_t *coarse = leaf->coarse[edge];
    return (coarse[0] != MESH_NONE) | (coarse[1] != MESH_NONE) << 1 | (coarse[2] != MESH_NONE) << 2;
}

static inline int mesh_child_number(const mesh_octant *leaf)
{
    return (leaf->anchor[0] & 1) | (leaf->anchor[1] & 1) << 1 | (leaf->anchor[2] & 1) << 2;
}

/* The index of the face normal to an axis (`edge` 0) or of the edge along it, at corner `child`. */
static inline int mesh_entity_at_child(int edge, int axis, int child)
{
    int below = child & ((1 << axis) - 1);
    return edge ? 4 * axis + (below | child >> (axis + 1) << axis) : 2 * axis + (child >> axis & 1);
}

#endif
