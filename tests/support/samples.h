/* Files that have been through every stage, for the tests of the library. */
#ifndef TESTS_SUPPORT_SAMPLES_H
#define TESTS_SUPPORT_SAMPLES_H

#include "support/run.h"

#include <meshprep/meshprep.h>

typedef enum {
    SOLID_SAMPLE,   /* all four shapes, periodic along x, with a halo that is not closed */
    REFINED_SAMPLE, /* curved hexahedra with hanging nodes */
    PLANE_SAMPLE,   /* curved triangles and quadrangles, one box wide and periodic across it */
    LINE_SAMPLE,    /* three cells, so that further parts are empty */
    SAMPLES
} sample;

/* Returns the name of a new file, which has edges, the FEM view and the degrees -1 and 3. */
const char *make_sample(sample which, int parts);
meshprep_part *load_part(const char *file, int index);
/* As on_ranks, for a program that does not itself spare one process the search for a network. */
const char *launched_on(int ranks);

#define SUCCEEDS(call) cr_assert((call) == MESHPREP_OK, "%s: %s", #call, meshprep_error())
#define FAILS(words, call) assert_failure(call, words)
void assert_failure(int status, const char *words);

#endif
