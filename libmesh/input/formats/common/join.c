#include "input/formats/common/join.h"

#include "core/comm/collective.h"
#include "core/comm/table.h"

#include <string.h>

enum { POSITION = 3, POSITION_AND_PIECE = 4 }; /* the widths of keys */

/* Some of this rank's nodes. */
typedef struct {
    const mesh_raw *raw;
    const int64_t *piece; /* of each node of `raw` */
    int64_t count;
    int64_t *rows;
} node_list;

static void position_key(const double x[3], int64_t key[POSITION])
{
    for (int a = 0; a < 3; a++)
        memcpy(&key[a], &(double){x[a] == 0 ? 0 : x[a]}, sizeof *key); /* -0 is 0 */
}

static int make_keys(mesh_scope *scope, node_list nodes, int width, int64_t **keys)
{
    NEW(scope, *keys, nodes.count * width);
    for (int64_t i = 0; i < nodes.count; i++) {
        int64_t *key = *keys + i * width;
        position_key(nodes.raw->coords[nodes.rows[i]], key);
        if (width == POSITION_AND_PIECE)
            key[3] = nodes.piece[nodes.rows[i]];
    }
    return MESH_OK;
}

/* For each listed node, the least of `values`, times `sign`, among those with its key. */
static int find_least(mesh_scope *scope, node_list nodes, int width, const int64_t *values,
                      int sign, int64_t **least)
{
    SCOPE(work, scope);
    int64_t *keys;
    TRY(make_keys(work, nodes, width, &keys));
    NEW(scope, *least, nodes.count);
    for (int64_t i = 0; i < nodes.count; i++)
        (*least)[i] = sign * values[nodes.rows[i]];
    return mesh_match(work, width, nodes.count, keys, *least);
}

/* Keeps in the list either the nodes for which all with their key have the same value, or the
 * others. */
static int filter(mesh_scope *scope, int width, const int64_t *values, bool keep_unanimous,
                  node_list *nodes)
{
    SCOPE(work, scope);
    int64_t *least;
    int64_t *negated_greatest;
    int64_t kept = 0;
    TRY(find_least(work, *nodes, width, values, 1, &least));
    TRY(find_least(work, *nodes, width, values, -1, &negated_greatest));
    for (int64_t i = 0; i < nodes->count; i++)
        if ((least[i] == -negated_greatest[i]) == keep_unanimous)
            nodes->rows[kept++] = nodes->rows[i];
    nodes->count = kept;
    return MESH_OK;
}

int mesh_match_pieces(mesh_scope *scope, const mesh_raw *raw, const int64_t *piece, int64_t *first)
{
    SCOPE(work, scope);
    node_list nodes = {.raw = raw, .piece = piece};
    int64_t *least;
    NEW(work, nodes.rows, raw->node_count);
    for (int64_t i = 0; i < raw->node_count; i++)
        if (piece[i] != MESH_NO_PIECE)
            nodes.rows[nodes.count++] = i;
    /* Take the nodes whose position is in several pieces, and of those the ones that are alone at
     * it in their own. */
    TRY(filter(scope, POSITION, piece, false, &nodes));
    int64_t in_doubt = nodes.count;
    TRY(filter(scope, POSITION_AND_PIECE, first, true, &nodes));
    in_doubt -= nodes.count;
    TRY(find_least(work, nodes, POSITION, first, 1, &least));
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

int mesh_least_at_position(mesh_scope *scope, const mesh_raw *raw, int64_t *values)
{
    SCOPE(work, scope);
    int64_t *keys;
    NEW(work, keys, POSITION * raw->node_count);
    for (int64_t i = 0; i < raw->node_count; i++)
        position_key(raw->coords[i], keys + POSITION * i);
    return mesh_match(work, POSITION, raw->node_count, keys, values);
}
