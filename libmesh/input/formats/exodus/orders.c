/* VTK and meshio write quadratic wedges and hexahedra in VTK's order, which has the top edges
 * before the upright ones. Nothing in the file says so, but the places of the nodes do. */
#include "input/formats/exodus/model.h"

#include <inttypes.h>
#include <math.h>

static const char *const vtk_words[MESH_SHAPES] = {
    [MESH_PRISM] = "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035",
    [MESH_HEXAHEDRON] = ("0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
                         "3047 1265 0154 2376 0123 4567 *"),
};

/* How far, in all, the nodes on the edges are from their middles, along one axis. */
static double misfit(const mesh_node_order *order, const double *x)
{
    double sum = 0;
    for (int e = 0; e < order->type->shape->count[1]; e++) {
        const int16_t *nodes = order->type->entity_nodes[1][e];
        double middle = (x[order->source[nodes[0]]] + x[order->source[nodes[1]]]) / 2;
        sum += fabs(x[order->source[nodes[2]]] - middle);
    }
    return sum;
}

/* All ranks judge by the block's first element. A bad node is left for its reading to report. */
static int judge_block(mesh_scope *scope, const exodus_model *model, exodus_group *block)
{
    SCOPE(work, scope);
    mesh_node_order *order = &block->type.order;
    mesh_shape_id shape = order->type->shape->id;
    mesh_node_order of_vtk = mesh_node_order_from(shape, 2, order->nodes, vtk_words[shape]);
    double manual_misfit = 0;
    double vtk_misfit = 0;
    int64_t *nodes;
    TRY(exodus_integers(work, &block->members, exodus_rows(&block->members, (mesh_span){0, 1}),
                        &nodes));
    for (int axis = 0; axis < model->space; axis++) {
        double x[MESH_MAX_LISTED_NODES] = {0};
        for (int k = 0; k < order->nodes; k++) {
            double *value;
            if (nodes[k] < 1 || nodes[k] > model->node_count)
                return MESH_OK;
            TRY(exodus_read_axis(work, model, axis, (mesh_span){nodes[k] - 1, nodes[k]}, &value));
            x[k] = *value;
        }
        manual_misfit += misfit(order, x);
        vtk_misfit += misfit(&of_vtk, x);
    }
    if (vtk_misfit < manual_misfit / 2) {
        *order = of_vtk;
        mesh_report(scope, MESH_WARNING,
                    "block %" PRId64 " has its nodes in VTK's order, and is read so", block->id);
    }
    return MESH_OK;
}

int exodus_find_orders(mesh_scope *scope, exodus_model *model)
{
    for (int64_t b = 0; b < model->count[EXODUS_BLOCK]; b++) {
        exodus_group *block = &model->groups[EXODUS_BLOCK][b];
        const mesh_type *type = block->type.order.type;
        if (block->count && type->order == 2 && vtk_words[type->shape->id] &&
            type->nodes == block->type.order.nodes)
            TRY(judge_block(scope, model, block));
    }
    return MESH_OK;
}
