#include "input/formats/vtu/values.h"

#include "core/base/array.h"
#include "input/text/binary.h"
#include "input/text/words.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    int size;
    enum { SIGNED, UNSIGNED, REAL } kind;
} number_type;

static const number_type *type_of(const mesh_xml *array)
{
    static const number_type types[] = {{"Int8", 1, SIGNED},  {"UInt8", 1, UNSIGNED},
                                        {"Int16", 2, SIGNED}, {"UInt16", 2, UNSIGNED},
                                        {"Int32", 4, SIGNED}, {"UInt32", 4, UNSIGNED},
                                        {"Int64", 8, SIGNED}, {"UInt64", 8, UNSIGNED},
                                        {"Float32", 4, REAL}, {"Float64", 8, REAL}};
    const char *name = mesh_xml_attribute(array, "type");
    for (int i = 0; name && i < MESH_LENGTH(types); i++)
        if (strcasecmp(name, types[i].name) == 0)
            return &types[i];
    return NULL;
}

const mesh_xml *mesh_vtu_find_array(const mesh_xml *section, const char *name)
{
    const mesh_xml *array = section ? section->first_child : NULL;
    while (array && strcmp(mesh_vtu_array_name(array), name) != 0)
        array = array->sibling;
    return array;
}

bool mesh_vtu_number_of(const mesh_xml *array, mesh_number *number)
{
    const number_type *type = type_of(array);
    *number = type && type->kind != REAL ? MESH_INT64 : MESH_REAL;
    return type != NULL;
}

int mesh_vtu_width(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                   int64_t *width)
{
    const char *text = mesh_xml_attribute(array, "NumberOfComponents");
    *width = 1;
    if (text && *text)
        TRY(mesh_xml_natural(scope, file->source, array, "NumberOfComponents", width));
    *width = MESH_MAX(*width, 1); /* as VTK does */
    return MESH_OK;
}

static int fail_count(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                      const char *comparison, int64_t total)
{
    return FAIL_ARRAY(scope, file, array, "has %s than the %lld values that it should have",
                      comparison, (long long)total);
}

/* Some programs write whole numbers as reals. */
static int store_real(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                      double real, mesh_number as, mesh_datum *value)
{
    if (as == MESH_REAL)
        value->real = real;
    else if (real == floor(real) && fabs(real) < 0x1p63)
        value->integer = (int64_t)real;
    else
        return FAIL_ARRAY(scope, file, array, "has %.17g, which is no integer of 64 bits with sign",
                          real);
    return MESH_OK;
}

/* Passes so many words, or all that are left, and the spaces after them. */
static int skip_words(mesh_scope *scope, mesh_source *source, int64_t count)
{
    TRY(mesh_source_skip_spaces(scope, source));
    for (; count > 0 && source->at < source->end; count--) {
        while (source->at < source->end && !mesh_is_space(*source->at))
            source->at++;
        TRY(mesh_source_skip_spaces(scope, source));
    }
    return MESH_OK;
}

static int read_word(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                     mesh_number as, mesh_datum *value)
{
    mesh_source *source = file->source;
    const char *end = as == MESH_INT64 ? mesh_scan_integer(source->at, &value->integer) : NULL;
    if (end && (end == source->end || mesh_is_space(*end)))
        return mesh_source_pass(scope, source, end, "a number");
    double real;
    TRY(mesh_source_real(scope, source, "a number", &real));
    return store_real(scope, file, array, real, as, value);
}

static int read_text(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                     mesh_vtu_request request, mesh_number as, mesh_datum **values)
{
    mesh_source *source = file->source;
    int64_t count = request.span.last - request.span.first;
    TRY(mesh_xml_select(scope, source, array));
    if (request.total > (mesh_source_left(source) + 1) / 2)
        return fail_count(scope, file, array, "fewer", request.total);
    NEW(scope, *values, count);
    TRY(skip_words(scope, source, request.span.first));
    for (int64_t i = 0; i < count; i++) {
        if (source->at == source->end)
            return fail_count(scope, file, array, "fewer", request.total);
        TRY(read_word(scope, file, array, as, &(*values)[i]));
        TRY(mesh_source_skip_spaces(scope, source));
    }
    if (request.span.last == request.total && !request.may_have_more && source->at < source->end)
        return fail_count(scope, file, array, "more", request.total);
    return MESH_OK;
}

static int convert(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                   const number_type *type, const uint8_t *bytes, mesh_number as, mesh_datum *value)
{
    uint64_t word = mesh_bits_of(bytes, type->size, file->big_endian);
    if (type->kind == REAL)
        return store_real(scope, file, array, mesh_bits_as_real(word, type->size), as, value);
    if (type->kind == UNSIGNED && word > INT64_MAX)
        return store_real(scope, file, array, (double)word, as, value);
    value->integer = type->kind == SIGNED ? mesh_bits_as_signed(word, type->size) : (int64_t)word;
    if (as == MESH_REAL)
        value->real = (double)value->integer;
    return MESH_OK;
}

static int read_binary(mesh_scope *scope, mesh_vtu_stream *stream, const number_type *type,
                       mesh_vtu_request request, mesh_number as, mesh_datum **values)
{
    SCOPE(work, scope);
    const mesh_vtu_file *file = stream->file;
    int64_t count = request.span.last - request.span.first;
    int64_t surplus = stream->size - request.total * type->size;
    bool counts_header = !stream->codec && surplus == file->header_width; /* VTK lets it pass */
    if (surplus < 0 || (surplus > 0 && !request.may_have_more && !counts_header))
        return fail_count(scope, file, stream->array, surplus < 0 ? "fewer" : "more",
                          request.total);
    uint8_t *bytes;
    mesh_span span = {request.span.first * type->size, request.span.last * type->size};
    TRY(mesh_vtu_stream_read(work, stream, span, &bytes));
    NEW(scope, *values, count);
    for (int64_t i = 0; i < count; i++)
        TRY(convert(scope, file, stream->array, type, bytes + i * type->size, as, &(*values)[i]));
    return MESH_OK;
}

int mesh_vtu_read_values(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                         mesh_vtu_request request, mesh_number as, void *values)
{
    SCOPE(work, scope);
    const number_type *type = type_of(array);
    const char *format = mesh_xml_attribute(array, "format");
    bool is_appended =
        format ? strcasecmp(format, "appended") == 0 : mesh_xml_attribute(array, "offset") != NULL;
    mesh_datum *result = NULL;
    ASSERT(request.span.first <= request.span.last && request.span.last <= request.total);
    if (request.span.first == request.span.last) {
        NEW(scope, result, 0);
    } else if (!type) {
        return FAIL_ARRAY(scope, file, array, "%s", "has no type of number, such as Float64");
    } else if (is_appended || (format && strcasecmp(format, "binary") == 0)) {
        mesh_vtu_stream stream;
        TRY(mesh_vtu_stream_open(work, file, array, is_appended, &stream));
        TRY(read_binary(scope, &stream, type, request, as, &result));
    } else if (!format || strcasecmp(format, "ascii") == 0) {
        TRY(read_text(scope, file, array, request, as, &result));
    } else {
        return FAIL_ARRAY(scope, file, array,
                          "has the format \"%.40s\", not ascii, binary or appended", format);
    }
    mesh_set_pointer(values, result);
    return MESH_OK;
}
