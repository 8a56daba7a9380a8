/* Running commands as a user does, in a folder of the test's own.
 *
 * The project's commands, alone or after on_ranks, cost a few milliseconds: they run in servers
 * that have started MPI already (server/request.h). Any other program is a real process. */
#ifndef TESTS_SUPPORT_RUN_H
#define TESTS_SUPPORT_RUN_H

#include "support/launcher.h"

#include <criterion/criterion.h>
#include <stddef.h>

/* TestSuite(name, IN_SCRATCH_FOLDER) gives each test an empty working directory, the commands on
 * its PATH and a time limit. */
#define IN_SCRATCH_FOLDER .init = enter_scratch_folder, .fini = leave_scratch_folder, .timeout = 900
void enter_scratch_folder(void);
void leave_scratch_folder(void);
/* From here on the test starts the real commands, and mpirun. It needs to where the process itself
 * matters: its start, its signals, its memory. MESHPREP_TEST_REAL=1 does this for all tests. */
void use_real_processes(void);

typedef struct {
    int status;
    const char *out, *err;
} outcome;

#define PRINTF_LIKE(string) __attribute__((format(printf, string, (string) + 1)))

/* Runs a line of bash with pipefail. The test fails if it takes more than the time limit. */
outcome run(const char *format, ...) PRINTF_LIKE(1);
/* The same, and the test fails unless it succeeds. */
outcome run_ok(const char *format, ...) PRINTF_LIKE(1);
/* The test fails unless the status is `status`, and standard error has exactly one error line,
 * which holds `words`, and no trace of HDF5 or MPI. */
outcome run_refused(int status, const char *words, const char *format, ...) PRINTF_LIKE(3);
/* What to put before a command to run it on so many ranks; one rank needs no launcher. */
const char *on_ranks(int ranks);

/* Strings from these last until the test ends. */
char *text_of(const char *format, ...) PRINTF_LIKE(1);
char *read_file(const char *path, size_t *size);
void write_file(const char *path, const char *format, ...) PRINTF_LIKE(2);
void remove_folder(const char *path);

#endif
