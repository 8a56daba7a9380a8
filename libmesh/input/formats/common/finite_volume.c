#include "input/formats/common/finite_volume.h"

#include "core/comm/collective.h"
#include "core/comm/fetch.h"
#include "core/geometry/vector.h"

#include <string.h>

int mesh_finite_volumes_count_cells(mesh_scope *scope, mesh_finite_volumes *mesh)
{
    int64_t last = -1;
    for (const mesh_shared_face *face = mesh->face; face < mesh->face + mesh->faces.count; face++)
        last = MESH_MAX(last, MESH_MAX(face->cell[0], face->cell[1]));
    TRY(mesh_reduce(scope, MPI_MAX, 1, &last));
    TRY(mesh_range_even(scope, last + 1, scope->context->size, &mesh->cells));
    NEW_ZERO(scope, mesh->cell_zone, mesh->cells.count);
    return MESH_OK;
}

/* A boundary face points out of the mesh. */
static mesh_loop outward_loop(const mesh_shared_face *face)
{
    return face->cell[0] < 0 ? mesh_loop_reversed(face->loop) : face->loop;
}

static int add_faces(mesh_scope *scope, const mesh_finite_volumes *mesh, mesh_raw *raw)
{
    for (int64_t f = 0; f < mesh->faces.count; f++) {
        if (!mesh->face_zone[f] || mesh->face[f].loop.corners < mesh->dim)
            continue;
        mesh_loop loop = outward_loop(&mesh->face[f]);
        const mesh_type *type = mesh_loop_type(&loop);
        int64_t tag = mesh->first_tag + mesh->faces.first + f;
        if (!type || type->shape->dim != mesh->dim - 1)
            return FAIL_AT(scope, tag, "face %lld is a polygon, and on no cell", (long long)tag);
        TRY(mesh_raw_element(scope, raw, type, mesh->face_zone[f], tag, loop.node));
    }
    return MESH_OK;
}

/* From pairs of faces to pairs of nodes.
 *
 * The files say which face goes with which, but not which corner, nor always by what motion. Any
 * rigid motion keeps distances, though. So the centres of a link's first and last faces serve as
 * landmarks on each side, and a corner's image is the one that is as far from them.
 *
 * A link of one pair has no landmark beside that pair, and a symmetric face fits in several ways.
 * Its motion is taken to be a translation, or a rotation about an axis in the plane of the face, as
 * between the sides of a sector. Both move all corners along parallel chords, at any angle. */

enum { MASTER, IMAGE, SIDES, LANDMARKS = 2 };

typedef struct {
    mesh_loop loop[SIDES];
    double x[SIDES][MESH_MAX_FACE_CORNERS][3];
} placed_pair;

typedef struct {
    double at[LANDMARKS][SIDES][3];
} landmarks;

static int fetch_faces(mesh_scope *scope, const mesh_finite_volumes *mesh, mesh_shared_face **faces)
{
    SCOPE(work, scope);
    int64_t *numbers;
    mesh_fetch fetch;
    NEW(work, numbers, SIDES * mesh->pair_count);
    for (int64_t p = 0; p < mesh->pair_count; p++) {
        numbers[SIDES * p + MASTER] = mesh->pairs[p].master;
        numbers[SIDES * p + IMAGE] = mesh->pairs[p].image;
    }
    TRY(mesh_fetch_new(work, &mesh->faces, SIDES * mesh->pair_count, numbers, &fetch));
    return mesh_fetch_items(scope, &fetch, sizeof **faces, mesh->face, faces);
}

