#include "report/info/summary.h"

#include "core/comm/collective.h"
#include "core/geometry/measure.h"
#include "core/store/mesh.h"
#include "core/store/read.h"
#include "input/import/data.h"
#include "report/info/connection.h"
#include "stages/record.h"

#include <string.h>

const char *const mesh_face_class_names[MESH_FACE_CLASSES] = {
    "total", "boundary", "untagged", "cut", "hanging", "non_manifold", "between_blocks"};

/* A column of zeros, or if there are `starts` of the differences between them. */
static int add_column(mesh_scope *scope, mesh_summary *summary, const char *layout,
                      const char *name, const int64_t *starts, int64_t **values)
{
    int64_t parts = summary->mesh->cells.range.parts;
    mesh_part_figure column = {layout, name, NULL};
    NEW_ZERO(scope, column.values, parts);
    for (int64_t p = 0; starts && p < parts; p++)
        column.values[p] = starts[p + 1] - starts[p];
    PUSH(scope, summary->columns, summary->column_count, column);
    if (values)
        *values = column.values;
    return MESH_OK;
}

static int count_elements(mesh_scope *scope, mesh_summary *summary)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = summary->mesh;
    const mesh_adjacency *zones = &mesh->groups.zones;
    const mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    int64_t *zone_sizes;
    NEW_ZERO(work, zone_sizes, zones->rows);
    NEW_ZERO(scope, summary->group_sizes, mesh->groups.count);
    for (int l = 0; l < MESH_LENGTH(lists); l++)
        for (int64_t i = 0; i < lists[l]->range.count; i++)
            zone_sizes[lists[l]->columns.zone[i]]++;
    for (int64_t z = 0; z < zones->rows; z++)
        for (int64_t k = zones->offsets[z]; k < zones->offsets[z + 1]; k++)
            summary->group_sizes[zones->values[k]] += zone_sizes[z];
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        summary->types[mesh->cells.columns.type[i]]++;
        summary->levels[mesh_cell_level(mesh, i)]++;
    }
    TRY(mesh_reduce(scope, MPI_SUM, MESH_TYPE_LIMIT, summary->types));
    TRY(mesh_reduce(scope, MPI_SUM, MESH_MAX_LEVEL + 1, summary->levels));
    return mesh_reduce(scope, MPI_SUM, mesh->groups.count, summary->group_sizes);
}

/* Unlike the box around /mesh/coords, this one has the periodic images too. */
static int measure_bounds(mesh_scope *scope, const mesh_geometry *geometry, mesh_box *box)
{
    const mesh_adjacency *nodes = &geometry->elements->nodes;
    *box = MESH_EMPTY_BOX;
    for (int64_t i = 0; i < geometry->halo.range.count; i++)
        mesh_box_add(box, geometry->coords[i]);
    for (int64_t k = 0; nodes->flags && k < mesh_adjacency_size(nodes); k++) {
        const double *folded = geometry->coords[mesh_halo_index(&geometry->halo, nodes->values[k])];
        double x[3] = {folded[0], folded[1], folded[2]};
        mesh_unfold(geometry->mesh, nodes->flags[k], x);
        mesh_box_add(box, x);
    }
    return mesh_reduce_reals(scope, MPI_MIN, 6, box->least);
}

static bool is_planar(const mesh_box *box)
{
    double extent[3];
    for (int a = 0; a < 3; a++)
        extent[a] = mesh_box_high(box, a) - box->least[a];
    return extent[2] <= 1e-10 * fmax(extent[0], extent[1]);
}

static int locate_untagged(mesh_scope *scope, mesh_topology *topology,
                           const mesh_geometry *geometry, mesh_summary *summary)
{
    SCOPE(work, scope);
    const mesh_elements *cells = &summary->mesh->cells;
    int dim = summary->mesh->dim - 1;
    bool *untagged;
    TRY(mesh_find_untagged(work, topology, &untagged));
    summary->untagged_bounds = MESH_EMPTY_BOX;
    for (int64_t i = 0; i < cells->range.count; i++) {
        const mesh_shape *shape = mesh_element_shape(cells, i);
        for (int f = 0; f < shape->count[dim]; f++) {
            double corners[MESH_MAX_CORNERS][3];
            if (!*untagged++)
                continue;
            mesh_geometry_get(geometry, i, shape->corners, (double *)corners);
            for (int c = 0; c < shape->entity[dim][f].corners; c++)
                mesh_box_add(&summary->untagged_bounds, corners[shape->entity[dim][f].corner[c]]);
            summary->faces[MESH_FACES_UNTAGGED]++;
            TRY(mesh_spots_offer(scope, &summary->untagged, geometry, i, dim, f, 0));
        }
    }
    TRY(mesh_reduce(scope, MPI_SUM, 1, &summary->faces[MESH_FACES_UNTAGGED]));
    TRY(mesh_reduce_reals(scope, MPI_MIN, 6, summary->untagged_bounds.least));
    return mesh_spots_merge(scope, &summary->untagged);
}

