#include "stages/partition/curve.h"

#include "core/comm/collective.h"
#include "core/topo/branch.h"
#include "core/topo/look_ahead.h"
#include "core/topo/reorder.h"

#include <math.h>

enum {
    KEY_BITS = 63,      /* of a sort key, which is not negative */
    MANTISSA_BITS = 52, /* a finer grid than this would tell no more doubles apart */
    STATES = 8 * 3,     /* a cube's corners, times its axes */
    STRIDE = 3,         /* levels that one look into a table descends */
};

/* The Hilbert curve visits the sub-cubes of a cube one after another, and runs through each as a
 * turned or mirrored copy of itself:
 *
 *     1 - 2        +-+ +-+
 *     |   |        | +-+ |
 *     |   |        +-+ +-+
 *     0   3        --+ +--
 *
 * A point's key has a digit per level: the turn, 0 to 3 here, of the sub-cube that the point is in.
 * An automaton finds the digits. Its state says how the curve lies in the present cube: at which
 * corner it enters, and along which axis from there the corner is at which it leaves. Corners and
 * sub-cubes are numbered in z order, with bit a set for the upper side of axis a. */
typedef struct {
    int dim;
    int axis[3];          /* the mesh's axis for each of the curve's */
    int levels;           /* the grid has 2^levels points along each axis ... */
    double low[3], scale; /* ... and x is at grid point (x - low) * scale */
    struct {
        uint8_t digit, next_state;
    } step[STATES][8]; /* by state and sub-cube */
    struct {
        uint16_t digits, next_state;
    } stride[STATES][1 << 3 * STRIDE]; /* STRIDE steps at once, by state and block_at */
} hilbert;

/* The codes of consecutive numbers differ in one bit, so as sub-cubes they share a face. */
static int gray_code(int i)
{
    return i ^ (i >> 1);
}

/* Rotates a number of `dim` bits, which permutes a corner's axes cyclically. */
static int rotate_left(int bits, int by, int dim)
{
    int shift = by % dim;
    int all = (1 << dim) - 1;
    return ((bits << shift) | (bits >> (dim - shift))) & all;
}

/* The standard curve enters at corner 0, leaves along the last axis, and takes the sub-cubes in
 * Gray code order. These two give the corner at which it enters sub-cube number `digit` of that
 * order, and the axis along which it leaves it. */
static int standard_entry(int digit)
{
    if (digit == 0)
        return 0;
    int previous_even = (digit - 1) / 2 * 2;
    return gray_code(previous_even);
}

static int standard_exit_axis(int digit)
{
    if (digit == 0)
        return 0;
    int rounded_up_to_even = (digit + 1) / 2 * 2;
    return __builtin_ctz((unsigned)rounded_up_to_even);
}

static int state_of(int dim, int entry, int exit_axis)
{
    return entry * dim + exit_axis;
}

/* The curve of a state is the standard one, with its axes rotated to make the last the exit axis,
 * and then mirrored to bring corner 0 to the entry. */
static void add_state(hilbert *curve, int entry, int exit_axis)
{
    int dim = curve->dim;
    int state = state_of(dim, entry, exit_axis);
    int rotation = exit_axis + 1;
    ASSERT(state < STATES);
    for (int digit = 0; digit < 1 << dim; digit++) {
        int sub_cube = rotate_left(gray_code(digit), rotation, dim) ^ entry;
        int next_entry = rotate_left(standard_entry(digit), rotation, dim) ^ entry;
        int next_exit_axis = (standard_exit_axis(digit) + rotation) % dim;
        curve->step[state][sub_cube].digit = (uint8_t)digit;
        curve->step[state][sub_cube].next_state =
            (uint8_t)state_of(dim, next_entry, next_exit_axis);
    }
}

/* The sub-cube, in z order, that one bit of each of a block's coordinates selects. */
static int sub_cube_at(int block, int bit)
{
    int x = (block >> bit) & 1;
    int y = (block >> (STRIDE + bit)) & 1;
    int z = (block >> (2 * STRIDE + bit)) & 1;
    return x | (y << 1) | (z << 2);
}

static void add_strides(hilbert *curve, int first_state)
{
    for (int block = 0; block < 1 << curve->dim * STRIDE; block++) {
        int digits = 0;
        int state = first_state;
        for (int bit = STRIDE - 1; bit >= 0; bit--) {
            int sub_cube = sub_cube_at(block, bit);
            digits = (digits << curve->dim) | curve->step[state][sub_cube].digit;
            state = curve->step[state][sub_cube].next_state;
        }
        curve->stride[first_state][block].digits = (uint16_t)digits;
        curve->stride[first_state][block].next_state = (uint16_t)state;
    }
}

/* The curve fills a cube on the box's longest side. Were it stretched to fit the box, the parts
 * would be stretched too. Axes along which the box is flat are left out. */
