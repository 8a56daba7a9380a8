/* A local coordinate system, in which a deck may give its nodes. */
#ifndef MESH_INPUT_FORMATS_COMMON_FRAME_H
#define MESH_INPUT_FORMATS_COMMON_FRAME_H

#include <stdbool.h>

/* Angles are in degrees. */
typedef enum {
    MESH_RECTANGULAR, /* x, y, z */
    MESH_CYLINDRICAL, /* the radius, the angle from x towards y, z */
    MESH_SPHERICAL,   /* the radius, the angle from z, the angle from x towards y */
} mesh_frame_kind;

/* {0} is the global system. */
typedef struct {
    mesh_frame_kind kind;
    bool turned; /* if not, the axes are the global ones */
    double origin[3], axes[3][3];
} mesh_frame;

/* Turns a frame so that the axis with the number `first` points along a vector, and the next axis
 * lies on the side of it that `beside` points to. False if the two vectors span no plane. */
bool mesh_frame_turn(mesh_frame *frame, int first, const double along[3], const double beside[3]);
/* From a frame's coordinates to the global ones. */
void mesh_frame_apply(const mesh_frame *frame, double x[3]);

#endif
