#include "input/import/periodic/sides.h"

#include "core/comm/collective.h"

/* A sum of real numbers that does not depend on their order, for it is kept in fixed point. */
typedef struct {
    int64_t upper, lower;
} exact_sum;

enum { WORD_PLACES = 28 };

/* The term is at most about 1. */
static void add_exactly(exact_sum *sum, double term)
{
    double scaled = ldexp(term, WORD_PLACES);
    sum->upper += llround(scaled);
    sum->lower += llround(ldexp(scaled - round(scaled), WORD_PLACES));
}

static double value_of(exact_sum sum)
{
    return ldexp((double)sum.upper + ldexp((double)sum.lower, -WORD_PLACES), -WORD_PLACES);
}

static int summarize_side(mesh_scope *scope, const mesh_survey *survey, mesh_group_side *side)
{
    const mesh_face_list *faces = &side->faces;
    double unit_length = fmax(survey->diagonal, survey->rounding);
    double unit_area = pow(unit_length, survey->geometry.mesh->dim - 1);
    exact_sum centers[3] = {0};
    exact_sum areas[3] = {0};
    side->first = faces->range.count ? faces->face[0].incidence : MESH_NONE;
    for (int a = 0; a < 3; a++) {
        side->low[a] = INFINITY;
        for (int64_t i = 0; i < faces->range.count; i++) {
            const mesh_placed_face *face = &faces->face[i];
            add_exactly(&centers[a], (face->center[a] - survey->low[a]) / unit_length);
            add_exactly(&areas[a], face->area[a] / unit_area);
            for (int c = 0; c < face->corners; c++)
                side->low[a] = fmin(side->low[a], face->x[c][a]);
        }
    }
    TRY(mesh_reduce(scope, MPI_MIN, 1, &side->first));
    TRY(mesh_reduce_reals(scope, MPI_MIN, 3, side->low));
    TRY(mesh_reduce(scope, MPI_SUM, 6, (int64_t *)centers));
    TRY(mesh_reduce(scope, MPI_SUM, 6, (int64_t *)areas));
    for (int a = 0; a < 3; a++) {
        double mean = value_of(centers[a]) / (double)faces->range.total;
        side->centroid[a] = survey->low[a] + unit_length * mean;
        side->area[a] = unit_area * value_of(areas[a]);
    }
    return MESH_OK;
}

/* Keeps only the faces that have one of these boundary elements, and gives them its tag. */
static int keep_tagged(mesh_scope *scope, const mesh_elements *bnds, int64_t bnd_count,
                       const int64_t *members, mesh_face_list *faces)
{
    static const uint8_t in_order[] = {0, 1, 2, 3};
    SCOPE(work, scope);
    int64_t count = faces->range.count;
    mesh_key *keys;
    int64_t *tags;
    NEW(work, keys, count + bnd_count);
    NEW(work, tags, count + bnd_count);
    for (int64_t i = 0; i < count; i++) {
        mesh_key_sized(faces->face[i].corners, in_order, faces->face[i].vertex, &keys[i]);
        tags[i] = MESH_NONE;
    }
    for (int64_t k = 0; k < bnd_count; k++) {
        int64_t vertices[MESH_MAX_CORNERS];
        const mesh_shape *shape = mesh_element_vertices(bnds, members[k], vertices);
        mesh_key_of(&shape->entity[shape->dim][0], vertices, &keys[count + k]);
        tags[count + k] = bnds->columns.tag[members[k]];
    }
    TRY(mesh_match(scope, MESH_KEY_WORDS, count + bnd_count, (const int64_t *)keys, tags));
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++) {
        faces->face[i].tag = tags[i];
        if (tags[i] != MESH_NONE)
            faces->face[kept++] = faces->face[i];
    }
    return mesh_range_by_rank(scope, kept, &faces->range);
}

