/* Reading a file through one of the programs in libexec/meshprep. This is the side of the command
 * that starts it, as
 *
 *     PROGRAM PATH FORMAT SIZE [NAME=VALUE]...
 *
 * and pipe.h has the program's own. */
#ifndef MESH_INPUT_FORMATS_COMMON_PROGRAM_H
#define MESH_INPUT_FORMATS_COMMON_PROGRAM_H

#include "core/base/feature.h"
#include "input/formats/common/input.h"
#include "input/import/raw.h"

typedef struct {
    const char *name;
    const char *library; /* what messages blame for a crash */
    const char *format;  /* its second argument */
    mesh_feature feature;
} mesh_program;

/* Collective. Rank 0 runs the program and gets the whole mesh, for the import to spread. */
int mesh_program_read(mesh_scope *scope, const mesh_program *program, const mesh_input *input,
                      mesh_raw *raw);

#endif
