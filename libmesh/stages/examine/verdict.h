/* Tells the user of a mesh's defects, and refuses the mesh if the spec is strict. */
#ifndef MESH_STAGES_EXAMINE_VERDICT_H
#define MESH_STAGES_EXAMINE_VERDICT_H

#include "core/topo/topology.h"
#include "input/spec/spec.h"

/* Collective. These examine the mesh, and warn once of each kind that the spec does not allow. The
 * first is for the mesh as it was read, and seeks only what new nodes would hide. The
 * second seeks the rest, in the mesh that the spec has made of it. */
int mesh_judge_input(mesh_scope *scope, const mesh_mesh *mesh, const mesh_spec *spec);
int mesh_judge(mesh_scope *scope, mesh_topology *topology, const mesh_spec *spec);

#endif
