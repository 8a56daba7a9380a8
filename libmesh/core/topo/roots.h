/* Copies of the roots that a rank's leaves descend from, whichever ranks have those. */
#ifndef MESH_CORE_TOPO_ROOTS_H
#define MESH_CORE_TOPO_ROOTS_H

#include "core/topo/cut.h"

/* It points into itself, so it is never copied. */
typedef struct {
    mesh_set trees; /* their numbers */
    mesh_elements cells;
    mesh_geometry geometry;
} mesh_root_copies;

/* Collective. `trees` is the mesh of the roots, and `tree` has one of its cells for each leaf. */
int mesh_copy_roots(mesh_scope *scope, const mesh_mesh *trees, int64_t count, const int64_t *tree,
                    mesh_root_copies *copies);

/* Makes `cut` that of a tree that was copied, unless it is already. It starts as {0}. */
static inline void mesh_select_cut(const mesh_root_copies *copies, int64_t tree, mesh_cut *cut)
{
    if (!cut->roots || copies->trees.members[cut->index] != tree)
        *cut = mesh_cut_of(&copies->geometry, mesh_set_find(&copies->trees, tree));
}

#endif
