#include "core/shape/vtk.h"

#include "core/shape/pattern.h"

#include <stddef.h>

enum { LAGRANGE_HEXAHEDRON = 72 };

static const char line[] = "0 1 *";
static const char triangle[] = "0 1 2 01 12 20 *";
static const char quadrangle[] = "0 1 2 3 01 12 32 03 *";
static const char tetrahedron[] = "0 1 2 3 01 12 20 03 13 23 013 231 032 021 *";
static const char pyramid[] = "0 1 2 3 4 01 12 23 30 04 14 24 34 0123";
static const char hexahedron[] =
    "0 1 2 3 4 5 6 7 01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567 *";
/* Until VTK 9.7, a wedge's first triangle faced outward, where a prism's faces inward. Since then
 * it is the mirror image of this, as the Lagrange wedge has always been. */
static const char wedge[] = "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0253 2145 1034";
static const char lagrange_wedge[] =
    "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035 *";

static const mesh_vtk_kind kinds[MESH_VTK_TYPES] = {
    [1] = {MESH_POINT, 1, "0", false, 0},
    [3] = {MESH_LINE, 1, line, false, 0},
    [5] = {MESH_TRIANGLE, 1, triangle, false, 0},
    [8] = {MESH_QUADRANGLE, 1, "0 1 3 2", false, 0}, /* a pixel */
    [9] = {MESH_QUADRANGLE, 1, quadrangle, false, 0},
    [10] = {MESH_TETRAHEDRON, 1, tetrahedron, false, 0},
    [11] = {MESH_HEXAHEDRON, 1, "0 1 3 2 4 5 7 6", false, 0}, /* a voxel */
    [12] = {MESH_HEXAHEDRON, 1, hexahedron, false, 0},
    [13] = {MESH_PRISM, 1, wedge, false, 0},
    [14] = {MESH_PYRAMID, 1, pyramid, false, 0},
    [21] = {MESH_LINE, 2, line, false, 0},
    [22] = {MESH_TRIANGLE, 2, triangle, false, 0},
    [23] = {MESH_QUADRANGLE, 2, quadrangle, true, 0},
    [24] = {MESH_TETRAHEDRON, 2, tetrahedron, false, 0},
    [25] = {MESH_HEXAHEDRON, 2, hexahedron, true, 0},
    [26] = {MESH_PRISM, 2, wedge, true, 0},
    [27] = {MESH_PYRAMID, 2, pyramid, true, 0},
    [28] = {MESH_QUADRANGLE, 2, quadrangle, false, 0},
    [29] = {MESH_HEXAHEDRON, 2, hexahedron, false, 0},
    [32] = {MESH_PRISM, 2, wedge, false, 0},
    [33] = {MESH_HEXAHEDRON, 2, hexahedron, true, 4},
    [34] = {MESH_TRIANGLE, 2, triangle, false, 1},
    [35] = {MESH_LINE, 3, line, false, 0},
    [37] = {MESH_PYRAMID, 2, pyramid, false, 5},
    [68] = {MESH_LINE, 0, line, false, 0},
    [69] = {MESH_TRIANGLE, 0, triangle, false, 0},
    [70] = {MESH_QUADRANGLE, 0, quadrangle, false, 0},
    [71] = {MESH_TETRAHEDRON, 0, tetrahedron, false, 0},
    [LAGRANGE_HEXAHEDRON] = {MESH_HEXAHEDRON, 0, hexahedron, false, 0},
    [73] = {MESH_PRISM, 0, lagrange_wedge, false, 0},
};

static const mesh_vtk_kind old_hexahedron = {
    .shape = MESH_HEXAHEDRON,
    .words = "0 1 2 3 4 5 6 7 01 12 32 03 45 56 76 47 04 15 37 26 0374 1265 0154 3267 0123 4567 *"};

const mesh_vtk_kind *mesh_vtk_kind_of(int64_t number, bool old_hexahedra)
{
    if (number < 0 || number >= MESH_VTK_TYPES || !kinds[number].words)
        return NULL;
    return old_hexahedra && number == LAGRANGE_HEXAHEDRON ? &old_hexahedron : &kinds[number];
}

int mesh_vtk_kind_points(const mesh_vtk_kind *kind, int order, uint8_t (*points)[3])
{
    /* The inside of a triangle or a tetrahedron is numbered as a smaller one; others go in rows. */
    static const char *const nested_words[MESH_SHAPES] = {
        [MESH_TRIANGLE] = triangle, [MESH_TETRAHEDRON] = tetrahedron};
    mesh_inside inside = nested_words[kind->shape] ? MESH_INSIDE_NESTED : MESH_INSIDE_ROWS;
    mesh_node_pattern pattern = {kind->words, kind->edges_only, inside, nested_words};
    return mesh_node_pattern_points(&pattern, &mesh_shapes[kind->shape], order, points);
}
