/* Abaqus's element types in Gmsh's terms. */
#ifndef MESH_INPUT_FORMATS_ABAQUS_TYPES_H
#define MESH_INPUT_FORMATS_ABAQUS_TYPES_H

#include "input/formats/abaqus/deck.h"
#include "input/formats/common/node_order.h"

/* The programs that a deck may be for. They agree on all types but F3D4. */
typedef enum { MESH_FOR_EITHER, MESH_FOR_ABAQUS, MESH_FOR_CALCULIX } mesh_abaqus_dialect;

/* Judges by the fluid elements and keywords that only one of the two has. */
mesh_abaqus_dialect mesh_abaqus_dialect_of(const mesh_abaqus_deck *deck);
/* Returns NULL, or else what to say after the name of a type that cannot be read. The order's type
 * is NULL for springs, masses and others that are no part of a mesh. */
const char *mesh_abaqus_type_of(const char *name, mesh_abaqus_dialect dialect,
                                mesh_node_order *order);
/* The index among a shape's faces of the one that Abaqus numbers `side`, from 1; or -1. */
int mesh_abaqus_face(const mesh_shape *shape, int side);

#endif
