#include "core/topo/reorder.h"

#include "core/comm/collective.h"
#include "core/comm/sort.h"
#include "core/comm/table.h"

/* As mesh_fetch_rows, but the old rows are freed before the new ones arrive. */
static int move_rows(mesh_scope *scope, const mesh_fetch *fetch, mesh_adjacency *rows)
{
    SCOPE(work, scope);
    const mesh_route *route = &fetch->route;
    mesh_adjacency answers;
    TRY(mesh_adjacency_select(work, rows, route->arrived, fetch->wanted, &answers));
    mesh_adjacency_free(rows);
    return mesh_route_reply_rows(scope, route, &answers, rows);
}

static int move_elements(mesh_scope *scope, const mesh_fetch *fetch, const mesh_range *range,
                         mesh_elements *elements)
{
    TRY(move_rows(scope, fetch, &elements->nodes));
    TRY(mesh_columns_move(scope, fetch, &elements->columns));
    elements->range = *range;
    return MESH_OK;
}

int mesh_reorder_elements(mesh_scope *scope, mesh_elements *elements, const mesh_range *range,
                          const int64_t *order)
{
    SCOPE(work, scope);
    mesh_fetch fetch;
    TRY(mesh_fetch_new(work, &elements->range, range->count, order, &fetch));
    return move_elements(scope, &fetch, range, elements);
}

int mesh_spread_elements(mesh_scope *scope, mesh_elements *elements)
{
    SCOPE(work, scope);
    mesh_range even;
    int64_t *order;
    int64_t most = elements->range.count;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &most));
    int64_t mean = elements->range.total / scope->context->size;
    if (most <= mean * 5 / 4 + 1)
        return MESH_OK;
    TRY(mesh_range_even(scope, elements->range.total, scope->context->size, &even));
    NEW(work, order, even.count);
    for (int64_t i = 0; i < even.count; i++)
        order[i] = even.first + i;
    return mesh_reorder_elements(scope, elements, &even, order);
}

static int move_cells(mesh_scope *scope, mesh_mesh *mesh, const mesh_range *range,
                      const int64_t *order)
{
    SCOPE(work, scope);
    const mesh_range *old = &mesh->cells.range;
    mesh_fetch fetch;
    int64_t moved = range->first != old->first || range->count != old->count;
    for (int64_t i = 0; i < range->count && !moved; i++)
        moved = order[i] != range->first + i;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &moved));
    if (!moved)
        return MESH_OK;
    TRY(mesh_fetch_new(work, old, range->count, order, &fetch));
    TRY(move_elements(scope, &fetch, range, &mesh->cells));

    return mesh->origin.offsets ? move_rows(scope, &fetch, &mesh->origin) : MESH_OK;
}

/* Replaces the nodes in the cells' rows by their places on the halo, and lists those places as the
 * cells first meet them. Those that part p of this rank meets first end at ends[p]. */
static int meet_nodes(mesh_scope *scope, mesh_elements *cells, const mesh_halo *halo, int64_t *met,
                      int64_t *ends)
{
    SCOPE(work, scope);
    const mesh_halo places = *halo; /* a copy, which the stores below cannot alias */
    int64_t *values = cells->nodes.values;
    int64_t count = 0;
    bool *is_met;
    NEW_ZERO(work, is_met, halo->count);
    for (int64_t p = 0, k = 0; p < cells->range.part_count; p++) {
        int64_t end = cells->nodes.offsets[mesh_range_offset(&cells->range, p + 1)];
        for (; k < end; k++) {
            int64_t place = mesh_halo_index(&places, values[k]);
            values[k] = place;
            /* Without a branch: the next place overwrites one that is not new. */
            met[count] = place;
            count += !is_met[place];
            is_met[place] = true;
        }
        ends[p] = count;
    }
    return MESH_OK;
}

/* The lowest rank that has a node numbers it. The cells' rows are left with places on the halo.
 * `number` gets the new number of each place, and `owned`, which has room for one more, the old
 * numbers of this rank's new nodes. */
