#include "input/import/import.h"

#include "core/comm/collective.h"
#include "core/topo/algebra.h"
#include "core/topo/reorder.h"
#include "input/import/collapse.h"
#include "input/import/fields.h"
#include "input/import/gaps.h"
#include "input/import/grouping/grouping.h"
#include "input/import/groups.h"
#include "input/import/merge.h"
#include "input/import/nodes.h"
#include "input/import/orient.h"
#include "input/import/periodic/periodic.h"
#include "input/import/repeats.h"
#include "input/import/scale.h"
#include "input/import/strays.h"

/* What has been changed, counted over all ranks. */
typedef struct {
    int64_t ungrouped; /* points and lines that are too low in dimension for boundary elements */
    int64_t joined, unused;               /* nodes */
    int64_t reshaped, mirrored, repeated; /* elements */
    mesh_strays bnds, lines, points;
} repairs;

static int find_dimension(mesh_scope *scope, const mesh_elements *elements, int *dim)
{
    int64_t highest = 0;
    for (int64_t i = 0; i < elements->range.count; i++)
        highest = MESH_MAX(highest, mesh_element_shape(elements, i)->dim);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &highest));
    *dim = (int)highest;
    return highest ? MESH_OK : FAIL(scope, "there are no cells: no lines, faces or volumes");
}

static bool has_groups(const mesh_groups *groups, int32_t zone)
{
    return mesh_adjacency_row(&groups->zones, zone).count > 0;
}

/* Sorts the elements into cells, boundary elements and wires. One that is too low in dimension for
 * a boundary element, and is in no group, says nothing and is dropped. */
static int sort_by_dimension(mesh_scope *scope, mesh_raw *raw, mesh_mesh *mesh, int64_t *dropped)
{
    SCOPE(work, scope);
    mesh_elements *all = &raw->elements;
    int64_t *bnds;
    int64_t *wires;
    int64_t bnd_count = 0;
    int64_t wire_count = 0;

    /* Copy out the boundary elements and the wires, which are few. */
    NEW(work, bnds, 0);
    NEW(work, wires, 0);
    for (int64_t i = 0; i < all->range.count; i++) {
        int codimension = mesh->dim - mesh_element_shape(all, i)->dim;
        if (codimension == 1)
            PUSH(work, bnds, bnd_count, i);
        else if (codimension > 1 && has_groups(&mesh->groups, all->columns.zone[i]))
            PUSH(work, wires, wire_count, i);
    }
    TRY(mesh_elements_select(scope, all, bnd_count, bnds, &mesh->bnds));
    TRY(mesh_elements_select(scope, all, wire_count, wires, &mesh->wires));
    mesh->bnds.nodes.from = MESH_BND;
    mesh->wires.nodes.from = MESH_ANY;
    TRY(mesh_elements_count(scope, &mesh->bnds));
    TRY(mesh_elements_count(scope, &mesh->wires));

    /* The cells stay in the arrays that the reader filled. */
    int64_t others;
    for (int64_t i = 0; i < all->range.count; i++)
        if (mesh_element_shape(all, i)->dim < mesh->dim)
            all->columns.type[i] = MESH_DROPPED;
    TRY(mesh_elements_compact(scope, all, &others));
    *dropped = others - mesh->bnds.range.total - mesh->wires.range.total;
    mesh->cells = *all;
    *all = (mesh_elements){0};

    /* Files tend to list their elements by dimension, which leaves the ranks unequal shares. */
    TRY(mesh_spread_elements(scope, &mesh->cells));
    return mesh_spread_elements(scope, &mesh->bnds);
}

/* Counts the nodes that no cell has, and the points on them. */
static int count_unused(mesh_scope *scope, const mesh_mesh *mesh, repairs *done)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows = &mesh->cells.nodes;
    bool *used;
    TRY(mesh_find_listed(work, &mesh->nodes.range, mesh_adjacency_size(rows), rows->values, &used));
    for (int64_t i = 0; i < mesh->nodes.range.count; i++)
        done->unused += !used[i];
    TRY(mesh_reduce(scope, MPI_SUM, 1, &done->unused));
    done->unused -= done->joined; /* those are unused too, and have a count of their own */
    return mesh_find_stray_points(scope, mesh, used, &done->points);
}

/* `raw` is NULL for the mesh of a meshprep file. The merge's distance is in the new units. */
static int scale_and_merge(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_mesh *mesh,
                           mesh_raw *raw, repairs *done)
{
    SCOPE(work, scope);
    mesh_node_merge merge;
    if (spec->scale > 0)
        TRY(mesh_scale(scope, spec->scale, mesh, raw));
    if (!spec->merge)
        return MESH_OK;
    mesh_report(scope, MESH_PHASE, "merge");
    TRY(mesh_plan_merge(work, mesh_is_refined(mesh) ? mesh->trees : mesh, spec, &merge));
    done->joined = merge.joined;
    if (!merge.joined)
        return MESH_OK;
    if (mesh_is_refined(mesh) || mesh->transform_count)
        return FAIL(scope,
                    "mesh.merge cannot join the nodes of a mesh that is %s already; start from "
                    "the original mesh",
                    mesh->transform_count ? "periodic" : "refined");
    return mesh_apply_merge(scope, &merge, mesh, raw);
}

