#include "core/comm/collective.h"
#include "core/store/columns.h"
#include "core/store/fields.h"
#include "core/store/mesh.h"
#include "core/store/read.h"
#include "core/store/together.h"

#include <string.h>

/* One of the folders that hold a mesh, and what is wanted of it. */
typedef struct {
    mesh_entry folder;
    bool evenly;
    unsigned what;
    unsigned without; /* the traits of columns to leave out */
} loader;

static int load_range(mesh_scope *scope, const loader *from, mesh_kind kind, mesh_range *range)
{
    mesh_entry tags = mesh_standard_entry(from->folder, kind, MESH_COLUMN_tag);
    mesh_entry entry = mesh_entry_for(from->folder, MEMBER_LIST_RANGE, mesh_list_name(kind));
    bool wires = kind == MESH_ANY;
    int64_t rows;
    TRY(mesh_read_extent(scope, tags, &rows));
    if (from->evenly || wires)
        return mesh_range_even(scope, rows, scope->context->size, range);
    TRY(mesh_read_range(scope, entry, range));
    if (range->total != rows)
        return FAIL(scope, "%s: %s ends at %lld, but %s has %lld rows", entry.file->name,
                    entry.path, (long long)range->total, tags.path, (long long)rows);
    return MESH_OK;
}

static int load_list(mesh_scope *scope, const loader *from, const mesh_mesh *mesh, mesh_kind kind,
                     mesh_range *range, mesh_columns *columns)
{
    unsigned without = from->without;
    bool for_groups = from->what & MESH_LOAD_GROUPS && (kind == MESH_BND || kind == MESH_ANY);
    if (!(from->what & MESH_LOAD_LABELS) && !for_groups)
        without |= MESH_LABEL;
    /* Which nodes a transform leaves in place shows only in their coordinates. */
    if (!(from->what & MESH_LOAD_COORDS) && !mesh->transform_count)
        without |= MESH_POSITION;
    TRY(load_range(scope, from, kind, range));
    mesh_list_slice list = {from->folder, kind, mesh_slice_of(range)};
    return mesh_load_columns(scope, &list, mesh, 0, without, columns);
}

int mesh_load_node_rows(mesh_scope *scope, mesh_entry entry, mesh_slice slice, int transform_count,
                        const int16_t *types, mesh_adjacency *rows)
{
    int64_t first_value;
    TRY(mesh_read_ragged(scope, entry, slice, rows, &first_value));
    rows->to = MESH_NODE;
    for (int64_t i = 0; types && i < slice.count; i++)
        if (mesh_adjacency_row(rows, i).count != mesh_types[types[i]].nodes)
            return FAIL_AT(scope, slice.first + i,
                           "%s: row %lld of %s does not have the %d nodes of its type",
                           entry.file->name, (long long)(slice.first + i), entry.path,
                           mesh_types[types[i]].nodes);
    if (!transform_count)
        return MESH_OK;
    mesh_entry bits = mesh_below(mesh_flags_entry(entry, MESH_NODE), 1 << transform_count);
    return mesh_read_flags(scope, bits, first_value, rows);
}

static int load_elements(mesh_scope *scope, const loader *from, const mesh_mesh *mesh,
                         mesh_kind kind, mesh_elements *elements)
{
    mesh_entry nodes = mesh_entry_for(from->folder, MEMBER_LIST2NODE, mesh_list_name(kind));
    TRY(load_list(scope, from, mesh, kind, &elements->range, &elements->columns));
    TRY(mesh_load_node_rows(scope, mesh_below(nodes, mesh->nodes.range.total),
                            mesh_slice_of(&elements->range), mesh->transform_count,
                            elements->columns.type, &elements->nodes));
    elements->nodes.from = kind;
    return MESH_OK;
}

