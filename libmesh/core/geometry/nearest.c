#include "core/geometry/nearest.h"

#include "core/comm/collective.h"
#include "core/geometry/dispatch.h"
#include "core/geometry/patch.h"
#include "core/geometry/turned_tree.h"

#include <float.h>
#include <string.h>

/* The points go in rounds. Even if those of all ranks go to one, it gets about ROUND_TOTAL. */
enum { ROUND_TOTAL = 1 << 21, LEAST_ROUND = 1 << 10, GREATEST_ROUND = 1 << 16 };
/* A round takes runs of this many from all over the list. Points that lie together would all go to
 * one rank, while the others waited. */
enum { RUN_LENGTH = 256 };
enum { SEVERAL_RANKS = -1 };

struct mesh_surface {
    mesh_patches patches;
    mesh_turned_tree own;
    /* The boxes that the ranks have published. */
    int64_t cover_count;
    mesh_turned_tree covers;
    int *cover_rank; /* per box, in the tree's order */
    int *node_rank;  /* per node, the rank of all boxes below it, or SEVERAL_RANKS */
};

typedef struct {
    double x[3];
    double square; /* nothing farther is wanted */
} question;

typedef struct {
    double corners[MESH_BOX_CORNERS][3];
    int64_t rank;
} published_box;

static int build_own_tree(mesh_scope *scope, mesh_surface *s)
{
    SCOPE(work, scope);
    const mesh_elements *elements = s->patches.geometry->elements;
    mesh_hulls hulls = {.count = elements->nodes.rows};
    NEW_ZERO(work, hulls.offsets, hulls.count + 1);
    for (int64_t i = 0; i < hulls.count; i++)
        hulls.offsets[i + 1] = mesh_patch_hull_size(mesh_element_type(elements, i));
    NEW(work, hulls.points, mesh_accumulate(hulls.count, hulls.offsets));
    for (int64_t i = 0; i < hulls.count; i++)
        mesh_patch_hull(&s->patches, i, hulls.points + hulls.offsets[i]);
    return mesh_turned_tree_new(scope, &hulls, &s->own);
}

static int label_nodes(mesh_scope *scope, mesh_surface *s)
{
    const mesh_box_tree *tree = &s->covers.upright;
    NEW(scope, s->node_rank, tree->node_count);
    for (int64_t n = 0; s->cover_count > 0 && n < tree->node_count; n++) {
        s->node_rank[n] = s->cover_rank[tree->nodes[n].first];
        for (int64_t k = tree->nodes[n].first; k < mesh_box_node_end(tree, n); k++)
            if (s->cover_rank[k] != s->node_rank[n])
                s->node_rank[n] = SEVERAL_RANKS;
    }
    return MESH_OK;
}

static int publish_covers(mesh_scope *scope, mesh_surface *s)
{
    SCOPE(work, scope);
    int64_t nodes[MESH_COVER_SIZE];
    published_box own[MESH_COVER_SIZE];
    published_box *all;
    int count = mesh_choose_cover(scope->context, &s->own.upright, nodes);
    for (int i = 0; i < count; i++) {
        mesh_turned_box_corners(&s->own.nodes[nodes[i]], own[i].corners);
        own[i].rank = scope->context->rank;
    }
    TRY(mesh_allgather(work, count, sizeof *own, own, &s->cover_count, &all));

    mesh_hulls hulls = {.count = s->cover_count};
    NEW_ZERO(work, hulls.offsets, hulls.count + 1);
    NEW(work, hulls.points, hulls.count * MESH_BOX_CORNERS);
    for (int64_t i = 0; i < hulls.count; i++) {
        memcpy(hulls.points + hulls.offsets[i], all[i].corners, sizeof all[i].corners);
        hulls.offsets[i + 1] = hulls.offsets[i] + MESH_BOX_CORNERS;
    }
    TRY(mesh_turned_tree_new(scope, &hulls, &s->covers));
    NEW(scope, s->cover_rank, hulls.count);
    for (int64_t k = 0; k < hulls.count; k++)
        s->cover_rank[k] = (int)all[s->covers.upright.order[k]].rank;
    return label_nodes(scope, s);
}

