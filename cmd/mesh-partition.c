#include "common/stage.h"
#include "stages/divide.h"

static const command_option options[] = {
    {"config", 'c', "SPEC",
     "a spec, kept for later stages: a file or a name such as fv; may be repeated"},
    STAGE_PARTITION_OPTIONS,
    STAGE_OUTPUT_OPTION,
    {0}};

static int run(mesh_scope *scope, command_line *line)
{
    stage_files files;
    mesh_job job;
    mesh_mesh mesh;
    TRY(stage_begin(scope, line, MESH_STAGE_PARTITION, true, &files));
    TRY(stage_read_mesh(scope, line, &files, &mesh));
    TRY(stage_plan(scope, line, &files, 1U << MESH_STAGE_PARTITION, &job));
    TRY(mesh_divide(scope, &mesh, &files.spec));
    return stage_write(scope, &files, &job, &mesh);
}

int main(int argc, char **argv)
{
    static const command_usage usage = {
        "mesh-partition", "[-c SPEC] [-n PARTS] [-m METHOD] [--set NAME=VALUE]... [-o OUT] [MESH]",
        "Reads a mesh, changes and refines it as the spec says, and divides it into parts.",
        options};
    return command_main(&usage, run, argc, argv);
}
