/* Limits on memory, in made-up trees of control groups. */
#include "core/base/cgroup.h"

#include "support/run.h"

#include <math.h>

TestSuite(cgroup, IN_SCRATCH_FOLDER);

Test(cgroup, version_2_gives_the_least_limit_on_the_way_up)
{
    cr_expect(isinf(mesh_cgroup_memory_limit(".")), "without any file");
    run_ok("mkdir -p tree/slurm/job_7/step_0/task_3 tree/slurm/job_8");
    write_file("cgroup", "1:name=systemd:/slurm/job_8\n0::/slurm/job_7/step_0/task_3\n");
    write_file("mountinfo", "25 1 8:1 / / rw - ext4 /dev/sda1 rw\nbroken - \n"
                            "30 25 0:26 / tree rw shared:4 master:1 - cgroup2 cgroup2 rw\n");
    write_file("tree/slurm/job_7/step_0/task_3/memory.max", "max\n");
    write_file("tree/slurm/job_8/memory.max", "1000\n");
    write_file("memory.max", "2000\n");
    cr_expect(isinf(mesh_cgroup_memory_limit(".")), "neither beside the group nor above the tree");
    write_file("tree/slurm/job_7/step_0/memory.max", "9000000000\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 9e9);
    write_file("tree/slurm/job_7/memory.max", "8000000000\n");
    write_file("tree/slurm/memory.max", "8500000000\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 8e9);
    write_file("tree/slurm/job_7/step_0/task_3/memory.max", "7000000000\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 7e9);
    write_file("tree/memory.max", "6000000000\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 6e9);
}

Test(cgroup, version_1_goes_by_the_tree_of_the_memory_controller)
{
    run_ok("mkdir -p both/job_7/step_batch both/other cpu/job_7 unified");
    write_file("cgroup", "5:cpu:/other\n4:blkio,memory:/job_7/step_batch\n0::/\n");
    write_file("mountinfo", "37 36 0:33 / cpu rw - cgroup cgroup rw,cpu\n"
                            "40 36 0:36 / both rw - cgroup cgroup rw,blkio,memory\n"
                            "46 36 0:42 / unified rw - cgroup2 cgroup2 rw\n");
    write_file("cpu/job_7/memory.limit_in_bytes", "1000\n");
    write_file("both/other/memory.limit_in_bytes", "2000\n");
    write_file("both/job_7/step_batch/memory.limit_in_bytes", "9223372036854771712\n");
    write_file("both/job_7/memory.limit_in_bytes", "5000000000\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 5e9);
}

Test(cgroup, a_container_sees_only_its_own_branch)
{
    run_ok("mkdir -p tree/inner");
    write_file("mountinfo", "40 36 0:36 /docker/ab tree ro - cgroup cgroup rw,memory\n");
    write_file("tree/memory.limit_in_bytes", "4000000000\n");
    write_file("tree/inner/memory.limit_in_bytes", "3000000000\n");
    write_file("cgroup", "4:memory:/docker/ab\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 4e9);
    write_file("cgroup", "4:memory:/docker/ab/inner\n");
    cr_expect_eq(mesh_cgroup_memory_limit("."), 3e9);
    write_file("cgroup", "4:memory:/docker/abc\n");
    cr_expect(isinf(mesh_cgroup_memory_limit(".")));
}
