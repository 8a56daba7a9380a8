/* The lines of *ELEMENT. An element begins a line, and goes on in the next after a comma until it
 * has all its nodes. The rest of the line on which it ends is surplus. */
#ifndef MESH_INPUT_FORMATS_ABAQUS_ELEMENTS_H
#define MESH_INPUT_FORMATS_ABAQUS_ELEMENTS_H

#include "input/formats/abaqus/sets.h"

/* Collective. Appends the elements that begin in the lines which the dealer gives this rank. */
int mesh_abaqus_read_elements(mesh_scope *scope, mesh_abaqus_sets *sets, mesh_dealer *dealer,
                              mesh_elements *elements);

#endif
