#include "input/spec/schema.h"

#include "core/base/limits.h"
#include "core/geometry/vector.h"
#include "input/spec/sections.h"
#include "input/text/number.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* A key that fills the member of the same name, and one whose reader fills the whole structure. */
#define MEMBER(type, member, reader)                                                               \
    .name = #member, .read = (reader), .offset = offsetof(type, member),                           \
    .size = sizeof(__typeof__(((type *)0)->member))
#define WHOLE(member, reader) .name = #member, .read = (reader)

static bool is_zero(const double *vector)
{
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0;
}

/* regions, for mesh.groups and refine */

static const mesh_spec_key sphere_keys[] = {
    {MEMBER(mesh_rule, center, mesh_value_as_point), .required = true},
    {MEMBER(mesh_rule, radius, mesh_value_as_positive), .required = true},
    {0},
};

static const mesh_spec_key box_keys[] = {
    {MEMBER(mesh_rule, min, mesh_value_as_point), .required = true},
    {MEMBER(mesh_rule, max, mesh_value_as_point), .required = true},
    {0},
};

static int read_box(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                    void *target)
{
    /* A corner without z sets no bound in z. The square of this number is still finite. */
    const double unbounded = 1e100;
    mesh_rule *rule = target;
    rule->min[2] = -unbounded;
    rule->max[2] = unbounded;
    TRY(mesh_value_as_map(scope, value, row, rule));
    for (int i = 0; i < 3; i++)
        if (rule->min[i] > rule->max[i])
            return FAIL_VALUE(scope, value, "has its min above its max in %c", 'x' + i);
    return MESH_OK;
}

/* mesh */

static const mesh_spec_key rotate_keys[] = {
    {MEMBER(mesh_motion, axis, mesh_value_as_point)},
    {MEMBER(mesh_motion, center, mesh_value_as_point)},
    {MEMBER(mesh_motion, degrees, mesh_value_as_real), .required = true, .least = -360,
     .most = 360},
    {0},
};

static int read_rotation(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                         void *target)
{
    mesh_motion *motion = &((mesh_pairing *)target)->motion;
    if (!mesh_yaml_find(value->node, "axis"))
        motion->axis[2] = 1;
    TRY(mesh_value_as_map(scope, value, row, motion));
    if (is_zero(motion->axis))
        return FAIL_VALUE(scope, value, "has an axis of length 0");
    if (fmod(motion->degrees, 360) == 0)
        return FAIL_VALUE(scope, value, "by %g degrees moves nothing", motion->degrees);
    return MESH_OK;
}

static const mesh_spec_key pairing_keys[] = {
    {MEMBER(mesh_pairing, from, mesh_value_as_text), .required = true},
    {MEMBER(mesh_pairing, to, mesh_value_as_text), .required = true},
    {.name = "translate",
     .read = mesh_value_as_point,
     .offset = offsetof(mesh_pairing, motion.translate)},
    {WHOLE(rotate, read_rotation), .keys = rotate_keys},
    {MEMBER(mesh_pairing, tolerance, mesh_value_as_positive)},
    {0},
};

static int read_pairings(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                         void *target)
{
    mesh_spec_mesh *mesh = target;
    mesh->pairing_count = mesh_value_count(value);
    NEW_ZERO(scope, mesh->pairings, mesh->pairing_count);
    for (int64_t i = 0; i < mesh->pairing_count; i++) {
        mesh_value item = mesh_value_item(value, i);
        mesh_pairing *pairing = &mesh->pairings[i];
        TRY(mesh_value_where(scope, &item, &pairing->where));
        TRY(mesh_value_as_map(scope, &item, row, pairing));
        bool rotates = pairing->motion.degrees != 0;
        pairing->has_motion = rotates || mesh_yaml_find(item.node, "translate");
        if (pairing->has_motion && !rotates && is_zero(pairing->motion.translate))
            return FAIL_VALUE(scope, &item, "has a translation of length 0");
        if (strcmp(pairing->from, pairing->to) == 0)
            return FAIL_VALUE(scope, &item,
                              "pairs '%.60s' with itself; each side needs its own group",
                              pairing->from);
    }
    return MESH_OK;
}

