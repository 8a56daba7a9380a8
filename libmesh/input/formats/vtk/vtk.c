/* Legacy VTK: structured and unstructured grids and polygonal data, in the layouts before and since
 * version 5.1. Each rank keeps a share of the points and of the cells by their numbers. */
#include "core/base/array.h"
#include "input/formats/formats.h"
#include "input/formats/vtk/data.h"
#include "input/formats/vtk/grid.h"
#include "input/import/data.h"

#include <string.h>

/* CELLS, or one of the lists that polygonal data has in its place. */
typedef struct {
    int64_t position, first, count;
    int type; /* 0 if CELL_TYPES gives them */
} cell_list;

typedef struct {
    mesh_source *source;
    mesh_raw *raw;
    int64_t points, cells;
    int64_t list_count;
    cell_list *lists;
    int64_t types_position, type_count;
    int64_t *types;                    /* of this rank's cells in the list that is being read */
    const int64_t *material, *degrees; /* of this rank's cells, or NULL */
    double version;
    mesh_vtk_grid grid;
} vtk_file;

bool mesh_is_vtk(const mesh_head *head)
{
    return mesh_text_begins(head->start, "# vtk DataFile");
}

static int read_kind(mesh_scope *scope, mesh_source *source, mesh_vtk_structure *structure)
{
    static const struct {
        const char *word;
        mesh_vtk_structure structure;
    } kinds[] = {{"unstructured_grid", MESH_VTK_UNSTRUCTURED},
                 {"polydata", MESH_VTK_UNSTRUCTURED},
                 {"structured_grid", MESH_VTK_STRUCTURED_GRID},
                 {"rectilinear_grid", MESH_VTK_RECTILINEAR_GRID},
                 {"structured_points", MESH_VTK_STRUCTURED_POINTS}};
    char word[MESH_KEYWORD];
    TRY(mesh_source_keyword(scope, source, word));
    if (strcmp(word, "dataset") == 0)
        TRY(mesh_source_keyword(scope, source, word));
    for (int i = 0; i < MESH_LENGTH(kinds); i++)
        if (strcmp(word, kinds[i].word) == 0) {
            *structure = kinds[i].structure;
            return MESH_OK;
        }
    return FAIL_IN(scope, source, mesh_source_tell(source),
                   "a VTK dataset of kind \"%s\" cannot be read, only UNSTRUCTURED_GRID, POLYDATA, "
                   "STRUCTURED_GRID, RECTILINEAR_GRID and STRUCTURED_POINTS",
                   word);
}

static int read_header(mesh_scope *scope, vtk_file *file)
{
    mesh_source *source = file->source;
    char word[MESH_KEYWORD];
    TRY(mesh_source_next_line(scope, source));
    if (!mesh_scan_real(source->at + strcspn(source->at, "0123456789\r\n"), &file->version))
        file->version = 0;
    TRY(mesh_source_skip_line(scope, source));
    TRY(mesh_source_skip_line(scope, source));
    TRY(mesh_source_keyword(scope, source, word));
    /* Blank lines have been added, and this is the title. */
    if (strcmp(word, "ascii") != 0 && strcmp(word, "binary") != 0) {
        TRY(mesh_source_skip_line(scope, source));
        TRY(mesh_source_keyword(scope, source, word));
    }
    source->binary = strcmp(word, "binary") == 0;
    if (!source->binary && strcmp(word, "ascii") != 0)
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "expected ASCII or BINARY, found \"%s\"", word);
    return read_kind(scope, source, &file->grid.structure);
}

static int read_points(mesh_scope *scope, vtk_file *file)
{
    mesh_vtk_array array;
    TRY(mesh_vtk_count(scope, file->source, "the number of points", &file->points));
    TRY(mesh_vtk_begin_typed(scope, file->source, &array));
    mesh_span share = mesh_own_share(scope, file->points);
    for (int64_t i = 0; i < file->points; i++) {
        double x[3];
        for (int a = 0; a < 3; a++)
            TRY(mesh_vtk_real(scope, &array, "a coordinate", &x[a]));
        if (mesh_span_has(share, i))
            TRY(mesh_raw_node(scope, file->raw, i, x));
    }
    return MESH_OK;
}

static int read_row(mesh_scope *scope, const vtk_file *file, const mesh_vtk_array *array,
                    int64_t count, mesh_adjacency *rows)
{
    SCOPE(work, scope);
    int64_t short_row[MESH_MAX_NODES];
    int64_t *values = short_row;
    TRY(mesh_vtk_require_room(scope, array, count, 1));
    if (count > MESH_MAX_NODES)
        NEW(work, values, count);
    /* A polyhedron's row has counts too. */
    int64_t most = file->types[rows->rows] == MESH_VTK_POLYHEDRON ? INT32_MAX : 0;
    for (int64_t k = 0; k < count; k++)
        TRY(mesh_vtk_integer(scope, array, "the number of a point", 0, most + file->points - 1,
                             &values[k]));
    return mesh_adjacency_append(scope, rows, (mesh_row){count, values, NULL});
}

