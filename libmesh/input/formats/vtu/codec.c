#include "input/formats/vtu/codec.h"

#include "core/base/feature.h"

#include <string.h>

#if MESH_HAS_ZLIB
#include <zlib.h>

static mesh_block_outcome unpack_zlib(mesh_vtu_bytes packed, mesh_vtu_bytes *plain)
{
    uLongf size = (uLongf)plain->size;
    int status = uncompress(plain->bytes, &size, packed.bytes, (uLong)packed.size);
    plain->size = (int64_t)size;
    if (status == Z_BUF_ERROR)
        return MESH_BLOCK_NEEDS_ROOM;
    return status == Z_OK ? MESH_BLOCK_DONE : MESH_BLOCK_DAMAGED;
}
#else
#define unpack_zlib NULL
#endif

#if MESH_HAS_LZMA
#include <lzma.h>

static mesh_block_outcome unpack_lzma(mesh_vtu_bytes packed, mesh_vtu_bytes *plain)
{
    uint64_t memory_limit = 128 << 20; /* twice what the highest level needs */
    size_t used = 0;
    size_t size = 0;
    lzma_ret status =
        lzma_stream_buffer_decode(&memory_limit, 0, NULL, packed.bytes, &used, (size_t)packed.size,
                                  plain->bytes, &size, (size_t)plain->size);
    plain->size = (int64_t)size;
    if (status == LZMA_BUF_ERROR)
        return MESH_BLOCK_NEEDS_ROOM;
    return status == LZMA_OK ? MESH_BLOCK_DONE : MESH_BLOCK_DAMAGED;
}
#else
#define unpack_lzma NULL
#endif

/* A length of LZ4 begins as four bits. While they, and then each further byte, are all ones, the
 * next byte is added. */
static int64_t lz4_length(mesh_vtu_bytes packed, int64_t *at, int64_t length)
{
    for (bool more = length == 15; more && *at < packed.size; ++*at) {
        length += packed.bytes[*at];
        more = packed.bytes[*at] == UINT8_MAX;
    }
    return length;
}

/* Over and over: a byte with two lengths, so many bytes as they are, and a distance back from which
 * so many bytes are repeated. The last round has no repeat. */
static mesh_block_outcome unpack_lz4(mesh_vtu_bytes packed, mesh_vtu_bytes *plain)
{
    enum { LEAST_REPEAT = 4 };
    int64_t room = plain->size;
    plain->size = 0;
    for (int64_t at = 0; at < packed.size;) {
        int lengths = packed.bytes[at++];
        int64_t literal = lz4_length(packed, &at, lengths >> 4);
        if (literal > packed.size - at)
            return MESH_BLOCK_DAMAGED;
        if (literal > room - plain->size)
            return MESH_BLOCK_NEEDS_ROOM;
        memcpy(plain->bytes + plain->size, packed.bytes + at, (size_t)literal);
        plain->size += literal;
        at += literal;
        if (packed.size - at < 2)
            return at == packed.size ? MESH_BLOCK_DONE : MESH_BLOCK_DAMAGED;
        int64_t distance = packed.bytes[at] | packed.bytes[at + 1] << 8;
        at += 2;
        int64_t repeat = LEAST_REPEAT + lz4_length(packed, &at, lengths & 15);
        if (distance == 0 || distance > plain->size)
            return MESH_BLOCK_DAMAGED;
        if (repeat > room - plain->size)
            return MESH_BLOCK_NEEDS_ROOM;
        for (; repeat > 0; repeat--, plain->size++)
            plain->bytes[plain->size] = plain->bytes[plain->size - distance];
    }
    return MESH_BLOCK_DAMAGED;
}

int mesh_vtu_codec_named(mesh_scope *scope, const char *name, const mesh_vtu_codec **codec)
{
    enum { ZLIB, LZMA, LZ4 };
    static const mesh_vtu_codec codecs[] = {[ZLIB] = {"vtkZLibDataCompressor", 1032, unpack_zlib},
                                            [LZMA] = {"vtkLZMADataCompressor", 8192, unpack_lzma},
                                            [LZ4] = {"vtkLZ4DataCompressor", 255, unpack_lz4}};
    *codec = NULL;
    for (int i = 0; i < MESH_LENGTH(codecs); i++)
        if (strcmp(name, codecs[i].name) == 0)
            *codec = &codecs[i];
    if (*codec == &codecs[ZLIB])
        return mesh_require_feature(scope, MESH_FEATURE_ZLIB, "this file");
    if (*codec == &codecs[LZMA])
        return mesh_require_feature(scope, MESH_FEATURE_LZMA, "this file");
    return MESH_OK;
}

int mesh_vtu_unpack(mesh_scope *scope, const mesh_vtu_codec *codec, mesh_vtu_bytes packed,
                    int64_t size, uint8_t **plain, bool *intact)
{
    enum { FIRST_ROOM = 1 << 20, GROWTH = 8 };
    for (int64_t room = MESH_MAX(GROWTH * packed.size, FIRST_ROOM);; room *= GROWTH) {
        RESERVE(scope, *plain, MESH_MIN(room, size));
        mesh_vtu_bytes result = {*plain, MESH_MIN(room, size)};
        mesh_block_outcome outcome = codec->unpack(packed, &result);
        *intact = outcome == MESH_BLOCK_DONE && result.size == size;
        if (outcome != MESH_BLOCK_NEEDS_ROOM || room >= size)
            return MESH_OK;
    }
}
