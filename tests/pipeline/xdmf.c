/* XDMF, read and written. xdmf.py writes the files and knows what is in them. */
#include "core/base/feature.h"
#include "support/h5.h"
#include "support/python.h"
#include "support/stages.h"

#include <ctype.h>
#include <string.h>

TestSuite(xdmf, IN_SCRATCH_FOLDER, .disabled = !MESH_HAS_EXPAT || !MESH_HAS_ZLIB);

/* Writes STEM.h5 and STEM.json. Several ranks must do and say the same as one. */
static const char *import(int ranks, const char *arguments, const char *stem)
{
    const char *command = text_of("mesh-partition -n 2 -m hilbert %s", arguments);
    const char *said = run_ok("%s -o %s.h5", command, stem).err;
    if (ranks > 1) {
        cr_expect_str_eq(said, run_ok("%s %s -o many.h5", on_ranks(ranks), command).err);
        assert_same_files("many.h5", text_of("%s.h5", stem));
    }
    write_file(text_of("%s.json", stem), "%s", run_ok("mesh-info --json %s.h5", stem).out);
    return said;
}

static void expect_same_bytes(const char *a, const char *b)
{
    size_t sizes[2];
    const char *first = read_file(a, &sizes[0]);
    const char *second = read_file(b, &sizes[1]);
    cr_expect(sizes[0] == sizes[1] && memcmp(first, second, sizes[0]) == 0, "%s", b);
}

static void write_and_read_again(int ranks, int n)
{
    run_ok("mesh-export -o out%d.xdmf read%d.h5", n, n);
    if (ranks > 1) {
        run_ok("%s mesh-export -o shared.xdmf read%d.h5", on_ranks(ranks), n);
        expect_same_bytes("shared.h5", text_of("out%d.h5", n));
    }
    const char *said = import(ranks, text_of("out%d.xdmf", n), text_of("again%d", n));
    cr_expect(!strstr(said, "warning"), "%s", said);
}

static void read_and_write_cases(void)
{
    size_t size;
    char *rest = read_file("cases", &size);
    const char *written = read_file("written", &size);
    for (int n = 0; rest; n++) {
        const char *arguments = strsep(&rest, "\n");
        bool is_one_cell = isupper(*arguments) && strchr(arguments, '_');
        int ranks = is_one_cell ? 1 : 3;
        const char *said = import(ranks, arguments, text_of("read%d", n));
        if (strcmp(arguments, "indirect.xdmf") == 0)
            cr_expect(strstr(said, "\"short\": indirect.xdmf: line"), "%s", said);
        else if (strcmp(arguments, "mixed.xdmf") == 0)
            cr_expect(strstr(said, "on 2 elements of too low a dimension"), "%s", said);
        else
            cr_expect(!strstr(said, "warning"), "%s: %s", arguments, said);
        if (strstr(written, arguments))
            write_and_read_again(ranks, n);
    }
}

static void keep_a_crack_open(void)
{
    cr_expect(strstr(import(3, "crack.xdmf", "crack"), "4 points between pieces are not joined"));
    cr_expect_eq(h5_numbers("crack.h5", "/mesh/node_tag").count, 3 * 8 - 2);
}

static void refuse_faulty_files(void)
{
    static const char *const faults[][2] = {
        {"node.xdmf", "cell 7 has point 30, but there are 30"},
        {"count.xdmf", "line 1: the Topology has 64 values"},
        {"cut.xdmf", "ends within an element"},
        {"pentagon.xdmf", "polygon"},
        {"circle.xdmf", "go in a circle"},
        {"lattice.xdmf", "997002999 nodes has no data"},
        {"text.xdmf", "fewer than the 9000000000 values"},
        {"hdf.xdmf", "HDF.h5 has 90 in /data0"},
        {"raw.xdmf", "u.bin is too short"},
        {"outside.xdmf", "folder"},
        {"link.xdmf", "behind a link"},
        {"unwritten.xdmf", "never written"},
        {"dolfinx_sides.xdmf", "give it with --tags"},
        {"HDF.xdmf --tags moved.xdmf", "a node where the mesh has none"},
        {"HDF.xdmf --tags stranger.xdmf", "none of its cells"},
        {"HDF.xdmf --tags regular.xdmf", "regular.xdmf: line"},
        {"single.xdmf --tags HDF.xdmf", "dimension 3, but the mesh only 2"},
        {"HDF.xdmf --tags tags.yaml", "must be XDMF"}};
    for (size_t f = 0; f < sizeof faults / sizeof *faults; f++)
        run_refused(1, faults[f][1], "%s mesh-partition %s -o no.h5", on_ranks(3), faults[f][0]);
}

static void keep_the_users_files(void)
{
    run_refused(1, "HDF.h5", "mesh-partition HDF.xdmf -o HDF.h5");
    run_refused(1, "single.xdmf", "mesh-partition HDF.xdmf --tags single.xdmf -o single.xdmf");
    run_refused(1, "single.h5", "mesh-partition HDF.xdmf --tags single.xdmf -o single.h5");
    run_refused(1, "read0.h5: is a meshprep file", "mesh-export read0.h5 -o read0.xdmf");
    run_refused(2, "needs -o NAME.xdmf", "mesh-export -f xdmf read0.h5");
}

Test(xdmf, is_read_from_other_programs_and_written_for_dolfinx)
{
    RUN_PYTHON("xdmf", "write_all()");
    read_and_write_cases();
    keep_a_crack_open();
    refuse_faulty_files();
    keep_the_users_files();
    RUN_PYTHON("xdmf", "check_all()");
}
