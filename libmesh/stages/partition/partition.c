#include "stages/partition/partition.h"

#include "core/topo/reorder.h"
#include "core/topo/topology.h"
#include "stages/examine/verdict.h"
#include "stages/partition/arrange.h"
#include "stages/partition/balance.h"
#include "stages/partition/curve.h"
#include "stages/partition/local.h"
#include "stages/partition/metis.h"
#include "stages/partition/multilevel/multilevel.h"
#include "stages/partition/scotch.h"
#include "stages/partition/weights.h"

/* What is known while the parts are chosen. The arrays have an entry per cell of this rank. */
typedef struct {
    const mesh_spec_partition *spec;
    mesh_task task;
    int64_t *part;
    int64_t *input_number; /* the cell's number before the sort along the Hilbert curve, or NULL */
    /* Has the faces of the sorted cells. Its scope is released as soon as they have served. */
    mesh_topology topology;
} choice;

/* Collective. Fills in c->part and c->task.parts, for cells that are sorted along a curve. */
typedef int chooser(mesh_scope *scope, mesh_mesh *mesh, choice *c);

static chooser cut_graph, cut_curve, read_parts;

typedef struct {
    chooser *choose;
    mesh_graph_partitioner *partitioner; /* for cut_graph */
    /* The curve is Morton's, not Hilbert's, and partition.reorder does not apply. */
    bool morton;
} method;

/* A row for each value of mesh_method (input/spec/spec.h). */
static const method methods[] = {
    [MESH_MULTILEVEL] = {.choose = cut_graph, .partitioner = mesh_partition_multilevel},
    [MESH_METIS] = {.choose = cut_graph, .partitioner = mesh_partition_with_metis},
    [MESH_SCOTCH] = {.choose = cut_graph, .partitioner = mesh_partition_with_scotch},
    [MESH_HILBERT] = {.choose = cut_curve},
    [MESH_MORTON] = {.choose = cut_curve, .morton = true},
    [MESH_FROM_FILE] = {.choose = read_parts},
};

static int read_parts(mesh_scope *scope, mesh_mesh *mesh, choice *c)
{
    return mesh_parts_from_file(scope, mesh, c->spec->file, &c->task.parts, c->part);
}

/* Settles the number of parts and the cells' weights. */
static int complete_task(mesh_scope *scope, const mesh_mesh *mesh, choice *c)
{
    if (c->task.parts == 0)
        c->task.parts = scope->context->size;
    return mesh_weigh_cells(scope, mesh, c->spec, &c->task.weights);
}

static int cut_curve(mesh_scope *scope, mesh_mesh *mesh, choice *c)
{
    TRY(complete_task(scope, mesh, c));
    return mesh_cut_evenly(scope, &c->task, c->part);
}

static int face_graph(mesh_scope *scope, mesh_topology *topology, mesh_adjacency *graph)
{
    const mesh_adjacency *built;
    TRY(mesh_topology_get(topology, (mesh_hop){MESH_CELL, MESH_CELL, MESH_FACE}, &built));
    *graph = *built;
    mesh_adjacency_keep(scope, graph);
    mesh_scope_release(topology->scope);
    return MESH_OK;
}

/* Lines the cells up part by part, and moves the cuts between the parts. */
static int restore_balance(mesh_scope *scope, mesh_mesh *mesh, choice *c)
{
    SCOPE(work, scope);
    mesh_range before = mesh->cells.range;
    mesh_fetch fetch;
    int64_t *keys;
    int64_t *order;
    NEW_COPY(work, keys, before.count, c->part);
    TRY(mesh_sort_cells(scope, mesh, keys, NULL, &order));
    /* The cells were dealt evenly before this sort too, so their arrays can follow in place. */
    ASSERT(mesh->cells.range.count == before.count);
    TRY(mesh_fetch_new(work, &before, before.count, order, &fetch));
    int64_t *arrays[] = {c->part, c->input_number, c->task.weights};
    for (int k = 0; k < MESH_LENGTH(arrays); k++)
        if (arrays[k])
            TRY(mesh_fetch_into(scope, &fetch, sizeof(int64_t), arrays[k], arrays[k]));
    return mesh_mend_cuts(scope, &c->task, c->part);
}

