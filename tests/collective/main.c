/* Runs every check without MPI, on the two halves of the ranks and on all of them, and prints a
 * line for each. With the argument "comm", it runs only the checks of core/comm. */
#include "collective/check.h"
#include "core/comm/collective.h"

#include <stdio.h>
#include <string.h>

static const struct {
    int64_t parts, start[10];
} divisions[] = {
    {3, {0, 40, 80, 120}},
    {1, {0, 60}},
    {7, {0, 0, 3, 50, 50, 51, 97, 97}},
    {3, {0, 30, 30, 45}},
    {9, {0, 0, 1, 1, 1, 2, 2, 2, 2, 3}},
    {5, {0, 150, 160, 420, 430, 600}},
};

static bool passes(const check *each, MPI_Comm comm, int division, bool relay)
{
    mesh_context context = mesh_context_on(comm);
    /* In every other run, messages go in pieces that are shorter than some items. */
    if (division % 2)
        context.transfer_limit = 20;
    if (relay)
        context.peer_limit = 1;
    SCOPE_ON(scope, &context);
    mesh_range range =
        mesh_range_of(&context, divisions[division].parts, divisions[division].start);
    each->run(scope, &range);
    if (mesh_agree(scope) == MESH_OK)
        return true;
    if (context.rank == 0)
        fprintf(stderr, "%s, division %d, %d ranks%s: %s\n", each->name, division, context.size,
                relay ? ", relayed" : "", context.error.message);
    return false;
}

int main(int argc, char **argv)
{
    const check *const lists[] = {comm_checks, algebra_checks, mesh_checks, search_checks};
    MPI_Comm comms[] = {MPI_COMM_NULL, MPI_COMM_NULL, MPI_COMM_WORLD};
    int list_count = argc > 1 && strcmp(argv[1], "comm") == 0 ? 1 : MESH_LENGTH(lists);
    int rank;
    int failures = 0;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &comms[1]);
    for (int l = 0; l < list_count; l++)
        for (const check *each = lists[l]; each->name; each++) {
            int failed = 0;
            for (int c = 0; c < MESH_LENGTH(comms); c++)
                for (int d = 0; d < MESH_LENGTH(divisions); d++)
                    failed |= !passes(each, comms[c], d, false);
            for (int d = 0; d < MESH_LENGTH(divisions); d++)
                failed |= !passes(each, MPI_COMM_WORLD, d, true);
            MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
            if (rank == 0)
                printf("%s: %s\n", each->name, failed ? "FAILED" : "passed");
            failures += failed;
        }
    MPI_Comm_free(&comms[1]);
    MPI_Finalize();
    return failures != 0;
}
