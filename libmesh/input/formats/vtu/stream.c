#include "input/formats/vtu/stream.h"

#include "input/text/binary.h"
#include "input/text/words.h"

#include <string.h>

enum { PADDING = 64, NO_DIGIT };

const char *mesh_vtu_array_name(const mesh_xml *array)
{
    const char *name = mesh_xml_attribute(array, "Name");
    return name ? name : array->parent->name;
}

static int fail(mesh_scope *scope, const mesh_vtu_stream *stream, const char *cause)
{
    return FAIL_ARRAY(scope, stream->file, stream->array, "%s", cause);
}

static int fail_short(mesh_scope *scope, const mesh_vtu_stream *stream)
{
    return fail(scope, stream, "is cut short: the file lacks bytes that its header announces");
}

static int base64_digit(char c)
{
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (mesh_is_digit(c))
        return c - '0' + 52;
    return c == '+' ? 62 : c == '/' ? 63 : c == '=' ? PADDING : NO_DIGIT;
}

/* Any group may be padded, since most writers encode the header apart from the data. */
static int decode_group(mesh_scope *scope, mesh_vtu_stream *stream)
{
    mesh_source *source = stream->file->source;
    uint32_t bits = 0;
    int digits = 0;
    for (int i = 0; i < 4; i++) {
        TRY(mesh_source_skip_spaces(scope, source));
        if (source->at == source->end)
            return fail_short(scope, stream);
        int digit = base64_digit(*source->at++);
        bool in_place = digit == PADDING ? i >= 2 : digits++ == i;
        if (digit == NO_DIGIT || !in_place)
            return fail(scope, stream, "is not valid base64");
        bits = bits << 6 | (uint32_t)(digit % PADDING);
    }
    for (int i = 0; i < 3; i++)
        stream->group[i] = (uint8_t)(bits >> (16 - 8 * i));
    stream->used = 0;
    stream->decoded = digits - 1;
    return MESH_OK;
}

/* An upper bound on the stored bytes that are still to come. */
static int64_t bytes_left(const mesh_vtu_stream *stream)
{
    int64_t left = mesh_source_left(stream->file->source);
    return stream->is_raw ? left : left / 4 * 3 + stream->decoded - stream->used;
}

/* Takes the next stored bytes. With NULL it drops them. */
static int take(mesh_scope *scope, mesh_vtu_stream *stream, int64_t count, uint8_t *bytes)
{
    mesh_source *source = stream->file->source;
    if (count > bytes_left(stream))
        return fail_short(scope, stream);
    for (int64_t done = 0, step; done < count; done += step) {
        const void *from;
        if (stream->is_raw) {
            TRY(mesh_source_need(scope, source, 1));
            step = MESH_MIN(count - done, source->end - source->at);
            from = source->at;
            source->at += step;
        } else {
            if (stream->used == stream->decoded)
                TRY(decode_group(scope, stream));
            step = MESH_MIN(count - done, stream->decoded - stream->used);
            from = stream->group + stream->used;
            stream->used += (int)step;
        }
        if (bytes)
            memcpy(bytes + done, from, (size_t)step);
    }
    return MESH_OK;
}

static int skip(mesh_scope *scope, mesh_vtu_stream *stream, int64_t count)
{
    mesh_source *source = stream->file->source;
    ASSERT(count <= bytes_left(stream));
    if (stream->is_raw) {
        mesh_source_seek(source, mesh_source_tell(source) + count);
        return MESH_OK;
    }
    int64_t due = MESH_MIN(count, stream->decoded - stream->used);
    int64_t groups = stream->can_jump ? (count - due) / 3 : 0;
    stream->used += (int)due;
    mesh_source_seek(source, mesh_source_tell(source) + 4 * groups);
    return take(scope, stream, count - due - 3 * groups, NULL);
}

static int read_header_word(mesh_scope *scope, mesh_vtu_stream *stream, int64_t *value)
{
    uint8_t bytes[sizeof *value] = {0};
    TRY(take(scope, stream, stream->file->header_width, bytes));
    /* Greater than any file, and small enough to be multiplied by a ratio. */
    const uint64_t huge = (uint64_t)1 << 48;
    uint64_t word = mesh_bits_of(bytes, stream->file->header_width, stream->file->big_endian);
    *value = (int64_t)MESH_MIN(word, huge);
    return MESH_OK;
}

