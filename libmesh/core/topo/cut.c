#include "core/topo/cut.h"

#include <string.h>

/* What edges are ranked by, the most important number first. */
typedef struct {
    double squared_length;
    double ends[6];      /* of the edge's key, so that its periodic images agree */
    double true_ends[6]; /* for a root that has two images of one edge, which meet on an axis */
} edge_measure;

enum { MEASURE_NUMBERS = sizeof(edge_measure) / sizeof(double) };

/* Compares as words are in a dictionary. */
static bool is_greater(int count, const double *a, const double *b)
{
    for (int k = 0; k < count; k++)
        if (a[k] != b[k])
            return a[k] > b[k];
    return false;
}

static void place_vertex(const mesh_geometry *roots, int64_t vertex, double x[3])
{
    int64_t node = mesh_vertex_node(vertex);
    memcpy(x, roots->coords[mesh_halo_index(&roots->halo, node)], 3 * sizeof *x);
    if (vertex & MESH_BITS)
        mesh_unfold(roots->mesh, (unsigned)(vertex & MESH_BITS), x);
}

/* The greater end comes first, so nothing depends on how the nodes are numbered. */
static void place_ends(const mesh_geometry *roots, int64_t one, int64_t other, double ends[6])
{
    double x[2][3];
    place_vertex(roots, one, x[0]);
    place_vertex(roots, other, x[1]);
    int greater = is_greater(3, x[1], x[0]);
    memcpy(ends, x[greater], sizeof x[0]);
    memcpy(ends + 3, x[!greater], sizeof x[0]);
}

static edge_measure measure_edge(const mesh_geometry *roots, const int64_t *vertices,
                                 const mesh_entity *edge)
{
    edge_measure measure = {0};
    int64_t one = vertices[edge->corner[0]];
    int64_t other = vertices[edge->corner[1]];
    int64_t common = mesh_common_bits(2, edge->corner, vertices);
    place_ends(roots, one & ~common, other & ~common, measure.ends);
    if ((one | other) & common)
        place_ends(roots, one, other, measure.true_ends);
    else
        memcpy(measure.true_ends, measure.ends, sizeof measure.ends);
    for (int a = 0; a < 3; a++) {
        double difference = measure.ends[a] - measure.ends[3 + a];
        measure.squared_length += difference * difference;
    }
    return measure;
}

static void rank_edges(mesh_cut *cut)
{
    const mesh_entity *edges = cut->shape->entity[1];
    int count = cut->shape->count[1];
    int64_t vertices[MESH_MAX_CORNERS];
    union {
        edge_measure measure;
        double numbers[MEASURE_NUMBERS];
    } of_edge[MESH_SIMPLEX_EDGES];
    uint8_t rank[MESH_SIMPLEX_EDGES] = {0}; /* how many edges it beats */
    mesh_element_vertices(cut->roots->elements, cut->index, vertices);
    for (int e = 0; e < count; e++) {
        of_edge[e].measure = measure_edge(cut->roots, vertices, &edges[e]);
        for (int earlier = 0; earlier < e; earlier++) {
            bool wins = is_greater(MEASURE_NUMBERS, of_edge[e].numbers, of_edge[earlier].numbers);
            rank[wins ? e : earlier]++;
        }
    }
    for (int e = 0; e < count; e++) {
        const uint8_t *ends = edges[e].corner;
        cut->ranks.between[ends[0]][ends[1]] = cut->ranks.between[ends[1]][ends[0]] = rank[e];
    }
    cut->ranked = true;
}

mesh_halved_edge mesh_next_cut(mesh_cut *cut, const mesh_simplex *simplex)
{
    if (!cut->ranked)
        rank_edges(cut);
    return mesh_edge_to_halve(simplex, &cut->ranks);
}

/* Halves a simplex along a path, down to `depth`. */
static void follow_path(mesh_cut *cut, mesh_branch branch, int depth, mesh_simplex *simplex)
{
    while (simplex->depth < depth)
        mesh_halve_simplex(simplex, mesh_next_cut(cut, simplex),
                           mesh_branch_choice(branch, simplex->depth));
}

mesh_simplex mesh_branch_simplex(mesh_cut *cut, mesh_branch branch)
{
    mesh_simplex simplex = mesh_whole_simplex(cut->shape, MESH_POINT_SCALE);
    follow_path(cut, branch, branch.depth, &simplex);
    return simplex;
}

static mesh_frame frame_of_simplex(mesh_cut *cut, mesh_branch branch, int ancestor_depth)
{
    const mesh_simplex whole = mesh_whole_simplex(cut->shape, MESH_POINT_SCALE);
    mesh_simplex simplex = whole;
    follow_path(cut, branch, ancestor_depth, &simplex);
    memcpy(simplex.corner, whole.corner, sizeof whole.corner);
    follow_path(cut, branch, branch.depth, &simplex);
    return mesh_simplex_frame(&simplex);
}

