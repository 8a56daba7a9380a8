/* Physical groups: their names, and the entities through which version 4 assigns them. */
#include "input/formats/common/groups.h"
#include "input/formats/msh/values.h"

#include <stdlib.h>

/* A sign only reverses the elements of a group. Tag 0 means no group, unless it has a name. */
int64_t mesh_msh_group_key(const mesh_msh *file, int dim, int64_t physical)
{
    return physical || file->zero_named[dim] ? mesh_group_key(dim, (int32_t)llabs(physical)) : -1;
}

static char *unquote(char *text)
{
    char *closing = strrchr(text, '"');
    if (text[0] != '"' || closing == text)
        return text;
    *closing = '\0';
    return text + 1;
}

/* A number, after which the name's quote may follow without a space. */
static int read_before_name(mesh_scope *scope, mesh_msh *file, const char *what, int *number)
{
    mesh_source *source = file->source;
    int64_t value;
    TRY(mesh_source_skip_spaces(scope, source));
    const char *end = mesh_scan_integer(source->at, &value);
    if (!end || *end != '"' || value < -INT32_MAX || value > INT32_MAX)
        return mesh_msh_any_int(scope, file, what, number);
    *number = (int)value;
    source->at = end;
    return MESH_OK;
}

/* A line is `dimension tag "name"`; version 2.0 has no dimension. */
static int read_name(mesh_scope *scope, mesh_msh *file, mesh_group *group)
{
    mesh_source *source = file->source;
    int64_t place = mesh_source_tell(source);
    int tag;
    TRY(read_before_name(scope, file, "a physical group", &tag));
    TRY(mesh_source_skip_spaces(scope, source));
    group->dim = -1;
    if (mesh_is_digit(source->at[*source->at == '-'])) {
        if (tag < 0 || tag > 3)
            return FAIL_IN(scope, source, place, "a group cannot have dimension %d", tag);
        group->dim = tag;
        TRY(read_before_name(scope, file, "a physical tag", &tag));
        TRY(mesh_source_skip_spaces(scope, source));
    }
    char *rest;
    TRY(mesh_source_rest_of_line(scope, source, &rest));
    group->name = unquote(rest);
    group->tag = abs(tag);
    if (strlen(group->name) > MESH_MAX_NAME)
        return FAIL_IN(scope, source, place, "the name is longer than %d bytes", MESH_MAX_NAME);
    return MESH_OK;
}

int mesh_msh_read_names(mesh_scope *scope, mesh_msh *file)
{
    int64_t count;
    TRY(mesh_source_next_line(scope, file->source));
    TRY(mesh_msh_count(scope, file, "names", 0, (mesh_msh_record){.words = 2}, &count));
    if (file->name_count + count > MESH_MAX_GROUPS)
        return FAIL_IN(scope, file->source, mesh_source_tell(file->source),
                       "there are more than %d groups", MESH_MAX_GROUPS);
    for (int64_t i = 0; i < count; i++) {
        mesh_group group;
        TRY(mesh_source_next_line(scope, file->source));
        TRY(read_name(scope, file, &group));
        PUSH(scope, file->names, file->name_count, group);
        if (group.tag == 0 && group.dim >= 0)
            file->zero_named[group.dim] = true;
    }
    return mesh_msh_finish(scope, file);
}

static const mesh_msh_record one_int = {1, 4};

/* A count and so many ints, which nothing needs. */
static int pass_ints(mesh_scope *scope, mesh_msh *file, const char *things, int width)
{
    int64_t count;
    int value;
    TRY(mesh_msh_count(scope, file, things, width, one_int, &count));
    for (int64_t i = 0; i < count; i++)
        TRY(mesh_msh_any_int(scope, file, "a tag", &value));
    return MESH_OK;
}

static int read_physicals(mesh_scope *scope, mesh_msh *file, int dim, int tag,
                          mesh_msh_entity *entity)
{
    SCOPE(work, scope);
    int64_t count;
    int64_t kept = 0;
    int64_t *keys;
    int *physicals;
    TRY(mesh_msh_count(scope, file, "physical tags", file->size_width, one_int, &count));
    NEW(work, keys, count);
    NEW(work, physicals, count);
    for (int64_t i = 0; i < count; i++) {
        TRY(mesh_msh_any_int(scope, file, "a physical tag", &physicals[kept]));
        keys[kept] = mesh_msh_group_key(file, dim, physicals[kept]);
        kept += keys[kept] >= 0;
    }
    if (entity->zone == MESH_MSH_INTERFACE)
        return MESH_OK;
    entity->reversed = mesh_tags_reverse(scope, file->prefix, dim, tag, kept, physicals);
    return mesh_raw_zone(scope, file->raw, kept, keys, &entity->zone);
}

static int read_entity(mesh_scope *scope, mesh_msh *file, int dim)
{
    int tag;
    mesh_msh_entity entity = {0};
    double box[6];
    TRY(mesh_msh_any_int(scope, file, "an entity's tag", &tag));
    if (file->section->kind == MESH_MSH_PARTITIONED_ENTITIES) {
        int parent_dim;
        int parent;
        TRY(mesh_msh_any_int(scope, file, "the parent's dimension", &parent_dim));
        TRY(mesh_msh_any_int(scope, file, "the parent's tag", &parent));
        TRY(pass_ints(scope, file, "partitions", file->tag_width));
        entity.zone = parent_dim > dim ? MESH_MSH_INTERFACE : 0;
    }
    TRY(mesh_msh_reals(scope, file, "a coordinate", dim || file->version == 40 ? 6 : 3, box));
    TRY(read_physicals(scope, file, dim, tag, &entity));
    if (dim)
        TRY(pass_ints(scope, file, "bounding entities", file->size_width));
    TRY(mesh_set_add(scope, &file->entities, mesh_group_key(dim, tag)));
    RESERVE(scope, file->entity, file->entities.count);
    file->entity[mesh_set_find(&file->entities, mesh_group_key(dim, tag))] = entity;
    file->model_dim = MESH_MAX(file->model_dim, dim);
    return MESH_OK;
}

static int read_ghost_entities(mesh_scope *scope, mesh_msh *file)
{
    int64_t count;
    TRY(mesh_msh_tags(scope, file, "the number of partitions", 1, &count));
    TRY(mesh_msh_count(scope, file, "ghost entities", file->tag_width, one_int, &count));
    for (int64_t i = 0; i < count; i++) {
        int tag;
        int partition;
        TRY(mesh_msh_any_int(scope, file, "an entity's tag", &tag));
        TRY(mesh_msh_any_int(scope, file, "a partition", &partition));
        TRY(mesh_set_add(scope, &file->ghost_entities, tag));
    }
    return MESH_OK;
}

int mesh_msh_read_entities(mesh_scope *scope, mesh_msh *file)
{
    int64_t counts[4];
    if (file->section->kind == MESH_MSH_PARTITIONED_ENTITIES)
        TRY(read_ghost_entities(scope, file));
    for (int dim = 0; dim <= 3; dim++)
        TRY(mesh_msh_count(scope, file, "entities", file->size_width, one_int, &counts[dim]));
    for (int dim = 0; dim <= 3; dim++)
        for (int64_t i = 0; i < counts[dim]; i++)
            TRY(read_entity(scope, file, dim));
    return mesh_msh_finish(scope, file);
}
