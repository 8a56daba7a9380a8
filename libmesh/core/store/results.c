#include "core/store/results.h"

#include "core/store/fields.h"
#include "core/store/file.h"
#include "core/store/read.h"
#include "core/store/rows.h"

#include <stdlib.h>
#include <string.h>

const char *mesh_result_kind_name(mesh_kind on)
{
    return on == MESH_ANY ? "lnode" : mesh_kind_names[on];
}

mesh_entry mesh_result_entry(const mesh_file *file, const mesh_result *array)
{
    char link[MESH_MAX_LINK + 1];
    mesh_link_of(array->name, link);
    mesh_entry entry = mesh_entry_for(mesh_entry_at(file, MEMBER_ARRAYS), MEMBER_ARRAY, link);
    entry.member.type = array->type;
    entry.member.width = array->width;
    return entry;
}

static int require_format(mesh_scope *scope, const mesh_file *file)
{
    SCOPE(work, scope);
    char *format;
    int64_t version;
    TRY(mesh_read_optional_text_attribute(work, mesh_entry_at(file, MEMBER_FORMAT), &format));
    if (!format || strcmp(format, MESH_RESULTS_FORMAT) != 0)
        return FAIL(scope, "%s: an HDF5 file, but not a file of results", file->name);
    TRY(mesh_read_integer_attribute(scope, mesh_entry_at(file, MEMBER_VERSION), &version));
    if (version > MESH_RESULTS_VERSION)
        return FAIL(scope,
                    "%s: version %lld of the format of results is newer than this release, which "
                    "reads up to version %d; use a newer meshprep",
                    file->name, (long long)version, MESH_RESULTS_VERSION);
    return MESH_OK;
}

static int read_root(mesh_scope *scope, const mesh_file *file, mesh_results *results)
{
    const struct {
        mesh_member_id id;
        int64_t *value;
    } words[] = {{MEMBER_STEP, &results->step},
                 {MEMBER_CELLS, &results->cells},
                 {MEMBER_TREES_HASH, &results->fingerprint.trees},
                 {MEMBER_LEVELS_HASH, &results->fingerprint.levels},
                 {MEMBER_LEAVES_HASH, &results->fingerprint.leaves},
                 {MEMBER_NUMBERING_HASH, &results->fingerprint.numbering}};
    for (int w = 0; w < MESH_LENGTH(words); w++)
        TRY(mesh_read_integer_attribute(scope, mesh_entry_at(file, words[w].id), words[w].value));
    results->bisected = mesh_has(mesh_entry_at(file, MEMBER_DEPTHS));
    results->refined = mesh_has(mesh_levels_entry(file, results));
    return mesh_read_real_attribute(scope, mesh_entry_at(file, MEMBER_TIME), &results->time);
}

static int describe_numbers(mesh_scope *scope, mesh_entry entry, mesh_result *array)
{
    H5_QUIET;
    SCOPE(work, scope);
    mesh_dataset dataset;
    TRY(mesh_dataset_find(work, entry.file, entry.path, &dataset));
    H5T_class_t class = dataset.class;
    if ((class != H5T_INTEGER && class != H5T_FLOAT) || dataset.size != 8 || dataset.dims != 2 ||
        dataset.width < 1 || dataset.width > INT32_MAX)
        return FAIL(scope, "%s: %s is not a matrix of integers or reals of 64 bits",
                    entry.file->name, entry.path);
    array->type = class == H5T_FLOAT ? MESH_REAL : MESH_INT64;
    array->rows = dataset.rows;
    array->width = (int)dataset.width;
    mesh_entry checksum = mesh_checksum_entry(entry);
    array->sealed = mesh_file_has_attribute(entry.file, entry.path, checksum.member.name) != 0;
    return array->sealed ? mesh_read_integer_attribute(scope, checksum, &array->checksum) : MESH_OK;
}

