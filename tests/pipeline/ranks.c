/* Nothing in a file depends on how it was made: on ranks, pipes, threads or message sizes. */
#include "support/stages.h"

#include "core/base/scope.h"

#include <string.h>

TestSuite(ranks, IN_SCRATCH_FOLDER);

static const char rich[] = "ghost: {layers: 2, fem: c, store: [cell2cell, node2cell]}\n"
                           "faces: {edges: true, store: [edge2cell, cell2cellFace]}\n"
                           "lnodes: {degree: [3, -2], coords: true}";

static void run_piped(const test_mesh *mesh, const char *spec)
{
    write_inputs(mesh, text_of("%s\n%s", spec, rich));
    run_ok(
        "mesh-partition -c spec.yaml <in.msh | mesh-ghost | mesh-faces - | mesh-lnodes >piped.h5");
    check_file("piped.h5");
}

static void expect_the_same(const char *environment, int ranks)
{
    run_ok("%s %s " BATCH " %s", environment, on_ranks(ranks), all_stages("out.h5"));
    assert_same_files("piped.h5", "out.h5");
}

Test(ranks, the_commands_give_one_file_through_pipes_and_under_a_launcher)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 3, 3},
                                      .fill = MIXED,
                                      .seed = 1,
                                      UNTIDY,
                                      .order = 2,
                                      .mirror = true,
                                      .baffle = true,
                                      .wires = true});
    use_real_processes();
    run_piped(&mesh, "partition: {parts: 7}");
    run_ok("%s mesh-partition -c spec.yaml -o 1.h5 in.msh && %s mesh-ghost -o 2.h5 1.h5 && "
           "%s mesh-faces -i 2.h5 && %s mesh-lnodes -o out.h5 2.h5",
           on_ranks(2), on_ranks(3), on_ranks(2), on_ranks(3));
    assert_same_files("piped.h5", "out.h5");
    expect_the_same("OMP_NUM_THREADS=3", 1);
    expect_the_same("", 2);
    expect_the_same("", 3);
    expect_the_same("MESHPREP_PEER_LIMIT=1", 5);
}

Test(ranks, a_periodic_mesh_gives_one_file_on_one_to_eight)
{
    test_mesh mesh =
        grid((grid_plan){.n = {3, 2, 1}, .fill = MIXED, .seed = 2, UNTIDY, .periodic = 7});
    run_piped(&mesh, "partition: {parts: 5, method: hilbert}");
    for (int ranks = 1; ranks <= 8; ranks++)
        expect_the_same("", ranks);
}

Test(ranks, messages_and_transfers_may_be_split_anywhere_and_relayed)
{
    test_mesh mesh =
        grid((grid_plan){.n = {2, 2, 2}, .seed = 3, UNTIDY, .periodic = 1, .wires = true});
    run_piped(&mesh, "refine: [{level: 1, group: first}]\npartition: {parts: 4}");
    expect_the_same("MESHPREP_TRANSFER_LIMIT=8", 1);
    expect_the_same("MESHPREP_TRANSFER_LIMIT=100", 3);
    expect_the_same("MESHPREP_TRANSFER_LIMIT=100 MESHPREP_PEER_LIMIT=1", 3);
}

static int64_t widest(numbers values)
{
    values = sorted(values);
    return values.count ? MESH_MAX(-1 - values.at[0], values.at[values.count - 1]) : 0;
}

Test(ranks, numbers_take_64_bits_only_where_they_need_them)
{
    test_mesh mesh =
        grid((grid_plan){.n = {3, 3, 2}, .fill = MIXED, .seed = 4, UNTIDY, .periodic = 2});
    run_piped(&mesh, "partition: {parts: 4}");
    strings paths = h5_datasets("piped.h5");
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        expect_the_same("MESHPREP_NARROW_LIMIT=127", ranks);
        int wide = 0;
        for (int64_t i = 0; i < paths.count; i++) {
            const char *path = paths.at[i];
            int usual = h5_integer_size("piped.h5", path);
            int lowered = h5_integer_size("out.h5", path);
            cr_assert(usual <= 4, "%s is wide", path);
            cr_assert(lowered == usual || widest(h5_numbers("out.h5", path)) > 127, "%s", path);
            wide += lowered == 8;
        }
        cr_assert(wide > 20 && h5_integer_size("out.h5", "/mesh/cell2node/offsets") == 8);
        cr_assert_eq(h5_integer_size("out.h5", "/lnodes/3/face_code"), 2);
    }
    run_ok("mesh-info --check out.h5 && mesh-ghost -i out.h5 && mesh-faces -i out.h5");
    assert_same_files("piped.h5", "out.h5");
}

Test(ranks, there_may_be_more_ranks_than_cells)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 2}});
    run_piped(&mesh, "partition: {parts: 3}");
    expect_the_same("", 6);
}

Test(ranks, the_parts_default_to_the_ranks)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 3}});
    cr_assert_eq(prepare(&mesh, 3, "{}")->parts, 3);
}

Test(ranks, a_file_is_continued_and_repartitioned_on_other_counts)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 3, 2},
                                      .fill = MIXED,
                                      .seed = 5,
                                      UNTIDY,
                                      .order = 2,
                                      .periodic = 1,
                                      .baffle = true,
                                      .wires = true});
    write_msh(&mesh, "in.msh");
    run_ok("%s mesh-partition -n 4 -o old.h5 in.msh", on_ranks(2));
    run_ok("%s " BATCH " mesh-ghost -i old.h5 + mesh-faces -i old.h5", on_ranks(3));
    run_ok("%s " BATCH " mesh-partition -n 7 -o new.h5 old.h5 + mesh-ghost -i new.h5", on_ranks(5));
    check_import(check_file("old.h5"), &mesh);
    model *m = check_file("new.h5");
    check_import(m, &mesh);
    check_sides(m, &mesh);
    cr_assert(m->parts == 7 && !h5_has("new.h5", "/faces"));

    ragged origins = h5_ragged("new.h5", "/mesh/cell2origin");
    numbers old_tags = h5_numbers("old.h5", "/mesh/cell_tag");
    numbers new_tags = h5_numbers("new.h5", "/mesh/cell_tag");
    for (int64_t i = 0; i < new_tags.count; i++)
        assert_numbers("origin", origins.row[i], NUMBERS(index_of(old_tags, new_tags.at[i])));
    run_ok("mesh-partition -n 7 < old.h5 | mesh-ghost > alone.h5");
    assert_same_files("new.h5", "alone.h5");
}
