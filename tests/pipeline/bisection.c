/* Refining and coarsening lines, triangles and tetrahedra. */
#include "support/meshes.h"
#include "support/python.h"
#include "support/stages.h"

TestSuite(bisection, IN_SCRATCH_FOLDER);

#define BISECTION(...) RUN_PYTHON("bisection", __VA_ARGS__)

static test_mesh simplex_grid(grid_plan plan)
{
    plan.fill = plan.n[1] ? SIMPLICES : TENSOR;
    return grid(plan);
}

/* Returns the dimension. */
static int write_simplices(grid_plan plan, const char *path)
{
    test_mesh mesh = simplex_grid(plan);
    write_msh(&mesh, path);
    return mesh.dim;
}

Test(bisection, marks_give_the_coarsest_conforming_mesh_of_the_scheme)
{
    static const grid_plan plans[] = {{.n = {4}}, {.n = {3, 2}}, {.n = {2, 1, 1}}};
    const char *calls = "";
    for (int seed = 0; seed < sweep_size(LENGTH(plans)); seed++) {
        grid_plan plan = plans[seed % LENGTH(plans)];
        plan.seed = (uint64_t)seed + 1;
        plan.jitter = 0.1;
        plan.rotate = plan.shuffle = true;
        int dim = write_simplices(plan, text_of("%d.msh", seed));
        calls = text_of("%sagainst_brute_force('%d.msh', %d, %d, '%s')\n", calls, seed, dim, seed,
                        on_ranks(2 + seed % 3));
    }
    BISECTION("%s", calls);
}

static void run_twenty_rounds(grid_plan plan)
{
    plan.seed = 5;
    plan.rotate = plan.baffle = plan.wires = true;
    int dim = write_simplices(plan, "in.msh");
    BISECTION("twenty_rounds('in.msh', %d, 1, '%s', %d)", dim, on_ranks(3), plan.warp == 0);
}

Test(bisection, twenty_rounds_of_straight_periodic_triangles)
{
    run_twenty_rounds((grid_plan){.n = {2, 2}, .periodic = 1});
}

Test(bisection, twenty_rounds_of_curved_triangles)
{
    run_twenty_rounds((grid_plan){.n = {2, 2}, .order = 3, .warp = 0.05, .jitter = 0.1});
}

Test(bisection, twenty_rounds_of_straight_tetrahedra)
{
    run_twenty_rounds((grid_plan){.n = {2, 1, 1}, .jitter = 0.1});
}

Test(bisection, twenty_rounds_of_curved_periodic_tetrahedra)
{
    run_twenty_rounds((grid_plan){.n = {2, 1, 1}, .order = 2, .warp = 0.05, .periodic = 5});
}

Test(bisection, rules_refine_their_region_and_leave_the_rest)
{
    const char *checks = "";
    for (int dim = 1; dim <= 3; dim++) {
        write_simplices((grid_plan){.n = {6, 2 * (dim > 1), dim > 2}, .rotate = true}, "in.msh");
        const char *rules[] = {"sphere: {center: [0.5, 0, 0], radius: 0.3}",
                               "box: {min: [0.3, -1, -1], max: [0.4, 0.6, 0.6]}", "group: xmin"};
        for (int r = 0; r < LENGTH(rules); r++) {
            write_file("spec.yaml", "refine: [{level: 3, %s}]\n", rules[r]);
            run_ok("%s mesh-partition --strict -c spec.yaml -n 3 -o %d-%d.h5 in.msh", on_ranks(dim),
                   dim, r);
        }
        checks = text_of("%scheck_region('%d-0.h5', %d, 3, in_sphere, far)\n"
                         "check_region('%d-1.h5', %d, 3, in_box, far)\n"
                         "check_wall('%d-2.h5', %d, 3)\n",
                         checks, dim, dim, dim, dim, dim, dim);
    }
    BISECTION("in_sphere = lambda x: np.linalg.norm(x - [0.5, 0, 0], axis=2) < 0.29\n"
              "in_box = lambda x: (abs(x[..., 0] - 0.35) < 0.04) & (x[..., 1:] < 0.59).all(2)\n"
              "far = lambda x: x[..., 0] >= 4\n%s",
              checks);
}

