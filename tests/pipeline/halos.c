/* Small meshes whose halos can be counted by hand. */
#include "support/stages.h"

#include <string.h>

TestSuite(halos, IN_SCRATCH_FOLDER);

static const char by_file[] = "partition: {method: file, file: parts.txt}";

static void one_cell_to_a_part(const test_mesh *mesh)
{
    write_by_tag(mesh, "parts.txt", numbers_between(0, mesh->cell_count));
}

static void expect_ghosts(const char *layout, numbers counts)
{
    assert_numbers(layout, row_lengths("out.h5", text_of("%s/ghosts", layout)), counts);
}

Test(halos, a_triply_periodic_cube_gives_each_cell_26_neighbours)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 4, 4}, .periodic = 7});
    one_cell_to_a_part(&mesh);
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        model *m = prepare(&mesh, ranks, "%s\nfaces: {edges: true}", by_file);
        expect_ghosts("/ghost/cell", repeated(64, 26));
        assert_numbers("counts", NUMBERS(count_of(m, NODE), count_of(m, FACE), count_of(m, EDGE)),
                       NUMBERS(64, 192, 192));
    }
}

Test(halos, more_layers_than_cells_bring_each_cell_once)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 1}});
    one_cell_to_a_part(&mesh);
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        prepare(&mesh, ranks, "%s\nghost: {layers: 5}", by_file);
        expect_ghosts("/ghost/cell", repeated(4, 3));
        assert_numbers("rings", h5_numbers("out.h5", "/ghost/cell_ring"),
                       NUMBERS(0, 1, 2, 3, 0, 1, 1, 2, 0, 2, 1, 1, 0, 3, 2, 1));
    }
}

Test(halos, a_face_at_the_rim_is_not_taken_for_a_boundary)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 4}});
    write_by_tag(&mesh, "parts.txt", NUMBERS(0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1));
    for (int ranks = 1; ranks <= 2; ranks++) {
        prepare(&mesh, ranks, "%s\nghost: {chains: [cell2cell, cell2cell.cell2face]}", by_file);
        ragged cells = h5_ragged("out.h5", "/faces/face2cell");
        int64_t boundaries = 0;
        int64_t rims = 0;
        for (const numbers *row = cells.row; row < cells.row + cells.count; row++) {
            boundaries += row->count == 1;
            rims += sorted(*row).at[0] < 0;
        }
        /* Each part holds 3 x 4 squares. */
        assert_numbers("faces", NUMBERS(cells.count, boundaries, rims), NUMBERS(62, 20, 8));
    }
}

Test(halos, both_parts_hold_a_tagged_face_between_them)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1, 1}, .baffle = true});
    one_cell_to_a_part(&mesh);
    for (int ranks = 1; ranks <= 2; ranks++) {
        model *m = prepare(&mesh, ranks, "%s\nghost: {layers: 0, complete_bnds: false}", by_file);
        int64_t baffle = index_of(groups_in_file(m, BND, &mesh), group_bit(&mesh, "baffle"));
        assert_numbers("bnds", m->range[BND], NUMBERS(0, 6, 11));
        expect_ghosts("/ghost/bnd", NUMBERS(0, 1));
        assert_numbers("ghost", h5_numbers("out.h5", "/ghost/bnd/ghosts/values"), NUMBERS(baffle));
    }
}

Test(halos, six_pyramids_have_four_face_neighbours_each)
{
    test_mesh mesh = grid((grid_plan){.n = {1, 1, 1}, .fill = PYRAMIDS, .seed = 1, UNTIDY});
    one_cell_to_a_part(&mesh);
    for (int ranks = 1; ranks <= 4; ranks += 3) {
        cr_assert_eq(count_of(prepare(&mesh, ranks, "%s\nghost: {via: face}", by_file), FACE), 18);
        expect_ghosts("/ghost/cell", repeated(6, 4));
    }
}

Test(halos, a_coarse_cell_and_the_fine_ones_on_its_face_hold_each_other)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1, 1}});
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        prepare(&mesh, ranks,
                "refine: [{level: 1, group: right}]\npartition: {method: morton, parts: 9}\n"
                "ghost: {via: face}");
        ragged ghosts = h5_ragged("out.h5", "/ghost/cell/ghosts");
        assert_numbers("the coarse cell's ghosts", ghosts.row[0], NUMBERS(1, 3, 5, 7));
        expect_ghosts("/ghost/cell", NUMBERS(4, 4, 3, 4, 3, 4, 3, 4, 3));
        /* The coarse cell's part holds the four children, and each of theirs the parent. */
        numbers start = h5_numbers("out.h5", "/faces/face/start");
        numbers children = h5_ragged("out.h5", "/faces/face2child").row[1];
        cr_assert(children.count == 4 && sorted(children).at[0] >= 6);
        ragged parents = h5_ragged("out.h5", "/faces/face2parent");
        for (int part = 1; part < 9; part += 2)
            cr_assert(parents.row[start.at[part]].count && parents.row[start.at[part]].at[0] >= 0);
    }
}

Test(halos, cells_that_meet_at_a_hanging_midpoint_are_node_neighbours)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 2, 1}});
    write_file("leaves.txt", "0 1 0 0 0\n3 1 0 0 0\n");
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        prepare(&mesh, ranks,
                "refine: [{octants: leaves.txt}]\npartition: {method: morton, parts: 18}");
        /* Leaf 3 is below the midpoint in tree 0; 10 and 14 are below and above it in tree 3. */
        assert_numbers("ghosts", h5_ragged("out.h5", "/ghost/cell/ghosts").row[3],
                       NUMBERS(0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 14));
    }
}

Test(halos, a_second_run_leaves_nothing_of_the_first)
{
    test_mesh mesh = grid((grid_plan){.n = {6, 2, 2}, .fill = MIXED, .seed = 2, UNTIDY});
    partition(&mesh, "partition: {parts: 4}");
    write_file("rich.yaml", "ghost: {layers: 2, fem: c, store: [node2cell]}");
    run_ok("mesh-ghost -l 1 -o once.h5 out.h5");
    for (int ranks = 1; ranks <= 2; ranks++) {
        run_ok("%s " BATCH
               " mesh-ghost -c rich.yaml -o twice.h5 out.h5 + mesh-ghost -l 1 -i twice.h5",
               on_ranks(ranks));
        assert_same_files("once.h5", "twice.h5");
    }
}

Test(halos, explain_counts_the_ghosts_that_a_chain_brings)
{
    test_mesh mesh = grid((grid_plan){.n = {37, 2}});
    numbers parts = repeated(37, 0);
    push_all(&parts, repeated(37, 1));
    write_by_tag(&mesh, "parts.txt", parts);
    partition(&mesh, "%s", by_file);
    outcome result = run_ok("mesh-ghost --explain --chain cell2cellFace.cell2node -i out.h5 2>&1");
    const char *hop = strstr(result.out, "cell2cellFace");
    cr_assert(hop && strstr(hop, "74") && strstr(hop, "cell2node") && strstr(hop, "114"), "%s",
              result.out);
}
