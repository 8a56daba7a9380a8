/* This rank's elements, their sides, and its points of the node sets. */
#include "input/formats/exodus/model.h"

#include "input/formats/common/groups.h"
#include "input/formats/common/pipe.h"

#include <inttypes.h>

enum { MOST_FACE_NODES = 9 };

typedef struct {
    exodus_model *model;
    const exodus_group *block;
    int32_t zone;        /* of the block alone */
    int64_t *tags;       /* of this rank's elements, or NULL if they are their numbers */
    int64_t next_listed; /* the first of the model's listed sides that is still to come */
    mesh_pipe_size expected;
} reading;

/* Appends the block's elements with these indices, whose nodes are as the file has them. */
static int add_run(mesh_scope *scope, const reading *state, mesh_span run, const int64_t *nodes)
{
    const exodus_model *model = state->model;
    const mesh_node_order *order = &state->block->type.order;
    const int width = order->type->nodes;
    mesh_elements *to = &model->raw->elements;
    int64_t row = to->nodes.rows;
    int64_t slot = mesh_adjacency_size(&to->nodes);
    int64_t count = run.last - run.first;
    RESERVE(scope, to->columns.type, row + count);
    RESERVE(scope, to->columns.zone, row + count);
    RESERVE(scope, to->columns.tag, row + count);
    RESERVE(scope, to->nodes.offsets, row + count + 1);
    RESERVE(scope, to->nodes.values, slot + count * width);
    for (int64_t i = run.first; i < run.last; i++, row++, nodes += order->nodes) {
        int64_t tag = state->tags ? state->tags[i - model->own_elements.first] : i + 1;
        if (tag < 0 || tag == MESH_NONE)
            return FAIL(scope, "elem_num_map gives element %" PRId64 " the id %" PRId64, i + 1,
                        tag);
        for (int k = 0; k < width; k++) {
            int64_t node = nodes[order->source[k]];
            if (node < 1 || node > model->node_count)
                return FAIL(scope,
                            "element %" PRId64 " of block %" PRId64 " has node %" PRId64
                            ", but they go from 1 to %" PRId64,
                            tag, state->block->id, node, model->node_count);
            to->nodes.values[slot++] = node;
        }
        to->columns.type[row] = order->type->id;
        to->columns.zone[row] = state->zone;
        to->columns.tag[row] = tag;
        to->nodes.offsets[row + 1] = slot;
    }
    to->nodes.rows = row;
    return MESH_OK;
}

static int add_face(mesh_scope *scope, mesh_raw *raw, int64_t row, int face, int32_t zone)
{
    const mesh_type *type = mesh_element_type(&raw->elements, row);
    int dim = type->shape->dim - 1;
    const mesh_type *face_type = type->entity_type[dim][face];
    const int64_t *of_element = mesh_adjacency_row(&raw->elements.nodes, row).values;
    int64_t nodes[MOST_FACE_NODES];
    ASSERT(face_type->nodes <= MOST_FACE_NODES);
    for (int k = 0; k < face_type->nodes; k++)
        nodes[k] = of_element[type->entity_nodes[dim][face][k]];
    return mesh_raw_element(scope, raw, face_type, zone, raw->elements.columns.tag[row], nodes);
}

/* The index of the next element that a set lists, or MESH_NONE. */
static int64_t next_listed_element(const reading *state)
{
    const exodus_model *model = state->model;
    if (state->next_listed == model->listed_count)
        return MESH_NONE;
    return model->listed_key[state->next_listed] / EXODUS_SIDES;
}

/* Puts the element that was added last, or its sides, in the groups of the sets that list it. */
static int apply_sets(mesh_scope *scope, reading *state, int64_t element)
{
    exodus_model *model = state->model;
    mesh_raw *raw = model->raw;
    exodus_family family = model->numbering[state->block->type.family];
    int dim = exodus_shape(family)->dim;
    int64_t row = raw->elements.nodes.rows - 1;
    int32_t zones[MESH_MAX_FACES] = {0};
    for (; next_listed_element(state) == element; state->next_listed++) {
        int32_t tag = exodus_set(model, model->listed_by[state->next_listed])->tag;
        int face = exodus_face(family, model->listed_key[state->next_listed] % EXODUS_SIDES);
        ASSERT(face != EXODUS_NO_SIDE);
        if (face < 0)
            TRY(mesh_zone_widen(scope, raw, mesh_group_key(dim, tag),
                                &raw->elements.columns.zone[row]));
        else
            TRY(mesh_zone_widen(scope, raw, mesh_group_key(dim - 1, tag), &zones[face]));
    }
    for (int face = 0; face < MESH_MAX_FACES; face++)
        if (zones[face]) {
            TRY(add_face(scope, raw, row, face, zones[face]));
            PUSH(scope, model->added_after, model->added_count, element);
        }
    return MESH_OK;
}

