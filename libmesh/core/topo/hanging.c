#include "core/topo/hanging.h"

#include "core/topo/locate.h"

/* Per node on the halo, the least level of its cells. */
static int find_coarsest(mesh_scope *scope, const mesh_mesh *mesh, const mesh_halo *halo,
                         int64_t **levels)
{
    const mesh_halo nodes = *halo; /* a copy, which the compiler knows that no store can change */
    int corners = 1 << mesh->dim;
    int64_t *coarsest;
    NEW(scope, coarsest, nodes.count);
    mesh_fill(nodes.count, coarsest, MESH_NONE);
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        const int64_t *row = mesh_adjacency_row(&mesh->cells.nodes, i).values;
        int64_t level = (uint8_t)mesh->cells.columns.level[i];
        for (int c = 0; c < corners; c++) {
            int64_t *least = &coarsest[mesh_halo_index(&nodes, row[c])];
            *least = MESH_MIN(*least, level);
        }
    }
    *levels = coarsest;
    return mesh_halo_min(scope, halo, coarsest);
}

/* Finds the parents of the leaves that may hang, and as many of their corners as are needed.
 *
 * A leaf can hang only if a coarser cell touches its outer corner, the one that it shares with its
 * parent. Siblings may be on different ranks, but they all have the parent's centre for their inner
 * corner, so that vertex is the parent's key. Each brings its outer corner. By the 2:1 balance,
 * that gives all corners of every face and edge that hangs. */
static int find_parents(mesh_scope *scope, const mesh_mesh *mesh, const mesh_halo *halo,
                        mesh_hanging *hanging)
{
    SCOPE(work, scope);
    mesh_table table;
    int64_t *coarsest;
    int64_t(*corners)[MESH_MAX_CORNERS];
    int last_child = (1 << mesh->dim) - 1;
    TRY(find_coarsest(work, mesh, halo, &coarsest));
    TRY(mesh_table_new(work, 1, &mesh->nodes.range, &table));
    NEW(work, corners, 0);
    NEW(scope, hanging->parent_of, mesh->cells.range.count);
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        int child = mesh_cell_child_number(mesh, i);
        int outer = mesh_z_order(child);
        int64_t node = mesh_adjacency_row(&mesh->cells.nodes, i).values[outer];
        hanging->parent_of[i] = -1;
        if (coarsest[mesh_halo_index(halo, node)] >= mesh->cells.columns.level[i])
            continue;
        int inner = mesh_z_order(last_child - child);
        int64_t vertices[MESH_MAX_CORNERS];
        int64_t next_new_entry = table.count;
        mesh_element_vertices(&mesh->cells, i, vertices);
        TRY(mesh_table_reserve(work, &table, 1));
        int32_t parent = mesh_table_add_sized(&table, 1, &vertices[inner]);
        RESERVE(work, corners, table.count);
        if (parent == next_new_entry)
            mesh_fill(MESH_MAX_CORNERS, corners[parent], MESH_NONE);
        corners[parent][outer] = vertices[outer];
        hanging->parent_of[i] = parent;
    }

    /* Pool the corners that the ranks know. */
    TRY(mesh_table_join(work, &table));
    TRY(mesh_table_min(scope, &table, MESH_MAX_CORNERS, (int64_t *)corners));
    hanging->count = table.count;
    NEW_ZERO(scope, hanging->parents, hanging->count);
    for (int64_t k = 0; k < hanging->count; k++)
        for (int c = 0; c < MESH_MAX_CORNERS; c++)
            hanging->parents[k].corner[c] = corners[k][c];
    return MESH_OK;
}

/* A bit for each. */
static int unknown_corners(const mesh_hanging_parent *parent)
{
    int mask = 0;
    for (int c = 0; c < MESH_MAX_CORNERS; c++)
        mask |= (parent->corner[c] == MESH_NONE) << c;
    return mask;
}

