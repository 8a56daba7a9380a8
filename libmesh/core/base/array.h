/* Flat arrays on one rank: sorting, searching, summing and permuting. */
#ifndef MESH_CORE_BASE_ARRAY_H
#define MESH_CORE_BASE_ARRAY_H

#include "core/base/scope.h"

/* A loop over fewer items than this is not worth waking threads for. */
enum { MESH_PARALLEL_COUNT = 1 << 16 };

/* Greater than every number, so it loses every minimum: "not known", or "not found". */
#define MESH_NONE INT64_MAX

/* Whether first <= number < first + count. One comparison does it, because a negative difference
 * is huge as an unsigned number. */
static inline bool mesh_within(int64_t number, int64_t first, int64_t count)
{
    return (uint64_t)(number - first) < (uint64_t)count;
}

/* The quotient, rounded up. */
static inline int64_t mesh_divide_up(int64_t count, int64_t divisor)
{
    return (count + divisor - 1) / divisor;
}

/* These walk through the bits that are set in a mask, which is not 0:
 *
 *     for (unsigned left = mask; left; left = mesh_without_lowest_bit(left))
 *         visit(mesh_lowest_bit(left));
 */
static inline int mesh_lowest_bit(unsigned mask)
{
    return __builtin_ctz(mask);
}

static inline unsigned mesh_without_lowest_bit(unsigned mask)
{
    return mask & (mask - 1);
}

/* For ASSERT. Sorted values may repeat; ascending ones may not. */
bool mesh_is_sorted(int64_t count, const int64_t *values);
bool mesh_is_ascending(int64_t count, const int64_t *values);
/* For ASSERT: whether low <= value < end for all values. */
bool mesh_all_between(int64_t count, const int64_t *values, int64_t low, int64_t end);

/* Sorts keys that are not negative, stably, and `payload` with them unless it is NULL. */
int mesh_sort(mesh_scope *scope, int64_t count, int64_t *keys, int64_t *payload);
/* The same, and order[i] is where the key now at i was before. */
int mesh_sort_order(mesh_scope *scope, int64_t count, int64_t *keys, int64_t **order);
/* Drops the repeats from sorted values and returns how many are left. */
int64_t mesh_unique(int64_t count, int64_t *values);
/* How many of the sorted values are less than `value`. */
int64_t mesh_lower_bound(int64_t count, const int64_t *values, int64_t value);
void mesh_fill(int64_t count, int64_t *values, int64_t value);

/* The steps of a counting sort, here of five items into three rows:
 *
 *     count each item in offsets[row + 1]    0 2 0 3
 *     mesh_accumulate, which returns 5       0 2 2 5
 *     store each item at offsets[row]++      2 2 5 5
 *     mesh_rewind                            0 2 2 5
 */
int64_t mesh_accumulate(int64_t rows, int64_t *offsets);
void mesh_rewind(int64_t rows, int64_t *offsets);

/* to[i] = from[index[i]] and to[index[i]] = from[i], for items of `size` bytes. */
void mesh_gather(int64_t count, const int64_t *index, size_t size, const void *from, void *to);
void mesh_scatter(int64_t count, const int64_t *index, size_t size, const void *from, void *to);

/* Does *address = pointer, whatever the type of that pointer. It is how a function returns a new
 * array of any type: where a `void *` argument is "a pointer's address", pass &array. */
void mesh_set_pointer(void *address, const void *pointer);

/* Mixes a word into a running hash. */
static inline uint64_t mesh_hash(uint64_t hash, int64_t word)
{
    hash = (hash ^ (uint64_t)word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}

#endif