/* The elements go in runs, each of which ends with one that a set lists. */
static int add_slab(mesh_scope *scope, reading *state, mesh_span slab, const int64_t *nodes)
{
    int64_t end = state->block->first + slab.last;
    for (mesh_span run = {.last = state->block->first + slab.first}; run.last < end;) {
        int64_t listed = next_listed_element(state);
        run = (mesh_span){run.last, listed < end ? listed + 1 : end};
        TRY(add_run(scope, state, run, nodes));
        if (listed < end)
            TRY(apply_sets(scope, state, listed));
        nodes += (run.last - run.first) * state->block->type.order.nodes;
    }
    return MESH_OK;
}

static int add_points(mesh_scope *scope, const reading *state, const exodus_group *set,
                      int64_t count, const int64_t *nodes)
{
    const exodus_model *model = state->model;
    const mesh_type *point = mesh_type_find(MESH_POINT, 1, true);
    for (const int64_t *node = nodes; node < nodes + count; node++) {
        if (*node < 1 || *node > model->node_count)
            return FAIL(scope,
                        "node set %" PRId64 " has node %" PRId64 ", but they go from 1 to %" PRId64,
                        set->id, *node, model->node_count);
        TRY(mesh_raw_element(scope, model->raw, point, state->zone, *node, node));
    }
    return MESH_OK;
}

/* Sends this rank's share of a block or a node set, by slabs that stay in the cache. */
static int read_members(mesh_scope *scope, reading *state, const exodus_group *group)
{
    bool is_block = group->kind == EXODUS_BLOCK;
    int64_t key = mesh_group_key(is_block ? exodus_shape(group->type.family)->dim : 0, group->tag);
    TRY(mesh_raw_zone(scope, state->model->raw, 1, &key, &state->zone));
    state->block = is_block ? group : NULL;
    for (mesh_span slab = {.last = group->own.first}; slab.last < group->own.last;) {
        SCOPE(work, scope);
        int64_t *nodes;
        slab = exodus_slab(&group->members, (mesh_span){slab.last, group->own.last});
        TRY(exodus_integers(work, &group->members, exodus_rows(&group->members, slab), &nodes));
        if (is_block)
            TRY(add_slab(scope, state, slab, nodes));
        else
            TRY(add_points(scope, state, group, slab.last - slab.first, nodes));
        mesh_pipe_send_elements(state->model->raw, state->expected);
    }
    return MESH_OK;
}

/* An upper bound of what this rank will add. */
static mesh_pipe_size estimate(const exodus_model *model)
{
    mesh_pipe_size size = {model->listed_count, model->listed_count * MOST_FACE_NODES};
    for (int kind = 0; kind < EXODUS_KINDS; kind++)
        for (int64_t i = 0; i < model->count[kind]; i++) {
            const exodus_group *group = &model->groups[kind][i];
            int64_t count = group->own.last - group->own.first;
            size.elements += count;
            size.slots += count * (kind == EXODUS_BLOCK ? group->type.order.nodes : 1);
        }
    return size;
}

int exodus_read_elements(mesh_scope *scope, exodus_model *model)
{
    reading state = {.model = model, .expected = estimate(model)};
    NEW(scope, model->added_after, 0);
    if (exodus_has(model->file, "elem_num_map")) {
        exodus_array map;
        TRY(exodus_find(scope, model->file, "elem_num_map", 1, &model->element_count, &map));
        TRY(exodus_integers(scope, &map, exodus_rows(&map, model->own_elements), &state.tags));
    }
    for (int64_t b = 0; b < model->count[EXODUS_BLOCK]; b++)
        TRY(read_members(scope, &state, &model->groups[EXODUS_BLOCK][b]));
    for (int64_t s = 0; s < model->count[EXODUS_NODE_SET]; s++)
        TRY(read_members(scope, &state, &model->groups[EXODUS_NODE_SET][s]));
    FREE(state.tags);
    return MESH_OK;
}