int mesh_surface_new(mesh_scope *scope, const mesh_geometry *geometry, mesh_surface **surface)
{
    NEW_ZERO(scope, *surface, 1);
    TRY(mesh_patches_new(scope, geometry, &(*surface)->patches));
    TRY(build_own_tree(scope, *surface));
    return publish_covers(scope, *surface);
}

/* Whether a box at this squared distance could hold something at most `best` away. */
static bool may_reach(double square, double best)
{
    return square <= best * (1 + 64 * DBL_EPSILON);
}

static void keep_nearer(mesh_nearest *best, const mesh_nearest *other)
{
    if (other->square < best->square ||
        (other->square == best->square && mesh_precedes(other->x, best->x)))
        *best = *other;
}

/* Tries the elements of a leaf, those with the nearest boxes first. */
static void search_leaf(const mesh_surface *s, int64_t node, const double x[3], mesh_nearest *best)
{
    const mesh_box_tree *tree = &s->own.upright;
    int64_t first = tree->nodes[node].first;
    int count = 0;
    int64_t items[MESH_BOX_LEAF_SIZE] = {0};
    double squares[MESH_BOX_LEAF_SIZE] = {0};
    for (int64_t k = first; k < mesh_box_node_end(tree, node); k++) {
        items[count] = k;
        squares[count] = mesh_turned_box_square(&s->own.items[k], x);
        count += may_reach(squares[count], best->square);
    }
    while (count > 0) {
        int next = 0;
        for (int i = 1; i < count; i++)
            next = squares[i] < squares[next] ? i : next;
        if (!may_reach(squares[next], best->square))
            return;
        mesh_nearest found = {.x = {INFINITY, INFINITY, INFINITY}};
        found.square =
            mesh_patch_nearest(&s->patches, tree->order[items[next]], x, best->square, found.x);
        keep_nearer(best, &found);
        count--;
        items[next] = items[count];
        squares[next] = squares[count];
    }
}

typedef struct {
    int64_t node[2];
    double square[2];
} children;

/* The nearer comes first. */
static inline children children_of(const mesh_turned_tree *tree, int64_t node, const double x[3])
{
    const int64_t child[2] = {node + 1, tree->upright.nodes[node + 1].after};
    const double square[2] = {mesh_turned_box_square(&tree->nodes[child[0]], x),
                              mesh_turned_box_square(&tree->nodes[child[1]], x)};
    int nearer = square[1] < square[0];
    return (children){{child[nearer], child[!nearer]}, {square[nearer], square[!nearer]}};
}

static void search_node(const mesh_surface *s, int64_t node, const double x[3], mesh_nearest *best)
{
    if (mesh_box_node_is_leaf(&s->own.upright, node)) {
        search_leaf(s, node, x, best);
        return;
    }
    children below = children_of(&s->own, node, x);
    for (int c = 0; c < 2; c++)
        if (may_reach(below.square[c], best->square))
            search_node(s, below.node[c], x, best);
}

/* Copies of some points, on their way to ranks. */
typedef struct {
    int64_t count;
    int64_t *point;
    int *rank;
} errands;

static int add_errand(mesh_scope *scope, errands *e, int64_t point, int rank)
{
    RESERVE(scope, e->rank, e->count + 1);
    e->rank[e->count] = rank;
    PUSH(scope, e->point, e->count, point);
    return MESH_OK;
}

/* Collective. */
static int run_errands(mesh_scope *scope, const mesh_surface *s, const errands *e,
                       const double (*points)[3], mesh_nearest *nearest)
{
    SCOPE(work, scope);
    mesh_route route;
    question *asked;
    question *arrived;
    NEW(work, asked, e->count);
    for (int64_t k = 0; k < e->count; k++) {
        const double *x = points[e->point[k]];
        asked[k] = (question){{x[0], x[1], x[2]}, nearest[e->point[k]].square};
    }
    TRY(mesh_route_new(work, e->count, e->rank, &route));
    TRY(mesh_route_send(work, &route, sizeof *asked, asked, &arrived));

    mesh_nearest *answers;
    mesh_nearest *replies;
    NEW(work, answers, route.arrived);
    NEW(work, replies, e->count);
    for (int64_t k = 0; k < route.arrived; k++) {
        /* This answer loses every tie. */
        answers[k] = (mesh_nearest){arrived[k].square, {INFINITY, INFINITY, INFINITY}};
        search_node(s, MESH_BOX_ROOT, arrived[k].x, &answers[k]);
    }
    TRY(mesh_route_reply(work, &route, sizeof *answers, answers, replies));
    for (int64_t k = 0; k < e->count; k++)
        keep_nearer(&nearest[e->point[k]], &replies[k]);
    return MESH_OK;
}

