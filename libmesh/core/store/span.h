/* Writing a stretch of a file on all ranks. Datasets, copies, results and exports all go this way.
 *
 * Each rank has one span of the stretch. The spans follow one another in rank order and may have
 * any lengths.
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
#ifndef MESH_CORE_STORE_SPAN_H
#define MESH_CORE_STORE_SPAN_H

#include "core/store/bytes.h"
#include "core/store/handle.h"

typedef struct {
    const mesh_byte_file *file;
    int64_t next, end; /* in the file: the place of the next byte that is put, and the span's end */
    int64_t rounds;    /* that are left */
    int64_t cut;       /* where the current piece ends at the latest */
    int64_t waiting;   /* bytes of the current piece that are in `piece` */
    char *piece;       /* NULL if this rank writes on its own */
    bool is_left_to_mpi; /* a round is MPI's collective call, and not our own exchange */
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
