#include "input/formats/xdmf/kinds.h"

#include <stddef.h>
#include <strings.h>

const mesh_xdmf_kind mesh_xdmf_kinds[] = {
    {"Polyvertex", "", MESH_XDMF_POLYVERTEX, 1, 0},
    {"Polyline", "", MESH_XDMF_POLYLINE, 3, 0},
    {"Polygon", "", MESH_XDMF_POLYGON, 7, 0},
    {"Triangle", "", 4, 5, 3},
    {"Quadrilateral", "", 5, 9, 4},
    {"Tetrahedron", "", 6, 10, 4},
    {"Pyramid", "", 7, 14, 5},
    {"Wedge", "", 8, 13, 6},
    {"Hexahedron", "", 9, 12, 8},
    {"Polyhedron", "", MESH_XDMF_POLYHEDRON, 42, 0},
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
    {"Mixed", "", MESH_XDMF_MIXED, 0, 0},
    {"2DSMesh", "3DSMesh", MESH_XDMF_LATTICE, 0, 0},
    {"2DRectMesh", "3DRectMesh", MESH_XDMF_LATTICE, 0, 0},
    {"2DCoRectMesh", "3DCoRectMesh", MESH_XDMF_LATTICE, 0, 0},
    {0},
};

const mesh_xdmf_kind *mesh_xdmf_kind_named(const char *name)
{
    for (const mesh_xdmf_kind *k = mesh_xdmf_kinds; *name && k->name; k++)
        if (strcasecmp(k->name, name) == 0 || strcasecmp(k->other_name, name) == 0)
            return k;
    return NULL;
}

const mesh_xdmf_kind *mesh_xdmf_kind_coded(int64_t code)
{
    for (const mesh_xdmf_kind *k = mesh_xdmf_kinds; code > 0 && k->name; k++)
        if (k->code == code)
            return k;
    return NULL;
}
