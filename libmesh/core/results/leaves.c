#include "core/results/leaves.h"

#include "core/comm/collective.h"
#include "core/results/values.h"
#include "core/shape/basis.h"
#include "core/topo/roots.h"

#include <string.h>

/* Lays the leaves end to end along the curve, which gives each its branch. */
static int place_leaves(mesh_scope *scope, const mesh_results *results, int64_t trees, bool octants,
                        mesh_old_leaves *old)
{
    SCOPE(work, scope);
    mesh_mesh *mesh = &old->mesh;
    int8_t *levels; /* or depths */
    mesh_curve_point length = 0;
    mesh_curve_point *lengths; /* of each rank's leaves */
    int64_t ranks;
    TRY(mesh_read_levels(scope, results, &mesh->cells.range, &levels));
    int64_t count = mesh->cells.range.count;
    NEW(scope, old->branches, count);
    for (int64_t i = 0; i < count; i++) {
        int depth = octants ? mesh->dim * levels[i] : levels[i];
        if (depth > mesh->dim * MESH_MAX_LEVEL)
            return FAIL(scope, "%s: a cell is too deep: the file is damaged", results->file->name);
        old->branches[i] = (mesh_branch){length, depth};
        length += mesh_curve_length(depth);
    }
    TRY(mesh_allgather(work, 1, sizeof length, &length, &ranks, &lengths));
    mesh_curve_point before = 0;
    for (int r = 0; r < scope->context->rank; r++)
        before += lengths[r];
    for (int64_t i = 0; i < count; i++)
        old->branches[i].start += before;
    TRY_IN(scope, results->file->name, mesh_require_tiling(scope, trees, count, old->branches));
    return mesh_set_branches(scope, mesh, octants, old->branches);
}

/* For each old leaf, the number of its root. Its branch has the root's row. */
static int find_roots(mesh_scope *scope, const mesh_range *roots, const int64_t *root_row,
                      const mesh_elements *leaves, int64_t **numbers)
{
    SCOPE(work, scope);
    mesh_sorted by_row;
    mesh_fetch fetch;
    int64_t *rows;
    NEW_COPY(work, rows, roots->count, root_row);
    TRY(mesh_sort_across(work, roots->count, rows, &by_row));
    TRY(mesh_fetch_new(work, &by_row.range, leaves->range.count, leaves->columns.tree, &fetch));
    return mesh_fetch_items(scope, &fetch, sizeof **numbers, by_row.order, numbers);
}

/* The distinct points of this rank's leaves. Only a periodic mesh needs their coordinates, to tell
 * which of them lie on an axis. */
typedef struct {
    mesh_table table;
    mesh_position *coords; /* per entry, or NULL */
    mesh_cut cut;          /* of the tree that is being worked on */
    mesh_bases bases;
} point_set;

static int place_point(mesh_scope *scope, point_set *points, const int64_t point[3], unsigned bits,
                       double x[3])
{
    const mesh_geometry *roots = points->cut.roots;
    const mesh_type *type = mesh_element_type(roots->elements, points->cut.index);
    const mesh_basis *basis;
    double positions[3 * MESH_MAX_NODES];
    double weights[MESH_MAX_NODES];
    double at[3];
    for (int a = 0; a < 3; a++)
        at[a] = (double)point[a] / (double)MESH_POINT_SCALE;
    TRY(mesh_basis_get(scope, &points->bases, type, &basis));
    mesh_geometry_get(roots, points->cut.index, type->nodes, positions);
    mesh_basis_values(basis, at, weights);
    mesh_basis_combine(type->nodes, weights, positions, x);
    mesh_fold(roots->mesh, bits, x);
    return MESH_OK;
}

/* Fills in the row of leaf i with entries of the table. */
static int add_points(mesh_scope *scope, point_set *points, mesh_old_leaves *old, int64_t i)
{
    mesh_branch leaf = old->branches[i];
    mesh_adjacency *rows = &old->mesh.cells.nodes;
    const mesh_type *type = mesh_element_type(&old->mesh.cells, i);
    mesh_frame frame = mesh_branch_frame(&points->cut, leaf);
    int64_t vertices[MESH_MAX_CORNERS];
    mesh_element_vertices(points->cut.roots->elements, points->cut.index, vertices);
    TRY(mesh_table_reserve(scope, &points->table, type->nodes));
    if (rows->flags)
        RESERVE(scope, points->coords, points->table.count + type->nodes);
    for (int slot = 0; slot < type->nodes; slot++) {
        int64_t point[3];
        mesh_point_key key;
        mesh_node_in_root(&frame, type, slot, point);
        unsigned bits =
            mesh_point_key_of(type->shape, vertices, mesh_branch_tree(leaf), point, &key);
        int64_t next_entry = points->table.count;
        int64_t entry = mesh_table_add(&points->table, key.word);
        rows->values[rows->offsets[i] + slot] = entry;
        if (rows->flags)
            rows->flags[rows->offsets[i] + slot] = (uint16_t)bits;
        if (rows->flags && entry == next_entry)
            TRY(place_point(scope, points, point, bits, points->coords[entry]));
    }
    return MESH_OK;
}

