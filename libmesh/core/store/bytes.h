/* A file that all ranks write as plain bytes; store/span.h shares the work out. Several ranks write
 * through MPI-IO, and a lone process needs none. */
#ifndef MESH_CORE_STORE_BYTES_H
#define MESH_CORE_STORE_BYTES_H

#include "core/store/target.h"

typedef struct mesh_byte_file {
    const mesh_target *target;
    mesh_context *context;
    int descriptor;   /* with several ranks, only for claiming space and waiting for the disk */
    MPI_File handle;  /* MPI_FILE_NULL in a lone process */
    bool owns_handle; /* or else it is HDF5's */
    bool eager;       /* the disk should start on each write at once */
    int64_t claimed;  /* bytes for which disk space has been asked */
    bool unpromised;  /* on rank 0: the file system has neither granted nor refused some of it */
} mesh_byte_file;

/* Collective. Opens the target's temporary file. If the scope is released first, which only a
 * failure may cause, the ranks agree on that and close the file together. */
int mesh_bytes_open(mesh_scope *scope, const mesh_target *target, mesh_byte_file **file);
/* Collective. The same for a file that HDF5 will open; the caller then fills in its handle. */
int mesh_bytes_attach(mesh_scope *scope, const mesh_target *target, mesh_byte_file **file);
/* Collective. With `sync`, waits until all is on the disk. */
int mesh_bytes_close(mesh_scope *scope, mesh_byte_file *file, bool sync);

/* Rank 0 claims disk space up to `end`, so that a full disk shows before anything is written; on
 * other ranks this does nothing. It is no error if the file system cannot make such promises. */
int mesh_bytes_claim(mesh_scope *scope, mesh_byte_file *file, int64_t end);
/* The same for `bytes` beyond the end of the file, which does not grow. */
int mesh_bytes_claim_beyond(mesh_scope *scope, mesh_byte_file *file, int64_t bytes);

/* Writes what this rank alone has to write, such as a header. */
int mesh_bytes_write(mesh_scope *scope, const mesh_byte_file *file, int64_t offset, int64_t size,
                     const void *bytes);
/* Collective. One MPI_File_write_at_all, in which a rank may have no bytes. Only for space that is
 * promised: when the disk fills up in that call, ROMIO and OMPIO leave ranks waiting for ever. */
int mesh_bytes_write_all(mesh_scope *scope, const mesh_byte_file *file, int64_t offset, int size,
                         const void *bytes);

#endif
