/* Moves values between the copies of each entity of a layout. See meshprep-exchange(3).
 *
 * Let u(p) be part p's value for one entity, o its owner, and + the operation:
 *
 *     MESHPREP_TO_GHOSTS    u(p) becomes u(p) + u(o) on every other holder p
 *     MESHPREP_TO_OWNER     u(o) becomes u(o) + the u(p) of the other holders, by ascending p
 *     MESHPREP_TO_ALL       every u(p) becomes the sum of all, by ascending p: equal to the bit
 *
 * With MPI_REPLACE, a + b is b. So this fills in five numbers per ghost cell:
 *
 *     meshprep_exchange_new(cells, MESHPREP_TO_GHOSTS, MPI_REPLACE, MPI_DOUBLE, 5, &exchange);
 *     meshprep_exchange_begin(exchange, u);
 *     ... compute what needs no ghost ...
 *     meshprep_exchange_end(exchange, u);
 *     meshprep_exchange_destroy(exchange);
 */
#ifndef MESHPREP_EXCHANGE_H
#define MESHPREP_EXCHANGE_H

#include <meshprep/layout.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef enum { MESHPREP_TO_GHOSTS, MESHPREP_TO_OWNER, MESHPREP_TO_ALL } meshprep_flow;

typedef struct meshprep_exchange meshprep_exchange;

/* Collective. An entity's value is `width` items of a type without gaps; for a structure, pass
 * MPI_BYTE and its size. The operation is MPI_REPLACE, MPI_NO_OP, or a commutative one that
 * MPI_Reduce accepts for the type. The exchange may outlive the layout. */
int meshprep_exchange_new(const meshprep_layout *layout, meshprep_flow flow, MPI_Op op,
                          MPI_Datatype type, int width, meshprep_exchange **exchange);
/* Collective. */
void meshprep_exchange_destroy(meshprep_exchange *exchange);

/* Collective among peers only, so a failure, which is always misuse, stays on its rank. `values`
 * has a value per held entity. The first call copies what it sends and does not wait; the second
 * waits and applies the operation. Different exchanges may overlap in any order. */
int meshprep_exchange_begin(meshprep_exchange *exchange, const void *values);
int meshprep_exchange_end(meshprep_exchange *exchange, void *values);

/* What one part has sent to this one. */
typedef struct {
    int part;
    meshprep_local count;
    const meshprep_local *entities; /* by ascending global number */
    const void *values;             /* valid from an end to the next begin */
} meshprep_message;

/* Returns how many messages there are. They go by ascending part, and for MESHPREP_TO_ALL include
 * this part's own. With MPI_NO_OP, the caller combines them as it likes. */
int meshprep_exchange_messages(const meshprep_exchange *exchange,
                               const meshprep_message **messages);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
