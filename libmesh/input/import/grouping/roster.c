#include "input/import/grouping/roster.h"

#include "input/import/groups.h"

#include <string.h>

static int64_t key_of(const mesh_group *group)
{
    return mesh_group_key(group->dim, (int32_t)group->tag);
}

/* The roster's zone for each of the mesh's. */
static int translate_zones(mesh_scope *scope, mesh_roster *roster, int32_t **zones)
{
    const mesh_groups *groups = &roster->mesh->groups;
    int64_t *keys;
    NEW(scope, *zones, groups->zones.rows);
    NEW(scope, keys, 0);
    for (int64_t z = 0; z < groups->zones.rows; z++) {
        mesh_row row = mesh_adjacency_row(&groups->zones, z);
        RESERVE(scope, keys, row.count);
        for (int64_t k = 0; k < row.count; k++)
            keys[k] = key_of(&groups->group[row.values[k]]);
        TRY(mesh_zones_intern(roster->scope, &roster->zones, row.count, keys, &(*zones)[z]));
    }
    return MESH_OK;
}

int mesh_roster_begin(mesh_scope *scope, mesh_mesh *mesh, mesh_roster *roster)
{
    SCOPE(work, scope);
    const mesh_groups *groups = &mesh->groups;
    *roster = (mesh_roster){.scope = scope, .mesh = mesh, .closed = mesh_is_refined(mesh)};
    NEW_COPY(scope, roster->groups, groups->count, groups->group);
    for (int64_t g = 0; g < groups->count; g++)
        TRY(mesh_set_add(scope, &roster->keys, key_of(&groups->group[g])));
    if (roster->keys.count != groups->count)
        return FAIL(scope, "two groups of one dimension have the same tag");

    int32_t *zones;
    mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    TRY(mesh_zones_new(scope, &roster->zones));
    TRY(translate_zones(work, roster, &zones));
    for (int l = 0; l < MESH_LENGTH(lists) && !roster->closed; l++)
        for (int64_t i = 0; i < lists[l]->nodes.rows; i++)
            lists[l]->columns.zone[i] = zones[lists[l]->columns.zone[i]];
    return MESH_OK;
}

int mesh_roster_end(mesh_roster *roster)
{
    mesh_scope *scope = roster->scope;
    SCOPE(work, scope);
    mesh_mesh *mesh = roster->mesh;
    mesh_groups *groups = &mesh->groups;
    mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    if (roster->closed)
        return MESH_OK;
    TRY(mesh_unify_zones(scope, &roster->zones.members, MESH_LENGTH(lists), lists, &groups->zones));

    /* A group's number is its key's place among all. */
    int64_t *keys;
    groups->count = roster->keys.count;
    NEW_COPY(work, keys, groups->count, roster->keys.members);
    TRY(mesh_sort(scope, groups->count, keys, NULL));
    NEW(scope, groups->group, groups->count);
    for (int64_t g = 0; g < groups->count; g++)
        groups->group[g] = roster->groups[mesh_set_find(&roster->keys, keys[g])];
    for (int64_t k = 0; k < mesh_adjacency_size(&groups->zones); k++)
        groups->zones.values[k] = mesh_lower_bound(groups->count, keys, groups->zones.values[k]);
    return MESH_OK;
}

static const mesh_group *find_named(const mesh_roster *roster, int dim, const char *name)
{
    for (int64_t g = 0; *name && g < roster->keys.count; g++)
        if (roster->groups[g].dim == dim && strcmp(roster->groups[g].name, name) == 0)
            return &roster->groups[g];
    return NULL;
}

/* Above those of every dimension, so that the number alone says which group is meant. */
static int64_t next_tag(const mesh_roster *roster)
{
    int64_t greatest = 0;
    for (int64_t g = 0; g < roster->keys.count; g++)
        greatest = MESH_MAX(greatest, roster->groups[g].tag);
    return greatest + 1;
}

static int add_group(mesh_roster *roster, mesh_group group)
{
    mesh_scope *scope = roster->scope;
    int64_t count = roster->keys.count;
    if (roster->closed)
        return FAIL(scope, "mesh.groups cannot add a group to a mesh that is refined already; "
                           "start from the original mesh");
    if (count == MESH_MAX_GROUPS)
        return FAIL(scope, "there would be more than %d groups", MESH_MAX_GROUPS);
    MESH_ASSIGN(group.name, mesh_format(scope, "%s", group.name));
    PUSH(scope, roster->groups, count, group);
    return mesh_set_add(scope, &roster->keys, key_of(&group));
}

int mesh_roster_group(mesh_roster *roster, int dim, const char *name, const int64_t *tag,
                      int64_t *key)
{
    mesh_scope *scope = roster->scope;
    const mesh_group *named = find_named(roster, dim, name);
    if (named && tag && named->tag != *tag)
        return FAIL(scope, "the mesh has a group \"%s\" already, with the tag %lld", name,
                    (long long)named->tag);
    mesh_group group = {.name = name, .dim = dim};
    group.tag = named ? named->tag : tag ? *tag : next_tag(roster);
    if (group.tag > INT32_MAX)
        return FAIL(scope, "no tag is left above the mesh's own; give the group a tag");
    *key = key_of(&group);
    if (mesh_set_find(&roster->keys, *key) < 0)
        return add_group(roster, group);
    if (*name && !named)
        return FAIL(scope, "the mesh has another group of dimension %d with the tag %lld", dim,
                    (long long)group.tag);
    return MESH_OK;
}

int mesh_roster_join(mesh_roster *roster, const mesh_elements *list, int64_t i, int64_t key)
{
    enum { FEW = 16 };
    SCOPE(work, roster->scope);
    int32_t *zone = &list->columns.zone[i];
    mesh_row row = mesh_adjacency_row(&roster->zones.members, *zone);
    int64_t few[FEW];
    int64_t *keys = few;
    ASSERT(!roster->closed);
    if (row.count >= FEW)
        NEW(work, keys, row.count + 1);
    for (int64_t k = 0; k < row.count; k++)
        keys[k] = row.values[k];
    keys[row.count] = key;
    return mesh_zones_intern(roster->scope, &roster->zones, row.count + 1, keys, zone);
}
