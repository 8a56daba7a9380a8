#include "core/topo/branch.h"

#include "core/comm/collective.h"

mesh_branch mesh_branch_of_octant(int dim, const mesh_octant *octant)
{
    mesh_curve_point path = 0;
    int depth = dim * octant->level;
    for (int bit = octant->level - 1; bit >= 0; bit--) {
        unsigned child = 0;
        for (int a = 0; a < dim; a++)
            child |= ((unsigned)octant->anchor[a] >> bit & 1) << a;
        path = path << dim | child;
    }
    return (mesh_branch){mesh_root_branch(octant->tree).start | path << (MESH_MAX_DEPTH - depth),
                         depth};
}

mesh_octant mesh_octant_of_branch(int dim, mesh_branch branch)
{
    ASSERT(branch.depth % dim == 0);
    mesh_octant octant = {.tree = mesh_branch_tree(branch), .level = branch.depth / dim};
    mesh_curve_point path = branch.start >> (MESH_MAX_DEPTH - branch.depth);
    for (int bit = 0; bit < octant.level; bit++, path >>= dim)
        for (int a = 0; a < dim; a++)
            octant.anchor[a] |= (int32_t)(path >> a & 1) << bit;
    return octant;
}

mesh_branch mesh_cell_branch(const mesh_mesh *mesh, int64_t i)
{
    const mesh_columns *cells = &mesh->cells.columns;
    if (!mesh_is_refined(mesh))
        return mesh_root_branch(mesh->cells.range.first + i);
    if (mesh_has_octants(mesh)) {
        mesh_octant octant = mesh_cell_octant(mesh, i);
        return mesh_branch_of_octant(mesh->dim, &octant);
    }
    mesh_curve_point start =
        mesh_root_branch(cells->tree[i]).start | mesh_path_bits(cells->path[i]);
    return (mesh_branch){start, cells->depth[i]};
}

int mesh_list_branches(mesh_scope *scope, const mesh_mesh *mesh, mesh_branch **branches)
{
    NEW(scope, *branches, mesh->cells.range.count);
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        (*branches)[i] = mesh_cell_branch(mesh, i);
    return MESH_OK;
}

static int set_octants(mesh_scope *scope, mesh_mesh *mesh, const mesh_branch *branches)
{
    mesh_columns *cells = &mesh->cells.columns;
    NEW(scope, cells->level, mesh->cells.range.count);
    NEW(scope, cells->anchor, mesh->cells.range.count);
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        mesh_octant octant = mesh_octant_of_branch(mesh->dim, branches[i]);
        cells->level[i] = (int8_t)octant.level;
        for (int a = 0; a < 3; a++)
            cells->anchor[i][a] = octant.anchor[a];
    }
    return MESH_OK;
}

static int set_paths(mesh_scope *scope, mesh_mesh *mesh, const mesh_branch *branches)
{
    mesh_columns *cells = &mesh->cells.columns;
    NEW(scope, cells->depth, mesh->cells.range.count);
    NEW(scope, cells->path, mesh->cells.range.count);
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        mesh_curve_point bits = branches[i].start;
        cells->depth[i] = (int8_t)branches[i].depth;
        for (int w = 2; w >= 0; w--, bits >>= MESH_PATH_WORD_BITS)
            cells->path[i][w] = (int32_t)(bits & ((1 << MESH_PATH_WORD_BITS) - 1));
    }
    return MESH_OK;
}

int mesh_set_branches(mesh_scope *scope, mesh_mesh *mesh, bool octants, const mesh_branch *branches)
{
    NEW(scope, mesh->cells.columns.tree, mesh->cells.range.count);
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        mesh->cells.columns.tree[i] = mesh_branch_tree(branches[i]);
    return octants ? set_octants(scope, mesh, branches) : set_paths(scope, mesh, branches);
}

enum { KEY_BITS = 63 };

/* Sorts by the bits of the starts from `shift` on, as many as a key has. */
static int sort_by_bits(mesh_scope *scope, int64_t count, const mesh_branch *branches, int shift,
                        mesh_sorted *sorted)
{
    SCOPE(work, scope);
    int64_t *keys;
    NEW(work, keys, count);
    for (int64_t i = 0; i < count; i++)
        keys[i] = (int64_t)(branches[i].start >> shift & INT64_MAX);
    return mesh_sort_across(scope, count, keys, sorted);
}

int mesh_sort_branches(mesh_scope *scope, int64_t count, const mesh_branch *branches,
                       mesh_sorted *sorted)
{
    SCOPE(work, scope);
    enum { TREE, DEPTH };
    int64_t greatest[] = {[TREE] = 1, [DEPTH] = 0};
    for (int64_t i = 0; i < count; i++) {
        greatest[TREE] = MESH_MAX(greatest[TREE], mesh_branch_tree(branches[i]));
        greatest[DEPTH] = MESH_MAX(greatest[DEPTH], branches[i].depth);
    }
    TRY(mesh_reduce(scope, MPI_MAX, MESH_LENGTH(greatest), greatest));
    int unused_bits = MESH_MAX_DEPTH - (int)greatest[DEPTH];
    int used_bits = 64 - __builtin_clzll((uint64_t)greatest[TREE]) + (int)greatest[DEPTH];
    if (used_bits <= KEY_BITS)
        return sort_by_bits(scope, count, branches, unused_bits, sorted);

    /* The bits take two keys. Sort by the low ones first, as a radix sort does. */
    mesh_sorted by_low;
    mesh_range given;
    mesh_fetch fetch;
    mesh_branch *moved;
    ASSERT(used_bits <= 2 * KEY_BITS);
    TRY(sort_by_bits(work, count, branches, unused_bits, &by_low));
    TRY(mesh_range_by_rank(work, count, &given));
    TRY(mesh_fetch_new(work, &given, by_low.range.count, by_low.order, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *branches, branches, &moved));
    TRY(sort_by_bits(scope, by_low.range.count, moved, unused_bits + KEY_BITS, sorted));
    TRY(mesh_fetch_new(work, &by_low.range, sorted->range.count, sorted->order, &fetch));
    return mesh_fetch_into(scope, &fetch, sizeof *sorted->order, by_low.order, sorted->order);
}

