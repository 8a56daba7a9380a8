/* The parents and children of the faces or edges of a mesh of octants.
 *
 * Where a face or an edge hangs (topo/hanging.h), the coarse leaf's whole one is the parent, and
 * the fine leaves' pieces of it are the children. All of them are entities with numbers of their
 * own. Entities that are neither have empty rows.
 */
#ifndef MESH_CORE_TOPO_FAMILY_H
#define MESH_CORE_TOPO_FAMILY_H

#include "core/topo/hanging.h"
#include "core/topo/interpolate.h"

/* Collective. Child i is the one at its parent's corner i. */
int mesh_find_family(mesh_scope *scope, const mesh_mesh *mesh, const mesh_hanging *hanging,
                     const mesh_entities *entities, mesh_adjacency *parent,
                     mesh_adjacency *children);

#endif
