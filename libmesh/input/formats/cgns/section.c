#include "input/formats/cgns/section.h"

#include "input/formats/cgns/group.h"
#include "input/formats/cgns/ngon.h"
#include "input/formats/cgns/parents.h"
#include "input/formats/common/node_order.h"
#include "input/import/data.h"

#include <string.h>

enum { NODE = 2, PYRA_5 = 12, PYRA_14 = 13, PYRA_13 = 21, TYPES = 57 };
/* A variant has nodes inside edges alone, inside faces too, or also inside the volume. */
enum { ORDERS = 4, VARIANTS = 3 };

/* By shape and order, the numbers of ElementType_t with their counts of nodes. */
static const struct {
    uint8_t number, nodes;
} types[MESH_SHAPES][ORDERS][VARIANTS] = {
    /* clang-format off */
    [MESH_POINT] =       {{{2, 1}}},
    [MESH_LINE] =        {{{3, 2}}, {{4, 3}}, {{24, 4}}, {{40, 5}}},
    [MESH_TRIANGLE] =    {{{5, 3}}, {{6, 6}}, {{25, 9}, {26, 10}}, {{41, 12}, {42, 15}}},
    [MESH_QUADRANGLE] =  {{{7, 4}}, {{8, 8}, {9, 9}}, {{27, 12}, {28, 16}}, {{43, 16}, {44, 25}}},
    [MESH_TETRAHEDRON] = {{{10, 4}}, {{11, 10}}, {{29, 16}, {30, 20}},
                          {{45, 22}, {46, 34}, {47, 35}}},
    [MESH_PYRAMID] =     {{{12, 5}}, {{21, 13}, {13, 14}}, {{31, 21}, {32, 29}, {33, 30}},
                          {{48, 29}, {49, 50}, {50, 55}}},
    [MESH_PRISM] =       {{{14, 6}}, {{15, 15}, {16, 18}}, {{34, 24}, {35, 38}, {36, 40}},
                          {{51, 33}, {52, 66}, {53, 75}}},
    [MESH_HEXAHEDRON] =  {{{17, 8}}, {{18, 20}, {19, 27}}, {{37, 32}, {38, 56}, {39, 64}},
                          {{54, 44}, {55, 98}, {56, 125}}},
    /* clang-format on */
};

static mesh_node_order find_order(int64_t number)
{
    for (mesh_shape_id shape = 0; shape < MESH_SHAPES; shape++)
        for (int order = 1; order <= ORDERS; order++)
            for (int v = 0; v < VARIANTS; v++)
                if (types[shape][order - 1][v].number == number)
                    return mesh_node_order_from(shape, order, types[shape][order - 1][v].nodes,
                                                NULL);
    return (mesh_node_order){0};
}

/* NULL if the number is not that of a shape. */
static const mesh_node_order *order_of(int64_t number)
{
    static mesh_node_order known[TYPES];
    if (number <= 0 || number >= TYPES)
        return NULL;
    if (!known[number].type)
        known[number] = find_order(number);
    return known[number].type ? &known[number] : NULL;
}

/* Version 3.0 alone put PYRA_13 before PYRA_14. */
static int64_t current_number(const cgns_model *model, int64_t number)
{
    if (model->version < 2.9995 || model->version > 3.0995 || number <= PYRA_5 || number >= NGON)
        return number;
    return number == PYRA_14 ? PYRA_13 : number - 1;
}

static int refuse_type(mesh_scope *scope, const cgns_model *model, const tree_node *section,
                       int64_t number)
{
    if (number == NGON || number == NFACE || (model->version < 3 && number > MIXED))
        return FAIL_ON(scope, section,
                       "polygons and polyhedra (NGON_n, NFACE_n) can be read only from sections of "
                       "their own, in version 3 or later");
    return FAIL_ON(scope, section, "element type %ld is not known", number);
}

int section_tag_nodes(mesh_scope *scope, const cgns_block *block, const tree_node *section,
                      int64_t element, int64_t count, int64_t *nodes)
{
    for (int64_t k = 0; k < count; k++) {
        if (nodes[k] < 1 || nodes[k] > block->extent[0])
            return FAIL_ON(scope, section, "element %ld has node %ld, but the zone has %ld nodes",
                           element, nodes[k], block->extent[0]);
        nodes[k] += block->first_node;
    }
    return MESH_OK;
}

int section_record(cgns_model *model, cgns_block *block, const section_head *head, int64_t row)
{
    PUSH(model->scope, block->sections, block->section_count,
         (cgns_section){
             .name = head->node->name, .first = head->first, .last = head->last, .row = row});
    return MESH_OK;
}

int section_group(mesh_scope *scope, cgns_model *model, const section_head *head, int64_t row)
{
    return group_add(scope, model, head->node, &head->children, section_size(head), NULL, row);
}

