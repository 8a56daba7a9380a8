#include "report/export/scene.h"

#include "core/comm/collective.h"
#include "core/store/read.h"
#include "core/topo/hanging.h"
#include "core/topo/locate.h"

const char *const mesh_cell_fact_names[MESH_FACTS] = {"part",   "level",      "ring",
                                                      "parent", "parent_tag", "defects"};

int mesh_scene_whole(mesh_scope *scope, const mesh_mesh *mesh, mesh_scene *scene)
{
    SCOPE(work, scope);
    const mesh_range *cells = &mesh->cells.range;
    mesh_hanging hanging;
    TRY(mesh_hanging_find(work, mesh, &hanging));
    TRY(mesh_reduce(scope, MPI_SUM, 1, &hanging.count));
    *scene = (mesh_scene){.mesh = *mesh, .hanging = hanging.count > 0};
    NEW(scope, scene->fact[MESH_FACT_PART], cells->count);
    NEW(scope, scene->fact[MESH_FACT_LEVEL], cells->count);
    for (int64_t i = 0; i < cells->count; i++) {
        scene->fact[MESH_FACT_PART][i] = mesh_range_part(cells, cells->first + i);
        scene->fact[MESH_FACT_LEVEL][i] = mesh_cell_level(mesh, i);
    }
    return MESH_OK;
}

/* Pairs (cell, ring) of a part's ghosts. */
static int read_ghosts(mesh_scope *scope, const mesh_file *file, const mesh_range *cells,
                       int64_t part, int64_t *count, int64_t **pairs)
{
    SCOPE(work, scope);
    mesh_adjacency ghosts;
    int64_t before;
    int16_t *rings;
    mesh_entry entry = mesh_entry_in(mesh_layout_entry(file, MESH_CELL), MEMBER_GHOSTS);
    TRY(mesh_read_ragged(work, mesh_below(entry, cells->total), (mesh_slice){part, 1, cells->parts},
                         &ghosts, &before));
    *count = mesh_adjacency_size(&ghosts);

    mesh_slice rows = {cells->start[part + 1] + before, *count, -1};
    TRY(mesh_read_table(work, mesh_entry_at(file, MEMBER_CELL_RING), rows, &rings));
    NEW(scope, *pairs, 2 * *count);
    for (int64_t i = 0; i < *count; i++) {
        (*pairs)[2 * i] = ghosts.values[i];
        (*pairs)[2 * i + 1] = rings[i];
    }
    return MESH_OK;
}

int mesh_scene_choose_part(mesh_scope *scope, const mesh_file *file, int64_t part,
                           mesh_scene *scene)
{
    SCOPE(work, scope);
    const mesh_range *cells = &scene->mesh.cells.range;
    int64_t count = 0;
    int64_t *pairs = NULL;
    int64_t *ring;
    if (!mesh_has(mesh_entry_at(file, MEMBER_GHOST)))
        mesh_report(scope, MESH_WARNING, "%s has no ghosts; mesh-ghost adds them", file->name);
    else if (scope->context->rank == 0)
        TRY(read_ghosts(work, file, cells, part, &count, &pairs));
    TRY(mesh_deliver(work, cells, 2, count, pairs, &count, &pairs));
    NEW(scope, ring, cells->count);
    for (int64_t i = 0; i < cells->count; i++)
        ring[i] = scene->fact[MESH_FACT_PART][i] == part ? 0 : -1;
    for (int64_t k = 0; k < count; k++)
        ring[pairs[2 * k] - cells->first] = pairs[2 * k + 1];
    scene->fact[MESH_FACT_RING] = ring;
    return MESH_OK;
}

/* Replaces a list by a copy of the elements at `index`. */
static int keep_elements(mesh_scope *scope, int64_t count, const int64_t *index,
                         mesh_elements *elements)
{
    const mesh_elements all = *elements;
    TRY(mesh_elements_select(scope, &all, count, index, elements));
    return mesh_elements_count(scope, elements);
}

int mesh_scene_keep(mesh_scope *scope, const bool *kept, mesh_scene *scene)
{
    SCOPE(work, scope);
    int64_t count = 0;
    int64_t *index;
    NEW(work, index, scene->mesh.cells.range.count);
    for (int64_t i = 0; i < scene->mesh.cells.range.count; i++)
        if (kept[i])
            index[count++] = i;
    for (int f = 0; f < MESH_FACTS; f++)
        for (int64_t k = 0; scene->fact[f] && k < count; k++)
            scene->fact[f][k] = scene->fact[f][index[k]];
    /* What is left is no whole forest. */
    scene->mesh.cells.columns.tree = NULL;
    scene->mesh.cells.columns.level = NULL;
    return keep_elements(scope, count, index, &scene->mesh.cells);
}

int mesh_scene_crop(mesh_scope *scope, mesh_scene *scene)
{
    SCOPE(work, scope);
    bool *held;
    NEW(work, held, scene->mesh.cells.range.count);
    for (int64_t i = 0; i < scene->mesh.cells.range.count; i++)
        held[i] = scene->fact[MESH_FACT_RING][i] >= 0;
    return mesh_scene_keep(scope, held, scene);
}

/* Keeps the elements that are an entity of some cell, on the same side of a periodic mesh. */
static int keep_located(mesh_scope *scope, const mesh_mesh *mesh, int lowest, int highest,
                        mesh_elements *elements)
{
    SCOPE(work, scope);
    int64_t count = 0;
    int64_t *index;
    bool *found;
    NEW(work, index, elements->range.count);
    NEW_ZERO(work, found, elements->range.count);
    for (int dim = MESH_MAX(lowest, 0); elements->range.total && dim <= highest; dim++) {
        int64_t *incidences;
        TRY(mesh_locate_elements(work, mesh, elements, dim, true, &incidences, NULL));
        for (int64_t i = 0; i < elements->range.count; i++)
            found[i] |= incidences[i] != MESH_NONE;
    }
    for (int64_t i = 0; i < elements->range.count; i++)
        if (found[i])
            index[count++] = i;
    return keep_elements(scope, count, index, elements);
}

int mesh_scene_tidy(mesh_scope *scope, mesh_scene *scene)
{
    mesh_mesh *mesh = &scene->mesh;
    TRY(keep_located(scope, mesh, mesh->dim - 1, mesh->dim - 1, &mesh->bnds));
    return keep_located(scope, mesh, 0, mesh->dim - 2, &mesh->wires);
}