/* The lowest rank that has a point makes it a node. */
static int make_nodes(mesh_scope *scope, point_set *points, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    int rank = scope->context->rank;
    int64_t entries = points->table.count;
    int64_t *owner;
    int64_t *node;
    int64_t count = 0;
    NEW(work, owner, entries);
    NEW(work, node, entries);
    mesh_fill(entries, owner, rank);
    TRY(mesh_table_join(work, &points->table));
    TRY(mesh_table_min(scope, &points->table, 1, owner));
    for (int64_t e = 0; e < entries; e++)
        count += owner[e] == rank;
    TRY(mesh_range_by_rank(scope, count, &mesh->nodes.range));
    NEW(scope, mesh->nodes.columns.coords, points->coords ? count : 0);
    for (int64_t e = 0, n = 0; e < entries; e++) {
        node[e] = owner[e] == rank ? mesh->nodes.range.first + n : MESH_NONE;
        if (owner[e] == rank && points->coords)
            memcpy(mesh->nodes.columns.coords[n], points->coords[e], sizeof(mesh_position));
        n += owner[e] == rank;
    }
    TRY(mesh_table_min(scope, &points->table, 1, node));
    mesh_adjacency *rows = &mesh->cells.nodes;
    for (int64_t k = 0; k < mesh_adjacency_size(rows); k++)
        rows->values[k] = node[rows->values[k]];
    return mesh_flag_fixed_nodes(scope, mesh);
}

/* Whether a root of this shape can have the leaf. */
static bool can_have(const mesh_mesh *mesh, const mesh_shape *shape, mesh_branch leaf)
{
    if (mesh_has_octants(mesh))
        return shape->tensor && shape->dim > 1;
    return leaf.depth == 0 || mesh_is_simplex(shape);
}

/* Gives the leaves their trees' types, and nodes that are one wherever refinement makes them so. */
static int connect_leaves(mesh_scope *scope, const mesh_mesh *roots, const int64_t *root_row,
                          mesh_old_leaves *old)
{
    SCOPE(work, scope);
    mesh_elements *cells = &old->mesh.cells;
    int64_t count = cells->range.count;
    int64_t *root;
    mesh_root_copies copies;
    point_set points = {0};
    TRY(find_roots(work, &roots->cells.range, root_row, cells, &root));
    TRY(mesh_copy_roots(work, roots, count, root, &copies));

    NEW(scope, cells->columns.type, count);
    TRY(mesh_adjacency_new(scope, MESH_CELL, MESH_NODE, count, &cells->nodes));
    for (int64_t i = 0; i < count; i++) {
        mesh_select_cut(&copies, root[i], &points.cut);
        cells->columns.type[i] = copies.cells.columns.type[points.cut.index];
        cells->nodes.offsets[i + 1] = mesh_element_type(cells, i)->nodes;
        if (!can_have(&old->mesh, points.cut.shape, old->branches[i]))
            return FAIL(scope, "the results are on leaves that no %s has: the file is damaged",
                        points.cut.shape->name);
    }
    TRY(mesh_adjacency_allocate(scope, &cells->nodes, roots->transform_count > 0));
    TRY(mesh_table_new(work, MESH_POINT_WORDS, NULL, &points.table));
    for (int64_t i = 0; i < count; i++) {
        mesh_select_cut(&copies, root[i], &points.cut);
        TRY(add_points(work, &points, old, i));
    }
    return make_nodes(scope, &points, &old->mesh);
}

int mesh_remake_leaves(mesh_scope *scope, const mesh_results *results, const mesh_mesh *mesh,
                       const mesh_cell_order *order, mesh_old_leaves *old)
{
    bool refined = mesh_is_refined(mesh);
    bool octants = results->refined ? !results->bisected : mesh_has_octants(mesh);
    const mesh_mesh *roots = refined ? mesh->trees : mesh;
    *old = (mesh_old_leaves){.mesh = {.dim = mesh->dim, .transform_count = mesh->transform_count}};
    memcpy(old->mesh.transforms, mesh->transforms, sizeof mesh->transforms);
    if (!results->refined && results->cells != roots->cells.range.total)
        return FAIL(scope, "%s: the number of cells is wrong: the file is damaged",
                    results->file->name);
    TRY(place_leaves(scope, results, roots->cells.range.total, octants, old));
    TRY(connect_leaves(scope, roots, refined ? order->tree_row : order->row, old));

    const mesh_range *cells = &old->mesh.cells.range;
    old->order = (mesh_cell_order){.fingerprint = results->fingerprint, .cells = *cells};
    NEW(scope, old->order.row, cells->count);
    for (int64_t i = 0; i < cells->count; i++)
        old->order.row[i] = cells->first + i;
    return MESH_OK;
}
