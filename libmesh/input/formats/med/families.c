#include "input/formats/med/families.h"

#include "core/comm/collective.h"
#include "input/formats/common/groups.h"

#include <stdlib.h>
#include <string.h>

enum { GROUP_NAME_WIDTH = 80 };

static bool is_tag(int64_t number)
{
    return number >= INT32_MIN && number <= INT32_MAX;
}

static int64_t key_of(int64_t number, bool of_nodes)
{
    return 2 * number + of_nodes;
}

static int read_mentions(mesh_scope *scope, const med_file *file, const char *family,
                         med_families *all)
{
    SCOPE(work, scope);
    mesh_outside_array array;
    const char *path;
    int64_t size;
    char *bytes;
    bool has_names;
    TRY(mesh_med_has(scope, file, family, "GRO/NOM", &has_names));
    if (!has_names)
        return MESH_OK;
    MED_JOIN(work, path, family, "GRO");
    TRY(mesh_med_find(work, file, path, "NOM", &array));
    TRY(mesh_outside_bytes(work, &array, &size, &bytes));
    /* Version 2 has a NUL after the last name. */
    int64_t count = size / GROUP_NAME_WIDTH;
    int64_t stated = count;
    TRY(mesh_med_option(scope, file, path, "NBR", &stated));
    if (stated != count)
        return FAIL(scope, "%s has %lld bytes, which are not %lld names", array.path,
                    (long long)size, (long long)stated);
    for (int64_t i = 0; i < count; i++) {
        char *name;
        TRY(mesh_med_convert(scope, bytes + i * GROUP_NAME_WIDTH, GROUP_NAME_WIDTH, &name));
        if (*name)
            PUSH(scope, all->mentions, all->mention_count, (med_mention){.name = name});
    }
    return MESH_OK;
}

static int read_folder(mesh_scope *scope, const med_file *file, const char *parent, bool of_nodes,
                       med_families *all)
{
    SCOPE(work, scope);
    const char *folder;
    int64_t count;
    char **names;
    MED_JOIN(work, folder, parent, of_nodes ? "NOEUD" : "ELEME");
    TRY(mesh_med_list(work, file, folder, &count, &names));
    for (int64_t i = 0; i < count; i++) {
        const char *path;
        int64_t number;
        MED_JOIN(work, path, folder, names[i]);
        TRY(mesh_outside_integer(scope, file->h5, path, "NUM", &number));
        if (!is_tag(number))
            return FAIL(scope, "%s cannot have the number %lld", path, (long long)number);
        med_family family = {.first = all->mention_count, .zone = {-1, -1, -1, -1}};
        TRY(read_mentions(scope, file, path, all));
        family.end = all->mention_count;
        int64_t earlier = mesh_set_find(&all->keys, key_of(number, of_nodes));
        if (earlier >= 0 && family.first == family.end)
            continue;
        if (earlier >= 0 && all->families[earlier].first < all->families[earlier].end)
            return FAIL(scope, "%s has the number %lld, as another family does", path,
                        (long long)number);
        TRY(mesh_set_add(scope, &all->keys, key_of(number, of_nodes)));
        RESERVE(scope, all->families, all->keys.count);
        all->families[mesh_set_find(&all->keys, key_of(number, of_nodes))] = family;
    }
    return MESH_OK;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const mesh_group *)a)->name, ((const mesh_group *)b)->name);
}

static int tag_groups(mesh_scope *scope, med_families *all)
{
    /* While they are sorted, a group's tag is the mention that it came from. */
    NEW(scope, all->groups, all->mention_count);
    for (int64_t i = 0; i < all->mention_count; i++)
        all->groups[i] = (mesh_group){.name = all->mentions[i].name, .tag = i, .dim = -1};
    qsort(all->groups, (size_t)all->mention_count, sizeof *all->groups, by_name);
    for (int64_t i = 0; i < all->mention_count; i++) {
        mesh_group group = all->groups[i];
        if (i == 0 || by_name(&group, &all->groups[all->group_count - 1]) != 0)
            all->group_count++;
        all->mentions[group.tag].tag = (int32_t)all->group_count;
        group.tag = all->group_count;
        all->groups[all->group_count - 1] = group;
    }
    return MESH_OK;
}

int mesh_med_read_families(mesh_scope *scope, const med_file *file, med_families *all)
{
    /* Version 2 keeps them inside the mesh. */
    const char *path;
    *all = (med_families){0};
    MED_JOIN(scope, path, file->mesh, "FAS");
    if (!mesh_file_has(file->h5, path))
        MED_JOIN(scope, path, "/FAS", file->mesh_name);
    TRY(read_folder(scope, file, path, false, all));
    TRY(read_folder(scope, file, path, true, all));
    return tag_groups(scope, all);
}

/* The MED library files a family by the sign of its number, whatever its members are. */
static med_family *find_family(const med_families *all, int64_t number, bool of_node)
{
    if (!is_tag(number))
        return NULL;
    int64_t found = mesh_set_find(&all->keys, key_of(number, of_node));
    if (found < 0)
        found = mesh_set_find(&all->keys, key_of(number, !of_node));
    return found < 0 ? NULL : &all->families[found];
}

int mesh_med_zone(mesh_scope *scope, mesh_raw *raw, med_families *all, bool of_node, int dim,
                  int64_t number, int32_t *zone)
{
    med_family *family = find_family(all, number, of_node);
    *zone = 0;
    if (!family && !all->group_count && is_tag(number))
        return mesh_zone_of_tag(scope, raw, dim, (int32_t)number, zone);
    all->orphans += !family && number != 0;
    if (!family)
        return MESH_OK;
    if (family->zone[dim] < 0) {
        SCOPE(work, scope);
        int64_t *keys;
        NEW(work, keys, family->end - family->first);
        for (int64_t i = family->first; i < family->end; i++)
            keys[i - family->first] = mesh_group_key(dim, all->mentions[i].tag);
        TRY(mesh_raw_zone(scope, raw, family->end - family->first, keys, &family->zone[dim]));
    }
    *zone = family->zone[dim];
    return MESH_OK;
}

int mesh_med_declare_groups(mesh_scope *scope, const med_file *file, med_families *all)
{
    TRY(mesh_reduce(scope, MPI_SUM, 1, &all->orphans));
    if (all->orphans)
        mesh_report(scope, MESH_WARNING,
                    "%s: %lld nodes or elements have a family that the file lacks, and are in no "
                    "group",
                    file->source->name, (long long)all->orphans);
    return mesh_read_declare_groups(scope, file->raw, all->group_count, all->groups);
}
