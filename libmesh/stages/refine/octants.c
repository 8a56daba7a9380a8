#include "stages/refine/octants.h"

enum { KEY_WORDS = 3 };

/* The distinct ancestors, at one level, of some octants. */
typedef struct {
    int level;
    mesh_table table;
    int64_t *least; /* per entry, the least value of a source; MESH_NONE if there is none */
} ancestors;

/* Finds or makes the entry of an octant's ancestor. */
static int add_ancestor(mesh_scope *scope, ancestors *set, const mesh_octant *octant,
                        int32_t *entry)
{
    mesh_octant ancestor = mesh_octant_ancestor(octant, set->level);
    int64_t x_and_y = ((int64_t)ancestor.anchor[0] << 32) | ancestor.anchor[1];
    int64_t key[KEY_WORDS] = {ancestor.tree, x_and_y, ancestor.anchor[2]};
    int64_t next_entry = set->table.count;
    TRY(mesh_table_reserve(scope, &set->table, 1));
    RESERVE(scope, set->least, next_entry + 1);
    *entry = mesh_table_add_sized(&set->table, KEY_WORDS, key);
    if (*entry == next_entry)
        set->least[next_entry] = MESH_NONE;
    return MESH_OK;
}

int mesh_octants_match(mesh_scope *scope, int level, const mesh_octant_list *sources,
                       mesh_octant_list *targets)
{
    SCOPE(work, scope);
    ancestors set = {.level = level};
    int32_t *target_entry;
    TRY(mesh_table_new(work, KEY_WORDS, NULL, &set.table));
    NEW(work, set.least, 0);
    NEW(work, target_entry, targets->count);

    /* Enter the sources' values at their ancestors. The value MESH_NONE would lower nothing. */
    for (int64_t i = 0; i < sources->count; i++) {
        int32_t entry;
        if (sources->octants[i].level < level || sources->values[i] == MESH_NONE)
            continue;
        TRY(add_ancestor(work, &set, &sources->octants[i], &entry));
        set.least[entry] = MESH_MIN(set.least[entry], sources->values[i]);
    }

    /* Enter the targets' ancestors too, combine the values of all ranks, and hand them out. */
    for (int64_t i = 0; i < targets->count; i++)
        if (targets->octants[i].level >= level)
            TRY(add_ancestor(work, &set, &targets->octants[i], &target_entry[i]));
    TRY(mesh_table_join(work, &set.table));
    TRY(mesh_table_min(scope, &set.table, 1, set.least));
    for (int64_t i = 0; i < targets->count; i++)
        if (targets->octants[i].level >= level)
            targets->values[i] = MESH_MIN(targets->values[i], set.least[target_entry[i]]);
    return MESH_OK;
}
