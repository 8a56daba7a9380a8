#include "core/store/write.h"

#include "core/comm/collective.h"
#include "core/store/output.h"
#include "core/store/rows.h"

#include <string.h>

typedef struct {
    int64_t count;
    const int64_t *values;
    const uint16_t *flags;
    int width; /* a piece must end with a row */
} array;

enum { PIECE = 1 << 11 };

static int produce_array(mesh_scope *scope, const void *source, mesh_sink *sink)
{
    const array *from = source;
    int64_t piece = (int64_t)MESH_MAX(PIECE / from->width, 1) * from->width;
    for (int64_t done = 0; done < from->count; done += piece) {
        int64_t count = MESH_MIN(piece, from->count - done);
        int64_t *out;
        TRY(mesh_sink_take(scope, sink, count, &out));
        if (from->values)
            memcpy(out, from->values + done, (size_t)count * sizeof *out);
        for (int64_t i = 0; from->flags && i < count; i++)
            out[i] = from->flags[done + i] & UINT8_MAX;
    }
    return MESH_OK;
}

/* The bound is all magnitudes ORed together, which is quicker to find than the greatest. */
static mesh_stream stream_of(const array *from)
{
    int64_t bits = 0;
    for (int64_t i = 0; i < from->count; i++)
        bits |= from->values[i] < 0 ? ~from->values[i] : from->values[i];
    return (mesh_stream){from->count, bits, produce_array, from};
}

int mesh_write_table(mesh_scope *scope, mesh_entry entry, int64_t rows, const void *data)
{
    H5_QUIET;
    SCOPE(work, scope);
    if (entry.member.type == MESH_INT64) {
        array from = {rows * entry.member.width, data, NULL, entry.member.width};
        mesh_stream stream = stream_of(&from);
        return mesh_write_stream(scope, entry, &stream);
    }
    mesh_slice slice = {.count = rows};
    mesh_dataset_output output;

    TRY(mesh_scan(scope, rows, &slice.first, &slice.total));
    TRY(mesh_output_open(work, entry, entry.member.type, slice, &output));
    TRY(mesh_output_put(scope, &output, rows, data));
    return mesh_output_close(scope, &output);
}

int mesh_write_common(mesh_scope *scope, mesh_entry entry, int64_t rows, const void *data)
{
    return mesh_write_table(scope, entry, scope->context->rank ? 0 : rows, data);
}

static int produce_lengths(mesh_scope *scope, const void *source, mesh_sink *sink)
{
    const mesh_adjacency *rows = source;
    for (int64_t i = 0; i < rows->rows; i++) {
        int64_t *length;
        TRY(mesh_sink_take(scope, sink, 1, &length));
        *length = rows->offsets[i + 1] - rows->offsets[i];
    }
    return MESH_OK;
}

int mesh_write_ragged(mesh_scope *scope, mesh_entry entry, const mesh_adjacency *rows)
{
    array from = {mesh_adjacency_size(rows), rows->values, NULL, 1};
    mesh_stream lengths = {.count = rows->rows, .produce = produce_lengths, .source = rows};
    mesh_stream values = stream_of(&from);
    return mesh_write_ragged_stream(scope, entry, &lengths, &values);
}

int mesh_write_flags(mesh_scope *scope, mesh_entry entry, const mesh_adjacency *rows)
{
    array from = {mesh_adjacency_size(rows), NULL, rows->flags, 1};
    mesh_stream stream = {from.count, 0, produce_array, &from};
    return mesh_write_stream(scope, entry, &stream);
}

static int put_strings(mesh_scope *scope, mesh_dataset_output *output, bool scalar, int64_t count,
                       const char *const *strings)
{
    SCOPE(work, scope);
    size_t longest = 0;
    bool ascii = true;
    hid_t type;
    char *table;
    for (int64_t i = 0; i < count; i++) {
        longest = MESH_MAX(longest, strlen(strings[i]));
        ascii &= mesh_is_ascii(strings[i]);
    }
    TRY(mesh_h5_string_type(work, output->entry.file, longest, ascii, &type));
    TRY(mesh_output_create(scope, output, type, !scalar, &(hsize_t){(hsize_t)count}));
    int64_t size = count * (int64_t)(longest + 1);
    bool is_root = scope->context->rank == 0;
    TRY(mesh_output_begin(scope, output, (mesh_slice){0, is_root ? size : 0, size}));
    if (!is_root)
        return MESH_OK;
    MESH_ASSIGN(table, mesh_allocate(work, count, longest + 1, true));
    for (int64_t i = 0; i < count; i++)
        memcpy(table + (size_t)i * (longest + 1), strings[i], strlen(strings[i]));
    return mesh_span_put(scope, &output->span, size, table);
}

/* Strings are only ever compared with themselves, so the checksum is the whole comparison. */
int mesh_write_strings(mesh_scope *scope, mesh_entry entry, int64_t count,
                       const char *const *strings)
{
    H5_QUIET;
    SCOPE(work, scope);
    mesh_dataset_output output = {.entry = entry};
    int64_t rows = count < 0 ? 1 : count;

    if (entry.file->mode == MESH_COMPARING)
        TRY(mesh_dataset_find(work, entry.file, entry.path, &output.dataset));
    else
        TRY(put_strings(work, &output, count < 0, rows, strings));
    for (int64_t i = 0, index = 0; scope->context->rank == 0 && i < rows; i++)
        for (size_t k = 0, length = strlen(strings[i]); k <= length; k++)
            output.checksum += mesh_checksum_term(index++, (unsigned char)strings[i][k]);
    return mesh_output_close(scope, &output);
}
