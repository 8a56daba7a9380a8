#include "stages/refine/leaf_fields.h"

#include "core/geometry/measure.h"
#include "core/topo/algebra.h"
#include "core/topo/branch.h"
#include "core/topo/locate.h"
#include "stages/refine/blend.h"
#include "stages/refine/leaf_nodes.h"

#include <math.h>

/* The measures, on the halo, of the old elements that are merged with others. The rest get 0. */
static int measure_merged(mesh_scope *scope, const mesh_mesh *mesh, const mesh_elements *old,
                          const mesh_adjacency *new2old, const mesh_halo *halo, double **measures)
{
    SCOPE(work, scope);
    mesh_geometry geometry;
    mesh_measure_rules rules = {0};
    int64_t *merged; /* MESH_NONE for those that are not */
    NEW(work, merged, halo->count);
    mesh_fill(halo->count, merged, MESH_NONE);
    for (int64_t i = 0; i < new2old->rows; i++) {
        mesh_row row = mesh_adjacency_row(new2old, i);
        for (int64_t k = 0; row.count > 1 && k < row.count; k++)
            merged[mesh_halo_index(halo, row.values[k])] = true;
    }
    TRY(mesh_halo_min(work, halo, merged));

    TRY(mesh_geometry_new(work, mesh, old, &geometry));
    NEW_ZERO(scope, *measures, halo->count);
    for (int64_t i = 0; i < old->range.count; i++) {
        const mesh_type *type = mesh_element_type(old, i);
        double positions[3 * MESH_MAX_NODES];
        mesh_measures result;
        if (merged[i] == MESH_NONE)
            continue;
        mesh_geometry_get(&geometry, i, type->nodes, positions);
        TRY(mesh_measure_element(work, &rules, type, positions, &result));
        (*measures)[i] = fabs(result.measure);
    }
    return mesh_halo_pull(work, halo, sizeof **measures, *measures);
}

/* Weighs the elements of a row by their measures, or equally if they have no thickness. */
static void weigh(const mesh_halo *halo, const double *measures, mesh_row row, mesh_blend *blend)
{
    double total = 0;
    blend->count = row.count;
    for (int64_t k = 0; k < row.count; k++) {
        blend->index[k] = mesh_halo_index(halo, row.values[k]);
        total += measures[blend->index[k]];
    }
    for (int64_t k = 0; k < row.count; k++)
        blend->weights[k] = total > 0 ? measures[blend->index[k]] / total : 1 / (double)row.count;
}

/* `old` is the cells or the boundary elements of `mesh`. */
static int carry_element_fields(mesh_scope *scope, const mesh_mesh *mesh, const mesh_elements *old,
                                const mesh_adjacency *new2old, mesh_elements *new)
{
    SCOPE(work, scope);
    mesh_halo halo;
    mesh_blender blender;
    mesh_blend blend = {0};
    double *measures;
    ASSERT(new2old->rows == new->range.count);
    TRY(mesh_halo_of(work, &old->range, new2old, &halo));
    TRY(measure_merged(work, mesh, old, new2old, &halo, &measures));
    TRY(mesh_blender_new(scope, work, &halo, &old->columns, new->range.count, &new->columns,
                         &blender));
    for (int64_t i = 0; i < new2old->rows; i++) {
        mesh_row row = mesh_adjacency_row(new2old, i);
        if (row.count == 0) /* only in an altered file; the fill values stay */
            continue;
        RESERVE(work, blend.index, row.count);
        RESERVE(work, blend.weights, row.count);
        weigh(&halo, measures, row, &blend);
        for (int f = 0; f < blender.count; f++)
            if (row.count == 1)
                mesh_blend_copy(&blender, f, blend.index[0], i);
            else if (blender.old[f].type == MESH_REAL)
                mesh_blend_sum(&blender, f, &blend, i);
            else
                TRY(mesh_blend_vote(work, &blender, f, &blend, i));
    }
    return MESH_OK;
}

/* An old boundary element on a face of an old leaf of some depth. As one word, these sort by their
 * boundary elements. */
typedef struct {
    int64_t bnd;
    int depth, face;
} leaf_bnd;

enum { DEPTHS = MESH_MAX_DEPTH + 1, FACES = 6 };

static int64_t pack(leaf_bnd on)
{
    return (on.bnd * DEPTHS + on.depth) * FACES + on.face;
}

static leaf_bnd unpack(int64_t word)
{
    return (leaf_bnd){word / FACES / DEPTHS, (int)(word / FACES % DEPTHS), (int)(word % FACES)};
}

/* For each boundary element its incidences, one on each side that has a leaf of its size. `fetch`
 * asks for the leaf of each incidence, and `depths` gets that leaf's depth. */