static const mesh_spec_key plane_keys[] = {
    {MEMBER(mesh_plane, point, mesh_value_as_point), .required = true},
    {MEMBER(mesh_plane, normal, mesh_value_as_point), .required = true},
    {0},
};

static int read_plane(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                      void *target)
{
    mesh_plane *plane = target;
    TRY(mesh_value_as_map(scope, value, row, plane));
    if (mesh_make_unit(plane->normal) == 0)
        return FAIL_VALUE(scope, value, "has a normal of length 0");
    return MESH_OK;
}

static int read_values(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                       void *target)
{
    mesh_group_rule *rule = target;
    rule->value_count = mesh_value_count(value);
    if (!rule->value_count)
        return mesh_value_expected(scope, value, "one or more integers");
    NEW(scope, rule->values, rule->value_count);
    for (int64_t i = 0; i < rule->value_count; i++) {
        mesh_value item = mesh_value_item(value, i);
        TRY(mesh_value_as_int64(scope, &item, row, &rule->values[i]));
    }
    return MESH_OK;
}

static const mesh_spec_key group_keys[] = {
    {MEMBER(mesh_group_rule, name, mesh_value_as_text)},
    {MEMBER(mesh_group_rule, tag, mesh_value_as_int64), .least = 1, .most = INT32_MAX},
    {WHOLE(sphere, mesh_value_as_map), .offset = offsetof(mesh_group_rule, region),
     .keys = sphere_keys},
    {WHOLE(box, read_box), .offset = offsetof(mesh_group_rule, region), .keys = box_keys},
    {MEMBER(mesh_group_rule, plane, read_plane), .keys = plane_keys},
    {MEMBER(mesh_group_rule, tolerance, mesh_value_as_positive)},
    {MEMBER(mesh_group_rule, field, mesh_value_as_text)},
    {WHOLE(values, read_values), .least = -INT32_MAX, .most = INT32_MAX},
    {0},
};

static int read_group_rule(mesh_scope *scope, const mesh_value *item, const mesh_spec_key *row,
                           mesh_group_rule *rule)
{
    enum { LONGEST_NAME = MESH_MAX_NAME - sizeof "_-2147483647" + 1 }; /* a value may follow it */
    static const char *const kinds[] = {"sphere", "box", "plane", "field", NULL};
    static const mesh_region regions[] = {MESH_IN_SPHERE, MESH_IN_BOX, MESH_EVERYWHERE,
                                          MESH_EVERYWHERE};
    int kind;
    TRY(mesh_value_where(scope, item, &rule->where));
    TRY(mesh_value_as_map(scope, item, row, rule));
    TRY(mesh_value_one_of(scope, item, kinds, &kind));
    if (kind < 0)
        return FAIL_VALUE(scope, item,
                          "needs one of the keys 'sphere', 'box', 'plane' and 'field'");
    rule->region.region = regions[kind];
    rule->has_tag = mesh_yaml_find(item->node, "tag") != NULL;
    if (!rule->field && !rule->name)
        return FAIL_VALUE(scope, item, "needs the key 'name'");
    if (rule->name && strlen(rule->name) > LONGEST_NAME)
        return FAIL_VALUE(scope, item, "has a name of more than %d bytes", LONGEST_NAME);
    if (rule->field && rule->has_tag && !(rule->name && rule->values))
        return FAIL_VALUE(scope, item, "takes a 'tag' only with both 'name' and 'values'");
    if (!rule->field && rule->values)
        return FAIL_VALUE(scope, item, "takes 'values' only beside 'field'");
    if (rule->field)
        mesh_value_unused(scope, item, "tolerance", "is not used with a field");
    return MESH_OK;
}

