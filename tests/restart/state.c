#include "restart/restart.h"

#include "core/geometry/map.h"
#include "core/geometry/quadrature.h"
#include "core/shape/lattice.h"
#include "core/shape/lobatto.h"

#include <math.h>
#include <string.h>

enum { DEGREE = 2, COMPONENTS = 2 };

static function_kind function;
static double periods[3];
static mesh_bases bases;

static void *scratch(int64_t count, size_t size)
{
    void *block = mesh_allocate(memory, count, size, true);
    REQUIRE(block);
    return block;
}

static double scalar(const double x[3], int component)
{
    double linear = 1 + component + x[0] - 2.3 * x[1] + 0.71 * x[2];
    double waves = component;
    for (int a = 0; a < 3; a++)
        waves += (a + 1) * sin(2 * M_PI * x[a] / periods[a] + a + 1);
    if (function == PERIODIC_IN_BOX)
        return waves;
    if (function == PERIODIC_ABOUT_Z)
        return component + x[0] * x[0] + x[1] * x[1] + 3.1 * x[2];
    if (function == ACROSS_PERIODS)
        return component + x[1] * (x[1] + 0.3);
    if (function == HEIGHT || function == DEPTH)
        return component + x[function == HEIGHT ? 2 : 1];
    return function == LINEAR ? linear : linear * (x[0] + 3 * x[1] - x[2]);
}

typedef struct {
    const mesh_type *type;
    const mesh_basis *basis;
    double x[MESHPREP_MAX_NODES][3];
} cell_map;

static void get_map(const meshprep_part *part, meshprep_local cell, cell_map *map)
{
    map->type = &mesh_types[meshprep_part_tables(part)->cell_type[cell]];
    OK(mesh_basis_get(memory, &bases, map->type, &map->basis));
    OK(meshprep_part_positions(part, MESHPREP_CELL, cell, MESHPREP_MAX_NODES, map->x));
}

static double scalar_in_cell(const cell_map *map, const double at[3], int component)
{
    double x[3];
    mesh_map_point(map->type, map->basis, map->x[0], at, x);
    return scalar(x, component);
}

static array *add(state *s, array a, int64_t rows)
{
    a.count = rows * a.width;
    a.expected = scratch(a.count, sizeof(double));
    a.values = scratch(a.count, sizeof(double));
    memset(a.values, 0x7b, (size_t)a.count * sizeof(double));
    if (a.offsets && !a.degree)
        OK(meshprep_results_add_ragged(s->results, a.name, a.offsets, a.flags, a.values));
    else
        OK(meshprep_results_add(s->results, a.name, a.on, a.degree, a.width, a.flags, a.values));
    s->arrays[s->count] = a;
    return &s->arrays[s->count++];
}

static void add_cell_arrays(state *s, bool adaptable)
{
    const meshprep_tables *t = meshprep_part_tables(s->part);
    meshprep_local held = t->cells.held;
    int64_t *points = scratch(held + 1, sizeof *points);
    int64_t *ragged = scratch(held + 1, sizeof *ragged);
    for (meshprep_local c = 0; c < held; c++) {
        points[c + 1] = points[c] + mesh_lattice_size(mesh_types[t->cell_type[c]].shape, DEGREE);
        ragged[c + 1] = ragged[c] + t->cell_tag[c] % 4;
    }
    array *means = add(s, (array){"mean", MESHPREP_CELL, .width = COMPONENTS}, held);
    array *tags =
        add(s, (array){"k/μ <\"%'&>", MESHPREP_CELL, 0, 1, .flags = MESHPREP_INTEGERS}, held);
    array *dg =
        add(s, (array){"dg", MESHPREP_CELL, DEGREE, COMPONENTS, .offsets = points}, points[held]);
    array *some = adaptable ? NULL
                            : add(s, (array){".", MESHPREP_CELL, .width = 1, .offsets = ragged},
                                  ragged[held]);
    for (meshprep_local c = 0; c < held; c++) {
        cell_map map;
        double centre[3];
        double(*at)[3];
        get_map(s->part, c, &map);
        mesh_reference_centre(map.type->shape, centre);
        OK(mesh_lobatto_nodes(memory, map.type->shape, DEGREE, &at));
        tags->expected[c] = (double)t->cell_tag[c];
        for (int w = 0; w < COMPONENTS; w++) {
            means->expected[c * COMPONENTS + w] = scalar_in_cell(&map, centre, w);
            for (int64_t k = points[c]; k < points[c + 1]; k++)
                dg->expected[k * COMPONENTS + w] = scalar_in_cell(&map, at[k - points[c]], w);
        }
        for (int64_t k = ragged[c]; some && k < ragged[c + 1]; k++)
            some->expected[k] = scalar_in_cell(&map, centre, (int)(k - ragged[c]));
    }
}

