#include "report/export/skin.h"

#include "core/topo/locate.h"
#include "report/info/connection.h"

/* A curved face may show although its corners are turned away, so it is kept. */
static bool may_show(const mesh_camera *camera, const mesh_geometry *geometry, int64_t i, int f)
{
    const mesh_type *type = mesh_element_type(geometry->elements, i);
    const mesh_entity *face = &type->shape->entity[2][f];
    double corners[MESH_MAX_CORNERS][3];
    double area = 0;
    mesh_geometry_get(geometry, i, type->shape->corners, (double *)corners);
    for (int c = 0; c < face->corners; c++) {
        double from[3];
        double to[3];
        mesh_camera_project(camera, corners[face->corner[c]], from);
        mesh_camera_project(camera, corners[face->corner[(c + 1) % face->corners]], to);
        area += (to[0] - from[0]) * (to[1] + from[1]);
    }
    return area > 0 || type->order > 1;
}

int mesh_scene_skin(mesh_scope *scope, const mesh_camera *camera, mesh_scene *scene)
{
    SCOPE(work, scope);
    mesh_mesh bare = scene->mesh;
    const mesh_elements *cells = &bare.cells;
    mesh_topology topology = mesh_topology_of(work, &bare);
    mesh_geometry geometry;
    bool *outer;
    int64_t count = 0;
    int64_t *incidences = NULL;
    bare.bnds = (mesh_elements){0};
    TRY(mesh_find_untagged(work, &topology, &outer));
    TRY(mesh_geometry_new(work, &bare, cells, &geometry));
    for (int64_t i = 0; i < cells->range.count; i++)
        for (int f = 0; f < mesh_element_shape(cells, i)->count[2]; f++)
            if (*outer++ && may_show(camera, &geometry, i, f))
                PUSH(work, incidences, count, mesh_incidence(cells->range.first + i, f, 0));
    return mesh_scene_entities(scope, 2, count, incidences, NULL, NULL, scene);
}

/* The line between two cells; beyond the outline there is part -1 and ring -1. */
static mesh_primitive_kind line_between(const int64_t part[2], const int64_t ring[2])
{
    if ((ring[0] == 0) != (ring[1] == 0))
        return MESH_PRIMITIVE_RIM;
    if ((ring[0] < 0) != (ring[1] < 0))
        return MESH_PRIMITIVE_HALO;
    return part[0] != part[1] ? MESH_PRIMITIVE_SEAM : MESH_PRIMITIVE_AREA;
}

/* How an edge is drawn. */
typedef struct {
    int64_t cell; /* the first that has it */
    int64_t kind; /* a mesh_primitive_kind */
} edge_line;

/* Fills in a line for each of this rank's edges. */
static int classify_edges(mesh_scope *scope, const mesh_scene *scene, const mesh_adjacency *sides,
                          edge_line *of_edge)
{
    SCOPE(work, scope);
    const int64_t *own_rings = scene->fact[MESH_FACT_RING];
    mesh_fetch fetch;
    int64_t *parts;
    int64_t *rings = NULL;
    TRY(mesh_fetch_new(work, &scene->mesh.cells.range, mesh_adjacency_size(sides), sides->values,
                       &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *parts, scene->fact[MESH_FACT_PART], &parts));
    if (own_rings)
        TRY(mesh_fetch_items(work, &fetch, sizeof *rings, own_rings, &rings));
    /* Without leaves, an edge that hangs cannot be told from one of the outline. */
    bool outline = !scene->hanging || mesh_has_octants(&scene->mesh);
    for (int64_t e = 0; e < sides->rows; e++) {
        int64_t first = sides->offsets[e];
        int64_t count = sides->offsets[e + 1] - first;
        int64_t part[2] = {parts[first], -1};
        int64_t ring[2] = {rings ? rings[first] : -1, -1};
        mesh_primitive_kind kind =
            count == 1 && outline ? line_between(part, ring) : MESH_PRIMITIVE_AREA;
        for (int64_t k = first + 1; k < first + count; k++) {
            part[1] = parts[k];
            ring[1] = rings ? rings[k] : -1;
            kind = MESH_MAX(kind, line_between(part, ring));
        }
        of_edge[e] = (edge_line){sides->values[first], kind};
    }
    return MESH_OK;
}

int mesh_scene_lines(mesh_scope *scope, const mesh_scene *scene, bool once, uint8_t **lines)
{
    SCOPE(work, scope);
    mesh_topology topology = mesh_topology_of(work, &scene->mesh);
    const mesh_range *edges;
    const mesh_adjacency *sides;
    const mesh_adjacency *incidences;
    const mesh_adjacency *parent;
    const mesh_adjacency *children;
    edge_line *of_edge;
    mesh_fetch fetch;
    TRY(mesh_topology_range(&topology, MESH_FACE, &edges));
    TRY(mesh_topology_get(&topology, (mesh_hop){MESH_FACE, MESH_CELL, MESH_ANY}, &sides));
    TRY(mesh_topology_get(&topology, (mesh_hop){MESH_CELL, MESH_FACE, MESH_ANY}, &incidences));
    TRY(mesh_topology_family(&topology, MESH_FACE, &parent, &children));
    NEW(work, of_edge, edges->count);
    TRY(classify_edges(work, scene, sides, of_edge));
    /* An edge from which others hang is drawn by those. */
    for (int64_t e = 0; e < edges->count; e++)
        if (mesh_adjacency_row(children, e).count)
            of_edge[e].kind = MESH_PRIMITIVE_AREA;
    TRY(mesh_fetch_new(work, edges, mesh_adjacency_size(incidences), incidences->values, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *of_edge, of_edge, &of_edge));
    NEW(scope, *lines, mesh_adjacency_size(incidences));
    for (int64_t i = 0; i < incidences->rows; i++)
        for (int64_t s = incidences->offsets[i]; s < incidences->offsets[i + 1]; s++) {
            bool drawn = !once || of_edge[s].cell == scene->mesh.cells.range.first + i;
            (*lines)[s] = (uint8_t)(drawn ? of_edge[s].kind : MESH_PRIMITIVE_AREA);
        }
    return MESH_OK;
}
