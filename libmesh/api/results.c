/* A solver's arrays of results: adding them, and writing and reading them all. */
#include "api/call.h"
#include "api/whole.h"
#include "core/comm/collective.h"
#include "core/results/adapt.h"
#include "core/results/cells.h"
#include "core/results/latest.h"
#include "core/results/values.h"
#include "core/store/fields.h"
#include "core/store/file.h"

#include <meshprep/results.h>

#include <math.h>
#include <string.h>
#include <sys/stat.h>

/* The rows of some entities, which all arrays on them share. */
typedef struct placement {
    mesh_kind on;
    int degree;
    bool with_ghosts;
    int64_t lengths;
    mesh_row_map map;
    mesh_scope memory; /* of the map */
    struct placement *next;
} placement;

struct meshprep_results {
    const meshprep_part *part;
    mesh_cell_order order;
    placement *placements;
    mesh_results state;         /* what a file of these arrays says */
    mesh_result_values *values; /* parallel to state.arrays */
    char *latest;
};

/* The frame of a collective call on an object that exists. */
#define CALL_ON(results, scope)                                                                    \
    if (!(results))                                                                                \
        return REFUSE("the results are NULL");                                                     \
    mesh_context context = mesh_context_on((results)->part->comm);                                 \
    if (mesh_call_transfer_limit)                                                                  \
        context.transfer_limit = mesh_call_transfer_limit;                                         \
    SCOPE_ON(scope, &context)

static int end_call(mesh_scope *scope, meshprep_results *results, int status)
{
    mesh_object_scope(results, NULL);
    if (mesh_agree(scope) != MESH_OK || status != MESH_OK)
        return REFUSE("%s", scope->context->error.message);
    return MESHPREP_OK;
}

static int64_t hash_text(const char *text)
{
    uint64_t hash = 1;
    for (; *text; text++)
        hash = mesh_hash(hash, *text);
    return (int64_t)hash;
}

static int require_path(mesh_scope *scope, const char *path)
{
    if (!path)
        return FAIL(scope, "the path is NULL");
    return mesh_require_alike(scope, 1, &(int64_t){hash_text(path)}, "the path of the results");
}

static int new_results(mesh_scope *scope, const meshprep_part *part, meshprep_results *results)
{
    SCOPE(work, scope);
    mesh_mesh mesh;
    results->part = part;
    TRY(mesh_whole_of(work, part, &mesh));
    TRY(mesh_order_cells(scope, &mesh, &results->order));
    results->state = (mesh_results){.fingerprint = results->order.fingerprint,
                                    .cells = mesh.cells.range.total,
                                    .refined = mesh_is_refined(&mesh),
                                    .bisected = mesh.cells.columns.depth != NULL};
    return MESH_OK;
}

int meshprep_results_new(const meshprep_part *part, meshprep_results **results)
{
    mesh_call call;
    if (results)
        *results = NULL;
    if (!part)
        return REFUSE("the part is NULL");
    if (part->comm == MPI_COMM_NULL)
        return REFUSE("results need all parts: load them with meshprep_part_load");
    int status = mesh_call_begin(&call, part->comm, sizeof(meshprep_results), results);
    if (status == MESH_OK)
        status = new_results(call.scope, part, call.object);
    return mesh_call_end(&call, status);
}

void meshprep_results_destroy(meshprep_results *results)
{
    mesh_object_destroy(results);
}

/* `offsets` is NULL unless the array is ragged; its `lengths` are then filled in. */
static int find_rows(mesh_scope *scope, const meshprep_results *results, mesh_result *array,
                     const int64_t *offsets, mesh_rows *rows)
{
    SCOPE(work, scope);
    const meshprep_part *part = results->part;
    const mesh_cell_order *order = &results->order;
    mesh_carriers entities;
    int64_t *points;
    TRY(mesh_carriers_of(work, part, array, &entities));
    if (offsets)
        return mesh_rows_of_ragged(scope, order, entities.ghosts, offsets, rows, &array->lengths);
    if (array->on == MESH_CELL && array->degree) {
        TRY(mesh_count_points(work, part->tables.cells.held, part->tables.cell_type, array->degree,
                              &points));
        return mesh_rows_of_ragged(scope, order, entities.ghosts, points, rows, NULL);
    }
    if (array->on == MESH_CELL)
        TRY(mesh_rows_of_cells(scope, order, rows));
    else
        TRY(mesh_rows_of_entities(scope, &part->common, order, &entities.of_cell, &entities.range,
                                  rows));
    return mesh_rows_add_ghosts(scope, &entities.range, entities.ghosts, rows);
}

