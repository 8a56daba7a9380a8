/* The file's /lnodes groups: the Lobatto numbering, as p4est has it. */
#ifndef MESH_LNODES_LNODES_H
#define MESH_LNODES_LNODES_H

#include "spec/spec.h"
#include "store/file.h"
#include "topo/mesh.h"

/* Collective. Writes a group per degree. The mesh needs its coordinates only for `coords`. */
int mesh_write_lnodes(mesh_scope *scope, mesh_file *file, const mesh_mesh *mesh,
                      const mesh_spec_lnodes *options);

#endif
