/* One CGNS base on its way to one mesh.
 *
 * What CGNS calls a zone is a block here, since a zone is a set of groups in meshprep; only
 * messages, which are for CGNS's users, say "zone" for a block. The blocks'
 * nodes and elements go into `raw` one block after another, and node i has the tag i + 1 until the
 * blocks are joined. `raw`'s arrays grow in their own scope, whichever one a function is given.
 */
#ifndef MESH_INPUT_FORMATS_CGNS_MODEL_H
#define MESH_INPUT_FORMATS_CGNS_MODEL_H

#include "input/formats/cgns/tree.h"

#include "input/formats/common/polyhedra.h"
#include "input/import/raw.h"

typedef struct {
    const char *name;
    int64_t first, last; /* the file's numbers */
    int64_t row;         /* of the first, among raw's elements */
    bool is_scaffold;    /* faces of polyhedra, of which only those in some group stay */
} cgns_section;

typedef struct {
    tree_node node;
    tree_list children;
    bool structured;
    int axes;          /* of an index; 1 if unstructured */
    int64_t extent[3]; /* in nodes; 1 beyond `axes`, and along an axis in which it is flat */
    int dim;           /* of its cells */
    int64_t first_node, first_row, end_row;
    int64_t section_count;
    cgns_section *sections;
    /* NULL until block_skin, then each cell_incidence that no other of its cells shares. */
    int64_t *skin, skin_count;
} cgns_block;

typedef struct {
    mesh_scope *scope; /* has what this points to */
    mesh_raw *raw;
    double version;
    int dim;
    int64_t block_count;
    cgns_block *blocks; /* by name, as libcgns numbers them */
    int64_t last_tag;   /* of an element */
    bool face_nodes_dropped;
    mesh_misfits misfits[4]; /* by dimension, and with the file's numbers */
    mesh_zones names;        /* name i belongs to raw's group i */
    mesh_set walls;          /* the face_hash of each face that has a boundary condition */
} cgns_model;

static inline double *node_position(const cgns_model *model, int64_t tag)
{
    ASSERT(tag >= 1 && tag <= model->raw->node_count);
    return model->raw->coords[tag - 1];
}

/* A structured block that is flat along an axis has one layer of cells there. */
static inline int64_t block_cells_along(const cgns_block *block, int axis)
{
    return MESH_MAX(block->extent[axis] - 1, 1);
}

/* Which of the axes of a structured block's cells an axis of its indices is. */
int block_cell_axis(const cgns_block *block, int axis);
/* The row of an unstructured block's element, or -1. */
int64_t block_find_element(const cgns_block *block, int64_t number);
/* The tag of the node, and the row of the cell or element, at an index that starts from 1. Both
 * fail, blaming `source`, if there is none. */
int block_node(mesh_scope *scope, const cgns_block *block, const tree_node *source,
               const int64_t index[3], int64_t *tag);
int block_row(mesh_scope *scope, const cgns_block *block, const tree_node *source,
              const int64_t index[3], int64_t *row);

#endif
