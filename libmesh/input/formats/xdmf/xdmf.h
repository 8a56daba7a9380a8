/* XDMF 2 and 3, with the files in which FEniCS users keep a mesh's tags. */
#ifndef MESH_INPUT_FORMATS_XDMF_XDMF_H
#define MESH_INPUT_FORMATS_XDMF_XDMF_H

#include "input/formats/formats.h"

/* Collective. As mesh_read_xdmf, for the mesh in the first file and the tags in the others. */
int mesh_read_xdmf_files(mesh_scope *scope, int64_t count, mesh_source *const *sources,
                         mesh_raw *raw);

#endif
