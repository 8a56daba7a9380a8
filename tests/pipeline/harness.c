/* What all other tests rely on: assertions are on, and a server behaves as a process does. */
#include "support/stages.h"

#include "core/base/assert.h"

#include <stdlib.h>
#include <string.h>

static void set_up(void)
{
    enter_scratch_folder();
    test_mesh mesh = grid((grid_plan){.n = {3, 2}});
    write_inputs(&mesh, "partition: {parts: 2}");
}

TestSuite(harness, .init = set_up, .fini = leave_scratch_folder, .timeout = 900);

Test(harness, assertions_are_on_here_and_in_what_a_test_starts)
{
    cr_assert(mesh_assertions_on);
    cr_assert_str_eq(run_ok("printenv MESHPREP_ASSERT").out, "1\n");
}

Test(harness, only_the_launchers_remark_on_a_status_is_dropped)
{
#define RULE "--------------------------------------------------------------------------\n"
#define REMARK RULE "prterun detected that one or more processes exited with non-zero status\n" RULE
#define ABORTED RULE "MPI_ABORT was invoked\n" RULE
    char text[] = "first\n" REMARK REMARK ABORTED "second\n" REMARK RULE;
    cr_assert_str_eq(without_launcher_remarks(text), "first\n" ABORTED "second\n" RULE);
}

/* Only a new process loads MPI's library. */
static bool starts_a_process(const char *variables, int ranks)
{
    return strstr(
        run_ok("LD_DEBUG=files %s %s mesh-info --version", variables, on_ranks(ranks)).err,
        "libmpi");
}

Test(harness, commands_run_in_a_server_unless_they_need_a_process)
{
    bool all_real = getenv("MESHPREP_TEST_REAL");
    cr_assert_eq(starts_a_process("", 1), all_real);
    cr_assert_eq(starts_a_process("", 2), all_real);
    cr_assert(starts_a_process("OMP_NUM_THREADS=2", 1));
    use_real_processes();
    cr_assert(starts_a_process("", 1));
}

/* The second command must get neither the first one's variable, nor its umask, nor its folder. */
static const char *run_two_commands(int ranks)
{
    return run_ok("(mkdir -p a && cd a && umask 077 && MESHPREP_NARROW_LIMIT=0 "
                  "%1$s mesh-partition -o wide.h5 ../in.msh) 2>&1; umask 022;"
                  "%1$s mesh-partition -o narrow.h5 in.msh 2>&1; %1$s mesh-info in.msh 2>&1;"
                  "echo $?; stat -c '%%n %%a %%s' a/wide.h5 narrow.h5 && rm a/wide.h5 narrow.h5",
                  on_ranks(ranks))
        .out;
}

Test(harness, a_server_and_a_process_leave_the_same_files_messages_and_status)
{
    const char *served[] = {run_two_commands(1), run_two_commands(2)};
    use_real_processes();
    cr_assert_str_eq(served[0], run_two_commands(1));
    cr_assert_str_eq(served[1], run_two_commands(2));
}
