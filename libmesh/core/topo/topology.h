/* All entities of a mesh and all adjacencies between them, each built when first asked for.
 *
 *     cell2node, bnd2node       are the mesh's own
 *     cell2face, cell2edge      come from topo/interpolate.h
 *     face2edge, face2node,
 *     edge2node                 are read off each entity's first cell
 *     bnd2cell, bnd2face        come from topo/locate.h
 *     bnd2edge, cell2cell...    are composed of two others
 *     all the rest              are the inverses of those
 */
#ifndef MESH_CORE_TOPO_TOPOLOGY_H
#define MESH_CORE_TOPO_TOPOLOGY_H

#include "core/topo/hanging.h"
#include "core/topo/hop.h"
#include "core/topo/interpolate.h"

typedef struct {
    mesh_scope *scope; /* holds what is built */
    const mesh_mesh *mesh;
    mesh_hanging *hanging;                 /* NULL until it is needed */
    mesh_entities entities[2];             /* faces, edges */
    mesh_adjacency parent[2], children[2]; /* of those */
    mesh_adjacency bnd_incidences;         /* from which bnd2cell and bnd2face are made */
    /* By a hop's `from` and `to`, or by its `via`. An adjacency is built if it has offsets. */
    mesh_adjacency hop[MESH_KINDS][MESH_KINDS], via[MESH_KINDS];
} mesh_topology;

/* Needs only the mesh's dim, cells, node range and leaves, and its bnds for hops to them. */
mesh_topology mesh_topology_of(mesh_scope *scope, const mesh_mesh *mesh);

/* These are collective. Below three dimensions, ask for faces and not for edges. */
int mesh_topology_entities(mesh_topology *topology, mesh_kind kind, const mesh_entities **result);
int mesh_topology_range(mesh_topology *topology, mesh_kind kind, const mesh_range **range);
/* A row per entity of this rank. The flags of cell2face and cell2edge are orientations, and those
 * of hops to nodes are periodic flags.
 *
 * face2cell first lists the cells that have the face; a cell that is its own periodic neighbour is
 * there twice. The cells of the face's parent or children follow. edge2cell has the same cells for
 * an edge, but ascending and once each. */
int mesh_topology_get(mesh_topology *topology, mesh_hop hop, const mesh_adjacency **adjacency);
/* For faces or edges; the rows are empty unless the cells are octants. */
int mesh_topology_family(mesh_topology *topology, mesh_kind kind, const mesh_adjacency **parent,
                         const mesh_adjacency **children);
/* The Gmsh type of each of this rank's faces. */
int mesh_topology_face_types(mesh_scope *scope, mesh_topology *topology, int16_t **types);

/* Frees an adjacency, which is built again if it is asked for again. */
void mesh_topology_forget(mesh_topology *topology, mesh_hop hop);

#endif
