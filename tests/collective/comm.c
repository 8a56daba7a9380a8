/* core/comm. The items of a rank are those of its numbers in the range. */
#include "collective/check.h"
#include "core/comm/collective.h"
#include "core/comm/halo.h"
#include "core/comm/merge.h"
#include "core/comm/sort.h"
#include "core/comm/table.h"

#include <math.h>
#include <string.h>

/* What a distributed array holds for a number. It needs more than 32 bits. */
static int64_t value_of(int64_t number)
{
    return (number + 1) * 10000000019;
}

/* The number that an item refers to. */
static int64_t target_of(const mesh_range *range, int64_t item)
{
    return drawn(1, item, range->total);
}

static int list_values(mesh_scope *scope, const mesh_range *range, int64_t **values)
{
    NEW(scope, *values, range->count);
    for (int64_t i = 0; i < range->count; i++)
        (*values)[i] = value_of(range->first + i);
    return MESH_OK;
}

static int list_targets(mesh_scope *scope, const mesh_range *range, int64_t **targets)
{
    NEW(scope, *targets, range->count);
    for (int64_t i = 0; i < range->count; i++)
        (*targets)[i] = target_of(range, range->first + i);
    return MESH_OK;
}

static int small_collectives(mesh_scope *scope, const mesh_range *range)
{
    int64_t sum = range->count;
    int64_t before;
    int64_t total;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &sum));
    TRY(mesh_scan(scope, range->count, &before, &total));
    CHECK(sum == range->total && total == range->total && before == range->first);

    int64_t *values;
    int64_t *all;
    TRY(list_values(scope, range, &values));
    TRY(mesh_allgather(scope, range->count, sizeof *values, values, &total, &all));
    CHECK(total == range->total);
    for (int64_t i = 0; i < total; i++)
        CHECK(all[i] == value_of(i));

    int root = range->ranks - 1;
    if (scope->context->rank != root)
        mesh_fill(total, all, 0);
    TRY(mesh_broadcast(scope, root, total * (int64_t)sizeof *all, all));
    for (int64_t i = 0; i < total; i++)
        CHECK(all[i] == value_of(i));
    return MESH_OK;
}

/* Two items are bad. The ranks that have neither go on to a collective, and learn of the first. */
static int errors_reach_all_ranks(mesh_scope *scope, const mesh_range *range)
{
    mesh_context context = mesh_context_on(scope->context->comm);
    SCOPE_ON(failing, &context);
    const int64_t bad[] = {range->total / 2, range->total - 1};
    for (int b = 0; b < MESH_LENGTH(bad); b++)
        if (mesh_range_has(range, bad[b]))
            mesh_fail(failing, bad[b], "bad item %d", b);
    int64_t one = 1;
    int status =
        context.error.failed ? mesh_agree(failing) : mesh_reduce(failing, MPI_SUM, 1, &one);
    CHECK(status == MESH_FAILED && strcmp(context.error.message, "bad item 0") == 0);
    return MESH_OK;
}

static int ranges_from_counts(mesh_scope *scope, const mesh_range *range)
{
    int64_t *counts;
    mesh_range made;
    NEW(scope, counts, range->part_count);
    for (int64_t p = 0; p < range->part_count; p++)
        counts[p] = range->start[range->first_part + p + 1] - range->start[range->first_part + p];
    TRY(mesh_range_from_counts(scope, range->parts, counts, &made));
    for (int64_t p = 0; p <= range->parts; p++)
        CHECK(made.start[p] == range->start[p]);
    TRY(mesh_range_by_rank(scope, range->count, &made));
    CHECK(made.parts == range->ranks && made.first == range->first && made.total == range->total);
    return MESH_OK;
}

