/* A Topology. Its elements have their nodes in VTK's order.
 *
 * A Mixed one is a single list, in which only the elements before tell where one begins:
 *
 *     4 0 1 2   2 2 2 3   5 1 4 5 2         a triangle, a line of 2 nodes, a quadrangle
 *
 * Each rank reads a share of the list. Then they take turns to step through their shares, which
 * takes little time, and each tells the next where its first element begins.
 */
#include "core/comm/collective.h"
#include "input/formats/common/polyhedra.h"
#include "input/formats/vtk/cells.h"
#include "input/formats/xdmf/model.h"

#include <string.h>

enum { POLYVERTEX = 1, POLYLINE = 2, POLYGON = 3, POLYHEDRON = 16, MIXED = -1, LATTICE = -2 };
enum { MOST_NODES = 27 };

typedef struct mesh_xdmf_kind {
    const char *name, *short_name;
    int code;  /* in a Mixed list */
    int vtk;   /* VTK's type */
    int nodes; /* 0 if the file says how many */
} kind;

static const kind kinds[] = {
    {"Polyvertex", "", POLYVERTEX, 1, 0},
    {"Polyline", "", POLYLINE, 3, 0},
    {"Polygon", "", POLYGON, 7, 0},
    {"Triangle", "", 4, 5, 3},
    {"Quadrilateral", "", 5, 9, 4},
    {"Tetrahedron", "", 6, 10, 4},
    {"Pyramid", "", 7, 14, 5},
    {"Wedge", "", 8, 13, 6},
    {"Hexahedron", "", 9, 12, 8},
    {"Polyhedron", "", POLYHEDRON, 0, 0},
    {"Edge_3", "", 34, 21, 3},
    {"Quadrilateral_9", "Quad_9", 35, 28, 9},
    {"Triangle_6", "Tri_6", 36, 22, 6},
    {"Quadrilateral_8", "Quad_8", 37, 23, 8},
    {"Tetrahedron_10", "Tet_10", 38, 24, 10},
    {"Pyramid_13", "", 39, 27, 13},
    {"Wedge_15", "", 40, 26, 15},
    {"Wedge_18", "", 41, 32, 18},
    {"Hexahedron_20", "Hex_20", 48, 25, 20},
    {"Hexahedron_27", "Hex_27", 50, 29, 27},
    {"Quadrilateral_16", "", 0, 70, 16}, /* DOLFINx's own */
    {"Mixed", "", MIXED, 0, 0},
    {"2DSMesh", "3DSMesh", LATTICE, 0, 0},
    {"2DRectMesh", "3DRectMesh", LATTICE, 0, 0},
    {"2DCoRectMesh", "3DCoRectMesh", LATTICE, 0, 0},
};

static const kind *kind_named(const char *name)
{
    for (const kind *k = kinds; *name && k < kinds + MESH_LENGTH(kinds); k++)
        if (mesh_xdmf_equal(k->name, name) || mesh_xdmf_equal(k->short_name, name))
            return k;
    return NULL;
}

static const kind *kind_coded(int64_t code)
{
    for (const kind *k = kinds; code > 0 && k < kinds + MESH_LENGTH(kinds); k++)
        if (k->code == code)
            return k;
    return NULL;
}

/* Descriptions */

/* The Dimensions count the nodes, with x last. */
static int describe_lattice(mesh_scope *scope, const mesh_xdmf_shape *shape, mesh_xdmf_block *block)
{
    if (shape->dims < 2 || shape->dims > 3 || shape->count < 2)
        return FAIL_ON(scope, block->node,
                       "a structured Topology needs 2 or 3 Dimensions, and more than one node");
    block->count = 1;
    for (int a = 0; a < 3; a++) {
        block->extent[a] = a < shape->dims ? shape->extent[shape->dims - 1 - a] : 1;
        block->count *= MESH_MAX(block->extent[a] - 1, 1);
    }
    return MESH_OK;
}

static int describe_uniform(mesh_scope *scope, mesh_xdmf_block *block)
{
    mesh_xdmf_node node = block->node;
    const mesh_xdmf_shape *shape = &block->item.shape;
    int code = block->kind->code;
    int64_t each = block->kind->nodes;
    if (!each) {
        each = code == POLYVERTEX ? 1 : code == POLYLINE ? 2 : 0;
        if (code != POLYVERTEX && shape->dims == 2)
            each = shape->extent[1];
        TRY(mesh_xml_natural(scope, node.source, node.xml, "NodesPerElement", &each));
    }
    if (each < 1 || (code == POLYVERTEX && each != 1) || (code == POLYLINE && each != 2))
        return FAIL_ON(scope, node, "a %s of %lld nodes cannot be read", block->kind->name,
                       (long long)each);
    block->nodes_each = each;
    if (!block->item.node.xml)
        return MESH_OK;
    if (shape->count % each || (block->count >= 0 && shape->count / each != block->count))
        return FAIL_ON(scope, node, "the Topology has %lld values, which is not %lld for each of its elements",
                       (long long)shape->count, (long long)each);
    block->count = shape->count / each;
    return MESH_OK;
}

