/* Groups of the boundary faces that lie in a box, in a sphere or on a plane.
 *
 * A boundary face is one that only one cell has, or that lies on a periodic side. It is in a region
 * if all its nodes are, within a tolerance. These functions are collective.
 */
#ifndef MESH_INPUT_IMPORT_GROUPING_BY_REGION_H
#define MESH_INPUT_IMPORT_GROUPING_BY_REGION_H

#include "input/import/grouping/roster.h"
#include "input/import/periodic/faces.h"
#include "input/spec/sections.h"

typedef struct {
    mesh_survey survey;
    mesh_face_list faces;
    int64_t *bnd_faces; /* per boundary element, its incidence without the orientation */
} mesh_boundary;

/* Finds the boundary, and gives a boundary element to each face that lacks one and is in the
 * region of some rule. These come after the mesh's own, and so do their tags. */
int mesh_cover_regions(mesh_scope *scope, const mesh_spec_mesh *spec, mesh_roster *roster,
                       mesh_boundary *boundary);
int mesh_group_by_region(mesh_scope *scope, const mesh_boundary *boundary,
                         const mesh_group_rule *rule, mesh_roster *roster);

#endif
