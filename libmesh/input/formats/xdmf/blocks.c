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
#include "input/formats/vtk/grid.h"
#include "input/formats/xdmf/kinds.h"
#include "input/formats/xdmf/model.h"

#include <string.h>

typedef mesh_xdmf_kind kind;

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
        each = code == MESH_XDMF_POLYVERTEX ? 1 : code == MESH_XDMF_POLYLINE ? 2 : 0;
        if (code != MESH_XDMF_POLYVERTEX && shape->dims == 2)
            each = shape->extent[1];
        TRY(mesh_xml_natural(scope, node.source, node.xml, "NodesPerElement", &each));
    }
    if (each < 1 || (code == MESH_XDMF_POLYVERTEX && each != 1) ||
        (code == MESH_XDMF_POLYLINE && each != 2))
        return FAIL_ON(scope, node, "a %s of %lld nodes cannot be read", block->kind->name,
                       (long long)each);
    block->nodes_each = each;
    if (!block->item.node.xml)
        return MESH_OK;
    if (shape->count % each || (block->count >= 0 && shape->count / each != block->count))
        return FAIL_ON(scope, node,
                       "the Topology has %lld values, which is not %lld for each of its elements",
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
    *block = (mesh_xdmf_block){.node = topology, .kind = mesh_xdmf_kind_named(type)};
    if (!block->kind)
        return FAIL_ON(scope, topology, "a Topology of type \"%.40s\" cannot be read", type);
    bool has_dimensions = mesh_xdmf_get(topology, "Dimensions", NULL);
    TRY(mesh_xdmf_shape_of(scope, topology, has_dimensions ? "Dimensions" : "NumberOfElements",
                           &shape));
    if (block->kind->code == MESH_XDMF_LATTICE)
        return describe_lattice(scope, &shape, block);

    /* Some programs give the Dimensions of the DataItem here too. */
    block->count = shape.dims == 1 ? shape.count : -1;
    TRY(require_usual_order(scope, topology));
    TRY(mesh_xml_natural(scope, topology.source, topology.xml, "BaseOffset", &block->base));
    if (block->kind->code != MESH_XDMF_POLYVERTEX || topology.xml->first_child || block->count < 0)
        TRY(mesh_xdmf_item_of(scope, topology, 0, &block->item));
    int code = block->kind->code;
    return code == MESH_XDMF_MIXED || code == MESH_XDMF_POLYHEDRON ? MESH_OK
                                                                   : describe_uniform(scope, block);
}

int mesh_xdmf_describe_node_set(mesh_scope *scope, mesh_xdmf_node set, mesh_xdmf_block *block)
{
    *block = (mesh_xdmf_block){
        .node = set, .kind = mesh_xdmf_kind_coded(MESH_XDMF_POLYVERTEX), .nodes_each = 1};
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

/* Takes the BaseOffset from the numbers, where they lie. */
static int add_element(mesh_scope *scope, const reading *r, int vtk_type, int64_t element,
                       int64_t count, mesh_datum *numbers)
{
    int64_t base = r->block->base;
    if (base && vtk_type == MESH_VTK_POLYHEDRON)
        return FAIL_ON(scope, r->block->node, "polyhedra with a BaseOffset cannot be read");
    for (int64_t i = 0; base && i < count; i++)
        numbers[i].integer = MESH_MAX(numbers[i].integer, 0) - base;
    mesh_vtk_listed_cell cell = {
        .number = element, .type = vtk_type, .points = {count, &numbers->integer, NULL}};
    return mesh_vtk_add_cell(scope, r->cells, &cell);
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
            TRY(add_element(scope, r, block->kind->vtk, i, 1, &(mesh_datum){.integer = i}));
        return MESH_OK;
    }
    TRY(mesh_xdmf_read(work, &block->item, MESH_INT64,
                       (mesh_span){share.first * each, share.last * each}, &values));
    for (int64_t i = share.first; i < share.last; i++)
        TRY(add_element(scope, r, block->kind->vtk, i, each, values + (i - share.first) * each));
    return MESH_OK;
}

static int add_lattice(mesh_scope *scope, const reading *r)
{
    const mesh_xdmf_block *block = r->block;
    mesh_vtk_grid grid = {.points = block->points->count, .cells = block->count};
    memcpy(grid.size, block->extent, sizeof grid.size);
    for (int64_t i = block->share.first; i < block->share.last; i++) {
        int64_t room[MESH_MAX_CORNERS];
        mesh_vtk_listed_cell cell = mesh_vtk_grid_cell(&grid, i, room);
        TRY(mesh_vtk_add_cell(scope, r->cells, &cell));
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
        return FAIL_ON(scope, r->block->node,
                       "the Topology ends within an element, after value %lld", (long long)at);
    if (at + more <= r->held.last)
        return MESH_OK;
    int64_t ahead = 2 * (at + more - r->walk.last) + 1024;
    mesh_span next = {r->held.last, MESH_MIN(r->walk.last + ahead, item->shape.count)};
    TRY(mesh_xdmf_read(work, item, MESH_INT64, next, &values));
    RESERVE(scope, r->values, next.last - r->held.first);
    memcpy(r->values + (next.first - r->held.first), values,
           (size_t)(next.last - next.first) * sizeof *values);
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
    int64_t code = MESH_XDMF_POLYHEDRON;
    int64_t loops = 1;
    if (r->block->kind->code == MESH_XDMF_MIXED)
        TRY(take(scope, r, at, &code));
    if (!*k || (*k)->code != code)
        *k = mesh_xdmf_kind_coded(code);
    if (!*k)
        return FAIL_ON(scope, r->block->node,
                       "value %lld of the Topology is %lld, which is no type that can be read",
                       (long long)*at - 1, (long long)code);
    *first = *at + (code <= MESH_XDMF_POLYGON);
    if (code == MESH_XDMF_POLYHEDRON)
        TRY(take(scope, r, at, &loops));
    for (; loops > 0; loops--) {
        int64_t nodes = (*k)->nodes;
        if (!nodes)
            TRY(take(scope, r, at, &nodes));
        if ((code == MESH_XDMF_POLYVERTEX && nodes != 1) ||
            (code == MESH_XDMF_POLYLINE && nodes != 2))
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
        TRY(add_element(scope, r, k->vtk, i, at - first, r->values + (first - r->held.first)));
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
    mesh_misfits misfits[2] = {0};
    mesh_vtk_cells cells = {.raw = model->raw, .misfits = misfits};
    reading *readings;
    NEW(work, readings, model->block_count);
    for (int64_t b = 0; b < model->block_count; b++)
        readings[b] = (reading){.block = model->blocks[b], .cells = &cells};
    TRY(deal_blocks(work, model->block_count, readings));
    for (reading *r = readings; r < readings + model->block_count; r++) {
        cells.source = r->block->node.source;
        cells.points = r->block->points->count;
        cells.first_node = r->block->points->first_tag;
        cells.first_tag = r->block->first_tag;
        r->block->first_row = model->raw->elements.nodes.rows;
        TRY(is_list(r->block)     ? add_list(work, r)
            : r->block->extent[0] ? add_lattice(work, r)
                                  : add_uniform(work, r));
    }
    return mesh_vtk_finish_cells(scope, model->raw, misfits);
}
