#include "core/comm/route.h"

#include "core/base/array.h"
#include "core/comm/collective.h"

/* The rank that passes this one's small parcels on to `destination`; route.h has a picture. */
static int relay_for(const mesh_context *context, int destination)
{
    int64_t teams = context->teams;
    int64_t team = ((context->rank + 1) * teams - 1) / context->size; /* inverts mesh_share */
    int64_t first = mesh_share(context->size, team, teams);
    int64_t end = mesh_share(context->size, team + 1, teams);
    ASSERT(first <= context->rank && context->rank < end);
    return (int)(first + destination % (end - first));
}

/* Gives each item of the `direct` leg the rank where it stops first.
 *
 * A parcel is all that one rank has for another. A large one goes straight to its destination, for
 * no rank can send many of those, and they would fill the memory of the rank that relayed them. */
static int choose_stops(mesh_scope *scope, const mesh_leg *direct, int *stops)
{
    const mesh_context *context = scope->context;
    const mesh_runs *to = &direct->to;
    int64_t most_items = MESH_MAX(direct->sent, direct->arrived);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &most_items));
    for (int peer = 0; peer < to->peers; peer++) {
        int destination = to->rank[peer];
        int64_t parcel = to->start[peer + 1] - to->start[peer];
        bool is_large = parcel * context->teams > most_items;
        bool goes_straight = is_large || destination == context->rank;
        int stop = goes_straight ? destination : relay_for(context, destination);
        for (int64_t k = to->start[peer]; k < to->start[peer + 1]; k++)
            stops[direct->order ? direct->order[k] : k] = stop;
    }
    return MESH_OK;
}

/* Makes a route of two legs for the items of the `direct` one. */
static int make_relayed(mesh_scope *scope, const mesh_leg *direct, const int *ranks,
                        mesh_route *route)
{
    SCOPE(work, scope);
    *route = (mesh_route){.sent = direct->sent, .legs = 2};
    mesh_leg *first = &route->leg[0];
    mesh_leg *second = &route->leg[1];

    /* The first leg tells the stops where their items go on to. */
    int *stops;
    int *destinations;
    NEW(work, stops, direct->sent);
    TRY(choose_stops(work, direct, stops));
    TRY(mesh_leg_plan(scope, direct->sent, stops, first));
    TRY(mesh_leg_connect(scope, first, NULL));
    TRY(mesh_leg_send(work, first, sizeof *ranks, ranks, &destinations));
    TRY(mesh_leg_plan(scope, first->arrived, destinations, second));
    TRY(mesh_leg_connect(scope, second, NULL));
    FREE(stops);
    FREE(destinations);

    /* The second tells the destinations where their items came from. A parcel is never divided and
     * keeps its order, so sorting by source gives the order of a direct route. */
    int *sources_at_stop;
    int *sources;
    NEW(work, sources_at_stop, first->arrived);
    for (int peer = 0; peer < first->from.peers; peer++)
        for (int64_t k = first->from.start[peer]; k < first->from.start[peer + 1]; k++)
            sources_at_stop[k] = first->from.rank[peer];
    TRY(mesh_leg_send(work, second, sizeof *sources, sources_at_stop, &sources));
    route->arrived = second->arrived;
    return mesh_sort_by_rank(scope, route->arrived, sources, &route->from, &route->by_source);
}

/* Makes a route of one leg, whose arrays move into `scope`. */
static void make_direct(mesh_scope *scope, const mesh_leg *leg, mesh_route *route)
{
    *route = (mesh_route){
        .sent = leg->sent, .arrived = leg->arrived, .from = leg->from, .legs = 1, .leg = {*leg}};
    void *arrays[] = {leg->order, leg->to.rank, leg->to.start, leg->from.rank, leg->from.start};
    for (int a = 0; a < MESH_LENGTH(arrays); a++)
        mesh_keep(scope, arrays[a]);
}

int mesh_route_new(mesh_scope *scope, int64_t count, const int *ranks, mesh_route *route)
{
    const mesh_context *context = scope->context;
    SCOPE(work, scope);
    mesh_leg direct;
    TRY(mesh_leg_plan(work, count, ranks, &direct));

    /* Try the direct way, unless some rank would send to too many. Then see whether any would
     * receive from too many, and so have to reply to them. */
    bool crowded = direct.to.peers > context->peer_limit;
    TRY(mesh_leg_connect(work, &direct, &crowded));
    if (!crowded && context->size > context->peer_limit) {
        crowded = direct.from.peers > context->peer_limit;
        TRY(mesh_agree_on_any(scope, &crowded));
    }
    if (crowded)
        return make_relayed(scope, &direct, ranks, route);
    make_direct(scope, &direct, route);
    return MESH_OK;
}

