/* Looks for defects in a mesh's geometry; core/topo/defects.h names their kinds.
 *
 * Nothing about them is stored. mesh-partition, mesh-info and mesh-export each examine the mesh
 * that they have, so they agree, and files of any release can be examined.
 */
#ifndef MESH_STAGES_EXAMINE_EXAMINE_H
#define MESH_STAGES_EXAMINE_EXAMINE_H

#include "core/topo/topology.h"
#include "stages/examine/examination.h"
#include "stages/examine/spots.h"

/* All but `of_cell` is the same on all ranks. */
typedef struct {
    const mesh_mesh *mesh; /* that was examined: for one of octants, its trees */
    bool of_trees;
    mesh_cell_defects *of_cell;          /* for this rank's cells of that mesh */
    int64_t count[MESH_DEFECT_KINDS];    /* of invalid cells, and else of faces */
    mesh_spots first[MESH_DEFECT_KINDS]; /* those whose cells have the least tags */
} mesh_findings;

/* Collective. Looks for a set of kinds, and lists at most `listed` of each.
 * The faces stay built in the topology. */
int mesh_examine(mesh_scope *scope, mesh_topology *topology, unsigned kinds, int64_t listed,
                 mesh_findings *findings);

/* What is counted for a kind: "cell" or "face". */
static inline const char *mesh_defect_noun(mesh_defect kind)
{
    return mesh_kind_names[kind == MESH_INVALID ? MESH_CELL : MESH_FACE];
}

#endif
