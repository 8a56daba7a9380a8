#include "core/store/together.h"

#include "core/comm/collective.h"
#include "core/store/file.h"
#include "core/store/mpiio.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct mesh_together {
    MPI_File handle;
};

/* Leaves the handle null, on all ranks, unless ROMIO can open the file on all; mpiio.h says why
 * OMPIO is not trusted. The ranks have the file open already, so they can do without. */
static int open_handle(mesh_scope *scope, const mesh_file *file, MPI_File *handle)
{
    const char *name;
    MPI_Info hints;
    int64_t usable = mesh_file_keeps_its_path(file);
    *handle = MPI_FILE_NULL;
    TRY(mesh_reduce(scope, MPI_MIN, 1, &usable));
    if (!usable)
        return MESH_OK;
    TRY(mesh_io_hints(scope, &hints));
    TRY(mesh_io_name(scope, file->path, &name));
    TRY(mesh_agree(scope));
    int code = MPI_File_open(scope->context->comm, name, MPI_MODE_RDONLY, hints, handle);

    /* Closing takes all ranks, so a handle that only some of them have is abandoned. */
    bool opened = code == MPI_SUCCESS;
    int64_t all[] = {opened, opened && mesh_io_is_romio(*handle) && mesh_file_keeps_its_path(file)};
    TRY(mesh_reduce(scope, MPI_MIN, MESH_LENGTH(all), all));
    if (!all[0])
        *handle = MPI_FILE_NULL;
    else if (!all[1])
        MPI_File_close(handle);
    else
        MPI_File_set_errhandler(*handle, MPI_ERRORS_RETURN);
    return MESH_OK;
}

int mesh_read_together(mesh_scope *scope, const mesh_file *file,
                       int (*load)(mesh_scope *scope, void *arguments), void *arguments)
{
    SCOPE(work, scope);
    struct mesh_together together = {MPI_FILE_NULL};
    bool collective = false;
    ASSERT(!file->together);
    /* Only with a catalogue are the ranks sure to agree on which datasets are large and plain. */
    if (file->catalogue)
        TRY(mesh_io_is_collective(scope, &collective));
    if (collective)
        TRY(open_handle(work, file, &together.handle));
    if (together.handle == MPI_FILE_NULL)
        return load(scope, arguments);

    ((mesh_file *)file)->together = &together;
    int status = load(scope, arguments);
    ((mesh_file *)file)->together = NULL;
    /* A rank that has failed meets the others at their next transfer, and they come here too. */
    int agreed = mesh_agree(scope);
    MPI_File_close(&together.handle);
    return status == MESH_OK ? agreed : status;
}

int mesh_read_bytes_together(mesh_scope *scope, const mesh_file *file, const char *path,
                             int64_t address, int64_t bytes, char *data)
{
    int64_t limit = scope->context->transfer_limit;
    int64_t longest = bytes;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &longest));
    for (int64_t done = 0; done < longest; done += limit) {
        int64_t start = MESH_MIN(done, bytes);
        int piece = (int)MESH_MIN(limit, bytes - start);
        int got = 0;
        MPI_Status status;
        if (done)
            TRY(mesh_agree(scope));
        errno = 0;
        int code = MPI_File_read_at_all(file->together->handle, address + start, data + start,
                                        piece, MPI_BYTE, &status);
        if (code != MPI_SUCCESS) {
            const char *action;
            MESH_ASSIGN(action, mesh_format(scope, "read %s", path));
            return mesh_io_fail(scope, file->name, action, code);
        }
        if (piece)
            MPI_Get_count(&status, MPI_BYTE, &got);
        if (got != piece)
            return FAIL(scope, "%s: cannot read %s: the file is damaged", file->name, path);
    }
    return MESH_OK;
}
