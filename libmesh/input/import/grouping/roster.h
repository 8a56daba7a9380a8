/* A mesh's groups while they are being changed.
 *
 * A new group would change the numbers of others, so meanwhile the elements' zones are this rank's
 * own, and list their groups by mesh_group_key. All ranks find and add the same groups.
 */
#ifndef MESH_INPUT_IMPORT_GROUPING_ROSTER_H
#define MESH_INPUT_IMPORT_GROUPING_ROSTER_H

#include "input/import/raw.h"

typedef struct {
    mesh_scope *scope; /* the mesh's */
    mesh_mesh *mesh;
    /* The groups of a refined mesh belong to its trees. They can be found, but not changed. */
    bool closed;
    mesh_set keys;
    mesh_group *groups; /* in the order of the keys */
    mesh_zones zones;
} mesh_roster;

int mesh_roster_begin(mesh_scope *scope, mesh_mesh *mesh, mesh_roster *roster);
/* Collective. Gives the mesh its new groups and zones. */
int mesh_roster_end(mesh_roster *roster);

/* The key of the group that has this dimension and name, or this tag if the name is "". A group is
 * added if there is none. Its tag is `tag`, or one above all others if that is NULL. */
int mesh_roster_group(mesh_roster *roster, int dim, const char *name, const int64_t *tag,
                      int64_t *key);
/* Puts element i of a list into a group. */
int mesh_roster_join(mesh_roster *roster, const mesh_elements *list, int64_t i, int64_t key);

#endif
