/* Lists the blocks and sets, and chooses this rank's share of them. */
#include "input/formats/exodus/model.h"

#include "core/base/limits.h"

#include <inttypes.h>

/* The names of each kind's dimensions and variables. The last two are followed by a place. */
static const struct {
    const char *noun, *count, *ids, *names, *size, *members;
} kinds[EXODUS_KINDS] = {
    {"block", "num_el_blk", "eb_prop1", "eb_names", "num_el_in_blk", "connect"},
    {"side set", "num_side_sets", "ss_prop1", "ss_names", "num_side_ss", "elem_ss"},
    {"node set", "num_node_sets", "ns_prop1", "ns_names", "num_nod_ns", "node_ns"},
    {"element set", "num_elem_sets", "els_prop1", "els_names", "num_ele_els", "elem_els"},
};

const char *exodus_noun(exodus_kind kind)
{
    return kinds[kind].noun;
}

/* A block of polygons or polyhedra counts the nodes or faces of each in a variable of its own. */
static int refuse_polyhedra(mesh_scope *scope, const exodus_file *file, const exodus_group *block)
{
    bool by_faces = exodus_has(file, exodus_named("facconn%" PRId64, block->place).text) &&
                    !exodus_has(file, exodus_named("connect%" PRId64, block->place).text);
    if (!by_faces && !exodus_has(file, exodus_named("ebepecnt%" PRId64, block->place).text))
        return MESH_OK;
    return FAIL(scope, "block %" PRId64 " has %" PRId64 " %s, which meshprep does not read",
                block->id, block->count, by_faces ? "polyhedra (NFACED)" : "polygons (NSIDED)");
}

static int find_members(mesh_scope *scope, const exodus_model *model, exodus_group *group)
{
    exodus_name name = exodus_named("%s%" PRId64, kinds[group->kind].members, group->place);
    const int64_t extent[] = {group->count, EXODUS_ANY};
    if (group->kind != EXODUS_BLOCK)
        return exodus_find(scope, model->file, name.text, 1, extent, &group->members);
    TRY(refuse_polyhedra(scope, model->file, group));
    TRY(exodus_find(scope, model->file, name.text, 2, extent, &group->members));
    exodus_name type = exodus_attribute(&group->members, "elem_type");
    int64_t nodes = group->members.extent[1];
    if (!exodus_type_of(type.text, nodes, model->space, &group->type))
        return FAIL(scope,
                    "block %" PRId64 " has elements of type \"%s\" with %" PRId64
                    " nodes, which meshprep does not know",
                    group->id, type.text, nodes);
    if (nodes > group->type.order.type->nodes)
        mesh_report(scope, MESH_WARNING,
                    "the %s elements of block %" PRId64 " keep only %d of their %" PRId64 " nodes",
                    type.text, group->id, group->type.order.type->nodes, nodes);
    return MESH_OK;
}

static int list_groups(mesh_scope *scope, exodus_model *model, exodus_kind kind)
{
    int64_t count = exodus_length(model->file, kinds[kind].count);
    exodus_array array;
    int64_t *ids;
    char **names;
    if (!count)
        return MESH_OK;
    if (count > MESH_MAX_GROUPS)
        return FAIL(scope, "there are more than %d %ss", MESH_MAX_GROUPS, kinds[kind].noun);
    TRY(exodus_find(scope, model->file, kinds[kind].ids, 1, &count, &array));
    TRY(exodus_integers(scope, &array, exodus_rows(&array, (mesh_span){0, count}), &ids));
    TRY(exodus_names(scope, model->file, kinds[kind].names, count, &names));
    NEW(scope, model->groups[kind], count);
    model->count[kind] = count;
    for (int64_t i = 0; i < count; i++) {
        exodus_group *group = &model->groups[kind][i];
        exodus_name size = exodus_named("%s%" PRId64, kinds[kind].size, i + 1);
        *group = (exodus_group){.kind = kind, .place = i + 1, .id = ids[i], .name = names[i]};
        group->count = exodus_length(model->file, size.text);
        if (group->count)
            TRY(find_members(scope, model, group));
    }
    return MESH_OK;
}

static int number_elements(mesh_scope *scope, exodus_model *model)
{
    for (int64_t b = 0; b < model->count[EXODUS_BLOCK]; b++) {
        exodus_group *block = &model->groups[EXODUS_BLOCK][b];
        block->first = model->element_count;
        model->element_count += block->count;
        if (block->count)
            model->dim = MESH_MAX(model->dim, exodus_shape(block->type.family)->dim);
    }
    int64_t announced = exodus_length(model->file, "num_elem");
    if (announced != model->element_count)
        return FAIL(scope, "num_elem is %" PRId64 ", but the blocks have %" PRId64 " elements",
                    announced, model->element_count);
    return model->dim ? MESH_OK : FAIL(scope, "there are no cells: no lines, faces or volumes");
}

static void choose_share(exodus_model *model)
{
    const mesh_context among = {.rank = model->input->share, .size = model->input->shares};
    const exodus_kind dealt[] = {EXODUS_BLOCK, EXODUS_NODE_SET};
    mesh_dealer nodes = {.total = model->node_count};
    model->own_nodes = mesh_deal(&among, &nodes, (mesh_span){0, model->node_count});

    mesh_dealer members = {.total = model->element_count};
    for (int64_t s = 0; s < model->count[EXODUS_NODE_SET]; s++)
        members.total += model->groups[EXODUS_NODE_SET][s].count;
    mesh_dealer elements = members;
    model->own_elements = mesh_deal(&among, &elements, (mesh_span){0, model->element_count});
    for (int k = 0; k < MESH_LENGTH(dealt); k++)
        for (int64_t i = 0; i < model->count[dealt[k]]; i++) {
            exodus_group *group = &model->groups[dealt[k]][i];
            group->own = mesh_deal(&among, &members, (mesh_span){0, group->count});
        }
}

int exodus_read_outline(mesh_scope *scope, exodus_model *model)
{
    int64_t space = exodus_length(model->file, "num_dim");
    if (!space)
        return FAIL(scope, "this netCDF file is not an Exodus II file: it lacks num_dim");
    if (space > 3)
        return FAIL(scope, "num_dim is %" PRId64 ", and must be 1, 2 or 3", space);
    model->space = (int)space;
    model->node_count = exodus_length(model->file, "num_nodes");
    for (int kind = 0; kind < EXODUS_KINDS; kind++)
        TRY(list_groups(scope, model, (exodus_kind)kind));
    TRY(number_elements(scope, model));
    choose_share(model);
    return MESH_OK;
}
