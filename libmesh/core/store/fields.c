#include "core/store/fields.h"

#include "core/store/catalogue.h"
#include "core/store/copy.h"
#include "core/store/read.h"
#include "core/store/rows.h"
#include "core/store/view.h"

#include <string.h>

void mesh_link_of(const char *name, char link[MESH_MAX_LINK + 1])
{
    ASSERT(*name && strlen(name) <= MESH_MAX_FIELD_NAME);
    bool lone_dot = strcmp(name, ".") == 0;
    bool escaping = lone_dot || strchr(name, '/');
    for (; *name; name++) {
        const char *escape = lone_dot ? "%2E" : *name == '/' ? "%2F" : *name == '%' ? "%25" : NULL;
        if (escaping && escape)
            link = stpcpy(link, escape);
        else
            *link++ = *name;
    }
    *link = '\0';
}

static mesh_entry field_entry(mesh_entry folder, const char *link, const mesh_column *column)
{
    mesh_entry entry = mesh_entry_for(folder, MEMBER_FIELD, link);
    entry.member.type = column->type;
    entry.member.width = column->width;
    entry.member.dims = column->width > 1 || column->traits & MESH_TWO_DIMS ? 2 : 1;
    return entry;
}

mesh_entry mesh_part_field_entry(const mesh_stored_field *field)
{
    char link[MESH_MAX_LINK + 1];
    mesh_link_of(field->column.name, link);
    return field_entry(mesh_entry_at(field->entry.file, MEMBER_GHOST_FIELDS), link, &field->column);
}

int mesh_list_stored_fields(mesh_scope *scope, const mesh_file *file, int64_t *count, char ***links)
{
    mesh_entry folder = mesh_entry_at(file, MEMBER_FIELDS);
    *count = 0;
    if (!mesh_has(folder))
        return MESH_OK;
    TRY(mesh_file_list(scope, file, folder.path, count, links));
    if (*count > MESH_MAX_FIELDS)
        return FAIL(scope, "%s: %s has %lld members, and there can be %d fields", file->name,
                    folder.path, (long long)*count, MESH_MAX_FIELDS);
    return MESH_OK;
}

