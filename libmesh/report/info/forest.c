#include "report/info/forest.h"

#include "core/comm/collective.h"
#include "core/comm/table.h"
#include "core/shape/basis.h"
#include "core/topo/roots.h"
#include "report/info/blame.h"

#include <math.h>
#include <string.h>

enum { POINT_WORDS = sizeof(mesh_curve_point) / sizeof(int64_t) };

#define FAIL_LEAF(scope, mesh, i, column, text)                                                    \
    FAIL_AT(scope, (mesh)->cells.range.first + (i), "%s: cell %lld (tag %lld) %s",                 \
            COLUMN_PATH(MESH_CELL, column), (long long)((mesh)->cells.range.first + (i)),          \
            (long long)(mesh)->cells.columns.tag[i], text)

/* The column that says where a leaf is in its tree. */
static int place_column(const mesh_mesh *mesh)
{
    return mesh_has_octants(mesh) ? MESH_COLUMN_anchor : MESH_COLUMN_path;
}

/* The key of the point of the curve at which a leaf begins or ends. The trees form a ring. */
static void key_of_end(const mesh_mesh *mesh, mesh_branch leaf, bool last, int64_t key[POINT_WORDS])
{
    mesh_curve_point point = leaf.start + (last ? mesh_curve_length(leaf.depth) : 0);
    if (point == mesh_root_branch(mesh->trees->cells.range.total).start)
        point = 0;
    memcpy(key, &point, sizeof point);
}

/* The leaves cover the ring of trees exactly once if no two begin at one place, and no two end at
 * one place, and each ends where another begins. */
static int check_tiling(mesh_scope *scope, const mesh_mesh *mesh)
{
    SCOPE(work, scope);
    const mesh_range *cells = &mesh->cells.range;
    mesh_table table;
    int32_t(*entry)[2];
    int64_t(*first)[2]; /* the lowest cell that begins at a place, and the lowest that ends there */
    NEW(work, entry, cells->count);
    TRY(mesh_table_new(work, POINT_WORDS, NULL, &table));
    TRY(mesh_table_reserve(work, &table, 2 * cells->count));
    for (int64_t i = 0; i < cells->count; i++)
        for (int end = 0; end < 2; end++) {
            int64_t key[POINT_WORDS];
            key_of_end(mesh, mesh_cell_branch(mesh, i), end, key);
            entry[i][end] = mesh_table_add_sized(&table, POINT_WORDS, key);
        }
    TRY(mesh_table_join(work, &table));
    NEW(work, first, table.count);
    mesh_fill(2 * table.count, (int64_t *)first, MESH_NONE);
    for (int64_t i = cells->count - 1; i >= 0; i--)
        first[entry[i][0]][0] = first[entry[i][1]][1] = cells->first + i;
    TRY(mesh_table_min(scope, &table, 2, (int64_t *)first));
    for (int64_t i = 0; i < cells->count; i++)
        if (first[entry[i][0]][0] != cells->first + i || first[entry[i][1]][1] != cells->first + i)
            return FAIL_LEAF(scope, mesh, i, place_column(mesh),
                             "overlaps another leaf of its tree");
    TRY(mesh_agree(scope));
    for (int64_t i = 0; i < cells->count; i++)
        if (first[entry[i][1]][0] == MESH_NONE)
            return FAIL_LEAF(scope, mesh, i, place_column(mesh),
                             "is followed by a gap in the leaves");
    return mesh_agree(scope);
}

/* Each half or quarter of a leaf's edge or face has one of the leaf's corners. So if a leaf two
 * levels finer touches it anywhere, one touches it at a corner. */
