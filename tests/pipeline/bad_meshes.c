/* Meshes that parse, but that the import has to mend or refuse. */
#include "support/stages.h"

#include <math.h>
#include <string.h>

TestSuite(bad_meshes, IN_SCRATCH_FOLDER);

enum { CULPRIT = 987654 };

static test_mesh good_mesh(void)
{
    return grid((grid_plan){.n = {3, 2, 2}, .seed = 1, UNTIDY});
}

/* The message names the file and the culprit, and is the same on several ranks. */
static void expect_refusal(const test_mesh *mesh, const char *cause, int ranks)
{
    outcome alone = refuse(mesh, 1, "in.msh", "partition: {parts: 2}");
    cr_assert(strstr(alone.err, text_of("%d", CULPRIT)) && strstr(alone.err, cause), "%s",
              alone.err);
    if (ranks > 1)
        cr_assert_str_eq(refuse(mesh, ranks, "in.msh", "partition: {parts: 2}").err, alone.err);
}

Test(bad_meshes, coordinates_must_be_finite)
{
    const double values[] = {NAN, INFINITY, -INFINITY};
    for (int i = 0; i < LENGTH(values); i++) {
        test_mesh mesh = good_mesh();
        mesh.node[mesh.node_count - 1].x[i] = values[i];
        mesh.node[mesh.node_count - 1].tag = CULPRIT;
        expect_refusal(&mesh, "finite", i ? 1 : 3);
    }
}

Test(bad_meshes, a_cell_must_not_repeat_a_node)
{
    test_mesh mesh = good_mesh();
    mesh.element[7].tag = CULPRIT;
    mesh.element[7].nodes.at[6] = mesh.element[7].nodes.at[1];
    expect_refusal(&mesh, "node", 3);
}

Test(bad_meshes, an_element_must_not_name_a_missing_node)
{
    for (int bnd = 0; bnd < 2; bnd++) {
        test_mesh mesh = good_mesh();
        test_element *element = &mesh.element[bnd ? mesh.cell_count : 4];
        element->tag = CULPRIT;
        element->nodes.at[2] = add_node(&mesh, 0, 0, 0);
        mesh.node[--mesh.node_count].tag = 55555;
        expect_refusal(&mesh, "55555", bnd ? 1 : 2);
    }
}

Test(bad_meshes, a_node_must_not_be_in_two_places)
{
    test_mesh mesh = good_mesh();
    mesh.node[0].tag = mesh.node[mesh.node_count - 1].tag = CULPRIT;
    expect_refusal(&mesh, "node", 3);
}

Test(bad_meshes, there_must_be_cells)
{
    test_mesh mesh = {.dim = 0};
    add_element(&mesh, 15, 0, NUMBERS(add_node(&mesh, 0, 0, 0)));
    refuse(&mesh, 1, "in.msh", "{}");
    refuse(&mesh, 2, "in.msh", "{}");
}

static void expect_warning(const char *text, const char *count, const char *words)
{
    const char *at = strstr(text, words);
    cr_assert(at, "no \"%s\" in:\n%s", words, text);
    while (at > text && at[-1] != '\n')
        at--;
    const char *line = text_of("%.*s", (int)strcspn(at, "\n"), at);
    cr_assert(strstr(line, count), "no \"%s\" in: %s", count, line);
}

Test(bad_meshes, what_is_mirrored_or_dropped_is_counted)
{
    test_mesh clean = grid((grid_plan){.n = {4, 3}});
    test_mesh mesh = grid((grid_plan){.n = {4, 3}});
    for (int64_t cell = 0; cell < 5; cell++) {
        int64_t *nodes = mesh.element[cell].nodes.at;
        int64_t second = nodes[1];
        nodes[1] = nodes[3];
        nodes[3] = second;
    }
    for (int i = 0; i < 7; i++)
        add_node(&mesh, 10 + i, 0, 0);
    unsigned side = group_bit(&mesh, "xmin");
    add_element(&mesh, 1, side, NUMBERS(0, 2));
    add_element(&mesh, 1, side, NUMBERS(1, 3));
    add_element(&mesh, 1, side, NUMBERS(0, mesh.node_count - 1));
    write_msh(&mesh, "in.msh");
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        outcome result = run_ok("%s mesh-partition -n 2 -o out.h5 in.msh", on_ranks(ranks));
        expect_warning(result.err, " 5 ", "mirror");
        expect_warning(result.err, " 7 ", "node");
        expect_warning(result.err, " 3 ", "no face");
        model *m = check_file("out.h5");
        check_subdivision(m, &clean);
        cr_assert_eq(count_of(m, NODE), clean.node_count);
    }
}

Test(bad_meshes, absurd_work_is_refused_before_it_starts)
{
    static const char *const specs[][2] = {
        {"mesh: {bisect: 20}", "bisect"},          {"mesh: {bisect: 11}", "bisect"},
        {"mesh: {bisect: 1000}", "bisect"},        {"partition: {parts: 4000000000}", "parts"},
        {"ghost: {layers: 2000000000}", "layers"}, {"refine: [{level: 30}]", "level"},
        {"lnodes: {degree: 1000000}", "degree"}};
    test_mesh mesh = good_mesh();
    for (int i = 0; i < LENGTH(specs); i++)
        cr_assert(!strstr(refuse(&mesh, 1, specs[i][1], specs[i][0]).err, "out of memory"));

    mesh = grid((grid_plan){.n = {22, 22, 22}, .untagged = true});
    write_msh(&mesh, "in.msh");
    run_refused(1, "degree 64",
                "%s mesh-partition -qm hilbert in.msh | mesh-lnodes -d 64 -o out.h5", memory_cap());
}

Test(bad_meshes, the_largest_numbers_that_are_allowed_work_on_a_small_mesh)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 1}});
    prepare(&mesh, 1,
            "partition: {parts: 3}\nghost: {layers: 1000}\nlnodes: {degree: 64, coords: true}");
    run_ok("%s " BATCH " mesh-partition -n 200000 -o many.h5 in.msh + mesh-ghost -i many.h5 + "
           "mesh-faces -i many.h5 + mesh-lnodes -i many.h5",
           memory_cap());
    cr_assert_eq(sum_of(row_lengths("many.h5", "/ghost/cell/ghosts")), 4);
}
