/* Grids of boxes, each filled with cells. Points count half boxes, so a centre is one too. */
#include "support/meshes.h"

#include <math.h>
#include <string.h>

typedef struct {
    int at[3];
} point;

typedef struct {
    int shape;
    unsigned groups;
    point corners[4];
} tagged_face;

typedef struct {
    grid_plan plan;
    test_mesh mesh;
    int64_t *node_at; /* on a lattice of 2 * order steps to a box; 0 where there is none yet */
    unsigned side[3][2], left, right, first, baffle, origin, rail;
    uint64_t state;
    tagged_face *pending; /* boundary elements wait, so that cells get the first tags */
    int64_t pending_count;
} builder;

/* A seed that belongs to a point and to its periodic images. */
static uint64_t seed_at(const builder *b, point p)
{
    uint64_t seed = b->plan.seed;
    for (int a = 0; a < b->mesh.dim; a++) {
        int period = 2 * b->plan.n[a];
        seed = random_bits(&seed) + (uint64_t)((p.at[a] + period) % period);
    }
    return seed;
}

static double corner_coordinate(const builder *b, point p, int axis)
{
    uint64_t seed = seed_at(b, p) + ((uint64_t)axis << 32);
    bool on_side = p.at[axis] == 0 || p.at[axis] == 2 * b->plan.n[axis];
    return p.at[axis] / 2.0 + (on_side ? 0 : b->plan.jitter * random_real(&seed));
}

static int64_t add_bent_node(builder *b, const double x[3])
{
    double wave[3] = {0};
    double y[3] = {0};
    for (int a = 0; a < b->mesh.dim; a++)
        wave[a] = cos(2 * M_PI * x[a] / b->plan.n[a] + a);
    for (int a = 0; a < b->mesh.dim; a++)
        y[a] = x[a] + b->plan.warp * wave[(a + 1) % b->mesh.dim];
    if (b->plan.in_space)
        y[2] += 0.3 * wave[0] + 0.2 * wave[1];
    return add_node(&b->mesh, y[0], y[1], y[2]);
}

static int64_t node_of(builder *b, const mesh_type *type, const point *corners, int k)
{
    const mesh_shape *shape = type->shape;
    int order = b->plan.order;
    int64_t index = 0;
    double at[3];
    for (int a = 0; a < 3; a++) {
        int step = order * corners[0].at[a];
        for (int d = 0; d < shape->dim; d++)
            step += type->lattice[k][d] * (corners[shape->axis[d]].at[a] - corners[0].at[a]);
        index = index * (2 * order * b->plan.n[a] + 1) + step;
        at[a] = (double)type->lattice[k][a] / order;
    }
    if (!b->node_at[index]) {
        double weights[8];
        double x[3] = {0};
        corner_weights(shape, at, weights);
        for (int c = 0; c < shape->corners; c++)
            for (int a = 0; a < 3; a++)
                x[a] += weights[c] * corner_coordinate(b, corners[c], a);
        b->node_at[index] = add_bent_node(b, x) + 1;
    }
    return b->node_at[index] - 1;
}

static void add_shape(builder *b, int shape, const point *corners, unsigned groups, bool mirror)
{
    const mesh_type *type =
        mesh_type_find(shape, shape == MESH_POINT ? 1 : b->plan.order, !b->plan.incomplete);
    int64_t nodes[MESH_MAX_NODES];
    for (int k = 0; k < type->nodes; k++)
        nodes[k] = node_of(b, type, corners, mirror ? type->mirror[k] : k);
    add_element(&b->mesh, type->id, groups, (numbers){type->nodes, nodes});
}

static bool all_at(const point *corners, int count, int axis, int value)
{
    for (int c = 0; c < count; c++)
        if (corners[c].at[axis] != value)
            return false;
    return true;
}

static void note_side(builder *b, const mesh_entity *face, const point *corners, bool left)
{
    tagged_face found = {.shape = face->shape};
    for (int c = 0; c < face->corners; c++)
        found.corners[c] = corners[face->corner[c]];
    for (int a = 0; a < b->mesh.dim; a++)
        for (int end = 0; end < 2; end++)
            if (all_at(found.corners, face->corners, a, 2 * end * b->plan.n[a]))
                found.groups |= b->side[a][end];
    if (left && all_at(found.corners, face->corners, 0, b->plan.n[0] / 2 * 2))
        found.groups |= b->baffle;
    if (found.groups)
        APPEND(b->pending, b->pending_count, found);
}

static void add_cell(builder *b, int shape_id, const point *given, point box)
{
    const mesh_shape *shape = &mesh_shapes[shape_id];
    ragged rotations = rotations_of(shape);
    int turn = random_below(&b->state, (int)rotations.count);
    point corners[8] = {0};
    for (int c = 0; c < shape->corners; c++)
        corners[c] = given[b->plan.rotate ? rotations.row[turn].at[c] : c];
    bool left = box.at[0] < b->plan.n[0] / 2 * 2;
    bool first = box.at[0] + box.at[1] + box.at[2] == 0;
    add_shape(b, shape_id, corners, (left ? b->left : b->right) | (first ? b->first : 0),
              b->plan.mirror && random_below(&b->state, 2));
    for (int f = 0; f < shape->count[shape->dim - 1]; f++)
        note_side(b, &shape->entity[shape->dim - 1][f], corners, left);
}

