#include "common/launcher.h"

#include "core/base/scope.h"
#include "input/environment.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* 0 if the variable is not set, or holds no count. */
static int number_in(const char *variable)
{
    const char *text = variable ? getenv(variable) : NULL;
    long number = text ? strtol(text, NULL, 10) : 0;
    return number > 0 && number <= INT_MAX ? (int)number : 0;
}

static bool is_set_to(const char *variable, const char *value)
{
    const char *text = getenv(variable);
    return text && strcmp(text, value) == 0;
}

/* What follows `words` in the start of /proc/PROCESS/NAME, or NULL. It lasts until the next call.
 */
static const char *process_file_after(int process, const char *name, const char *words)
{
    static char text[4096];
    snprintf(text, sizeof text, "/proc/%d/%s", process, name);
    FILE *file = fopen(text, "re");
    if (!file)
        return NULL;
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    const char *found = strstr(text, words);
    return found ? found + strlen(words) : NULL;
}

/* A batch script inherits the variables of the step that it was submitted from, so only Slurm's own
 * names tell: that of the cgroup, or that of the daemon above the script. */
static bool in_batch_script(void)
{
    if (process_file_after(getpid(), "cgroup", "/step_batch"))
        return true;
    const char *daemon = process_file_after(number_in("SLURM_TASK_PID"), "status", "\nPPid:");
    return daemon && process_file_after((int)strtol(daemon, NULL, 10), "cmdline", ".batch]");
}

/* Steps that are started from such a shell inherit the variable, but have no terminal. */
static bool in_interactive_shell(void)
{
    if (!getenv("SLURM_PTY_PORT") || getpid() == number_in("SLURM_TASK_PID"))
        return false;
    int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (terminal >= 0)
        close(terminal);
    return terminal >= 0;
}

/* Whether the variables of PMI or PMIx are srun's, rather than those of a launcher inside a step.
 */
static bool pmi_is_from_slurm(void)
{
    return getenv("SLURM_STEP_ID") && getenv("PMI_JOBID");
}

static bool pmix_is_from_slurm(void)
{
    const char *space = getenv("PMIX_NAMESPACE");
    return space && strstr(space, "slurm.pmix.") == space;
}

