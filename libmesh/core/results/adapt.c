#include "core/results/adapt.h"

#include "core/results/cells.h"
#include "core/results/leaves.h"
#include "core/results/sample.h"
#include "core/topo/hanging.h"
#include "core/topo/roots.h"

#include <string.h>

struct mesh_adaptation {
    const mesh_results *results;
    const mesh_mesh *mesh;
    const mesh_cell_order *order;
    mesh_geometry geometry;
    mesh_root_copies roots;
    mesh_branch *branches; /* of the new cells, with rows for trees */
    mesh_old_leaves old;

    /* The old leaves that overlap new cell i are items offsets[i] up to offsets[i + 1]. */
    int64_t *offsets;
    mesh_fetch fetch;
    mesh_branch *leaves;
};

static int find_overlaps(mesh_scope *scope, mesh_adaptation *a)
{
    const mesh_range *old = &a->old.mesh.cells.range;
    mesh_adjacency overlaps;
    TRY(mesh_find_overlaps(scope, old, a->old.branches, a->mesh->cells.range.count, a->branches,
                           &overlaps));
    TRY(mesh_fetch_new(scope, old, mesh_adjacency_size(&overlaps), overlaps.values, &a->fetch));
    a->offsets = overlaps.offsets;
    FREE(overlaps.values);
    return mesh_fetch_items(scope, &a->fetch, sizeof *a->leaves, a->old.branches, &a->leaves);
}

static int64_t tree_of(const mesh_mesh *mesh, int64_t cell)
{
    return mesh_is_refined(mesh) ? mesh->cells.columns.tree[cell] : mesh->cells.range.first + cell;
}

static int copy_roots(mesh_scope *scope, const mesh_mesh *mesh, mesh_root_copies *roots)
{
    SCOPE(work, scope);
    int64_t count = mesh->cells.range.count;
    int64_t *trees;
    NEW(work, trees, count);
    for (int64_t i = 0; i < count; i++)
        trees[i] = tree_of(mesh, i);
    return mesh_copy_roots(scope, mesh_is_refined(mesh) ? mesh->trees : mesh, count, trees, roots);
}

int mesh_adaptation_new(mesh_scope *scope, const mesh_results *results, const mesh_mesh *mesh,
                        const mesh_cell_order *order, mesh_adaptation **adaptation)
{
    mesh_adaptation *a;
    ASSERT(results->fingerprint.trees == order->fingerprint.trees);
    NEW(scope, a, 1);
    *a = (mesh_adaptation){.results = results, .mesh = mesh, .order = order};
    *adaptation = a;
    TRY(mesh_remake_leaves(scope, results, mesh, order, &a->old));
    TRY(mesh_branches_by_row(scope, mesh, order, &a->branches));
    TRY(copy_roots(scope, mesh, &a->roots));
    TRY(mesh_geometry_new(scope, mesh, &mesh->cells, &a->geometry));
    return find_overlaps(scope, a);
}

/* One array on its way. */
typedef struct {
    const mesh_adaptation *adaptation;
    mesh_leaf_sampler sampler;
    mesh_cut cut;              /* of the last cell's tree */
    mesh_adjacency old_values; /* a row of words for each old leaf that was fetched */
    int64_t width;
} transfer;

/* The numbers of cells' points, as rows of words that can be fetched. Changes the offsets. */
static mesh_adjacency as_words(int64_t count, int64_t width, mesh_cell_values cells)
{
    for (int64_t i = 0; i <= count; i++)
        cells.offsets[i] *= width;
    return (mesh_adjacency){.rows = count, .offsets = cells.offsets, .values = cells.values};
}

