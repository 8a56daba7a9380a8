#include "stages/partition/metis.h"

#if !MESH_HAS_METIS

int mesh_partition_with_metis(mesh_scope *scope, const mesh_task *task, mesh_adjacency *graph,
                              int64_t *part)
{
    (void)task, (void)graph, (void)part;
    return mesh_require_feature(scope, MESH_FEATURE_METIS, "method metis");
}

int mesh_split_with_metis(mesh_scope *scope, const mesh_small_graph *graph,
                          const mesh_shares *shares, int32_t *share)
{
    (void)graph, (void)shares, (void)share;
    return mesh_require_feature(scope, MESH_FEATURE_METIS, "method metis");
}

#else

#include "core/base/array.h"
#include "core/base/memory.h"
#include "core/comm/collective.h"
#include "core/comm/route.h"
#include "stages/partition/balance.h"

#include <metis.h>
#include <signal.h>

/* METIS's peak of memory, its coarser graphs included. An arc is an entry in a cell's list of
 * neighbours, so each inner face makes two. */
static const double bytes_per_cell = 90, bytes_per_arc = 25;

/* In METIS's integers. On every rank but 0 it is empty. */
typedef struct {
    idx_t count;
    idx_t *offsets, *neighbours, *weights;
    idx_t *strengths; /* of the arcs; NULL if all are 1 */
} whole_graph;

static int require_room(mesh_scope *scope, int64_t cells, int64_t arcs)
{
    static const char advice[] = "use method multilevel, which is distributed";
    double needed = bytes_per_cell * (double)cells + bytes_per_arc * (double)arcs;
    if (MESH_MAX(cells, arcs) > IDX_MAX / 2)
        return FAIL(
            scope,
            "a graph of %lld cells and %lld faces is too large for METIS's %d-bit indices; %s",
            (long long)cells, (long long)arcs / 2, IDXTYPEWIDTH, advice);
    if (scope->context->rank == 0 && needed > mesh_memory_available(1))
        return FAIL(scope,
                    "METIS needs about %.1f GB on one rank for %lld cells, and has %.1f GB; %s",
                    needed / 1e9, (long long)cells, mesh_memory_available(1) / 1e9, advice);
    return MESH_OK;
}

/* `cells` takes an item per cell to rank 0. Frees `graph`. */
static int gather_graph(mesh_scope *scope, const mesh_task *task, const mesh_route *cells,
                        mesh_adjacency *graph, whole_graph *whole)
{
    SCOPE(work, scope);
    int64_t arc_count = mesh_adjacency_size(graph);
    int64_t divisor;
    mesh_route arcs;
    idx_t *outgoing;
    idx_t *degrees;
    NEW(work, outgoing, MESH_MAX(arc_count, graph->rows));

    /* Send the neighbours, the weights and the rows' lengths in turn. */
    for (int64_t k = 0; k < arc_count; k++)
        outgoing[k] = (idx_t)graph->values[k];
    TRY(mesh_route_to_root(work, arc_count, &arcs));
    TRY(mesh_route_send(scope, &arcs, sizeof *outgoing, outgoing, &whole->neighbours));

    TRY(mesh_weight_divisor(scope, task, IDX_MAX / 4, &divisor));
    for (int64_t i = 0; i < graph->rows; i++)
        outgoing[i] = (idx_t)mesh_divide_up(task->weights[i], divisor);
    TRY(mesh_route_send(scope, cells, sizeof *outgoing, outgoing, &whole->weights));

    for (int64_t i = 0; i < graph->rows; i++)
        outgoing[i] = (idx_t)mesh_adjacency_row(graph, i).count;
    TRY(mesh_route_send(work, cells, sizeof *outgoing, outgoing, &degrees));
    mesh_adjacency_free(graph);

    /* Items arrive in the order of their ranks, which is that of the cells' numbers. */
    whole->count = (idx_t)cells->arrived;
    NEW_ZERO(scope, whole->offsets, cells->arrived + 1);
    for (idx_t i = 0; i < whole->count; i++)
        whole->offsets[i + 1] = whole->offsets[i] + degrees[i];
    ASSERT(whole->offsets[whole->count] == arcs.arrived);
    return MESH_OK;
}

