#include "stages/refine/simplices.h"

#include "core/comm/collective.h"
#include "stages/refine/marks.h"
#include "stages/refine/prune.h"

/* The leaves are dealt out again once a rank has so many times the mean. */
static const double tolerated_imbalance = 1.15;

/* The leaves while they are halved. */
typedef struct {
    mesh_leaves leaves;
    int8_t *target_depths;
    bool *untested; /* against the rules; a leaf that has passed them would pass them again */
} growth;

static int refuse_shape(mesh_scope *scope, const mesh_elements *cells, int64_t i, int64_t order)
{
    return FAIL_AT(
        scope, order,
        "refine would have to split element %lld, a %s; in a mesh that is not all "
        "quadrangles or hexahedra it splits only simplices, but mesh.bisect splits every "
        "shape",
        (long long)cells->columns.tag[i], mesh_element_shape(cells, i)->name);
}

/* Lists the old leaves along the curve, with the depths that their marks ask for. */
static int list_old_leaves(mesh_scope *scope, const mesh_mesh *old, const mesh_spec_refine *spec,
                           growth *g)
{
    SCOPE(work, scope);
    const mesh_elements *cells = &old->cells;
    mesh_sorted sorted;
    mesh_fetch fetch;
    TRY(mesh_find_target_depths(scope, old, spec, &g->target_depths));
    TRY(mesh_list_branches(scope, old, &g->leaves.branches));
    g->leaves.count = cells->range.count;
    for (int64_t i = 0; i < cells->range.count; i++)
        if (g->target_depths[i] > 0 && !mesh_is_simplex(mesh_element_shape(cells, i)))
            return refuse_shape(scope, cells, i, cells->range.first + i);
    if (!mesh_is_refined(old))
        return mesh_agree(scope);

    /* The cells of a file go by part. */
    mesh_branch *branches = g->leaves.branches;
    int8_t *depths = g->target_depths;
    TRY(mesh_sort_branches(work, cells->range.count, branches, &sorted));
    TRY(mesh_fetch_new(work, &cells->range, sorted.range.count, sorted.order, &fetch));
    TRY(mesh_fetch_items(scope, &fetch, sizeof *branches, branches, &g->leaves.branches));
    TRY(mesh_fetch_items(scope, &fetch, sizeof *depths, depths, &g->target_depths));
    g->leaves.count = sorted.range.count;
    FREE(branches);
    FREE(depths);
    TRY_IN(scope, old->name,
           mesh_require_tiling(scope, old->trees->cells.range.total, g->leaves.count,
                               g->leaves.branches));
    return mesh_prune_leaves(scope, &g->leaves, g->target_depths);
}

/* For each leaf, how often it is halved in this round: a level at most, so that no rank is swamped
 * before the leaves are dealt out again. `local` is needed only if there are rules with a level. */
static int plan_round(mesh_scope *scope, mesh_rules *rules, const mesh_local_trees *local,
                      growth *g, int8_t *halvings, mesh_tally *tally)
{
    mesh_tree tree = {0};
    for (int64_t i = 0; i < g->leaves.count; i++) {
        mesh_branch leaf = g->leaves.branches[i];
        mesh_demand demand = {.depth = leaf.depth, .target_depth = g->target_depths[i]};
        if (g->untested[i] && mesh_rules_reach(rules, &demand)) {
            mesh_select_tree(local, mesh_branch_tree(leaf), &tree);
            mesh_frame frame = mesh_branch_frame(&tree.cut, leaf);
            TRY(mesh_apply_rules(rules, &tree, &frame, &demand));
            if ((demand.in_part || demand.target_depth > 0) && !mesh_is_simplex(tree.cut.shape))
                return refuse_shape(scope, tree.cut.roots->elements, tree.cut.index,
                                    tree.root.number);
        }
        int to_target = MESH_MIN(demand.target_depth - leaf.depth, rules->roots->dim);
        g->target_depths[i] = (int8_t)demand.target_depth;
        halvings[i] = (int8_t)(mesh_tally_demand(tally, &demand, 1) ? MESH_MAX(to_target, 1) : 0);
    }
    return MESH_OK;
}

static void free_growth(growth *g)
{
    FREE(g->leaves.branches);
    FREE(g->target_depths);
    FREE(g->untested);
}

/* The pieces take their leaf's place, which keeps the order of the curve. */
static int halve_leaves(mesh_scope *scope, const int8_t *halvings, growth *g)
{
    growth new = {0};
    for (int64_t i = 0; i < g->leaves.count; i++)
        new.leaves.count += 1 << halvings[i];
    NEW(scope, new.leaves.branches, new.leaves.count);
    NEW(scope, new.target_depths, new.leaves.count);
    NEW(scope, new.untested, new.leaves.count);
    for (int64_t i = 0, next = 0; i < g->leaves.count; i++)
        for (int k = 0; k < 1 << halvings[i]; k++, next++) {
            new.leaves.branches[next] = mesh_branch_piece(g->leaves.branches[i], halvings[i], k);
            new.target_depths[next] = g->target_depths[i];
            new.untested[next] = halvings[i] > 0;
        }
    free_growth(g);
    *g = new;
    return MESH_OK;
}

/* Collective. Deals the leaves out evenly, unless they nearly are. */
static int even_out(mesh_scope *scope, growth *g, bool *moved)
{
    SCOPE(work, scope);
    int ranks = scope->context->size;
    int64_t count = g->leaves.count;
    int64_t total = count;
    int64_t most = count;
    mesh_range even;
    growth new;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &total));
    TRY(mesh_reduce(scope, MPI_MAX, 1, &most));
    *moved = (double)most > tolerated_imbalance * (double)total / ranks;
    if (!*moved)
        return MESH_OK;
    TRY(mesh_range_even(work, total, ranks, &even));
    new.leaves.count = even.count;
    TRY(mesh_redistribute(scope, count, sizeof(mesh_branch), g->leaves.branches, &even,
                          &new.leaves.branches));
    TRY(mesh_redistribute(scope, count, sizeof(int8_t), g->target_depths, &even,
                          &new.target_depths));
    TRY(mesh_redistribute(scope, count, sizeof(bool), g->untested, &even, &new.untested));
    free_growth(g);
    *g = new;
    return MESH_OK;
}

int mesh_choose_simplices(mesh_scope *scope, const mesh_trees *trees, mesh_rules *rules,
                          const mesh_mesh *old, mesh_leaves *leaves)
{
    SCOPE(copies, scope);
    mesh_local_trees local = {0};
    growth g;
    TRY(list_old_leaves(scope, old, rules->spec, &g));
    NEW(scope, g.untested, g.leaves.count);
    for (int64_t i = 0; i < g.leaves.count; i++)
        g.untested[i] = true;

    for (int round = 0;; round++) {
        SCOPE(this_round, scope);
        mesh_tally tally = {0};
        int8_t *halvings;
        bool moved;
        TRY(even_out(scope, &g, &moved));
        if (rules->deepest > 0 && (moved || round == 0)) {
            mesh_scope_release(copies);
            TRY(mesh_fetch_local_trees(copies, trees, &g.leaves, &local));
        }
        NEW(this_round, halvings, g.leaves.count);
        TRY(plan_round(scope, rules, &local, &g, halvings, &tally));
        TRY(mesh_close_tally(scope, rules, &tally));
        if (tally.to_split == 0)
            break;
        TRY(halve_leaves(scope, halvings, &g));
    }
    *leaves = g.leaves;
    FREE(g.target_depths);
    FREE(g.untested);
    return MESH_OK;
}
