/* Only an array's end tells where the next begins, so every rank goes through them all and keeps
 * its share of each. Damage therefore ends the data. */
#include "input/formats/vtk/data.h"

#include "core/comm/collective.h"
#include "input/formats/vtk/cells.h"
#include "input/import/data.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum { ON_DATASET, ON_POINTS, ON_CELLS } location;

typedef struct {
    mesh_vtk_dataset *dataset;
    location on;
    int64_t tuples;   /* that POINT_DATA or CELL_DATA announces */
    const char *name; /* of the array that is being read, or else of its section */
    mesh_data *data;  /* NULL until that array has been offered */
    bool in_labels;   /* damage to them is damage to the mesh */
} reading;

/* VTK writes a byte that is not a printable one of ASCII as in a URL. */
static int read_name(mesh_scope *scope, reading *now)
{
    mesh_source *source = now->dataset->source;
    char word[MESH_KEYWORD];
    char *text;
    TRY(mesh_source_next_line(scope, source));
    int64_t first = mesh_source_tell(source);
    TRY(mesh_source_keyword(scope, source, word));
    TRY(mesh_source_text(scope, source, (mesh_span){first, mesh_source_tell(source)}, &text));
    int64_t length = 0;
    for (const char *c = text; *c; c++) {
        bool escaped = *c == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]);
        text[length++] = (char)(escaped ? strtol((char[]){c[1], c[2], '\0'}, NULL, 16) : *c);
        c += escaped ? 2 : 0;
    }
    char *name;
    TRY(mesh_text_convert(scope, (mesh_encoding){.width = 1}, text, length, &name));
    FREE(text);
    now->name = name;
    return MESH_OK;
}

/* Reads an array on cells that the mesh itself depends on. Leaves the cursor at its start. */
static int read_labels(mesh_scope *scope, reading *now, const mesh_vtk_array *array,
                       const char *what, int width, int64_t **labels)
{
    mesh_vtk_dataset *dataset = now->dataset;
    int64_t start = mesh_source_tell(dataset->source);
    mesh_span share = mesh_own_share(scope, dataset->cells);
    now->in_labels = true;
    NEW(scope, *labels, (share.last - share.first) * width);
    for (int64_t i = 0; i < dataset->cells * width; i++) {
        int64_t value;
        TRY(mesh_vtk_integer(scope, array, what, INT32_MIN, INT32_MAX, &value));
        if (mesh_span_has(share, i / width))
            (*labels)[i - share.first * width] = value;
    }
    now->in_labels = false;
    mesh_source_seek(dataset->source, start);
    return MESH_OK;
}

/* Value `index` of an array of integers, at the cursor. Counts it if int64_t cannot hold it. */
static int read_integer(mesh_scope *scope, const mesh_vtk_array *array, int64_t index,
                        int64_t *value, int64_t *misfits)
{
    mesh_source *source = array->source;
    if (array->bits == 1) {
        /* A byte has eight values, the first in its highest bit. */
        TRY(mesh_source_need(scope, source, 1));
        *value = (unsigned char)*source->at >> (7 - index % 8) & 1;
        source->at += index % 8 == 7;
        return MESH_OK;
    }
    if (array->bits) {
        TRY(mesh_vtk_bytes(scope, array, "a value of an array", value));
        *misfits += !array->has_sign && *value < 0;
        return MESH_OK;
    }
    TRY(mesh_source_skip_spaces(scope, source));
    const char *end = mesh_scan_integer(source->at, value);
    if (end && (end == source->end || mesh_is_space(*end)))
        return mesh_source_pass(scope, source, end, "a value of an array");
    double real;
    TRY(mesh_source_real(scope, source, "a value of an array", &real));
    bool fits = real == floor(real) && fabs(real) < 0x1p63;
    *value = fits ? (int64_t)real : 0;
    *misfits += !fits;
    return MESH_OK;
}

