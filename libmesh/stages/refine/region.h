/* Whether a leaf lies in the sphere or the box of a rule. */
#ifndef MESH_STAGES_REFINE_REGION_H
#define MESH_STAGES_REFINE_REGION_H

#include "input/spec/spec.h"
#include "stages/refine/resample.h"

typedef enum {
    MESH_OUTSIDE,
    MESH_OVERLAPS, /* at least a part of the leaf is in the region */
    MESH_WITHIN    /* all of it is */
} mesh_overlap;

typedef struct {
    mesh_overlap overlap;
    /* For a box that overlaps: along how many of the leaf's dimensions the box runs right through
     * it. A slab through a cube spans 2, and a rod 1. In every other case it is 0. */
    int spanned_dims;
} mesh_coverage;

/* Touching is not overlapping, unless the region or the leaf has no thickness there. The answer
 * is exact for cells whose edges run along the axes. Others may be said to overlap when they miss
 * by a small share of their size. `basis` is the root's, and `frame` is the leaf's. */
mesh_coverage mesh_region_test(const mesh_rule *rule, const mesh_parent *root,
                               const mesh_basis *basis, const mesh_frame *frame, int level);

#endif
