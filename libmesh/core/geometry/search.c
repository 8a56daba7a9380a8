#include "core/geometry/search.h"

#include "core/base/array.h"
#include "core/geometry/dispatch.h"
#include "core/geometry/enclosure.h"

/* So many consecutive elements share a box, and one walk through the tree of queries. If more than
 * CROWD queries meet that box, each element walks for itself. */
enum { BATCH_SIZE = 16, CROWD = 256 };

/* Of an element's size: what the inverse of its map may lose, beyond the coordinates' rounding. */
static const double inverse_error = 1e-12;

typedef struct {
    const mesh_geometry *geometry;
    double margin;
    mesh_enclosure_rule rules[MESH_TYPE_LIMIT]; /* of the types that this rank has */
    int64_t batches;
    mesh_box *batch_boxes;
    int16_t *types;    /* per element, the simplest that describes it */
    double *positions; /* of the nodes of the element whose map was taken last */
} targets;

/* The queries that have come to this rank. A hit's `query` counts among these until it goes back.
 */
typedef struct {
    mesh_query *queries; /* in the tree's order, so that neighbours in space are so in memory */
    int64_t *arrival;    /* per query, its place when it came */
    mesh_box_tree tree;
    int64_t near_count, *near; /* those that met the box of the last walk */
    int64_t *nearer;           /* those of them that meet an element's box */
    mesh_hits hits;
    mesh_location *locations; /* NULL, or per query the best hit, in place of `hits` */
} arrivals;

static const mesh_location nowhere = {MESH_NONE, {0}, {INFINITY, INFINITY, INFINITY}};

static mesh_element_map map_of(const targets *t, int64_t i)
{
    const mesh_type *type = &mesh_types[t->types[i]];
    mesh_geometry_get(t->geometry, i, type->nodes, t->positions);
    return (mesh_element_map){type, t->rules[type->id].basis, t->positions};
}

/* How far outside the elements in this box a point may seem to be, though it is in one. */
static double allowance(const mesh_box *box)
{
    return mesh_rounding(mesh_box_magnitude(box)) + inverse_error * mesh_box_longest_side(box);
}

static int64_t batch_end(const targets *t, int64_t batch)
{
    return MESH_MIN((batch + 1) * BATCH_SIZE, t->geometry->elements->range.count);
}

static int need_rule(mesh_scope *scope, mesh_bases *bases, const mesh_type *type, targets *t)
{
    mesh_enclosure_rule *rule = &t->rules[type->id];
    return rule->basis ? MESH_OK : mesh_enclosure_rule_new(scope, bases, type, rule);
}

static int box_batches(mesh_scope *scope, targets *t)
{
    const mesh_elements *elements = t->geometry->elements;
    mesh_bases bases = {0};
    t->batches = mesh_divide_up(elements->range.count, BATCH_SIZE);
    NEW(scope, t->positions, (int64_t)3 * MESH_MAX_NODES);
    NEW(scope, t->batch_boxes, t->batches);
    NEW(scope, t->types, elements->range.count);
    for (int64_t batch = 0; batch < t->batches; batch++) {
        mesh_box all = MESH_EMPTY_BOX;
        for (int64_t i = batch * BATCH_SIZE; i < batch_end(t, batch); i++) {
            const mesh_type *type = mesh_element_type(elements, i);
            TRY(need_rule(scope, &bases, type, t));
            mesh_geometry_get(t->geometry, i, type->nodes, t->positions);
            type = mesh_simplest_type(&t->rules[type->id], type, t->positions);
            t->types[i] = type->id;
            TRY(need_rule(scope, &bases, type, t));
            const mesh_enclosure_rule *rule = &t->rules[type->id];
            mesh_element_map map = {type, rule->basis, t->positions};
            mesh_box box = mesh_enclosing_box(rule, &map);
            if (t->margin > 0)
                box = mesh_box_widened(box, t->margin * mesh_box_diagonal(&box));
            mesh_box_join(&all, &box);
        }
        t->batch_boxes[batch] = mesh_box_widened(all, allowance(&all));
    }
    return MESH_OK;
}

static int box_queries(mesh_scope *scope, int64_t count, const mesh_query *queries,
                       mesh_box **boxes)
{
    NEW(scope, *boxes, count);
    for (int64_t q = 0; q < count; q++) {
        const double *x = queries[q].x;
        mesh_box point = MESH_EMPTY_BOX;
        if (isfinite(x[0] + x[1] + x[2]))
            mesh_box_add(&point, x);
        (*boxes)[q] = mesh_box_widened(point, queries[q].radius);
    }
    return MESH_OK;
}

