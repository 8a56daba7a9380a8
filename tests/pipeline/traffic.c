/* What a rank sends and gathers must not grow in proportion to the number of ranks. */
#include "support/counter.h"
#include "support/stages.h"

#include <stdio.h>
#include <string.h>

TestSuite(traffic, IN_SCRATCH_FOLDER);

enum { SIDE = 72, CELLS = SIDE * SIDE, ROW = SIDE + 1, ZONES = 500 };

/* Squares in an order that has nothing to do with their places. Any ninth of the file has cells
 * all over the domain, and of all zones. */
static void write_scattered_squares(const char *path)
{
    const int stride = 1031; /* a prime */
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", ROW * ROW);
    for (int n = 0; n < ROW * ROW; n++)
        fprintf(file, "%d %d %d 0\n", n + 1, n % ROW, n / ROW);
    fprintf(file, "$EndNodes\n$Elements\n%d\n", CELLS);
    for (int c = 0; c < CELLS; c++) {
        int place = c * stride % CELLS;
        int n = place / SIDE * ROW + place % SIDE + 1;
        int group = c % ZONES + 1;
        fprintf(file, "%d 3 2 %d %d %d %d %d %d\n", c + 1, group, group, n, n + 1, n + ROW + 1,
                n + ROW);
    }
    fprintf(file, "$EndElements\n");
    cr_assert_eq(fclose(file), 0);
}

static outcome prepare_counted(const char *environment, int ranks, const char *name)
{
    return run_ok("%s %s %s mesh-prepare -v -n 9 -o %s.h5 in.msh", environment, on_ranks(ranks),
                  counted_into(name), name);
}

Test(traffic, nine_ranks_have_few_peers_and_gather_each_zone_once)
{
    use_real_processes();
    write_scattered_squares("in.msh");
    outcome direct = prepare_counted("", 3, "three");
    prepare_counted("MESHPREP_PEER_LIMIT=4", 9, "nine");
    assert_same_files("three.h5", "nine.h5");

    /* The counter sees what the command itself counts. */
    const char *totals =
        text_of("sent %lld bytes in %lld messages", greatest_count("three", "message_bytes", 0),
                greatest_count("three", "messages", 0));
    cr_expect(strstr(direct.err, totals), "not '%s' in:\n%s", totals, direct.err);
    cr_expect_eq(greatest_count("three", "widest_exchange", 0), 2);

    /* Every rank has cells for all eight others. It sends to the two of its team, and at most two
     * large parcels straight to others. */
    cr_expect_leq(greatest_count("nine", "widest_exchange", 0), 4);

    /* A zone of one group takes two words. */
    long long zone_bytes = ZONES * 2LL * 8;
    long long largest = greatest_count("three", "largest_collective", 0);
    cr_expect_geq(largest, zone_bytes);
    cr_expect_lt(greatest_count("nine", "largest_collective", 0), largest + zone_bytes);
}
