/* One leg of a route: each rank sends its items straight to the ranks that it names.
 *
 * If rank 0 has the items a b c for the ranks 1 0 1, and rank 1 has d for rank 0:
 *
 *               sent    order    to.rank  to.start   arrived  from.rank  from.start
 *     rank 0    a b c   1 0 2    0 1      0 1 3      b d      0 1        0 1 2
 *     rank 1    d       NULL     0        0 1        a c      0          0 2
 *
 * Messages go only to the ranks concerned, in pieces of at most the context's transfer_limit.
 */
#ifndef MESH_CORE_COMM_LEG_H
#define MESH_CORE_COMM_LEG_H

#include "core/base/adjacency.h"

/* A list of items, cut into a run for each rank that they go to or come from. No run is empty. */
typedef struct {
    int peers;
    int *rank;      /* ascending */
    int64_t *start; /* [peers + 1]: each peer's run of items */
} mesh_runs;

typedef struct {
    int64_t sent, arrived; /* numbers of items; those that stay on this rank count in both */
    int64_t *order;        /* the items by destination; NULL if they are in that order already */
    mesh_runs to, from;
} mesh_leg;

/* Sorts items stably by their ranks. `order` becomes NULL if they are sorted already. */
int mesh_sort_by_rank(mesh_scope *scope, int64_t count, const int *ranks, mesh_runs *runs,
                      int64_t **order);

/* These two set the sending side of a leg. Item i goes to ranks[i], or every item to `rank`. */
int mesh_leg_plan(mesh_scope *scope, int64_t count, const int *ranks, mesh_leg *leg);
int mesh_leg_plan_to_one(mesh_scope *scope, int64_t count, int rank, mesh_leg *leg);

/* The rest is collective. This sets the receiving side. If any rank passes a `called_off` that is
 * true, it becomes true on all, and nothing is done. It may be NULL on all ranks. */
int mesh_leg_connect(mesh_scope *scope, mesh_leg *leg, bool *called_off);

/* As their namesakes in route.h. */
int mesh_leg_send(mesh_scope *scope, const mesh_leg *leg, size_t size, const void *items,
                  void *arrived);
int mesh_leg_reply(mesh_scope *scope, const mesh_leg *leg, size_t size, const void *answers,
                   void *replies);
/* Takes a row per arrived item, and brings them back by rank: row i answers item order[i]. */
int mesh_leg_return_rows(mesh_scope *scope, const mesh_leg *leg, const mesh_adjacency *answers,
                         mesh_adjacency *rows);

#endif
