#include "input/import/groups.h"

#include "core/comm/collective.h"
#include "core/comm/merge.h"

#include <stdlib.h>
#include <string.h>

/* Lexical order, in which a row comes before the longer ones that begin with it. */
static int compare_rows(const void *a, const void *b)
{
    const mesh_row *x = a;
    const mesh_row *y = b;
    for (int64_t k = 0; k < x->count && k < y->count; k++)
        if (x->values[k] != y->values[k])
            return x->values[k] < y->values[k] ? -1 : 1;
    if (x->count != y->count)
        return x->count < y->count ? -1 : 1;
    return 0;
}

/* In a list of words, each row is its length followed by its values. */
static mesh_row row_at(int64_t *words, int64_t k)
{
    return (mesh_row){.count = words[k], .values = words + k + 1};
}

static void append_row(mesh_row row, int64_t *count, int64_t *words)
{
    words[(*count)++] = row.count;
    for (int64_t k = 0; k < row.count; k++)
        words[(*count)++] = row.values[k];
}

/* Leaves each row of a list of words once, in lexical order. */
static int keep_distinct_rows(mesh_scope *scope, const void *setting, int64_t *count, void *words)
{
    (void)setting;
    SCOPE(work, scope);
    int64_t *copy;
    mesh_row *rows;
    int64_t row_count = 0;
    NEW_COPY(work, copy, *count, words);
    NEW(work, rows, *count);
    for (int64_t k = 0; k < *count; k += 1 + copy[k])
        rows[row_count++] = row_at(copy, k);
    qsort(rows, (size_t)row_count, sizeof *rows, compare_rows);
    *count = 0;
    for (int64_t r = 0; r < row_count; r++)
        if (r == 0 || compare_rows(&rows[r - 1], &rows[r]) != 0)
            append_row(rows[r], count, words);
    return MESH_OK;
}

/* Makes zones of the rows of `own` that are in use on any rank: each once, in lexical order. */
static int gather_rows(mesh_scope *scope, const mesh_adjacency *own, const bool *in_use,
                       mesh_zones *all)
{
    SCOPE(work, scope);
    int64_t *own_words;
    int64_t own_count = 0;
    int64_t *words;
    int64_t count;
    NEW(work, own_words, own->rows + mesh_adjacency_size(own));
    for (int64_t z = 0; z < own->rows; z++)
        if (in_use[z])
            append_row(mesh_adjacency_row(own, z), &own_count, own_words);
    mesh_merger merger = {.size = sizeof *words, .prune = keep_distinct_rows};
    TRY(mesh_merge_across(work, merger, own_count, own_words, &count, &words));

    TRY(mesh_zones_new(scope, all));
    for (int64_t k = 0; k < count; k += 1 + words[k]) {
        mesh_row row = row_at(words, k);
        int32_t zone;
        TRY(mesh_zones_intern(scope, all, row.count, row.values, &zone));
    }
    return MESH_OK;
}

int mesh_unify_zones(mesh_scope *scope, const mesh_adjacency *own, int list_count,
                     mesh_elements *const *lists, mesh_adjacency *common)
{
    SCOPE(work, scope);
    bool *in_use;
    mesh_zones all;
    NEW_ZERO(work, in_use, own->rows);
    for (int l = 0; l < list_count; l++)
        for (int64_t i = 0; i < lists[l]->nodes.rows; i++)
            in_use[lists[l]->columns.zone[i]] = true;
    TRY(gather_rows(work, own, in_use, &all));

    /* Look up the common number of each of this rank's zones, and give it to the elements. */
    int64_t common_count = all.members.rows;
    int32_t *common_zone;
    NEW_ZERO(work, common_zone, own->rows);
    for (int64_t z = 0; z < own->rows; z++) {
        mesh_row row = mesh_adjacency_row(own, z);
        if (in_use[z])
            TRY(mesh_zones_intern(work, &all, row.count, row.values, &common_zone[z]));
    }
    ASSERT(all.members.rows == common_count);
    for (int l = 0; l < list_count; l++) {
        int32_t *zone = lists[l]->columns.zone;
        for (int64_t i = 0; i < lists[l]->nodes.rows; i++)
            zone[i] = common_zone[zone[i]];
    }
    *common = all.members;
    mesh_adjacency_keep(scope, common);
    return MESH_OK;
}

/* The groups that any rank declares: their keys, and their names end to end, each with its NUL. */
static int gather_declared(mesh_scope *scope, const mesh_raw *raw, int64_t *count, int64_t **keys,
                           char **names)
{
    SCOPE(work, scope);
    int64_t *own_keys;
    char *own_names;
    int64_t size = 0;
    NEW(work, own_keys, raw->group_count);
    NEW(work, own_names, 0);
    for (int64_t g = 0; g < raw->group_count; g++) {
        const mesh_group *group = &raw->groups[g];
        size_t length = strlen(group->name) + 1;
        own_keys[g] = mesh_group_key(group->dim, (int32_t)group->tag);
        RESERVE(work, own_names, size + (int64_t)length);
        memcpy(own_names + size, group->name, length);
        size += (int64_t)length;
    }
    int64_t total_size;
    TRY(mesh_allgather(scope, size, 1, own_names, &total_size, names));
    return mesh_allgather(scope, raw->group_count, sizeof **keys, own_keys, count, keys);
}

int mesh_gather_groups(mesh_scope *scope, mesh_raw *raw, mesh_groups *groups)
{
    SCOPE(work, scope);
    mesh_adjacency *zones = &groups->zones;
    mesh_elements *lists[] = {&raw->elements};
    int64_t declared;
    int64_t *declared_keys;
    char *name;
    TRY(mesh_unify_zones(scope, &raw->zones.members, MESH_LENGTH(lists), lists, zones));
    TRY(gather_declared(scope, raw, &declared, &declared_keys, &name));

    /* A group exists if it is declared or in a zone. Its number is its key's place among all. */
    int64_t used = mesh_adjacency_size(zones);
    int64_t *keys;
    NEW(work, keys, declared + used);
    for (int64_t d = 0; d < declared; d++)
        keys[d] = declared_keys[d];
    for (int64_t k = 0; k < used; k++)
        keys[declared + k] = zones->values[k];
    TRY(mesh_sort(scope, declared + used, keys, NULL));
    groups->count = mesh_unique(declared + used, keys);
    if (groups->count > MESH_MAX_GROUPS)
        return FAIL(scope, "there are more than %d groups", MESH_MAX_GROUPS);
    NEW(scope, groups->group, groups->count);
    for (int64_t g = 0; g < groups->count; g++)
        groups->group[g] = mesh_group_of_key(keys[g]);

    /* A group that is declared more than once keeps the first name that is not empty. */
    for (int64_t d = 0; d < declared; d++) {
        mesh_group *group = &groups->group[mesh_lower_bound(groups->count, keys, declared_keys[d])];
        if (group->name[0] == '\0')
            group->name = name;
        name += strlen(name) + 1;
    }

    /* The zones have listed their groups by key. From now on they list them by number. */
    for (int64_t k = 0; k < used; k++)
        zones->values[k] = mesh_lower_bound(groups->count, keys, zones->values[k]);
    return MESH_OK;
}

int mesh_prune_zones(mesh_scope *scope, mesh_mesh *mesh)
{
    mesh_adjacency before = mesh->groups.zones;
    mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    return mesh_unify_zones(scope, &before, MESH_LENGTH(lists), lists, &mesh->groups.zones);
}
