/* Groups of the cells or the boundary elements that have certain values in a field. */
#ifndef MESH_INPUT_IMPORT_GROUPING_BY_FIELD_H
#define MESH_INPUT_IMPORT_GROUPING_BY_FIELD_H

#include "input/import/grouping/roster.h"
#include "input/spec/sections.h"

/* Collective. */
int mesh_group_by_field(mesh_scope *scope, const mesh_group_rule *rule, mesh_roster *roster);

#endif
