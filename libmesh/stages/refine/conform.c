#include "stages/refine/conform.h"

#include "core/comm/collective.h"
#include "stages/refine/points.h"

#include <string.h>

typedef enum {
    ASLEEP,  /* a root far from all cuts, whose edges have not been looked at */
    WATCHED, /* a leaf, on which a node may come to hang */
    FINAL,   /* a leaf of the deepest level, or a root that is no simplex */
    HALVED
} piece_state;

/* A given leaf, or a piece that has come of one. A shape with fewer corners or edges than a
 * tetrahedron repeats its first edge, and leaves the other corners unused. */
typedef struct {
    piece_state state;
    union {
        int32_t corner[MESH_SIMPLEX_CORNERS]; /* ASLEEP: on the halo of the roots' nodes */
        int32_t middle[MESH_SIMPLEX_EDGES];   /* WATCHED: the point in each edge */
        int32_t first_half;                   /* HALVED: the second follows it */
    };
} piece;

typedef struct {
    mesh_scope *scope;
    mesh_points points;
    int dim;
    /* On the halo of the roots' nodes: whether a root around it is cut, or is on another rank. */
    bool *disturbed;
    int finest; /* the depth of the deepest level, whose edges no node can be in */
    /* The given leaves come first. */
    int64_t count;
    piece *pieces;
    mesh_branch *branches;
    /* The middles of the edges of each reference shape, which serve every root. */
    mesh_site root_middles[MESH_SHAPES][MESH_MAX_ENTITIES];
} closure;

