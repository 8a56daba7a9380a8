/* What a reading program sends to mesh-partition through a pipe: warnings, then a mesh or an
 * error. Both ends come from one build and run on one machine, so arrays go as they are. */
#ifndef MESH_INPUT_FORMATS_COMMON_PIPE_H
#define MESH_INPUT_FORMATS_COMMON_PIPE_H

#include "input/formats/common/input.h"
#include "input/import/raw.h"

/* The program's end of the pipe. Its libraries write what they like to standard output. */
enum { MESH_PIPE_DESCRIPTOR = 3 };

/* Where the program finds its arguments. After them come the settings, and then, unless all data is
 * wanted at its last step: MESH_PIPE_FIELDS, the choice's numbers, and its names. */
enum {
    MESH_PIPE_PATH = 1,
    MESH_PIPE_FORMAT,
    MESH_PIPE_SIZE,
    MESH_PIPE_ORDER,
    MESH_PIPE_SHARE,
    MESH_PIPE_SHARES,
    MESH_PIPE_SETTINGS
};
enum { MESH_PIPE_BY_NAME = 1, MESH_PIPE_RULE, MESH_PIPE_STEP, MESH_PIPE_TIME, MESH_PIPE_NAMES };
#define MESH_PIPE_FIELDS "--fields"

/* Fills an empty `raw` with the input's share, without MPI. The input has no name. All shares must
 * have the same warnings and offer the same data. */
typedef int mesh_pipe_reader(mesh_scope *scope, const mesh_input *input, const char *format,
                             mesh_raw *raw);

typedef struct {
    int64_t elements, slots; /* an element has a slot for each of its nodes */
} mesh_pipe_size;

/* For a reader that is done with the elements that it has added so far: sends them ahead, and takes
 * them out of `raw`. Data still counts their rows. The command makes room for `expected` in all. */
void mesh_pipe_send_elements(mesh_raw *raw, mesh_pipe_size expected);

/* A reading program's main: sends what `reader` reports and makes, and returns the exit status. */
int mesh_pipe_serve(mesh_pipe_reader *reader, int argc, char **argv);

/* The command's end of the pipe. */
typedef struct {
    int descriptor;
    bool broken;    /* it ended early or made no sense; how the program ended tells why */
    char *warnings; /* strings, one after another */
    int64_t warning_size;
} mesh_pipe;

/* Fills an empty `raw`, or fails with the program's message. A broken pipe is no failure. */
int mesh_pipe_receive(mesh_scope *scope, mesh_pipe *from, mesh_raw *raw);

#endif