/* A point's key is its tag, and a cell's its row on this rank. */
static int keep_share(mesh_scope *scope, const reading *now, const mesh_vtk_array *array,
                      int64_t tuples)
{
    mesh_source *source = array->source;
    mesh_data *data = now->data;
    int width = data->header.width;
    int64_t start = mesh_source_tell(source);
    int64_t misfits = 0;
    mesh_span share = mesh_own_share(scope, tuples);
    TRY(mesh_vtk_require_room(scope, array, tuples, width));
    if (array->bits)
        mesh_source_seek(source, start + share.first * width * array->bits / 8);
    else
        TRY(mesh_vtk_skip(scope, array, share.first, width));
    for (int64_t i = share.first; i < share.last; i++) {
        mesh_datum *values;
        TRY(mesh_data_add(scope, data, now->on == ON_CELLS ? i - share.first : i, &values));
        for (int k = 0; k < width; k++) {
            if (data->header.type == MESH_INT64) {
                TRY(read_integer(scope, array, i * width + k, &values[k].integer, &misfits));
                continue;
            }
            TRY(mesh_vtk_real(scope, array, "a value of an array", &values[k].real));
            if (array->colours && array->bits)
                values[k].real /= UINT8_MAX;
        }
    }
    if (array->bits)
        mesh_source_seek(source, start);
    TRY(mesh_vtk_skip(scope, array, array->bits ? tuples : tuples - share.last, width));
    TRY(mesh_reduce(scope, MPI_SUM, 1, &misfits));
    if (misfits)
        mesh_data_give_up(data, "%lld of its values are no integers of 64 bits with sign",
                          (long long)misfits);
    return MESH_OK;
}

static int read_numbers(mesh_scope *scope, reading *now, const mesh_vtk_array *array,
                        int64_t tuples, int64_t width)
{
    mesh_vtk_dataset *dataset = now->dataset;
    bool on_cells = now->on == ON_CELLS;
    int64_t entities = on_cells ? dataset->cells : dataset->points;
    if (on_cells && tuples == entities && width == 1 && array->may_be_materials &&
        !dataset->material && mesh_vtk_names_materials(now->name))
        TRY(read_labels(scope, now, array, "a material number", 1, &dataset->material));
    if (on_cells && tuples == entities && width == 3 && strcmp(now->name, MESH_VTK_DEGREES) == 0)
        TRY(read_labels(scope, now, array, "a degree", 3, &dataset->degrees));
    TRY(mesh_raw_offer(scope, dataset->raw, now->name,
                       on_cells ? MESH_ELEMENTS_BY_ROW : MESH_NODES_BY_TAG,
                       array->real || array->colours ? MESH_REAL : MESH_INT64, width, &now->data));
    if (now->on == ON_DATASET)
        mesh_data_give_up(now->data, "it belongs to the whole dataset, not to points or cells");
    if (tuples != entities)
        mesh_data_give_up(now->data, "it has %lld tuples for %lld %s", (long long)tuples,
                          (long long)entities, on_cells ? "cells" : "points");
    if (mesh_data_is_wanted(now->data))
        TRY(keep_share(scope, now, array, tuples));
    else
        TRY(mesh_vtk_skip(scope, array, tuples, width));
    now->data = NULL;
    return MESH_OK;
}

static int read_array(mesh_scope *scope, reading *now, const char *type, int64_t tuples,
                      int64_t width, bool may_be_materials)
{
    mesh_source *source = now->dataset->source;
    if (strstr(type, "string")) {
        TRY(mesh_vtk_skip_strings(scope, source, tuples, width));
        return mesh_raw_decline(scope, now->dataset->raw, now->name, "it holds strings");
    }
    mesh_vtk_array array;
    TRY(mesh_vtk_begin(scope, source, type, &array));
    array.may_be_materials = may_be_materials;
    return read_numbers(scope, now, &array, tuples, width);
}

/* FIELD name count, and for each array: name components tuples type. */
static int read_field(mesh_scope *scope, reading *now)
{
    mesh_source *source = now->dataset->source;
    int64_t arrays;
    TRY(read_name(scope, now));
    TRY(mesh_vtk_count(scope, source, "the number of arrays", &arrays));
    const char *field = now->name;
    for (int64_t i = 0; i < arrays; i++) {
        char type[MESH_KEYWORD];
        int64_t width;
        int64_t tuples;
        now->name = field;
        TRY(mesh_vtk_skip_metadata(scope, source));
        if (!mesh_source_left(source))
            return mesh_source_expected(scope, source, "the name of an array");
        TRY(read_name(scope, now));
        if (strcasecmp(now->name, "null_array") == 0)
            continue;
        TRY(mesh_vtk_count(scope, source, "the number of components", &width));
        TRY(mesh_vtk_count(scope, source, "the number of tuples", &tuples));
        TRY(mesh_source_keyword(scope, source, type));
        TRY(read_array(scope, now, type, tuples, width, true));
    }
    return MESH_OK;
}

