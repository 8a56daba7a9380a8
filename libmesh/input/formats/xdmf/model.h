/* What the files of the XDMF reader share.
 *
 * A file is a tree of Grids. Each leaf has points (a Geometry), a block of elements on them (a
 * Topology), and Attributes and Sets. Of a series in time, one step is `active`. The mesh is made
 * of the points and blocks of the active grids; those that several grids have are taken once:
 *
 *     grid "mesh"          points 0    block 0: tetrahedra
 *     grid "facet_tags"    points 0    block 1: triangles, with their tags
 *     grid "u", step 7     points 0    block 0, with a field
 *
 * Nodes and elements are tagged with their numbers from 0, through all points and through all
 * blocks. Both lists are dealt to the ranks. Functions are collective unless they say otherwise.
 */
#ifndef MESH_INPUT_FORMATS_XDMF_MODEL_H
#define MESH_INPUT_FORMATS_XDMF_MODEL_H

#include "input/formats/xdmf/item.h"

typedef enum {
    MESH_XDMF_ROWS,    /* XYZ: one item */
    MESH_XDMF_COLUMNS, /* X_Y_Z: an item for each axis */
    MESH_XDMF_AXES,    /* VXVYVZ: the lattice's planes along each axis */
    MESH_XDMF_STEPS    /* ORIGIN_DXDYDZ: two items */
} mesh_xdmf_layout;

typedef struct {
    mesh_xdmf_node node;
    mesh_xdmf_layout layout;
    int axes;
    mesh_xdmf_item item[3];
    int64_t extent[3]; /* of a lattice, along x, y and z */
    double origin[3];
    int64_t count;
    bool of_tags; /* from a file of tags, which may add no node */

    int64_t first_tag;
    mesh_span share;
    int64_t first_row; /* of the share, among the nodes that this rank has read */
} mesh_xdmf_points;

typedef struct {
    mesh_xdmf_node node;
    const struct mesh_xdmf_kind *kind;
    mesh_xdmf_item item; /* a lattice has none, and points need none */
    int64_t extent[3];   /* of a lattice's nodes; else 0 */
    int64_t nodes_each, base;
    int64_t count; /* -1 while that of a Mixed topology is not known */
    const mesh_xdmf_points *points;
    bool of_tags;   /* its elements are there to carry tags */
    bool is_pruned; /* those that get no group are left out */

    int64_t first_tag;
    mesh_span share;
    int64_t first_row; /* of the share, in mesh_raw's elements */
} mesh_xdmf_block;

typedef struct {
    mesh_xdmf_node node;
    mesh_xdmf_nodes children;
    int64_t top;  /* the number of the Domain's grid that it is in */
    int64_t step; /* -1 outside a series */
    double time;
    bool active, of_tags;
    mesh_xdmf_points *points;
    mesh_xdmf_block *block;
    mesh_xdmf_node tags; /* the Attribute that makes groups, or none */
    bool tags_are_guessed;
} mesh_xdmf_grid;

typedef struct {
    mesh_raw *raw;
    int64_t grid_count, points_count, block_count, name_count;
    mesh_xdmf_grid *grids;
    mesh_xdmf_points **points;
    mesh_xdmf_block **blocks;
    mesh_group *names; /* the groups that Information elements declare */
    int64_t
        *survivors; /* NULL, or for each node that this rank has read, the tag that it has now */
} mesh_xdmf_model;

/* grids.c. Adds the grids of a file, which is the mesh's or else has only tags for it. */
int mesh_xdmf_list_grids(mesh_scope *scope, mesh_source *source, bool of_tags,
                         mesh_xdmf_model *model);
/* Gives a grid the model's points and block in place of its own, as far as they are equal. */
int mesh_xdmf_find_twins(mesh_scope *scope, const mesh_xdmf_model *model, mesh_xdmf_grid *grid,
                         bool *has_points, bool *has_block);

/* points.c. The first two are not collective. `extent` is the block's. */
int mesh_xdmf_describe_points(mesh_scope *scope, mesh_xdmf_node geometry, const int64_t extent[3],
                              mesh_xdmf_points *points);
int mesh_xdmf_positions(mesh_scope *scope, const mesh_xdmf_points *points, mesh_span span,
                        double (**positions)[3]);
int mesh_xdmf_add_nodes(mesh_scope *scope, mesh_xdmf_model *model);

/* blocks.c. The first two are not collective. A Set of nodes becomes a block of points. */
int mesh_xdmf_describe_block(mesh_scope *scope, mesh_xdmf_node topology, mesh_xdmf_block *block);
int mesh_xdmf_describe_node_set(mesh_scope *scope, mesh_xdmf_node set, mesh_xdmf_block *block);
int mesh_xdmf_add_elements(mesh_scope *scope, mesh_xdmf_model *model);

/* join.c. Makes one node of those that several Geometries have; see common/join.h. */
int mesh_xdmf_join(mesh_scope *scope, mesh_xdmf_model *model);

/* names.c. Not collective. Keeps the groups that an Information declares. */
int mesh_xdmf_note_names(mesh_scope *scope, mesh_xdmf_node information, mesh_xdmf_model *model);

/* tags.c. Only the first is collective. */
int mesh_xdmf_choose_tags(mesh_scope *scope, mesh_xdmf_grid *grid);
/* DOLFINx and mesh-export write a grid for the sake of its tags, and give both the same name. */
bool mesh_xdmf_is_for_tags(const mesh_xdmf_grid *grid, mesh_xdmf_node attribute);
/* Whether mesh-export has written the grid. Then nothing is guessed. */
bool mesh_xdmf_is_ours(const mesh_xdmf_grid *grid);

/* groups.c */
int mesh_xdmf_make_groups(mesh_scope *scope, mesh_xdmf_model *model);

/* fields.c */
int mesh_xdmf_offer_fields(mesh_scope *scope, mesh_xdmf_model *model);

#endif
