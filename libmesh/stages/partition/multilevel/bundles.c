#include "stages/partition/multilevel/bundles.h"

#include "core/base/array.h"

static int64_t power(int64_t base, int exponent)
{
    int64_t result = 1;
    for (int i = 0; i < exponent; i++)
        result *= base;
    return result;
}

/* Into how many shares to split so many units now, so that the fewest steps, all about alike, take
 * them apart. */
static int64_t shares_for(int64_t units)
{
    int steps = 1;
    while (power(MESH_MOST_SHARES, steps) < units)
        steps++;
    int64_t shares = 1;
    while (power(shares, steps) < units)
        shares++;
    return shares;
}

/* Adds steps until no bundle has more than `unit` parts. They cut only at multiples of it, counted
 * from each bundle's start. */
static int split_down_to(mesh_scope *scope, int64_t unit, const mesh_bundles **last)
{
    for (;;) {
        const mesh_bundles *old = *last;
        mesh_bundles *next;
        int64_t starts = 0;
        NEW_ZERO(scope, next, 1);
        for (int64_t b = 0; b < old->count; b++) {
            int64_t units = mesh_divide_up(mesh_bundle_parts(old, b), unit);
            int64_t shares = shares_for(units);
            for (int64_t s = 0; s < shares; s++)
                PUSH(scope, next->start, starts,
                     old->start[b] + unit * mesh_share(units, s, shares));
        }
        next->count = starts;
        next->before = old;
        PUSH(scope, next->start, starts, old->start[old->count]);
        if (next->count == old->count) {
            FREE(next->start);
            return MESH_OK;
        }
        *last = next;
    }
}

int mesh_plan_bundles(mesh_scope *scope, const mesh_task *task, const mesh_bundles **last)
{
    mesh_bundles *whole;
    NEW_ZERO(scope, whole, 1);
    NEW_ZERO(scope, whole->start, 2);
    whole->count = 1;
    whole->start[1] = task->parts;
    *last = whole;
    if (task->per_node)
        TRY(split_down_to(scope, task->per_node, last));
    TRY(split_down_to(scope, 1, last));
    ASSERT((*last)->count == task->parts);
    return MESH_OK;
}