#define FAIL_FIELD(scope, entry, format, ...)                                                      \
    FAIL(scope, "%s: the field %s " format, (entry).file->name, (entry).path, ##__VA_ARGS__)

/* Fills in the rows, and the column's type, width and traits. */
static int describe_numbers(mesh_scope *scope, mesh_entry entry, mesh_stored_field *field)
{
    H5_QUIET;
    SCOPE(work, scope);
    mesh_dataset dataset;
    TRY(mesh_require(scope, entry));
    if (mesh_catalogue_find(entry.file, entry.path, "")->kind != MESH_ITEM_DATASET) {
        H5_HOLD(work, entry.file, entry.path, object,
                H5Oopen(mesh_h5_file(entry.file), entry.path, H5P_DEFAULT));
        if (H5Iget_type(object) != H5I_DATASET)
            return FAIL_FIELD(scope, entry, "is not a dataset");
    }
    TRY(mesh_dataset_find(work, entry.file, entry.path, &dataset));
    H5T_class_t class = dataset.class;
    if ((class != H5T_INTEGER && class != H5T_FLOAT) || dataset.size > sizeof(double))
        return FAIL_FIELD(scope, entry, "is not of a type of integers or reals of up to 64 bits");
    if (dataset.dims < 1 || dataset.dims > 2 || dataset.width < 1 ||
        dataset.width > MESH_MAX_COMPONENTS)
        return FAIL_FIELD(scope, entry,
                          "does not have the shape [entities] or [entities, 1 to %d components]",
                          MESH_MAX_COMPONENTS);
    field->rows = dataset.rows;
    field->column.type = class == H5T_FLOAT ? MESH_REAL : MESH_INT64;
    field->column.width = (int)dataset.width;
    field->column.traits = MESH_FIELD | (dataset.dims == 2 ? MESH_TWO_DIMS : 0);
    return MESH_OK;
}

static int describe_kind(mesh_scope *scope, mesh_entry entry, mesh_kind *kind)
{
    SCOPE(work, scope);
    mesh_entry attribute = mesh_attribute_entry(entry, MEMBER_FIELD_ON);
    char *on;
    TRY(mesh_read_optional_text_attribute(work, attribute, &on));
    if (!on)
        return FAIL_FIELD(scope, entry, "lacks the attribute on, which is cell, node or bnd");
    for (int k = 0; k < MESH_FIELD_KINDS; k++) {
        *kind = mesh_field_kinds[k];
        if (strcmp(on, mesh_kind_names[*kind]) == 0)
            return MESH_OK;
    }
    return FAIL_FIELD(scope, entry, "is on \"%.40s\"; its attribute on must be cell, node or bnd",
                      on);
}

/* A user's own attribute `name` may mean anything, so it counts only if it explains the link. */
static int describe_name(mesh_scope *scope, mesh_entry entry, const char *link, const char **name)
{
    mesh_entry attribute = mesh_attribute_entry(entry, MEMBER_FIELD_NAME);
    char *text = NULL;
    char expected[MESH_MAX_LINK + 1] = "";
    if (strchr(link, '%'))
        TRY(mesh_read_optional_text_attribute(scope, attribute, &text));
    if (text && *text && strlen(text) <= MESH_MAX_FIELD_NAME)
        mesh_link_of(text, expected);
    MESH_ASSIGN(*name, mesh_format(scope, "%s", text && strcmp(expected, link) == 0 ? text : link));
    if (strlen(*name) > MESH_MAX_FIELD_NAME)
        return FAIL_FIELD(scope, entry, "has a name of more than %d bytes", MESH_MAX_FIELD_NAME);
    return MESH_OK;
}

int mesh_describe_field(mesh_scope *scope, const mesh_file *file, const char *link,
                        mesh_stored_field *field)
{
    mesh_entry folder = mesh_entry_at(file, MEMBER_FIELDS);
    if (strlen(link) > MESH_MAX_LINK)
        return FAIL(scope, "%s: the field %s/%.60s... has a name of more than %d bytes", file->name,
                    folder.path, link, MESH_MAX_FIELD_NAME);
    mesh_entry entry = mesh_entry_for(folder, MEMBER_FIELD, link);
    *field = (mesh_stored_field){0};
    TRY(describe_numbers(scope, entry, field));
    TRY(describe_kind(scope, entry, &field->on));
    TRY(describe_name(scope, entry, link, &field->column.name));
    field->entry = field_entry(folder, link, &field->column);
    return MESH_OK;
}

int mesh_require_field_rows(mesh_scope *scope, const mesh_stored_field *field, int64_t total)
{
    if (field->rows == total)
        return MESH_OK;
    return FAIL_FIELD(scope, field->entry, "has %lld rows, but is on the %lld %ss",
                      (long long)field->rows, (long long)total, mesh_kind_names[field->on]);
}

static int load_field(mesh_scope *scope, const mesh_file *file, const char *link, mesh_mesh *mesh)
{
    mesh_stored_field field;
    TRY(mesh_describe_field(scope, file, link, &field));
    const mesh_range *range = mesh_list_range(mesh, field.on);
    TRY(mesh_require_field_rows(scope, &field, range->total));
    TRY(mesh_read_table(scope, field.entry, mesh_slice_of(range), &field.column.values));
    return mesh_columns_add(scope, mesh_list_columns(mesh, field.on), field.column);
}

int mesh_load_fields(mesh_scope *scope, const mesh_file *file, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    int64_t count;
    char **links;
    TRY(mesh_list_stored_fields(work, file, &count, &links));
    for (int64_t f = 0; f < count; f++)
        TRY(load_field(scope, file, links[f], mesh));
    return MESH_OK;
}

static int refuse_unknown(mesh_scope *scope, const mesh_file *file, const char *name, int64_t count,
                          char **links)
{
    enum { LONGEST_LIST = 1200 };
    SCOPE(work, scope);
    const char *list = "";
    int64_t f = 0;
    for (; f < count && strlen(list) < LONGEST_LIST; f++) {
        mesh_entry entry = mesh_entry_at(file, MEMBER_FIELDS);
        const char *known = links[f];
        if (strlen(known) <= MESH_MAX_FIELD_NAME)
            TRY(describe_name(work, mesh_entry_for(entry, MEMBER_FIELD, known), known, &known));
        MESH_ASSIGN(list, mesh_format(work, "%s%s\"%.200s\"", list, f ? ", " : "", known));
    }
    return FAIL(scope, "%s: mesh.fields names \"%.200s\", which the input lacks; it has %s%s",
                file->name, name, count ? list : "no data", f < count ? " and more" : "");
}

int mesh_load_named_fields(mesh_scope *scope, const mesh_file *file, int64_t count,
                           const char *const *names, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    int64_t stored = 0;
    char **links = NULL;
    if (count)
        TRY(mesh_list_stored_fields(work, file, &stored, &links));
    for (int64_t i = 0; i < count; i++) {
        char link[MESH_MAX_LINK + 1] = "";
        mesh_field loaded;
        int64_t f = 0;
        if (strlen(names[i]) <= MESH_MAX_FIELD_NAME)
            mesh_link_of(names[i], link);
        while (f < stored && strcmp(links[f], link) != 0)
            f++;
        if (f == stored)
            return refuse_unknown(scope, file, names[i], stored, links);
        if (!mesh_find_field(mesh, names[i], &loaded))
            TRY(load_field(scope, file, link, mesh));
    }
    return MESH_OK;
}

/* Writes each field into a folder: as a per-part table if there are layouts, and else as it is. */
static int save(mesh_scope *scope, mesh_entry folder, const mesh_mesh *mesh,
                const mesh_layout *layouts)
{
    SCOPE(work, scope);
    int64_t count;
    mesh_field *fields;
    TRY(mesh_list_fields(work, mesh, &count, &fields));
    bool comparing = folder.file->mode == MESH_COMPARING;
    if (count && !comparing)
        TRY(mesh_write_folder(scope, folder));
    for (const mesh_field *field = fields; field < fields + count; field++) {
        char link[MESH_MAX_LINK + 1];
        mesh_link_of(field->column.name, link);
        mesh_entry entry = field_entry(folder, link, &field->column);
        /* A field that was added after mesh-ghost ran has no table to compare. */
        if (comparing && !mesh_has(entry))
            continue;
        if (layouts)
            TRY(mesh_write_part_table(scope, entry, &layouts[field->on], field->column.values));
        else
            TRY(mesh_write_table(scope, entry, field->range->count, field->column.values));
        TRY(mesh_write_text_attribute(scope, mesh_attribute_entry(entry, MEMBER_FIELD_ON),
                                      mesh_kind_names[field->on]));
        if (strcmp(link, field->column.name) != 0)
            TRY(mesh_write_text_attribute(scope, mesh_attribute_entry(entry, MEMBER_FIELD_NAME),
                                          field->column.name));
    }
    return MESH_OK;
}

int mesh_save_fields(mesh_scope *scope, const mesh_file *file, const mesh_mesh *mesh)
{
    /* The mesh has these from the file, so a comparison could find nothing. */
    if (file->mode == MESH_COMPARING)
        return MESH_OK;
    return save(scope, mesh_entry_at(file, MEMBER_FIELDS), mesh, NULL);
}

int mesh_save_part_fields(mesh_scope *scope, const mesh_file *file, const mesh_mesh *mesh,
                          const mesh_layout *layouts)
{
    return save(scope, mesh_entry_at(file, MEMBER_GHOST_FIELDS), mesh, layouts);
}

int mesh_copy_field_attributes(mesh_scope *scope, const mesh_file *source, const mesh_file *file,
                               const mesh_mesh *mesh)
{
    SCOPE(work, scope);
    int64_t count;
    mesh_field *fields;
    TRY(mesh_list_fields(work, mesh, &count, &fields));
    for (int64_t f = 0; f < count; f++) {
        char link[MESH_MAX_LINK + 1];
        mesh_link_of(fields[f].column.name, link);
        mesh_entry old = field_entry(mesh_entry_at(source, MEMBER_FIELDS), link, &fields[f].column);
        const char *on = mesh_attribute_entry(old, MEMBER_FIELD_ON).member.name;
        if (mesh_has(old) && mesh_catalogue_may_have_others(source, old.path, on))
            TRY(mesh_copy_attributes(scope, source, file, old.path));
    }
    return MESH_OK;
}
