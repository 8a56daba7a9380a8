#include "stages/refine/region.h"

#include "core/geometry/quadrature.h"
#include "core/topo/cut.h"

#include <float.h>
#include <math.h>

/* If the box around its corners cannot decide, a leaf is halved, at most so often. */
enum { MOST_HALVINGS = 3 };

typedef struct {
    const mesh_rule *rule;
    const mesh_parent *root;
    const mesh_basis *basis;
    const mesh_frame *frame; /* the leaf's */
    double tolerance;        /* lengths up to this may be rounding errors */
} query;

/* In space, with its sides along the axes. */
typedef struct {
    double low[3], high[3];
} box;

/* A square or a cube in the leaf's collapsed coordinates (geometry/quadrature.h), in which every
 * shape is the unit one. */
typedef struct {
    double origin[3], size;
} cube;

static bool sphere_overlaps(const query *q, const box *b)
{
    const double *center = q->rule->center;
    double squared_distance = 0; /* from the centre to the nearest point of the box */
    for (int a = 0; a < 3; a++) {
        double gap = fmax(fmax(b->low[a] - center[a], center[a] - b->high[a]), 0);
        squared_distance += gap * gap;
    }
    /* Shrink the sphere so that touching does not count, but not to nothing. */
    return sqrt(squared_distance) < fmax(q->rule->radius - q->tolerance, q->tolerance);
}

static bool sphere_contains(const query *q, const box *b)
{
    const double *center = q->rule->center;
    double squared_distance = 0; /* from the centre to the farthest corner of the box */
    for (int a = 0; a < 3; a++) {
        double reach = fmax(center[a] - b->low[a], b->high[a] - center[a]);
        squared_distance += reach * reach;
    }
    return sqrt(squared_distance) <= q->rule->radius;
}

static bool box_overlaps(const query *q, const box *b)
{
    const mesh_rule *rule = q->rule;
    for (int a = 0; a < 3; a++) {
        double common_length = fmin(b->high[a], rule->max[a]) - fmax(b->low[a], rule->min[a]);
        double thinner = fmin(b->high[a] - b->low[a], rule->max[a] - rule->min[a]);
        bool touching_counts = thinner <= 2 * q->tolerance;
        if (common_length <= (touching_counts ? -q->tolerance : q->tolerance))
            return false;
    }
    return true;
}

/* Along how many of the three axes `b` sticks out of the rule's box. */
static int axes_sticking_out(const query *q, const box *b)
{
    int count = 0;
    for (int a = 0; a < 3; a++) {
        bool spanned = b->low[a] >= q->rule->min[a] - q->tolerance &&
                       b->high[a] <= q->rule->max[a] + q->tolerance;
        if (!spanned)
            count++;
    }
    return count;
}

static bool region_overlaps(const query *q, const box *b)
{
    return q->rule->region == MESH_IN_SPHERE ? sphere_overlaps(q, b) : box_overlaps(q, b);
}

static bool region_contains(const query *q, const box *b)
{
    return q->rule->region == MESH_IN_SPHERE ? sphere_contains(q, b) : axes_sticking_out(q, b) == 0;
}

/* Bit a of z is set for the corners on the upper side of axis a. */
static void corner_of(const cube *c, int z, double corner[3])
{
    for (int a = 0; a < 3; a++)
        corner[a] = c->origin[a] + c->size * (z >> a & 1);
}

static void corner_in_root(const query *q, const cube *c, int z, double in_root[3])
{
    double collapsed[3];
    double at[3];
    corner_of(c, z, collapsed);
    mesh_collapse(q->root->type->shape, collapsed, at);
    mesh_leave_branch(q->frame, at, in_root);
}

/* The box around the points to which the root's map takes a cube's corners. */
static box box_of_corners(const query *q, const cube *c)
{
    const mesh_type *type = q->root->type;
    box b = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int z = 0; z < 1 << type->shape->dim; z++) {
        double corner[3];
        double weights[MESH_MAX_NODES];
        double x[3];
        corner_in_root(q, c, z, corner);
        mesh_basis_values(q->basis, corner, weights);
        mesh_basis_combine(type->nodes, weights, q->root->positions, x);
        for (int a = 0; a < 3; a++) {
            b.low[a] = MESH_MIN(b.low[a], x[a]);
            b.high[a] = MESH_MAX(b.high[a], x[a]);
        }
    }
    return b;
}

/* A curved cell bulges out of the box around its corners. The bulge is taken to be less than half
 * of that box's longest side. */
static box with_bulge(box b)
{
    double longest = fmax(fmax(b.high[0] - b.low[0], b.high[1] - b.low[1]), b.high[2] - b.low[2]);
    for (int a = 0; a < 3; a++) {
        b.low[a] -= longest / 2;
        b.high[a] += longest / 2;
    }
    return b;
}

static mesh_overlap test_cube(const query *q, const cube *c, int halvings)
{
    /* A box that holds all of the cube's image decides, if it is wholly outside or within. After
     * the last halving the image is taken to be straight. */
    box corners = box_of_corners(q, c);
    bool curved = q->root->type->order > 1 && halvings < MOST_HALVINGS;
    box bound = curved ? with_bulge(corners) : corners;
    if (!region_overlaps(q, &bound))
        return MESH_OUTSIDE;
    if (region_contains(q, &bound))
        return MESH_WITHIN;
    if (halvings == MOST_HALVINGS || region_contains(q, &corners))
        return MESH_OVERLAPS;

    /* The box may overlap where the image does not. The children's boxes fit it more closely. */
    cube first_child = {{c->origin[0], c->origin[1], c->origin[2]}, c->size / 2};
    for (int z = 0; z < 1 << q->root->type->shape->dim; z++) {
        cube child = {.size = first_child.size};
        corner_of(&first_child, z, child.origin);
        if (test_cube(q, &child, halvings + 1) != MESH_OUTSIDE)
            return MESH_OVERLAPS;
    }
    return MESH_OUTSIDE;
}

/* The tolerance for a cube of this size has two terms. One is for our own arithmetic. The other is
 * for mesh generators, which leave errors of some 1e-12 in what should be a round coordinate. */
static double tolerance_for(const mesh_parent *root, double size)
{
    const double *x = root->positions;
    double largest_coordinate = 0;
    double root_extent = 0;
    for (int corner = 0; corner < root->type->shape->corners; corner++)
        for (int a = 0; a < 3; a++) {
            largest_coordinate = MESH_MAX(largest_coordinate, fabs(x[3 * corner + a]));
            root_extent = MESH_MAX(root_extent, fabs(x[3 * corner + a] - x[a]));
        }
    return 16 * DBL_EPSILON * largest_coordinate + 1e-9 * root_extent * size;
}

mesh_coverage mesh_region_test(const mesh_rule *rule, const mesh_parent *root,
                               const mesh_basis *basis, const mesh_frame *frame, int level)
{
    ASSERT((rule->region == MESH_IN_SPHERE || rule->region == MESH_IN_BOX) && root->geometry);
    const cube c = {.size = 1};
    query q = {rule, root, basis, frame, tolerance_for(root, ldexp(1, -level))};
    mesh_coverage coverage = {.overlap = test_cube(&q, &c, 0)};
    if (coverage.overlap == MESH_OVERLAPS && rule->region == MESH_IN_BOX) {
        box corners = box_of_corners(&q, &c);
        coverage.spanned_dims =
            MESH_MAX(root->type->shape->dim - axes_sticking_out(&q, &corners), 0);
    }
    return coverage;
}
