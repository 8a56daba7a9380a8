/* The groups that the spec makes: the key mesh.groups. */
#ifndef MESH_INPUT_IMPORT_GROUPING_GROUPING_H
#define MESH_INPUT_IMPORT_GROUPING_GROUPING_H

#include "core/topo/mesh.h"
#include "input/spec/sections.h"

/* Collective. Applies the rules. A boundary face that a rule chooses gets a boundary element, if
 * it has none. The mesh's arrays are in `scope`. */
int mesh_make_groups(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_mesh *mesh);

#endif
