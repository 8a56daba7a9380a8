/* Makes a mesh of the leaves of some trees. */
#ifndef MESH_STAGES_REFINE_LEAVES_H
#define MESH_STAGES_REFINE_LEAVES_H

#include "stages/refine/trees.h"

/* Collective. The cells are the leaves, in their order and on their ranks, without their branches.
 * Boundary elements and wires are cut along with them. All inherit what their roots have. */
int mesh_of_leaves(mesh_scope *scope, const mesh_mesh *roots, const mesh_local_trees *local,
                   const mesh_leaves *leaves, mesh_mesh *mesh);

#endif