static int routes_keep_order_and_reply(mesh_scope *scope, const mesh_range *range)
{
    int64_t *targets;
    int64_t *values;
    int64_t *arrived;
    mesh_route route;
    TRY(list_targets(scope, range, &targets));
    TRY(list_values(scope, range, &values));
    TRY(mesh_route_to_owners(scope, range, range->count, targets, 1, &route));
    TRY(mesh_route_send(scope, &route, sizeof *values, values, &arrived));
    int64_t k = 0;
    for (int64_t item = 0; item < range->total; item++)
        if (mesh_range_has(range, target_of(range, item)))
            CHECK(k < route.arrived && arrived[k++] == value_of(item));
    CHECK(k == route.arrived);

    int64_t *replies;
    NEW(scope, replies, range->count);
    for (k = 0; k < route.arrived; k++)
        arrived[k] += scope->context->rank;
    TRY(mesh_route_reply(scope, &route, sizeof *arrived, arrived, replies));
    for (int64_t i = 0; i < range->count; i++)
        CHECK(replies[i] == values[i] + rank_of(range, targets[i]));

    TRY(mesh_route_to_root(scope, range->count, &route));
    TRY(mesh_route_send(scope, &route, sizeof *values, values, &arrived));
    CHECK(route.arrived == (scope->context->rank == 0 ? range->total : 0));
    for (k = 0; k < route.arrived; k++)
        CHECK(arrived[k] == value_of(k));
    return MESH_OK;
}

/* Sends this rank's number with each item. Gives the messages that it and a reply took. */
static int count_messages(mesh_scope *scope, int64_t count, const int *ranks, mesh_route *route,
                          int64_t *messages)
{
    mesh_context *context = scope->context;
    int64_t *items;
    int64_t *arrived;
    NEW(scope, items, count);
    mesh_fill(count, items, context->rank);
    TRY(mesh_route_new(scope, count, ranks, route));
    context->transfer_limit = 1 << 30;
    int64_t before = context->messages_sent;
    TRY(mesh_route_send(scope, route, sizeof *items, items, &arrived));
    TRY(mesh_route_reply(scope, route, sizeof *items, arrived, items));
    *messages = context->messages_sent - before;
    for (int peer = 0; peer < route->from.peers; peer++)
        for (int64_t k = route->from.start[peer]; k < route->from.start[peer + 1]; k++)
            CHECK(arrived[k] == route->from.rank[peer]);
    for (int64_t i = 0; i < count; i++)
        CHECK(items[i] == context->rank);
    return MESH_OK;
}

static int only_crowded_routes_are_relayed(mesh_scope *scope, const mesh_range *range)
{
    enum { LARGE = 1000 };
    int size = range->ranks;
    int next = (scope->context->rank + 1) % size;
    bool relays = size > scope->context->peer_limit;
    int side = (int)ceil(sqrt(size));
    int *ranks;
    mesh_route route;
    int64_t messages;
    NEW(scope, ranks, size + LARGE);
    for (int i = 0; i < size + LARGE; i++)
        ranks[i] = i < size ? i : next;

    /* Round a ring. */
    TRY(count_messages(scope, LARGE, ranks + size, &route, &messages));
    CHECK(route.legs == 1 && messages == (size > 1 ? 2 : 0));

    /* From all to all. Within a team and between teams, each way takes about `side` messages. */
    TRY(count_messages(scope, size, ranks, &route, &messages));
    CHECK(route.from.peers == size);
    CHECK(relays ? messages <= 4 * side - 2 : messages == 2 * (int64_t)(size - 1));

    /* From all to one, which hears only from a member of each team. */
    TRY(count_messages(scope, 1, ranks, &route, &messages));
    CHECK(!relays || size < 3 || route.leg[0].from.peers + route.leg[1].from.peers <= 2 * side);

    /* A large parcel among small ones burdens no third rank. */
    TRY(count_messages(scope, size + LARGE, ranks, &route, &messages));
    CHECK(route.leg[0].arrived >= LARGE && route.leg[0].arrived < (int64_t)2 * LARGE);
    return MESH_OK;
}

/* Keeps each number where it first comes. Numbers are below *end, and no list may be longer than
 * two of those. */