/* Whether a depth-first search from cell 0 reaches every cell. */
static int is_connected(mesh_scope *scope, const whole_graph *graph, bool *connected)
{
    SCOPE(work, scope);
    idx_t *stack;
    bool *seen;
    ASSERT(graph->count > 0);
    NEW(work, stack, graph->count);
    NEW_ZERO(work, seen, graph->count);
    stack[0] = 0;
    seen[0] = true;
    idx_t depth = 1;
    idx_t reached = 1;
    while (depth > 0) {
        idx_t cell = stack[--depth];
        for (idx_t k = graph->offsets[cell]; k < graph->offsets[cell + 1]; k++) {
            idx_t neighbour = graph->neighbours[k];
            if (seen[neighbour])
                continue;
            seen[neighbour] = true;
            stack[depth++] = neighbour;
            reached++;
        }
    }
    *connected = reached == graph->count;
    return MESH_OK;
}

typedef struct {
    double *weight;            /* per part */
    double lightest, heaviest; /* that the tolerance allows */
} part_weights;

/* One pass over the cells. A cell goes over to a neighbour's part if its own is too heavy or that
 * one too light, and if the two then differ less. Returns whether any cell moved. */
static bool move_cells_across_cuts(const whole_graph *graph, part_weights *parts, idx_t *part)
{
    double *weight = parts->weight;
    bool moved = false;
    for (idx_t i = 0; i < graph->count; i++)
        for (idx_t k = graph->offsets[i]; k < graph->offsets[i + 1]; k++) {
            idx_t from = part[i];
            idx_t to = part[graph->neighbours[k]];
            bool helps = weight[from] - weight[to] > graph->weights[i];
            if (helps && (weight[from] > parts->heaviest || weight[to] < parts->lightest)) {
                weight[from] -= graph->weights[i];
                weight[to] += graph->weights[i];
                part[i] = to;
                moved = true;
            }
        }
    return moved;
}

/* METIS bounds only the heaviest part, and does not always keep that bound. Moving cells between
 * neighbouring parts harms the cut far less than mesh_mend_cuts, which ignores the graph. */
static int even_out(mesh_scope *scope, const mesh_task *task, const whole_graph *graph, idx_t *part)
{
    enum { MOST_PASSES = 20 };
    SCOPE(work, scope);
    part_weights parts;
    double total = 0;
    NEW_ZERO(work, parts.weight, task->parts);
    for (idx_t i = 0; i < graph->count; i++) {
        parts.weight[part[i]] += graph->weights[i];
        total += graph->weights[i];
    }
    double mean = total / (double)task->parts;
    parts.lightest = mean * (1 - task->tolerance);
    parts.heaviest = mean * (1 + task->tolerance);

    /* Balance allows one cell beyond the tolerance, and a cell weighs at least 1. */
    bool balanced = true;
    for (int64_t p = 0; p < task->parts; p++)
        if (parts.weight[p] < parts.lightest - 1 || parts.weight[p] > parts.heaviest + 1)
            balanced = false;
    if (balanced)
        return MESH_OK;
    for (int pass = 0; pass < MOST_PASSES; pass++)
        if (!move_cells_across_cuts(graph, &parts, part))
            break;
    return MESH_OK;
}

/* METIS_PartGraphKway or METIS_PartGraphRecursive. */
typedef int metis_function(idx_t *, idx_t *, idx_t *, idx_t *, idx_t *, idx_t *, idx_t *, idx_t *,
                           real_t *, real_t *, idx_t *, idx_t *, idx_t *);

