#include "lnodes/sharers.h"

/* Part `holder` holds the node, and so does `sharer`, which may be the same. */
typedef struct {
    int64_t holder, sharer, node;
} sharing;

/* The ghosts of all parts that are this rank's nodes, by node and then by the part that has it. */
static int hear_from_holders(mesh_scope *scope, const mesh_layout *layout, int64_t *count,
                             int64_t **nodes, int64_t **holders)
{
    SCOPE(work, scope);
    const mesh_adjacency *ghosts = &layout->ghosts;
    mesh_route route;
    int64_t *parts;
    NEW(work, parts, mesh_adjacency_size(ghosts));
    for (int64_t p = 0; p < ghosts->rows; p++)
        mesh_fill(mesh_adjacency_row(ghosts, p).count, parts + ghosts->offsets[p],
                  layout->range.first_part + p);
    TRY(mesh_route_to_owners(work, &layout->range, mesh_adjacency_size(ghosts), ghosts->values, 1,
                             &route));
    TRY(mesh_route_send(scope, &route, sizeof *parts, ghosts->values, nodes));
    TRY(mesh_route_send(scope, &route, sizeof *parts, parts, holders));
    *count = route.arrived;
    return mesh_sort(scope, *count, *nodes, *holders);
}

/* A node's owner knows all of its holders, and tells each of all. They hear by ascending node. */
static int hear_from_owners(mesh_scope *scope, const mesh_layout *layout, int64_t *count,
                            sharing **heard)
{
    SCOPE(work, scope);
    int64_t ghosts;
    int64_t *nodes;
    int64_t *holders;
    sharing *told = NULL;
    int64_t told_count = 0;
    TRY(hear_from_holders(work, layout, &ghosts, &nodes, &holders));
    for (int64_t first = 0, end = 0; first < ghosts; first = end) {
        int64_t owner = mesh_range_part(&layout->range, nodes[first]);
        while (end < ghosts && nodes[end] == nodes[first])
            end++;
        for (int64_t i = first; i <= end; i++)
            for (int64_t j = first; j <= end; j++)
                PUSH(work, told, told_count,
                     (sharing){i < end ? holders[i] : owner, j < end ? holders[j] : owner,
                               nodes[first]});
    }
    mesh_range parts;
    int64_t *arrived;
    TRY(mesh_range_even(work, layout->range.parts, layout->range.parts, &parts));
    TRY(mesh_deliver(scope, &parts, 3, told_count, (const int64_t *)told, count, &arrived));
    *heard = (sharing *)arrived;
    return MESH_OK;
}

enum { MINE_OFFSET, MINE_COUNT, OWNED_OFFSET, OWNED_COUNT, COLUMNS };
static const char *const column_names[COLUMNS] = {"shared_mine_offset", "shared_mine_count",
                                                  "owned_offset", "owned_count"};

typedef struct {
    mesh_adjacency sharers, nodes;
    int64_t *columns[COLUMNS];
} sharer_lists;

static int add_sharer(mesh_scope *scope, const mesh_layout *layout, const mesh_holding *holding,
                      sharing who, mesh_row locals, sharer_lists *lists)
{
    int64_t row[COLUMNS] = {-1, 0, 0, holding->owned};
    for (int64_t k = locals.count - 1; k >= 0; k--)
        if (locals.values[k] < holding->owned) {
            row[MINE_OFFSET] = k;
            row[MINE_COUNT]++;
        }
    if (who.sharer != who.holder) {
        const int64_t *theirs = layout->range.start + who.sharer;
        int64_t ghosts = holding->count - holding->owned;
        int64_t before = mesh_lower_bound(ghosts, holding->ghosts, theirs[0]);
        row[OWNED_OFFSET] = holding->owned + before;
        row[OWNED_COUNT] = mesh_lower_bound(ghosts, holding->ghosts, theirs[1]) - before;
    }
    int64_t index = lists->nodes.rows;
    for (int c = 0; c < COLUMNS; c++) {
        RESERVE(scope, lists->columns[c], index + 1);
        lists->columns[c][index] = row[c];
    }
    RESERVE(scope, lists->sharers.values, index + 1);
    lists->sharers.values[index] = who.sharer;
    lists->sharers.offsets[who.holder - layout->range.first_part + 1]++;
    return mesh_adjacency_append(scope, &lists->nodes, locals);
}

static int list_sharers(mesh_scope *scope, const mesh_layout *layout, sharer_lists *lists)
{
    SCOPE(work, scope);
    const mesh_range *range = &layout->range;
    int64_t count;
    sharing *heard;
    int64_t *keys;
    int64_t *nodes;
    TRY(hear_from_owners(work, layout, &count, &heard));
    NEW(work, keys, count);
    NEW(work, nodes, count);
    for (int64_t i = 0; i < count; i++) {
        keys[i] = heard[i].holder * range->parts + heard[i].sharer;
        nodes[i] = heard[i].node;
    }
    FREE(heard);
    TRY(mesh_sort(scope, count, keys, nodes));

    mesh_localizer part = {0};
    for (int64_t first = 0, end = 0, current = -1; first < count; first = end) {
        sharing who = {keys[first] / range->parts, keys[first] % range->parts, 0};
        if (who.holder != current)
            TRY(mesh_localizer_set(work, &part, layout, who.holder - range->first_part));
        current = who.holder;
        for (; end < count && keys[end] == keys[first]; end++)
            nodes[end] = mesh_to_local(&part, nodes[end]);
        TRY(add_sharer(scope, layout, &part.holding, who,
                       (mesh_row){end - first, nodes + first, NULL}, lists));
    }
    mesh_accumulate(range->part_count, lists->sharers.offsets);
    return MESH_OK;
}

int mesh_write_sharers(mesh_scope *scope, const mesh_folder *folder, const mesh_layout *nodes)
{
    SCOPE(work, scope);
    sharer_lists lists = {0};
    TRY(mesh_adjacency_new(work, MESH_ANY, MESH_ANY, nodes->range.part_count, &lists.sharers));
    TRY(mesh_adjacency_new(work, MESH_ANY, MESH_NODE, 0, &lists.nodes));
    TRY(list_sharers(work, nodes, &lists));
    TRY(mesh_write_ragged(scope, folder, "sharers", &lists.sharers));
    TRY(mesh_write_ragged(scope, folder, "shared_nodes", &lists.nodes));
    for (int c = 0; c < COLUMNS; c++)
        TRY(mesh_write_array(scope, folder, column_names[c], MESH_INT64, lists.nodes.rows, 1,
                             lists.columns[c]));
    return MESH_OK;
}
