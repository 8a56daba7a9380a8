/* Interpolation, chains and sections, against a file that has been checked by brute force. */
#include "solver/solver.h"

#include <stdio.h>
#include <string.h>

meshprep_adjacency *owned_rows(const meshprep_part *part, const char *name)
{
    const meshprep_adjacency *stored;
    const meshprep_layout *from;
    const meshprep_layout *to;
    meshprep_adjacency *result;
    OK(meshprep_part_adjacency(part, name, &stored));
    OK(meshprep_part_layout(part, stored->from, &from));
    OK(meshprep_part_layout(part, stored->to, &to));
    meshprep_adjacency owned = *stored;
    owned.rows = from->owned;
    OK(meshprep_adjacency_to_global(&owned, to, &result));
    return result;
}

static void check_hop(const meshprep_part *part, meshprep_topology *topology, const char *name)
{
    meshprep_adjacency *stored = owned_rows(part, name);
    meshprep_adjacency *found;
    OK(meshprep_interpolate(topology, name, &found));
    REQUIRE(found->rows == stored->rows && found->from == stored->from && found->to == stored->to);
    for (meshprep_local i = 0; i <= found->rows; i++)
        REQUIRE(found->offsets[i] == stored->offsets[i]);
    for (int64_t k = 0; k < found->offsets[found->rows]; k++)
        REQUIRE(found->global[k] == stored->global[k] &&
                (!stored->flags || found->flags[k] == stored->flags[k]));
    meshprep_adjacency_destroy(found);
    meshprep_adjacency_destroy(stored);
}

void check_topology(const meshprep_part *part)
{
    static const char *const hops[] = {"cell2face", "face2node", "face2cell", "cell2edge",
                                       "edge2node", "bnd2face",  "bnd2cell",  "face2bnd"};
    const meshprep_tables *t = meshprep_part_tables(part);
    meshprep_adjacency *cell2node = owned_rows(part, "cell2node");
    meshprep_adjacency *bnd2node = owned_rows(part, "bnd2node");
    meshprep_topology *topology;
    char chains[1000];
    OK(meshprep_topology_new(MPI_COMM_WORLD, t->nodes.owned, cell2node, t->cell_type, bnd2node,
                             t->bnd_type, &topology));
    meshprep_adjacency_destroy(cell2node);
    meshprep_adjacency_destroy(bnd2node);
    for (size_t h = 0; h < sizeof hops / sizeof *hops; h++)
        check_hop(part, topology, hops[h]);
    snprintf(chains, sizeof chains, "%s cell2node cell2bnd cell2face cell2edge", t->chains);
    for (meshprep_kind kind = MESHPREP_CELL; kind <= MESHPREP_BND; kind++) {
        const meshprep_layout *stored;
        meshprep_layout *found;
        OK(meshprep_part_layout(part, kind, &stored));
        OK(meshprep_chains_evaluate(topology, chains, kind, &found));
        REQUIRE(found->first == stored->first && found->owned == stored->owned &&
                found->held == stored->held && found->peer_count == stored->peer_count);
        for (meshprep_local i = 0; i < found->held - found->owned; i++)
            REQUIRE(found->ghosts[i] == stored->ghosts[i]);
        meshprep_layout_destroy(found);
    }
    meshprep_topology_destroy(topology);
}

/* Each unknown belongs to one point, and is the same unknown of that point on every part. */
static void check_unknowns(const meshprep_plex *plex, const int *unknowns,
                           meshprep_section *section)
{
    const meshprep_layout *layout = section->layout;
    int64_t *name = scratch(layout->held, sizeof *name);
    int64_t *least = scratch(layout->held, sizeof *least);
    meshprep_exchange *exchange;
    for (int depth = 0; depth <= plex->dim; depth++)
        for (meshprep_local p = plex->stratum[depth].first; p < plex->stratum[depth].end; p++) {
            REQUIRE(section->count[p] == unknowns[plex->shape[p]]);
            for (meshprep_local k = 0, i = section->offset[p]; k < section->count[p]; k++, i++) {
                REQUIRE(i >= 0 && i < layout->held && !name[i]);
                REQUIRE((i < layout->owned) == (p < plex->stratum[depth].owned_end));
                name[i] = -1 - ((plex->global[p] * 4 + depth) * 100 + k);
            }
        }
    memcpy(least, name, (size_t)layout->held * sizeof *name);
    OK(meshprep_exchange_new(layout, MESHPREP_TO_ALL, MPI_MIN, MPI_INT64_T, 1, &exchange));
    OK(meshprep_exchange_begin(exchange, least));
    OK(meshprep_exchange_end(exchange, least));
    for (meshprep_local i = 0; i < layout->held; i++)
        REQUIRE(least[i] < 0 && (least[i] == name[i] || (!name[i] && i < layout->owned)));
    meshprep_exchange_destroy(exchange);
}

void check_sections(const meshprep_part *part)
{
    /* The lattice points inside each shape at degree 3. */
    int cubic[MESHPREP_SHAPES] = {1, 2, 1, 4, 0, 8, 2, 1};
    const meshprep_lnodes *lnodes;
    meshprep_plex *plex;
    meshprep_section *section;
    OK(meshprep_plex_new(part, &plex));
    OK(meshprep_section_new(plex, cubic, &section));
    check_unknowns(plex, cubic, section);
    check_exchanges(section->layout);
    OK(meshprep_part_lnodes(part, 3, &lnodes));
    for (int p = 0; p <= ranks && !meshprep_part_tables(part)->cell_level; p++)
        REQUIRE(section->layout->range[p] == lnodes->layout->range[p]);
    meshprep_section_destroy(section);
    cubic[MESHPREP_LINE] = rank ? 2 : -2;
    REFUSED("-2 unknowns", meshprep_section_new(plex, cubic, &section));
    meshprep_plex_destroy(plex);
}
