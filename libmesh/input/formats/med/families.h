/* MED's families. Each node and element has the number of one, which lists the groups it is in. */
#ifndef MESH_INPUT_FORMATS_MED_FAMILIES_H
#define MESH_INPUT_FORMATS_MED_FAMILIES_H

#include "input/formats/med/file.h"

typedef struct {
    int64_t first, end; /* among the mentions */
    int32_t zone[4];    /* of its members of each dimension, or -1 until there is one */
} med_family;

typedef struct {
    const char *name;
    int32_t tag;
} med_mention;

typedef struct {
    mesh_set keys; /* from a family's number, and whether it is listed for nodes */
    med_family *families;
    int64_t mention_count;
    med_mention *mentions; /* of groups, family after family */
    int64_t group_count;
    mesh_group *groups;
    int64_t orphans; /* this rank's entities whose family the file lacks */
} med_families;

/* Groups are tagged from 1 in the order of their names. */
int mesh_med_read_families(mesh_scope *scope, const med_file *file, med_families *all);
/* The zone of a node, or of an element of this dimension. In a file without groups, a number that
 * no family has is the tag of one. */
int mesh_med_zone(mesh_scope *scope, mesh_raw *raw, med_families *all, bool of_node, int dim,
                  int64_t number, int32_t *zone);
/* Collective. Declares each group in the dimensions in which it has got members. */
int mesh_med_declare_groups(mesh_scope *scope, const med_file *file, med_families *all);

#endif
