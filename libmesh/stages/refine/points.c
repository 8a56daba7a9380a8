#include "stages/refine/points.h"

#include "core/comm/collective.h"

/* A node is shared if the lowest rank that has it is not the highest. */
static int find_shared_nodes(mesh_points *points)
{
    SCOPE(work, points->scope);
    const mesh_halo *halo = &points->local->geometry.halo;
    const mesh_adjacency *rows = &points->local->cells.nodes;
    int rank = work->context->rank;
    int64_t *lowest;
    int64_t *negated_highest;
    NEW(work, lowest, halo->count);
    NEW(work, negated_highest, halo->count);
    mesh_fill(halo->count, lowest, MESH_NONE);
    for (int64_t k = 0; k < mesh_adjacency_size(rows); k++)
        lowest[mesh_halo_index(halo, rows->values[k])] = rank;
    for (int64_t n = 0; n < halo->count; n++)
        negated_highest[n] = lowest[n] == rank ? -rank : MESH_NONE;
    TRY(mesh_halo_min(work, halo, lowest));
    TRY(mesh_halo_min(work, halo, negated_highest));
    NEW(points->scope, points->shared, halo->count);
    for (int64_t n = 0; n < halo->count; n++)
        points->shared[n] = lowest[n] != -negated_highest[n];
    return MESH_OK;
}

int mesh_points_new(mesh_scope *scope, const mesh_local_trees *local, int64_t expected,
                    mesh_points *points)
{
    *points = (mesh_points){.scope = scope, .local = local, .tree = MESH_NONE};
    TRY(mesh_table_new(scope, MESH_POINT_WORDS, &local->geometry.halo.range, &points->table));
    TRY(mesh_table_reserve(scope, &points->table, expected));
    NEW(scope, points->is_node, expected);
    NEW(scope, points->border, 0);
    return find_shared_nodes(points);
}

void mesh_points_select_tree(mesh_points *points, int64_t tree)
{
    const mesh_local_trees *local = points->local;
    if (points->tree == tree)
        return;
    points->tree = tree;
    points->cut = mesh_cut_of(&local->geometry, tree - local->first);
    points->shared_corners = 0;
    mesh_element_vertices(&local->cells, points->cut.index, points->vertices);
    for (int c = 0; c < points->cut.shape->corners; c++) {
        int64_t n = mesh_halo_index(&local->geometry.halo, mesh_vertex_node(points->vertices[c]));
        points->on_halo[c] = (int32_t)n;
        points->shared_corners |= (unsigned)points->shared[n] << c;
    }
}

int mesh_points_add(mesh_points *points, int count, const mesh_site *sites, int32_t *entries)
{
    const mesh_shape *shape = points->cut.shape;
    mesh_point_key keys[MESH_MAX_ENTITIES];
    int64_t next_entry = points->table.count;
    ASSERT(count <= MESH_MAX_ENTITIES);
    for (int k = 0; k < count; k++)
        mesh_site_key(&sites[k], points->vertices, points->tree, &keys[k]);
    TRY(mesh_table_add_all(points->scope, &points->table, count, (const int64_t *)keys, entries));
    RESERVE(points->scope, points->is_node, points->table.count);
    for (int k = 0; k < count; k++) {
        if (entries[k] != next_entry)
            continue;
        const mesh_entity *around = sites[k].entity ? sites[k].entity : shape->entity[shape->dim];
        if ((around->mask & ~points->shared_corners) == 0)
            PUSH(points->scope, points->border, points->border_count, next_entry);
        points->is_node[next_entry++] = false;
    }
    return MESH_OK;
}

int mesh_points_exchange(mesh_points *points, bool *news)
{
    SCOPE(work, points->scope);
    int64_t count = points->border_count;
    int64_t learnt = false;
    mesh_point_key *keys;
    int64_t *lacking; /* 0 at a node, so that the least over the ranks is too */
    NEW(work, keys, count);
    NEW(work, lacking, count);
    mesh_gather(count, points->border, sizeof *keys, points->table.keys, keys);
    for (int64_t k = 0; k < count; k++)
        lacking[k] = !points->is_node[points->border[k]];
    TRY(mesh_match(work, MESH_POINT_WORDS, count, (const int64_t *)keys, lacking));
    for (int64_t k = 0; k < count; k++) {
        bool *is_node = &points->is_node[points->border[k]];
        learnt |= !lacking[k] && !*is_node;
        *is_node = !lacking[k];
    }
    TRY(mesh_reduce(work, MPI_MAX, 1, &learnt));
    *news = learnt;
    return MESH_OK;
}
