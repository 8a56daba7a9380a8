/* Writing as on a cluster: collective transfers, hints, odd file systems and awkward paths.
 * faults/disk.c plays the file system. */
#include "support/disk.h"
#include "support/h5.h"
#include "support/launcher.h"
#include "support/stages.h"

#include <errno.h>
#include <hdf5.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STRIPE = 512 };

#define COLLECTIVE "MESHPREP_IO_MODE=collective "
/* The ranks need several rounds for a large dataset, and MPI several for each of those. */
#define SMALL_STRIPES                                                                              \
    COLLECTIVE "MESHPREP_TRANSFER_LIMIT=4096 "                                                     \
               "MESHPREP_IO_HINTS=striping_unit=512,cb_buffer_size=2048,romio_cb_write=enable "

/* Open MPI has two implementations of MPI-IO. The last of these is always ROMIO. */
static const char *const implementations[] = {
    "OMPI_MCA_io=ompio OMPI_MCA_io_ompio_num_aggregators=3 ",
#ifdef OPEN_MPI
    "OMPI_MCA_io=^ompio ",
#endif
};

/* Two parts leave one of three ranks with nothing to write. */
static void set_up(void)
{
    enter_scratch_folder();
    test_mesh mesh = grid((grid_plan){.n = {4, 3, 3}, .fill = MIXED, .seed = 1, UNTIDY});
    write_inputs(&mesh, "partition: {parts: 2}\nlnodes: {degree: 4, coords: true}");
    run_ok("mesh-prepare -q -c spec.yaml -o plain.h5 in.msh && mesh-export -o plain.vtu plain.h5");
    use_real_processes();
}

TestSuite(writing, .init = set_up, .fini = leave_scratch_folder, .timeout = 900);

static long logged(const char *call)
{
    return strtol(run("grep -c %s log", call).out, NULL, 10);
}

static size_t size_of(const char *path)
{
    size_t size;
    read_file(path, &size);
    return size;
}

static void expect_no_temporaries(void)
{
    cr_assert_str_empty(run_ok("find . -name '*.tmp'").out);
}

/* The first command writes datasets, the second copies most of them, and the third exports. */
static const char *three_writers(const char *name)
{
    return text_of(BATCH " mesh-prepare -q -c spec.yaml -o %s.h5 in.msh + mesh-lnodes -qi %s.h5 + "
                         "mesh-export -q -o %s.vtu %s.h5",
                   name, name, name, name);
}

static void expect_the_plain_files(const char *name)
{
    assert_same_files(text_of("%s.h5", name), "plain.h5");
    run_ok("cmp %s.vtu plain.vtu", name);
}

static void expect_aligned_datasets(const char *path)
{
    strings paths = h5_datasets(path);
    hid_t file = h5_hold(path);
    int large = 0;
    for (int64_t i = 0; i < paths.count; i++) {
        hid_t dataset = H5Dopen2(file, paths.at[i], H5P_DEFAULT);
        bool is_large = H5Dget_storage_size(dataset) >= 8 * (hsize_t)STRIPE;
        cr_expect(!is_large || H5Dget_offset(dataset) % STRIPE == 0, "%s", paths.at[i]);
        large += is_large;
        H5Dclose(dataset);
    }
    h5_release(file);
    cr_assert_geq(large, 3);
}

Test(writing, collective_transfers_give_the_same_files_with_aligned_datasets)
{
    for (int i = 0; i < LENGTH(implementations); i++) {
        run_ok("%s" SMALL_STRIPES "%s %s %s", implementations[i], launcher(3), on_disk(0, 0),
               three_writers("out"));
        expect_the_plain_files("out");
        expect_aligned_datasets("out.h5");
        if (i == LENGTH(implementations) - 1)
            cr_assert_gt(logged("write_at_all"), 3 * h5_datasets("out.h5").count);
        else
            cr_assert_eq(logged("write_at_all"), 0);
        remove("log");
    }
}

Test(writing, only_rank_0_claims_space_and_small_files_do_not_grow)
{
    run_ok(COLLECTIVE "%s %s %s", launcher(3), on_disk(0, 0), three_writers("out"));
    expect_the_plain_files("out");
    cr_assert_leq(size_of("out.h5"), size_of("plain.h5") * 21 / 20);
    cr_assert_str_eq(run_ok("grep fallocate log | sort -u | wc -l").out, "1\n");
}