static int read_block_sizes(mesh_scope *scope, mesh_vtu_stream *stream)
{
    const mesh_vtu_file *file = stream->file;
    int64_t last_size;
    TRY(mesh_vtu_codec_named(scope, file->compressor, &stream->codec));
    if (!stream->codec)
        return FAIL_ARRAY(scope, file, stream->array,
                          "is compressed by %.60s; only zlib, LZMA and LZ4 can be read",
                          file->compressor);
    TRY(read_header_word(scope, stream, &stream->blocks));
    TRY(read_header_word(scope, stream, &stream->block_size));
    TRY(read_header_word(scope, stream, &last_size));
    if (stream->blocks > bytes_left(stream) / file->header_width)
        return fail_short(scope, stream);
    if (stream->blocks > 1 && (!stream->block_size || last_size > stream->block_size))
        return fail(scope, stream, "has a header whose sizes of blocks contradict each other");
    if (stream->blocks == 1 && last_size)
        stream->block_size = last_size;
    NEW_ZERO(scope, stream->block_ends, stream->blocks + 1);
    for (int64_t b = 0; b < stream->blocks; b++) {
        int64_t size = b == stream->blocks - 1 && last_size ? last_size : stream->block_size;
        int64_t packed;
        TRY(read_header_word(scope, stream, &packed));
        stream->block_ends[b + 1] = stream->block_ends[b] + packed;
        if (stream->block_ends[b + 1] > bytes_left(stream))
            return fail_short(scope, stream);
        if (size > packed * stream->codec->best_ratio)
            return FAIL_ARRAY(scope, file, stream->array,
                              "has a block of %lld bytes, which cannot unpack to %lld",
                              (long long)packed, (long long)size);
        stream->size += size;
    }
    return MESH_OK;
}

static int select_appended(mesh_scope *scope, const mesh_vtu_stream *stream)
{
    const mesh_vtu_file *file = stream->file;
    int64_t offset = -1;
    if (file->appended < 0)
        return fail(scope, stream, "is appended, but the file has no AppendedData");
    TRY(mesh_xml_natural(scope, file->source, stream->array, "offset", &offset));
    if (offset > file->source->size - file->appended)
        return fail(scope, stream, "has an offset beyond the end of the file");
    mesh_source_select(file->source, (mesh_span){file->appended + offset, file->source->size});
    return MESH_OK;
}

int mesh_vtu_stream_open(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                         bool is_appended, mesh_vtu_stream *stream)
{
    *stream = (mesh_vtu_stream){
        .file = file, .array = array, .is_raw = is_appended && file->appended_is_raw};
    TRY(is_appended ? select_appended(scope, stream) : mesh_xml_select(scope, file->source, array));
    TRY(file->compressor ? read_block_sizes(scope, stream)
                         : read_header_word(scope, stream, &stream->size));
    int64_t stored = stream->codec ? stream->block_ends[stream->blocks] : stream->size;
    if (stored > bytes_left(stream))
        return fail_short(scope, stream);
    /* Text that is no longer than its bytes need has no room for line ends. */
    int64_t undecoded = stored - (stream->decoded - stream->used);
    stream->can_jump = is_appended || mesh_source_left(file->source) == (undecoded + 2) / 3 * 4;
    return MESH_OK;
}

static int read_blocks(mesh_scope *scope, mesh_vtu_stream *stream, mesh_span span, uint8_t **bytes)
{
    SCOPE(work, scope);
    mesh_vtu_bytes packed = {0};
    uint8_t *plain = NULL;
    int64_t b = span.first / stream->block_size;
    TRY(skip(scope, stream, stream->block_ends[b]));
    for (int64_t at = span.first; at < span.last; b++) {
        int64_t start = b * stream->block_size;
        int64_t size = MESH_MIN(stream->block_size, stream->size - start);
        int64_t wanted = MESH_MIN(start + size, span.last) - at;
        bool intact;
        packed.size = stream->block_ends[b + 1] - stream->block_ends[b];
        RESERVE(work, packed.bytes, packed.size);
        TRY(take(scope, stream, packed.size, packed.bytes));
        TRY(mesh_vtu_unpack(work, stream->codec, packed, size, &plain, &intact));
        if (!intact)
            return FAIL_ARRAY(scope, stream->file, stream->array,
                              "has a damaged block, which does not unpack to its %lld bytes",
                              (long long)size);
        RESERVE(scope, *bytes, at - span.first + wanted);
        memcpy(*bytes + (at - span.first), plain + (at - start), (size_t)wanted);
        at += wanted;
    }
    return MESH_OK;
}

int mesh_vtu_stream_read(mesh_scope *scope, mesh_vtu_stream *stream, mesh_span span,
                         uint8_t **bytes)
{
    ASSERT(span.first >= 0 && span.first < span.last && span.last <= stream->size);
    NEW(scope, *bytes, stream->codec ? 0 : span.last - span.first);
    if (stream->codec)
        return read_blocks(scope, stream, span, bytes);
    TRY(skip(scope, stream, span.first));
    return take(scope, stream, span.last - span.first, *bytes);
}
