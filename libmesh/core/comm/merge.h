/* Gathering lists that have much in common, or of which only the best few items are wanted.
 *
 * If each of P ranks has nearly the same Z zones, mesh_allgather gives every rank P * Z of them.
 * Here the ranks join their lists in pairs, and prune each joined list before it goes on:
 *
 *     rank      0     1     2     3     4
 *               a b   b c   a     d a   c
 *               a b c       a d         c
 *               a b c d                 c
 *               a b c d                       which rank 0 gives to all
 *
 * So no rank holds more than two pruned lists.
 */
#ifndef MESH_CORE_COMM_MERGE_H
#define MESH_CORE_COMM_MERGE_H

#include "core/base/scope.h"

typedef struct {
    size_t size; /* of an item */
    /* Shortens a list in place, on one rank. The result must be the same whether or not pieces of
     * the list have been pruned before. */
    int (*prune)(mesh_scope *scope, const void *setting, int64_t *count, void *items);
    const void *setting;
} mesh_merger;

/* Collective. Gives every rank the items of all, joined in rank order and pruned. `all` is a
 * pointer's address. */
int mesh_merge_across(mesh_scope *scope, mesh_merger merger, int64_t count, const void *items,
                      int64_t *total, void *all);

#endif
