/* From what a reader found to a valid mesh. */
#ifndef MESH_INPUT_IMPORT_IMPORT_H
#define MESH_INPUT_IMPORT_IMPORT_H

#include "input/import/raw.h"
#include "input/spec/spec.h"

/* Collective. The mesh takes over the arrays of `raw`, which must be in the same scope. Its cells
 * are in the input's order; unused nodes and periodic images go when it is next reordered. */
int mesh_import(mesh_scope *scope, mesh_raw *raw, const mesh_spec_mesh *spec, mesh_mesh *mesh);
/* Collective. Scales, merges, groups and joins the periodic sides of a meshprep file's mesh, as the
 * spec asks. Each cell's origin becomes its number in that file. */
int mesh_import_again(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_mesh *mesh);

#endif
