/* What meshprep-file(5) says a file holds, worked out from its /mesh group by brute force.
 *
 * It knows the whole mesh in global numbers, and takes from libmesh only the element types. */
#ifndef TESTS_SUPPORT_MODEL_H
#define TESTS_SUPPORT_MODEL_H

#include "support/dictionary.h"
#include "support/h5.h"
#include "support/meshes.h"

typedef enum { CELL, FACE, EDGE, NODE, BND, KINDS } entity_kind;
extern const char *const kind_names[KINDS];

/* A vertex is a node with a slot's periodic bits. */
enum { VERTEX = 256 };

typedef struct {
    const char *file;
    int dim;
    int64_t parts;
    reals coords, transforms;
    numbers fixed; /* per node, a bit for each transform that leaves it alone */
    numbers range[KINDS], type[KINDS];
    ragged vertices[KINDS];
    ragged reference[MESH_SHAPES][KINDS]; /* the corners of a shape's faces and edges */
    dictionary known[KINDS]; /* the faces and edges, by their reduced corners, sorted */
    ragged hop[KINDS][KINDS];
    ragged neighbours[KINDS]; /* cell2cell through each kind */
    ragged orientation[KINDS], parent[KINDS], child[KINDS];
    ragged sides; /* per face, the cells whose face it is */

    bool refined;
    numbers tree, level, anchor;
    ragged parent_corners; /* per cell; empty for a root */
} model;

model *model_of(const char *file);

static inline int64_t count_of(const model *m, entity_kind kind)
{
    return m->range[kind].at[m->parts];
}

static inline const mesh_type *type_of(const model *m, entity_kind kind, int64_t i)
{
    return mesh_type_of(m->type[kind].at[i]);
}

/* The part whose range has a number. */
int64_t owner_of(numbers range, int64_t number);
/* The true positions of an element's nodes, three numbers each. */
double *positions_of(const model *m, entity_kind kind, int64_t i);
/* The vertices at these slots, without the bits that they all have. */
numbers reduced(const model *m, numbers vertices, numbers slots);
numbers reduced_corners(const model *m, entity_kind kind, int64_t i);
/* A leaf's z-order position in its parent. */
int child_number(const model *m, int64_t cell);
/* The face or edge of a coarser leaf on which a cell's i-th hangs, or -1. */
int64_t hangs_on(const model *m, entity_kind kind, int64_t cell, int64_t i);
/* The nodes of `whole` on which those of `part` land, if its corners land on `corners`. */
numbers nodes_under(const mesh_type *whole, const mesh_type *part, numbers corners);

/* The last step of model_of. */
void find_hops(model *m);
/* Any adjacency by its name in the file, and the kinds that it joins. */
ragged adjacency_named(const model *m, const char *name, entity_kind *from, entity_kind *to);

typedef struct {
    ragged ghosts[KINDS]; /* a row per part */
    ragged ring;          /* a row per part, with a number for every cell of the mesh */
} halo;

halo halo_of(const model *m, const char *chains);

#endif
