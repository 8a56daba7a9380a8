#include "support/stages.h"

#include <math.h>
#include <string.h>

TestSuite(periodic, IN_SCRATCH_FOLDER);

/* How many nodes are left when those on the far side of each link are merged away. */
static int64_t merged_node_count(const test_mesh *mesh)
{
    unsigned far = 0;
    numbers images = {0};
    for (int i = 0; i < mesh->link_count; i++)
        far |= 1U << mesh->link[i].to;
    for (int64_t e = 0; e < mesh->element_count; e++)
        if (mesh->element[e].groups & far)
            push_all(&images, mesh->element[e].nodes);
    return mesh->node_count - distinct(images).count;
}

/* The mesh has the links that should come out, but only the first `declared` go into its file. */
static model *check_periodic(const test_mesh *mesh, int declared, int ranks, const char *pairs)
{
    test_mesh written = *mesh;
    written.link_count = declared;
    model *m = prepare(&written, ranks,
                       "mesh: {periodic: [%s]}\npartition: {parts: 3}\nfaces: {edges: true}\n"
                       "lnodes: {degree: [1, 4, -%d], coords: true}",
                       pairs, mesh->dim);
    check_import(m, mesh);
    check_sides(m, mesh);
    cr_assert_eq(m->transforms.count, 16 * (int64_t)mesh->link_count);
    return m;
}

static grid_plan plan_number(int i)
{
    static const grid_plan plans[] = {{.n = {1}, .periodic = 1},
                                      {.n = {5}, .periodic = 1, .order = 3},
                                      {.n = {3, 2}, .periodic = 2, .fill = MIXED, .order = 2},
                                      {.n = {1, 2}, .periodic = 3, .fill = SIMPLICES, .order = 3},
                                      {.n = {2, 3, 2}, .periodic = 4, .fill = MIXED},
                                      {.n = {1, 2, 2}, .periodic = 5, .fill = MIXED, .order = 3},
                                      {.n = {2, 2, 2}, .periodic = 7, .fill = MIXED, .order = 2},
                                      {.n = {1, 1, 1}, .periodic = 7, .fill = SIMPLICES}};
    grid_plan plan = plans[i];
    plan.seed = (uint64_t)i;
    plan.jitter = 0.08;
    plan.warp = 0.03;
    plan.rotate = plan.shuffle = plan.mirror = plan.wires = true;
    return plan;
}

enum { PLANS = 8 };

Test(periodic, from_the_file_with_or_without_its_matrix_and_inner_nodes)
{
    for (int i = 0; i < 2 * PLANS; i++) {
        test_mesh mesh = grid(plan_number(i / 2));
        for (int k = 0; k < mesh.link_count; k++) {
            mesh.link[k].hide_map = i % 2;
            mesh.link[k].corners_only = (i + i / 2) % 2;
        }
        model *m = check_periodic(&mesh, mesh.link_count, 1, "");
        cr_assert_eq(count_of(m, NODE), merged_node_count(&mesh));
    }
}

Test(periodic, from_the_spec_with_a_translation_that_is_given_or_found)
{
    for (int i = 0; i < PLANS; i++) {
        test_mesh mesh = grid(plan_number(i));
        int declared = mesh.link_count == 3;
        const char *pairs = "";
        for (const test_link *link = mesh.link + declared; link < mesh.link + mesh.link_count;
             link++) {
            const char *given = text_of(", translate: [%g, %g, %g]", link->map[0][3],
                                        link->map[1][3], link->map[2][3]);
            pairs = text_of("%s{from: %s, to: %s%s}, ", pairs, mesh.group[link->from].name,
                            mesh.group[link->to].name, (link - mesh.link + i) % 2 ? given : "");
        }
        model *m = check_periodic(&mesh, declared, i == 6 ? 3 : 1, pairs);
        cr_assert_eq(count_of(m, NODE), merged_node_count(&mesh));
    }
}

Test(periodic, the_spec_may_repeat_what_the_file_says_in_either_direction)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 2}, .periodic = 3, UNTIDY});
    check_periodic(&mesh, 2, 1, "{from: xmin, to: xmax}, {from: ymax, to: ymin}");
}

