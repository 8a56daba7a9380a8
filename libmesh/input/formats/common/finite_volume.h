/* A mesh as finite-volume codes keep it: nodes, faces with a cell on each side, and pairs of
 * periodic faces. All three kinds are numbered from 0 without gaps, and dealt evenly to the ranks.
 */
#ifndef MESH_INPUT_FORMATS_COMMON_FINITE_VOLUME_H
#define MESH_INPUT_FORMATS_COMMON_FINITE_VOLUME_H

#include "input/formats/common/polyhedra.h"

typedef struct {
    int dim;
    int64_t first_tag; /* of a node, a face or a cell that has the number 0 */
    mesh_range nodes, faces, cells;
    /* This rank's shares; the nodes are in mesh_raw. A face's nodes are tags that exist. */
    mesh_shared_face *face;
    int32_t *face_zone, *cell_zone;

    int64_t link_count;    /* the same on all ranks; each link has some pair */
    int64_t pair_count;    /* on any rank */
    mesh_link_pair *pairs; /* of the numbers of faces */
} mesh_finite_volumes;

/* Collective. Once the faces have their cells, counts those and puts all in zone 0. */
int mesh_finite_volumes_count_cells(mesh_scope *scope, mesh_finite_volumes *mesh);
/* Collective. Adds this rank's cells to `raw` as its first elements, then the faces that are in a
 * zone, and the periodic links. */
int mesh_finite_volumes_finish(mesh_scope *scope, const mesh_finite_volumes *mesh, mesh_raw *raw);

#endif
