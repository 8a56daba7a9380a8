/* Each kind of block or set has ids of its own, but the groups of one dimension share their tags.
 * So a block of shells and a side set may want the same tag, and one of them must yield. */
#include "input/formats/exodus/model.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const exodus_model *model;
    mesh_set keys;
    const char **names; /* per key */
    mesh_set ids;       /* of all blocks and sets */
    int32_t spare;      /* the last tag that was given in place of an id */
} tagging;

/* A bit for each dimension in which it has members, or would have if it is empty. */
static unsigned dimensions_of(const exodus_model *model, const exodus_group *group)
{
    if (group->kind == EXODUS_NODE_SET)
        return 1;
    if (!group->count)
        return 1U << (group->kind == EXODUS_SIDE_SET ? model->dim - 1 : model->dim);
    if (group->kind == EXODUS_BLOCK)
        return 1U << exodus_shape(group->type.family)->dim;
    unsigned dims = 0;
    for (int family = 0; family < EXODUS_FAMILIES; family++)
        for (int side = 0; side < EXODUS_SIDES; side++)
            if (group->sides[family] >> side & 1) {
                int dim = exodus_shape((exodus_family)family)->dim;
                bool itself = exodus_face(model->numbering[family], side) == EXODUS_ITSELF;
                dims |= 1U << (itself ? dim : dim - 1);
            }
    return dims;
}

/* Those with the same id and the same name are one group, as a side set and a node set in 1D. */
static bool keeps_id(const tagging *state, const exodus_group *group, unsigned dims)
{
    if (group->id < INT32_MIN || group->id > INT32_MAX)
        return false;
    for (; dims; dims = mesh_without_lowest_bit(dims)) {
        int64_t key = mesh_group_key(mesh_lowest_bit(dims), (int32_t)group->id);
        int64_t holder = mesh_set_find(&state->keys, key);
        if (holder >= 0 && (!*group->name || strcmp(state->names[holder], group->name) != 0))
            return false;
    }
    return true;
}

static int give_spare_tag(mesh_scope *scope, tagging *state, exodus_group *group)
{
    do
        state->spare++;
    while (mesh_set_find(&state->ids, state->spare) >= 0);
    group->tag = state->spare;
    const char *noun = exodus_noun(group->kind);
    if (!*group->name) {
        char *name;
        MESH_ASSIGN(name, mesh_format(scope, "%s %" PRId64, noun, group->id));
        for (char *space = strchr(name, ' '); space; space = strchr(space, ' '))
            *space = '_';
        group->name = name;
    }
    mesh_report(scope, MESH_WARNING,
                "%s %" PRId64 " is the group \"%s\" with the tag %d, since its id is %s", noun,
                group->id, group->name, group->tag,
                group->id == (int32_t)group->id ? "another group's" : "too large");
    return MESH_OK;
}

static int declare(mesh_scope *scope, tagging *state, exodus_group *group)
{
    const exodus_model *model = state->model;
    unsigned dims = dimensions_of(model, group);
    if (keeps_id(state, group, dims))
        group->tag = (int32_t)group->id;
    else
        TRY(give_spare_tag(scope, state, group));
    for (; dims; dims = mesh_without_lowest_bit(dims)) {
        int dim = mesh_lowest_bit(dims);
        int64_t key = mesh_group_key(dim, group->tag);
        TRY(mesh_set_add(scope, &state->keys, key));
        RESERVE(scope, state->names, state->keys.count);
        state->names[mesh_set_find(&state->keys, key)] = group->name;
        if (model->input->share == 0)
            TRY(mesh_raw_group(scope, model->raw, dim, group->tag, group->name));
    }
    return MESH_OK;
}

/* The blocks of cells have the first pick, then the sets kind by kind, then the other blocks. */
static int turn_of(const exodus_model *model, const exodus_group *group)
{
    bool is_lower = group->kind == EXODUS_BLOCK && dimensions_of(model, group) != 1U << model->dim;
    return is_lower ? EXODUS_KINDS : (int)group->kind;
}

int exodus_make_groups(mesh_scope *scope, exodus_model *model)
{
    tagging state = {.model = model};
    NEW(scope, state.names, 0);
    for (int kind = 0; kind < EXODUS_KINDS; kind++)
        for (int64_t i = 0; i < model->count[kind]; i++)
            TRY(mesh_set_add(scope, &state.ids, model->groups[kind][i].id));
    for (int turn = 0; turn <= EXODUS_KINDS; turn++)
        for (int kind = 0; kind < EXODUS_KINDS; kind++)
            for (int64_t i = 0; i < model->count[kind]; i++)
                if (turn_of(model, &model->groups[kind][i]) == turn)
                    TRY(declare(scope, &state, &model->groups[kind][i]));
    return MESH_OK;
}