static const mesh_row_map *known_map(const meshprep_results *results, const mesh_result *array)
{
    for (const placement *p = results->placements; p; p = p->next)
        if (p->on == array->on && p->degree == array->degree &&
            p->with_ghosts == array->with_ghosts && p->lengths == array->lengths)
            return &p->map;
    return NULL;
}

static void release_placement(void *memory)
{
    mesh_scope_release(&((placement *)memory)->memory);
}

/* Finds or makes the map of an array's entities. A new one is kept only if all ranks have it. */
static int find_map(mesh_scope *scope, meshprep_results *results, mesh_result *array,
                    const int64_t *offsets, const mesh_row_map **map)
{
    SCOPE(work, scope);
    mesh_rows rows;
    placement *made;
    if (!offsets && (*map = known_map(results, array)))
        return MESH_OK;
    TRY(find_rows(work, results, array, offsets, &rows));
    if ((*map = known_map(results, array)))
        return MESH_OK;
    NEW(work, made, 1);
    *made = (placement){.on = array->on,
                        .degree = array->degree,
                        .with_ghosts = array->with_ghosts,
                        .lengths = array->lengths,
                        .next = results->placements};
    mesh_scope_begin(&made->memory, scope->context);
    mesh_on_release(made, release_placement);
    TRY(mesh_row_map_new(&made->memory, &rows, &made->map));
    TRY(mesh_agree(scope));
    made->memory.context = NULL;
    mesh_keep(mesh_object_scope(results, scope->context), made);
    results->placements = made;
    *map = &made->map;
    return MESH_OK;
}

/* Frees the maps of ragged arrays that have been replaced, which could otherwise pile up. */
static void drop_unused_maps(meshprep_results *results)
{
    for (placement **link = &results->placements; *link;) {
        placement *p = *link;
        bool keep = !p->lengths;
        for (int64_t a = 0; a < results->state.count; a++)
            keep |= results->values[a].map == &p->map;
        if (keep) {
            link = &p->next;
        } else {
            *link = p->next;
            mesh_free(p);
        }
    }
}

static int check_name(mesh_scope *scope, const mesh_results *state, const char *name)
{
    char link[MESH_MAX_LINK + 1];
    char other[MESH_MAX_LINK + 1];
    if (!name || !*name)
        return FAIL(scope, "an array of results needs a name");
    if (strlen(name) > MESH_MAX_FIELD_NAME)
        return FAIL(scope, "the array \"%.40s...\" has a name of more than %d bytes", name,
                    MESH_MAX_FIELD_NAME);
    mesh_link_of(name, link);
    for (int64_t a = 0; a < state->count; a++) {
        mesh_link_of(state->arrays[a].name, other);
        if (strcmp(link, other) == 0 && strcmp(name, state->arrays[a].name) != 0)
            return FAIL(scope, "the arrays \"%s\" and \"%s\" would have one name in HDF5",
                        state->arrays[a].name, name);
    }
    return MESH_OK;
}

static int check_array(mesh_scope *scope, const meshprep_results *results, const mesh_result *array,
                       int flags, const int64_t *offsets)
{
    TRY(check_name(scope, &results->state, array->name));
    const char *fault = mesh_result_fault(array);
    int for_its_kind = array->on == MESH_ANY ? MESHPREP_WITH_GHOSTS : 0;
    if (flags & ~(MESHPREP_INTEGERS | MESHPREP_DIRECTED | for_its_kind))
        fault = "has flags other than MESHPREP_INTEGERS and MESHPREP_DIRECTED, and on Lobatto "
                "nodes MESHPREP_WITH_GHOSTS";
    if (offsets && (offsets[0] || !mesh_is_sorted(results->part->tables.cells.held + 1LL, offsets)))
        fault = "has offsets that do not rise from 0";
    if (fault)
        return FAIL(scope, "the array \"%s\" %s", array->name, fault);
    const int64_t alike[] = {hash_text(array->name), array->on, array->degree,
                             array->width,           flags,     offsets != NULL};
    return mesh_require_alike(scope, MESH_LENGTH(alike), alike, "the array that they add");
}

