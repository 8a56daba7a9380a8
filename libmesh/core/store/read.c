#include "core/store/read.h"

#include "core/base/array.h"
#include "core/comm/collective.h"
#include "core/store/catalogue.h"
#include "core/store/rows.h"

#include <math.h>
#include <string.h>

int mesh_read_extent(mesh_scope *scope, mesh_entry entry, int64_t *rows)
{
    H5_QUIET;
    SCOPE(work, scope);
    mesh_dataset dataset;
    TRY(mesh_dataset_find(work, entry.file, entry.path, &dataset));
    *rows = dataset.rows;
    return MESH_OK;
}

static bool is_limited(const mesh_member *member)
{
    return member->least > INT64_MIN || member->end < INT64_MAX;
}

static int check_values(mesh_scope *scope, const mesh_entry *entry, mesh_number type, int64_t count,
                        const void *values)
{
    int64_t least = entry->member.least;
    int64_t end = entry->member.end;
    if (type == MESH_REAL) {
        for (int64_t i = 0; i < count && !entry->member.non_finite; i++)
            if (!isfinite(((const double *)values)[i]))
                return FAIL(scope, "%s: %s holds a number that is not finite", entry->file->name,
                            entry->path);
        return MESH_OK;
    }
    if (!is_limited(&entry->member))
        return MESH_OK;
    for (int64_t i = 0; i < count; i++) {
        int64_t value = mesh_integer_at(type, values, i);
        if (value < least || value >= end)
            return FAIL(scope, "%s: %s holds %lld, outside the range %lld to %lld",
                        entry->file->name, entry->path, (long long)value, (long long)least,
                        (long long)end - 1);
    }
    return MESH_OK;
}

int mesh_require_within(mesh_scope *scope, mesh_entry entry, int64_t count, const int64_t *values)
{
    return check_values(scope, &entry, MESH_INT64, count, values);
}

typedef struct {
    mesh_entry entry;
    mesh_dataset dataset;
    mesh_slice slice;
} source;

static int read_rows(mesh_scope *scope, const source *from, mesh_number type, void *data)
{
    return mesh_dataset_read(scope, from->entry.file, from->entry.path, &from->dataset, type,
                             from->slice.first, from->slice.count, data);
}

/* HDF5 would clip what does not fit, without a word. */
static int require_fit(mesh_scope *scope, const source *from, mesh_number type)
{
    SCOPE(work, scope);
    int64_t count = from->slice.count * from->dataset.width;
    int64_t end = (int64_t)1 << (8 * mesh_number_size(type) - 1);
    int64_t *values;
    NEW(work, values, count);
    TRY(read_rows(scope, from, MESH_INT64, values));
    return mesh_require_within(scope, mesh_between(from->entry, -end, end), count, values);
}

/* HDF5 clips an unsigned number from 2^63 up to the greatest signed one, so that one is refused. */
static int read_unsigned(mesh_scope *scope, const source *from, int64_t *values)
{
    TRY(read_rows(scope, from, MESH_INT64, values));
    for (int64_t i = 0; i < from->slice.count * from->dataset.width; i++)
        if (values[i] == INT64_MAX)
            return FAIL(scope, "%s: %s holds a number that is too great for 64 bits with a sign",
                        from->entry.file->name, from->entry.path);
    return MESH_OK;
}

/* Reads into numbers of `type`, which may be wider than the entry's. */
static int read_as(mesh_scope *scope, mesh_entry entry, mesh_number type, mesh_slice slice,
                   void *array)
{
    H5_QUIET;
    SCOPE(work, scope);
    source from = {.entry = entry, .slice = slice};
    int width = entry.member.width;
    void *data;
    ASSERT(entry.member.form == MESH_FORM_TABLE || entry.member.form == MESH_FORM_RANGE);
    TRY(mesh_dataset_find(work, entry.file, entry.path, &from.dataset));
    TRY(mesh_h5_require_shape(scope, &entry, &from.dataset, slice));
    MESH_ASSIGN(data, mesh_allocate(scope, slice.count * width, mesh_number_size(type), false));
    mesh_set_pointer(array, data);
    /* An unsigned number needs more than its own bytes once it has a sign. */
    size_t needed = from.dataset.size + from.dataset.is_unsigned;
    if (type < MESH_INT64 && needed > mesh_number_size(type))
        TRY(require_fit(scope, &from, type));
    if (type == MESH_INT64 && needed > sizeof(int64_t))
        TRY(read_unsigned(scope, &from, data));
    else
        TRY(read_rows(scope, &from, type, data));
    return check_values(scope, &entry, type, slice.count * width, data);
}

int mesh_read_table(mesh_scope *scope, mesh_entry entry, mesh_slice slice, void *array)
{
    return read_as(scope, entry, entry.member.type, slice, array);
}

