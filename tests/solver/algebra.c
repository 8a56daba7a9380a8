/* Invert and compose on random rows, against dense matrices. */
#include "solver/solver.h"

enum { MOST = 24 };

typedef struct {
    int rows, columns;
    bool at[MOST][MOST];
} matrix;

typedef struct {
    int first, count;
} share;

/* Uneven, and often empty. */
static share draw_share(int total)
{
    share mine = {0};
    for (int r = 0, first = 0; r < ranks; r++) {
        int count = r == ranks - 1 ? total - first : draw(3) ? draw(total - first + 1) : 0;
        if (r == rank)
            mine = (share){first, count};
        first += count;
    }
    return mine;
}

/* The rows come unsorted and with repeats. A rank without rows has no arrays. */
static meshprep_adjacency draw_rows(matrix *m, share mine, meshprep_kind from, meshprep_kind to)
{
    int64_t *offsets = scratch(mine.count + 1, sizeof *offsets);
    meshprep_global *values = scratch(5LL * mine.count, sizeof *values);
    int64_t size = 0;
    for (int i = 0; i < m->rows; i++) {
        bool own = i >= mine.first && i < mine.first + mine.count;
        for (int k = draw(6); k > 0; k--) {
            int j = draw(m->columns);
            m->at[i][j] = true;
            if (own)
                values[size++] = j;
        }
        if (own)
            offsets[i - mine.first + 1] = size;
    }
    return (meshprep_adjacency){.from = from,
                                .to = to,
                                .rows = mine.count,
                                .offsets = mine.count ? offsets : NULL,
                                .global = mine.count ? values : NULL};
}

static void require_rows(meshprep_adjacency *found, const matrix *m, share mine)
{
    int64_t k = 0;
    REQUIRE(found->rows == mine.count && !found->local);
    for (int i = 0; i < mine.count; i++) {
        for (int j = 0; j < m->columns; j++)
            if (m->at[mine.first + i][j])
                REQUIRE(k < found->offsets[i + 1] && found->global[k++] == j);
        REQUIRE(found->offsets[i + 1] == k);
    }
    meshprep_adjacency_destroy(found);
}

static bool far_apart(meshprep_global from, meshprep_global to, void *distance)
{
    return to - from > *(int *)distance || from - to > *(int *)distance;
}

/* A layout that holds the first half of the entries, there and back. */
static void check_conversion(const meshprep_adjacency *a2b, share b)
{
    int64_t size = a2b->rows ? a2b->offsets[a2b->rows] : 0;
    meshprep_layout *layout;
    meshprep_adjacency *local;
    meshprep_adjacency *back;
    OK(meshprep_layout_new(MPI_COMM_WORLD, a2b->to, b.count, size / 2, a2b->global, &layout));
    REQUIRE(layout->first == b.first);
    check_exchanges(layout);
    OK(meshprep_adjacency_to_local(a2b, layout, &local));
    OK(meshprep_adjacency_to_global(local, layout, &back));
    for (int64_t k = 0; k < size; k++) {
        meshprep_global g = a2b->global[k];
        bool held = g >= b.first && g < b.first + b.count;
        for (int64_t j = 0; j < size / 2; j++)
            held |= a2b->global[j] == g;
        REQUIRE(held ? meshprep_to_global(layout, local->local[k]) == g
                     : local->local[k] < 0 && local->absent[-1 - local->local[k]] == g);
        REQUIRE(back->global[k] == g);
    }
    meshprep_adjacency_destroy(back);
    meshprep_adjacency_destroy(local);
    meshprep_layout_destroy(layout);
}

