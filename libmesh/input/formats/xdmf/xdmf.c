#include "input/formats/xdmf/xdmf.h"

#include "core/base/feature.h"
#include "core/comm/collective.h"
#include "input/formats/xdmf/model.h"

bool mesh_is_xdmf(const mesh_head *head)
{
    return mesh_xml_has_root(head->text, "Xdmf");
}

/* A lattice can be stated in a few bytes, so a large one must come with data of its size. */
static int require_backing(mesh_scope *scope, const mesh_xdmf_grid *grid, int64_t *unbacked)
{
    enum { MOST_UNBACKED = 3000000 };
    SCOPE(work, scope);
    if (grid->points->layout < MESH_XDMF_AXES)
        return MESH_OK;
    *unbacked += grid->points->count;
    if (*unbacked <= MOST_UNBACKED)
        return MESH_OK;
    mesh_xdmf_node attribute = mesh_xdmf_find(grid->children, "Attribute", 0);
    mesh_xdmf_item item = {0};
    mesh_datum *value;
    if (attribute.xml)
        TRY(mesh_xdmf_item_of(work, attribute, 0, &item));
    if (item.shape.count < MESH_MAX(grid->block->count, 1))
        return FAIL_ON(scope, grid->node,
                       "a lattice of %lld nodes has no data of that size; without any, at most %d "
                       "nodes are made",
                       (long long)grid->points->count, MOST_UNBACKED);
    *unbacked -= grid->points->count;
    return mesh_xdmf_read(work, &item, MESH_REAL, (mesh_span){0, 1}, &value);
}

static int take_node_sets(mesh_scope *scope, mesh_xdmf_model *model, const mesh_xdmf_grid *grid)
{
    for (int64_t c = 0; c < grid->children.count; c++) {
        mesh_xdmf_node set = grid->children.node[c];
        mesh_xdmf_block *block;
        if (!mesh_xdmf_is(set, "Set") ||
            !mesh_xdmf_equal(mesh_xdmf_type(set, "SetType", "Node"), "Node"))
            continue;
        NEW(scope, block, 1);
        TRY(mesh_xdmf_describe_node_set(scope, set, block));
        block->points = grid->points;
        PUSH(scope, model->blocks, model->block_count, block);
    }
    return MESH_OK;
}

/* Makes the points and the block of an active grid part of the mesh, unless they are already. */
static int take_grid(mesh_scope *scope, mesh_xdmf_model *model, mesh_xdmf_grid *grid,
                     int64_t *unbacked)
{
    bool has_points;
    bool has_block;
    TRY(mesh_xdmf_find_twins(scope, model, grid, &has_points, &has_block));
    if (!has_points) {
        grid->points->of_tags = grid->of_tags;
        PUSH(scope, model->points, model->points_count, grid->points);
        TRY(require_backing(scope, grid, unbacked));
    }
    if (!has_block) {
        grid->block->points = grid->points;
        grid->block->of_tags = grid->of_tags;
        PUSH(scope, model->blocks, model->block_count, grid->block);
    }
    return take_node_sets(scope, model, grid);
}

/* Of a file of tags, only the grids that have tags or Sets count. */
static int take_file(mesh_scope *scope, mesh_source *source, bool of_tags, mesh_xdmf_model *model)
{
    int64_t first = model->grid_count;
    int64_t taken = 0;
    int64_t unbacked = 0;
    TRY(mesh_xdmf_list_grids(scope, source, of_tags, model));
    for (int64_t g = first; g < model->grid_count; g++) {
        mesh_xdmf_grid *grid = &model->grids[g];
        if (grid->active)
            TRY(mesh_xdmf_choose_tags(scope, grid));
        grid->active &= !of_tags || grid->tags.xml || mesh_xdmf_find(grid->children, "Set", 0).xml;
        if (grid->active)
            TRY(take_grid(scope, model, grid, &unbacked));
        taken += grid->active;
    }
    if (!taken && of_tags)
        return FAIL(
            scope,
            "%s: has no tags: no Grid has a Set, or just one Attribute of integers on its cells",
            source->name);
    return taken ? MESH_OK : FAIL(scope, "%s: has no Grid with a Topology", source->name);
}

int mesh_read_xdmf_files(mesh_scope *scope, int64_t count, mesh_source *const *sources,
                         mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_xdmf_model model = {.raw = raw};
    /* DOLFIN lists a cell's nodes in ascending order, and writers differ on the wedge. */
    raw->unoriented = true;
    TRY(mesh_require_feature(scope, MESH_FEATURE_EXPAT, "this file"));
    for (int64_t f = 0; f < count; f++)
        TRY(take_file(work, sources[f], f > 0, &model));
    TRY(mesh_xdmf_add_nodes(work, &model));
    TRY(mesh_xdmf_add_elements(work, &model));
    TRY(mesh_xdmf_join(work, &model));
    TRY(mesh_xdmf_make_groups(work, &model));
    return mesh_xdmf_offer_fields(work, &model);
}

int mesh_read_xdmf(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    return mesh_read_xdmf_files(scope, 1, &source, raw);
}