static int place_pairs(mesh_scope *scope, const mesh_finite_volumes *mesh, const mesh_raw *raw,
                       placed_pair **placed)
{
    SCOPE(work, scope);
    mesh_shared_face *faces;
    int64_t *nodes;
    int64_t count = 0;
    TRY(fetch_faces(work, mesh, &faces));
    NEW_ZERO(scope, *placed, mesh->pair_count);
    NEW(work, nodes, mesh->pair_count * SIDES * MESH_MAX_FACE_CORNERS);
    for (int64_t p = 0; p < mesh->pair_count; p++) {
        mesh_loop *loop = (*placed)[p].loop;
        for (int s = 0; s < SIDES; s++)
            loop[s] = outward_loop(&faces[SIDES * p + s]);
        if (!mesh_loop_type(&loop[MASTER]) || loop[MASTER].corners != loop[IMAGE].corners)
            return FAIL_AT(scope, mesh->pairs[p].master,
                           "the periodic faces %lld and %lld do not have the same shape",
                           (long long)(mesh->pairs[p].master + mesh->first_tag),
                           (long long)(mesh->pairs[p].image + mesh->first_tag));
        for (int s = 0; s < SIDES; s++)
            for (int c = 0; c < loop[s].corners; c++)
                nodes[count++] = loop[s].node[c] - mesh->first_tag;
    }
    mesh_fetch fetch;
    double(*x)[3];
    TRY(mesh_fetch_new(work, &mesh->nodes, count, nodes, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *x, raw->coords, &x));
    for (placed_pair *pair = *placed; pair < *placed + mesh->pair_count; pair++)
        for (int s = 0; s < SIDES; x += pair->loop[s++].corners)
            memcpy(pair->x[s], x, (size_t)pair->loop[s].corners * sizeof *x);
    return MESH_OK;
}

static void find_centres(const placed_pair *pair, double centre[SIDES][3])
{
    memset(centre, 0, SIDES * sizeof *centre);
    for (int s = 0; s < SIDES; s++)
        for (int c = 0; c < pair->loop[s].corners; c++)
            mesh_add_scaled(centre[s], 1.0 / pair->loop[s].corners, pair->x[s][c]);
}

static int find_landmarks(mesh_scope *scope, const mesh_finite_volumes *mesh,
                          const placed_pair *placed, landmarks **marks)
{
    /* Negated, the last face is the least too. */
    static const int sign[LANDMARKS] = {1, -1};
    SCOPE(work, scope);
    int64_t *least;
    NEW(work, least, LANDMARKS * mesh->link_count);
    mesh_fill(LANDMARKS * mesh->link_count, least, MESH_NONE);
    for (int64_t p = 0; p < mesh->pair_count; p++)
        for (int m = 0; m < LANDMARKS; m++) {
            int64_t *slot = &least[LANDMARKS * mesh->pairs[p].link + m];
            *slot = MESH_MIN(*slot, sign[m] * mesh->pairs[p].master);
        }
    TRY(mesh_reduce(scope, MPI_MIN, LANDMARKS * mesh->link_count, least));

    /* The rank that has a landmark adds it to the zeros of the others. */
    NEW_ZERO(scope, *marks, mesh->link_count);
    for (int64_t p = 0; p < mesh->pair_count; p++)
        for (int m = 0; m < LANDMARKS; m++) {
            int64_t link = mesh->pairs[p].link;
            if (least[LANDMARKS * link + m] == sign[m] * mesh->pairs[p].master)
                find_centres(&placed[p], (*marks)[link].at[m]);
        }
    int64_t reals = mesh->link_count * (int64_t)(sizeof(landmarks) / sizeof(double));
    return mesh_reduce_reals(scope, MPI_SUM, reals, (double *)*marks);
}

/* How badly the corners' distances from the landmarks agree in this orientation. */
static double landmark_misfit(const placed_pair *pair, const landmarks *marks, int orientation)
{
    int n = pair->loop[MASTER].corners;
    double sum = 0;
    for (int c = 0; c < n; c++) {
        const double *master = pair->x[MASTER][c];
        const double *image = pair->x[IMAGE][mesh_oriented_corner(n, orientation, c)];
        for (int m = 0; m < LANDMARKS; m++)
            sum += fabs(mesh_distance(master, marks->at[m][MASTER]) -
                        mesh_distance(image, marks->at[m][IMAGE]));
    }
    return sum;
}

