#include "common/command.h"
#include "common/protect.h"

#include "core/comm/collective.h"
#include "report/export/export.h"
#include "report/export/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static int choose_format(mesh_scope *scope, command_line *line, mesh_export_plan *plan)
{
    const char *output = command_value(line, "output");
    const char *dot = output ? strrchr(output, '.') : NULL;
    const char *extension = dot && !strchr(dot, '/') ? dot + 1 : NULL;
    int format = extension ? -1 : MESH_VTU;
    for (int f = 0; extension && f < MESH_EXPORT_FORMATS; f++)
        if (strcasecmp(extension, mesh_export_format_names[f]) == 0)
            format = f;
    TRY(command_choice(scope, line, "format", command_value(line, "format"),
                       mesh_export_format_names, &format));
    if (format < 0 && extension && strcasecmp(extension, "pvd") == 0)
        return MISUSE(scope, line, "a .pvd file is a time series, and needs --results");
    if (format < 0)
        return MISUSE(scope, line,
                      "no format has the extension .%s; use -f vtu, msh, xdmf, svg or h5",
                      extension);
    plan->format = (mesh_export_format)format;
    return MESH_OK;
}

static int choose_surface(mesh_scope *scope, command_line *line, mesh_export_plan *plan)
{
    mesh_surface *surface = &plan->surface;
    const char *group;
    for (int at = 0; (group = command_next_value(line, "group", &at));)
        PUSH(scope, surface->groups, surface->group_count, group);
    surface->untagged = command_value(line, "untagged") != NULL;
    plan->boundary = command_value(line, "boundary") || surface->group_count || surface->untagged;
    if (plan->format == MESH_H5 && !plan->boundary)
        return MISUSE(scope, line, "the format h5 is for a surface; add --boundary");
    return MESH_OK;
}

static bool parse_direction(const char *text, double direction[3])
{
    for (int a = 0; a < 3; a++) {
        char *end;
        direction[a] = strtod(text, &end);
        if (end == text || *end != (a < 2 ? ',' : '\0'))
            return false;
        text = end + 1;
    }
    return isnormal(hypot(hypot(direction[0], direction[1]), direction[2]));
}

static int choose_drawing(mesh_scope *scope, command_line *line, mesh_export_plan *plan)
{
    const char *lnodes = command_value(line, "lnodes");
    const char *view = command_value(line, "view");
    int64_t degree = 0;
    static const char *const for_pictures[] = {"lnodes", "view", "field"};
    for (int i = 0; i < MESH_LENGTH(for_pictures); i++)
        if (command_value(line, for_pictures[i]) && plan->format != MESH_SVG)
            return MISUSE(scope, line, "--%s is for the format svg", for_pictures[i]);
    plan->drawing.field = command_value(line, "field");
    if (view && !parse_direction(view, plan->drawing.view))
        return MISUSE(scope, line, "--view takes a direction such as 1,-2,1.5, not '%s'", view);
    TRY(command_integer(scope, line, "lnodes", lnodes, 1, MESH_MAX_DEGREE, &degree));
    plan->drawing.degree = (int)degree;
    return MESH_OK;
}

/* The words after --results may hold the mesh too, which then becomes the line's input. */
static int list_results(mesh_scope *scope, command_line *line, int64_t *count, const char ***paths)
{
    const char *word;
    for (int at = 0; (word = command_next_value(line, "results", &at));) {
        struct stat status;
        bool is_mesh = false;
        if (scope->context->rank == 0 && !line->input && stat(word, &status) == 0) {
            is_mesh = S_ISFIFO(status.st_mode);
            if (S_ISREG(status.st_mode))
                TRY(mesh_file_is_meshprep(scope, word, word, &is_mesh));
        }
        TRY(mesh_broadcast(scope, 0, sizeof is_mesh, &is_mesh));
        if (is_mesh)
            line->input = word;
        else
            PUSH(scope, *paths, *count, word);
    }
    return *count ? MESH_OK
                  : MISUSE(scope, line, "%s is a mesh, and no results are given", line->input);
}

static int check_series_options(mesh_scope *scope, command_line *line)
{
    static const char *const others[] = {"format",  "part",  "boundary", "group", "untagged",
                                         "defects", "field", "lnodes",   "view"};
    const char *output = command_value(line, "output");
    const char *dot = output ? strrchr(output, '.') : NULL;
    for (int i = 0; i < MESH_LENGTH(others); i++)
        if (command_value(line, others[i]))
            return MISUSE(scope, line, "--results and --%s exclude each other", others[i]);
    if (!dot || strcasecmp(dot, ".pvd") != 0)
        return MISUSE(
            scope, line,
            "--results writes several files, and needs -o NAME.pvd; for a picture, add --field");
    return MESH_OK;
}

/* No file takes its place before all are complete. */
static int run_series(mesh_scope *scope, command_line *line)
{
    int64_t count = 0;
    const char **results = NULL;
    const char *path;
    const char *name;
    mesh_file *file;
    mesh_series series;
    TRY(check_series_options(scope, line));
    TRY(list_results(scope, line, &count, &results));
    TRY(command_input(scope, line, &path, &name));
    TRY(mesh_file_open(scope, path, name, &file));
    TRY(mesh_series_plan(scope, file, count, results, command_value(line, "output"), &series));
    for (mesh_series_file *out = series.files; out < series.files + series.count; out++) {
        TRY(mesh_target_begin(scope, out->path, line->output, &out->target));
        TRY(protect_input(scope, out->target, line, path));
        TRY(protect_files(scope, out->target, count, results));
    }
    TRY(mesh_series_write(scope, &series));
    for (int64_t i = 0; i < series.count; i++)
        TRY(mesh_target_commit(scope, series.files[i].target));
    return MESH_OK;
}

