/* The bytes of a binary DataArray, however they are stored.
 *
 * They are base64 in the element's text, or lie at an offset in AppendedData, raw or as base64. A
 * header of 32-bit or 64-bit words comes first:
 *
 *     plain        the number of bytes
 *     compressed   the number of blocks, the size of a block, that of the last one or else 0,
 *                  and the compressed size of each
 */
#ifndef MESH_INPUT_FORMATS_VTU_STREAM_H
#define MESH_INPUT_FORMATS_VTU_STREAM_H

#include "input/formats/vtu/codec.h"
#include "input/text/xml.h"

/* What holds for all arrays of a file. */
typedef struct {
    mesh_source *source;
    bool big_endian;
    int header_width;
    const char *compressor; /* NULL for none */
    int64_t appended;       /* the position of offset 0, or -1 */
    bool appended_is_raw;
    bool old_hexahedra; /* see shape/vtk.h */
} mesh_vtu_file;

typedef struct {
    const mesh_vtu_file *file;
    const mesh_xml *array;
    int64_t size; /* of the data, unpacked */

    const mesh_vtu_codec *codec; /* or NULL */
    int64_t blocks, block_size;
    int64_t *block_ends; /* [blocks + 1]: the compressed bytes before each block */

    bool is_raw;
    bool can_jump;    /* the rest of the base64 is not broken into lines */
    uint8_t group[3]; /* the bytes of the last four digits, of which those from `used` are due */
    int used, decoded;
} mesh_vtu_stream;

/* A message about an array. */
#define FAIL_ARRAY(scope, file, array, format, ...)                                                \
    FAIL_IN(scope, (file)->source, (array)->place, "the array \"%.80s\" " format,                  \
            mesh_vtu_array_name(array), __VA_ARGS__)

/* Its Name, or else that of its section. */
const char *mesh_vtu_array_name(const mesh_xml *array);

/* Reads the header, and fails if the file cannot back it. */
int mesh_vtu_stream_open(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                         bool is_appended, mesh_vtu_stream *stream);
/* Gives a span of the data. Only the blocks that it touches are decoded. It uses the stream up. */
int mesh_vtu_stream_read(mesh_scope *scope, mesh_vtu_stream *stream, mesh_span span,
                         uint8_t **bytes);

#endif
