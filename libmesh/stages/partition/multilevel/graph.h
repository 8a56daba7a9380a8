/* One graph of the multilevel method: the cells, or clusters of them.
 *
 * The vertices' global order is cut into chunks of a fixed size, and a rank has whole chunks:
 *
 *     vertices  0 ... 8191 | 8192 ... 16383 | 16384 ... 20000
 *     chunks        0               1                2
 *     ranks     |---------- 0 --------------|------- 1 ------|
 *
 * Inside a chunk, an algorithm may go from vertex to vertex and use what it has just decided. It
 * uses nothing that another chunk decides in the same pass. So no result depends on the ranks.
 */
#ifndef MESH_STAGES_PARTITION_MULTILEVEL_GRAPH_H
#define MESH_STAGES_PARTITION_MULTILEVEL_GRAPH_H

#include "core/comm/halo.h"

enum { MESH_CHUNK = 8192 };

/* A graph in global numbers, dealt to the ranks in any way. An arc is an entry in a vertex's row of
 * neighbours, and has a twin that leads back. */
typedef struct {
    mesh_range range;
    mesh_adjacency neighbours;
    int64_t *strength; /* per arc, the faces that it stands for; NULL if each stands for one */
    int64_t *weight;   /* per vertex */
} mesh_graph_rows;

typedef struct {
    mesh_range range;
    mesh_halo halo;
    int64_t *offsets;
    int32_t *neighbour; /* indices on the halo */
    int32_t *strength;  /* use mesh_arc_strength */
    int64_t *weight;
    bool *on_seam; /* per vertex: whether it has a neighbour in another chunk */

    /* Over all ranks. */
    int64_t arcs, total_strength, total_weight, heaviest;
} mesh_graph;

/* Collective. The same graph, in whole chunks. */
int mesh_graph_new(mesh_scope *scope, const mesh_graph_rows *rows, mesh_graph *graph);

static inline int32_t mesh_arc_strength(const mesh_graph *graph, int64_t arc)
{
    return graph->strength ? graph->strength[arc] : 1;
}

/* The global number of a vertex of the halo. */
static inline int64_t mesh_vertex_number(const mesh_graph *graph, int64_t vertex)
{
    int64_t own = graph->range.count;
    return vertex < own ? graph->range.first + vertex : graph->halo.remote.members[vertex - own];
}

/* This rank's vertices from `first` on, and the chunk's number among those of all ranks. */
typedef struct {
    int64_t first, count, number;
} mesh_chunk;

/* Steps through this rank's chunks, from {0}; false after the last. */
static inline bool mesh_next_chunk(const mesh_graph *graph, mesh_chunk *chunk)
{
    chunk->first += chunk->count;
    chunk->count = MESH_MIN(graph->range.count - chunk->first, MESH_CHUNK);
    chunk->number = (graph->range.first + chunk->first) / MESH_CHUNK;
    return chunk->count > 0;
}

/* A row for each of some sets, of the vertices that are in it, ascending. */
int mesh_list_members(mesh_scope *scope, int64_t vertices, const int32_t *set_of, int64_t sets,
                      mesh_adjacency *members);

/* Random bits that depend on the seed and the number alone. */
static inline uint64_t mesh_dice(uint64_t seed, int64_t number)
{
    return mesh_hash(mesh_hash(seed, number), 1);
}

#endif
