#include "stages/partition/multilevel/coarsen.h"

enum { END = -1, LARGE_GRAPH = 60000 };

/* A cluster of one chunk. It goes by the index in the chunk of the vertex that it began with. */
typedef struct {
    int64_t weight;
    int64_t pull;    /* the strength of the arcs from the cluster that seeks a partner, or 0 */
    int16_t members; /* 0 once it has joined another */
    int16_t last;    /* of those */
    int16_t round;   /* in which it last took in another */
    int16_t number;  /* among the clusters that are left in the end, or END */
} cluster;

typedef struct {
    const mesh_graph *graph;
    mesh_chunk chunk;
    int16_t vertices; /* of the chunk */
    int64_t heaviest;
    cluster clusters[MESH_CHUNK];
    int16_t cluster_of[MESH_CHUNK], next_member[MESH_CHUNK]; /* per vertex */
    int16_t pulled[MESH_CHUNK + 1];                          /* the clusters that have a pull */
} clustering;

_Static_assert(MESH_CHUNK <= INT16_MAX, "an index in a chunk has 16 bits");

static bool fit_together(const clustering *c, const cluster *a, const cluster *b)
{
    return a->weight + b->weight <= c->heaviest && a->members + b->members <= MESH_MOST_MEMBERS;
}

static void join(clustering *c, int16_t guest, int16_t host, int16_t round)
{
    cluster *from = &c->clusters[guest];
    cluster *to = &c->clusters[host];
    for (int16_t member = guest; member != END; member = c->next_member[member])
        c->cluster_of[member] = host;
    c->next_member[to->last] = guest;
    to->last = from->last;
    to->weight += from->weight;
    to->members = (int16_t)(to->members + from->members);
    to->round = round;
    from->members = 0;
}

/* Sums the arcs of a cluster by the cluster that they lead to. Returns how many those are. */
static int pull_neighbours(clustering *c, int16_t seeker)
{
    const mesh_graph *graph = c->graph;
    const mesh_chunk chunk = c->chunk;
    int count = 0;
    c->clusters[seeker].pull = 1; /* which keeps it out of the list */
    for (int16_t member = seeker; member != END; member = c->next_member[member]) {
        const int64_t *arcs = &graph->offsets[chunk.first + member];
        for (int64_t arc = arcs[0], end = arcs[1]; arc < end; arc++) {
            if (!mesh_within(graph->neighbour[arc], chunk.first, chunk.count))
                continue;
            int16_t other = c->cluster_of[graph->neighbour[arc] - chunk.first];
            c->pulled[count] = other;
            count += c->clusters[other].pull == 0;
            c->clusters[other].pull += mesh_arc_strength(graph, arc);
        }
    }
    c->clusters[seeker].pull = 0;
    return count;
}

/* The neighbour that a cluster should join, or END. Strong arcs make compact clusters, and light
 * partners make even ones. A partner that has grown in this round already counts half. */
static int16_t best_partner(clustering *c, int16_t seeker, int16_t round)
{
    int16_t best = END;
    double best_score = 0;
    int count = pull_neighbours(c, seeker);
    for (int k = 0; k < count; k++) {
        cluster *other = &c->clusters[c->pulled[k]];
        double pull = (double)other->pull;
        double score = pull * pull / (double)(other->weight << (other->round == round));
        bool better = (score > best_score) & fit_together(c, &c->clusters[seeker], other);
        best = (int16_t)(better ? c->pulled[k] : best);
        best_score = better ? score : best_score;
        other->pull = 0;
    }
    return best;
}

/* Each cluster in turn joins a neighbour, unless one has joined it. */
static void pair_clusters(clustering *c, int16_t round)
{
    for (int16_t i = 0; i < c->vertices; i++) {
        if (c->clusters[i].members == 0 || c->clusters[i].round == round)
            continue;
        int16_t partner = best_partner(c, i, round);
        if (partner != END)
            join(c, i, partner, round);
    }
}

/* A vertex without arcs has no partner, so it joins the last one of its kind. Else a mesh of loose
 * cells would never shrink. */
static void join_loners(clustering *c)
{
    const int64_t *offsets = c->graph->offsets + c->chunk.first;
    int16_t last = END;
    for (int16_t i = 0; i < c->vertices; i++) {
        if (offsets[i] < offsets[i + 1])
            continue;
        if (last != END && fit_together(c, &c->clusters[i], &c->clusters[last]))
            join(c, i, last, 0);
        else
            last = i;
    }
}

