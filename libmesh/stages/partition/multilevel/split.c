/* Splits each bundle on one rank. The bundles are dealt evenly, so the ranks work side by side. */
#include "stages/partition/multilevel/division.h"

#include "core/comm/collective.h"
#include "stages/partition/metis.h"

/* What a vertex takes along to its bundle's rank. Its arcs travel in a list of their own. */
typedef struct {
    int64_t number, weight;
    int32_t bundle, arcs;
} sent_vertex;

typedef struct {
    int64_t neighbour, strength;
} sent_arc;

/* The vertices of this rank's bundles, by ascending number, and the arcs within those bundles. */
typedef struct {
    mesh_route route;
    sent_vertex *vertices;
    int64_t *offsets;
    sent_arc *arcs;
} gathered;

static int gather_bundles(mesh_scope *scope, const mesh_division *division, const mesh_range *dealt,
                          gathered *g)
{
    SCOPE(work, scope);
    const mesh_graph *graph = division->graph;
    int64_t count = graph->range.count;
    sent_vertex *vertices;
    sent_arc *arcs;
    int *vertex_rank;
    int *arc_rank;
    int64_t arc_count = 0;
    NEW(work, vertices, count);
    NEW(work, vertex_rank, count);
    NEW(work, arcs, graph->offsets[count]);
    NEW(work, arc_rank, graph->offsets[count]);
    for (int64_t v = 0; v < count; v++) {
        int32_t bundle = division->bundle[v];
        vertices[v] = (sent_vertex){graph->range.first + v, graph->weight[v], bundle, 0};
        vertex_rank[v] = mesh_range_rank(dealt, bundle);
        for (int64_t arc = graph->offsets[v]; arc < graph->offsets[v + 1]; arc++) {
            if (division->bundle[graph->neighbour[arc]] != bundle)
                continue;
            arcs[arc_count] = (sent_arc){mesh_vertex_number(graph, graph->neighbour[arc]),
                                         mesh_arc_strength(graph, arc)};
            arc_rank[arc_count++] = vertex_rank[v];
            vertices[v].arcs++;
        }
    }

    /* Both routes keep the order, so the arcs arrive vertex by vertex. */
    mesh_route arc_route;
    TRY(mesh_route_new(scope, count, vertex_rank, &g->route));
    TRY(mesh_route_send(scope, &g->route, sizeof *vertices, vertices, &g->vertices));
    TRY(mesh_route_new(work, arc_count, arc_rank, &arc_route));
    TRY(mesh_route_send(scope, &arc_route, sizeof *arcs, arcs, &g->arcs));
    NEW_ZERO(scope, g->offsets, g->route.arrived + 1);
    for (int64_t i = 0; i < g->route.arrived; i++)
        g->offsets[i + 1] = g->offsets[i] + g->vertices[i].arcs;
    ASSERT(g->offsets[g->route.arrived] == arc_route.arrived);
    return MESH_OK;
}

/* The graph of some gathered vertices, which are all of one bundle. */
static int extract_graph(mesh_scope *scope, const gathered *g, mesh_row members,
                         mesh_small_graph *graph)
{
    SCOPE(work, scope);
    mesh_set numbers = {0};
    mesh_adjacency *rows = &graph->neighbours;
    TRY(mesh_adjacency_new(scope, MESH_ANY, MESH_ANY, members.count, rows));
    NEW(scope, graph->weight, members.count);
    for (int64_t i = 0; i < members.count; i++) {
        const sent_vertex *vertex = &g->vertices[members.values[i]];
        TRY(mesh_set_add(work, &numbers, vertex->number));
        graph->weight[i] = vertex->weight;
        rows->offsets[i + 1] = vertex->arcs;
    }
    TRY(mesh_adjacency_allocate(scope, rows, false));
    NEW(scope, graph->strength, mesh_adjacency_size(rows));
    for (int64_t i = 0; i < members.count; i++) {
        const sent_arc *arc = &g->arcs[g->offsets[members.values[i]]];
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++, arc++) {
            rows->values[k] = mesh_set_find(&numbers, arc->neighbour);
            graph->strength[k] = arc->strength;
            ASSERT(rows->values[k] >= 0);
        }
    }
    return MESH_OK;
}

/* Cuts the vertices, in the curve's order, into runs of about the right weight. If there are enough
 * vertices, no run is empty. */
