/* Reads a part's layouts, tables and adjacencies, and checks them against each other. */
#include "api/adjacency.h"
#include "api/layout.h"
#include "api/pieces.h"
#include "core/store/columns.h"
#include "core/store/mesh.h"

static int read_layout(mesh_scope *scope, mesh_reader *reader, mesh_kind kind,
                       meshprep_count *count)
{
    mesh_entry folder = mesh_layout_entry(reader->file, kind);
    mesh_entry entry = mesh_entry_in(folder, MEMBER_RANGE);
    meshprep_layout layout;
    mesh_range range;
    if (kind != MESH_FACE && kind != MESH_EDGE)
        entry = mesh_entry_for(mesh_entry_at(reader->file, MEMBER_MESH), MEMBER_LIST_RANGE,
                               mesh_list_name(kind));
    TRY(mesh_reader_range(scope, reader, entry, &range));
    reader->rows[kind] = mesh_slice_of(&range);
    reader->ranges[kind] = range;
    if (kind == MESH_CELL)
        reader->own_cells = reader->rows[kind];
    if (reader->part->tables.chains) {
        TRY(mesh_reader_layout(scope, reader, folder, (meshprep_kind)kind, &range, &layout,
                               &reader->rows[kind]));
        reader->part->layouts[kind] = layout;
    } else if (range.count > INT32_MAX) {
        return ALTERED(scope, reader, entry,
                       "counts too many for 32-bit local numbers; use more parts");
    }
    *count =
        (meshprep_count){(meshprep_local)range.count, (meshprep_local)reader->rows[kind].count};
    return MESH_OK;
}

/* Reads a kind's layout and per-part tables. Before mesh-ghost has run, there are only the owned
 * rows of /mesh. */
static int read_list(mesh_scope *scope, mesh_reader *reader, mesh_kind kind, meshprep_count *count,
                     mesh_columns *columns)
{
    TRY(read_layout(scope, reader, kind, count));
    mesh_entry folder = reader->part->tables.chains ? mesh_kind_folder(reader->file, kind)
                                                    : mesh_entry_at(reader->file, MEMBER_MESH);
    mesh_list_slice list = {folder, kind, reader->rows[kind]};
    *columns = (mesh_columns){0};
    return mesh_load_columns(scope, &list, &reader->part->common, MESH_PER_PART, 0, columns);
}

static int read_mesh_tables(mesh_scope *scope, mesh_reader *reader)
{
    meshprep_tables *t = &reader->part->tables;
    mesh_columns cells;
    mesh_columns nodes;
    mesh_columns bnds;
    TRY(read_list(scope, reader, MESH_CELL, &t->cells, &cells));
    TRY(read_list(scope, reader, MESH_NODE, &t->nodes, &nodes));
    TRY(read_list(scope, reader, MESH_BND, &t->bnds, &bnds));
    mesh_list_slice owned = {mesh_entry_at(reader->file, MEMBER_MESH), MESH_CELL,
                             reader->own_cells};
    TRY(mesh_load_columns(scope, &owned, &reader->part->common, 0, MESH_PER_PART, &cells));

    t->coords = (const double(*)[3])nodes.coords;
    t->node_tag = nodes.tag;
    t->cell_type = cells.type;
    t->cell_zone = cells.zone;
    t->cell_tag = cells.tag;
    t->cell_tree = cells.tree;
    t->cell_level = cells.level;
    t->cell_anchor = (const int32_t(*)[3])cells.anchor;
    t->cell_depth = cells.depth;
    t->cell_path = (const int32_t(*)[3])cells.path;
    t->bnd_type = bnds.type;
    t->bnd_zone = bnds.zone;
    t->bnd_tag = bnds.tag;
    return MESH_OK;
}

static int read_rings(mesh_scope *scope, mesh_reader *reader)
{
    meshprep_tables *t = &reader->part->tables;
    mesh_entry entry = mesh_entry_at(reader->file, MEMBER_CELL_RING);
    TRY(mesh_read_table(scope, entry, reader->rows[MESH_CELL], &t->cell_ring));
    for (meshprep_local i = 0; i < t->cells.held; i++)
        if ((t->cell_ring[i] == 0) != (i < t->cells.owned))
            return ALTERED(scope, reader, entry,
                           "is not 0 for owned cells and positive for ghosts");
    return MESH_OK;
}

