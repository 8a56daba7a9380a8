/* From Fluent's zones to groups: one for each zone, and one for each type of zone. */
#ifndef MESH_INPUT_FORMATS_FLUENT_GROUPS_H
#define MESH_INPUT_FORMATS_FLUENT_GROUPS_H

#include "input/formats/common/finite_volume.h"
#include "input/formats/fluent/sections.h"

/* The type of the zone of a section of faces, such as "wall"; "" if the file gives none. */
const char *mesh_fluent_face_type(const fluent_file *file, const fluent_section *section);

/* Collective. Gives the cells and the faces their zones. */
int mesh_fluent_add_groups(mesh_scope *scope, const fluent_file *file, mesh_finite_volumes *mesh,
                           mesh_raw *raw);

/* Those of a section's items that this rank has; `last` is not above `first` if there are none. */
static inline mesh_span mesh_fluent_own(const fluent_section *section, const mesh_range *range)
{
    return (mesh_span){MESH_MAX(section->items.first, range->first),
                       MESH_MIN(section->items.last, range->first + range->count)};
}

#endif
