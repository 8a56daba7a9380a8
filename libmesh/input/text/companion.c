#include "input/text/companion.h"

#include "input/text/gzip.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* What an input and all its companions share. */
typedef struct mesh_home {
    const char *folder;  /* the input's, in the form of mesh_source.folder */
    char real[PATH_MAX]; /* the same, absolute and without links */
    bool has_output;
    struct stat output;
    int64_t opened;
} mesh_home;

/* Where a name leads. */
typedef struct {
    const char *path;    /* as messages give it */
    int error;           /* 0, or why nothing is there; then the rest is void */
    char real[PATH_MAX]; /* absolute and without links */
    struct stat status;
} place;

/* Whether a path is that of a folder or lies below it. Both are absolute and without links. */
static bool is_within(const char *path, const char *folder)
{
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

/* Such as /dev/stdin and /dev/fd/3, which may lead to a regular file anywhere. */
static bool names_descriptors(const char *folder)
{
    return strcmp(folder, "/dev") == 0 || is_within(folder, "/proc");
}

int mesh_companions_allow(mesh_scope *scope, mesh_source *input, const char *folder,
                          const char *output)
{
    mesh_home *home;
    NEW_ZERO(scope, home, 1);
    if (!realpath(*folder ? folder : ".", home->real) || names_descriptors(home->real))
        return MESH_OK;
    MESH_ASSIGN(home->folder, mesh_format(scope, "%s%s", folder, *basename(folder) ? "/" : ""));
    home->has_output = output && stat(output, &home->output) == 0;
    input->home = home;
    input->folder = home->folder;
    return MESH_OK;
}

static int visit(mesh_scope *scope, const char *folder, const char *name, const char *ending,
                 place *at)
{
    char *path;
    if (*name == '/')
        folder = "";
    MESH_ASSIGN(path, mesh_format(scope, "%s%s%s", folder, name, ending));
    for (char *slash = path + strlen(folder); (slash = strchr(slash, '\\'));)
        *slash = '/';
    at->path = path;
    at->error = realpath(path, at->real) && stat(at->real, &at->status) == 0 ? 0 : errno;
    return MESH_OK;
}

/* The first place that has something; failing that, the first that was tried. */
static int find(mesh_scope *scope, const mesh_source *from, const char *name, place *at)
{
    TRY(visit(scope, from->folder, name, "", at));
    const struct {
        const char *folder, *ending;
    } others[] = {{from->folder, ".gz"}, {from->home->folder, ""}, {from->home->folder, ".gz"}};
    for (int i = 0; i < MESH_LENGTH(others) && at->error == ENOENT; i++) {
        place other;
        TRY(visit(scope, others[i].folder, name, others[i].ending, &other));
        bool beside = i == 0;
        if (!other.error && (beside || is_within(other.real, from->home->real)))
            *at = other;
    }
    return MESH_OK;
}

/* Why a file may not be opened, or NULL. */
static const char *objection(const mesh_source *from, const place *at)
{
    const mesh_home *home = from->home;
    if (at->error)
        return strerror(at->error);
    if (!is_within(at->real, home->real))
        return "it is outside the input's folder, and only files in or below that are read";
    if (!S_ISREG(at->status.st_mode))
        return "it is not a regular file";
    if (home->has_output && at->status.st_dev == home->output.st_dev &&
        at->status.st_ino == home->output.st_ino)
        return "it is the output too, and meshprep will not replace an input; give the output "
               "another name";
    return NULL;
}

static int refuse(mesh_scope *scope, mesh_source *from, int64_t position, const char *name,
                  const char *cause)
{
    if (position == MESH_NO_POSITION)
        return FAIL(scope, "%s: cannot open %s: %s", from->name, name, cause);
    return FAIL_IN(scope, from, position, "cannot open %s: %s", name, cause);
}

/* Applies the rule, and opens the file as it is. */
static int open_by_rule(mesh_scope *scope, mesh_source *from, int64_t position, const char *name,
                        mesh_source **companion)
{
    place at;
    const char *cause = NULL;
    if (!from->home)
        return refuse(scope, from, position, name,
                      "a stream has no folder to look in; give the input by its name");
    TRY(find(scope, from, name, &at));
    if (from->depth >= MESH_MAX_COMPANION_DEPTH)
        MESH_ASSIGN(cause, mesh_format(scope,
                                       "files name each other more than %d deep; does one include "
                                       "itself?",
                                       MESH_MAX_COMPANION_DEPTH));
    else if (++from->home->opened > MESH_MAX_COMPANIONS)
        MESH_ASSIGN(cause,
                    mesh_format(scope, "the input names more than %d files", MESH_MAX_COMPANIONS));
    else
        cause = objection(from, &at);
    if (cause)
        return refuse(scope, from, position, at.path, cause);
    const char *path;
    MESH_ASSIGN(path, mesh_format(scope, "%s", at.real));
    return mesh_source_open(scope, path, at.path, companion);
}

/* Lets a companion name others. */
static int adopt(mesh_scope *scope, const mesh_source *from, mesh_source *companion)
{
    const char *path = companion->name;
    MESH_ASSIGN(companion->folder, mesh_format(scope, "%.*s", (int)(basename(path) - path), path));
    companion->home = from->home;
    companion->depth = from->depth + 1;
    return MESH_OK;
}

int mesh_companion_open(mesh_scope *scope, mesh_source *from, int64_t position, const char *name,
                        mesh_source **companion)
{
    TRY(open_by_rule(scope, from, position, name, companion));
    TRY(mesh_gzip_unpack(scope, companion));
    return adopt(scope, from, *companion);
}

int mesh_companion_open_together(mesh_scope *scope, mesh_source *from, int64_t position,
                                 const char *name, mesh_source **companion)
{
    TRY(open_by_rule(scope, from, position, name, companion));
    TRY(mesh_gzip_unpack_together(scope, NULL, companion));
    return adopt(scope, from, *companion);
}

int mesh_companion_exists(mesh_scope *scope, const mesh_source *from, const char *name,
                          bool *exists)
{
    SCOPE(work, scope);
    place at;
    *exists = false;
    if (!from->home)
        return MESH_OK;
    TRY(find(work, from, name, &at));
    *exists = !at.error && !S_ISDIR(at.status.st_mode);
    return MESH_OK;
}

static void close_folder(void *folder)
{
    closedir(*(DIR **)folder);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static int read_names(mesh_scope *scope, const place *at, int64_t *count, const char ***names)
{
    SCOPE(work, scope);
    DIR **folder;
    NEW(work, folder, 1);
    *folder = opendir(at->real);
    if (!*folder)
        return FAIL(scope, "%s: cannot open: %s", at->path, strerror(errno));
    mesh_on_release(folder, close_folder);
    for (const struct dirent *entry; (entry = readdir(*folder));) {
        const char *name;
        if (entry->d_name[0] == '.')
            continue;
        MESH_ASSIGN(name, mesh_unpacked_name(scope, entry->d_name));
        PUSH(scope, *names, *count, name);
    }
    return MESH_OK;
}

int mesh_companion_list(mesh_scope *scope, const mesh_source *from, const char *folder,
                        int64_t *count, const char ***names)
{
    place at;
    int64_t found = 0;
    *count = 0;
    NEW(scope, *names, 0);
    if (!from->home)
        return MESH_OK;
    TRY(find(scope, from, folder, &at));
    if (at.error || !S_ISDIR(at.status.st_mode) || !is_within(at.real, from->home->real))
        return MESH_OK;
    TRY(read_names(scope, &at, &found, names));
    /* NAME and NAME.gz count once. */
    qsort(*names, (size_t)found, sizeof **names, compare_names);
    for (int64_t i = 0; i < found; i++)
        if (*count == 0 || strcmp((*names)[*count - 1], (*names)[i]) != 0)
            (*names)[(*count)++] = (*names)[i];
    return MESH_OK;
}
