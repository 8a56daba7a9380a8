#include "stages/refine/rules.h"

#include "core/comm/collective.h"
#include "stages/refine/region.h"
#include "stages/refine/room.h"

#include <math.h>

static int apply_to_zones(mesh_rules *rules, const mesh_rule *rule)
{
    SCOPE(work, rules->scope);
    const mesh_groups *groups = &rules->roots->groups;
    int dim = rules->roots->dim;
    bool *in_group;
    TRY(mesh_zones_in_group(work, groups, rule->group, dim - 1, dim, &in_group));
    for (int64_t z = 0; z < groups->zones.rows; z++)
        if (in_group[z])
            rules->zone_level[z] = (int8_t)MESH_MAX(rules->zone_level[z], rule->level);
    return MESH_OK;
}

int mesh_rules_new(mesh_scope *scope, const mesh_spec_refine *spec, const mesh_mesh *roots,
                   const mesh_mesh *with_fields, mesh_rules *rules)
{
    *rules = (mesh_rules){.scope = scope, .spec = spec, .roots = roots, .with_fields = with_fields};
    NEW_ZERO(scope, rules->zone_level, roots->groups.zones.rows);
    for (const mesh_rule *rule = spec->rules; rule < spec->rules + spec->count; rule++) {
        rules->deepest = MESH_MAX(rules->deepest, roots->dim * rule->level);
        if (rule->region == MESH_AT_GROUP)
            TRY_IN(scope, rule->where, apply_to_zones(rules, rule));
    }
    return MESH_OK;
}

/* Refining a part of the leaf that has `spanned_dims` dimensions by n levels makes 2^(n
 * spanned_dims) leaves of it. */
static void demand_in_part(int dim, int level, int spanned_dims, mesh_demand *demand)
{
    int whole_levels_to_go = (dim * level - demand->depth) / dim;
    demand->in_part = true;
    demand->doublings = MESH_MAX(demand->doublings, spanned_dims * whole_levels_to_go);
}

/* Applies the rules that name a group. One of boundary elements concerns only the pieces along the
 * face. */
static void apply_groups(const mesh_rules *rules, const mesh_tree *tree, const mesh_frame *frame,
                         mesh_demand *demand)
{
    int dim = rules->roots->dim;
    demand->target_depth = MESH_MAX(demand->target_depth, dim * rules->zone_level[tree->zone]);
    for (int64_t k = 0; k < tree->attachment_count; k++) {
        const mesh_attachment *attachment = &tree->attachments[k];
        int level = (int)rules->zone_level[attachment->zone];
        if (dim * level > demand->depth && mesh_touches_attachment(tree, frame, attachment))
            demand_in_part(dim, level, dim - 1, demand);
    }
}

/* Applies a rule for a sphere or a box. */
static int apply_region(mesh_rules *rules, const mesh_rule *rule, const mesh_tree *tree,
                        const mesh_frame *frame, mesh_demand *demand)
{
    /* A thin box may seem to run through a large skew leaf and yet clip only its tip. Coarser
     * leaves than this are therefore left out of the estimate. */
    enum { FIRST_ESTIMATED_LEVEL = 4 };
    int dim = rules->roots->dim;
    int level = demand->depth / dim;
    const mesh_basis *basis;
    TRY(mesh_basis_get(rules->scope, &rules->bases, tree->root.type, &basis));
    mesh_coverage coverage = mesh_region_test(rule, &tree->root, basis, frame, level);
    if (coverage.overlap == MESH_WITHIN)
        demand->target_depth = dim * rule->level;
    if (coverage.overlap == MESH_OVERLAPS)
        demand_in_part(dim, rule->level, level < FIRST_ESTIMATED_LEVEL ? 0 : coverage.spanned_dims,
                       demand);
    return MESH_OK;
}

int mesh_apply_rules(mesh_rules *rules, const mesh_tree *tree, const mesh_frame *frame,
                     mesh_demand *demand)
{
    const mesh_spec_refine *spec = rules->spec;
    apply_groups(rules, tree, frame, demand);
    for (const mesh_rule *rule = spec->rules; rule < spec->rules + spec->count; rule++) {
        int depth = rules->roots->dim * rule->level;
        if (depth <= MESH_MAX(demand->depth, demand->target_depth))
            continue;
        if (rule->region == MESH_EVERYWHERE)
            demand->target_depth = depth;
        if (rule->region == MESH_IN_SPHERE || rule->region == MESH_IN_BOX)
            TRY(apply_region(rules, rule, tree, frame, demand));
    }
    return MESH_OK;
}

bool mesh_tally_demand(mesh_tally *tally, const mesh_demand *demand, int halvings)
{
    int to_target = demand->target_depth - demand->depth;
    bool split = demand->in_part || to_target > 0;
    int doublings = MESH_MAX(MESH_MAX(demand->doublings, to_target), halvings);
    tally->to_split += split;
    tally->in_the_end += split ? ldexp(1, doublings) : 1;
    return split;
}

int mesh_close_tally(mesh_scope *scope, const mesh_rules *rules, mesh_tally *tally)
{
    double sums[] = {tally->to_split, tally->in_the_end};
    TRY(mesh_reduce_reals(scope, MPI_SUM, MESH_LENGTH(sums), sums));
    *tally = (mesh_tally){.to_split = sums[0], .in_the_end = sums[1]};
    return mesh_require_room(scope, rules->roots, rules->with_fields, tally->in_the_end,
                             "the refine rules would make at least");
}
