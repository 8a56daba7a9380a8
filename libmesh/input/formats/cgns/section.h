/* The elements of an unstructured block. */
#ifndef MESH_INPUT_FORMATS_CGNS_SECTION_H
#define MESH_INPUT_FORMATS_CGNS_SECTION_H

#include "input/formats/cgns/model.h"

/* The numbers of ElementType_t that are not shapes. */
enum { MIXED = 20, NGON = 22, NFACE = 23 };

/* An Elements_t, before its elements are read. */
typedef struct {
    const tree_node *node;
    tree_list children;
    int64_t kind, first, last;
} section_head;

static inline int64_t section_size(const section_head *head)
{
    return head->last - head->first + 1;
}

/* Adds the elements of all the block's sections, each in a group of its name. */
int sections_read(mesh_scope *scope, cgns_model *model, cgns_block *block);
/* Tells the block that the section's elements have been added, from this row on. */
int section_record(cgns_model *model, cgns_block *block, const section_head *head, int64_t row);
/* Puts the elements of a section that begins at this row in its groups. */
int section_group(mesh_scope *scope, cgns_model *model, const section_head *head, int64_t row);
/* Checks the nodes of one of its elements, and turns their numbers into tags. */
int section_tag_nodes(mesh_scope *scope, const cgns_block *block, const tree_node *section,
                      int64_t element, int64_t count, int64_t *nodes);
/* Makes all elements lose their nodes inside faces if some had to. */
void section_finish(mesh_scope *scope, cgns_model *model);

#endif