/* Each row is its length and its points. */
static int read_counted_rows(mesh_scope *scope, const vtk_file *file, const cell_list *list,
                             mesh_span share, int64_t size, mesh_adjacency *rows)
{
    mesh_vtk_array array;
    TRY(mesh_vtk_begin(scope, file->source, "int", &array));
    for (int64_t i = list->first; i < MESH_MIN(list->first + list->count, share.last); i++) {
        int64_t count;
        TRY(mesh_vtk_integer(scope, &array, "a cell's size, within that of the list", 0, size - 1,
                             &count));
        size -= count + 1;
        TRY(i < share.first ? mesh_vtk_skip(scope, &array, count, 1)
                            : read_row(scope, file, &array, count, rows));
    }
    return mesh_vtk_skip(scope, &array, size, 1);
}

static int read_offset_rows(mesh_scope *scope, const vtk_file *file, const cell_list *list,
                            mesh_span share, int64_t size, mesh_adjacency *rows)
{
    SCOPE(work, scope);
    mesh_vtk_array array;
    int64_t *offsets = NULL;
    int64_t kept = 0;
    TRY(mesh_vtk_begin_typed(scope, file->source, &array));
    for (int64_t i = 0, offset = 0; i <= list->count; i++) {
        TRY(mesh_vtk_integer(scope, &array,
                             "an offset between the last one and the size of the list", offset,
                             size, &offset));
        if (list->first + i >= share.first && list->first + i <= share.last)
            PUSH(work, offsets, kept, offset);
    }
    char word[MESH_KEYWORD];
    TRY(mesh_vtk_keyword(scope, file->source, word));
    if (strcmp(word, "connectivity") != 0)
        return FAIL_IN(scope, file->source, mesh_source_tell(file->source),
                       "expected CONNECTIVITY, found \"%s\"", word);
    TRY(mesh_vtk_begin_typed(scope, file->source, &array));
    TRY(mesh_vtk_skip(scope, &array, kept ? offsets[0] : 0, 1));
    for (int64_t i = 1; i < kept; i++)
        TRY(read_row(scope, file, &array, offsets[i] - offsets[i - 1], rows));
    return mesh_vtk_skip(scope, &array, size - (kept ? offsets[kept - 1] : 0), 1);
}

/* Sets the list's count, and adds the rows of the cells in `share`. */
static int read_list(mesh_scope *scope, const vtk_file *file, cell_list *list, mesh_span share,
                     mesh_adjacency *rows)
{
    mesh_source *source = file->source;
    char word[MESH_KEYWORD];
    int64_t size;
    mesh_source_seek(source, list->position);
    TRY(mesh_vtk_count(scope, source, "the number of cells", &list->count));
    TRY(mesh_vtk_count(scope, source, "the size of the list of cells", &size));
    int64_t position = mesh_source_tell(source);
    TRY(mesh_source_keyword(scope, source, word));
    if (strcmp(word, "offsets") == 0) {
        list->count--;
        TRY(read_offset_rows(scope, file, list, share, size, rows));
        list->count = MESH_MAX(list->count, 0);
        return MESH_OK;
    }
    mesh_source_seek(source, position);
    return read_counted_rows(scope, file, list, share, size, rows);
}

/* Reads the points and the data, and notes where the cells are: only at the end is it known
 * how many there are to share. */
static int survey(mesh_scope *scope, vtk_file *file)
{
    static const char *const lists[] = {[0] = "cells",
                                        [MESH_VTK_POLY_VERTEX] = "vertices",
                                        [MESH_VTK_POLY_LINE] = "lines",
                                        [MESH_VTK_TRIANGLE_STRIP] = "triangle_strips",
                                        [MESH_VTK_POLYGON] = "polygons"};
    for (;;) {
        char word[MESH_KEYWORD];
        mesh_vtk_array array;
        bool is_grid = file->grid.structure != MESH_VTK_UNSTRUCTURED;
        bool of_grid = false;
        mesh_vtk_dataset dataset = {.source = file->source,
                                    .raw = file->raw,
                                    .points = is_grid ? file->grid.points : file->points,
                                    .cells = is_grid ? file->grid.cells : file->cells};
        TRY(mesh_vtk_keyword(scope, file->source, word));
        if (is_grid)
            TRY(mesh_vtk_grid_read(scope, file->source, word, &file->grid, &of_grid));
        if (of_grid)
            continue;
        int type = 0;
        while (type < MESH_LENGTH(lists) && !(lists[type] && strcmp(word, lists[type]) == 0))
            type++;
        if (type < MESH_LENGTH(lists) && !is_grid) {
            cell_list list = {mesh_source_tell(file->source), file->cells, 0, type};
            mesh_adjacency no_rows = {0};
            TRY(read_list(scope, file, &list, (mesh_span){-1, -1}, &no_rows));
            PUSH(scope, file->lists, file->list_count, list);
            file->cells += list.count;
        } else if (strcmp(word, "cell_types") == 0) {
            TRY(mesh_vtk_count(scope, file->source, "the number of cell types", &file->type_count));
            file->types_position = mesh_source_tell(file->source);
            TRY(mesh_vtk_begin(scope, file->source, "int", &array));
            TRY(mesh_vtk_skip(scope, &array, file->type_count, 1));
        } else if (strcmp(word, "points") == 0) {
            TRY(read_points(scope, file));
        } else if (strcmp(word, "field") == 0) {
            TRY(mesh_vtk_read_field(scope, &dataset));
        } else {
            TRY(mesh_vtk_read_attributes(scope, &dataset, word));
            file->material = dataset.material;
            file->degrees = dataset.degrees;
            return MESH_OK;
        }
    }
}

