/* From the tree of Grids to the list of its leaves, and which of those have the same mesh. */
#include "core/comm/collective.h"
#include "input/formats/common/pieces.h"
#include "input/formats/xdmf/model.h"
#include "input/text/words.h"

#include <math.h>
#include <string.h>

static int read_time(mesh_scope *scope, mesh_xdmf_nodes children, double *time)
{
    mesh_xdmf_node node = mesh_xdmf_find(children, "Time", 0);
    const char *text = node.xml ? mesh_xdmf_get(node, "Value", NULL) : NULL;
    if (text && !mesh_scan_real(mesh_first_word(text, '\0'), time))
        return FAIL_ON(scope, node, "the Time \"%.40s\" is not a number", text);
    return MESH_OK;
}

/* A series may list its times, or give the first and the distance between them. */
static int read_listed_times(mesh_scope *scope, mesh_xdmf_node node, int64_t count,
                             mesh_data_piece *steps)
{
    SCOPE(work, scope);
    const char *type = node.xml ? mesh_xdmf_type(node, "TimeType", "") : "";
    bool is_list = mesh_xdmf_equal(type, "List");
    mesh_xdmf_item item;
    mesh_datum *values;
    if (!is_list && !mesh_xdmf_equal(type, "HyperSlab"))
        return MESH_OK;
    TRY(mesh_xdmf_item_of(work, node, 0, &item));
    int64_t known = MESH_MIN(item.shape.count, is_list ? count : 2);
    TRY(mesh_xdmf_read(work, &item, MESH_REAL, (mesh_span){0, known}, &values));
    for (int64_t s = 0; s < count; s++)
        if (is_list && s < known)
            steps[s].time = values[s].real;
        else if (!is_list && known == 2)
            steps[s].time = values[0].real + (double)s * values[1].real;
    return MESH_OK;
}

static int add_leaf(mesh_scope *scope, mesh_xdmf_grid grid, mesh_xdmf_model *model)
{
    mesh_xdmf_node topology = mesh_xdmf_find(grid.children, "Topology", 0);
    mesh_xdmf_node geometry = mesh_xdmf_find(grid.children, "Geometry", 0);
    if (!topology.xml || (!geometry.xml && !grid.of_tags))
        return FAIL_ON(scope, grid.node, "the Grid has no %s%s",
                       topology.xml ? "Geometry" : "Topology",
                       topology.xml ? "; if it has the tags of a mesh, give it with --tags" : "");
    NEW(scope, grid.block, 1);
    TRY(mesh_xdmf_describe_block(scope, topology, grid.block));
    if (geometry.xml) {
        NEW(scope, grid.points, 1);
        TRY(mesh_xdmf_describe_points(scope, geometry, grid.block->extent, grid.points));
    } else {
        grid.points = model->points[0];
    }
    PUSH(scope, model->grids, model->grid_count, grid);
    return MESH_OK;
}

static int add_grid(mesh_scope *scope, mesh_xdmf_grid grid, int depth, mesh_xdmf_model *model);

/* The members of a collection inherit its step and its time, unless it is a series itself. */
static int add_members(mesh_scope *scope, const mesh_xdmf_grid *parent, int depth,
                       mesh_xdmf_model *model)
{
    SCOPE(work, scope);
    bool is_series = mesh_xdmf_equal(mesh_xdmf_get(parent->node, "CollectionType", ""), "Temporal");
    int64_t count = 0;
    mesh_xdmf_grid *members = NULL;
    mesh_data_piece *steps;
    for (int64_t c = 0; c < parent->children.count; c++) {
        mesh_xdmf_grid member = *parent;
        member.node = parent->children.node[c];
        if (mesh_xdmf_is(member.node, "Information"))
            TRY(mesh_xdmf_note_names(scope, member.node, model));
        if (mesh_xdmf_is(member.node, "Attribute") || mesh_xdmf_is(member.node, "Set"))
            mesh_report(scope, MESH_WARNING,
                        "left out the %s \"%.100s\", which is on no single Grid",
                        member.node.xml->name, mesh_xdmf_get(member.node, "Name", ""));
        if (!mesh_xdmf_is(member.node, "Grid"))
            continue;
        TRY(mesh_xdmf_children(scope, member.node, &member.children));
        if (member.children.count)
            PUSH(work, members, count, member);
    }

    NEW(work, steps, count);
    for (int64_t m = 0; m < count; m++)
        steps[m] = (mesh_data_piece){.step = is_series ? m : parent->step, .time = parent->time};
    TRY(read_listed_times(scope, mesh_xdmf_find(parent->children, "Time", 0), count, steps));
    for (int64_t m = 0; m < count; m++)
        TRY(read_time(scope, members[m].children, &steps[m].time));
    const mesh_data_piece *asked = mesh_find_step(&model->raw->choice, count, steps);
    for (int64_t m = 0; m < count; m++) {
        members[m].top = depth ? parent->top : model->grid_count;
        members[m].step = steps[m].step;
        members[m].time = steps[m].time;
        members[m].active &= !is_series || m == (asked ? asked - steps : count - 1);
        TRY(add_grid(scope, members[m], depth + 1, model));
    }
    return MESH_OK;
}

