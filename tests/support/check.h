/* Holds a small meshprep file against the model. The test fails at the first difference. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include "support/model.h"

/* Checks every group that the file has against its /mesh group. */
model *check_file(const char *file);
/* Checks /ghost and /faces as if these were the chains in force. */
void check_views(const model *m, const char *chains);
void check_lnodes(const model *m, int degree);

/* /mesh has the input's elements, tags, groups and positions, and no cell is inside out. */
void check_import(const model *m, const test_mesh *input);
/* The elements that have the tag of an element of the input are in its groups, and together have
 * its volume or area. */
void check_subdivision(const model *m, const test_mesh *input);
/* Each leaf is where its tree's map puts it. */
void check_leaves(const model *m, const test_mesh *input);
/* Exactly the faces of the grid's sides that are not linked have one cell. */
void check_sides(const model *m, const test_mesh *input);

/* The input's groups, as bits, of each cell or boundary element. */
numbers groups_in_file(const model *m, entity_kind kind, const test_mesh *input);
/* The indices of the input's cells, by ascending tag. */
numbers trees_of(const test_mesh *input);
int64_t boundary_face_count(const model *m);

/* Checks a layout, and returns each part's global numbers in local order. */
ragged check_layout(const model *m, const char *path, numbers range, ragged ghosts);
/* For each of `count` global numbers, its local number in a part, or -1 - itself. */
numbers local_numbers(numbers held, int64_t count);
/* Where an element with nodes at these positions takes a point of its reference shape. */
void map_point(const mesh_type *type, const double *positions, const double at[3], double x[3]);
double distance_between(const double a[3], const double b[3]);
/* A small fraction of the size of the coordinates. */
double rounding_in(const model *m);

#endif
