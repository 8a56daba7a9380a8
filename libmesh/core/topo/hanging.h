/* Which faces and edges of a mesh of octants hang.
 *
 * A leaf's child number says in which corner of its parent it lies, in z order. Only the faces and
 * edges at that corner can hang. One of them hangs exactly when the parent's face or edge, of which
 * it is a piece, is a whole face or edge of some leaf:
 *
 *     +-------+---+---+
 *     |       | 2 | 3 |      The left face of leaves 0 and 2 hangs,
 *     |       +---+---+      for their parent's is the large leaf's right face.
 *     |       | 0 | 1 |
 *     +-------+---+---+
 *
 * A leaf's face_code is 0 if nothing hangs. Otherwise it has these fields, with a bit per axis:
 *
 *     in 3D   | edges along z y x | faces normal to z y x | child number |
 *     in 2D                       | faces normal to   y x | child number |
 *
 * Leaf 2 above has the code 01 10 in binary: the face normal to x hangs, and it is child 2.
 */
#ifndef MESH_CORE_TOPO_HANGING_H
#define MESH_CORE_TOPO_HANGING_H

#include "core/topo/mesh.h"

/* What can hang. */
typedef enum { MESH_HANGING_FACE, MESH_HANGING_EDGE, MESH_HANGING_KINDS } mesh_hanging_kind;

/* How many of those kinds a mesh has: in 2D, only faces. */
static inline mesh_hanging_kind mesh_hanging_kinds(int dim)
{
    return (mesh_hanging_kind)(dim - 1);
}

static inline int mesh_hanging_dim(int dim, mesh_hanging_kind kind)
{
    return kind == MESH_HANGING_EDGE ? 1 : dim - 1;
}

/* The parent of some leaves that may hang. */
typedef struct {
    /* Vertices (topo/key.h), or MESH_NONE. All corners of whatever hangs are known. */
    int64_t corner[MESH_MAX_CORNERS];
    uint16_t sought[MESH_HANGING_KINDS]; /* a bit per entity whose corners are all known */
    uint16_t found[MESH_HANGING_KINDS];  /* those of them that are an entity of some leaf */
    int64_t first[MESH_HANGING_KINDS];   /* where the sought ones begin in `incidences` */
} mesh_hanging_parent;

typedef struct {
    int16_t *code;      /* per cell, its face_code */
    int32_t *parent_of; /* per cell whose code is not 0, an index into `parents` */
    int64_t count;
    mesh_hanging_parent *parents;
    /* Per sought entity, its first incidence (topo/locate.h) among the leaves, or MESH_NONE. */
    int64_t *incidences[MESH_HANGING_KINDS];
} mesh_hanging;

/* Collective. Unless the cells are octants, all codes are 0. */
int mesh_hanging_find(mesh_scope *scope, const mesh_mesh *mesh, mesh_hanging *hanging);

/* The incidence at which a coarse leaf has the parent's face or edge `index`. */
static inline int64_t mesh_coarse_incidence(const mesh_hanging *hanging,
                                            const mesh_hanging_parent *parent,
                                            mesh_hanging_kind kind, int index)
{
    ASSERT((parent->found[kind] >> index) & 1);
    unsigned sought_before = parent->sought[kind] & ((1U << index) - 1);
    return hanging->incidences[kind][parent->first[kind] + __builtin_popcount(sought_before)];
}

/* The bit of a face_code for the face normal to an axis, or for the edge along it. */
static inline int mesh_code_bit(int dim, mesh_hanging_kind kind, int axis)
{
    int field_start = kind == MESH_HANGING_EDGE ? 2 * dim : dim;
    return 1 << (field_start + axis);
}

static inline int mesh_child_number(const mesh_octant *leaf)
{
    return (leaf->anchor[0] & 1) | (leaf->anchor[1] & 1) << 1 | (leaf->anchor[2] & 1) << 2;
}

static inline int mesh_cell_child_number(const mesh_mesh *mesh, int64_t i)
{
    mesh_octant leaf = mesh_cell_octant(mesh, i);
    return mesh_child_number(&leaf);
}

/* The index of the face normal to an axis, or of the edge along it, at the corner `child`.
 *
 * Each axis has two faces, the low one first. It has four edges, which go in the z order of the
 * other two axes. */
static inline int mesh_entity_at_child(mesh_hanging_kind kind, int axis, int child)
{
    if (kind == MESH_HANGING_FACE)
        return 2 * axis + ((child >> axis) & 1);
    int lower_axes = child & ((1 << axis) - 1);
    int higher_axes = child >> (axis + 1);
    return 4 * axis + (higher_axes << axis | lower_axes);
}

#endif
