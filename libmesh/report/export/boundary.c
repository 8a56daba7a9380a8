#include "report/export/scene.h"

#include "core/comm/collective.h"
#include "core/comm/sort.h"
#include "core/topo/fields.h"
#include "core/topo/locate.h"
#include "report/info/connection.h"

#include <string.h>

/* Faces of cells, with the labels that they will have as elements. */
typedef struct {
    int64_t count;
    int64_t *incidences; /* with a flip for orientation if the face is to point into its cell */
    int64_t *tags;
    int32_t *zones;
    int64_t *bnds; /* the boundary element that each is, or -1 */
} face_list;

static int add_face(mesh_scope *scope, face_list *faces, int64_t incidence, int32_t zone,
                    int64_t tag, int64_t bnd)
{
    RESERVE(scope, faces->bnds, faces->count + 1);
    faces->bnds[faces->count] = bnd;
    RESERVE(scope, faces->zones, faces->count + 1);
    RESERVE(scope, faces->tags, faces->count + 1);
    faces->zones[faces->count] = zone;
    faces->tags[faces->count] = tag;
    PUSH(scope, faces->incidences, faces->count, incidence);
    return MESH_OK;
}

static int append_face(mesh_scope *scope, const mesh_elements *cells, int64_t i, int dim, int face,
                       int32_t zone, int64_t tag, mesh_elements *faces)
{
    const mesh_type *type = mesh_element_type(cells, i);
    const mesh_type *face_type = type->entity_type[dim][face];
    const int16_t *slots = type->entity_nodes[dim][face];
    mesh_row row = mesh_adjacency_row(&cells->nodes, i);
    int64_t nodes[(MESH_MAX_ORDER + 1) * (MESH_MAX_ORDER + 1)];
    uint16_t flags[MESH_LENGTH(nodes)];
    for (int k = 0; k < face_type->nodes; k++) {
        nodes[k] = row.values[slots[k]];
        flags[k] = row.flags ? row.flags[slots[k]] : 0;
    }
    return mesh_elements_append(scope, faces, face_type->id, zone, tag,
                                (mesh_row){face_type->nodes, nodes, flags});
}

int mesh_scene_entities(mesh_scope *scope, int dim, int64_t count, const int64_t *incidences,
                        const int32_t *zones, const int64_t *tags, mesh_scene *scene)
{
    SCOPE(work, scope);
    mesh_mesh *mesh = &scene->mesh;
    int64_t *parent;
    mesh_fetch fetch;
    mesh_elements cells;
    NEW(scope, parent, count);
    for (int64_t i = 0; i < count; i++)
        parent[i] = mesh_incidence_cell(incidences[i]);
    TRY(mesh_fetch_new(work, &mesh->cells.range, count, parent, &fetch));
    TRY(mesh_elements_fetch(work, &fetch, &mesh->cells, &cells));
    for (int f = 0; f < MESH_FACTS; f++)
        if (scene->fact[f])
            TRY(mesh_fetch_items(scope, &fetch, sizeof(int64_t), scene->fact[f], &scene->fact[f]));
    scene->fact[MESH_FACT_PARENT] = parent;
    NEW_COPY(scope, scene->fact[MESH_FACT_PARENT_TAG], count, cells.columns.tag);

    TRY(mesh_elements_new(scope, MESH_CELL, mesh->cells.nodes.flags != NULL, &mesh->cells));
    for (int64_t i = 0; i < count; i++)
        TRY(append_face(scope, &cells, i, dim, mesh_incidence_index(incidences[i]),
                        zones ? zones[i] : 0, tags ? tags[i] : -1, &mesh->cells));
    for (int e = 0; e < cells.columns.extra_count; e++) {
        mesh_keep(scope, cells.columns.extra[e].values);
        TRY(mesh_columns_add(scope, &mesh->cells.columns, cells.columns.extra[e]));
    }
    mesh->dim = dim;
    mesh->bnds = mesh->wires;
    mesh->bnds.nodes.from = MESH_BND;

    scene->hanging &= mesh->dim == 2;
    return mesh_elements_count(scope, &mesh->cells);
}

static int choose_zones(mesh_scope *scope, const mesh_mesh *mesh, const mesh_surface *surface,
                        bool **chosen)
{
    SCOPE(work, scope);
    int64_t zones = mesh->groups.zones.rows;
    NEW(scope, *chosen, zones);
    for (int64_t z = 0; z < zones; z++)
        (*chosen)[z] = !surface->group_count && !surface->untagged;
    for (int64_t g = 0; g < surface->group_count; g++) {
        bool *in_group;
        TRY(mesh_zones_in_group(work, &mesh->groups, surface->groups[g], mesh->dim - 1,
                                mesh->dim - 1, &in_group));
        for (int64_t z = 0; z < zones; z++)
            (*chosen)[z] |= in_group[z];
    }
    return MESH_OK;
}

/* For each of this rank's cells, a bit per face that has a boundary element and a second cell. The
 * two sides of a periodic face count as two faces. */
