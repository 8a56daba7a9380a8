#include "input/formats/exodus/types.h"

#include <string.h>
#include <strings.h>

/* Each side by its corners, from side 1 on. A star is the element itself. */
static const struct {
    mesh_shape_id shape;
    const char *sides[EXODUS_SIDES - 1];
} families[EXODUS_FAMILIES] = {
    [EXODUS_SPHERE] = {MESH_POINT, {"*"}},
    [EXODUS_TRUSS] = {MESH_LINE, {"0", "1"}},
    [EXODUS_BEAM] = {MESH_LINE, {"*", "*"}},
    [EXODUS_LINE_SHELL] = {MESH_LINE, {"*", "*", "0", "1"}},
    [EXODUS_TRIANGLE] = {MESH_TRIANGLE, {"01", "12", "20"}},
    [EXODUS_TRIANGLE_SHELL] = {MESH_TRIANGLE, {"*", "*", "01", "12", "20"}},
    [EXODUS_QUADRANGLE] = {MESH_QUADRANGLE, {"01", "12", "23", "30"}},
    [EXODUS_SHELL] = {MESH_QUADRANGLE, {"*", "*", "01", "12", "23", "30"}},
    [EXODUS_TETRAHEDRON] = {MESH_TETRAHEDRON, {"013", "123", "032", "021"}},
    [EXODUS_PYRAMID] = {MESH_PYRAMID, {"014", "124", "234", "304", "0321"}},
    [EXODUS_WEDGE] = {MESH_PRISM, {"0143", "1254", "0352", "021", "345"}},
    [EXODUS_HEXAHEDRON] = {MESH_HEXAHEDRON, {"0154", "1265", "2376", "0473", "0321", "4567"}},
};

/* A type's name need only begin so, in any case. The first row that has the right number of nodes
 * counts. */
static const struct {
    const char *begins;
    exodus_family family;
} names[] = {
    {"SPH", EXODUS_SPHERE},
    {"CIR", EXODUS_SPHERE},
    {"POINT", EXODUS_SPHERE},
    {"PARTICLE", EXODUS_SPHERE},
    {"NODE", EXODUS_SPHERE},
    {"TRUSS", EXODUS_TRUSS},
    {"BAR", EXODUS_TRUSS},
    {"EDGE", EXODUS_TRUSS},
    {"LINE", EXODUS_TRUSS},
    {"ROD", EXODUS_TRUSS},
    {"BEAM", EXODUS_BEAM},
    {"TRISHELL", EXODUS_TRIANGLE_SHELL},
    {"TRI", EXODUS_TRIANGLE},
    {"QUADSHELL", EXODUS_SHELL},
    {"QUA", EXODUS_QUADRANGLE},
    {"SHELL", EXODUS_SHELL},
    {"SHELL", EXODUS_TRIANGLE_SHELL},
    {"SHELL", EXODUS_LINE_SHELL},
    {"TET", EXODUS_TETRAHEDRON},
    {"PYR", EXODUS_PYRAMID},
    {"WED", EXODUS_WEDGE},
    {"HEX", EXODUS_HEXAHEDRON},
};

#define WEDGE_20 "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53 1254 2035 0143"
#define HEXAHEDRON_27                                                                              \
    "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74 * 0123 4567 3047 1265 0154 2376"

/* Of an element's nodes, `kept` are those of a type of Gmsh's. They are the first ones, but for the
 * wedges that have `skipped` nodes between those on the edges and those on the quadrangles. */
enum { ON_WEDGE_EDGES = 15 };
typedef struct {
    mesh_shape_id shape;
    int nodes, order, kept, skipped;
    const char *words; /* see node_order.h */
} layout;

