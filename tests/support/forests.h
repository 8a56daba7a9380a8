/* Seeded random refinement, and meshes of quadrangles or hexahedra that are hard to refine. */
#ifndef TESTS_SUPPORT_FORESTS_H
#define TESTS_SUPPORT_FORESTS_H

#include "support/meshes.h"

/* Rows of tree, level, x, y, z, which are not balanced. The first is at `max_level`, and many are
 * at the sides of their trees. */
ragged random_octants(const test_mesh *mesh, int count, int max_level, uint64_t seed);
/* Writes the file of an `octants` rule. */
void write_octants(ragged octants, const char *path);

/* So many cells round a node in 2D, and in 3D two layers of them round a line. */
test_mesh fan_of_trees(int dim, int valence, uint64_t seed);
/* Separate pairs of cells: each face of the one meets each face of the other in each way. The
 * quadrangles are surfaces in space, so that they can be flipped too. */
test_mesh pairs_of_trees(int dim);

#endif
