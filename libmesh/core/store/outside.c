#include "core/store/outside.h"

#include "core/store/rows.h"

struct mesh_outside_storage {
    mesh_dataset dataset;
};

int mesh_outside_open(mesh_scope *scope, const char *path, const char *name, mesh_file **file)
{
    return mesh_file_open_alone(scope, path, name, "is not an HDF5 file", file);
}

bool mesh_outside_is_group(const mesh_file *file, const char *path)
{
    H5_QUIET;
    mesh_context aside = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(work, &aside);
    if (mesh_file_require(work, file, path) != MESH_OK)
        return false;
    hid_t group = H5Gopen2(file->id, path, H5P_DEFAULT);
    return group >= 0 && H5Gclose(group) >= 0;
}

/* HDF5 would make up zeros for a dataset that has no storage. */
static int require_written(mesh_scope *scope, const mesh_outside_array *array)
{
    if (array->count && H5Dget_storage_size(array->storage->dataset.id) == 0)
        return FAIL(scope, "%s: the values of %s were never written", array->file->name,
                    array->path);
    return MESH_OK;
}

int mesh_outside_find(mesh_scope *scope, const mesh_file *file, const char *path,
                      mesh_outside_array *array)
{
    H5_QUIET;
    SCOPE(work, scope);
    struct mesh_outside_storage *storage;
    hsize_t extent[H5S_MAX_RANK];
    NEW(scope, storage, 1);
    const mesh_dataset *dataset = &storage->dataset;
    TRY(mesh_h5_open(scope, file, path, &storage->dataset));
    if (dataset->dims > MESH_OUTSIDE_DIMS)
        return FAIL(scope, "%s: %s has %d dimensions", file->name, path, dataset->dims);
    H5_HOLD(work, file, path, space, H5Dget_space(dataset->id));
    H5_TRY(scope, file, path, H5Sget_simple_extent_dims(space, extent, NULL));
    bool is_null = H5Sget_simple_extent_type(space) == H5S_NULL;
    *array = (mesh_outside_array){.file = file,
                                  .dims = dataset->dims,
                                  .count = is_null ? 0 : dataset->rows * dataset->width,
                                  .is_integer = dataset->class == H5T_INTEGER && dataset->size <= 8,
                                  .is_real = dataset->class == H5T_FLOAT && dataset->size <= 16,
                                  .storage = storage};
    MESH_ASSIGN(array->path, mesh_format(scope, "%s", path));
    for (int d = 0; d < array->dims; d++)
        array->extent[d] = (int64_t)extent[d];
    return require_written(scope, array);
}

/* The greatest box that begins at value `first` and whose values, at most `most`, follow one
 * another. Returns how many it has. */
static int64_t next_box(const mesh_outside_array *array, int64_t first, int64_t most,
                        hsize_t *start, hsize_t *size)
{
    int64_t values = 1;
    int64_t index = first;
    bool may_grow = true;
    for (int d = array->dims - 1; d >= 0; d--) {
        int64_t at = index % array->extent[d];
        int64_t length = may_grow ? MESH_MIN(array->extent[d] - at, most / values) : 1;
        start[d] = (hsize_t)at;
        size[d] = (hsize_t)length;
        may_grow &= length == array->extent[d];
        values *= length;
        index /= array->extent[d];
    }
    return values;
}

static int read_boxes(mesh_scope *scope, const mesh_outside_array *array, mesh_number type,
                      int64_t first, int64_t count, int64_t *values)
{
    const mesh_file *file = array->file;
    const char *path = array->path;
    hid_t id = array->storage->dataset.id;
    int64_t most = MESH_MAX(scope->context->transfer_limit / 8, 1);
    for (int64_t done = 0, taken; done < count; done += taken) {
        SCOPE(work, scope);
        hsize_t start[MESH_OUTSIDE_DIMS];
        hsize_t size[MESH_OUTSIDE_DIMS];
        taken = next_box(array, first + done, MESH_MIN(count - done, most), start, size);
        H5_HOLD(work, file, path, there, H5Dget_space(id));
        H5_HOLD(work, file, path, here, H5Screate_simple(array->dims, size, NULL));
        if (array->dims)
            H5_TRY(scope, file, path,
                   H5Sselect_hyperslab(there, H5S_SELECT_SET, start, NULL, size, NULL));
        H5_TRY(scope, file, path,
               H5Dread(id, mesh_h5_memory_type(type), here, there, H5P_DEFAULT, values + done));
    }
    return MESH_OK;
}

/* Whether the values lie end to end in the file, in a form that store/rows.h reads by itself. */
static bool is_plain(const mesh_dataset *dataset, mesh_number type)
{
    return dataset->address && dataset->native &&
           (dataset->number == MESH_REAL) == (type == MESH_REAL);
}

