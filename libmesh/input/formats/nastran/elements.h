/* The cards of elements. */
#ifndef MESH_INPUT_FORMATS_NASTRAN_ELEMENTS_H
#define MESH_INPUT_FORMATS_NASTRAN_ELEMENTS_H

#include "input/formats/common/node_order.h"
#include "input/formats/nastran/cards.h"

enum { MESH_NASTRAN_TALLIES = 16 };

/* Starts as {0}. */
typedef struct {
    int kind;       /* of the last name that mesh_nastran_is_element knew */
    int64_t uneven; /* this rank's elements that have nodes on only some of their edges */
    /* The elements that are left out, in the whole file. The last tally is for all further kinds.
     */
    int skipped_kinds;
    struct {
        char name[MESH_NASTRAN_FIELD];
        int64_t count;
    } skipped[MESH_NASTRAN_TALLIES];
    /* By the number of nodes, made when first needed. */
    mesh_node_order orders[MESH_SHAPES][MESH_NASTRAN_FIELDS];
} mesh_nastran_elements;

/* Whether this is the name of an element that is read. */
bool mesh_nastran_is_element(mesh_nastran_elements *state, const char *name);
/* Adds the card whose name mesh_nastran_is_element has just known. */
int mesh_nastran_add_element(mesh_scope *scope, mesh_nastran_elements *state,
                             const mesh_nastran_card *card, mesh_raw *raw);
/* Counts the card that begins with this line, if it is an element that has no shape here. */
void mesh_nastran_count_if_skipped(mesh_nastran_elements *state, const mesh_nastran_line *line);
/* Collective. Tells what was left out. */
int mesh_nastran_warn_of_elements(mesh_scope *scope, mesh_nastran_elements *state,
                                  const char *file);

#endif