static int send_queries(mesh_scope *scope, const targets *t, int64_t count,
                        const mesh_query *queries, mesh_dispatch *dispatch, mesh_query **arrived)
{
    SCOPE(work, scope);
    mesh_box_tree batches;
    mesh_covers covers;
    mesh_box *boxes;
    TRY(mesh_box_tree_new(work, t->batches, t->batch_boxes, &batches));
    TRY(mesh_covers_new(work, &batches, &covers));
    TRY(box_queries(work, count, queries, &boxes));
    TRY(mesh_dispatch_new(scope, &covers, count, boxes, dispatch));
    FREE(boxes);
    return mesh_dispatch_send(scope, dispatch, sizeof *queries, queries, arrived);
}

/* Lists the queries that meet a box. Returns false, with only some, if there are more than `limit`.
 */
static bool list_near(arrivals *a, const mesh_box *box, int64_t limit)
{
    mesh_box_walk walk = mesh_box_walk_of(&a->tree);
    a->near_count = 0;
    for (int64_t q; mesh_box_walk_next(&walk, box, &q);) {
        if (a->near_count == limit)
            return false;
        a->near[a->near_count++] = q;
    }
    return true;
}

/* Which queries meet a box cannot be predicted, so this has no branch. */
static int64_t list_nearer(const arrivals *a, const mesh_box *box)
{
    int64_t count = 0;
    for (int64_t k = 0; k < a->near_count; k++) {
        a->nearer[count] = a->near[k];
        count += mesh_boxes_meet(&a->tree.boxes[a->near[k]], box);
    }
    return count;
}

static void keep_better(mesh_location *best, const mesh_location *other)
{
    bool ahead = mesh_precedes(other->corner_mean, best->corner_mean);
    bool behind = mesh_precedes(best->corner_mean, other->corner_mean);
    if (ahead || (!behind && other->element < best->element))
        *best = *other;
}

static int record(mesh_scope *scope, const mesh_element_map *map, const mesh_hit *hit, arrivals *a)
{
    if (!a->locations) {
        PUSH(scope, a->hits.hit, a->hits.count, *hit);
        return MESH_OK;
    }
    int corners = map->type->shape->corners;
    mesh_location found = {hit->element, {hit->at[0], hit->at[1], hit->at[2]}, {0}};
    for (int64_t c = 0; c < corners; c++)
        mesh_add_scaled(found.corner_mean, 1.0 / corners, map->positions + 3 * c);
    keep_better(&a->locations[hit->query], &found);
    return MESH_OK;
}

/* Tries element i on the queries near it: first its box, then its half-spaces, and only then its
 * map. `listed` says whether a->near has all of them already. */
static int try_element(mesh_scope *scope, const targets *t, int64_t i, bool listed, arrivals *a)
{
    int64_t number = t->geometry->elements->range.first + i;
    mesh_element_map map = map_of(t, i);
    const mesh_enclosure_rule *rule = &t->rules[map.type->id];
    mesh_box box = mesh_enclosing_box(rule, &map);
    double slack = allowance(&box) + t->margin * mesh_box_diagonal(&box);
    box = mesh_box_widened(box, slack);
    if (!listed)
        list_near(a, &box, INT64_MAX);
    int64_t count = list_nearer(a, &box);
    bool only_its_own = count == 1 && a->queries[a->nearer[0]].except == number;
    if (count == 0 || only_its_own)
        return MESH_OK;

    mesh_half_spaces spaces;
    mesh_linear_part centre = mesh_linearise_centre(rule, &map);
    mesh_enclosing_half_spaces(rule, &map, &centre, &spaces);
    for (int64_t k = 0; k < count; k++) {
        const mesh_query *query = &a->queries[a->nearer[k]];
        if (query->except == number ||
            !mesh_half_spaces_reach(&spaces, query->x, query->radius + slack))
            continue;
        mesh_hit hit = {.query = a->arrival[a->nearer[k]], .element = number};
        hit.distance = mesh_nearest_point(&map, &centre, query->x, hit.at);
        if (hit.distance <= query->radius + slack)
            TRY(record(scope, &map, &hit, a));
    }
    return MESH_OK;
}

/* Builds the tree, and puts the queries and their boxes in its order. */
static int arrange_queries(mesh_scope *scope, int64_t count, arrivals *a)
{
    mesh_box *boxes;
    mesh_query *sorted;
    TRY(box_queries(scope, count, a->queries, &boxes));
    TRY(mesh_box_tree_new(scope, count, boxes, &a->tree));
    FREE(boxes);
    NEW(scope, sorted, count);
    NEW_COPY(scope, a->arrival, count, a->tree.order);
    mesh_gather(count, a->arrival, sizeof *sorted, a->queries, sorted);
    FREE(a->queries);
    a->queries = sorted;
    TRY(box_queries(scope, count, sorted, &boxes));
    a->tree.boxes = boxes;
    for (int64_t q = 0; q < count; q++)
        a->tree.order[q] = q;
    return MESH_OK;
}

