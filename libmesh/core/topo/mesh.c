#include "core/topo/mesh.h"

#include "core/comm/collective.h"

#include <float.h>
#include <math.h>

/* A node that a transform moves by less than this share of the mesh's extent is on its axis. */
static const double fixed_tolerance = 1e-11;

mesh_columns *mesh_list_columns(const mesh_mesh *mesh, mesh_kind kind)
{
    ASSERT(kind == MESH_CELL || kind == MESH_NODE || kind == MESH_BND);
    const mesh_elements *elements = kind == MESH_CELL ? &mesh->cells : &mesh->bnds;
    return (mesh_columns *)(kind == MESH_NODE ? &mesh->nodes.columns : &elements->columns);
}

const mesh_range *mesh_list_range(const mesh_mesh *mesh, mesh_kind kind)
{
    ASSERT(kind == MESH_CELL || kind == MESH_NODE || kind == MESH_BND);
    const mesh_elements *elements = kind == MESH_CELL ? &mesh->cells : &mesh->bnds;
    return kind == MESH_NODE ? &mesh->nodes.range : &elements->range;
}

mesh_transform mesh_transform_inverse(const mesh_transform *transform)
{
    const double(*a)[4] = transform->a;
    mesh_transform inverse;
    /* The linear part is the transposed cofactors, over the determinant. */
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double *next = a[(i + 1) % 3];
            const double *last = a[(i + 2) % 3];
            inverse.a[j][i] =
                next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
        }
    double determinant = 0;
    for (int j = 0; j < 3; j++)
        determinant += a[0][j] * inverse.a[j][0];

    /* The shift then takes the image of the origin back there. */
    for (int i = 0; i < 3; i++) {
        inverse.a[i][3] = 0;
        for (int j = 0; j < 3; j++) {
            inverse.a[i][j] /= determinant;
            inverse.a[i][3] -= inverse.a[i][j] * a[j][3];
        }
    }
    return inverse;
}

mesh_transform mesh_transform_product(const mesh_transform *second, const mesh_transform *first)
{
    mesh_transform product = {0};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 3; k++)
                product.a[i][j] += second->a[i][k] * first->a[k][j];
        product.a[i][3] += second->a[i][3];
    }
    return product;
}

void mesh_transform_apply(const mesh_transform *transform, double x[3])
{
    const double before[3] = {x[0], x[1], x[2]};
    for (int i = 0; i < 3; i++) {
        const double *row = transform->a[i];
        x[i] = row[0] * before[0] + row[1] * before[1] + row[2] * before[2] + row[3];
    }
}

void mesh_unfold(const mesh_mesh *mesh, unsigned flags, double x[3])
{
    for (int t = mesh->transform_count - 1; t >= 0; t--)
        if (flags >> t & 1)
            mesh_transform_apply(&mesh->transforms[t], x);
}

void mesh_fold(const mesh_mesh *mesh, unsigned flags, double x[3])
{
    for (int t = 0; t < mesh->transform_count; t++)
        if (flags >> t & 1) {
            mesh_transform inverse = mesh_transform_inverse(&mesh->transforms[t]);
            mesh_transform_apply(&inverse, x);
        }
}

int mesh_bounds(mesh_scope *scope, const mesh_nodes *nodes, double low[3], double high[3])
{
    /* The greatest coordinates are kept negated, so that one reduction finds all six. */
    double least[6] = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
    for (int64_t i = 0; i < nodes->range.count; i++)
        for (int a = 0; a < 3; a++) {
            least[a] = MESH_MIN(least[a], nodes->columns.coords[i][a]);
            least[3 + a] = MESH_MIN(least[3 + a], -nodes->columns.coords[i][a]);
        }
    TRY(mesh_reduce_reals(scope, MPI_MIN, 6, least));
    for (int a = 0; a < 3; a++) {
        low[a] = least[a];
        high[a] = -least[3 + a];
    }
    return MESH_OK;
}

static uint8_t fixing_transforms(const mesh_mesh *mesh, const double x[3], double tolerance)
{
    int fixed = 0;
    for (int t = 0; t < mesh->transform_count; t++) {
        double y[3] = {x[0], x[1], x[2]};
        mesh_transform_apply(&mesh->transforms[t], y);
        double moved = fmax(fabs(y[0] - x[0]), fmax(fabs(y[1] - x[1]), fabs(y[2] - x[2])));
        fixed |= (moved < tolerance) << t;
    }
    return (uint8_t)fixed;
}

static int flag_slots(mesh_scope *scope, const mesh_range *nodes, const uint8_t *fixed,
                      mesh_adjacency *rows)
{
    SCOPE(work, scope);
    mesh_halo halo;
    uint8_t *known;
    TRY(mesh_halo_of(work, nodes, rows, &halo));
    TRY(mesh_halo_extend(work, &halo, sizeof *fixed, fixed, &known));
    for (int64_t k = 0; k < mesh_adjacency_size(rows); k++) {
        /* A transform that leaves the node in place takes no part in unfolding it. */
        int fixing = known[mesh_halo_index(&halo, rows->values[k])];
        int unfolding = rows->flags[k] & MESH_BITS & ~fixing;
        rows->flags[k] = (uint16_t)(fixing << MESH_FIXED_SHIFT | unfolding);
    }
    return MESH_OK;
}

int mesh_find_fixed_nodes(mesh_scope *scope, const mesh_mesh *mesh, uint8_t **fixed)
{
    double low[3];
    double high[3];
    TRY(mesh_bounds(scope, &mesh->nodes, low, high));
    double extent = fmax(high[0] - low[0], fmax(high[1] - low[1], high[2] - low[2]));
    double farthest = 0;
    for (int a = 0; a < 3; a++)
        farthest = fmax(farthest, fmax(-low[a], high[a]));
    /* Far from the origin, the rounding of a transform is the greater. */
    double tolerance = fmax(fixed_tolerance * extent, 16 * DBL_EPSILON * farthest);
    NEW(scope, *fixed, mesh->nodes.range.count);
    for (int64_t i = 0; i < mesh->nodes.range.count; i++)
        (*fixed)[i] = fixing_transforms(mesh, mesh->nodes.columns.coords[i], tolerance);
    return MESH_OK;
}

int mesh_flag_fixed_nodes(mesh_scope *scope, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    uint8_t *fixed;
    if (!mesh->transform_count)
        return MESH_OK;
    TRY(mesh_find_fixed_nodes(work, mesh, &fixed));
    mesh_elements *lists[] = {&mesh->cells, &mesh->bnds, &mesh->wires};
    for (int l = 0; l < MESH_LENGTH(lists); l++)
        if (lists[l]->nodes.flags)
            TRY(flag_slots(scope, &mesh->nodes.range, fixed, &lists[l]->nodes));
    return MESH_OK;
}

int mesh_geometry_new(mesh_scope *scope, const mesh_mesh *mesh, const mesh_elements *elements,
                      mesh_geometry *geometry)
{
    *geometry = (mesh_geometry){.mesh = mesh, .elements = elements};
    TRY(mesh_halo_of(scope, &mesh->nodes.range, &elements->nodes, &geometry->halo));
    return mesh_halo_extend(scope, &geometry->halo, sizeof *geometry->coords,
                            mesh->nodes.columns.coords, &geometry->coords);
}
