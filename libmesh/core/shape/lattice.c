#include "core/shape/lattice.h"

#include "core/base/assert.h"

bool mesh_lattice_contains(const mesh_shape *shape, int64_t n, const int64_t point[3])
{
    for (int a = shape->dim; a < 3; a++)
        if (point[a] != 0)
            return false;
    for (int f = 0; f < mesh_face_count(shape); f++)
        if (mesh_height_over_face(shape, f, n, point) < 0)
            return false;
    return true;
}

bool mesh_lattice_next(const mesh_shape *shape, int64_t n, int64_t point[3])
{
    /* Count like an odometer: an axis that leaves the shape starts over, and the next moves on. */
    for (int a = 0; a < 3; a++) {
        point[a]++;
        if (mesh_lattice_contains(shape, n, point))
            return true;
        point[a] = 0;
    }
    return false;
}

int64_t mesh_lattice_size(const mesh_shape *shape, int64_t n)
{
    int64_t point[3] = {0};
    int64_t size = 1;
    while (mesh_lattice_next(shape, n, point))
        size++;
    return size;
}

mesh_frame mesh_entity_frame(const mesh_shape *shape, const mesh_entity *entity, int64_t n)
{
    const mesh_shape *own = &mesh_shapes[entity->shape];
    const uint8_t *origin = shape->position[entity->corner[0]];
    mesh_frame frame = {0};
    for (int a = 0; a < 3; a++) {
        frame.origin[a] = n * origin[a];
        for (int d = 0; d < own->dim; d++)
            frame.axis[d][a] = shape->position[entity->corner[own->axis[d]]][a] - origin[a];
    }
    return frame;
}

mesh_frame mesh_orientation_frame(const mesh_shape *shape, int orientation, int64_t n)
{
    ASSERT(shape->dim < 3 && 0 <= orientation && orientation < 2 * shape->corners);
    mesh_entity turned = shape->entity[shape->dim][0];
    for (int i = 0; i < shape->corners; i++)
        turned.corner[i] = (uint8_t)mesh_oriented_corner(shape->corners, orientation, i);
    return mesh_entity_frame(shape, &turned, n);
}

/* An entity of a shape, and the way from a point in it to that point of its own lattice: at[d] is
 * form[d] . (x, y, z, n). */
typedef struct {
    int8_t dim, index;
    int8_t form[3][4];
} chart;

/* By the shape, and the mask of the entity's corners. Filled in when the library is loaded. */
static chart charts[MESH_SHAPES][1 << MESH_MAX_CORNERS];

static int64_t dot(const int8_t a[3], const int64_t b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Finds a form that is 1 along axis d of a frame, 0 along the others, and 0 at its origin. On these
 * shapes there always is one whose numbers are -1, 0 and 1. */
static void find_form(const mesh_frame *frame, int d, int8_t form[4])
{
    for (int trial = 0; trial < 3 * 3 * 3; trial++) {
        bool fits = true;
        for (int a = 0, digits = trial; a < 3; a++, digits /= 3)
            form[a] = (int8_t)(digits % 3 - 1);
        for (int other = 0; other < 3; other++)
            fits &= dot(form, frame->axis[other]) == (other == d);
        if (fits)
            break;
    }
    form[3] = (int8_t)-dot(form, frame->origin);
}

/* This runs before the types are described, for those ask where their nodes are. */
__attribute__((constructor(102))) static void draw_charts(void)
{
    for (const mesh_shape *shape = mesh_shapes; shape < mesh_shapes + MESH_SHAPES; shape++)
        for (int dim = 0; dim <= shape->dim; dim++)
            for (int i = 0; i < shape->count[dim]; i++) {
                const mesh_entity *entity = &shape->entity[dim][i];
                mesh_frame frame = mesh_entity_frame(shape, entity, 1);
                chart *c = &charts[shape->id][entity->mask];
                *c = (chart){.dim = (int8_t)dim, .index = (int8_t)i};
                for (int d = 0; d < dim; d++)
                    find_form(&frame, d, c->form[d]);
            }
}

mesh_place mesh_lattice_place(const mesh_shape *shape, int64_t n, const int64_t point[3])
{
    /* The entity's corners are those that all faces through the point have in common. */
    int corners = shape->entity[shape->dim][0].mask;
    for (int f = 0; f < mesh_face_count(shape); f++) {
        bool on_face = mesh_height_over_face(shape, f, n, point) == 0;
        corners &= on_face ? shape->entity[shape->dim - 1][f].mask : UINT8_MAX;
    }
    const chart *c = &charts[shape->id][corners];
    mesh_place place = {.dim = c->dim, .index = c->index};
    for (int d = 0; d < 3; d++)
        place.at[d] = dot(c->form[d], point) + c->form[d][3] * n;
    return place;
}
