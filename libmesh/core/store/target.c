#include "core/store/target.h"

#include "core/comm/collective.h"
#include "core/store/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, BUFFER_SIZE = 1 << 20 };

/* Collective. A name beside rank 0's path, or else in the temporary folder. Whatever gets this name
 * is removed with the scope, or by a signal. */
static int name_temporary(mesh_scope *scope, const char *beside, char **path)
{
    TRY(mesh_temporary_new(scope, path));
    if (scope->context->rank == 0)
        TRY(mesh_temporary_invent(scope, beside, *path));
    /* Every rank knows the file, so whichever survives a signal removes it. */
    TRY(mesh_broadcast(scope, 0, PATH_MAX, *path));
    return mesh_agree(scope);
}

/* Collective. Makes the target's empty temporary file. */
static int make_temporary(mesh_scope *scope, bool is_private, mesh_target *target)
{
    int cause;
    TRY(name_temporary(scope, target->path, &target->temporary));
    TRY(mesh_io_create(scope, target->temporary, is_private, &target->io, &cause));
    if (cause && !target->path)
        return FAIL(scope, "%s: cannot make a temporary file in %s: %s; set TMPDIR", target->name,
                    mesh_temporary_folder(), strerror(cause));
    if (cause)
        return FAIL(scope, "%s: cannot write there: %s", target->name, strerror(cause));
    return mesh_agree(scope);
}

/* Unlike realpath, this also finds where a link to a file that is yet to be made points. */
static int follow_links(mesh_scope *scope, const char *path, char **result)
{
    char link[PATH_MAX];
    MESH_ASSIGN(*result, mesh_format(scope, "%s", path));
    for (int hops = 0; hops < MOST_LINKS; hops++) {
        ssize_t length = readlink(*result, link, sizeof link);
        if (length < 0)
            return MESH_OK;
        int folder = link[0] == '/' ? 0 : (int)(basename(*result) - *result);
        MESH_ASSIGN(*result, mesh_format(scope, "%.*s%.*s", folder, *result, (int)length, link));
    }
    return FAIL(scope, "%s: cannot write there: %s", path, strerror(ELOOP));
}

static void close_descriptor(void *descriptor)
{
    if (*(int *)descriptor >= 0)
        close(*(int *)descriptor);
}

static int open_in_scope(mesh_scope *scope, const char *path, int flags, const char *name,
                         int *descriptor)
{
    int *held;
    NEW(scope, held, 1);
    *held = *descriptor = open(path, flags | O_CLOEXEC);
    mesh_on_release(held, close_descriptor);
    return *held < 0 ? FAIL(scope, "%s: cannot open: %s", name, strerror(errno)) : MESH_OK;
}

/* A pipe or a device, such as /dev/null, cannot be replaced and is streamed to. */
static int examine_target(mesh_scope *scope, const char *path, mesh_target *target, bool *is_new)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!*path)
        return FAIL(scope, "the output's name is empty");
    if (exists && S_ISDIR(status.st_mode))
        return FAIL(scope, "%s: cannot write there: it is a folder", path);
    if (exists && access(path, W_OK) != 0)
        return FAIL(scope, "%s: cannot write there: %s", path, strerror(errno));
    if (exists && !S_ISREG(status.st_mode))
        return open_in_scope(scope, path, O_WRONLY, path, &target->stream);
    *is_new = !exists;
    return follow_links(scope, path, &target->path);
}

int mesh_target_begin(mesh_scope *scope, const char *path, int stream, mesh_target **target)
{
    bool is_new = false;
    NEW(scope, *target, 1);
    **target = (mesh_target){.name = path ? path : "standard output", .stream = stream};
    if (path && scope->context->rank == 0)
        TRY(examine_target(scope, path, *target, &is_new));
    /* A file that replaces another gets its permissions at the end, and is private until then. */
    return make_temporary(scope, !is_new, *target);
}

static int pour(mesh_scope *scope, int from, const char *from_name, int to, const char *to_name)
{
    SCOPE(work, scope);
    char *buffer;
    NEW(work, buffer, BUFFER_SIZE);
    /* A larger pipe means fewer switches between the stages; it is no fault if there is none. */
    fcntl(to, F_SETPIPE_SZ, BUFFER_SIZE);
    for (ssize_t got; (got = read(from, buffer, BUFFER_SIZE)) != 0;) {
        if (got < 0 && errno != EINTR)
            return FAIL(scope, "%s: cannot read: %s", from_name, strerror(errno));
        for (ssize_t done = 0; done < got;) {
            ssize_t put = write(to, buffer + done, (size_t)(got - done));
            if (put < 0 && errno != EINTR)
                return FAIL(scope, "%s: cannot write: %s", to_name, strerror(errno));
            done += MESH_MAX(put, 0);
        }
    }
    return MESH_OK;
}

static int stream_out(mesh_scope *scope, const mesh_target *target)
{
    SCOPE(work, scope);
    int finished;
    TRY(open_in_scope(work, target->temporary, O_RDONLY, target->name, &finished));
    unlink(target->temporary);
    return pour(scope, finished, target->temporary, target->stream, target->name);
}

static int replace(mesh_scope *scope, const mesh_target *target)
{
    struct stat old;
    if (stat(target->path, &old) == 0) {
        /* Only root may give a file away, but the group may be one of ours; else both stay ours. */
        if (chown(target->temporary, old.st_uid, old.st_gid) != 0 &&
            chown(target->temporary, (uid_t)-1, old.st_gid) != 0)
            old.st_mode &= ~(mode_t)(S_ISUID | S_ISGID);
        if (chmod(target->temporary, old.st_mode & ALLPERMS) != 0 && errno != EOPNOTSUPP)
            return FAIL(scope, "%s: cannot keep its permissions: %s", target->name,
                        strerror(errno));
    }
    if (rename(target->temporary, target->path) != 0)
        return FAIL(scope, "%s: cannot put the new file there: %s", target->name, strerror(errno));
    return MESH_OK;
}

int mesh_target_commit(mesh_scope *scope, const mesh_target *target)
{
    TRY(mesh_agree(scope));
    if (scope->context->rank == 0)
        TRY(target->path ? replace(scope, target) : stream_out(scope, target));
    return mesh_agree(scope);
}

static int spool(mesh_scope *scope, const char *path, const char *name, const char *copy)
{
    SCOPE(work, scope);
    int from = STDIN_FILENO;
    int to;
    if (path)
        TRY(open_in_scope(work, path, O_RDONLY, name, &from));
    TRY(open_in_scope(work, copy, O_WRONLY, copy, &to));
    TRY(pour(scope, from, name, to, copy));
    if (lseek(to, 0, SEEK_CUR) == 0)
        return FAIL(scope, "%s: the input is empty; an earlier stage may have failed", name);
    return MESH_OK;
}

int mesh_source_path(mesh_scope *scope, const char *path, const char **regular)
{
    const char *name = path ? path : "standard input";
    struct stat status = {0};
    mesh_target copy = {.name = name};
    if (scope->context->rank == 0 && path && stat(path, &status) != 0)
        return FAIL(scope, "%s: cannot open: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return FAIL(scope, "%s: cannot read: it is a folder", name);
    int64_t is_regular = S_ISREG(status.st_mode);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &is_regular));
    *regular = path;
    if (is_regular)
        return MESH_OK;
    TRY(make_temporary(scope, true, &copy));
    *regular = copy.temporary;
    if (scope->context->rank == 0)
        TRY(spool(scope, path, name, copy.temporary));
    return mesh_agree(scope);
}
