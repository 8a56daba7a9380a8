/* Reading a file through one of the programs in libexec/meshprep. This is the side of the command
 * that starts it, as
 *
 *     PROGRAM PATH FORMAT SIZE ORDER SHARE SHARES [NAME=VALUE]...
 *
 * and pipe.h has the program's own. */
#ifndef MESH_INPUT_FORMATS_COMMON_PROGRAM_H
#define MESH_INPUT_FORMATS_COMMON_PROGRAM_H

#include "core/base/feature.h"
#include "input/formats/common/input.h"
#include "input/import/raw.h"

typedef enum {
    MESH_ON_RANK_0,   /* which gets the whole mesh, for the import to spread */
    MESH_ON_EACH_RANK /* for that rank's share */
} mesh_program_place;

typedef struct {
    const char *name;
    const char *library; /* what messages blame for a crash */
    const char *format;  /* its second argument */
    mesh_feature feature;
    mesh_program_place runs;
} mesh_program;

/* Collective. Runs the program, and adds this rank's share of the file to an empty `raw`. */
int mesh_program_read(mesh_scope *scope, const mesh_program *program, const mesh_input *input,
                      mesh_raw *raw);

#endif
