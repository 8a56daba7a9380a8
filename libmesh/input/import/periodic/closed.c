/* A mesh does not say where its periodic sides end, and a wall may have a face whose corners are
 * all on the rim of one. So a face with one cell counts as open only if the other side has its
 * counterpart: faces with one cell at the same nodes, one transform away. */
#include "input/import/periodic/closed.h"

#include "core/comm/collective.h"
#include "input/import/periodic/faces.h"

/* For each node on the survey's halo, whether it has an image or is on an axis. */
static int choose_periodic_nodes(mesh_scope *scope, const mesh_survey *survey, bool **chosen)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows = &survey->geometry.elements->nodes;
    int64_t *nodes = NULL;
    int64_t count = 0;
    for (int64_t k = 0; k < mesh_adjacency_size(rows); k++)
        if (rows->flags[k])
            PUSH(work, nodes, count, rows->values[k]);
    return mesh_survey_choose(scope, survey, count, nodes, chosen);
}

/* Whether the face is on the far side of transform t: all its corners have that bit. */
static bool is_far(const mesh_placed_face *face, int t)
{
    const mesh_entity whole = {.corners = (uint8_t)face->corners, .corner = {0, 1, 2, 3}};
    return (mesh_entity_bits(&whole, face->vertex) >> t) & 1;
}

static int refuse_face(mesh_scope *scope, const mesh_placed_face *face, const char *reason)
{
    return FAIL_AT(scope, face->tag,
                   "a periodic side is open: the face at (%g, %g, %g) of the cell with tag %lld "
                   "has no second cell, for %s",
                   face->center[0], face->center[1], face->center[2], (long long)face->tag, reason);
}

/* Fails if the transform takes each corner of a face to a corner of some face on the far side. */
static int refuse_other_division(mesh_scope *scope, const mesh_face_list *lone, int t)
{
    enum { ON_FAR_FACE = 0 };
    SCOPE(work, scope);
    int64_t *vertices;
    int64_t *state;
    int64_t count = 0;
    int64_t bit = (int64_t)1 << t;
    NEW(work, vertices, MESH_KEY_WORDS * lone->range.count);
    NEW(work, state, MESH_KEY_WORDS * lone->range.count);
    for (const mesh_placed_face *face = lone->face; face < lone->face + lone->range.count; face++)
        for (int c = 0; c < face->corners; c++, count++) {
            vertices[count] = is_far(face, t) ? face->vertex[c] & ~bit : face->vertex[c];
            state[count] = is_far(face, t) ? ON_FAR_FACE : MESH_NONE;
        }
    TRY(mesh_match(scope, 1, count, vertices, state));
    count = 0;
    for (const mesh_placed_face *face = lone->face; face < lone->face + lone->range.count; face++) {
        bool open = !is_far(face, t);
        for (int c = 0; c < face->corners; c++)
            open &= state[count++] == ON_FAR_FACE;
        if (open)
            return refuse_face(scope, face, "the two sides are divided differently");
    }
    return mesh_agree(scope);
}

/* Fails if the transform lays a face back to back with another that has the same nodes. */
static int refuse_other_bits(mesh_scope *scope, const mesh_survey *survey,
                             const mesh_face_list *lone, const mesh_transform *transform)
{
    SCOPE(work, scope);
    mesh_face_match *matches;
    mesh_tolerance tolerance = {.share = MESH_SEARCH_TOLERANCE};
    TRY(mesh_match_faces(work, survey, lone, lone, transform, tolerance, &matches));
    for (int64_t i = 0; i < lone->range.count; i++) {
        bool open = matches[i].partner >= 0 && matches[i].cosine <= MESH_FOLDED_COSINE;
        for (int c = 0; open && c < lone->face[i].corners; c++)
            open = matches[i].image[c] == mesh_face_node(&lone->face[i], c);
        if (open)
            return refuse_face(scope, &lone->face[i], "its partner has other periodic bits");
    }
    return mesh_agree(scope);
}

static int require_joined_face(mesh_scope *scope, const mesh_face_list *faces, int t)
{
    int64_t joined = 0;
    for (int64_t i = 0; i < faces->range.count; i++)
        joined |= faces->face[i].interior && is_far(&faces->face[i], t);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &joined));
    if (!joined)
        return FAIL(scope, "a periodic side is open: transform %d gives no face a second cell", t);
    return MESH_OK;
}

int mesh_require_closed_sides(mesh_scope *scope, const mesh_mesh *mesh)
{
    SCOPE(work, scope);
    if (!mesh->transform_count)
        return MESH_OK;
    ASSERT(!mesh_is_refined(mesh));

    /* List the faces whose corners are all periodic, and among them those with one cell. */
    mesh_survey survey;
    mesh_face_list faces;
    mesh_face_list lone;
    bool *periodic;
    int64_t count = 0;
    TRY(mesh_survey_new(work, mesh, &survey));
    TRY(choose_periodic_nodes(work, &survey, &periodic));
    mesh_face_filter filter = {periodic, MESH_ALL_CORNERS, MESH_ALL_CORNERS, .unjoined = false};
    TRY(mesh_list_faces(work, &survey, filter, &faces));
    NEW(work, lone.face, 0);
    for (int64_t i = 0; i < faces.range.count; i++)
        if (!faces.face[i].interior)
            PUSH(work, lone.face, count, faces.face[i]);
    TRY(mesh_range_by_rank(work, count, &lone.range));

    for (int t = 0; lone.range.total && t < mesh->transform_count; t++) {
        TRY(refuse_other_division(scope, &lone, t));
        TRY(refuse_other_bits(scope, &survey, &lone, &mesh->transforms[t]));
    }
    for (int t = 0; t < mesh->transform_count; t++)
        TRY(require_joined_face(scope, &faces, t));
    return MESH_OK;
}
