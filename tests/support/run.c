#include "support/run.h"

#include "server/request.h"
#include "support/servers.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TIMED_OUT = 124 };

static char *scratch;
static char **kept;
static size_t kept_count;

static char *keep(char *text)
{
    kept = realloc(kept, (kept_count + 1) * sizeof *kept);
    if (!text || !kept)
        abort();
    return kept[kept_count++] = text;
}

static char *format_list(const char *format, va_list arguments)
{
    char *text;
    return keep(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

#define FORMAT_ARGUMENTS(text, format)                                                             \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    char *(text) = format_list(format, arguments);                                                 \
    va_end(arguments)

char *text_of(const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    return text;
}

char *read_file(const char *path, size_t *size)
{
    struct stat status;
    FILE *file = fopen(path, "rb");
    cr_assert(file && fstat(fileno(file), &status) == 0, "cannot open %s", path);
    char *text = keep(calloc((size_t)status.st_size + 1, 1));
    size_t got = fread(text, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = got;
    return text;
}

void write_file(const char *path, const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    FILE *file = fopen(path, "wb");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

void enter_scratch_folder(void)
{
    scratch = text_of("%s/meshprep-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
    cr_assert(mkdir("work", 0700) == 0 && mkdir("tmp", 0700) == 0 && chdir("work") == 0);
    /* Launchers that start at the same moment race for a shared folder of sessions. */
    setenv("TMPDIR", text_of("%s/tmp", scratch), 1);
    setenv("PATH", text_of("%s/bin-test/relayed:%s", BUILD_DIR, getenv("PATH")), 1);
    setenv("OMP_WAIT_POLICY", "passive", 1);
    prepare_launcher();
    start_server(1, "");
}

void use_real_processes(void)
{
    unsetenv(SERVERS_VARIABLE);
    setenv("PATH", text_of("%s/bin:%s", BUILD_DIR, getenv("PATH")), 1);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

void remove_folder(const char *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void leave_scratch_folder(void)
{
    if (getenv("MESHPREP_TEST_KEEP"))
        cr_log_warn("kept %s", scratch);
    else
        remove_folder(scratch);
}

const char *on_ranks(int ranks)
{
    if (ranks == 1)
        return "";
    start_server(ranks, launcher(ranks));
    return text_of("%s/bin-test/relay %d %s --", BUILD_DIR, ranks, launcher(ranks));
}

outcome run(const char *format, ...)
{
    FORMAT_ARGUMENTS(line, format);
    const char *out = text_of("%s/out", scratch);
    const char *err = text_of("%s/err", scratch);
    pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "r", stdin) && freopen(out, "w", stdout) &&
            freopen(err, "w", stderr))
            execlp("timeout", "timeout", "-k", "5", text_of("%d", TIME_LIMIT), "bash", "-o",
                   "pipefail", "-c", line, NULL);
        _exit(127);
    }
    int status;
    cr_assert(child > 0 && waitpid(child, &status, 0) == child);
    outcome result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                      without_launcher_remarks(read_file(out, NULL)),
                      without_launcher_remarks(read_file(err, NULL))};
    cr_assert(result.status != TIMED_OUT, "no end after %d s: %s", TIME_LIMIT, line);
    return result;
}

outcome run_ok(const char *format, ...)
{
    FORMAT_ARGUMENTS(line, format);
    outcome result = run("%s", line);
    cr_assert(result.status == 0, "status %d from: %s\n%.2000s%.2000s", result.status, line,
              result.out, result.err);
    return result;
}

outcome run_refused(int status, const char *words, const char *format, ...)
{
    FORMAT_ARGUMENTS(line, format);
    outcome result = run("%s", line);
    const char *error = strstr(result.err, ": error: ");
    cr_assert(result.status == status, "status %d, not %d, from: %s\n%.2000s", result.status,
              status, line, result.err);
    cr_assert(error && strstr(error, words), "no \"%s\" from: %s\n%.2000s", words, line,
              result.err);
    cr_assert(!strstr(error + 1, ": error: ") && !strstr(result.err, "HDF5-DIAG") &&
                  !strstr(result.err, "MPI_ABORT") && !strstr(result.err, "Signal:"),
              "more than one message from: %s\n%.2000s", line, result.err);
    return result;
}