static int add(mesh_scope *scope, meshprep_results *results, mesh_result array, int flags,
               const int64_t *offsets, void *values)
{
    mesh_scope *lasting = mesh_object_scope(results, scope->context);
    mesh_results *state = &results->state;
    const mesh_row_map *map;
    char *name;
    array.type = flags & MESHPREP_INTEGERS ? MESH_INT64 : MESH_REAL;
    array.directed = flags & MESHPREP_DIRECTED;
    array.with_ghosts = flags & MESHPREP_WITH_GHOSTS;
    TRY(check_array(scope, results, &array, flags, offsets));
    TRY_IN(scope, array.name, find_map(scope, results, &array, offsets, &map));
    if (!values && map->owned.count + map->ghosts.count)
        return FAIL(scope, "the values of the array \"%s\" are NULL", array.name);
    MESH_ASSIGN(name, mesh_format(scope, "%s", array.name));
    RESERVE(lasting, state->arrays, state->count + 1);
    RESERVE(lasting, results->values, state->count + 1);
    TRY(mesh_agree(scope));

    /* Nothing can fail from here on, so all ranks keep the same arrays. */
    const mesh_result *old = mesh_results_find(state, name);
    int64_t a = old ? old - state->arrays : state->count++;
    if (!old)
        mesh_keep(lasting, name);
    array.name = old ? old->name : name;
    array.rows = map->total;
    state->arrays[a] = array;
    results->values[a] = (mesh_result_values){map, values};
    drop_unused_maps(results);
    return MESH_OK;
}

int meshprep_results_add(meshprep_results *results, const char *name, meshprep_kind on, int degree,
                         int width, int flags, void *values)
{
    CALL_ON(results, scope);
    mesh_result array = {.name = name, .on = MESH_KINDS, .degree = degree, .width = width};
    if (on >= MESHPREP_CELL && on <= MESHPREP_NODE)
        array.on = on == MESHPREP_EDGE && results->part->tables.dim < 3 ? MESH_FACE : (mesh_kind)on;
    if (on == MESHPREP_UNKNOWN)
        array.on = MESH_ANY;
    return end_call(scope, results, add(scope, results, array, flags, NULL, values));
}

int meshprep_results_add_ragged(meshprep_results *results, const char *name, const int64_t *offsets,
                                int flags, void *values)
{
    CALL_ON(results, scope);
    mesh_result array = {.name = name, .on = MESH_CELL, .width = 1};
    int status = offsets ? add(scope, results, array, flags, offsets, values)
                         : FAIL(scope, "the offsets of a ragged array are NULL");
    return end_call(scope, results, status);
}

/* A file that cannot be read is no mesh, and may be replaced. */
static bool is_mesh_file(const char *path)
{
    mesh_context aside = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(work, &aside);
    struct stat status;
    bool ours;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           mesh_file_is_meshprep(work, path, path, &ours) == MESH_OK && ours;
}

static int write_all(mesh_scope *scope, meshprep_results *results, const char *path, double time,
                     int64_t step)
{
    const meshprep_tables *t = &results->part->tables;
    mesh_result_values levels = {.values = t->cell_level ? t->cell_level : t->cell_depth};
    int64_t alike[2] = {step};
    memcpy(&alike[1], &time, sizeof time);
    TRY(require_path(scope, path));
    TRY(mesh_require_alike(scope, MESH_LENGTH(alike), alike, "the time or the step"));
    if (!isfinite(time))
        return FAIL(scope, "%s: the time is not a finite number", path);
    if (scope->context->rank == 0 && is_mesh_file(path))
        return FAIL(scope, "%s: holds a mesh, which results must not replace", path);
    if (results->state.refined)
        TRY(find_map(scope, results, &(mesh_result){.on = MESH_CELL}, NULL, &levels.map));
    results->state.time = time;
    results->state.step = step;
    return mesh_write_results(scope, path, &results->state, results->values, levels);
}

int meshprep_results_write(meshprep_results *results, const char *path, double time, int64_t step)
{
    CALL_ON(results, scope);
    return end_call(scope, results, write_all(scope, results, path, time, step));
}

/* As in "3 directed reals on each face". */
static char *describe(mesh_scope *scope, const mesh_result *array)
{
    const char *numbers = array->type == MESH_REAL ? "real" : "integer";
    if (array->lengths)
        return mesh_format(scope, "ragged %ss on the cells", numbers);
    const char *entity = array->on == MESH_ANY ? "Lobatto node" : mesh_kind_names[array->on];
    return mesh_format(scope, "%d %s%s%s on each %s%s%.0d", array->width,
                       array->directed ? "directed " : "", numbers, array->width > 1 ? "s" : "",
                       entity, array->degree ? " at degree " : "", array->degree);
}