static int describe_parts(mesh_scope *scope, mesh_topology *topology, mesh_summary *summary)
{
    const mesh_mesh *mesh = summary->mesh;
    const mesh_range *range = &mesh->cells.range;
    int64_t *cells;
    int64_t *cut_faces;
    int64_t *neighbours;
    int64_t *pieces;
    TRY(add_column(scope, summary, NULL, "cells", range->start, &cells));
    TRY(add_column(scope, summary, NULL, "nodes", mesh->nodes.range.start, NULL));
    TRY(add_column(scope, summary, NULL, "bnds", mesh->bnds.range.start, NULL));
    TRY(add_column(scope, summary, NULL, "cut_faces", NULL, &cut_faces));
    TRY(add_column(scope, summary, NULL, "neighbours", NULL, &neighbours));
    TRY(add_column(scope, summary, NULL, "pieces", NULL, &pieces));
    TRY(mesh_classify_faces(scope, topology, summary->per_node, summary->faces, cut_faces));
    TRY(mesh_connect_parts(scope, topology, neighbours, pieces));
    int64_t largest = 0;
    for (int64_t p = 0; p < range->parts; p++) {
        largest = MESH_MAX(largest, cells[p]);
        summary->empty_parts += cells[p] == 0;
        summary->disconnected_parts += pieces[p] > 1;
    }
    summary->balance = (double)largest * (double)range->parts / (double)MESH_MAX(range->total, 1);
    return MESH_OK;
}

static int describe_layout(mesh_scope *scope, mesh_entry layout, const char *name,
                           mesh_summary *summary)
{
    SCOPE(work, scope);
    const char *const figures[] = {"owned", "ghosts", "peers"};
    const mesh_entry starts[] = {mesh_entry_in(layout, MEMBER_RANGE),
                                 mesh_offsets_entry(mesh_entry_in(layout, MEMBER_GHOSTS)),
                                 mesh_offsets_entry(mesh_entry_in(layout, MEMBER_PEERS))};
    for (int m = 0; m < MESH_LENGTH(figures); m++) {
        mesh_range range;
        TRY(mesh_read_range_once(work, starts[m], &range));
        TRY(add_column(scope, summary, name, figures[m], range.start, NULL));
    }
    return MESH_OK;
}

/* A stage's folder, or one of its subfolders, whose layout is then named for it: "lnodes/3". */
static int describe_folder(mesh_scope *scope, const mesh_stage *stage, mesh_entry folder,
                           mesh_summary *summary)
{
    const char *title;
    MESH_ASSIGN(title, mesh_format(scope, "%s", folder.path + strlen("/")));
    PUSH(scope, summary->stages, summary->stage_count, title);
    for (int l = 0; stage->layouts[l].kind != MESH_ANY; l++) {
        const char *name = mesh_kind_names[stage->layouts[l].kind];
        mesh_entry layout = mesh_entry_for(folder, MEMBER_LAYOUT, name);
        if (!stage->layouts[l].optional || mesh_has(layout))
            TRY(describe_layout(scope, layout, stage->list_subfolders ? title : name, summary));
    }
    return MESH_OK;
}

static int describe_stages(mesh_scope *scope, const mesh_file *file, mesh_summary *summary)
{
    SCOPE(work, scope);
    if (mesh_has(mesh_entry_at(file, MEMBER_GHOST)))
        TRY(mesh_read_text_attribute(scope, mesh_entry_at(file, MEMBER_CHAINS), &summary->chains));
    for (const mesh_stage *stage = mesh_stages; stage < mesh_stages + MESH_STAGES; stage++) {
        mesh_entries folders = {0};
        if (stage->list_subfolders)
            TRY(stage->list_subfolders(work, file, NULL, &folders));
        else if (mesh_has(mesh_entry_at(file, stage->folder)))
            PUSH(work, folders.entry, folders.count, mesh_entry_at(file, stage->folder));
        for (int64_t i = 0; i < folders.count; i++)
            TRY(describe_folder(scope, stage, folders.entry[i], summary));
    }
    return mesh_agree(scope);
}

/* Collective. A file whose spec is missing or spoilt is still described. */
static int find_per_node(mesh_scope *scope, const mesh_file *file, int64_t *per_node)
{
    SCOPE(work, scope);
    const char *trouble;
    mesh_spec spec = {0};
    TRY(mesh_agree(scope));
    TRY(mesh_take_back_error(work, mesh_stored_spec(work, file, &spec), &trouble));
    *per_node = trouble ? 0 : spec.partition.per_node;
    return MESH_OK;
}

int mesh_summarize(mesh_scope *scope, const mesh_file *file, const mesh_mesh *mesh, int64_t listed,
                   mesh_summary *summary)
{
    SCOPE(work, scope);
    mesh_topology topology = mesh_topology_of(work, mesh);
    mesh_geometry geometry;
    *summary = (mesh_summary){.mesh = mesh, .untagged.limit = listed};
    mesh_report(scope, MESH_PHASE, "quality");
    TRY(count_elements(scope, summary));
    TRY(mesh_geometry_new(work, mesh, &mesh->cells, &geometry));
    TRY(measure_bounds(scope, &geometry, &summary->bounds));
    TRY(mesh_total_measure(scope, &geometry, &summary->measure));
    TRY(mesh_measure_quality(scope, &geometry, is_planar(&summary->bounds), listed,
                             &summary->quality));
    mesh_report(scope, MESH_PHASE, "faces");
    TRY(find_per_node(scope, file, &summary->per_node));
    TRY(describe_parts(scope, &topology, summary));
    TRY(locate_untagged(scope, &topology, &geometry, summary));
    TRY(mesh_examine(scope, &topology, MESH_ALL_DEFECTS, listed, &summary->defects));
    TRY(mesh_summarize_fields(scope, mesh, &summary->field_count, &summary->fields));
    return describe_stages(scope, file, summary);
}
