#include "input/formats/common/frame.h"

#include "core/geometry/vector.h"

#include <string.h>

bool mesh_frame_turn(mesh_frame *frame, int first, const double along[3], const double beside[3])
{
    const double least_sine = 1e-12;
    double *u = frame->axes[first];
    double *v = frame->axes[(first + 1) % 3];
    double *w = frame->axes[(first + 2) % 3];
    memcpy(u, along, sizeof *frame->axes);
    memcpy(v, beside, sizeof *frame->axes);
    mesh_make_unit(u);
    mesh_make_unit(v);
    mesh_cross(u, v, w);
    double sine = mesh_make_unit(w);
    mesh_cross(w, u, v);
    frame->turned = true;
    return sine > least_sine;
}

/* Exact at right angles, so that what is meant to lie in a plane does. */
static void from_polar(double radius, double degrees, double *along, double *across)
{
    double angle = fmod(degrees, 360);
    double cosine = cos(angle * M_PI / 180);
    double sine = sin(angle * M_PI / 180);
    bool right = fmod(angle, 90) == 0;
    *along = radius * (right ? round(cosine) : cosine);
    *across = radius * (right ? round(sine) : sine);
}

void mesh_frame_apply(const mesh_frame *frame, double x[3])
{
    double local[3] = {x[0], x[1], x[2]};
    if (frame->kind == MESH_CYLINDRICAL)
        from_polar(x[0], x[1], &local[0], &local[1]);
    if (frame->kind == MESH_SPHERICAL) {
        double from_axis;
        from_polar(x[0], x[1], &local[2], &from_axis);
        from_polar(from_axis, x[2], &local[0], &local[1]);
    }
    memcpy(x, frame->origin, sizeof frame->origin);
    for (int a = 0; a < 3; a++)
        if (frame->turned)
            mesh_add_scaled(x, local[a], frame->axes[a]);
        else
            x[a] += local[a];
}
