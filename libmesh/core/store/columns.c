#include "core/store/columns.h"

#include "core/shape/bisection.h"
#include "core/store/read.h"
#include "core/store/view.h"
#include "core/topo/branch.h"

static unsigned trait_of_list(mesh_kind kind)
{
    static const unsigned traits[MESH_KINDS] = {[MESH_ANY] = MESH_ON_WIRES,
                                                [MESH_CELL] = MESH_ON_CELLS,
                                                [MESH_FACE] = MESH_ON_FACES,
                                                [MESH_NODE] = MESH_ON_NODES,
                                                [MESH_BND] = MESH_ON_BNDS};
    return traits[kind];
}

/* Gives a column that is used as an index the limits that it has in this mesh. */
static mesh_entry limited(mesh_entry entry, int column, const mesh_list_slice *list,
                          const mesh_mesh *mesh)
{
    switch (column) {
    case MESH_COLUMN_zone:
        return mesh_between(entry, 0, mesh->groups.zones.rows);
    case MESH_COLUMN_tag:
        return mesh_between(entry, list->kind == MESH_NODE ? -1 : 0, INT64_MAX);
    case MESH_COLUMN_tree:
        return mesh_between(entry, 0, list->rows.total);
    default:
        return entry;
    }
}

static int check_types(mesh_scope *scope, const mesh_list_slice *list, int dim,
                       const int16_t *types)
{
    bool wires = list->kind == MESH_ANY;
    int highest = list->kind == MESH_CELL ? dim : wires ? dim - 2 : dim - 1;
    int lowest = wires ? 0 : highest;
    for (int64_t i = 0; i < list->rows.count; i++) {
        bool known = types[i] > 0 && types[i] < MESH_TYPE_LIMIT;
        const mesh_shape *shape = known ? mesh_types[types[i]].shape : NULL;
        if (shape && shape->dim >= lowest && shape->dim <= highest)
            continue;
        int64_t number = list->rows.first + i;
        mesh_entry entry = mesh_standard_entry(list->folder, list->kind, MESH_COLUMN_type);
        return FAIL_AT(scope, number, "%s: %s[%lld] is %d, which no %s of a %dD mesh can be",
                       entry.file->name, entry.path, (long long)number, types[i],
                       mesh_list_name(list->kind), dim);
    }
    return MESH_OK;
}

static bool is_octant(int dim, const mesh_columns *cells, int64_t i)
{
    const int32_t *anchor = cells->anchor[i];
    int level = (int)cells->level[i];
    if (dim < 2 || !mesh_types[cells->type[i]].shape->tensor || level < 0 || level > MESH_MAX_LEVEL)
        return false;
    for (int a = 0; a < 3; a++)
        if (anchor[a] < 0 || anchor[a] >= (a < dim ? 1 << level : 1))
            return false;
    return true;
}

/* Only simplices are bisected, and a path has no choice beyond its depth. */
static bool is_bisected(int dim, const mesh_columns *cells, int64_t i)
{
    int depth = (int)cells->depth[i];
    int deepest = mesh_is_simplex(mesh_types[cells->type[i]].shape) ? dim * MESH_MAX_LEVEL : 0;
    if (depth < 0 || depth > deepest)
        return false;
    for (int w = 0; w < 3; w++)
        if (cells->path[i][w] < 0 || cells->path[i][w] >= 1 << MESH_PATH_WORD_BITS)
            return false;
    return mesh_depth_starting_at(mesh_path_bits(cells->path[i])) <= depth;
}

/* A refined mesh has its trees, and the three columns of an octant or of a bisected simplex. Else
 * the file is damaged. */
static int check_leaves(mesh_scope *scope, const mesh_list_slice *list, int dim,
                        const mesh_columns *cells)
{
    bool any_octants = cells->level || cells->anchor;
    bool bisected = cells->depth || cells->path;
    mesh_entry tree = mesh_standard_entry(list->folder, MESH_CELL, MESH_COLUMN_tree);
    mesh_entry size = mesh_standard_entry(list->folder, MESH_CELL,
                                          bisected ? MESH_COLUMN_depth : MESH_COLUMN_level);
    mesh_entry place = mesh_standard_entry(list->folder, MESH_CELL,
                                           bisected ? MESH_COLUMN_path : MESH_COLUMN_anchor);
    if (!cells->tree && !any_octants && !bisected &&
        !mesh_has(mesh_entry_at(tree.file, MEMBER_TREES)))
        return MESH_OK;
    if (any_octants && bisected)
        return FAIL(scope, "%s: the leaves are described both as octants and as bisected simplices",
                    tree.file->name);
    TRY(mesh_require(scope, tree));
    TRY(mesh_require(scope, size));
    TRY(mesh_require(scope, place));
    ASSERT(cells->type && (bisected ? cells->depth && cells->path : cells->level && cells->anchor));
    for (int64_t i = 0; i < list->rows.count; i++)
        if (!(bisected ? is_bisected : is_octant)(dim, cells, i))
            return FAIL_AT(scope, list->rows.first + i,
                           "%s: by %s, %s and its type, cell %lld is not a leaf of a tree",
                           tree.file->name, size.path, place.path,
                           (long long)(list->rows.first + i));
    return MESH_OK;
}

int mesh_load_columns(mesh_scope *scope, const mesh_list_slice *list, const mesh_mesh *mesh,
                      unsigned with, unsigned without, mesh_columns *columns)
{
    bool wanted[MESH_STANDARD_COUNT];
    with |= trait_of_list(list->kind);
    for (int c = 0; c < MESH_STANDARD_COUNT; c++) {
        mesh_column column = mesh_column_at(columns, c);
        mesh_entry entry = mesh_column_entry(list->folder, list->kind, &column);
        wanted[c] = (column.traits & with) == with && !(column.traits & without);
        if (wanted[c] && (!(column.traits & MESH_OPTIONAL) || mesh_has(entry)))
            TRY(mesh_read_table(scope, limited(entry, c, list, mesh), list->rows,
                                &columns->standard[c]));
    }
    if (wanted[MESH_COLUMN_type])
        TRY(check_types(scope, list, mesh->dim, columns->type));
    return wanted[MESH_COLUMN_level] ? check_leaves(scope, list, mesh->dim, columns) : MESH_OK;
}

int mesh_save_columns(mesh_scope *scope, mesh_entry folder, mesh_kind kind, int64_t rows,
                      const mesh_columns *columns)
{
    for (int c = 0; c < MESH_STANDARD_COUNT; c++) {
        mesh_column column = mesh_column_at(columns, c);
        if (column.values)
            TRY(mesh_write_table(scope, mesh_column_entry(folder, kind, &column), rows,
                                 column.values));
    }
    return MESH_OK;
}

int mesh_save_part_columns(mesh_scope *scope, mesh_entry folder, mesh_kind kind,
                           const mesh_layout *layout, const mesh_columns *columns)
{
    for (int c = 0; c < MESH_STANDARD_COUNT; c++) {
        mesh_column column = mesh_column_at(columns, c);
        if (column.values && column.traits & MESH_PER_PART)
            TRY(mesh_write_part_table(scope, mesh_column_entry(folder, kind, &column), layout,
                                      column.values));
    }
    return MESH_OK;
}
