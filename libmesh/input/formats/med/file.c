#include "input/formats/med/file.h"

#include <string.h>

int mesh_med_has(mesh_scope *scope, const med_file *file, const char *parent, const char *name,
                 bool *has)
{
    SCOPE(work, scope);
    const char *path;
    MED_JOIN(work, path, parent, name);
    *has = mesh_file_has(file->h5, path);
    return scope->context->error.failed ? MESH_FAILED : MESH_OK;
}

int mesh_med_list(mesh_scope *scope, const med_file *file, const char *path, int64_t *count,
                  char ***names)
{
    *count = 0;
    *names = NULL;
    if (mesh_file_has(file->h5, path))
        return mesh_file_list(scope, file->h5, path, count, names);
    return scope->context->error.failed ? MESH_FAILED : MESH_OK;
}

int mesh_med_option(mesh_scope *scope, const med_file *file, const char *path, const char *name,
                    int64_t *value)
{
    TRY(mesh_file_require(scope, file->h5, path));
    if (mesh_file_has_attribute(file->h5, path, name) == 0)
        return MESH_OK;
    return mesh_outside_integer(scope, file->h5, path, name, value);
}

static void trim(char *text)
{
    for (size_t length = strlen(text); length && text[length - 1] == ' ';)
        text[--length] = '\0';
}

int mesh_med_name(mesh_scope *scope, const med_file *file, const char *path, const char *name,
                  char **text)
{
    TRY(mesh_file_require(scope, file->h5, path));
    if (mesh_file_has_attribute(file->h5, path, name) == 0)
        NEW_ZERO(scope, *text, 1);
    else
        TRY(mesh_outside_text(scope, file->h5, path, name, text));
    trim(*text);
    return MESH_OK;
}

int mesh_med_convert(mesh_scope *scope, const char *bytes, int64_t width, char **utf8)
{
    int64_t length = (int64_t)strnlen(bytes, (size_t)width);
    TRY(mesh_text_convert(scope, (mesh_encoding){.width = 1}, bytes, length, utf8));
    trim(*utf8);
    return MESH_OK;
}

bool mesh_med_is_whole(const char *profile)
{
    return !*profile || strcmp(profile, "MED_NO_PROFILE_INTERNAL") == 0;
}

int mesh_med_find(mesh_scope *scope, const med_file *file, const char *parent, const char *name,
                  mesh_outside_array *array)
{
    const char *path;
    MED_JOIN(scope, path, parent, name);
    return mesh_outside_find(scope, file->h5, path, array);
}

int mesh_med_read_rows(mesh_scope *scope, const mesh_outside_array *array, mesh_number type,
                       int64_t rows, int64_t columns, mesh_span span, void *values)
{
    ASSERT(columns > 0 && span.first >= 0 && span.last <= rows);
    if (array->count % columns || array->count / columns != rows)
        return FAIL(scope, "%s has %lld values, and needs %lld for each of %lld", array->path,
                    (long long)array->count, (long long)columns, (long long)rows);
    int64_t length = med_length(span);
    int64_t *words; /* a real has the same size */
    NEW(scope, words, length * columns);
    for (int64_t c = 0; c < columns; c++)
        TRY(mesh_outside_read(scope, array, type, c * rows + span.first, length,
                              words + c * length));
    mesh_set_pointer(values, words);
    return MESH_OK;
}

int mesh_med_read_labels(mesh_scope *scope, const med_file *file, const med_block *block,
                         const char *name, int64_t **labels)
{
    SCOPE(work, scope);
    mesh_outside_array array;
    bool has;
    *labels = NULL;
    TRY(mesh_med_has(scope, file, block->path, name, &has));
    if (!has)
        return MESH_OK;
    TRY(mesh_med_find(work, file, block->path, name, &array));
    return mesh_med_read_rows(scope, &array, MESH_INT64, block->count, 1, block->own, labels);
}