int mesh_require_tiling(mesh_scope *scope, int64_t trees, int64_t count, const mesh_branch *leaves)
{
    SCOPE(work, scope);
    typedef struct {
        mesh_curve_point start, end;
    } interval;
    interval own = {count ? leaves[0].start : 0, count ? leaves[0].start : 0};
    interval *all; /* of the ranks that have leaves */
    int64_t ranks;
    bool tiles = true;
    for (int64_t i = 0; i < count; i++) {
        tiles &= leaves[i].start == own.end && mesh_depth_starting_at(own.end) <= leaves[i].depth;
        own.end += mesh_curve_length(leaves[i].depth);
    }
    TRY(mesh_allgather(work, count > 0, sizeof own, &own, &ranks, &all));
    mesh_curve_point reached = 0;
    for (int64_t r = 0; r < ranks; reached = all[r++].end)
        tiles &= all[r].start == reached;
    if (!tiles || reached != mesh_root_branch(trees).start)
        return FAIL(scope, "the leaves do not fill their trees: the file is damaged");
    return mesh_agree(scope);
}

/* The first leaf of each rank that has any. */
typedef struct {
    int64_t count;
    mesh_branch *first_leaves;
    int *ranks;
} rank_starts;

static int gather_starts(mesh_scope *scope, const mesh_range *range, const mesh_branch *leaves,
                         rank_starts *starts)
{
    TRY(mesh_allgather(scope, range->count > 0, sizeof *leaves, leaves, &starts->count,
                       &starts->first_leaves));
    NEW(scope, starts->ranks, starts->count);
    for (int rank = 0, k = 0; rank < range->ranks; rank++)
        if (mesh_range_rank_start(range, rank + 1) > mesh_range_rank_start(range, rank))
            starts->ranks[k++] = rank;
    return MESH_OK;
}

/* Collective. For each point of the curve, the number of the leaf that it is in. */
static int find_leaves(mesh_scope *scope, const mesh_range *range, const mesh_branch *leaves,
                       int64_t count, const mesh_curve_point *points, int64_t *numbers)
{
    SCOPE(work, scope);
    rank_starts starts;
    mesh_route route;
    mesh_curve_point *asked;
    int64_t *answers;
    int *ranks;
    TRY(gather_starts(work, range, leaves, &starts));
    NEW(work, ranks, count);
    for (int64_t i = 0; i < count; i++)
        ranks[i] = starts.ranks[mesh_branch_at(starts.count, starts.first_leaves, points[i])];
    TRY(mesh_route_new(work, count, ranks, &route));
    TRY(mesh_route_send(work, &route, sizeof *points, points, &asked));
    NEW(work, answers, route.arrived);
    for (int64_t k = 0; k < route.arrived; k++)
        answers[k] = range->first + mesh_branch_at(range->count, leaves, asked[k]);
    return mesh_route_reply(scope, &route, sizeof *answers, answers, numbers);
}

int mesh_find_overlaps(mesh_scope *scope, const mesh_range *range, const mesh_branch *leaves,
                       int64_t count, const mesh_branch *branches, mesh_adjacency *overlaps)
{
    SCOPE(work, scope);
    enum { FIRST, LAST };
    mesh_curve_point(*ends)[2];
    int64_t(*leaf_at)[2];

    /* A branch overlaps the leaves from that at its first point to that at its last. */
    NEW(work, ends, count);
    NEW(work, leaf_at, count);
    for (int64_t i = 0; i < count; i++) {
        ends[i][FIRST] = branches[i].start;
        ends[i][LAST] = branches[i].start + mesh_curve_length(branches[i].depth) - 1;
    }
    TRY(find_leaves(scope, range, leaves, 2 * count, (mesh_curve_point *)ends, (int64_t *)leaf_at));

    TRY(mesh_adjacency_new(scope, MESH_CELL, MESH_CELL, count, overlaps));
    for (int64_t i = 0; i < count; i++)
        overlaps->offsets[i + 1] = leaf_at[i][LAST] - leaf_at[i][FIRST] + 1;
    TRY(mesh_adjacency_allocate(scope, overlaps, false));
    for (int64_t i = 0; i < count; i++)
        for (int64_t k = overlaps->offsets[i]; k < overlaps->offsets[i + 1]; k++)
            overlaps->values[k] = leaf_at[i][FIRST] + k - overlaps->offsets[i];
    return MESH_OK;
}