static int check_balance(mesh_scope *scope, const mesh_mesh *mesh)
{
    SCOPE(work, scope);
    const mesh_adjacency *nodes = &mesh->cells.nodes;
    mesh_halo halo;
    int64_t *coarsest;
    TRY(mesh_halo_of(work, &mesh->nodes.range, nodes, &halo));
    NEW(work, coarsest, halo.count);
    mesh_fill(halo.count, coarsest, MESH_NONE);
    for (int pass = 0; pass < 2; pass++) {
        for (int64_t i = 0; i < nodes->rows; i++)
            for (int c = 0; c < 1 << mesh->dim; c++) {
                int64_t node = mesh_adjacency_row(nodes, i).values[c];
                int64_t *level = &coarsest[mesh_halo_index(&halo, node)];
                if (pass && *level + 1 < mesh->cells.columns.level[i])
                    return FAIL_LEAF(scope, mesh, i, MESH_COLUMN_level,
                                     "touches a leaf that is two or more levels coarser");
                *level = MESH_MIN(*level, mesh->cells.columns.level[i]);
            }
        TRY(pass ? mesh_agree(scope) : mesh_halo_min(scope, &halo, coarsest));
    }
    return MESH_OK;
}

/* Whether a leaf's corners are where its tree's map puts them. The margin is far more than
 * rounding or the matching of periodic nodes can move them by. `tree` has room for weights too. */
static bool is_in_place(const mesh_frame *leaf, int level, const mesh_type *type,
                        const mesh_basis *basis, double *tree, const double *corners)
{
    double *weights = tree + 3 * (int64_t)type->nodes;
    double size = 0;
    for (int k = 0; k < 3 * type->nodes; k++)
        size = fmax(size, fabs(tree[k] - tree[k % 3]));
    double margin = size * fmax(1e-3, ldexp(0.1, -level));
    for (int c = 0; c < type->shape->corners; c++) {
        const uint8_t *corner = type->shape->position[c];
        double at[3];
        double x[3];
        mesh_leave_branch(leaf, (double[]){corner[0], corner[1], corner[2]}, at);
        mesh_basis_values(basis, at, weights);
        mesh_basis_combine(type->nodes, weights, tree, x);
        for (int a = 0; a < 3; a++)
            if (fabs(x[a] - corners[3 * c + a]) > margin)
                return false;
    }
    return true;
}

static int check_descent(mesh_scope *scope, const mesh_mesh *mesh)
{
    SCOPE(work, scope);
    const mesh_elements *cells = &mesh->cells;
    mesh_root_copies roots;
    mesh_cut cut = {0};
    mesh_geometry of_leaves;
    mesh_bases bases = {0};
    double *tree;
    TRY(mesh_copy_roots(work, mesh->trees, cells->range.count, cells->columns.tree, &roots));
    TRY(mesh_geometry_new(work, mesh, cells, &of_leaves));
    NEW(work, tree, 4 * (int64_t)MESH_MAX_NODES);
    for (int64_t i = 0; i < cells->range.count; i++) {
        mesh_select_cut(&roots, cells->columns.tree[i], &cut);
        int64_t t = cut.index;
        const mesh_type *type = mesh_element_type(&roots.cells, t);
        const mesh_basis *basis;
        double corners[3 * MESH_MAX_CORNERS] = {0};
        if (cells->columns.tag[i] != roots.cells.columns.tag[t] ||
            cells->columns.zone[i] != roots.cells.columns.zone[t] ||
            mesh_element_shape(cells, i) != type->shape)
            return FAIL_LEAF(scope, mesh, i, MESH_COLUMN_tree,
                             "has not the tag, zone and shape of its tree");
        TRY(mesh_basis_get(work, &bases, type, &basis));
        mesh_geometry_get(&roots.geometry, t, type->nodes, tree);
        mesh_geometry_get(&of_leaves, i, type->shape->corners, corners);
        mesh_frame leaf = mesh_branch_frame(&cut, mesh_cell_branch(mesh, i));
        if (!is_in_place(&leaf, mesh_cell_level(mesh, i), type, basis, tree, corners))
            return FAIL_LEAF(scope, mesh, i, place_column(mesh),
                             "is not where its tree's map puts it");
    }
    return mesh_agree(scope);
}

int mesh_check_forest(mesh_scope *scope, const mesh_mesh *mesh)
{
    TRY(check_tiling(scope, mesh));
    if (mesh_has_octants(mesh))
        TRY(check_balance(scope, mesh));
    return check_descent(scope, mesh);
}
