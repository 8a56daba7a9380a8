#include "core/results/latest.h"

#include "core/comm/collective.h"
#include "core/results/values.h"

#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *path;
    int64_t step;
    double time;
} candidate;

static int latest_first(const void *first, const void *second)
{
    const candidate *a = first;
    const candidate *b = second;
    if (a->step != b->step)
        return a->step > b->step ? -1 : 1;
    if (a->time != b->time)
        return a->time > b->time ? -1 : 1;
    return strcmp(b->path, a->path);
}

/* A context in which a failure says that a file is not whole, and is no error of the caller's. */
static mesh_context aside_from(const mesh_scope *scope)
{
    mesh_context aside = *scope->context;
    aside.error = (mesh_error){0};
    return aside;
}

/* A lack of memory says nothing about the file, and must not make a solver go back in time. */
static int pass_on_lack_of_memory(mesh_scope *scope, const mesh_context *aside)
{
    const char *message = aside->error.message;
    bool lack = strstr(message, "out of memory") || strstr(message, strerror(ENOMEM));
    return lack ? FAIL(scope, "%s", message) : MESH_OK;
}

static void release_matches(void *matches)
{
    globfree(matches);
}

static int stop_unless_missing(const char *folder, int cause)
{
    (void)folder;
    return cause != ENOENT && cause != ENOTDIR;
}

/* The matching files that call themselves results, the latest first. One rank looks alone. */
static int list_candidates(mesh_scope *scope, const char *pattern, int64_t *count, candidate **list)
{
    glob_t *matches;
    NEW_ZERO(scope, matches, 1);
    NEW(scope, *list, 0);
    int status = glob(pattern, GLOB_NOSORT, stop_unless_missing, matches);
    mesh_on_release(matches, release_matches);
    if (status != 0 && status != GLOB_NOMATCH)
        return FAIL(scope, "%s: cannot list the files", pattern);
    for (size_t m = 0; m < matches->gl_pathc; m++) {
        const char *path = matches->gl_pathv[m];
        mesh_context aside = mesh_context_on(MPI_COMM_NULL);
        SCOPE_ON(work, &aside);
        mesh_results file;
        struct stat about;
        if (stat(path, &about) != 0 || !S_ISREG(about.st_mode))
            continue;
        if (access(path, R_OK) != 0)
            return FAIL(scope, "%s: cannot open: %s", path, strerror(errno));
        if (mesh_results_open(work, path, &file) == MESH_OK)
            PUSH(scope, *list, *count, (candidate){path, file.step, file.time});
        TRY(pass_on_lack_of_memory(scope, &aside));
    }
    qsort(*list, (size_t)*count, sizeof **list, latest_first);
    return MESH_OK;
}

static int verify(mesh_scope *scope, const char *path)
{
    mesh_results file;
    mesh_range shares;
    int8_t *levels;
    TRY(mesh_results_open(scope, path, &file));
    for (int64_t a = 0; a < file.count; a++)
        TRY(mesh_verify_result(scope, &file, &file.arrays[a]));
    return file.refined ? mesh_read_levels(scope, &file, &shares, &levels) : MESH_OK;
}

int mesh_find_latest_results(mesh_scope *scope, const char *pattern, char **path)
{
    SCOPE(work, scope);
    bool is_root = scope->context->rank == 0;
    int64_t count = 0;
    candidate *list = NULL;
    if (is_root)
        TRY(list_candidates(work, pattern, &count, &list));
    TRY(mesh_broadcast(scope, 0, sizeof count, &count));

    /* All ranks read each candidate in turn, until one is whole. */
    for (int64_t c = 0; c < count; c++) {
        int64_t size;
        TRY(mesh_allgather(scope, list ? (int64_t)strlen(list[c].path) + 1 : 0, 1,
                           list ? list[c].path : "", &size, path));
        mesh_context aside = aside_from(scope);
        SCOPE_ON(trial, &aside);
        bool whole = verify(trial, *path) == MESH_OK;
        if (mesh_agree(trial) == MESH_OK && whole)
            return MESH_OK;
        TRY(pass_on_lack_of_memory(scope, &aside));
    }
    *path = NULL;
    return MESH_OK;
}
