#include "input/import/grouping/by_region.h"

#include "core/comm/collective.h"
#include "core/comm/sort.h"
#include "core/topo/fields.h"
#include "core/topo/reorder.h"

/* A cell's face as an element of its own. */
typedef struct {
    int64_t cell; /* on this rank */
    const mesh_type *type;
    const int16_t *slots; /* of its nodes, in the cell's row */
} cell_face;

static cell_face face_at(const mesh_elements *cells, int64_t incidence)
{
    int64_t cell = mesh_incidence_cell(incidence) - cells->range.first;
    const mesh_type *type = mesh_element_type(cells, cell);
    int dim = type->shape->dim - 1;
    int index = mesh_incidence_index(incidence);
    return (cell_face){cell, type->entity_type[dim][index], type->entity_nodes[dim][index]};
}

/* How far a point is from the region; inside it, 0 or less. */
static double distance_to(const mesh_group_rule *rule, const double x[3])
{
    const mesh_rule *region = &rule->region;
    double offset[3];
    if (region->region == MESH_IN_SPHERE)
        return mesh_distance(x, region->center) - region->radius;
    if (region->region == MESH_IN_BOX) {
        for (int a = 0; a < 3; a++)
            offset[a] = fmax(0, fmax(region->min[a] - x[a], x[a] - region->max[a]));
        return mesh_norm(offset);
    }
    mesh_subtract(x, rule->plane.point, offset);
    return fabs(mesh_dot(offset, rule->plane.normal));
}

static bool is_in_region(const mesh_survey *survey, const mesh_group_rule *rule,
                         const mesh_placed_face *placed)
{
    double size = placed->size[0];
    for (int c = 1; c < placed->corners; c++)
        size = fmin(size, placed->size[c]);
    double tolerance = rule->tolerance > 0 ? rule->tolerance + survey->rounding
                                           : mesh_tolerance_at(survey, MESH_SEARCH_TOLERANCE, size);
    for (int c = 0; c < placed->corners; c++)
        if (!(distance_to(rule, placed->x[c]) <= tolerance))
            return false;

    /* A curved face may leave the region between its corners. */
    const mesh_elements *cells = survey->geometry.elements;
    cell_face face = face_at(cells, placed->incidence);
    double x[MESH_MAX_NODES][3];
    mesh_geometry_get(&survey->geometry, face.cell, mesh_element_type(cells, face.cell)->nodes,
                      (double *)x);
    for (int k = placed->corners; k < face.type->nodes; k++)
        if (!(distance_to(rule, x[face.slots[k]]) <= tolerance))
            return false;
    return true;
}

/* Collective. For each of this rank's `items`, whether any rank has it among its `listed`. */
static int find_listed(mesh_scope *scope, int64_t count, const int64_t *items, int64_t listed_count,
                       const int64_t *listed, bool **found)
{
    SCOPE(work, scope);
    int64_t total = count + listed_count;
    int64_t *keys;
    int64_t *unlisted;
    NEW(work, keys, total);
    NEW(work, unlisted, total);
    for (int64_t i = 0; i < total; i++) {
        keys[i] = i < count ? items[i] : listed[i - count];
        unlisted[i] = i < count;
    }
    TRY(mesh_match(scope, 1, total, keys, unlisted));
    NEW(scope, *found, count);
    for (int64_t i = 0; i < count; i++)
        (*found)[i] = !unlisted[i];
    return MESH_OK;
}

static int locate_bnds(mesh_scope *scope, const mesh_mesh *mesh, int64_t **faces)
{
    TRY(mesh_locate_elements(scope, mesh, &mesh->bnds, mesh->dim - 1, true, faces, NULL));
    for (int64_t i = 0; i < mesh->bnds.range.count; i++) {
        int64_t at = (*faces)[i];
        if (at == MESH_NONE)
            return mesh_refuse_stray_bnd(scope, mesh, i);
        (*faces)[i] = mesh_incidence(mesh_incidence_cell(at), mesh_incidence_index(at), 0);
    }
    return MESH_OK;
}

