/* The checks in tests/collective, which need MPI and so are a program of their own. */
#include "support/run.h"

#include <string.h>

TestSuite(collective, IN_SCRATCH_FOLDER);

Test(collective, comm_and_topo_agree_with_brute_force_on_one_to_three_ranks)
{
    outcome result = run_ok("%s '%s/tests/collective'", on_ranks(3), BUILD_DIR);
    cr_expect(strstr(result.out, "chains: passed") && !strstr(result.out, "FAILED"), "%s",
              result.out);
}

/* Seven ranks form teams of two, two and three. */
Test(collective, relays_and_merges_agree_with_brute_force_on_seven_ranks)
{
    outcome result = run_ok("%s '%s/tests/collective' comm", on_ranks(7), BUILD_DIR);
    cr_expect(strstr(result.out, "relays: passed") && !strstr(result.out, "FAILED"), "%s",
              result.out);
}
