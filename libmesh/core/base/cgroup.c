#include "core/base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* How a version of cgroups names things. Version 2 has one tree, and so names no controller. */
typedef struct {
    const char *file_system, *controller, *limit_file;
} version;

enum { LINE = 2 * PATH_MAX };

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? fopen(path, "re") : NULL;
}

/* Infinite if the file is missing or holds no number, as "max" does not. */
static double limit_in_file(const char *folder, const char *name)
{
    char text[32] = "";
    FILE *file = open_in(folder, name);
    if (!file)
        return INFINITY;
    double number = fgets(text, sizeof text, file) ? (double)strtoull(text, NULL, 10) : 0;
    fclose(file);
    return number > 0 ? number : INFINITY;
}

/* The list has commas between its words, and is used up. */
static bool lists(char *list, const char *word)
{
    while (list)
        if (strcmp(strsep(&list, ","), word) == 0)
            return true;
    return false;
}

/* From lines such as "4:cpu,memory:/slurm/job_7" and "0::/slurm/job_7". */
static bool find_group(const char *process, const version *cgroups, char group[LINE])
{
    FILE *file = open_in(process, "cgroup");
    if (!file)
        return false;
    bool found = false;
    for (char line[LINE]; !found && fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        found = rest && lists(controllers, cgroups->controller);
        if (found)
            snprintf(group, LINE, "%s", strsep(&rest, "\n"));
    }
    fclose(file);
    return found;
}

/* A mount shows the tree from `root` downwards, which in a container is not the whole tree. */
static double limit_under_mount(const char *mount, const char *root, const char *group,
                                const char *limit_file)
{
    size_t hidden = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(group, root, hidden) != 0 || (group[hidden] && group[hidden] != '/'))
        return INFINITY;
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s%s", mount, group + hidden) >= (int)sizeof folder)
        return INFINITY;
    double limit = limit_in_file(folder, limit_file);
    for (char *slash; (slash = strrchr(folder + strlen(mount), '/'));) {
        *slash = '\0';
        limit = fmin(limit, limit_in_file(folder, limit_file));
    }
    return limit;
}

/* From a line such as "40 36 0:36 ROOT MOUNT rw shared:9 - FILE_SYSTEM cgroup rw,memory". */
static double limit_by_line(char *line, const version *cgroups, const char *group)
{
    enum { FIELDS_BEFORE_ROOT = 3 };
    char *tail = strstr(line, " - ");
    if (!tail)
        return INFINITY;
    tail += strlen(" - ");
    const char *file_system = strsep(&tail, " ");
    strsep(&tail, " ");
    char *options = strsep(&tail, "\n");
    if (strcmp(file_system, cgroups->file_system) != 0 ||
        (*cgroups->controller && !lists(options, cgroups->controller)))
        return INFINITY;
    for (int i = 0; i < FIELDS_BEFORE_ROOT; i++)
        strsep(&line, " ");
    const char *root = strsep(&line, " ");
    const char *mount = strsep(&line, " ");
    return mount ? limit_under_mount(mount, root, group, cgroups->limit_file) : INFINITY;
}

static double limit_in_version(const char *process, const version *cgroups)
{
    char group[LINE];
    FILE *mounts = find_group(process, cgroups, group) ? open_in(process, "mountinfo") : NULL;
    if (!mounts)
        return INFINITY;
    double limit = INFINITY;
    for (char line[LINE]; fgets(line, sizeof line, mounts);)
        limit = fmin(limit, limit_by_line(line, cgroups, group));
    fclose(mounts);
    return limit;
}

double mesh_cgroup_memory_limit(const char *process)
{
    static const version first = {"cgroup", "memory", "memory.limit_in_bytes"};
    static const version second = {"cgroup2", "", "memory.max"};
    return fmin(limit_in_version(process, &first), limit_in_version(process, &second));
}
