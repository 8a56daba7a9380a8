#include "stages/run.h"

#include "core/store/copy.h"
#include "core/store/fields.h"
#include "core/store/mesh.h"
#include "core/store/read.h"

#include <string.h>

static bool has_stage(const mesh_job *job, const mesh_stage *stage)
{
    for (int c = 0; c < job->count; c++)
        if (job->call[c].stage == stage)
            return true;
    return false;
}

int mesh_job_load(mesh_scope *scope, const mesh_job *job, const mesh_file *source, mesh_mesh *mesh)
{
    unsigned what = 0;
    for (const mesh_stage_call *call = job->call; call < job->call + job->count; call++) {
        const mesh_stage *needed = call->stage->needs;
        if (needed && !has_stage(job, needed) && !mesh_has(mesh_entry_at(source, needed->folder)))
            return FAIL(scope, "%s: there are no %s yet; run mesh-%s first", source->name,
                        needed->product, needed->name);
        what |= call->stage->loads(&call->spec);
    }
    return mesh_load(scope, source, what, mesh);
}

static bool depends_on(const mesh_stage *later, const mesh_stage *earlier)
{
    for (const mesh_stage *needed = later->needs; needed; needed = needed->needs)
        if (needed == earlier)
            return true;
    return false;
}

/* Appends the folders of a later stage that depend on what `stage` writes. */
static int list_dependent(mesh_scope *scope, const mesh_stage *stage, const mesh_stage *later,
                          const mesh_file *source, mesh_entries *folders)
{
    SCOPE(work, scope);
    mesh_entries subfolders = {0};
    if (depends_on(later, stage))
        PUSH(scope, folders->entry, folders->count, mesh_entry_at(source, later->folder));
    if (later->may_need == stage)
        TRY(later->list_subfolders(work, source, NULL, &subfolders));
    for (int64_t i = 0; i < subfolders.count; i++)
        if (later->subfolder_needs(subfolders.entry[i]))
            PUSH(scope, folders->entry, folders->count, subfolders.entry[i]);
    return MESH_OK;
}

/* Appends the folders that the job writes anew. */
static int list_written(mesh_scope *scope, const mesh_job *job, const mesh_file *source,
                        mesh_entries *folders)
{
    for (const mesh_stage_call *call = job->call; call < job->call + job->count; call++)
        if (call->stage->list_subfolders)
            TRY(call->stage->list_subfolders(scope, source, &call->spec, folders));
        else
            PUSH(scope, folders->entry, folders->count, mesh_entry_at(source, call->stage->folder));
    return MESH_OK;
}

/* Begins the output with the source, less what the job writes anew and what depends on that. */
static int copy_kept(mesh_scope *scope, const mesh_job *job, const mesh_target *target,
                     mesh_stage_data *data)
{
    SCOPE(work, scope);
    mesh_entries dropped = {0};
    const char **paths;
    TRY(list_written(work, job, data->source, &dropped));
    for (int c = 0; c < job->count; c++) {
        const mesh_stage *stage = job->call[c].stage;
        for (const mesh_stage *later = stage + 1; later < mesh_stages + MESH_STAGES; later++)
            TRY(list_dependent(work, stage, later, data->source, &dropped));
    }
    NEW_ZERO(work, paths, dropped.count + 1);
    for (int64_t i = 0; i < dropped.count; i++)
        paths[i] = dropped.entry[i].path;
    mesh_copy_plan plan = {data->source, paths, data->source->parts, NULL};
    return mesh_file_create_from(scope, &plan, target, &data->output);
}

static bool is_listed(const mesh_entries *folders, const char *path)
{
    for (int64_t i = 0; i < folders->count; i++)
        if (strcmp(folders->entry[i].path, path) == 0)
            return true;
    return false;
}

