#include "input/formats/common/program.h"

#include "core/comm/collective.h"
#include "input/environment.h"
#include "input/formats/common/pipe.h"
#include "input/import/data.h"
#include "input/installation.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_LOAD = 127, PIPE_BYTES = 1 << 20 };

typedef struct {
    pid_t id; /* 0 once it has been waited for */
    int pipe[2], status;
} process;

static void wait_for(process *child)
{
    while (child->id && waitpid(child->id, &child->status, 0) < 0 && errno == EINTR)
        continue;
    child->id = 0;
}

static void close_end(process *child, int end)
{
    if (child->pipe[end] >= 0)
        close(child->pipe[end]);
    child->pipe[end] = -1;
}

static void end_process(void *memory)
{
    process *child = memory;
    close_end(child, 0);
    close_end(child, 1);
    if (child->id)
        kill(child->id, SIGKILL);
    wait_for(child);
}

/* Returns an error number. The child gets no signal mask or ignored signal from MPI or from us. */
static int spawn(char *const *argv, char *const *environment, process *child)
{
    if (pipe2(child->pipe, O_CLOEXEC) != 0)
        return errno;
    fcntl(child->pipe[0], F_SETPIPE_SZ, PIPE_BYTES); /* for speed alone, so it may fail */
    posix_spawn_file_actions_t files;
    posix_spawnattr_t signals;
    sigset_t set;
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&signals);
    sigemptyset(&set);
    posix_spawnattr_setsigmask(&signals, &set);
    sigaddset(&set, SIGPIPE);
    posix_spawnattr_setsigdefault(&signals, &set);
    posix_spawnattr_setflags(&signals, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    int error = posix_spawn_file_actions_adddup2(&files, child->pipe[1], MESH_PIPE_DESCRIPTOR);
    for (int i = STDIN_FILENO; i <= STDERR_FILENO && !error; i++)
        error = posix_spawn_file_actions_addopen(&files, i, "/dev/null", O_RDWR, 0);
    if (!error)
        error = posix_spawn(&child->id, argv[0], &files, &signals, argv, environment);
    posix_spawnattr_destroy(&signals);
    posix_spawn_file_actions_destroy(&files);
    close_end(child, 1);
    return error;
}

static int explain_end(mesh_scope *scope, const char *path, const char *library, int status)
{
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        return FAIL(scope, "%s was killed while it read this file; memory may have run out",
                    library);
    if (WIFSIGNALED(status))
        return FAIL(scope, "%s crashed on this file (%s)", library, strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) == CANNOT_LOAD)
        return FAIL(scope, "%s cannot load %s; run it by hand to see what it lacks", path, library);
    return FAIL(scope, "%s stopped with status %d before it gave a mesh%s", library,
                WEXITSTATUS(status), WEXITSTATUS(status) ? "" : "; does a script say Exit?");
}

static int pass_choice(mesh_scope *scope, const mesh_field_choice *choice, char **argv)
{
    if (!choice->by_name && choice->rule == MESH_LAST_STEP)
        return MESH_OK;
    argv[0] = MESH_PIPE_FIELDS;
    MESH_ASSIGN(argv[MESH_PIPE_BY_NAME], mesh_format(scope, "%d", choice->by_name));
    MESH_ASSIGN(argv[MESH_PIPE_RULE], mesh_format(scope, "%d", (int)choice->rule));
    MESH_ASSIGN(argv[MESH_PIPE_STEP], mesh_format(scope, "%lld", (long long)choice->step));
    MESH_ASSIGN(argv[MESH_PIPE_TIME], mesh_format(scope, "%a", choice->time));
    for (int64_t i = 0; i < choice->count; i++)
        argv[MESH_PIPE_NAMES + i] = (char *)choice->names[i];
    return MESH_OK;
}

/* A library that was built with MPI starts it, and would claim this rank's place in the job. */
static int environment_of_child(mesh_scope *scope, char ***environment)
{
    int64_t count = 0;
    while (environ[count])
        count++;
    NEW(scope, *environment, count + 1);
    mesh_environment_without_launcher(environ, *environment);
    return MESH_OK;
}

