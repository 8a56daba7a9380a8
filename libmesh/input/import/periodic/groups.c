/* Makes a seam of a pair of groups, or says why they do not make one. */
#include "core/comm/collective.h"
#include "input/import/periodic/seams.h"
#include "input/import/periodic/sides.h"

/* Explaining a mismatch */

/* Gives all ranks the side's first face with this tag. */
static int share_face(mesh_scope *scope, const mesh_group_side *side, int64_t tag,
                      mesh_placed_face *face)
{
    int64_t holder = MESH_NONE;
    for (int64_t i = 0; holder == MESH_NONE && i < side->faces.range.count; i++)
        if (side->faces.face[i].tag == tag) {
            *face = side->faces.face[i];
            holder = scope->context->rank;
        }
    TRY(mesh_reduce(scope, MPI_MIN, 1, &holder));
    ASSERT(holder != MESH_NONE);
    return mesh_broadcast(scope, (int)holder, sizeof *face, face);
}

static double distance_to_corners(const mesh_face_list *faces, const double x[3])
{
    double least = INFINITY;
    for (int64_t i = 0; i < faces->range.count; i++)
        for (int c = 0; c < faces->face[i].corners; c++)
            least = fmin(least, mesh_distance(x, faces->face[i].x[c]));
    return least;
}

/* Says how far the corners of a face without a partner land from the other side's nodes. */
static int describe_lone_face(mesh_scope *scope, const mesh_side_pair *sides,
                              const mesh_motion *motion, int64_t tag, const char **text)
{
    mesh_transform transform = mesh_motion_transform(motion);
    mesh_placed_face face = {0};
    double gap[MESH_KEY_WORDS] = {0};
    TRY(share_face(scope, sides->from, tag, &face));
    for (int c = 0; c < face.corners; c++) {
        double moved[3];
        mesh_move(&transform, face.x[c], moved);
        gap[c] = distance_to_corners(&sides->to->faces, moved);
    }
    TRY(mesh_reduce_reals(scope, MPI_MIN, MESH_KEY_WORDS, gap));
    int worst = 0;
    for (int c = 1; c < face.corners; c++)
        worst = gap[c] > gap[worst] ? c : worst;

    const double *x = face.x[worst];
    const char *remark = "";
    if (gap[worst] <= 1e3 * sides->survey->rounding)
        remark = ", so the two sides are divided differently";
    else if (gap[worst] < face.size[worst] / 2)
        remark = "; a greater tolerance would accept that";
    MESH_ASSIGN(*text, mesh_format(scope,
                                   "face %lld of \"%s\" has no partner; the image of its corner "
                                   "(%g, %g, %g) is %g from the nearest node of \"%s\"%s",
                                   (long long)tag, sides->from->name, x[0], x[1], x[2], gap[worst],
                                   sides->to->name, remark));
    return MESH_OK;
}

/* Leaves `text` as it is unless the motion fits with another sign of its angle, its translation or
 * both. */
static int suggest_other_sign(mesh_scope *scope, const mesh_side_pair *sides,
                              const mesh_motion *given, const char **text)
{
    static const struct {
        int angle, translation;
    } signs[] = {{-1, 1}, {1, -1}, {-1, -1}};
    for (int k = 0; k < MESH_LENGTH(signs); k++) {
        mesh_motion other = *given;
        bool fits;
        other.degrees *= signs[k].angle;
        for (int a = 0; a < 3; a++)
            other.translate[a] *= signs[k].translation;
        TRY(mesh_motion_fits(scope, sides, &other, MESH_FOLDED_COSINE, &fits));
        if (fits) {
            MESH_ASSIGN(*text, mesh_format(scope, "; the other sign fits: {%s}",
                                           mesh_motion_describe(&other).text));
            break;
        }
    }
    return MESH_OK;
}

static mesh_side_pair swapped(const mesh_side_pair *sides)
{
    return (mesh_side_pair){sides->survey, sides->to, sides->from, sides->tolerance};
}

static int refuse_pair(mesh_scope *scope, const mesh_side_pair *sides, const mesh_motion *motion,
                       bool given)
{
    SCOPE(work, scope);
    mesh_side_pair back_sides = swapped(sides);
    mesh_motion back = mesh_motion_reversed(motion);
    mesh_fit fit;
    const char *reason = "the faces meet, but a normal must go to the opposite of its partner's";
    const char *advice = given ? "" : "; no other translation or rotation was found to fit";
    TRY(mesh_try_motion(work, sides, motion, &fit));
    if (fit.lone_from != MESH_NONE)
        TRY(describe_lone_face(work, sides, motion, fit.lone_from, &reason));
    else if (fit.lone_to != MESH_NONE)
        TRY(describe_lone_face(work, &back_sides, &back, fit.lone_to, &reason));
    if (given)
        TRY(suggest_other_sign(work, sides, motion, &advice));
    return FAIL(scope, "periodic groups \"%s\" and \"%s\" do not match under {%s}: %s%s",
                sides->from->name, sides->to->name, mesh_motion_describe(motion).text, reason,
                advice);
}

/* Making the seam. Nothing in it depends on which side the spec names first. */

/* The first axis along which the vector is about longest. */
static int main_axis(const double v[3])
{
    double longest = fmax(fabs(v[0]), fmax(fabs(v[1]), fabs(v[2])));
    int axis = 0;
    while (axis < 2 && fabs(v[axis]) < 0.9 * longest)
        axis++;
    return axis;
}

/* Of a motion and its reverse, exactly one goes forwards: along its main axis, or
 * counter-clockwise about it. A half turn goes the way that it moves its side. */
