/* Makes seams of a file's links.
 *
 * A link names two entities of a model, and may give a matrix and pairs of their nodes. That is
 * less than a seam. The pairs of a side's rim may be in other links, and those of its inside may be
 * missing. Gmsh also writes links where it has only copied a mesh from one entity to another.
 *
 * So the links are sorted by transform, and each transform is tried on the faces. Two boundary
 * faces that it lays back to back are joined if the file vouches for their corners: its pairs
 * connect each with its image, or they are on the entities of a link without pairs. Where a file
 * does not even have those entities' elements, the link takes in what lies inside the listed rims.
 */
#include "core/comm/collective.h"
#include "input/import/periodic/closest.h"
#include "input/import/periodic/masters.h"
#include "input/import/periodic/samples.h"

#include <string.h>

enum { NO_FAMILY = -1 };

/* The links that have one transform, in either direction. */
typedef struct {
    mesh_transform transform;
    int64_t first_link;
    bool by_position; /* a link of faces has no pairs */
    bool unbounded;   /* nor are its entities' nodes known */
    bool has_rim;     /* a link of lower dimension has some */
    bool joins;       /* it has made a seam */
} family;

typedef struct {
    mesh_periodicity *p;
    int face_dim;
    int64_t link_count; /* the links and the families are the same on all ranks */
    mesh_link *links;
    int64_t *member_count; /* per link that lacks pairs, how many corners stand in for them */
    mesh_samples *samples; /* per link; one that lacks pairs has none */
    int64_t *family_of;
    int64_t family_count;
    family *families;

    int64_t pair_count; /* those pairs that join corners, and are not of cells */
    mesh_link_pair *pairs;
    mesh_halo pair_halo;

    mesh_face_list faces; /* that the links may mean */
    /* These are on the survey's halo. */
    int64_t *root;  /* of the node's orbit under the file's pairs */
    bool *doubled;  /* another node is at the same place, as on a crack */
    bool *boundary; /* the node is on one of those faces that has one cell */
} linking;

static int64_t index_of(const linking *k, int64_t node)
{
    return mesh_halo_index(&k->p->survey.geometry.halo, node);
}

static int take_pairs(mesh_scope *scope, const mesh_raw *raw, linking *k)
{
    bool *is_corner;
    NEW_ZERO(scope, k->member_count, k->link_count);
    NEW(scope, k->pairs, raw->pair_count);
    TRY(mesh_halo_of_pairs(scope, k->p->mesh, raw->pair_count, raw->pairs, &k->pair_halo));
    TRY(mesh_halo_extend(scope, &k->pair_halo, sizeof *is_corner, k->p->survey.is_corner,
                         &is_corner));
    for (int64_t i = 0; i < raw->pair_count; i++) {
        mesh_link_pair pair = raw->pairs[i];
        if (k->links[pair.link].dim <= k->face_dim && pair.image >= 0 && pair.master >= 0 &&
            is_corner[mesh_halo_index(&k->pair_halo, pair.image)] &&
            is_corner[mesh_halo_index(&k->pair_halo, pair.master)])
            k->pairs[k->pair_count++] = pair;
    }
    TRY(mesh_take_samples(scope, k->p, k->link_count, k->pair_count, k->pairs, &k->samples));
    for (int64_t l = 0; l < k->link_count; l++)
        if (k->links[l].lacks_pairs) {
            k->member_count[l] = k->samples[l].pair_count;
            k->samples[l].pair_count = 0;
        }
    return MESH_OK;
}

/* Sorting the links into families */

/* Whether two transforms agree at the corners of the mesh's box. */
static bool same_transform(const mesh_survey *survey, const mesh_transform *a,
                           const mesh_transform *b)
{
    for (int corner = 0; corner < 8; corner++) {
        double x[3];
        double by_a[3];
        double by_b[3];
        for (int i = 0; i < 3; i++)
            x[i] = (corner >> i) & 1 ? survey->high[i] : survey->low[i];
        mesh_move(a, x, by_a);
        mesh_move(b, x, by_b);
        if (!(mesh_distance(by_a, by_b) <= 1e-9 * survey->diagonal + 8 * survey->rounding))
            return false;
    }
    return true;
}

/* Whether it is a link of faces that has only a matrix to go by. */
static bool is_bare(const linking *k, int64_t l)
{
    return k->links[l].dim == k->face_dim && k->links[l].has_transform && !k->samples[l].pair_count;
}

