/* Rank 0's walk through a file, which makes its catalogue.
 *
 * It reads with the functions that all of store/ uses, so it accepts only what they accept. An item
 * begins as unknown, and gets its kind when all about it has been read. A failure just leaves it
 * unknown: it becomes an error when a rank asks for that item.
 */
#include "core/store/catalogue.h"
#include "core/store/read.h"
#include "core/store/rows.h"

#include <string.h>

/* These bound the walk through a file whose folders form a loop, and the memory of each rank. */
enum { DEEPEST = 6, MOST_ITEMS = 1 << 16, MOST_BYTES = 1 << 28 };

typedef struct {
    const mesh_file *file;
    mesh_catalogue *catalogue;
} surveyor;

static int add_bytes(mesh_scope *scope, mesh_catalogue *catalogue, const void *bytes, int64_t size,
                     int64_t *place)
{
    RESERVE(scope, catalogue->bytes, catalogue->size + size);
    memcpy(catalogue->bytes + catalogue->size, bytes, (size_t)size);
    *place = catalogue->size;
    catalogue->size += size;
    return MESH_OK;
}

static int add_text(mesh_scope *scope, mesh_catalogue *catalogue, const char *text, int64_t *place)
{
    return add_bytes(scope, catalogue, text, (int64_t)strlen(text) + 1, place);
}

/* An entry that sets no limits. The path must fit. */
static mesh_entry entry_at(const mesh_file *file, const char *path, const char *attribute)
{
    mesh_entry entry = {file, {.name = attribute, .least = INT64_MIN, .end = INT64_MAX}, ""};
    memcpy(entry.path, path, strlen(path) + 1);
    return entry;
}

static bool is_in(const char *path, mesh_member_id folder)
{
    mesh_entry entry = mesh_entry_at(NULL, folder);
    size_t length = strlen(entry.path);
    return strncmp(path, entry.path, length) == 0 && path[length] == '/';
}

static bool is_field(const char *path)
{
    return is_in(path, MEMBER_FIELDS) || is_in(path, MEMBER_GHOST_FIELDS);
}

static int describe_attribute(mesh_scope *scope, const surveyor *s, hid_t object, mesh_entry entry,
                              mesh_item *item)
{
    SCOPE(work, scope);
    const char *name = entry.member.name;
    H5_HOLD(work, s->file, entry.path, attribute, H5Aopen(object, name, H5P_DEFAULT));
    H5_HOLD(work, s->file, entry.path, type, H5Aget_type(attribute));
    if (H5Tget_class(type) == H5T_INTEGER) {
        int64_t value;
        TRY(mesh_read_integer_attribute(work, entry, &value));
        TRY(add_bytes(scope, s->catalogue, &value, sizeof value, &item->contents));
        item->kind = MESH_ITEM_INTEGER;
    } else if (H5Tget_class(type) == H5T_FLOAT) {
        double value;
        TRY(mesh_read_real_attribute(work, entry, &value));
        TRY(add_bytes(scope, s->catalogue, &value, sizeof value, &item->contents));
        item->kind = MESH_ITEM_REAL;
    } else {
        char *text;
        /* Only a field's attributes may be text of varying length. */
        if (is_field(entry.path) && mesh_schema_has_name(name, true))
            entry.member.folder = MEMBER_FIELD;
        TRY(mesh_read_text_attribute(work, entry, &text));
        TRY(add_text(scope, s->catalogue, text, &item->contents));
        item->kind = MESH_ITEM_TEXT;
    }
    return MESH_OK;
}

typedef struct {
    mesh_scope *scope;
    const surveyor *surveyor;
    const char *path;
    int64_t place; /* of the path in the catalogue */
} owner;

static int add_attribute(const owner *of, hid_t object, const char *name)
{
    const surveyor *s = of->surveyor;
    mesh_item item = {.path = of->place};
    if (!*name || s->catalogue->count >= MOST_ITEMS || s->catalogue->size >= MOST_BYTES)
        return MESH_FAILED;
    TRY(add_text(of->scope, s->catalogue, name, &item.attribute));
    if (describe_attribute(of->scope, s, object, entry_at(s->file, of->path, name), &item))
        item.kind = MESH_ITEM_UNKNOWN;
    PUSH(of->scope, s->catalogue->items, s->catalogue->count, item);
    return MESH_OK;
}

static herr_t visit_attribute(hid_t object, const char *name, const H5A_info_t *info, void *of)
{
    (void)info;
    return add_attribute(of, object, name) == MESH_OK ? 0 : -1;
}

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}

/* Whether every rank needs all of this dataset. */
static bool is_common(const char *path, const mesh_dataset *dataset)
{
    static const mesh_member_id tables[] = {MEMBER_RANGE, MEMBER_TRANSFORMS, MEMBER_GROUP_TAG,
                                            MEMBER_GROUP_DIM};
    static const mesh_member_id ragged[] = {MEMBER_ZONE2GROUP, MEMBER_GROUP2NODE};
    const mesh_entry root = mesh_entry_at(NULL, MEMBER_ROOT);
    if (is_field(path) || is_in(path, MEMBER_ARRAYS))
        return false;
    bool common = dataset->class == H5T_STRING;
    for (int t = 0; t < MESH_LENGTH(tables); t++)
        common |= ends_with(path, mesh_entry_in(root, tables[t]).path);
    for (int r = 0; r < MESH_LENGTH(ragged); r++) {
        mesh_entry entry = mesh_entry_in(root, ragged[r]);
        common |= ends_with(path, mesh_offsets_entry(entry).path) ||
                  ends_with(path, mesh_values_entry(entry).path);
    }
    for (mesh_kind kind = MESH_CELL; kind < MESH_KINDS; kind++)
        common |=
            ends_with(path, mesh_entry_for(root, MEMBER_LIST_RANGE, mesh_list_name(kind)).path);
    return common;
}

