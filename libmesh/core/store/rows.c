#include "core/store/rows.h"

#include "core/store/catalogue.h"
#include "core/store/together.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

int mesh_dataset_find(mesh_scope *scope, const mesh_file *file, const char *path,
                      mesh_dataset *dataset)
{
    const mesh_item *item = mesh_catalogue_find(file, path, "");
    if (item->kind != MESH_ITEM_DATASET)
        return mesh_h5_open(scope, file, path, dataset);
    *dataset = item->dataset;
    dataset->contents = mesh_catalogue_contents(file, item);
    return MESH_OK;
}

static int read_bytes(mesh_scope *scope, const mesh_file *file, const char *path, int64_t address,
                      int64_t bytes, char *data)
{
    for (int64_t done = 0; done < bytes;) {
        size_t piece = (size_t)MESH_MIN(bytes - done, scope->context->transfer_limit);
        ssize_t got = pread(file->descriptor, data + done, piece, address + done);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0)
            return FAIL(scope, "%s: cannot read %s: %s", file->name, path,
                        got ? strerror(errno) : "the file is damaged");
        done += got;
    }
    return MESH_OK;
}

static int read_through_hdf5(mesh_scope *scope, const mesh_file *file, const char *path,
                             mesh_dataset dataset, mesh_number type, int64_t first, int64_t count,
                             void *data)
{
    H5_QUIET;
    SCOPE(work, scope);
    if (!count)
        return MESH_OK;
    if (dataset.id < 0) {
        H5_HOLD(work, file, path, id, H5Dopen2(mesh_h5_file(file), path, H5P_DEFAULT));
        dataset.id = id;
    }
    int64_t row_size = dataset.width * (int64_t)mesh_number_size(type);
    int64_t most = MESH_MAX(scope->context->transfer_limit / (dataset.width * 8), 1);
    for (int64_t done = 0; done < count; done += most) {
        SCOPE(piece, scope);
        hsize_t start[3] = {(hsize_t)(first + done)};
        hsize_t size[3];
        mesh_h5_extent(&dataset, MESH_MIN(most, count - done), size);
        H5_HOLD(piece, file, path, there, H5Dget_space(dataset.id));
        H5_HOLD(piece, file, path, here, H5Screate_simple(dataset.dims, size, NULL));
        H5_TRY(scope, file, path,
               H5Sselect_hyperslab(there, H5S_SELECT_SET, start, NULL, size, NULL));
        H5_TRY(scope, file, path,
               H5Dread(dataset.id, mesh_h5_memory_type(type), here, there, H5P_DEFAULT,
                       (char *)data + done * row_size));
    }
    return MESH_OK;
}

/* Makes integers wider where they lie, and several times faster than HDF5 would. It goes from the
 * end, so that nothing is overwritten before it has been used. */
static void widen(mesh_number from, mesh_number to, int64_t count, void *data)
{
    enum { BLOCK = 1024 };
    union {
        int8_t int8[BLOCK];
        int16_t int16[BLOCK];
        int32_t int32[BLOCK];
    } block;
    size_t size = mesh_number_size(from);
    for (int64_t end = count; end > 0; end -= BLOCK) {
        int64_t first = MESH_MAX(end - BLOCK, 0);
        int64_t length = end - first;
        memcpy(&block, (char *)data + (size_t)first * size, (size_t)length * size);
        if (from == MESH_INT32)
            for (int64_t i = 0; i < length; i++)
                ((int64_t *)data)[first + i] = block.int32[i];
        else if (to == MESH_INT64)
            for (int64_t i = 0; i < length; i++)
                ((int64_t *)data)[first + i] = mesh_integer_at(from, &block, i);
        else
            for (int64_t i = 0; i < length; i++)
                ((int16_t *)data)[first + i] = (int16_t)mesh_integer_at(MESH_INT8, &block, i);
    }
}

static bool can_widen(mesh_number from, mesh_number to)
{
    return from < to && (to == MESH_INT64 || to == MESH_INT16);
}

/* The answer is the same on all ranks. A dataset is large if it fills a usual stripe. */
static bool is_read_together(const mesh_scope *scope, const mesh_file *file,
                             const mesh_dataset *dataset)
{
    enum { LARGE = 1 << 20 };
    int64_t bytes = dataset->rows * dataset->width * (int64_t)dataset->size;
    return file->together && dataset->id < 0 && dataset->address &&
           dataset->rows > file->parts + 1 &&
           bytes >= MESH_MIN(LARGE, scope->context->transfer_limit);
}

int mesh_dataset_read(mesh_scope *scope, const mesh_file *file, const char *path,
                      const mesh_dataset *dataset, mesh_number type, int64_t first, int64_t count,
                      void *data)
{
    ASSERT(first >= 0 && count >= 0 && count <= dataset->rows - first);
    mesh_number stored = dataset->number;
    int64_t row_size = dataset->width * (int64_t)dataset->size;
    int64_t address = dataset->address + first * row_size;
    if (!dataset->native || (stored != type && !can_widen(stored, type)))
        return read_through_hdf5(scope, file, path, *dataset, type, first, count, data);
    if (dataset->contents)
        memcpy(data, dataset->contents + first * row_size, (size_t)(count * row_size));
    else if (is_read_together(scope, file, dataset))
        TRY(mesh_read_bytes_together(scope, file, path, address, count * row_size, data));
    else if (dataset->address)
        TRY(read_bytes(scope, file, path, address, count * row_size, data));
    else
        TRY(read_through_hdf5(scope, file, path, *dataset, stored, first, count, data));
    if (stored != type)
        widen(stored, type, count * dataset->width, data);
    return MESH_OK;
}