int mesh_read_rising(mesh_scope *scope, mesh_entry entry, mesh_slice slice, int64_t **result)
{
    ASSERT(entry.member.form == MESH_FORM_RANGE && slice.count > 0);
    TRY(mesh_read_table(scope, entry, slice, result));
    const int64_t *values = *result;
    bool falls = values[0] < 0 || (slice.first == 0 && values[0] != 0);
    for (int64_t i = 1; i < slice.count; i++)
        falls |= values[i] < values[i - 1];
    return falls ? FAIL(scope, "%s: %s does not rise from 0", entry.file->name, entry.path)
                 : MESH_OK;
}

static int require_ascending(mesh_scope *scope, const mesh_entry *entry, int64_t first_row,
                             const mesh_adjacency *rows)
{
    for (int64_t i = 0; i < rows->rows; i++)
        for (int64_t k = rows->offsets[i] + 1; k < rows->offsets[i + 1]; k++)
            if (rows->values[k] <= rows->values[k - 1])
                return FAIL_AT(scope, first_row + i, "%s: row %lld of %s does not ascend",
                               entry->file->name, (long long)(first_row + i), entry->path);
    return MESH_OK;
}

int mesh_read_ragged(mesh_scope *scope, mesh_entry entry, mesh_slice slice, mesh_adjacency *rows,
                     int64_t *first_value)
{
    mesh_entry offsets = mesh_offsets_entry(entry);
    if (slice.count < 0 || slice.count == INT64_MAX || slice.total == INT64_MAX)
        return FAIL(scope, "%s: the file points outside %s", entry.file->name, offsets.path);
    *rows = (mesh_adjacency){.rows = slice.count};
    mesh_slice ends = {slice.first, slice.count + 1, slice.total < 0 ? -1 : slice.total + 1};
    TRY(mesh_read_rising(scope, offsets, ends, &rows->offsets));

    int64_t first = rows->offsets[0];
    int64_t end = rows->offsets[slice.count];
    for (int64_t i = 0; first && i <= slice.count; i++)
        rows->offsets[i] -= first;
    if (first_value)
        *first_value = first;
    /* Only the rank with the last row can tell how many values there should be. */
    bool has_last_row = slice.first + slice.count == slice.total;
    mesh_slice span = {first, end - first, has_last_row ? end : -1};
    TRY(mesh_read_table(scope, mesh_values_entry(entry), span, &rows->values));
    return entry.member.ascending ? require_ascending(scope, &entry, slice.first, rows) : MESH_OK;
}

int mesh_read_flags(mesh_scope *scope, mesh_entry entry, int64_t first_value, mesh_adjacency *rows)
{
    mesh_slice slice = {first_value, mesh_adjacency_size(rows), -1};
    return read_as(scope, entry, MESH_INT16, slice, &rows->flags);
}

int mesh_read_range(mesh_scope *scope, mesh_entry entry, mesh_range *range)
{
    int64_t parts = entry.file->parts;
    int64_t *start;
    TRY(mesh_read_rising(scope, entry, mesh_slice_whole(parts + 1), &start));
    TRY(mesh_require_within(scope, mesh_between(entry, 0, MESH_RANGE_END), 1, &start[parts]));
    *range = mesh_range_of(scope->context, parts, start);
    return MESH_OK;
}

int mesh_read_range_once(mesh_scope *scope, mesh_entry entry, mesh_range *range)
{
    int64_t parts = entry.file->parts;
    int64_t *start;
    if (scope->context->rank == 0) {
        TRY(mesh_read_range(scope, entry, range));
        start = (int64_t *)range->start;
    } else {
        NEW(scope, start, parts + 1);
    }
    TRY(mesh_broadcast(scope, 0, (parts + 1) * (int64_t)sizeof *start, start));
    *range = mesh_range_of(scope->context, parts, start);
    return MESH_OK;
}

static int require_fixed_string(mesh_scope *scope, const mesh_file *file, const char *what,
                                hid_t type)
{
    if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0)
        return FAIL(scope, "%s: %s is not text of fixed length, as it is in a meshprep file",
                    file->name, what);
    return MESH_OK;
}

/* Reads each string with a terminator after it. */
static int read_text(mesh_scope *scope, const mesh_entry *entry, char *text)
{
    SCOPE(work, scope);
    const mesh_file *file = entry->file;
    mesh_dataset dataset;
    hid_t type;
    TRY(mesh_h5_open(work, file, entry->path, &dataset));
    TRY(require_fixed_string(scope, file, entry->path, dataset.type));
    bool ascii = H5Tget_cset(dataset.type) == H5T_CSET_ASCII;
    TRY(mesh_h5_string_type(work, file, dataset.size, ascii, &type));
    if (dataset.rows * dataset.width != 0)
        H5_TRY(scope, file, entry->path,
               H5Dread(dataset.id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text));
    return MESH_OK;
}

