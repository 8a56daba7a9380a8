#include "api/whole.h"

#include "api/adjacency.h"
#include "api/lnodes.h"

/* The first `owned` rows, in global numbers. */
static int own_rows(mesh_scope *scope, meshprep_local owned, const meshprep_adjacency *rows,
                    const meshprep_layout *layout, mesh_kind to, mesh_adjacency *result)
{
    *result = (mesh_adjacency){.from = mesh_inner_kind(rows->from),
                               .to = to,
                               .rows = owned,
                               .offsets = (int64_t *)rows->offsets,
                               .values = (int64_t *)rows->global,
                               .flags = (uint16_t *)rows->flags};
    if (rows->global)
        return MESH_OK;
    int64_t size = mesh_adjacency_size(result);
    NEW(scope, result->values, size);
    for (int64_t k = 0; k < size; k++) {
        meshprep_local entity = rows->local[k];
        if (mesh_within(entity, 0, layout->owned))
            result->values[k] = layout->first + entity;
        else
            result->values[k] =
                entity < 0 ? rows->absent[-1 - entity] : layout->ghosts[entity - layout->owned];
    }
    return MESH_OK;
}

static int own_nodes(mesh_scope *scope, const meshprep_part *part, mesh_adjacency *result)
{
    const meshprep_adjacency *rows =
        part->tables.chains ? &part->hops[MESH_CELL][MESH_NODE] : part->tables.global_cell2node;
    return own_rows(scope, part->tables.cells.owned, rows, &part->layouts[MESH_NODE], MESH_NODE,
                    result);
}

int mesh_whole_of(mesh_scope *scope, const meshprep_part *part, mesh_mesh *mesh)
{
    const meshprep_tables *t = &part->tables;
    *mesh = part->common;
    mesh->name = part->path;
    mesh->nodes.columns =
        (mesh_columns){.coords = (mesh_position *)t->coords, .tag = (int64_t *)t->node_tag};
    mesh->cells.columns = (mesh_columns){.type = (int16_t *)t->cell_type,
                                         .tag = (int64_t *)t->cell_tag,
                                         .tree = (int64_t *)t->cell_tree,
                                         .level = (int8_t *)t->cell_level,
                                         .anchor = (mesh_anchor *)t->cell_anchor,
                                         .depth = (int8_t *)t->cell_depth,
                                         .path = (mesh_path *)t->cell_path};
    return own_nodes(scope, part, &mesh->cells.nodes);
}

int mesh_whole_with_groups(mesh_scope *scope, const meshprep_part *part, mesh_mesh *mesh)
{
    const meshprep_tables *t = &part->tables;
    const meshprep_adjacency *rows =
        t->chains ? &part->hops[MESH_BND][MESH_NODE] : t->global_bnd2node;
    TRY(mesh_whole_of(scope, part, mesh));
    TRY(own_rows(scope, t->bnds.owned, rows, &part->layouts[MESH_NODE], MESH_NODE,
                 &mesh->bnds.nodes));
    mesh->bnds.columns =
        (mesh_columns){.type = (int16_t *)t->bnd_type, .zone = (int32_t *)t->bnd_zone};

    /* The part never changes, so the flags are set in copies. */
    mesh_adjacency *lists[] = {&mesh->cells.nodes, &mesh->bnds.nodes, &mesh->wires.nodes};
    for (int l = 0; mesh->transform_count && l < MESH_LENGTH(lists); l++)
        NEW_COPY(scope, lists[l]->flags, mesh_adjacency_size(lists[l]), lists[l]->flags);
    return mesh_flag_fixed_nodes(scope, mesh);
}

/* The stored numbering if it will do, and else a new one. */
static int find_lnodes(mesh_scope *scope, const meshprep_part *part, const mesh_result *array,
                       const meshprep_lnodes **lnodes)
{
    meshprep_lnodes *made;
    *lnodes = mesh_stored_lnodes(part, array->degree);
    if (*lnodes && ((*lnodes)->pattern || !array->with_ghosts))
        return MESH_OK;
    NEW(scope, made, 1);
    *lnodes = made;
    return mesh_compute_lnodes(scope, part, array->degree,
                               array->with_ghosts ? MESHPREP_LNODES_GHOSTS : 0, made);
}

static mesh_row ghosts_of(const meshprep_layout *layout)
{
    return (mesh_row){layout->held - layout->owned, layout->ghosts, NULL};
}

int mesh_carriers_of(mesh_scope *scope, const meshprep_part *part, const mesh_result *array,
                     mesh_carriers *entities)
{
    mesh_kind kind = array->on;
    const meshprep_layout *layout = &part->layouts[kind];
    const meshprep_adjacency *rows = &part->hops[MESH_CELL][kind];
    const meshprep_lnodes *lnodes;
    *entities = (mesh_carriers){0};
    if (kind == MESH_CELL || kind == MESH_NODE) {
        entities->range = *mesh_list_range(&part->common, kind);
        entities->ghosts = ghosts_of(layout);
        return kind == MESH_NODE ? own_nodes(scope, part, &entities->of_cell) : MESH_OK;
    }
    if (kind != MESH_ANY && meshprep_part_layout(part, (meshprep_kind)kind, &layout) != MESHPREP_OK)
        return FAIL(scope, "%s", meshprep_error());
    if (kind == MESH_ANY) {
        TRY(find_lnodes(scope, part, array, &lnodes));
        layout = lnodes->layout;
        rows = lnodes->element_nodes;
        entities->face_code = lnodes->face_code;
    }
    entities->range = mesh_range_of(scope->context, layout->parts, layout->range);
    entities->ghosts = ghosts_of(layout);
    return own_rows(scope, part->tables.cells.owned, rows, layout, kind, &entities->of_cell);
}
