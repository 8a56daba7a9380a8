#include "input/formats/vtu/piece.h"

#include "core/comm/range.h"

#include <string.h>

typedef struct {
    mesh_vtu_reading *reading;
    const mesh_vtu_file *file;
    const mesh_xml *element, *point_data, *cell_data;
    int64_t points, cells;
    mesh_span point_share, cell_share;
    int64_t first_node; /* the row in `raw` of the share's first point */
    int64_t *cell_row;  /* for each cell of the share, its row in `raw`, or -1 */
} piece;

/* The faces of the share's polyhedra. Before version 2.3, a row of `of_cell` is a cell's whole list
 * of faces. Since then it has numbers of faces, whose points are in `faces`. */
typedef struct {
    mesh_adjacency of_cell, faces;
    bool is_numbered;
    int64_t first_face;
} face_lists;

static int64_t length_of(mesh_span span)
{
    return span.last - span.first;
}

static int find_share(mesh_scope *scope, const piece *p, const char *attribute, mesh_span part,
                      int64_t *count, mesh_span *share)
{
    *count = -1;
    TRY(mesh_xml_natural(scope, p->file->source, p->element, attribute, count));
    if (*count > MESH_VTU_MAX_COUNT)
        return FAIL_IN(scope, p->file->source, p->element->place,
                       "%s is %lld, more than the file can hold", attribute, (long long)*count);
    int ranks = scope->context->size;
    *share =
        (mesh_span){mesh_share(*count, part.first, ranks), mesh_share(*count, part.last, ranks)};
    return MESH_OK;
}

/* The share's tuples of an array of integers; NULL if there is no such array. */
static int read_labels(mesh_scope *scope, const piece *p, const mesh_xml *section, const char *name,
                       int width, int64_t **values)
{
    const mesh_xml *array = name ? mesh_vtu_find_array(section, name) : NULL;
    mesh_vtu_request request = section == p->point_data
                                   ? mesh_vtu_tuples(p->point_share, p->points, width)
                                   : mesh_vtu_tuples(p->cell_share, p->cells, width);
    *values = NULL;
    return array ? mesh_vtu_read_values(scope, p->file, array, request, MESH_INT64, values)
                 : MESH_OK;
}

static int note_origins(mesh_scope *scope, const piece *p)
{
    static const char *const usual_names[] = {"GlobalNodeId", "GlobalNodeID", "GlobalNodeIds",
                                              "GlobalPointIds"};
    SCOPE(work, scope);
    mesh_vtu_reading *reading = p->reading;
    const char *name = p->point_data ? mesh_xml_attribute(p->point_data, "GlobalIds") : NULL;
    int64_t *ids;
    TRY(read_labels(work, p, p->point_data, name, 1, &ids));
    for (int i = 0; !ids && i < MESH_LENGTH(usual_names); i++)
        TRY(read_labels(work, p, p->point_data, usual_names[i], 1, &ids));
    RESERVE(scope, reading->piece, reading->raw->node_count);
    RESERVE(scope, reading->global_id, reading->raw->node_count);
    for (int64_t i = 0; i < length_of(p->point_share); i++) {
        reading->piece[p->first_node + i] = p->first_node - p->point_share.first;
        reading->global_id[p->first_node + i] = ids && ids[i] != MESH_NONE ? ids[i] : -1;
    }
    return MESH_OK;
}

static int read_points(mesh_scope *scope, const piece *p)
{
    SCOPE(work, scope);
    const mesh_xml *array = mesh_xml_child(mesh_xml_child(p->element, "Points"), "DataArray");
    int64_t width;
    double *coords;
    if (!array)
        return FAIL_IN(scope, p->file->source, p->element->place, "the piece has no Points");
    TRY(mesh_vtu_width(scope, p->file, array, &width));
    if (width != 2 && width != 3)
        return FAIL_ARRAY(scope, p->file, array, "has NumberOfComponents %lld, but points need 3",
                          (long long)width);
    mesh_vtu_request request = mesh_vtu_tuples(p->point_share, p->points, width);
    request.may_have_more = width == 3; /* no cell can use those */
    TRY(mesh_vtu_read_values(work, p->file, array, request, MESH_REAL, &coords));
    for (int64_t i = 0; i < length_of(p->point_share); i++) {
        double x[3] = {0};
        memcpy(x, coords + i * width, (size_t)width * sizeof *x);
        TRY(mesh_raw_node(scope, p->reading->raw, p->first_node + i, x));
    }
    return p->reading->may_be_joined ? note_origins(scope, p) : MESH_OK;
}

static int find_cell_array(mesh_scope *scope, const piece *p, const char *name,
                           const mesh_xml **array)
{
    *array = mesh_vtu_find_array(mesh_xml_child(p->element, "Cells"), name);
    if (!*array)
        return FAIL_IN(scope, p->file->source, p->element->place,
                       "the Cells of the piece have no array \"%s\"", name);
    return MESH_OK;
}

/* Reads rows of a ragged array, which is stored as its values and the end of each row. In
 * "faceoffsets" an empty row has -1 for its end, so there all earlier ends are needed. */
