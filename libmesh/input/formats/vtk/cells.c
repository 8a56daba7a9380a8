#include "input/formats/vtk/cells.h"

#include "core/comm/collective.h"

#include <strings.h>

/* How the cells of one type and one number of points become elements. */
typedef struct mesh_vtk_layout {
    int64_t points;
    const mesh_type *type;          /* NULL if there is none */
    int16_t source[MESH_MAX_NODES]; /* the type's node i is the cell's point source[i] */
} layout;

/* The error's place is past those in the file, which is read first. */
#define FAIL_CELL(scope, cells, cell, format, ...)                                                 \
    FAIL_AT(scope, (cells)->source->size + (cell)->number, "%s: cell %lld " format,                \
            (cells)->source->name, (long long)(cell)->number, __VA_ARGS__)

/* A cell of a type that may have any length passes if it is as short as a plain one. */
static int64_t plain_type(int64_t type, int64_t points)
{
    enum { VERTEX = 1, LINE = 3, TRIANGLE = 5, QUAD = 9 };
    enum { TRIANGLE_WITH_CENTRE = 34, LAGRANGE_TRIANGLE = 69 };
    switch (type) {
    case MESH_VTK_POLY_VERTEX:
        return VERTEX;
    case MESH_VTK_POLY_LINE:
        return LINE;
    case MESH_VTK_TRIANGLE_STRIP:
        return TRIANGLE;
    case MESH_VTK_POLYGON:
        return points == 4 ? QUAD : TRIANGLE;
    case LAGRANGE_TRIANGLE:
        return points == 7 ? TRIANGLE_WITH_CENTRE : type;
    default:
        return type;
    }
}

static const mesh_type *element_type(const mesh_vtk_kind *kind, int64_t points)
{
    int highest = kind->order ? kind->order : MESH_MAX_ORDER;
    for (int order = MESH_MAX(kind->order, 1); order <= highest; order++) {
        const mesh_type *type = mesh_type_find(kind->shape, order, !kind->edges_only);
        if (type && type->nodes + kind->surplus == points)
            return type;
    }
    return NULL;
}

static void lay_out(const mesh_vtk_kind *kind, int64_t points, layout *result)
{
    result->points = points;
    result->type = element_type(kind, points);
    if (!result->type)
        return;
    uint8_t lattice[MESH_MAX_NODES][3];
    int count = mesh_vtk_kind_points(kind, result->type->order, lattice);
    ASSERT(count == result->type->nodes);
    for (int k = 0; k < count; k++) {
        int64_t point[3] = {lattice[k][0], lattice[k][1], lattice[k][2]};
        result->source[mesh_type_node_at(result->type, point)] = (int16_t)k;
    }
}

/* Fails unless the cell is like an element. */
static int find_layout(mesh_scope *scope, mesh_vtk_cells *cells, const mesh_vtk_listed_cell *cell,
                       const layout **found)
{
    int64_t points = cell->points.count;
    int64_t number = plain_type(cell->type, points);
    const mesh_vtk_kind *kind = mesh_vtk_kind_of(number, cells->old_hexahedra);
    if (kind && !cells->last[number])
        NEW_ZERO(scope, cells->last[number], 1);
    if (kind && cells->last[number]->points != points)
        lay_out(kind, points, cells->last[number]);
    if (!kind || !cells->last[number]->type)
        return FAIL_CELL(scope, cells, cell,
                         "has VTK type %lld and %lld points; only linear, quadratic and Lagrange "
                         "cells of the standard shapes can be read",
                         (long long)cell->type, (long long)points);
    *found = cells->last[number];

    /* As the number of points fits, the third degree is right if the first two are. */
    const mesh_type *type = (*found)->type;
    for (int d = 0; !kind->order && cell->degrees && d < MESH_MIN(type->shape->dim, 2); d++)
        if (cell->degrees[d] != type->order)
            return FAIL_CELL(scope, cells, cell,
                             "has degree %lld in one direction; it needs %d in all to be read",
                             (long long)cell->degrees[d], type->order);
    return MESH_OK;
}

static int check_points(mesh_scope *scope, const mesh_vtk_cells *cells,
                        const mesh_vtk_listed_cell *cell, int64_t count, const int64_t *points)
{
    for (int64_t k = 0; k < count; k++)
        if (points[k] < 0 || points[k] >= cells->points)
            return FAIL_CELL(scope, cells, cell, "has point %lld, but there are %lld points",
                             (long long)points[k], (long long)cells->points);
    return MESH_OK;
}

