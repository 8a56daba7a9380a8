/* Opening, creating and closing meshprep files. Errors name the file and the member. */
#ifndef MESH_CORE_STORE_FILE_H
#define MESH_CORE_STORE_FILE_H

#include "core/store/handle.h"
#include "core/store/target.h"

/* For a program that is HDF5's only user, before MPI_Init: HDF5 then prints nothing, loads no
 * plug-ins, and does not try at exit to close a file that was abandoned. */
void mesh_file_own_library(void);

/* Whether the file is HDF5 and calls itself a meshprep file. Damaged HDF5 is an error. */
int mesh_file_is_meshprep(mesh_scope *scope, const char *path, const char *name, bool *ours);
/* Collective. Opens for reading, and checks the root attributes. From then on each rank may read
 * what it likes; see store/catalogue.h. The mode may be changed to MESH_COMPARING. */
int mesh_file_open(mesh_scope *scope, const char *path, const char *name, mesh_file **file);
/* The same for any HDF5 file, with no check. `not_hdf5` is what to say of another kind of file. */
int mesh_file_open_any(mesh_scope *scope, const char *path, const char *not_hdf5, mesh_file **file);
/* Whether the path by which a file was opened for reading still leads to it. */
bool mesh_file_keeps_its_path(const mesh_file *file);
/* Collective. Makes a file with its root attributes; see store/target.h for where. If its scope
 * ends before it is closed, it is abandoned: closing needs all ranks, in good order. */
int mesh_file_create(mesh_scope *scope, const mesh_target *target, int dim, int64_t parts,
                     mesh_file **file);
/* Collective. Closes a written file, and fails if the last of it could not be written. */
int mesh_file_close(mesh_scope *scope, mesh_file *file);

/* The two steps of mesh_file_create, both collective. Between them the file is rank 0's alone,
 * which may add what parallel HDF5 cannot write. */
int mesh_file_begin(mesh_scope *scope, const mesh_target *target, int dim, int64_t parts,
                    mesh_file **file);
int mesh_file_share(mesh_scope *scope, mesh_file *file);

#endif