static int read_group_rules(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                            void *target)
{
    mesh_spec_mesh *mesh = target;
    mesh->group_rule_count = mesh_value_count(value);
    NEW_ZERO(scope, mesh->group_rules, mesh->group_rule_count);
    for (int64_t i = 0; i < mesh->group_rule_count; i++) {
        mesh_value item = mesh_value_item(value, i);
        TRY(read_group_rule(scope, &item, row, &mesh->group_rules[i]));
    }
    return MESH_OK;
}

static int read_allowed(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                        void *target)
{
    bool *allow = target;
    for (int64_t i = 0; i < mesh_value_count(value); i++) {
        mesh_value item = mesh_value_item(value, i);
        mesh_defect kind;
        TRY(mesh_value_as_choice(scope, &item, row, &kind));
        allow[kind] = true;
    }
    return MESH_OK;
}

/* A flag or a distance. */
static int read_merge(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                      void *target)
{
    const double farthest = 1e100; /* and its square is still finite */
    mesh_spec_mesh *mesh = target;
    mesh->merge_distance = 0;
    if (mesh_value_is_flag(value))
        return mesh_value_as_flag(scope, value, row, &mesh->merge);
    if (value->node->quoted || !mesh_parse_real(value->node->text, &mesh->merge_distance) ||
        mesh->merge_distance <= 0)
        return mesh_value_expected(scope, value, "true, false or a distance above 0");
    mesh->merge = true;
    mesh->merge_distance = fmin(mesh->merge_distance, farthest);
    return MESH_OK;
}

static int read_links(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                      void *target)
{
    bool links;
    TRY(mesh_value_as_flag(scope, value, row, &links));
    ((mesh_spec_mesh *)target)->ignore_links = !links;
    return MESH_OK;
}

/* all, none, a flag, a name or a list of names. */
static int read_field_names(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                            void *target)
{
    mesh_field_choice *choice = target;
    const char *word = value->node->quoted ? "" : value->node->text;
    bool all = strcmp(word, "all") == 0 || value->node->kind == MESH_YAML_NULL;
    bool is_flag = mesh_value_is_flag(value);
    if (is_flag)
        TRY(mesh_value_as_flag(scope, value, row, &all));
    choice->by_name = !all;
    choice->count = all || is_flag || strcmp(word, "none") == 0 ? 0 : mesh_value_count(value);
    NEW(scope, choice->names, choice->count);
    for (int64_t i = 0; i < choice->count; i++) {
        mesh_value item = mesh_value_item(value, i);
        TRY(mesh_value_as_text(scope, &item, row, (void *)&choice->names[i]));
    }
    return MESH_OK;
}

static const mesh_spec_key field_keys[] = {
    {WHOLE(names, read_field_names)},
    {MEMBER(mesh_field_choice, step, mesh_value_as_int64), .most = INT_MAX},
    {MEMBER(mesh_field_choice, time, mesh_value_as_real), .least = -1e18, .most = 1e18},
    {0},
};

static int read_fields(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                       void *target)
{
    static const char *const moments[] = {"step", "time", NULL};
    mesh_field_choice *choice = target;
    int which;
    if (value->node->kind != MESH_YAML_MAP)
        return read_field_names(scope, value, row, choice);
    TRY(mesh_value_as_map(scope, value, row, choice));
    TRY(mesh_value_one_of(scope, value, moments, &which));
    choice->rule = which < 0 ? MESH_LAST_STEP : which == 0 ? MESH_AT_STEP : MESH_AT_TIME;
    return MESH_OK;
}

static int read_tag_files(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                          void *target)
{
    mesh_spec_mesh *mesh = target;
    mesh->tag_file_count = mesh_value_count(value);
    NEW(scope, mesh->tag_files, mesh->tag_file_count);
    for (int64_t i = 0; i < mesh->tag_file_count; i++) {
        mesh_value item = mesh_value_item(value, i);
        TRY(mesh_value_as_path(scope, &item, row, (void *)&mesh->tag_files[i]));
    }
    return MESH_OK;
}

