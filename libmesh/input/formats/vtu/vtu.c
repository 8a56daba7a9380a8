/* VTK's XML files of unstructured grids: a .vtu has pieces, and a .pvtu names files that have them.
 *
 * The ranks share the pieces as if those were equally large and lay end to end, so no rank opens a
 * file of which it reads nothing:
 *
 *     pieces   |     0     |     1     |
 *     ranks    |   0   |   1   |   2   |
 */
#include "core/comm/collective.h"
#include "input/formats/formats.h"
#include "input/formats/vtu/piece.h"
#include "input/text/companion.h"
#include "input/text/words.h"

#include <string.h>
#include <strings.h>

static const char appended_data[] = "AppendedData";

bool mesh_is_vtu(const mesh_head *head)
{
    return mesh_xml_has_root(head->text, "VTKFile");
}

static bool has_value(const mesh_xml *element, const char *attribute, const char *value)
{
    const char *text = mesh_xml_attribute(element, attribute);
    return text && strcasecmp(text, value) == 0;
}

/* An attribute that has one of two values, or is absent and then has the first. */
static int choose(mesh_scope *scope, mesh_source *source, const mesh_xml *element,
                  const char *attribute, const char *first, const char *second, bool *is_second)
{
    const char *text = mesh_xml_attribute(element, attribute);
    *is_second = has_value(element, attribute, second);
    if (text && !*is_second && !has_value(element, attribute, first))
        return FAIL_IN(scope, source, element->place, "the %s is \"%.40s\", not %s or %s",
                       attribute, text, first, second);
    return MESH_OK;
}

static bool is_before_version_2_1(const mesh_xml *root)
{
    const char *text = mesh_xml_attribute(root, "version");
    double version;
    return !text || !mesh_scan_real(text, &version) || version < 2.1;
}

static int find_appended(mesh_scope *scope, const mesh_xml *element, mesh_vtu_file *file)
{
    mesh_source *source = file->source;
    TRY(choose(scope, source, element, "encoding", "base64", "raw", &file->appended_is_raw));
    mesh_source_select(source, element->span);
    TRY(mesh_source_skip_spaces(scope, source));
    if (*source->at == '_')
        file->appended = mesh_source_tell(source) + 1;
    else if (*source->at != '<')
        return mesh_source_expected(scope, source, "the _ with which AppendedData begins");
    return MESH_OK;
}

static int describe_file(mesh_scope *scope, mesh_source *source, const mesh_xml *root,
                         mesh_vtu_file *file)
{
    const char *compressor = mesh_xml_attribute(root, "compressor");
    const mesh_xml *appended = mesh_xml_child(root, appended_data);
    bool wide;
    *file = (mesh_vtu_file){.source = source,
                            .compressor = compressor && *compressor ? compressor : NULL,
                            .appended = -1,
                            .old_hexahedra = is_before_version_2_1(root)};
    TRY(choose(scope, source, root, "byte_order", "LittleEndian", "BigEndian", &file->big_endian));
    TRY(choose(scope, source, root, "header_type", "UInt32", "UInt64", &wide));
    file->header_width = wide ? 8 : 4;
    return appended ? find_appended(scope, appended, file) : MESH_OK;
}

static int refuse_type(mesh_scope *scope, mesh_source *source, const mesh_xml *root)
{
    const char *type = mesh_xml_attribute(root, "type");
    return FAIL_IN(scope, source, root->place,
                   "a VTK XML file of type \"%.40s\" cannot be read, only an UnstructuredGrid "
                   "(VTU), or a PUnstructuredGrid (PVTU) that names such files",
                   type ? type : "");
}

static int64_t count_pieces(const mesh_xml *grid)
{
    int64_t count = 0;
    for (const mesh_xml *e = mesh_xml_child(grid, "Piece"); e; e = mesh_xml_next(e))
        count++;
    return count;
}

/* Of a whole that has `count` pieces, a rank has `part`. This gives its part of piece k. Both are
 * in units of which a whole, or a piece, has as many as there are ranks. */
static mesh_span part_of_piece(mesh_span part, int64_t k, int64_t count, int ranks)
{
    return (mesh_span){MESH_MAX(part.first * count - k * ranks, 0),
                       MESH_MIN(part.last * count - k * ranks, ranks)};
}

