/* From what the user has named, a file or a folder, to the source that a reader starts with. */
#ifndef MESH_INPUT_FORMATS_OPEN_H
#define MESH_INPUT_FORMATS_OPEN_H

#include "input/formats/common/input.h"
#include "input/text/gzip.h"

bool mesh_is_folder(const char *path);

/* Collective. The source is unpacked, if `judge` accepts it, and may name companions. For a
 * folder, or a file NAME.foam that stands for its folder, it is the file `boundary` of the OpenFOAM
 * mesh in there, and names its companions from that folder. */
int mesh_input_open(mesh_scope *scope, const mesh_input *input, mesh_gzip_judge *judge,
                    mesh_source **source);

#endif
