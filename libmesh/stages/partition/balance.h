/* Parts of equal weight.
 *
 * A partition is balanced if no part is empty, and each part's weight differs from the mean by at
 * most the tolerance plus the weight of the heaviest cell. With fewer cells than parts, each cell
 * gets a part of its own instead.
 *
 * A balanced partition can be had from any order of the cells, by cutting it into runs. A cut is
 * given as the weight that should lie before it, and a cell that straddles it goes after it:
 *
 *     weights   |  2  | 1|   3    | 1|  2  |     3 parts of a total weight of 9
 *     cuts      0        3        6        9
 *     parts        0    0    1      2   2
 *
 * These functions are collective, and `part` has an entry for each of this rank's cells.
 */
#ifndef MESH_STAGES_PARTITION_BALANCE_H
#define MESH_STAGES_PARTITION_BALANCE_H

#include "stages/partition/task.h"

int mesh_is_balanced(mesh_scope *scope, const mesh_task *task, const int64_t *part, bool *balanced);

/* Cuts the cells, in their order, into runs of equal weight. If all N cells weigh 1, part p of P
 * starts at cell floor(pN/P). */
int mesh_cut_evenly(mesh_scope *scope, const mesh_task *task, int64_t *part);
/* The cells must be sorted by part. Moves each cut in turn as little as balance allows. */
int mesh_mend_cuts(mesh_scope *scope, const mesh_task *task, int64_t *part);

/* For libraries with narrow integers: a divisor that brings the weights' sum below `limit`.
 * Dividing with mesh_divide_up leaves no cell weightless, and adds less than 1 per cell to the sum.
 */
int mesh_weight_divisor(mesh_scope *scope, const mesh_task *task, int64_t limit, int64_t *divisor);

#endif
