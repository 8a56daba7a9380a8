#include "core/store/durable.h"

#include "core/comm/collective.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

int mesh_durable_begin(mesh_scope *scope, const char *path, int64_t size, mesh_byte_file **result)
{
    mesh_target *target;
    TRY(mesh_target_begin(scope, path, -1, &target));
    TRY(mesh_bytes_open(scope, target, result));
    (*result)->eager = true;
    TRY(mesh_bytes_claim(scope, *result, size));
    /* Claiming need not have worked, and the last bytes need not be written. */
    if (scope->context->rank == 0 && ftruncate((*result)->descriptor, size) != 0)
        return FAIL(scope, "%s: cannot write: %s", path, strerror(errno));
    return mesh_agree(scope);
}

/* A file's name is in its folder. Some file systems cannot sync one, and need not. */
static int sync_folder(mesh_scope *scope, const mesh_byte_file *file)
{
    SCOPE(work, scope);
    char *path;
    MESH_ASSIGN(path, mesh_format(work, "%s", file->target->path));
    int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced = folder >= 0 && (fsync(folder) == 0 || errno == EINVAL);
    int cause = errno;
    if (folder >= 0)
        close(folder);
    if (!synced)
        return FAIL(scope, "%s: the file is whole, but its name may not be on the disk: %s",
                    file->target->name, strerror(cause));
    return MESH_OK;
}

int mesh_durable_commit(mesh_scope *scope, mesh_byte_file *file)
{
    TRY(mesh_bytes_close(scope, file, true));
    TRY(mesh_target_commit(scope, file->target));
    if (scope->context->rank == 0 && file->target->path)
        TRY(sync_folder(scope, file));
    return mesh_agree(scope);
}