static int load_groups(mesh_scope *scope, mesh_entry folder, mesh_groups *groups)
{
    SCOPE(work, scope);
    char **names;
    int64_t *tags;
    int8_t *dims;
    TRY(mesh_read_strings(scope, mesh_entry_in(folder, MEMBER_GROUP_NAME), &groups->count, &names));
    mesh_slice all = mesh_slice_whole(groups->count);
    TRY(mesh_read_table(work, mesh_entry_in(folder, MEMBER_GROUP_TAG), all, &tags));
    TRY(mesh_read_table(work, mesh_entry_in(folder, MEMBER_GROUP_DIM), all, &dims));
    NEW(scope, groups->group, groups->count);
    for (int64_t g = 0; g < groups->count; g++)
        groups->group[g] = (mesh_group){names[g], tags[g], dims[g]};

    mesh_entry zones = mesh_below(mesh_entry_in(folder, MEMBER_ZONE2GROUP), groups->count);
    int64_t offsets;
    TRY(mesh_read_extent(scope, mesh_offsets_entry(zones), &offsets));
    return mesh_read_ragged(scope, zones, mesh_slice_whole(offsets - 1), &groups->zones, NULL);
}

static int load_transforms(mesh_scope *scope, mesh_entry folder, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    mesh_entry entry = mesh_entry_in(folder, MEMBER_TRANSFORMS);
    mesh_entry cell2node = mesh_entry_for(folder, MEMBER_LIST2NODE, mesh_list_name(MESH_CELL));
    int64_t count;
    double(*matrices)[4][4];
    if (!mesh_has(entry) && !mesh_has(mesh_flags_entry(cell2node, MESH_NODE)))
        return MESH_OK;
    TRY(mesh_read_extent(scope, entry, &count));
    if (count < 1 || count > MESH_MAX_TRANSFORMS)
        return FAIL(scope, "%s: %s must have 1 to %d rows", entry.file->name, entry.path,
                    MESH_MAX_TRANSFORMS);
    TRY(mesh_read_table(work, entry, mesh_slice_whole(count), &matrices));
    mesh->transform_count = (int)count;
    for (int t = 0; t < count; t++)
        memcpy(mesh->transforms[t].a, matrices[t], sizeof mesh->transforms[t].a);
    return MESH_OK;
}

static int load_image_tags(mesh_scope *scope, mesh_entry folder, mesh_mesh *mesh)
{
    mesh_entry entry = mesh_entry_in(folder, MEMBER_IMAGE_TAGS);
    int64_t rows;
    mesh_range share;
    if (!mesh_has(entry))
        return MESH_OK;
    TRY(mesh_read_extent(scope, entry, &rows));
    TRY(mesh_range_even(scope, rows, scope->context->size, &share));
    mesh->image_tag_count = share.count;
    return mesh_read_table(scope, entry, mesh_slice_of(&share), &mesh->image_tags);
}

/* What /mesh and /trees both have. */
static int load_lists(mesh_scope *scope, const loader *from, mesh_mesh *mesh)
{
    const mesh_file *file = from->folder.file;
    *mesh = (mesh_mesh){.name = file->name, .dim = file->dim};
    TRY(load_transforms(scope, from->folder, mesh));
    TRY(load_list(scope, from, mesh, MESH_NODE, &mesh->nodes.range, &mesh->nodes.columns));
    if (from->what & (MESH_LOAD_LABELS | MESH_LOAD_GROUPS))
        TRY(load_groups(scope, from->folder, &mesh->groups));
    TRY(load_elements(scope, from, mesh, MESH_CELL, &mesh->cells));
    if (!mesh->cells.range.total)
        return FAIL(scope, "%s: %s has no cells", file->name, from->folder.path);
    if (from->what & (MESH_LOAD_BNDS | MESH_LOAD_GROUPS))
        TRY(load_elements(scope, from, mesh, MESH_BND, &mesh->bnds));
    if (from->what & (MESH_LOAD_REST | MESH_LOAD_GROUPS))
        TRY(load_elements(scope, from, mesh, MESH_ANY, &mesh->wires));
    if (from->what & MESH_LOAD_REST)
        TRY(load_image_tags(scope, from->folder, mesh));
    return mesh_flag_fixed_nodes(scope, mesh);
}

