#include "input/import/grouping/by_field.h"

#include "core/comm/collective.h"
#include "core/comm/merge.h"
#include "core/topo/fields.h"
#include "input/import/gaps.h"

#include <math.h>
#include <stdlib.h>

/* More are surely a quantity, not labels. */
enum { MOST_VALUES = 1 << 16 };

/* What an element has that the rule leaves out. */
#define NO_VALUE INT64_MIN

/* The values that one list of elements has in a field, as far as the rule wants them. */
typedef struct {
    mesh_field field;
    const mesh_elements *list;
    int dim;
    int64_t *value;           /* per element */
    int64_t count, *distinct; /* on all ranks together, ascending */
    int64_t elements;         /* that have one of those, on all ranks */
} labels;

static const char *noun_of(const labels *found, int64_t count)
{
    if (found->field.on == MESH_CELL)
        return count == 1 ? "cell" : "cells";
    return count == 1 ? "boundary element" : "boundary elements";
}

static int compare_values(const void *a, const void *b)
{
    int64_t x = *(const int64_t *)a;
    int64_t y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

/* One more than MOST_VALUES is enough to refuse. */
static int keep_distinct(mesh_scope *scope, const void *setting, int64_t *count, void *values)
{
    (void)scope;
    (void)setting;
    qsort(values, (size_t)*count, sizeof(int64_t), compare_values);
    *count = mesh_unique(*count, values);
    *count = MESH_MIN(*count, MOST_VALUES + 1);
    return MESH_OK;
}

/* `wanted` is the rule's values, or empty for all but the fill value. */
static int read_value(mesh_scope *scope, const mesh_set *wanted, const labels *found, int64_t i,
                      int64_t *value)
{
    const mesh_column *column = &found->field.column;
    bool is_integer_gap = column->type != MESH_REAL && mesh_is_gap(column, i);
    double real = is_integer_gap ? MESH_INTEGER_FILL : mesh_field_real(column, i);
    bool is_fill = column->type == MESH_REAL ? isnan(real) : real == MESH_INTEGER_FILL;
    bool is_tag = real == rint(real) && fabs(real) <= INT32_MAX;
    *value = NO_VALUE;
    if (wanted->count ? is_tag && mesh_set_find(wanted, (int64_t)real) >= 0 : is_tag && !is_fill)
        *value = (int64_t)real;
    else if (!wanted->count && !is_fill)
        return FAIL_AT(scope, found->list->range.first + i,
                       "the field \"%s\" is %.17g at %s %lld, but groups need whole numbers that "
                       "fit in 32 bits",
                       column->name, real, noun_of(found, 1),
                       (long long)found->list->columns.tag[i]);
    return MESH_OK;
}

static int find_labels(mesh_scope *scope, const mesh_group_rule *rule, const mesh_mesh *mesh,
                       mesh_field field, labels *found)
{
    SCOPE(work, scope);
    mesh_set wanted = {0};
    mesh_set seen = {0};
    bool on_cells = field.on == MESH_CELL;
    *found = (labels){.field = field,
                      .list = on_cells ? &mesh->cells : &mesh->bnds,
                      .dim = on_cells ? mesh->dim : mesh->dim - 1};
    for (int64_t v = 0; v < rule->value_count; v++)
        TRY(mesh_set_add(work, &wanted, rule->values[v]));
    TRY(mesh_set_reserve(work, &seen, 1));
    NEW(scope, found->value, found->list->range.count);
    for (int64_t i = 0; i < found->list->range.count; i++) {
        TRY(read_value(scope, &wanted, found, i, &found->value[i]));
        if (found->value[i] == NO_VALUE)
            continue;
        found->elements++;
        TRY(mesh_set_add(work, &seen, found->value[i]));
    }
    mesh_merger merger = {.size = sizeof *seen.members, .prune = keep_distinct};
    TRY(mesh_merge_across(scope, merger, seen.count, seen.members, &found->count,
                          &found->distinct));
    if (found->count > MOST_VALUES)
        return FAIL(scope, "the field \"%s\" has more than %d different values", field.column.name,
                    MOST_VALUES);
    return mesh_reduce(scope, MPI_SUM, 1, &found->elements);
}

static bool is_in_group(const mesh_roster *roster, int32_t zone, int64_t key)
{
    mesh_row row = mesh_adjacency_row(&roster->zones.members, zone);
    int64_t k = mesh_lower_bound(row.count, row.values, key);
    return k < row.count && row.values[k] == key;
}

/* A value may be the tag of one of the mesh's own groups only if that has the elements already, as
 * it does when the same spec is given again. */
static int require_own_tags(mesh_scope *scope, const mesh_roster *roster, const labels *found)
{
    for (int64_t i = 0; i < found->list->range.count; i++) {
        if (found->value[i] == NO_VALUE)
            continue;
        int64_t key = mesh_group_key(found->dim, (int32_t)found->value[i]);
        if (mesh_set_find(&roster->keys, key) >= 0 &&
            !is_in_group(roster, found->list->columns.zone[i], key))
            return FAIL_AT(scope, found->list->range.first + i,
                           "the mesh has another group of %s with the tag %lld, which is a value "
                           "of \"%s\"; give the rule a name",
                           noun_of(found, 2), (long long)found->value[i], found->field.column.name);
    }
    return mesh_agree(scope);
}

static bool makes_one_group(const mesh_group_rule *rule)
{
    return rule->name && rule->value_count;
}

static int group_of_value(const mesh_group_rule *rule, mesh_roster *roster, int dim, int64_t value,
                          int64_t *key)
{
    SCOPE(work, roster->scope);
    const char *name;
    if (makes_one_group(rule))
        return mesh_roster_group(roster, dim, rule->name, rule->has_tag ? &rule->tag : NULL, key);
    if (!rule->name)
        return mesh_roster_group(roster, dim, "", &value, key);
    MESH_ASSIGN(name, mesh_format(work, "%s_%lld", rule->name, (long long)value));
    return mesh_roster_group(roster, dim, name, NULL, key);
}

static int join_groups(mesh_scope *scope, const mesh_group_rule *rule, mesh_roster *roster,
                       const labels *found)
{
    int64_t *keys;
    if (!rule->name && !roster->closed)
        TRY(require_own_tags(scope, roster, found));
    NEW(scope, keys, found->count);
    for (int64_t v = 0; v < found->count; v++)
        TRY(group_of_value(rule, roster, found->dim, found->distinct[v], &keys[v]));
    if (roster->closed || !found->count)
        return MESH_OK;
    for (int64_t i = 0; i < found->list->range.count; i++) {
        if (found->value[i] == NO_VALUE)
            continue;
        int64_t v = mesh_lower_bound(found->count, found->distinct, found->value[i]);
        TRY(mesh_roster_join(roster, found->list, i, keys[v]));
    }
    const char *noun = noun_of(found, found->elements);
    if (makes_one_group(rule))
        mesh_report(scope, MESH_SUMMARY, "put %lld %s into the group \"%s\"",
                    (long long)found->elements, noun, rule->name);
    else
        mesh_report(scope, MESH_SUMMARY, "put %lld %s into %lld group%s by the field \"%s\"",
                    (long long)found->elements, noun, (long long)found->count,
                    found->count == 1 ? "" : "s", found->field.column.name);
    return MESH_OK;
}

static int refuse_unknown_field(mesh_scope *scope, const mesh_mesh *mesh, const char *name)
{
    enum { MOST_NAMED = 10 };
    int64_t count;
    mesh_field *fields;
    const char *list = "none";
    TRY(mesh_list_fields(scope, mesh, &count, &fields));
    for (int64_t f = 0; f < MESH_MIN(count, MOST_NAMED); f++)
        MESH_ASSIGN(list, mesh_format(scope, "%s%s%.80s", f ? list : "", f ? ", " : "",
                                      fields[f].column.name));
    return FAIL(scope, "the mesh has no field \"%s\" to make groups of; it has %s%s", name, list,
                count > MOST_NAMED ? ", ..." : "");
}

/* An array that the input has on all its elements has become two fields, NAME and NAME_bnd. */
static int find_fields(mesh_scope *scope, const mesh_mesh *mesh, const char *name, int *count,
                       mesh_field fields[2])
{
    const char *twin;
    if (!mesh_find_field(mesh, name, &fields[0]))
        return refuse_unknown_field(scope, mesh, name);
    if (fields[0].on == MESH_NODE)
        return FAIL(scope,
                    "the field \"%s\" is on the nodes, and groups need one on the cells or the "
                    "boundary elements",
                    name);
    if (fields[0].column.width != 1)
        return FAIL(scope, "the field \"%s\" has %d components, and groups need one", name,
                    fields[0].column.width);
    MESH_ASSIGN(twin, mesh_format(scope, "%s_bnd", name));
    bool has_twin = fields[0].on == MESH_CELL && mesh_find_field(mesh, twin, &fields[1]) &&
                    fields[1].on == MESH_BND && fields[1].column.width == 1;
    *count = has_twin ? 2 : 1;
    return MESH_OK;
}

static bool has_value(const labels *found, int64_t value)
{
    int64_t v = mesh_lower_bound(found->count, found->distinct, value);
    return v < found->count && found->distinct[v] == value;
}

int mesh_group_by_field(mesh_scope *scope, const mesh_group_rule *rule, mesh_roster *roster)
{
    SCOPE(work, scope);
    mesh_field fields[2];
    labels found[2] = {0};
    int count = 0;
    TRY(find_fields(work, roster->mesh, rule->field, &count, fields));
    for (int f = 0; f < count; f++) {
        TRY(find_labels(work, rule, roster->mesh, fields[f], &found[f]));
        TRY(join_groups(work, rule, roster, &found[f]));
        if (makes_one_group(rule) && found[f].count)
            break;
    }
    if (!found[0].count && !found[1].count)
        return FAIL(scope, "no element has %s in the field \"%s\"",
                    rule->value_count ? "any of these values" : "a value", rule->field);
    for (int64_t v = 0; v < rule->value_count; v++)
        if (!has_value(&found[0], rule->values[v]) && !has_value(&found[1], rule->values[v]))
            mesh_report(scope, MESH_WARNING, "%s: no %s has the value %lld in the field \"%s\"",
                        rule->where,
                        makes_one_group(rule) && found[0].count ? noun_of(found, 1) : "element",
                        (long long)rule->values[v], rule->field);
    return MESH_OK;
}
