/* The bootstrap script and the job template, with stand-ins for apt, sudo and Slurm. */
#include "support/run.h"

#include <string.h>

TestSuite(scripts, IN_SCRATCH_FOLDER);

static void stand_in(const char *name, const char *body)
{
    run_ok("mkdir -p bin");
    write_file(text_of("bin/%s", name), "#!/bin/bash\n%s\n", body);
    run_ok("chmod +x bin/%s", name);
}

/* A machine that lacks two packages, and has nothing on its PATH that could install them. */
static void lay_out_machine(int user)
{
    stand_in("id", text_of("echo %d", user));
    stand_in("dpkg-query", "case ${!#} in\n"
                           "libyaml-dev) exit 1 ;;\n"
                           "mandoc) printf 'not-installed ' ;;\n"
                           "*) printf 'installed ' ;;\n"
                           "esac");
    stand_in("apt-get", "echo \"${VIA-}apt-get $*\"");
    stand_in("make", "echo make; exit 7");
    run_ok("ln -s $(type -P env dirname nproc cat) bin");
}

static outcome bootstrap(const char *mode)
{
    return run("PATH=$PWD/bin '%s/scripts/bootstrap' %s", SOURCE_DIR, mode);
}

Test(scripts, bootstrap_installs_only_what_is_missing_and_says_which)
{
    lay_out_machine(0);
    outcome demo = bootstrap("demo");
    cr_expect(strstr(demo.err, "installing libyaml-dev\n"), "%s", demo.err);
    cr_expect(strstr(demo.out, "--no-install-recommends libyaml-dev\nmake\n"), "%s", demo.out);
    cr_expect_eq(demo.status, 7, "a failed build must stop the demo");
    outcome test = bootstrap("test");
    cr_expect(strstr(test.out, "--no-install-recommends libyaml-dev mandoc\n"), "%s", test.out);
    stand_in("dpkg-query", "printf 'installed '");
    cr_expect_str_eq(bootstrap("test").out, "make\n");
    cr_expect_eq(bootstrap("tset").status, 2);
}

Test(scripts, bootstrap_goes_through_sudo_for_other_users)
{
    lay_out_machine(1000);
    outcome alone = bootstrap("demo");
    cr_expect(alone.status == 1 && !*alone.out && strstr(alone.err, "apt-get install libyaml-dev"),
              "%s", alone.err);
    stand_in("sudo", "VIA='sudo ' \"$@\"");
    const char *calls = bootstrap("demo").out;
    cr_expect(strstr(calls, "sudo apt-get -q update\nsudo apt-get") == calls, "%s", calls);
}

Test(scripts, job_template_gives_the_solver_a_part_for_each_task)
{
    use_real_processes();
    stand_in("srun", text_of("[[ $1 == --mpi=pmi2 ]] && shift && exec %s \"$@\"", on_ranks(2)));
    stand_in("solver", "echo \"$@\" >arguments");
    run_ok("PATH=$PWD/bin:$PATH SLURM_NTASKS=2 SLURM_JOB_ID=77 bash '%1$s/scripts/job.slurm' "
           "'%1$s/configs/demo.geo' '%1$s/configs/fv.yaml' solver --steps 3",
           SOURCE_DIR);
    cr_expect_str_eq(read_file("arguments", NULL), "demo-2-77.h5 --steps 3\n");
    run_ok("h5dump -a parts demo-2-77.h5 | grep '(0): 2$' && h5ls demo-2-77.h5/faces/cell2face");
}