static void add_point_array(state *s, array a, meshprep_local held, const double (*coords)[3])
{
    array *added = add(s, a, held);
    for (meshprep_local i = 0; i < held; i++)
        for (int w = 0; w < a.width; w++)
            added->expected[i * a.width + w] = scalar(coords[i], w);
}

/* The flux of a symmetric field through a face in 3D, or its circulation along an edge. */
static double directed_value(int corners, double (*x)[3])
{
    double centre[3] = {0};
    double along[3];
    double across[3];
    double vector[3];
    for (int a = 0; a < 3; a++) {
        for (int c = 0; c < corners; c++)
            centre[a] += x[c][a] / corners;
        along[a] = x[corners == 2 ? 1 : 2][a] - x[0][a];
        across[a] = x[corners - 1][a] - x[1][a];
    }
    mesh_cross(along, across, vector);
    const double swirl[3] = {centre[0] - centre[1], centre[0] + centre[1], 1};
    const double *field = function == PERIODIC_ABOUT_Z ? swirl : (const double[]){1, 2.1, 3.7};
    return mesh_dot(field, corners == 2 ? along : vector) * (9 + scalar(centre, 0));
}

/* A line's face points out of its first cell, which its owner has. */
static double outward_value(const meshprep_part *part, meshprep_local face)
{
    const meshprep_adjacency *face2cell;
    const meshprep_adjacency *cell2face;
    cell_map map;
    OK(meshprep_part_adjacency(part, "face2cell", &face2cell));
    OK(meshprep_part_adjacency(part, "cell2face", &cell2face));
    meshprep_local cell = face2cell->local[face2cell->offsets[face]];
    int end = cell2face->local[cell2face->offsets[cell]] != face;
    get_map(part, cell, &map);
    return copysign(9 + scalar(map.x[end], 0), map.x[end][0] - map.x[!end][0]);
}

static void add_directed(state *s, const char *name, meshprep_kind kind, int flags)
{
    const meshprep_tables *t = meshprep_part_tables(s->part);
    const meshprep_layout *layout;
    meshprep_exchange *exchange;
    if (meshprep_part_layout(s->part, kind, &layout) != MESHPREP_OK)
        return;
    array *a = add(s, (array){name, kind, 0, 1, .flags = flags | MESHPREP_DIRECTED}, layout->held);
    for (meshprep_local i = 0; i < layout->owned; i++) {
        double x[MESHPREP_MAX_NODES][3];
        int corners = kind == MESHPREP_FACE ? mesh_types[t->face_type[i]].shape->corners : 2;
        OK(meshprep_part_positions(s->part, kind, i, MESHPREP_MAX_NODES, x));
        a->expected[i] = t->dim == 1 ? outward_value(s->part, i) : directed_value(corners, x);
        if (flags & MESHPREP_INTEGERS)
            a->expected[i] = round(a->expected[i] * 100 * M_E);
    }
    OK(meshprep_exchange_new(layout, MESHPREP_TO_GHOSTS, MPI_REPLACE, MPI_DOUBLE, 1, &exchange));
    OK(meshprep_exchange_begin(exchange, a->expected));
    OK(meshprep_exchange_end(exchange, a->expected));
    meshprep_exchange_destroy(exchange);
}

