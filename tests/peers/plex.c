/* Closures, stars and the four adjacencies against DMPlex's, given the same cones. */
#include "support/samples.h"

#include <stdlib.h>

TestSuite(plex, IN_SCRATCH_FOLDER);

Test(plex, walks_are_those_of_dmplex)
{
    const char *out = run_ok("%s %s/tests/plex-driver %s", launched_on(1), BUILD_DIR,
                             make_sample(SOLID_SAMPLE, 2))
                          .out;
    cr_assert(strtol(out, NULL, 10) > 100, "%s", out);
}
