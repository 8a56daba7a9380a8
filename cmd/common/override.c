#include "common/override.h"

#include "core/base/limits.h"
#include "input/spec/merge.h"
#include "input/text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* An option that takes no value, and turns on the key of its name. */
static int override_flag(mesh_scope *scope, const command_line *line, const char *section,
                         const char *name, bool *flag, mesh_yaml *options)
{
    if (!command_value(line, name))
        return MESH_OK;
    *flag = true;
    return mesh_spec_set(scope, options, section, name, "true");
}

static int override_partition(mesh_scope *scope, command_line *line, mesh_spec_partition *partition,
                              mesh_yaml *options)
{
    int method = (int)partition->method;
    TRY(command_integer(scope, line, "parts", command_value(line, "parts"), 1, MESH_MAX_PARTS,
                        &partition->parts));
    TRY(command_choice(scope, line, "method", command_value(line, "method"), mesh_method_names,
                       &method));
    partition->method = (mesh_method)method;
    if (command_value(line, "method"))
        TRY(mesh_spec_set(scope, options, "partition", "method", mesh_method_names[method]));
    return MESH_OK;
}

static int override_mesh(mesh_scope *scope, command_line *line, mesh_spec_mesh *mesh,
                         mesh_yaml *options)
{
    const char *size = command_value(line, "size");
    TRY(override_flag(scope, line, "mesh", "strict", &mesh->strict, options));
    if (!size)
        return MESH_OK;
    char *end;
    mesh->size = strtod(size, &end);
    if (*end || !isfinite(mesh->size) || mesh->size <= 0)
        return MISUSE(scope, line, "--size takes a length greater than 0, not \"%s\"", size);
    /* The user's own digits, unless they are in a form that only C reads. */
    char exact[32];
    double same;
    snprintf(exact, sizeof exact, "%.17g", mesh->size);
    bool readable = mesh_parse_real(size, &same) && same == mesh->size;
    return mesh_spec_set(scope, options, "mesh", "size", readable ? size : exact);
}

static int override_tags(mesh_scope *scope, command_line *line, mesh_spec_mesh *mesh,
                         mesh_yaml *options)
{
    int64_t count = 0;
    const char **paths = NULL;
    const char *path;
    for (int at = 0; (path = command_next_value(line, "tags", &at));) {
        if (!*path)
            return MISUSE(scope, line, "--tags is empty");
        PUSH(scope, paths, count, path);
    }
    if (count == 0)
        return MESH_OK;
    mesh->tag_file_count = count;
    mesh->tag_files = paths;
    return mesh_spec_set_texts(scope, options, "mesh", "tags", count, paths);
}

static int read_chains(mesh_scope *scope, command_line *line, mesh_chains *chains)
{
    const char *text;
    for (int at = 0; (text = command_next_value(line, "chain", &at));) {
        int64_t before = chains->count;
        if (mesh_chains_parse(scope, text, chains) != MESH_OK) {
            line->misused = true;
            mesh_fail_in(scope, "--chain");
            return MESH_FAILED;
        }
        if (chains->count == before)
            return MISUSE(scope, line, "--chain is empty");
    }
    return MESH_OK;
}

/* A spec cannot add chains to the shorthand as the options can, so the record spells out both. */
static int record_chains(mesh_scope *scope, const mesh_spec_ghost *ghost, mesh_yaml *options)
{
    SCOPE(work, scope);
    mesh_chains chains;
    char *text;
    TRY(mesh_spec_chains(work, ghost, &chains));
    TRY(mesh_chains_format(work, &chains, &text));
    return mesh_spec_set(scope, options, "ghost", "chains", text);
}

