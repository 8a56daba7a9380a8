/* Real and ghost entities in separate lists, as in Charm++'s FEM framework. See meshprep-fem(3).
 *
 * Real nodes are all nodes of the owned cells, whoever owns them; ghost nodes are the other held
 * ones. An entry of a connectivity names either, or neither:
 *
 *     in C          ... -3  -2  |   -1    |  0  1 ...
 *     in Fortran    ... -2  -1  |    0    |  1  2 ...
 *                   second, first         first, second
 *                     ghost node | missing | real node
 *
 *     int32_t entry = fem->ghost_conn.values[k];
 *     if (MESHPREP_FEM_IS_GHOST(entry))
 *         x = mesh->coords[fem->ghost_nodes[MESHPREP_FEM_FROM_GHOST(entry)]];
 */
#ifndef MESHPREP_FEM_H
#define MESHPREP_FEM_H

#include <meshprep/part.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* For entries as in C. Each evaluates its argument once. */
#define MESHPREP_FEM_MISSING (-1)
#define MESHPREP_FEM_IS_GHOST(entry) ((entry) < -1)
#define MESHPREP_FEM_TO_GHOST(index) (-2 - (index))
#define MESHPREP_FEM_FROM_GHOST(entry) (-2 - (entry))

typedef struct {
    meshprep_local cells;
    const int64_t *offsets; /* [cells + 1] */
    const int32_t *values;
} meshprep_fem_conn;

typedef struct {
    meshprep_local node_count, ghost_node_count;
    const meshprep_local *nodes, *ghost_nodes; /* each one's local number in the part */
    meshprep_fem_conn conn, ghost_conn;        /* as in C, whatever the file's base */
} meshprep_fem;

int meshprep_part_fem(const meshprep_part *part, const meshprep_fem **fem);

/* Renumbers `count` entries of base 0 (C) or 1 (Fortran) so that the ghost nodes follow the real
 * ones, from the same base, and a missing node is `missing`. `result` may be `entries`. If an
 * entry names a node beyond the two counts, this fails and changes nothing. */
int meshprep_fem_renumber(int base, meshprep_local node_count, meshprep_local ghost_node_count,
                          int32_t missing, int64_t count, const int32_t *entries, int32_t *result);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
