#include "common/stage.h"

#include "common/override.h"
#include "common/protect.h"
#include "core/comm/collective.h"
#include "input/formats/open.h"
#include "input/spec/emit.h"
#include "input/spec/merge.h"
#include "stages/source.h"

#include <string.h>

/* The constants that --set gives to a .geo file. */
static int read_constants(mesh_scope *scope, command_line *line, mesh_input *input)
{
    const char **constants = NULL;
    const char *text;
    for (int at = 0; (text = command_next_value(line, "set", &at));) {
        if (*text == '=' || !strchr(text, '='))
            return MISUSE(scope, line, "--set takes NAME=VALUE, not \"%s\"", text);
        PUSH(scope, constants, input->setting_count, text);
    }
    input->settings = constants;
    return MESH_OK;
}

static int choose_destination(mesh_scope *scope, command_line *line, const char **destination)
{
    const char *output = command_value(line, "output");
    bool in_place = command_value(line, "in-place");
    if (output && in_place)
        return MISUSE(scope, line, "-o and -i exclude each other");
    if (in_place && !line->input)
        return MISUSE(scope, line, "-i needs a file to replace");
    if (in_place)
        *destination = line->input;
    else if (output && strcmp(output, "-") != 0)
        *destination = output;
    else
        TRY(command_allow_stream(scope, line, true));
    return MESH_OK;
}

static int apply_options(mesh_scope *scope, command_line *line, stage_files *files)
{
    return override_spec(scope, line, files->first, &files->spec, &files->options);
}

static int read_specs(mesh_scope *scope, command_line *line, stage_files *files)
{
    const char **names = NULL;
    int count = 0;
    const char *name;
    for (int at = 0; (name = command_next_value(line, "config", &at));)
        PUSH(scope, names, count, name);
    if (count == 0)
        return MESH_OK;
    TRY(mesh_spec_read_merged(scope, count, names, &files->spec));
    return apply_options(scope, line, files);
}

/* Only a mesh that is yet to be divided may be a folder. */
static int find_input(mesh_scope *scope, command_line *line, stage_files *files)
{
    mesh_input *input = &files->input;
    bool is_folder = files->first == MESH_STAGE_PARTITION && line->input &&
                     scope->context->rank == 0 && mesh_is_folder(line->input);
    TRY(mesh_agree_on_any(scope, &is_folder));
    input->path = input->name = line->input;
    if (!is_folder)
        TRY(command_input(scope, line, &input->path, &input->name));
    input->streamed = input->path != line->input;
    return MESH_OK;
}

int stage_begin(mesh_scope *scope, command_line *line, mesh_stage_id first, bool with_output,
                stage_files *files)
{
    *files = (stage_files){.first = first};

    /* Bad usage shows before anything is read, so the options are first tried on the defaults. */
    TRY(mesh_spec_parse(scope, "", "", &files->spec));
    TRY(apply_options(scope, line, files));
    TRY(read_constants(scope, line, &files->input));
    mesh_report(scope, MESH_PHASE, "read");
    if (with_output)
        TRY(choose_destination(scope, line, &files->destination));

    TRY(read_specs(scope, line, files));
    TRY(find_input(scope, line, files));
    if (!with_output)
        return MESH_OK;
    /* A place that cannot or must not be written should show now, not after the work. */
    TRY(mesh_target_begin(scope, files->destination, line->output, &files->target));
    return protect_files(scope, files->target, files->spec.path_count, files->spec.paths);
}

int stage_open(mesh_scope *scope, command_line *line, stage_files *files)
{
    TRY(mesh_file_open(scope, files->input.path, files->input.name, &files->source));
    if (command_value(line, "config"))
        return mesh_review_spec(scope, &mesh_stages[files->first], files->source, &files->spec);
    TRY(mesh_stored_spec(scope, files->source, &files->spec));
    return apply_options(scope, line, files);
}

static int read_foreign_mesh(mesh_scope *scope, const command_line *line, stage_files *files,
                             mesh_mesh *mesh)
{
    SCOPE(work, scope);
    const mesh_input *input = &files->input;
    const char **constants = &files->constants;
    protect_watch *watch;
    for (int i = 0; i < input->setting_count; i++)
        MESH_ASSIGN(*constants,
                    mesh_format(scope, "%s%s\n", i ? *constants : "", input->settings[i]));
    TRY(protect_input(scope, files->target, line, input->path));
    TRY(protect_companions(scope, files->target, &files->input));
    TRY(protect_files(scope, files->target, files->spec.mesh.tag_file_count,
                      files->spec.mesh.tag_files));
    TRY(protect_before_script(work, files->target, input, &watch));
    TRY(mesh_from_input(scope, *input, &files->spec, mesh));
    return protect_after_script(scope, files->target, input, watch);
}