static int read_face_tables(mesh_scope *scope, mesh_reader *reader)
{
    meshprep_tables *t = &reader->part->tables;
    mesh_columns faces;
    TRY(read_list(scope, reader, MESH_FACE, &t->faces, &faces));
    t->face_type = faces.type;
    if (t->dim < 3)
        t->edges = t->faces;
    else if (mesh_has(mesh_layout_entry(reader->file, MESH_EDGE)))
        TRY(read_layout(scope, reader, MESH_EDGE, &t->edges));
    return MESH_OK;
}

/* NULL for nodes and edges. */
static const int16_t *types_of(const meshprep_tables *t, mesh_kind kind)
{
    const int16_t *types[MESH_KINDS] = {
        [MESH_CELL] = t->cell_type, [MESH_FACE] = t->face_type, [MESH_BND] = t->bnd_type};
    return types[kind];
}

/* Whether a row has as many entries as its entity calls for. mesh_load_node_rows sees to the nodes
 * of those that have a type. */
static bool row_fits(const meshprep_tables *t, mesh_hop hop, int64_t i, int64_t count)
{
    const int16_t *types = types_of(t, hop.from);
    const mesh_shape *shape = types ? mesh_types[types[i]].shape : NULL;
    if (hop.from == MESH_EDGE && hop.to == MESH_NODE)
        return count >= 2 && count <= MESH_MAX_ORDER + 1;
    if (shape && hop.from == MESH_CELL && hop.to == MESH_FACE)
        return count == shape->count[t->dim - 1];
    if (shape && hop.from != MESH_BND && hop.to == MESH_EDGE)
        return count == shape->count[1];
    if (hop.from == MESH_BND && hop.to == MESH_FACE)
        return count == 1;
    /* Whatever is not a cell lies on one. */
    return count > 0 || hop.to != MESH_CELL || hop.from == MESH_CELL;
}

/* A cell must see each of its faces and edges as the shape that it is. */
static int check_orientations(mesh_scope *scope, mesh_reader *reader, mesh_entry entry,
                              const mesh_adjacency *rows)
{
    const meshprep_tables *t = &reader->part->tables;
    int dim = rows->to == MESH_FACE ? t->dim - 1 : 1;
    for (int64_t i = 0; i < rows->rows; i++) {
        const mesh_entity *entity = mesh_types[t->cell_type[i]].shape->entity[dim];
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++, entity++) {
            int code = rows->flags[k];
            if (code >= 2 * entity->corners || (entity->corners < 3 && code % 2))
                return ALTERED(scope, reader, mesh_flags_entry(entry, rows->to),
                               "holds an orientation that its shape cannot have");
            if (rows->to == MESH_FACE && rows->values[k] >= 0 &&
                mesh_types[t->face_type[rows->values[k]]].shape->id != entity->shape)
                return ALTERED(scope, reader, entry,
                               "leads to a face whose face_type has another shape");
        }
    }
    return MESH_OK;
}

/* Reads the part's rows of a hop, and their flags. */
static int read_rows(mesh_scope *scope, mesh_reader *reader, mesh_entry entry, mesh_hop hop,
                     mesh_adjacency *rows)
{
    const meshprep_tables *t = &reader->part->tables;
    mesh_slice slice = reader->rows[hop.from];
    int64_t first_value = 0;
    if (hop.to == MESH_NODE)
        TRY(mesh_load_node_rows(scope, entry, slice, t->transform_count, types_of(t, hop.from),
                                rows));
    else
        TRY(mesh_read_ragged(scope, entry, slice, rows, &first_value));
    rows->to = hop.to;
    for (int64_t i = 0; hop.from != hop.to && i < rows->rows; i++)
        if (!row_fits(t, hop, i, mesh_adjacency_row(rows, i).count))
            return ALTERED(scope, reader, entry, "has a row whose length does not suit its type");
    bool oriented = hop.from == MESH_CELL && (hop.to == MESH_FACE || hop.to == MESH_EDGE);
    if (!oriented)
        return MESH_OK;
    TRY(mesh_read_flags(scope, mesh_flags_entry(entry, hop.to), first_value, rows));
    return check_orientations(scope, reader, entry, rows);
}