/* Corners are named by digits in z order, and 8 is the centre. */
static void add_cells(builder *b, int shape, point box, const char *digits)
{
    int count = mesh_shapes[shape].corners;
    for (size_t start = 0; start < strlen(digits); start += (size_t)count + 1) {
        point corners[8] = {0};
        for (int c = 0; c < count; c++) {
            int z = digits[start + (size_t)c] - '0';
            for (int a = 0; a < 3; a++)
                corners[c].at[a] = box.at[a] + (z == 8 ? 1 : 2 * (z >> a & 1));
        }
        add_cell(b, shape, corners, box);
    }
}

static grid_fill wish_of(const builder *b, point box)
{
    static const grid_fill wishes[] = {TENSOR, PRISMS, PRISMS, PYRAMIDS};
    uint64_t seed = seed_at(b, box) + 1;
    return b->plan.fill == MIXED ? wishes[random_below(&seed, LENGTH(wishes))] : b->plan.fill;
}

/* Whether a face of a box is two triangles. All diagonals go through the lowest corner. */
static bool is_split(const builder *b, point box, int face)
{
    int axis = face / 2;
    point other = box;
    other.at[axis] += face % 2 ? 2 : -2;
    grid_fill wishes[2] = {wish_of(b, box), wish_of(b, other)};
    if (b->plan.fill == PYRAMIDS || wishes[0] == TENSOR || wishes[1] == TENSOR)
        return false;
    if (wishes[0] == PRISMS || wishes[1] == PRISMS)
        return axis == 2;
    uint64_t seed = seed_at(b, face % 2 ? other : box) + 2 + (uint64_t)axis;
    return random_below(&seed, 2);
}

static void fill_box(builder *b, point box)
{
    static const char *const pyramids[] = {"02648", "15738", "04518", "23768", "01328", "46758"};
    static const char *const tetrahedra[] = {"0268 0648", "1578 1738", "0458 0518",
                                             "2378 2768", "0138 0328", "4678 4758"};
    grid_fill wish = wish_of(b, box);
    if (b->mesh.dim == 1)
        add_cells(b, MESH_LINE, box, "01");
    else if (b->mesh.dim == 2 && (wish == TENSOR || wish == PYRAMIDS))
        add_cells(b, MESH_QUADRANGLE, box, "0132");
    else if (b->mesh.dim == 2)
        add_cells(b, MESH_TRIANGLE, box, "013 032");
    else if (wish == TENSOR)
        add_cells(b, MESH_HEXAHEDRON, box, "01324576");
    else if (wish == SIMPLICES)
        add_cells(b, MESH_TETRAHEDRON, box, "0137 0327 0267 0647 0457 0517");
    else if (wish == PRISMS && is_split(b, box, 4) && is_split(b, box, 5))
        add_cells(b, MESH_PRISM, box, "013457 032476");
    else
        for (int face = 0; face < 6; face++)
            if (is_split(b, box, face))
                add_cells(b, MESH_TETRAHEDRON, box, tetrahedra[face]);
            else
                add_cells(b, MESH_PYRAMID, box, pyramids[face]);
}

static void add_groups(builder *b)
{
    static const char *const names[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
    test_mesh *mesh = &b->mesh;
    for (int a = 0; a < mesh->dim && !b->plan.untagged; a++) {
        for (int end = 0; end < 2; end++)
            b->side[a][end] = add_group(mesh, mesh->dim - 1, names[a][end]);
        double map[3][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}};
        map[a][3] = b->plan.n[a];
        if (b->plan.periodic >> a & 1)
            add_link(mesh, names[a][0], names[a][1], (const double(*)[4])map);
    }
    b->left = b->plan.n[0] > 1 ? add_group(mesh, mesh->dim, "left") : 0;
    b->right = add_group(mesh, mesh->dim, "right");
    b->first = add_group(mesh, mesh->dim, "first");
    b->baffle = b->plan.baffle && b->left ? add_group(mesh, mesh->dim - 1, "baffle") : 0;
    b->origin = b->plan.wires && mesh->dim > 1 ? add_group(mesh, 0, "origin") : 0;
    b->rail = b->plan.wires && mesh->dim > 2 ? add_group(mesh, 1, "rail") : 0;
}

static void add_wires(builder *b)
{
    if (b->origin)
        add_shape(b, MESH_POINT, &(point){{0}}, b->origin, false);
    for (int i = 0; b->rail && i < b->plan.n[0]; i++)
        add_shape(b, MESH_LINE, (point[]){{{2 * i}}, {{2 * i + 2}}}, b->rail, false);
}

test_mesh grid(grid_plan plan)
{
    builder b = {.plan = plan, .state = plan.seed};
    b.plan.order = plan.order ? plan.order : 1;
    int64_t lattice = 1;
    for (int a = 0; a < 3; a++) {
        b.mesh.dim += plan.n[a] > 0;
        lattice *= 2 * b.plan.order * plan.n[a] + 1;
    }
    ALLOCATE(b.node_at, lattice);
    add_groups(&b);
    for (int k = 0; k == 0 || k < plan.n[2]; k++)
        for (int j = 0; j == 0 || j < plan.n[1]; j++)
            for (int i = 0; i < plan.n[0]; i++)
                fill_box(&b, (point){{2 * i, 2 * j, 2 * k}});
    for (int64_t i = 0; i < b.pending_count; i++)
        add_shape(&b, b.pending[i].shape, b.pending[i].corners, b.pending[i].groups,
                  plan.rotate && b.pending[i].shape != MESH_POINT && random_below(&b.state, 2));
    add_wires(&b);
    if (plan.shuffle)
        shuffle_mesh(&b.mesh, plan.seed);
    return b.mesh;
}
