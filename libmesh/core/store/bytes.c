#include "core/store/bytes.h"

#include "core/comm/collective.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static int cannot_write(mesh_scope *scope, const mesh_byte_file *file, int cause)
{
    return FAIL(scope, "%s: cannot write: %s", file->target->name, strerror(cause));
}

static void release_file(void *memory)
{
    mesh_byte_file *file = memory;
    if (file->owns_handle && file->handle != MPI_FILE_NULL) {
        SCOPE_ON(last, file->context);
        ASSERT(file->context->error.failed);
        mesh_agree(last);
        MPI_File_close(&file->handle);
    }
    if (file->descriptor >= 0)
        close(file->descriptor);
}

int mesh_bytes_attach(mesh_scope *scope, const mesh_target *target, mesh_byte_file **file)
{
    NEW(scope, *file, 1);
    **file = (mesh_byte_file){.target = target,
                              .context = scope->context,
                              .descriptor = open(target->temporary, O_WRONLY | O_CLOEXEC),
                              .handle = MPI_FILE_NULL};
    mesh_on_release(*file, release_file);
    /* MPI_File_open may not come back if only some ranks see the file. */
    if ((*file)->descriptor < 0)
        return FAIL(scope, "%s: rank %d cannot write there: %s", target->name, scope->context->rank,
                    strerror(errno));
    return mesh_agree(scope);
}

int mesh_bytes_open(mesh_scope *scope, const mesh_target *target, mesh_byte_file **file)
{
    const char *name;
    MPI_File handle;
    TRY(mesh_io_name(scope, target->temporary, &name));
    TRY(mesh_bytes_attach(scope, target, file));
    if (scope->context->size == 1)
        return MESH_OK;
    /* To write collectively, ROMIO may read. */
    errno = 0;
    int code = MPI_File_open(scope->context->comm, name, MPI_MODE_RDWR, target->io.hints, &handle);
    if (code != MPI_SUCCESS)
        return mesh_io_fail(scope, target->name, "write there", code);
    TRY(mesh_agree(scope));
    MPI_File_set_errhandler(handle, MPI_ERRORS_RETURN);
    (*file)->handle = handle;
    (*file)->owns_handle = true;
    return MESH_OK;
}

int mesh_bytes_close(mesh_scope *scope, mesh_byte_file *file, bool sync)
{
    int descriptor = file->descriptor;
    TRY(mesh_agree(scope));
    if (file->owns_handle) {
        errno = 0;
        int code = MPI_File_close(&file->handle);
        file->handle = MPI_FILE_NULL;
        if (code != MPI_SUCCESS)
            return mesh_io_fail(scope, file->target->name, "write", code);
    }
    if (sync && fsync(descriptor) != 0 && errno != EINVAL)
        return cannot_write(scope, file, errno);
    /* A network file system may report a failed write only now. */
    file->descriptor = -1;
    return close(descriptor) != 0 ? cannot_write(scope, file, errno) : mesh_agree(scope);
}

/* File systems give many odd answers to fallocate, which only mean that it promises nothing. */
static int allocate(mesh_scope *scope, mesh_byte_file *file, int mode, int64_t first, int64_t end)
{
    if (fallocate(file->descriptor, mode, first, end - first) == 0)
        return MESH_OK;
    if (mesh_is_disk_error(errno))
        return cannot_write(scope, file, errno);
    file->unpromised = true;
    errno = 0;
    return MESH_OK;
}

/* A write beyond the limit would end a solver with SIGXFSZ. */
static bool exceeds_size_limit(int64_t size)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
           (rlim_t)size > limit.rlim_cur;
}

int mesh_bytes_claim(mesh_scope *scope, mesh_byte_file *file, int64_t end)
{
    int64_t first = file->claimed;
    if (end <= first)
        return MESH_OK;
    file->claimed = end;
    if (exceeds_size_limit(end))
        return cannot_write(scope, file, EFBIG);
    return scope->context->rank == 0 ? allocate(scope, file, 0, first, end) : MESH_OK;
}

int mesh_bytes_claim_beyond(mesh_scope *scope, mesh_byte_file *file, int64_t bytes)
{
    if (scope->context->rank != 0)
        return MESH_OK;
    return allocate(scope, file, FALLOC_FL_KEEP_SIZE, file->claimed, file->claimed + bytes);
}

/* Writes some of the bytes, and says how many. */
static int write_some(mesh_scope *scope, const mesh_byte_file *file, int64_t offset, int size,
                      const char *bytes, int *written)
{
    MPI_Status status;
    errno = 0;
    if (file->handle == MPI_FILE_NULL) {
        ssize_t put = pwrite(file->descriptor, bytes, (size_t)size, offset);
        *written = (int)MESH_MAX(put, 0);
        return put > 0 || errno == EINTR ? MESH_OK
                                         : cannot_write(scope, file, put ? errno : ENOSPC);
    }
    /* OMPIO may report success, and that it wrote nothing. */
    int code = MPI_File_write_at(file->handle, offset, bytes, size, MPI_BYTE, &status);
    if (code == MPI_SUCCESS)
        MPI_Get_count(&status, MPI_BYTE, written);
    if (code != MPI_SUCCESS || *written <= 0)
        return mesh_io_fail(scope, file->target->name, "write", code ? code : MPI_ERR_IO);
    return MESH_OK;
}

/* Lets the disk start while the next bytes are prepared. Any failure shows in fsync. */
static void start_disk(const mesh_byte_file *file, int64_t offset, int64_t size)
{
    if (file->eager)
        sync_file_range(file->descriptor, offset, size, SYNC_FILE_RANGE_WRITE);
}

int mesh_bytes_write(mesh_scope *scope, const mesh_byte_file *file, int64_t offset, int64_t size,
                     const void *bytes)
{
    int written = 0;
    for (int64_t done = 0; done < size; done += written) {
        int most = (int)MESH_MIN(size - done, scope->context->transfer_limit);
        TRY(write_some(scope, file, offset + done, most, (const char *)bytes + done, &written));
    }
    if (size)
        start_disk(file, offset, size);
    return MESH_OK;
}

/* A failure shows only on the rank that wrote for the others, and under OMPIO perhaps
 * only in its errno. So on any sign of one, each rank writes its own piece again, and finds out. */
int mesh_bytes_write_all(mesh_scope *scope, const mesh_byte_file *file, int64_t offset, int size,
                         const void *bytes)
{
    enum { WHOLE_FILE = 0 };
    MPI_Status status;
    TRY(mesh_agree(scope));
    errno = 0;
    int code = MPI_File_write_at_all(file->handle, offset, bytes, size, MPI_BYTE, &status);
    int64_t in_doubt = code != MPI_SUCCESS || mesh_is_disk_error(errno);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &in_doubt));
    start_disk(file, 0, WHOLE_FILE);
    return in_doubt ? mesh_bytes_write(scope, file, offset, size, bytes) : MESH_OK;
}
