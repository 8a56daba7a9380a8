#include "stages/partition/scotch.h"

#if !MESH_HAS_SCOTCH

int mesh_partition_with_scotch(mesh_scope *scope, const mesh_task *task, mesh_adjacency *graph,
                               int64_t *part)
{
    (void)task, (void)graph, (void)part;
    return mesh_require_feature(scope, MESH_FEATURE_SCOTCH, "method scotch");
}

#else

#include "core/comm/collective.h"
#include "stages/partition/balance.h"

#include <stdio.h> /* ptscotch.h needs FILE */

#include <ptscotch.h>

/* A program that links Scotch must define these two, which print its errors and warnings. Ours
 * print nothing: a failure shows in the status, and is then reported once for all ranks. */
__attribute__((visibility("default"))) void SCOTCH_errorPrint(const char *const format, ...)
{
    (void)format;
}

__attribute__((visibility("default"))) void SCOTCH_errorPrintW(const char *const format, ...)
{
    (void)format;
}

/* This rank's rows, in Scotch's integers. An arc is an entry in a cell's list of neighbours. */
typedef struct {
    SCOTCH_Num count, arcs;
    SCOTCH_Num *offsets, *neighbours, *weights, *part;
} scotch_graph;

/* Frees `graph`. */
static int convert(mesh_scope *scope, const mesh_task *task, mesh_adjacency *graph,
                   scotch_graph *result)
{
    int64_t arcs = mesh_adjacency_size(graph);
    int64_t all_arcs = arcs;
    int64_t divisor;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &all_arcs));
    if (MESH_MAX(all_arcs, task->cells->total) > SCOTCH_NUMMAX / 2)
        return FAIL(scope,
                    "a graph of %lld cells is too large for this Scotch's %d-bit indices; use "
                    "method hilbert, or build with a 64-bit Scotch",
                    (long long)task->cells->total, 8 * (int)sizeof(SCOTCH_Num));
    TRY(mesh_weight_divisor(scope, task, SCOTCH_NUMMAX / 4, &divisor));
    *result = (scotch_graph){.count = (SCOTCH_Num)graph->rows, .arcs = (SCOTCH_Num)arcs};
    NEW_ZERO(scope, result->offsets, graph->rows + 1);
    NEW(scope, result->neighbours, arcs);
    NEW(scope, result->weights, graph->rows);
    NEW(scope, result->part, graph->rows);
    for (int64_t i = 0; i < graph->rows; i++) {
        result->offsets[i + 1] = (SCOTCH_Num)graph->offsets[i + 1];
        result->weights[i] = (SCOTCH_Num)mesh_divide_up(task->weights[i], divisor);
    }
    for (int64_t k = 0; k < arcs; k++)
        result->neighbours[k] = (SCOTCH_Num)graph->values[k];
    mesh_adjacency_free(graph);
    return MESH_OK;
}

/* Scotch's threads would call MPI, which was started for one thread only. */
static int partition_on_one_thread(const mesh_task *task, SCOTCH_Dgraph *graph,
                                   SCOTCH_Strat *strategy, MPI_Comm comm, SCOTCH_Num *part)
{
    SCOTCH_Num parts = (SCOTCH_Num)task->parts;
    /* Scotch ignores a seed's lowest bit. */
    SCOTCH_Num seed = (SCOTCH_Num)(2 * (uint32_t)task->seed);
#if SCOTCH_VERSION >= 7
    SCOTCH_Context context;
    SCOTCH_Dgraph bound;
    SCOTCH_contextInit(&context);
    SCOTCH_dgraphInit(&bound, comm);
    SCOTCH_contextOptionSetNum(&context, SCOTCH_OPTIONNUMDETERMINISTIC, 1);
    SCOTCH_contextRandomClone(&context);
    SCOTCH_contextRandomSeed(&context, seed);
    int status = SCOTCH_contextThreadSpawn(&context, 1, NULL) ||
                 SCOTCH_contextBindDgraph(&context, graph, &bound) ||
                 SCOTCH_dgraphPart(&bound, parts, strategy, part);
    SCOTCH_dgraphExit(&bound);
    SCOTCH_contextExit(&context);
    return status;
#else
    (void)comm;
    SCOTCH_randomSeed(seed);
    return SCOTCH_dgraphPart(graph, parts, strategy, part);
#endif
}

int mesh_partition_with_scotch(mesh_scope *scope, const mesh_task *task, mesh_adjacency *graph,
                               int64_t *part)
{
    const mesh_context *context = scope->context;
    SCOPE(work, scope);
    scotch_graph g;
    SCOTCH_Dgraph distributed;
    SCOTCH_Strat strategy;
    ASSERT(task->parts > 1 && task->parts < task->cells->total);
    if (SCOTCH_numSizeof() != (int)sizeof(SCOTCH_Num))
        return FAIL(scope,
                    "Scotch's library has %d-bit indices and its header had %d; build with "
                    "SCOTCH_CFLAGS and SCOTCH_LIBS of one Scotch",
                    8 * SCOTCH_numSizeof(), 8 * (int)sizeof(SCOTCH_Num));
    TRY(convert(work, task, graph, &g));
    /* Scotch's own collectives would wait for ever for a rank that has failed. */
    TRY(mesh_agree(scope));
    if (SCOTCH_dgraphInit(&distributed, context->comm) != 0)
        return FAIL(scope, "Scotch cannot start with this MPI library; use another method");
    SCOTCH_stratInit(&strategy);
    /* Scotch is given 60% of the tolerance, which leaves it room to overshoot. */
    double imbalance = 0.6 * task->tolerance;
    /* Each call returns 0 on success, so the first that fails ends the chain. */
    int status = SCOTCH_dgraphBuild(&distributed, 0, g.count, g.count, g.offsets, NULL, g.weights,
                                    NULL, g.arcs, g.arcs, g.neighbours, NULL, NULL) ||
                 SCOTCH_stratDgraphMapBuild(&strategy, SCOTCH_STRATDEFAULT, context->size,
                                            (SCOTCH_Num)task->parts, imbalance) ||
                 partition_on_one_thread(task, &distributed, &strategy, context->comm, g.part);
    SCOTCH_stratExit(&strategy);
    SCOTCH_dgraphExit(&distributed);
    if (status)
        return FAIL(scope,
                    "Scotch failed, perhaps for lack of memory; use more ranks or another method");
    for (int64_t i = 0; i < g.count; i++)
        part[i] = g.part[i];
    return MESH_OK;
}

#endif