/* Any of the three options replaces the spec's chains; given together, they add up. */
static int override_ghost(mesh_scope *scope, command_line *line, mesh_spec_ghost *ghost,
                          mesh_yaml *options)
{
    static const char *const via_names[] = {"face", "edge", "node", NULL};
    const char *layers_text = command_value(line, "layers");
    const char *via_text = command_value(line, "via");
    int64_t layers = ghost->layers;
    int via = (int)ghost->via - MESH_FACE;
    mesh_chains chains = {0};
    TRY(command_integer(scope, line, "layers", layers_text, 0, MESH_MAX_LAYERS, &layers));
    TRY(command_choice(scope, line, "via", via_text, via_names, &via));
    TRY(read_chains(scope, line, &chains));
    if (!layers_text && !via_text && !chains.count)
        return MESH_OK;
    ghost->shorthand = layers_text || via_text;
    ghost->layers = (int)layers;
    ghost->via = (mesh_kind)(MESH_FACE + via);
    ghost->chains = chains;
    if (chains.count)
        return record_chains(scope, ghost, options);
    char number[16];
    snprintf(number, sizeof number, "%d", ghost->layers);
    if (layers_text)
        TRY(mesh_spec_set(scope, options, "ghost", "layers", number));
    if (via_text)
        TRY(mesh_spec_set(scope, options, "ghost", "via", via_names[via]));
    return MESH_OK;
}

static int record_degrees(mesh_scope *scope, const mesh_spec_lnodes *lnodes, mesh_yaml *options)
{
    SCOPE(work, scope);
    const char *list = "";
    for (int64_t d = 0; d < lnodes->degree_count; d++)
        MESH_ASSIGN(list, mesh_format(work, "%s%s%d", list, d ? ", " : "", lnodes->degrees[d]));
    MESH_ASSIGN(list, mesh_format(work, "[%s]", list));
    return mesh_spec_set(scope, options, "lnodes", "degree", list);
}

static int override_lnodes(mesh_scope *scope, command_line *line, mesh_spec_lnodes *lnodes,
                           mesh_yaml *options)
{
    mesh_spec_lnodes asked = {0};
    const char *text;
    for (int at = 0; (text = command_next_value(line, "degree", &at));) {
        int64_t degree;
        bool repeated = false;
        TRY(command_integer(scope, line, "degree", text, -3, MESH_MAX_DEGREE, &degree));
        if (degree == 0)
            return MISUSE(scope, line, "there is no degree 0; use 1 to %d, or -1 to -3",
                          MESH_MAX_DEGREE);
        for (int64_t d = 0; d < asked.degree_count; d++)
            repeated |= asked.degrees[d] == degree;
        if (!repeated)
            PUSH(scope, asked.degrees, asked.degree_count, (int)degree);
    }
    if (asked.degree_count) {
        lnodes->degree_count = asked.degree_count;
        lnodes->degrees = asked.degrees;
        TRY(record_degrees(scope, lnodes, options));
    }
    if (command_value(line, "ghosts"))
        lnodes->ghosts_if_held = false;
    TRY(override_flag(scope, line, "lnodes", "ghosts", &lnodes->ghosts, options));
    return override_flag(scope, line, "lnodes", "coords", &lnodes->coords, options);
}

/* The names go into the tree as they are, for they may hold anything that YAML would act on. */
static int override_distance(mesh_scope *scope, command_line *line, mesh_group_names *groups,
                             mesh_yaml *options)
{
    mesh_group_names asked = {.where = "--distance"};
    const char *name;
    for (int at = 0; (name = command_next_value(line, "distance", &at));) {
        if (!*name)
            return MISUSE(scope, line, "--distance is empty");
        PUSH(scope, asked.names, asked.count, name);
    }
    if (asked.count == 0)
        return MESH_OK;
    *groups = asked;
    return mesh_spec_set_texts(scope, options, "faces", "distance", asked.count, asked.names);
}

int override_spec(mesh_scope *scope, command_line *line, mesh_stage_id stage, mesh_spec *spec,
                  mesh_yaml *options)
{
    *options = (mesh_yaml){0};
    switch (stage) {
    case MESH_STAGE_PARTITION:
        TRY(override_partition(scope, line, &spec->partition, options));
        TRY(override_tags(scope, line, &spec->mesh, options));
        return override_mesh(scope, line, &spec->mesh, options);
    case MESH_STAGE_GHOST:
        return override_ghost(scope, line, &spec->ghost, options);
    case MESH_STAGE_FACES:
        TRY(override_flag(scope, line, "faces", "edges", &spec->faces.edges, options));
        TRY(override_flag(scope, line, "faces", "geometry", &spec->faces.geometry, options));
        return override_distance(scope, line, &spec->faces.distance, options);
    default:
        ASSERT(stage == MESH_STAGE_LNODES);
        return override_lnodes(scope, line, &spec->lnodes, options);
    }
}
