/* Checkpoints. tests/restart is the solver that writes and checks them; its main.c has the steps.
 */
#include "support/h5.h"
#include "support/python.h"
#include "support/samples.h"
#include "support/stages.h"

#include <stdlib.h>
#include <string.h>

TestSuite(results, IN_SCRATCH_FOLDER);

#define RESTART BUILD_DIR "/tests/restart"

static const char *steps = "";
static const char *afterwards = "true";

#define STEP(...) (steps = text_of("%s '%s'", steps, text_of(__VA_ARGS__)))

/* Runs the steps so far in one job, which must print nothing. */
static void run_steps(int ranks)
{
    outcome done = run_ok("%s " RESTART "%s && %s", launched_on(ranks), steps, afterwards);
    cr_expect(!*done.out && !*done.err, "%s%s", done.out, done.err);
    steps = "";
    afterwards = "true";
}

static void make(const char *name, const char *partition, const char *ghost)
{
    run_ok("mesh-partition %s -o %s.h5 && mesh-ghost %s -i %s.h5 && mesh-faces --edges -i %s.h5 && "
           "mesh-lnodes -d 2 -d 3 --coords -i %s.h5",
           partition, name, ghost, name, name, name);
}

/* What is read on a mesh has the right values, and gives the same bytes when it is written again.
 */
static void expect_same(const char *mesh, const char *file)
{
    STEP("same %s.h5 %s", mesh, file);
    afterwards = text_of("%s && cmp %s %s.h5.again", afterwards, file, mesh);
}

/* Writes on one partition, and reads on one made from that file and on one made from the source. */
static void round_trip(const char *source, const char *spec)
{
    static int made;
    int n = made++;
    const char *const methods[] = {"metis", "hilbert", "morton"};
    write_file("spec.yaml", "%s\n", spec);
    write_file("other.yaml", "partition: {reorder: %s, interior_first: true}\n",
               n % 2 ? "rcm" : "none");
    make(text_of("a%d", n), text_of("-c spec.yaml -n %d %s", 1 + (n + 2) % 4, source), "");
    make(text_of("b%d", n), text_of("-n %d -m %s a%d.h5", 1 + n % 4, methods[(n + 1) % 3], n),
         "-l 2");
    make(text_of("c%d", n),
         text_of("-c spec.yaml -c other.yaml -n %d -m %s %s", 1 + (n + 3) % 4, methods[n % 3],
                 source),
         "--via face");
    STEP("write a%d.h5 %d.out", n, n);
    expect_same(text_of("b%d", n), text_of("%d.out", n));
    expect_same(text_of("c%d", n), text_of("%d.out", n));
}

static const char *source_of(grid_plan plan)
{
    test_mesh mesh = grid(plan);
    write_msh(&mesh, "in.msh");
    return "in.msh";
}

#define CORNER "{level: 2, sphere: {center: [0.1, 0.1, 0], radius: 0.3}}"

/* A quarter turn about z, with its axis, in cells that do not have the same axes. */
static const char *sector(grid_fill fill)
{
    test_mesh mesh = grid((grid_plan){{2, 2, 1}, fill, 3, .rotate = true});
    add_link(&mesh, "ymin", "xmin", (double[3][4]){{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 0}});
    write_msh(&mesh, "in.msh");
    return "in.msh";
}

/* Two blocks with a layer of cells between them that has no thickness. */
static const char *cohesive_layer(void)
{
    test_mesh mesh = {.dim = 2};
    const double x[] = {0, 1, 1, 2};
    for (int i = 0; i < 8; i++)
        add_node(&mesh, x[i / 2], i % 2, 0);
    for (int64_t i = 0; i < 6; i += 2)
        add_element(&mesh, 3, 0, NUMBERS(i, i + 2, i + 3, i + 1));
    write_msh(&mesh, "in.msh");
    return "in.msh";
}

