/* Numbers that a file has as bytes. */
#ifndef MESH_INPUT_TEXT_BINARY_H
#define MESH_INPUT_TEXT_BINARY_H

#include "input/text/source.h"

#include <string.h>

/* An integer without sign of 1 to 8 bytes. */
static inline uint64_t mesh_bits_of(const void *bytes, int size, bool big_endian)
{
    uint64_t bits = 0;
    for (int k = 0; k < size; k++)
        bits = bits << 8 | ((const unsigned char *)bytes)[big_endian ? k : size - 1 - k];
    return bits;
}

/* The same bits as an integer with a sign. */
static inline int64_t mesh_bits_as_signed(uint64_t bits, int size)
{
    /* Flipping the sign bit and taking it away again spreads it over the upper bytes. */
    uint64_t sign = (uint64_t)1 << (8 * size - 1);
    return (int64_t)((bits ^ sign) - sign);
}

/* The same bits as a real of 4 or 8 bytes. */
static inline double mesh_bits_as_real(uint64_t bits, int size)
{
    float single;
    double real;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&real, &bits, sizeof real);
    return size == sizeof single ? single : real;
}

/* The rest takes numbers from among a source's text. `what` is as in words.h. */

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
    *bits = mesh_bits_of(source->at, layout.bytes, layout.big_endian);
    source->at += layout.bytes;
    return MESH_OK;
}

/* An integer with a sign. */
static inline int mesh_binary_integer(mesh_scope *scope, mesh_source *source, mesh_binary layout,
                                      const char *what, int64_t least, int64_t most, int64_t *value)
{
    uint64_t bits;
    TRY(mesh_binary_bits(scope, source, layout, what, &bits));
    *value = mesh_bits_as_signed(bits, layout.bytes);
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
    *value = mesh_bits_as_real(bits, layout.bytes);
    return MESH_OK;
}

#endif
