/* The values of one new cell, from those of the old leaves that overlap it.
 *
 * Two branches overlap only if one contains the other. So the new cell is an old leaf, lies inside
 * one, or is tiled by several. In each old leaf the values are those of a polynomial, which is
 * evaluated at the new cell's points.
 */
#ifndef MESH_CORE_RESULTS_SAMPLE_H
#define MESH_CORE_RESULTS_SAMPLE_H

#include "core/geometry/quadrature.h"
#include "core/results/order.h"
#include "core/shape/basis.h"
#include "core/shape/nodal.h"
#include "core/topo/cut.h"

/* What all cells have in common for one array. */
typedef struct {
    const mesh_result *array;
    mesh_nodal_basis nodal;      /* of the array's degree, on the one shape that the mesh splits */
    int64_t points[MESH_SHAPES]; /* of that degree */
    mesh_bases bases;
    mesh_quadrature rules[MESH_MAX_ORDER + 1]; /* by the order of a cell, once they are needed */
    double *weights;                           /* room for one per point of a cell */
    double *sums;                              /* room for three rows of values */
} mesh_leaf_sampler;

typedef struct {
    mesh_branch branch;
    mesh_cut *cut;
    const mesh_type *type; /* of the old leaves too */
    /* The old leaves, along the curve. Their values follow one another. */
    int64_t count;
    const mesh_branch *leaves;
    const void *values;
} mesh_new_cell;

int mesh_leaf_sampler_new(mesh_scope *scope, const mesh_shape *split, const mesh_result *array,
                          mesh_leaf_sampler *sampler);

/* The row of values at the new cell's point with this index, as results/cells.h counts them.
 * Integers are those of the old point that weighs most. */
int mesh_sample_point(mesh_scope *scope, mesh_leaf_sampler *sampler, const mesh_new_cell *cell,
                      int64_t point, void *row);
/* Adds a constant to the reals at all points of a cell, such that their integral is that over the
 * old leaves that tile it. `positions` are of the new cell's nodes. */
int mesh_conserve(mesh_scope *scope, mesh_leaf_sampler *sampler, const mesh_new_cell *cell,
                  const double *positions, double *values);

#endif
