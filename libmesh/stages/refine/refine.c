#include "stages/refine/refine.h"

#include "core/comm/collective.h"
#include "core/geometry/morton.h"
#include "core/topo/algebra.h"
#include "core/topo/fields.h"
#include "core/topo/reorder.h"
#include "stages/refine/conform.h"
#include "stages/refine/forest.h"
#include "stages/refine/leaf_fields.h"
#include "stages/refine/leaves.h"
#include "stages/refine/required.h"
#include "stages/refine/simplices.h"
#include "stages/refine/uniform.h"

/* The mesh as it was before any refinement by rules. */
static mesh_mesh *coarse_mesh(mesh_mesh *mesh)
{
    return mesh_is_refined(mesh) ? mesh->trees : mesh;
}

/* Collective. Whether the cells are all quadrangles or all hexahedra, and so split into octants. */
static int choose_octants(mesh_scope *scope, const mesh_mesh *roots, const mesh_spec_refine *spec,
                          bool *octants)
{
    int64_t all_tensor = roots->dim > 1;
    for (int64_t i = 0; i < roots->cells.range.count; i++)
        all_tensor &= mesh_element_shape(&roots->cells, i)->tensor;
    TRY(mesh_reduce(scope, MPI_MIN, 1, &all_tensor));
    *octants = all_tensor;
    for (const mesh_rule *rule = spec->rules; rule < spec->rules + spec->count; rule++)
        if (rule->region == MESH_TO_OCTANTS && !all_tensor)
            return FAIL(scope, "%s: octants are for a mesh of quadrangles or hexahedra alone",
                        rule->where);
    return MESH_OK;
}

/* The place of each cell's centre on a z curve. */
static int find_places(mesh_scope *scope, const mesh_mesh *mesh, int64_t *places)
{
    SCOPE(work, scope);
    mesh_geometry geometry;
    mesh_box box = MESH_EMPTY_BOX;
    double bounds[2][3];
    TRY(mesh_bounds(scope, &mesh->nodes, bounds[0], bounds[1]));
    mesh_box_add(&box, bounds[0]);
    mesh_box_add(&box, bounds[1]);
    mesh_morton_grid grid = mesh_morton_grid_on(&box, MESH_MORTON_BITS);
    TRY(mesh_geometry_new(work, mesh, &mesh->cells, &geometry));
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        int count = mesh_element_shape(&mesh->cells, i)->corners;
        double corners[MESH_MAX_CORNERS][3];
        double centre[3] = {0};
        mesh_geometry_get(&geometry, i, count, (double *)corners);
        for (int c = 0; c < count; c++)
            for (int a = 0; a < 3; a++)
                centre[a] += corners[c][a] / count;
        places[i] = mesh_morton_key(&grid, centre);
    }
    return MESH_OK;
}

/* Puts cells that are to be roots in the order of their trees. Files of octants name the trees, so
 * there it is that of the tags. Simplices go along a curve, which keeps neighbours on one rank. */
static int order_roots(mesh_scope *scope, bool octants, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    int64_t *keys;
    NEW_COPY(work, keys, mesh->cells.range.count, mesh->cells.columns.tag);
    if (!octants)
        TRY(find_places(scope, mesh, keys));
    return mesh_sort_cells(scope, mesh, keys, NULL, NULL);
}

/* Collective. The new leaves, with copies of the trees that they are in. */
static int choose_leaves(mesh_scope *scope, mesh_mesh *old, const mesh_spec_refine *spec,
                         bool octants, mesh_leaves *leaves, mesh_scope *copies,
                         mesh_local_trees *local)
{
    SCOPE(work, scope);
    mesh_trees trees;
    mesh_rules rules;
    TRY(mesh_trees_new(work, coarse_mesh(old), &trees));
    TRY(mesh_rules_new(work, spec, trees.roots, old, &rules));
    mesh_report(scope, MESH_PHASE, "refine");
    if (octants) {
        mesh_octant_list required;
        TRY(mesh_list_required(work, old, spec, &required));
        TRY(mesh_grow_forest(scope, &trees, &rules, &required, leaves));
        return mesh_fetch_local_trees(copies, &trees, leaves, local);
    }
    TRY(mesh_choose_simplices(scope, &trees, &rules, old, leaves));
    mesh_report(scope, MESH_PHASE, "conform");
    TRY(mesh_fetch_local_trees(copies, &trees, leaves, local));
    TRY(mesh_conform(scope, local, leaves));
    return mesh_close_tally(scope, &rules, &(mesh_tally){.in_the_end = (double)leaves->count});
}

/* For each new leaf, the old ones that overlap it, ascending. */
static int find_old_leaves(mesh_scope *scope, const mesh_mesh *old, const mesh_range *new,
                           const mesh_leaves *leaves, mesh_adjacency *new2old)
{
    SCOPE(work, scope);
    mesh_branch *old_leaves;
    mesh_adjacency old2new;
    TRY(mesh_list_branches(work, old, &old_leaves));
    TRY(mesh_find_overlaps(work, new, leaves->branches, old->cells.range.count, old_leaves,
                           &old2new));
    FREE(old_leaves);
    return mesh_adjacency_invert(scope, &old2new, &old->cells.range, new, true, new2old);
}

