/* A forest over a grid of hexahedra or quadrangles, refined and balanced by brute force. */
#ifndef TESTS_SUPPORT_FOREST_H
#define TESTS_SUPPORT_FOREST_H

#include "support/check.h"

enum { DEEPEST = 29, TREE_SIZE = 1 << DEEPEST };

/* A box in the grid's own axes, however its tree is turned or bent. */
typedef struct {
    int64_t low[3], size;
    bool split;
} octant;

typedef struct {
    grid_plan plan;
    test_mesh plain; /* the grid without jitter and warp */
    numbers trees;
    int64_t count;
    octant *octants; /* those that have been split too */
} forest;

forest forest_of(grid_plan plan);
/* The octant at an integer position in a tree's own axes, and that of a file's cell. */
octant octant_in_tree(const forest *f, int64_t tree, int64_t level, const int64_t anchor[3]);
octant octant_of_cell(const forest *f, const model *m, int64_t cell);
bool octants_overlap(const forest *f, octant a, octant b);

/* Splits the leaves that overlap a region, down to a size. */
void refine_where(forest *f, int64_t size, bool (*overlaps)(const forest *, octant, const void *),
                  const void *region);
void refine_until(forest *f, octant wanted);
/* The least refinement after which no leaf touches one of more than twice its size. */
void balance(forest *f);
void assert_leaves(const forest *f, const model *m);

#endif