static int drop_repeats(mesh_scope *scope, const void *end, int64_t *count, void *items)
{
    int64_t *numbers = items;
    mesh_set seen = {0};
    CHECK(*count <= 2 * *(const int64_t *)end);
    for (int64_t i = 0; i < *count; i++)
        TRY(mesh_set_add(scope, &seen, numbers[i]));
    for (*count = 0; *count < seen.count; ++*count)
        numbers[*count] = seen.members[*count];
    return MESH_OK;
}

static int merging_holds_two_lists_at_most(mesh_scope *scope, const mesh_range *range)
{
    const int64_t end = 20;
    int64_t *own;
    int64_t *all;
    int64_t total;
    int64_t count = MESH_MIN(range->count, end);
    NEW(scope, own, count);
    for (int64_t i = 0; i < count; i++)
        own[i] = drawn(6, range->first + i, end);
    TRY(mesh_merge_across(scope, (mesh_merger){sizeof *own, drop_repeats, &end}, count, own, &total,
                          &all));
    uint32_t met = 0;
    int64_t k = 0;
    for (int64_t item = 0; item < range->total; item++) {
        int64_t number = drawn(6, item, end);
        bool offered = item - mesh_range_rank_start(range, rank_of(range, item)) < end;
        if (offered && !(met >> number & 1)) {
            CHECK(k < total && all[k++] == number);
            met |= 1U << number;
        }
    }
    CHECK(k == total);
    return MESH_OK;
}

static int records_are_delivered(mesh_scope *scope, const mesh_range *range)
{
    int64_t(*records)[3];
    int64_t *arrived;
    int64_t count;
    NEW(scope, records, range->count);
    for (int64_t i = 0; i < range->count; i++) {
        records[i][0] = target_of(range, range->first + i);
        records[i][1] = range->first + i;
        records[i][2] = value_of(range->first + i);
    }
    TRY(mesh_deliver(scope, range, 3, range->count, (int64_t *)records, &count, &arrived));
    int64_t k = 0;
    for (int64_t item = 0; item < range->total; item++) {
        const int64_t record[] = {target_of(range, item), item, value_of(item)};
        if (mesh_range_has(range, record[0]))
            CHECK(k < count && memcmp(&arrived[3 * k++], record, sizeof record) == 0);
    }
    CHECK(k == count);
    return MESH_OK;
}

static int fetch_reads_items_and_rows(mesh_scope *scope, const mesh_range *range)
{
    int64_t *targets;
    int64_t *values;
    int64_t *fetched;
    mesh_fetch fetch;
    mesh_adjacency whole;
    mesh_adjacency share;
    mesh_adjacency rows;
    TRY(list_targets(scope, range, &targets));
    TRY(list_values(scope, range, &values));
    TRY(draw_rows(scope, 2, range->total, 1000, &whole));
    TRY(share_of(scope, &whole, range, &share));
    TRY(mesh_fetch_new(scope, range, range->count, targets, &fetch));
    TRY(mesh_fetch_items(scope, &fetch, sizeof *values, values, &fetched));
    TRY(mesh_fetch_rows(scope, &fetch, &share, &rows));
    CHECK(rows.rows == range->count);
    for (int64_t i = 0; i < range->count; i++) {
        CHECK(fetched[i] == value_of(targets[i]));
        CHECK(rows_equal(mesh_adjacency_row(&rows, i), mesh_adjacency_row(&whole, targets[i])));
    }
    return MESH_OK;
}

static int redistributing_keeps_the_order(mesh_scope *scope, const mesh_range *range)
{
    int64_t *values;
    int64_t *dealt;
    mesh_range even;
    TRY(list_values(scope, range, &values));
    TRY(mesh_range_even(scope, range->total, 4, &even));
    TRY(mesh_redistribute(scope, range->count, sizeof *values, values, &even, &dealt));
    for (int64_t i = 0; i < even.count; i++)
        CHECK(dealt[i] == value_of(even.first + i));
    return MESH_OK;
}

