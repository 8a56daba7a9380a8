/* Layers of ghost cells against DMPlexDistributeOverlap, given the same partition. */
#include "peers/drivers/rows.h"
#include "support/h5.h"
#include "support/meshes.h"
#include "support/run.h"

#include <math.h>

TestSuite(dmplex, IN_SCRATCH_FOLDER);

static const char *const halos[] = {"-l 1 --via node", "-l 2 --via node", "-l 1 --via face",
                                    "-l 2 --via face"};

/* DMPlex grows an overlap from all shared points, whatever the adjacency. Its second layer via
 * faces so also takes in the cells round each shared edge (node, in 2D). Where at most four cells
 * meet there, they are in ours anyway. */
static const char *like_dmplex(const char *halo, const test_mesh *mesh, grid_fill fill)
{
    if (halo != halos[3] || fill == TENSOR)
        return halo;
    return text_of("--chain cell2cellFace.cell2cellFace --chain %s",
                   mesh->dim == 2 ? "cell2cell" : "cell2cellEdge");
}

static numbers cell_centres(const char *file)
{
    ragged cell2node = h5_ragged(file, "/mesh/cell2node");
    reals coords = h5_reals(file, "/mesh/coords");
    numbers centres = {0};
    for (int64_t i = 0; i < 3 * cell2node.count; i++) {
        numbers nodes = cell2node.row[i / 3];
        double sum = 0;
        for (int64_t k = 0; k < nodes.count; k++)
            sum += coords.at[3 * nodes.at[k] + i % 3];
        push(&centres, llround(sum * POSITION_SCALE / (double)nodes.count));
    }
    return centres;
}

/* The last part is a few scattered cells, which the others' second layers must pass through. */
static void write_ragged_partition(const test_mesh *mesh, int parts, uint64_t seed)
{
    FILE *file = fopen("parts.txt", "w");
    cr_assert(file);
    for (int64_t i = 0; i < mesh->cell_count; i++) {
        const test_element *cell = &mesh->element[i];
        int slab = (int)fabs(mesh->node[cell->nodes.at[0]].x[0]) % (parts - 1);
        fprintf(file, "%ld %d\n", cell->tag, random_below(&seed, 30) ? slab : parts - 1);
    }
    cr_assert_eq(fclose(file), 0);
    write_file("spec.yaml", "partition: {method: file, file: parts.txt}\n");
}

static void pose(grid_plan plan, int parts)
{
    static const char *const methods[] = {"-c spec.yaml", "-m metis", "-m hilbert"};
    test_mesh mesh = grid(plan);
    const char *file = text_of("%d.h5", parts);
    write_msh(&mesh, text_of("%d.msh", parts));
    if (parts % 3 == 0)
        write_ragged_partition(&mesh, parts, plan.seed);
    run_ok("mesh-partition %s -n %d -o %s %d.msh", methods[parts % 3], parts, file, parts);
    for (int i = 0; i < LENGTH(halos); i++)
        run_ok("mesh-ghost %s -o %d.%d.h5 %s", like_dmplex(halos[i], &mesh, plan.fill), parts, i,
               file);
    FILE *question = open_question(parts, "wb");
    put_row(question, h5_numbers(file, "/mesh/cell_range"));
    put_row(question, cell_centres(file));
    cr_assert_eq(fclose(question), 0);
}

static void compare(int parts)
{
    numbers range = h5_numbers(text_of("%d.h5", parts), "/mesh/cell_range");
    for (int p = 0; p < parts; p++) {
        FILE *answer = open_answer(parts, p, "rb");
        for (int i = 0; i < LENGTH(halos); i++) {
            numbers held = {0};
            push_all(&held, numbers_between(range.at[p], range.at[p + 1]));
            push_all(&held, h5_ragged(text_of("%d.%d.h5", parts, i), "/ghost/cell/ghosts").row[p]);
            assert_numbers(text_of("%s, part %d of %d", halos[i], p, parts), sorted(held),
                           get_row(answer));
        }
        fclose(answer);
    }
}

static void compare_overlaps(int dim)
{
    static const grid_fill fills[MOST_PARTS] = {MIXED,    PRISMS, TENSOR, SIMPLICES,
                                                PYRAMIDS, MIXED,  TENSOR};
    for (int parts = 1; parts <= MOST_PARTS; parts++)
        pose((grid_plan){.n = {7, dim == 2 ? 12 : 4, dim == 2 ? 0 : 3},
                         .fill = fills[parts - 1],
                         .seed = parts,
                         .untagged = true,
                         UNTIDY},
             parts);
    run_ok("%s %s/tests/dmplex-driver", on_ranks(MOST_PARTS), BUILD_DIR);
    for (int parts = 1; parts <= MOST_PARTS; parts++)
        compare(parts);
}

Test(dmplex, layers_hold_the_same_cells_in_2d)
{
    compare_overlaps(2);
}

Test(dmplex, layers_hold_the_same_cells_in_3d)
{
    compare_overlaps(3);
}