Test(results, read_back_on_any_partition)
{
    STEP("box");
    round_trip(source_of((grid_plan){{3, 2, 2}, MIXED, 4, UNTIDY, .periodic = 1}), "");
    round_trip(source_of((grid_plan){{2, 1, 1}, MIXED, 5, UNTIDY}), "mesh: {bisect: 1}");
    round_trip(source_of((grid_plan){{2, 2, 1}, TENSOR, 6, UNTIDY, .order = 2, .periodic = 7}),
               "refine: [" CORNER "]");
    round_trip(source_of((grid_plan){{1, 5}, MIXED, 7, UNTIDY, .order = 2, .periodic = 1}), "");
    round_trip(source_of((grid_plan){{3}, TENSOR, 8, .shuffle = true, .periodic = 1}), "");
    round_trip(source_of((grid_plan){{1, 1}, TENSOR, 9, .periodic = 3}), "refine: [" CORNER "]");
    round_trip(cohesive_layer(), "mesh: {bisect: 3}");
    STEP("turn");
    round_trip(sector(TENSOR), "refine: [" CORNER "]");
    /* So deep that a leaf's place on the curve takes two words. */
    STEP("linear");
    round_trip(source_of((grid_plan){.n = {2, 1, 1}}),
               "refine: [{level: 23, sphere: {center: [0, 0, 0], radius: 1e-8}}]");
    run_steps(4);
}

Test(results, misuse_and_a_full_disk_are_errors_that_harm_nothing)
{
    make("a", text_of("-n 3 %s", source_of((grid_plan){{3, 3}, TENSOR, 1, UNTIDY})), "");
    write_file("spec.yaml", "refine: [" CORNER "]\n");
    make("b", "-n 2 -c spec.yaml in.msh", "");
    STEP("misuse a.h5");
    STEP("faults b.h5");
    STEP("write b.h5 b.out");
    run_steps(3);
    /* HDF5 1.10 leaks what it has read of damaged metadata, and says so at the exit. */
    run_ok("%s " RESTART " 'damage b.h5 b.out'", launched_on(2));
}

Test(results, collective_writing_and_awkward_paths_give_the_same_bytes)
{
    const char *awkward = text_of("ufs:%0200d/%0200d:1.out", 0, 0);
    source_of((grid_plan){{3, 3}, TENSOR, 1, UNTIDY});
    write_file("spec.yaml", "refine: [" CORNER "]\n");
    make("a", "-n 3 -c spec.yaml in.msh", "");
    STEP("write a.h5 plain.out");
    run_steps(3);
    run_ok("mkdir ufs:%0200d", 0);
    setenv("MESHPREP_IO_MODE", "collective", 1);
    setenv("MESHPREP_IO_HINTS", "striping_unit=256", 1);
    STEP("write a.h5 whole.out");
    expect_same("a", "whole.out");
    STEP("write a.h5 %s", awkward); /* a third step goes in small pieces */
    afterwards = text_of("%s && cmp plain.out whole.out && cmp plain.out %s", afterwards, awkward);
    run_steps(3);
}

/* Makes `name` from `from`, with random marks: mostly negative if it is to be coarser. */
static void adapt(const char *from, const char *name, int parts, bool coarser, uint64_t *seed)
{
    int64_t cells = h5_numbers(text_of("%s.h5", from), "/mesh/cell_type").count;
    const char *marks = "";
    for (int64_t c = 0; c < cells; c++) {
        bool refining = random_below(seed, (int)cells) < (coarser ? 1 : 3) || c == cells - 1;
        int mark = refining ? 1 + (cells < 20) : coarser ? -2 : -(c < cells / 2);
        marks = text_of("%s%lld %d\n", marks, (long long)c, mark);
    }
    write_file("marks.txt", "%s", marks);
    write_file("marks.yaml", "refine: [{marks: marks.txt}]\n");
    make(name, text_of("-c marks.yaml -n %d -m hilbert %s.h5", parts, from), "");
}

/* Carries a state through rounds of adaptation, and back to the mesh that is not refined. */
static void adapt_in_rounds(char series, const char *source)
{
    enum { ROUNDS = 3 };
    uint64_t seed = (uint64_t)series;
    const char *root = text_of("%c", series);
    const char *old = root;
    make(root, text_of("-n 2 %s", source), "");
    STEP("write %s.h5 %s.h5.again", root, root);
    for (int round = 0; round < ROUNDS; round++) {
        const char *new = text_of("%c%d", series, round);
        adapt(old, new, 1 + (series + round) % 4, round == ROUNDS - 1, &seed);
        STEP("adapt %s.h5 %s.h5.again", new, old);
        old = new;
    }
    /* What arrives does not depend on the partition. */
    make(text_of("%c_other", series), text_of("-n %d %s.h5", 1 + (series + 3) % 4, old), "-l 2");
    STEP("adapt %c_other.h5 %c%d.h5.again", series, series, ROUNDS - 2);
    afterwards = text_of("%s && cmp %c_other.h5.again %s.h5.again", afterwards, series, old);
    STEP("adapt %s.h5 %s.h5.again", root, old);
}

