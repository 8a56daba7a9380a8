/* The fields of a case. A folder that is named for a time has a file for each. */
#include "core/comm/collective.h"
#include "input/formats/common/head.h"
#include "input/formats/common/pieces.h"
#include "input/formats/foam/file.h"
#include "input/text/companion.h"

#include <stdlib.h>
#include <string.h>

static int by_time(const void *first, const void *second)
{
    const struct foam_time *a = first;
    const struct foam_time *b = second;
    return a->time != b->time ? (a->time < b->time ? -1 : 1) : strcmp(a->name, b->name);
}

/* Steps count the folders from 0. If the one that is asked for is not there, the last is chosen. */
static int choose_time(mesh_scope *scope, const mesh_field_choice *choice, foam_times *times)
{
    SCOPE(work, scope);
    mesh_data_piece *steps;
    NEW(work, steps, times->count);
    for (int64_t t = 0; t < times->count; t++)
        steps[t] = (mesh_data_piece){.step = t, .time = times->folder[t].time};
    const mesh_data_piece *found = mesh_find_step(choice, times->count, steps);
    times->chosen = found ? found->step : times->count - 1;
    times->has_step = found != NULL;
    return MESH_OK;
}

int mesh_foam_find_times(mesh_scope *scope, const mesh_source *input,
                         const mesh_field_choice *choice, foam_times *times)
{
    int64_t count;
    const char **names;
    *times = (foam_times){0};
    NEW(scope, times->folder, 0);
    TRY(mesh_companion_list(scope, input, ".", &count, &names));
    for (int64_t i = 0; i < count; i++) {
        double time;
        bool is_file;
        if (!mesh_parse_real(names[i], &time))
            continue;
        TRY(mesh_companion_exists(scope, input, names[i], &is_file));
        if (!is_file)
            PUSH(scope, times->folder, times->count, (struct foam_time){names[i], time});
    }
    qsort(times->folder, (size_t)times->count, sizeof *times->folder, by_time);
    return choose_time(scope, choice, times);
}

/* Directives are passed over: if the values depend on one, they have a macro, which is refused. */
static int find_values(mesh_scope *scope, foam_file *file)
{
    for (;;) {
        foam_word key;
        bool stray;
        TRY(mesh_foam_accept(scope, file, ';', &stray));
        TRY(mesh_foam_skip_blanks(scope, file));
        if (*file->source->at == '#') {
            TRY(mesh_source_skip_line(scope, file->source));
            continue;
        }
        TRY(mesh_foam_word(scope, file, "an internalField", &key));
        if (strcmp(key.text, strstr(file->class.text, "::") ? "value" : "internalField") == 0)
            return MESH_OK;
        TRY(mesh_foam_skip_value(scope, file));
    }
}

static int read_values(mesh_scope *scope, foam_file *file, const mesh_range *range, mesh_data *data)
{
    SCOPE(work, scope);
    int width = data->header.width;
    foam_item item = {"a number", .reals = width};
    foam_word kind;
    mesh_datum *values;
    NEW(work, values, width);
    TRY(find_values(scope, file));
    TRY(mesh_foam_word(scope, file, "\"uniform\" or \"nonuniform\"", &kind));
    bool uniform = strcmp(kind.text, "uniform") == 0;
    if (uniform) {
        TRY(mesh_foam_item(scope, file, item, values));
    } else {
        foam_list list;
        TRY(mesh_foam_list(scope, file, item, range->total, &list));
        if (list.count != range->total)
            return FAIL_IN(scope, file->source, list.place, "there are %lld values, not %lld",
                           (long long)list.count, (long long)range->total);
        TRY(mesh_foam_read(work, file, &list, mesh_foam_share(range), &values));
    }
    TRY(mesh_foam_expect(scope, file, ';'));
    for (int64_t i = 0; i < range->count; i++) {
        mesh_datum *row;
        TRY(mesh_data_add(scope, data, i, &row));
        memcpy(row, values + (uniform ? 0 : i * width), (size_t)width * sizeof *row);
    }
    return MESH_OK;
}

/* The components of a class such as volVectorField, or 0 if it does not begin so. */
static int components_of(const char *class, const char *beginning)
{
    const char *end = strstr(class, "Field");
    if (!end || !mesh_text_begins(class, beginning))
        return 0;
    const char *type = class + strlen(beginning);
    return mesh_foam_components(type, (size_t)(end - type));
}

/* The class stays "" if the file is no field's. */
static int open_field(mesh_scope *scope, mesh_source *input, const char *folder, const char *name,
                      foam_file *file)
{
    mesh_source *source;
    bool is_file;
    MESH_ASSIGN(name, mesh_format(scope, "%s/%s", folder, name));
    TRY(mesh_companion_exists(scope, input, name, &is_file));
    if (!is_file)
        return MESH_OK;
    TRY(mesh_companion_open(scope, input, MESH_NO_POSITION, name, &source));
    return mesh_foam_begin(scope, source, file);
}

static int read_field(mesh_scope *scope, mesh_source *input, const foam_times *times,
                      const char *name, const mesh_finite_volumes *mesh, mesh_raw *raw)
{
    SCOPE(work, scope);
    foam_file file = {0};
    const char *trouble;
    const char *folder = times->folder[times->chosen].name;
    TRY(mesh_agree(scope));
    TRY(mesh_take_back_error(work, open_field(work, input, folder, name, &file), &trouble));
    if (trouble)
        return mesh_raw_decline(scope, raw, name, trouble);
    int on_cells = components_of(file.class.text, "vol");
    int on_nodes = components_of(file.class.text, "point");
    if (components_of(file.class.text, "surface"))
        return mesh_raw_decline(scope, raw, name, "it is on the faces");
    if (!on_cells && !on_nodes)
        return MESH_OK;

    mesh_data *data;
    TRY(mesh_raw_offer(scope, raw, name, on_cells ? MESH_ELEMENTS_BY_ROW : MESH_NODES_BY_ROW,
                       MESH_REAL, on_cells + on_nodes, &data));
    data->header.has_step = times->has_step && data->header.chosen;
    if (!times->has_step && times->count > 1)
        mesh_data_give_up(data,
                          "it lacks the step that mesh.fields asks for; its steps go from 0, at "
                          "time %s, to %lld, at time %s",
                          times->folder[0].name, (long long)times->chosen, folder);
    if (!mesh_data_is_wanted(data))
        return MESH_OK;
    TRY(mesh_agree(scope));
    const mesh_range *range = on_cells ? &mesh->cells : &mesh->nodes;
    return mesh_data_forgive(scope, data, read_values(scope, &file, range, data));
}

int mesh_foam_read_fields(mesh_scope *scope, mesh_source *input, const foam_times *times,
                          const mesh_finite_volumes *mesh, mesh_raw *raw)
{
    SCOPE(work, scope);
    int64_t count = 0;
    const char **names = NULL;
    if (times->chosen >= 0)
        TRY(mesh_companion_list(work, input, times->folder[times->chosen].name, &count, &names));
    for (int64_t i = 0; i < count; i++)
        TRY(read_field(scope, input, times, names[i], mesh, raw));
    return MESH_OK;
}
