/* How all ranks write bytes to one file. Datasets, copies, results and exports all go this way.
 *
 * A stretch of the file, such as a dataset, is written as one span on each rank. The spans follow
 * one another in rank order and may have any lengths. Several ranks write through MPI-IO; a lone
 * process needs none.
 *
 * Where the target's plan is collective, each span is cut into pieces at multiples of the plan's
 * alignment, and in each round all ranks write one piece together:
 *
 *     file     |---|---|---|---|---|---|---|---|---|
 *     spans      [ rank 0          ][1][ rank 2   ]
 *     rounds     [ 1  ][ 2    ][ 3 ][1][1 ][ 2    ]
 *
 * A rank that has run out of pieces joins the remaining rounds with nothing. Each round begins by
 * agreeing on errors, so a rank may fail at any time. But between the beginning and the end of a
 * span, a caller must not communicate.
 */
#ifndef MESH_CORE_STORE_BYTES_H
#define MESH_CORE_STORE_BYTES_H

#include "core/store/handle.h"
#include "core/store/target.h"

typedef struct mesh_byte_file {
    const mesh_target *target;
    mesh_context *context;
    int descriptor;   /* with several ranks, only for claiming space and waiting for the disk */
    MPI_File handle;  /* MPI_FILE_NULL in a lone process */
    bool owns_handle; /* or else it is HDF5's */
    bool eager;       /* the disk should start on each write at once */
    int64_t claimed;  /* on rank 0, the bytes that have space on the disk */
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

typedef struct {
    const mesh_byte_file *file;
    int64_t next, end; /* in the file: the place of the next byte that is put, and the span's end */
    int64_t rounds;    /* that are left; 0 if this rank writes on its own */
    int64_t cut;       /* where the current piece ends at the latest */
    int64_t waiting;   /* bytes of the current piece that are in `piece` */
    char *piece;
} mesh_span;

/* Collective. This rank will write `share` of the stretch at `offset`, all counted in bytes. */
int mesh_span_begin(mesh_scope *scope, mesh_byte_file *file, int64_t offset, mesh_slice share,
                    mesh_span *span);
/* Adds to the span. Ranks may differ in how often they call this. */
int mesh_span_put(mesh_scope *scope, mesh_span *span, int64_t size, const void *bytes);
/* Fills the whole span with the bytes at `offset` of another file. */
int mesh_span_copy(mesh_scope *scope, mesh_span *span, int descriptor, const char *name,
                   int64_t offset);
/* Collective. The span must be full. */
int mesh_span_end(mesh_scope *scope, mesh_span *span);

#endif
