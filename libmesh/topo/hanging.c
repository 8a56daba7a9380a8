#include "topo/hanging.h"

#include "topo/locate.h"

/* Only a leaf with a coarser cell at its corner c can hang. */
static int find_candidates(mesh_scope *scope, const mesh_mesh *mesh, const mesh_halo *halo,
                           mesh_hanging *hanging)
{
    SCOPE(work, scope);
    const mesh_adjacency *nodes = &mesh->cells.nodes;
    int64_t *coarsest;
    NEW(work, coarsest, halo->count);
    mesh_fill(halo->count, coarsest, MESH_NONE);
    for (int64_t i = 0; i < nodes->rows; i++)
        for (int c = 0; c < 1 << mesh->dim; c++) {
            int64_t *level = &coarsest[mesh_halo_index(halo, nodes->values[nodes->offsets[i] + c])];
            *level = MESH_MIN(*level, mesh->leaves[i].level);
        }
    TRY(mesh_halo_min(scope, halo, coarsest));

    int64_t *cells;
    NEW(work, cells, nodes->rows);
    for (int64_t i = 0; i < nodes->rows; i++) {
        int corner = mesh_z_order(mesh_child_number(&mesh->leaves[i]));
        int64_t node = nodes->values[nodes->offsets[i] + corner];
        cells[hanging->count] = i;
        hanging->count += coarsest[mesh_halo_index(halo, node)] < mesh->leaves[i].level;
    }
    NEW(scope, hanging->leaf, hanging->count);
    for (int64_t k = 0; k < hanging->count; k++)
        hanging->leaf[k].cell = cells[k];
    return MESH_OK;
}

/* Siblings meet at their parent's centre, and each brings the parent's corner that it has. By the
 * 2:1 balance, the siblings at all corners of a hanging face or edge are candidates. */
static int find_parents(mesh_scope *scope, const mesh_mesh *mesh, mesh_hanging *hanging)
{
    SCOPE(work, scope);
    mesh_table table;
    int32_t *family;
    int64_t(*corners)[MESH_MAX_CORNERS];
    int last = (1 << mesh->dim) - 1;
    NEW(work, family, hanging->count);
    NEW(work, corners, hanging->count);
    TRY(mesh_table_new(work, 1, &mesh->nodes.range, &table));
    for (int64_t k = 0; k < hanging->count; k++) {
        int64_t vertices[MESH_MAX_CORNERS];
        int64_t known = table.count;
        int child = mesh_child_number(&mesh->leaves[hanging->leaf[k].cell]);
        mesh_element_vertices(&mesh->cells, hanging->leaf[k].cell, vertices);
        TRY(mesh_table_reserve(work, &table, 1));
        family[k] = mesh_table_add(&table, &vertices[mesh_z_order(last - child)]);
        if (family[k] == known)
            mesh_fill(MESH_MAX_CORNERS, corners[known], MESH_NONE);
        corners[family[k]][mesh_z_order(child)] = vertices[mesh_z_order(child)];
    }
    TRY(mesh_table_join(work, &table));
    TRY(mesh_table_min(scope, &table, MESH_MAX_CORNERS, (int64_t *)corners));
    for (int64_t k = 0; k < hanging->count; k++)
        for (int c = 0; c < MESH_MAX_CORNERS; c++)
            hanging->leaf[k].parent[c] = corners[family[k]][c];
    return MESH_OK;
}

static int unknown_corners(const mesh_hanging_leaf *leaf)
{
    int mask = 0;
    for (int c = 0; c < MESH_MAX_CORNERS; c++)
        mask |= (leaf->parent[c] == MESH_NONE) << c;
    return mask;
}

/* Looks for the parents' faces (`edge` 0) or edges among those of the leaves. */
static int find_coarse_slots(mesh_scope *scope, const mesh_mesh *mesh, const mesh_halo *halo,
                             int edge, mesh_hanging *hanging)
{
    SCOPE(work, scope);
    const mesh_shape *shape = &mesh_shapes[mesh->dim == 3 ? MESH_HEXAHEDRON : MESH_QUADRANGLE];
    mesh_queries queries = {.dim = edge ? 1 : mesh->dim - 1};
    mesh_key *keys;
    NEW(work, keys, 3 * hanging->count);
    for (int64_t k = 0; k < hanging->count; k++) {
        mesh_hanging_leaf *leaf = &hanging->leaf[k];
        int child = mesh_child_number(&mesh->leaves[leaf->cell]);
        int unknown = unknown_corners(leaf);
        for (int axis = 0; axis < mesh->dim; axis++) {
            const mesh_entity *entity =
                &shape->entity[queries.dim][mesh_entity_at_child(edge, axis, child)];
            if (entity->mask & unknown)
                continue;
            leaf->coarse[edge][axis] = queries.count;
            mesh_key_of(entity, leaf->parent, &keys[queries.count++]);
        }
    }
    int64_t *slots;
    queries.keys = keys;
    TRY(mesh_locate(work, &mesh->cells, halo, &queries, &slots, NULL));
    for (int64_t k = 0; k < hanging->count; k++)
        for (int64_t *coarse = hanging->leaf[k].coarse[edge], axis = 0; axis < 3; axis++)
            coarse[axis] = coarse[axis] == MESH_NONE ? MESH_NONE : slots[coarse[axis]];
    return MESH_OK;
}

int mesh_hanging_find(mesh_scope *scope, const mesh_mesh *mesh, mesh_hanging *hanging)
{
    SCOPE(work, scope);
    mesh_halo halo;
    *hanging = (mesh_hanging){0};
    if (!mesh->leaves)
        return MESH_OK;
    TRY(mesh_halo_of(work, &mesh->nodes.range, &mesh->cells.nodes, &halo));
    TRY(find_candidates(scope, mesh, &halo, hanging));
    TRY(find_parents(scope, mesh, hanging));
    for (int64_t k = 0; k < hanging->count; k++)
        for (int edge = 0; edge < 2; edge++)
            mesh_fill(3, hanging->leaf[k].coarse[edge], MESH_NONE);
    for (int edge = 0; edge < mesh->dim - 1; edge++)
        TRY(find_coarse_slots(scope, mesh, &halo, edge, hanging));

    int64_t kept = 0;
    for (int64_t k = 0; k < hanging->count; k++)
        if (mesh_hanging_axes(&hanging->leaf[k], 0) || mesh_hanging_axes(&hanging->leaf[k], 1))
            hanging->leaf[kept++] = hanging->leaf[k];
    hanging->count = kept;
    return MESH_OK;
}