static int run_program(mesh_scope *scope, const mesh_program *program, const mesh_input *input,
                       mesh_pipe *from, mesh_raw *raw)
{
    SCOPE(work, scope);
    char **argv;
    int choice_at = MESH_PIPE_SETTINGS + input->setting_count;
    NEW_ZERO(work, argv, choice_at + MESH_PIPE_NAMES + input->fields.count + 1);
    TRY(mesh_installed_path(work, "libexec/meshprep", program->name, &argv[0]));
    /* The input may be known only as a descriptor of this process. */
    const char *own = "/proc/self/";
    MESH_ASSIGN(argv[MESH_PIPE_PATH],
                strncmp(input->path, own, strlen(own)) == 0
                    ? mesh_format(work, "/proc/%d/%s", getpid(), input->path + strlen(own))
                    : mesh_format(work, "%s", input->path));
    argv[MESH_PIPE_FORMAT] = (char *)program->format;
    MESH_ASSIGN(argv[MESH_PIPE_SIZE], mesh_format(work, "%a", input->size));
    MESH_ASSIGN(argv[MESH_PIPE_ORDER], mesh_format(work, "%d", input->order));
    MESH_ASSIGN(argv[MESH_PIPE_SHARE], mesh_format(work, "%d", input->share));
    MESH_ASSIGN(argv[MESH_PIPE_SHARES], mesh_format(work, "%d", input->shares));
    for (int i = 0; i < input->setting_count; i++)
        argv[MESH_PIPE_SETTINGS + i] = (char *)input->settings[i];
    TRY(pass_choice(work, &input->fields, argv + choice_at));

    char **environment;
    TRY(environment_of_child(work, &environment));
    process *child;
    NEW(work, child, 1);
    *child = (process){.pipe = {-1, -1}};
    mesh_on_release(child, end_process);
    int error = spawn(argv, environment, child);
    if (error)
        return FAIL(scope, "cannot run %s, which reads this format with %s: %s", argv[0],
                    program->library, strerror(error));
    from->descriptor = child->pipe[0];
    TRY(mesh_pipe_receive(scope, from, raw));
    if (!from->broken)
        return MESH_OK;
    close_end(child, 0);
    wait_for(child);
    return explain_end(scope, argv[0], program->library, child->status);
}

/* Data that one rank's program has given up is given up on all. */
static int agree_on_data(mesh_scope *scope, mesh_raw *raw)
{
    int64_t count = raw->data_count;
    TRY(mesh_broadcast(scope, 0, sizeof count, &count));
    if (count != raw->data_count)
        return FAIL(scope, "the ranks find different data in the file; is it being written?");
    TRY(mesh_agree(scope));
    for (int64_t d = 0; d < count; d++) {
        const char *trouble = raw->data[d]->header.trouble;
        TRY(mesh_data_forgive(scope, raw->data[d],
                              *trouble ? FAIL(scope, "%s", trouble) : MESH_OK));
    }
    return MESH_OK;
}

int mesh_program_read(mesh_scope *scope, const mesh_program *program, const mesh_input *input,
                      mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_pipe from = {0};
    NEW(work, from.warnings, 0);
    mesh_input own = *input;
    own.share = scope->context->rank;
    own.shares = program->runs == MESH_ON_EACH_RANK ? scope->context->size : 1;
    if (own.share < own.shares)
        TRY(run_program(scope, program, &own, &from, raw));
    if (own.shares > 1)
        TRY(agree_on_data(scope, raw));
    /* All ranks report the warnings alike. */
    TRY(mesh_broadcast(scope, 0, sizeof from.warning_size, &from.warning_size));
    RESERVE(work, from.warnings, from.warning_size);
    TRY(mesh_broadcast(scope, 0, from.warning_size, from.warnings));
    for (const char *text = from.warnings; text < from.warnings + from.warning_size;
         text += strlen(text) + 1)
        mesh_report(scope, MESH_WARNING, "%s: %s", input->name, text);
    return MESH_OK;
}