Test(bisection, the_deepest_level_is_reached_kept_and_not_passed)
{
    write_simplices((grid_plan){.n = {1, 1, 1}}, "in.msh");
    write_file("spec.yaml", "refine: [{level: 29, sphere: {center: [0, 0, 0], radius: 1e-12}}]\n");
    write_file("again.yaml", "refine: [{level: 1}]\npartition: {method: morton}\n");
    run_ok("mesh-partition -c spec.yaml -o deep.h5 in.msh");
    run_ok("%s mesh-partition -c again.yaml -o again.h5 deep.h5", on_ranks(3));
    run_ok("mesh-info --check again.h5");
    BISECTION("check_deepest('again.h5', 3)\n"
              "np.savetxt('marks.txt', [[Mesh('again.h5').cell_depth.argmax(), 1]], '%%d')");
    write_file("marks.yaml", "refine: [{marks: marks.txt}]\n");
    run_refused(1, "beyond level 29", "mesh-partition -c marks.yaml -o out.h5 again.h5");
}

Test(bisection, all_stages_take_a_bisected_mesh)
{
    test_mesh mesh = simplex_grid((grid_plan){.n = {2, 1, 1}, .order = 2, .periodic = 2});
    write_inputs(&mesh, "refine: [{level: 2, group: xmin}]\npartition: {parts: 3}\n");
    run_ok("%s mesh-prepare -c spec.yaml -d 2 -o out.h5 in.msh", on_ranks(2));
    run_ok("mesh-info --check out.h5 && mesh-export -o out.vtu out.h5");
    run_ok("mesh-partition -n 2 -o again.h5 out.h5 && mesh-info --check again.h5");
    write_file("scale.yaml", "mesh: {scale: 2}\n");
    run_refused(1, "mesh.scale cannot change", "mesh-partition -c scale.yaml -o no.h5 out.h5");
}

/* A row of boxes: triangles in the first three, and a quadrangle with the tag 7 in the last. */
static test_mesh triangles_and_a_quadrangle(void)
{
    test_mesh mesh = {.dim = 2};
    for (int i = 0; i <= 4; i++)
        for (int j = 0; j <= 1; j++)
            add_node(&mesh, i, j, 0);
    for (int64_t n = 0; n < 6; n += 2) {
        add_element(&mesh, 2, 0, NUMBERS(n, n + 2, n + 3));
        add_element(&mesh, 2, 0, NUMBERS(n, n + 3, n + 1));
    }
    add_element(&mesh, 3, 0, NUMBERS(6, 8, 9, 7));
    return mesh;
}

Test(bisection, other_shapes_stay_whole_or_are_named)
{
    test_mesh mesh = triangles_and_a_quadrangle();
    write_inputs(&mesh, "refine: [{level: 3, box: {min: [0, 0], max: [0.5, 1]}}]\n");
    run_ok("mesh-partition --strict -c spec.yaml -o out.h5 in.msh && mesh-info --check out.h5");
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        refuse(&mesh, ranks,
               "a face of element 7, a quadrangle, at its edge from (3, 1, 0) to (3, 0, 0)",
               "refine: [{level: 1, box: {min: [2.7, 0], max: [2.9, 0.2]}}]");
        refuse(&mesh, ranks, "would have to split element 7, a quadrangle",
               "refine: [{level: 20}]");
    }
    write_file("octants.txt", "0 1 0 0\n");
    refuse(&mesh, 1, "octants are for a mesh of quadrangles", "refine: [{octants: octants.txt}]");
}

Test(bisection, too_many_cells_are_refused_with_the_estimate)
{
    test_mesh mesh = simplex_grid((grid_plan){.n = {1, 1, 1}});
    refuse(&mesh, 2, "at least 6.92e+18 cells, which need about", "refine: [{level: 20}]");
    refuse(&mesh, 1, "cells, which need about", "refine: [{level: 25, group: xmin}]");
    refuse(&mesh, 1, "cells, which need about",
           "refine: [{level: 20, sphere: {center: [0.4, 0.5, 0.5], radius: 0.01}}]");
    refuse(&mesh, 1, "cells, which need about",
           "refine: [{level: 25, box: {min: [0.3, 0, 0], max: [0.3, 1, 1]}}]");
}

Test(bisection, a_damaged_history_is_refused)
{
    write_simplices((grid_plan){.n = {2, 2}}, "in.msh");
    write_file("spec.yaml", "refine: [{level: 1}]\n");
    run_ok("mesh-partition -c spec.yaml -o good.h5 in.msh && cp good.h5 a.h5 && cp good.h5 b.h5");
    BISECTION("h5py.File('a.h5', 'r+')['mesh/cell_path'][3, 2] = 1\n"
              "h5py.File('b.h5', 'r+')['mesh/cell_path'][3, 0] ^= 1 << 28");
    run_refused(1, "cell 3 is not a leaf of a tree", "mesh-partition -o out.h5 a.h5");
    run_refused(1, "the leaves do not fill their trees",
                "%s mesh-partition -c spec.yaml -o out.h5 b.h5", on_ranks(2));
}