static const mesh_spec_key mesh_keys[] = {
    {MEMBER(mesh_spec_mesh, scale, mesh_value_as_positive)},
    {WHOLE(merge, read_merge)},
    {WHOLE(groups, read_group_rules), .keys = group_keys},
    {WHOLE(periodic, read_pairings), .keys = pairing_keys},
    {WHOLE(links, read_links)},
    {MEMBER(mesh_spec_mesh, elevate, mesh_value_as_int), .most = 2},
    {MEMBER(mesh_spec_mesh, bisect, mesh_value_as_int), .most = MESH_MAX_BISECT},
    {MEMBER(mesh_spec_mesh, size, mesh_value_as_positive)},
    {MEMBER(mesh_spec_mesh, fields, read_fields), .keys = field_keys},
    {WHOLE(tags, read_tag_files)},
    {MEMBER(mesh_spec_mesh, strict, mesh_value_as_flag), .lasting = true},
    {MEMBER(mesh_spec_mesh, allow, read_allowed), .names = mesh_defect_names, .lasting = true},
    {0},
};

/* refine */

static const mesh_spec_key marks_keys[] = {
    {MEMBER(mesh_rule, field, mesh_value_as_text), .required = true},
    {0},
};

/* A path or {field: NAME}. */
static int read_marks(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                      void *target)
{
    mesh_rule *rule = target;
    if (value->node->kind == MESH_YAML_MAP)
        return mesh_value_as_map(scope, value, row, rule);
    return mesh_value_as_path(scope, value, row, &rule->path);
}

static const mesh_spec_key rule_keys[] = {
    {MEMBER(mesh_rule, level, mesh_value_as_int), .most = MESH_MAX_LEVEL},
    {WHOLE(sphere, mesh_value_as_map), .keys = sphere_keys},
    {WHOLE(box, read_box), .keys = box_keys},
    {MEMBER(mesh_rule, group, mesh_value_as_text)},
    {.name = "octants", .read = mesh_value_as_path, .offset = offsetof(mesh_rule, path)},
    {WHOLE(marks, read_marks), .keys = marks_keys},
    {0},
};

static int read_rules(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                      void *target)
{
    static const char *const regions[] = {"sphere", "box", "group", "octants", "marks", NULL};
    mesh_spec_refine *refine = target;
    refine->count = mesh_value_count(value);
    NEW_ZERO(scope, refine->rules, refine->count);
    for (int64_t i = 0; i < refine->count; i++) {
        mesh_value item = mesh_value_item(value, i);
        mesh_rule *rule = &refine->rules[i];
        int region;
        TRY(mesh_value_where(scope, &item, &rule->where));
        TRY(mesh_value_as_map(scope, &item, row, rule));
        TRY(mesh_value_one_of(scope, &item, regions, &region));
        /* `regions` is in the order of mesh_region, from MESH_IN_SPHERE on. */
        rule->region = region < 0 ? MESH_EVERYWHERE : (mesh_region)(MESH_IN_SPHERE + region);
        bool has_level = mesh_yaml_find(item.node, "level") != NULL;
        bool gives_levels = rule->path || rule->field;
        if (gives_levels && has_level)
            return FAIL_VALUE(scope, &item,
                              "takes no 'level' beside '%s', whose %s gives the levels",
                              regions[region], rule->field ? "field" : "file");
        if (!gives_levels && !has_level)
            return FAIL_VALUE(scope, &item, "needs the key 'level'");
    }
    return MESH_OK;
}

/* partition */

const char *const mesh_method_names[] = {"metis", "scotch",     "hilbert", "morton",
                                         "file",  "multilevel", NULL};
static const char *const reorder_names[] = {"hilbert", "rcm", "none", NULL};

/* The value of "file" or "field" among the weights, or NULL. With a number for its value, either is
 * a group like any other. */
