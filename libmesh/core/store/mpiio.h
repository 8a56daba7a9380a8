/* What MPI-IO needs to open any file: a name that it can take, and the user's hints.
 *
 * The environment that counts is rank 0's, since a launcher need not hand it to other machines.
 */
#ifndef MESH_CORE_STORE_MPIIO_H
#define MESH_CORE_STORE_MPIIO_H

#include "core/base/scope.h"

/* Collective. The hints in MESHPREP_IO_HINTS, until the scope is released, or MPI_INFO_NULL. */
int mesh_io_hints(mesh_scope *scope, MPI_Info *hints);

/* Collective. A name for the file at `path` that is safe in MPI_File_open, and good until the scope
 * is released. ROMIO takes what precedes a colon for the type of a file system, and OMPIO overruns
 * its buffers on a long path; such a path is reached through a descriptor in /proc/self/fd. The
 * file need not exist if the last part of its path is short and has no colon. */
int mesh_io_name(mesh_scope *scope, const char *path, const char **name);

#endif
