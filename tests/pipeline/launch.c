/* How a command starts: alone, as a launcher's only task, or as one of several. Launchers other
 * than the build's own are played by their variables; scripts/test-slurm has the real ones. */
#include "support/stages.h"

#include <signal.h>
#include <string.h>

static void set_up(void)
{
    enter_scratch_folder();
    test_mesh mesh = grid((grid_plan){.n = {3, 2, 2}, .seed = 1});
    write_inputs(&mesh, "partition: {parts: 3}");
    run_ok("mesh-prepare -c spec.yaml -s partition,ghost -o expected.h5 in.msh");
    use_real_processes();
}

TestSuite(launch, .init = set_up, .fini = leave_scratch_folder, .timeout = 900);

#define PREPARE "mesh-prepare -q -c spec.yaml -s partition,ghost -o out.h5 in.msh"
#define PIPE "mesh-partition -q -c spec.yaml in.msh | mesh-ghost -q > out.h5"
#define STEP "SLURM_JOBID=7 SLURM_NODELIST=a SLURM_STEP_ID=0 "

Test(launch, help_and_version_need_no_mpi_and_come_once)
{
    const char *broken_mpi = "OMPI_MCA_pml=absent PMI_PORT=none";
    cr_assert_neq(run("ulimit -c 0; %s mesh-info expected.h5", broken_mpi).status, 0);
    const char *version = run_ok("%s mesh-info --version", broken_mpi).out;
    cr_assert(strstr(version, "mesh-info (meshprep) "));
    cr_assert(strstr(run_ok("%s mesh-ghost -l 2 -h", broken_mpi).out, "usage: mesh-ghost"));
    cr_assert_str_eq(run_ok("%s mesh-info --version", launcher(3)).out, version);
    run_refused(1, "cannot write", "mesh-info --version >/dev/full");
    run_refused(2, "-Z", "%s mesh-info -Z", launcher(3));
}

Test(launch, the_only_task_may_run_a_pipe)
{
    const char *starts[] = {launcher(1), STEP "SLURM_STEP_NUM_TASKS=1 SLURM_PROCID=0"};
    for (int i = 0; i < LENGTH(starts); i++) {
        run_ok("rm -f out.h5; %s bash -o pipefail -c '" PIPE "'", starts[i]);
        assert_same_files("out.h5", "expected.h5");
    }
}

Test(launch, tasks_that_mpi_cannot_join_are_refused)
{
    outcome slurm = run_refused(1, "srun started 4 tasks", STEP "SLURM_STEP_NUM_TASKS=4 " PREPARE);
    cr_assert(strstr(slurm.err, "srun --mpi=pmix"), "%s", slurm.err);
    run_refused(1, "the launcher started 3 tasks", "MV2_COMM_WORLD_SIZE=3 " PREPARE);
    run_ok("test ! -e out.h5");
}

Test(launch, one_task_of_several_may_run_a_command_alone)
{
    run_ok("%s bash -o pipefail -c 'mkdir first || exit 0; export MESHPREP_ALONE=1; " PIPE "'",
           launcher(2));
    assert_same_files("out.h5", "expected.h5");
}

Test(launch, a_hangup_stays_ignored_under_nohup)
{
    run_ok("nohup " FAULTY " signal %d 0 H5Dcreate2 2 " PREPARE, SIGHUP);
    assert_same_files("out.h5", "expected.h5");
    static const int fatal[] = {SIGHUP, SIGSEGV};
    for (int i = 0; i < LENGTH(fatal); i++) {
        outcome ended = run("rm -f out.h5; ulimit -c 0; env --default-signal " FAULTY
                            " signal %d 0 H5Dcreate2 2 " PREPARE "; exit",
                            fatal[i]);
        cr_assert_neq(ended.status, 0);
        cr_assert_str_empty(run_ok("find . -name '*out.h5*'").out);
    }
}
