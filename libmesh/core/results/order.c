#include "core/results/order.h"

#include "core/comm/collective.h"
#include "core/geometry/morton.h"

#include <math.h>
#include <string.h>

/* What cells are sorted by. Neither word is negative, and `minor` only breaks ties. */
typedef struct {
    int64_t *major, *minor;
} sort_keys;

/* How many items of a distributed list have the same keys as the item before them. */
static int count_ties(mesh_scope *scope, int64_t count, sort_keys keys, int64_t *ties)
{
    SCOPE(work, scope);
    const int64_t *minor = keys.minor ? keys.minor : keys.major;
    typedef struct {
        int64_t first[2], last[2];
    } ends;
    ends own = {0};
    ends *all;
    int64_t ranks; /* that have items */
    *ties = 0;
    for (int64_t i = 1; i < count; i++)
        *ties += keys.major[i] == keys.major[i - 1] && minor[i] == minor[i - 1];
    if (count)
        own = (ends){{keys.major[0], minor[0]}, {keys.major[count - 1], minor[count - 1]}};
    TRY(mesh_reduce(scope, MPI_SUM, 1, ties));
    TRY(mesh_allgather(work, count > 0, sizeof own, &own, &ranks, &all));
    for (int64_t r = 1; r < ranks; r++)
        *ties += memcmp(all[r].first, all[r - 1].last, sizeof own.first) == 0;
    return MESH_OK;
}

/* items[i] becomes the word of numbers[i]. */
static int fetch_words(mesh_scope *scope, const mesh_range *range, int64_t count,
                       const int64_t *numbers, const int64_t *share, int64_t **items)
{
    SCOPE(work, scope);
    mesh_fetch fetch;
    TRY(mesh_fetch_new(work, range, count, numbers, &fetch));
    return mesh_fetch_items(scope, &fetch, sizeof *share, share, items);
}

static int sort_copy(mesh_scope *scope, int64_t count, const int64_t *keys, mesh_sorted *sorted)
{
    SCOPE(work, scope);
    int64_t *copy;
    NEW_COPY(work, copy, count, keys);
    return mesh_sort_across(scope, count, copy, sorted);
}

/* Two stable sorts, the minor keys first. */
static int sort_by_both(mesh_scope *scope, const mesh_range *cells, sort_keys keys,
                        mesh_sorted *sorted, int64_t *ties)
{
    SCOPE(work, scope);
    mesh_sorted by_minor;
    int64_t *major;
    int64_t *minor;
    TRY(sort_copy(work, cells->count, keys.minor, &by_minor));
    int64_t count = by_minor.range.count;
    TRY(fetch_words(work, cells, count, by_minor.order, keys.major, &major));
    TRY(mesh_sort_across(scope, count, major, sorted));
    TRY(fetch_words(work, &by_minor.range, count, sorted->order, by_minor.keys, &minor));
    TRY(fetch_words(scope, &by_minor.range, count, sorted->order, by_minor.order, &sorted->order));
    return count_ties(scope, count, (sort_keys){sorted->keys, minor}, ties);
}

int mesh_places_in_order(mesh_scope *scope, const mesh_range *range, const mesh_sorted *sorted,
                         int64_t *place)
{
    SCOPE(work, scope);
    mesh_fetch back;
    int64_t *places;
    TRY(mesh_fetch_new(work, range, sorted->range.count, sorted->order, &back));
    NEW(work, places, sorted->range.count);
    for (int64_t i = 0; i < sorted->range.count; i++)
        places[i] = sorted->range.first + i;
    TRY(mesh_route_send(work, &back.route, sizeof *places, places, &places));
    mesh_scatter(range->count, back.wanted, sizeof *places, places, place);
    return MESH_OK;
}

/* Gives each cell its place in the order of the keys, and counts the cells that tie in both. */
static int find_rows(mesh_scope *scope, const mesh_range *cells, sort_keys keys, int64_t *row,
                     int64_t *ties)
{
    SCOPE(work, scope);
    mesh_sorted sorted;
    TRY(sort_copy(work, cells->count, keys.major, &sorted));
    TRY(count_ties(scope, sorted.range.count, (sort_keys){sorted.keys, NULL}, ties));
    if (*ties) {
        mesh_scope_release(work);
        TRY(sort_by_both(work, cells, keys, &sorted, ties));
    }
    return mesh_places_in_order(scope, cells, &sorted, row);
}

/* The Morton code of the mean of each cell's corners, in the cube at the low corner of the nodes'
 * box. Periodic transforms are left out. */
