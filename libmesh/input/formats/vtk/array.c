#include "input/formats/vtk/array.h"

#include "input/text/binary.h"

#include <math.h>
#include <string.h>

int mesh_vtk_begin(mesh_scope *scope, mesh_source *source, const char *type, mesh_vtk_array *array)
{
    /* The first of these that is part of a type's name gives its size. */
    static const struct {
        const char *part;
        int bits;
    } sizes[] = {{"64", 64},        {"32", 32},   {"16", 16},    {"8", 8},
                 {"bit", 1},        {"char", 8},  {"short", 16}, {"int", 32},
                 {"vtkidtype", 32}, {"long", 64}, {"float", 32}, {"double", 64}};
    int i = 0;
    while (i < MESH_LENGTH(sizes) && !strstr(type, sizes[i].part))
        i++;
    if (i == MESH_LENGTH(sizes) || strstr(type, "string"))
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "an array of type \"%s\" cannot be read", type);
    *array = (mesh_vtk_array){.source = source,
                              .bits = source->binary ? sizes[i].bits : 0,
                              .real = strstr(type, "float") || strstr(type, "double"),
                              .has_sign = !strstr(type, "unsigned") && !strstr(type, "uint")};
    /* Text may go on at once; bytes begin on the next line. */
    return source->binary ? mesh_source_skip_line(scope, source) : MESH_OK;
}

int mesh_vtk_begin_typed(mesh_scope *scope, mesh_source *source, mesh_vtk_array *array)
{
    char type[MESH_KEYWORD];
    TRY(mesh_source_keyword(scope, source, type));
    return mesh_vtk_begin(scope, source, type, array);
}

int mesh_vtk_bytes(mesh_scope *scope, const mesh_vtk_array *array, const char *what, int64_t *value)
{
    mesh_source *source = array->source;
    int size = array->bits / 8;
    TRY(mesh_source_need(scope, source, size));
    if (!size || mesh_source_left(source) < size)
        return FAIL_IN(scope, source, mesh_source_tell(source), "expected %s, found %s", what,
                       size ? "the end of the file" : "bits");
    uint64_t word = mesh_bits_of(source->at, size, true);
    source->at += size;
    *value = array->has_sign ? mesh_bits_as_signed(word, size) : (int64_t)word;
    return MESH_OK;
}

int mesh_vtk_real(mesh_scope *scope, const mesh_vtk_array *array, const char *what, double *value)
{
    if (!array->bits)
        return mesh_source_real(scope, array->source, what, value);
    int64_t word;
    TRY(mesh_vtk_bytes(scope, array, what, &word));
    *value = array->real ? mesh_bits_as_real((uint64_t)word, array->bits / 8) : (double)word;
    return MESH_OK;
}

/* Some programs write whole numbers as reals. No file is so long that a double loses a count. */
int mesh_vtk_integer(mesh_scope *scope, const mesh_vtk_array *array, const char *what,
                     int64_t least, int64_t most, int64_t *value)
{
    if (!array->bits && !array->real)
        return mesh_source_integer(scope, array->source, what, least, most, value);
    double real;
    TRY(mesh_vtk_real(scope, array, what, &real));
    if (real != floor(real) || real < (double)least || real > (double)most)
        return FAIL_IN(scope, array->source, mesh_source_tell(array->source),
                       "expected %s, found %.17g", what, real);
    *value = (int64_t)real;
    return MESH_OK;
}

int mesh_vtk_require_room(mesh_scope *scope, const mesh_vtk_array *array, int64_t tuples,
                          int64_t width)
{
    mesh_source *source = array->source;
    if ((double)tuples * (double)width * MESH_MAX(array->bits, 1) >
        8.0 * (double)mesh_source_left(source))
        return FAIL_IN(scope, source, mesh_source_tell(source), "the file ends inside this array");
    return MESH_OK;
}

int mesh_vtk_skip(mesh_scope *scope, const mesh_vtk_array *array, int64_t tuples, int64_t width)
{
    mesh_source *source = array->source;
    TRY(mesh_vtk_require_room(scope, array, tuples, width));
    if (array->bits)
        mesh_source_seek(source, mesh_source_tell(source) + (tuples * width * array->bits + 7) / 8);
    for (int64_t i = 0; !array->bits && i < tuples * width; i++) {
        double value;
        TRY(mesh_source_real(scope, source, "a value of an array", &value));
    }
    return MESH_OK;
}

int mesh_vtk_count(mesh_scope *scope, mesh_source *source, const char *what, int64_t *count)
{
    TRY(mesh_source_natural(scope, source, what, count));
    if (*count > source->size)
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "%s is %ld, more than the file can hold", what, *count);
    return MESH_OK;
}

int mesh_vtk_skip_metadata(mesh_scope *scope, mesh_source *source)
{
    char word[MESH_KEYWORD];
    TRY(mesh_source_next_line(scope, source));
    int64_t start = mesh_source_tell(source);
    TRY(mesh_source_keyword(scope, source, word));
    if (strcmp(word, "metadata") != 0) {
        mesh_source_seek(source, start);
        return MESH_OK;
    }
    for (bool blank = false; !blank;) {
        TRY(mesh_source_skip_line(scope, source));
        TRY(mesh_source_need(scope, source, MESH_MAX_WORD));
        source->at += strspn(source->at, " \t");
        blank = source->at == source->end || mesh_is_line_end(*source->at);
    }
    return mesh_source_next_line(scope, source);
}

int mesh_vtk_keyword(mesh_scope *scope, mesh_source *source, char word[MESH_KEYWORD])
{
    TRY(mesh_vtk_skip_metadata(scope, source));
    return mesh_source_keyword(scope, source, word);
}

/* In ASCII, a line each. In binary, the first two bits tell how many bytes the length has. */
int mesh_vtk_skip_strings(mesh_scope *scope, mesh_source *source, int64_t tuples, int64_t width)
{
    TRY(mesh_source_skip_line(scope, source));
    mesh_vtk_array bytes = {.source = source, .bits = 8};
    for (int64_t i = 0; width && i / width < tuples && mesh_source_left(source); i++) {
        if (!source->binary) {
            TRY(mesh_source_skip_line(scope, source));
            continue;
        }
        int64_t first;
        TRY(mesh_vtk_integer(scope, &bytes, "a string", 64, UINT8_MAX, &first));
        int64_t length = first & 63;
        for (int64_t more = (8 >> (first >> 6)) - 1, next; more > 0; more--) {
            TRY(mesh_vtk_integer(scope, &bytes, "a string", 0, UINT8_MAX, &next));
            length = length << 8 | next;
        }
        TRY(mesh_vtk_skip(scope, &bytes, length, 1));
    }
    return MESH_OK;
}