/* The hits come out in the order of their elements. This uses up the queries. */
static int answer(mesh_scope *scope, const targets *t, int64_t count, arrivals *a)
{
    SCOPE(work, scope);
    NEW(scope, a->hits.hit, 0);
    NEW(work, a->near, count);
    NEW(work, a->nearer, count);
    TRY(arrange_queries(work, count, a));
    for (int64_t batch = 0; batch < t->batches; batch++) {
        bool listed = list_near(a, &t->batch_boxes[batch], CROWD);
        if (a->near_count == 0)
            continue;
        for (int64_t i = batch * BATCH_SIZE; i < batch_end(t, batch); i++)
            TRY(try_element(scope, t, i, listed, a));
    }
    return MESH_OK;
}

/* Takes each hit to the rank that asked. Elements are numbered rank by rank, so the hits arrive in
 * their order, which the sort by query keeps. */
static int return_hits(mesh_scope *scope, const mesh_dispatch *dispatch, mesh_hits *found,
                       mesh_hits *hits)
{
    SCOPE(work, scope);
    const mesh_runs *from = &dispatch->route.from;
    int64_t *asked_as;
    int *askers;
    TRY(mesh_route_send(work, &dispatch->route, sizeof *asked_as, dispatch->question, &asked_as));
    NEW(work, askers, found->count);
    for (int64_t h = 0; h < found->count; h++) {
        int64_t arrival = found->hit[h].query;
        askers[h] = from->rank[mesh_lower_bound(from->peers, from->start + 1, arrival + 1)];
        found->hit[h].query = asked_as[arrival];
    }

    mesh_route back;
    mesh_hit *arrived;
    TRY(mesh_route_new(work, found->count, askers, &back));
    TRY(mesh_route_send(work, &back, sizeof *arrived, found->hit, &arrived));

    int64_t *keys;
    int64_t *order;
    hits->count = back.arrived;
    NEW(work, keys, hits->count);
    NEW(scope, hits->hit, hits->count);
    for (int64_t h = 0; h < hits->count; h++)
        keys[h] = arrived[h].query;
    TRY(mesh_sort_order(work, hits->count, keys, &order));
    mesh_gather(hits->count, order, sizeof *arrived, arrived, hits->hit);
    return MESH_OK;
}

int mesh_search(mesh_scope *scope, const mesh_geometry *geometry, double margin, int64_t count,
                const mesh_query *queries, mesh_hits *hits)
{
    SCOPE(work, scope);
    targets t = {.geometry = geometry, .margin = margin};
    arrivals a = {0};
    mesh_dispatch dispatch;
    TRY(box_batches(work, &t));
    TRY(send_queries(work, &t, count, queries, &dispatch, &a.queries));
    TRY(answer(work, &t, dispatch.route.arrived, &a));
    return return_hits(scope, &dispatch, &a.hits, hits);
}

int mesh_search_locations(mesh_scope *scope, const mesh_geometry *geometry, double margin,
                          int64_t count, const double (*points)[3], mesh_location *locations)
{
    SCOPE(work, scope);
    targets t = {.geometry = geometry, .margin = margin};
    arrivals a = {0};
    mesh_dispatch dispatch;
    mesh_query *queries;
    NEW(work, queries, count);
    for (int64_t q = 0; q < count; q++) {
        queries[q] = (mesh_query){{points[q][0], points[q][1], points[q][2]}, 0, MESH_NONE};
        locations[q] = nowhere;
    }
    TRY(box_batches(work, &t));
    TRY(send_queries(work, &t, count, queries, &dispatch, &a.queries));
    FREE(queries);
    NEW(work, a.locations, dispatch.route.arrived);
    for (int64_t q = 0; q < dispatch.route.arrived; q++)
        a.locations[q] = nowhere;
    TRY(answer(work, &t, dispatch.route.arrived, &a));

    mesh_location *replies;
    NEW(work, replies, dispatch.route.sent);
    TRY(mesh_route_reply(work, &dispatch.route, sizeof *replies, a.locations, replies));
    for (int64_t k = 0; k < dispatch.route.sent; k++)
        keep_better(&locations[dispatch.question[k]], &replies[k]);
    return MESH_OK;
}