static int read_local(mesh_scope *scope, mesh_reader *reader, mesh_entry entry, mesh_hop hop,
                      meshprep_adjacency *result)
{
    const meshprep_layout *from = &reader->part->layouts[hop.from];
    const meshprep_layout *to = &reader->part->layouts[hop.to];
    mesh_adjacency rows;
    if (!from->range || !to->range)
        return ALTERED(scope, reader, entry, "names entities that have no layout in the file");
    TRY(read_rows(scope, reader, mesh_between(entry, -to->total, to->held), hop, &rows));
    /* A part holds all that its own cells are made of. */
    bool whole = hop.from == MESH_CELL && hop.to != MESH_CELL;
    for (int64_t k = 0; whole && k < rows.offsets[from->owned]; k++)
        if (rows.values[k] < 0)
            return ALTERED(scope, reader, entry,
                           "has an absent entity in the row of an owned cell");
    TRY(mesh_publish_local(scope, &rows, from->kind, to->kind, result));
    for (meshprep_local i = 0; i < result->absent_count; i++)
        if (meshprep_to_local(to, result->absent[i]) >= 0)
            return ALTERED(scope, reader, entry, "calls an entity absent that the part holds");
    return MESH_OK;
}

/* Whether the file has this hop whenever it has both its kinds. */
static bool is_standard(mesh_hop hop)
{
    for (int h = 0; h < MESH_STANDARD_HOPS; h++)
        if (mesh_standard_hops[h].from == hop.from && mesh_standard_hops[h].to == hop.to)
            return true;
    return false;
}

static int read_hop(mesh_scope *scope, mesh_reader *reader, mesh_hop hop,
                    meshprep_adjacency *result)
{
    const meshprep_layout *layouts = reader->part->layouts;
    mesh_entry entry = mesh_hop_entry(mesh_entry_at(reader->file, mesh_hop_folder(hop)), hop);
    bool required = is_standard(hop) && layouts[hop.from].range && layouts[hop.to].range;
    return required || mesh_has(entry) ? read_local(scope, reader, entry, hop, result) : MESH_OK;
}

static int read_adjacencies(mesh_scope *scope, mesh_reader *reader)
{
    meshprep_part *part = reader->part;
    for (mesh_kind from = MESH_CELL; from < MESH_KINDS; from++)
        for (mesh_kind to = MESH_CELL; to < MESH_KINDS; to++)
            if (from != to)
                TRY(read_hop(scope, reader, (mesh_hop){from, to, MESH_ANY}, &part->hops[from][to]));
    for (mesh_kind via = MESH_FACE; via <= MESH_NODE; via++)
        TRY(read_hop(scope, reader, (mesh_hop){MESH_CELL, MESH_CELL, via},
                     &part->hops[MESH_ANY][via]));
    bool has_octants = part->tables.cell_level != NULL;
    for (int k = 0; has_octants && k < MESH_KIN; k++) {
        mesh_kind kind = mesh_kin_kind(k);
        mesh_entry entry =
            mesh_entry_for(mesh_entry_at(reader->file, MEMBER_FACES),
                           k % 2 ? MEMBER_CHILD : MEMBER_PARENT, mesh_kind_names[kind]);
        if (part->layouts[kind].range)
            TRY(read_local(scope, reader, entry, (mesh_hop){kind, kind, MESH_ANY}, &part->kin[k]));
    }
    return MESH_OK;
}

static int read_global(mesh_scope *scope, mesh_reader *reader, mesh_kind kind,
                       const meshprep_adjacency **result)
{
    mesh_hop hop = {kind, MESH_NODE, MESH_ANY};
    mesh_adjacency rows;
    meshprep_adjacency *adjacency;
    NEW(scope, adjacency, 1);
    *result = adjacency;
    mesh_entry entry = mesh_entry_for(mesh_entry_at(reader->file, MEMBER_MESH), MEMBER_LIST2NODE,
                                      mesh_list_name(kind));
    TRY(read_rows(scope, reader, mesh_below(entry, reader->rows[MESH_NODE].total), hop, &rows));
    return mesh_publish_global(scope, &rows, (meshprep_kind)kind, MESHPREP_NODE, adjacency);
}

int mesh_read_entities(mesh_scope *scope, mesh_reader *reader)
{
    meshprep_tables *t = &reader->part->tables;
    TRY(read_mesh_tables(scope, reader));
    if (t->chains) {
        TRY(read_rings(scope, reader));
        if (mesh_has(mesh_entry_at(reader->file, MEMBER_FACES)))
            TRY(read_face_tables(scope, reader));
        return read_adjacencies(scope, reader);
    }
    TRY(read_global(scope, reader, MESH_CELL, &t->global_cell2node));
    return read_global(scope, reader, MESH_BND, &t->global_bnd2node);
}
