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

mesh_simplex mesh_branch_simplex(mesh_cut *cut, mesh_branch branch)
{
    mesh_simplex simplex = mesh_whole_simplex(cut->shape, MESH_POINT_SCALE);
    for (int depth = 0; depth < branch.depth; depth++)
        mesh_halve_simplex(&simplex, mesh_next_cut(cut, &simplex),
                           mesh_branch_choice(branch, depth));
    return simplex;
}

mesh_frame mesh_branch_frame(mesh_cut *cut, mesh_branch branch)
{
    if (mesh_is_simplex(cut->shape)) {
        mesh_simplex simplex = mesh_branch_simplex(cut, branch);
        return mesh_simplex_frame(&simplex);
    }
    ASSERT(cut->shape->tensor || branch.depth == 0);
    mesh_octant octant = mesh_octant_of_branch(cut->shape->dim, branch);
    int64_t size = MESH_POINT_SCALE >> octant.level;
    const int32_t *at = octant.anchor;
    return (mesh_frame){{size * at[0], size * at[1], size * at[2]},
                        {{size, 0, 0}, {0, size, 0}, {0, 0, size}}};
}

/* Follows the point's weights on the corners down the path. The middle of an edge takes as much
 * weight from the end that is kept as the other end had. */
static void enter_simplex(mesh_cut *cut, mesh_branch branch, int64_t point[3])
{
    int64_t weight[MESH_SIMPLEX_CORNERS] = {MESH_POINT_SCALE - point[0] - point[1] - point[2],
                                            point[0], point[1], point[2]};
    mesh_simplex simplex = mesh_whole_simplex(cut->shape, MESH_POINT_SCALE);
    for (int depth = 0; depth < branch.depth; depth++) {
        mesh_halved_edge edge = mesh_next_cut(cut, &simplex);
        int half = mesh_branch_choice(branch, depth);
        weight[edge.corner[half]] -= weight[edge.corner[!half]];
        weight[edge.corner[!half]] *= 2;
        mesh_halve_simplex(&simplex, edge, half);
    }
    memcpy(point, weight + 1, 3 * sizeof *point);
}

void mesh_enter_branch(mesh_cut *cut, mesh_branch branch, int64_t point[3])
{
    if (mesh_is_simplex(cut->shape)) {
        enter_simplex(cut, branch, point);
        return;
    }
    mesh_frame frame = mesh_branch_frame(cut, branch);
    for (int a = 0; a < 3; a++)
        point[a] = (point[a] - frame.origin[a]) * (MESH_POINT_SCALE / frame.axis[a][a]);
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