static int read_faces(mesh_scope *scope, const mesh_vtk_cells *cells,
                      const mesh_vtk_listed_cell *cell, mesh_polyhedron *polyhedron)
{
    const int64_t *list = cell->points.values;
    int64_t size = cell->points.count;
    int64_t at = 1;
    int64_t faces = 0;
    for (; at < size && list[at] >= 0 && list[at] < size - at; at += 1 + list[at], faces++) {
        TRY(check_points(scope, cells, cell, list[at], list + at + 1));
        mesh_polyhedron_add(polyhedron, mesh_loop_of(list[at], list + at + 1));
    }
    if (at != size || faces != list[0])
        return FAIL_CELL(scope, cells, cell,
                         "is a polyhedron, but its %lld numbers are not a list of faces",
                         (long long)size);
    return MESH_OK;
}

/* Gives a NULL type for a polygon or a polyhedron that is of no shape. */
static int find_nodes(mesh_scope *scope, mesh_vtk_cells *cells, const mesh_vtk_listed_cell *cell,
                      const mesh_type **type, int64_t *nodes)
{
    mesh_row points = cell->points;
    if (cell->type == MESH_VTK_POLYHEDRON) {
        mesh_polyhedron polyhedron = {.dim = 3};
        TRY(read_faces(scope, cells, cell, &polyhedron));
        *type = mesh_polyhedron_type(&polyhedron, nodes);
        return MESH_OK;
    }
    TRY(check_points(scope, cells, cell, points.count, points.values));
    if (cell->type == MESH_VTK_POLYGON && points.count > MESH_MAX_FACE_CORNERS) {
        mesh_loop loop = mesh_loop_of(points.count, points.values);
        *type = mesh_loop_type(&loop);
        for (int i = 0; *type && i < (*type)->nodes; i++)
            nodes[i] = loop.node[i];
        return MESH_OK;
    }
    const layout *found;
    TRY(find_layout(scope, cells, cell, &found));
    *type = found->type;
    for (int i = 0; i < found->type->nodes; i++)
        nodes[i] = points.values[found->source[i]];
    return MESH_OK;
}

int mesh_vtk_add_cell(mesh_scope *scope, mesh_vtk_cells *cells, const mesh_vtk_listed_cell *cell)
{
    const mesh_type *type;
    int64_t nodes[MESH_MAX_NODES];
    int64_t tag = cells->first_tag + cell->number;
    bool is_polyhedron = cell->type == MESH_VTK_POLYHEDRON;
    TRY(find_nodes(scope, cells, cell, &type, nodes));
    if (!type) {
        mesh_misfits_add(&cells->misfits[is_polyhedron], tag);
        return MESH_OK;
    }
    /* Its faces may point either way. */
    if (is_polyhedron)
        cells->raw->unoriented = true;
    for (int i = 0; i < type->nodes; i++)
        nodes[i] += cells->first_node;
    int32_t zone = 0;
    if (cell->material) {
        if (*cell->material < INT32_MIN || *cell->material > INT32_MAX)
            return FAIL_CELL(scope, cells, cell, "has the material %lld, which needs over 32 bits",
                             (long long)*cell->material);
        int64_t key = mesh_group_key(type->shape->dim, (int32_t)*cell->material);
        TRY(mesh_raw_zone(scope, cells->raw, 1, &key, &zone));
    }
    return mesh_raw_element(scope, cells->raw, type, zone, tag, nodes);
}

/* A wedge's order depends on the version of VTK, so it is no news that wedges are mirrored. Other
 * solids that are inside out must still get their warning. */
static int excuse_wedges(mesh_scope *scope, mesh_raw *raw)
{
    bool has_wedges = false;
    bool has_others = false;
    for (int64_t i = 0; i < raw->elements.nodes.rows; i++) {
        const mesh_shape *shape = mesh_element_shape(&raw->elements, i);
        has_wedges |= shape->id == MESH_PRISM;
        has_others |= shape->id != MESH_PRISM && shape->dim == 3;
    }
    TRY(mesh_agree_on_any(scope, &has_others));
    raw->unoriented |= has_wedges && !has_others;
    return MESH_OK;
}

int mesh_vtk_finish_cells(mesh_scope *scope, mesh_raw *raw, const mesh_misfits misfits[2])
{
    TRY(mesh_refuse_misfits(scope, 3, misfits[1]));
    TRY(mesh_refuse_misfits(scope, 2, misfits[0]));
    return excuse_wedges(scope, raw);
}

bool mesh_vtk_names_materials(const char *name)
{
    static const char *const names[] = {"material",      "materials",     "mat_id",   "materialid",
                                        "materialids",   "attribute",     "region",   "regionid",
                                        "cellentityids", "gmsh:physical", "medit:ref"};
    for (int i = 0; i < MESH_LENGTH(names); i++)
        if (strcasecmp(name, names[i]) == 0)
            return true;
    return false;
}
