/* An Exodus II file, as one rank's program knows it: all of its blocks and sets, and its own share
 * of their members.
 *
 * The file numbers its elements from 1, block after block, and its nodes from 1. Blocks and sets
 * refer to them by these numbers, whatever the number maps say. Here an index is such a number
 * less 1. The ranks share this list:
 *
 *     each element, followed by those of its sides that are in sets | a point per node of each set
 */
#ifndef MESH_INPUT_FORMATS_EXODUS_MODEL_H
#define MESH_INPUT_FORMATS_EXODUS_MODEL_H

#include "input/formats/common/input.h"
#include "input/formats/exodus/file.h"
#include "input/formats/exodus/types.h"

typedef enum {
    EXODUS_BLOCK,
    EXODUS_SIDE_SET,
    EXODUS_NODE_SET,
    EXODUS_ELEMENT_SET,
    EXODUS_KINDS
} exodus_kind;

/* A block or a set. */
typedef struct {
    exodus_kind kind;
    int64_t place; /* among those of its kind, from 1, as in the names of its variables */
    int64_t id, count;
    const char *name;
    exodus_array members; /* unless it is empty */
    mesh_span own;        /* of the members of a block or a node set */

    int64_t first; /* the index of a block's first element */
    exodus_type type;

    /* For each family, a bit for each side of its elements that the set has. */
    uint8_t sides[EXODUS_FAMILIES];
    int32_t tag; /* of its groups */
} exodus_group;

typedef struct {
    const mesh_input *input;
    exodus_file *file;
    mesh_raw *raw;
    int space; /* the number of coordinates */
    int dim;   /* of the cells */
    int64_t node_count, element_count;
    mesh_span own_nodes, own_elements;

    int64_t count[EXODUS_KINDS];
    exodus_group *groups[EXODUS_KINDS];
    /* The family by whose numbers the sides of each family go. */
    exodus_family numbering[EXODUS_FAMILIES];

    /* What the side sets and element sets have of this rank's elements, in the order of the keys.
     * A key is the element's index times EXODUS_SIDES, plus the side. */
    int64_t listed_count;
    int64_t *listed_key;
    int64_t *listed_by; /* see exodus_set */

    /* For each side that has been added to `raw`, the index of its element. */
    int64_t added_count;
    int64_t *added_after;
} exodus_model;

/* One numbering of the sets that list elements: the side sets, and then the element sets. */
static inline exodus_group *exodus_set(const exodus_model *model, int64_t number)
{
    int64_t side_sets = model->count[EXODUS_SIDE_SET];
    return number < side_sets ? &model->groups[EXODUS_SIDE_SET][number]
                              : &model->groups[EXODUS_ELEMENT_SET][number - side_sets];
}

/* "block", "side set" and so on. */
const char *exodus_noun(exodus_kind kind);
/* One coordinate of the nodes with these indices. */
int exodus_read_axis(mesh_scope *scope, const exodus_model *model, int axis, mesh_span nodes,
                     double **values);

/* The steps of reading, in their order. Each has a file of its own. */

/* Lists the blocks and sets, and chooses this rank's share. */
int exodus_read_outline(mesh_scope *scope, exodus_model *model);
/* Finds the blocks whose nodes are in VTK's order. */
int exodus_find_orders(mesh_scope *scope, exodus_model *model);
/* Goes through all side sets and element sets, and keeps what they have of this rank's elements. */
int exodus_read_sides(mesh_scope *scope, exodus_model *model);
/* Gives each block and set its tag, and declares the groups. */
int exodus_make_groups(mesh_scope *scope, exodus_model *model);
int exodus_read_nodes(mesh_scope *scope, const exodus_model *model);
/* With their sides, and the points of the node sets. */
int exodus_read_elements(mesh_scope *scope, exodus_model *model);
/* Variables and attributes. */
int exodus_read_data(mesh_scope *scope, exodus_model *model);

#endif