/* Gives each new leaf the origins of all the old leaves that it overlaps, and their fields. */
static int follow_old_leaves(mesh_scope *scope, const mesh_mesh *old, const mesh_leaves *leaves,
                             mesh_mesh *new)
{
    SCOPE(work, scope);
    mesh_adjacency new2old;
    TRY(find_old_leaves(work, old, &new->cells.range, leaves, &new2old));
    TRY(mesh_carry_leaf_fields(scope, old, &new2old, new));
    return mesh_adjacency_compose(scope, &new2old, &new->cells.range, &old->origin,
                                  &old->cells.range, false, &new->origin);
}

/* Keeps a mesh as the roots of its first leaves, which have inherited its fields and origins. */
static int keep_as_trees(mesh_scope *scope, const mesh_mesh *old, mesh_mesh **trees)
{
    NEW_COPY(scope, *trees, 1, old);
    mesh_adjacency_free(&(*trees)->origin);
    for (int k = 0; k < MESH_FIELD_KINDS; k++) {
        mesh_columns *columns = mesh_list_columns(*trees, mesh_field_kinds[k]);
        while (columns->extra_count > 0)
            mesh_free(columns->extra[--columns->extra_count].values);
    }
    return MESH_OK;
}

/* Simplices that are all roots are the input again, without any history. */
static int return_to_roots(mesh_scope *scope, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    mesh_leaves leaves;
    if (!mesh_is_refined(mesh))
        return MESH_OK;

    /* To get the old leaves' fields the roots pose as leaves, whose ranks have their nodes. */
    TRY(mesh_reorder_cells(scope, mesh->trees, &mesh->trees->cells.range, NULL));
    mesh_mesh roots = *mesh->trees;
    leaves.count = roots.cells.range.count;
    TRY(mesh_list_branches(work, &roots, &leaves.branches));
    TRY(mesh_set_branches(work, &roots, false, leaves.branches));
    roots.trees = mesh->trees;
    TRY(follow_old_leaves(scope, mesh, &leaves, &roots));
    roots.trees = NULL;
    roots.cells.columns.tree = NULL;
    roots.cells.columns.depth = NULL;
    roots.cells.columns.path = NULL;
    mesh_discard(mesh);
    *mesh = roots;
    return MESH_OK;
}

static int refine_by_rules(mesh_scope *scope, mesh_mesh *mesh, const mesh_spec_refine *spec)
{
    SCOPE(copies, scope);
    mesh_local_trees local;
    mesh_leaves leaves;
    mesh_mesh new;
    bool octants;

    /* Choose the new leaves. */
    mesh_report(scope, MESH_PHASE, "plant");
    TRY(choose_octants(scope, coarse_mesh(mesh), spec, &octants));
    if (mesh_is_refined(mesh) && octants != mesh_has_octants(mesh))
        return FAIL(scope, "%s: the leaves do not have the shapes of their trees", mesh->name);
    if (!mesh_is_refined(mesh))
        TRY(order_roots(scope, octants, mesh));
    TRY(choose_leaves(scope, mesh, spec, octants, &leaves, copies, &local));
    int64_t total = leaves.count;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &total));
    if (!octants && total == coarse_mesh(mesh)->cells.range.total)
        return return_to_roots(scope, mesh);

    /* Replace the mesh by theirs. */
    mesh_report(scope, MESH_PHASE, "leaves");
    TRY(mesh_of_leaves(scope, coarse_mesh(mesh), &local, &leaves, &new));
    mesh_scope_release(copies);
    TRY(mesh_set_branches(scope, &new, octants, leaves.branches));
    if (mesh_is_refined(mesh)) {
        new.trees = mesh->trees;
        TRY(follow_old_leaves(scope, mesh, &leaves, &new));
        mesh_discard(mesh);
    } else {
        TRY(keep_as_trees(scope, mesh, &new.trees));
    }
    FREE(leaves.branches);
    *mesh = new;
    return MESH_OK;
}

int mesh_refine(mesh_scope *scope, mesh_mesh *mesh, const mesh_spec *spec)
{
    bool elevating = spec->mesh.elevate > 1;
    bool bisecting = spec->mesh.bisect > 0;
    bool refining = spec->refine.count > 0;
    /* Elevating a refined mesh changes its trees, which shows only if the leaves are made again. */
    if (mesh_is_refined(mesh) && (bisecting || (elevating && !refining)))
        return FAIL(scope,
                    "mesh.%s cannot change a mesh that is refined already; use refine rules, "
                    "or start from the original mesh",
                    bisecting ? "bisect" : "elevate");
    if (elevating) {
        mesh_mesh *coarse = coarse_mesh(mesh);
        TRY(mesh_elevate(scope, coarse));
        /* The new nodes' numbers depend on the number of ranks. Trees are saved without being
         * partitioned, so number the nodes again now, in the order of the cells. */
        TRY(mesh_reorder_cells(scope, coarse, &coarse->cells.range, NULL));
    }
    if (bisecting)
        TRY(mesh_bisect(scope, mesh, spec->mesh.bisect));
    return refining ? refine_by_rules(scope, mesh, &spec->refine) : MESH_OK;
}
