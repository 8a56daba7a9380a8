#include "core/store/dataset.h"

#include "core/store/lookup.h"

/* Data from elsewhere, or a filter from a plug-in, would let a file read or run what it likes. */
static int check_storage(mesh_scope *scope, const mesh_file *file, const char *path, hid_t dataset,
                         bool *compressed)
{
    SCOPE(work, scope);
    H5_HOLD(work, file, path, list, H5Dget_create_plist(dataset));
    if (H5Pget_external_count(list) != 0 || H5Pget_layout(list) == H5D_VIRTUAL)
        return FAIL(scope, "%s: %s keeps its data in another file, which meshprep does not follow",
                    file->name, path);
    int filters = H5Pget_nfilters(list);
    for (int f = 0; f < filters; f++)
        if (H5Pget_filter2(list, (unsigned)f, NULL, NULL, NULL, 0, NULL, NULL) >=
            H5Z_FILTER_RESERVED)
            return FAIL(scope, "%s: %s needs an HDF5 plug-in; rewrite the file with h5repack",
                        file->name, path);
    *compressed = filters > 0;
    return MESH_OK;
}

static void describe_type(mesh_dataset *dataset)
{
    dataset->class = H5Tget_class(dataset->type);
    dataset->size = H5Tget_size(dataset->type);
    dataset->is_unsigned =
        dataset->class == H5T_INTEGER && H5Tget_sign(dataset->type) == H5T_SGN_NONE;
    for (mesh_number number = MESH_INT8; number <= MESH_REAL; number++)
        if (H5Tequal(dataset->type, mesh_h5_memory_type(number)) > 0) {
            dataset->native = true;
            dataset->number = number;
        }
}

/* Storage that is too short or beyond the file's end gets no address, and HDF5 then refuses it. */
static int64_t address_of(const mesh_dataset *dataset, hsize_t file_size)
{
    haddr_t address = H5Dget_offset(dataset->id);
    hsize_t bytes = (hsize_t)(dataset->rows * dataset->width) * dataset->size;
    bool within = address != HADDR_UNDEF && address <= file_size && bytes <= file_size - address;
    return within && H5Dget_storage_size(dataset->id) == bytes ? (int64_t)address : 0;
}

int mesh_h5_open(mesh_scope *scope, const mesh_file *file, const char *path, mesh_dataset *dataset)
{
    enum { BEST_COMPRESSION = 1100 };
    bool compressed;
    hsize_t extent[H5S_MAX_RANK] = {1};
    hsize_t file_size;
    TRY(mesh_file_require(scope, file, path));
    H5_HOLD(scope, file, path, id, H5Dopen2(mesh_h5_file(file), path, H5P_DEFAULT));
    TRY(check_storage(scope, file, path, id, &compressed));
    H5_HOLD(scope, file, path, type, H5Dget_type(id));
    H5_HOLD(scope, file, path, space, H5Dget_space(id));
    int dims = H5Sget_simple_extent_dims(space, extent, NULL);
    H5_TRY(scope, file, path, dims);
    H5_TRY(scope, file, path, H5Fget_filesize(file->id, &file_size));
    double width = 1;
    for (int d = 1; d < dims; d++)
        width *= (double)extent[d];
    double bytes = (double)extent[0] * MESH_MAX(width, 1) * (double)H5Tget_size(type);
    if (bytes > (double)file_size * (compressed ? BEST_COMPRESSION : 1) || width > 0x1p53)
        return FAIL(scope, "%s: %s claims more data than the file holds", file->name, path);
    *dataset = (mesh_dataset){
        .id = id, .type = type, .dims = dims, .rows = (int64_t)extent[0], .width = (int64_t)width};
    describe_type(dataset);
    dataset->address = address_of(dataset, file_size);
    return MESH_OK;
}

int mesh_h5_require_shape(mesh_scope *scope, const mesh_entry *entry, const mesh_dataset *dataset,
                          mesh_slice slice)
{
    const mesh_file *file = entry->file;
    const char *path = entry->path;
    int width = entry->member.width;
    bool real = entry->member.type == MESH_REAL;
    if (dataset->class != (real ? H5T_FLOAT : H5T_INTEGER) || dataset->size > 8)
        return FAIL(scope, "%s: %s does not hold %s", file->name, path,
                    real ? "real numbers" : "integers");
    if (dataset->dims != mesh_h5_dims(&entry->member) || dataset->width != width)
        return FAIL(scope, "%s: %s does not have %d number%s to a row", file->name, path, width,
                    width > 1 ? "s" : "");
    if (slice.total >= 0 && dataset->rows != slice.total)
        return FAIL(scope, "%s: %s has %lld rows where %lld are expected", file->name, path,
                    (long long)dataset->rows, (long long)slice.total);
    if (slice.first < 0 || slice.count < 0 || slice.first > dataset->rows ||
        slice.count > dataset->rows - slice.first)
        return FAIL(scope, "%s: %s has %lld rows, and the file points outside them", file->name,
                    path, (long long)dataset->rows);
    return MESH_OK;
}

int mesh_h5_open_attribute(mesh_scope *scope, const mesh_file *file, const char *path,
                           const char *name, hid_t *attribute, hid_t *type)
{
    TRY(mesh_file_require(scope, file, path));
    if (mesh_file_has_attribute(file, path, name) == 0)
        return FAIL(scope, "%s: %s lacks the attribute %s", file->name, path, name);
    H5_HOLD(scope, file, path, id,
            H5Aopen_by_name(mesh_h5_file(file), path, name, H5P_DEFAULT, H5P_DEFAULT));
    H5_HOLD(scope, file, path, space, H5Aget_space(id));
    H5_HOLD(scope, file, path, stored, H5Aget_type(id));
    if (H5Sget_simple_extent_npoints(space) != 1)
        return FAIL(scope, "%s: attribute %s of %s is not one value", file->name, name, path);
    *attribute = id;
    *type = stored;
    return MESH_OK;
}