static int find_interfaces(mesh_scope *scope, const mesh_mesh *mesh, uint8_t **interfaces)
{
    SCOPE(work, scope);
    int64_t *first;
    mesh_adjacency all;
    TRY(mesh_locate_elements(work, mesh, &mesh->bnds, mesh->dim - 1, true, &first, &all));

    int64_t *pairs; /* of a cell and its face */
    int64_t count = 0;
    NEW(work, pairs, 2 * mesh_adjacency_size(&all));
    for (int64_t i = 0; i < all.rows; i++) {
        mesh_row row = mesh_adjacency_row(&all, i);
        for (int64_t k = 0; row.count > 1 && k < row.count; k++, count++) {
            pairs[2 * count] = mesh_incidence_cell(row.values[k]);
            pairs[2 * count + 1] = mesh_incidence_index(row.values[k]);
        }
    }
    TRY(mesh_deliver(work, &mesh->cells.range, 2, count, pairs, &count, &pairs));
    NEW_ZERO(scope, *interfaces, mesh->cells.range.count);
    for (int64_t k = 0; k < count; k++)
        (*interfaces)[pairs[2 * k] - mesh->cells.range.first] |= (uint8_t)(1 << pairs[2 * k + 1]);
    return MESH_OK;
}

/* The same for the cell of each boundary element's incidence. A leaf at a hanging face has no
 * second cell there, so a leaf is judged by its tree, whose faces are numbered alike. */
static int fetch_interfaces(mesh_scope *scope, const mesh_mesh *mesh, const int64_t *incidences,
                            uint8_t **interfaces)
{
    SCOPE(work, scope);
    const mesh_mesh *coarse = mesh_has_octants(mesh) ? mesh->trees : mesh;
    int64_t count = mesh->bnds.range.count;
    int64_t *cells;
    uint8_t *share;
    mesh_fetch fetch;
    NEW(work, cells, count);
    for (int64_t i = 0; i < count; i++)
        cells[i] = mesh_incidence_cell(incidences[i]);
    if (mesh_has_octants(mesh)) {
        TRY(mesh_fetch_new(work, &mesh->cells.range, count, cells, &fetch));
        TRY(mesh_fetch_items(work, &fetch, sizeof *cells, mesh->cells.columns.tree, &cells));
    }
    TRY(find_interfaces(work, coarse, &share));
    TRY(mesh_fetch_new(work, &coarse->cells.range, count, cells, &fetch));
    return mesh_fetch_items(scope, &fetch, sizeof *share, share, interfaces);
}

/* Whether boundary element i goes round the other way than the face at its incidence. */
static bool points_into_cell(const mesh_elements *bnds, int64_t i, int64_t incidence)
{
    int64_t vertices[MESH_MAX_CORNERS];
    mesh_key key;
    const mesh_shape *shape = mesh_element_vertices(bnds, i, vertices);
    int n = shape->corners;
    int own = mesh_key_without(n, shape->entity[shape->dim][0].corner, vertices, 0, &key);
    int relative = mesh_relative_orientation(n, own, mesh_incidence_orientation(incidence));
    /* A line is reversed by starting at its other end. */
    return n == 2 ? mesh_orientation_start(relative) : mesh_orientation_flip(relative);
}

/* An element on a periodic face belongs to the cell on its own side. */
static int add_chosen(mesh_scope *scope, const mesh_mesh *mesh, const mesh_surface *surface,
                      face_list *faces)
{
    const mesh_elements *bnds = &mesh->bnds;
    bool *chosen;
    int64_t *incidences;
    uint8_t *interfaces;
    TRY(choose_zones(scope, mesh, surface, &chosen));
    TRY(mesh_locate_elements(scope, mesh, bnds, mesh->dim - 1, true, &incidences, NULL));
    for (int64_t i = 0; i < bnds->range.count; i++)
        if (incidences[i] == MESH_NONE)
            return mesh_refuse_stray_bnd(scope, mesh, i);
    TRY(fetch_interfaces(scope, mesh, incidences, &interfaces));
    for (int64_t i = 0; i < bnds->range.count; i++) {
        if (!chosen[bnds->columns.zone[i]])
            continue;
        int face = mesh_incidence_index(incidences[i]);
        bool inward = (interfaces[i] >> face & 1) && points_into_cell(bnds, i, incidences[i]);
        int64_t incidence =
            mesh_incidence(mesh_incidence_cell(incidences[i]), face, mesh_orientation(0, inward));
        TRY(add_face(scope, faces, incidence, bnds->columns.zone[i], bnds->columns.tag[i],
                     bnds->range.first + i));
    }
    return MESH_OK;
}

