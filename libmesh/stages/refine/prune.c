#include "stages/refine/prune.h"

#include "core/comm/collective.h"

/* A leaf that needs some depth needs it of the leaves beside it too, but only as far down as they
 * share its ancestors. So a need is passed along the curve, in both directions, and is capped at
 * each border between two leaves by the depth at which they part. */

typedef enum { FORWARDS, BACKWARDS } direction;

/* Passes a need through this rank's leaves, and returns what comes out. Unless `needed` is NULL,
 * each leaf's entry is raised to the need that reaches it. */
static int pass_need(const mesh_leaves *leaves, const int8_t *target_depths, direction way,
                     int need, int8_t *needed)
{
    for (int64_t k = 0; k < leaves->count; k++) {
        int64_t i = way == FORWARDS ? k : leaves->count - 1 - k;
        int cap_at_start = mesh_depth_starting_at(leaves->branches[i].start);
        if (way == FORWARDS)
            need = MESH_MIN(need, cap_at_start);
        need = MESH_MAX(need, target_depths[i]);
        if (needed)
            needed[i] = (int8_t)MESH_MAX(needed[i], need);
        if (way == BACKWARDS)
            need = MESH_MIN(need, cap_at_start);
    }
    return need;
}

/* Collective. The need that comes from the other ranks. Raising and capping in any order only ever
 * clamps a number, so two numbers say all that a rank does to a need. */
static int receive_need(mesh_scope *scope, const mesh_leaves *leaves, const int8_t *target_depths,
                        direction way, int *need)
{
    SCOPE(work, scope);
    typedef struct {
        int least, most;
    } clamp;
    clamp own = {pass_need(leaves, target_depths, way, 0, NULL),
                 pass_need(leaves, target_depths, way, MESH_MAX_DEPTH, NULL)};
    clamp *all;
    int64_t ranks;
    TRY(mesh_allgather(work, 1, sizeof own, &own, &ranks, &all));
    int step = way == FORWARDS ? 1 : -1;
    *need = 0;
    for (int64_t r = way == FORWARDS ? 0 : ranks - 1; r != scope->context->rank; r += step)
        *need = MESH_MIN(MESH_MAX(*need, all[r].least), all[r].most);
    return MESH_OK;
}

int mesh_prune_leaves(mesh_scope *scope, mesh_leaves *leaves, int8_t *target_depths)
{
    SCOPE(work, scope);
    int8_t *needed;
    NEW_ZERO(work, needed, leaves->count);
    for (direction way = FORWARDS; way <= BACKWARDS; way++) {
        int need;
        TRY(receive_need(scope, leaves, target_depths, way, &need));
        pass_need(leaves, target_depths, way, need, needed);
    }

    /* Each leaf becomes its ancestor of the needed depth, if it is the first piece of that. */
    int64_t kept = 0;
    for (int64_t i = 0; i < leaves->count; i++) {
        mesh_branch leaf = leaves->branches[i];
        leaf.depth = MESH_MIN(leaf.depth, needed[i]);
        if (mesh_depth_starting_at(leaf.start) > leaf.depth)
            continue;
        leaves->branches[kept] = leaf;
        target_depths[kept++] = target_depths[i];
    }
    leaves->count = kept;
    return MESH_OK;
}
