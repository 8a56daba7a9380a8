/* Finding what a file holds at an absolute path, without following a link that leads elsewhere. */
#ifndef MESH_CORE_STORE_LOOKUP_H
#define MESH_CORE_STORE_LOOKUP_H

#include "core/store/handle.h"

/* Whether anything is at this path of a file that is read. If this rank cannot tell, it may go
 * another way than the others, so it has failed, and all learn that at their next collective. */
bool mesh_file_has(const mesh_file *file, const char *path);
/* Fails unless there is; a link to another file or place does not count. */
int mesh_file_require(mesh_scope *scope, const mesh_file *file, const char *path);
/* 1 if an object that exists has the attribute, 0 if not, and negative if that cannot be read. */
int mesh_file_has_attribute(const mesh_file *file, const char *path, const char *name);
/* The names in a group, in alphabetical order. */
int mesh_file_list(mesh_scope *scope, const mesh_file *file, const char *group, int64_t *count,
                   char ***names);

#endif