Test(results, follow_a_forest_through_rounds_of_adaptation)
{
    STEP("adaptable");
    adapt_in_rounds('a',
                    source_of((grid_plan){{2, 2, 1}, .seed = 1, .rotate = true, .shuffle = true}));
    STEP("linear");
    adapt_in_rounds('b',
                    source_of((grid_plan){{3, 2}, TENSOR, 2, UNTIDY, .order = 2, .warp = 0.05}));
    STEP("turn");
    adapt_in_rounds('c', sector(TENSOR));
    STEP("across");
    adapt_in_rounds('d',
                    source_of((grid_plan){{1, 2, 1}, .seed = 4, .rotate = true, .periodic = 5}));
    STEP("all");
    STEP("write a0.h5 all.out");
    STEP("refuse a1.h5 all.out the array \".\" cannot follow, for it has ragged reals");
    run_steps(4);
}

Test(results, follow_simplices_through_rounds_of_adaptation)
{
    STEP("adaptable");
    adapt_in_rounds('a', source_of((grid_plan){{2, 1, 1}, SIMPLICES, 1, UNTIDY}));
    adapt_in_rounds('e', source_of((grid_plan){{3}, .seed = 1, .rotate = true}));
    STEP("linear");
    adapt_in_rounds('b',
                    source_of((grid_plan){{3, 2}, SIMPLICES, 2, UNTIDY, .order = 2, .warp = 0.05}));
    STEP("turn");
    adapt_in_rounds('c', sector(SIMPLICES));
    STEP("across");
    adapt_in_rounds('d',
                    source_of((grid_plan){{1, 2, 1}, SIMPLICES, 4, .rotate = true, .periodic = 5}));

    /* A quadrangle has more points than the triangles, and is a ghost of the other parts. */
    test_mesh mixed = {.dim = 2};
    for (int i = 0; i < 8; i++)
        add_node(&mixed, (double[]){0, 1, 2, 3}[i / 2], i % 2, 0);
    add_element(&mixed, 3, 0, NUMBERS(0, 2, 3, 1));
    for (int64_t n = 2; n < 6; n += 2) {
        add_element(&mixed, 2, 0, NUMBERS(n, n + 2, n + 3));
        add_element(&mixed, 2, 0, NUMBERS(n, n + 3, n + 1));
    }
    write_msh(&mixed, "in.msh");
    write_file("end.yaml", "refine: [{level: 2, box: {min: [2.9, 0], max: [3, 1]}}]\n");
    make("mixed", "-n 2 in.msh", "");
    make("finer", "-n 4 -c end.yaml in.msh", "-l 20");
    STEP("linear");
    STEP("write mixed.h5 mixed.out");
    STEP("adapt finer.h5 mixed.out");
    STEP("adapt mixed.h5 finer.h5.again");
    run_steps(4);
}

/* The value of a new cell, by a formula: in a box, the mean of a linear function is at the centre.
 */
Test(results, merged_cells_take_the_mean_and_children_their_parents_value)
{
    write_file("spec.yaml", "refine: [" CORNER "]\n");
    make("coarse", text_of("-n 2 %s", source_of((grid_plan){{2, 1, 1}, .seed = 1, .rotate = true})),
         "");
    make("fine", "-n 3 -c spec.yaml in.msh", "");
    STEP("adaptable");
    STEP("linear");
    STEP("write fine.h5 fine.out");
    STEP("same coarse.h5 fine.out");
    STEP("adapt fine.h5 coarse.h5.again");
    STEP("same coarse.h5 fine.h5.again");
    run_steps(3);
    reals means = h5_reals("fine.h5.again", "/arrays/mean");
    reals parents = h5_reals("coarse.h5.again", "/arrays/mean");
    for (int64_t k = 0; k < means.count; k += 2)
        cr_assert(means.at[k] == parents.at[0] || means.at[k] == parents.at[2]);
}

