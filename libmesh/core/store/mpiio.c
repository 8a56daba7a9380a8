#include "core/store/mpiio.h"

#include "core/comm/collective.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HINTS "MESHPREP_IO_HINTS"

/* OMPIO adds some 30 bytes to a path, or to its last part, in a buffer of 256. */
enum { LONGEST_PATH = 180, LONGEST_LAST_PART = 140 };

static char *trim(char *text)
{
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        text[--length] = '\0';
    return text + strspn(text, " ");
}

static int add_hint(mesh_scope *scope, char *item, MPI_Info hints)
{
    char *equals = strchr(item, '=');
    if (!equals || equals == item || !equals[1])
        return FAIL(scope, HINTS ": \"%.100s\" is not key=value; commas separate the hints", item);
    *equals = '\0';
    const char *key = trim(item);
    const char *value = trim(equals + 1);
    if (strpbrk(key, " ;") || strchr(value, '='))
        return FAIL(scope, HINTS ": \"%.100s=%.100s\" is not key=value; commas separate the hints",
                    key, value);
    if (strlen(key) >= MPI_MAX_INFO_KEY || strlen(value) >= MPI_MAX_INFO_VAL)
        return FAIL(scope, HINTS ": the hint \"%.100s\" is too long for this MPI", key);
    MPI_Info_set(hints, key, value);
    return MESH_OK;
}

static void free_hints(void *hints)
{
    MPI_Info_free(hints);
}

int mesh_io_hints(mesh_scope *scope, MPI_Info *hints)
{
    SCOPE(work, scope);
    const mesh_context *context = scope->context;
    const char *setting = context->rank == 0 ? getenv(HINTS) : NULL;
    int64_t length = setting ? (int64_t)strlen(setting) : 0;
    char *text;
    MPI_Info *held;
    *hints = MPI_INFO_NULL;
    TRY(mesh_broadcast(scope, 0, sizeof length, &length));
    if (!length || context->comm == MPI_COMM_NULL)
        return MESH_OK;
    NEW_ZERO(work, text, length + 1);
    if (setting)
        memcpy(text, setting, (size_t)length);
    TRY(mesh_broadcast(scope, 0, length, text));

    NEW(scope, held, 1);
    MPI_Info_create(held);
    mesh_on_release(held, free_hints);
    for (char *item; (item = strsep(&text, ","));)
        if (*trim(item))
            TRY(add_hint(scope, trim(item), *held));
    *hints = *held;
    return MESH_OK;
}

static bool is_plain(const char *text, size_t longest)
{
    return strlen(text) <= longest && !strchr(text, ':');
}

static void close_descriptor(void *descriptor)
{
    if (*(int *)descriptor >= 0)
        close(*(int *)descriptor);
}

/* Moves a descriptor to a number that is free on all ranks, for MPI-IO wants one name from all. */
static int agree_on_number(mesh_scope *scope, const char *path, int *descriptor)
{
    for (;;) {
        int64_t extremes[2] = {*descriptor, -*descriptor};
        TRY(mesh_reduce(scope, MPI_MAX, 2, extremes));
        int highest = (int)extremes[0];
        int lowest = (int)-extremes[1];
        if (highest == lowest)
            return MESH_OK;
        if (*descriptor == highest)
            continue;
        int moved = fcntl(*descriptor, F_DUPFD_CLOEXEC, highest);
        if (moved < 0)
            return FAIL(scope, "%s: cannot open: %s", path, strerror(errno));
        close(*descriptor);
        *descriptor = moved;
    }
}

int mesh_io_name(mesh_scope *scope, const char *path, const char **name)
{
    SCOPE(work, scope);
    int64_t is_awkward = !is_plain(path, LONGEST_PATH);
    *name = path;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &is_awkward));
    if (!is_awkward)
        return MESH_OK;

    /* The descriptor stands for the folder if it can, so that the file may be a new one. */
    const char *slash = strrchr(path, '/');
    const char *rest = slash && slash > path && is_plain(slash, LONGEST_LAST_PART) ? slash : "";
    char *start;
    int *descriptor;
    MESH_ASSIGN(start, mesh_format(work, "%.*s", (int)(strlen(path) - strlen(rest)), path));
    NEW(scope, descriptor, 1);
    *descriptor = open(start, O_PATH | O_CLOEXEC);
    mesh_on_release(descriptor, close_descriptor);
    if (*descriptor < 0)
        return FAIL(scope, "%s: cannot open: %s", start, strerror(errno));
    TRY(agree_on_number(scope, path, descriptor));
    MESH_ASSIGN(*name, mesh_format(scope, "/proc/self/fd/%d%s", *descriptor, rest));
    return MESH_OK;
}
