/* A forest of octants while it grows.
 *
 * The leaves are along the curve, and dealt out evenly. The forest grows in rounds. In each, some
 * leaves have `split` set, and are then replaced by their children. Between rounds the forest is
 * 2:1 balanced; see balance.h.
 */
#ifndef MESH_STAGES_REFINE_FOREST_H
#define MESH_STAGES_REFINE_FOREST_H

#include "stages/refine/octants.h"
#include "stages/refine/rules.h"

typedef struct {
    mesh_octant octant;
    int8_t target_level; /* that all of the leaf must reach; its children inherit this */
    bool is_new;         /* it has not been tested against the rules yet */
    bool split;          /* it is to be split in this round */
} mesh_leaf;

typedef struct {
    const mesh_shape *shape;
    int64_t count; /* of this rank's leaves */
    mesh_leaf *leaves;
} mesh_forest;

/* Collective. Starts from the roots. Each round splits the leaves that a rule or a required octant
 * (required.h) needs split, and those that the 2:1 balance then needs. No leaf is split without
 * such a need, so the result is the coarsest balanced forest that satisfies them all. */
int mesh_grow_forest(mesh_scope *scope, const mesh_trees *trees, mesh_rules *rules,
                     const mesh_octant_list *required, mesh_leaves *leaves);

#endif
