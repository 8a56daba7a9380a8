/* Everything that the spec does to a mesh's cells before they are partitioned.
 *
 *     uniform.h    elevation and bisection, which treat all elements alike
 *     trees.h      the cells as the roots of trees, for refinement by rules and marks
 *     rules.h      what the rules ask of a leaf; region.h tests it against a sphere or a box
 *     marks.h      what the marks ask of an old leaf
 *     leaves.h     makes a mesh of the new leaves
 *     resample.h   builds the new mesh, for all of these changes
 *     room.h       refuses a mesh that would not fit in memory
 *
 * The new leaves are chosen in one of two ways:
 *
 *     forest.h      octants, grown from the roots to the required ones (required.h), and kept 2:1
 *                   balanced (balance.h)
 *     simplices.h   simplices, merged (prune.h) and halved, and then made to fit (conform.h)
 *
 * Children inherit their fields as they do any column. The rest of the fields' way is in:
 *
 *     node_fields.h   interpolates them at new nodes
 *     leaf_fields.h   takes them from the old leaves to the new ones
 *     leaf_nodes.h    finds the new leaves' nodes in the old leaves
 *     blend.h         the arithmetic, for nodes and merged elements alike
 */
#ifndef MESH_STAGES_REFINE_REFINE_H
#define MESH_STAGES_REFINE_REFINE_H

#include "core/topo/mesh.h"
#include "input/spec/spec.h"

/* Collective. Elevates, bisects and refines, in that order. A mesh that is refined already is made
 * again from its trees, with its old leaves as the rules and marks change them. */
int mesh_refine(mesh_scope *scope, mesh_mesh *mesh, const mesh_spec *spec);

#endif