/* The other launchers may run inside a step of Slurm's, so they come first. */
static command_launcher innermost_launcher(void)
{
    const struct {
        launcher_kind kind;
        bool present;
        const char *task, *tasks;
    } known[] = {
        {LAUNCHER_OPEN_MPI, getenv("OMPI_COMM_WORLD_SIZE"), "OMPI_COMM_WORLD_RANK",
         "OMPI_COMM_WORLD_SIZE"},
        {LAUNCHER_HYDRA, getenv("MPI_LOCALNRANKS") && getenv("PMI_SIZE"), "PMI_RANK", "PMI_SIZE"},
        {LAUNCHER_HYDRA, getenv("MPI_LOCALNRANKS"), "PMI_ID", NULL},
        {LAUNCHER_OTHER, getenv("MV2_COMM_WORLD_SIZE"), "MV2_COMM_WORLD_RANK",
         "MV2_COMM_WORLD_SIZE"},
        {LAUNCHER_OTHER, (getenv("PMI_RANK") || getenv("PMI_SIZE")) && !pmi_is_from_slurm(),
         "PMI_RANK", "PMI_SIZE"},
        {LAUNCHER_OTHER, getenv("PMIX_RANK") && !pmix_is_from_slurm(), "PMIX_RANK", NULL},
        {LAUNCHER_SLURM, getenv("SLURM_STEP_ID"), "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
        {LAUNCHER_OTHER, getenv("PALS_RANKID"), "PALS_RANKID", NULL},
        {LAUNCHER_OTHER, getenv("ALPS_APP_PE"), "ALPS_APP_PE", NULL}};
    bool started_by_srun = getenv("SLURM_STEP_ID") && getpid() == number_in("SLURM_TASK_PID");
    for (int i = 0; i < MESH_LENGTH(known); i++)
        if (known[i].present && (known[i].kind == LAUNCHER_SLURM || !started_by_srun))
            return (command_launcher){known[i].kind, number_in(known[i].task),
                                      number_in(known[i].tasks), false, false};
    return (command_launcher){.kind = LAUNCHER_NONE, .tasks = 1};
}

/* Whether this is a shell's command in a step that is not there to run tasks. Slurm gives salloc's
 * shell, and what ssh starts in a job, the last few numbers. */
static bool in_slurm_shell(void)
{
    const unsigned long first_reserved_step = 0xfffffff0U;
    const char *step = getenv("SLURM_STEP_ID");
    return (step && strtoul(step, NULL, 10) >= first_reserved_step) || in_interactive_shell() ||
           in_batch_script();
}

/* Rather than a command of a script that is the task. The launchers other than srun give each task
 * a process group of its own. */
static bool is_task_itself(launcher_kind kind)
{
    return getpid() == (kind == LAUNCHER_SLURM ? number_in("SLURM_TASK_PID") : getpgrp());
}

command_launcher launcher_find(void)
{
    command_launcher launcher = innermost_launcher();
    if (launcher.kind == LAUNCHER_NONE)
        return launcher;
    bool in_shell = launcher.kind == LAUNCHER_SLURM && in_slurm_shell();
    launcher.joins = is_set_to("MESHPREP_ALONE", "0") ||
                     (!is_set_to("MESHPREP_ALONE", "1") && !in_shell && launcher.tasks != 1);
    launcher.carries_output = launcher.joins || (!in_shell && is_task_itself(launcher.kind));
    if (!launcher.joins)
        launcher.task = 0;
    return launcher;
}

/* A lone process needs no network, no daemon and no map of the machine, and Open MPI spends over
 * half a second on those. What the user has set stands. Among other tasks the choice is the site's,
 * whose other settings may rule ours out. */
void launcher_leave(const command_launcher *launcher)
{
    if (launcher->kind != LAUNCHER_NONE)
        mesh_environment_without_launcher(environ, environ);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_sharedfp", "^sm", 0); /* it needs those folders */
    setenv("UCX_TLS", "self", 0);
    setenv("HWLOC_COMPONENTS", "-pci,-linuxio,-opencl,-gl,-cuda,-nvml,-rsmi,-levelzero", 0);
}

#ifdef OPEN_MPI
static const bool built_with_open_mpi = true;
#else
static const bool built_with_open_mpi = false;
#endif

/* Slurm's name for a PMIx job ends with the step's number; any other was left by an outer step. */
static bool offers_pmix(launcher_kind kind)
{
    const char *space = getenv("PMIX_NAMESPACE");
    if (!space || !pmix_is_from_slurm())
        return space;
    return kind == LAUNCHER_SLURM && is_set_to("SLURM_STEP_ID", strrchr(space, '.') + 1);
}

/* Open MPI before version 5 can be built with components for the protocols older than PMIx. MPI's
 * interface for tools lists them, and works before MPI starts. */
static bool open_mpi_may_speak_pmi(void)
{
    static const char *const components[] = {"opal_pmix_s1", "opal_pmix_s2", "opal_pmix_cray"};
    int answer;
    if (MPI_T_init_thread(MPI_THREAD_FUNNELED, &answer) != MPI_SUCCESS)
        return true;
    for (int i = 0; i < MESH_LENGTH(components); i++)
        if (MPI_T_category_get_index(components[i], &answer) == MPI_SUCCESS)
            return true;
    return false;
}

bool launcher_is_unreachable(const command_launcher *launcher)
{
    bool foreign = launcher->kind == LAUNCHER_SLURM || launcher->kind == LAUNCHER_HYDRA;
    return built_with_open_mpi && foreign && launcher->joins && launcher->tasks > 1 &&
           !is_set_to("MESHPREP_ALONE", "0") && !offers_pmix(launcher->kind) &&
           !open_mpi_may_speak_pmi();
}

bool launcher_was_missed(const command_launcher *launcher, int ranks)
{
    return launcher->joins && ranks == 1 && (launcher->tasks > 1 || launcher->task > 0);
}

/* Such as "Open MPI v4.1.4" or "MPICH Version: 4.0.2". */
static void name_library(char name[MPI_MAX_LIBRARY_VERSION_STRING])
{
    int length;
    MPI_Get_library_version(name, &length);
    name[strcspn(name, ",\n")] = '\0';
    for (char *tab; (tab = strchr(name, '\t'));)
        *tab = ' ';
}

static const char *remedy(launcher_kind kind)
{
    if (kind != LAUNCHER_SLURM)
        return "use the mpirun of that MPI";
    if (built_with_open_mpi)
        return "use srun --mpi=pmix, or the mpirun of that MPI";
    return "use srun --mpi=pmi2 (srun --mpi=pmix if it was built for PMIx), or the mpirun of that "
           "MPI";
}

bool launcher_explain(const command_launcher *launcher, char *text, size_t size)
{
    static const char *const names[] = {[LAUNCHER_SLURM] = "srun",
                                        [LAUNCHER_OPEN_MPI] = "Open MPI's mpirun",
                                        [LAUNCHER_HYDRA] = "MPICH's mpirun (Hydra)",
                                        [LAUNCHER_OTHER] = "the launcher"};
    char library[MPI_MAX_LIBRARY_VERSION_STRING];
    char tasks[16] = "several";
    name_library(library);
    if (launcher->tasks)
        snprintf(tasks, sizeof tasks, "%d", launcher->tasks);
    snprintf(text, size,
             "%s started %s tasks, but this program's MPI (%.80s) cannot join them into one job; "
             "%s. To run one copy for each task, set MESHPREP_ALONE=1",
             names[launcher->kind], tasks, library, remedy(launcher->kind));
    /* Where the launcher gives no count, task 0 cannot know that anything is wrong. */
    return launcher->task == (launcher->tasks ? 0 : 1);
}
