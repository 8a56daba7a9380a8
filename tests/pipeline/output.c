/* Whatever happens, the target is the old file or the complete new one. */
#include "support/stages.h"

#include <signal.h>
#include <sys/stat.h>

/* Makes out.h5, a copy of it in old.h5, and in new.h5 what `change` makes of it. */
static void set_up(void)
{
    enter_scratch_folder();
    test_mesh mesh = grid((grid_plan){.n = {4, 3, 3}, .fill = MIXED, .seed = 1, UNTIDY});
    write_inputs(&mesh, "partition: {parts: 3}");
    run_ok(BATCH " %s + mesh-lnodes -d 4 -o new.h5 out.h5 && cp out.h5 old.h5",
           all_stages("out.h5"));
    use_real_processes();
}

TestSuite(output, .init = set_up, .fini = leave_scratch_folder, .timeout = 900);

static const char change[] = "mesh-lnodes -q -d 4";

static void expect_no_temporaries(void)
{
    cr_assert_str_empty(run_ok("find . \"$TMPDIR\" -type f -name '*.tmp'").out);
}

static void expect_the_old_file(void)
{
    run_ok("cmp out.h5 old.h5");
    expect_no_temporaries();
}

/* From the reading of the input to the last step. Rank 0 makes all of these calls. */
static const char *const moments[] = {"H5Dread 1",    "H5Fcreate 1", "copy_file_range 3",
                                      "H5Dcreate2 9", "pwrite 5",    "H5Fclose 2",
                                      "rename 1"};

Test(output, a_signal_at_any_moment_leaves_the_old_file)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP, SIGXCPU, SIGUSR1};
    for (int i = 0; i < 2 * LENGTH(moments); i++) {
        int number = i < LENGTH(moments) ? signals[i % LENGTH(signals)] : SIGKILL;
        outcome result =
            run("ulimit -c 0; env --default-signal " FAULTY " signal %d 0 %s %s -i out.h5; exit",
                number, moments[i % LENGTH(moments)], change);
        cr_assert_eq(result.status, 128 + number, "status %d: %s", result.status, result.err);
        run_ok("cmp out.h5 old.h5");
        if (number != SIGKILL)
            expect_no_temporaries();
    }
    run_ok("%s -i out.h5", change);
    assert_same_files("out.h5", "new.h5");
}

Test(output, a_signal_in_a_pipeline_leaves_no_temporary_file)
{
    outcome result =
        run("cat out.h5 | " FAULTY " signal %d 0 pwrite 1 %s > piped.h5", SIGTERM, change);
    cr_assert_eq(result.status, 128 + SIGTERM);
    expect_no_temporaries();
}

Test(output, a_signal_to_one_rank_ends_the_job_and_leaves_the_old_file)
{
    for (int i = 0; i < 3; i++) {
        int number = i ? SIGKILL : SIGTERM;
        outcome result = run("%s " FAULTY " signal %d %d MPI_File_write_at 3 %s -i out.h5",
                             on_ranks(3), number, 2 - i, change);
        cr_assert_neq(result.status, 0);
        run_ok("cmp out.h5 old.h5");
        if (number != SIGKILL)
            expect_no_temporaries();
    }
}

Test(output, a_limit_on_the_size_of_files_leaves_the_old_one)
{
    size_t size;
    read_file("new.h5", &size);
    /* In KiB: within the copy of the old groups, within the new one, and at the very end. */
    const size_t limits[] = {1, size / 4096, size * 7 / 8192, (size - 1) / 1024};
    for (int i = 0; i < LENGTH(limits); i++) {
        run_refused(1, "File too large", "ulimit -f %zu; %s -i out.h5", limits[i], change);
        expect_the_old_file();
    }
    run_refused(1, "File too large", "ulimit -f 8; mesh-partition -o out.h5 in.msh");
    run_refused(1, "File too large", "ulimit -f 8; cat old.h5 | mesh-ghost -o out.h5");
    expect_the_old_file();
}

Test(output, a_full_device_and_a_closed_pipe_are_errors)
{
    run_refused(1, "No space left", "%s out.h5 > /dev/full", change);
    run_refused(1, "No space left", "mesh-export out.h5 > /dev/full");
    run_refused(1, "No space left", "mesh-info out.h5 > /dev/full");
    run_refused(1, "Broken pipe", "mesh-lnodes -d 12 --coords out.h5 | head -c 10 > /dev/null");
    run_refused(1, "standard output", "%s out.h5 >&-", change);
    run_refused(1, "truncated", "head -c 20000 out.h5 | mesh-ghost -o out.h5");
    expect_the_old_file();
}

Test(output, a_place_that_cannot_be_written_is_an_error)
{
    run_refused(1, "nowhere/new.h5", "%s -o nowhere/new.h5 out.h5", change);
    run_refused(1, "nowhere/new.h5", "%s %s -o nowhere/new.h5 out.h5", on_ranks(2), change);
    run_refused(1, "folder", "%s -o . out.h5", change);
    run_refused(1, "TMPDIR", "TMPDIR=$PWD/nowhere %s out.h5 > piped.h5", change);
    run_refused(1, "symbolic links", "ln -s loop loop && %s -o loop out.h5", change);
    expect_the_old_file();
}

static struct stat status_of(const char *path)
{
    struct stat status;
    cr_assert_eq(lstat(path, &status), 0);
    return status;
}

Test(output, a_replaced_file_keeps_its_permissions_and_a_new_one_follows_the_umask)
{
    static const mode_t modes[] = {0600, 0664, 0751};
    for (int i = 0; i < LENGTH(modes); i++) {
        cr_assert_eq(chmod("out.h5", modes[i]), 0);
        run_ok("umask 022; %s %s %s out.h5", on_ranks(i == 1 ? 2 : 1), change,
               i ? "-i" : "-o out.h5");
        cr_assert_eq(status_of("out.h5").st_mode & ALLPERMS, modes[i]);
    }
    run_ok("umask 027; %s -o fresh.h5 old.h5", change);
    cr_assert_eq(status_of("fresh.h5").st_mode & ALLPERMS, 0640);
}

Test(output, symbolic_links_and_named_pipes_stay_what_they_are)
{
    run_ok("mkdir a && ln -s ../out.h5 a/near && ln -s a/near far && ln -s ../made.h5 a/dangling");
    run_ok("%s -i far && %s -o a/dangling old.h5", change, change);
    cr_assert(S_ISLNK(status_of("far").st_mode) && S_ISLNK(status_of("a/near").st_mode) &&
              S_ISLNK(status_of("a/dangling").st_mode));
    assert_same_files("out.h5", "new.h5");
    assert_same_files("made.h5", "new.h5");

    run_ok("mkfifo pipe; cat pipe > piped.h5 & %s -o pipe <(cat old.h5) && wait", change);
    cr_assert(S_ISFIFO(status_of("pipe").st_mode));
    assert_same_files("piped.h5", "new.h5");
    expect_no_temporaries();
}

Test(output, two_jobs_on_one_target_do_not_mix)
{
    /* The first job stops half way, and the second runs from start to end meanwhile. */
    run_ok(FAULTY
           " signal %d 0 pwrite 5 %s -o out.h5 old.h5 & "
           "until [[ $(< /proc/$!/stat) == *') T '* ]]; do kill -0 $! || exit; sleep 0.02; done; "
           "mesh-partition -n 2 -o out.h5 in.msh && cp out.h5 second.h5; kill -CONT $!; wait $!",
           SIGSTOP, change);
    cr_assert_eq(check_file("second.h5")->parts, 2);
    assert_same_files("out.h5", "new.h5");
    expect_no_temporaries();
}
