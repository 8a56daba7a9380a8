#include "support/launcher.h"

#include "support/run.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>

#define OPEN_MPI_OPTIONS                                                                           \
    "--oversubscribe --bind-to none --mca pml ob1 --mca mpi_yield_when_idle 1 "                    \
    "--mca coll basic,libnbc,self,tuned --mca osc sm --mca op ^avx "

/* Naming Open MPI's components spares each rank the loading of all others. */
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
#define SHARED_MEMORY "vader"
#define OPTIONS                                                                                    \
    OPEN_MPI_OPTIONS "--mca btl self,vader --mca plm isolated --mca odls_base_sigkill_timeout 0 "  \
                     "-q"
#elif defined(OPEN_MPI)
#define SHARED_MEMORY "sm"
#define OPTIONS OPEN_MPI_OPTIONS "--mca btl self,sm"
#else
#define SHARED_MEMORY ""
#define OPTIONS ""
#endif

/* MPICH has no setting that makes a waiting rank give up its core; see tests/mpich/yield.c. */
#ifdef MPICH_VERSION
#define RANK_WRAPPER BUILD_DIR "/bin-test/yielding"
#else
#define RANK_WRAPPER ""
#endif

void prepare_launcher(void)
{
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
    /* With epoll, mpirun now and then adds a warning of its own when it ends a failed job. */
    setenv("EVENT_NOEPOLL", "1", 1);
#endif
    /* hwloc's plugins load a dozen libraries, to look for devices that no test needs. */
    setenv("HWLOC_PLUGINS_PATH", "", 1);
}

const char *launcher(int ranks)
{
    return text_of("%s %s -n %d %s", MPIEXEC, OPTIONS, ranks, RANK_WRAPPER);
}

/* Each MPI passes over the variables that it does not know. */

const char *lone_start_variables(void)
{
    return "OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_ess_singleton_isolated=1 UCX_TLS=self";
}

const char *plain_mpirun_variables(void)
{
    return "OMPI_MCA_rmaps_base_oversubscribe=1 "
           "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
           "OMPI_MCA_pml=ob1 OMPI_MCA_btl=self," SHARED_MEMORY;
}

/* Open MPI 5 has no option to be quiet. It puts the remark between two rules. */
char *without_launcher_remarks(char *text)
{
    static const char rule[] =
        "--------------------------------------------------------------------------\n";
    static const char remark[] = " detected that one or more processes exited with non-zero status";
    char *start = strstr(text, rule);
    for (char *end; start && (end = strstr(start + strlen(rule), rule));) {
        end += strlen(rule);
        if (memmem(start, (size_t)(end - start), remark, strlen(remark)))
            end = memmove(start, end, strlen(end) + 1);
        start = strstr(end, rule);
    }
    return text;
}
