#include "core/store/header.h"

#include "core/store/h5.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The memory in which HDF5's core driver keeps the file. It is ours, and outlasts the file. It has
 * room for the header alone: the datasets after it are only ever given their addresses. */
typedef struct {
    void *bytes;
    size_t size;
} image;

static void *resize_image(void *old, size_t size, H5FD_file_image_op_t operation, void *data)
{
    const image *memory = data;
    (void)old;
    (void)operation;
    return size <= memory->size ? memory->bytes : NULL;
}

static herr_t keep_image(void *bytes, H5FD_file_image_op_t operation, void *data)
{
    (void)bytes;
    (void)operation;
    (void)data;
    return 0;
}

static void *share_data(void *data)
{
    return data;
}

static herr_t keep_data(void *data)
{
    (void)data;
    return 0;
}

/* HDF5 takes its metadata from one block at the start of the file, for as long as that lasts. */
static int create_in_memory(mesh_scope *scope, image *memory, mesh_file *file)
{
    SCOPE(work, scope);
    const char *what = "the header";
    H5FD_file_image_callbacks_t callbacks = {.image_realloc = resize_image,
                                             .image_free = keep_image,
                                             .udata_copy = share_data,
                                             .udata_free = keep_data,
                                             .udata = memory};
    hid_t creation;
    const char *no_path; /* the driver would read a file that had the name */
    MESH_ASSIGN(no_path, mesh_format(work, "/dev/null/%p", memory->bytes));
    TRY(mesh_h5_creation_list(work, file, H5P_FILE_CREATE, &creation));
    H5_HOLD(work, file, what, access, H5Pcreate(H5P_FILE_ACCESS));
    H5_TRY(scope, file, what, H5Pset_fapl_core(access, memory->size, false));
    H5_TRY(scope, file, what, H5Pset_file_image_callbacks(access, &callbacks));
    H5_TRY(scope, file, what, H5Pset_meta_block_size(access, memory->size));
    H5_TRY(scope, file, what, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    H5_HOLD(scope, file, what, id, H5Fcreate(no_path, H5F_ACC_TRUNC, creation, access));
    file->id = id;
    return MESH_OK;
}

/* `value` is of the member's type. */
static int put_number(mesh_scope *scope, mesh_entry entry, const void *value)
{
    return mesh_h5_put_attribute(scope, entry.file, entry.path, entry.member.name,
                                 mesh_h5_memory_type(entry.member.type), value);
}

static int put_text(mesh_scope *scope, mesh_entry entry, const char *text)
{
    return mesh_h5_put_text(scope, entry.file, entry.path, entry.member.name, text);
}

static int put_root(mesh_scope *scope, const mesh_file *file, const mesh_results *results)
{
    SCOPE(work, scope);
    const struct {
        mesh_member_id id;
        const void *value;
    } numbers[] = {{MEMBER_VERSION, &(int32_t){MESH_RESULTS_VERSION}},
                   {MEMBER_TIME, &results->time},
                   {MEMBER_STEP, &results->step},
                   {MEMBER_CELLS, &results->cells},
                   {MEMBER_TREES_HASH, &results->fingerprint.trees},
                   {MEMBER_LEVELS_HASH, &results->fingerprint.levels},
                   {MEMBER_LEAVES_HASH, &results->fingerprint.leaves},
                   {MEMBER_NUMBERING_HASH, &results->fingerprint.numbering}};
    TRY(put_text(scope, mesh_entry_at(file, MEMBER_FORMAT), MESH_RESULTS_FORMAT));
    for (int n = 0; n < MESH_LENGTH(numbers); n++)
        TRY(put_number(scope, mesh_entry_at(file, numbers[n].id), numbers[n].value));

    mesh_entry folder = mesh_entry_at(file, MEMBER_ARRAYS);
    hid_t list;
    TRY(mesh_h5_creation_list(work, file, H5P_GROUP_CREATE, &list));
    H5_HOLD(work, file, folder.path, group,
            H5Gcreate2(file->id, folder.path, H5P_DEFAULT, list, H5P_DEFAULT));
    return MESH_OK;
}

/* Makes a dataset, and tells where its numbers go. */
static int place_dataset(mesh_scope *scope, mesh_entry entry, int64_t rows,
                         const mesh_results_header *header, int64_t *offset)
{
    SCOPE(work, scope);
    const mesh_file *file = entry.file;
    const hsize_t extent[2] = {(hsize_t)rows, (hsize_t)entry.member.width};
    hid_t type = mesh_h5_memory_type(entry.member.type);
    hid_t list;
    TRY(mesh_h5_creation_list(work, file, H5P_DATASET_CREATE, &list));
    H5_HOLD(work, file, entry.path, space,
            H5Screate_simple(MESH_MAX(entry.member.dims, 1), extent, NULL));
    H5_HOLD(work, file, entry.path, dataset,
            H5Dcreate2(file->id, entry.path, type, space, H5P_DEFAULT, list, H5P_DEFAULT));
    *offset = rows ? (int64_t)H5Dget_offset(dataset) : header->size;
    if (*offset < header->size)
        return FAIL(scope, "%s: HDF5 has put %s into the header", file->name, entry.path);
    return MESH_OK;
}

static int put_array(mesh_scope *scope, mesh_entry entry, const mesh_result *array)
{
    TRY(put_text(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_NAME), array->name));
    TRY(put_text(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_ON),
                 mesh_result_kind_name(array->on)));
    TRY(put_number(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_DEGREE),
                   &(int32_t){array->degree}));
    TRY(put_number(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_DIRECTED),
                   &(int32_t){array->directed}));
    TRY(put_number(scope, mesh_attribute_entry(entry, MEMBER_ARRAY_LENGTHS_HASH), &array->lengths));
    return put_number(scope, mesh_checksum_entry(entry), &array->checksum);
}