int mesh_load_trees(mesh_scope *scope, const mesh_file *file, unsigned what, mesh_mesh *mesh)
{
    mesh_entry leaves = mesh_entry_at(file, MEMBER_MESH);
    loader from = {mesh_entry_at(file, MEMBER_TREES), true, what, MESH_OPTIONAL};
    NEW(scope, mesh->trees, 1);
    TRY(load_lists(scope, &from, mesh->trees));
    mesh_entry tree = mesh_standard_entry(leaves, MESH_CELL, MESH_COLUMN_tree);
    return mesh_require_within(scope, mesh_between(tree, 0, mesh->trees->cells.range.total),
                               mesh->cells.range.count, mesh->cells.columns.tree);
}

int mesh_load_wires(mesh_scope *scope, const mesh_file *file, mesh_mesh *mesh)
{
    loader from = {mesh_entry_at(file, MEMBER_MESH), true, MESH_LOAD_GROUPS, 0};
    return load_elements(scope, &from, mesh, MESH_ANY, &mesh->wires);
}

int mesh_load_origins(mesh_scope *scope, const mesh_file *file, const mesh_range *cells,
                      mesh_adjacency *origin)
{
    mesh_entry entry = mesh_entry_at(file, MEMBER_CELL2ORIGIN);
    return mesh_has(entry) ? mesh_read_ragged(scope, entry, mesh_slice_of(cells), origin, NULL)
                           : MESH_OK;
}

int mesh_load_interior(mesh_scope *scope, const mesh_file *file, const mesh_range *cells,
                       int64_t **counts)
{
    mesh_entry entry = mesh_entry_at(file, MEMBER_INTERIOR_COUNT);
    if (!mesh_has(entry))
        return MESH_OK;
    TRY(mesh_read_table(scope, entry, mesh_slice_of_parts(cells), counts));
    for (int64_t p = 0; p < cells->part_count; p++) {
        int64_t size = mesh_range_offset(cells, p + 1) - mesh_range_offset(cells, p);
        TRY(mesh_require_within(scope, mesh_below(entry, size + 1), 1, &(*counts)[p]));
    }
    return MESH_OK;
}

typedef struct {
    const mesh_file *file;
    bool evenly;
    unsigned what;
    mesh_mesh *mesh;
} request;

static int load(mesh_scope *scope, void *arguments)
{
    const request *asked = arguments;
    const mesh_file *file = asked->file;
    bool evenly = asked->evenly;
    unsigned what = asked->what;
    mesh_mesh *mesh = asked->mesh;
    loader from = {mesh_entry_at(file, MEMBER_MESH), evenly, what, 0};
    TRY(load_lists(scope, &from, mesh));
    if (what & MESH_LOAD_FIELDS)
        TRY(mesh_load_fields(scope, file, mesh));
    if (what & MESH_LOAD_REST) {
        if (mesh_is_refined(mesh))
            TRY(mesh_load_trees(scope, file, MESH_LOAD_ALL, mesh));
        TRY(mesh_load_origins(scope, file, &mesh->cells.range, &mesh->origin));
        if (!evenly)
            TRY(mesh_load_interior(scope, file, &mesh->cells.range, &mesh->interior));
    }
    return mesh_agree(scope);
}

int mesh_load(mesh_scope *scope, const mesh_file *file, unsigned what, mesh_mesh *mesh)
{
    return mesh_read_together(scope, file, load, &(request){file, false, what, mesh});
}

int mesh_load_evenly(mesh_scope *scope, const mesh_file *file, mesh_mesh *mesh)
{
    request all = {file, true, MESH_LOAD_ALL & ~MESH_LOAD_FIELDS, mesh};
    return mesh_read_together(scope, file, load, &all);
}

int mesh_load_common(mesh_scope *scope, const mesh_file *file, mesh_mesh *mesh)
{
    mesh_entry folder = mesh_entry_at(file, MEMBER_MESH);
    *mesh = (mesh_mesh){.dim = file->dim};
    TRY(load_transforms(scope, folder, mesh));
    return load_groups(scope, folder, &mesh->groups);
}

int mesh_load_spec(mesh_scope *scope, const mesh_file *file, const char **text)
{
    mesh_entry entry = mesh_entry_at(file, MEMBER_SPEC);
    int64_t count;
    char **strings;
    TRY(mesh_read_strings(scope, entry, &count, &strings));
    if (count != 1)
        return FAIL(scope, "%s: %s is not one text", file->name, entry.path);
    *text = strings[0];
    return MESH_OK;
}
