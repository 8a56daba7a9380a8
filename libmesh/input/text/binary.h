/* Numbers that a source has as bytes, among its text. `what` is as in words.h. */
#ifndef MESH_INPUT_TEXT_BINARY_H
#define MESH_INPUT_TEXT_BINARY_H

#include "input/text/source.h"

#include <string.h>

typedef struct {
    int bytes; /* 4 or 8 */
    bool big_endian;
} mesh_binary;

static inline int mesh_binary_bits(mesh_scope *scope, mesh_source *source, mesh_binary layout,
                                   const char *what, uint64_t *bits)
{
    ASSERT(layout.bytes == 4 || layout.bytes == 8);
    if (mesh_source_left(source) < layout.bytes)
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "expected %s, found the end of the data", what);
    TRY(mesh_source_need(scope, source, layout.bytes));
    const unsigned char *bytes = (const unsigned char *)source->at;
    *bits = 0;
    for (int k = 0; k < layout.bytes; k++)
        *bits = *bits << 8 | bytes[layout.big_endian ? k : layout.bytes - 1 - k];
    source->at += layout.bytes;
    return MESH_OK;
}

/* An integer with a sign. */
static inline int mesh_binary_integer(mesh_scope *scope, mesh_source *source, mesh_binary layout,
                                      const char *what, int64_t least, int64_t most, int64_t *value)
{
    uint64_t bits;
    TRY(mesh_binary_bits(scope, source, layout, what, &bits));
    *value = layout.bytes == 4 ? (int32_t)bits : (int64_t)bits;
    if (*value < least || *value > most)
        return FAIL_IN(scope, source, mesh_source_tell(source) - layout.bytes,
                       "expected %s, found %lld", what, (long long)*value);
    return MESH_OK;
}

static inline int mesh_binary_real(mesh_scope *scope, mesh_source *source, mesh_binary layout,
                                   const char *what, double *value)
{
    uint64_t bits;
    TRY(mesh_binary_bits(scope, source, layout, what, &bits));
    memcpy(value, &bits, sizeof *value);
    if (layout.bytes == 4) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        *value = single;
    }
    return MESH_OK;
}

#endif
