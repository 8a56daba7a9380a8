/* The pieces of a collection each have their own copy of the nodes between them, and so may a file
 * of tags. Each Geometry of the mesh is a piece. */
#include "input/formats/common/join.h"
#include "core/comm/collective.h"
#include "core/comm/fetch.h"
#include "input/formats/xdmf/model.h"

#include <string.h>

/* For a node of a file of tags where the mesh has none. */
enum { NO_NODE = -1 };

/* For each of this rank's nodes, the number of its Geometry, unless that is in a file of tags. */
static int list_pieces(mesh_scope *scope, const mesh_xdmf_model *model, int64_t **piece)
{
    NEW(scope, *piece, model->raw->node_count);
    for (int64_t p = 0; p < model->points_count; p++) {
        const mesh_xdmf_points *points = model->points[p];
        mesh_fill(points->share.last - points->share.first, *piece + points->first_row,
                  points->of_tags ? MESH_NO_PIECE : p);
    }
    return MESH_OK;
}

/* The mesh's `pieces` come first among the model's points, and those of tags after them. */
static int find_survivors(mesh_scope *scope, mesh_xdmf_model *model, int64_t pieces)
{
    SCOPE(work, scope);
    const mesh_raw *raw = model->raw;
    int64_t *piece;
    TRY(list_pieces(work, model, &piece));
    NEW_COPY(scope, model->survivors, raw->node_count, raw->node_tag);
    if (pieces > 1)
        TRY(mesh_match_pieces(scope, raw, piece, model->survivors));
    if (pieces == model->points_count)
        return MESH_OK;

    /* A node of a file of tags is the mesh's first one at its position. */
    int64_t first_of_tags = model->points[pieces]->first_tag;
    int64_t *least;
    NEW_COPY(work, least, raw->node_count, raw->node_tag);
    TRY(mesh_least_at_position(scope, raw, least));
    for (int64_t i = 0; i < raw->node_count; i++)
        if (piece[i] == MESH_NO_PIECE)
            model->survivors[i] = least[i] < first_of_tags ? least[i] : NO_NODE;
    return MESH_OK;
}

/* The nodes of the first Geometry all survive, so no one asks about those. */
static int rename_in_elements(mesh_scope *scope, const mesh_xdmf_model *model)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows = &model->raw->elements.nodes;
    int64_t first_asked = model->points[0]->count;
    int64_t count = 0;
    int64_t *asked;
    int64_t *answers;
    mesh_range nodes;
    mesh_fetch fetch;
    NEW(work, asked, 0);
    for (int64_t k = 0; k < mesh_adjacency_size(rows); k++)
        if (rows->values[k] >= first_asked)
            PUSH(work, asked, count, rows->values[k]);
    TRY(mesh_range_by_rank(work, model->raw->node_count, &nodes));
    TRY(mesh_fetch_new(work, &nodes, count, asked, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *answers, model->survivors, (void *)&answers));

    for (int64_t b = 0; b < model->block_count; b++) {
        const mesh_xdmf_block *block = model->blocks[b];
        for (int64_t i = block->share.first; i < block->share.last; i++) {
            mesh_row row = mesh_adjacency_row(rows, block->first_row + i - block->share.first);
            int64_t *node = rows->values + (row.values - rows->values);
            for (int64_t k = 0; k < row.count; k++) {
                node[k] = node[k] >= first_asked ? *answers++ : node[k];
                if (node[k] == NO_NODE)
                    return FAIL_ON(scope, block->node,
                                   "these are not the mesh's tags: element %lld has a node where "
                                   "the mesh has none",
                                   (long long)i);
            }
        }
    }
    return MESH_OK;
}

int mesh_xdmf_join(mesh_scope *scope, mesh_xdmf_model *model)
{
    mesh_raw *raw = model->raw;
    int64_t kept = 0;
    int64_t pieces = 0;
    if (model->points_count == 1)
        return MESH_OK;
    for (int64_t p = 0; p < model->points_count; p++)
        pieces += !model->points[p]->of_tags;
    TRY(find_survivors(scope, model, pieces));
    TRY(rename_in_elements(scope, model));
    for (int64_t i = 0; i < raw->node_count; i++)
        if (model->survivors[i] == raw->node_tag[i]) {
            memmove(raw->coords[kept], raw->coords[i], sizeof *raw->coords);
            raw->node_tag[kept++] = raw->node_tag[i];
        }
    raw->node_count = kept;
    if (pieces > 1)
        mesh_report(scope, MESH_SUMMARY, "joined %lld grids where their nodes coincide",
                    (long long)pieces);
    return mesh_agree(scope);
}
