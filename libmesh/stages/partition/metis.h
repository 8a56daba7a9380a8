/* All that uses METIS. */
#ifndef MESH_STAGES_PARTITION_METIS_H
#define MESH_STAGES_PARTITION_METIS_H

#include "core/base/feature.h"
#include "stages/partition/task.h"

/* Method metis: gathers the graph on rank 0, where METIS partitions it. */
mesh_graph_partitioner mesh_partition_with_metis;

/* A graph on one rank. */
typedef struct {
    mesh_adjacency neighbours;
    int64_t *strength; /* per value of `neighbours` */
    int64_t *weight;   /* per row */
} mesh_small_graph;

typedef struct {
    int64_t count;
    const int64_t *start; /* [count + 1]; share s weighs in proportion to start[s + 1] - start[s] */
    double tolerance;
    int tries; /* of each bisection, of which the best is kept */
    uint64_t seed;
} mesh_shares;

/* Gives each vertex a share, by recursive bisection. A share may be left empty. */
int mesh_split_with_metis(mesh_scope *scope, const mesh_small_graph *graph,
                          const mesh_shares *shares, int32_t *share);

#endif