static int describe_entities(mesh_scope *scope, mesh_entry entry, mesh_result *array)
{
    SCOPE(work, scope);
    char *on;
    int64_t degree;
    int64_t directed;
    TRY(mesh_read_text_attribute(work, mesh_attribute_entry(entry, MEMBER_ARRAY_ON), &on));
    TRY(mesh_read_integer_attribute(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_DEGREE),
                                    &degree));
    TRY(mesh_read_integer_attribute(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_DIRECTED),
                                    &directed));
    TRY(mesh_read_integer_attribute(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_LENGTHS_HASH),
                                    &array->lengths));
    array->degree = (int)degree;
    array->directed = directed;
    array->on = MESH_ANY;
    while (array->on < MESH_BND && strcmp(on, mesh_result_kind_name(array->on)) != 0)
        array->on++;
    const char *fault = mesh_result_fault(array);
    return fault ? FAIL(scope, "%s: %s %s", entry.file->name, entry.path, fault) : MESH_OK;
}

const char *mesh_result_fault(const mesh_result *array)
{
    bool has_direction = array->on == MESH_FACE || array->on == MESH_EDGE;
    if (array->on > MESH_NODE)
        return "must be on cells, faces, edges, nodes or Lobatto nodes";
    if (array->on == MESH_ANY && array->degree == 0)
        return "is on Lobatto nodes, and needs their degree";
    if (array->on == MESH_CELL && (array->degree < 0 || array->degree > MESH_MAX_DEGREE))
        return "is on cells, so its degree must be from 0 to 64";
    if (array->on != MESH_ANY && array->on != MESH_CELL && array->degree != 0)
        return "is on neither cells nor Lobatto nodes, so its degree must be 0";
    if (array->directed && !has_direction)
        return "is directed, and only faces and edges have a direction";
    return array->width < 1 ? "needs a width of at least 1" : NULL;
}

static int describe(mesh_scope *scope, const mesh_file *file, const char *link, mesh_result *array)
{
    mesh_entry folder = mesh_entry_at(file, MEMBER_ARRAYS);
    char *name;
    if (strlen(link) > MESH_MAX_LINK)
        return FAIL(scope, "%s: the name of %s/%.60s... is too long", file->name, folder.path,
                    link);
    mesh_entry entry = mesh_entry_for(folder, MEMBER_ARRAY, link);
    TRY(describe_numbers(scope, entry, array));
    TRY(describe_entities(scope, entry, array));
    TRY(mesh_read_text_attribute(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_NAME), &name));
    array->name = name;
    if (!*name || strlen(name) > MESH_MAX_FIELD_NAME ||
        strcmp(mesh_result_entry(file, array).path, entry.path) != 0)
        return FAIL(scope, "%s: the attribute name of %s is not its name", file->name, entry.path);
    return MESH_OK;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const mesh_result *)a)->name, ((const mesh_result *)b)->name);
}

int mesh_results_open(mesh_scope *scope, const char *path, mesh_results *results)
{
    SCOPE(work, scope);
    mesh_file *file;
    char **links;
    TRY(mesh_file_open_any(scope, path, "not a file of results, nor any HDF5 file", &file));
    *results = (mesh_results){.file = file};
    TRY(require_format(scope, file));
    TRY(read_root(scope, file, results));
    TRY(mesh_file_list(work, file, mesh_entry_at(file, MEMBER_ARRAYS).path, &results->count,
                       &links));
    NEW_ZERO(scope, results->arrays, results->count);
    for (int64_t a = 0; a < results->count; a++)
        TRY(describe(scope, file, links[a], &results->arrays[a]));
    qsort(results->arrays, (size_t)results->count, sizeof *results->arrays, by_name);
    return MESH_OK;
}

mesh_result *mesh_results_find(const mesh_results *results, const char *name)
{
    for (int64_t a = 0; a < results->count; a++)
        if (strcmp(results->arrays[a].name, name) == 0)
            return &results->arrays[a];
    return NULL;
}

struct mesh_result_source {
    mesh_entry entry;
    mesh_dataset dataset;
};

int mesh_result_source_new(mesh_scope *scope, const mesh_file *file, const mesh_result *array,
                           mesh_result_source **source)
{
    H5_QUIET;
    NEW(scope, *source, 1);
    (*source)->entry = mesh_result_entry(file, array);
    return mesh_dataset_find(scope, file, (*source)->entry.path, &(*source)->dataset);
}

int mesh_result_source_read(mesh_scope *scope, const mesh_result_source *source, int64_t first,
                            int64_t count, void *values)
{
    H5_QUIET;
    const mesh_entry *entry = &source->entry;
    ASSERT(first >= 0 && first + count <= source->dataset.rows);
    return mesh_dataset_read(scope, entry->file, entry->path, &source->dataset, entry->member.type,
                             first, count, values);
}
