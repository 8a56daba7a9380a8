/* Attributes become fields. One of another step than the mesh's serves if its grid is the same. */
#include "core/comm/collective.h"
#include "input/formats/common/pieces.h"
#include "input/formats/xdmf/model.h"

typedef struct {
    mesh_xdmf_grid *grid;
    mesh_xdmf_item item;
} attribute;

typedef struct {
    mesh_xdmf_model *model;
    int64_t count;
    attribute *attributes;
    mesh_data_piece *pieces;
} listing;

static int add_values(mesh_scope *scope, const mesh_xdmf_model *model, const attribute *a,
                      mesh_data *data)
{
    SCOPE(work, scope);
    const mesh_xdmf_points *points = a->grid->points;
    const mesh_xdmf_block *block = a->grid->block;
    bool on_nodes = mesh_data_is_on_nodes(data);
    mesh_span share = on_nodes ? points->share : block->share;
    int64_t width = data->header.width;
    mesh_datum *values;
    if (a->item.shape.count != width * (on_nodes ? points->count : block->count))
        return FAIL_ON(scope, a->item.node, "its length does not fit the Grid");
    TRY(mesh_xdmf_read(work, &a->item, data->header.type,
                       (mesh_span){share.first * width, share.last * width}, &values));
    for (int64_t i = 0; i < share.last - share.first; i++) {
        int64_t tag = (on_nodes ? points->first_tag : block->first_tag) + share.first + i;
        mesh_datum *row;
        if (on_nodes && model->survivors)
            tag = model->survivors[points->first_row + i];
        TRY(mesh_data_add(scope, data, tag, &row));
        for (int64_t k = 0; k < width; k++)
            row[k] = values[i * width + k];
    }
    return MESH_OK;
}

static int read_pieces(mesh_scope *scope, void *file, int64_t count, const mesh_data_piece *pieces,
                       mesh_data *data)
{
    const listing *list = file;
    for (int64_t p = 0; p < count; p++) {
        const attribute *a = &list->attributes[pieces[p].index];
        bool has_points = true;
        bool has_block = true;
        if (!a->grid->active)
            TRY(mesh_xdmf_find_twins(scope, list->model, a->grid, &has_points, &has_block));
        if (!has_points || (!has_block && !mesh_data_is_on_nodes(data)))
            return FAIL(scope, "it is at step %lld, which has another mesh",
                        (long long)a->grid->step);
        TRY(add_values(scope, list->model, a, data));
    }
    return MESH_OK;
}

/* Not collective. Finds the item, and from its length the number of components. */
static int describe(mesh_scope *scope, const mesh_xdmf_model *model, mesh_xdmf_node node,
                    attribute *a, mesh_data_piece *piece)
{
    const char *center = mesh_xdmf_get(node, "Center", "Node");
    bool on_nodes = mesh_xdmf_equal(center, "Node");
    if (mesh_xdmf_equal(mesh_xdmf_get(node, "ItemType", ""), "FiniteElementFunction"))
        return FAIL(scope, "it is a FiniteElementFunction, and not on nodes or cells");
    if (!on_nodes && !mesh_xdmf_equal(center, "Cell"))
        return FAIL(scope, "its Center is %.20s, and not Node or Cell", center);
    piece->keyed = on_nodes ? MESH_NODES_BY_TAG : MESH_ELEMENTS_BY_TAG;
    TRY(mesh_xdmf_item_of(scope, node, 0, &a->item));
    int64_t cells = a->grid->block->count < 0 ? model->blocks[0]->count : a->grid->block->count;
    int64_t entities = on_nodes ? a->grid->points->count : cells;
    int64_t values = a->item.shape.count;
    if (!entities || !values || values % entities)
        return FAIL_ON(scope, node, "it has %lld values for %lld %s", (long long)values,
                       (long long)entities, on_nodes ? "nodes" : "cells");
    piece->width = values / entities;
    piece->type = a->item.is_integer ? MESH_INT64 : MESH_REAL;
    return MESH_OK;
}

static int list_attribute(mesh_scope *scope, listing *list, mesh_xdmf_grid *grid,
                          mesh_xdmf_node node)
{
    attribute a = {.grid = grid};
    mesh_data_piece piece = {.name = mesh_xdmf_get(node, "Name", ""),
                             .type = MESH_REAL,
                             .width = 1,
                             .step = MESH_MAX(grid->step, 0),
                             .time = grid->time,
                             .index = list->count};
    int status = describe(scope, list->model, node, &a, &piece);
    TRY(mesh_take_back_error(scope, status, &piece.trouble));
    RESERVE(scope, list->pieces, list->count + 1);
    list->pieces[list->count] = piece;
    PUSH(scope, list->attributes, list->count, a);
    return MESH_OK;
}

int mesh_xdmf_offer_fields(mesh_scope *scope, mesh_xdmf_model *model)
{
    SCOPE(work, scope);
    listing list = {.model = model};
    TRY(mesh_agree(scope));
    for (int64_t g = 0; g < model->grid_count; g++) {
        mesh_xdmf_grid *grid = &model->grids[g];
        /* A rank of the writer may have had nothing. */
        if (grid->of_tags || !grid->block->count)
            continue;
        for (int64_t c = 0; c < grid->children.count; c++) {
            mesh_xdmf_node node = grid->children.node[c];
            bool is_only_tags = node.xml == grid->tags.xml &&
                                (grid->block->is_pruned || mesh_xdmf_is_for_tags(grid, node));
            if (mesh_xdmf_is(node, "Attribute") && !is_only_tags)
                TRY(list_attribute(work, &list, grid, node));
        }
    }
    return mesh_read_pieces(work, model->raw, list.count, list.pieces, read_pieces, &list);
}
