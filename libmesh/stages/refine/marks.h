/* The marks that the spec's files and fields give the cells, as the depths that they ask for. */
#ifndef MESH_STAGES_REFINE_MARKS_H
#define MESH_STAGES_REFINE_MARKS_H

#include "core/topo/mesh.h"
#include "input/spec/spec.h"

/* Collective. For each of this rank's cells, its own depth (topo/branch.h) changed by as many
 * levels as its greatest mark says, but not below 0. */
int mesh_find_target_depths(mesh_scope *scope, const mesh_mesh *mesh, const mesh_spec_refine *spec,
                            int8_t **depths);

#endif
