#include "common/process.h"

#include "core/comm/collective.h"
#include "core/store/temporary.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* UCX, which many MPIs link, takes SIGHUP for its debugging before main, even from nohup. This runs
 * earlier than any shared library's own start. */
static bool hangup_was_ignored;

static void note_hangup(void)
{
    struct sigaction inherited;
    hangup_was_ignored =
        sigaction(SIGHUP, NULL, &inherited) == 0 && inherited.sa_handler == SIG_IGN;
}

__attribute__((section(".preinit_array"), used)) static void (*const at_load)(void) = note_hangup;

/* What each signal does once the temporary files are gone: by default, or a library's report. */
static struct sigaction afterwards[NSIG];

static void end_by_signal(int number, siginfo_t *cause, void *context)
{
    (void)context;
    mesh_remove_temporaries();
    sigaction(number, &afterwards[number], NULL);
    /* A library's handler may hand the signal back to this one. */
    afterwards[number] = (struct sigaction){.sa_handler = SIG_DFL};
    /* A bad access repeats itself on return, with its address for the report. */
    bool repeats = number == SIGSEGV && cause->si_code > 0;
    if (!repeats)
        raise(number);
}

void process_prepare_signals(void)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2,
                                SIGALRM, SIGXCPU, SIGABRT, SIGBUS,  SIGSEGV};
    struct sigaction action = {.sa_sigaction = end_by_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    signal(SIGHUP, hangup_was_ignored ? SIG_IGN : SIG_DFL);
    for (int i = 0; i < MESH_LENGTH(fatal); i++) {
        int number = fatal[i];
        struct sigaction before;
        if (sigaction(number, NULL, &before) != 0 || before.sa_sigaction == end_by_signal)
            continue;
        /* A crash is the end whoever handles it; any other signal that has a handler is not. */
        bool crash = number == SIGABRT || number == SIGBUS || number == SIGSEGV;
        if (crash || before.sa_handler == SIG_DFL) {
            afterwards[number] = before;
            sigaction(number, &action, NULL);
        }
    }
    /* These two become failed writes, which have their own messages. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

/* METIS and others print to standard output, where our file may be going. */
int process_take_standard_output(void)
{
    int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    int nowhere = open("/dev/null", O_WRONLY);
    if (nowhere >= 0 && nowhere != STDOUT_FILENO) {
        dup2(nowhere, STDOUT_FILENO);
        close(nowhere);
    }
    return output;
}

/* A fresh page costs as much as several passes over it. With all arrays on the heap, each phase
 * works in the pages that the last one freed; and the heap's start, where the arrays lie that are
 * too small to ask for huge pages themselves, gets those too. */
void process_prepare_heap(void)
{
#if defined(M_MMAP_MAX) && defined(MADV_HUGEPAGE)
    enum { START = 256 << 20 };
    if (mallopt(M_MMAP_MAX, 0) != 1)
        return; /* another allocator, such as a sanitizer's, has taken the C library's place */
    mallopt(M_TRIM_THRESHOLD, -1);
    char *start = malloc(START);
    if (start)
        madvise(start - (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE), START, MADV_HUGEPAGE);
    free(start);
#endif
}

/* Ranks on one machine may have been given the same cores, so each takes only its share. */
int process_limit_threads(mesh_scope *scope)
{
    int sharers;
    TRY(mesh_ranks_on_machine(scope, &sharers));
#ifdef _OPENMP
    if (!getenv("OMP_NUM_THREADS"))
        omp_set_num_threads(MESH_MAX(omp_get_num_procs() / sharers, 1));
#endif
    return MESH_OK;
}
