#include "faults/commands.h"

#include "common/command.h"

#include <fcntl.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef int main_function(int argc, char **argv);
__attribute__((weak)) main_function main_of_partition, main_of_ghost, main_of_faces, main_of_lnodes,
    main_of_prepare, main_of_info, main_of_export;

int start_mpi_once(int *argc, char ***argv, int wanted,
                   int *given) __asm__("__wrap_MPI_Init_thread");
/* Visible, or the linker refuses where a shared library calls MPI_Finalize too, as HDF5 2 does. */
__attribute__((visibility("default"))) int keep_mpi(void) __asm__("__wrap_MPI_Finalize");

int start_mpi_once(int *argc, char ***argv, int wanted, int *given)
{
    int started;
    MPI_Initialized(&started);
    return started ? MPI_Query_thread(given) : PMPI_Init_thread(argc, argv, wanted, given);
}

int keep_mpi(void)
{
    return MPI_Barrier(MPI_COMM_WORLD);
}

void end_commands(void)
{
    int started;
    MPI_Initialized(&started);
    if (started)
        PMPI_Finalize();
}

static main_function *main_named(const char *name)
{
    static const struct {
        const char *name;
        main_function *main;
    } commands[] = {{"mesh-partition", main_of_partition}, {"mesh-ghost", main_of_ghost},
                    {"mesh-faces", main_of_faces},         {"mesh-lnodes", main_of_lnodes},
                    {"mesh-info", main_of_info},           {"mesh-export", main_of_export},
                    {"mesh-prepare", main_of_prepare}};
    for (size_t i = 0; name && i < sizeof commands / sizeof *commands; i++)
        if (commands[i].main && strcmp(name, commands[i].name) == 0)
            return commands[i].main;
    fprintf(stderr, "there is no command %s\n", name ? name : "");
    exit(EXIT_FAILURE);
}

int run_command(char **words)
{
    int count = 0;
    while (words[count])
        count++;
    /* A command moves standard output to the first free descriptor, and never gives it back. */
    int moved = fcntl(STDOUT_FILENO, F_DUPFD, 3);
    close(moved);
    int status = main_named(words[0])(count, words);
    dup2(moved, STDOUT_FILENO);
    close(moved);
    return status;
}

int run_batch(char **words)
{
    bool keep_going = *words && strcmp(*words, "-k") == 0;
    int status = 0;
    for (words += keep_going; *words && (status == 0 || keep_going);) {
        char **command = words;
        while (*words && strcmp(*words, "+") != 0)
            words++;
        if (*words)
            *words++ = NULL;
        status = run_command(command);
        if (keep_going)
            fprintf(stderr, "status %d\n", status);
    }
    return keep_going ? 0 : status;
}

void start_commands(void)
{
    /* A command that fails leaves its unfinished HDF5 file open, for it expects to exit. */
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    command_launcher launcher = launcher_find();
    command_start_mpi(&launcher);
}