/* This rank's boundary faces that are in the region of any of the rules. */
static int choose_faces(mesh_scope *scope, const mesh_boundary *boundary, int64_t rule_count,
                        const mesh_group_rule *rules, int64_t *count, int64_t **incidences)
{
    *count = 0;
    NEW(scope, *incidences, 0);
    for (int64_t f = 0; f < boundary->faces.range.count; f++) {
        const mesh_placed_face *face = &boundary->faces.face[f];
        bool chosen = false;
        for (int64_t r = 0; r < rule_count && !chosen; r++)
            chosen = !rules[r].field && is_in_region(&boundary->survey, &rules[r], face);
        if (chosen)
            PUSH(scope, *incidences, *count, face->incidence);
    }
    return MESH_OK;
}

/* The first of `count` tags that are above those of all elements. */
static int find_free_tags(mesh_scope *scope, const mesh_mesh *mesh, int64_t count, int64_t *first)
{
    const mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    int64_t greatest = 0;
    for (int l = 0; l < MESH_LENGTH(lists); l++)
        for (int64_t i = 0; i < lists[l]->nodes.rows; i++)
            greatest = MESH_MAX(greatest, lists[l]->columns.tag[i]);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &greatest));
    if (greatest >= INT64_MAX - count)
        return FAIL(scope,
                    "the elements' tags leave none for the boundary elements of mesh.groups");
    *first = greatest + 1;
    return MESH_OK;
}

static int append_bnd(mesh_scope *scope, mesh_mesh *mesh, int64_t incidence, int32_t zone,
                      int64_t tag)
{
    enum { MOST_NODES = (MESH_MAX_ORDER + 1) * (MESH_MAX_ORDER + 1) };
    int64_t nodes[MOST_NODES];
    uint16_t flags[MOST_NODES];
    cell_face face = face_at(&mesh->cells, incidence);
    mesh_row of_cell = mesh_adjacency_row(&mesh->cells.nodes, face.cell);
    for (int k = 0; k < face.type->nodes; k++) {
        nodes[k] = of_cell.values[face.slots[k]];
        flags[k] = of_cell.flags ? of_cell.flags[face.slots[k]] : 0;
    }
    mesh_row row = {face.type->nodes, nodes, of_cell.flags ? flags : NULL};
    return mesh_elements_append(scope, &mesh->bnds, face.type->id, zone, tag, row);
}

/* Each rank has appended its new boundary elements, which are numbers `first` and up among the new
 * ones. Moves them behind the old ones of all ranks. */
static int put_new_last(mesh_scope *scope, mesh_elements *bnds, int64_t first)
{
    SCOPE(work, scope);
    mesh_range old = bnds->range;
    mesh_sorted sorted;
    int64_t *places;
    NEW(work, places, bnds->nodes.rows);
    for (int64_t i = 0; i < bnds->nodes.rows; i++)
        places[i] = i < old.count ? old.first + i : old.total + first + (i - old.count);
    TRY(mesh_elements_count(scope, bnds));
    TRY(mesh_sort_across(scope, bnds->range.count, places, &sorted));
    return mesh_reorder_elements(scope, bnds, &sorted.range, sorted.order);
}

static int add_bnds(mesh_roster *roster, int64_t count, const int64_t *incidences)
{
    mesh_scope *scope = roster->scope;
    mesh_mesh *mesh = roster->mesh;
    mesh_columns *columns = &mesh->bnds.columns;
    int64_t old_count = mesh->bnds.range.count;
    int64_t first;
    int64_t total;
    int64_t first_tag = 0;
    int32_t no_groups;
    TRY(mesh_scan(scope, count, &first, &total));
    if (!total)
        return MESH_OK;
    TRY(find_free_tags(scope, mesh, total, &first_tag));
    TRY(mesh_zones_intern(scope, &roster->zones, 0, incidences, &no_groups));
    TRY(mesh_columns_reserve(scope, columns, old_count + count));
    for (int64_t k = 0; k < count; k++)
        TRY(append_bnd(scope, mesh, incidences[k], no_groups, first_tag + first + k));

    const char *plural = total == 1 ? "" : "s";
    mesh_report(scope, MESH_SUMMARY, "made %lld boundary element%s", (long long)total, plural);
    for (int e = 0; e < columns->extra_count; e++) {
        const mesh_column *field = &columns->extra[e];
        ASSERT(field->traits & MESH_FIELD);
        mesh_fill_field(field, old_count, old_count + count);
        mesh_report(scope, MESH_WARNING,
                    "the field \"%s\" does not cover the %lld new boundary element%s; the fill "
                    "value is %s",
                    field->name, (long long)total, plural, field->type == MESH_REAL ? "NaN" : "-1");
    }
    return put_new_last(scope, &mesh->bnds, first);
}