static bool goes_forwards(const mesh_side_pair *sides, const mesh_motion *motion)
{
    double degrees = remainder(motion->degrees, 360);
    double shift[3];
    if (degrees == 0)
        return motion->translate[main_axis(motion->translate)] > 0;
    if (fabs(degrees) != 180)
        return degrees * motion->axis[main_axis(motion->axis)] > 0;
    mesh_subtract(sides->to->centroid, sides->from->centroid, shift);
    if (mesh_norm(shift) == 0)
        return sides->from->first < sides->to->first;
    return shift[main_axis(shift)] > 0;
}

/* After the file's seams come rotations, then translations along x, y and z. Among those of one
 * class, the sides' first faces decide. */
static int64_t priority_of(const mesh_side_pair *sides, const mesh_motion *motion)
{
    enum { CLASS_SHIFT = 58 };
    int64_t class = motion->degrees != 0 ? 1 : 2 + main_axis(motion->translate);
    return class << CLASS_SHIFT | sides->from->first;
}

/* Searches from the side that has the first face, and gives the motion from `from` to `to`. */
static int find_motion_either_way(mesh_scope *scope, const mesh_side_pair *sides,
                                  mesh_motion *motion, bool *found)
{
    bool in_order = sides->from->first < sides->to->first;
    mesh_side_pair ordered = in_order ? *sides : swapped(sides);
    TRY(mesh_find_motion(scope, &ordered, motion, found));
    if (!in_order)
        *motion = mesh_motion_reversed(motion);
    return MESH_OK;
}

int mesh_pair_groups(mesh_scope *scope, mesh_periodicity *p, const mesh_pairing *pairing)
{
    SCOPE(work, scope);
    mesh_group_side from;
    mesh_group_side to;
    TRY(mesh_group_side_new(work, &p->survey, pairing->from, &from));
    TRY(mesh_group_side_new(work, &p->survey, pairing->to, &to));
    if (from.first == to.first)
        return FAIL(scope, "periodic groups \"%s\" and \"%s\" have the same faces, or some of them",
                    from.name, to.name);
    const mesh_side_pair sides = {
        &p->survey, &from, &to, {pairing->tolerance, MESH_SEARCH_TOLERANCE}};

    mesh_motion motion = pairing->motion;
    if (!pairing->has_motion) {
        bool found;
        TRY(find_motion_either_way(scope, &sides, &motion, &found));
        if (!found)
            return refuse_pair(scope, &sides, &motion, false);
        if (motion.degrees == 0 && mesh_norm(motion.translate) <= p->survey.rounding)
            return FAIL(scope, "periodic groups \"%s\" and \"%s\" lie on one another", from.name,
                        to.name);
    }

    /* Match the faces in the direction that goes forwards. */
    bool forwards = goes_forwards(&sides, &motion);
    mesh_side_pair seam_sides = forwards ? sides : swapped(&sides);
    mesh_motion seam_motion = forwards ? motion : mesh_motion_reversed(&motion);
    mesh_fit fit;
    TRY(mesh_try_motion(work, &seam_sides, &seam_motion, &fit));
    if (fit.lone_from != MESH_NONE || fit.lone_to != MESH_NONE || fit.cosine > MESH_FOLDED_COSINE)
        return refuse_pair(scope, &sides, &motion, pairing->has_motion);

    if (!pairing->has_motion)
        mesh_report(scope, MESH_SUMMARY, "found the transform {from: %s, to: %s, %s}", from.name,
                    to.name, mesh_motion_describe(&motion).text);
    p->given_tolerance = fmax(p->given_tolerance, pairing->tolerance);
    mesh_seam seam = {mesh_motion_transform(&seam_motion), priority_of(&seam_sides, &seam_motion)};
    return mesh_add_seam(scope, p, seam, &seam_sides.from->faces, fit.matches);
}

/* A mesh that is periodic already */

int mesh_require_paired(mesh_scope *scope, const mesh_mesh *mesh, const mesh_pairing *pairing)
{
    SCOPE(work, scope);
    const mesh_elements *bnds = &mesh->bnds;
    const char *names[] = {pairing->from, pairing->to};
    bool *in_group[2];
    mesh_key *keys;
    int64_t *seen;
    for (int s = 0; s < 2; s++)
        TRY(mesh_zones_in_group(work, &mesh->groups, names[s], mesh->dim - 1, mesh->dim - 1,
                                &in_group[s]));
    NEW(work, keys, bnds->range.count);
    NEW(work, seen, bnds->range.count);
    for (int64_t i = 0; i < bnds->range.count; i++) {
        int64_t vertices[MESH_MAX_CORNERS];
        const mesh_shape *shape = mesh_element_vertices(bnds, i, vertices);
        mesh_key_of(&shape->entity[shape->dim][0], vertices, &keys[i]);
    }

    /* Each face of one group must have an element of the other. */
    for (int s = 0; s < 2; s++) {
        for (int64_t i = 0; i < bnds->range.count; i++)
            seen[i] = in_group[!s][bnds->columns.zone[i]] ? 0 : MESH_NONE;
        TRY(mesh_match(scope, MESH_KEY_WORDS, bnds->range.count, (const int64_t *)keys, seen));
        for (int64_t i = 0; i < bnds->range.count; i++)
            if (in_group[s][bnds->columns.zone[i]] && seen[i] == MESH_NONE)
                return FAIL(scope,
                            "cannot pair \"%s\" with \"%s\" in a meshprep file that is periodic or "
                            "refined already; start from the original mesh",
                            pairing->from, pairing->to);
    }
    return mesh_agree(scope);
}