/* `targets` is NULL for equal parts. */
static int call_metis(mesh_scope *scope, metis_function *function, whole_graph *graph, idx_t parts,
                      real_t *targets, idx_t *options, idx_t *part)
{
    idx_t constraints = 1;
    idx_t cut;
    /* METIS catches these two signals while it runs. It then puts the old handlers back, but loses
     * their flags, so they are saved and restored here. */
    struct sigaction on_terminate;
    struct sigaction on_abort;
    sigaction(SIGTERM, NULL, &on_terminate);
    sigaction(SIGABRT, NULL, &on_abort);
    int status =
        function(&graph->count, &constraints, graph->offsets, graph->neighbours, graph->weights,
                 NULL, graph->strengths, &parts, targets, NULL, options, &cut, part);
    sigaction(SIGTERM, &on_terminate, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
    if (status != METIS_OK)
        return FAIL(scope, "METIS %s; methods hilbert and scotch do without it",
                    status == METIS_ERROR_MEMORY ? "ran out of memory"
                                                 : "failed or was interrupted");
    return MESH_OK;
}

static int run_metis(mesh_scope *scope, const mesh_task *task, whole_graph *graph, idx_t *part)
{
    idx_t options[METIS_NOPTIONS];
    bool connected;
    TRY(is_connected(scope, graph, &connected));
    METIS_SetDefaultOptions(options);
    /* METIS may hand the seed to srand, for which 0 and 1 are the same seed. */
    options[METIS_OPTION_SEED] = (idx_t)((uint32_t)task->seed + 1);
    /* METIS refuses to make connected parts of a graph that is not connected. */
    options[METIS_OPTION_CONTIG] = connected;
    /* The imbalance, in thousandths. METIS overshoots, so it is given 60% of the tolerance. */
    options[METIS_OPTION_UFACTOR] = (idx_t)MESH_MAX(600 * task->tolerance + 0.5, 1);
    TRY(call_metis(scope, METIS_PartGraphKway, graph, (idx_t)task->parts, NULL, options, part));
    return even_out(scope, task, graph, part);
}

int mesh_partition_with_metis(mesh_scope *scope, const mesh_task *task, mesh_adjacency *graph,
                              int64_t *part)
{
    SCOPE(work, scope);
    int64_t arcs = mesh_adjacency_size(graph);
    mesh_route cells;
    whole_graph whole = {0};
    idx_t *part_on_root;
    idx_t *part_here;
    ASSERT(task->parts > 1 && task->parts < task->cells->total);
    TRY(mesh_reduce(scope, MPI_SUM, 1, &arcs));
    TRY(require_room(scope, task->cells->total, arcs));

    /* Gather the graph on rank 0, partition it there, and tell each rank its cells' parts. */
    TRY(mesh_route_to_root(work, graph->rows, &cells));
    TRY(gather_graph(work, task, &cells, graph, &whole));
    NEW(work, part_on_root, whole.count);
    if (scope->context->rank == 0)
        TRY(run_metis(scope, task, &whole, part_on_root));
    NEW(work, part_here, cells.sent);
    TRY(mesh_route_reply(scope, &cells, sizeof *part_on_root, part_on_root, part_here));
    for (int64_t i = 0; i < cells.sent; i++)
        part[i] = part_here[i];
    return MESH_OK;
}

/* A copy in METIS's integers, with each value divided by `divisor` and rounded up. */
static int narrow(mesh_scope *scope, int64_t count, const int64_t *values, int64_t divisor,
                  idx_t **result)
{
    NEW(scope, *result, count);
    for (int64_t i = 0; i < count; i++)
        (*result)[i] = (idx_t)mesh_divide_up(values[i], divisor);
    return MESH_OK;
}

/* The same for weights, scaled so that METIS can add them up. */
static int narrow_weights(mesh_scope *scope, int64_t count, const int64_t *weights, idx_t **result)
{
    int64_t total = 0;
    for (int64_t i = 0; i < count; i++)
        total += weights[i];
    return narrow(scope, count, weights, total / (IDX_MAX / 4) + 1, result);
}

int mesh_split_with_metis(mesh_scope *scope, const mesh_small_graph *graph,
                          const mesh_shares *shares, int32_t *share)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows = &graph->neighbours;
    int64_t arcs = mesh_adjacency_size(rows);
    whole_graph whole = {.count = (idx_t)rows->rows};
    real_t *targets;
    idx_t *part;
    if (MESH_MAX(rows->rows, arcs) > IDX_MAX / 2)
        return FAIL(scope, "the graph of the cells does not coarsen; use method hilbert");
    TRY(narrow(work, rows->rows + 1, rows->offsets, 1, &whole.offsets));
    TRY(narrow(work, arcs, rows->values, 1, &whole.neighbours));
    TRY(narrow_weights(work, rows->rows, graph->weight, &whole.weights));
    TRY(narrow_weights(work, arcs, graph->strength, &whole.strengths));
    NEW(work, targets, shares->count);
    NEW(work, part, rows->rows);
    const int64_t *start = shares->start;
    for (int64_t s = 0; s < shares->count; s++)
        targets[s] = (real_t)(start[s + 1] - start[s]) / (real_t)(start[shares->count] - start[0]);

    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = (idx_t)(shares->seed % INT32_MAX);
    options[METIS_OPTION_NCUTS] = shares->tries;
    /* The imbalance of each bisection, in thousandths. Those of successive ones add up. */
    int depth = 64 - __builtin_clzll((uint64_t)shares->count - 1);
    options[METIS_OPTION_UFACTOR] = (idx_t)MESH_MAX(600 * shares->tolerance / depth, 1);
    TRY(call_metis(scope, METIS_PartGraphRecursive, &whole, (idx_t)shares->count, targets, options,
                   part));
    for (int64_t v = 0; v < rows->rows; v++)
        share[v] = (int32_t)part[v];
    return MESH_OK;
}

#endif
