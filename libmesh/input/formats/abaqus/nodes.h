/* The lines of *NODE, and what places them. A node's coordinates are made rectangular, taken from
 * the last *SYSTEM of its part to the part's own, and then moved with its instance. */
#ifndef MESH_INPUT_FORMATS_ABAQUS_NODES_H
#define MESH_INPUT_FORMATS_ABAQUS_NODES_H

#include "input/formats/abaqus/sets.h"

/* Collective. Reads the lines that the dealer gives this rank. */
int mesh_abaqus_read_nodes(mesh_scope *scope, mesh_abaqus_sets *sets, mesh_dealer *dealer,
                           mesh_raw *raw);

#endif