/* Asks for each of the parents' faces or edges whose corners are all known. */
static int list_queries(mesh_scope *scope, const mesh_mesh *mesh, mesh_hanging_kind kind,
                        mesh_hanging *hanging, mesh_queries *result)
{
    const mesh_shape *shape = &mesh_shapes[mesh->dim == 3 ? MESH_HEXAHEDRON : MESH_QUADRANGLE];
    mesh_queries queries = {.dim = mesh_hanging_dim(mesh->dim, kind)};
    int entities = shape->count[queries.dim];
    mesh_key *keys;
    NEW(scope, keys, entities * hanging->count);
    for (int64_t k = 0; k < hanging->count; k++) {
        mesh_hanging_parent *parent = &hanging->parents[k];
        unsigned sought = mesh_entities_within(shape, queries.dim, ~unknown_corners(parent));
        parent->first[kind] = queries.count;
        parent->sought[kind] = (uint16_t)sought;
        for (unsigned left = sought; left; left = mesh_without_lowest_bit(left)) {
            const mesh_entity *entity = &shape->entity[queries.dim][mesh_lowest_bit(left)];
            mesh_key_of(entity, parent->corner, &keys[queries.count]);
            queries.count++;
        }
    }
    queries.keys = keys;
    *result = queries;
    return MESH_OK;
}

/* The answers come in the order of the queries. */
static void note_found(mesh_hanging_kind kind, mesh_hanging *hanging)
{
    int64_t query = 0;
    for (int64_t k = 0; k < hanging->count; k++) {
        mesh_hanging_parent *parent = &hanging->parents[k];
        for (unsigned left = parent->sought[kind]; left; left = mesh_without_lowest_bit(left)) {
            bool found = hanging->incidences[kind][query] != MESH_NONE;
            parent->found[kind] |= (uint16_t)(found << mesh_lowest_bit(left));
            query++;
        }
    }
}

/* Looks for the parents' edges and faces among those of the leaves. The edges go first, for the
 * corners that they ask for include all that the faces do. */
static int find_coarse_incidences(mesh_scope *scope, const mesh_mesh *mesh, const mesh_halo *halo,
                                  mesh_hanging *hanging)
{
    SCOPE(work, scope);
    uint8_t *corners = NULL;
    for (int k = (int)mesh_hanging_kinds(mesh->dim) - 1; k >= 0; k--) {
        SCOPE(step, scope);
        mesh_hanging_kind kind = (mesh_hanging_kind)k;
        mesh_queries queries;
        TRY(list_queries(step, mesh, kind, hanging, &queries));
        if (!corners)
            TRY(mesh_find_queried_corners(work, &mesh->cells, halo, &queries, &corners));
        TRY(mesh_locate_among(scope, &mesh->cells, &halo->range, corners, &queries,
                              &hanging->incidences[kind], NULL));
        note_found(kind, hanging);
    }
    return MESH_OK;
}

static int16_t face_code(int dim, const mesh_hanging_parent *parent, int child)
{
    int code = 0;
    for (mesh_hanging_kind kind = 0; kind < mesh_hanging_kinds(dim); kind++)
        for (int axis = 0; axis < dim; axis++) {
            bool hangs = (parent->found[kind] >> mesh_entity_at_child(kind, axis, child)) & 1;
            code |= hangs * mesh_code_bit(dim, kind, axis);
        }
    return (int16_t)(code ? code | child : 0);
}

int mesh_hanging_find(mesh_scope *scope, const mesh_mesh *mesh, mesh_hanging *hanging)
{
    SCOPE(work, scope);
    mesh_halo halo;
    *hanging = (mesh_hanging){0};
    NEW_ZERO(scope, hanging->code, mesh->cells.range.count);
    if (!mesh_has_octants(mesh))
        return MESH_OK;
    TRY(mesh_halo_of(work, &mesh->nodes.range, &mesh->cells.nodes, &halo));
    TRY(find_parents(scope, mesh, &halo, hanging));
    TRY(find_coarse_incidences(scope, mesh, &halo, hanging));
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        if (hanging->parent_of[i] >= 0)
            hanging->code[i] = face_code(mesh->dim, &hanging->parents[hanging->parent_of[i]],
                                         mesh_cell_child_number(mesh, i));
    return MESH_OK;
}