/* Strings are kept as mesh_read_strings gives them, each with one byte more than it has stored. */
static int add_contents(mesh_scope *scope, const surveyor *s, const char *path,
                        const mesh_dataset *dataset, int64_t *place)
{
    SCOPE(work, scope);
    int64_t count = dataset->rows * dataset->width;
    bool text = dataset->class == H5T_STRING;
    int64_t size = count * ((int64_t)dataset->size + text);
    bool is_table = dataset->native && dataset->dims >= 1 &&
                    (dataset->dims < 3 || (dataset->dims == 3 && dataset->width == 16));
    if (size > MOST_BYTES - s->catalogue->size || !(text || is_table))
        return MESH_OK;
    if (text) {
        char **strings;
        TRY(mesh_read_strings(work, entry_at(s->file, path, NULL), &count, &strings));
        return add_bytes(scope, s->catalogue, count ? strings[0] : "", size, place);
    }
    char *numbers;
    NEW(work, numbers, size);
    TRY(mesh_dataset_read(work, s->file, path, dataset, dataset->number, 0, dataset->rows,
                          numbers));
    return add_bytes(scope, s->catalogue, numbers, size, place);
}

static int add_object(mesh_scope *scope, const surveyor *s, const char *path, int depth);

static int add_members(mesh_scope *scope, const surveyor *s, const char *folder, int depth)
{
    SCOPE(work, scope);
    int64_t count;
    char **names;
    TRY(mesh_file_list(work, s->file, folder, &count, &names));
    for (int64_t i = 0; i < count; i++) {
        const char *path;
        /* Such names, which only a damaged file has, are not what they seem in a path. */
        if (!*names[i] || strchr(names[i], '/') || strcmp(names[i], ".") == 0)
            return MESH_FAILED;
        MESH_ASSIGN(path, mesh_format(work, "%s/%s", depth ? folder : "", names[i]));
        TRY(add_object(scope, s, path, depth + 1));
    }
    return MESH_OK;
}

static int describe_object(mesh_scope *scope, const surveyor *s, const char *path, int depth,
                           mesh_item *item)
{
    SCOPE(work, scope);
    TRY(mesh_file_require(work, s->file, path));
    H5_HOLD(work, s->file, path, object, H5Oopen(s->file->id, path, H5P_DEFAULT));
    H5_TRY(work, s->file, path,
           H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, visit_attribute,
                       &(owner){scope, s, path, item->path}));
    if (H5Iget_type(object) == H5I_GROUP) {
        TRY(add_members(scope, s, path, depth));
        item->kind = MESH_ITEM_FOLDER;
        return MESH_OK;
    }
    TRY(mesh_h5_open(work, s->file, path, &item->dataset));
    if (is_common(path, &item->dataset))
        TRY(add_contents(scope, s, path, &item->dataset, &item->contents));
    item->dataset.id = item->dataset.type = H5I_INVALID_HID;
    item->kind = MESH_ITEM_DATASET;
    return MESH_OK;
}

/* What a user has added at the root is only ever copied, so it is not looked into. */
static bool is_ours(const char *path)
{
    return mesh_schema_has_name(path + 1, false) ||
           strcmp(path, mesh_entry_at(NULL, MEMBER_ARRAYS).path) == 0 ||
           strcmp(path, mesh_entry_at(NULL, MEMBER_LEVELS).path) == 0;
}

/* Fails only if the object gets no item, not even an unknown one. */
static int add_object(mesh_scope *scope, const surveyor *s, const char *path, int depth)
{
    mesh_item item = {0};
    if (s->catalogue->count >= MOST_ITEMS)
        return MESH_FAILED;
    TRY(add_text(scope, s->catalogue, path, &item.path));
    bool wanted =
        depth <= DEEPEST && strlen(path) < MESH_PATH_SIZE && (depth != 1 || is_ours(path));
    if (wanted && describe_object(scope, s, path, depth, &item) != MESH_OK)
        item.kind = MESH_ITEM_UNKNOWN;
    PUSH(scope, s->catalogue->items, s->catalogue->count, item);
    return MESH_OK;
}

int mesh_survey(mesh_scope *scope, mesh_file *file, mesh_catalogue *catalogue)
{
    H5_QUIET;
    /* The arrays stay in `scope` as they grow, and the errors stay aside. */
    mesh_context aside = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(work, &aside);
    NEW(scope, catalogue->items, 1);
    NEW_ZERO(scope, catalogue->bytes, 1);
    catalogue->size = 1;
    if (add_object(work, &(surveyor){file, catalogue}, "/", 0) != MESH_OK)
        catalogue->count = 0;
    /* HDF5 keeps the first part of a header that it has failed to read, and when it is asked again
     * takes that for the whole. */
    if (aside.error.failed) {
        H5Fclose(file->id);
        file->id = H5I_INVALID_HID;
    }
    return MESH_OK;
}