/* Returns the number of the chunk's clusters. */
static int16_t cluster_chunk(clustering *c)
{
    /* Smaller steps give a better cut, and a small graph can afford them. */
    int16_t rounds = c->graph->range.total > LARGE_GRAPH ? 2 : 1;
    c->vertices = (int16_t)c->chunk.count;
    for (int16_t i = 0; i < c->vertices; i++) {
        int64_t weight = c->graph->weight[c->chunk.first + i];
        c->clusters[i] = (cluster){.weight = weight, .members = 1, .last = i, .number = END};
        c->cluster_of[i] = i;
        c->next_member[i] = END;
    }
    for (int16_t round = 1; round <= rounds; round++)
        pair_clusters(c, round);
    join_loners(c);
    int16_t count = 0;
    for (int64_t i = 0; i < c->chunk.count; i++) {
        cluster *own = &c->clusters[c->cluster_of[i]];
        if (own->number == END)
            own->number = count++;
    }
    return count;
}

int mesh_coarsen(mesh_scope *scope, const mesh_graph *graph, int64_t heaviest,
                 mesh_coarsening *clusters)
{
    SCOPE(work, scope);
    clustering *c;
    int32_t count = 0;
    NEW(work, c, 1);
    NEW(scope, clusters->of_vertex, graph->range.count);
    c->graph = graph;
    c->heaviest = heaviest;
    for (c->chunk = (mesh_chunk){0}; mesh_next_chunk(graph, &c->chunk);) {
        int32_t before = count;
        count += cluster_chunk(c);
        for (int64_t i = 0; i < c->chunk.count; i++)
            clusters->of_vertex[c->chunk.first + i] = before + c->clusters[c->cluster_of[i]].number;
    }
    return mesh_range_by_rank(scope, count, &clusters->range);
}

/* The cluster of each vertex of the halo, as an index: this rank's clusters come first, and then
 * the members of `remote`. */
static int index_clusters(mesh_scope *scope, const mesh_graph *fine,
                          const mesh_coarsening *clusters, mesh_set *remote, int32_t **index)
{
    const mesh_range *range = &clusters->range;
    TRY(mesh_set_reserve(scope, remote, fine->halo.remote.count));
    TRY(mesh_halo_extend(scope, &fine->halo, sizeof **index, clusters->of_vertex, index));
    for (int64_t v = fine->range.count; v < fine->halo.count; v++) {
        int rank = mesh_range_rank(&fine->range, mesh_vertex_number(fine, v));
        int64_t number = mesh_range_rank_start(range, rank) + (*index)[v];
        TRY(mesh_halo_enlist(scope, range, remote, number, &(*index)[v]));
    }
    return MESH_OK;
}

int mesh_contract(mesh_scope *scope, const mesh_graph *fine, const mesh_coarsening *clusters,
                  mesh_graph *coarse)
{
    SCOPE(work, scope);
    const mesh_range *range = &clusters->range;
    mesh_set remote = {0};
    int32_t *index;
    mesh_adjacency members;
    TRY(index_clusters(work, fine, clusters, &remote, &index));
    TRY(mesh_list_members(work, fine->range.count, clusters->of_vertex, clusters->range.count,
                          &members));

    /* The rows get room for all fine arcs, of which they touch only what they need. */
    mesh_graph_rows rows = {.range = *range};
    int64_t *pull; /* the strength of the present cluster's arcs to each cluster */
    int64_t room = fine->offsets[fine->range.count] + 1;
    TRY(mesh_adjacency_new(work, MESH_ANY, MESH_ANY, range->count, &rows.neighbours));
    NEW(work, rows.neighbours.values, room);
    NEW(work, rows.strength, room);
    NEW_ZERO(work, rows.weight, range->count);
    NEW_ZERO(work, pull, range->count + remote.count);
    int64_t *neighbour = rows.neighbours.values;
    int64_t end = 0;
    for (int64_t c = 0; c < range->count; c++) {
        /* Sum the members' arcs by the cluster that they lead to, and list each cluster when it is
         * first met. The cluster itself counts as met. */
        int64_t first = end;
        pull[c] = 1;
        for (int64_t m = members.offsets[c]; m < members.offsets[c + 1]; m++) {
            int64_t v = members.values[m];
            rows.weight[c] += fine->weight[v];
            for (int64_t arc = fine->offsets[v]; arc < fine->offsets[v + 1]; arc++) {
                int32_t other = index[fine->neighbour[arc]];
                neighbour[end] = other;
                end += pull[other] == 0;
                pull[other] += mesh_arc_strength(fine, arc);
            }
        }
        pull[c] = 0;
        for (int64_t k = first; k < end; k++) {
            int64_t other = neighbour[k];
            rows.strength[k] = pull[other];
            pull[other] = 0;
            neighbour[k] =
                other < range->count ? range->first + other : remote.members[other - range->count];
        }
        rows.neighbours.offsets[c + 1] = end;
    }
    return mesh_graph_new(scope, &rows, coarse);
}