static int read_rows(mesh_scope *scope, const piece *p, const char *ends_name,
                     const char *values_name, mesh_vtu_request wanted, mesh_adjacency *rows)
{
    SCOPE(work, scope);
    const mesh_xml *ends_array;
    const mesh_xml *values_array;
    int64_t *ends;
    bool has_gaps = strcmp(ends_name, "faceoffsets") == 0;
    mesh_span share = wanted.span;
    wanted.span.first = has_gaps ? 0 : MESH_MAX(share.first - 1, 0);
    TRY(find_cell_array(scope, p, ends_name, &ends_array));
    TRY(find_cell_array(scope, p, values_name, &values_array));
    TRY(mesh_vtu_read_values(work, p->file, ends_array, wanted, MESH_INT64, &ends));

    mesh_span values = {0, 0};
    TRY(mesh_adjacency_new(scope, MESH_ANY, MESH_ANY, length_of(share), rows));
    for (int64_t i = wanted.span.first; i < share.last; i++) {
        int64_t end = ends[i - wanted.span.first];
        if (has_gaps && end <= 0)
            end = values.last;
        if (end < values.last || end > MESH_VTU_MAX_COUNT)
            return FAIL_ARRAY(scope, p->file, ends_array, "has %lld at index %lld, which is %s",
                              (long long)end, (long long)i,
                              end < values.last ? "a step back" : "more than the file can hold");
        values.last = end;
        if (i < share.first)
            values.first = end;
        else
            rows->offsets[i - share.first + 1] = end - values.first;
    }
    mesh_vtu_request request = {values, values.last, .may_have_more = true};
    return mesh_vtu_read_values(scope, p->file, values_array, request, MESH_INT64, &rows->values);
}

static int read_face_lists(mesh_scope *scope, const piece *p, face_lists *lists)
{
    mesh_vtu_request cells = mesh_vtu_tuples(p->cell_share, p->cells, 1);
    const mesh_xml *numbers =
        mesh_vtu_find_array(mesh_xml_child(p->element, "Cells"), "polyhedron_to_faces");
    lists->is_numbered = numbers != NULL;
    if (!numbers)
        return read_rows(scope, p, "faceoffsets", "faces", cells, &lists->of_cell);
    TRY(read_rows(scope, p, "polyhedron_offsets", "polyhedron_to_faces", cells, &lists->of_cell));
    mesh_span used = {MESH_VTU_MAX_COUNT, 0};
    for (int64_t k = 0; k < mesh_adjacency_size(&lists->of_cell); k++) {
        int64_t face = lists->of_cell.values[k];
        if (face < 0 || face >= MESH_VTU_MAX_COUNT)
            return FAIL_ARRAY(scope, p->file, numbers, "has %lld, which is no face's number",
                              (long long)face);
        used = (mesh_span){MESH_MIN(used.first, face), MESH_MAX(used.last, face + 1)};
    }
    lists->first_face = used.first = MESH_MIN(used.first, used.last);
    return read_rows(scope, p, "face_offsets", "face_connectivity",
                     (mesh_vtu_request){used, used.last, .may_have_more = true}, &lists->faces);
}

enum { LONGEST_FACE_LIST = 256 };

/* Cell i's list of faces. One that is too long for `room` is of no shape, as is the empty list that
 * takes its place. */
static mesh_row list_faces(const face_lists *lists, int64_t i, int64_t room[LONGEST_FACE_LIST])
{
    mesh_row row = mesh_adjacency_row(&lists->of_cell, i);
    if (!lists->is_numbered)
        return row;
    int64_t size = 1;
    room[0] = 0;
    for (int64_t k = 0; k < row.count; k++) {
        mesh_row face = mesh_adjacency_row(&lists->faces, row.values[k] - lists->first_face);
        if (size + 1 + face.count > LONGEST_FACE_LIST)
            return (mesh_row){1, room, NULL};
        room[size++] = face.count;
        memcpy(room + size, face.values, (size_t)face.count * sizeof *room);
        size += face.count;
    }
    room[0] = row.count;
    return (mesh_row){size, room, NULL};
}

/* Gives the type of the empty cell to those that another piece owns, or that are blanked. */
static int read_types(mesh_scope *scope, const piece *p, int64_t **types)
{
    enum { DUPLICATE = 1, REFINED = 8, HIDDEN = 32 };
    SCOPE(work, scope);
    const mesh_xml *array;
    int64_t *flags;
    int64_t *levels;
    TRY(find_cell_array(scope, p, "types", &array));
    TRY(mesh_vtu_read_values(scope, p->file, array, mesh_vtu_tuples(p->cell_share, p->cells, 1),
                             MESH_INT64, types));
    TRY(read_labels(work, p, p->cell_data, "vtkGhostType", 1, &flags));
    TRY(read_labels(work, p, p->cell_data, "vtkGhostLevels", 1, &levels));
    for (int64_t i = 0; i < length_of(p->cell_share); i++)
        if ((flags && flags[i] & (DUPLICATE | REFINED | HIDDEN)) || (levels && levels[i] > 0))
            (*types)[i] = MESH_VTK_EMPTY_CELL;
    return MESH_OK;
}