/* A link with a matrix is known by that, and one without by its pairs. */
static bool belongs(const linking *k, int64_t l, const mesh_transform *own, const family *f)
{
    const mesh_transform ways[] = {f->transform, mesh_transform_inverse(&f->transform)};
    for (int w = 0; w < MESH_LENGTH(ways); w++)
        if (k->links[l].has_transform ? same_transform(&k->p->survey, own, &ways[w])
                                      : mesh_samples_fit(&k->samples[l], 1, &ways[w]))
            return true;
    return false;
}

static int assign_family(mesh_scope *scope, linking *k, int64_t l)
{
    static const mesh_transform identity = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    mesh_transform transform = k->links[l].transform;
    if (!is_bare(k, l) && !(k->samples[l].pair_count &&
                            mesh_transform_of_link(&k->links[l], &k->samples[l], &transform)))
        return MESH_OK;
    if (same_transform(&k->p->survey, &transform, &identity))
        return MESH_OK;
    int64_t f = 0;
    while (f < k->family_count && !belongs(k, l, &transform, &k->families[f]))
        f++;
    if (f == k->family_count)
        PUSH(scope, k->families, k->family_count, (family){transform, .first_link = l});
    k->family_of[l] = f;
    k->families[f].by_position |= is_bare(k, l);
    k->families[f].unbounded |= is_bare(k, l) && !k->member_count[l];
    k->families[f].has_rim |= k->links[l].dim < k->face_dim;
    return MESH_OK;
}

/* Links of faces go first, since they fix a transform best. A single pair without a matrix, which
 * could be anything, goes last. */
static int find_families(mesh_scope *scope, linking *k)
{
    enum { VAGUE = -1 };
    NEW(scope, k->families, 0);
    NEW(scope, k->family_of, k->link_count);
    mesh_fill(k->link_count, k->family_of, NO_FAMILY);
    for (int turn = k->face_dim; turn >= VAGUE; turn--)
        for (int64_t l = 0; l < k->link_count; l++) {
            bool vague = k->samples[l].pair_count < 2 && !k->links[l].has_transform;
            if (turn == (vague ? VAGUE : k->links[l].dim))
                TRY(assign_family(scope, k, l));
        }
    return MESH_OK;
}

/* The faces and their nodes */

static int list_boundary_nodes(mesh_scope *scope, linking *k)
{
    SCOPE(work, scope);
    int64_t *nodes = NULL;
    int64_t count = 0;
    for (int64_t i = 0; i < k->faces.range.count; i++)
        for (int c = 0; !k->faces.face[i].interior && c < k->faces.face[i].corners; c++)
            PUSH(work, nodes, count, mesh_face_node(&k->faces.face[i], c));
    return mesh_survey_choose(scope, &k->p->survey, count, nodes, &k->boundary);
}

/* Gmsh opens a crack after it has listed its pairs, so they lack the nodes that it doubled. */
static int find_doubled_nodes(mesh_scope *scope, linking *k)
{
    SCOPE(work, scope);
    const mesh_survey *survey = &k->p->survey;
    const mesh_range *nodes = &k->p->mesh->nodes.range;
    mesh_target_point *targets;
    mesh_position *positions;
    int64_t count = 0;
    NEW(work, targets, 0);
    for (int64_t i = 0; i < nodes->count; i++) {
        const double *x = survey->geometry.coords[i];
        if (k->boundary[i])
            PUSH(work, targets, count,
                 (mesh_target_point){{x[0], x[1], x[2]}, survey->rounding, nodes->first + i});
    }
    NEW(work, positions, count);
    for (int64_t i = 0; i < count; i++)
        memcpy(positions[i], targets[i].x, sizeof *positions);

    int64_t *closest;
    int64_t *twins = NULL;
    int64_t twin_count = 0;
    TRY(mesh_find_closest(work, count, targets, count, positions, &closest));
    for (int64_t i = 0; i < count; i++)
        if (closest[i] != targets[i].number) {
            PUSH(work, twins, twin_count, closest[i]);
            PUSH(work, twins, twin_count, targets[i].number);
        }
    return mesh_survey_choose(scope, survey, twin_count, twins, &k->doubled);
}

