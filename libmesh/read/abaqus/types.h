/* Abaqus's element types in Gmsh's terms. */
#ifndef MESH_READ_ABAQUS_TYPES_H
#define MESH_READ_ABAQUS_TYPES_H

#include "shape/type.h"

typedef struct {
    const mesh_type *type; /* NULL for springs, masses and others that are no part of a mesh */
    int node[27];          /* where each of Abaqus's nodes is in Gmsh's order */
} mesh_abaqus_type;

/* False if the name is unknown. */
bool mesh_abaqus_type_of(const char *name, mesh_abaqus_type *type);
/* The index among a shape's faces of the one that Abaqus numbers `side`, from 1; or -1. */
int mesh_abaqus_face(const mesh_shape *shape, int side);

#endif
