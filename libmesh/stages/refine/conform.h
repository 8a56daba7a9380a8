/* Halves simplices until no node hangs.
 *
 * A node hangs if it is at the middle of some leaf's edge. That leaf is then halved by its own next
 * bisection, and its halves in turn, until the node is their corner. The nodes that this makes may
 * hang on other leaves:
 *
 *     +-------+           +-------+
 *     | \     |           | \   / |
 *     x   \   |    ->     x - y   |        x hangs. The left triangle must halve its long edge
 *     |     \ |           | /   \ |        first, and y then hangs on the right one.
 *     +-------+           +-------+
 *
 * Each of these bisections is forced, so the result is the coarsest conforming mesh that refines
 * the given leaves, in whatever order and on whichever ranks they are made. It is never finer than
 * the deepest level among them.
 */
#ifndef MESH_STAGES_REFINE_CONFORM_H
#define MESH_STAGES_REFINE_CONFORM_H

#include "stages/refine/trees.h"

/* Collective. Replaces leaves by their pieces, which stay on their rank. Fails if a node would hang
 * on a cell that is no simplex. */
int mesh_conform(mesh_scope *scope, const mesh_local_trees *local, mesh_leaves *leaves);

#endif