static void expect_counts(const model *m, numbers expected)
{
    numbers lobatto = h5_numbers(m->file, "/lnodes/4/node/range");
    assert_numbers("nodes, faces, edges and Lobatto nodes",
                   NUMBERS(count_of(m, NODE), count_of(m, FACE),
                           count_of(m, m->dim == 3 ? EDGE : FACE), lobatto.at[m->parts]),
                   expected);
}

Test(periodic, meshes_one_and_two_cells_wide_keep_their_faces_apart)
{
    for (int n = 1; n <= 2; n++) {
        test_mesh mesh = grid((grid_plan){.n = {n, n, n}, .periodic = 7, .rotate = true});
        int64_t cells = mesh.cell_count;
        expect_counts(check_periodic(&mesh, 3, n, ""),
                      NUMBERS(cells, 3 * cells, 3 * cells, 64 * cells));
    }
    test_mesh mesh = grid((grid_plan){.n = {2, 2}, .fill = SIMPLICES, .periodic = 3});
    expect_counts(check_periodic(&mesh, 2, 3, ""), NUMBERS(4, 12, 12, 64));
}

/* Shears a grid until turning ymin by 60 degrees about the line x = 2, y = 1 gives xmin. */
static test_mesh wedge(grid_plan plan)
{
    const double c = 0.5;
    const double s = sqrt(0.75);
    test_mesh mesh = grid(plan);
    for (test_node *node = mesh.node; node < mesh.node + mesh.node_count; node++) {
        node->x[0] += 2 + c * node->x[1];
        node->x[1] = 1 + s * node->x[1];
    }
    add_link(
        &mesh, "ymin", "xmin",
        (const double[3][4]){{c, -s, 0, 2 - 2 * c + s}, {s, c, 0, 1 - 2 * s - c}, {0, 0, 1, 0}});
    return mesh;
}

Test(periodic, a_wedge_may_include_its_axis)
{
    static const char turn[] =
        "{from: ymin, to: xmin, rotate: {axis: [0, 0, 2], center: [2, 1, 7], degrees: 60}}";
    for (int i = 0; i < 8; i++) {
        int n = 1 + i % 3;
        int depth = i < 6 ? 2 : 0;
        int order = 1 + i / 3 % 2;
        bool closed = i % 4 == 1 && depth;
        test_mesh mesh = wedge((grid_plan){.n = {n, n, depth},
                                           .fill = (grid_fill)(i % 4),
                                           .seed = (uint64_t)i,
                                           .rotate = true,
                                           .shuffle = true,
                                           .order = order,
                                           .periodic = closed ? 4 : 0});
        bool in_spec = i % 2;
        mesh.link[mesh.link_count - 1].hide_map = i == 2;
        model *m =
            check_periodic(&mesh, mesh.link_count - in_spec, i == 5 ? 3 : 1, in_spec ? turn : "");
        int64_t on_axis = order * depth + !closed;
        int64_t fixed = 0;
        for (int64_t node = 0; node < m->fixed.count; node++)
            fixed += m->fixed.at[node] != 0;
        cr_assert_eq(fixed, on_axis);
        cr_assert_eq(count_of(m, NODE), merged_node_count(&mesh) + on_axis);
    }
}

/* The first two rows of cells are each a billionth of the height. */
static test_mesh boundary_layer(double scale)
{
    static const double heights[] = {0, 1e-9, 2e-9, 0.5, 1};
    test_mesh mesh = grid((grid_plan){.n = {2, 4, 2}, .periodic = 1, .shuffle = true});
    for (test_node *node = mesh.node; node < mesh.node + mesh.node_count; node++) {
        node->x[1] = heights[lround(node->x[1])];
        for (int a = 0; a < 3; a++)
            node->x[a] = scale * (node->x[a] + 0.1);
    }
    mesh.link[0].map[0][3] *= scale;
    return mesh;
}

Test(periodic, the_tolerance_follows_the_size_of_the_cells)
{
    for (int i = 0; i < 3; i++) {
        double scale = pow(1e6, i - 1);
        test_mesh mesh = boundary_layer(scale);
        cr_assert_eq(count_of(check_periodic(&mesh, 0, 1 + i, "{from: xmin, to: xmax}"), NODE), 30);
        mesh.link_count = 0;
        for (test_node *node = mesh.node; node < mesh.node + mesh.node_count; node++)
            if (node->x[0] > 2 * scale && fabs(node->x[1] / scale - 0.1 - 1e-9) < 1e-10)
                node->x[1] += 0.4e-9 * scale;
        refuse(&mesh, 1, "xmax", "mesh: {periodic: [{from: xmin, to: xmax}]}");
    }
}