static const layout layouts[] = {
    {MESH_POINT, 1, 1, 1, 0, NULL},
    {MESH_LINE, 2, 1, 2, 0, NULL},
    {MESH_LINE, 3, 2, 3, 0, NULL},
    {MESH_LINE, 4, 3, 4, 0, NULL},
    {MESH_TRIANGLE, 3, 1, 3, 0, NULL},
    {MESH_TRIANGLE, 4, 1, 3, 0, NULL},
    {MESH_TRIANGLE, 6, 2, 6, 0, NULL},
    {MESH_TRIANGLE, 7, 2, 6, 0, NULL},
    {MESH_QUADRANGLE, 4, 1, 4, 0, NULL},
    {MESH_QUADRANGLE, 5, 1, 4, 0, NULL},
    {MESH_QUADRANGLE, 8, 2, 8, 0, NULL},
    {MESH_QUADRANGLE, 9, 2, 9, 0, NULL},
    {MESH_TETRAHEDRON, 4, 1, 4, 0, NULL},
    {MESH_TETRAHEDRON, 5, 1, 4, 0, NULL},
    {MESH_TETRAHEDRON, 7, 1, 4, 0, NULL},
    {MESH_TETRAHEDRON, 8, 1, 4, 0, NULL},
    {MESH_TETRAHEDRON, 10, 2, 10, 0, NULL},
    {MESH_TETRAHEDRON, 11, 2, 10, 0, NULL},
    {MESH_TETRAHEDRON, 14, 2, 10, 0, NULL},
    {MESH_TETRAHEDRON, 15, 2, 10, 0, NULL},
    {MESH_PYRAMID, 5, 1, 5, 0, NULL},
    {MESH_PYRAMID, 13, 2, 13, 0, NULL},
    {MESH_PYRAMID, 14, 2, 14, 0, NULL},
    {MESH_PYRAMID, 18, 2, 14, 0, NULL},
    {MESH_PYRAMID, 19, 2, 14, 0, NULL},
    {MESH_PRISM, 6, 1, 6, 0, NULL},
    {MESH_PRISM, 7, 1, 6, 0, NULL},
    {MESH_PRISM, 12, 1, 6, 0, NULL},
    {MESH_PRISM, 15, 2, 15, 0, NULL},
    {MESH_PRISM, 16, 2, 15, 0, NULL},
    {MESH_PRISM, 18, 2, 18, 0, NULL},
    {MESH_PRISM, 20, 2, 18, 2, WEDGE_20},
    {MESH_PRISM, 21, 2, 18, 3, WEDGE_20},
    {MESH_HEXAHEDRON, 8, 1, 8, 0, NULL},
    {MESH_HEXAHEDRON, 9, 1, 8, 0, NULL},
    {MESH_HEXAHEDRON, 16, 1, 8, 0, NULL},
    {MESH_HEXAHEDRON, 20, 2, 20, 0, NULL},
    {MESH_HEXAHEDRON, 21, 2, 20, 0, NULL},
    {MESH_HEXAHEDRON, 27, 2, 27, 0, HEXAHEDRON_27},
};

const mesh_shape *exodus_shape(exodus_family family)
{
    return &mesh_shapes[families[family].shape];
}

static mesh_node_order order_of(const layout *row)
{
    mesh_node_order order = mesh_node_order_from(row->shape, row->order, row->kept, row->words);
    order.nodes = row->nodes;
    for (int i = 0; i < order.type->nodes; i++)
        if (order.source[i] >= ON_WEDGE_EDGES)
            order.source[i] = (uint8_t)(order.source[i] + row->skipped);
    return order;
}

/* In fewer dimensions, a shell of three nodes is a curved line, and a beam has ends for sides. */
static exodus_family family_in_space(int name, int64_t nodes, int space)
{
    if (space < 3 && nodes == 3 && strcmp(names[name].begins, "SHELL") == 0)
        return EXODUS_LINE_SHELL;
    return space == 1 && names[name].family == EXODUS_BEAM ? EXODUS_TRUSS : names[name].family;
}

bool exodus_type_of(const char *name, int64_t nodes, int space, exodus_type *type)
{
    for (int n = 0; n < MESH_LENGTH(names); n++) {
        if (strncasecmp(name, names[n].begins, strlen(names[n].begins)) != 0)
            continue;
        exodus_family family = family_in_space(n, nodes, space);
        for (const layout *row = layouts; row < layouts + MESH_LENGTH(layouts); row++)
            if (row->shape == families[family].shape && row->nodes == nodes) {
                *type = (exodus_type){family, order_of(row)};
                return true;
            }
    }
    return false;
}

int exodus_face(exodus_family family, int64_t side)
{
    if (side < 0 || side >= EXODUS_SIDES)
        return EXODUS_NO_SIDE;
    const char *corners = side ? families[family].sides[side - 1] : "*";
    if (!corners)
        return EXODUS_NO_SIDE;
    if (*corners == '*')
        return EXODUS_ITSELF;
    int mask = 0;
    for (; *corners; corners++)
        mask |= 1 << (*corners - '0');
    const mesh_shape *shape = exodus_shape(family);
    return mesh_lowest_bit(mesh_entities_within(shape, shape->dim - 1, mask));
}