static int allocate(mesh_scope *scope, int64_t count, mesh_results_header *header)
{
    /* Twice what the root and an array with the longest name take, in whole pages. */
    enum { ROOT_BYTES = 16 << 10, ARRAY_BYTES = 4 << 10 };
    *header = (mesh_results_header){.size = ROOT_BYTES + count * ARRAY_BYTES};
    MESH_ASSIGN(header->bytes, mesh_allocate(scope, header->size, 1, true));
    NEW_ZERO(scope, header->offsets, count + 1);
    return MESH_OK;
}

static int finish(mesh_scope *scope, const mesh_file *file, mesh_results_header *header)
{
    hsize_t file_size;
    H5_TRY(scope, file, "the header", H5Fget_filesize(file->id, &file_size));
    header->file_size = (int64_t)file_size;

    /* Closing the file puts the metadata into the image. The scope then drops the last reference
     * to an identifier that is gone, which does nothing. */
    H5_TRY(scope, file, "the header", H5Fclose(file->id));
    return MESH_OK;
}

int mesh_results_header_new(mesh_scope *scope, const char *name, const mesh_results *results,
                            mesh_results_header *header)
{
    H5_QUIET;
    int64_t count = results->count;
    TRY(allocate(scope, count, header));
    image memory = {header->bytes, (size_t)header->size};
    mesh_file file = {.name = name, .mode = MESH_WRITING, .context = scope->context};
    SCOPE(work, scope);

    TRY(create_in_memory(work, &memory, &file));
    TRY(put_root(scope, &file, results));
    for (int64_t a = 0; a < count; a++) {
        const mesh_result *array = &results->arrays[a];
        mesh_entry entry = mesh_result_entry(&file, array);
        TRY(place_dataset(scope, entry, array->rows, header, &header->offsets[a]));
        TRY(put_array(scope, entry, array));
    }
    if (results->refined)
        TRY(place_dataset(scope, mesh_levels_entry(&file, results), results->cells, header,
                          &header->offsets[count]));
    return finish(scope, &file, header);
}

int mesh_plain_header_new(mesh_scope *scope, const char *name, int64_t count,
                          const mesh_plain_dataset *datasets, mesh_results_header *header)
{
    H5_QUIET;
    TRY(allocate(scope, count, header));
    image memory = {header->bytes, (size_t)header->size};
    mesh_file file = {.name = name, .mode = MESH_WRITING, .context = scope->context};
    SCOPE(work, scope);

    TRY(create_in_memory(work, &memory, &file));
    for (int64_t d = 0; d < count; d++) {
        const mesh_plain_dataset *dataset = &datasets[d];
        mesh_entry entry = {.file = &file,
                            .member = {.type = dataset->type, .width = dataset->width, .dims = 2}};
        snprintf(entry.path, sizeof entry.path, "%s", dataset->path);
        TRY(place_dataset(scope, entry, dataset->rows, header, &header->offsets[d]));
    }
    return finish(scope, &file, header);
}