Test(results, refuse_another_mesh)
{
    test_mesh mesh = grid((grid_plan){{3, 3}, .untagged = true});
    write_msh(&mesh, "in.msh");
    write_file("spec.yaml", "refine: [" CORNER "]\n");
    make("a", "-n 2 in.msh", "");
    make("leaves", "-n 2 -c spec.yaml in.msh", "");
    make("bisected", "-n 2 -c <(echo 'mesh: {bisect: 1}') in.msh", "");
    run_ok("mesh-partition -n 3 -o moved_leaf.h5 leaves.h5");
    h5_set_real("moved_leaf.h5", "/mesh/coords", 30,
                h5_reals("moved_leaf.h5", "/mesh/coords").at[30] + 1e-9);
    run_ok("mesh-ghost -i moved_leaf.h5");

    mesh.node[5].x[0] += 1e-12;
    write_msh(&mesh, "in.msh");
    make("moved", "-n 3 in.msh", "");
    make("moved_tree", "-n 3 -c spec.yaml in.msh", "");

    /* A crack: one cell gets a node of its own, where it had a shared one. */
    mesh = grid((grid_plan){{3, 3}, .untagged = true});
    int64_t *corner = &mesh.element[0].nodes.at[1];
    test_node node = mesh.node[*corner];
    *corner = add_node(&mesh, node.x[0], node.x[1], 0);
    write_msh(&mesh, "in.msh");
    make("cracked", "-n 3 in.msh", "");

    STEP("write a.h5 a.out");
    STEP("write leaves.h5 leaves.out");
    STEP("refuse moved_leaf.h5 leaves.out another mesh");
    const char *const others[] = {"moved", "moved_tree", "cracked", "bisected"};
    for (int i = 0; i < LENGTH(others); i++)
        STEP("refuse %s.h5 a.out a.out was written on another mesh than %s.h5", others[i],
             others[i]);
    run_steps(3);
}

Test(results, a_killed_job_leaves_whole_checkpoints_only)
{
    make("a", text_of("-n 2 %s", source_of((grid_plan){{3, 3}, TENSOR, 1, UNTIDY})), "");
    make("b", "-n 1 a.h5", "");
    STEP("latest a.h5 run-*.h5 none");
    STEP("write a.h5 run-1.h5");
    run_steps(2);
    run_ok("cp run-1.h5 before");

    /* Amid the arrays, onto an old name and a new one; and when all that is left is to rename. */
    const char *const kills[] = {"a.h5 run-1.h5 3", "a.h5 run-2.h5 5", "b.h5 run-3.h5 13"};
    for (int k = 0; k < LENGTH(kills); k++)
        cr_assert_neq(run("%s " RESTART " 'kill %s'", launched_on(2), kills[k]).status, 0);
    cr_expect_str_eq(run_ok("cmp before run-1.h5 && ls run-* && ls .run-*.tmp | wc -l").out,
                     "run-1.h5\n3\n");

    /* The step decides, not the name, and what is damaged is passed over. */
    run_ok("for n in 0 4 5; do cp before run-$n.h5; done; head -c 30000 before > run-6.h5");
    h5_put_integer_attribute("run-0.h5", "/", "step", 8);
    h5_put_integer_attribute("run-5.h5", "/", "step", 9);
    h5_set_real("run-5.h5", "/arrays/mean", 3, 0.5);
    STEP("latest a.h5 run-*.h5 run-0.h5");
    STEP("refuse a.h5 run-5.h5 \"mean\" does not match its checksum");
    run_steps(2);
}

Test(results, hdf5_alone_can_read_them_by_the_manual)
{
    write_file("spec.yaml", "mesh: {bisect: 3}\n");
    make("a", text_of("-n 2 %s", source_of((grid_plan){{3, 2, 2}, MIXED, 4, UNTIDY})), "");
    make("b", text_of("-n 2 -c spec.yaml %s", cohesive_layer()), "");
    STEP("linear");
    STEP("write a.h5 a.out");
    STEP("write b.h5 b.out");
    run_steps(2);
    RUN_PYTHON("results", "for n in 'ab': check_by_the_manual(n + '.h5', n + '.out')");
}

/* The file has no dataset that later releases added. */
Test(results, serve_files_of_the_first_release)
{
    run_ok("cp %s/tests/fixtures/version1.h5 old.h5", SOURCE_DIR);
    int parts = (int)h5_integer_attribute("old.h5", "/", "parts");
    run_ok(
        "mesh-partition -n 2 -m hilbert old.h5 | mesh-ghost | mesh-faces | mesh-lnodes > new.h5");
    STEP("box");
    STEP("write old.h5 old.out");
    expect_same("new", "old.out");
    run_steps(parts > 2 ? parts : 2);
}