static int number_nodes(mesh_scope *scope, mesh_elements *cells, const mesh_halo *halo,
                        int64_t *number, mesh_range *range, int64_t *owned)
{
    SCOPE(work, scope);
    int rank = scope->context->rank;
    int64_t parts = cells->range.part_count;
    int64_t *ends;
    NEW(work, ends, parts);
    TRY(meet_nodes(scope, cells, halo, owned, ends));

    /* Find the lowest rank of each node. */
    int64_t *lowest;
    int64_t met = parts ? ends[parts - 1] : 0;
    NEW(work, lowest, halo->count);
    mesh_fill(halo->count, lowest, MESH_NONE);
    for (int64_t i = 0; i < met; i++)
        lowest[owned[i]] = rank;
    TRY(mesh_halo_min(scope, halo, lowest));

    /* Keep this rank's nodes, part by part. */
    int64_t *counts;
    int64_t count = 0;
    NEW_ZERO(work, counts, parts);
    for (int64_t p = 0, i = 0; p < parts; p++)
        for (; i < ends[p]; i++)
            if (lowest[owned[i]] == rank) {
                owned[count++] = owned[i];
                counts[p]++;
            }
    TRY(mesh_range_from_counts(scope, cells->range.parts, counts, range));
    ASSERT(range->count == count);
    FREE(lowest);

    /* Number them in that order, and let the other ranks that have them know. */
    mesh_fill(halo->count, number, MESH_NONE);
    for (int64_t i = 0; i < count; i++) {
        int64_t remote = owned[i] - halo->range.count;
        number[owned[i]] = range->first + i;
        owned[i] = remote < 0 ? halo->range.first + owned[i] : halo->remote.members[remote];
    }
    return mesh_halo_min(scope, halo, number);
}

/* An element loses its curvature with any node that the cells lack, and goes with a corner. */
static int follow_nodes(mesh_scope *scope, const mesh_range *old, const int64_t *number,
                        mesh_elements *elements)
{
    SCOPE(work, scope);
    mesh_adjacency *rows = &elements->nodes;
    mesh_fetch fetch;
    int64_t dropped;
    TRY(mesh_fetch_new(work, old, mesh_adjacency_size(rows), rows->values, &fetch));
    TRY(mesh_fetch_into(scope, &fetch, sizeof *number, number, rows->values));
    for (int64_t i = 0; i < rows->rows; i++) {
        const mesh_shape *shape = mesh_element_shape(elements, i);
        mesh_row row = mesh_adjacency_row(rows, i);
        int64_t present = 0;
        while (present < row.count && row.values[present] != MESH_NONE)
            present++;
        if (present < shape->corners)
            elements->columns.type[i] = MESH_DROPPED;
        else if (present < row.count)
            elements->columns.type[i] = mesh_type_find(shape->id, 1, true)->id;
    }
    return mesh_elements_compact(scope, elements, &dropped);
}

static int renumber_nodes(mesh_scope *scope, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    mesh_adjacency *rows = &mesh->cells.nodes;
    mesh_nodes *nodes = &mesh->nodes;
    mesh_range old = nodes->range;
    mesh_halo halo;
    mesh_fetch fetch;
    int64_t *number;
    int64_t *owned;

    /* Rewrite the cells' rows: first to places on a halo, then to the new numbers. */
    TRY(mesh_halo_of(work, &old, rows, &halo));
    NEW(work, number, halo.count);
    NEW(work, owned, halo.count + 1);
    TRY(number_nodes(scope, &mesh->cells, &halo, number, &nodes->range, owned));
    for (int64_t k = 0, size = mesh_adjacency_size(rows); k < size; k++)
        rows->values[k] = number[rows->values[k]];

    /* The nodes move to their new owners, and the other elements learn the new numbers. */
    TRY(mesh_fetch_new(work, &old, nodes->range.count, owned, &fetch));
    TRY(mesh_columns_move(scope, &fetch, &nodes->columns));
    TRY(follow_nodes(scope, &old, number, &mesh->bnds));
    return follow_nodes(scope, &old, number, &mesh->wires);
}

int mesh_reorder_cells(mesh_scope *scope, mesh_mesh *mesh, const mesh_range *range,
                       const int64_t *order)
{
    if (order)
        TRY(move_cells(scope, mesh, range, order));
    mesh->cells.range = *range;
    return renumber_nodes(scope, mesh);
}

int mesh_sort_cells(mesh_scope *scope, mesh_mesh *mesh, int64_t *keys, const mesh_range *range,
                    int64_t **order)
{
    mesh_sorted sorted;
    TRY(mesh_sort_across(scope, mesh->cells.range.count, keys, &sorted));
    FREE(sorted.keys);
    if (range) {
        int64_t *even = sorted.order;
        TRY(mesh_redistribute(scope, sorted.range.count, sizeof *even, even, range, &sorted.order));
        mesh_free(even);
    }
    TRY(mesh_reorder_cells(scope, mesh, range ? range : &sorted.range, sorted.order));
    if (order)
        *order = sorted.order;
    else
        mesh_free(sorted.order);
    return MESH_OK;
}