/* Takes the spec under which the input was made, less what is done already. */
static int inherit_spec(mesh_scope *scope, command_line *line, stage_files *files)
{
    mesh_spec *spec = &files->spec;
    TRY(mesh_used_spec(scope, files->source, spec));
    /* The options go first, since -m leaves no file of parts to warn of; and again afterwards,
     * since those of the section `mesh` have been forgotten with it. */
    TRY(apply_options(scope, line, files));
    mesh_method asked = spec->partition.method;
    TRY(mesh_spec_forget_done(scope, spec));
    TRY(apply_options(scope, line, files));
    /* Without its file of parts, the method is another than the spec says. */
    if (spec->partition.method != asked)
        TRY(mesh_spec_set(scope, &files->options, "partition", "method",
                          mesh_method_names[spec->partition.method]));
    return MESH_OK;
}

static int read_meshprep_mesh(mesh_scope *scope, command_line *line, stage_files *files,
                              mesh_mesh *mesh)
{
    mesh_record before;
    if (files->input.setting_count)
        return MISUSE(scope, line, "--set applies only to a .geo file");
    if (command_value(line, "tags"))
        return MISUSE(scope, line, "--tags applies only to a mesh in XDMF");
    TRY(mesh_file_open(scope, files->input.path, files->input.name, &files->source));
    if (!command_value(line, "config"))
        TRY(inherit_spec(scope, line, files));
    if (command_value(line, "size")) {
        mesh_report(scope, MESH_WARNING, "--size is not used: %s is a mesh already",
                    files->input.name);
        TRY(mesh_spec_unset(scope, &files->options, "mesh", "size"));
    }
    TRY(mesh_record_load(scope, mesh_entry_at(files->source, MEMBER_MESH), &before));
    files->constants = before.constants;
    return mesh_from_file(scope, files->source, &files->spec, mesh);
}

int stage_read_mesh(mesh_scope *scope, command_line *line, stage_files *files, mesh_mesh *mesh)
{
    const mesh_input *input = &files->input;
    const mesh_spec *spec = &files->spec;
    if (spec->partition.method == MESH_FROM_FILE && !spec->partition.file)
        return MISUSE(scope, line, "method file needs a spec with partition.file");
    bool is_meshprep = false;
    if (scope->context->rank == 0 && !mesh_is_folder(input->path))
        TRY(mesh_file_is_meshprep(scope, input->path, input->name, &is_meshprep));
    TRY(mesh_broadcast(scope, 0, sizeof is_meshprep, &is_meshprep));
    return is_meshprep ? read_meshprep_mesh(scope, line, files, mesh)
                       : read_foreign_mesh(scope, line, files, mesh);
}

int stage_plan(mesh_scope *scope, command_line *line, const stage_files *files, unsigned stages,
               mesh_job *job)
{
    /* Without new parts, the output keeps the source's /spec. */
    bool own_spec = files->first != MESH_STAGE_PARTITION && command_value(line, "config");
    *job = (mesh_job){0};
    for (mesh_stage_id id = files->first; id < MESH_STAGES; id++) {
        if (!(stages >> id & 1))
            continue;
        mesh_stage_call *call = &job->call[job->count++];
        mesh_yaml options = files->options;
        *call = (mesh_stage_call){.stage = &mesh_stages[id], .spec = files->spec};
        if (id == files->first)
            call->record.constants = files->constants;
        else
            TRY(override_spec(scope, line, id, &call->spec, &options));
        if (options.count)
            TRY(mesh_yaml_emit(scope, &options, &call->record.options));
        if (own_spec)
            TRY(mesh_note_spec(scope, call->stage, files->source, &call->spec, &call->record));
    }
    return MESH_OK;
}

int stage_write(mesh_scope *scope, const stage_files *files, const mesh_job *job,
                const mesh_mesh *mesh)
{
    mesh_file *output;
    TRY(mesh_job_run(scope, job, files->source, mesh, files->target, &output));
    mesh_report(scope, MESH_PHASE, "finish");
    TRY(mesh_file_close(scope, output));
    return mesh_target_commit(scope, files->target);
}

int stage_command(mesh_scope *scope, command_line *line, mesh_stage_id stage)
{
    stage_files files;
    mesh_job job;
    mesh_mesh mesh;
    TRY(stage_begin(scope, line, stage, true, &files));
    TRY(stage_open(scope, line, &files));
    TRY(stage_plan(scope, line, &files, 1U << stage, &job));
    TRY(mesh_job_load(scope, &job, files.source, &mesh));
    return stage_write(scope, &files, &job, &mesh);
}
