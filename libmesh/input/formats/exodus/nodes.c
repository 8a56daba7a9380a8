/* This rank's nodes. Elements refer to them by number, so the number map gives their labels. */
#include "input/formats/exodus/model.h"

#include <inttypes.h>

/* The coordinates are the rows of one variable, or each a variable of its own. */
int exodus_read_axis(mesh_scope *scope, const exodus_model *model, int axis, mesh_span nodes,
                     double **values)
{
    exodus_array array;
    exodus_box box = {{axis, nodes.first}, {1, nodes.last - nodes.first}};
    if (exodus_has(model->file, "coord")) {
        const int64_t extent[] = {model->space, model->node_count};
        TRY(exodus_find(scope, model->file, "coord", 2, extent, &array));
    } else {
        exodus_name name = exodus_named("coord%c", "xyz"[axis]);
        TRY(exodus_find(scope, model->file, name.text, 1, &model->node_count, &array));
        box = exodus_rows(&array, nodes);
    }
    TRY(exodus_reals(scope, &array, box, values));
    for (int64_t i = nodes.first; i < nodes.last; i++)
        if (exodus_is_unwritten((*values)[i - nodes.first]))
            return FAIL(scope, "variable %s has no value for node %" PRId64, array.name.text,
                        i + 1);
    return MESH_OK;
}

static int read_labels(mesh_scope *scope, const exodus_model *model)
{
    mesh_raw *raw = model->raw;
    exodus_array map;
    TRY(exodus_find(scope, model->file, "node_num_map", 1, &model->node_count, &map));
    TRY(exodus_integers(scope, &map, exodus_rows(&map, model->own_nodes), &raw->node_label));
    mesh_keep_with(raw->node_tag, raw->node_label);
    raw->label_count = raw->node_count;
    return MESH_OK;
}

int exodus_read_nodes(mesh_scope *scope, const exodus_model *model)
{
    SCOPE(work, scope);
    mesh_raw *raw = model->raw;
    int64_t count = model->own_nodes.last - model->own_nodes.first;
    double *x[3] = {0};
    for (int axis = 0; axis < model->space; axis++)
        TRY(exodus_read_axis(work, model, axis, model->own_nodes, &x[axis]));
    RESERVE(scope, raw->node_tag, count);
    RESERVE(scope, raw->coords, count);
    raw->node_count = count;
    for (int64_t i = 0; i < count; i++) {
        raw->node_tag[i] = model->own_nodes.first + i + 1;
        for (int axis = 0; axis < 3; axis++)
            raw->coords[i][axis] = x[axis] ? x[axis][i] : 0;
    }
    return exodus_has(model->file, "node_num_map") ? read_labels(scope, model) : MESH_OK;
}