static int read_grid(mesh_scope *scope, mesh_vtu_reading *reading, const mesh_vtu_file *file,
                     const mesh_xml *grid, mesh_span part);

static int read_named_file(mesh_scope *scope, mesh_vtu_reading *reading, mesh_source *index,
                           const mesh_xml *piece, mesh_span part)
{
    SCOPE(work, scope);
    const char *name = mesh_xml_attribute(piece, "Source");
    mesh_source *source;
    const mesh_xml *root;
    mesh_vtu_file file;
    if (!name) /* VTK writes that for a process that had nothing */
        return MESH_OK;
    TRY(mesh_companion_open(work, index, piece->place, name, &source));
    TRY(mesh_xml_parse(work, source, appended_data, &root));
    const mesh_xml *grid = mesh_xml_child(root, "UnstructuredGrid");
    if (!grid)
        return refuse_type(scope, source, root);
    TRY(describe_file(scope, source, root, &file));
    return read_grid(scope, reading, &file, grid, part);
}

static bool is_index(const mesh_xml *grid)
{
    return strcasecmp(grid->name, "PUnstructuredGrid") == 0;
}

static int read_grid(mesh_scope *scope, mesh_vtu_reading *reading, const mesh_vtu_file *file,
                     const mesh_xml *grid, mesh_span part)
{
    int64_t count = count_pieces(grid);
    int64_t k = 0;
    for (const mesh_xml *e = mesh_xml_child(grid, "Piece"); e; e = mesh_xml_next(e), k++) {
        mesh_span own = part_of_piece(part, k, count, scope->context->size);
        if (own.first >= own.last)
            continue;
        if (!is_index(grid)) {
            TRY(mesh_vtu_read_piece(scope, reading, file, e, own));
        } else if (read_named_file(scope, reading, file->source, e, own) != MESH_OK) {
            scope->context->error.place = k; /* the first file's error is the one to report */
            return MESH_FAILED;
        }
    }
    return MESH_OK;
}

static int offer_array(mesh_scope *scope, mesh_vtu_reading *reading, const mesh_vtu_file *file,
                       const mesh_xml *array, mesh_data_keys keyed)
{
    const char *name = mesh_vtu_array_name(array);
    mesh_number type;
    int64_t width;
    mesh_data *data;
    if (strcmp(name, "vtkGhostType") == 0 || strcmp(name, "vtkGhostLevels") == 0)
        return MESH_OK;
    if (!mesh_vtu_number_of(array, &type))
        return mesh_raw_decline(scope, reading->raw, name, "it holds strings or bits");
    TRY(mesh_vtu_width(scope, file, array, &width));
    if (keyed == MESH_ELEMENTS_BY_ROW && width == 1 && !reading->materials &&
        mesh_vtk_names_materials(name))
        reading->materials = name;
    TRY(mesh_raw_offer(scope, reading->raw, name, keyed, type, width, &data));
    if (mesh_data_is_wanted(data) && mesh_vtu_find_array(array->parent, name) != array)
        mesh_data_give_up(data, "an earlier array has the same name");
    if (mesh_data_is_wanted(data))
        PUSH(scope, reading->fields, reading->field_count, (mesh_vtu_field){name, data, {0}});
    return MESH_OK;
}

/* The arrays are those that the index declares, or else those of the first piece that has any. */
static const mesh_xml *declaring_section(const mesh_xml *grid, const char *index_name)
{
    if (is_index(grid))
        return mesh_xml_child(grid, index_name);
    for (const mesh_xml *e = mesh_xml_child(grid, "Piece"); e; e = mesh_xml_next(e)) {
        const mesh_xml *section = mesh_xml_child(e, index_name + strlen("P"));
        if (section && section->first_child)
            return section;
    }
    return NULL;
}

static int offer_arrays(mesh_scope *scope, mesh_vtu_reading *reading, const mesh_vtu_file *file,
                        const mesh_xml *grid)
{
    const mesh_xml *points = declaring_section(grid, "PPointData");
    const mesh_xml *cells = declaring_section(grid, "PCellData");
    NEW(scope, reading->fields, 0);
    for (const mesh_xml *e = points ? points->first_child : NULL; e; e = e->sibling)
        TRY(offer_array(scope, reading, file, e, MESH_NODES_BY_ROW));
    for (const mesh_xml *e = cells ? cells->first_child : NULL; e; e = e->sibling)
        TRY(offer_array(scope, reading, file, e, MESH_ELEMENTS_BY_ROW));
    reading->is_exported = mesh_vtu_find_array(cells, "group") &&
                           mesh_vtu_find_array(cells, "zone") &&
                           mesh_vtu_find_array(points, "node_tag");
    if (reading->is_exported)
        reading->materials = "group";
    return MESH_OK;
}