/* Drops the cells' groups, which come last, and their zones. Zone 0 becomes the empty one. */
static int drop_cell_groups(mesh_scope *scope, mesh_mesh *mesh, face_list *faces)
{
    SCOPE(work, scope);
    mesh_groups *groups = &mesh->groups;
    const mesh_adjacency old = groups->zones;
    int32_t *renamed;
    while (groups->count && groups->group[groups->count - 1].dim >= mesh->dim)
        groups->count--;
    NEW_ZERO(work, renamed, old.rows);
    TRY(mesh_adjacency_new(scope, MESH_ANY, MESH_ANY, 1, &groups->zones));
    for (int64_t z = 0; z < old.rows; z++) {
        mesh_row row = mesh_adjacency_row(&old, z);
        bool kept = row.count > 0;
        for (int64_t k = 0; k < row.count; k++)
            kept &= row.values[k] < groups->count;
        if (kept) {
            renamed[z] = (int32_t)groups->zones.rows;
            TRY(mesh_adjacency_append(scope, &groups->zones, row));
        }
    }
    for (int64_t i = 0; i < faces->count; i++)
        faces->zones[i] = faces->zones[i] < 0 ? 0 : renamed[faces->zones[i]];
    NEW_COPY(scope, mesh->wires.columns.zone, mesh->wires.range.count, mesh->wires.columns.zone);
    for (int64_t i = 0; i < mesh->wires.range.count; i++)
        mesh->wires.columns.zone[i] = renamed[mesh->wires.columns.zone[i]];
    return MESH_OK;
}

static int add_untagged(mesh_scope *scope, const mesh_mesh *mesh, face_list *faces)
{
    SCOPE(work, scope);
    mesh_topology topology = mesh_topology_of(work, mesh);
    bool *untagged;
    TRY(mesh_find_untagged(work, &topology, &untagged));
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        for (int f = 0; f < mesh_element_shape(&mesh->cells, i)->count[mesh->dim - 1]; f++)
            if (*untagged++)
                TRY(add_face(scope, faces, mesh_incidence(mesh->cells.range.first + i, f, 0), -1,
                             mesh->cells.columns.tag[i], -1));
    return MESH_OK;
}

/* The faces go by cell and face, whichever ranks found them. */
static int sort_faces(mesh_scope *scope, face_list *faces)
{
    mesh_range before;
    mesh_sorted sorted;
    mesh_fetch fetch;
    TRY(mesh_range_by_rank(scope, faces->count, &before));
    TRY(mesh_sort_across(scope, faces->count, faces->incidences, &sorted));
    TRY(mesh_fetch_new(scope, &before, sorted.range.count, sorted.order, &fetch));
    faces->count = sorted.range.count;
    faces->incidences = sorted.keys;
    TRY(mesh_fetch_items(scope, &fetch, sizeof *faces->zones, faces->zones, &faces->zones));
    TRY(mesh_fetch_items(scope, &fetch, sizeof *faces->bnds, faces->bnds, &faces->bnds));
    return mesh_fetch_items(scope, &fetch, sizeof *faces->tags, faces->tags, &faces->tags);
}

/* Gives the faces the fields of the boundary elements, and the fill value where they are none. */
static int add_bnd_fields(mesh_scope *scope, const mesh_elements *bnds, const face_list *faces,
                          mesh_mesh *surface)
{
    SCOPE(work, scope);
    mesh_halo halo;
    if (!bnds->columns.extra_count)
        return MESH_OK;
    TRY(mesh_halo_new(work, &bnds->range, faces->count, faces->bnds, &halo));
    for (int e = 0; e < bnds->columns.extra_count; e++) {
        const mesh_column *field = &bnds->columns.extra[e];
        size_t size = mesh_column_item_size(field);
        char *known;
        void *values;
        TRY(mesh_halo_extend(work, &halo, size, field->values, &known));
        TRY(mesh_add_field(scope, surface, MESH_CELL, field->name, field->type, field->width,
                           faces->count, &values));
        for (int64_t i = 0; i < faces->count; i++)
            if (faces->bnds[i] >= 0)
                memcpy((char *)values + (size_t)i * size,
                       known + (size_t)mesh_halo_index(&halo, faces->bnds[i]) * size, size);
    }
    return MESH_OK;
}

int mesh_scene_boundary(mesh_scope *scope, const mesh_surface *surface, mesh_scene *scene)
{
    SCOPE(work, scope);
    mesh_mesh *mesh = &scene->mesh;
    const mesh_elements bnds = mesh->bnds;
    face_list faces = {0};
    TRY(add_chosen(work, mesh, surface, &faces));
    if (surface->untagged || (!surface->group_count && !mesh->bnds.range.total))
        TRY(add_untagged(work, mesh, &faces));
    TRY(drop_cell_groups(scope, mesh, &faces));
    TRY(sort_faces(work, &faces));
    TRY(mesh_scene_entities(scope, mesh->dim - 1, faces.count, faces.incidences, faces.zones,
                            faces.tags, scene));
    for (int64_t i = 0; i < faces.count; i++)
        if (mesh_orientation_flip(mesh_incidence_orientation(faces.incidences[i])))
            mesh_element_reverse(&mesh->cells, i);
    return add_bnd_fields(scope, &bnds, &faces, mesh);
}