/* Names what depended on the stage's old folder, and is not written again. */
static int warn_of_dropped(mesh_scope *scope, const mesh_job *job, const mesh_stage *stage,
                           const mesh_file *source)
{
    SCOPE(work, scope);
    mesh_entries written = {0};
    TRY(list_written(work, job, source, &written));
    for (const mesh_stage *later = stage + 1; later < mesh_stages + MESH_STAGES; later++) {
        mesh_entries dropped = {0};
        TRY(list_dependent(work, stage, later, source, &dropped));
        for (int64_t i = 0; i < dropped.count; i++)
            if (mesh_has(dropped.entry[i]) && !is_listed(&written, dropped.entry[i].path))
                mesh_report(scope, MESH_WARNING,
                            "dropped %s, which depended on the old %s; run mesh-%s again",
                            dropped.entry[i].path, stage->product, later->name);
    }
    return MESH_OK;
}

/* The partition stage writes all of our folders anew or drops them, so only the user's are copied.
 */
static int copy_foreign(mesh_scope *scope, const mesh_target *target, mesh_stage_data *data)
{
    static const mesh_member_id beside_stages[] = {MEMBER_SPEC, MEMBER_REFERENCE, MEMBER_TREES,
                                                   MEMBER_FIELDS};
    enum { OWN = MESH_STAGES + MESH_LENGTH(beside_stages) };
    mesh_entry own[OWN];
    const char *dropped[OWN + 1] = {NULL};
    for (int i = 0; i < OWN; i++) {
        own[i] = mesh_entry_at(data->source, i < MESH_STAGES ? mesh_stages[i].folder
                                                             : beside_stages[i - MESH_STAGES]);
        dropped[i] = own[i].path;
    }
    int64_t totals[MESH_KINDS] = {0};
    for (int k = 0; k < MESH_FIELD_KINDS; k++) {
        mesh_kind kind = mesh_field_kinds[k];
        mesh_entry tags =
            mesh_standard_entry(mesh_entry_at(data->source, MEMBER_MESH), kind, MESH_COLUMN_tag);
        TRY(mesh_read_extent(scope, tags, &totals[kind]));
    }
    mesh_copy_plan plan = {data->source, dropped, data->mesh->cells.range.parts, totals};
    return mesh_file_create_from(scope, &plan, target, &data->output);
}

static int begin_output(mesh_scope *scope, const mesh_job *job, const mesh_target *target,
                        mesh_stage_data *data)
{
    bool new_parts = has_stage(job, &mesh_stages[MESH_STAGE_PARTITION]);
    mesh_report(scope, MESH_PHASE, new_parts ? "write" : "copy");
    if (!data->source)
        return mesh_file_create(scope, target, data->mesh->dim, data->mesh->cells.range.parts,
                                &data->output);
    return new_parts ? copy_foreign(scope, target, data) : copy_kept(scope, job, target, data);
}

static int run_stage(mesh_scope *scope, const mesh_job *job, const mesh_stage_call *call,
                     mesh_stage_data *data)
{
    data->spec = &call->spec;
    TRY(call->stage->write(scope, data));
    if (data->source && call->stage == &mesh_stages[MESH_STAGE_PARTITION]) {
        TRY(mesh_copy_field_attributes(scope, data->source, data->output, data->mesh));
        /* What the source has for its old parts is of no use to the later stages. */
        data->source = NULL;
    }
    if (data->source)
        TRY(warn_of_dropped(scope, job, call->stage, data->source));
    return mesh_record_save(scope, call->stage, data, &call->record);
}

int mesh_job_run(mesh_scope *scope, const mesh_job *job, const mesh_file *source,
                 const mesh_mesh *mesh, const mesh_target *target, mesh_file **output)
{
    SCOPE(work, scope);
    SCOPE(adjacencies, scope);
    mesh_topology topology = mesh_topology_of(adjacencies, mesh);
    mesh_stage_data data = {.mesh = mesh, .topology = &topology, .source = source};
    TRY(begin_output(scope, job, target, &data));
    *output = data.output;
    for (const mesh_stage_call *call = job->call; call < job->call + job->count; call++) {
        if (!call->stage->uses_topology) {
            mesh_scope_release(adjacencies);
            topology = mesh_topology_of(adjacencies, mesh);
        }
        TRY(run_stage(work, job, call, &data));
    }
    return MESH_OK;
}