static void check_random_rows(int distance)
{
    matrix ab = {.rows = 1 + draw(MOST), .columns = 1 + draw(MOST)};
    matrix bc = {.rows = ab.columns, .columns = 1 + draw(MOST)};
    matrix ba = {.rows = ab.columns, .columns = ab.rows};
    matrix ac = {.rows = ab.rows, .columns = bc.columns};
    share a = draw_share(ab.rows);
    share b = draw_share(bc.rows);
    meshprep_adjacency a2b = draw_rows(&ab, a, MESHPREP_CELL, MESHPREP_NODE);
    meshprep_adjacency b2c = draw_rows(&bc, b, MESHPREP_NODE, MESHPREP_UNKNOWN);
    meshprep_filter *filters[] = {NULL, meshprep_not_self, far_apart};
    meshprep_adjacency *result;
    for (int i = 0; i < ab.rows; i++)
        for (int j = 0; j < ab.columns; j++) {
            ba.at[j][i] = ab.at[i][j];
            for (int k = 0; k < bc.columns; k++)
                ac.at[i][k] |= ab.at[i][j] && bc.at[j][k] && far_apart(i, k, &distance);
        }
    OK(meshprep_invert(MPI_COMM_WORLD, &a2b, b.count, &result));
    REQUIRE(result->from == MESHPREP_NODE && result->to == MESHPREP_CELL);
    require_rows(result, &ba, b);
    OK(meshprep_compose(MPI_COMM_WORLD, &a2b, &b2c, filters[distance + 1], &distance, &result));
    REQUIRE(result->from == MESHPREP_CELL && result->to == MESHPREP_UNKNOWN);
    require_rows(result, &ac, a);
    check_conversion(&a2b, b);
}

void check_algebra(void)
{
    for (int round = 0; round < 9; round++)
        check_random_rows(round % 3 - 1);
}

/* Each rank has one triangle and three nodes, and only the last one errs. */
void check_algebra_misuse(void)
{
    MPI_Comm world = MPI_COMM_WORLD;
    bool last = rank == ranks - 1;
    meshprep_global nodes[] = {3LL * rank, 3LL * rank + 1, 3LL * rank + 2};
    int64_t offsets[] = {0, 3};
    const int16_t triangle[] = {2};
    const meshprep_adjacency good = {
        .from = MESHPREP_CELL, .to = MESHPREP_NODE, .rows = 1, .offsets = offsets, .global = nodes};
    meshprep_adjacency bad = good;
    meshprep_adjacency *result;
    meshprep_topology *topology;
    meshprep_layout *layout;

    REFUSED("but there are", meshprep_invert(world, &good, 3 - last, &result));
    REFUSED("NULL", meshprep_invert(world, last ? NULL : &good, 3, &result));
    REFUSED("does not lead", meshprep_compose(world, &good, &good, NULL, NULL, &result));
    bad.offsets = (int64_t[]){0, last ? -1 : 3};
    REFUSED("cell2node has offsets that fall", meshprep_invert(world, &bad, 3, &result));
    bad = good;
    bad.local = (meshprep_local[]){0, 1, 2};
    bad.global = NULL;
    REFUSED("cell2node holds local numbers",
            meshprep_invert(world, last ? &bad : &good, 3, &result));
    REQUIRE(!result);

    REFUSED("has 3 nodes", meshprep_topology_new(world, 3, &good, (int16_t[]){last ? 3 : 2}, NULL,
                                                 NULL, &topology));
    REFUSED("no Gmsh type", meshprep_topology_new(world, 3, &good, (int16_t[]){last ? 999 : 2},
                                                  NULL, NULL, &topology));
    nodes[2] -= last;
    REFUSED("two corners", meshprep_topology_new(world, 3, &good, triangle, NULL, NULL, &topology));
    nodes[2] += last;

    meshprep_adjacency stray = {
        .rows = last, .offsets = (int64_t[]){0, 2}, .global = (int64_t[]){nodes[0], nodes[2] + 1}};
    OK(meshprep_topology_new(world, 3 + last, &good, triangle, &stray, (int16_t[]){1}, &topology));
    for (int again = 0; again < 2; again++)
        REFUSED("on no face", meshprep_interpolate(topology, "bnd2face", &result));
    REFUSED("did you mean 'cell2face'", meshprep_interpolate(topology, "cell2fac", &result));
    REFUSED("does not connect",
            meshprep_chains_evaluate(topology, "cell2node.cell2node", MESHPREP_NODE, &layout));
    if (ranks > 1)
        REFUSED("differ",
                meshprep_interpolate(topology, last ? "cell2face" : "cell2cell", &result));
    OK(meshprep_interpolate(topology, "cell2edge", &result));
    for (int k = 0; k < 3; k++)
        REQUIRE(result->to == MESHPREP_FACE && result->global[k] == 3 * rank + k);
    meshprep_adjacency_destroy(result);
    meshprep_topology_destroy(topology);
}
