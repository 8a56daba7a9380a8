#include "common/command.h"

#include "common/process.h"
#include "common/report.h"
#include "core/comm/collective.h"
#include "core/store/file.h"
#include "core/store/target.h"
#include "stages/partition/scotch.h"

#include <stdlib.h>
#include <unistd.h>

enum { DONE = 0, FAILED = 1, MISUSED = 2 };

static void lower_threshold(const char *variable, int64_t least, int64_t *threshold)
{
    const char *text = getenv(variable);
    int64_t value = text ? strtoll(text, NULL, 10) : *threshold;
    if (value >= least && value < *threshold)
        *threshold = value;
}

/* Answers --help and --version without MPI; a launcher's first task speaks for all. A line that is
 * wrong is left for run, since a launcher may end the job at the first task that fails. */
static bool answer(const command_usage *usage, int argc, char **argv, int task, int output,
                   int *status)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    context.rank = task;
    SCOPE_ON(scope, &context);
    command_line line = {.output = output};
    bool answered = false;
    if (options_parse(scope, usage, argc, argv, &line) == MESH_OK &&
        options_answer(scope, usage, &line, &answered) != MESH_OK) {
        report_end(&context, usage, false);
        *status = FAILED;
    }
    return answered;
}

/* The tasks cannot talk to each other, so the silent ones give the one that speaks some time before
 * their failure makes the launcher end it. */
static int refuse_launch(const command_usage *usage, const command_launcher *launcher)
{
    enum { GRACE_SECONDS = 2 };
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    context.error.failed =
        launcher_explain(launcher, context.error.message, sizeof context.error.message);
    report_end(&context, usage, false);
    if (!context.error.failed)
        sleep(GRACE_SECONDS);
    return FAILED;
}

void command_start_mpi(const command_launcher *launcher)
{
    if (!launcher->joins)
        launcher_leave(launcher);
    mesh_file_own_library();
    int threads;
    MPI_Init_thread(NULL, NULL, MESH_THREAD_LEVEL, &threads);
    process_prepare_signals();
    process_prepare_heap();
}

static int run(const command_usage *usage, command_body *body, int argc, char **argv,
               mesh_context *context, command_line *line)
{
    SCOPE_ON(scope, context);
    if (options_parse(scope, usage, argc, argv, line) == MESH_OK) {
        report_begin(context, usage->name, line);
        if (process_limit_threads(scope) == MESH_OK && body(scope, line) == MESH_OK)
            report_totals(scope);
    }
    /* The scope outlives this, so no rank removes a file that another is still using. */
    return mesh_agree(scope);
}

int command_main(const command_usage *usage, command_body *body, int argc, char **argv)
{
    command_launcher launcher = launcher_find();
    process_prepare_signals();
    command_line line = {.output = process_take_standard_output()};
    int status = DONE;
    if (answer(usage, argc, argv, launcher.task, line.output, &status))
        return status;
    if (launcher_is_unreachable(&launcher))
        return refuse_launch(usage, &launcher);
    command_start_mpi(&launcher);

    mesh_context context = mesh_context_on(MPI_COMM_WORLD);
    if (launcher_was_missed(&launcher, context.size)) {
        status = refuse_launch(usage, &launcher);
        MPI_Finalize();
        return status;
    }
    line.launched = launcher.carries_output || context.size > 1;
    lower_threshold("MESHPREP_TRANSFER_LIMIT", 8, &context.transfer_limit);
    lower_threshold("MESHPREP_PEER_LIMIT", 0, &context.peer_limit);
    lower_threshold("MESHPREP_NARROW_LIMIT", 0, &context.narrow_limit);
    if (run(usage, body, argc, argv, &context, &line) != MESH_OK)
        status = line.misused ? MISUSED : FAILED;
    MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    report_end(&context, usage, status == MISUSED);
    MPI_Finalize();
    return status;
}

int command_input(mesh_scope *scope, command_line *line, const char **path, const char **name)
{
    *name = line->input ? line->input : "standard input";
    if (!line->input && scope->context->size > 1)
        return MISUSE(scope, line,
                      "under an MPI launcher the input cannot be a stream; name a file");
    if (!line->input && isatty(STDIN_FILENO))
        return MISUSE(scope, line, "there is no input; name a file, or pipe one in");
    return mesh_source_path(scope, line->input, path);
}

int command_allow_stream(mesh_scope *scope, command_line *line, bool binary)
{
    if (line->launched)
        return MISUSE(scope, line,
                      "under an MPI launcher the output cannot be a stream; use -o FILE");
    if (binary && isatty(line->output))
        return MISUSE(scope, line,
                      "will not write a binary file to a terminal; use -o FILE, or a pipe");
    return MESH_OK;
}