static hilbert curve_through(const double low[3], const double high[3])
{
    hilbert curve = {0};
    double side = 0;
    for (int a = 0; a < 3; a++)
        side = MESH_MAX(side, high[a] - low[a]);
    for (int a = 0; a < 3; a++)
        if (high[a] - low[a] > 1e-12 * side) {
            curve.low[curve.dim] = low[a];
            curve.axis[curve.dim] = a;
            curve.dim++;
        }
    curve.dim = MESH_MAX(curve.dim, 1);
    curve.levels = MESH_MIN(KEY_BITS / curve.dim, MANTISSA_BITS);
    curve.scale = side > 0 ? ldexp(1, curve.levels) / side : 0;
    for (int entry = 0; entry < 1 << curve.dim; entry++)
        for (int exit_axis = 0; exit_axis < curve.dim; exit_axis++)
            add_state(&curve, entry, exit_axis);
    for (int state = 0; state < curve.dim << curve.dim; state++)
        add_strides(&curve, state);
    return curve;
}

/* Rounds down to an integer from 0 to `last`. What is not a number becomes 0. */
static int64_t clamp_to_grid(double x, int64_t last)
{
    if (x >= (double)last)
        return last;
    return x > 0 ? (int64_t)x : 0;
}

/* Takes STRIDE bits of each of a grid point's coordinates, from bit `lowest` up. */
static int64_t block_at(const int64_t point[3], int lowest)
{
    int64_t mask = (1 << STRIDE) - 1;
    int64_t x = (point[0] >> lowest) & mask;
    int64_t y = (point[1] >> lowest) & mask;
    int64_t z = (point[2] >> lowest) & mask;
    return x | (y << STRIDE) | (z << 2 * STRIDE);
}

static int64_t hilbert_key(const hilbert *curve, const double x[3])
{
    /* Zeros below the last level fill up the last stride. Their digits are dropped. */
    int padding = (STRIDE - curve->levels % STRIDE) % STRIDE;
    int64_t last = ((int64_t)1 << curve->levels) - 1;
    int64_t point[3] = {0};
    for (int d = 0; d < curve->dim; d++)
        point[d] = clamp_to_grid((x[curve->axis[d]] - curve->low[d]) * curve->scale, last)
                   << padding;
    int64_t key = 0;
    int state = 0;
    for (int bit = curve->levels + padding - STRIDE; bit > 0; bit -= STRIDE) {
        int64_t block = block_at(point, bit);
        key = (key << STRIDE * curve->dim) | curve->stride[state][block].digits;
        state = curve->stride[state][block].next_state;
    }
    int last_digits = curve->stride[state][block_at(point, 0)].digits >> padding * curve->dim;
    return (key << (STRIDE - padding) * curve->dim) | last_digits;
}

/* Finds the mean of each cell's corners, and widens a box to hold the corners of all ranks. */
static int find_centres(mesh_scope *scope, const mesh_mesh *mesh, double (*centres)[3],
                        double low[3], double high[3])
{
    SCOPE(work, scope);
    mesh_geometry geometry;
    int64_t count = mesh->cells.range.count;
    TRY(mesh_geometry_new(work, mesh, &mesh->cells, &geometry));
    bool threaded = count > MESH_PARALLEL_COUNT;
    (void)threaded; /* in a build without OpenMP */
#pragma omp parallel for if (threaded) reduction(min : low[:3]) reduction(max : high[:3])
    for (int64_t i = 0; i < count; i++) {
        double x[MESH_MAX_CORNERS][3];
        int corners = mesh_element_shape(&mesh->cells, i)->corners;
        mesh_geometry_look_ahead(&geometry, i);
        mesh_geometry_get(&geometry, i, corners, (double *)x);
        for (int a = 0; a < 3; a++) {
            double sum = 0;
            double least = low[a];
            double greatest = high[a];
            for (int c = 0; c < corners; c++) {
                sum += x[c][a];
                least = MESH_MIN(least, x[c][a]);
                greatest = MESH_MAX(greatest, x[c][a]);
            }
            centres[i][a] = sum / corners;
            low[a] = least;
            high[a] = greatest;
        }
    }
    TRY(mesh_reduce_reals(scope, MPI_MIN, 3, low));
    return mesh_reduce_reals(scope, MPI_MAX, 3, high);
}

int mesh_order_by_hilbert(mesh_scope *scope, mesh_mesh *mesh, int64_t **order)
{
    SCOPE(work, scope);
    int64_t count = mesh->cells.range.count;
    double low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    double(*centres)[3];
    int64_t *keys;
    NEW(work, centres, count);
    NEW(work, keys, count);
    TRY(find_centres(scope, mesh, centres, low, high));
    const hilbert curve = curve_through(low, high);
#pragma omp parallel for if (count > MESH_PARALLEL_COUNT)
    for (int64_t i = 0; i < count; i++)
        keys[i] = hilbert_key(&curve, centres[i]);
    FREE(centres);
    return mesh_sort_cells(scope, mesh, keys, NULL, order);
}

int mesh_order_by_morton(mesh_scope *scope, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    int64_t *keys;
    mesh_branch *leaves;
    mesh_sorted sorted;
    if (!mesh_is_refined(mesh)) {
        NEW_COPY(work, keys, mesh->cells.range.count, mesh->cells.columns.tag);
        return mesh_sort_cells(scope, mesh, keys, NULL, NULL);
    }
    TRY(mesh_list_branches(work, mesh, &leaves));
    TRY(mesh_sort_branches(scope, mesh->cells.range.count, leaves, &sorted));
    FREE(leaves);
    FREE(sorted.keys);
    TRY(mesh_reorder_cells(scope, mesh, &sorted.range, sorted.order));
    FREE(sorted.order);
    return MESH_OK;
}
