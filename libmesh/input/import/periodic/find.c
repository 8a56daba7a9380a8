/* Finds the motion between two sides when the spec gives none.
 *
 * A rigid motion takes one side's centroid to the other's, and its mean normal to the opposite of
 * the other's. In a plane that leaves one motion. In space the side can still spin about that
 * normal, so there is a candidate for each corner on which its outermost corner could land.
 *
 * A symmetric side fits in several ways. So screw motions count only if no candidate is a plain
 * translation or rotation: sides that were meant to be joined by one, and are divided differently,
 * must not be joined with a twist. If two candidates that count fit, the motion is ambiguous.
 */
#include "core/comm/collective.h"
#include "input/import/periodic/sides.h"

#include <stdlib.h>
#include <string.h>

/* Normals count as opposite below this cosine. */
static const double opposite = -0.5;
/* Lengths that differ by less than this share of a side's radius may be equal. */
static const double roughly = 1e-3;
/* A number this close to a round one, relative to its scale, is tried as that one first. */
static const double nearly = 1e-6;

/* A round side has a candidate for each node of its rim, too many to try as screw motions. */
enum { MOST_SCREWS = 64 };

/* A corner, seen from the line along its side's mean normal through the centroid. */
typedef struct {
    int64_t node;
    double radius, height;
    double outward[3]; /* of length 1 */
} bearing;

typedef struct {
    const mesh_side_pair *sides;
    double from_normal[3], to_normal[3]; /* of length 1; the second is reversed */
    bearing outermost;                   /* of the first side */
    double slack;                        /* lengths that differ by less may be equal */
    int64_t count;
    mesh_motion *candidates; /* those that turn */
    bool any_plain; /* some candidate all but does not turn, or does not slide along its axis */
} spins;

static bearing bearing_of(const mesh_group_side *side, const double normal[3], int64_t face,
                          int corner)
{
    bearing b = {.node = mesh_face_node(&side->faces.face[face], corner)};
    mesh_subtract(side->faces.face[face].x[corner], side->centroid, b.outward);
    b.height = mesh_dot(b.outward, normal);
    for (int a = 0; a < 3; a++)
        b.outward[a] -= b.height * normal[a];
    b.radius = mesh_make_unit(b.outward);
    return b;
}

static void keep_outer(bearing *best, bearing other)
{
    if (other.radius > best->radius || (other.radius == best->radius && other.node < best->node))
        *best = other;
}

static int find_outermost(mesh_scope *scope, spins *s)
{
    SCOPE(work, scope);
    const mesh_group_side *from = s->sides->from;
    bearing *all;
    int64_t count;
    s->outermost = (bearing){.radius = -1};
    for (int64_t i = 0; i < from->faces.range.count; i++)
        for (int c = 0; c < from->faces.face[i].corners; c++)
            keep_outer(&s->outermost, bearing_of(from, s->from_normal, i, c));
    TRY(mesh_allgather(work, 1, sizeof *all, &s->outermost, &count, &all));
    for (int64_t k = 0; k < count; k++)
        keep_outer(&s->outermost, all[k]);
    s->slack = roughly * s->outermost.radius + 2 * s->sides->tolerance.distance;
    return MESH_OK;
}

static bool is_screw(const spins *s, const mesh_motion *motion)
{
    return mesh_norm(motion->translate) > s->slack;
}

/* Adds the motion that takes the normal to the normal, and one vector across it to the other. */
static int add_candidate(mesh_scope *scope, spins *s, const double from[3], const double to[3])
{
    double frames[2][3][3];
    for (int f = 0; f < 2; f++) {
        memcpy(frames[f][0], f ? s->to_normal : s->from_normal, sizeof **frames);
        memcpy(frames[f][1], f ? to : from, sizeof **frames);
        mesh_cross(frames[f][0], frames[f][1], frames[f][2]);
    }
    mesh_transform rotation = mesh_rotation_between(frames[0], frames[1]);
    mesh_motion motion = mesh_rotation_of(&rotation);
    bool turns = fabs(motion.degrees) > 360 * nearly;
    if (turns) {
        mesh_motion_aim(&motion, s->sides->from->centroid, s->sides->to->centroid);
        PUSH(scope, s->candidates, s->count, motion);
    }
    double sweep = fabs(motion.degrees) * M_PI / 180 * s->outermost.radius;
    s->any_plain |= sweep <= s->slack || !is_screw(s, &motion);
    return MESH_OK;
}

static int compare_nodes(const void *a, const void *b)
{
    int64_t first = ((const bearing *)a)->node;
    int64_t second = ((const bearing *)b)->node;
    return (first > second) - (first < second);
}

static int add_candidates_in_space(mesh_scope *scope, spins *s)
{
    SCOPE(work, scope);
    const mesh_group_side *to = s->sides->to;
    bearing *own = NULL;
    bearing *all;
    int64_t own_count = 0;
    int64_t count;
    for (int64_t i = 0; i < to->faces.range.count; i++)
        for (int c = 0; c < to->faces.face[i].corners; c++) {
            bearing b = bearing_of(to, s->to_normal, i, c);
            if (fabs(b.radius - s->outermost.radius) <= s->slack &&
                fabs(b.height - s->outermost.height) <= s->slack)
                PUSH(work, own, own_count, b);
        }
    TRY(mesh_allgather(work, own_count, sizeof *own, own, &count, &all));
    qsort(all, (size_t)count, sizeof *all, compare_nodes);
    for (int64_t k = 0; k < count; k++)
        if (k == 0 || all[k].node != all[k - 1].node)
            TRY(add_candidate(scope, s, s->outermost.outward, all[k].outward));
    return MESH_OK;
}

/* A line or a surface in space gets none, for its flat cells do not tell its true normals. Nor does
 * a closed side, which has no mean normal. */