static int fetch_old_values(mesh_scope *scope, const mesh_result *array, transfer *t)
{
    SCOPE(work, scope);
    const mesh_adaptation *a = t->adaptation;
    mesh_cell_values cells;
    TRY(mesh_read_result_by_cell(work, a->results, array, &a->old.mesh, &a->old.order, &cells));
    mesh_adjacency words = as_words(a->old.mesh.cells.range.count, t->width, cells);
    return mesh_fetch_rows(scope, &a->fetch, &words, &t->old_values);
}

static mesh_new_cell overlap_of(transfer *t, int64_t cell)
{
    const mesh_adaptation *a = t->adaptation;
    int64_t first = a->offsets[cell];
    mesh_select_cut(&a->roots, tree_of(a->mesh, cell), &t->cut);
    return (mesh_new_cell){.branch = a->branches[cell],
                           .cut = &t->cut,
                           .type = mesh_element_type(&a->mesh->cells, cell),
                           .count = a->offsets[cell + 1] - first,
                           .leaves = a->leaves + first,
                           .values = mesh_adjacency_row(&t->old_values, first).values};
}

/* Values that belong to one cell each. `rows` gets a row of words for each cell, in `values`. */
static int sample_cells(mesh_scope *scope, transfer *t, double *values, mesh_adjacency *rows)
{
    const mesh_adaptation *a = t->adaptation;
    const mesh_elements *cells = &a->mesh->cells;
    mesh_cell_values own = {.values = values};
    double positions[3 * MESH_MAX_NODES];
    TRY(mesh_count_points(scope, cells->range.count, cells->columns.type, t->sampler.array->degree,
                          &own.offsets));
    for (int64_t i = 0; i < cells->range.count; i++) {
        mesh_new_cell cell = overlap_of(t, i);
        double *of_cell = values + own.offsets[i] * t->width;
        for (int64_t p = 0; p < own.offsets[i + 1] - own.offsets[i]; p++)
            TRY(mesh_sample_point(scope, &t->sampler, &cell, p, of_cell + p * t->width));
        if (cell.count == 1 || t->sampler.array->type != MESH_REAL)
            continue;
        mesh_geometry_get(&a->geometry, i, cell.type->nodes, positions);
        TRY(mesh_conserve(scope, &t->sampler, &cell, positions, of_cell));
    }
    *rows = as_words(cells->range.count, t->width, own);
    return MESH_OK;
}

/* Whether a cell's Lobatto point lies on a face or an edge that hangs. The node that element_nodes
 * names for it is then somewhere else. */
static bool point_hangs(int dim, int degree, int face_code, int64_t point)
{
    int at_child = 0; /* a bit per axis on which the point is at the cell's corner in its parent */
    for (int a = 0; a < dim; a++, point /= degree + 1)
        at_child |= (point % (degree + 1) == (face_code >> a & 1 ? degree : 0)) << a;
    for (int a = 0; a < dim; a++) {
        bool on_face = at_child >> a & 1;
        bool on_edge = dim == 3 && (at_child | 1 << a) == 7;
        if ((on_face && face_code & mesh_code_bit(dim, MESH_HANGING_FACE, a)) ||
            (on_edge && face_code & mesh_code_bit(dim, MESH_HANGING_EDGE, a)))
            return true;
    }
    return false;
}

/* For each entity of the halo, the first visit (results/rows.h) at which it does not hang. */
static int find_first_visits(mesh_scope *scope, const transfer *t, const mesh_carriers *nodes,
                             const mesh_halo *halo, int64_t **first)
{
    const mesh_adaptation *a = t->adaptation;
    NEW(scope, *first, halo->count);
    mesh_fill(halo->count, *first, MESH_NONE);
    for (int64_t i = 0; i < nodes->of_cell.rows; i++) {
        mesh_row row = mesh_adjacency_row(&nodes->of_cell, i);
        int code = nodes->face_code ? nodes->face_code[i] : 0;
        for (int64_t p = 0; p < row.count; p++) {
            int64_t *least = &(*first)[mesh_halo_index(halo, row.values[p])];
            if (!code || !point_hangs(a->mesh->dim, t->sampler.array->degree, code, p))
                *least = MESH_MIN(*least, mesh_visit(a->order->row[i], p));
        }
    }
    return mesh_halo_min(scope, halo, *first);
}