static void cut_along_curve(const mesh_small_graph *graph, const mesh_shares *shares,
                            int32_t *share)
{
    int64_t count = graph->neighbours.rows;
    int64_t total = 0;
    for (int64_t v = 0; v < count; v++)
        total += graph->weight[v];
    int64_t parts = shares->start[shares->count] - shares->start[0];
    int64_t before = 0;
    int32_t s = 0;
    for (int64_t v = 0; v < count; v++) {
        int64_t end = mesh_share(total, shares->start[s + 1] - shares->start[0], parts);
        int64_t later_shares = shares->count - 1 - s;
        bool full = before + graph->weight[v] / 2 >= end;
        bool needed_later = count - v <= later_shares;
        if (v > 0 && later_shares > 0 && (full || needed_later))
            s++;
        share[v] = s;
        before += graph->weight[v];
    }
}

static bool fills_all_shares(int64_t count, const int32_t *share, int64_t shares)
{
    bool filled[MESH_MOST_SHARES] = {false};
    for (int64_t v = 0; v < count; v++) {
        shares -= !filled[share[v]];
        filled[share[v]] = true;
    }
    return shares == 0;
}

static int split_graph(mesh_scope *scope, const mesh_small_graph *graph, const mesh_shares *shares,
                       int32_t *share)
{
    int64_t count = graph->neighbours.rows;
    ASSERT(shares->count <= MESH_MOST_SHARES);
    if (MESH_HAS_METIS && shares->count > 1 && count > shares->count) {
        TRY(mesh_split_with_metis(scope, graph, shares, share));
        if (fills_all_shares(count, share, shares->count))
            return MESH_OK;
    }
    cut_along_curve(graph, shares, share);
    return MESH_OK;
}

/* The fewer the bundles, the more one unlucky bisection costs. */
static int tries_for(const mesh_bundles *bundles)
{
    if (bundles->count <= 8)
        return 4;
    return bundles->count <= 32 ? 2 : 1;
}

/* Splits one bundle, and gives each of its gathered vertices a bundle of `next`. */
static int split_bundle(mesh_scope *scope, const mesh_division *division, const mesh_bundles *next,
                        int64_t bundle, const gathered *g, mesh_row members, int32_t *result)
{
    SCOPE(work, scope);
    const int64_t *start = division->bundles->start;
    int64_t first = mesh_lower_bound(next->count, next->start, start[bundle]);
    int64_t end = mesh_lower_bound(next->count, next->start, start[bundle + 1]);
    mesh_shares shares = {.count = end - first,
                          .start = next->start + first,
                          .tolerance = division->task->tolerance,
                          .tries = tries_for(next),
                          .seed = mesh_dice(division->seed, bundle)};
    mesh_small_graph graph;
    int32_t *share;
    TRY(extract_graph(work, g, members, &graph));
    NEW(work, share, members.count);
    TRY(split_graph(scope, &graph, &shares, share));
    for (int64_t i = 0; i < members.count; i++)
        result[members.values[i]] = (int32_t)first + share[i];
    return MESH_OK;
}

int mesh_split_bundles(mesh_scope *scope, mesh_division *division, const mesh_bundles *next)
{
    SCOPE(work, scope);
    mesh_range dealt;
    gathered g;
    ASSERT(next->before == division->bundles);
    TRY(mesh_range_even(work, division->bundles->count, scope->context->size, &dealt));
    TRY(gather_bundles(work, division, &dealt, &g));

    /* List the gathered vertices of each bundle. */
    mesh_adjacency members;
    int32_t *own_bundle; /* counted from this rank's first */
    NEW(work, own_bundle, g.route.arrived);
    for (int64_t i = 0; i < g.route.arrived; i++)
        own_bundle[i] = (int32_t)(g.vertices[i].bundle - dealt.first);
    TRY(mesh_list_members(work, g.route.arrived, own_bundle, dealt.count, &members));

    /* Split the bundles, and tell the vertices' ranks. */
    int32_t *result;
    NEW(work, result, g.route.arrived);
    mesh_next_seed(division);
    for (int64_t b = 0; b < dealt.count; b++)
        TRY(split_bundle(scope, division, next, dealt.first + b, &g,
                         mesh_adjacency_row(&members, b), result));
    TRY(mesh_route_reply(scope, &g.route, sizeof *result, result, division->bundle));
    division->bundles = next;
    return mesh_halo_pull(scope, &division->graph->halo, sizeof *result, division->bundle);
}
