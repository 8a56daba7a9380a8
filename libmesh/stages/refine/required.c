#include "stages/refine/required.h"

#include "core/topo/branch.h"
#include "input/text/list.h"
#include "stages/refine/marks.h"

static int require(mesh_scope *scope, mesh_octant_list *required, mesh_octant octant,
                   int64_t target_level)
{
    ASSERT(octant.level <= target_level && target_level <= MESH_MAX_LEVEL);
    RESERVE(scope, required->values, required->count + 1);
    required->values[required->count] = target_level;
    PUSH(scope, required->octants, required->count, octant);
    return MESH_OK;
}

static bool is_inside_tree(int dim, int64_t level, const int64_t anchor[3])
{
    for (int a = 0; a < 3; a++) {
        int64_t end = a < dim ? (int64_t)1 << level : 1;
        if (anchor[a] < 0 || anchor[a] >= end)
            return false;
    }
    return true;
}

/* Requires the octants of a file of lines "tree level x y z". */
static int read_octants(mesh_scope *scope, const char *path, const mesh_mesh *input,
                        mesh_octant_list *required)
{
    enum { TREE, LEVEL, ANCHOR, LINE_WORDS = ANCHOR + 3 };
    SCOPE(work, scope);
    int dim = input->dim;
    long long trees = (mesh_is_refined(input) ? input->trees : input)->cells.range.total;
    mesh_list list;
    TRY(mesh_list_read(work, path, "tree level x y z", ANCHOR + dim, LINE_WORDS, &list));
    for (int64_t i = 0; i < list.count; i++) {
        const int64_t *words = list.values + LINE_WORDS * i;
        const int64_t *anchor = words + ANCHOR;
        long long tree = words[TREE];
        long long level = words[LEVEL];
        long long line = list.line[i];
        if (tree < 0 || tree >= trees)
            return FAIL_AT(scope, line, "%s:%lld: there is no tree %lld; they go from 0 to %lld",
                           path, line, tree, trees - 1);
        if (level < 0 || level > MESH_MAX_LEVEL)
            return FAIL_AT(scope, line, "%s:%lld: level %lld is not from 0 to %d", path, line,
                           level, MESH_MAX_LEVEL);
        if (!is_inside_tree(dim, level, anchor))
            return FAIL_AT(
                scope, line,
                "%s:%lld: the octant is outside its tree: at level %lld, %s from 0 to %lld", path,
                line, level, dim == 2 ? "z is 0, and x and y go" : "x, y and z go",
                (1LL << level) - 1);
        mesh_octant octant = {
            tree, {(int32_t)anchor[0], (int32_t)anchor[1], (int32_t)anchor[2]}, (int32_t)level};
        TRY(require(scope, required, octant, level));
    }
    return MESH_OK;
}

static int require_leaves(mesh_scope *scope, const mesh_mesh *input, const mesh_spec_refine *spec,
                          mesh_octant_list *required)
{
    SCOPE(work, scope);
    int8_t *target_depths;
    TRY(mesh_find_target_depths(work, input, spec, &target_depths));
    for (int64_t i = 0; i < input->cells.range.count; i++) {
        int target_level = target_depths[i] / input->dim;
        if (target_level == 0) /* every forest has its roots */
            continue;
        mesh_octant octant = mesh_octant_of_branch(input->dim, mesh_cell_branch(input, i));
        if (target_level < octant.level)
            octant = mesh_octant_ancestor(&octant, target_level);
        TRY(require(scope, required, octant, target_level));
    }
    return MESH_OK;
}

int mesh_list_required(mesh_scope *scope, const mesh_mesh *input, const mesh_spec_refine *spec,
                       mesh_octant_list *required)
{
    *required = (mesh_octant_list){0};
    for (const mesh_rule *rule = spec->rules; rule < spec->rules + spec->count; rule++)
        if (rule->region == MESH_TO_OCTANTS)
            TRY(read_octants(scope, rule->path, input, required));
    return require_leaves(scope, input, spec, required);
}