static int require_array(mesh_scope *scope, const mesh_results *file, const mesh_result *wanted,
                         bool adapted)
{
    SCOPE(work, scope);
    const char *path = file->file->name;
    const mesh_result *stored = mesh_results_find(file, wanted->name);
    const char *has;
    const char *should_have;
    if (!stored)
        return FAIL(scope, "%s has no array \"%s\"", path, wanted->name);
    MESH_ASSIGN(has, describe(work, stored));
    MESH_ASSIGN(should_have, describe(work, wanted));
    if (strcmp(has, should_have) != 0 || stored->width != wanted->width)
        return FAIL(scope, "%s: the array \"%s\" has %s, not %s", path, wanted->name, has,
                    should_have);
    if (adapted && !mesh_result_has_points(stored))
        return FAIL(scope,
                    "%s: the mesh has been adapted since, and the array \"%s\" cannot follow, for "
                    "it has %s; leave it out, and compute it again",
                    path, wanted->name, has);
    if (stored->lengths != wanted->lengths)
        return FAIL(scope, "%s: the array \"%s\" has other numbers of values in its cells", path,
                    wanted->name);
    return MESH_OK;
}

static int read_adapted(mesh_scope *scope, const meshprep_results *results,
                        const mesh_results *file)
{
    SCOPE(work, scope);
    mesh_mesh mesh;
    mesh_adaptation *adaptation;
    TRY(mesh_whole_of(work, results->part, &mesh));
    TRY(mesh_adaptation_new(work, file, &mesh, &results->order, &adaptation));
    for (int64_t a = 0; a < results->state.count; a++) {
        SCOPE(one, scope);
        const mesh_result *array = mesh_results_find(file, results->state.arrays[a].name);
        mesh_carriers entities;
        TRY(mesh_carriers_of(one, results->part, &results->state.arrays[a], &entities));
        TRY(mesh_adapt_result(one, adaptation, array, &entities,
                              (void *)results->values[a].values));
    }
    return MESH_OK;
}

static int read_all(mesh_scope *scope, const meshprep_results *results, const char *path,
                    mesh_results *file)
{
    const mesh_results *state = &results->state;
    TRY(require_path(scope, path));
    TRY(mesh_results_open(scope, path, file));
    const mesh_fingerprint *theirs = &file->fingerprint;
    bool same = mesh_same_fingerprint(theirs, &state->fingerprint);
    bool adapted =
        theirs->trees == state->fingerprint.trees && theirs->levels != state->fingerprint.levels;
    TRY(mesh_require_alike(scope, 2, (int64_t[]){theirs->levels, file->step},
                           "the results that they find"));
    if (!same && !adapted)
        return FAIL(scope,
                    "%s was written on another mesh than %s: they have %lld and %lld cells, and "
                    "differ in their nodes' positions, their connectivity or their tags",
                    path, results->part->path, (long long)file->cells, (long long)state->cells);
    for (int64_t a = 0; a < state->count; a++)
        TRY(require_array(scope, file, &state->arrays[a], adapted));
    TRY(mesh_agree(scope));
    if (adapted)
        return read_adapted(scope, results, file);
    for (int64_t a = 0; a < state->count; a++)
        TRY(mesh_read_result(scope, file, mesh_results_find(file, state->arrays[a].name),
                             results->values[a].map, (void *)results->values[a].values));
    return MESH_OK;
}

int meshprep_results_read(meshprep_results *results, const char *path, double *time, int64_t *step)
{
    CALL_ON(results, scope);
    mesh_results file = {0};
    if (end_call(scope, results, read_all(scope, results, path, &file)) != MESHPREP_OK)
        return MESHPREP_FAILED;
    if (time)
        *time = file.time;
    if (step)
        *step = file.step;
    return MESHPREP_OK;
}

static int find_latest(mesh_scope *scope, meshprep_results *results, const char *pattern,
                       const char **path)
{
    if (!path)
        return FAIL(scope, "the address for the result is NULL");
    *path = NULL;
    TRY(require_path(scope, pattern));
    char *found;
    TRY(mesh_find_latest_results(scope, pattern, &found));
    mesh_free(results->latest);
    mesh_keep(mesh_object_scope(results, scope->context), found);
    *path = results->latest = found;
    return MESH_OK;
}

int meshprep_results_latest(meshprep_results *results, const char *pattern, const char **path)
{
    CALL_ON(results, scope);
    return end_call(scope, results, find_latest(scope, results, pattern, path));
}
