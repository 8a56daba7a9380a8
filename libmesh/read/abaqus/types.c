#include "read/abaqus/types.h"

#include "base/scope.h"
#include "text/number.h"

#include <string.h>
#include <strings.h>

/* A type's name is a family, its number of nodes, and letters for the formulation. */
static const char *const families[] = {
    [1] = "T2D T3D R2D RB2D RB3D RAX DC1D AC1D DCC1D F2D FAX",
    [2] = "CPS CPE CPEG CAX CGAX C2D DC2D DCAX DCC2D DCCAX AC2D ACAX COH2D COHAX EMC2D WARP2D "
          "S DS STRI M3D R3D SFM3D F3D",
    [3] = "C3D DC3D DCC3D AC3D EC3D FC3D EMC3D Q3D COH3D GK3D SC CSS",
};

/* Names in which the number means something else. */
static const struct {
    const char *names;
    int dim, nodes;
} exceptions[] = {
    {"B21 B23 B31 B33 PIPE21 PIPE31 SAX1 DSAX1 MAX1", 1, 2},
    {"B22 B32 PIPE22 PIPE32 SAX2 DSAX2 MAX2", 1, 3},
    {"STRI65", 2, 6},
};

static const char connectors[] = "MASS ROTARYI HEATCAP SPRING DASHPOT CONN JOINT GAP DCOUP";

/* A node or a face is given by its corners, which both programs number alike; here from 1. */
static const struct {
    const char *nodes, *faces;
} numberings[MESH_SHAPES] = {
    [MESH_LINE] = {"", "1 2"},
    [MESH_TRIANGLE] = {"12 23 31", "12 23 31"},
    [MESH_QUADRANGLE] = {"12 23 34 41 1234", "12 23 34 41"},
    [MESH_TETRAHEDRON] = {"12 23 31 14 24 34", "123 124 234 134"},
    [MESH_HEXAHEDRON] = {"12 23 34 41 56 67 78 85 15 26 37 48 12345678 "
                         "1234 5678 1256 2367 3478 1458",
                         "1234 5678 1256 2367 3478 1458"},
    [MESH_PRISM] = {"12 23 31 45 56 64 14 25 36 1245 2356 1346", "123 456 1245 2356 1346"},
    [MESH_PYRAMID] = {"12 23 34 41 15 25 35 45 1234", "1234 125 235 345 145"},
};

static const char *next_word(const char *list)
{
    list += strcspn(list, " ");
    return list + strspn(list, " ");
}

/* What is left of the name after the first word of the list that begins it, or NULL. With
 * `numbered`, a digit must follow. */
static const char *after_word(const char *list, const char *name, bool numbered)
{
    for (; *list; list = next_word(list)) {
        size_t length = strcspn(list, " ");
        if (strncasecmp(name, list, length) == 0 && (!numbered || mesh_is_digit(name[length])))
            return name + length;
    }
    return NULL;
}

/* The corners in word `index` of a list, a bit each; none if the list is shorter. */
static unsigned corners_in(const char *list, int index)
{
    unsigned mask = 0;
    while (index--)
        list = next_word(list);
    for (; mesh_is_digit(*list); list++)
        mask |= 1U << (*list - '1');
    return mask;
}

static int node_between(const mesh_type *type, unsigned corners)
{
    int64_t point[3] = {0};
    for (int a = 0; a < 3; a++) {
        for (int c = 0; c < type->shape->corners; c++)
            point[a] += corners >> c & 1 ? type->lattice[c][a] : 0;
        point[a] /= __builtin_popcount(corners);
    }
    return mesh_type_node_at(type, point);
}

static void order_nodes(mesh_abaqus_type *result)
{
    const mesh_type *type = result->type;
    const mesh_shape *shape = type->shape;
    if (shape->dim == 1) {
        for (int k = 0; k < type->nodes; k++)
            result->node[k] = mesh_type_node_at(type, (int64_t[3]){k});
        return;
    }
    for (int k = 0; k < type->nodes; k++) {
        int inner = k - shape->corners;
        result->node[k] =
            inner < 0 ? k : node_between(type, corners_in(numberings[shape->id].nodes, inner));
    }
}

static bool find_type(int dim, int64_t nodes, mesh_abaqus_type *result)
{
    for (int id = 1; id < MESH_TYPE_LIMIT; id++) {
        const mesh_type *type = mesh_type_of(id);
        if (type && type->order <= 2 && type->shape->dim == dim && type->nodes == nodes) {
            result->type = type;
            order_nodes(result);
            return true;
        }
    }
    return false;
}

bool mesh_abaqus_type_of(const char *name, mesh_abaqus_type *type)
{
    *type = (mesh_abaqus_type){0};
    for (int i = 0; i < MESH_LENGTH(exceptions); i++)
        if (after_word(exceptions[i].names, name, false))
            return find_type(exceptions[i].dim, exceptions[i].nodes, type);
    for (int dim = 1; dim <= 3; dim++) {
        const char *number = after_word(families[dim], name, true);
        int64_t nodes;
        if (number && mesh_scan_integer(number, &nodes))
            return find_type(dim, nodes, type);
    }
    return after_word(connectors, name, false) != NULL;
}

int mesh_abaqus_face(const mesh_shape *shape, int side)
{
    unsigned corners = corners_in(numberings[shape->id].faces, side - 1);
    for (int f = 0; f < shape->count[shape->dim - 1]; f++)
        if (shape->entity[shape->dim - 1][f].mask == corners)
            return f;
    return -1;
}
