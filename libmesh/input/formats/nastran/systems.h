/* The coordinate systems in which GRID cards give their nodes.
 *
 * A system has three points: its origin, one on its z axis, and one in its x-z plane. CORD2R, C and
 * S give them in another system, and CORD1R, C and S name three nodes, which may be in any. Every
 * rank notes where these cards are, and works out a system when it first needs it, so a faulty one
 * that no node uses does no harm.
 *
 * Each part of a deck, a superelement or a module, has systems of its own. Parts count from 0.
 */
#ifndef MESH_INPUT_FORMATS_NASTRAN_SYSTEMS_H
#define MESH_INPUT_FORMATS_NASTRAN_SYSTEMS_H

#include "core/base/set.h"
#include "input/formats/nastran/cards.h"

/* Where the cards with certain numbers are. */
typedef struct {
    mesh_set keys; /* of a part and a number */
    struct mesh_nastran_entry *entries;
} mesh_nastran_directory;

/* Starts as {0}. Its memory is in the scope that the functions get, which must be the same. */
typedef struct {
    mesh_nastran_directory systems;
    mesh_nastran_directory nodes; /* those that CORD1 cards name */
} mesh_nastran_systems;

/* Whether mesh_nastran_note_system wants the cards with this name. */
bool mesh_nastran_defines_system(const char *name);
int mesh_nastran_note_system(mesh_scope *scope, mesh_nastran_systems *all, int64_t part,
                             const mesh_nastran_card *card);
/* If there are `nodes`, every GRID must be noted after all systems are. */
void mesh_nastran_note_grid(mesh_nastran_systems *all, int64_t part, const mesh_nastran_card *card);

/* Where a GRID is in the basic system. Keeps the source's selection and cursor. */
int mesh_nastran_locate(mesh_scope *scope, mesh_nastran_systems *all, int64_t part,
                        const mesh_nastran_card *grid, double x[3]);

#endif