static int list_candidates(mesh_scope *scope, spins *s)
{
    const mesh_survey *survey = s->sides->survey;
    int dim = survey->geometry.mesh->dim;
    for (int a = 0; a < 3; a++) {
        s->from_normal[a] = s->sides->from->area[a];
        s->to_normal[a] = -s->sides->to->area[a];
    }
    double area = fmin(mesh_make_unit(s->from_normal), mesh_make_unit(s->to_normal));
    TRY(find_outermost(scope, s));
    if (dim == 1 || area <= nearly * nearly * pow(s->outermost.radius, dim - 1))
        return MESH_OK;
    if (dim == 3)
        return add_candidates_in_space(scope, s);
    for (int a = 0; a < 3; a++)
        if (survey->high[a] - survey->low[a] <= nearly * survey->diagonal) {
            const double across_plane[3] = {a == 0, a == 1, a == 2};
            return add_candidate(scope, s, across_plane, across_plane);
        }
    return MESH_OK;
}

static double rounded(double value, double round_value, double scale)
{
    return fabs(value - round_value) <= nearly * scale ? round_value : value;
}

/* The motion that the mesh's author is likely to have meant, without the coordinates' errors. */
static mesh_motion tidied(const spins *s, mesh_motion motion)
{
    double length = s->sides->survey->diagonal;
    for (int a = 0; a < 3; a++)
        motion.axis[a] = rounded(motion.axis[a], 0, 10);
    mesh_make_unit(motion.axis);
    motion.degrees = rounded(motion.degrees, 360 / round(360 / motion.degrees), 180);
    if (fabs(motion.degrees) >= 1)
        motion.degrees = rounded(motion.degrees, round(motion.degrees), 180);
    mesh_motion_aim(&motion, s->sides->from->centroid, s->sides->to->centroid);
    for (int a = 0; a < 3; a++) {
        motion.center[a] = rounded(motion.center[a], 0, 10 * length);
        motion.translate[a] = rounded(motion.translate[a], 0, 10 * length);
    }
    return motion;
}

/* Nearby corners give all but the same candidate. */
static bool same_spin(const spins *s, const mesh_motion *a, const mesh_motion *b)
{
    mesh_transform first = mesh_motion_transform(a);
    mesh_transform second = mesh_motion_transform(b);
    double apart[3];
    for (int i = 0; i < 3; i++)
        apart[i] = mesh_dot(first.a[i], s->outermost.outward) -
                   mesh_dot(second.a[i], s->outermost.outward);
    return mesh_norm(apart) <= roughly;
}

/* Tries the candidates that are screw motions, or those that are not. `found` says whether `motion`
 * holds one that fits, before and after. */
static int try_candidates(mesh_scope *scope, const spins *s, bool screws, mesh_motion *motion,
                          bool *found)
{
    for (const mesh_motion *raw = s->candidates; raw < s->candidates + s->count; raw++) {
        if (is_screw(s, raw) != screws || (*found && same_spin(s, raw, motion)))
            continue;
        mesh_motion candidate = tidied(s, *raw);
        bool fits;
        TRY(mesh_motion_fits(scope, s->sides, &candidate, opposite, &fits));
        if (!fits) {
            candidate = *raw;
            TRY(mesh_motion_fits(scope, s->sides, &candidate, opposite, &fits));
        }
        if (fits && *found)
            return FAIL(scope,
                        "the transform from \"%s\" to \"%s\" is ambiguous: both {%s} and {%s} fit; "
                        "give the one that is meant",
                        s->sides->from->name, s->sides->to->name, mesh_motion_describe(motion).text,
                        mesh_motion_describe(&candidate).text);
        if (fits)
            *motion = candidate;
        *found |= fits;
    }
    return MESH_OK;
}

/* A translation takes the box around one side to the box around the other. That is exact if the
 * coordinates are. If they scatter, the centroids tell it better. */
static int find_translation(mesh_scope *scope, const mesh_side_pair *sides, mesh_motion *motion,
                            bool *found)
{
    mesh_motion mean = {0};
    *motion = (mesh_motion){0};
    mesh_subtract(sides->to->low, sides->from->low, motion->translate);
    TRY(mesh_motion_fits(scope, sides, motion, opposite, found));
    if (*found)
        return MESH_OK;
    mesh_subtract(sides->to->centroid, sides->from->centroid, mean.translate);
    TRY(mesh_motion_fits(scope, sides, &mean, opposite, found));
    if (*found)
        *motion = mean;
    return MESH_OK;
}

int mesh_find_motion(mesh_scope *scope, const mesh_side_pair *sides, mesh_motion *motion,
                     bool *found)
{
    SCOPE(work, scope);

    /* If a translation fits, a rotation can fit too only by turning about the normal, which keeps
     * the side in its plane. */
    TRY(find_translation(scope, sides, motion, found));
    double rise = fabs(mesh_dot(motion->translate, sides->from->area));
    if (*found && rise >= roughly * mesh_norm(motion->translate) * mesh_norm(sides->from->area))
        return MESH_OK;

    spins s = {.sides = sides};
    NEW(work, s.candidates, 0);
    TRY(list_candidates(work, &s));
    TRY(try_candidates(scope, &s, false, motion, found));
    if (!*found && !s.any_plain && s.count <= MOST_SCREWS)
        TRY(try_candidates(scope, &s, true, motion, found));

    /* Sides that are not parallel were more likely meant to be turned. */
    bool parallel = mesh_dot(s.from_normal, s.to_normal) > 1 - nearly;
    for (int64_t k = 0; !*found && !parallel && k < s.count; k++)
        if (!is_screw(&s, &s.candidates[k]))
            *motion = tidied(&s, s.candidates[k]);
    return MESH_OK;
}
