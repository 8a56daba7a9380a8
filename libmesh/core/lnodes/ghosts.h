/* The Lobatto nodes of the parts' ghost cells.
 *
 * A part can assemble the rows of its own nodes alone if it holds every cell that has one of them.
 * In a conforming mesh those cells share a corner with the part. A cell with a hanging face has all
 * nodes of its parent's face, and may be one cell further off. Here C has the node x of cell A:
 *
 *     +-------+---+---+
 *     |       | C |   |
 *     |       +---+---+
 *     |       |   |   |
 *     +-------x---+---+
 *     |   A   |
 */
#ifndef MESH_CORE_LNODES_GHOSTS_H
#define MESH_CORE_LNODES_GHOSTS_H

#include "core/lnodes/number.h"
#include "core/topo/layout.h"

typedef struct {
    const mesh_adjacency *cells; /* a row per part of this rank */
    mesh_adjacency nodes;        /* a row per value of `cells` */
    int16_t *face_code;          /* likewise */
} mesh_ghost_rows;

/* How many layers of ghost cells through nodes are always enough. */
static inline int mesh_assembly_layers(const mesh_mesh *mesh)
{
    return mesh_has_octants(mesh) ? 2 : 1;
}

/* Collective. The first cell that has a node of a part which does not hold it, or MESH_NONE. */
int mesh_find_lacking_cell(mesh_scope *scope, const mesh_numbering *numbering,
                           const mesh_adjacency *ghost_cells, int64_t *lacking);
/* Collective. The rows come in global numbers. */
int mesh_fetch_ghost_rows(mesh_scope *scope, const mesh_numbering *numbering,
                          const mesh_adjacency *cells, mesh_ghost_rows *rows);
/* Adds to each part's row of `nonlocal` the other parts' nodes that its ghost cells have. */
int mesh_hold_ghost_rows(mesh_scope *scope, const mesh_range *nodes, const mesh_ghost_rows *rows,
                         mesh_adjacency *nonlocal);
/* Turns the rows into their parts' local numbers. */
int mesh_localize_ghost_rows(mesh_scope *scope, const mesh_layout *layout, mesh_ghost_rows *rows);

#endif
