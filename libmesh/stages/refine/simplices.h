/* Chooses the leaves of a mesh whose simplices are bisected.
 *
 * It starts from the old leaves, merges those that their marks no longer need (prune.h), and halves
 * the others until they satisfy their marks and the rules. They do not fit together yet; conform.h
 * sees to that. Cells of other shapes stay roots.
 */
#ifndef MESH_STAGES_REFINE_SIMPLICES_H
#define MESH_STAGES_REFINE_SIMPLICES_H

#include "stages/refine/rules.h"

/* Collective. The cells of `old` are the old leaves, or the roots. */
int mesh_choose_simplices(mesh_scope *scope, const mesh_trees *trees, mesh_rules *rules,
                          const mesh_mesh *old, mesh_leaves *leaves);

#endif