static const mesh_yaml *source_of_weights(const mesh_yaml *map, const char *key)
{
    const mesh_yaml *node = mesh_yaml_find(map, key);
    int64_t number;
    return node && (node->quoted || !mesh_parse_integer(node->text, &number)) ? node : NULL;
}

static int read_weights(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                        void *target)
{
    mesh_spec_partition *partition = target;
    const mesh_yaml *map = value->node;
    if (map->kind != MESH_YAML_MAP && map->kind != MESH_YAML_NULL)
        return mesh_value_expected(scope, value,
                                   "{SHAPE or GROUP: WEIGHT, ...}, {file: PATH} or {field: NAME}");
    const mesh_yaml *file = source_of_weights(map, "file");
    const mesh_yaml *field = source_of_weights(map, "field");
    if (field) {
        mesh_value name = mesh_value_under(value, "field", field);
        if (map->count > 2)
            return FAIL_VALUE(scope, &name, "excludes weights by shape, group or file");
        TRY(mesh_value_where(scope, &name, &partition->weight_field_where));
        return mesh_value_as_text(scope, &name, row, &partition->weight_field);
    }
    if (file) {
        mesh_value path = mesh_value_under(value, "file", file);
        if (map->count > 2)
            return FAIL_VALUE(scope, &path, "excludes weights by shape or group");
        return mesh_value_as_path(scope, &path, row, &partition->weight_file);
    }
    partition->weight_count = map->count / 2;
    NEW(scope, partition->weights, partition->weight_count);
    for (int64_t i = 0; i < partition->weight_count; i++) {
        const char *name = map->items[2 * i].text;
        mesh_value key = mesh_value_under(value, name, &map->items[2 * i]);
        mesh_value weight = mesh_value_under(value, name, &map->items[2 * i + 1]);
        TRY(mesh_value_where(scope, &key, &partition->weights[i].where));
        TRY(mesh_value_as_text(scope, &key, row, &partition->weights[i].name));
        TRY(mesh_value_as_int64(scope, &weight, row, &partition->weights[i].weight));
    }
    return MESH_OK;
}

static const char *const method_key[] = {"method", NULL};

static const mesh_spec_key partition_keys[] = {
    {MEMBER(mesh_spec_partition, parts, mesh_value_as_int64), .least = 1, .most = MESH_MAX_PARTS},
    {MEMBER(mesh_spec_partition, method, mesh_value_as_choice), .names = mesh_method_names},
    {MEMBER(mesh_spec_partition, file, mesh_value_as_path), .displaces = method_key},
    {WHOLE(weights, read_weights), .least = 1, .most = MESH_MAX_WEIGHT},
    {MEMBER(mesh_spec_partition, imbalance, mesh_value_as_real), .most = 1},
    {MEMBER(mesh_spec_partition, seed, mesh_value_as_int), .most = INT_MAX},
    {MEMBER(mesh_spec_partition, per_node, mesh_value_as_int64), .least = 1,
     .most = MESH_MAX_PARTS},
    {MEMBER(mesh_spec_partition, reorder, mesh_value_as_choice), .names = reorder_names},
    {MEMBER(mesh_spec_partition, interior_first, mesh_value_as_flag)},
    {0},
};

static int read_partition(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                          void *target)
{
    mesh_spec_partition *partition = target;
    if (mesh_yaml_find(value->node, "file"))
        partition->method = MESH_FROM_FILE;
    TRY(mesh_value_as_map(scope, value, row, partition));
    if (partition->method == MESH_FROM_FILE && !partition->file)
        return FAIL_VALUE(scope, value, "needs the key 'file' when the method is 'file'");
    if (partition->method == MESH_FROM_FILE)
        mesh_value_unused(scope, value, "weights", "is not used when the method is 'file'");
    else
        mesh_value_unused(scope, value, "file", "is not used unless the method is 'file'");
    if (partition->method == MESH_METIS || partition->method == MESH_SCOTCH)
        mesh_value_unused(scope, value, "per_node", "shapes the parts of method 'multilevel' only");
    if (partition->method == MESH_MORTON && partition->reorder != MESH_REORDER_NONE)
        mesh_value_unused(scope, value, "reorder", "is not used when the method is 'morton'");
    return MESH_OK;
}

