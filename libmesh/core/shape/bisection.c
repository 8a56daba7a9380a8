#include "core/shape/bisection.h"

#include "core/base/assert.h"

mesh_simplex mesh_whole_simplex(const mesh_shape *shape, int64_t scale)
{
    ASSERT(mesh_is_simplex(shape));
    mesh_simplex simplex = {.dim = shape->dim, .queue = {0, 1, 2, 3}};
    for (int c = 0; c < shape->corners; c++)
        for (int a = 0; a < 3; a++)
            simplex.corner[c][a] = scale * shape->position[c][a];
    return simplex;
}

/* The old corners are those of the queue up to this place. */
static int last_old_place(const mesh_simplex *simplex)
{
    return simplex->dim - simplex->depth % simplex->dim;
}

mesh_halved_edge mesh_edge_to_halve(const mesh_simplex *simplex, const mesh_edge_ranks *ranks)
{
    const uint8_t *queue = simplex->queue;
    int last = last_old_place(simplex);
    mesh_halved_edge edge = {{0, last}, {queue[0], queue[last]}};
    if (simplex->depth >= simplex->dim)
        return edge;
    for (int i = 0; i < last; i++)
        for (int j = i + 1; j <= last; j++)
            if (ranks->between[queue[i]][queue[j]] > ranks->between[edge.corner[0]][edge.corner[1]])
                edge = (mesh_halved_edge){{i, j}, {queue[i], queue[j]}};
    return edge;
}

void mesh_halve_simplex(mesh_simplex *simplex, mesh_halved_edge edge, int half)
{
    const int64_t *kept = simplex->corner[edge.corner[half]];
    int64_t *moved = simplex->corner[edge.corner[!half]];
    for (int a = 0; a < 3; a++)
        moved[a] = (kept[a] + moved[a]) / 2;

    /* The corner that has moved to the middle is no longer old. */
    int last = last_old_place(simplex);
    for (int place = edge.place[!half]; place < last; place++)
        simplex->queue[place] = simplex->queue[place + 1];
    simplex->queue[last] = (uint8_t)edge.corner[!half];
    simplex->depth++;
}

mesh_frame mesh_simplex_frame(const mesh_simplex *simplex)
{
    mesh_frame frame = {0};
    for (int a = 0; a < 3; a++) {
        frame.origin[a] = simplex->corner[0][a];
        for (int d = 0; d < simplex->dim; d++)
            frame.axis[d][a] = simplex->corner[d + 1][a] - simplex->corner[0][a];
    }
    return frame;
}