/* As meshio and mesh-export have it, an array of the whole grid that holds a tag and a dimension
 * names that group. Others, such as the time, say nothing of the mesh. */
static int name_groups(mesh_scope *scope, mesh_raw *raw, const mesh_vtu_file *file,
                       const mesh_xml *grid)
{
    SCOPE(work, scope);
    const mesh_xml *section = mesh_xml_child(grid, "FieldData");
    for (const mesh_xml *e = mesh_xml_child(section, "DataArray"); e; e = mesh_xml_next(e)) {
        mesh_number type;
        int64_t width;
        int64_t *pair;
        TRY(mesh_vtu_width(scope, file, e, &width));
        if (!mesh_vtu_number_of(e, &type) || type != MESH_INT64 || width != 1 ||
            !has_value(e, "NumberOfTuples", "2"))
            continue;
        TRY(mesh_vtu_read_values(work, file, e, mesh_vtu_tuples((mesh_span){0, 1}, 1, 2),
                                 MESH_INT64, &pair));
        if (pair[0] >= INT32_MIN && pair[0] <= INT32_MAX && pair[1] >= 0 && pair[1] <= 3)
            TRY(mesh_raw_group(scope, raw, (int)pair[1], (int32_t)pair[0], mesh_vtu_array_name(e)));
    }
    return MESH_OK;
}

static void shift(int64_t count, int64_t *values, int64_t by)
{
    for (int64_t i = 0; i < count; i++)
        values[i] += by;
}

/* From numbers that begin at this rank's first point and cell to numbers through all ranks. */
static int number_through(mesh_scope *scope, mesh_vtu_reading *reading)
{
    enum { POINTS, CELLS };
    mesh_raw *raw = reading->raw;
    mesh_adjacency *rows = &raw->elements.nodes;
    int64_t before[] = {[POINTS] = raw->node_count, [CELLS] = reading->cells};
    TRY(mesh_sum_before(scope, MESH_LENGTH(before), before));
    shift(raw->node_count, raw->node_tag, before[POINTS]);
    shift(reading->may_be_joined ? raw->node_count : 0, reading->piece, before[POINTS]);
    shift(mesh_adjacency_size(rows), rows->values, before[POINTS]);
    shift(rows->rows, raw->elements.columns.tag, before[CELLS]);
    for (int i = 0; i < MESH_LENGTH(reading->misfits); i++)
        reading->misfits[i].least_tag += before[CELLS];
    return MESH_OK;
}

int mesh_read_vtu(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    int rank = scope->context->rank;
    const mesh_xml *root;
    mesh_vtu_file file;
    TRY(mesh_xml_read(work, source, appended_data, &root));
    const mesh_xml *grid = mesh_xml_child(root, "UnstructuredGrid");
    if (!grid)
        grid = mesh_xml_child(root, "PUnstructuredGrid");
    if (!grid)
        return refuse_type(scope, source, root);
    TRY(describe_file(scope, source, root, &file));

    mesh_vtu_reading reading = {.raw = raw,
                                .may_be_joined = is_index(grid) || count_pieces(grid) > 1};
    NEW(work, reading.global_id, 0);
    TRY(offer_arrays(work, &reading, &file, grid));
    if (reading.materials && rank == 0)
        TRY(name_groups(scope, raw, &file, grid));
    TRY(read_grid(work, &reading, &file, grid, (mesh_span){rank, rank + 1}));
    TRY(number_through(scope, &reading));
    TRY(mesh_vtk_finish_cells(scope, raw, reading.misfits));
    for (int64_t f = 0; f < reading.field_count; f++) {
        const mesh_vtu_field *field = &reading.fields[f];
        scope->context->error = field->error;
        TRY(mesh_data_forgive(scope, field->data, field->error.failed ? MESH_FAILED : MESH_OK));
    }
    return reading.may_be_joined ? mesh_vtu_join(scope, &reading) : MESH_OK;
}
