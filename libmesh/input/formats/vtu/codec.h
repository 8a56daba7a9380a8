/* The compressors of VTK's XML files. */
#ifndef MESH_INPUT_FORMATS_VTU_CODEC_H
#define MESH_INPUT_FORMATS_VTU_CODEC_H

#include "core/base/scope.h"

typedef struct {
    uint8_t *bytes;
    int64_t size;
} mesh_vtu_bytes;

typedef enum { MESH_BLOCK_DONE, MESH_BLOCK_NEEDS_ROOM, MESH_BLOCK_DAMAGED } mesh_block_outcome;

typedef struct {
    const char *name;   /* as in the file */
    int64_t best_ratio; /* no block unpacks to more than so many times its size */
    /* The size of `plain` is at first the room that it has. */
    mesh_block_outcome (*unpack)(mesh_vtu_bytes packed, mesh_vtu_bytes *plain);
} mesh_vtu_codec;

/* Gives NULL for an unknown name. Fails if the build lacks the library. */
int mesh_vtu_codec_named(mesh_scope *scope, const char *name, const mesh_vtu_codec **codec);
/* Unpacks a block into `plain`, a growing array, and tells whether that made `size` bytes. Memory
 * is taken only as the block proves to need it. */
int mesh_vtu_unpack(mesh_scope *scope, const mesh_vtu_codec *codec, mesh_vtu_bytes packed,
                    int64_t size, uint8_t **plain, bool *intact);

#endif
