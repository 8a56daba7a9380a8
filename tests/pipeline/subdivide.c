/* mesh.elevate and mesh.bisect. */
#include "support/stages.h"

#include <math.h>

TestSuite(subdivide, IN_SCRATCH_FOLDER);

static const grid_plan plans[] = {
    {.n = {3}, .periodic = 1},
    {.n = {3, 2}, .fill = MIXED, .seed = 1, UNTIDY, .baffle = true, .wires = true},
    {.n = {1, 2}, .fill = MIXED, .seed = 2, UNTIDY, .periodic = 3, .wires = true},
    {.n = {3, 2, 2},
     .fill = MIXED,
     .seed = 8,
     UNTIDY,
     .mirror = true,
     .baffle = true,
     .wires = true},
    {.n = {1, 1, 1}, .fill = SIMPLICES, .seed = 4, UNTIDY, .periodic = 7},
    {.n = {2, 1, 2}, .fill = MIXED, .seed = 5, UNTIDY, .periodic = 6, .wires = true}};

/* The nodes of a grid of higher order are those of one with more cells, pyramids apart. */
static int64_t node_count_at_order(grid_plan plan, int order)
{
    plan.order = order;
    test_mesh mesh = grid(plan);
    write_msh(&mesh, "high.msh");
    run_ok("mesh-partition -o high.h5 high.msh");
    return h5_numbers("high.h5", "/mesh/node_tag").count;
}

static void check_node_sets(const model *m, grid_plan plan, int steps)
{
    ragged sets = h5_ragged(m->file, "/mesh/group2node");
    numbers dims = h5_numbers(m->file, "/mesh/group_dim");
    for (int64_t g = 0; g < sets.count; g++) {
        int64_t on_rail = (int64_t)steps * plan.n[0] + !(plan.periodic & 1);
        int64_t expected = dims.at[g] >= m->dim - 1 ? 0 : dims.at[g] ? on_rail : 1;
        cr_assert_eq(distinct(sets.row[g]).count, expected, "group %ld", g);
        for (int64_t i = 0; i < sets.row[g].count; i++) {
            const double *x = m->coords.at + 3 * sets.row[g].at[i];
            cr_assert(fabs(remainder(x[1], plan.n[1])) < 1e-12 &&
                      (dims.at[g] || fabs(remainder(x[0], plan.n[0])) < 1e-12));
            cr_assert(m->dim < 3 || fabs(remainder(x[2], plan.n[2])) < 1e-12);
        }
    }
}

/* Old nodes keep their tags and places, and new ones have -1. */
static void check_node_tags(const model *m, const test_mesh *input, int64_t old)
{
    numbers tags = h5_numbers(m->file, "/mesh/node_tag");
    int64_t kept = 0;
    for (const test_node *node = input->node; node < input->node + input->node_count; node++) {
        int64_t i = index_of(tags, node->tag);
        kept += i >= 0 && distance_between(m->coords.at + 3 * i, node->x) < 1e-12;
    }
    cr_assert(kept == old && distinct(tags).count == old + 1 && distinct(tags).at[0] == -1);
}

static model *check_change(grid_plan plan, int ranks, const char *change, int steps)
{
    test_mesh mesh = grid(plan);
    model *m = prepare(&mesh, ranks, "mesh: {%s}\npartition: {parts: 3}", change);
    check_subdivision(m, &mesh);
    check_sides(m, &mesh);
    if (plan.warp == 0)
        check_node_sets(m, plan, steps);
    check_node_tags(m, &mesh, node_count_at_order(plan, plan.order));
    return m;
}

Test(subdivide, elevation_keeps_volumes_areas_node_sets_and_periodicity)
{
    for (int i = 0; i < LENGTH(plans); i++) {
        model *m = check_change(plans[i], i == 5 ? 3 : 1, "elevate: 2", 2);
        cr_assert_eq(count_of(m, NODE), node_count_at_order(plans[i], 2));
        for (entity_kind kind = CELL; kind <= (m->dim > 1 ? BND : CELL); kind += BND)
            for (int64_t e = 0; e < count_of(m, kind); e++)
                cr_assert(type_of(m, kind, e)->order == 2 && type_of(m, kind, e)->complete);
    }
}

Test(subdivide, bisection_keeps_volumes_areas_node_sets_and_periodicity)
{
    for (int i = 0; i < LENGTH(plans); i++) {
        model *m = check_change(plans[i], i == 5 ? 3 : 1, "bisect: 1", 2);
        test_mesh mesh = grid(plans[i]);
        int64_t children = 0;
        for (int64_t cell = 0; cell < mesh.cell_count; cell++)
            children += mesh.element[cell].type->shape->id == MESH_PYRAMID ? 10 : 1 << mesh.dim;
        cr_assert_eq(count_of(m, CELL), children);
        cr_assert_eq(count_of(m, NODE), node_count_at_order(plans[i], 2));
        cr_assert(!m->refined);
    }
}

Test(subdivide, bisection_repeats_and_combines_with_elevation)
{
    check_change(plans[2], 1, "bisect: 3", 8);
    check_change(plans[4], 1, "bisect: 2", 4);
    check_change(plans[5], 1, "bisect: 1, elevate: 2", 4);
}

Test(subdivide, bisection_follows_curved_cells)
{
    for (int i = 1; i < LENGTH(plans); i++) {
        grid_plan plan = plans[i];
        plan.order = 2 + (i % 2 == 0);
        plan.warp = 0.03;
        check_change(plan, 1, "bisect: 1", 2 * plan.order);
    }
}

Test(subdivide, a_tetrahedron_is_split_along_its_shortest_diagonal)
{
    /* Of the lines between the middles of opposite edges, one is 0.5 long and the others longer. */
    static const double corners[4][3] = {{-2, 0, 0}, {2, 0, 0}, {0, 3, 0.5}, {0, -3, 0.5}};
    ragged turns = rotations_of(&mesh_shapes[MESH_TETRAHEDRON]);
    test_mesh mesh = {.dim = 3};
    for (int64_t t = 0; t < turns.count; t++) {
        numbers nodes = {0};
        for (int c = 0; c < 4; c++) {
            const double *x = corners[turns.row[t].at[c]];
            push(&nodes, add_node(&mesh, x[0], x[1], x[2] + (double)t));
        }
        add_element(&mesh, 4, 0, nodes);
    }
    model *m = partition(&mesh, "mesh: {bisect: 1}");
    int64_t shortest = 0;
    for (int64_t edge = 0; edge < count_of(m, EDGE); edge++) {
        const double *x = positions_of(m, EDGE, edge);
        shortest += distance_between(x, x + 3) < 0.51;
    }
    cr_assert_eq(shortest, turns.count);
}