/* SCALARS name type [components], and then LOOKUP_TABLE name. */
static int read_scalars(mesh_scope *scope, reading *now)
{
    mesh_source *source = now->dataset->source;
    char type[MESH_KEYWORD];
    char word[MESH_KEYWORD];
    int64_t width = 1;
    TRY(read_name(scope, now));
    TRY(mesh_source_keyword(scope, source, type));
    TRY(mesh_source_next_line(scope, source));
    if (mesh_is_digit(*source->at))
        TRY(mesh_vtk_count(scope, source, "the number of components", &width));
    TRY(mesh_source_keyword(scope, source, word));
    if (strcmp(word, "lookup_table") != 0)
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "expected LOOKUP_TABLE, found \"%s\"", word);
    TRY(mesh_source_keyword(scope, source, word)); /* the table's name */
    return read_array(scope, now, type, now->tuples, width, true);
}

/* COLOR_SCALARS name components, or LOOKUP_TABLE name colours, which is data of no entity. Colours
 * go from 0 to 1 in text, and are bytes in a binary file. */
static int read_colours(mesh_scope *scope, reading *now, bool is_table)
{
    enum { RGBA = 4 };
    mesh_source *source = now->dataset->source;
    mesh_vtk_array array;
    int64_t size;
    TRY(read_name(scope, now));
    TRY(mesh_vtk_count(scope, source, "a size", &size));
    TRY(mesh_vtk_begin(scope, source, "unsigned_char", &array));
    array.colours = true;
    return is_table ? mesh_vtk_skip(scope, &array, size, RGBA)
                    : read_numbers(scope, now, &array, now->tuples, size);
}

static int read_attribute(mesh_scope *scope, reading *now, const char *keyword)
{
    /* A width of 0 follows the name. */
    static const struct {
        const char *keyword;
        int width;
    } kinds[] = {
        {"vectors", 3},    {"normals", 3},      {"tensors", 9},    {"tensors6", 6},
        {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}, {"texture_coordinates", 0}};
    mesh_source *source = now->dataset->source;
    if (strcmp(keyword, "field") == 0)
        return read_field(scope, now);
    if (strcmp(keyword, "scalars") == 0)
        return read_scalars(scope, now);
    if (strcmp(keyword, "color_scalars") == 0 || strcmp(keyword, "lookup_table") == 0)
        return read_colours(scope, now, *keyword == 'l');
    for (int i = 0; i < MESH_LENGTH(kinds); i++) {
        if (strcmp(keyword, kinds[i].keyword) != 0)
            continue;
        char type[MESH_KEYWORD];
        int64_t width = kinds[i].width;
        TRY(read_name(scope, now));
        if (!width)
            TRY(mesh_vtk_count(scope, source, "a size", &width));
        TRY(mesh_source_keyword(scope, source, type));
        return read_array(scope, now, type, now->tuples, width, false);
    }
    return FAIL_IN(scope, source, mesh_source_tell(source),
                   "expected a keyword of VTK, found \"%s\"", keyword);
}

static int read_sections(mesh_scope *scope, reading *now, const char *keyword)
{
    mesh_source *source = now->dataset->source;
    char word[MESH_KEYWORD];
    for (; *keyword; keyword = word) {
        bool opens = strcmp(keyword, "cell_data") == 0 || strcmp(keyword, "point_data") == 0;
        if (opens)
            now->on = *keyword == 'c' ? ON_CELLS : ON_POINTS;
        now->name = now->on == ON_CELLS ? "CELL_DATA" : "POINT_DATA";
        if (opens)
            TRY(mesh_vtk_count(scope, source, "the number of values", &now->tuples));
        else
            TRY(read_attribute(scope, now, keyword));
        TRY(mesh_vtk_keyword(scope, source, word));
    }
    return MESH_OK;
}

int mesh_vtk_read_field(mesh_scope *scope, mesh_vtk_dataset *dataset)
{
    return read_field(scope, &(reading){.dataset = dataset});
}

int mesh_vtk_read_attributes(mesh_scope *scope, mesh_vtk_dataset *dataset, const char *keyword)
{
    reading now = {.dataset = dataset};
    const char *trouble;
    TRY(mesh_agree(scope));
    int status = read_sections(scope, &now, keyword);
    /* A stray word before the data means that one of the mesh's counts is wrong. */
    if (now.on == ON_DATASET || now.in_labels)
        return status;
    TRY(mesh_take_back_error(scope, status, &trouble));
    if (!trouble)
        return MESH_OK;
    if (!now.data)
        TRY(mesh_raw_offer(scope, dataset->raw, now.name, MESH_NODES_BY_TAG, MESH_REAL, 1,
                           &now.data));
    mesh_data_give_up(now.data, "%s", trouble);
    mesh_report(scope, MESH_WARNING, "%s: nothing is read after the damaged data \"%s\"",
                dataset->source->name, now.data->header.name);
    return MESH_OK;
}
