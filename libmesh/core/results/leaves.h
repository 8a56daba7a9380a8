/* The mesh that a file of results was written on, made again from its levels.
 *
 * The file has no mesh. But the leaves tile the curve (topo/branch.h) in the order of their rows,
 * so their levels or depths alone say where each one is, and any refinement of the same trees has
 * the rest.
 */
#ifndef MESH_CORE_RESULTS_LEAVES_H
#define MESH_CORE_RESULTS_LEAVES_H

#include "core/results/order.h"

typedef struct {
    /* The cells are in even shares, and a cell's number is its row. They have types, nodes and
     * branches, whose tree is a row too. The nodes have coordinates only in a periodic mesh. */
    mesh_mesh mesh;
    mesh_cell_order order;
    mesh_branch *branches; /* of this rank's cells */
} mesh_old_leaves;

/* Collective. `mesh` and `order` are of another refinement of the same trees. */
int mesh_remake_leaves(mesh_scope *scope, const mesh_results *results, const mesh_mesh *mesh,
                       const mesh_cell_order *order, mesh_old_leaves *old);

#endif
