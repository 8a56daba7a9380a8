/* This build, on several ranks of its MPI, makes the same datasets as a build with another MPI.
 * The variable OTHER_BUILD is the absolute path of that one's folder. */
#include "support/samples.h"
#include "support/stages.h"

#include <stdlib.h>

static const char *other(const char *command)
{
    return text_of("'%s/bin/%s'", getenv("OTHER_BUILD"), command);
}

static void set_up(void)
{
    enter_scratch_folder();
    cr_assert(getenv("OTHER_BUILD"), "OTHER_BUILD is not set; see scripts/test-mpich");
    /* Or the tests would compare one MPI with itself. */
    run_ok("mpi_of() { ldd \"$1\" | awk '/libmpi/ { print $3 }'; } && "
           "ours=$(mpi_of '%s/bin/mesh-prepare') && theirs=$(mpi_of %s) && "
           "[[ $ours && $theirs && $ours != \"$theirs\" ]]",
           BUILD_DIR, other("mesh-prepare"));
}

TestSuite(builds, .init = set_up, .fini = leave_scratch_folder, .timeout = 900);

static void expect_the_same(int ranks, const char *arguments)
{
    run_ok("%s -o theirs.h5 %s", other("mesh-prepare"), arguments);
    run_ok("%s mesh-prepare -o ours.h5 %s", on_ranks(ranks), arguments);
    assert_same_files("theirs.h5", "ours.h5");
}

Test(builds, agree_on_every_ready_spec)
{
    static const char *const specs[] = {"fv", "dg", "fem", "sem", "weno", "nedelec", "node-fv"};
    test_mesh mesh =
        grid((grid_plan){.n = {4, 3, 3}, .fill = MIXED, .seed = 1, UNTIDY, .periodic = 1});
    write_msh(&mesh, "in.msh");
    for (int s = 0; s < LENGTH(specs); s++)
        expect_the_same(2 + s % 2, text_of("-c %s -n 5 in.msh", specs[s]));
}

Test(builds, agree_on_a_curved_surface_that_is_bisected)
{
    test_mesh mesh = grid(
        (grid_plan){.n = {6, 5}, .fill = MIXED, .seed = 2, UNTIDY, .order = 2, .in_space = true});
    write_inputs(&mesh, "mesh: {bisect: 1}\npartition: {parts: 7, method: hilbert}\n"
                        "ghost: {layers: 2}\nlnodes: {degree: 3, coords: true}");
    expect_the_same(5, "-c spec.yaml in.msh");
}

Test(builds, agree_on_a_periodic_forest_and_repartition_each_others_files)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 2, 2}, .seed = 3, UNTIDY, .periodic = 3});
    write_inputs(&mesh, "refine: [{level: 2, group: first}]\npartition: {parts: 4}\n"
                        "faces: {edges: true}\nlnodes: {degree: 2, coords: true}");
    expect_the_same(3, "-c spec.yaml in.msh");
    run_ok("%s -n 6 -o theirs6.h5 ours.h5", other("mesh-prepare"));
    run_ok("%s mesh-prepare -n 6 -o ours6.h5 theirs.h5", on_ranks(2));
    assert_same_files("theirs6.h5", "ours6.h5");
}

/* The other build runs Gmsh, which this one may lack. */
Test(builds, agree_on_a_mesh_from_gmsh)
{
    run_ok("%s '%s/configs/demo.geo' | %s -f msh -o in.msh", other("mesh-partition"), SOURCE_DIR,
           other("mesh-export"));
    expect_the_same(3, "-c fv -n 16 in.msh");
    expect_the_same(2, "-c sem -n 3 --method metis in.msh");
}