/* Values on nodes that cells share. One cell samples each node, the same on every partition. */
static int sample_nodes(mesh_scope *scope, transfer *t, const mesh_carriers *nodes, int64_t *values)
{
    int64_t width = t->width;
    mesh_halo halo;
    int64_t *first;
    int64_t *remote; /* the values of other ranks' nodes; all bits are 0 unless sampled here */
    TRY(mesh_halo_of(scope, &nodes->range, &nodes->of_cell, &halo));
    TRY(find_first_visits(scope, t, nodes, &halo, &first));
    NEW_ZERO(scope, remote, halo.remote.count * width);
    for (int64_t k = 0; k < nodes->range.count * width; k++)
        values[k] = 0;
    for (int64_t i = 0; i < nodes->of_cell.rows; i++) {
        mesh_row row = mesh_adjacency_row(&nodes->of_cell, i);
        mesh_new_cell cell = overlap_of(t, i);
        for (int64_t p = 0; p < row.count; p++) {
            int64_t n = mesh_halo_index(&halo, row.values[p]);
            int64_t beyond = n - nodes->range.count;
            if (first[n] == mesh_visit(t->adaptation->order->row[i], p))
                TRY(mesh_sample_point(scope, &t->sampler, &cell, p,
                                      beyond < 0 ? values + n * width : remote + beyond * width));
        }
    }
    TRY(mesh_route_send(scope, &halo.fetch.route, (size_t)width * sizeof *remote, remote, &remote));
    for (int64_t k = 0; k < halo.fetch.route.arrived; k++)
        for (int64_t w = 0; w < width; w++)
            values[halo.fetch.wanted[k] * width + w] |= remote[k * width + w];
    return MESH_OK;
}

/* The shape of the cells that differ between the two meshes. */
static const mesh_shape *split_shape(const mesh_mesh *old)
{
    const mesh_shape_id simplices[] = {MESH_POINT, MESH_LINE, MESH_TRIANGLE, MESH_TETRAHEDRON};
    mesh_shape_id octant = old->dim == 3 ? MESH_HEXAHEDRON : MESH_QUADRANGLE;
    return &mesh_shapes[mesh_has_octants(old) ? octant : simplices[old->dim]];
}

int mesh_adapt_result(mesh_scope *scope, const mesh_adaptation *adaptation,
                      const mesh_result *array, const mesh_carriers *carriers, void *values)
{
    SCOPE(work, scope);
    transfer t = {.adaptation = adaptation, .width = array->width};
    int64_t *words = values;
    mesh_fetch ghosts;
    ASSERT(mesh_result_has_points(array));
    TRY(mesh_leaf_sampler_new(work, split_shape(&adaptation->old.mesh), array, &t.sampler));
    TRY(fetch_old_values(work, array, &t));
    TRY(mesh_fetch_new(work, &carriers->range, carriers->ghosts.count, carriers->ghosts.values,
                       &ghosts));
    if (array->on != MESH_CELL) {
        TRY(sample_nodes(work, &t, carriers, words));
        return mesh_fetch_into(scope, &ghosts, (size_t)t.width * sizeof *words, words,
                               words + carriers->range.count * t.width);
    }

    /* Cells of different shapes have different numbers of points. */
    mesh_adjacency own;
    mesh_adjacency of_ghosts;
    TRY(sample_cells(work, &t, values, &own));
    TRY(mesh_fetch_rows(work, &ghosts, &own, &of_ghosts));
    if (of_ghosts.rows > 0)
        memcpy(words + mesh_adjacency_size(&own), of_ghosts.values,
               (size_t)mesh_adjacency_size(&of_ghosts) * sizeof *words);
    return MESH_OK;
}
