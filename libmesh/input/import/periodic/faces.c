#include "input/import/periodic/faces.h"

#include "core/comm/collective.h"
#include "input/import/periodic/closest.h"

#include <string.h>

/* Listing */

/* Bit c of `chosen` is set if the cell's corner c is chosen. */
static bool has_enough(const mesh_entity *face, unsigned chosen, mesh_corners_needed needed)
{
    if (needed == MESH_ALL_CORNERS)
        return (face->mask & chosen) == face->mask;
    return needed == MESH_NO_CORNER || face->mask & chosen;
}

static unsigned chosen_corners(const mesh_geometry *geometry, const bool *chosen, int64_t cell)
{
    mesh_row row = mesh_adjacency_row(&geometry->elements->nodes, cell);
    unsigned mask = 0;
    for (int c = 0; c < mesh_element_shape(geometry->elements, cell)->corners; c++)
        mask |= (unsigned)chosen[mesh_halo_index(&geometry->halo, row.values[c])] << c;
    return mask;
}

static void find_area(mesh_placed_face *face, const double cell_center[3], double rounding)
{
    double along[3];
    double across[3];
    double measure = 1;
    if (face->corners > 2) {
        /* Half the product of the diagonals, which for a triangle are two of its edges. */
        mesh_subtract(face->x[2], face->x[0], along);
        mesh_subtract(face->x[3 % face->corners], face->x[1], across);
        mesh_cross(along, across, face->area);
        measure = mesh_make_unit(face->area) / 2;
        if (measure <= rounding * mesh_norm(along))
            measure = 0;
    } else {
        /* The way out of the cell, less its part along the face. */
        mesh_subtract(face->center, cell_center, face->area);
        mesh_subtract(face->x[face->corners - 1], face->x[0], along);
        if (face->corners == 2)
            measure = mesh_make_unit(along);
        double part = mesh_dot(face->area, along);
        for (int a = 0; a < 3; a++)
            face->area[a] -= part * along[a];
        if (mesh_make_unit(face->area) == 0 || (face->corners == 2 && measure <= rounding))
            measure = 0;
    }
    for (int a = 0; a < 3; a++)
        face->area[a] *= measure;
}

static mesh_placed_face place_face(const mesh_survey *survey, int64_t incidence, bool interior)
{
    const mesh_elements *cells = survey->geometry.elements;
    int64_t cell = mesh_incidence_cell(incidence) - cells->range.first;
    int64_t vertices[MESH_MAX_CORNERS];
    const mesh_shape *shape = mesh_element_vertices(cells, cell, vertices);
    const mesh_entity *entity = &shape->entity[shape->dim - 1][mesh_incidence_index(incidence)];
    double x[MESH_MAX_CORNERS][3];
    double cell_center[3] = {0};
    mesh_geometry_get(&survey->geometry, cell, shape->corners, (double *)x);
    for (int c = 0; c < shape->corners; c++)
        for (int a = 0; a < 3; a++)
            cell_center[a] += x[c][a] / shape->corners;

    mesh_placed_face face = {.incidence = incidence,
                             .tag = cells->columns.tag[cell],
                             .corners = entity->corners,
                             .interior = interior};
    for (int c = 0; c < face.corners; c++) {
        face.vertex[c] = vertices[entity->corner[c]];
        face.size[c] =
            survey->size[mesh_halo_index(&survey->geometry.halo, mesh_face_node(&face, c))];
        for (int a = 0; a < 3; a++) {
            face.x[c][a] = x[entity->corner[c]][a];
            face.center[a] += face.x[c][a] / face.corners;
        }
    }
    find_area(&face, cell_center, survey->rounding);
    return face;
}

/* An incidence that is listed if its face is on the boundary. */
typedef struct {
    int64_t incidence;
    int32_t entry; /* of its key */
    bool even_if_interior;
} prospect;