static int cut_graph(mesh_scope *scope, mesh_mesh *mesh, choice *c)
{
    SCOPE(work, scope);
    const mesh_task *task = &c->task;
    mesh_adjacency graph;
    bool balanced;
    TRY(complete_task(scope, mesh, c));
    /* With one part, or a part for every cell, there is nothing to choose. */
    if (task->parts == 1 || task->parts >= task->cells->total)
        return mesh_cut_evenly(scope, task, c->part);

    mesh_report(scope, MESH_PHASE, "graph");
    TRY(face_graph(work, &c->topology, &graph));
    ASSERT(graph.rows == task->cells->count);
    mesh_report(scope, MESH_PHASE, "%s", mesh_method_names[c->spec->method]);
    TRY(methods[c->spec->method].partitioner(scope, task, &graph, c->part));
    TRY(mesh_is_balanced(scope, task, c->part, &balanced));
    return balanced ? MESH_OK : restore_balance(scope, mesh, c);
}

static void summarize(mesh_scope *scope, const mesh_mesh *mesh, const char *method_name)
{
    const mesh_range *cells = &mesh->cells.range;
    int64_t least = cells->total;
    int64_t most = 0;
    for (int64_t p = 0; p < cells->parts; p++) {
        least = MESH_MIN(least, cells->start[p + 1] - cells->start[p]);
        most = MESH_MAX(most, cells->start[p + 1] - cells->start[p]);
    }
    mesh_report(
        scope, MESH_SUMMARY,
        "%lld cells, %lld nodes, %lld boundary elements; %lld part%s of %lld to %lld cells (%s)",
        (long long)cells->total, (long long)mesh->nodes.range.total,
        (long long)mesh->bnds.range.total, (long long)cells->parts, cells->parts == 1 ? "" : "s",
        (long long)least, (long long)most, method_name);
}

int mesh_partition(mesh_scope *scope, mesh_mesh *mesh, const mesh_spec *whole)
{
    const mesh_spec_partition *spec = &whole->partition;
    ASSERT((int)spec->method < MESH_LENGTH(methods) && methods[spec->method].choose);
    const method *row = &methods[spec->method];
    choice c = {.spec = spec,
                .task = {.cells = &mesh->cells.range,
                         .parts = spec->parts,
                         .tolerance = spec->imbalance,
                         .seed = spec->seed,
                         .per_node = spec->per_node}};

    /* Sort the cells along a curve, whatever the method. Neighbours in the mesh are then near each
     * other in memory, and mostly on one rank. */
    mesh_report(scope, MESH_PHASE, "order");
    if (row->morton)
        TRY(mesh_order_by_morton(scope, mesh));
    else
        TRY(mesh_order_by_hilbert(scope, mesh, &c.input_number));

    /* Match the faces, and look for defects before any more work is spent. */
    SCOPE(faces, scope);
    c.topology = mesh_topology_of(faces, mesh);
    mesh_report(scope, MESH_PHASE, "faces");
    TRY(mesh_judge(scope, &c.topology, whole));
    if (!row->partitioner)
        mesh_scope_release(faces);

    /* Give each cell a part. */
    NEW(scope, c.part, mesh->cells.range.count);
    TRY(row->choose(scope, mesh, &c));
    FREE(c.task.weights);
    mesh_scope_release(faces);

    /* Number the cells part by part. Within a part they keep the curve's order, unless the spec
     * asks for the input's. */
    mesh_report(scope, MESH_PHASE, "arrange");
    if (spec->reorder != MESH_REORDER_NONE)
        FREE(c.input_number);
    TRY(mesh_arrange_cells(scope, mesh, c.task.parts, c.part, c.input_number));
    FREE(c.part);
    FREE(c.input_number);

    /* Reorder the cells within their parts. The boundary elements go by cell, so they come last. */
    if (spec->reorder == MESH_REORDER_RCM && !row->morton)
        TRY(mesh_order_by_rcm(scope, mesh));
    if (spec->interior_first)
        TRY(mesh_order_interior_first(scope, mesh));
    TRY(mesh_arrange_bnds(scope, mesh));
    summarize(scope, mesh, mesh_method_names[spec->method]);
    return MESH_OK;
}
