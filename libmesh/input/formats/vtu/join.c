/* Points are the same if they have the same global id, where all have one. Otherwise they are the
 * same if they are at exactly one position in different pieces. Points that coincide within a piece
 * are meant to be apart, as on a crack, and nothing tells which of them another piece's point is.
 * So those are joined to none. */
#include "input/formats/vtu/piece.h"

#include "core/comm/collective.h"
#include "core/comm/fetch.h"
#include "core/comm/table.h"

#include <math.h>
#include <string.h>

enum { POSITION = 3, POSITION_AND_PIECE = 4 }; /* the widths of keys */

/* A list of this rank's nodes. */
typedef struct {
    int64_t count;
    int64_t *rows;
} node_list;

static int make_keys(mesh_scope *scope, const mesh_vtu_reading *reading, node_list nodes, int width,
                     int64_t **keys)
{
    NEW(scope, *keys, nodes.count * width);
    for (int64_t i = 0; i < nodes.count; i++) {
        int64_t *key = *keys + i * width;
        for (int a = 0; a < 3; a++) {
            double x = reading->raw->coords[nodes.rows[i]][a];
            memcpy(&key[a], &(double){x == 0 ? 0 : x}, sizeof x); /* -0 is 0 */
        }
        if (width == POSITION_AND_PIECE)
            key[3] = reading->piece[nodes.rows[i]];
    }
    return MESH_OK;
}

/* For each listed node, the least of `values`, times `sign`, among those with its key. */
static int find_least(mesh_scope *scope, const mesh_vtu_reading *reading, node_list nodes,
                      int width, const int64_t *values, int sign, int64_t **least)
{
    SCOPE(work, scope);
    int64_t *keys;
    TRY(make_keys(work, reading, nodes, width, &keys));
    NEW(scope, *least, nodes.count);
    for (int64_t i = 0; i < nodes.count; i++)
        (*least)[i] = sign * values[nodes.rows[i]];
    return mesh_match(work, width, nodes.count, keys, *least);
}

/* Keeps in the list either the nodes for which all with their key have the same value, or the
 * others. */
static int filter(mesh_scope *scope, const mesh_vtu_reading *reading, int width,
                  const int64_t *values, bool keep_unanimous, node_list *nodes)
{
    SCOPE(work, scope);
    int64_t *least;
    int64_t *negated_greatest;
    int64_t kept = 0;
    TRY(find_least(work, reading, *nodes, width, values, 1, &least));
    TRY(find_least(work, reading, *nodes, width, values, -1, &negated_greatest));
    for (int64_t i = 0; i < nodes->count; i++)
        if ((least[i] == -negated_greatest[i]) == keep_unanimous)
            nodes->rows[kept++] = nodes->rows[i];
    nodes->count = kept;
    return MESH_OK;
}

/* `first` has each node's own number, and gets that of the first node that is the same. */
static int match_positions(mesh_scope *scope, const mesh_vtu_reading *reading, int64_t *first)
{
    SCOPE(work, scope);
    node_list nodes = {.count = reading->raw->node_count};
    int64_t *least;
    NEW(work, nodes.rows, nodes.count);
    for (int64_t i = 0; i < nodes.count; i++)
        nodes.rows[i] = i;
    /* Take the nodes whose position is in several pieces, and of those the ones that are alone at
     * it in their own. */
    TRY(filter(scope, reading, POSITION, reading->piece, false, &nodes));
    int64_t in_doubt = nodes.count;
    TRY(filter(scope, reading, POSITION_AND_PIECE, first, true, &nodes));
    in_doubt -= nodes.count;
    TRY(find_least(work, reading, nodes, POSITION, first, 1, &least));
    for (int64_t i = 0; i < nodes.count; i++)
        first[nodes.rows[i]] = least[i];
    TRY(mesh_reduce(scope, MPI_SUM, 1, &in_doubt));
    if (in_doubt)
        mesh_report(scope, MESH_WARNING,
                    "%lld points between pieces are not joined, as they coincide with others of "
                    "their own piece; mesh.merge joins all that coincide",
                    (long long)in_doubt);
    return MESH_OK;
}

/* The same by ids. Pieces may disagree on a position only by the rounding of single precision. */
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
    TRY(lacks_ids ? match_positions(scope, reading, first)
                  : match_ids(scope, reading, &range, first));
    return drop_copies(scope, raw, &range, first, lacks_ids ? first : reading->global_id);
}
