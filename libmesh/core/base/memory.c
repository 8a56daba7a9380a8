#include "core/base/memory.h"

#include "core/base/cgroup.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

static double process_limit(void)
{
    struct rlimit space = {.rlim_cur = RLIM_INFINITY};
    struct rlimit data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    return fmin((double)space.rlim_cur, (double)data.rlim_cur);
}

double mesh_memory_available(int processes)
{
    double common = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    common = fmin(common, mesh_cgroup_memory_limit("/proc/self"));
    return fmin(common / processes, process_limit());
}
