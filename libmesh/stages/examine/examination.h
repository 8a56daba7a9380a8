/* What the searches for defects share. Each looks at this rank's cells and flags what it finds. */
#ifndef MESH_STAGES_EXAMINE_EXAMINATION_H
#define MESH_STAGES_EXAMINE_EXAMINATION_H

#include "core/topo/defects.h"
#include "core/topo/interpolate.h"

/* For each kind of defect, bit f is set if the cell's face f has it. An invalid cell has bit 0. */
typedef uint8_t mesh_cell_defects[MESH_DEFECT_KINDS];

typedef struct {
    const mesh_mesh *mesh;         /* never one of octants: those are examined by their trees */
    const mesh_geometry *geometry; /* of the cells */
    const mesh_entities *faces;
    /* Per value of faces->of_cell: how many incidences that face has in the whole mesh, up to 255.
     * A boundary face has 1. */
    const uint8_t *incidences;
    /* Per cell; starts as zeros. A face with a defect is flagged in every cell that has it. */
    mesh_cell_defects *defects;
} mesh_examination;

static inline void mesh_flag_defect(const mesh_examination *examination, mesh_defect kind,
                                    int64_t cell, int face)
{
    ASSERT(cell >= 0 && cell < examination->mesh->cells.range.count);
    ASSERT(face >= 0 && face < MESH_MAX_FACES);
    examination->defects[cell][kind] |= (uint8_t)(1 << face);
}

/* A search. It is collective. */
typedef int mesh_defect_search(mesh_scope *scope, const mesh_examination *examination);

#endif
