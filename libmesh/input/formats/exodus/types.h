/* The element types of Exodus II, and how it numbers their sides. */
#ifndef MESH_INPUT_FORMATS_EXODUS_TYPES_H
#define MESH_INPUT_FORMATS_EXODUS_TYPES_H

#include "input/formats/common/node_order.h"

/* The types of a family have one shape, and number their sides alike. */
typedef enum {
    EXODUS_SPHERE,
    EXODUS_TRUSS,
    EXODUS_BEAM,
    EXODUS_LINE_SHELL,
    EXODUS_TRIANGLE,
    EXODUS_TRIANGLE_SHELL,
    EXODUS_QUADRANGLE,
    EXODUS_SHELL,
    EXODUS_TETRAHEDRON,
    EXODUS_PYRAMID,
    EXODUS_WEDGE,
    EXODUS_HEXAHEDRON,
    EXODUS_FAMILIES
} exodus_family;

/* Sides count from 1. Here side 0 is the element itself, as a member of an element set. */
enum { EXODUS_SIDES = 7 };
enum { EXODUS_ITSELF = -1, EXODUS_NO_SIDE = -2 };

typedef struct {
    exodus_family family;
    mesh_node_order order;
} exodus_type;

/* False if the type is not known. `space` is the number of coordinates that the file has. */
bool exodus_type_of(const char *name, int64_t nodes, int space, exodus_type *type);

const mesh_shape *exodus_shape(exodus_family family);
/* The face of the shape that is this side. The two faces of a shell are EXODUS_ITSELF. */
int exodus_face(exodus_family family, int64_t side);

#endif
