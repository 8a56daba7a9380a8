/* Exchanges, against sums over a table of who holds what. */
#include "solver/solver.h"

#include <string.h>

enum { WIDTH = 3 };

/* Sizes so far apart that a sum depends on its order. */
static double value_of(int part, meshprep_global global, int component)
{
    return (double)(global + 1) / (7 + component) * (part % 2 ? 1e9 : 1) / (part + 3);
}

/* Bit p is set for each part p that holds the entity. */
static unsigned *find_holders(const meshprep_layout *layout)
{
    unsigned *holders = scratch(layout->total, sizeof *holders);
    for (meshprep_local i = 0; i < layout->held; i++)
        holders[i < layout->owned ? layout->first + i : layout->ghosts[i - layout->owned]] =
            1U << rank;
    MPI_Allreduce(MPI_IN_PLACE, holders, (int)layout->total, MPI_UNSIGNED, MPI_BOR, MPI_COMM_WORLD);
    return holders;
}

static double expected(meshprep_flow flow, int owner, unsigned holders, meshprep_global global,
                       int component)
{
    if (flow == MESHPREP_TO_GHOSTS)
        return value_of(owner, global, component);
    double sum = flow == MESHPREP_TO_OWNER ? value_of(rank, global, component) : 0;
    for (int p = 0; p < ranks; p++)
        if (holders >> p & 1 && (flow == MESHPREP_TO_ALL || (owner == rank && p != rank)))
            sum += value_of(p, global, component);
    return sum;
}

/* All three are under way at once, and neighbouring ranks begin them in different orders. */
static void check_flows(const meshprep_layout *layout, const unsigned *holders)
{
    meshprep_exchange *exchange[3];
    double(*u[3])[WIDTH];
    for (meshprep_flow flow = 0; flow < 3; flow++) {
        u[flow] = scratch(layout->held, sizeof *u[flow]);
        OK(meshprep_exchange_new(layout, flow, flow ? MPI_SUM : MPI_REPLACE, MPI_DOUBLE, WIDTH,
                                 &exchange[flow]));
    }
    for (int round = 0; round < 2; round++) {
        for (int f = 0; f < 3; f++) {
            int flow = (f + rank) % 3;
            for (int k = 0; k < layout->held * WIDTH; k++)
                u[flow][k / WIDTH][k % WIDTH] =
                    value_of(rank, meshprep_to_global(layout, k / WIDTH), k % WIDTH + round);
            OK(meshprep_exchange_begin(exchange[flow], u[flow]));
        }
        for (meshprep_flow flow = 0; flow < 3; flow++) {
            OK(meshprep_exchange_end(exchange[flow], u[flow]));
            for (int k = 0; k < layout->held * WIDTH; k++) {
                meshprep_global g = meshprep_to_global(layout, k / WIDTH);
                REQUIRE(u[flow][k / WIDTH][k % WIDTH] == expected(flow, meshprep_owner(layout, g),
                                                                  holders[g], g,
                                                                  k % WIDTH + round));
            }
        }
    }
    for (int flow = 0; flow < 3; flow++)
        meshprep_exchange_destroy(exchange[flow]);
}

/* With no operation, each holder's value of seven bytes arrives as it was sent. */
static void check_messages(const meshprep_layout *layout, const unsigned *holders)
{
    unsigned char(*u)[7] = scratch(layout->held, sizeof *u);
    unsigned *heard = scratch(layout->held, sizeof *heard);
    const meshprep_message *messages;
    meshprep_exchange *exchange;
    for (meshprep_local i = 0; i < layout->held; i++)
        memset(u[i], (int)(meshprep_to_global(layout, i) % 31) * 8 + rank, sizeof *u);
    OK(meshprep_exchange_new(layout, MESHPREP_TO_ALL, MPI_NO_OP, MPI_BYTE, 7, &exchange));
    OK(meshprep_exchange_begin(exchange, u));
    OK(meshprep_exchange_end(exchange, u));
    for (int m = 0; m < meshprep_exchange_messages(exchange, &messages); m++) {
        const unsigned char(*values)[7] = messages[m].values;
        REQUIRE(m == 0 || messages[m - 1].part < messages[m].part);
        for (meshprep_local k = 0; k < messages[m].count; k++) {
            meshprep_global g = meshprep_to_global(layout, messages[m].entities[k]);
            REQUIRE(k == 0 || meshprep_to_global(layout, messages[m].entities[k - 1]) < g);
            REQUIRE(values[k][0] == g % 31 * 8 + messages[m].part && values[k][6] == values[k][0]);
            heard[messages[m].entities[k]] |= 1U << messages[m].part;
        }
    }
    for (meshprep_local i = 0; i < layout->held; i++) {
        unsigned all = holders[meshprep_to_global(layout, i)];
        REQUIRE(heard[i] == (all == 1U << rank ? 0 : all) && u[i][3] % 8 == rank);
    }
    meshprep_exchange_destroy(exchange);
}

