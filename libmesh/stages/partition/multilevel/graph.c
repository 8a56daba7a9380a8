#include "stages/partition/multilevel/graph.h"

#include "core/comm/collective.h"

/* Some consecutive rows of a list. */
typedef struct {
    const mesh_graph_rows *rows;
    int64_t first, end;
} run;

static int64_t arcs_of(run r)
{
    return r.rows->neighbours.offsets[r.end] - r.rows->neighbours.offsets[r.first];
}

static int64_t next_chunk_start(const mesh_range *range, int64_t number)
{
    return MESH_MIN(mesh_divide_up(number, MESH_CHUNK) * MESH_CHUNK, range->total);
}

/* Fetches the `count` rows that follow this rank's. */
static int fetch_following(mesh_scope *scope, const mesh_graph_rows *rows, int64_t count,
                           mesh_graph_rows *fetched)
{
    int64_t *numbers;
    mesh_fetch fetch;
    *fetched = (mesh_graph_rows){0};
    NEW(scope, numbers, count);
    for (int64_t i = 0; i < count; i++)
        numbers[i] = rows->range.first + rows->range.count + i;
    TRY(mesh_fetch_new(scope, &rows->range, count, numbers, &fetch));
    TRY(mesh_fetch_items(scope, &fetch, sizeof *rows->weight, rows->weight, &fetched->weight));
    TRY(mesh_fetch_rows(scope, &fetch, &rows->neighbours, &fetched->neighbours));
    if (rows->strength) {
        mesh_adjacency strengths = rows->neighbours;
        mesh_adjacency fetched_strengths;
        strengths.values = rows->strength;
        TRY(mesh_fetch_rows(scope, &fetch, &strengths, &fetched_strengths));
        fetched->strength = fetched_strengths.values;
    }
    return MESH_OK;
}

/* Copies a run of rows to the graph's vertices from `vertex` on. A neighbour of another rank joins
 * `remote`, and its place there gives its index. */
static int copy_run(mesh_scope *scope, run r, int64_t vertex, mesh_set *remote, mesh_graph *graph)
{
    const mesh_graph_rows *rows = r.rows;
    const int64_t *offsets = rows->neighbours.offsets;
    const mesh_range range = graph->range;
    int64_t arc = graph->offsets[vertex];
    for (int64_t i = r.first; i < r.end; i++, vertex++) {
        int64_t chunk_start = range.first + vertex / MESH_CHUNK * MESH_CHUNK;
        bool on_seam = false;
        for (int64_t k = offsets[i]; k < offsets[i + 1]; k++, arc++) {
            int64_t number = rows->neighbours.values[k];
            TRY(mesh_halo_enlist(scope, &range, remote, number, &graph->neighbour[arc]));
            if (rows->strength)
                graph->strength[arc] = (int32_t)MESH_MIN(rows->strength[k], INT32_MAX);
            on_seam |= !mesh_within(number, chunk_start, MESH_CHUNK);
        }
        graph->offsets[vertex + 1] = arc;
        graph->weight[vertex] = rows->weight[i];
        graph->on_seam[vertex] = on_seam;
    }
    return MESH_OK;
}

static int find_totals(mesh_scope *scope, mesh_graph *graph)
{
    enum { ARCS, STRENGTH, WEIGHT, SUMS };
    int64_t arcs = graph->offsets[graph->range.count];
    int64_t sums[SUMS] = {[ARCS] = arcs};
    for (int64_t arc = 0; arc < arcs; arc++)
        sums[STRENGTH] += mesh_arc_strength(graph, arc);
    for (int64_t v = 0; v < graph->range.count; v++) {
        sums[WEIGHT] += graph->weight[v];
        graph->heaviest = MESH_MAX(graph->heaviest, graph->weight[v]);
    }
    TRY(mesh_reduce(scope, MPI_SUM, SUMS, sums));
    graph->arcs = sums[ARCS];
    graph->total_strength = sums[STRENGTH];
    graph->total_weight = sums[WEIGHT];
    return mesh_reduce(scope, MPI_MAX, 1, &graph->heaviest);
}

int mesh_graph_new(mesh_scope *scope, const mesh_graph_rows *rows, mesh_graph *graph)
{
    SCOPE(work, scope);
    const mesh_range *given = &rows->range;
    *graph = (mesh_graph){0};

    /* A rank takes the chunks that begin among its rows, and fetches the rest of the last one. */
    int64_t first = next_chunk_start(given, given->first);
    int64_t count = next_chunk_start(given, given->first + given->count) - first;
    run own = {rows, MESH_MIN(first - given->first, given->count), given->count};
    int64_t kept = own.end - own.first;
    mesh_graph_rows fetched;
    TRY(fetch_following(work, rows, count - kept, &fetched));
    run following = {&fetched, 0, count - kept};
    TRY(mesh_range_by_rank(scope, count, &graph->range));

    int64_t arcs = arcs_of(own) + arcs_of(following);
    NEW_ZERO(scope, graph->offsets, count + 1);
    NEW(scope, graph->neighbour, arcs);
    if (rows->strength)
        NEW(scope, graph->strength, arcs);
    NEW(scope, graph->weight, count);
    NEW(scope, graph->on_seam, count);
    mesh_set remote = {0};
    TRY(copy_run(work, own, 0, &remote, graph));
    TRY(copy_run(work, following, kept, &remote, graph));
    TRY(mesh_halo_from(scope, &graph->range, &remote, &graph->halo));
    return find_totals(scope, graph);
}

int mesh_list_members(mesh_scope *scope, int64_t vertices, const int32_t *set_of, int64_t sets,
                      mesh_adjacency *members)
{
    TRY(mesh_adjacency_new(scope, MESH_ANY, MESH_ANY, sets, members));
    for (int64_t v = 0; v < vertices; v++)
        members->offsets[set_of[v] + 1]++;
    TRY(mesh_adjacency_allocate(scope, members, false));
    for (int64_t v = 0; v < vertices; v++)
        members->values[members->offsets[set_of[v]]++] = v;
    mesh_rewind(members->rows, members->offsets);
    return MESH_OK;
}
