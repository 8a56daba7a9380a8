#include "stages/refine/forest.h"

#include "core/comm/collective.h"
#include "stages/refine/balance.h"

/* The level that required octant i asks its ancestor at `level` to reach throughout. */
static int64_t level_asked_of_ancestor(const mesh_octant_list *required, int64_t i, int level)
{
    int own_level = required->octants[i].level;
    if (own_level > level)
        return level + 1; /* the ancestor must be split, for the octant to exist */
    if (own_level == level)
        return required->values[i];
    return 0; /* an earlier round gave its target level to a leaf, whose children inherit it */
}

/* Raises the leaves' target levels to what the required octants ask. Round r splits every leaf of
 * level r that has a required octant inside it. So when a round begins, only leaves of the round's
 * own level can still need splitting for one, and it is enough to look there. */
static int apply_required(mesh_scope *scope, mesh_forest *forest, const mesh_octant_list *required,
                          int round)
{
    SCOPE(work, scope);
    /* The match finds the least value, so the levels in both lists are negated. */
    mesh_octant_list sources = {.count = required->count, .octants = required->octants};
    mesh_octant_list targets = {.count = forest->count};
    int64_t any_asks = false;
    NEW(work, sources.values, sources.count);
    for (int64_t i = 0; i < sources.count; i++) {
        int64_t level = level_asked_of_ancestor(required, i, round);
        sources.values[i] = MESH_NONE;
        if (level > round) {
            sources.values[i] = -level;
            any_asks = true;
        }
    }
    TRY(mesh_reduce(scope, MPI_MAX, 1, &any_asks));
    if (!any_asks)
        return MESH_OK;
    NEW(work, targets.octants, targets.count);
    NEW(work, targets.values, targets.count);
    for (int64_t i = 0; i < targets.count; i++) {
        ASSERT(forest->leaves[i].octant.level <= round);
        targets.octants[i] = forest->leaves[i].octant;
        targets.values[i] = -forest->leaves[i].target_level;
    }
    TRY(mesh_octants_match(scope, round, &sources, &targets));
    for (int64_t i = 0; i < targets.count; i++)
        forest->leaves[i].target_level = (int8_t)-targets.values[i];
    return MESH_OK;
}

/* Sets `split` on the leaves that the rules or their target levels need split. A leaf that passed
 * this test in an earlier round would pass it again, so only new leaves are tested. */
static int apply_rules(mesh_scope *scope, const mesh_trees *trees, mesh_rules *rules,
                       mesh_forest *forest, mesh_local_trees *local, mesh_tally *tally)
{
    int dim = forest->shape->dim;
    int64_t first = forest->count ? forest->leaves[0].octant.tree : 0;
    int64_t last = forest->count ? forest->leaves[forest->count - 1].octant.tree : -1;
    mesh_tree tree = {0};
    TRY(mesh_fetch_trees(scope, trees, first, last + 1, local));
    for (int64_t i = 0; i < forest->count; i++) {
        mesh_leaf *leaf = &forest->leaves[i];
        mesh_demand demand = {.depth = dim * leaf->octant.level,
                              .target_depth = dim * leaf->target_level};
        ASSERT(!leaf->split && (leaf->is_new || leaf->target_level <= leaf->octant.level));
        if (leaf->is_new && mesh_rules_reach(rules, &demand)) {
            mesh_frame frame = mesh_octant_frame(&leaf->octant);
            mesh_select_tree(local, leaf->octant.tree, &tree);
            TRY(mesh_apply_rules(rules, &tree, &frame, &demand));
        }
        leaf->target_level = (int8_t)(demand.target_depth / dim);
        leaf->split = mesh_tally_demand(tally, &demand, dim);
    }
    return MESH_OK;
}

/* Collective. Replaces the leaves that have `split` set by their children, and deals all leaves out
 * again. That changes which trees are local. */
static int split_leaves(mesh_scope *scope, mesh_forest *forest)
{
    SCOPE(work, scope);
    int children = forest->shape->corners;
    mesh_leaf *leaves;
    int64_t count = 0;
    for (int64_t i = 0; i < forest->count; i++)
        count += forest->leaves[i].split ? children : 1;

    /* Children take their parent's place, which keeps the z order. */
    NEW(work, leaves, count);
    int64_t next = 0;
    for (int64_t i = 0; i < forest->count; i++) {
        const mesh_leaf *leaf = &forest->leaves[i];
        if (!leaf->split) {
            leaves[next++] =
                (mesh_leaf){.octant = leaf->octant, .target_level = leaf->target_level};
            continue;
        }
        ASSERT(leaf->octant.level < MESH_MAX_LEVEL);
        for (int z = 0; z < children; z++)
            leaves[next++] = (mesh_leaf){.octant = mesh_octant_child(&leaf->octant, z),
                                         .target_level = leaf->target_level,
                                         .is_new = true};
    }
    ASSERT(next == count);
    FREE(forest->leaves);

    /* Deal the leaves out evenly. */
    mesh_range even;
    int64_t total = count;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &total));
    TRY(mesh_range_even(work, total, scope->context->size, &even));
    forest->count = even.count;
    return mesh_redistribute(scope, count, sizeof *leaves, leaves, &even, &forest->leaves);
}

static int plant(mesh_scope *scope, const mesh_mesh *roots, mesh_forest *forest)
{
    const mesh_range *range = &roots->cells.range;
    mesh_shape_id shape = roots->dim == 3 ? MESH_HEXAHEDRON : MESH_QUADRANGLE;
    *forest = (mesh_forest){.shape = &mesh_shapes[shape], .count = range->count};
    NEW(scope, forest->leaves, range->count);
    for (int64_t i = 0; i < range->count; i++)
        forest->leaves[i] = (mesh_leaf){.octant = {.tree = range->first + i}, .is_new = true};
    return MESH_OK;
}

int mesh_grow_forest(mesh_scope *scope, const mesh_trees *trees, mesh_rules *rules,
                     const mesh_octant_list *required, mesh_leaves *leaves)
{
    SCOPE(work, scope);
    mesh_forest forest;
    TRY(plant(work, trees->roots, &forest));
    for (int round = 0;; round++) {
        SCOPE(this_round, scope);
        mesh_local_trees local;
        mesh_tally tally = {0};

        /* Decide which leaves the spec needs split. */
        TRY(apply_required(scope, &forest, required, round));
        TRY(apply_rules(this_round, trees, rules, &forest, &local, &tally));
        TRY(mesh_close_tally(scope, rules, &tally));
        if (tally.to_split == 0)
            break;

        /* Split them, with those that the balance adds. */
        TRY(mesh_forest_balance(scope, &forest, &local));
        TRY(split_leaves(work, &forest));
    }
    leaves->count = forest.count;
    NEW(scope, leaves->branches, forest.count);
    for (int64_t i = 0; i < forest.count; i++)
        leaves->branches[i] = mesh_branch_of_octant(forest.shape->dim, &forest.leaves[i].octant);
    return MESH_OK;
}
