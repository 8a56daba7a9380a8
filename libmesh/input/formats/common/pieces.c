#include "input/formats/common/pieces.h"

#include "core/comm/collective.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A time may have been stored in single precision, or printed with six digits. */
static const double time_tolerance = 1e-5;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_arrays(const mesh_data_piece *a, const mesh_data_piece *b)
{
    int order = strcmp(a->name, b->name);
    if (!order)
        order = COMPARE(a->keyed, b->keyed);
    return order ? order : COMPARE(a->width, b->width);
}

/* Some programs number every step 0, so the times count too. */
static int compare_steps(const mesh_data_piece *a, const mesh_data_piece *b)
{
    return a->step != b->step ? COMPARE(a->step, b->step) : COMPARE(a->time, b->time);
}

static int by_array_and_step(const void *first, const void *second)
{
    const mesh_data_piece *a = first;
    const mesh_data_piece *b = second;
    int order = compare_arrays(a, b);
    if (!order)
        order = compare_steps(a, b);
    return order ? order : COMPARE(a->index, b->index);
}

const mesh_data_piece *mesh_find_step(const mesh_field_choice *choice, int64_t count,
                                      const mesh_data_piece *pieces)
{
    const mesh_data_piece *found = NULL;
    double least = time_tolerance * fabs(choice->time);
    for (const mesh_data_piece *piece = pieces; piece < pieces + count; piece++) {
        double distance = fabs(piece->time - choice->time);
        if (choice->rule == MESH_AT_STEP && piece->step != choice->step)
            continue;
        if (choice->rule == MESH_AT_TIME && distance > least)
            continue;
        found = piece;
        least = distance;
    }
    return found;
}

static int read_array(mesh_scope *scope, mesh_raw *raw, int64_t count,
                      const mesh_data_piece *pieces, mesh_piece_reader *read, void *file)
{
    SCOPE(work, scope);
    const mesh_data_piece *last = &pieces[count - 1];
    const mesh_data_piece *found = mesh_find_step(&raw->choice, count, pieces);
    mesh_data *data;
    TRY(mesh_raw_offer(scope, raw, last->name, last->keyed, MESH_INT64, last->width, &data));
    data->header.has_step = found && data->header.chosen;
    if (!found && compare_steps(pieces, last) != 0)
        mesh_data_give_up(data,
                          "it lacks the step that mesh.fields asks for; its steps go from %lld, at "
                          "time %.9g, to %lld, at time %.9g",
                          (long long)pieces->step, pieces->time, (long long)last->step, last->time);

    /* The pieces of a step are neighbours. */
    const mesh_data_piece *end = (found ? found : last) + 1;
    const mesh_data_piece *first = end - 1;
    while (first > pieces && compare_steps(first - 1, first) == 0)
        first--;
    for (const mesh_data_piece *piece = first; piece < end; piece++) {
        if (piece->type == MESH_REAL)
            data->header.type = MESH_REAL;
        if (piece->trouble)
            mesh_data_give_up(data, "%s", piece->trouble);
    }
    if (!mesh_data_is_wanted(data))
        return MESH_OK;
    TRY(mesh_agree(scope));
    return mesh_data_forgive(scope, data, read(work, file, end - first, first, data));
}

int mesh_read_pieces(mesh_scope *scope, mesh_raw *raw, int64_t count, mesh_data_piece *pieces,
                     mesh_piece_reader *read, void *file)
{
    for (int64_t i = 0; i < count; i++)
        if (!isfinite(pieces[i].time))
            pieces[i].time = 0;
    if (count)
        qsort(pieces, (size_t)count, sizeof *pieces, by_array_and_step);
    for (int64_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_arrays(&pieces[first], &pieces[end]) == 0)
            end++;
        TRY(read_array(scope, raw, end - first, pieces + first, read, file));
    }
    return MESH_OK;
}