/* The axis along which an octant, or a half or quarter of one, is halved next. */
static int axis_to_halve(const mesh_shape *shape, int depth)
{
    ASSERT(shape->tensor);
    return shape->dim - 1 - depth % shape->dim;
}

mesh_frame mesh_frame_in_ancestor(mesh_cut *cut, mesh_branch branch, int ancestor_depth)
{
    const int64_t side = MESH_POINT_SCALE;
    ASSERT(ancestor_depth <= branch.depth);
    if (mesh_is_simplex(cut->shape))
        return frame_of_simplex(cut, branch, ancestor_depth);
    mesh_frame frame = {.axis = {{side, 0, 0}, {0, side, 0}, {0, 0, side}}};
    for (int depth = ancestor_depth; depth < branch.depth; depth++) {
        int a = axis_to_halve(cut->shape, depth);
        frame.axis[a][a] /= 2;
        frame.origin[a] += mesh_branch_choice(branch, depth) * frame.axis[a][a];
    }
    return frame;
}

mesh_descent mesh_descent_from(mesh_cut *cut, mesh_branch branch, double side, const double at[3])
{
    mesh_descent descent = {
        .cut = cut, .branch = branch, .side = side, .at = {at[0], at[1], at[2]}};
    if (mesh_is_simplex(cut->shape))
        descent.simplex = mesh_branch_simplex(cut, branch);
    return descent;
}

/* A position in a simplex is a mean of its corners, with these weights. */
static void weigh_corners(const mesh_descent *descent, double weight[MESH_SIMPLEX_CORNERS])
{
    const double *at = descent->at;
    weight[0] = descent->side - at[0] - at[1] - at[2];
    memcpy(weight + 1, at, sizeof descent->at);
}

int mesh_half_around(const mesh_descent *descent)
{
    const mesh_shape *shape = descent->cut->shape;
    double weight[MESH_SIMPLEX_CORNERS];
    if (!mesh_is_simplex(shape))
        return 2 * descent->at[axis_to_halve(shape, descent->branch.depth)] >= descent->side;
    mesh_halved_edge edge = mesh_next_cut(descent->cut, &descent->simplex);
    weigh_corners(descent, weight);
    return weight[edge.corner[1]] > weight[edge.corner[0]];
}

void mesh_descend(mesh_descent *descent, int half)
{
    const mesh_shape *shape = descent->cut->shape;
    if (mesh_is_simplex(shape)) {
        /* The middle of the edge gets the lost end's weight, and as much from the kept end. */
        double weight[MESH_SIMPLEX_CORNERS];
        mesh_halved_edge edge = mesh_next_cut(descent->cut, &descent->simplex);
        weigh_corners(descent, weight);
        weight[edge.corner[half]] -= weight[edge.corner[!half]];
        weight[edge.corner[!half]] *= 2;
        memcpy(descent->at, weight + 1, sizeof descent->at);
        mesh_halve_simplex(&descent->simplex, edge, half);
    } else {
        double *at = &descent->at[axis_to_halve(shape, descent->branch.depth)];
        *at = 2 * *at - half * descent->side;
    }
    descent->branch = mesh_branch_piece(descent->branch, 1, half);
}

void mesh_enter_branch(mesh_cut *cut, mesh_branch branch, int64_t point[3])
{
    const double at[3] = {(double)point[0], (double)point[1], (double)point[2]};
    mesh_branch root = mesh_root_branch(mesh_branch_tree(branch));
    mesh_descent descent = mesh_descent_from(cut, root, (double)MESH_POINT_SCALE, at);
    for (int depth = 0; depth < branch.depth; depth++)
        mesh_descend(&descent, mesh_branch_choice(branch, depth));
    for (int a = 0; a < 3; a++)
        point[a] = (int64_t)descent.at[a];
}

bool mesh_branch_touches(const mesh_frame *frame, const mesh_shape *shape,
                         const mesh_entity *entity)
{
    /* The root's entity is where all faces meet that have it. */
    for (int c = 0; c < entity->corners; c++) {
        const uint8_t *at = shape->position[entity->corner[c]];
        int64_t point[3];
        mesh_frame_apply(frame, (int64_t[]){at[0], at[1], at[2]}, point);
        for (int f = 0; f < mesh_face_count(shape); f++) {
            bool has_entity = (entity->mask & ~shape->entity[shape->dim - 1][f].mask) == 0;
            if (has_entity && mesh_height_over_face(shape, f, MESH_POINT_SCALE, point) != 0)
                return false;
        }
    }
    return true;
}
