/* Points are the same if they have the same global id, where all have one. Otherwise they are
 * joined by position. */
#include "input/formats/vtu/piece.h"

#include "core/comm/collective.h"
#include "core/comm/fetch.h"
#include "core/comm/table.h"
#include "input/formats/common/join.h"

#include <math.h>
#include <string.h>

/* `first` has each node's own number, and gets that of the first node with its id. Pieces may
 * disagree on a position only by the rounding of single precision. */
static int match_ids(mesh_scope *scope, const mesh_vtu_reading *reading, const mesh_range *range,
                     int64_t *first)
{
    SCOPE(work, scope);
    const mesh_raw *raw = reading->raw;
    mesh_fetch fetch;
    double(*coords)[3];
    double extent = 0;
    TRY(mesh_match(work, 1, range->count, reading->global_id, first));
    TRY(mesh_fetch_new(work, range, range->count, first, &fetch));
    TRY(mesh_fetch_items(work, &fetch, sizeof *coords, raw->coords, &coords));
    for (int64_t i = 0; i < range->count; i++)
        for (int a = 0; a < 3; a++)
            extent = fmax(extent, fabs(coords[i][a]));
    TRY(mesh_reduce_reals(scope, MPI_MAX, 1, &extent));
    for (int64_t i = 0; i < range->count; i++)
        for (int a = 0; a < 3; a++)
            if (fabs(coords[i][a] - raw->coords[i][a]) > 1e-6 * extent)
                return FAIL_AT(scope, range->first + i,
                               "the points with the global id %lld are at different positions",
                               (long long)reading->global_id[i]);
    return MESH_OK;
}

static void renumber_data(mesh_data *data, const int64_t *new_row)
{
    int64_t width = data->header.width;
    int64_t kept = 0;
    for (int64_t k = 0; k < data->count; k++) {
        if (new_row[data->keys[k]] < 0)
            continue;
        memmove(data->values + kept * width, data->values + k * width,
                (size_t)width * sizeof *data->values);
        data->keys[kept++] = new_row[data->keys[k]];
    }
    data->count = kept;
}

/* Keeps the nodes that are the first of their kind, and gives them and the elements the tags. */
static int drop_copies(mesh_scope *scope, mesh_raw *raw, const mesh_range *range,
                       const int64_t *first, const int64_t *tags)
{
    SCOPE(work, scope);
    mesh_adjacency *rows = &raw->elements.nodes;
    mesh_fetch fetch;
    int64_t *new_row;
    TRY(mesh_fetch_new(work, range, mesh_adjacency_size(rows), rows->values, &fetch));
    TRY(mesh_fetch_into(work, &fetch, sizeof *tags, tags, rows->values));
    NEW(work, new_row, range->count);
    raw->node_count = 0;
    for (int64_t i = 0; i < range->count; i++) {
        new_row[i] = first[i] == range->first + i ? raw->node_count++ : -1;
        if (new_row[i] < 0)
            continue;
        raw->node_tag[new_row[i]] = tags[i];
        memmove(raw->coords[new_row[i]], raw->coords[i], sizeof *raw->coords);
    }
    for (int64_t d = 0; d < raw->data_count; d++)
        if (mesh_data_is_on_nodes(raw->data[d]))
            renumber_data(raw->data[d], new_row);
    return MESH_OK;
}

int mesh_vtu_join(mesh_scope *scope, const mesh_vtu_reading *reading)
{
    SCOPE(work, scope);
    mesh_raw *raw = reading->raw;
    mesh_range range;
    int64_t *first;
    bool has_several = false;
    bool lacks_ids = false;
    for (int64_t i = 0; i < raw->node_count; i++) {
        has_several |= reading->piece[i] > 0;
        lacks_ids |= reading->global_id[i] < 0;
    }
    TRY(mesh_agree_on_any(scope, &has_several));
    TRY(mesh_agree_on_any(scope, &lacks_ids));
    if (!has_several)
        return MESH_OK;
    TRY(mesh_range_by_rank(work, raw->node_count, &range));
    NEW_COPY(work, first, raw->node_count, raw->node_tag);
    TRY(lacks_ids ? mesh_match_pieces(scope, raw, reading->piece, first)
                  : match_ids(scope, reading, &range, first));
    return drop_copies(scope, raw, &range, first, lacks_ids ? first : reading->global_id);
}
