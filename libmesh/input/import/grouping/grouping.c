#include "input/import/grouping/grouping.h"

#include "input/import/grouping/by_field.h"
#include "input/import/grouping/by_region.h"

static int apply(mesh_scope *scope, const mesh_boundary *boundary, const mesh_group_rule *rule,
                 mesh_roster *roster)
{
    if (rule->field)
        return mesh_group_by_field(scope, rule, roster);
    return mesh_group_by_region(scope, boundary, rule, roster);
}

static int apply_rules(mesh_scope *scope, const mesh_spec_mesh *spec, const mesh_boundary *boundary,
                       bool with_tags, mesh_roster *roster)
{
    for (int64_t r = 0; r < spec->group_rule_count; r++) {
        const mesh_group_rule *rule = &spec->group_rules[r];
        if ((rule->has_tag || !rule->name) == with_tags)
            TRY_IN(scope, rule->where, apply(scope, boundary, rule, roster));
    }
    return MESH_OK;
}

int mesh_make_groups(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    mesh_boundary boundary = {0};
    mesh_roster roster;
    if (!spec->group_rule_count)
        return MESH_OK;
    mesh_report(scope, MESH_PHASE, "groups");
    TRY(mesh_roster_begin(scope, mesh, &roster));

    bool has_regions = false;
    for (int64_t r = 0; r < spec->group_rule_count; r++)
        has_regions |= !spec->group_rules[r].field;
    if (has_regions && !roster.closed)
        TRY(mesh_cover_regions(work, spec, &roster, &boundary));

    /* Rules that settle their tags go first, so that the others do not take those. */
    TRY(apply_rules(work, spec, &boundary, true, &roster));
    TRY(apply_rules(work, spec, &boundary, false, &roster));
    if (roster.closed)
        mesh_report(scope, MESH_WARNING,
                    "the mesh is refined already, so the groups of mesh.groups stay as they are");
    return mesh_roster_end(&roster);
}
