#include "stages/examine/examine.h"

#include "core/comm/collective.h"
#include "stages/examine/cells.h"
#include "stages/examine/contacts.h"

#include <string.h>

static const struct {
    mesh_defect_search *run;
    unsigned finds;
} searches[] = {
    {mesh_find_invalid, 1 << MESH_INVALID},
    {mesh_find_folded, 1 << MESH_FOLDED},
    {mesh_find_mismatched, 1 << MESH_MISMATCHED},
    {mesh_find_contacts, 1 << MESH_UNJOINED | 1 << MESH_NONCONFORMING | 1 << MESH_OVERLAPPING},
};

static uint8_t saturated_sum(uint8_t a, uint8_t b)
{
    return (uint8_t)MESH_MIN(a + b, UINT8_MAX);
}

/* For each incidence, how many its face has on all ranks. */
static int count_incidences(mesh_scope *scope, const mesh_entities *faces, uint8_t **incidences)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows = &faces->of_cell;
    int64_t size = mesh_adjacency_size(rows);
    mesh_halo halo;
    uint8_t *of_face;
    uint8_t *elsewhere;
    TRY(mesh_halo_of(work, &faces->range, rows, &halo));
    /* A store to a byte might change anything that has an address, so the loops read copies. */
    const mesh_halo places = halo;
    const int64_t *numbers = rows->values;
    NEW_ZERO(work, of_face, halo.count);
    for (int64_t k = 0; k < size; k++) {
        int64_t face = mesh_halo_index(&places, numbers[k]);
        of_face[face] = saturated_sum(of_face[face], 1);
    }

    /* A face's owner adds up what the other ranks counted, and tells them the sum. */
    const mesh_fetch *remote = &halo.fetch;
    TRY(mesh_route_send(work, &remote->route, 1, of_face + faces->range.count, &elsewhere));
    for (int64_t k = 0; k < remote->route.arrived; k++)
        of_face[remote->wanted[k]] = saturated_sum(of_face[remote->wanted[k]], elsewhere[k]);
    TRY(mesh_halo_pull(work, &halo, 1, of_face));

    uint8_t *counts;
    NEW(scope, counts, size);
    for (int64_t k = 0; k < size; k++)
        counts[k] = of_face[mesh_halo_index(&places, numbers[k])];
    *incidences = counts;
    return MESH_OK;
}

/* Counts and lists one cell's defects of a kind. A face counts in its first cell alone. */
static int tally_cell(mesh_scope *scope, const mesh_examination *examination, int64_t i,
                      mesh_defect kind, mesh_findings *findings)
{
    const mesh_mesh *mesh = examination->mesh;
    const mesh_entities *faces = examination->faces;
    bool of_face = kind != MESH_INVALID;
    for (int f = 0; f < MESH_MAX_FACES; f++) {
        bool flagged = examination->defects[i][kind] >> f & 1;
        if (!flagged || (of_face && !faces->is_first[faces->of_cell.offsets[i] + f]))
            continue;
        findings->count[kind]++;
        TRY(mesh_spots_offer(scope, &findings->first[kind], examination->geometry, i,
                             of_face ? mesh->dim - 1 : mesh->dim, f,
                             (double)mesh->cells.columns.tag[i]));
    }
    return MESH_OK;
}

static int tally(mesh_scope *scope, const mesh_examination *examination, mesh_findings *findings)
{
    static const mesh_cell_defects none;
    for (int64_t i = 0; i < examination->mesh->cells.range.count; i++) {
        if (memcmp(examination->defects[i], none, sizeof none) == 0)
            continue;
        for (mesh_defect kind = 0; kind < MESH_DEFECT_KINDS; kind++)
            TRY(tally_cell(scope, examination, i, kind, findings));
    }
    TRY(mesh_reduce(scope, MPI_SUM, MESH_DEFECT_KINDS, findings->count));
    for (mesh_defect kind = 0; kind < MESH_DEFECT_KINDS; kind++)
        if (findings->count[kind])
            TRY(mesh_spots_merge(scope, &findings->first[kind]));
    return MESH_OK;
}

int mesh_examine(mesh_scope *scope, mesh_topology *topology, unsigned kinds, int64_t listed,
                 mesh_findings *findings)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = topology->mesh;
    /* Leaves follow their trees' maps, and hang by design, so any defect is one of the trees. */
    if (mesh_has_octants(mesh)) {
        mesh_topology of_trees = mesh_topology_of(work, mesh->trees);
        TRY(mesh_examine(scope, &of_trees, kinds, listed, findings));
        findings->of_trees = true;
        return MESH_OK;
    }

    *findings = (mesh_findings){.mesh = mesh};
    for (mesh_defect kind = 0; kind < MESH_DEFECT_KINDS; kind++)
        findings->first[kind].limit = listed;
    NEW_ZERO(scope, findings->of_cell, mesh->cells.range.count);

    const mesh_entities *faces;
    mesh_geometry geometry;
    uint8_t *incidences;
    TRY(mesh_topology_entities(topology, MESH_FACE, &faces));
    mesh_report(scope, MESH_PHASE, "examine");
    TRY(mesh_geometry_new(work, mesh, &mesh->cells, &geometry));
    TRY(count_incidences(work, faces, &incidences));

    mesh_examination examination = {mesh, &geometry, faces, incidences, findings->of_cell};
    for (int s = 0; s < MESH_LENGTH(searches); s++)
        if (searches[s].finds & kinds)
            TRY(searches[s].run(work, &examination));
    return tally(scope, &examination, findings);
}
