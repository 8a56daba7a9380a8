/* The trees that are being refined, with the boundary elements and wires on their roots.
 *
 * Leaves are listed along the curve (topo/branch.h), so a rank's leaves are in one run of trees,
 * its local trees. A tree may be local to several ranks:
 *
 *     trees    |     0     | 1|         2          |
 *     leaves    .  .  .  .  .  .  .  .  .  .  .  .
 *     ranks    |---- 0 ----|---- 1 ----|---- 2 ----|
 */
#ifndef MESH_STAGES_REFINE_TREES_H
#define MESH_STAGES_REFINE_TREES_H

#include "core/topo/cut.h"
#include "stages/refine/resample.h"

/* A boundary element on a face of a tree, or a wire on an edge of it. */
typedef struct {
    int64_t dim, index;  /* of that face or edge */
    int64_t orientation; /* of the element, relative to the face or edge */
    int64_t element;     /* its global number among the boundary elements or the wires */
    int64_t zone;        /* the element's, for the rules that name a group */
} mesh_attachment;

typedef struct {
    const mesh_mesh *roots;
    /* Per cell of `roots` on this rank: its attachments, each as a run of words. */
    mesh_adjacency attachments;
} mesh_trees;

/* This rank's share of the leaves, along the curve. */
typedef struct {
    int64_t count;
    mesh_branch *branches;
} mesh_leaves;

/* Copies of the trees that this rank's leaves are in. Tree t is at index t - first. */
typedef struct {
    int64_t first;
    mesh_elements cells;
    mesh_geometry geometry; /* points to `cells`, so the struct is never copied */
    mesh_adjacency attachments;
} mesh_local_trees;

/* Collective. */
int mesh_trees_new(mesh_scope *scope, const mesh_mesh *roots, mesh_trees *trees);

/* Collective. Copies the trees from `first` up to `end`. */
int mesh_fetch_trees(mesh_scope *scope, const mesh_trees *trees, int64_t first, int64_t end,
                     mesh_local_trees *local);
/* Collective. Copies those that the leaves are in. */
int mesh_fetch_local_trees(mesh_scope *scope, const mesh_trees *trees, const mesh_leaves *leaves,
                           mesh_local_trees *local);

/* One local tree. It starts as {0}. */
typedef struct {
    mesh_parent root;
    mesh_cut cut;
    int32_t zone;
    int64_t attachment_count;
    const mesh_attachment *attachments;
} mesh_tree;

/* Makes `tree` describe the local tree with this number, unless it does already. */
void mesh_select_tree(const mesh_local_trees *local, int64_t number, mesh_tree *tree);

/* Whether a face or an edge of the branch with this frame is a piece of an attachment. */
static inline bool mesh_touches_attachment(const mesh_tree *tree, const mesh_frame *frame,
                                           const mesh_attachment *attachment)
{
    const mesh_shape *shape = tree->root.type->shape;
    return mesh_branch_touches(frame, shape, &shape->entity[attachment->dim][attachment->index]);
}

#endif