static int find_morton_codes(mesh_scope *scope, const mesh_geometry *geometry, int64_t *codes)
{
    const double steps = 1 << 21;
    const mesh_elements *cells = geometry->elements;
    double low[3];
    double high[3];
    TRY(mesh_bounds(scope, &geometry->mesh->nodes, low, high));
    double side = fmax(fmax(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
    for (int64_t i = 0; i < cells->range.count; i++) {
        const int64_t *nodes = mesh_adjacency_row(&cells->nodes, i).values;
        int corners = mesh_element_shape(cells, i)->corners;
        double sum[3] = {0};
        for (int c = 0; c < corners; c++) {
            const double *x = geometry->coords[mesh_halo_index(&geometry->halo, nodes[c])];
            for (int a = 0; a < 3; a++)
                sum[a] += x[a];
        }
        codes[i] = 0;
        for (int a = 0; a < 3; a++) {
            double step = (sum[a] / corners - low[a]) / side * steps;
            uint64_t clamped = step > 0 ? (uint64_t)MESH_MIN(step, steps - 1) : 0;
            codes[i] |= (int64_t)(mesh_spread_bits(clamped) << a);
        }
    }
    return MESH_OK;
}

static uint64_t hash_node(int64_t tag, const double x[3])
{
    uint64_t hash = mesh_hash(1, tag);
    for (int a = 0; a < 3; a++) {
        double without_minus_zero = x[a] + 0.0;
        int64_t bits;
        memcpy(&bits, &without_minus_zero, sizeof bits);
        hash = mesh_hash(hash, bits);
    }
    return hash;
}

/* Mixes into each cell's hash those of its nodes, which are on the halo, and their periodic bits.
 * The top bit is dropped, to leave a key that can be sorted. */
static void mix_in_nodes(const mesh_geometry *geometry, const uint64_t *of_node, int64_t *of_cell)
{
    const mesh_elements *cells = geometry->elements;
    for (int64_t i = 0; i < cells->range.count; i++) {
        mesh_row row = mesh_adjacency_row(&cells->nodes, i);
        uint64_t hash = (uint64_t)of_cell[i];
        for (int64_t k = 0; k < row.count; k++) {
            uint64_t node = of_node[mesh_halo_index(&geometry->halo, row.values[k])];
            unsigned bits = row.flags ? row.flags[k] & MESH_BITS : 0;
            hash = mesh_hash(hash, (int64_t)(node + bits));
        }
        of_cell[i] = (int64_t)(hash & INT64_MAX);
    }
}

static int hash_cells(mesh_scope *scope, const mesh_geometry *geometry, int64_t *hashes)
{
    SCOPE(work, scope);
    const mesh_nodes *nodes = &geometry->mesh->nodes;
    const mesh_columns *cells = &geometry->elements->columns;
    uint64_t *of_node;
    NEW(work, of_node, geometry->halo.count);
    for (int64_t n = 0; n < nodes->range.count; n++)
        of_node[n] = hash_node(nodes->columns.tag[n], nodes->columns.coords[n]);
    TRY(mesh_halo_pull(scope, &geometry->halo, sizeof *of_node, of_node));
    for (int64_t i = 0; i < geometry->elements->range.count; i++)
        hashes[i] = (int64_t)mesh_hash(mesh_hash(1, cells->tag[i]), cells->type[i]);
    mix_in_nodes(geometry, of_node, hashes);
    return MESH_OK;
}

/* Bisecting a cell of no thickness makes cells with one tag, and new nodes at the same places. They
 * differ only in their neighbours, so this mixes into each hash those of the cells around. */
static int mix_in_neighbours(mesh_scope *scope, const mesh_geometry *geometry, int64_t *hashes)
{
    SCOPE(work, scope);
    const mesh_halo *halo = &geometry->halo;
    const mesh_elements *cells = geometry->elements;
    uint64_t *of_node;
    uint64_t *arrived;
    NEW_ZERO(work, of_node, halo->count);
    for (int64_t i = 0; i < cells->range.count; i++) {
        mesh_row row = mesh_adjacency_row(&cells->nodes, i);
        for (int64_t k = 0; k < row.count; k++)
            of_node[mesh_halo_index(halo, row.values[k])] += mesh_hash((uint64_t)hashes[i], k);
    }
    TRY(mesh_route_send(work, &halo->fetch.route, sizeof *of_node, of_node + halo->range.count,
                        &arrived));
    for (int64_t k = 0; k < halo->fetch.route.arrived; k++)
        of_node[halo->fetch.wanted[k]] += arrived[k];
    TRY(mesh_halo_pull(scope, halo, sizeof *of_node, of_node));
    mix_in_nodes(geometry, of_node, hashes);
    return MESH_OK;
}

/* The cells' hashes in the order of their rows, and the number of nodes, as one hash. */
static int hash_mesh(mesh_scope *scope, const mesh_mesh *mesh, const int64_t *row,
                     const int64_t *hashes, int64_t *hash)
{
    uint64_t sum = (uint64_t)mesh->nodes.range.count;
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        sum += mesh_hash(mesh_hash(1, row[i]), hashes[i]);
    return mesh_sum_hash(scope, sum, hash);
}

/* Orders the cells of a mesh that is not refined. */
static int order_roots(mesh_scope *scope, const mesh_mesh *mesh, int64_t *row, int64_t *hash)
{
    SCOPE(work, scope);
    const mesh_range *cells = &mesh->cells.range;
    mesh_geometry geometry;
    sort_keys keys;
    int64_t ties;
    NEW(work, keys.major, cells->count);
    NEW(work, keys.minor, cells->count);
    TRY(mesh_geometry_new(work, mesh, &mesh->cells, &geometry));
    TRY(find_morton_codes(scope, &geometry, keys.major));
    TRY(hash_cells(scope, &geometry, keys.minor));
    TRY(find_rows(scope, cells, keys, row, &ties));
    while (ties) {
        int64_t ties_before = ties;
        TRY(mix_in_neighbours(scope, &geometry, keys.minor));
        TRY(find_rows(scope, cells, keys, row, &ties));
        if (ties >= ties_before)
            return FAIL(scope,
                        "%s: %lld cells have the same tags, positions and neighbours as others, so "
                        "results could not tell them apart",
                        mesh->name ? mesh->name : "the mesh", (long long)ties);
    }
    return hash_mesh(scope, mesh, row, keys.minor, hash);
}

int mesh_branches_by_row(mesh_scope *scope, const mesh_mesh *mesh, const mesh_cell_order *order,
                         mesh_branch **branches)
{
    SCOPE(work, scope);
    int64_t count = mesh->cells.range.count;
    int64_t *tree_row = order->row;
    if (mesh_is_refined(mesh))
        TRY(fetch_words(work, &mesh->trees->cells.range, count, mesh->cells.columns.tree,
                        order->tree_row, &tree_row));
    NEW(scope, *branches, count);
    for (int64_t i = 0; i < count; i++)
        (*branches)[i] = mesh_branch_in_tree(mesh_cell_branch(mesh, i), tree_row[i]);
    return MESH_OK;
}

/* Sorts the leaves along the curve. A point of it takes two keys, and the first nearly always does.
 */
static int order_leaves(mesh_scope *scope, const mesh_mesh *mesh, mesh_cell_order *order)
{
    enum { KEY_BITS = 63 };
    SCOPE(work, scope);
    const mesh_range *cells = &mesh->cells.range;
    mesh_branch *leaves;
    sort_keys keys;
    int64_t ties;
    int tree_bits = 64 - __builtin_clzll((uint64_t)mesh->trees->cells.range.total);
    int minor_bits = tree_bits + MESH_MAX_DEPTH - KEY_BITS;
    ASSERT(minor_bits <= KEY_BITS);
    TRY(mesh_branches_by_row(work, mesh, order, &leaves));
    NEW(work, keys.major, cells->count);
    NEW(work, keys.minor, cells->count);
    for (int64_t i = 0; i < cells->count; i++) {
        keys.major[i] = (int64_t)(leaves[i].start >> minor_bits);
        keys.minor[i] = (int64_t)(leaves[i].start & INT64_MAX);
    }
    FREE(leaves);
    TRY(find_rows(scope, cells, keys, order->row, &ties));
    if (ties)
        return FAIL(scope, "%s: some leaves overlap", mesh->name ? mesh->name : "the mesh");

    mesh_geometry geometry;
    TRY(mesh_geometry_new(work, mesh, &mesh->cells, &geometry));
    TRY(hash_cells(scope, &geometry, keys.minor));
    return hash_mesh(scope, mesh, order->row, keys.minor, &order->fingerprint.leaves);
}

int mesh_order_cells(mesh_scope *scope, const mesh_mesh *mesh, mesh_cell_order *order)
{
    mesh_fingerprint *fingerprint = &order->fingerprint;
    *order = (mesh_cell_order){.cells = mesh->cells.range};
    NEW(scope, order->row, order->cells.count);
    if (mesh_is_refined(mesh)) {
        const mesh_range *trees = &mesh->trees->cells.range;
        uint64_t numbering = 0;
        NEW(scope, order->tree_row, trees->count);
        TRY(order_roots(scope, mesh->trees, order->tree_row, &fingerprint->trees));
        TRY(order_leaves(scope, mesh, order));
        for (int64_t t = 0; t < trees->count; t++)
            numbering += mesh_hash(mesh_hash(1, order->tree_row[t]), trees->first + t);
        TRY(mesh_sum_hash(scope, numbering, &fingerprint->numbering));
    } else {
        TRY(order_roots(scope, mesh, order->row, &fingerprint->trees));
    }
    const int8_t *level =
        mesh_has_octants(mesh) ? mesh->cells.columns.level : mesh->cells.columns.depth;
    uint64_t levels = 0;
    for (int64_t i = 0; i < order->cells.count; i++)
        levels += mesh_level_term(order->row[i], level ? level[i] : 0);
    return mesh_sum_hash(scope, levels, &fingerprint->levels);
}

bool mesh_same_fingerprint(const mesh_fingerprint *a, const mesh_fingerprint *b)
{
    return a->trees == b->trees && a->levels == b->levels &&
           (a->numbering != b->numbering || a->leaves == b->leaves);
}