static int add_grid(mesh_scope *scope, mesh_xdmf_grid grid, int depth, mesh_xdmf_model *model)
{
    if (depth > MESH_XDMF_MAX_DEPTH)
        return FAIL_ON(scope, grid.node,
                       "Grids contain themselves, or are nested more than %d deep",
                       MESH_XDMF_MAX_DEPTH);
    const char *type = mesh_xdmf_type(grid.node, "GridType", "Uniform");
    if (mesh_xdmf_equal(type, "Subset")) {
        mesh_report(scope, MESH_WARNING,
                    "left out the Grid \"%.100s\", which is a Subset of another",
                    mesh_xdmf_get(grid.node, "Name", ""));
        return MESH_OK;
    }
    if (mesh_xdmf_equal(type, "Collection") || mesh_xdmf_find(grid.children, "Grid", 0).xml)
        return add_members(scope, &grid, depth, model);
    for (int64_t c = 0; grid.active && c < grid.children.count; c++)
        if (mesh_xdmf_is(grid.children.node[c], "Information"))
            TRY(mesh_xdmf_note_names(scope, grid.children.node[c], model));
    return add_leaf(scope, grid, model);
}

int mesh_xdmf_list_grids(mesh_scope *scope, mesh_source *source, bool of_tags,
                         mesh_xdmf_model *model)
{
    mesh_xdmf_grid root = {.step = -1, .active = true, .of_tags = of_tags};
    TRY(mesh_xdmf_open(scope, source, &root.node));
    TRY(mesh_xdmf_children(scope, root.node, &root.children));
    TRY(add_members(scope, &root, 0, model));
    return mesh_agree(scope);
}

static bool name_same_points(const mesh_xdmf_points *a, const mesh_xdmf_points *b)
{
    bool same = a->layout == b->layout && a->axes == b->axes &&
                memcmp(a->extent, b->extent, sizeof a->extent) == 0;
    for (int i = 0; i < 3; i++)
        same =
            same && a->origin[i] == b->origin[i] && mesh_xdmf_same_item(&a->item[i], &b->item[i]);
    return same;
}

/* A file of tags may have the mesh's points in single precision, or printed with fewer digits. */
static int have_same_points(mesh_scope *scope, const mesh_xdmf_points *a, const mesh_xdmf_points *b,
                            bool of_tags, bool *same)
{
    SCOPE(work, scope);
    const double tolerance = of_tags ? 1e-6 : 0;
    mesh_span share = mesh_own_share(scope, a->count);
    double(*x)[3];
    double(*y)[3];
    bool differ = false;
    TRY(mesh_xdmf_positions(work, a, share, &x));
    TRY(mesh_xdmf_positions(work, b, share, &y));
    for (int64_t i = 0; i < share.last - share.first; i++)
        for (int k = 0; k < 3; k++)
            differ |= fabs(x[i][k] - y[i][k]) > tolerance * fabs(x[i][k]);
    TRY(mesh_agree_on_any(scope, &differ));
    *same = !differ;
    return MESH_OK;
}

static bool are_alike(const mesh_xdmf_block *a, const mesh_xdmf_block *b)
{
    return a->kind == b->kind && a->nodes_each == b->nodes_each && a->base == b->base &&
           a->item.shape.count == b->item.shape.count &&
           (a->item.node.xml || a->count == b->count) &&
           memcmp(a->extent, b->extent, sizeof a->extent) == 0 && !mesh_xdmf_is(a->node, "Set");
}

static int have_same_integers(mesh_scope *scope, const mesh_xdmf_item *a, const mesh_xdmf_item *b,
                              bool *same)
{
    SCOPE(work, scope);
    mesh_span share = mesh_own_share(scope, a->shape.count);
    mesh_datum *x;
    mesh_datum *y;
    bool differ = false;
    TRY(mesh_xdmf_read(work, a, MESH_INT64, share, &x));
    TRY(mesh_xdmf_read(work, b, MESH_INT64, share, &y));
    for (int64_t i = 0; i < share.last - share.first; i++)
        differ |= x[i].integer != y[i].integer;
    TRY(mesh_agree_on_any(scope, &differ));
    *same = !differ;
    return MESH_OK;
}

/* The values themselves are compared only with those of the first points and block, which are the
 * mesh's where a program writes it again and again. Pieces of one collection are not copies. */
int mesh_xdmf_find_twins(mesh_scope *scope, const mesh_xdmf_model *model, mesh_xdmf_grid *grid,
                         bool *has_points, bool *has_block)
{
    bool may_be_copy = grid->top != model->grids[0].top || !grid->active;
    *has_points = *has_block = false;
    for (int64_t p = 0; p < model->points_count && !*has_points; p++) {
        mesh_xdmf_points *points = model->points[p];
        *has_points = name_same_points(points, grid->points);
        if (!*has_points && p == 0 && may_be_copy && points->count == grid->points->count)
            TRY(have_same_points(scope, points, grid->points, grid->of_tags, has_points));
        if (*has_points)
            grid->points = points;
    }
    for (int64_t b = 0; b < model->block_count && *has_points && !*has_block; b++) {
        mesh_xdmf_block *block = model->blocks[b];
        if (block->points != grid->points || !are_alike(block, grid->block))
            continue;
        *has_block = mesh_xdmf_same_item(&block->item, &grid->block->item);
        if (!*has_block && b == 0 && may_be_copy)
            TRY(have_same_integers(scope, &block->item, &grid->block->item, has_block));
        if (*has_block)
            grid->block = block;
    }
    return MESH_OK;
}
