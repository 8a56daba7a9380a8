/* Sections of polygons, NGON_n, and of the polyhedra that they bound, NFACE_n.
 *
 * Conditions, connections and data refer to faces by their numbers, so all faces are elements at
 * first. They are a scaffold: those that end up in no group are dropped. A polygon or a polyhedron
 * that has none of the shapes is counted in the model's misfits, and a point holds its row.
 */
#ifndef MESH_INPUT_FORMATS_CGNS_NGON_H
#define MESH_INPUT_FORMATS_CGNS_NGON_H

#include "input/formats/cgns/section.h"

/* Adds all of a block's sections of these two kinds, after its ordinary ones. */
int ngon_read(mesh_scope *scope, cgns_model *model, cgns_block *block, int64_t count,
              const section_head *heads);
/* After this, the blocks' rows mean nothing. */
int ngon_drop_scaffold(mesh_scope *scope, cgns_model *model);

#endif
