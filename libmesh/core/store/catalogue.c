#include "core/store/catalogue.h"

#include "core/comm/collective.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int compare_with(const mesh_catalogue *catalogue, const mesh_item *item, const char *path,
                        const char *attribute)
{
    int order = strcmp(catalogue->bytes + item->path, path);
    return order ? order : strcmp(catalogue->bytes + item->attribute, attribute);
}

static int compare_items(const void *a, const void *b, void *data)
{
    const mesh_catalogue *catalogue = data;
    const mesh_item *other = b;
    return compare_with(catalogue, a, catalogue->bytes + other->path,
                        catalogue->bytes + other->attribute);
}

/* The first item that is not before this path and attribute; the count if there is none. */
static int64_t lower_bound(const mesh_catalogue *catalogue, const char *path, const char *attribute)
{
    int64_t low = 0;
    for (int64_t high = catalogue->count; low < high;) {
        int64_t middle = low + (high - low) / 2;
        if (compare_with(catalogue, &catalogue->items[middle], path, attribute) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const mesh_item *mesh_catalogue_find(const mesh_file *file, const char *path, const char *attribute)
{
    static const mesh_item unknown = {.kind = MESH_ITEM_UNKNOWN};
    static const mesh_item absent = {.kind = MESH_ITEM_ABSENT};
    const mesh_catalogue *catalogue = file->catalogue;
    if (!catalogue)
        return &unknown;
    int64_t i = lower_bound(catalogue, path, attribute);
    if (i < catalogue->count && compare_with(catalogue, &catalogue->items[i], path, attribute) == 0)
        return &catalogue->items[i];

    /* What is not listed is absent only if all was listed of the object that would have it. */
    if (*attribute) {
        mesh_item_kind owner = mesh_catalogue_find(file, path, "")->kind;
        return owner == MESH_ITEM_FOLDER || owner == MESH_ITEM_DATASET ? &absent : &unknown;
    }
    char folder[MESH_PATH_SIZE] = "/";
    const char *slash = strrchr(path, '/');
    if (!slash || !slash[1] || strcmp(slash, "/.") == 0 || strlen(path) >= sizeof folder)
        return &unknown;
    memcpy(folder, path, (size_t)(slash - path));
    mesh_item_kind owner = mesh_catalogue_find(file, folder, "")->kind;
    return owner == MESH_ITEM_FOLDER || owner == MESH_ITEM_ABSENT ? &absent : &unknown;
}

const void *mesh_catalogue_contents(const mesh_file *file, const mesh_item *item)
{
    return item->contents ? file->catalogue->bytes + item->contents : NULL;
}

int mesh_catalogue_list(mesh_scope *scope, const mesh_file *file, const char *folder,
                        int64_t *count, char ***names)
{
    SCOPE(work, scope);
    const mesh_catalogue *catalogue = file->catalogue;
    const char *prefix;
    MESH_ASSIGN(prefix, mesh_format(work, "%s/", strcmp(folder, "/") == 0 ? "" : folder));
    size_t length = strlen(prefix);
    *count = 0;
    *names = NULL;
    for (int64_t i = lower_bound(catalogue, prefix, ""); i < catalogue->count; i++) {
        const char *path = catalogue->bytes + catalogue->items[i].path;
        char *name;
        if (strncmp(path, prefix, length) != 0)
            break;
        if (catalogue->items[i].attribute || !path[length] || strchr(path + length, '/'))
            continue;
        MESH_ASSIGN(name, mesh_format(scope, "%s", path + length));
        PUSH(scope, *names, *count, name);
    }
    return MESH_OK;
}

bool mesh_catalogue_may_have_others(const mesh_file *file, const char *path, const char *name)
{
    const mesh_catalogue *catalogue = file->catalogue;
    const mesh_item *object = mesh_catalogue_find(file, path, "");
    if (object->kind != MESH_ITEM_FOLDER && object->kind != MESH_ITEM_DATASET)
        return true;
    const mesh_item *end = catalogue->items + catalogue->count;
    for (const mesh_item *item = object + 1; item < end && item->path == object->path; item++)
        if (strcmp(catalogue->bytes + item->attribute, name) != 0)
            return true;
    return false;
}

/* Rank 0's addresses are of no use in a copy, nor in a file that has since taken the name. The
 * number of the device is left out, for each node has its own. */
static int is_one_file(mesh_scope *scope, const mesh_file *file, int64_t *same)
{
    struct stat status;
    if (fstat(file->descriptor, &status) != 0)
        return FAIL(scope, "%s: cannot open: %s", file->name, strerror(errno));
    const int64_t mine[] = {(int64_t)status.st_ino, status.st_size, status.st_mtim.tv_sec,
                            status.st_mtim.tv_nsec};
    int64_t first[MESH_LENGTH(mine)];
    memcpy(first, mine, sizeof mine);
    TRY(mesh_broadcast(scope, 0, sizeof first, first));
    *same = memcmp(first, mine, sizeof mine) == 0;
    return mesh_reduce(scope, MPI_MIN, 1, same);
}

int mesh_catalogue_share(mesh_scope *scope, mesh_file *file)
{
    bool is_root = scope->context->rank == 0;
    mesh_catalogue *catalogue;
    int64_t same = false;
    if (scope->context->size > 1)
        TRY(is_one_file(scope, file, &same));
    if (!same)
        return MESH_OK;
    NEW_ZERO(scope, catalogue, 1);
    if (is_root) {
        TRY(mesh_survey(scope, file, catalogue));
        qsort_r(catalogue->items, (size_t)catalogue->count, sizeof *catalogue->items, compare_items,
                catalogue);
    }
    int64_t sizes[] = {catalogue->count, catalogue->size};
    TRY(mesh_broadcast(scope, 0, sizeof sizes, sizes));
    catalogue->count = sizes[0];
    catalogue->size = sizes[1];
    if (!is_root) {
        NEW(scope, catalogue->items, catalogue->count);
        NEW(scope, catalogue->bytes, catalogue->size);
    }
    TRY(mesh_broadcast(scope, 0, catalogue->count * (int64_t)sizeof(mesh_item), catalogue->items));
    TRY(mesh_broadcast(scope, 0, catalogue->size, catalogue->bytes));
    file->catalogue = catalogue;
    return MESH_OK;
}
