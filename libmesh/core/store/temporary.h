/* Temporary files, which go with their scope, or when a signal ends the process. */
#ifndef MESH_CORE_STORE_TEMPORARY_H
#define MESH_CORE_STORE_TEMPORARY_H

#include "core/base/scope.h"

const char *mesh_temporary_folder(void);
/* Gives room for a path, of PATH_MAX bytes and empty. Whatever file it names in the end is
 * removed. */
int mesh_temporary_new(mesh_scope *scope, char **path);
/* Fills that room with a hidden name beside another path, or with one in the temporary folder if
 * `beside` is NULL. It makes no file. */
int mesh_temporary_invent(mesh_scope *scope, const char *beside, char *path);
/* Removes the temporary files that exist now. A signal handler may call this. */
void mesh_remove_temporaries(void);

#endif
