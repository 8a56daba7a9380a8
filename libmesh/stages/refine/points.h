/* A set of points of the local trees, with whether each is a node.
 *
 * Points are told apart by their keys (topo/point.h), so one that lies between trees or on a
 * periodic side is the same wherever it is reached from.
 */
#ifndef MESH_STAGES_REFINE_POINTS_H
#define MESH_STAGES_REFINE_POINTS_H

#include "stages/refine/trees.h"

typedef struct {
    mesh_scope *scope;
    const mesh_local_trees *local;
    mesh_table table;
    bool *is_node; /* per entry */

    /* On the halo of the roots' nodes: whether the local trees of several ranks have it. */
    bool *shared;
    /* The entries that other ranks may have too, for what they lie in has only shared corners. */
    int64_t border_count;
    int64_t *border;

    /* The selected tree. */
    int64_t tree;
    mesh_cut cut;
    int64_t vertices[MESH_MAX_CORNERS];
    int32_t on_halo[MESH_MAX_CORNERS]; /* its corners' nodes */
    unsigned shared_corners;           /* a bit for each */
} mesh_points;

/* Collective. An empty set, with room for about so many points. */
int mesh_points_new(mesh_scope *scope, const mesh_local_trees *local, int64_t expected,
                    mesh_points *points);
void mesh_points_select_tree(mesh_points *points, int64_t tree);
/* The entries of at most MESH_MAX_ENTITIES points of the selected tree. New ones are no nodes. */
int mesh_points_add(mesh_points *points, int count, const mesh_site *sites, int32_t *entries);
/* Collective. A point that is a node on any rank becomes one on all that have it. `news` tells
 * whether any rank has learnt of one. */
int mesh_points_exchange(mesh_points *points, bool *news);

#endif