typedef struct {
    int rank;
    double square;
} guess;

/* Looks for the rank with the nearest box. */
static void guess_rank(const mesh_surface *s, int64_t node, const double x[3], guess *best)
{
    const mesh_box_tree *tree = &s->covers.upright;
    if (mesh_box_node_is_leaf(tree, node)) {
        for (int64_t k = tree->nodes[node].first; k < mesh_box_node_end(tree, node); k++) {
            double square = mesh_turned_box_square(&s->covers.items[k], x);
            if (may_reach(square, best->square))
                *best = (guess){s->cover_rank[k], square};
        }
        return;
    }
    children below = children_of(&s->covers, node, x);
    for (int c = 0; c < 2; c++)
        if (may_reach(below.square[c], best->square))
            guess_rank(s, below.node[c], x, best);
}

/* Sends a point to each rank that has a box within reach, unless `last_point` says that it has gone
 * there already. */
static int ask_others(mesh_scope *scope, const mesh_surface *s, int64_t point, const double x[3],
                      double square, int64_t *last_point, errands *e)
{
    const mesh_box_tree *tree = &s->covers.upright;
    for (int64_t node = MESH_BOX_ROOT; node < tree->node_count;) {
        bool done = s->node_rank[node] != SEVERAL_RANKS && last_point[s->node_rank[node]] == point;
        if (done || !may_reach(mesh_turned_box_square(&s->covers.nodes[node], x), square)) {
            node = tree->nodes[node].after;
            continue;
        }
        /* Only in a leaf do the items begin before those of the next node. */
        for (int64_t k = tree->nodes[node].first; k < tree->nodes[node + 1].first; k++) {
            int rank = s->cover_rank[k];
            if (last_point[rank] == point ||
                !may_reach(mesh_turned_box_square(&s->covers.items[k], x), square))
                continue;
            last_point[rank] = point;
            TRY(add_errand(scope, e, point, rank));
        }
        node++;
    }
    return MESH_OK;
}

/* Collective. Takes a run at `first`, and another after every `stride` points. */
static int run_round(mesh_scope *scope, const mesh_surface *s, int64_t first, int64_t stride,
                     int64_t count, const double (*points)[3], mesh_nearest *nearest)
{
    SCOPE(work, scope);
    errands likely = {0};
    for (int64_t run = first; run < count; run += stride)
        for (int64_t i = run; i < MESH_MIN(run + RUN_LENGTH, count); i++) {
            guess best = {-1, nearest[i].square};
            guess_rank(s, MESH_BOX_ROOT, points[i], &best);
            if (best.rank >= 0)
                TRY(add_errand(work, &likely, i, best.rank));
        }
    TRY(run_errands(work, s, &likely, points, nearest));

    errands others = {0};
    int64_t *last_point; /* per rank, the last that goes there */
    NEW(work, last_point, scope->context->size);
    mesh_fill(scope->context->size, last_point, -1);
    for (int64_t k = 0; k < likely.count; k++) {
        int64_t i = likely.point[k];
        last_point[likely.rank[k]] = i;
        TRY(ask_others(work, s, i, points[i], nearest[i].square, last_point, &others));
    }
    return run_errands(work, s, &others, points, nearest);
}

int mesh_find_nearest(mesh_scope *scope, const mesh_surface *surface, int64_t count,
                      const double (*points)[3], mesh_nearest *nearest)
{
    int64_t round = ROUND_TOTAL / scope->context->size;
    round = MESH_MAX(LEAST_ROUND, MESH_MIN(round, GREATEST_ROUND));
    int64_t rounds = surface->cover_count > 0 ? mesh_divide_up(count, round) : 0;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &rounds));
    for (int64_t r = 0; r < rounds; r++)
        TRY(run_round(scope, surface, r * RUN_LENGTH, rounds * RUN_LENGTH, count, points, nearest));
    return MESH_OK;
}