int mesh_outside_read(mesh_scope *scope, const mesh_outside_array *array, mesh_number type,
                      int64_t first, int64_t count, void *values)
{
    H5_QUIET;
    const char *name = array->file->name;
    mesh_dataset flat = array->storage->dataset;
    ASSERT(type == MESH_INT64 || type == MESH_REAL);
    if (!array->is_integer && !(array->is_real && type == MESH_REAL))
        return FAIL(scope, "%s: %s does not hold %s", name, array->path,
                    type == MESH_REAL ? "numbers" : "integers");
    if (first < 0 || count < 0 || first > array->count || count > array->count - first)
        return FAIL(scope, "%s: %s has only %lld values", name, array->path,
                    (long long)array->count);
    if (!is_plain(&flat, type))
        return read_boxes(scope, array, type, first, count, values);
    flat.rows = array->count;
    flat.width = 1;
    return mesh_dataset_read(scope, array->file, array->path, &flat, type, first, count, values);
}

static bool is_of_characters(hid_t type)
{
    if (H5Tget_class(type) == H5T_STRING)
        return H5Tis_variable_str(type) == 0;
    if (H5Tget_class(type) != H5T_ARRAY)
        return H5Tget_class(type) == H5T_INTEGER && H5Tget_size(type) == 1;
    hid_t base = H5Tget_super(type);
    bool answer = base >= 0 && is_of_characters(base);
    H5Tclose(base);
    return answer;
}

int mesh_outside_bytes(mesh_scope *scope, const mesh_outside_array *array, int64_t *size,
                       char **bytes)
{
    H5_QUIET;
    const mesh_dataset *dataset = &array->storage->dataset;
    if (!is_of_characters(dataset->type))
        return FAIL(scope, "%s: %s is not text of fixed length", array->file->name, array->path);
    *size = array->count * (int64_t)dataset->size;
    NEW_ZERO(scope, *bytes, *size + 1);
    if (*size)
        H5_TRY(scope, array->file, array->path,
               H5Dread(dataset->id, dataset->type, H5S_ALL, H5S_ALL, H5P_DEFAULT, *bytes));
    return MESH_OK;
}

static int read_number(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                       mesh_number wanted, void *value)
{
    H5_QUIET;
    SCOPE(work, scope);
    hid_t attribute;
    hid_t type;
    TRY(mesh_h5_open_attribute(work, file, path, name, &attribute, &type));
    H5T_class_t class = H5Tget_class(type);
    bool fits = class == H5T_INTEGER || (class == H5T_FLOAT && wanted == MESH_REAL);
    /* MED keeps some flags as a field of bits, which HDF5 does not convert to an integer. */
    bool is_bits = class == H5T_BITFIELD && wanted == MESH_INT64;
    if ((!fits && !is_bits) || H5Tget_size(type) > 16)
        return FAIL(scope, "%s: attribute %s of %s is not %s", file->name, name, path,
                    wanted == MESH_REAL ? "a number" : "an integer");
    H5_TRY(scope, file, path,
           H5Aread(attribute, is_bits ? H5T_NATIVE_B64 : mesh_h5_memory_type(wanted), value));
    return MESH_OK;
}

int mesh_outside_integer(mesh_scope *scope, const mesh_file *file, const char *path,
                         const char *name, int64_t *value)
{
    return read_number(scope, file, path, name, MESH_INT64, value);
}

int mesh_outside_real(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                      double *value)
{
    return read_number(scope, file, path, name, MESH_REAL, value);
}

int mesh_outside_text(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                      char **text)
{
    enum { LONGEST = 1 << 20 };
    H5_QUIET;
    SCOPE(work, scope);
    hid_t attribute;
    hid_t type;
    TRY(mesh_h5_open_attribute(work, file, path, name, &attribute, &type));
    if (H5Tget_class(type) != H5T_STRING || H5Tget_size(type) > LONGEST)
        return FAIL(scope, "%s: attribute %s of %s is not a text", file->name, name, path);
    if (H5Tis_variable_str(type) == 0) {
        NEW_ZERO(scope, *text, (int64_t)H5Tget_size(type) + 1);
        H5_TRY(scope, file, path, H5Aread(attribute, type, *text));
        return MESH_OK;
    }
    char *theirs = NULL;
    H5_TRY(scope, file, path, H5Aread(attribute, type, (void *)&theirs));
    *text = mesh_format(scope, "%s", theirs ? theirs : "");
    H5free_memory(theirs);
    return *text ? MESH_OK : MESH_FAILED;
}