int mesh_group_side_new(mesh_scope *scope, const mesh_survey *survey, const char *name,
                        mesh_group_side *side)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = survey->geometry.mesh;
    const mesh_elements *bnds = &mesh->bnds;

    /* Find the group's boundary elements and their corners. */
    bool *in_group;
    int64_t *members = NULL;
    int64_t *corners = NULL;
    int64_t member_count = 0;
    int64_t corner_count = 0;
    TRY(mesh_zones_in_group(work, &mesh->groups, name, mesh->dim - 1, mesh->dim - 1, &in_group));
    for (int64_t i = 0; i < bnds->range.count; i++) {
        if (!in_group[bnds->columns.zone[i]])
            continue;
        PUSH(work, members, member_count, i);
        for (int c = 0; c < mesh_element_shape(bnds, i)->corners; c++)
            PUSH(work, corners, corner_count, mesh_adjacency_row(&bnds->nodes, i).values[c]);
    }

    /* Find the faces of the cells that they lie on. */
    bool *chosen;
    *side = (mesh_group_side){.name = name};
    TRY(mesh_survey_choose(work, survey, corner_count, corners, &chosen));
    mesh_face_filter filter = {chosen, MESH_ALL_CORNERS, MESH_ALL_CORNERS, .unjoined = false};
    TRY(mesh_list_faces(scope, survey, filter, &side->faces));
    TRY(keep_tagged(scope, bnds, member_count, members, &side->faces));
    if (!side->faces.range.total)
        return FAIL(scope, "group \"%s\" has no boundary elements", name);
    for (int64_t i = 0; i < side->faces.range.count; i++) {
        const mesh_placed_face *face = &side->faces.face[i];
        if (face->interior)
            return FAIL_AT(scope, face->incidence,
                           "group \"%s\" cannot be a periodic side: its face %lld has two cells "
                           "already",
                           name, (long long)face->tag);
    }
    return summarize_side(scope, survey, side);
}

int mesh_try_motion(mesh_scope *scope, const mesh_side_pair *sides, const mesh_motion *motion,
                    mesh_fit *fit)
{
    SCOPE(work, scope);
    const mesh_face_list *from = &sides->from->faces;
    const mesh_face_list *to = &sides->to->faces;
    mesh_transform transform = mesh_motion_transform(motion);
    int64_t *partners;
    bool *reached;
    *fit = (mesh_fit){.lone_from = MESH_NONE, .lone_to = MESH_NONE, .cosine = -1};
    TRY(mesh_match_faces(scope, sides->survey, from, to, &transform, sides->tolerance,
                         &fit->matches));
    NEW(work, partners, from->range.count);
    for (int64_t i = 0; i < from->range.count; i++) {
        partners[i] = fit->matches[i].partner;
        if (partners[i] < 0)
            fit->lone_from = MESH_MIN(fit->lone_from, from->face[i].tag);
        else
            fit->cosine = fmax(fit->cosine, fit->matches[i].cosine);
    }
    TRY(mesh_find_listed(work, &to->range, from->range.count, partners, &reached));
    for (int64_t k = 0; k < to->range.count; k++)
        if (!reached[k])
            fit->lone_to = MESH_MIN(fit->lone_to, to->face[k].tag);
    TRY(mesh_reduce(scope, MPI_MIN, 1, &fit->lone_from));
    TRY(mesh_reduce(scope, MPI_MIN, 1, &fit->lone_to));
    return mesh_reduce_reals(scope, MPI_MAX, 1, &fit->cosine);
}

int mesh_motion_fits(mesh_scope *scope, const mesh_side_pair *sides, const mesh_motion *motion,
                     double cosine, bool *fits)
{
    SCOPE(work, scope);
    mesh_fit fit;
    TRY(mesh_try_motion(work, sides, motion, &fit));
    *fits = fit.lone_from == MESH_NONE && fit.lone_to == MESH_NONE && fit.cosine <= cosine;
    return MESH_OK;
}
