/* The ranks that work together, and the one error that they share.
 *
 * A function that can fail returns MESH_OK or MESH_FAILED and leaves its message here. A rank
 * that fails simply returns, up to the caller that made the context, which calls mesh_agree.
 * Every collective function starts with mesh_agree too, so the other ranks meet the failed one
 * there, learn its message and return as well. Nothing waits for a rank that has given up.
 */
#ifndef MESH_CORE_BASE_CONTEXT_H
#define MESH_CORE_BASE_CONTEXT_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

enum { MESH_OK = 0, MESH_FAILED = 1 };

typedef struct {
    bool failed;
    bool agreed;   /* every rank has this error */
    int64_t place; /* in the input; of errors on several ranks, the earliest is reported */
    char message[2048];
} mesh_error;

typedef enum {
    MESH_SUMMARY, /* a line of the result */
    MESH_WARNING, /* something in the input was dropped or changed */
    MESH_PHASE,   /* the named piece of work begins */
} mesh_event;

typedef struct mesh_context {
    MPI_Comm comm;
    int rank, size;
    mesh_error error;
    /* Called for each event, unless NULL. All ranks report the same events. */
    void (*listen)(struct mesh_context *context, mesh_event event, const char *text);
    int teams;              /* the square root of `size`, rounded up; see comm/route.h */
    int64_t peer_limit;     /* a route in which a rank has more peers is relayed */
    int64_t transfer_limit; /* bytes in one message or one HDF5 transfer, at most */
    int64_t narrow_limit;   /* the greatest number that is stored in 32 bits */
    int64_t bytes_sent, messages_sent;
} mesh_context;

/* MPI_COMM_NULL gives a context of one rank, on which nothing calls MPI. */
mesh_context mesh_context_on(MPI_Comm comm);

/* MPICH's MPI_STATUSES_IGNORE is the address 1, which GCC takes for an array that is too short. */
#if defined(MPICH_VERSION) && !defined(__clang__) && __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif

#endif
