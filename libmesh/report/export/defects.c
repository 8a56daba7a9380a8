#include "report/export/defects.h"

#include "stages/examine/examine.h"

int mesh_scene_defects(mesh_scope *scope, bool keep_sound, mesh_scene *scene)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = &scene->mesh;
    int64_t count = mesh->cells.range.count;
    mesh_topology topology = mesh_topology_of(work, mesh);
    mesh_findings findings;
    TRY(mesh_examine(work, &topology, MESH_ALL_DEFECTS, 0, &findings));
    mesh_cell_defects *of_cell = findings.of_cell;
    if (mesh_has_octants(mesh)) {
        mesh_fetch trees;
        TRY(mesh_fetch_new(work, &findings.mesh->cells.range, count, mesh->cells.columns.tree,
                           &trees));
        TRY(mesh_fetch_items(work, &trees, sizeof *of_cell, findings.of_cell, &of_cell));
    }

    int64_t *kinds;
    bool *kept;
    NEW_ZERO(scope, kinds, count);
    NEW(work, kept, count);
    for (int64_t i = 0; i < count; i++) {
        for (mesh_defect kind = 0; kind < MESH_DEFECT_KINDS; kind++)
            kinds[i] |= of_cell[i][kind] ? 1 << kind : 0;
        kept[i] = kinds[i] != 0;
    }
    scene->fact[MESH_FACT_DEFECTS] = kinds;
    return keep_sound ? MESH_OK : mesh_scene_keep(scope, kept, scene);
}
