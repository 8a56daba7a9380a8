#include "input/formats/cgns/block.h"

#include "input/formats/cgns/section.h"

#include <math.h>
#include <string.h>

static int64_t node_count(const cgns_block *block)
{
    return block->extent[0] * block->extent[1] * block->extent[2];
}

static int read_extent(mesh_scope *scope, const cgns_model *model, cgns_block *block)
{
    SCOPE(work, scope);
    const char *kind;
    TRY(tree_text(work, tree_labelled(&block->children, "ZoneType_t"), &kind));
    block->structured = strcmp(kind, "Unstructured") != 0;
    if (block->structured && *kind && strcmp(kind, "Structured") != 0)
        return FAIL_ON(scope, &block->node, "a zone of type %s cannot be read", kind);
    /* There are three sizes for each axis, and a zone may have fewer axes than its base. */
    int64_t count;
    int64_t *sizes;
    TRY(tree_integers(work, &block->node, 1, &count, &sizes));
    block->axes = !block->structured ? 1 : count % 3 || count > 9 ? model->dim : (int)count / 3;
    if (count < block->axes)
        return FAIL_ON(scope, &block->node, "it has %ld sizes for %d axes", count, block->axes);
    double total = 1;
    for (int a = 0; a < 3; a++) {
        block->extent[a] = a < block->axes ? sizes[a] : 1;
        total *= (double)block->extent[a];
        if (block->extent[a] < 1 || total > 1e14)
            return FAIL_ON(scope, &block->node, "a zone cannot be %ld nodes long", sizes[a]);
    }
    return MESH_OK;
}

/* The array may have layers of ghost nodes, the rind, before and after those of each axis. */
static int read_coordinate(mesh_scope *scope, cgns_model *model, const cgns_block *block,
                           const tree_node *array, const int64_t rind[3][2], int axis)
{
    SCOPE(work, scope);
    int64_t count;
    double *values;
    TRY(tree_reals(work, array, node_count(block), &count, &values));
    int64_t stored[3];
    for (int a = 0; a < 3; a++)
        stored[a] = rind[a][0] + block->extent[a] + rind[a][1];
    if ((double)count != (double)stored[0] * (double)stored[1] * (double)stored[2])
        return FAIL_ON(scope, array, "its %ld values do not fit the zone's size", count);
    while (model->raw->node_count < block->first_node + node_count(block))
        TRY(mesh_raw_node(scope, model->raw, model->raw->node_count + 1, (double[3]){0}));
    int64_t tag = block->first_node;
    for (int64_t k = rind[2][0]; k < stored[2] - rind[2][1]; k++)
        for (int64_t j = rind[1][0]; j < stored[1] - rind[1][1]; j++)
            for (int64_t i = rind[0][0]; i < stored[0] - rind[0][1]; i++) {
                double x = values[(k * stored[1] + j) * stored[0] + i];
                node_position(model, ++tag)[axis] = x;
                if (!isfinite(x))
                    return FAIL_ON(scope, array, "node %ld is not finite", tag - block->first_node);
            }
    return MESH_OK;
}

static int read_nodes(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    static const char *const names[] = {"CoordinateX", "CoordinateY", "CoordinateZ"};
    SCOPE(work, scope);
    const tree_node *grid;
    tree_list arrays;
    TRY(tree_need(scope, &block->node, &block->children, "GridCoordinates", &grid));
    TRY(tree_children(work, grid, &arrays));
    if (tree_named(&arrays, "CoordinateR") && !tree_named(&arrays, "CoordinateY"))
        return FAIL_ON(scope, grid, "only Cartesian coordinates can be read");
    int64_t rind[3][2] = {{0}};
    const tree_node *layers = tree_labelled(&arrays, "Rind_t");
    int64_t *planes = NULL;
    if (layers)
        TRY(tree_integers(work, layers, 2 * (int64_t)block->axes, NULL, &planes));
    for (int i = 0; planes && i < 2 * block->axes; i++)
        rind[i / 2][i % 2] = MESH_MAX(planes[i], 0);

    block->first_node = model->raw->node_count;
    int found = 0;
    for (int a = 0; a < 3; a++) {
        const tree_node *array = tree_named(&arrays, names[a]);
        found += array != NULL;
        if (array)
            TRY(read_coordinate(scope, model, block, array, (const int64_t(*)[2])rind, a));
    }
    if (found < model->dim)
        return FAIL_ON(scope, grid, "it has %d of the %d Cartesian coordinates", found, model->dim);
    return MESH_OK;
}

static int make_cells(mesh_scope *scope, cgns_model *model, const cgns_block *block)
{
    static const mesh_shape_id shapes[] = {MESH_POINT, MESH_LINE, MESH_QUADRANGLE, MESH_HEXAHEDRON};
    const mesh_type *type = mesh_type_find(shapes[block_cell_axis(block, 3)], 1, true);
    const int64_t *n = block->extent;
    /* How far a corner's tag is from that of the cell's first, along the axes that are not flat. */
    const int64_t stride[3] = {1, n[0], n[0] * n[1]};
    int64_t offset[MESH_MAX_CORNERS] = {0};
    for (int c = 0; c < type->nodes; c++)
        for (int a = 0; a < 3; a++)
            offset[c] += n[a] > 1 ? type->lattice[c][block_cell_axis(block, a)] * stride[a] : 0;
    for (int64_t k = 0; k < block_cells_along(block, 2); k++)
        for (int64_t j = 0; j < block_cells_along(block, 1); j++)
            for (int64_t i = 0; i < block_cells_along(block, 0); i++) {
                int64_t nodes[MESH_MAX_CORNERS];
                for (int c = 0; c < type->nodes; c++)
                    nodes[c] = block->first_node + 1 + i + n[0] * (j + n[1] * k) + offset[c];
                TRY(mesh_raw_element(scope, model->raw, type, 0, ++model->last_tag, nodes));
            }
    return MESH_OK;
}

static int read_sections(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    TRY(sections_read(scope, model, block));
    if (!block->section_count)
        return FAIL_ON(scope, &block->node, "the zone has no elements");
    int64_t last = 0;
    for (int64_t s = 0; s < block->section_count; s++)
        last = MESH_MAX(last, block->sections[s].last);
    model->last_tag += last;
    return model->last_tag < INT64_MAX / 2 ? MESH_OK : FAIL(scope, "element numbers are too great");
}

int block_read(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    TRY(tree_children(model->scope, &block->node, &block->children));
    TRY(read_extent(scope, model, block));
    TRY(read_nodes(scope, model, block));
    block->first_row = model->raw->elements.nodes.rows;
    TRY(block->structured ? make_cells(scope, model, block) : read_sections(scope, model, block));
    block->end_row = model->raw->elements.nodes.rows;
    for (int64_t row = block->first_row; row < block->end_row; row++)
        block->dim = MESH_MAX(block->dim, mesh_element_shape(&model->raw->elements, row)->dim);
    return MESH_OK;
}