/* A picture may take its field from one file of results. */
static int choose_results(mesh_scope *scope, command_line *line, mesh_export_plan *plan)
{
    int64_t count = 0;
    const char **paths = NULL;
    if (!command_value(line, "results"))
        return MESH_OK;
    TRY(list_results(scope, line, &count, &paths));
    if (count != 1)
        return MISUSE(scope, line, "a picture shows one file of results, not %lld",
                      (long long)count);
    plan->results = paths[0];
    return MESH_OK;
}

static bool is_series(command_line *line)
{
    const char *output = command_value(line, "output");
    const char *dot = output ? strrchr(output, '.') : NULL;
    bool collection = dot && strcasecmp(dot, ".pvd") == 0;
    return command_value(line, "results") && (collection || !command_value(line, "field"));
}

/* DOLFINx looks for the numbers of NAME.xdmf in NAME.h5, whatever the XML says. That is a likely
 * name for a meshprep file too, which the user has not asked to replace. */
static int begin_heavy_data(mesh_scope *scope, command_line *line, const char *output,
                            mesh_heavy_data *heavy)
{
    const char *dot = strrchr(basename(output), '.');
    int stem = (int)(dot ? (size_t)(dot - output) : strlen(output));
    const char *path;
    struct stat status;
    bool is_mesh = false;
    MESH_ASSIGN(path, mesh_format(scope, "%.*s.h5", stem, output));
    if (strcmp(path, output) == 0)
        return MISUSE(scope, line, "xdmf writes its numbers to %s; use -o NAME.xdmf", path);
    if (scope->context->rank == 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode))
        TRY(mesh_file_is_meshprep(scope, path, path, &is_mesh));
    if (is_mesh)
        return FAIL(
            scope,
            "%s: is a meshprep file, and the numbers of %s would replace it; choose another name",
            path, output);
    heavy->name = basename(path);
    return mesh_target_begin(scope, path, line->output, &heavy->target);
}

static int run(mesh_scope *scope, command_line *line)
{
    const char *output = command_value(line, "output");
    const char *path;
    const char *name;
    mesh_export_plan plan = {.part = -1};
    mesh_file *file;
    mesh_target *target;
    if (is_series(line))
        return run_series(scope, line);
    TRY(choose_format(scope, line, &plan));
    TRY(choose_surface(scope, line, &plan));
    TRY(choose_drawing(scope, line, &plan));
    TRY(command_integer(scope, line, "part", command_value(line, "part"), 0, MESH_MAX_PARTS - 1,
                        &plan.part));
    plan.defects = command_value(line, "defects") != NULL;
    if (plan.defects && (plan.boundary || plan.part >= 0))
        return MISUSE(scope, line, "--defects is for the whole mesh, not a part or the boundary");
    if (output && strcmp(output, "-") == 0)
        output = NULL;
    if (!output && plan.format == MESH_XDMF)
        return MISUSE(scope, line, "xdmf is two files, and needs -o NAME.xdmf");
    if (!output)
        TRY(command_allow_stream(scope, line, plan.format == MESH_H5));
    TRY(choose_results(scope, line, &plan));
    TRY(command_input(scope, line, &path, &name));
    TRY(mesh_file_open(scope, path, name, &file));
    if (plan.part >= file->parts)
        return FAIL(scope, "%s: there is no part %lld; the last is %lld", name,
                    (long long)plan.part, (long long)file->parts - 1);
    TRY(mesh_target_begin(scope, output, line->output, &target));
    /* As in the stages, only a meshprep file may take the place of one. */
    if (plan.format != MESH_H5)
        TRY(protect_input(scope, target, line, path));
    if (plan.results)
        TRY(protect_files(scope, target, 1, &plan.results));
    if (output && plan.format == MESH_XDMF)
        TRY(begin_heavy_data(scope, line, output, &plan.heavy));
    TRY(mesh_export(scope, file, &plan, target));
    if (plan.heavy.target)
        TRY(mesh_target_commit(scope, plan.heavy.target));
    return mesh_target_commit(scope, target);
}

int main(int argc, char **argv)
{
    static const command_option options[] = {
        {"format", 'f', "FORMAT", "vtu, msh, xdmf, svg or h5 (default: OUT's extension, else vtu)"},
        {"output", 'o', "OUT", "write to this file, not to standard output"},
        {"part", 0, "P", "part P with its ghosts; svg shows it among the others"},
        {"boundary", 0, NULL, "the boundary elements, as a mesh of one dimension less"},
        {"group", 0, "GROUP", "only this boundary group, by name or tag; may be repeated"},
        {"untagged", 0, NULL, "the boundary faces that are in no group"},
        {"defects", 0, NULL, "the cells that have defects"},
        {"results", 0, "FILE...", "these files of results as a time series; OUT is NAME.pvd"},
        {"field", 0, "NAME", "svg: colour by this field, or array of the results"},
        {"lnodes", 0, "DEGREE", "svg: draw the Lobatto nodes of this degree"},
        {"view", 0, "X,Y,Z", "svg: look from this direction"},
        {0}};
    static const command_usage usage = {
        "mesh-export", "[-f FORMAT] [--part P] [--boundary] [OPTION]... [-o OUT] [FILE]",
        "Writes a meshprep file, a part or its boundary for ParaView, Gmsh, FEniCS or a browser.",
        options};
    return command_main(&usage, run, argc, argv);
}
