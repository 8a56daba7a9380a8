/* The one way that data moves between ranks.
 *
 * Each rank names a destination for each of its items. The route then carries any array of those
 * items there, and any array of answers back. Items arrive by source rank, and from one source in
 * the order that they had there, so a result never depends on timing.
 *
 * Most routes join neighbours, and have one leg (leg.h). But a rank's share of an input file may
 * lie all over the domain. If any rank would have more peers than the context's peer_limit, the
 * route has two legs. The P ranks form about sqrt(P) teams, and the members of a team deal the
 * destinations among them in turn. Each hands its items to the right member, who passes them on:
 *
 *     teams                       0 1 | 2 3 | 4 5 6
 *     passes on to the ranks      0 1   0 1   0 1 2
 *                                 2 3   2 3   3 4 5
 *                                 4 5   4 5   6
 *                                 6     6
 *
 * An item from rank 6 for rank 1 stops at rank 5. So a leg takes a rank about sqrt(P) messages, and
 * one for each large parcel, which goes straight. The caller sees no difference.
 */
#ifndef MESH_CORE_COMM_ROUTE_H
#define MESH_CORE_COMM_ROUTE_H

#include "core/comm/leg.h"
#include "core/comm/range.h"

typedef struct {
    int64_t sent, arrived; /* numbers of items; those that stay on this rank count in both */
    mesh_runs from;        /* the sources of the items that arrive */
    int legs;
    mesh_leg leg[2];
    int64_t *by_source; /* sorts what the last leg brings; NULL if that is in order already */
} mesh_route;

/* All functions here are collective. Item i goes to ranks[i]. */
int mesh_route_new(mesh_scope *scope, int64_t count, const int *ranks, mesh_route *route);
/* Item i goes to the rank that has numbers[i * stride]. */
int mesh_route_to_owners(mesh_scope *scope, const mesh_range *range, int64_t count,
                         const int64_t *numbers, int stride, mesh_route *route);
/* Every item goes to rank 0, in one leg. */
int mesh_route_to_root(mesh_scope *scope, int64_t count, mesh_route *route);

/* Allocates the route->arrived items that come to this rank; `arrived` is a pointer's address. */
int mesh_route_send(mesh_scope *scope, const mesh_route *route, size_t size, const void *items,
                    void *arrived);
/* Takes an answer per arrived item, and fills in a reply per item sent. */
int mesh_route_reply(mesh_scope *scope, const mesh_route *route, size_t size, const void *answers,
                     void *replies);
/* The same for answers that are rows. It frees the answers, to keep the peak of memory low. */
int mesh_route_reply_rows(mesh_scope *scope, const mesh_route *route, mesh_adjacency *answers,
                          mesh_adjacency *replies);

/* Sends records of `width` words where no reply is needed. A record's first word is a number in
 * the range, and the record goes to the rank that has that number. */
int mesh_deliver(mesh_scope *scope, const mesh_range *range, int width, int64_t count,
                 const int64_t *records, int64_t *arrived_count, int64_t **arrived);

#endif
