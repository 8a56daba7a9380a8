#include "input/formats/abaqus/types.h"

#include "core/shape/pattern.h"

#include <string.h>
#include <strings.h>

/* A type's name is one of these, and then perhaps letters for its formulation. The digits in a name
 * do not tell the shape: F3D6 is a prism, M3D6 a triangle, and GK3D18 two quadrangles. */
static const struct {
    mesh_shape_id shape;
    int nodes;
    const char *names;
} types[] = {
    {MESH_LINE, 2,
     "T2D2 T3D2 B21 B23 B31 B33 PIPE21 PIPE31 ELBOW31 FRAME2D FRAME3D R2D2 RB2D2 RB3D2 RAX2 "
     "DC1D2 DCC1D2 DCCAX2 AC1D2 F2D2 FAX2 SAX1 DSAX1 MAX1 MGAX1 SFMAX1 SFMGAX1"},
    {MESH_LINE, 3,
     "T2D3 T3D3 B22 B32 PIPE22 PIPE32 ELBOW32 DC1D3 AC1D3 SAX2 DSAX2 MAX2 MGAX2 SFMAX2 SFMGAX2"},
    {MESH_TRIANGLE, 3,
     "CPS3 CPE3 CPEG3 CAX3 CGAX3 C2D3 DC2D3 DCAX3 AC2D3 ACAX3 EMC2D3 WARP2D3 "
     "S3 DS3 STRI3 M3D3 R3D3 SFM3D3 F3D3"},
    {MESH_TRIANGLE, 6,
     "CPS6 CPE6 CPEG6 CAX6 CGAX6 C2D6 DC2D6 DCAX6 AC2D6 ACAX6 S6 DS6 STRI65 M3D6 SFM3D6"},
    {MESH_QUADRANGLE, 4,
     "CPS4 CPE4 CPEG4 CAX4 CGAX4 C2D4 DC2D4 DCAX4 DCC2D4 DCCAX4 AC2D4 ACAX4 EMC2D4 WARP2D4 "
     "COH2D4 COHAX4 S4 S4R5 DS4 M3D4 R3D4 SFM3D4"},
    {MESH_QUADRANGLE, 8,
     "CPS8 CPE8 CPEG8 CAX8 CGAX8 C2D8 DC2D8 DCAX8 AC2D8 ACAX8 S8 S8R5 DS8 M3D8 SFM3D8"},
    {MESH_QUADRANGLE, 9, "CPS9 CPE9 CAX9 C2D9 S9 S9R5 M3D9"},
    {MESH_TETRAHEDRON, 4, "C3D4 DC3D4 AC3D4 FC3D4 EMC3D4 Q3D4"},
    {MESH_TETRAHEDRON, 10, "C3D10 DC3D10 AC3D10 Q3D10"},
    {MESH_PYRAMID, 5, "C3D5 DC3D5 AC3D5 FC3D5"},
    {MESH_PYRAMID, 13, "C3D13"},
    {MESH_PYRAMID, 14, "C3D14"},
    {MESH_PRISM, 6, "C3D6 DC3D6 AC3D6 FC3D6 EMC3D6 Q3D6 COH3D6 GK3D6 SC6 F3D6"},
    {MESH_PRISM, 15, "C3D15 C3D15V DC3D15 AC3D15"},
    {MESH_PRISM, 18, "C3D18"},
    {MESH_HEXAHEDRON, 8,
     "C3D8 DC3D8 DCC3D8 AC3D8 EC3D8 FC3D8 EMC3D8 Q3D8 COH3D8 GK3D8 SC8 CSS8 F3D8"},
    {MESH_HEXAHEDRON, 20, "C3D20 DC3D20 AC3D20 Q3D20"},
    {MESH_HEXAHEDRON, 27, "C3D27"},
};

/* Reduced, hybrid, thermal and so on. L is not among them: GK3D6 is a prism, but GK3D6L is not. */
static const char formulations[] = "ABCDEHIMNOPRSTWabcdehimnoprstw";

