/* What MPI-IO needs to open any file: a name that it can take, the user's hints, and a plan.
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

/* Collective. Whether transfers should be collective: if the ranks are on several machines, unless
 * MESHPREP_IO_MODE says otherwise. */
int mesh_io_is_collective(mesh_scope *scope, bool *collective);

/* Whether ROMIO is known to serve this open file. */
bool mesh_io_is_romio(MPI_File file);

/* How the ranks write one file. */
typedef struct {
    MPI_Info hints;
    bool collective;
    int64_t alignment; /* the file's stripe or block, in bytes, as far as it is known */
    /* Only ROMIO's collective calls are used. With several aggregators, those of OMPIO 4.1 have
     * overwritten bytes that lay between the ranks' pieces, and reported success. */
    bool has_romio;
} mesh_io_plan;

/* Collective. Makes the plan and then, on rank 0, an empty file at `path`. MPI-IO makes it if
 * MPI-IO will write it or there are hints, since only then do hints on striping count. A private
 * file is its owner's alone. If the file cannot be made, rank 0 gets the reason as `cause`, an
 * errno. */
int mesh_io_create(mesh_scope *scope, const char *path, bool is_private, mesh_io_plan *plan,
                   int *cause);

/* Whether an errno means a full disk, a quota, a limit on size or a fault of the device. */
bool mesh_is_disk_error(int cause);
/* Fails with "NAME: cannot ACTION: why", for an MPI-IO call that began with errno 0. */
int mesh_io_fail(mesh_scope *scope, const char *name, const char *action, int code);

#endif
