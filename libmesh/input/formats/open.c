#include "input/formats/open.h"

#include "input/text/companion.h"

#include <string.h>
#include <sys/stat.h>

bool mesh_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* ParaView opens a case by such a file, whatever is in it. */
static bool marks_a_case(const char *path)
{
    const char *ending = strrchr(path, '.');
    return ending && (strcmp(ending, ".foam") == 0 || strcmp(ending, ".OpenFOAM") == 0);
}

/* Empty, or with a slash at its end. */
static char *folder_of(mesh_scope *scope, const char *path)
{
    return mesh_format(scope, "%.*s", (int)(basename(path) - path), path);
}

static int open_case(mesh_scope *scope, const mesh_input *input, const char *path,
                     mesh_source **source)
{
    static const char *const places[] = {"constant/polyMesh/boundary", "polyMesh/boundary",
                                         "boundary", "processor0/constant/polyMesh/boundary"};
    mesh_source *folder;
    NEW_ZERO(scope, folder, 1);
    folder->name = input->name;
    TRY(mesh_companions_allow(scope, folder, path, input->output));
    for (int i = 0; i < MESH_LENGTH(places); i++) {
        bool exists;
        TRY(mesh_companion_exists(scope, folder, places[i], &exists));
        if (!exists)
            continue;
        TRY(mesh_companion_open_together(scope, folder, MESH_NO_POSITION, places[i], source));
        (*source)->folder = folder->folder;
        return MESH_OK;
    }
    return FAIL(scope, "%s: cannot read: it is a folder, and no OpenFOAM case: there is no %s",
                input->name, places[0]);
}

int mesh_input_open(mesh_scope *scope, const mesh_input *input, mesh_gzip_judge *judge,
                    mesh_source **source)
{
    const char *folder;
    if (mesh_is_folder(input->path))
        return open_case(scope, input, input->path, source);
    MESH_ASSIGN(folder, folder_of(scope, input->path));
    if (!input->streamed && marks_a_case(input->path))
        return open_case(scope, input, folder, source);
    TRY(mesh_source_open(scope, input->path, input->name, source));
    TRY(mesh_gzip_unpack_together(scope, judge, source));
    return input->streamed ? MESH_OK : mesh_companions_allow(scope, *source, folder, input->output);
}