static int find_boundary(mesh_scope *scope, const mesh_mesh *mesh, mesh_boundary *boundary)
{
    bool *no_nodes;
    TRY(mesh_survey_new(scope, mesh, &boundary->survey));
    NEW_ZERO(scope, no_nodes, boundary->survey.geometry.halo.count);
    mesh_face_filter filter = {no_nodes, MESH_NO_CORNER, MESH_ALL_CORNERS, .unjoined = true};
    TRY(mesh_list_faces(scope, &boundary->survey, filter, &boundary->faces));
    return locate_bnds(scope, mesh, &boundary->bnd_faces);
}

int mesh_cover_regions(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_roster *roster,
                       mesh_boundary *boundary)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = roster->mesh;
    int64_t count;
    int64_t *faces;
    bool *covered;
    TRY(find_boundary(scope, mesh, boundary));
    TRY(choose_faces(work, boundary, spec->group_rule_count, spec->group_rules, &count, &faces));
    TRY(find_listed(work, count, faces, mesh->bnds.range.count, boundary->bnd_faces, &covered));
    int64_t bare = 0;
    for (int64_t k = 0; k < count; k++)
        if (!covered[k])
            faces[bare++] = faces[k];
    TRY(add_bnds(roster, bare, faces));
    return locate_bnds(scope, mesh, &boundary->bnd_faces);
}

static int refuse_empty(mesh_scope *scope, const mesh_survey *survey, const mesh_group_rule *rule)
{
    const char *place = rule->region.region == MESH_IN_SPHERE ? "in its sphere"
                        : rule->region.region == MESH_IN_BOX  ? "in its box"
                                                              : "on its plane";
    const double *low = survey->low;
    const double *high = survey->high;
    return FAIL(scope,
                "the group \"%s\" would be empty: no boundary face lies wholly %s; the mesh's "
                "nodes reach from (%g, %g, %g) to (%g, %g, %g)",
                rule->name, place, low[0], low[1], low[2], high[0], high[1], high[2]);
}

int mesh_group_by_region(mesh_scope *scope, const mesh_boundary *boundary,
                         const mesh_group_rule *rule, mesh_roster *roster)
{
    SCOPE(work, scope);
    const mesh_elements *bnds = &roster->mesh->bnds;
    int64_t key;
    TRY(mesh_roster_group(roster, roster->mesh->dim - 1, rule->name,
                          rule->has_tag ? &rule->tag : NULL, &key));
    if (roster->closed)
        return MESH_OK;

    int64_t count;
    int64_t *faces;
    bool *chosen;
    TRY(choose_faces(work, boundary, 1, rule, &count, &faces));
    TRY(find_listed(work, bnds->range.count, boundary->bnd_faces, count, faces, &chosen));
    for (int64_t i = 0; i < bnds->range.count; i++)
        if (chosen[i])
            TRY(mesh_roster_join(roster, bnds, i, key));
    TRY(mesh_reduce(scope, MPI_SUM, 1, &count));
    if (!count)
        return refuse_empty(scope, &boundary->survey, rule);
    mesh_report(scope, MESH_SUMMARY, "put %lld boundary face%s into the group \"%s\"",
                (long long)count, count == 1 ? "" : "s", rule->name);
    return MESH_OK;
}