static int locate_bnds(mesh_scope *scope, const mesh_mesh *mesh, mesh_adjacency *incidences,
                       mesh_fetch *fetch, int8_t **depths)
{
    int64_t *first;
    int64_t *leaves;
    int8_t *own;
    TRY(mesh_locate_elements(scope, mesh, &mesh->bnds, mesh->dim - 1, true, &first, incidences));
    int64_t count = mesh_adjacency_size(incidences);
    NEW(scope, leaves, count);
    for (int64_t k = 0; k < count; k++)
        leaves[k] = mesh_incidence_cell(incidences->values[k]);
    TRY(mesh_fetch_new(scope, &mesh->cells.range, count, leaves, fetch));
    NEW(scope, own, mesh->cells.range.count);
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        own[i] = (int8_t)mesh_cell_branch(mesh, i).depth;
    return mesh_fetch_items(scope, fetch, sizeof *own, own, depths);
}

/* A row of packed leaf_bnd for each of this rank's old leaves. */
static int list_leaf_bnds(mesh_scope *scope, const mesh_mesh *old, mesh_adjacency *rows)
{
    SCOPE(work, scope);
    mesh_adjacency incidences;
    mesh_fetch fetch;
    int8_t *depths;
    int64_t(*leaf_and_word)[2];
    TRY(locate_bnds(work, old, &incidences, &fetch, &depths));
    NEW(work, leaf_and_word, mesh_adjacency_size(&incidences));
    for (int64_t i = 0; i < incidences.rows; i++)
        for (int64_t k = incidences.offsets[i]; k < incidences.offsets[i + 1]; k++) {
            int face = mesh_incidence_index(incidences.values[k]);
            leaf_and_word[k][0] = mesh_incidence_cell(incidences.values[k]);
            leaf_and_word[k][1] = pack((leaf_bnd){old->bnds.range.first + i, depths[k], face});
        }
    return mesh_adjacency_from_pairs(scope, &old->cells.range, mesh_adjacency_size(&incidences),
                                     (const int64_t *)leaf_and_word, rows);
}

static bool has_leaf_bnd(mesh_row words, int depth, int face)
{
    for (int64_t k = 0; k < words.count; k++)
        if (unpack(words.values[k]).face == face && unpack(words.values[k]).depth == depth)
            return true;
    return false;
}

/* For each new boundary element, the old ones that overlap it. They lie on the faces of the trees,
 * so those are the ones on the same face of the old leaves that overlap its leaf. */
static int overlap_bnds(mesh_scope *scope, const mesh_mesh *old, const mesh_mesh *new,
                        const mesh_adjacency *new2old, mesh_adjacency *new2old_bnds)
{
    SCOPE(work, scope);
    mesh_adjacency of_old_leaf;
    mesh_adjacency of_new_leaf;
    mesh_adjacency of_incidence;
    mesh_adjacency incidences;
    mesh_fetch fetch;
    int8_t *depths;
    int64_t *found = NULL;
    TRY(list_leaf_bnds(work, old, &of_old_leaf));
    TRY(mesh_adjacency_compose(work, new2old, &new->cells.range, &of_old_leaf, &old->cells.range,
                               false, &of_new_leaf));
    TRY(locate_bnds(work, new, &incidences, &fetch, &depths));
    TRY(mesh_fetch_rows(work, &fetch, &of_new_leaf, &of_incidence));

    TRY(mesh_adjacency_new(scope, MESH_BND, MESH_BND, 0, new2old_bnds));
    TRY(mesh_adjacency_allocate(scope, new2old_bnds, false));
    for (int64_t i = 0; i < incidences.rows; i++) {
        /* The two sides of an element between trees may have been refined differently. Take the
         * first side, unless the other has had this very element. */
        int64_t side = incidences.offsets[i];
        ASSERT(side < incidences.offsets[i + 1]);
        for (int64_t k = side + 1; k < incidences.offsets[i + 1]; k++)
            if (has_leaf_bnd(mesh_adjacency_row(&of_incidence, k), depths[k],
                             mesh_incidence_index(incidences.values[k])))
                side = k;

        mesh_row words = mesh_adjacency_row(&of_incidence, side);
        int64_t count = 0;
        RESERVE(work, found, words.count);
        for (int64_t k = 0; k < words.count; k++)
            if (unpack(words.values[k]).face == mesh_incidence_index(incidences.values[side]))
                found[count++] = unpack(words.values[k]).bnd;
        TRY(mesh_adjacency_append(scope, new2old_bnds, (mesh_row){count, found, NULL}));
    }
    return MESH_OK;
}

int mesh_carry_leaf_fields(mesh_scope *scope, const mesh_mesh *old, const mesh_adjacency *new2old,
                           mesh_mesh *new)
{
    SCOPE(work, scope);
    if (old->cells.columns.extra_count > 0)
        TRY(carry_element_fields(scope, old, &old->cells, new2old, &new->cells));
    if (old->bnds.columns.extra_count > 0) {
        mesh_adjacency new2old_bnds;
        TRY(overlap_bnds(work, old, new, new2old, &new2old_bnds));
        TRY(carry_element_fields(scope, old, &old->bnds, &new2old_bnds, &new->bnds));
    }
    if (old->nodes.columns.extra_count > 0) {
        mesh_node_source *sources;
        TRY(mesh_find_leaf_nodes(work, old, new, new2old, &sources));
        TRY(mesh_interpolate_fields(scope, old, sources, &new->nodes));
    }
    return MESH_OK;
}
