/* p8est TREES LEVEL DEGREE [OCTANTS]
 *
 * Refines a spherical shell in a brick of TREES^3 trees to LEVEL and balances the forest. Unless
 * DEGREE is 0 it then numbers the Lobatto nodes. It prints lines "name value", with times in
 * seconds. On one rank, it can write the forest before balancing as an `octants` file. */
#include <p8est_bits.h>
#include <p8est_extended.h>
#include <p8est_lnodes.h>

/* The inner radius as a fraction of the brick's side, and the thickness in finest leaves. */
static const double radius = 0.4;
static const double leaves_thick = 2.77;

typedef struct {
    int trees, level;
} plan;

static int meets_shell(p8est_t *forest, p4est_topidx_t tree, p8est_quadrant_t *leaf)
{
    const plan *given = forest->user_pointer;
    if (leaf->level >= given->level)
        return 0;
    double low[3];
    p8est_qcoord_to_vertex(forest->connectivity, tree, leaf->x, leaf->y, leaf->z, low);
    double half = ldexp(0.5, -leaf->level);
    double nearest = 0;
    double farthest = 0;
    for (int a = 0; a < 3; a++) {
        double offset = fabs(low[a] + half - given->trees / 2.0);
        nearest += pow(fmax(offset - half, 0), 2);
        farthest += pow(offset + half, 2);
    }
    double inner = radius * given->trees;
    return sqrt(farthest) > inner && sqrt(nearest) < inner + ldexp(leaves_thick, -given->level);
}

/* A first child implies its siblings. */
static void write_octants(p8est_t *forest, const char *path)
{
    FILE *file = fopen(path, "w");
    SC_CHECK_ABORT(file && forest->mpisize == 1, "cannot write the octants");
    for (p4est_topidx_t t = 0; t <= forest->last_local_tree; t++) {
        sc_array_t *leaves = &p8est_tree_array_index(forest->trees, t)->quadrants;
        for (size_t i = 0; i < leaves->elem_count; i++) {
            const p8est_quadrant_t *leaf = p8est_quadrant_array_index(leaves, i);
            int side = P8EST_QUADRANT_LEN(leaf->level);
            if (p8est_quadrant_child_id(leaf) == 0)
                fprintf(file, "%d %d %d %d %d\n", t, leaf->level, leaf->x / side, leaf->y / side,
                        leaf->z / side);
        }
    }
    SC_CHECK_ABORT(fclose(file) == 0, "cannot write the octants");
}

static double now(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
    return MPI_Wtime();
}

static void tell(const p8est_t *forest, const char *name, double value)
{
    if (forest->mpirank == 0)
        printf("%s %.15g\n", name, value);
}

static void number_nodes(p8est_t *forest, int degree)
{
    double start = now();
    p8est_ghost_t *ghost = p8est_ghost_new(forest, P8EST_CONNECT_FULL);
    p8est_lnodes_t *nodes = p8est_lnodes_new(forest, ghost, degree);
    tell(forest, "lnodes", now() - start);
    double count = 0;
    for (int rank = 0; rank < forest->mpisize; rank++)
        count += nodes->global_owned_count[rank];
    tell(forest, "nodes", count);
    p8est_lnodes_destroy(nodes);
    p8est_ghost_destroy(ghost);
}

int main(int argc, char **argv)
{
    if (argc < 4)
        return 2;
    MPI_Init(&argc, &argv);
    sc_init(MPI_COMM_WORLD, 0, 0, NULL, SC_LP_ERROR);
    p4est_init(NULL, SC_LP_ERROR);
    plan given = {(int)strtol(argv[1], NULL, 10), (int)strtol(argv[2], NULL, 10)};
    int degree = (int)strtol(argv[3], NULL, 10);
    p8est_connectivity_t *brick =
        p8est_connectivity_new_brick(given.trees, given.trees, given.trees, 0, 0, 0);
    p8est_t *forest = p8est_new(MPI_COMM_WORLD, brick, 0, NULL, &given);

    double start = now();
    p8est_refine(forest, 1, meets_shell, NULL);
    tell(forest, "refine", now() - start);
    if (argc > 4)
        write_octants(forest, argv[4]);
    start = now();
    if (given.level > 0)
        p8est_balance(forest, P8EST_CONNECT_FULL, NULL);
    tell(forest, "balance", now() - start);
    p8est_partition(forest, 0, NULL);
    tell(forest, "leaves", (double)forest->global_num_quadrants);
    if (degree)
        number_nodes(forest, degree);

    p8est_destroy(forest);
    p8est_connectivity_destroy(brick);
    sc_finalize();
    return MPI_Finalize();
}