/* Of `count` random numbers, of which every fifth is negative. */
static int check_halo(mesh_scope *scope, const mesh_range *range, int64_t count)
{
    int64_t *targets;
    bool *covered;
    int64_t remote = 0;
    NEW(scope, targets, count);
    NEW_ZERO(scope, covered, range->total);
    for (int64_t i = 0; i < count; i++) {
        targets[i] = i % 5 == 4 ? -1 - i : target_of(range, range->first + i % range->total);
        if (targets[i] >= 0)
            covered[targets[i]] = true;
    }
    for (int64_t number = 0; number < range->total; number++) {
        remote += covered[number] && !mesh_range_has(range, number);
        covered[number] |= mesh_range_has(range, number);
    }

    mesh_halo halo;
    mesh_adjacency whole;
    mesh_adjacency share;
    mesh_halo_rows view;
    int64_t *values;
    int64_t *extended;
    TRY(list_values(scope, range, &values));
    TRY(draw_rows(scope, 3, range->total, 1000, &whole));
    TRY(share_of(scope, &whole, range, &share));
    TRY(mesh_halo_new(scope, range, count, targets, &halo));
    TRY(mesh_halo_extend(scope, &halo, sizeof *values, values, &extended));
    TRY(mesh_halo_rows_new(scope, &halo, &share, &view));
    CHECK(halo.count == range->count + remote);
    for (int64_t number = 0; number < range->total; number++) {
        if (!covered[number])
            continue;
        CHECK(extended[mesh_halo_index(&halo, number)] == value_of(number));
        CHECK(rows_equal(mesh_halo_row(&view, number), mesh_adjacency_row(&whole, number)));
    }
    return MESH_OK;
}

/* A halo of many numbers and one of few are indexed in different ways. */
static int halos_cover_their_numbers(mesh_scope *scope, const mesh_range *range)
{
    TRY(check_halo(scope, range, 10 * range->total));
    return check_halo(scope, range, range->count);
}

/* The first item that refers to a number, or MESH_NONE. */
static int64_t first_to_refer_to(const mesh_range *range, int64_t number)
{
    for (int64_t item = 0; item < range->total; item++)
        if (target_of(range, item) == number)
            return item;
    return MESH_NONE;
}

static int halos_combine_copies(mesh_scope *scope, const mesh_range *range)
{
    int64_t *targets;
    int64_t *least;
    bool *listed;
    mesh_halo halo;
    TRY(list_targets(scope, range, &targets));
    TRY(mesh_halo_new(scope, range, range->count, targets, &halo));
    NEW(scope, least, halo.count);
    mesh_fill(halo.count, least, MESH_NONE);
    for (int64_t i = range->count - 1; i >= 0; i--)
        least[mesh_halo_index(&halo, targets[i])] = range->first + i;
    TRY(mesh_halo_min(scope, &halo, least));
    TRY(mesh_find_listed(scope, range, range->count, targets, &listed));
    for (int64_t i = 0; i < range->count; i++) {
        CHECK(least[mesh_halo_index(&halo, targets[i])] == first_to_refer_to(range, targets[i]));
        CHECK(least[i] == first_to_refer_to(range, range->first + i));
        CHECK(listed[i] == (least[i] != MESH_NONE));
    }
    return MESH_OK;
}

/* With keys below `end`. An item's place is the number of items that must come before it. */
static int check_sort(mesh_scope *scope, const mesh_range *range, int64_t end)
{
    int64_t *all;
    int64_t *keys;
    mesh_sorted sorted;
    NEW(scope, all, range->total);
    for (int64_t item = 0; item < range->total; item++)
        all[item] = drawn(4, item, end) << 7;
    NEW_COPY(scope, keys, range->count, all + range->first);
    TRY(mesh_sort_across(scope, range->count, keys, &sorted));
    CHECK(sorted.range.total == range->total);
    CHECK(sorted.range.first == range->total * scope->context->rank / range->ranks);
    for (int64_t item = 0; item < range->total; item++) {
        int64_t place = 0;
        for (int64_t other = 0; other < range->total; other++)
            place += all[other] < all[item] || (all[other] == all[item] && other < item);
        int64_t i = place - sorted.range.first;
        if (mesh_range_has(&sorted.range, place))
            CHECK(sorted.keys[i] == all[item] && sorted.order[i] == item);
    }
    return MESH_OK;
}

