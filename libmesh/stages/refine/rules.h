/* What the spec's rules with a `level` ask of a leaf, be it an octant or a simplex.
 *
 * Sizes are depths (topo/branch.h), of which a level has `dim`. The rules also tell how many leaves
 * will come of one, so that a spec that asks too much is refused long before memory runs out.
 */
#ifndef MESH_STAGES_REFINE_RULES_H
#define MESH_STAGES_REFINE_RULES_H

#include "input/spec/spec.h"
#include "stages/refine/trees.h"

typedef struct {
    mesh_scope *scope;
    const mesh_spec_refine *spec;
    const mesh_mesh *roots;
    const mesh_mesh *with_fields; /* the leaves will get its fields, which need room too */
    int deepest;                  /* that any rule asks for */
    /* Per zone, the level that the rules with a group ask for: of the leaves in the zone's cells,
     * or of those with a face on its boundary elements. */
    int8_t *zone_level;
    mesh_bases bases;
} mesh_rules;

/* What is asked of one leaf. */
typedef struct {
    int depth;        /* its own */
    int target_depth; /* that all of it must reach; its pieces inherit this */
    bool in_part;     /* a rule concerns a part of it, so it is split, and its pieces are asked */
    int doublings;    /* that part will have at least 2^doublings leaves */
} mesh_demand;

/* Over the leaves of a round. They are reals, for an absurd spec may ask for more than 2^63. */
typedef struct {
    double to_split;   /* in this round */
    double in_the_end; /* at least */
} mesh_tally;

int mesh_rules_new(mesh_scope *scope, const mesh_spec_refine *spec, const mesh_mesh *roots,
                   const mesh_mesh *with_fields, mesh_rules *rules);

/* Whether any rule could add to a demand. */
static inline bool mesh_rules_reach(const mesh_rules *rules, const mesh_demand *demand)
{
    return rules->deepest > MESH_MAX(demand->depth, demand->target_depth);
}

/* Adds to the demand on the leaf with this frame. */
int mesh_apply_rules(mesh_rules *rules, const mesh_tree *tree, const mesh_frame *frame,
                     mesh_demand *demand);

/* Counts a leaf, and returns whether it must be split. That takes at least so many `halvings`. */
bool mesh_tally_demand(mesh_tally *tally, const mesh_demand *demand, int halvings);
/* Collective. Sums the tally over the ranks, and fails if there is no room for so many leaves. */
int mesh_close_tally(mesh_scope *scope, const mesh_rules *rules, mesh_tally *tally);

#endif