/* How far the corners move across the chord between the faces' centres in this orientation. */
static double chord_misfit(const placed_pair *pair, int orientation)
{
    int n = pair->loop[MASTER].corners;
    double centre[SIDES][3];
    double along[3];
    double sum = 0;
    find_centres(pair, centre);
    mesh_subtract(centre[IMAGE], centre[MASTER], along);
    if (mesh_norm(along) > 0)
        mesh_normalise(along);
    for (int c = 0; c < n; c++) {
        double move[3];
        mesh_subtract(pair->x[IMAGE][mesh_oriented_corner(n, orientation, c)], pair->x[MASTER][c],
                      move);
        mesh_add_scaled(move, -mesh_dot(move, along), along);
        sum += mesh_norm(move);
    }
    return sum;
}

/* Both faces point outwards, so one runs against the other. Returns false if the pair is its link's
 * only one, and no orientation is clearly the best. */
static bool find_orientation(const placed_pair *pair, const landmarks *marks, int *best)
{
    const double clear_ratio = 10;
    int n = pair->loop[MASTER].corners;
    bool lone = mesh_distance(marks->at[0][MASTER], marks->at[1][MASTER]) == 0;
    if (lone && n == 2) {
        *best = mesh_orientation(1, true); /* an edge has just one way to run against another */
        return true;
    }
    double least = INFINITY;
    double next = INFINITY;
    *best = mesh_orientation(0, true);
    for (int start = 0; start < n; start++) {
        int orientation = mesh_orientation(start, true);
        double misfit =
            lone ? chord_misfit(pair, orientation) : landmark_misfit(pair, marks, orientation);
        next = fmin(next, fmax(least, misfit));
        if (misfit < least) {
            least = misfit;
            *best = orientation;
        }
    }
    return !lone || clear_ratio * least <= next;
}

static int add_links(mesh_scope *scope, const mesh_finite_volumes *mesh, mesh_raw *raw)
{
    SCOPE(work, scope);
    placed_pair *placed;
    landmarks *marks;
    TRY(place_pairs(work, mesh, raw, &placed));
    TRY(find_landmarks(work, mesh, placed, &marks));
    for (int64_t l = 0; scope->context->rank == 0 && l < mesh->link_count; l++)
        PUSH(scope, raw->links, raw->link_count, (mesh_link){.dim = mesh->dim - 1});
    for (int64_t p = 0; p < mesh->pair_count; p++) {
        const mesh_loop *loop = placed[p].loop;
        int64_t link = mesh->pairs[p].link;
        int n = loop[MASTER].corners;
        int orientation;
        if (!find_orientation(&placed[p], &marks[link], &orientation))
            return FAIL_AT(
                scope, mesh->pairs[p].master,
                "cannot tell which corners of the periodic faces %lld and %lld go together: "
                "each is alone on its side, and they are neither translated nor turned "
                "about an axis in their planes",
                (long long)(mesh->pairs[p].master + mesh->first_tag),
                (long long)(mesh->pairs[p].image + mesh->first_tag));
        for (int c = 0; c < n; c++) {
            int64_t image = loop[IMAGE].node[mesh_oriented_corner(n, orientation, c)];
            PUSH(scope, raw->pairs, raw->pair_count,
                 (mesh_link_pair){link, image, loop[MASTER].node[c]});
        }
    }
    return MESH_OK;
}

int mesh_finite_volumes_finish(mesh_scope *scope, const mesh_finite_volumes *mesh, mesh_raw *raw)
{
    ASSERT(raw->node_count == mesh->nodes.count && raw->elements.nodes.rows == 0);
    TRY(mesh_cells_from_faces(scope, raw, mesh->dim, &mesh->cells, mesh->first_tag, mesh->cell_zone,
                              mesh->faces.count, mesh->face));
    TRY(add_faces(scope, mesh, raw));
    return mesh->link_count ? add_links(scope, mesh, raw) : mesh_agree(scope);
}
