#include "core/base/context.h"

mesh_context mesh_context_on(MPI_Comm comm)
{
    mesh_context context = {
        .comm = comm, .size = 1, .transfer_limit = 1 << 30, .narrow_limit = INT32_MAX};
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_rank(comm, &context.rank);
        MPI_Comm_size(comm, &context.size);
    }
    while ((int64_t)context.teams * context.teams < context.size)
        context.teams++;
    /* A part has up to about 30 neighbours, and a relayed route has 2 * teams peers itself. */
    context.peer_limit = context.teams > 16 ? 2 * context.teams : 32;
    return context;
}
