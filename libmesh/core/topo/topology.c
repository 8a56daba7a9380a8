#include "core/topo/topology.h"

#include "core/topo/algebra.h"
#include "core/topo/family.h"
#include "core/topo/locate.h"

#include <string.h>

mesh_topology mesh_topology_of(mesh_scope *scope, const mesh_mesh *mesh)
{
    return (mesh_topology){.scope = scope, .mesh = mesh};
}

static int get(mesh_topology *topology, mesh_kind from, mesh_kind to, const mesh_adjacency **result)
{
    return mesh_topology_get(topology, (mesh_hop){from, to, MESH_ANY}, result);
}

/* Into the topology's arrays for faces and edges. */
static int index_of(mesh_kind kind)
{
    ASSERT(kind == MESH_FACE || kind == MESH_EDGE);
    return kind == MESH_FACE ? 0 : 1;
}

int mesh_topology_entities(mesh_topology *topology, mesh_kind kind, const mesh_entities **result)
{
    mesh_entities *entities = &topology->entities[index_of(kind)];
    *result = entities;
    bool built = entities->is_first != NULL;
    return built ? MESH_OK : mesh_interpolate(topology->scope, topology->mesh, kind, entities);
}

int mesh_topology_range(mesh_topology *topology, mesh_kind kind, const mesh_range **range)
{
    const mesh_mesh *mesh = topology->mesh;
    const mesh_entities *entities;
    if (kind == MESH_CELL) {
        *range = &mesh->cells.range;
    } else if (kind == MESH_NODE) {
        *range = &mesh->nodes.range;
    } else if (kind == MESH_BND) {
        *range = &mesh->bnds.range;
    } else {
        TRY(mesh_topology_entities(topology, kind, &entities));
        *range = &entities->range;
    }
    return MESH_OK;
}

int mesh_topology_family(mesh_topology *topology, mesh_kind kind, const mesh_adjacency **parent,
                         const mesh_adjacency **children)
{
    mesh_scope *scope = topology->scope;
    const mesh_entities *entities;
    int index = index_of(kind);
    *parent = &topology->parent[index];
    *children = &topology->children[index];
    if ((*parent)->offsets)
        return MESH_OK;
    if (!topology->hanging) {
        NEW(scope, topology->hanging, 1);
        TRY(mesh_hanging_find(scope, topology->mesh, topology->hanging));
    }
    TRY(mesh_topology_entities(topology, kind, &entities));
    return mesh_find_family(scope, topology->mesh, topology->hanging, entities,
                            &topology->parent[index], &topology->children[index]);
}

int mesh_topology_face_types(mesh_scope *scope, mesh_topology *topology, int16_t **types)
{
    const mesh_mesh *mesh = topology->mesh;
    const mesh_entities *faces;
    TRY(mesh_topology_entities(topology, MESH_FACE, &faces));
    NEW(scope, *types, faces->range.count);
    for (mesh_entity_cursor at = {0}; mesh_next_entity(faces, &at);)
        (*types)[at.entity] =
            mesh_element_type(&mesh->cells, at.cell)->entity_type[mesh->dim - 1][at.index]->id;
    return MESH_OK;
}

static int compose(mesh_topology *topology, mesh_kind from, mesh_kind via, mesh_kind to,
                   mesh_adjacency *result)
{
    const mesh_adjacency *first;
    const mesh_adjacency *second;
    const mesh_range *sources;
    const mesh_range *middle;
    TRY(get(topology, from, via, &first));
    TRY(get(topology, via, to, &second));
    TRY(mesh_topology_range(topology, from, &sources));
    TRY(mesh_topology_range(topology, via, &middle));
    return mesh_adjacency_compose(topology->scope, first, sources, second, middle, from == to,
                                  result);
}

