#include "input/formats/cgns/model.h"

/* The place of an index among the block's nodes, or among its cells; -1 if outside. */
static int64_t flatten(const cgns_block *block, const int64_t index[3], bool cells)
{
    int64_t place = 0;
    for (int a = block->axes - 1; a >= 0; a--) {
        int64_t length = cells ? block_cells_along(block, a) : block->extent[a];
        if (index[a] < 1 || index[a] > length)
            return -1;
        place = place * length + index[a] - 1;
    }
    return place;
}

int block_cell_axis(const cgns_block *block, int axis)
{
    int earlier = 0;
    for (int a = 0; a < axis; a++)
        earlier += block->extent[a] > 1;
    return earlier;
}

int64_t block_find_element(const cgns_block *block, int64_t number)
{
    for (int64_t s = 0; s < block->section_count; s++)
        if (number >= block->sections[s].first && number <= block->sections[s].last)
            return block->sections[s].row + number - block->sections[s].first;
    return -1;
}

static int fail_outside(mesh_scope *scope, const cgns_block *block, const tree_node *source,
                        const char *kind, const int64_t index[3])
{
    if (block->axes == 1)
        return FAIL_ON(scope, source, "%s has no %s %ld", block->node.name, kind, index[0]);
    return FAIL_ON(scope, source, "%s has no %s (%ld, %ld, %ld)", block->node.name, kind, index[0],
                   index[1], index[2]);
}

int block_node(mesh_scope *scope, const cgns_block *block, const tree_node *source,
               const int64_t index[3], int64_t *tag)
{
    int64_t place = flatten(block, index, false);
    *tag = block->first_node + place + 1;
    return place >= 0 ? MESH_OK : fail_outside(scope, block, source, "node", index);
}

int block_row(mesh_scope *scope, const cgns_block *block, const tree_node *source,
              const int64_t index[3], int64_t *row)
{
    int64_t place =
        block->structured ? flatten(block, index, true) : block_find_element(block, index[0]);
    *row = block->structured ? block->first_row + place : place;
    return place >= 0 ? MESH_OK : fail_outside(scope, block, source, "element", index);
}