static int add_cell(mesh_scope *scope, const vtk_file *file, mesh_vtk_cells *cells, mesh_span share,
                    mesh_vtk_listed_cell cell)
{
    int64_t row = cell.number - share.first;
    cell.material = file->material ? &file->material[row] : NULL;
    cell.degrees = file->degrees ? &file->degrees[3 * row] : NULL;
    return mesh_vtk_add_cell(scope, cells, &cell);
}

/* The types of the list's cells from `first` on. */
static int read_types(mesh_scope *scope, vtk_file *file, const cell_list *list, int64_t first,
                      int64_t count)
{
    mesh_vtk_array array;
    if (!list->type && file->type_count != list->count)
        return FAIL_IN(scope, file->source, list->position,
                       "there are %ld CELLS but %ld CELL_TYPES", list->count, file->type_count);
    RESERVE(scope, file->types, count);
    mesh_fill(count, file->types, list->type);
    if (list->type || !count)
        return MESH_OK;
    mesh_source_seek(file->source, file->types_position);
    TRY(mesh_vtk_begin(scope, file->source, "int", &array));
    TRY(mesh_vtk_skip(scope, &array, first - list->first, 1));
    for (int64_t i = 0; i < count; i++)
        TRY(mesh_vtk_integer(scope, &array, "a cell type", 0, INT32_MAX, &file->types[i]));
    return MESH_OK;
}

static int add_list(mesh_scope *scope, vtk_file *file, mesh_vtk_cells *cells, cell_list *list)
{
    SCOPE(work, scope);
    mesh_span share = mesh_own_share(scope, file->cells);
    int64_t first = MESH_MAX(list->first, share.first);
    int64_t last = MESH_MIN(list->first + list->count, share.last);
    mesh_adjacency rows;
    TRY(read_types(scope, file, list, first, MESH_MAX(last - first, 0)));
    TRY(mesh_adjacency_new(work, MESH_CELL, MESH_NODE, 0, &rows));
    TRY(read_list(work, file, list, share, &rows));
    for (int64_t i = 0; i < rows.rows; i++) {
        mesh_vtk_listed_cell cell = {
            .number = first + i, .type = file->types[i], .points = mesh_adjacency_row(&rows, i)};
        TRY(add_cell(scope, file, cells, share, cell));
    }
    return MESH_OK;
}

static int add_grid(mesh_scope *scope, const vtk_file *file, mesh_vtk_cells *cells)
{
    mesh_raw *raw = file->raw;
    mesh_span share = mesh_own_share(scope, file->grid.cells);
    TRY(mesh_vtk_grid_add_points(scope, &file->grid, file->points, raw));
    cells->points = file->grid.points;
    raw->unoriented = true; /* the axes may be left-handed */
    for (int64_t i = share.first; i < share.last; i++) {
        int64_t room[MESH_MAX_CORNERS];
        TRY(add_cell(scope, file, cells, share, mesh_vtk_grid_cell(&file->grid, i, room)));
    }
    for (int64_t d = 0; d < raw->data_count; d++)
        if (strcmp(raw->data[d]->header.name, "vtkGhostType") == 0)
            mesh_report(scope, MESH_WARNING, "%s: cells that vtkGhostType blanks are kept",
                        file->source->name);
    return MESH_OK;
}

int mesh_read_vtk(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    vtk_file file = {.source = source, .raw = raw, .grid.spacing = {1, 1, 1}};
    mesh_misfits misfits[2] = {{0}};
    TRY(read_header(work, &file));
    TRY(survey(work, &file));
    mesh_vtk_cells cells = {.source = source,
                            .raw = raw,
                            .points = file.points,
                            .old_hexahedra = file.version < 5.1,
                            .misfits = misfits};
    if (file.grid.structure != MESH_VTK_UNSTRUCTURED)
        return add_grid(work, &file, &cells);
    for (int64_t i = 0; i < file.list_count; i++)
        TRY(add_list(work, &file, &cells, &file.lists[i]));
    return mesh_vtk_finish_cells(scope, raw, misfits);
}
