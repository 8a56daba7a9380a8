/* A ragged array from one kind of entity to another. See meshprep-layout(3).
 *
 * Row i is the entries from offsets[i] up to offsets[i + 1]:
 *
 *     for (int64_t k = cell2node->offsets[cell]; k < cell2node->offsets[cell + 1]; k++)
 *         sum += u[cell2node->local[k]];
 *
 * The entries are either in `local` or in `global`, and the other pointer is NULL. That is the
 * adjacency's state, and every function checks it.
 *
 * Rows are complete, so a row in local numbers can name an entity that the part does not hold,
 * such as the cell beyond the outermost layer of ghosts. That entry v is negative, and the
 * entity's global number is absent[-1 - v].
 *
 * To pass arrays of your own, fill in a structure that starts as all zeros.
 */
#ifndef MESHPREP_ADJACENCY_H
#define MESHPREP_ADJACENCY_H

#include <meshprep/base.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct {
    meshprep_kind from, to;
    meshprep_local rows;
    meshprep_local absent_count;
    const int64_t *offsets; /* [rows + 1], from 0 */
    const meshprep_local *local;
    const meshprep_global *global;
    const meshprep_global *absent; /* [absent_count], ascending */
    /* NULL, or one per entry: a node's periodic bits, or the orientation of a face or an edge. */
    const uint16_t *flags;
} meshprep_adjacency;

/* Only for an adjacency that a function made for the caller, or NULL. */
void meshprep_adjacency_destroy(meshprep_adjacency *adjacency);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
