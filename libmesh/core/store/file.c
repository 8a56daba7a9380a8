#include "core/store/file.h"

#include "core/base/limits.h"
#include "core/comm/collective.h"
#include "core/store/bytes.h"
#include "core/store/catalogue.h"
#include "core/store/h5.h"
#include "core/store/read.h"
#include "meshprep/version.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void mesh_file_own_library(void)
{
    H5dont_atexit();
    H5open();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0);
}

static void release_file(void *memory)
{
    H5_QUIET;
    mesh_file *file = memory;
    if (file->id >= 0 && file->mode != MESH_WRITING)
        H5Fclose(file->id);
    if (file->descriptor >= 0)
        close(file->descriptor);
}

static int new_file(mesh_scope *scope, const char *name, mesh_file_mode mode, mesh_file **file)
{
    char *kept_name;
    NEW_COPY(scope, kept_name, (int64_t)strlen(name) + 1, name);
    NEW(scope, *file, 1);
    **file = (mesh_file){
        .name = kept_name, .mode = mode, .context = scope->context, .id = -1, .descriptor = -1};
    mesh_on_release(*file, release_file);
    return MESH_OK;
}

/* Files are replaced and never changed, so they need no locks, which many parallel file systems
 * lack. HDF5 1.8's structures are the oldest that have checksums. */