static int require_usual_order(mesh_scope *scope, mesh_xdmf_node topology)
{
    const char *at = mesh_xdmf_get(topology, "Order", "");
    for (int64_t expected = 0, stated; *(at += strspn(at, " ")); expected++) {
        at = mesh_scan_integer(at, &stated);
        if (!at || stated != expected)
            return FAIL_ON(scope, topology, "a Topology with an Order of its own cannot be read");
    }
    return MESH_OK;
}

int mesh_xdmf_describe_block(mesh_scope *scope, mesh_xdmf_node topology, mesh_xdmf_block *block)
{
    const char *type = mesh_xdmf_type(topology, "TopologyType", "");
    mesh_xdmf_shape shape;
    *block = (mesh_xdmf_block){.node = topology, .kind = kind_named(type)};
    if (!block->kind)
        return FAIL_ON(scope, topology, "a Topology of type \"%.40s\" cannot be read", type);
    bool has_dimensions = mesh_xdmf_get(topology, "Dimensions", NULL);
    TRY(mesh_xdmf_shape_of(scope, topology, has_dimensions ? "Dimensions" : "NumberOfElements", &shape));
    if (block->kind->code == LATTICE)
        return describe_lattice(scope, &shape, block);

    /* Some programs give the Dimensions of the DataItem here too. */
    block->count = shape.dims == 1 ? shape.count : -1;
    TRY(require_usual_order(scope, topology));
    TRY(mesh_xml_natural(scope, topology.source, topology.xml, "BaseOffset", &block->base));
    if (block->kind->code != POLYVERTEX || topology.xml->first_child || block->count < 0)
        TRY(mesh_xdmf_item_of(scope, topology, 0, &block->item));
    bool is_list = block->kind->code == MIXED || block->kind->code == POLYHEDRON;
    return is_list ? MESH_OK : describe_uniform(scope, block);
}

int mesh_xdmf_describe_node_set(mesh_scope *scope, mesh_xdmf_node set, mesh_xdmf_block *block)
{
    *block = (mesh_xdmf_block){.node = set, .kind = kind_coded(POLYVERTEX), .nodes_each = 1};
    TRY(mesh_xdmf_item_of(scope, set, 0, &block->item));
    block->count = block->item.shape.count;
    return MESH_OK;
}

/* Elements */

/* A block while it is read. */
typedef struct {
    mesh_xdmf_block *block;
    mesh_vtk_cells *cells;
    mesh_span held; /* the values of its item that are in memory */
    mesh_datum *values;
    mesh_span walk; /* of a list: this rank's elements are those that begin here */
} reading;

static bool is_list(const mesh_xdmf_block *block)
{
    return !block->nodes_each && !block->extent[0];
}

/* Turns the number of a node, as the file has it, into its tag. */
static inline int tag_of_node(mesh_scope *scope, const mesh_xdmf_block *block, int64_t element,
                              int64_t number, int64_t *tag)
{
    const mesh_xdmf_points *points = block->points;
    if (number < block->base || number - block->base >= points->count)
        return FAIL_ON(scope, block->node, "element %lld of the %s has node %lld, but the Geometry has %lld, from %lld",
                       (long long)element, block->node.xml->name, (long long)number,
                       (long long)points->count, (long long)block->base);
    *tag = number - block->base + points->first_tag;
    return MESH_OK;
}

static int add_element(mesh_scope *scope, const reading *r, const kind *k, int64_t element,
                       int64_t count, const mesh_datum *numbers)
{
    int64_t nodes[MOST_NODES];
    int64_t tag = r->block->first_tag + element;
    if (k->code == POLYGON && count > MESH_MAX_FACE_CORNERS) {
        mesh_misfits_add(&r->cells->misfits[2], tag);
        return MESH_OK;
    }
    ASSERT(count <= MOST_NODES);
    for (int64_t i = 0; i < count; i++)
        TRY(tag_of_node(scope, r->block, element, numbers[i].integer, &nodes[i]));
    return mesh_vtk_add_cell(scope, r->cells, k->vtk, 0, tag, count, nodes);
}

