/* A distributed mesh in global numbers: the file's /mesh group, in memory. */
#ifndef MESH_CORE_TOPO_MESH_H
#define MESH_CORE_TOPO_MESH_H

#include "core/base/limits.h"
#include "core/comm/halo.h"
#include "core/topo/elements.h"
#include "core/topo/groups.h"

/* A square or cube of a tree, at its own level's integer position. */
typedef struct {
    int64_t tree;
    int32_t anchor[3];
    int32_t level;
} mesh_octant;

/* x becomes (a[0] . x, a[1] . x, a[2] . x), with x's fourth component 1. */
typedef struct {
    double a[3][4];
} mesh_transform;

typedef struct {
    mesh_range range;
    mesh_columns columns; /* coords and tag */
} mesh_nodes;

/* The tag that the input gave to a periodic image of a node. It names that node by its tag too, so
 * it stays true however the mesh is renumbered or refined, and any rank may have it. */
typedef struct {
    int64_t node_tag, bits, image_tag;
} mesh_image_tag;

typedef struct mesh_mesh {
    const char *name; /* of the meshprep file that it was loaded from, or NULL */
    int dim;
    mesh_nodes nodes;
    mesh_elements cells, bnds;
    /* The points and lines of groups below dimension dim - 1. They belong to no part. */
    mesh_elements wires;
    mesh_groups groups;
    int transform_count;
    mesh_transform transforms[MESH_MAX_TRANSFORMS];
    int64_t image_tag_count;    /* on this rank */
    mesh_image_tag *image_tags; /* NULL on all ranks if they are unknown */

    /* Refined meshes only: the roots, in the trees' order. */
    struct mesh_mesh *trees;
    /* Has offsets only if the mesh came from a meshprep file: each cell's cells in that file. */
    mesh_adjacency origin;
    /* NULL, or for each of this rank's parts, how many cells come first for being interior. */
    int64_t *interior;
} mesh_mesh;

/* The columns and the range of the cells, the nodes or the boundary elements. As with strchr, the
 * columns are the caller's to change only if the mesh is. */
mesh_columns *mesh_list_columns(const mesh_mesh *mesh, mesh_kind kind);
const mesh_range *mesh_list_range(const mesh_mesh *mesh, mesh_kind kind);

/* Whether the cells are the leaves of trees. */
static inline bool mesh_is_refined(const mesh_mesh *mesh)
{
    return mesh->cells.columns.tree != NULL;
}

/* Whether those leaves are octants, which may hang. Else they are simplices, which never do. */
static inline bool mesh_has_octants(const mesh_mesh *mesh)
{
    return mesh->cells.columns.level != NULL;
}

/* How many whole levels this rank's cell i is below its root. */
static inline int mesh_cell_level(const mesh_mesh *mesh, int64_t i)
{
    const mesh_columns *cells = &mesh->cells.columns;
    return cells->level ? cells->level[i] : cells->depth ? cells->depth[i] / mesh->dim : 0;
}

/* What this rank's cell i of a mesh of octants is in its tree. */
static inline mesh_octant mesh_cell_octant(const mesh_mesh *mesh, int64_t i)
{
    const mesh_columns *cells = &mesh->cells.columns;
    const int32_t *at = cells->anchor[i];
    return (mesh_octant){cells->tree[i], {at[0], at[1], at[2]}, cells->level[i]};
}

mesh_transform mesh_transform_inverse(const mesh_transform *transform);
/* The transform that does `first` and then `second`. */
mesh_transform mesh_transform_product(const mesh_transform *second, const mesh_transform *first);
void mesh_transform_apply(const mesh_transform *transform, double x[3]);
/* Takes a node's coordinates to the true position of a slot with these flags, and back. */
void mesh_unfold(const mesh_mesh *mesh, unsigned flags, double x[3]);
void mesh_fold(const mesh_mesh *mesh, unsigned flags, double x[3]);

/* Collective. The box around the nodes. */
int mesh_bounds(mesh_scope *scope, const mesh_nodes *nodes, double low[3], double high[3]);
/* Collective. For each of this rank's nodes, a bit per transform that leaves it where it is. */
int mesh_find_fixed_nodes(mesh_scope *scope, const mesh_mesh *mesh, uint8_t **fixed);
/* Collective. Sets the high byte of the elements' flags from the coordinates; see elements.h. */
int mesh_flag_fixed_nodes(mesh_scope *scope, mesh_mesh *mesh);

/* The true positions of the nodes of a list of elements. */
typedef struct {
    const mesh_mesh *mesh;
    const mesh_elements *elements;
    mesh_halo halo;
    double (*coords)[3]; /* on the halo */
} mesh_geometry;

/* Collective. */
int mesh_geometry_new(mesh_scope *scope, const mesh_mesh *mesh, const mesh_elements *elements,
                      mesh_geometry *geometry);

/* Fills in three numbers for each of the first `count` nodes of element i. */
static inline void mesh_geometry_get(const mesh_geometry *geometry, int64_t i, int count,
                                     double *positions)
{
    mesh_row row = mesh_adjacency_row(&geometry->elements->nodes, i);
    for (int64_t k = 0; k < count; k++) {
        const double *x = geometry->coords[mesh_halo_index(&geometry->halo, row.values[k])];
        for (int a = 0; a < 3; a++)
            positions[3 * k + a] = x[a];
        if (row.flags && row.flags[k] & MESH_BITS)
            mesh_unfold(geometry->mesh, row.flags[k], positions + 3 * k);
    }
}

#endif