Test(writing, odd_answers_to_fallocate_and_flock_are_no_errors)
{
    static const int answers[] = {LUSTRE_ANSWER, ENOSYS, EOPNOTSUPP, EINVAL, ENOLCK};
    for (int i = 0; i < LENGTH(answers); i++) {
        run_ok("%s %s %s", lone_start_variables(), on_disk(answers[i], 0), three_writers("out"));
        expect_the_plain_files("out");
    }
    run_ok(SMALL_STRIPES "%s %s %s", launcher(3), on_disk(LUSTRE_ANSWER, 0), three_writers("out"));
    expect_the_plain_files("out");
    run_refused(1, strerror(EDQUOT), "%s mesh-ghost -i out.h5", on_disk(EDQUOT, 0));
    run_refused(1, strerror(EIO), "%s mesh-export -o out.vtu out.h5", on_disk(EIO, 0));
    expect_the_plain_files("out");
}

/* The disk fills up in the copy, in the last datasets, or in an export; with or without warning. */
Test(writing, a_full_disk_is_one_error_in_collective_transfers_too)
{
    const struct {
        int answer;
        size_t capacity;
        const char *command;
    } cases[] = {{0, size_of("plain.h5") * 9 / 10, "mesh-lnodes -qi out.h5"},
                 {LUSTRE_ANSWER, size_of("plain.h5") * 9 / 10, "mesh-lnodes -qi out.h5"},
                 {LUSTRE_ANSWER, size_of("plain.h5") / 3, "mesh-lnodes -qi out.h5"},
                 {LUSTRE_ANSWER, size_of("plain.vtu") / 2, "mesh-export -q -o out.vtu out.h5"}};
    run_ok("cp plain.h5 out.h5 && cp plain.vtu out.vtu");
    for (int i = 0; i < LENGTH(cases); i++) {
        run_refused(1, strerror(ENOSPC), "%s" SMALL_STRIPES "%s %s %s",
                    implementations[i % LENGTH(implementations)], launcher(3),
                    on_disk(cases[i].answer, cases[i].capacity), cases[i].command);
        run_ok("cmp out.h5 plain.h5 && cmp out.vtu plain.vtu");
        expect_no_temporaries();
    }
}

Test(writing, mpi_io_creates_the_file_with_the_hints)
{
    run_ok("umask 022; MESHPREP_IO_HINTS='cb_nodes=1, note=striped,' %s %s %s", launcher(2),
           on_disk(0, 0), three_writers("out"));
    /* The second file replaces the first, and is private until then. */
    cr_assert_str_eq(run_ok("grep create log").out, "create MPI_File_open 644 striped\n"
                                                    "create MPI_File_open 600 striped\n"
                                                    "create MPI_File_open 644 striped\n");
    cr_assert_eq(logged("write_at_all"), 0, "ranks on one machine write on their own");
    outcome alone = run_ok("rm log; MESHPREP_IO_HINTS=note=alone %s mesh-lnodes -qi plain.h5 && "
                           "grep create log",
                           on_disk(0, 0));
    cr_assert_str_eq(alone.out, "create MPI_File_open 600 alone\n");
    cr_assert_str_empty(alone.err);
}

Test(writing, bad_settings_are_one_error)
{
    static const char *const hints[] = {"cb_nodes", "=4", "a=1,b=", "a=1 b=2", "a=1;b=2", "a b=1"};
    for (int i = 0; i < LENGTH(hints); i++)
        run_refused(1, "is not key=value", "MESHPREP_IO_HINTS='%s' %s mesh-ghost -i plain.h5",
                    hints[i], i ? "" : launcher(2));
    run_refused(1, "too long", "MESHPREP_IO_HINTS=%0300d=1 mesh-ghost -i plain.h5", 0);
    run_refused(1, "not auto, collective or independent",
                "MESHPREP_IO_MODE=yes mesh-ghost -i plain.h5");
    expect_no_temporaries();
}

Test(writing, paths_may_have_colons_and_thousands_of_bytes)
{
    const char *folder = "ufs:a";
    while (strlen(folder) < PATH_MAX - 1000)
        folder = text_of("%s/%0250d", folder, 0);
    const char *const names[] = {"nfs:12:30", text_of("%s/b:%0240d", folder, 0)};
    run_ok("mkdir -p %s", folder);
    for (int i = 0; i < LENGTH(implementations); i++) {
        /* The shell holds the names, which would make its line too long. */
        setenv("SHORT", names[0], 1);
        setenv("LONG", names[1], 1);
        run_ok("%s" COLLECTIVE "%s %s + %s", implementations[i], launcher(2),
               three_writers("$SHORT"), three_writers("$LONG") + strlen(BATCH));
        run_ok("mv $SHORT.h5 a.h5; mv $SHORT.vtu a.vtu; mv $LONG.h5 b.h5; mv $LONG.vtu b.vtu");
        expect_the_plain_files("a");
        expect_the_plain_files("b");
        expect_no_temporaries();
    }
}