static int mend_elements(mesh_scope *scope, mesh_mesh *mesh, repairs *done)
{
    mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    TRY(mesh_reshape_collapsed(scope, mesh, done->joined > 0, &done->reshaped));
    for (int l = 0; l < MESH_LENGTH(lists); l++) {
        int64_t repeated;
        TRY(mesh_merge_repeats(scope, mesh, lists[l], &repeated));
        done->repeated += repeated;
    }
    TRY(mesh_orient_cells(scope, mesh, &done->mirrored));
    TRY(mesh_drop_stray_bnds(scope, mesh, &done->bnds));
    TRY(count_unused(scope, mesh, done));
    return mesh_dissolve_stray_lines(scope, mesh, &done->lines);
}

/* Reports "VERB COUNT NOUN(s)REST", unless the count is 0. */
static void report_count(mesh_scope *scope, mesh_event event, int64_t count, const char *verb,
                         const char *noun, const char *rest)
{
    if (count)
        mesh_report(scope, event, "%s %lld %s%s%s", verb, (long long)count, noun,
                    count == 1 ? "" : "s", rest);
}

/* Warns of the elements that were on no `place` of a cell. */
static void report_strays(mesh_scope *scope, const mesh_strays *strays, const char *noun,
                          const char *place, const char *rest)
{
    if (strays->count)
        mesh_report(scope, MESH_WARNING, "dropped %lld %s%s on no %s of a cell%s%s",
                    (long long)strays->count, noun, strays->count == 1 ? "" : "s", place,
                    strays->groups, rest);
}

static void report_repairs(mesh_scope *scope, const mesh_spec_mesh *spec, const repairs *done)
{
    if (spec->scale > 0)
        mesh_report(scope, MESH_SUMMARY, "scaled the mesh by %g", spec->scale);
    if (spec->merge && !done->joined)
        mesh_report(scope, MESH_SUMMARY, "found no coincident nodes to join");
    report_count(scope, MESH_SUMMARY, done->joined, "joined", "coincident node", " to others");
    report_count(scope, MESH_SUMMARY, done->reshaped, "reshaped", "collapsed cell", "");
    report_count(scope, MESH_SUMMARY, done->repeated, "merged", "repeated element", "");
    report_count(scope, MESH_SUMMARY, done->ungrouped, "left out", "ungrouped element",
                 " of too low a dimension");
    report_count(scope, MESH_WARNING, done->mirrored, "mirrored", "inside-out cell", "");
    report_strays(scope, &done->bnds, "boundary element", "face", "");
    report_strays(scope, &done->lines, "line", "edge", "; nodes that a cell has stay in the group");
    report_strays(scope, &done->points, "point", "node", "");
    report_count(scope, MESH_WARNING, done->unused, "dropped", "unused node", "");
}

int mesh_import(mesh_scope *scope, mesh_raw *raw, const mesh_spec_mesh *spec, mesh_mesh *mesh)
{
    /* Check the input, and go from its own numbers to the mesh's. */
    repairs done = {0};
    mesh_element_fields *field_names;
    *mesh = (mesh_mesh){0};
    TRY(mesh_elements_count(scope, &raw->elements));
    TRY(find_dimension(scope, &raw->elements, &mesh->dim));
    TRY(mesh_gather_groups(scope, raw, &mesh->groups));
    TRY(mesh_review_data(scope, raw));
    TRY(mesh_spread_elements(scope, &raw->elements));
    TRY(mesh_number_nodes(scope, raw, &mesh->nodes));
    TRY(mesh_attach_data(scope, raw, mesh, &field_names));
    TRY(sort_by_dimension(scope, raw, mesh, &done.ungrouped));
    mesh_sort_fields(mesh, field_names);

    /* Make the changes that the spec asks for, and mend what can be mended. */
    TRY(scale_and_merge(scope, spec, mesh, raw, &done));
    TRY(mend_elements(scope, mesh, &done));
    TRY(mesh_agree_on_any(scope, &raw->unoriented));
    if (raw->unoriented)
        done.mirrored = 0;
    TRY(mesh_make_groups(scope, spec, mesh));

    /* Join the periodic sides. This comes last, for it leaves the images' nodes unused too. */
    TRY(mesh_make_periodic(scope, mesh, raw, spec));
    TRY(mesh_prune_zones(scope, mesh));
    TRY(mesh_fill_gaps(scope, mesh));
    report_repairs(scope, spec, &done);
    return MESH_OK;
}

/* Cells that have become repeats go, so the others carry their origins in a column meanwhile. */
static int mend_with_origins(mesh_scope *scope, mesh_mesh *mesh, repairs *done)
{
    mesh_columns *columns = &mesh->cells.columns;
    int own_columns = columns->extra_count;
    mesh_column origin = {"/origin", MESH_INT64, .width = 1, .values = mesh->origin.values};
    TRY(mesh_columns_add(scope, columns, origin));
    TRY(mend_elements(scope, mesh, done));
    mesh->origin.values = columns->extra[own_columns].values;
    mesh->origin.rows = mesh->cells.range.count;
    columns->extra_count = own_columns;
    return mesh_prune_zones(scope, mesh);
}

int mesh_import_again(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_mesh *mesh)
{
    repairs done = {0};
    mesh_adjacency_free(&mesh->origin);
    TRY(mesh_adjacency_identity(scope, MESH_CELL, &mesh->cells.range, &mesh->origin));
    TRY(scale_and_merge(scope, spec, mesh, NULL, &done));
    if (done.joined)
        TRY(mend_with_origins(scope, mesh, &done));
    TRY(mesh_make_groups(scope, spec, mesh));
    TRY(mesh_make_periodic(scope, mesh, NULL, spec));
    report_repairs(scope, spec, &done);
    return MESH_OK;
}