/* Appends to each row the same row of `more`. The rows move up in place, so the last goes first. */
static int extend_rows(mesh_scope *scope, mesh_adjacency *rows, const mesh_adjacency *more)
{
    ASSERT(rows->rows == more->rows && !rows->flags);
    RESERVE(scope, rows->values, mesh_adjacency_size(rows) + mesh_adjacency_size(more));
    for (int64_t i = rows->rows - 1; i >= 0; i--) {
        int64_t first = rows->offsets[i];
        int64_t end = rows->offsets[i + 1];
        int64_t shift = more->offsets[i]; /* what the rows before this one gain */
        int64_t added = more->offsets[i + 1] - shift;
        rows->offsets[i + 1] = end + shift + added;
        if (added)
            memcpy(rows->values + end + shift, more->values + shift,
                   (size_t)added * sizeof *rows->values);
        for (int64_t k = end; k > first; k--)
            rows->values[k - 1 + shift] = rows->values[k - 1];
    }
    return MESH_OK;
}

/* The cells of a face's or an edge's parent and children touch it too. */
static int add_hanging_cells(mesh_topology *topology, const mesh_range *range, mesh_adjacency *rows)
{
    SCOPE(work, topology->scope);
    const mesh_adjacency *relatives[2];
    mesh_adjacency cells[2];
    TRY(mesh_topology_family(topology, rows->from, &relatives[0], &relatives[1]));
    for (int k = 0; k < 2; k++)
        TRY(mesh_adjacency_compose(work, relatives[k], range, rows, range, false, &cells[k]));
    for (int k = 0; k < 2; k++)
        TRY(extend_rows(topology->scope, rows, &cells[k]));
    return rows->from == MESH_EDGE ? mesh_adjacency_sort_rows(work, rows) : MESH_OK;
}

static int invert(mesh_topology *topology, mesh_kind from, mesh_kind to, mesh_adjacency *result)
{
    const mesh_adjacency *inverse;
    const mesh_range *sources;
    const mesh_range *targets;
    /* A cell that is its own periodic neighbour is on both sides of a face. */
    bool distinct = !(from == MESH_FACE && to == MESH_CELL);
    TRY(get(topology, to, from, &inverse));
    TRY(mesh_topology_range(topology, from, &sources));
    TRY(mesh_topology_range(topology, to, &targets));
    TRY(mesh_adjacency_invert(topology->scope, inverse, targets, sources, distinct, result));
    if (mesh_has_octants(topology->mesh) && to == MESH_CELL && from != MESH_NODE)
        return add_hanging_cells(topology, sources, result);
    return MESH_OK;
}

static int find_bnd_incidences(mesh_topology *topology)
{
    const mesh_mesh *mesh = topology->mesh;
    mesh_adjacency rows;
    int64_t *first;
    TRY(mesh_locate_elements(topology->scope, mesh, &mesh->bnds, mesh->dim - 1, false, &first,
                             &rows));
    for (int64_t i = 0; i < rows.rows; i++)
        if (first[i] == MESH_NONE)
            TRY(mesh_refuse_stray_bnd(topology->scope, mesh, i));
    FREE(first);
    topology->bnd_incidences = rows;
    return MESH_OK;
}

/* bnd2cell or bnd2face. The rows first get the incidences that have each boundary element's key,
 * and then these are replaced by their cells or their faces. */
static int locate_bnds(mesh_topology *topology, mesh_kind to, mesh_adjacency *result)
{
    mesh_scope *scope = topology->scope;
    const mesh_mesh *mesh = topology->mesh;
    const mesh_adjacency *incidences = &topology->bnd_incidences;
    const mesh_adjacency *cell2face;
    if (!incidences->offsets)
        TRY(find_bnd_incidences(topology));
    *result = (mesh_adjacency){.rows = incidences->rows};
    NEW_COPY(scope, result->offsets, incidences->rows + 1, incidences->offsets);
    NEW_COPY(scope, result->values, mesh_adjacency_size(incidences), incidences->values);
    result->from = MESH_BND;
    result->to = to;
    int64_t size = mesh_adjacency_size(result);
    if (to == MESH_FACE) {
        TRY(get(topology, MESH_CELL, MESH_FACE, &cell2face));
        TRY(mesh_entities_at_incidences(scope, &mesh->cells.range, cell2face, size,
                                        result->values));
    } else {
        ASSERT(to == MESH_CELL);
        for (int64_t k = 0; k < size; k++)
            result->values[k] = mesh_incidence_cell(result->values[k]);
    }
    return mesh_adjacency_sort_rows(scope, result);
}

