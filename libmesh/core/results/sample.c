#include "core/results/sample.h"

#include "core/geometry/map.h"

#include <math.h>
#include <string.h>

int mesh_leaf_sampler_new(mesh_scope *scope, const mesh_shape *split, const mesh_result *array,
                          mesh_leaf_sampler *sampler)
{
    *sampler = (mesh_leaf_sampler){.array = array};
    for (int s = 0; s < MESH_SHAPES; s++)
        sampler->points[s] = mesh_lattice_size(&mesh_shapes[s], array->degree);
    TRY(mesh_nodal_basis_new(scope, split, array->degree, &sampler->nodal));
    NEW(scope, sampler->weights, MESH_MAX(sampler->nodal.count, MESH_MAX_NODES));
    NEW(scope, sampler->sums, 3 * (int64_t)array->width);
    return MESH_OK;
}

static int64_t count_points(const mesh_leaf_sampler *sampler, const mesh_type *type)
{
    return sampler->array->on == MESH_NODE ? type->nodes : sampler->points[type->shape->id];
}

/* The reference position of a cell's point. The one point of degree 0 is at corner 0. */
static void find_position(const mesh_leaf_sampler *sampler, const mesh_type *type, int64_t point,
                          double at[3])
{
    for (int a = 0; a < 3; a++)
        if (sampler->array->on == MESH_NODE)
            at[a] = (double)type->lattice[point][a] / type->order;
        else
            at[a] = sampler->array->degree ? sampler->nodal.points[point][a] : 0;
}

/* Sets the weight that each point of a cell has at a reference position. */
static int weigh_points(mesh_scope *scope, mesh_leaf_sampler *sampler, const mesh_type *type,
                        const double at[3])
{
    double *weights = sampler->weights;
    if (sampler->array->on == MESH_NODE) {
        const mesh_basis *basis;
        TRY(mesh_basis_get(scope, &sampler->bases, type, &basis));
        mesh_basis_values(basis, at, weights);
        return MESH_OK;
    }
    mesh_nodal_evaluate(&sampler->nodal, at, weights, NULL);
    return MESH_OK;
}

/* Combines the rows of a cell's points by their weights. Reals are summed as differences from the
 * row that weighs most, so a constant stays what it is. */
static void combine(const mesh_leaf_sampler *sampler, int64_t points, const void *values, void *row)
{
    const double *weights = sampler->weights;
    int64_t width = sampler->array->width;
    int64_t heaviest = 0;
    for (int64_t p = 1; p < points; p++)
        if (weights[p] > weights[heaviest])
            heaviest = p;
    const double *reals = values;
    const double *base = reals + heaviest * width;
    memcpy(row, base, (size_t)width * sizeof *reals);
    for (int64_t p = 0; sampler->array->type == MESH_REAL && p < points; p++)
        for (int64_t w = 0; p != heaviest && weights[p] != 0 && w < width; w++)
            ((double *)row)[w] += weights[p] * (reals[p * width + w] - base[w]);
}

/* Finds the old leaf that has a reference position of the new cell, and the position there. */
static int64_t find_leaf(const mesh_new_cell *cell, const double at[3], double in_leaf[3])
{
    if (cell->count == 1) {
        mesh_frame frame = mesh_frame_in_ancestor(cell->cut, cell->branch, cell->leaves[0].depth);
        mesh_leave_branch(&frame, at, in_leaf);
        return 0;
    }
    mesh_descent descent = mesh_descent_from(cell->cut, cell->branch, 1, at);
    int64_t leaf = 0;
    while (descent.branch.depth < cell->leaves[leaf].depth) {
        mesh_descend(&descent, mesh_half_around(&descent));
        leaf = mesh_branch_at(cell->count, cell->leaves, descent.branch.start);
    }
    memcpy(in_leaf, descent.at, sizeof descent.at);
    return leaf;
}

int mesh_sample_point(mesh_scope *scope, mesh_leaf_sampler *sampler, const mesh_new_cell *cell,
                      int64_t point, void *row)
{
    int64_t points = count_points(sampler, cell->type);
    size_t row_size = (size_t)sampler->array->width * sizeof(double);
    const char *values = cell->values;
    if (cell->leaves[0].depth == cell->branch.depth) {
        memcpy(row, values + (size_t)point * row_size, row_size);
        return MESH_OK;
    }
    double at[3];
    double in_leaf[3];
    find_position(sampler, cell->type, point, at);
    int64_t leaf = find_leaf(cell, at, in_leaf);
    TRY(weigh_points(scope, sampler, cell->type, in_leaf));
    combine(sampler, points, values + (size_t)(leaf * points) * row_size, row);
    return MESH_OK;
}

int mesh_conserve(mesh_scope *scope, mesh_leaf_sampler *sampler, const mesh_new_cell *cell,
                  const double *positions, double *values)
{
    const mesh_type *type = cell->type;
    int64_t width = sampler->array->width;
    int64_t points = count_points(sampler, type);
    const mesh_basis *basis;
    TRY(mesh_basis_get(scope, &sampler->bases, type, &basis));
    mesh_quadrature *rule = &sampler->rules[type->order];
    if (!rule->count) {
        int jacobian_degree = type->shape->dim * type->order - 1;
        TRY(mesh_quadrature_new(scope, type->shape, sampler->array->degree + jacobian_degree,
                                rule));
    }

    /* Integrate the old values less the new ones. An old leaf's map is a piece of the new cell's.
     */
    double *old = sampler->sums;
    double *new = old + width;
    double *missing = new + width;
    double volume = 0;
    memset(missing, 0, (size_t)width * sizeof *missing);
    for (int64_t l = 0; l < cell->count; l++) {
        mesh_frame leaf = mesh_frame_in_ancestor(cell->cut, cell->leaves[l], cell->branch.depth);
        double fraction = ldexp(1, cell->branch.depth - cell->leaves[l].depth);
        for (int64_t q = 0; q < rule->count; q++) {
            double at[3];
            mesh_leave_branch(&leaf, rule->points[q], at);
            mesh_jacobian jacobian = mesh_map_jacobian(type, basis, positions, at);
            double weight = fraction * rule->weights[q] *
                            mesh_jacobian_determinant(&jacobian, type->shape->dim);
            TRY(weigh_points(scope, sampler, type, rule->points[q]));
            combine(sampler, points, (const double *)cell->values + l * points * width, old);
            TRY(weigh_points(scope, sampler, type, at));
            combine(sampler, points, values, new);
            for (int64_t w = 0; w < width; w++)
                missing[w] += weight * (old[w] - new[w]);
            volume += weight;
        }
    }
    for (int64_t k = 0; volume != 0 && k < points * width; k++)
        values[k] += missing[k % width] / volume;
    return MESH_OK;
}
