/* Method multilevel, on meshes that are large enough to be coarsened and to have several chunks. */
#include "support/stages.h"

#include <stdlib.h>
#include <string.h>

TestSuite(multilevel, IN_SCRATCH_FOLDER);

typedef struct {
    int64_t cut, between_blocks, disconnected, least, most;
} report;

static int64_t member(const char *json, const char *name)
{
    const char *at = strstr(json, text_of("\"%s\": ", name));
    return at ? strtoll(at + strlen(name) + 4, NULL, 10) : -1;
}

static report report_on(const char *file)
{
    const char *json = run_ok("mesh-info --json %s", file).out;
    numbers sizes = sorted(differences(h5_numbers(file, "/mesh/cell_range")));
    return (report){member(json, "cut"), member(json, "between_blocks"),
                    member(json, "disconnected_parts"), sizes.at[0], sizes.at[sizes.count - 1]};
}

static report divide(const char *keys)
{
    write_file("spec.yaml", "partition: {%s}", keys);
    run_ok("mesh-partition -c spec.yaml -o out.h5 in.msh");
    return report_on("out.h5");
}

static void expect_even(report r, int64_t cells, int parts, double imbalance)
{
    double mean = (double)cells / parts;
    cr_expect((double)r.least >= mean * (1 - imbalance) - 1 &&
                  (double)r.most <= mean * (1 + imbalance) + 1,
              "%d parts of %ld to %ld cells, for a mean of %g", parts, r.least, r.most, mean);
}

static int64_t write_grid(grid_plan plan)
{
    plan.untagged = true;
    test_mesh mesh = grid(plan);
    write_msh(&mesh, "in.msh");
    return mesh.cell_count;
}

Test(multilevel, is_the_default_and_the_same_on_any_number_of_ranks)
{
    write_grid((grid_plan){.n = {130, 100}, .fill = SIMPLICES, .seed = 1, .jitter = 0.08});
    write_file("spec.yaml", "partition: {parts: 300, per_node: 32, weights: {left: 3}, seed: 4}");
    cr_assert(strstr(run_ok("mesh-partition -c spec.yaml -o 1.h5 in.msh").err, "(multilevel)"));
    for (int ranks = 2; ranks <= 5; ranks += 3) {
        run_ok("%s mesh-partition -c spec.yaml -o many.h5 in.msh", on_ranks(ranks));
        assert_same_files("1.h5", "many.h5");
    }
}

Test(multilevel, cuts_no_more_than_metis_into_even_and_connected_parts)
{
    const grid_plan plans[] = {{.n = {14, 13, 12}, .fill = SIMPLICES, .jitter = 0.08},
                               {.n = {36, 23, 14}},
                               {.n = {110, 80}, .fill = MIXED, .seed = 2, .jitter = 0.08}};
    const int parts[] = {3, 24, 200};
    double product = 1;
    for (int m = 0; m < LENGTH(plans); m++) {
        int64_t cells = write_grid(plans[m]);
        for (int p = 0; p < LENGTH(parts); p++) {
            report ours = divide(text_of("parts: %d", parts[p]));
            report peer = divide(text_of("parts: %d, method: metis", parts[p]));
            expect_even(ours, cells, parts[p], 0.05);
            cr_expect_eq(ours.disconnected, 0, "mesh %d, %d parts", m, parts[p]);
            cr_expect_leq(10 * ours.cut, 11 * peer.cut, "mesh %d, %d parts: %ld against %ld", m,
                          parts[p], ours.cut, peer.cut);
            product *= (double)ours.cut / (double)peer.cut;
        }
    }
    cr_expect_leq(product, 1);
}

Test(multilevel, perfect_balance_costs_few_faces)
{
    int64_t cells = write_grid((grid_plan){.n = {110, 90}, .fill = SIMPLICES, .jitter = 0.08});
    report tight = divide("parts: 23, imbalance: 0");
    expect_even(tight, cells, 23, 0);
    cr_expect_eq(tight.disconnected, 0);
    cr_expect_leq(10 * tight.cut, 12 * divide("parts: 23").cut);
}

Test(multilevel, a_line_is_cut_once_between_parts)
{
    int64_t cells = write_grid((grid_plan){.n = {9000}});
    report r = divide("parts: 150");
    expect_even(r, cells, 150, 0.05);
    cr_expect_eq(r.cut, 149);
}

Test(multilevel, loose_cells_are_dealt_evenly)
{
    enum { CELLS = 9000 };
    test_mesh mesh = {.dim = 1};
    for (int i = 0; i < CELLS; i++) {
        int64_t first = add_node(&mesh, 2 * i, 0, 0);
        add_element(&mesh, 1, 0, NUMBERS(first, add_node(&mesh, 2 * i + 1, 0, 0)));
    }
    write_msh(&mesh, "in.msh");
    expect_even(divide("parts: 7"), CELLS, 7, 0.05);
}

/* The faces of a grid of squares that lie between runs of so many parts, from the cells' tags. */
static int64_t count_between_blocks(int side, int per_node)
{
    numbers tags = h5_numbers("out.h5", "/mesh/cell_tag");
    numbers range = h5_numbers("out.h5", "/mesh/cell_range");
    numbers block = repeated(tags.count, 0);
    int64_t count = 0;
    for (int64_t i = 0; i < tags.count; i++)
        block.at[tags.at[i] - 1] = owner_of(range, i) / per_node;
    for (int64_t i = 0; i < tags.count; i++) {
        count += i % side > 0 && block.at[i] != block.at[i - 1];
        count += i >= side && block.at[i] != block.at[i - side];
    }
    return count;
}

Test(multilevel, runs_of_parts_are_compact_blocks)
{
    enum { SIDE = 100 };
    int64_t cells = write_grid((grid_plan){.n = {SIDE, SIDE}});
    cr_expect_eq(divide("parts: 60").between_blocks, -1);
    int64_t unasked = count_between_blocks(SIDE, 13);

    /* Four blocks of 13 parts and one of 8. The best such division cuts about 2.5 sides. */
    report r = divide("parts: 60, per_node: 13");
    expect_even(r, cells, 60, 0.05);
    cr_expect_eq(r.disconnected, 0);
    cr_expect_eq(r.between_blocks, count_between_blocks(SIDE, 13));
    cr_expect(r.between_blocks <= 33 * SIDE / 10 && r.between_blocks < unasked, "%ld against %ld",
              r.between_blocks, unasked);
    cr_expect(strstr(run_ok("mesh-info out.h5").out,
                     text_of("of 13 parts: %ld faces cut between them", r.between_blocks)));
}

Test(multilevel, works_without_metis)
{
    const char *program = BUILD_DIR "/bin-test/bare-partition";
    int64_t cells = write_grid((grid_plan){.n = {14, 13, 12}, .fill = SIMPLICES, .jitter = 0.08});
    run_ok("%s -n 11 -o bare.h5 in.msh", program);
    report r = report_on("bare.h5");
    expect_even(r, cells, 11, 0.05);
    cr_expect_eq(r.disconnected, 0);
    cr_expect_lt(r.cut, divide("parts: 11, method: hilbert").cut);
}
