#include "input/formats/common/polyhedra.h"

#include "core/comm/collective.h"
#include "core/comm/route.h"

#include <string.h>

void mesh_loop_add(mesh_loop *loop, int64_t node)
{
    int n = loop->corners;
    if (n > MESH_MAX_FACE_CORNERS || (n && (node == loop->node[0] || node == loop->node[n - 1])))
        return;
    if (n < MESH_MAX_FACE_CORNERS)
        loop->node[n] = node;
    loop->corners++;
}

mesh_loop mesh_loop_of(int64_t count, const int64_t *nodes)
{
    mesh_loop loop = {0};
    for (int64_t i = 0; i < count; i++)
        mesh_loop_add(&loop, nodes[i]);
    return loop;
}

mesh_loop mesh_loop_reversed(mesh_loop loop)
{
    mesh_loop reversed = loop;
    int kept = MESH_MIN(loop.corners, MESH_MAX_FACE_CORNERS);
    for (int i = 0; i < kept; i++)
        reversed.node[i] = loop.node[kept - 1 - i];
    return reversed;
}

const mesh_type *mesh_loop_type(const mesh_loop *loop)
{
    for (mesh_shape_id id = MESH_LINE; id <= MESH_QUADRANGLE; id++)
        if (mesh_shapes[id].corners == loop->corners)
            return mesh_type_find(id, 1, true);
    return NULL;
}

void mesh_polyhedron_add(mesh_polyhedron *cell, mesh_loop face)
{
    if (face.corners < cell->dim || cell->faces > MESH_MAX_FACES)
        return;
    if (cell->faces < MESH_MAX_FACES)
        cell->face[cell->faces] = face;
    cell->faces++;
}

/* A cell that is being laid on a shape. */
typedef struct {
    int64_t *nodes;  /* per corner of the shape */
    unsigned known;  /* a bit per corner that has its node */
    unsigned placed; /* a bit per face of the cell that lies on one of the shape */
} fitting;

/* Lays a loop on a face of the shape, unless that contradicts a known corner. */
static bool lay(fitting *fit, const mesh_entity *face, const mesh_loop *loop, int orientation)
{
    int n = face->corners;
    for (int i = 0; i < n; i++)
        if (fit->known >> face->corner[i] & 1 &&
            fit->nodes[face->corner[i]] != loop->node[mesh_oriented_corner(n, orientation, i)])
            return false;
    for (int i = 0; i < n; i++)
        fit->nodes[face->corner[i]] = loop->node[mesh_oriented_corner(n, orientation, i)];
    fit->known |= face->mask;
    return true;
}

/* Lays the first face of the cell that fits, in the first orientation from `least` on. */
static bool cover(fitting *fit, const mesh_entity *face, const mesh_polyhedron *cell, int least)
{
    for (int f = 0; f < cell->faces; f++) {
        if (fit->placed >> f & 1 || cell->face[f].corners != face->corners)
            continue;
        for (int orientation = least; orientation < 2 * face->corners; orientation++)
            if (lay(fit, face, &cell->face[f], orientation)) {
                fit->placed |= 1U << f;
                return true;
            }
    }
    return false;
}

static bool are_distinct(int count, const int64_t *nodes)
{
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            if (nodes[i] == nodes[j])
                return false;
    return true;
}

static bool has_shape(const mesh_polyhedron *cell, const mesh_shape *shape, int start, fitting *fit)
{
    /* Face 0 comes first, then those that touch it, and then the one opposite, if there is one. */
    const mesh_entity *faces = shape->entity[shape->dim - 1];
    const mesh_entity *opposite = NULL;
    for (int f = 0; f < cell->faces; f++)
        if (!(faces[f].mask & faces[0].mask))
            opposite = &faces[f];
        else if (!cover(fit, &faces[f], cell, f ? 0 : mesh_orientation(start, false)))
            return false;
    if (opposite && !cover(fit, opposite, cell, 0))
        return false;
    ASSERT(fit->known == (1U << shape->corners) - 1);
    return are_distinct(shape->corners, fit->nodes);
}

const mesh_type *mesh_polyhedron_type(const mesh_polyhedron *cell, int64_t nodes[MESH_MAX_CORNERS])
{
    memset(nodes, 0, MESH_MAX_CORNERS * sizeof *nodes);
    for (mesh_shape_id id = MESH_TRIANGLE; id < MESH_SHAPES; id++) {
        const mesh_shape *shape = &mesh_shapes[id];
        if (shape->dim != cell->dim || mesh_face_count(shape) != cell->faces)
            continue;
        /* On a pyramid it matters at which corner the first face starts. */
        for (int start = 0; start < shape->entity[shape->dim - 1][0].corners; start++)
            if (has_shape(cell, shape, start, &(fitting){.nodes = nodes}))
                return mesh_type_find(id, 1, true);
    }
    return NULL;
}

