/* The readers that are meshprep's own. Each is collective and adds this rank's share to `raw`. */
#ifndef MESH_READ_FORMATS_H
#define MESH_READ_FORMATS_H

#include "import/raw.h"
#include "text/source.h"

int mesh_read_msh(mesh_scope *scope, mesh_source *source, mesh_raw *raw);
int mesh_read_abaqus(mesh_scope *scope, mesh_source *source, mesh_raw *raw);
int mesh_read_su2(mesh_scope *scope, mesh_source *source, mesh_raw *raw);

#endif
