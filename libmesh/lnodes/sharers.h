/* For each part, the parts that hold any node that it holds, and those nodes: p4est's sharers. */
#ifndef MESH_LNODES_SHARERS_H
#define MESH_LNODES_SHARERS_H

#include "store/view.h"

/* Collective. */
int mesh_write_sharers(mesh_scope *scope, const mesh_folder *folder, const mesh_layout *nodes);

#endif