/* `values` has the number of faces, and then for each its number of nodes and those nodes. */
static int add_polyhedron(mesh_scope *scope, const reading *r, int64_t element,
                          const mesh_datum *values)
{
    mesh_polyhedron cell = {.dim = 3};
    int64_t nodes[MESH_MAX_CORNERS];
    int64_t tag = r->block->first_tag + element;
    for (int64_t faces = values++->integer; faces > 0; faces--) {
        mesh_loop loop = {0};
        for (int64_t corners = values++->integer, node; corners > 0; corners--) {
            TRY(tag_of_node(scope, r->block, element, values++->integer, &node));
            mesh_loop_add(&loop, node);
        }
        mesh_polyhedron_add(&cell, loop);
    }
    const mesh_type *type = mesh_polyhedron_type(&cell, nodes);
    if (type)
        return mesh_raw_element(scope, r->cells->raw, type, 0, tag, nodes);
    mesh_misfits_add(&r->cells->misfits[3], tag);
    return MESH_OK;
}

static int add_uniform(mesh_scope *scope, const reading *r)
{
    SCOPE(work, scope);
    const mesh_xdmf_block *block = r->block;
    mesh_span share = block->share;
    int64_t each = block->nodes_each;
    mesh_datum *values;
    if (!block->item.node.xml) {
        for (int64_t i = share.first; i < share.last; i++)
            TRY(add_element(scope, r, block->kind, i, 1, &(mesh_datum){.integer = i}));
        return MESH_OK;
    }
    TRY(mesh_xdmf_read(work, &block->item, MESH_INT64, (mesh_span){share.first * each, share.last * each}, &values));
    for (int64_t i = share.first; i < share.last; i++)
        TRY(add_element(scope, r, block->kind, i, each, values + (i - share.first) * each));
    return MESH_OK;
}

/* An axis with a single node has no cells along it, and lowers the dimension. */
static int add_lattice(mesh_scope *scope, const reading *r)
{
    static const int vtk_types[] = {[1] = 3, [2] = 8, [3] = 11}; /* a line, a pixel, a voxel */
    const mesh_xdmf_block *block = r->block;
    for (int64_t i = block->share.first; i < block->share.last; i++) {
        int64_t nodes[MESH_MAX_CORNERS] = {block->points->first_tag};
        int64_t index = i;
        int64_t stride = 1;
        int dim = 0;
        for (int a = 0; a < 3; stride *= block->extent[a++]) {
            int64_t cells = block->extent[a] - 1;
            for (int c = 0; cells && c < 1 << dim; c++) {
                nodes[c] += index % cells * stride;
                nodes[c + (1 << dim)] = nodes[c] + stride;
            }
            index /= MESH_MAX(cells, 1);
            dim += cells > 0;
        }
        TRY(mesh_vtk_add_cell(scope, r->cells, vtk_types[dim], 0, block->first_tag + i, 1 << dim, nodes));
    }
    return MESH_OK;
}

/* Has `more` values of a list in memory, from `at` on. Only a share's last element needs this. */
static int reach(mesh_scope *scope, reading *r, int64_t at, int64_t more)
{
    SCOPE(work, scope);
    const mesh_xdmf_item *item = &r->block->item;
    mesh_datum *values;
    if (more < 0 || more > item->shape.count - at)
        return FAIL_ON(scope, r->block->node, "the Topology ends within an element, after value %lld",
                       (long long)at);
    if (at + more <= r->held.last)
        return MESH_OK;
    int64_t ahead = 2 * (at + more - r->walk.last) + 1024;
    mesh_span next = {r->held.last, MESH_MIN(r->walk.last + ahead, item->shape.count)};
    TRY(mesh_xdmf_read(work, item, MESH_INT64, next, &values));
    RESERVE(scope, r->values, next.last - r->held.first);
    memcpy(r->values + (next.first - r->held.first), values, (size_t)(next.last - next.first) * sizeof *values);
    r->held.last = next.last;
    return MESH_OK;
}

static inline int take(mesh_scope *scope, reading *r, int64_t *at, int64_t *value)
{
    if (*at >= r->held.last)
        TRY(reach(scope, r, *at, 1));
    *value = r->values[(*at)++ - r->held.first].integer;
    return MESH_OK;
}

/* Moves `at` past the element of a list that begins there. `first` is where its nodes begin, or
 * a polyhedron's number of faces. */