/* Another type and operation, and an owner's value that changes while the messages travel. */
static void check_late_values(const meshprep_layout *layout, const unsigned *holders)
{
    unsigned *u = scratch(layout->held, sizeof *u);
    meshprep_exchange *exchange;
    OK(meshprep_exchange_new(layout, MESHPREP_TO_OWNER, MPI_BOR, MPI_UNSIGNED, 1, &exchange));
    for (meshprep_local i = layout->owned; i < layout->held; i++)
        u[i] = 1U << rank;
    OK(meshprep_exchange_begin(exchange, u));
    for (meshprep_local i = 0; i < layout->held; i++)
        u[i] = i < layout->owned ? 1U << rank : 0;
    OK(meshprep_exchange_end(exchange, u));
    for (meshprep_local i = 0; i < layout->held; i++)
        REQUIRE(u[i] == (i < layout->owned ? holders[layout->first + i] : 0));
    meshprep_exchange_destroy(exchange);
}

void check_exchanges(const meshprep_layout *layout)
{
    const unsigned *holders = find_holders(layout);
    for (meshprep_global g = -1; g <= layout->total; g++) {
        meshprep_local local = meshprep_to_local(layout, g);
        bool held = g >= 0 && g < layout->total && holders[g] >> rank & 1;
        REQUIRE(held ? meshprep_to_global(layout, local) == g : local == -1);
        REQUIRE((meshprep_owner(layout, g) == rank) == (held && local < layout->owned));
    }
    check_flows(layout, holders);
    check_messages(layout, holders);
    check_late_values(layout, holders);
}

void check_exchange_misuse(void)
{
    bool last = rank == ranks - 1;
    meshprep_layout *ring;
    meshprep_exchange *x;
    double u[2] = {rank, -1};
    REFUSED("asks for the ghost 99",
            meshprep_layout_new(MPI_COMM_WORLD, MESHPREP_NODE, 1, last, (int64_t[]){99}, &ring));
    OK(meshprep_layout_new(MPI_COMM_WORLD, MESHPREP_NODE, 1, 1, (int64_t[]){(rank + 1) % ranks},
                           &ring));
    REFUSED("width", meshprep_exchange_new(ring, MESHPREP_TO_ALL, MPI_SUM, MPI_INT, !last, &x));
    REFUSED("operation", meshprep_exchange_new(ring, MESHPREP_TO_ALL, MPI_OP_NULL, MPI_INT, 1, &x));
    REFUSED("result", meshprep_exchange_new(ring, 0, MPI_SUM, MPI_INT, 1, last ? NULL : &x));
    if (ranks > 1)
        REFUSED("differ", meshprep_exchange_new(ring, 0, MPI_SUM, MPI_INT, 1 + last, &x));
    OK(meshprep_exchange_new(ring, MESHPREP_TO_GHOSTS, MPI_REPLACE, MPI_DOUBLE, 1, &x));
    meshprep_layout_destroy(ring);
    REFUSED("not begun", meshprep_exchange_end(x, u));
    OK(meshprep_exchange_begin(x, u));
    REFUSED("must end first", meshprep_exchange_begin(x, u));
    OK(meshprep_exchange_end(x, u));
    REQUIRE(u[1] == (ranks > 1 ? (rank + 1) % ranks : -1));
    OK(meshprep_exchange_begin(x, u));
    meshprep_exchange_destroy(x);
}
