/* The cells on the two sides of a section's faces. */
#ifndef MESH_INPUT_FORMATS_CGNS_PARENTS_H
#define MESH_INPUT_FORMATS_CGNS_PARENTS_H

#include "input/formats/cgns/section.h"

/* For a section of n faces: the n cells that they point out of, and then the n that they point
 * into, with 0 for none. NULL if the section does not tell. */
int parents_read(mesh_scope *scope, const section_head *head, int64_t **cells);
/* Whether the section also tells which face of those cells each one is. */
bool parents_have_positions(const section_head *head);
/* Adds the faces of such a section, from cells that have been added. */
int parents_add_faces(mesh_scope *scope, cgns_model *model, const cgns_block *block,
                      const section_head *head);

#endif