static int pass_element(mesh_scope *scope, reading *r, int64_t *at, const kind **k, int64_t *first)
{
    int64_t code = POLYHEDRON;
    int64_t loops = 1;
    if (r->block->kind->code == MIXED)
        TRY(take(scope, r, at, &code));
    if (!*k || (*k)->code != code)
        *k = kind_coded(code);
    if (!*k)
        return FAIL_ON(scope, r->block->node, "value %lld of the Topology is %lld, which is no type that can be read",
                       (long long)*at - 1, (long long)code);
    *first = *at + (code <= POLYGON);
    if (code == POLYHEDRON)
        TRY(take(scope, r, at, &loops));
    for (; loops > 0; loops--) {
        int64_t nodes = (*k)->nodes;
        if (!nodes)
            TRY(take(scope, r, at, &nodes));
        if ((code == POLYVERTEX && nodes != 1) || (code == POLYLINE && nodes != 2))
            return FAIL_ON(scope, r->block->node, "a %s of %lld nodes cannot be read", (*k)->name,
                           (long long)nodes);
        if (nodes < 0 || nodes > r->held.last - *at)
            TRY(reach(scope, r, *at, nodes));
        *at += nodes;
    }
    return MESH_OK;
}

/* Collective. Finds where this rank's elements of a list begin, and what their numbers are. */
static int take_turns(mesh_scope *scope, reading *r)
{
    enum { PLACE, COUNT, BOTH };
    mesh_xdmf_block *block = r->block;
    int64_t passed[BOTH] = {0};
    int64_t first_place = r->walk.last;
    while (passed[PLACE] < block->item.shape.count) {
        const kind *k = NULL;
        if (mesh_span_has(r->walk, passed[PLACE])) {
            first_place = passed[PLACE];
            block->share.first = passed[COUNT];
            for (int64_t first; passed[PLACE] < r->walk.last; passed[COUNT]++)
                TRY(pass_element(scope, r, &passed[PLACE], &k, &first));
            block->share.last = passed[COUNT];
        }
        TRY(mesh_reduce(scope, MPI_MAX, BOTH, passed));
    }
    r->walk.first = first_place;
    /* A few programs state the length of the list in place of the number of elements. */
    if (block->count >= 0 && block->count != passed[COUNT] && block->count != passed[PLACE])
        return FAIL_ON(scope, block->node, "the Topology states %lld elements, but has %lld",
                       (long long)block->count, (long long)passed[COUNT]);
    block->count = passed[COUNT];
    return MESH_OK;
}

static int add_list(mesh_scope *scope, reading *r)
{
    const kind *k = NULL;
    for (int64_t i = r->block->share.first, at = r->walk.first, first; at < r->walk.last; i++) {
        TRY(pass_element(scope, r, &at, &k, &first));
        const mesh_datum *values = r->values + (first - r->held.first);
        TRY(k->code == POLYHEDRON ? add_polyhedron(scope, r, i, values)
                                  : add_element(scope, r, k, i, at - first, values));
    }
    FREE(r->values);
    return MESH_OK;
}

/* A list is dealt by its values, and any other block by its elements. */
static int64_t length_of(const mesh_xdmf_block *block)
{
    return is_list(block) ? block->item.shape.count : block->count;
}

static int deal_blocks(mesh_scope *scope, int64_t count, reading *readings)
{
    mesh_dealer dealer = {0};
    for (reading *r = readings; r < readings + count; r++)
        dealer.total += length_of(r->block);
    for (reading *r = readings; r < readings + count; r++) {
        mesh_span share = mesh_deal(scope->context, &dealer, (mesh_span){0, length_of(r->block)});
        if (!is_list(r->block)) {
            r->block->share = share;
            continue;
        }
        r->walk = r->held = share;
        TRY(mesh_xdmf_read(scope, &r->block->item, MESH_INT64, share, &r->values));
    }
    int64_t next_tag = 0;
    for (reading *r = readings; r < readings + count; r++) {
        if (is_list(r->block))
            TRY(take_turns(scope, r));
        r->block->first_tag = next_tag;
        next_tag += r->block->count;
    }
    return MESH_OK;
}

int mesh_xdmf_add_elements(mesh_scope *scope, mesh_xdmf_model *model)
{
    SCOPE(work, scope);
    mesh_vtk_cells *cells;
    reading *readings;
    NEW_ZERO(work, cells, 1);
    cells->raw = model->raw;
    NEW(work, readings, model->block_count);
    for (int64_t b = 0; b < model->block_count; b++)
        readings[b] = (reading){.block = model->blocks[b], .cells = cells};
    TRY(deal_blocks(work, model->block_count, readings));
    for (reading *r = readings; r < readings + model->block_count; r++) {
        r->block->first_row = model->raw->elements.nodes.rows;
        TRY(is_list(r->block)     ? add_list(work, r)
            : r->block->extent[0] ? add_lattice(work, r)
                                  : add_uniform(work, r));
    }
    return mesh_vtk_cells_finish(scope, cells);
}