void state_load(const char *mesh, function_kind kind, bool adaptable, state *s)
{
    const int *degrees;
    *s = (state){0};
    bases = (mesh_bases){0};
    function = kind;
    OK(meshprep_part_load(comm, mesh, &s->part));
    OK(meshprep_results_new(s->part, &s->results));
    const meshprep_tables *t = meshprep_part_tables(s->part);
    for (int a = 0; a < 3; a++) {
        periods[a] = 11.3;
        for (int k = 0; k < t->transform_count; k++)
            if (fabs(t->transforms[k][a][3]) > 1e-6)
                periods[a] = round(fabs(t->transforms[k][a][3]));
    }
    add_cell_arrays(s, adaptable);
    for (int d = 0; d < meshprep_part_degrees(s->part, &degrees); d++) {
        const meshprep_lnodes *lnodes;
        OK(meshprep_part_lnodes(s->part, degrees[d], &lnodes));
        array a = {mesh_format(memory, "lobatto %d", degrees[d]), MESHPREP_UNKNOWN, degrees[d],
                   .width = COMPONENTS};
        add_point_array(s, a, lnodes->layout->held, lnodes->coords);
    }
    /* Linear cells keep only linear functions. */
    if (adaptable)
        function = kind == PERIODIC_ABOUT_Z ? HEIGHT : kind == ACROSS_PERIODS ? DEPTH : LINEAR;
    add_point_array(s, (array){"nodal", MESHPREP_NODE, .width = 3}, t->nodes.held, t->coords);
    if (adaptable)
        return;
    add_directed(s, "flux", MESHPREP_FACE, MESHPREP_REALS);
    add_directed(s, "circulation", MESHPREP_EDGE, MESHPREP_INTEGERS);
}

void state_fill(state *s)
{
    for (array *a = s->arrays; a < s->arrays + s->count; a++)
        for (int64_t k = 0; k < a->count; k++)
            if (a->flags & MESHPREP_INTEGERS)
                ((int64_t *)a->values)[k] = (int64_t)a->expected[k];
            else
                ((double *)a->values)[k] = a->expected[k];
}

void state_destroy(state *s)
{
    meshprep_results_destroy(s->results);
    meshprep_part_destroy(s->part);
}

/* The quadratic through 0, 1/2 and 1 that is 1 at the node's own place. */
static double line_function(int64_t node, double x)
{
    return (double[]){(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)}[node];
}

/* That of a simplex's node has a factor for each corner, by how many half steps it is near it. */
static double simplex_function(const int64_t node[3], const double at[3])
{
    const int64_t steps[] = {DEGREE - node[0] - node[1] - node[2], node[0], node[1], node[2]};
    const double weights[] = {1 - at[0] - at[1] - at[2], at[0], at[1], at[2]};
    double product = 1;
    for (int c = 0; c < 4; c++)
        product *= (double[]){1, 2 * weights[c], weights[c] * (2 * weights[c] - 1)}[steps[c]];
    return product;
}

/* The first component of a cell's values at a reference point. */
static double value_at(const array *a, const mesh_shape *shape, meshprep_local cell,
                       const double at[3])
{
    const double *values = a->values;
    if (!a->degree)
        return values[(int64_t)cell * a->width];
    double sum = 0;
    int64_t node[3] = {0};
    for (int64_t k = a->offsets[cell]; k < a->offsets[cell + 1]; k++) {
        double weight = shape->tensor ? 1 : simplex_function(node, at);
        for (int d = 0; shape->tensor && d < shape->dim; d++)
            weight *= line_function(node[d], at[d]);
        sum += weight * values[k * a->width];
        mesh_lattice_next(shape, DEGREE, node);
    }
    return sum;
}

double state_integral(const state *s, const array *a)
{
    enum { EXACT_DEGREE = 9 };
    const meshprep_tables *t = meshprep_part_tables(s->part);
    mesh_quadrature rules[MESH_SHAPES] = {0};
    double sum = 0;
    for (meshprep_local c = 0; c < t->cells.owned; c++) {
        cell_map map;
        get_map(s->part, c, &map);
        const mesh_shape *shape = map.type->shape;
        mesh_quadrature *rule = &rules[shape->id];
        if (!rule->count)
            OK(mesh_quadrature_new(memory, shape, EXACT_DEGREE, rule));
        for (int64_t q = 0; q < rule->count; q++) {
            const double *at = rule->points[q];
            mesh_jacobian jacobian = mesh_map_jacobian(map.type, map.basis, map.x[0], at);
            sum += rule->weights[q] * mesh_jacobian_determinant(&jacobian, t->dim) *
                   value_at(a, shape, c, at);
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, comm);
    return sum;
}
