#include "report/export/vtkcell.h"

#include "core/shape/basis.h"
#include "core/shape/lattice.h"
#include "core/shape/vtk.h"

typedef enum { LINEAR, SERENDIPITY, QUADRATIC, LAGRANGE, FAMILIES } family;

/* VTK's numbers. A type that is missing here becomes a Lagrange cell. */
static const uint8_t numbers[MESH_SHAPES][FAMILIES] = {
    [MESH_POINT] = {1},
    [MESH_LINE] = {3, 0, 21, 68},
    [MESH_TRIANGLE] = {5, 0, 22, 69},
    [MESH_QUADRANGLE] = {9, 23, 28, 70},
    [MESH_TETRAHEDRON] = {10, 0, 24, 71},
    [MESH_HEXAHEDRON] = {12, 25, 29, 72},
    [MESH_PRISM] = {13, 0, 0, 73},
    [MESH_PYRAMID] = {14, 27},
};

/* VTK has no pyramid of high order. But a hexahedron of the same order whose top has collapsed
 * into the apex has exactly the same map. */
static uint8_t choose(const mesh_type *type, const mesh_shape **shape)
{
    family chosen = type->order == 1  ? LINEAR
                    : type->order > 2 ? LAGRANGE
                    : type->complete  ? QUADRATIC
                                      : SERENDIPITY;
    *shape = type->shape;
    if (type->shape->id == MESH_PYRAMID && !numbers[MESH_PYRAMID][chosen])
        *shape = &mesh_shapes[MESH_HEXAHEDRON];
    if (!numbers[(*shape)->id][chosen])
        chosen = LAGRANGE;
    return numbers[(*shape)->id][chosen];
}

/* The points of a VTK cell, in the order that they have in a file of version 1.0. */
static int list_points(mesh_scope *scope, uint8_t number, int order, int *count,
                       uint8_t (**points)[3])
{
    const mesh_vtk_kind *kind = mesh_vtk_kind_of(number, true);
    int64_t lattice_size = mesh_lattice_size(&mesh_shapes[kind->shape], order);
    NEW(scope, *points, lattice_size);
    *count = mesh_vtk_kind_points(kind, order, *points);
    ASSERT(kind->edges_only || *count == lattice_size);
    return MESH_OK;
}

/* Coordinate a of a point of the VTK cell in the reference shape, times n * n. */
static int64_t scaled_coordinate(int64_t n, bool collapsed, const uint8_t point[3], int a)
{
    return point[a] * (collapsed && a < 2 ? n - point[2] : n);
}

/* The element's node at a point of the VTK cell, or -1; and the point's reference position. */
static int find_node(const mesh_type *type, bool collapsed, const uint8_t point[3], double at[3])
{
    int64_t n = type->order;
    int64_t lattice[3];
    bool exact = true;
    for (int a = 0; a < 3; a++) {
        int64_t scaled = scaled_coordinate(n, collapsed, point, a);
        at[a] = (double)scaled / (double)(n * n);
        lattice[a] = scaled / n;
        exact &= scaled % n == 0;
    }
    return exact ? mesh_type_node_at(type, lattice) : -1;
}

int mesh_lagrange_cell_of(mesh_scope *scope, const mesh_shape *shape, int order,
                          mesh_lagrange_cell *cell)
{
    bool collapsed = shape->id == MESH_PYRAMID;
    const mesh_shape *vtk_shape = collapsed ? &mesh_shapes[MESH_HEXAHEDRON] : shape;
    *cell = (mesh_lagrange_cell){.type = numbers[vtk_shape->id][LAGRANGE], .order = order};
    TRY(list_points(scope, cell->type, order, &cell->points, &cell->lattice));
    NEW(scope, cell->at, cell->points);
    for (int p = 0; p < cell->points; p++)
        for (int a = 0; a < 3; a++)
            cell->at[p][a] =
                (double)scaled_coordinate(order, collapsed, cell->lattice[p], a) / (order * order);
    return MESH_OK;
}

int mesh_vtk_cell_of(mesh_scope *scope, const mesh_type *type, mesh_vtk_cell *cell)
{
    SCOPE(work, scope);
    const mesh_shape *shape;
    uint8_t number = choose(type, &shape);
    int count;
    uint8_t(*points)[3];
    TRY(list_points(work, number, type->order, &count, &points));

    /* A point at which the element has no node is interpolated from those that it has. */
    mesh_bases bases = {0};
    *cell = (mesh_vtk_cell){.type = number, .points = count};
    NEW(scope, cell->node, count);
    for (int p = 0; p < count; p++) {
        double at[3];
        const mesh_basis *basis;
        cell->node[p] = find_node(type, shape != type->shape, points[p], at);
        if (cell->node[p] >= 0)
            continue;
        int64_t first = (int64_t)cell->extra_points * type->nodes;
        cell->node[p] = -1 - cell->extra_points++;
        RESERVE(scope, cell->weights, first + type->nodes);
        TRY(mesh_basis_get(work, &bases, type, &basis));
        mesh_basis_values(basis, at, cell->weights + first);
    }
    return MESH_OK;
}