/* ghost and faces */

static const char *const via_names[] = {"face", "edge", "node", NULL};
static const char *const fem_names[] = {"none", "c", "fortran", NULL};

static int read_via(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                    void *target)
{
    int choice;
    TRY(mesh_value_as_choice(scope, value, row, &choice));
    *(mesh_kind *)target = (mesh_kind)(MESH_FACE + choice);
    return MESH_OK;
}

/* Says where in the spec the error that was just raised lies. */
static int failed_in(mesh_scope *scope, const mesh_value *value)
{
    const char *where;
    TRY(mesh_value_where(scope, value, &where));
    mesh_fail_in(scope, value->name);
    mesh_fail_in(scope, where);
    return MESH_FAILED;
}

static int read_chains(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                       void *target)
{
    (void)row;
    for (int64_t i = 0; i < mesh_value_count(value); i++) {
        mesh_value item = mesh_value_item(value, i);
        if (!*item.node->text)
            return mesh_value_expected(scope, &item, "made of chains, such as cell2cell.cell2node");
        if (mesh_chains_parse(scope, item.node->text, target) != MESH_OK)
            return failed_in(scope, &item);
    }
    return MESH_OK;
}

static bool needs_faces_or_edges(mesh_hop hop)
{
    const mesh_kind kinds[] = {hop.from, hop.to, hop.via};
    for (int i = 0; i < MESH_LENGTH(kinds); i++)
        if (kinds[i] == MESH_FACE || kinds[i] == MESH_EDGE)
            return true;
    return false;
}

/* Appends the hops that the list does not have yet. */
static int add_hops(mesh_scope *scope, const mesh_value *value, bool with_faces, mesh_hops *hops)
{
    for (int64_t i = 0; i < mesh_value_count(value); i++) {
        mesh_value item = mesh_value_item(value, i);
        mesh_hop hop;
        if (!*item.node->text)
            return mesh_value_expected(scope, &item, "made of hops, such as node2cell");
        if (mesh_hop_parse(scope, item.node->text, &hop) != MESH_OK)
            return failed_in(scope, &item);
        if (!with_faces && needs_faces_or_edges(hop))
            return FAIL_VALUE(scope, &item,
                              "cannot hold '%s', which needs faces or edges; put it in faces.store",
                              item.node->text);
        bool known = false;
        for (int64_t h = 0; h < hops->count; h++)
            known |= memcmp(&hops->hop[h], &hop, sizeof hop) == 0;
        if (!known)
            PUSH(scope, hops->hop, hops->count, hop);
    }
    return MESH_OK;
}

static int read_ghost_hops(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                           void *target)
{
    (void)row;
    return add_hops(scope, value, false, target);
}

static int read_any_hops(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                         void *target)
{
    (void)row;
    return add_hops(scope, value, true, target);
}

static const char *const shorthand_keys[] = {"layers", "via", "complete_nodes", "complete_bnds",
                                             NULL};
static const char *const chains_key[] = {"chains", NULL};

static const mesh_spec_key ghost_keys[] = {
    {MEMBER(mesh_spec_ghost, layers, mesh_value_as_int), .most = MESH_MAX_LAYERS,
     .displaces = chains_key},
    {MEMBER(mesh_spec_ghost, via, read_via), .names = via_names, .displaces = chains_key},
    {MEMBER(mesh_spec_ghost, complete_nodes, mesh_value_as_flag)},
    {MEMBER(mesh_spec_ghost, complete_bnds, mesh_value_as_flag)},
    {MEMBER(mesh_spec_ghost, chains, read_chains), .displaces = shorthand_keys},
    {MEMBER(mesh_spec_ghost, store, read_ghost_hops)},
    {MEMBER(mesh_spec_ghost, fem, mesh_value_as_choice), .names = fem_names},
    {0},
};