int mesh_read_strings(mesh_scope *scope, mesh_entry entry, int64_t *count, char ***strings)
{
    H5_QUIET;
    SCOPE(work, scope);
    mesh_dataset dataset;
    char *text;
    TRY(mesh_dataset_find(work, entry.file, entry.path, &dataset));
    size_t size = dataset.size + 1;
    *count = dataset.rows * dataset.width;
    MESH_ASSIGN(text, mesh_allocate(scope, *count, size, true));
    NEW(scope, *strings, *count);
    if (dataset.class == H5T_STRING && dataset.contents)
        memcpy(text, dataset.contents, (size_t)*count * size);
    else
        TRY(read_text(scope, &entry, text));
    for (int64_t i = 0; i < *count; i++)
        (*strings)[i] = text + (size_t)i * size;
    return MESH_OK;
}

/* The attribute's value, if the file's catalogue has one of this kind, and else NULL. */
static const void *catalogued(const mesh_entry *entry, mesh_item_kind kind)
{
    const mesh_item *item = mesh_catalogue_find(entry->file, entry->path, entry->member.name);
    return item->kind == kind ? mesh_catalogue_contents(entry->file, item) : NULL;
}

static int read_integer(mesh_scope *scope, mesh_entry entry, int64_t *value)
{
    H5_QUIET;
    SCOPE(work, scope);
    const mesh_file *file = entry.file;
    const char *path = entry.path;
    const char *name = entry.member.name;
    hid_t attribute;
    hid_t type;
    TRY(mesh_h5_open_attribute(work, file, path, name, &attribute, &type));
    if (H5Tget_class(type) != H5T_INTEGER)
        return FAIL(scope, "%s: attribute %s of %s is not an integer", file->name, name, path);
    H5_TRY(scope, file, path, H5Aread(attribute, H5T_NATIVE_INT64, value));
    return MESH_OK;
}

int mesh_read_integer_attribute(mesh_scope *scope, mesh_entry entry, int64_t *value)
{
    const void *known = catalogued(&entry, MESH_ITEM_INTEGER);
    if (known)
        memcpy(value, known, sizeof *value);
    else
        TRY(read_integer(scope, entry, value));
    if (is_limited(&entry.member) && (*value < entry.member.least || *value >= entry.member.end))
        return FAIL(scope, "%s: attribute %s of %s cannot be %lld", entry.file->name,
                    entry.member.name, entry.path, (long long)*value);
    return MESH_OK;
}

int mesh_read_real_attribute(mesh_scope *scope, mesh_entry entry, double *value)
{
    H5_QUIET;
    SCOPE(work, scope);
    const char *name = entry.member.name;
    hid_t attribute;
    hid_t type;
    const void *known = catalogued(&entry, MESH_ITEM_REAL);
    if (known) {
        memcpy(value, known, sizeof *value);
        return MESH_OK;
    }
    TRY(mesh_h5_open_attribute(work, entry.file, entry.path, name, &attribute, &type));
    if (H5Tget_class(type) != H5T_FLOAT)
        return FAIL(scope, "%s: attribute %s of %s is not a real number", entry.file->name, name,
                    entry.path);
    H5_TRY(scope, entry.file, entry.path, H5Aread(attribute, H5T_NATIVE_DOUBLE, value));
    return MESH_OK;
}

int mesh_read_text_attribute(mesh_scope *scope, mesh_entry entry, char **text)
{
    H5_QUIET;
    SCOPE(work, scope);
    const mesh_file *file = entry.file;
    const char *path = entry.path;
    const char *name = entry.member.name;
    hid_t attribute;
    hid_t type;
    const char *what;
    const char *known = catalogued(&entry, MESH_ITEM_TEXT);
    if (known) {
        MESH_ASSIGN(*text, mesh_format(scope, "%s", known));
        return MESH_OK;
    }
    TRY(mesh_h5_open_attribute(work, file, path, name, &attribute, &type));
    MESH_ASSIGN(what, mesh_format(work, "attribute %s of %s", name, path));
    /* We write text of fixed length. A field may come from h5py, which by default does not. */
    if (entry.member.folder == MEMBER_FIELD && H5Tis_variable_str(type) > 0) {
        char *varying = NULL;
        H5_TRY(scope, file, path, H5Aread(attribute, type, &varying));
        *text = mesh_format(scope, "%s", varying ? varying : "");
        H5free_memory(varying);
        return *text ? MESH_OK : MESH_FAILED;
    }
    TRY(require_fixed_string(scope, file, what, type));
    NEW_ZERO(scope, *text, (int64_t)H5Tget_size(type) + 1);
    H5_TRY(scope, file, path, H5Aread(attribute, type, *text));
    /* Fortran pads its text with spaces. */
    for (size_t end = strlen(*text);
         H5Tget_strpad(type) == H5T_STR_SPACEPAD && end && (*text)[end - 1] == ' '; end--)
        (*text)[end - 1] = '\0';
    return MESH_OK;
}

int mesh_read_optional_text_attribute(mesh_scope *scope, mesh_entry entry, char **text)
{
    H5_QUIET;
    TRY(mesh_require(scope, entry));
    int exists = mesh_file_has_attribute(entry.file, entry.path, entry.member.name);
    H5_TRY(scope, entry.file, entry.path, exists);
    *text = NULL;
    return exists ? mesh_read_text_attribute(scope, entry, text) : MESH_OK;
}