/* How the names of the elements that are no part of a mesh begin. */
static const char connectors[] = "MASS ROTARYI HEATCAP SPRING DASHPOT CONN JOINT GAP DGAP DCOUP";

/* The corners of each face, in the order in which Abaqus and CalculiX number the faces. */
static const char *const faces[MESH_SHAPES] = {
    [MESH_LINE] = "0 1",
    [MESH_TRIANGLE] = "01 12 20",
    [MESH_QUADRANGLE] = "01 12 23 30",
    [MESH_TETRAHEDRON] = "012 013 123 023",
    [MESH_HEXAHEDRON] = "0123 4567 0154 1265 2376 0374",
    [MESH_PRISM] = "012 345 0143 1254 0253",
    [MESH_PYRAMID] = "0123 014 124 234 034",
};

/* Where the order of the nodes is not the usual one. */
static const char *const orders[MESH_SHAPES] = {
    [MESH_LINE] = "0 01 1",
    [MESH_PRISM] = "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035",
    [MESH_HEXAHEDRON] = ("0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
                         "* 0123 4567 0154 1265 2376 3047"),
};

static const char *next_word(const char *list)
{
    list += strcspn(list, " ");
    return list + strspn(list, " ");
}

/* Whether a word of the list begins the name. Only `letters` may follow it, unless that is NULL. */
static bool is_listed(const char *list, const char *name, const char *letters)
{
    for (; *list; list = next_word(list)) {
        size_t length = strcspn(list, " ");
        if (strncasecmp(name, list, length) == 0 &&
            (!letters || !name[length + strspn(name + length, letters)]))
            return true;
    }
    return false;
}

mesh_abaqus_dialect mesh_abaqus_dialect_of(const mesh_abaqus_deck *deck)
{
    bool abaqus = false;
    bool calculix = false;
    for (int64_t i = 0; i < deck->card_count; i++) {
        const mesh_abaqus_card *card = &deck->cards[i];
        const char *type = mesh_abaqus_value(card, "TYPE");
        const char *word = type && mesh_abaqus_is(card, "ELEMENT") ? type : card->keyword;
        abaqus |= is_listed("F3D3 FLINK FLUIDPROPERTY FLUIDCAVITY FLUIDLINK", word, "");
        calculix |= is_listed("F3D6 F3D8 F3D8R CFD FLUIDCONSTANTS", word, "");
    }
    return abaqus == calculix ? MESH_FOR_EITHER : abaqus ? MESH_FOR_ABAQUS : MESH_FOR_CALCULIX;
}

const char *mesh_abaqus_type_of(const char *name, mesh_abaqus_dialect dialect,
                                mesh_node_order *order)
{
    *order = (mesh_node_order){0};
    if (strcasecmp(name, "F3D4") == 0) {
        if (dialect == MESH_FOR_EITHER)
            return "is a quadrangle in Abaqus and a tetrahedron in CalculiX, and nothing tells "
                   "which is meant; write S4 or C3D4";
        name = dialect == MESH_FOR_ABAQUS ? "S4" : "C3D4";
    }
    for (int i = 0; i < MESH_LENGTH(types); i++)
        if (is_listed(types[i].names, name, formulations)) {
            mesh_shape_id shape = types[i].shape;
            int degree = types[i].nodes > mesh_shapes[shape].corners ? 2 : 1;
            *order = mesh_node_order_from(shape, degree, types[i].nodes, orders[shape]);
            return NULL;
        }
    /* D is a link of one of CalculiX's networks. */
    bool connects = is_listed(connectors, name, NULL) || strcasecmp(name, "D") == 0;
    return connects ? NULL : "is not supported";
}

int mesh_abaqus_face(const mesh_shape *shape, int side)
{
    ASSERT(shape->dim > 0 && side >= 1);
    if (side > shape->count[shape->dim - 1])
        return -1;
    const char *words = faces[shape->id];
    unsigned corners = 0;
    for (int passed = 0; passed < side; passed++)
        corners = mesh_node_pattern_word(shape, &words).mask;
    int face = 0;
    while (shape->entity[shape->dim - 1][face].mask != corners)
        face++;
    return face;
}
