/* A mesh or a geometry, as the user has given it. */
#ifndef MESH_INPUT_FORMATS_COMMON_INPUT_H
#define MESH_INPUT_FORMATS_COMMON_INPUT_H

#include "input/spec/choice.h"

typedef struct {
    const char *path; /* a regular file or a folder that every rank can open */
    const char *name; /* what the user called it; messages use this, and only it can say ".geo" */
    double size;      /* of the elements that Gmsh makes; 0 leaves it to the geometry */
    int order;        /* Gmsh raises linear elements to this order, if it is above 1 */
    int setting_count;
    const char *const *settings; /* "NAME=VALUE", for a .geo file */
    mesh_field_choice fields;
    int64_t tag_file_count;
    const char *const *tag_files; /* for XDMF */
    int share, shares;            /* in a reading program: it reads this one of so many shares */
    bool streamed; /* `path` is a copy of a stream, so no other file lies beside it */
    const char
        *output; /* NULL, or an existing file that must not be read, as it will be replaced */
} mesh_input;

#endif
