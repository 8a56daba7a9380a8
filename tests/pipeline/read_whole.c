/* Odd but legal MSH files, all the way through the stages. */
#include "support/check.h"
#include "support/h5.h"
#include "support/reading.h"

TestSuite(read_whole, IN_SCRATCH_FOLDER);

/* A square and a triangle with these five node tags. The elements' tags are the first two. */
static const char *two_cells(const int64_t t[5])
{
    return text_of("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                   "$Nodes\n1 5 0 0\n2 1 0 5\n%1$ld\n%2$ld\n%3$ld\n%4$ld\n%5$ld\n"
                   "0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 0.5 0\n$EndNodes\n"
                   "$Elements\n2 2 0 0\n2 1 3 1\n%1$ld %1$ld %2$ld %3$ld %4$ld\n"
                   "2 1 2 1\n%2$ld %2$ld %5$ld %3$ld\n$EndElements\n",
                   t[0], t[1], t[2], t[3], t[4]);
}

static void prepare(int ranks, const char *input, const char *output)
{
    run_ok("%s mesh-partition -n 2 -m hilbert -o %s %s", on_ranks(ranks), output, input);
}

/* The tags in `file` stand where those from 1 stand in plain.h5. */
static void check_tags(const char *file, const char *path, const int64_t *tags)
{
    numbers expected = h5_numbers("plain.h5", path);
    for (int64_t i = 0; i < expected.count; i++)
        expected.at[i] = tags[expected.at[i] - 1];
    assert_numbers(path, h5_numbers(file, path), expected);
}

Test(read_whole, unordered_zero_and_wide_tags_give_the_same_mesh_and_are_kept)
{
    static const int64_t tags[][5] = {
        {1, 2, 5, 3, 4}, {0, 1, 2, 3, 4}, {2147483648, INT64_MAX - 1, 7, 4294967303, 0}};
    write_file("plain.msh", "%s", two_cells((int64_t[]){1, 2, 3, 4, 5}));
    prepare(1, "plain.msh", "plain.h5");
    for (int i = 0; i < LENGTH(tags); i++) {
        write_file("odd.msh", "%s", two_cells(tags[i]));
        prepare(i + 1, "odd.msh", "odd.h5");
        run_ok("for d in coords cell2node cell_type; do h5diff plain.h5 odd.h5 /mesh/$d || exit; "
               "done");
        check_tags("odd.h5", "/mesh/node_tag", tags[i]);
        check_tags("odd.h5", "/mesh/cell_tag", tags[i]);
    }
    run_ok("mesh-ghost odd.h5 | mesh-faces | mesh-lnodes -d 2 > all.h5");
    check_file("all.h5");
}

Test(read_whole, a_surface_in_two_groups_has_each_cell_once_and_in_both)
{
    const char *entity = "$Entities\n0 0 1 0\n1 0 0 0 2 1 0 2 7 9 0\n$EndEntities\n";
    write_file("4.msh", "%s%s", two_cells((int64_t[]){1, 2, 3, 4, 5}), entity);
    write_file("2.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                        "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0.5 0\n$EndNodes\n"
                        "$Elements\n4\n1 3 2 7 1 1 2 3 4\n2 2 2 7 1 2 5 3\n"
                        "3 3 2 9 1 1 2 3 4\n4 2 2 9 1 2 5 3\n$EndElements\n");
    prepare(1, "4.msh", "4.h5");
    numbers zones = h5_numbers("4.h5", "/mesh/cell_zone");
    assert_numbers("groups", h5_numbers("4.h5", "/mesh/group_tag"), NUMBERS(7, 9));
    cr_assert_eq(zones.count, 2);
    for (int cell = 0; cell < 2; cell++)
        assert_numbers("zone", h5_ragged("4.h5", "/mesh/zone2group").row[zones.at[cell]],
                       NUMBERS(0, 1));
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        prepare(ranks, "2.msh", "2.h5");
        run_ok("h5diff 2.h5 4.h5");
    }
}

/* The comment is a hole in the file, so it takes no room on the disk. */
Test(read_whole, a_tiny_mesh_behind_2_gib_of_comments)
{
    write_file("plain.msh", "%s", two_cells((int64_t[]){1, 2, 3, 4, 5}));
    run_ok("echo '$Comments' > far.msh && truncate -s 2049M far.msh && "
           "printf '\\n$EndComments\\n' | cat - plain.msh >> far.msh");
    prepare(1, "plain.msh", "plain.h5");
    for (int ranks = 1; ranks <= 2; ranks++) {
        prepare(ranks, "far.msh", "far.h5");
        run_ok("h5diff plain.h5 far.h5");
    }
}

Test(read_whole, a_faulty_file_gets_one_message_and_leaves_no_output)
{
    write_file("bad.msh", "%s", replaced(two_cells((int64_t[]){1, 2, 3, 4, 5}), "0.5", "0,5"));
    for (int ranks = 1; ranks <= 3; ranks += 2)
        run_refused(1, "bad.msh: line 16: expected a coordinate, found \"0,5\"",
                    "%s mesh-partition -o out.h5 bad.msh", on_ranks(ranks));
    cr_assert_str_eq(run_ok("ls -A").out, "bad.msh\n");
}