/* A face's edge i runs from its corner i to the next. */
static int find_face_edges(mesh_topology *topology, mesh_adjacency *result)
{
    const mesh_elements *cells = &topology->mesh->cells;
    const mesh_entities *faces;
    const mesh_adjacency *cell2edge;
    /* A shape's edge, by the mask of its two corners. */
    uint8_t edge_between[MESH_SHAPES][1 << MESH_MAX_CORNERS];
    for (int s = 0; s < MESH_SHAPES; s++)
        for (int e = 0; e < mesh_shapes[s].count[1]; e++)
            edge_between[s][mesh_shapes[s].entity[1][e].mask] = (uint8_t)e;
    TRY(mesh_topology_entities(topology, MESH_FACE, &faces));
    TRY(get(topology, MESH_CELL, MESH_EDGE, &cell2edge));
    TRY(mesh_adjacency_new(topology->scope, MESH_FACE, MESH_EDGE, faces->range.count, result));
    NEW(topology->scope, result->values, MESH_KEY_WORDS * result->rows);
    for (mesh_entity_cursor at = {0}; mesh_next_entity(faces, &at);) {
        const mesh_shape *shape = mesh_element_shape(cells, at.cell);
        const mesh_entity *face = &shape->entity[2][at.index];
        const int64_t *edges = mesh_adjacency_row(cell2edge, at.cell).values;
        int64_t first = result->offsets[at.entity];
        for (int i = 0; i < face->corners; i++) {
            int from = face->corner[i];
            int to = face->corner[i + 1 < face->corners ? i + 1 : 0];
            int ends = (1 << from) | (1 << to);
            result->values[first + i] = edges[edge_between[shape->id][ends]];
        }
        result->offsets[at.entity + 1] = first + face->corners;
    }
    return MESH_OK;
}

/* Builds an adjacency in the way that topology.h lists. */
static int build(mesh_topology *topology, mesh_hop hop, mesh_adjacency *result)
{
    const mesh_entities *entities;
    if (hop.via != MESH_ANY)
        return compose(topology, MESH_CELL, hop.via, MESH_CELL, result);
    if (hop.from == hop.to) { /* between faces and edges, where they are the same */
        TRY(mesh_topology_entities(topology, hop.from, &entities));
        return mesh_adjacency_identity(topology->scope, hop.from, &entities->range, result);
    }
    if (hop.from == MESH_BND)
        return hop.to == MESH_EDGE ? compose(topology, MESH_BND, MESH_FACE, MESH_EDGE, result)
                                   : locate_bnds(topology, hop.to, result);
    bool upwards = hop.from > hop.to; /* mesh_kind goes cell, face, edge, node */
    if (hop.to == MESH_BND || upwards)
        return invert(topology, hop.from, hop.to, result);
    if (hop.to == MESH_EDGE)
        return find_face_edges(topology, result);
    TRY(mesh_topology_entities(topology, hop.from, &entities));
    return mesh_entity_nodes(topology->scope, topology->mesh, entities, result);
}

static mesh_adjacency *cache_of(mesh_topology *topology, mesh_hop hop)
{
    return hop.via == MESH_ANY ? &topology->hop[hop.from][hop.to] : &topology->via[hop.via];
}

int mesh_topology_get(mesh_topology *topology, mesh_hop hop, const mesh_adjacency **adjacency)
{
    const mesh_mesh *mesh = topology->mesh;
    const mesh_entities *entities;
    if (hop.to == MESH_NODE && (hop.from == MESH_CELL || hop.from == MESH_BND)) {
        *adjacency = hop.from == MESH_CELL ? &mesh->cells.nodes : &mesh->bnds.nodes;
        return MESH_OK;
    }
    if (hop.from == MESH_CELL && (hop.to == MESH_FACE || hop.to == MESH_EDGE)) {
        TRY(mesh_topology_entities(topology, hop.to, &entities));
        *adjacency = &entities->of_cell;
        return MESH_OK;
    }
    mesh_adjacency *cached = cache_of(topology, hop);
    *adjacency = cached;
    return cached->offsets ? MESH_OK : build(topology, hop, cached);
}

void mesh_topology_forget(mesh_topology *topology, mesh_hop hop)
{
    mesh_adjacency_free(cache_of(topology, hop));
}