int mesh_route_to_owners(mesh_scope *scope, const mesh_range *range, int64_t count,
                         const int64_t *numbers, int stride, mesh_route *route)
{
    SCOPE(work, scope);
    int *ranks;
    int64_t *first;
    ASSERT(range->ranks == scope->context->size);
    NEW(work, ranks, count);
    NEW(work, first, range->ranks + 1);
    for (int r = 0; r <= range->ranks; r++)
        first[r] = mesh_range_rank_start(range, r);
    /* A number mostly has the same owner as the one before it; search only if it has not. */
    int rank = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t number = numbers[i * stride];
        if (number < first[rank] || number >= first[rank + 1]) {
            ASSERT(0 <= number && number < range->total);
            rank = (int)mesh_lower_bound(range->ranks - 1, first + 1, number + 1);
        }
        ranks[i] = rank;
    }
    return mesh_route_new(scope, count, ranks, route);
}

int mesh_route_to_root(mesh_scope *scope, int64_t count, mesh_route *route)
{
    mesh_leg leg;
    TRY(mesh_leg_plan_to_one(scope, count, 0, &leg));
    TRY(mesh_leg_connect(scope, &leg, NULL));
    make_direct(scope, &leg, route);
    return MESH_OK;
}

int mesh_route_send(mesh_scope *scope, const mesh_route *route, size_t size, const void *items,
                    void *arrived)
{
    if (route->legs == 1)
        return mesh_leg_send(scope, &route->leg[0], size, items, arrived);
    SCOPE(work, scope);
    void *at_stop;
    void *unsorted;
    void *sorted;
    TRY(mesh_leg_send(work, &route->leg[0], size, items, &at_stop));
    if (!route->by_source)
        return mesh_leg_send(scope, &route->leg[1], size, at_stop, arrived);
    TRY(mesh_leg_send(work, &route->leg[1], size, at_stop, &unsorted));
    FREE(at_stop);
    MESH_ASSIGN(sorted, mesh_allocate(scope, route->arrived, size, false));
    mesh_gather(route->arrived, route->by_source, size, unsorted, sorted);
    mesh_set_pointer(arrived, sorted);
    return MESH_OK;
}

int mesh_route_reply(mesh_scope *scope, const mesh_route *route, size_t size, const void *answers,
                     void *replies)
{
    if (route->legs == 1)
        return mesh_leg_reply(scope, &route->leg[0], size, answers, replies);
    SCOPE(work, scope);
    void *unsorted = NULL;
    void *at_stop;
    if (route->by_source) {
        MESH_ASSIGN(unsorted, mesh_allocate(work, route->arrived, size, false));
        mesh_scatter(route->arrived, route->by_source, size, answers, unsorted);
    }
    MESH_ASSIGN(at_stop, mesh_allocate(work, route->leg[1].sent, size, false));
    TRY(mesh_leg_reply(scope, &route->leg[1], size, unsorted ? unsorted : answers, at_stop));
    FREE(unsorted);
    return mesh_leg_reply(scope, &route->leg[0], size, at_stop, replies);
}

/* Undoes a sort: row i goes to place order[i]. */
static int unsort_rows(mesh_scope *scope, const int64_t *order, mesh_adjacency *rows)
{
    if (!order)
        return MESH_OK;
    SCOPE(work, scope);
    mesh_adjacency sorted = *rows;
    int64_t *inverse;
    mesh_adjacency_keep(work, &sorted);
    NEW(work, inverse, sorted.rows);
    for (int64_t i = 0; i < sorted.rows; i++)
        inverse[order[i]] = i;
    return mesh_adjacency_select(scope, &sorted, sorted.rows, inverse, rows);
}

int mesh_route_reply_rows(mesh_scope *scope, const mesh_route *route, mesh_adjacency *answers,
                          mesh_adjacency *replies)
{
    /* Each copy of the rows is freed as soon as the next is made. */
    mesh_adjacency rows = *answers;
    *answers = (mesh_adjacency){0};
    TRY(unsort_rows(scope, route->by_source, &rows));
    for (int l = route->legs - 1; l >= 0; l--) {
        mesh_adjacency before = rows;
        TRY(mesh_leg_return_rows(scope, &route->leg[l], &before, &rows));
        mesh_adjacency_free(&before);
        TRY(unsort_rows(scope, route->leg[l].order, &rows));
    }
    *replies = rows;
    return MESH_OK;
}

int mesh_deliver(mesh_scope *scope, const mesh_range *range, int width, int64_t count,
                 const int64_t *records, int64_t *arrived_count, int64_t **arrived)
{
    SCOPE(work, scope);
    mesh_route route;
    TRY(mesh_route_to_owners(work, range, count, records, width, &route));
    *arrived_count = route.arrived;
    return mesh_route_send(scope, &route, (size_t)width * sizeof *records, records, arrived);
}