static int find_faces(mesh_scope *scope, linking *k)
{
    SCOPE(work, scope);
    const mesh_survey *survey = &k->p->survey;
    bool *paired;
    int64_t *roots;
    TRY(mesh_choose_paired(work, survey, k->pair_count, k->pairs, &paired));
    mesh_face_filter filter = {paired, MESH_ONE_CORNER, MESH_ALL_CORNERS, .unjoined = false};
    for (int64_t f = 0; f < k->family_count; f++)
        if (k->families[f].by_position)
            filter = (mesh_face_filter){paired, MESH_NO_CORNER, MESH_ONE_CORNER, .unjoined = false};
    TRY(mesh_list_faces(scope, survey, filter, &k->faces));
    TRY(mesh_find_roots(work, k->p->mesh, k->pair_count, k->pairs, &roots));
    TRY(mesh_halo_extend(scope, &survey->geometry.halo, sizeof *roots, roots, &k->root));
    TRY(list_boundary_nodes(scope, k));
    return find_doubled_nodes(scope, k);
}

/* Trying a family's transform */

static bool is_periodic(const mesh_face_match *match)
{
    return match->partner >= 0 && !match->interior && match->cosine <= MESH_FOLDED_COSINE;
}

/* For each node on the survey's halo, whether it is on an entity of a bare link of the family. */
static int choose_members(mesh_scope *scope, const linking *k, int64_t f, bool **member)
{
    SCOPE(work, scope);
    int64_t *nodes = NULL;
    int64_t count = 0;
    for (const mesh_link_pair *pair = k->pairs; pair < k->pairs + k->pair_count; pair++)
        if (k->member_count[pair->link] && k->family_of[pair->link] == f)
            PUSH(work, nodes, count, pair->master);
    return mesh_survey_choose(scope, &k->p->survey, count, nodes, member);
}

/* For each periodic face, a bit per corner for whose image the file does not vouch. */
static int find_unvouched(mesh_scope *scope, const linking *k, int64_t f,
                          const mesh_face_match *matches, uint8_t **unvouched)
{
    SCOPE(work, scope);
    int64_t *images = NULL;
    int64_t count = 0;
    for (int64_t i = 0; i < k->faces.range.count; i++)
        for (int c = 0; is_periodic(&matches[i]) && c < k->faces.face[i].corners; c++)
            PUSH(work, images, count, matches[i].image[c]);
    mesh_fetch fetch;
    bool *member;
    bool *image_is_member;
    int64_t *image_root;
    TRY(choose_members(work, k, f, &member));
    TRY(mesh_fetch_new(work, &k->p->mesh->nodes.range, count, images, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *member, member, &image_is_member));
    TRY(mesh_fetch_items(work, &fetch, sizeof *k->root, k->root, &image_root));

    NEW_ZERO(scope, *unvouched, k->faces.range.count);
    for (int64_t i = 0, n = 0; i < k->faces.range.count; i++)
        for (int c = 0; is_periodic(&matches[i]) && c < k->faces.face[i].corners; c++, n++) {
            int64_t at = index_of(k, mesh_face_node(&k->faces.face[i], c));
            if (image_root[n] != k->root[at] && !k->doubled[at] && !member[at] &&
                !image_is_member[n])
                (*unvouched)[i] |= (uint8_t)(1 << c);
        }
    return MESH_OK;
}

/* A wall beside a periodic side may be meshed like the wall across from it. It has no rim, though.
 * So spread from the boundary faces that are not periodic, and stop only at corners that the file
 * vouches for. The faces that are reached lose their partners. */
static int drop_faces_outside_rims(mesh_scope *scope, const linking *k, const uint8_t *unvouched,
                                   mesh_face_match *matches)
{
    enum { REACHED = 0 };
    SCOPE(work, scope);
    const mesh_halo *halo = &k->p->survey.geometry.halo;
    int64_t *state;
    NEW(work, state, halo->count);
    mesh_fill(halo->count, state, MESH_NONE);
    for (int64_t changed = 1, round = 0; changed; round++) {
        changed = round == 0;
        for (int64_t i = 0; i < k->faces.range.count; i++) {
            const mesh_placed_face *face = &k->faces.face[i];
            for (int c = 0; is_periodic(&matches[i]) && c < face->corners; c++)
                if ((unvouched[i] >> c) & 1 &&
                    state[index_of(k, mesh_face_node(face, c))] == REACHED) {
                    matches[i].partner = -1;
                    changed = 1;
                }
            for (int c = 0; !face->interior && !is_periodic(&matches[i]) && c < face->corners; c++)
                state[index_of(k, mesh_face_node(face, c))] = REACHED;
        }
        TRY(mesh_halo_min(scope, halo, state));
        TRY(mesh_reduce(scope, MPI_MAX, 1, &changed));
    }
    return MESH_OK;
}

