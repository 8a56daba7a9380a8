/* Merges the leaves that their marks no longer need.
 *
 * Each leaf needs its ancestors split down to its target depth. A branch stays split if any leaf in
 * it needs that, and else becomes one leaf:
 *
 *     before   |   0   |100|101|  11   |
 *     targets      1     3   0     0          Leaf 100 keeps 1 and 10 split, so nothing merges.
 *     targets      1     1   0     0          Then 100, 101 and 11 merge into 1.
 */
#ifndef MESH_STAGES_REFINE_PRUNE_H
#define MESH_STAGES_REFINE_PRUNE_H

#include "stages/refine/trees.h"

/* Collective. A merged leaf takes the place of its first piece, and the two arrays are closed up.
 */
int mesh_prune_leaves(mesh_scope *scope, mesh_leaves *leaves, int8_t *target_depths);

#endif
