/* An order of the cells that does not depend on the partition, and the mesh's fingerprint.
 *
 * A file of results has a row for each cell, in this order, so it need not say which cell a row
 * belongs to. The cells go along a Morton curve through their centres, which keeps the rows of a
 * part close together. Cells at one point of the curve go by a hash of their tags and nodes. In a
 * refined mesh the trees are in that order, and the leaves of each along its curve.
 */
#ifndef MESH_CORE_RESULTS_ORDER_H
#define MESH_CORE_RESULTS_ORDER_H

#include "core/store/results.h"
#include "core/topo/branch.h"

typedef struct {
    mesh_fingerprint fingerprint;
    mesh_range cells;
    int64_t *row;      /* of each of this rank's cells */
    int64_t *tree_row; /* of each of this rank's cells of mesh->trees; NULL unless refined */
} mesh_cell_order;

/* Collective. Needs the cells and the nodes with their tags and coordinates, and the same of
 * mesh->trees if the mesh is refined. */
int mesh_order_cells(mesh_scope *scope, const mesh_mesh *mesh, mesh_cell_order *order);

/* Whether the two are of one mesh. If only their `trees` are equal, one is adapted from the other.
 */
bool mesh_same_fingerprint(const mesh_fingerprint *a, const mesh_fingerprint *b);

/* Collective. This rank's cells as branches whose tree is a row. Along their curve they are then in
 * the order of their own rows. */
int mesh_branches_by_row(mesh_scope *scope, const mesh_mesh *mesh, const mesh_cell_order *order,
                         mesh_branch **branches);

/* Collective. For each item of this rank in `range`, the place to which a sort has brought it. */
int mesh_places_in_order(mesh_scope *scope, const mesh_range *range, const mesh_sorted *sorted,
                         int64_t *place);

/* What a leaf adds to the fingerprint's `levels`: an octant its level, and a simplex its depth. */
static inline uint64_t mesh_level_term(int64_t row, int level)
{
    return mesh_hash(mesh_hash(1, row), level);
}

#endif