static int add_elements(mesh_scope *scope, cgns_model *model, const cgns_block *block,
                        const section_head *head)
{
    SCOPE(work, scope);
    const tree_node *section = head->node;
    const tree_node *array;
    int64_t kind = head->kind;
    int64_t count;
    int64_t *values;
    TRY(tree_need(scope, section, &head->children, "ElementConnectivity", &array));
    TRY(tree_integers(work, array, 0, &count, &values));
    int64_t at = 0;
    for (int64_t number = head->first; number <= head->last; number++) {
        int64_t own = kind == MIXED && at < count ? current_number(model, values[at++]) : kind;
        const mesh_node_order *order = order_of(own);
        if (at == count || (order && at + order->nodes > count))
            return FAIL_ON(scope, array, "it ends before element %ld does", number);
        if (!order)
            return refuse_type(scope, model, section, own);
        int64_t *nodes = values + at;
        TRY(section_tag_nodes(scope, block, section, number, order->nodes, nodes));
        at += order->nodes;
        model->face_nodes_dropped |= order->nodes > order->type->nodes;
        TRY(mesh_node_order_add(scope, model->raw, order, 0, model->last_tag + number, nodes));
    }
    if (at < count)
        return FAIL_ON(scope, array, "it has %ld values more than its elements need", count - at);
    return MESH_OK;
}

static int read_head(mesh_scope *scope, const cgns_model *model, const tree_node *node,
                     section_head *head)
{
    const tree_node *range;
    int64_t *values;
    head->node = node;
    TRY(tree_children(scope, node, &head->children));
    TRY(tree_integers(scope, node, 1, NULL, &values));
    head->kind = current_number(model, values[0]);
    bool is_polyhedral = head->kind == NGON || head->kind == NFACE;
    if (head->kind != MIXED && !is_polyhedral && !order_of(head->kind))
        return refuse_type(scope, model, node, head->kind);
    if (tree_labelled(&head->children, "Rind_t"))
        return FAIL_ON(scope, node, "a section with rind elements cannot be read");
    TRY(tree_need(scope, node, &head->children, "ElementRange", &range));
    TRY(tree_integers(scope, range, 2, NULL, &values));
    head->first = values[0];
    head->last = values[1];
    if (head->first < 0 && section_size(head) > 0)
        return FAIL_ON(scope, range, "element numbers cannot be negative");
    return MESH_OK;
}

/* Whether a section is given by its parents alone. In place of nodes that it was not given, libcgns
 * writes an array that cannot be read, or zeros; in a MIXED section each is of type NODE. */
static int has_only_parents(mesh_scope *scope, const section_head *head, bool *only)
{
    SCOPE(work, scope);
    const tree_node *array = tree_named(&head->children, "ElementConnectivity");
    int64_t count = 0;
    int64_t *values = NULL;
    const char *unread;
    *only = parents_have_positions(head);
    if (*only && array)
        TRY(mesh_take_back_error(work, tree_integers(work, array, 0, &count, &values), &unread));
    for (int64_t i = 0; i < count; i++)
        *only &= values[i] == 0 || (head->kind == MIXED && i % 2 == 0 && values[i] == NODE);
    return MESH_OK;
}

static int read_section(mesh_scope *scope, cgns_model *model, cgns_block *block,
                        const section_head *head, bool by_parents)
{
    int64_t row = model->raw->elements.nodes.rows;
    TRY(by_parents ? parents_add_faces(scope, model, block, head)
                   : add_elements(scope, model, block, head));
    TRY(section_record(model, block, head, row));
    return section_group(scope, model, head, row);
}

/* Elements that are given by other elements wait for those. */
int sections_read(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    SCOPE(work, scope);
    section_head *polyhedral = NULL;
    section_head *derived = NULL;
    int64_t polyhedral_count = 0;
    int64_t derived_count = 0;
    for (int64_t i = 0; i < block->children.count; i++) {
        section_head head;
        bool by_parents;
        if (!tree_is(&block->children.nodes[i], "Elements_t"))
            continue;
        TRY(read_head(work, model, &block->children.nodes[i], &head));
        if (section_size(&head) <= 0)
            continue;
        if (head.kind == NGON || head.kind == NFACE) {
            PUSH(work, polyhedral, polyhedral_count, head);
            continue;
        }
        TRY(has_only_parents(scope, &head, &by_parents));
        if (by_parents)
            PUSH(work, derived, derived_count, head);
        else
            TRY(read_section(scope, model, block, &head, false));
    }
    if (polyhedral_count)
        TRY(ngon_read(scope, model, block, polyhedral_count, polyhedral));
    for (int64_t i = 0; i < derived_count; i++)
        TRY(read_section(scope, model, block, &derived[i], true));
    return MESH_OK;
}

/* In Gmsh's order, the nodes on corners and edges come first. */
void section_finish(mesh_scope *scope, cgns_model *model)
{
    if (!model->face_nodes_dropped)
        return;
    mesh_report(scope, MESH_WARNING,
                "some elements have nodes inside their faces but not inside themselves, as no Gmsh "
                "type has; only the nodes on corners and edges are kept");
    mesh_elements *elements = &model->raw->elements;
    int64_t size = 0;
    for (int64_t i = 0; i < elements->nodes.rows; i++) {
        const mesh_type *type = mesh_element_type(elements, i);
        type = mesh_type_find(type->shape->id, type->order, false);
        memmove(elements->nodes.values + size, elements->nodes.values + elements->nodes.offsets[i],
                (size_t)type->nodes * sizeof(int64_t));
        elements->columns.type[i] = type->id;
        elements->nodes.offsets[i] = size;
        size += type->nodes;
    }
    elements->nodes.offsets[elements->nodes.rows] = size;
}