Test(periodic, sides_that_do_not_match_are_named_with_a_face_and_its_distance)
{
    static const char spec[] = "mesh: {periodic: [{from: xmin, to: xmax, translate: [2, 0, 0]}]}";
    test_mesh mesh = grid((grid_plan){.n = {2, 3}});
    for (test_node *node = mesh.node; node < mesh.node + mesh.node_count; node++)
        if (node->x[0] == 2 && node->x[1] == 3)
            node->x[1] += 0.125;
    for (int64_t e = mesh.cell_count; e < mesh.element_count; e++)
        mesh.element[e].tag = mesh.node[mesh.element[e].nodes.at[0]].x[1] >= 2 ? 7000 + e : 100 + e;
    outcome alone = refuse(&mesh, 1, "xmin", spec);
    cr_assert(strstr(alone.err, "xmax") && strstr(alone.err, "0.125") && strstr(alone.err, " 70"),
              "%s", alone.err);
    cr_assert_str_eq(refuse(&mesh, 3, "xmin", spec).err, alone.err);
}

Test(periodic, wrong_pairings_are_refused)
{
    static const char *const cases[][2] = {
        {"{from: xmin, to: xmas}", "xmas"},
        {"{from: xmin, to: right}", "right"},
        {"{from: xmin, to: ymax}", "ymax"},
        {"{from: xmin, to: xmax, translate: [1, 0, 0]}", "xmax"},
        {"{from: xmin, to: xmax, translate: [-3, 0, 0]}", "xmax"},
        {"{from: xmin, to: xmax, rotate: {degrees: 90}}", "xmax"}};
    test_mesh mesh = grid((grid_plan){.n = {3, 2, 2}, UNTIDY});
    for (int i = 0; i < LENGTH(cases); i++)
        refuse(&mesh, 1, cases[i][1], text_of("mesh: {periodic: [%s]}", cases[i][0]));
}

Test(periodic, sides_with_the_same_nodes_and_other_diagonals_do_not_match)
{
    test_mesh mesh = grid((grid_plan){.n = {1, 1, 1}, .fill = PYRAMIDS});
    for (int i = 0; i < 2; i++) {
        /* The pyramids on xmin and xmax come first; each becomes two tetrahedra. */
        const int64_t *p = mesh.element[0].nodes.at;
        const int64_t q[] = {p[i], p[i + 1], p[i + 2], p[(i + 3) % 4], p[4]};
        unsigned side = group_bit(&mesh, i ? "xmax" : "xmin");
        remove_element(&mesh, 0);
        for (int64_t e = mesh.element_count - 1; e >= 0; e--)
            if (mesh.element[e].groups == side)
                remove_element(&mesh, e);
        for (int half = 1; half <= 2; half++) {
            add_element(&mesh, 4, 0, NUMBERS(q[0], q[half], q[half + 1], q[4]));
            add_element(&mesh, 2, side, NUMBERS(q[0], q[half], q[half + 1]));
        }
    }
    shuffle_mesh(&mesh, 1);
    refuse(&mesh, 1, "xmax", "mesh: {periodic: [{from: xmin, to: xmax}]}");
}

Test(periodic, more_transforms_than_bits_are_refused)
{
    test_mesh mesh = {.dim = 1};
    const char *pairs = "";
    for (int i = 0; i < 8; i++) {
        /* No length is a sum or a difference of others. */
        int64_t start = add_node(&mesh, 10000 * i, 0, 0);
        int64_t end = add_node(&mesh, 10000 * i + pow(3, i), 0, 0);
        add_element(&mesh, 1, 0, NUMBERS(start, end));
        add_element(&mesh, 15, add_group(&mesh, 0, text_of("a%d", i)), NUMBERS(start));
        add_element(&mesh, 15, add_group(&mesh, 0, text_of("b%d", i)), NUMBERS(end));
        if (i == 7)
            check_import(prepare(&mesh, 1, "mesh: {periodic: [%s]}", pairs), &mesh);
        pairs = text_of("%s{from: a%d, to: b%d}, ", pairs, i, i);
    }
    refuse(&mesh, 1, "7", text_of("mesh: {periodic: [%s]}", pairs));
}