void mesh_misfits_add(mesh_misfits *misfits, int64_t tag)
{
    misfits->least_tag = misfits->count++ ? MESH_MIN(misfits->least_tag, tag) : tag;
}

int mesh_refuse_misfits(mesh_scope *scope, int dim, mesh_misfits misfits)
{
    int64_t first = misfits.count ? misfits.least_tag : MESH_NONE;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &misfits.count));
    if (misfits.count == 0)
        return MESH_OK;
    TRY(mesh_reduce(scope, MPI_MIN, 1, &first));
    const char *one = dim == 2 ? "cell is a polygon" : "cell is a polyhedron";
    const char *many = dim == 2 ? "cells are polygons" : "cells are polyhedra";
    return FAIL(
        scope, "%lld %s (%s %lld), and meshprep has no %s cells but %s", (long long)misfits.count,
        misfits.count == 1 ? one : many, misfits.count == 1 ? "cell" : "the first is cell",
        (long long)first, dim == 2 ? "polygonal" : "polyhedral",
        dim == 2 ? "triangles and quadrangles" : "tetrahedra, hexahedra, prisms and pyramids");
}

/* A face as one of its cells sees it. It travels as words, of which the first is the cell. */
typedef struct {
    int64_t cell;
    mesh_loop outward;
} side;

static int send_to_cells(mesh_scope *scope, const mesh_range *cells, int64_t count,
                         const mesh_shared_face *faces, int64_t *arrived_count, side **arrived)
{
    SCOPE(work, scope);
    mesh_route route;
    side *sides;
    int64_t sent = 0;
    NEW_ZERO(work, sides, 2 * count);
    for (int64_t f = 0; f < count; f++)
        for (int s = 0; s < 2; s++) {
            ASSERT(faces[f].cell[s] < cells->total);
            if (faces[f].cell[s] >= 0)
                sides[sent++] =
                    (side){faces[f].cell[s], s ? mesh_loop_reversed(faces[f].loop) : faces[f].loop};
        }
    TRY(mesh_route_to_owners(work, cells, sent, &sides->cell, sizeof(side) / sizeof(int64_t),
                             &route));
    *arrived_count = route.arrived;
    return mesh_route_send(scope, &route, sizeof *sides, sides, arrived);
}

/* Row i lists the sides of this rank's cell i, in the order in which they came. */
static int sort_by_cell(mesh_scope *scope, const mesh_range *cells, int64_t count,
                        const side *sides, mesh_adjacency *rows)
{
    TRY(mesh_adjacency_new(scope, MESH_CELL, MESH_ANY, cells->count, rows));
    for (int64_t s = 0; s < count; s++)
        rows->offsets[sides[s].cell - cells->first + 1]++;
    TRY(mesh_adjacency_allocate(scope, rows, false));
    for (int64_t s = 0; s < count; s++)
        rows->values[rows->offsets[sides[s].cell - cells->first]++] = s;
    mesh_rewind(cells->count, rows->offsets);
    return MESH_OK;
}

int mesh_cells_from_faces(mesh_scope *scope, mesh_raw *raw, int dim, const mesh_range *cells,
                          int64_t first_tag, const int32_t *zones, int64_t count,
                          const mesh_shared_face *faces)
{
    SCOPE(work, scope);
    int64_t side_count;
    side *sides;
    mesh_adjacency rows;
    TRY(send_to_cells(work, cells, count, faces, &side_count, &sides));
    TRY(sort_by_cell(work, cells, side_count, sides, &rows));

    mesh_misfits misfits = {0};
    for (int64_t c = 0; c < cells->count; c++) {
        int64_t tag = first_tag + cells->first + c;
        mesh_row row = mesh_adjacency_row(&rows, c);
        if (row.count <= dim)
            return FAIL_AT(scope, tag, "cell %lld has %lld faces, too few to close it",
                           (long long)tag, (long long)row.count);
        mesh_polyhedron cell = {.dim = dim};
        for (int64_t k = 0; k < row.count; k++)
            mesh_polyhedron_add(&cell, sides[row.values[k]].outward);
        int64_t nodes[MESH_MAX_CORNERS];
        const mesh_type *type = mesh_polyhedron_type(&cell, nodes);
        if (type)
            TRY(mesh_raw_element(scope, raw, type, zones[c], tag, nodes));
        else
            mesh_misfits_add(&misfits, tag);
    }
    return mesh_refuse_misfits(scope, dim, misfits);
}