static int drop_unmeant_faces(mesh_scope *scope, const linking *k, int64_t f,
                              mesh_face_match *matches)
{
    SCOPE(work, scope);
    uint8_t *unvouched;
    TRY(find_unvouched(work, k, f, matches, &unvouched));
    if (k->families[f].unbounded)
        return k->families[f].has_rim ? drop_faces_outside_rims(scope, k, unvouched, matches)
                                      : MESH_OK;
    for (int64_t i = 0; i < k->faces.range.count; i++)
        if (unvouched[i])
            matches[i].partner = -1;
    return MESH_OK;
}

/* Sets lacking[link] to the least master among its pairs with a node that is not chosen, or to
 * MESH_NONE. The first entries of `chosen` are this rank's nodes. */
static int find_lacking_pairs(mesh_scope *scope, const linking *k, const bool *chosen,
                              int64_t **lacking)
{
    SCOPE(work, scope);
    bool *at_pairs;
    TRY(mesh_halo_extend(work, &k->pair_halo, sizeof *chosen, chosen, &at_pairs));
    NEW(scope, *lacking, k->link_count);
    mesh_fill(k->link_count, *lacking, MESH_NONE);
    for (const mesh_link_pair *pair = k->pairs; pair < k->pairs + k->pair_count; pair++)
        if (!at_pairs[mesh_halo_index(&k->pair_halo, pair->image)] ||
            !at_pairs[mesh_halo_index(&k->pair_halo, pair->master)])
            (*lacking)[pair->link] = MESH_MIN((*lacking)[pair->link], pair->master);
    return mesh_reduce(scope, MPI_MIN, k->link_count, *lacking);
}

static int refuse_link(mesh_scope *scope, const linking *k, int64_t l, int64_t node,
                       const char *reason)
{
    const mesh_nodes *nodes = &k->p->mesh->nodes;
    if (!mesh_range_has(&nodes->range, node))
        return mesh_agree(scope);
    const double *x = nodes->columns.coords[node - nodes->range.first];
    return FAIL(scope,
                "the sides of periodic link %lld, which has node %lld at (%g, %g, %g), do not "
                "match: %s; \"links: false\" in the spec's mesh section ignores the file's links",
                (long long)l + 1, (long long)nodes->columns.tag[node - nodes->range.first], x[0],
                x[1], x[2], reason);
}

/* A link of boundary faces, or the rim of an unbounded one, must have all of its nodes on faces
 * that have partners, be they periodic or mere copies. */
static int require_partners(mesh_scope *scope, const linking *k, int64_t f, const int64_t *inner,
                            const mesh_face_match *matches)
{
    SCOPE(work, scope);
    const family *own = &k->families[f];
    int64_t *nodes = NULL;
    int64_t count = 0;
    bool *matched;
    int64_t *unmatched;
    for (int64_t i = 0; i < k->faces.range.count; i++)
        for (int c = 0; matches[i].partner >= 0 && c < k->faces.face[i].corners; c++) {
            PUSH(work, nodes, count, mesh_face_node(&k->faces.face[i], c));
            PUSH(work, nodes, count, matches[i].image[c]);
        }
    TRY(mesh_find_listed(work, &k->p->mesh->nodes.range, count, nodes, &matched));
    TRY(find_lacking_pairs(work, k, matched, &unmatched));
    TRY(mesh_reduce(scope, MPI_SUM, 1, &count));
    for (int64_t l = 0; l < k->link_count; l++) {
        bool bounds_faces = k->links[l].dim == k->face_dim || own->unbounded;
        if (k->family_of[l] == f && bounds_faces && inner[l] == MESH_NONE &&
            unmatched[l] != MESH_NONE)
            return refuse_link(scope, k, own->unbounded ? own->first_link : l, unmatched[l],
                               "their faces differ in place or in shape");
    }
    if (own->unbounded && !own->has_rim && !count && k->links[own->first_link].lacks_pairs)
        return FAIL(scope,
                    "periodic link %lld lists no nodes, and its matrix takes no boundary face onto "
                    "another; \"links: false\" in the spec's mesh section ignores the file's links",
                    (long long)own->first_link + 1);
    return MESH_OK;
}

/* A half turn is its own inverse, and so matches each face from both sides. Keep the matches that
 * go the way of the link's own pairs, or else along a direction to which no side is parallel. */
static void keep_one_direction(const linking *k, const family *f, mesh_face_match *matches)
{
    const mesh_samples *samples = &k->samples[f->first_link];
    double forwards[3] = {1, M_PI / 8, M_E / 16};
    if (samples->pair_count)
        mesh_longest_shift(samples, forwards);
    for (int64_t i = 0; i < k->faces.range.count; i++) {
        const double *center = k->faces.face[i].center;
        double moved[3];
        double shift[3];
        mesh_move(&f->transform, center, moved);
        mesh_subtract(moved, center, shift);
        if (mesh_dot(shift, forwards) <= 0)
            matches[i].partner = -1;
    }
}

