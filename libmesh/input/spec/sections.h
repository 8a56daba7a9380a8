/* The GhostSpec, validated. meshprep-spec(5) gives the meaning of each key.
 *
 * Paths have been made relative to the working directory. A `where` is "FILE:LINE", for errors
 * that show only against the mesh, such as a group that it lacks.
 */
#ifndef MESH_INPUT_SPEC_SECTIONS_H
#define MESH_INPUT_SPEC_SECTIONS_H

#include "core/topo/defects.h"
#include "core/topo/hop.h"
#include "input/spec/choice.h"
#include "input/spec/tree.h"

/* A rotation, unless `degrees` is 0, and then a translation. */
typedef struct {
    double axis[3], center[3], degrees; /* the axis of a rotation is not zero */
    double translate[3];
} mesh_motion;

/* The motion takes group `from` onto group `to`. */
typedef struct {
    const char *where, *from, *to;
    bool has_motion; /* if not, it is to be found */
    mesh_motion motion;
    double tolerance; /* a distance, or 0 to follow the cells' size */
} mesh_pairing;

typedef enum {
    MESH_EVERYWHERE,
    MESH_IN_SPHERE,
    MESH_IN_BOX,
    MESH_AT_GROUP,
    MESH_TO_OCTANTS,
    MESH_BY_MARKS
} mesh_region;

typedef struct {
    const char *where;
    mesh_region region;
    int level;
    double center[3], radius;
    double min[3], max[3];
    const char *group;
    const char *path;  /* of the octants or the marks */
    const char *field; /* that has the marks, in place of a path */
} mesh_rule;

typedef struct {
    double point[3], normal[3]; /* the normal has length 1 */
} mesh_plane;

/* Makes groups: by a field if there is one, else of the boundary faces in a region. */
typedef struct {
    const char *where;
    const char *name; /* NULL only with a field */
    bool has_tag;
    int64_t tag;
    const char *field;
    int64_t value_count, *values; /* none stands for all */
    mesh_rule region;             /* a sphere or a box; if MESH_EVERYWHERE, the plane */
    mesh_plane plane;
    double tolerance; /* a distance, or 0 to follow the cells' size */
} mesh_group_rule;

typedef enum {
    MESH_METIS,
    MESH_SCOTCH,
    MESH_HILBERT,
    MESH_MORTON,
    MESH_FROM_FILE,
    MESH_MULTILEVEL
} mesh_method;
typedef enum { MESH_REORDER_HILBERT, MESH_REORDER_RCM, MESH_REORDER_NONE } mesh_reorder;
typedef enum { MESH_NO_FEM, MESH_FEM_C, MESH_FEM_FORTRAN } mesh_fem;

/* Each list of names ends with NULL, and is indexed by its enumeration. */
extern const char *const mesh_method_names[];

typedef struct {
    const char *where, *name; /* a shape or a group */
    int64_t weight;           /* 1 to MESH_MAX_WEIGHT */
} mesh_weight;

typedef struct {
    int64_t pairing_count;
    mesh_pairing *pairings;
    int64_t group_rule_count;
    mesh_group_rule *group_rules;
    bool ignore_links; /* of the mesh file */
    double scale;      /* 0 for no change */
    bool merge;
    double merge_distance; /* 0 leaves it to the cells' sizes */
    int elevate;           /* 2, or 0 or 1 for no change */
    int bisect;
    double size; /* of the elements that Gmsh makes; 0 leaves it to the geometry */
    mesh_field_choice fields;
    int64_t tag_file_count;
    const char **tag_files; /* for a mesh in XDMF */
    bool strict;
    bool allow[MESH_DEFECT_KINDS];
} mesh_spec_mesh;

typedef struct {
    int64_t count;
    mesh_rule *rules;
} mesh_spec_refine;

typedef struct {
    int64_t parts; /* 0: the number of ranks, or what the file of parts says */
    mesh_method method;
    const char *file;
    int64_t weight_count;
    mesh_weight *weights;
    const char *weight_file;
    const char *weight_field, *weight_field_where;
    double imbalance; /* 0.05 allows a part 5% more than the mean */
    int seed;
    int64_t per_node; /* parts in a block; 0 for no blocks */
    mesh_reorder reorder;
    bool interior_first;
} mesh_spec_partition;

typedef struct {
    bool shorthand; /* the next four are in force; false if the spec has `chains` */
    int layers;
    mesh_kind via;
    bool complete_nodes, complete_bnds;
    mesh_chains chains;
    mesh_hops store; /* distinct; only between cells, nodes and bnds */
    mesh_fem fem;
} mesh_spec_ghost;

typedef struct {
    const char *where;
    int64_t count;
    const char **names;
} mesh_group_names;

typedef struct {
    bool edges, geometry;
    mesh_group_names distance;
    mesh_hops store; /* distinct */
} mesh_spec_faces;

typedef struct {
    int64_t degree_count;
    int *degrees; /* distinct; -3 to MESH_MAX_DEGREE, but not 0 */
    bool coords, ghosts;
    bool ghosts_if_held; /* with `ghosts`: only where the section `ghost` gives enough cells */
    bool without_groups; /* not a key: how files were written before they had the groups' nodes */
} mesh_spec_lnodes;

typedef struct {
    const char *text; /* as UTF-8; "" without a spec */
    mesh_yaml tree;   /* of that text */
    int64_t path_count;
    const char **paths; /* of the files that it was read from, and of those that it names */
    mesh_spec_mesh mesh;
    mesh_spec_refine refine;
    mesh_spec_partition partition;
    mesh_spec_ghost ghost;
    mesh_spec_faces faces;
    mesh_spec_lnodes lnodes;
} mesh_spec;

#endif
