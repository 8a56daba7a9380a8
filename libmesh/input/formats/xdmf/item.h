/* A DataItem: an array in the XML itself, in an HDF5 file or in a file of raw numbers, a
 * HyperSlab of one, or a JOIN of several. It is read as one list, in which the last index runs
 * fastest.
 *
 * Describing an item takes only the XML, so a rank opens no file that it has no share of. */
#ifndef MESH_INPUT_FORMATS_XDMF_ITEM_H
#define MESH_INPUT_FORMATS_XDMF_ITEM_H

#include "core/store/outside.h"
#include "input/formats/xdmf/document.h"
#include "input/import/data.h"

/* No item and no grid has more values, so a few such counts can be added and multiplied by 27. */
#define MESH_XDMF_MAX_COUNT ((int64_t)1 << 44)

typedef struct {
    int dims; /* 0 if none are stated */
    int64_t extent[MESH_OUTSIDE_DIMS];
    int64_t count;
} mesh_xdmf_shape;

typedef struct mesh_xdmf_item {
    mesh_xdmf_node node;
    mesh_xdmf_shape shape;
    bool is_integer; /* as the XML has it */
    /* Of a HyperSlab: */
    const struct mesh_xdmf_item *whole;
    int64_t start[MESH_OUTSIDE_DIMS], stride[MESH_OUTSIDE_DIMS];
    /* Of a JOIN, which takes a value from each part in turn: */
    int part_count;
    const struct mesh_xdmf_item *parts;
} mesh_xdmf_item;

/* An attribute such as Dimensions="20 3". */
int mesh_xdmf_shape_of(mesh_scope *scope, mesh_xdmf_node node, const char *attribute,
                       mesh_xdmf_shape *shape);
/* Describes the index-th DataItem of an element, and fails if it has none. */
int mesh_xdmf_item_of(mesh_scope *scope, mesh_xdmf_node parent, int index, mesh_xdmf_item *item);
/* Whether the XML alone shows that two items have the same values. */
bool mesh_xdmf_same_item(const mesh_xdmf_item *a, const mesh_xdmf_item *b);

/* Allocates some of the values as MESH_INT64 or MESH_REAL, once it is plain that the file has them
 * all. Reals may be read as integers if they are whole. An empty span opens no file. */
int mesh_xdmf_read(mesh_scope *scope, const mesh_xdmf_item *item, mesh_number type, mesh_span span,
                   mesh_datum **values);

#endif