static bool is_own_inverse(const linking *k, const family *f)
{
    const mesh_survey *survey = &k->p->survey;
    mesh_transform inverse = mesh_transform_inverse(&f->transform);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            if (!(fabs(inverse.a[i][j] - f->transform.a[i][j]) <=
                  1e-4 * (j < 3 ? 1 : survey->diagonal) + 8 * survey->rounding))
                return false;
    return true;
}

/* inner[link] is MESH_NONE if all of the link's nodes are on the boundary. */
static int try_family(mesh_scope *scope, linking *k, int64_t f, const int64_t *inner)
{
    SCOPE(work, scope);
    family *own = &k->families[f];
    mesh_face_match *matches;
    mesh_tolerance tolerance = {.share = MESH_PAIR_TOLERANCE};
    TRY(mesh_match_faces(work, &k->p->survey, &k->faces, &k->faces, &own->transform, tolerance,
                         &matches));
    TRY(drop_unmeant_faces(scope, k, f, matches));
    TRY(require_partners(scope, k, f, inner, matches));
    for (int64_t i = 0; i < k->faces.range.count; i++)
        if (!is_periodic(&matches[i]))
            matches[i].partner = -1;
    if (is_own_inverse(k, own))
        keep_one_direction(k, own, matches);

    int64_t seams_before = k->p->seam_count;
    TRY(mesh_add_seam(scope, k->p, (mesh_seam){own->transform, f}, &k->faces, matches));
    own->joins = k->p->seam_count > seams_before;
    return MESH_OK;
}

/* What is left over */

static int refuse_shapeless_links(mesh_scope *scope, const linking *k, const int64_t *inner)
{
    for (int64_t l = 0; l < k->link_count; l++) {
        mesh_transform transform;
        if (k->links[l].dim != k->face_dim || !k->samples[l].pair_count || inner[l] != MESH_NONE ||
            mesh_transform_of_link(&k->links[l], &k->samples[l], &transform))
            continue;
        int64_t node = MESH_NONE;
        for (int64_t i = 0; i < k->pair_count; i++)
            if (k->pairs[i].link == l)
                node = MESH_MIN(node, k->pairs[i].master);
        TRY(mesh_reduce(scope, MPI_MIN, 1, &node));
        return refuse_link(scope, k, l, node,
                           "no translation or rotation takes its nodes to their images");
    }
    return MESH_OK;
}

static int warn_of_ignored_links(mesh_scope *scope, const linking *k)
{
    SCOPE(work, scope);
    const mesh_periodicity *p = k->p;
    bool *joined;
    int64_t *unjoined;
    int64_t ignored = 0;
    TRY(mesh_choose_paired(work, &p->survey, p->pair_count, p->pairs, &joined));
    TRY(find_lacking_pairs(work, k, joined, &unjoined));
    for (int64_t l = 0; l < k->link_count; l++) {
        bool of_cells = k->links[l].dim > k->face_dim;
        bool of_other_faces = k->links[l].dim == k->face_dim && k->family_of[l] != NO_FAMILY &&
                              !k->families[k->family_of[l]].joins;
        ignored += !p->seam_count || of_cells || of_other_faces || unjoined[l] != MESH_NONE;
    }
    if (ignored)
        mesh_report(scope, MESH_WARNING,
                    "ignored %lld of the file's %lld periodic links, which lay no boundary faces "
                    "back to back; a link between cells or interior faces only copies a mesh",
                    (long long)ignored, (long long)k->link_count);
    return MESH_OK;
}

int mesh_add_links(mesh_scope *scope, mesh_periodicity *p, const mesh_raw *raw)
{
    SCOPE(work, scope);
    linking k = {.p = p, .face_dim = p->mesh->dim - 1};
    int64_t *inner;
    TRY(mesh_allgather(work, raw->link_count, sizeof *k.links, raw->links, &k.link_count,
                       &k.links));
    if (!k.link_count)
        return MESH_OK;
    TRY(take_pairs(work, raw, &k));
    TRY(find_families(work, &k));
    TRY(find_faces(work, &k));
    TRY(find_lacking_pairs(work, &k, k.boundary, &inner));
    TRY(refuse_shapeless_links(scope, &k, inner));
    for (int64_t f = 0; f < k.family_count; f++)
        TRY(try_family(scope, &k, f, inner));
    return warn_of_ignored_links(scope, &k);
}
