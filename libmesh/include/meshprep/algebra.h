/* The operations that build a meshprep file, on a solver's own arrays. See meshprep-algebra(3).
 *
 * Each rank passes the rows of the entities that it owns, in global numbers. Those run rank by
 * rank, so a rank's first row is the one after the last row of the rank before it. The cells that
 * share a node with each cell are:
 *
 *     meshprep_adjacency cell2node = {.from = MESHPREP_CELL, .to = MESHPREP_NODE,
 *                                     .rows = cells, .offsets = offsets, .global = numbers};
 *     meshprep_invert(comm, &cell2node, nodes, &node2cell);
 *     meshprep_compose(comm, &cell2node, node2cell, meshprep_not_self, NULL, &cell2cell);
 *
 * No result depends on which rank has which rows, and none refers to the caller's arrays.
 * MPI_COMM_NULL stands for one process, and needs no MPI_Init.
 */
#ifndef MESHPREP_ALGEBRA_H
#define MESHPREP_ALGEBRA_H

#include <meshprep/layout.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Collective. Row b of the result lists each a whose row has b, once, ascending. This rank gets
 * `b_owned` of the rows. */
int meshprep_invert(MPI_Comm comm, const meshprep_adjacency *a2b, meshprep_local b_owned,
                    meshprep_adjacency **b2a);

/* Says whether `to` belongs in the row of `from`. */
typedef bool meshprep_filter(meshprep_global from, meshprep_global to, void *data);
bool meshprep_not_self(meshprep_global from, meshprep_global to, void *data);

/* Collective. Row a of the result is the union of the rows of a's b's, ascending. The filter may
 * be NULL. */
int meshprep_compose(MPI_Comm comm, const meshprep_adjacency *a2b, const meshprep_adjacency *b2c,
                     meshprep_filter *filter, void *data, meshprep_adjacency **a2c);

/* A conforming mesh, and the faces, edges and adjacencies that have been found in it so far. */
typedef struct meshprep_topology meshprep_topology;

/* Collective. Types are Gmsh's. `bnd2node` may be NULL. In a periodic mesh, the low byte of a
 * node's flags has its periodic bits, and the high byte a bit per rotation whose axis it is on. */
int meshprep_topology_new(MPI_Comm comm, meshprep_local nodes_owned,
                          const meshprep_adjacency *cell2node, const int16_t *cell_type,
                          const meshprep_adjacency *bnd2node, const int16_t *bnd_type,
                          meshprep_topology **topology);
/* Collective. */
void meshprep_topology_destroy(meshprep_topology *topology);

/* Collective. The adjacency of any hop, such as "cell2face" or "edge2node", with a row per owned
 * entity. Faces and edges are numbered as the cells first meet them, and are their first cell's. */
int meshprep_interpolate(meshprep_topology *topology, const char *hop, meshprep_adjacency **result);

/* Collective. A layout in which each rank holds what the chains reach. White space separates them,
 * as in "cell2cell cell2cell.cell2node", and only those that end on `kind` count. */
int meshprep_chains_evaluate(meshprep_topology *topology, const char *chains, meshprep_kind kind,
                             meshprep_layout **layout);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
