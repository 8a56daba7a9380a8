/* Divides a mesh into parts. */
#ifndef MESH_PARTITION_PARTITION_H
#define MESH_PARTITION_PARTITION_H

#include "spec/spec.h"
#include "topo/mesh.h"

/* Collective. Leaves the mesh in its final numbering, ready to be saved. */
int mesh_partition(mesh_scope *scope, mesh_mesh *mesh, const mesh_spec_partition *spec);

#endif
