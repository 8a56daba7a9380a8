#include "core/store/lookup.h"

#include "core/store/catalogue.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 1024 };

typedef enum { ABSENT, PRESENT, INDIRECT, UNREADABLE } presence;

/* Looks at one link after another, so that HDF5 never gets to follow an indirect one. */
static presence ask_hdf5(const mesh_file *file, const char *path)
{
    H5_QUIET;
    char prefix[LONGEST_PATH];
    for (size_t end = 1; path[end - 1] && end < sizeof prefix; end++) {
        prefix[end - 1] = path[end - 1];
        prefix[end] = '\0';
        if (end == 1 || (path[end] != '/' && path[end] != '\0'))
            continue;
        H5L_info_t link;
        htri_t exists = H5Lexists(mesh_h5_file(file), prefix, H5P_DEFAULT);
        if (exists == 0)
            return ABSENT;
        if (exists < 0 || H5Lget_info(file->id, prefix, &link, H5P_DEFAULT) < 0)
            return UNREADABLE;
        if (link.type != H5L_TYPE_HARD)
            return INDIRECT;
    }
    return strlen(path) < sizeof prefix ? PRESENT : UNREADABLE;
}

static presence look_for(const mesh_file *file, const char *path)
{
    mesh_item_kind kind = mesh_catalogue_find(file, path, "")->kind;
    if (kind == MESH_ITEM_UNKNOWN)
        return ask_hdf5(file, path);
    return kind == MESH_ITEM_ABSENT ? ABSENT : PRESENT;
}

int mesh_file_require(mesh_scope *scope, const mesh_file *file, const char *path)
{
    static const char *const faults[] = {
        [ABSENT] = "is missing",
        [INDIRECT] = "is behind a link to another file or place, which meshprep does not follow",
        [UNREADABLE] = "cannot be read: the file is damaged"};
    presence found = look_for(file, path);
    return found == PRESENT ? MESH_OK : FAIL(scope, "%s: %s %s", file->name, path, faults[found]);
}

bool mesh_file_has(const mesh_file *file, const char *path)
{
    SCOPE_ON(scope, file->context);
    presence found = look_for(file, path);
    if (found == UNREADABLE)
        mesh_h5_fail(scope, file, path);
    return found != ABSENT;
}

int mesh_file_has_attribute(const mesh_file *file, const char *path, const char *name)
{
    H5_QUIET;
    mesh_item_kind kind = mesh_catalogue_find(file, path, name)->kind;
    if (kind == MESH_ITEM_UNKNOWN)
        return H5Aexists_by_name(mesh_h5_file(file), path, name, H5P_DEFAULT);
    return kind != MESH_ITEM_ABSENT;
}

typedef struct {
    mesh_scope *scope;
    int64_t count;
    char **names;
} listing;

static int append_name(listing *list, const char *name)
{
    char *copy;
    NEW_COPY(list->scope, copy, (int64_t)strlen(name) + 1, name);
    PUSH(list->scope, list->names, list->count, copy);
    return MESH_OK;
}

static herr_t list_link(hid_t group, const char *name, const H5L_info_t *link, void *list)
{
    (void)group;
    (void)link;
    return append_name(list, name) == MESH_OK ? 0 : -1;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Asked to sort a damaged group, HDF5 1.10 frees memory that it never set, so the sorting is ours.
 */
int mesh_file_list(mesh_scope *scope, const mesh_file *file, const char *group, int64_t *count,
                   char ***names)
{
    H5_QUIET;
    listing list = {.scope = scope};
    TRY(mesh_file_require(scope, file, group));
    if (mesh_catalogue_find(file, group, "")->kind == MESH_ITEM_FOLDER)
        return mesh_catalogue_list(scope, file, group, count, names);
    H5_TRY(scope, file, group,
           H5Literate_by_name(mesh_h5_file(file), group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                              list_link, &list, H5P_DEFAULT));
    if (list.count)
        qsort(list.names, (size_t)list.count, sizeof *list.names, compare_names);
    *count = list.count;
    *names = list.names;
    return MESH_OK;
}