static int access_list(mesh_scope *scope, const mesh_file *file, hid_t *list)
{
    H5_HOLD(scope, file, "properties", made, H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5_TRY(scope, file, "properties", H5Pset_file_locking(made, false, true));
#endif
    if (file->mode == MESH_WRITING) {
        H5_TRY(scope, file, "properties", H5Pset_sieve_buf_size(made, 0));
        H5_TRY(scope, file, "properties",
               H5Pset_libver_bounds(made, H5F_LIBVER_V18, H5F_LIBVER_LATEST));
    }
    *list = made;
    return MESH_OK;
}

#define NO_MESH_FILE "not a meshprep file, nor any HDF5 file; mesh-partition makes one from a mesh"

static int open_for_reading(mesh_scope *scope, const char *path, mesh_file *file)
{
    struct stat status;
    MESH_ASSIGN(file->path, mesh_format(scope, "%s", path));
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0)
        return FAIL(scope, "%s: cannot open: %s", file->name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return FAIL(scope, "%s: is a folder", file->name);
    if (status.st_size == 0)
        return FAIL(scope, "%s: is empty", file->name);
    return MESH_OK;
}

/* `not_hdf5` is what to say of a file of another kind. */
static int open_hdf5(mesh_scope *scope, const char *not_hdf5, mesh_file *file)
{
    SCOPE(work, scope);
    const char *path = file->path;
    hid_t list;
    if (H5Fis_accessible(path, H5P_DEFAULT) <= 0)
        return FAIL(scope, "%s: %s", file->name, not_hdf5);
    TRY(access_list(work, file, &list));
    file->id = H5Fopen(path, H5F_ACC_RDONLY, list);
    if (file->id < 0)
        return FAIL(scope, "%s: the HDF5 file is truncated or damaged", file->name);
    return MESH_OK;
}

bool mesh_file_keeps_its_path(const mesh_file *file)
{
    struct stat opened;
    struct stat named;
    return fstat(file->descriptor, &opened) == 0 && stat(file->path, &named) == 0 &&
           named.st_ino == opened.st_ino;
}

static int open_late(mesh_scope *scope, mesh_file *file)
{
    if (!mesh_file_keeps_its_path(file))
        return FAIL(scope, "%s: was moved or replaced while it was being read", file->name);
    return open_hdf5(scope, NO_MESH_FILE, file);
}

hid_t mesh_h5_file(const mesh_file *file)
{
    if (file->id >= 0 || !file->catalogue)
        return file->id;
    SCOPE_ON(work, file->context);
    return open_late(work, (mesh_file *)file) == MESH_OK ? file->id : H5I_INVALID_HID;
}

/* Collective. Only rank 0 opens the file in HDF5, if the others can make do with its catalogue. */
static int open_together(mesh_scope *scope, const char *path, const char *not_hdf5, mesh_file *file)
{
    TRY(open_for_reading(scope, path, file));
    if (scope->context->rank == 0)
        TRY(open_hdf5(scope, not_hdf5, file));
    TRY(mesh_catalogue_share(scope, file));
    bool needs_hdf5 = scope->context->rank == 0 || !file->catalogue;
    return needs_hdf5 && file->id < 0 ? open_hdf5(scope, not_hdf5, file) : MESH_OK;
}

static int has_our_format(mesh_scope *scope, const mesh_file *file, bool *ours)
{
    SCOPE(work, scope);
    char *format = NULL;
    mesh_entry entry = mesh_entry_at(file, MEMBER_FORMAT);
    if (mesh_file_has_attribute(file, entry.path, entry.member.name) > 0)
        TRY(mesh_read_text_attribute(work, entry, &format));
    *ours = format && strcmp(format, "meshprep") == 0;
    return MESH_OK;
}

int mesh_file_open_alone(mesh_scope *scope, const char *path, const char *name,
                         const char *not_hdf5, mesh_file **file)
{
    H5_QUIET;
    TRY(new_file(scope, name, MESH_READING, file));
    TRY(open_for_reading(scope, path, *file));
    return open_hdf5(scope, not_hdf5, *file);
}

int mesh_file_is_meshprep(mesh_scope *scope, const char *path, const char *name, bool *ours)
{
    H5_QUIET;
    SCOPE(work, scope);
    mesh_file *file;
    *ours = false;
    if (H5Fis_accessible(path, H5P_DEFAULT) <= 0)
        return MESH_OK;
    TRY(mesh_file_open_alone(work, path, name, NO_MESH_FILE, &file));
    return has_our_format(work, file, ours);
}

int mesh_file_open_any(mesh_scope *scope, const char *path, const char *not_hdf5, mesh_file **file)
{
    H5_QUIET;
    TRY(new_file(scope, path, MESH_READING, file));
    return open_together(scope, path, not_hdf5, *file);
}

int mesh_file_open(mesh_scope *scope, const char *path, const char *name, mesh_file **file)
{
    H5_QUIET;
    bool ours;
    int64_t version;
    int64_t dim;
    TRY(new_file(scope, name, MESH_READING, file));
    TRY(open_together(scope, path, NO_MESH_FILE, *file));
    TRY(has_our_format(scope, *file, &ours));
    if (!ours)
        return FAIL(scope, "%s: an HDF5 file, but not a meshprep file", name);
    TRY(mesh_read_integer_attribute(scope, mesh_entry_at(*file, MEMBER_VERSION), &version));
    if (version > MESHPREP_FORMAT_VERSION)
        return FAIL(scope,
                    "%s: format version %lld is newer than this release, which reads up to "
                    "version %d; use a newer meshprep",
                    name, (long long)version, MESHPREP_FORMAT_VERSION);
    TRY(mesh_read_integer_attribute(scope, mesh_entry_at(*file, MEMBER_DIM), &dim));
    TRY(mesh_read_integer_attribute(scope, mesh_entry_at(*file, MEMBER_PARTS), &(*file)->parts));
    if (version < 1 || dim < 1 || dim > 3 || (*file)->parts < 1 || (*file)->parts > MESH_MAX_PARTS)
        return FAIL(scope, "%s: no meshprep file has version %lld, dim %lld and parts %lld", name,
                    (long long)version, (long long)dim, (long long)(*file)->parts);
    (*file)->dim = (int)dim;
    return MESH_OK;
}

static int put_root_attributes(mesh_scope *scope, const mesh_file *file)
{
    const mesh_member_id members[] = {MEMBER_VERSION, MEMBER_DIM, MEMBER_PARTS};
    const int32_t values[] = {MESHPREP_FORMAT_VERSION, file->dim, (int32_t)file->parts};
    mesh_entry entry = mesh_entry_at(file, MEMBER_FORMAT);
    TRY(mesh_h5_put_text(scope, file, entry.path, entry.member.name, "meshprep"));
    for (int i = 0; i < MESH_LENGTH(members); i++) {
        entry = mesh_entry_at(file, members[i]);
        TRY(mesh_h5_put_attribute(scope, file, entry.path, entry.member.name, H5T_NATIVE_INT32,
                                  &values[i]));
    }
    return MESH_OK;
}

/* Where writing is collective, a large dataset begins with a stripe. The gap before it is less than
 * an eighth of its size, and smaller things may still go there. */
static int writing_list(mesh_scope *scope, const mesh_file *file, hid_t *list)
{
    enum { LARGE = 8 };
    const mesh_io_plan *plan = &file->bytes->target->io;
    hsize_t stripe = (hsize_t)plan->alignment;
    TRY(access_list(scope, file, list));
    if (plan->collective)
        H5_TRY(scope, file, "properties", H5Pset_alignment(*list, LARGE * stripe, stripe));
    return MESH_OK;
}

int mesh_file_begin(mesh_scope *scope, const mesh_target *target, int dim, int64_t parts,
                    mesh_file **file)
{
    SCOPE(work, scope);
    hid_t access;
    hid_t creation;
    TRY(new_file(scope, target->name, MESH_WRITING, file));
    (*file)->dim = dim;
    (*file)->parts = parts;
    TRY(mesh_bytes_attach(scope, target, &(*file)->bytes));
    if (scope->context->rank != 0)
        return MESH_OK;
    TRY(writing_list(work, *file, &access));
    TRY(mesh_h5_creation_list(work, *file, H5P_FILE_CREATE, &creation));
    /* This keeps the empty file that is there, and with it its striping. */
    (*file)->id = H5Fcreate(target->temporary, H5F_ACC_TRUNC, creation, access);
    H5_TRY(scope, *file, "the file", (*file)->id);
    return put_root_attributes(scope, *file);
}

static int close_hdf5(mesh_scope *scope, mesh_file *file)
{
    hid_t id = file->id;
    file->id = -1;
    errno = 0;
    H5_TRY(scope, file, "the end of the file", H5Fclose(id));
    return MESH_OK;
}

static int hand_over(mesh_scope *scope, mesh_file *file)
{
    hsize_t size;
    H5_TRY(scope, file, "the file", H5Fget_filesize(file->id, &size));
    TRY(mesh_bytes_claim(scope, file->bytes, (int64_t)size));
    return close_hdf5(scope, file);
}

int mesh_file_share(mesh_scope *scope, mesh_file *file)
{
    const mesh_context *context = scope->context;
    const mesh_target *target = file->bytes->target;
    const char *path = target->temporary;
    SCOPE(work, scope);
    hid_t list;
    void *handle;
    if (context->rank == 0)
        TRY(hand_over(scope, file));
    TRY(writing_list(work, file, &list));
    if (context->size > 1) {
        TRY(mesh_io_name(scope, target->temporary, &path));
        /* Collective calls are only for promised space; see mesh_bytes_write_all. */
        bool together = target->io.collective && target->io.has_romio && !file->bytes->unpromised;
        TRY(mesh_broadcast(scope, 0, sizeof together, &together));
        H5_TRY(scope, file, "the file", H5Pset_fapl_mpio(list, context->comm, target->io.hints));
        H5_TRY(scope, file, "the file", H5Pset_coll_metadata_write(list, together));
    }
    TRY(mesh_agree(scope));
    file->id = H5Fopen(path, H5F_ACC_RDWR, list);
    H5_TRY(scope, file, "the file", file->id);
    if (context->size > 1) {
        H5_TRY(scope, file, "the file", H5Fget_vfd_handle(file->id, list, &handle));
        file->bytes->handle = *(MPI_File *)handle;
    }
    return MESH_OK;
}

int mesh_file_create(mesh_scope *scope, const mesh_target *target, int dim, int64_t parts,
                     mesh_file **file)
{
    H5_QUIET;
    TRY(mesh_file_begin(scope, target, dim, parts, file));
    return mesh_file_share(scope, *file);
}

int mesh_file_close(mesh_scope *scope, mesh_file *file)
{
    /* The metadata is written last, into the gaps between the datasets and a little beyond them. */
    enum { BEYOND = 16 << 10 };
    H5_QUIET;
    TRY(mesh_bytes_claim_beyond(scope, file->bytes, BEYOND));
    TRY(mesh_agree(scope));
    TRY(close_hdf5(scope, file));
    /* OMPIO does not tell HDF5 of every failed write. */
    if (mesh_is_disk_error(errno))
        return FAIL(scope, "%s: cannot write: %s", file->name, strerror(errno));
    return mesh_bytes_close(scope, file->bytes, false);
}
