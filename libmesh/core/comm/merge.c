#include "core/comm/merge.h"

#include "core/base/array.h"
#include "core/comm/collective.h"
#include "core/comm/leg.h"

/* The multiples of 2 * stride each get their own list followed by that of the rank `stride` above.
 * The other ranks are left with an empty one. */
static int join_pairs(mesh_scope *scope, int64_t stride, size_t size, int64_t *count, void **list)
{
    SCOPE(work, scope);
    int rank = scope->context->rank;
    void *before = *list;
    mesh_leg leg;
    TRY(mesh_leg_plan_to_one(work, *count, (int)(rank - rank % (2 * stride)), &leg));
    TRY(mesh_leg_connect(work, &leg, NULL));
    TRY(mesh_leg_send(scope, &leg, size, before, list));
    mesh_free(before);
    *count = leg.arrived;
    return MESH_OK;
}

int mesh_merge_across(mesh_scope *scope, mesh_merger merger, int64_t count, const void *items,
                      int64_t *total, void *all)
{
    const mesh_context *context = scope->context;
    SCOPE(work, scope);
    void *list;
    MESH_ASSIGN(list, mesh_duplicate(work, count, merger.size, items));
    TRY(merger.prune(work, merger.setting, &count, list));
    for (int64_t stride = 1; stride < context->size; stride *= 2) {
        TRY(join_pairs(work, stride, merger.size, &count, &list));
        TRY(merger.prune(work, merger.setting, &count, list));
    }

    /* Only rank 0 has anything left. */
    TRY(mesh_broadcast(scope, 0, sizeof count, &count));
    if (context->rank > 0)
        MESH_ASSIGN(list, mesh_allocate(work, count, merger.size, false));
    TRY(mesh_broadcast(scope, 0, count * (int64_t)merger.size, list));
    mesh_keep(scope, list);
    mesh_set_pointer(all, list);
    *total = count;
    return MESH_OK;
}
