/* The required octants: those that the new forest must have, as leaves or as ancestors of leaves.
 *
 * They are the octants that the spec's files list, and one for each leaf of the input:
 *
 *     the leaf's mark    required octant             target level
 *     none, or 0         the leaf                    its own
 *     +n                 the leaf                    its own + n
 *     -n                 its ancestor n levels up    that ancestor's
 *
 * All of a required octant must be refined to its target level. A leaf with a negative mark is
 * merely no longer required, so it comes back if a sibling, a rule or the balance needs it.
 */
#ifndef MESH_STAGES_REFINE_REQUIRED_H
#define MESH_STAGES_REFINE_REQUIRED_H

#include "input/spec/spec.h"
#include "stages/refine/octants.h"

/* Collective. The cells of `input` are octants or roots. The values of the list are the target
 * levels, from the octant's own level to MESH_MAX_LEVEL. */
int mesh_list_required(mesh_scope *scope, const mesh_mesh *input, const mesh_spec_refine *spec,
                       mesh_octant_list *required);

#endif