static mesh_site site_between(const mesh_shape *shape, const int64_t a[3], const int64_t b[3])
{
    return mesh_site_of(shape,
                        (int64_t[]){(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2});
}

static void find_root_middles(closure *c)
{
    for (const mesh_shape *shape = mesh_shapes; shape < mesh_shapes + MESH_SHAPES; shape++)
        for (int e = 0; e < shape->count[1]; e++) {
            int64_t ends[2][3];
            for (int end = 0; end < 2; end++)
                for (int a = 0; a < 3; a++)
                    ends[end][a] =
                        MESH_POINT_SCALE * shape->position[shape->entity[1][e].corner[end]][a];
            c->root_middles[shape->id][e] = site_between(shape, ends[0], ends[1]);
        }
}

/* The functions down to `halve` work in the selected tree of c->points. */

static void repeat_middles(const mesh_shape *shape, piece *p)
{
    for (int e = shape->count[1]; e < MESH_SIMPLEX_EDGES; e++)
        p->middle[e] = p->middle[0];
}

/* Finds the middles of those edges of a simplex that have one of these corners, a bit for each. */
static int enter_edges(closure *c, const mesh_simplex *simplex, unsigned corners, piece *p)
{
    const mesh_shape *shape = c->points.cut.shape;
    const mesh_entity *edges = shape->entity[1];
    mesh_site sites[MESH_SIMPLEX_EDGES];
    int32_t entries[MESH_SIMPLEX_EDGES];
    int count = 0;
    if (simplex->depth == c->finest) {
        p->state = FINAL;
        return MESH_OK;
    }
    for (int e = 0; e < shape->count[1]; e++)
        if (edges[e].mask & corners)
            sites[count++] = site_between(shape, simplex->corner[edges[e].corner[0]],
                                          simplex->corner[edges[e].corner[1]]);
    TRY(mesh_points_add(&c->points, count, sites, entries));
    for (int e = 0, k = 0; e < shape->count[1]; e++)
        if (edges[e].mask & corners)
            p->middle[e] = entries[k++];
    repeat_middles(shape, p);
    return MESH_OK;
}

static int enter_node(closure *c, const int64_t point[3])
{
    int32_t entry;
    mesh_site site = mesh_site_of(c->points.cut.shape, point);
    TRY(mesh_points_add(&c->points, 1, &site, &entry));
    c->points.is_node[entry] = true;
    return MESH_OK;
}

/* Follows a leaf's path. The node that each halved branch has made is entered by its first leaf. */
static int enter_path(closure *c, mesh_branch leaf, mesh_simplex *simplex)
{
    mesh_cut *cut = &c->points.cut;
    *simplex =
        mesh_branch_simplex(cut, (mesh_branch){leaf.start, mesh_depth_starting_at(leaf.start)});
    while (simplex->depth < leaf.depth) {
        mesh_halved_edge edge = mesh_next_cut(cut, simplex);
        mesh_halve_simplex(simplex, edge, 0);
        TRY(enter_node(c, simplex->corner[edge.corner[1]]));
    }
    return MESH_OK;
}

static int enter_root_edges(closure *c, int32_t *middles)
{
    const mesh_shape *shape = c->points.cut.shape;
    return mesh_points_add(&c->points, shape->count[1], c->root_middles[shape->id], middles);
}

static void disturb_corners(closure *c)
{
    for (int k = 0; k <= c->dim; k++)
        c->disturbed[c->points.on_halo[k]] = true;
}

static int enter_leaf(closure *c, mesh_branch leaf, piece *p)
{
    mesh_simplex simplex;
    int32_t middles[MESH_MAX_ENTITIES];
    if (!mesh_is_simplex(c->points.cut.shape)) {
        p->state = FINAL;
        return enter_root_edges(c, middles); /* only so that this rank learns of nodes in them */
    }
    if (leaf.depth == 0) {
        p->state = ASLEEP;
        memcpy(p->corner, c->points.on_halo, sizeof p->corner);
        return MESH_OK;
    }
    p->state = WATCHED;
    disturb_corners(c);
    TRY(enter_path(c, leaf, &simplex));
    return enter_edges(c, &simplex, ~0U, p);
}

/* A node can be in an edge of a root only if both its ends are disturbed. */
static bool must_wake(const closure *c, const piece *p)
{
    int disturbed = 0;
    for (int k = 0; p->state == ASLEEP && k <= c->dim; k++)
        disturbed += c->disturbed[p->corner[k]];
    return disturbed >= 2;
}

static int wake(closure *c, piece *p)
{
    p->state = WATCHED;
    TRY(enter_root_edges(c, p->middle));
    repeat_middles(c->points.cut.shape, p);
    return MESH_OK;
}

static bool must_be_halved(const closure *c, const piece *p)
{
    bool hanging = false;
    for (int e = 0; p->state == WATCHED && e < MESH_SIMPLEX_EDGES; e++)
        hanging |= c->points.is_node[p->middle[e]];
    return hanging;
}

/* Halves piece i, and then those of its halves that have a hanging node. */
static int halve(closure *c, int64_t i, const mesh_simplex *simplex)
{
    const mesh_shape *shape = c->points.cut.shape;
    mesh_halved_edge edge = mesh_next_cut(&c->points.cut, simplex);
    unsigned ends = 1U << edge.corner[0] | 1U << edge.corner[1];
    int halved = mesh_lowest_bit(mesh_entities_within(shape, 1, (int)ends));
    int64_t first = c->count;
    if (first + 2 > INT32_MAX)
        return FAIL(c->scope, "one rank has more than 2^31 pieces of cells; use more ranks");
    c->points.is_node[c->pieces[i].middle[halved]] = true;
    c->count += 2;
    RESERVE(c->scope, c->pieces, c->count);
    RESERVE(c->scope, c->branches, c->count);
    for (int half = 0; half < 2; half++) {
        mesh_simplex smaller = *simplex;
        piece p = c->pieces[i];
        mesh_halve_simplex(&smaller, edge, half);
        TRY(enter_edges(c, &smaller, 1U << edge.corner[!half], &p));
        c->pieces[first + half] = p;
        c->branches[first + half] = mesh_branch_piece(c->branches[i], 1, half);
        if (must_be_halved(c, &p))
            TRY(halve(c, first + half, &smaller));
    }
    c->pieces[i] = (piece){.state = HALVED, .first_half = (int32_t)first};
    return MESH_OK;
}

static int enter_leaves(closure *c)
{
    int dim = c->dim;
    int64_t deepest = 0;
    for (int64_t i = 0; i < c->count; i++)
        deepest = MESH_MAX(deepest, c->branches[i].depth);
    TRY(mesh_reduce(c->scope, MPI_MAX, 1, &deepest));
    c->finest = (int)mesh_divide_up(deepest, dim) * dim;
    NEW(c->scope, c->pieces, c->count);
    NEW_COPY(c->scope, c->disturbed, c->points.local->geometry.halo.count, c->points.shared);
    for (int64_t i = 0; i < c->count; i++) {
        mesh_points_select_tree(&c->points, mesh_branch_tree(c->branches[i]));
        TRY(enter_leaf(c, c->branches[i], &c->pieces[i]));
    }
    return MESH_OK;
}

/* Sweeps over this rank's simplices until none of them has a hanging node that it knows of. */
static int conform_locally(closure *c)
{
    for (int64_t before = 0; before < c->count;) {
        before = c->count;
        for (int64_t i = 0; i < c->count; i++) {
            piece *p = &c->pieces[i];
            if (!must_wake(c, p) && !must_be_halved(c, p))
                continue;
            mesh_points_select_tree(&c->points, mesh_branch_tree(c->branches[i]));
            if (p->state == ASLEEP)
                TRY(wake(c, p));
            if (!must_be_halved(c, p))
                continue;
            disturb_corners(c);
            mesh_simplex simplex = mesh_branch_simplex(&c->points.cut, c->branches[i]);
            TRY(halve(c, i, &simplex));
        }
    }
    return MESH_OK;
}

static int refuse_hanging(closure *c, int e)
{
    const mesh_local_trees *local = c->points.local;
    const mesh_cut *cut = &c->points.cut;
    double corners[MESH_MAX_CORNERS][3];
    mesh_geometry_get(&local->geometry, cut->index, cut->shape->corners, (double *)corners);
    const double *a = corners[cut->shape->entity[1][e].corner[0]];
    const double *b = corners[cut->shape->entity[1][e].corner[1]];
    return FAIL_AT(c->scope, c->points.tree,
                   "refine would have to split a face of element %lld, a %s, at its edge from "
                   "(%g, %g, %g) to (%g, %g, %g), and bisects only simplices; refine farther from "
                   "it, or split every shape with mesh.bisect",
                   (long long)local->cells.columns.tag[cut->index], cut->shape->name, a[0], a[1],
                   a[2], b[0], b[1], b[2]);
}

static int require_other_shapes_whole(closure *c)
{
    const mesh_local_trees *local = c->points.local;
    for (int64_t t = 0; t < local->cells.nodes.rows; t++) {
        const mesh_shape *shape = mesh_element_shape(&local->cells, t);
        int32_t middles[MESH_MAX_ENTITIES];
        if (mesh_is_simplex(shape))
            continue;
        mesh_points_select_tree(&c->points, local->first + t);
        TRY(enter_root_edges(c, middles));
        for (int e = 0; e < shape->count[1]; e++)
            if (c->points.is_node[middles[e]])
                return refuse_hanging(c, e);
    }
    return mesh_agree(c->scope);
}

/* Appends the leaves that have come of piece i, along the curve. */
static void list_leaves(const closure *c, int64_t i, mesh_leaves *leaves)
{
    const piece *p = &c->pieces[i];
    if (p->state != HALVED) {
        leaves->branches[leaves->count++] = c->branches[i];
        return;
    }
    list_leaves(c, p->first_half, leaves);
    list_leaves(c, p->first_half + 1, leaves);
}

int mesh_conform(mesh_scope *scope, const mesh_local_trees *local, mesh_leaves *leaves)
{
    SCOPE(work, scope);
    int64_t given = leaves->count;
    closure c = {.scope = work,
                 .dim = local->geometry.mesh->dim,
                 .count = given,
                 .branches = leaves->branches};

    /* Enter the nodes that there are, and the points at which one would hang. */
    find_root_middles(&c);
    TRY(mesh_points_new(work, local, given / 2, &c.points));
    TRY(enter_leaves(&c));

    /* Each rank halves all that it can, and then tells the others of its nodes. */
    for (bool news = true; news;) {
        TRY(conform_locally(&c));
        TRY(mesh_points_exchange(&c.points, &news));
    }
    TRY(require_other_shapes_whole(&c));

    /* Each halving has added two pieces, and one leaf. */
    *leaves = (mesh_leaves){0};
    NEW(scope, leaves->branches, given + (c.count - given) / 2);
    for (int64_t i = 0; i < given; i++)
        list_leaves(&c, i, leaves);
    FREE(c.branches);
    return MESH_OK;
}