static int add_prospects(mesh_scope *scope, const mesh_geometry *geometry, mesh_face_filter filter,
                         mesh_table *table, int64_t *count, prospect **prospects)
{
    const mesh_elements *cells = geometry->elements;
    for (int64_t i = 0; i < cells->range.count; i++) {
        unsigned chosen = chosen_corners(geometry, filter.chosen, i);
        if (!chosen && filter.boundary != MESH_NO_CORNER)
            continue;
        int64_t vertices[MESH_MAX_CORNERS];
        const mesh_shape *shape = mesh_element_vertices(cells, i, vertices);
        TRY(mesh_table_reserve(scope, table, MESH_MAX_FACES));
        for (int f = 0; f < mesh_face_count(shape); f++) {
            const mesh_entity *face = &shape->entity[shape->dim - 1][f];
            mesh_key key;
            if (!has_enough(face, chosen, filter.boundary))
                continue;
            if (filter.unjoined)
                mesh_key_without(face->corners, face->corner, vertices, 0, &key);
            else
                mesh_key_of(face, vertices, &key);
            prospect found = {mesh_incidence(cells->range.first + i, f, 0),
                              mesh_table_add(table, key.word),
                              has_enough(face, chosen, filter.interior)};
            PUSH(scope, *prospects, *count, found);
        }
    }
    return MESH_OK;
}

int mesh_list_faces(mesh_scope *scope, const mesh_survey *survey, mesh_face_filter filter,
                    mesh_face_list *list)
{
    SCOPE(work, scope);
    mesh_table table;
    prospect *prospects = NULL;
    int64_t prospect_count = 0;
    ASSERT(filter.boundary <= filter.interior);
    TRY(mesh_table_new(work, MESH_KEY_WORDS, &survey->geometry.halo.range, &table));
    TRY(add_prospects(work, &survey->geometry, filter, &table, &prospect_count, &prospects));
    TRY(mesh_table_join(work, &table));

    /* A face is interior if its first incidence is not its last. */
    struct {
        int64_t first, minus_last;
    } * span;
    NEW(work, span, table.count);
    mesh_fill(2 * table.count, (int64_t *)span, MESH_NONE);
    for (int64_t k = 0; k < prospect_count; k++) {
        int32_t entry = prospects[k].entry;
        span[entry].first = MESH_MIN(span[entry].first, prospects[k].incidence);
        span[entry].minus_last = -prospects[k].incidence;
    }
    TRY(mesh_table_min(scope, &table, 2, (int64_t *)span));

    int64_t count = 0;
    NEW(scope, list->face, 0);
    for (int64_t k = 0; k < prospect_count; k++) {
        bool interior = span[prospects[k].entry].first != -span[prospects[k].entry].minus_last;
        if (!interior || prospects[k].even_if_interior)
            PUSH(scope, list->face, count, place_face(survey, prospects[k].incidence, interior));
    }
    return mesh_range_by_rank(scope, count, &list->range);
}

/* Matching */

static double allowed_gap(const mesh_survey *survey, mesh_tolerance tolerance, double size)
{
    if (tolerance.distance > 0)
        return tolerance.distance + survey->rounding;
    return mesh_tolerance_at(survey, tolerance.share, size);
}

/* From how far the face's centre is found. Whatever the tolerance, a face that is further off than
 * it is wide is not its partner. */
static double reach_of(const mesh_survey *survey, mesh_tolerance tolerance,
                       const mesh_placed_face *face)
{
    double reach = 0;
    double width = 0;
    for (int c = 0; c < face->corners; c++) {
        reach = fmax(reach, allowed_gap(survey, tolerance, face->size[c]));
        if (tolerance.distance > 0)
            width = fmax(width, fmax(face->size[c], mesh_distance(face->x[c], face->x[0])));
    }
    return tolerance.distance > 0 ? fmin(reach, width + survey->rounding) : reach;
}

