/* Begins a stage's output with what it keeps of its input. */
#ifndef MESH_CORE_STORE_COPY_H
#define MESH_CORE_STORE_COPY_H

#include "core/store/file.h"

typedef struct {
    const mesh_file *source;
    const char *const *dropped; /* paths of our own, and then NULL */
    int64_t parts;              /* of the new file */
    /* NULL, or by kind how many entities the source has, whose order the new file will not keep. */
    const int64_t *reordered;
} mesh_copy_plan;

/* Collective. As mesh_file_create, and the file has all that the source has, a user's own folders
 * and attributes too, except what is dropped. A warning names whatever of the user's is not copied.
 */
int mesh_file_create_from(mesh_scope *scope, const mesh_copy_plan *plan, const mesh_target *target,
                          mesh_file **file);

/* Collective. Gives a member that was written anew the attributes that it had in the source, unless
 * it has such already. */
int mesh_copy_attributes(mesh_scope *scope, const mesh_file *source, const mesh_file *target,
                         const char *path);

#endif
