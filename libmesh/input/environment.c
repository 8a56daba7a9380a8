#include "input/environment.h"

#include <stdbool.h>
#include <string.h>

static bool starts_with_any(const char *text, const char *const *starts)
{
    for (; *starts; starts++)
        if (strncmp(text, *starts, strlen(*starts)) == 0)
            return true;
    return false;
}

static bool is_from_launcher(const char *variable)
{
    static const char *const protocols[] = {"PMI_", "PMIX_", NULL};
    static const char *const open_mpi[] = {"OMPI_COMM_WORLD_",
                                           "OMPI_UNIVERSE_SIZE=",
                                           "OMPI_APP_CTX_",
                                           "OMPI_NUM_APP_CTX=",
                                           "OMPI_FIRST_RANKS=",
                                           "OMPI_FILE_LOCATION=",
                                           "OMPI_MCA_ess=",
                                           "OMPI_MCA_ess_base_",
                                           "OMPI_MCA_pmix=",
                                           "OMPI_MCA_orte_",
                                           "OMPI_MCA_num_procs=",
                                           "PRTE_LAUNCHED=",
                                           NULL};
    static const char *const slurm[] = {"SLURM_STEP", "SLURM_PROCID=",   "SLURM_SRUN_COMM_",
                                        "SLURM_PMI",  "SLURM_MPI_TYPE=", NULL};
    static const char *const others[] = {"MPI_LOCALNRANKS=",
                                         "MPI_LOCALRANKID=",
                                         "MV2_COMM_WORLD_",
                                         "MPIRUN_",
                                         "PALS_",
                                         "ALPS_APP_",
                                         "FLUX_JOB_ID=",
                                         NULL};
    static const char *const settings[] = {
        "PMIX_MCA_", "PMIX_INSTALL_PREFIX=", "OMPI_MCA_orte_create_session_dirs=", NULL};
    return !starts_with_any(variable, settings) &&
           (starts_with_any(variable, protocols) || starts_with_any(variable, open_mpi) ||
            starts_with_any(variable, slurm) || starts_with_any(variable, others));
}

void mesh_environment_without_launcher(char *const *from, char **to)
{
    for (; *from; from++)
        if (!is_from_launcher(*from))
            *to++ = *from;
    *to = NULL;
}
