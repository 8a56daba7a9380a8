#include "core/store/temporary.h"

#include "core/store/target.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

/* A time series has a temporary file for each step, until all are complete. */
enum { MOST_TEMPORARIES = 1 << 14 };

static const char *volatile temporaries[MOST_TEMPORARIES];

void mesh_remove_temporaries(void)
{
    for (int i = 0; i < MOST_TEMPORARIES; i++)
        if (temporaries[i])
            unlink(temporaries[i]);
}

static void release_temporary(void *path)
{
    if (*(char *)path)
        unlink(path);
    for (int i = 0; i < MOST_TEMPORARIES; i++)
        if (temporaries[i] == path)
            temporaries[i] = NULL;
}

const char *mesh_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int mesh_temporary_new(mesh_scope *scope, char **path)
{
    NEW_ZERO(scope, *path, PATH_MAX);
    int entry = 0;
    while (entry < MOST_TEMPORARIES - 1 && temporaries[entry])
        entry++;
    temporaries[entry] = *path;
    mesh_on_release(*path, release_temporary);
    return MESH_OK;
}

int mesh_temporary_invent(mesh_scope *scope, const char *beside, char *path)
{
    unsigned long long random;
    if (getrandom(&random, sizeof random, 0) != sizeof random)
        return FAIL(scope, "cannot name a temporary file: %s", strerror(errno));
    int length =
        beside
            ? snprintf(path, PATH_MAX, "%.*s.%.100s.%016llx.tmp", (int)(basename(beside) - beside),
                       beside, basename(beside), random)
            : snprintf(path, PATH_MAX, "%s/meshprep.%016llx.tmp", mesh_temporary_folder(), random);
    if (length >= PATH_MAX)
        return FAIL(scope, "the path of a temporary file is too long");
    /* mesh_io_name can avoid the colons of a new file's folder, but not those of its own name. */
    for (char *colon; (colon = strchr(basename(path), ':'));)
        *colon = '_';
    return MESH_OK;
}
