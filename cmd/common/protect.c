#include "common/protect.h"

#include "core/comm/collective.h"
#include "core/store/file.h"
#include "input/formats/formats.h"

#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file that the output will replace or be written into. */
typedef struct {
    bool exists; /* and is a regular file, and this is rank 0, which alone writes it */
    const char *path;
    struct stat status;
} old_output;

static int find_old_output(mesh_scope *scope, const mesh_target *target, old_output *old)
{
    *old = (old_output){.path = target->path};
    if (scope->context->rank != 0)
        return MESH_OK;
    if (!old->path)
        MESH_ASSIGN(old->path, mesh_format(scope, "/proc/self/fd/%d", target->stream));
    old->exists = stat(old->path, &old->status) == 0 && S_ISREG(old->status.st_mode);
    return MESH_OK;
}

static bool is_at(const old_output *old, const char *path)
{
    struct stat status;
    return old->exists && stat(path, &status) == 0 && status.st_dev == old->status.st_dev &&
           status.st_ino == old->status.st_ino;
}

static bool same_bytes(FILE *a, FILE *b)
{
    char first[BUFSIZ];
    char second[BUFSIZ];
    for (size_t size = sizeof first; size == sizeof first;) {
        size = fread(first, 1, sizeof first, a);
        if (fread(second, 1, sizeof second, b) != size || memcmp(first, second, size) != 0)
            return false;
    }
    return true;
}

static bool has_contents_of(const old_output *old, const char *path)
{
    struct stat status;
    if (!old->exists || stat(path, &status) != 0 || status.st_size != old->status.st_size)
        return false;
    FILE *a = fopen(old->path, "rbe");
    FILE *b = fopen(path, "rbe");
    bool same = a && b && same_bytes(a, b);
    if (a)
        fclose(a);
    if (b)
        fclose(b);
    return same;
}

static int refuse(mesh_scope *scope, const mesh_target *target, const old_output *old,
                  const char *input)
{
    if (!target->path && old->status.st_size == 0)
        return FAIL(scope, "%s is both an input and standard output, and the shell has emptied it",
                    input);
    return FAIL(scope, "%s: will not replace an input (%s); give the output another name",
                target->name, input);
}

int protect_files(mesh_scope *scope, const mesh_target *target, int64_t count,
                  const char *const *paths)
{
    SCOPE(work, scope);
    old_output old;
    TRY(find_old_output(work, target, &old));
    for (int64_t i = 0; i < count; i++)
        if (is_at(&old, paths[i]))
            return refuse(scope, target, &old, paths[i]);
    return mesh_agree(scope);
}

int protect_input(mesh_scope *scope, const mesh_target *target, const command_line *line,
                  const char *regular)
{
    SCOPE(work, scope);
    old_output old;
    TRY(find_old_output(work, target, &old));
    /* A pipe does not say where its bytes came from, as in `cat a.msh | ... -o a.msh`. */
    bool was_streamed = regular != line->input;
    if (is_at(&old, line->input ? line->input : "/proc/self/fd/0") ||
        (was_streamed && has_contents_of(&old, regular)))
        return refuse(scope, target, &old, line->input ? line->input : "standard input");
    return mesh_agree(scope);
}

/* A device has other numbers on other machines, so the ranks are told the path. */
int protect_companions(mesh_scope *scope, const mesh_target *target, mesh_input *input)
{
    old_output old;
    char *path;
    TRY(find_old_output(scope, target, &old));
    NEW_ZERO(scope, path, PATH_MAX);
    if (old.exists && !realpath(old.path, path))
        path[0] = '\0';
    TRY(mesh_broadcast(scope, 0, PATH_MAX, path));
    input->output = path[0] ? path : NULL;
    return MESH_OK;
}

static void end_watch(void *memory)
{
    const protect_watch *watch = memory;
    if (watch->descriptor >= 0)
        close(watch->descriptor);
}

int protect_before_script(mesh_scope *scope, const mesh_target *target, const mesh_input *input,
                          protect_watch **watch)
{
    SCOPE(work, scope);
    old_output old;
    NEW(scope, *watch, 1);
    **watch = (protect_watch){.descriptor = -1};
    mesh_on_release(*watch, end_watch);
    TRY(find_old_output(work, target, &old));
    if (old.exists && old.status.st_size > 0 && mesh_is_geo(&(mesh_head){.name = input->name})) {
        int descriptor = inotify_init1(IN_CLOEXEC);
        (*watch)->descriptor = descriptor;
        (*watch)->blind = descriptor < 0 || inotify_add_watch(descriptor, old.path, IN_OPEN) < 0;
    }
    return mesh_agree(scope);
}

int protect_after_script(mesh_scope *scope, const mesh_target *target, const mesh_input *input,
                         const protect_watch *watch)
{
    SCOPE(work, scope);
    struct pollfd events = {.fd = watch->descriptor, .events = POLLIN};
    bool opened = watch->descriptor >= 0 && poll(&events, 1, 0) > 0;
    if (!opened && !watch->blind)
        return mesh_agree(scope);
    /* No script reads a meshprep file, so whoever opened one was another program. */
    old_output old;
    bool is_meshprep;
    TRY(find_old_output(work, target, &old));
    TRY(mesh_file_is_meshprep(scope, old.path, target->name, &is_meshprep));
    if (!is_meshprep)
        return FAIL(scope, "%s: will not replace an input (%s %s it); give the output another name",
                    target->name, input->name, opened ? "reads" : "may read");
    return mesh_agree(scope);
}