static int sorting_is_stable_across_ranks(mesh_scope *scope, const mesh_range *range)
{
    TRY(check_sort(scope, range, 1));
    TRY(check_sort(scope, range, 5));
    return check_sort(scope, range, (int64_t)1 << 56);
}

/* Half of the keys have the last pivot and differ only in their first word, so they want the same
 * bucket. In a long range they are more than it takes. */
static void key_of(const mesh_range *range, int64_t item, int64_t key[2])
{
    int64_t which = drawn(5, item, range->total);
    int64_t pivot = which % 2 ? range->total - 1 : which / 4 * 4;
    int64_t low = which % 2 ? which % (1 << MESH_PIVOT_SHIFT) : 0;
    key[0] = pivot << MESH_PIVOT_SHIFT | low;
    key[1] = which - low;
}

/* The first item from `from` on that has the same key. */
static int64_t first_equal(const mesh_range *range, int64_t from, int64_t item)
{
    while (drawn(5, from, range->total) != drawn(5, item, range->total))
        from++;
    return from;
}

static int check_table(mesh_scope *scope, const mesh_range *range, const mesh_range *pivots)
{
    mesh_table table;
    int32_t *entries;
    int32_t distinct = 0;
    NEW(scope, entries, range->count);
    TRY(mesh_table_new(scope, 2, pivots, &table));
    for (int64_t i = 0; i < range->count; i++) {
        int64_t key[2];
        key_of(range, range->first + i, key);
        TRY(mesh_table_reserve(scope, &table, 1));
        CHECK(table.width == MESH_LENGTH(key));
        entries[i] = mesh_table_add(&table, key);
        int64_t earliest = first_equal(range, range->first, range->first + i) - range->first;
        CHECK(entries[i] == (earliest == i ? distinct++ : entries[earliest]));
    }
    CHECK(table.count == distinct);

    int64_t *least;
    NEW(scope, least, distinct);
    for (int64_t i = range->count - 1; i >= 0; i--)
        least[entries[i]] = range->first + i;
    TRY(mesh_table_join(scope, &table));
    TRY(mesh_table_min(scope, &table, 1, least));
    for (int64_t i = 0; i < range->count; i++)
        CHECK(least[entries[i]] == first_equal(range, 0, range->first + i));
    return MESH_OK;
}

static int tables_find_equal_keys(mesh_scope *scope, const mesh_range *range)
{
    TRY(check_table(scope, range, range));
    TRY(check_table(scope, range, NULL));

    int64_t(*keys)[2];
    int64_t *values;
    NEW(scope, keys, range->count);
    TRY(list_values(scope, range, &values));
    for (int64_t i = 0; i < range->count; i++)
        key_of(range, range->first + i, keys[i]);
    TRY(mesh_match(scope, 2, range->count, (int64_t *)keys, values));
    for (int64_t i = 0; i < range->count; i++)
        CHECK(values[i] == value_of(first_equal(range, 0, range->first + i)));
    return MESH_OK;
}

const check comm_checks[] = {
    {"small collectives", small_collectives},
    {"errors", errors_reach_all_ranks},
    {"ranges", ranges_from_counts},
    {"routes", routes_keep_order_and_reply},
    {"relays", only_crowded_routes_are_relayed},
    {"merge", merging_holds_two_lists_at_most},
    {"deliver", records_are_delivered},
    {"fetch", fetch_reads_items_and_rows},
    {"redistribute", redistributing_keeps_the_order},
    {"halos", halos_cover_their_numbers},
    {"copies on halos", halos_combine_copies},
    {"sort", sorting_is_stable_across_ranks},
    {"tables", tables_find_equal_keys},
    {0},
};