static double cosine_of_normals(const mesh_transform *transform, const mesh_placed_face *face,
                                const mesh_placed_face *partner)
{
    double turned[3];
    for (int a = 0; a < 3; a++)
        turned[a] = mesh_dot(transform->a[a], face->area);
    double lengths = mesh_norm(turned) * mesh_norm(partner->area);
    return lengths > 0 ? mesh_dot(turned, partner->area) / lengths : -1;
}

/* Tries each way to lay the face's corners on the partner's, and keeps the closest that is within
 * the tolerance. Two cells go round their common face in opposite directions, so those ways come
 * first. That decides for a face of no width, whose corners coincide in pairs. */
static bool pair_corners(const mesh_survey *survey, mesh_tolerance tolerance,
                         const mesh_transform *transform, const mesh_placed_face *face,
                         const mesh_placed_face *partner, int64_t image[MESH_KEY_WORDS])
{
    int n = face->corners;
    double moved[MESH_KEY_WORDS][3];
    double best = INFINITY;
    if (partner->corners != n)
        return false;
    for (int c = 0; c < n; c++)
        mesh_move(transform, face->x[c], moved[c]);
    for (int flip = 1; flip >= 0; flip--)
        for (int start = n - 1; start >= 0; start--) {
            int orientation = mesh_orientation(start, flip);
            bool fits = true;
            double sum = 0;
            for (int c = 0; fits && c < n; c++) {
                int other = mesh_oriented_corner(n, orientation, c);
                double gap = mesh_distance(moved[c], partner->x[other]);
                double size = fmax(face->size[c], partner->size[other]);
                fits = gap <= allowed_gap(survey, tolerance, size);
                sum += gap;
            }
            if (!fits || sum >= best - n * survey->rounding)
                continue;
            best = sum;
            for (int c = 0; c < n; c++)
                image[c] = mesh_face_node(partner, mesh_oriented_corner(n, orientation, c));
        }
    return best < INFINITY;
}

int mesh_match_faces(mesh_scope *scope, const mesh_survey *survey, const mesh_face_list *from,
                     const mesh_face_list *to, const mesh_transform *transform,
                     mesh_tolerance tolerance, mesh_face_match **matches)
{
    SCOPE(work, scope);
    int64_t count = from->range.count;

    /* Find the face whose centre is where each face's centre goes. */
    mesh_target_point *targets;
    mesh_position *centers;
    int64_t *closest;
    NEW(work, targets, to->range.count);
    NEW(work, centers, count);
    for (int64_t k = 0; k < to->range.count; k++) {
        memcpy(targets[k].x, to->face[k].center, sizeof targets[k].x);
        targets[k].reach = reach_of(survey, tolerance, &to->face[k]);
        targets[k].number = to->range.first + k;
    }
    for (int64_t i = 0; i < count; i++)
        mesh_move(transform, from->face[i].center, centers[i]);
    TRY(mesh_find_closest(work, to->range.count, targets, count, centers, &closest));

    /* Fetch those faces. */
    int64_t *wanted;
    int64_t wanted_count = 0;
    mesh_fetch fetch;
    mesh_placed_face *partners;
    NEW(work, wanted, count);
    for (int64_t i = 0; i < count; i++)
        if (closest[i] != MESH_NONE)
            wanted[wanted_count++] = closest[i];
    TRY(mesh_fetch_new(work, &to->range, wanted_count, wanted, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *partners, to->face, &partners));

    /* Compare the corners. */
    NEW(scope, *matches, count);
    for (int64_t i = 0, k = 0; i < count; i++) {
        const mesh_placed_face *face = &from->face[i];
        mesh_face_match *match = &(*matches)[i];
        *match = (mesh_face_match){.partner = -1};
        if (closest[i] == MESH_NONE)
            continue;
        const mesh_placed_face *partner = &partners[k++];
        if (!pair_corners(survey, tolerance, transform, face, partner, match->image))
            continue;
        match->partner = closest[i];
        match->interior = face->interior || partner->interior;
        match->cosine = cosine_of_normals(transform, face, partner);
    }
    return MESH_OK;
}
