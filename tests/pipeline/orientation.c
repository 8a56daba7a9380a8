/* Cells in every position: turned against each other, and inside out. */
#include "support/stages.h"

#include <string.h>

TestSuite(orientation, IN_SCRATCH_FOLDER);

typedef struct {
    const mesh_shape *shape;
    const mesh_entity *face;
} side;

typedef struct {
    double origin[3], axis[3][3];
} frame;

static void cross(const double a[3], const double b[3], double result[3])
{
    for (int i = 0; i < 3; i++)
        result[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static double volume_of(const double a[3], const double b[3], const double c[3])
{
    double normal[3];
    cross(a, b, normal);
    return normal[0] * c[0] + normal[1] * c[1] + normal[2] * c[2];
}

/* Right-handed, at a face's corner, with the first axis going round the face by `step`. */
static frame frame_on(side s, int corner, int step)
{
    int n = s.face->corners;
    frame f = {.axis[1] = {0, 0, 1}};
    for (int a = 0; a < 3; a++) {
        f.origin[a] = s.shape->position[s.face->corner[corner]][a];
        for (int d = 0; d < s.shape->dim - 1; d++)
            f.axis[d][a] =
                s.shape->position[s.face->corner[(corner + n + (d ? -step : step)) % n]][a] -
                f.origin[a];
    }
    cross(f.axis[0], f.axis[1], f.axis[2]);
    return f;
}

static int64_t add_mapped_node(test_mesh *mesh, const frame *from, const frame *to,
                               const uint8_t p[3])
{
    double r[3] = {p[0] - from->origin[0], p[1] - from->origin[1], p[2] - from->origin[2]};
    double x[3] = {to->origin[0], to->origin[1], to->origin[2]};
    for (int d = 0; d < 3; d++)
        for (int a = 0; a < 3; a++)
            x[a] += to->axis[d][a] *
                    volume_of(from->axis[(d + 1) % 3], from->axis[(d + 2) % 3], r) /
                    volume_of(from->axis[0], from->axis[1], from->axis[2]);
    return add_node(mesh, x[0], x[1], x[2]);
}

/* A reference cell, and a second one whose face begins at corner `twist` of the first's. */
static void add_pair(test_mesh *mesh, side a, side b, int twist)
{
    int n = a.face->corners;
    double shift = 4.0 * (double)mesh->cell_count;
    numbers first = {0};
    for (int c = 0; c < a.shape->corners; c++) {
        const uint8_t *p = a.shape->position[c];
        push(&first, add_node(mesh, p[0] + shift, p[1], p[2]));
    }
    frame from = frame_on(b, 0, 1);
    frame to = frame_on(a, twist, -1);
    to.origin[0] += shift;
    numbers second = repeated(b.shape->corners, -1);
    for (int i = 0; i < n; i++)
        second.at[b.face->corner[i]] = first.at[a.face->corner[(twist + n - i) % n]];
    for (int c = 0; c < b.shape->corners; c++)
        if (second.at[c] < 0)
            second.at[c] = add_mapped_node(mesh, &from, &to, b.shape->position[c]);
    add_element(mesh, mesh_type_find(a.shape->id, 1, true)->id, 0, first);
    add_element(mesh, mesh_type_find(b.shape->id, 1, true)->id, 0, second);
}

static test_mesh all_pairs(int dim)
{
    side *sides = NULL;
    int64_t count = 0;
    for (const mesh_shape *shape = mesh_shapes; shape < mesh_shapes + MESH_SHAPES; shape++)
        for (int f = 0; shape->dim == dim && f < shape->count[dim - 1]; f++)
            APPEND(sides, count, (side){shape, &shape->entity[dim - 1][f]});
    test_mesh mesh = {.dim = dim};
    for (int64_t i = 0; i < count * count; i++) {
        side a = sides[i / count];
        side b = sides[i % count];
        for (int twist = dim == 2; a.face->shape == b.face->shape && twist < a.face->corners;
             twist++)
            add_pair(&mesh, a, b, twist);
    }
    return mesh;
}

Test(orientation, every_pair_of_shapes_agrees_on_a_face_in_every_rotation)
{
    for (int dim = 2; dim <= 3; dim++) {
        test_mesh mesh = all_pairs(dim);
        numbers parts = {0};
        while (parts.count < mesh.cell_count)
            push_all(&parts, NUMBERS(0, 1));
        write_by_tag(&mesh, "parts.txt", parts);
        model *m = prepare(&mesh, dim - 1,
                           "partition: {method: file, file: parts.txt}\nfaces: {edges: true}\n"
                           "lnodes: {degree: 5, coords: true}");
        check_import(m, &mesh);
        /* 7 x 7 edges; 10 x 10 triangles in 3 ways and 10 x 10 quadrangles in 4. */
        cr_assert_eq(count_of(m, FACE) - boundary_face_count(m), dim == 2 ? 49 : 700);
        assert_numbers("codes", distinct(h5_numbers("out.h5", "/faces/cell2face_orient")),
                       dim == 2 ? NUMBERS(0, 2) : NUMBERS(0, 1, 3, 5, 7));
    }
}

/* A cell of each type up to order 4, inside out, with all of its nodes moved a little. */
static test_mesh mirrored_cells(int dim)
{
    test_mesh mesh = {.dim = dim};
    unsigned group = add_group(&mesh, dim, "all");
    uint64_t state = 1;
    for (const mesh_type *type = mesh_types; type < mesh_types + MESH_TYPE_LIMIT; type++) {
        if (!type->shape || type->shape->dim != dim || type->order > 4)
            continue;
        numbers nodes = {0};
        for (int k = 0; k < type->nodes; k++) {
            double x[3] = {0};
            for (int a = 0; a < dim; a++)
                x[a] = (type->lattice[k][a] + 0.01 * random_real(&state)) / type->order;
            push(&nodes, add_node(&mesh, 2.0 * (double)mesh.cell_count - x[0], x[1], x[2]));
        }
        add_element(&mesh, type->id, group, nodes);
    }
    return mesh;
}

Test(orientation, the_nodes_of_curved_cells_survive_mirroring_faces_and_export)
{
    for (int dim = 2; dim <= 3; dim++) {
        test_mesh mesh = mirrored_cells(dim);
        check_import(prepare(&mesh, dim - 1, "partition: {parts: 3}\nfaces: {edges: true}"), &mesh);
        run_ok("mesh-export -f msh -o back.msh out.h5");
        outcome again = run_ok("mesh-partition -o back.h5 back.msh");
        cr_assert(!strstr(again.err, "warning"), "%s", again.err);
        check_import(check_file("back.h5"), &mesh);
    }
}