static int read_cells(mesh_scope *scope, piece *p)
{
    SCOPE(work, scope);
    mesh_vtu_reading *reading = p->reading;
    int64_t count = length_of(p->cell_share);
    int64_t *types;
    int64_t *materials;
    int64_t *degrees;
    mesh_adjacency rows;
    face_lists faces = {0};
    const char *degrees_name =
        p->cell_data ? mesh_xml_attribute(p->cell_data, MESH_VTK_DEGREES) : NULL;
    TRY(read_types(work, p, &types));
    TRY(read_rows(work, p, "offsets", "connectivity", mesh_vtu_tuples(p->cell_share, p->cells, 1),
                  &rows));
    TRY(read_labels(work, p, p->cell_data, reading->materials, 1, &materials));
    TRY(read_labels(work, p, p->cell_data, degrees_name ? degrees_name : MESH_VTK_DEGREES, 3,
                    &degrees));

    mesh_vtk_cells cells = {.source = p->file->source,
                            .raw = reading->raw,
                            .points = p->points,
                            .first_node = p->first_node - p->point_share.first,
                            .first_tag = reading->cells - p->cell_share.first,
                            .old_hexahedra = p->file->old_hexahedra,
                            .misfits = reading->misfits};
    NEW(scope, p->cell_row, count);
    for (int64_t i = 0; i < count; i++) {
        int64_t room[LONGEST_FACE_LIST];
        int64_t row = reading->raw->elements.nodes.rows;
        bool has_group = materials && !(reading->is_exported && materials[i] == -1);
        mesh_vtk_listed_cell cell = {.number = p->cell_share.first + i,
                                     .type = types[i],
                                     .points = mesh_adjacency_row(&rows, i),
                                     .material = has_group ? &materials[i] : NULL,
                                     .degrees = degrees ? &degrees[3 * i] : NULL};
        if (cell.type == MESH_VTK_POLYHEDRON) {
            if (!faces.of_cell.offsets)
                TRY(read_face_lists(work, p, &faces));
            cell.points = list_faces(&faces, i, room);
        }
        if (cell.type != MESH_VTK_EMPTY_CELL)
            TRY(mesh_vtk_add_cell(work, &cells, &cell));
        p->cell_row[i] = row < reading->raw->elements.nodes.rows ? row : -1;
    }
    reading->cells += count;
    return MESH_OK;
}

static int read_field(mesh_scope *scope, const piece *p, const mesh_vtu_field *field)
{
    SCOPE(work, scope);
    mesh_data *data = field->data;
    bool on_points = mesh_data_is_on_nodes(data);
    const mesh_xml *array =
        mesh_vtu_find_array(on_points ? p->point_data : p->cell_data, field->name);
    mesh_span share = on_points ? p->point_share : p->cell_share;
    int64_t width;
    mesh_datum *tuples;
    if (!array)
        return MESH_OK;
    TRY(mesh_vtu_width(scope, p->file, array, &width));
    if (width != data->header.width)
        return FAIL_ARRAY(scope, p->file, array, "has %lld components here, and %d elsewhere",
                          (long long)width, data->header.width);
    TRY(mesh_vtu_read_values(work, p->file, array,
                             mesh_vtu_tuples(share, on_points ? p->points : p->cells, width),
                             data->header.type, &tuples));
    for (int64_t i = 0; i < length_of(share); i++) {
        int64_t row = on_points ? p->first_node + i : p->cell_row[i];
        mesh_datum *values;
        if (row < 0)
            continue;
        TRY(mesh_data_add(scope, data, row, &values));
        memcpy(values, tuples + i * width, (size_t)width * sizeof *values);
    }
    return MESH_OK;
}

int mesh_vtu_read_piece(mesh_scope *scope, mesh_vtu_reading *reading, const mesh_vtu_file *file,
                        const mesh_xml *element, mesh_span part)
{
    piece p = {.reading = reading,
               .file = file,
               .element = element,
               .point_data = mesh_xml_child(element, "PointData"),
               .cell_data = mesh_xml_child(element, "CellData"),
               .first_node = reading->raw->node_count};
    TRY(find_share(scope, &p, "NumberOfPoints", part, &p.points, &p.point_share));
    TRY(find_share(scope, &p, "NumberOfCells", part, &p.cells, &p.cell_share));
    if (length_of(p.point_share))
        TRY(read_points(scope, &p));
    if (length_of(p.cell_share))
        TRY(read_cells(scope, &p));
    /* An error in a field is put aside until all ranks can agree to give the field up. */
    for (mesh_vtu_field *field = reading->fields; field < reading->fields + reading->field_count;
         field++)
        if (!field->error.failed && read_field(scope, &p, field) != MESH_OK) {
            field->error = scope->context->error;
            scope->context->error = (mesh_error){0};
        }
    FREE(p.cell_row);
    return MESH_OK;
}
