/* A failed allocation or I/O call at every site in turn, on one rank of two; see faults/faulty.c.
 * Without MESHPREP_SWEEP, only a sample of the sites is tried. */
#include "support/stages.h"

#include <stdlib.h>
#include <string.h>

static void sweep_faults(int ranks, const char *command)
{
    bool complete = sweep_size(0) > 0;
    outcome result = run_ok("cp out.h5 target && %s " FAULTY " sweep 3 %d target %s -q",
                            on_ranks(ranks), complete ? 1 : 16, command);
    long fatal =
        strtol(strrchr(text_of("\n%.*s", (int)strlen(result.out) - 1, result.out), '\n'), NULL, 10);
    cr_assert_geq(fatal, 10, "only %ld faults were fatal", fatal);
}

static void make_mixed_file(void)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1, 1},
                                      .fill = MIXED,
                                      .seed = 8,
                                      UNTIDY,
                                      .periodic = 2,
                                      .mirror = true,
                                      .wires = true});
    prepare(&mesh, 1,
            "mesh: {periodic: [{from: zmin, to: zmax}], elevate: 2, bisect: 1}\n"
            "partition: {parts: 3, weights: {left: 2}, reorder: rcm, interior_first: true}");
}

static void make_refined_file(void)
{
    test_mesh mesh =
        grid((grid_plan){.n = {2, 2, 1}, .seed = 2, UNTIDY, .periodic = 1, .wires = true});
    write_file("leaves.txt", "0 1 0 0 0\n");
    prepare(&mesh, 1,
            "refine: [{octants: leaves.txt}, {level: 1, group: first}]\npartition: {parts: 3, "
            "method: hilbert}\n"
            "ghost: {chains: [cell2cellEdge.cell2face, cell2cell, node2bnd], store: [cell2cell], "
            "fem: c}\n"
            "faces: {edges: true, store: [cell2cellFace, node2edge]}\nlnodes: {degree: 2, coords: "
            "true}");
}

Test(sweep, faults_in_importing_and_partitioning)
{
    make_mixed_file();
    sweep_faults(2, "mesh-partition -c spec.yaml -o target in.msh");
}

Test(sweep, faults_in_refining)
{
    make_refined_file();
    sweep_faults(2, "mesh-partition -c spec.yaml -o target in.msh");
}

Test(sweep, faults_in_adapting)
{
    make_refined_file();
    write_file("marks.txt", "0 1\n5 -1\n");
    write_file("spec.yaml", "refine: [{marks: marks.txt}]\npartition: {parts: 2, method: morton}");
    sweep_faults(2, "mesh-partition -c spec.yaml -o target out.h5");
}

Test(sweep, faults_in_ghost)
{
    make_refined_file();
    sweep_faults(2, "mesh-ghost -i target");
}

Test(sweep, faults_in_faces)
{
    make_refined_file();
    sweep_faults(2, "mesh-faces -i target");
}

Test(sweep, faults_in_lnodes)
{
    make_refined_file();
    sweep_faults(2, "mesh-lnodes -i target");
}

Test(sweep, faults_in_checking)
{
    make_refined_file();
    sweep_faults(2, "mesh-info --check out.h5");
}

Test(sweep, faults_in_export)
{
    make_refined_file();
    sweep_faults(2, "mesh-export -f vtu -o target out.h5");
}

/* A rank fails between two rounds, while the other is on its way to the next. */
Test(sweep, faults_in_collective_writing)
{
    make_refined_file();
    setenv("MESHPREP_IO_MODE", "collective", 1);
    setenv("MESHPREP_TRANSFER_LIMIT", "2048", 1);
    sweep_faults(2, "mesh-lnodes -i target");
}
