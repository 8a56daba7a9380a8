/* A part's Lobatto nodes: the unknowns of continuous elements. See meshprep-lnodes(3).
 *
 * The structure is p4est's lnodes, for all shapes. An operator is applied cell by cell, and the
 * contributions of all parts are then summed:
 *
 *     meshprep_part_lnodes(part, 3, &lnodes);
 *     meshprep_exchange_new(lnodes->layout, MESHPREP_TO_ALL, MPI_SUM, MPI_DOUBLE, 1, &sum);
 *     ... for each owned cell: gather u by element_nodes, apply, add to v by element_nodes ...
 *     meshprep_exchange_begin(sum, v);
 *     meshprep_exchange_end(sum, v);
 *
 * A cell whose face_code is not 0 also needs the kernels of meshprep/hanging.h.
 */
#ifndef MESHPREP_LNODES_H
#define MESHPREP_LNODES_H

#include <meshprep/part.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct {
    int part;
    meshprep_local count;
    const meshprep_local *shared_nodes; /* that both parts hold, by ascending global number */
    /* The run of shared_nodes that this part owns; the offset is -1 if there is none. */
    meshprep_local shared_mine_offset, shared_mine_count;
    /* The run of local numbers that the sharer owns. */
    meshprep_local owned_offset, owned_count;
} meshprep_sharer;

typedef struct {
    int degree;
    const meshprep_layout *layout;
    const meshprep_adjacency *element_nodes; /* a row per owned cell; no entry is absent */
    const int16_t *face_code;                /* per owned cell */
    const double (*coords)[3];               /* per held node; NULL without lnodes.coords */
    int sharer_count;
    const meshprep_sharer *sharers; /* ascending, with this part unless it shares nothing */
} meshprep_lnodes;

int meshprep_part_lnodes(const meshprep_part *part, int degree, const meshprep_lnodes **lnodes);
/* Returns how many degrees the file has, and lists them in ascending order. */
int meshprep_part_degrees(const meshprep_part *part, const int **degrees);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
