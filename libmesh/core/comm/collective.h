/* Small collectives. Each fails on all ranks if any rank has failed; see base/context.h. */
#ifndef MESH_CORE_COMM_COLLECTIVE_H
#define MESH_CORE_COMM_COLLECTIVE_H

#include "core/base/scope.h"

/* Collective, until it has failed once: after that it fails at once, without communicating. */
int mesh_agree(mesh_scope *scope);
/* The same, and at no further cost the flag becomes true on all ranks if it is on any. */
int mesh_agree_on_any(mesh_scope *scope, bool *flag);

/* Collective. Combines the values over the ranks, in place. */
int mesh_reduce(mesh_scope *scope, MPI_Op op, int64_t count, int64_t *values);
int mesh_reduce_reals(mesh_scope *scope, MPI_Op op, int64_t count, double *values);
/* Collective. The sum of a hash over the ranks, modulo 2^64. */
int mesh_sum_hash(mesh_scope *scope, uint64_t hash, int64_t *sum);
/* Collective. Replaces each value by its sum over the lower ranks. */
int mesh_sum_before(mesh_scope *scope, int64_t count, int64_t *values);
/* Collective. The sum of `value` over the lower ranks, and over all. */
int mesh_scan(mesh_scope *scope, int64_t value, int64_t *before, int64_t *total);
/* Collective. Copies the root's bytes to the other ranks. */
int mesh_broadcast(mesh_scope *scope, int root, int64_t bytes, void *data);
/* Collective. Gives every rank the items of all, in rank order; `all` is a pointer's address.
 * Where many ranks may bring the same items, use merge.h. */
int mesh_allgather(mesh_scope *scope, int64_t count, size_t size, const void *items, int64_t *total,
                   void *all);
/* Collective. How many ranks share this one's memory, itself included. */
int mesh_ranks_on_machine(mesh_scope *scope, int *count);

#endif