static int read_ghost(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                      void *target)
{
    mesh_spec_ghost *ghost = target;
    TRY(mesh_value_as_map(scope, value, row, ghost));
    const mesh_yaml *chains = mesh_yaml_find(value->node, "chains");
    ghost->shorthand = !chains || chains->kind == MESH_YAML_NULL;
    if (ghost->shorthand)
        return MESH_OK;
    for (const char *const *key = shorthand_keys; *key; key++)
        mesh_value_unused(scope, value, *key, "is not used: ghost.chains takes its place");
    return MESH_OK;
}

static int read_group_names(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                            void *target)
{
    mesh_group_names *groups = target;
    groups->count = mesh_value_count(value);
    NEW(scope, groups->names, groups->count);
    for (int64_t i = 0; i < groups->count; i++) {
        mesh_value item = mesh_value_item(value, i);
        TRY(mesh_value_as_text(scope, &item, row, (void *)&groups->names[i]));
    }
    return mesh_value_where(scope, value, &groups->where);
}

static const mesh_spec_key faces_keys[] = {
    {MEMBER(mesh_spec_faces, edges, mesh_value_as_flag)},
    {MEMBER(mesh_spec_faces, geometry, mesh_value_as_flag)},
    {MEMBER(mesh_spec_faces, distance, read_group_names)},
    {MEMBER(mesh_spec_faces, store, read_any_hops)},
    {0},
};

/* lnodes */

static int read_degrees(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                        void *target)
{
    mesh_spec_lnodes *lnodes = target;
    if (!mesh_value_count(value))
        return mesh_value_expected(scope, value, "one or more degrees");
    lnodes->degree_count = 0;
    for (int64_t i = 0; i < mesh_value_count(value); i++) {
        mesh_value item = mesh_value_item(value, i);
        int degree;
        TRY(mesh_value_as_int(scope, &item, row, &degree));
        if (degree == 0)
            return FAIL_VALUE(scope, &item, "cannot be %d: cells then share no nodes", degree);
        bool known = false;
        for (int64_t d = 0; d < lnodes->degree_count; d++)
            known |= lnodes->degrees[d] == degree;
        if (!known)
            PUSH(scope, lnodes->degrees, lnodes->degree_count, degree);
    }
    return MESH_OK;
}

static int read_lnodes_ghosts(mesh_scope *scope, const mesh_value *value, const mesh_spec_key *row,
                              void *target)
{
    mesh_spec_lnodes *lnodes = target;
    lnodes->ghosts = true;
    lnodes->ghosts_if_held = value->node->text && strcmp(value->node->text, "if_held") == 0;
    if (mesh_value_is_flag(value))
        return mesh_value_as_flag(scope, value, row, &lnodes->ghosts);
    return lnodes->ghosts_if_held ? MESH_OK
                                  : mesh_value_expected(scope, value, "true, false or if_held");
}

static const mesh_spec_key lnodes_keys[] = {
    {WHOLE(degree, read_degrees), .least = -3, .most = MESH_MAX_DEGREE},
    {MEMBER(mesh_spec_lnodes, coords, mesh_value_as_flag)},
    {WHOLE(ghosts, read_lnodes_ghosts)},
    {0},
};

const mesh_spec_key mesh_spec_schema[] = {
    {MEMBER(mesh_spec, mesh, mesh_value_as_map), .keys = mesh_keys},
    {MEMBER(mesh_spec, refine, read_rules), .keys = rule_keys, .is_list = true},
    {MEMBER(mesh_spec, partition, read_partition), .keys = partition_keys},
    {MEMBER(mesh_spec, ghost, read_ghost), .keys = ghost_keys},
    {MEMBER(mesh_spec, faces, mesh_value_as_map), .keys = faces_keys},
    {MEMBER(mesh_spec, lnodes, mesh_value_as_map), .keys = lnodes_keys},
    {0},
};
