#include "support/h5.h"
#include "support/meshes.h"
#include "support/python.h"

#include <math.h>
#include <string.h>

TestSuite(info, IN_SCRATCH_FOLDER);

#define REPORTS(...) RUN_PYTHON("reports", __VA_ARGS__)

/* Writes NAME.h5 and its report NAME.json. */
static void describe(const test_mesh *mesh, const char *name, const char *options)
{
    write_msh(mesh, "in.msh");
    run_ok(
        "mesh-partition %s -o %s.h5 in.msh && mesh-info --check --json --list 999 %s.h5 >%s.json",
        options, name, name, name);
}

/* Each cell's part, at random, in parts.txt. */
static void scatter_cells(const test_mesh *mesh, int parts)
{
    uint64_t state = 5;
    const char *lines = "";
    for (int64_t c = 0; c < mesh->cell_count; c++)
        lines = text_of("%s%ld %d\n", lines, mesh->element[c].tag, random_below(&state, parts));
    write_file("parts.txt", "%s", lines);
}

static void check_counts(grid_plan plan, const char *spec)
{
    test_mesh mesh = grid(plan);
    write_msh(&mesh, "in.msh");
    scatter_cells(&mesh, 4);
    write_file("spec.yaml", "%s\nfaces: {edges: true}\nlnodes: {degree: [-1, 2]}\n", spec);
    run_ok("mesh-partition -c spec.yaml in.msh | mesh-ghost | mesh-faces | mesh-lnodes >out.h5");
    run_ok("mesh-info --json <out.h5 >out.json");
    REPORTS("check_counts('out.h5', 'out.json')\n"
            "same(report('out.json')['stages'], ['mesh', 'ghost', 'faces', 'lnodes/-1', "
            "'lnodes/2'])");
    run_ok("%s mesh-info --check --json out.h5 | cmp - out.json", on_ranks(3));
}

Test(info, counts_of_scattered_parts_and_an_empty_one)
{
    check_counts(
        (grid_plan){.n = {3, 2, 2}, MIXED, 3, UNTIDY, .periodic = 1, .baffle = true, .wires = true},
        "partition: {parts: 5, method: file, file: parts.txt}");
}

Test(info, counts_of_a_refined_mesh)
{
    check_counts((grid_plan){.n = {3, 2, 2}, TENSOR, 4, UNTIDY, .periodic = 2},
                 "partition: {parts: 7, method: morton}\nrefine: [{level: 2, group: first}]");
}

Test(info, removed_cell_leaves_four_untagged_faces)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 3, 3}, SIMPLICES, 1, .jitter = 0.05});
    int64_t inner = 6 * 13L;
    const char *corners = "";
    for (int c = 0; c < 4; c++) {
        const double *x = mesh.node[mesh.element[inner].nodes.at[c]].x;
        corners = text_of("%s[%.17g, %.17g, %.17g],", corners, x[0], x[1], x[2]);
    }
    remove_element(&mesh, inner);
    describe(&mesh, "hole", "-n 5");
    REPORTS("found, x = report('hole.json')['untagged'], np.array([%s])\n"
            "same(found['count'], 4)\n"
            "close(sorted(f['center'] for f in found['faces']), sorted(((x.sum(0) - x) / "
            "3).tolist()))\n"
            "close([found['bounds']['min'], found['bounds']['max']], [x.min(0), x.max(0)])",
            corners);
    const char *table = run_ok("mesh-info --check hole.h5").out;
    cr_assert(strstr(table, "\n4 untagged boundary faces, within ("), "%s", table);
    cr_assert_str_eq(run_ok("%s mesh-info hole.h5", on_ranks(4)).out, table);
}

Test(info, boundary_elements_in_no_group_do_not_tag_a_face)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 2}, TENSOR});
    for (int64_t e = mesh.cell_count; e < mesh.element_count; e++)
        mesh.element[e].groups &= ~group_bit(&mesh, "ymax");
    describe(&mesh, "open", "-n 2");
    REPORTS(
        "found = report('open.json')['untagged']\n"
        "same(sorted(f['center'] for f in found['faces']), [[x + .5, 2, 0] for x in range(3)])");
}

Test(info, pieces_of_a_u_shaped_strip)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 8}, TENSOR, .untagged = true});
    for (int64_t row = 7; row > 0; row--)
        remove_element(&mesh, 3 * row + 1);
    const char *lines = "";
    for (int64_t c = 0; c < mesh.cell_count; c++)
        lines = text_of("%s%ld %d\n", lines, mesh.element[c].tag, mesh.element[c].tag > 12);
    write_file("parts.txt", "%s", lines);
    write_file("spec.yaml", "partition: {method: file, file: parts.txt}\n");
    describe(&mesh, "metis", "-n 2 -m metis");
    describe(&mesh, "level", "-n 2 -c spec.yaml");
    REPORTS("same([p['pieces'] for p in report('metis.json')['per_part']], [1, 1])\n"
            "same([p['pieces'] for p in report('level.json')['per_part']], [1, 2])");
}

Test(info, three_triangles_on_an_edge_make_it_non_manifold)
{
    test_mesh mesh = {.dim = 2};
    add_node(&mesh, 0, 0, 0);
    add_node(&mesh, 0, 0, 1);
    for (int wing = 0; wing < 3; wing++)
        add_element(&mesh, 2, 0, NUMBERS(0, 1, add_node(&mesh, cos(2 * wing), sin(2 * wing), 0)));
    describe(&mesh, "fan", "-n 3");
    REPORTS("info = report('fan.json')\n"
            "same(info['faces'], dict(total=7, boundary=6, untagged=6, cut=1, hanging=0, "
            "non_manifold=1))\n"
            "same([(p['cut_faces'], p['neighbours']) for p in info['per_part']], [(1, 2)] * 3)");
}

Test(info, quality_agrees_with_verdict)
{
    const grid_plan plans[] = {{{4, 4}, MIXED, 1, UNTIDY},
                               {{2, 2, 2}, SIMPLICES, 2, UNTIDY},
                               {{3, 3, 2}, TENSOR, 3, UNTIDY, .warp = 0.05}};
    for (int i = 0; i < LENGTH(plans); i++) {
        test_mesh mesh = grid(plans[i]);
        describe(&mesh, text_of("%d", i), "-n 3");
        run_ok("mesh-export -o %d.vtu %d.h5", i, i);
    }
    REPORTS("for i in range(3): check_quality_with_vtk(f'{i}.vtu', f'{i}.json')");
}

/* A straight cell of its own, whose axes are these, `scale` times as long, from (shift, 0, 0). */
static void add_affine_cell(test_mesh *mesh, int id, const double axes[3][3], double scale,
                            double shift)
{
    const mesh_type *type = &mesh_types[id];
    numbers nodes = {0};
    for (int k = 0; k < type->nodes; k++) {
        double x[3] = {shift, 0, 0};
        for (int d = 0; d < 3; d++)
            for (int a = 0; a < 3; a++)
                x[a] += scale * axes[d][a] * type->lattice[k][d] / type->order;
        push(&nodes, add_node(mesh, x[0], x[1], x[2]));
    }
    add_element(mesh, id, 0, nodes);
}

Test(info, regular_cells_have_quality_one_and_sheared_ones_a_sine)
{
    const double axes[MESH_SHAPES][3][3] = {
        [MESH_TETRAHEDRON] = {{1, 0, 0}, {0.5, sqrt(0.75), 0}, {0.5, sqrt(1 / 12.), sqrt(2 / 3.)}},
        [MESH_HEXAHEDRON] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
        [MESH_PRISM] = {{1, 0, 0}, {0.5, sqrt(0.75), 0}, {0, 0, 1}},
        [MESH_PYRAMID] = {{1, 0, 0}, {0, 1, 0}, {0.5, 0.5, sqrt(0.5)}}};
    test_mesh mesh = {.dim = 3};
    for (mesh_shape_id shape = MESH_TETRAHEDRON; shape < MESH_SHAPES; shape++)
        for (int order = 1; order <= 3; order++)
            add_affine_cell(&mesh, mesh_type_find(shape, order, order != 2)->id, axes[shape],
                            pow(1e3, 1 - order), (double)mesh.element_count);
    const double sheared[3][3] = {{3, 0, 0}, {0, 1, 0}, {0, cos(0.4), sin(0.4)}};
    add_affine_cell(&mesh, 12, sheared, 1, -5);
    add_affine_cell(&mesh, 5, sheared, 1, -9);
    describe(&mesh, "cells", "-n 2");
    REPORTS("worst = report('cells.json')['quality']['worst']\n"
            "close([cell['value'] for cell in worst], [np.sin(0.4)] * 2 + [1] * 12)\n"
            "same(sorted(cell['tag'] for cell in worst[:2]), [13, 14])");
}

/* The corners make a right triangle; the lower edge bulges inwards. */
Test(info, curved_edge_lowers_quality_and_can_invert_a_cell)
{
    for (int upright = 0; upright < 2; upright++) {
        test_mesh mesh = {.dim = 2};
        const double axes[3][3] = {{1, 0, 0}, {0, !upright, upright}};
        for (int c = 0; c < 2; c++) {
            add_affine_cell(&mesh, 9, axes, 1, 2 * c);
            mesh.node[6 * c + 3].x[1 + upright] = 0.1 + 0.2 * c;
        }
        describe(&mesh, text_of("%d", upright), "-n 1");
    }
    REPORTS("h = np.array([0.3, 0.1])\n"
            "sines = (1 - 4 * h) / np.sqrt(2 + 32 * h * h)\n"
            "for quality in (report(f'{i}.json')['quality'] for i in range(2)):\n"
            "    close([cell['value'] for cell in quality['worst']], sines / np.sqrt(0.75))\n"
            "    same(quality['histogram'], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0])");
}

Test(info, any_name_stays_text)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1}, TENSOR});
    mesh.group[0].name = "a \"b\" \\ \t\x7f %s \xc3\xa9 \xe5\xa3\x81";
    mesh.group[1].name = "@@@@";
    describe(&mesh, "names", "-n 1");
    REPORTS("import h5py\n"
            "with h5py.File('names.h5', 'r+') as file:\n"
            "    names = file['mesh/group_name']\n"
            "    names[list(names).index(b'@@@@')] = b'\\x1b[\\n\\xe9'");
    run_ok("mesh-info --json names.h5 >names.json");
    REPORTS("names = {group['name'] for group in report('names.json')['groups']}\n"
            "assert names > {'a \"b\" \\\\ \\t\\x7f %%s \\xe9 \\u58c1', '\\x1b[\\n\\xe9'}, names");
    cr_assert_null(strpbrk(run_ok("mesh-info names.h5").out, "\x1b\t\x7f"));
}

Test(info, table_stays_short_for_many_parts)
{
    test_mesh mesh = grid((grid_plan){.n = {10, 10}, SIMPLICES, .untagged = true});
    describe(&mesh, "many", "-n 100000 -m hilbert");
    cr_assert_lt(strtol(run_ok("mesh-info many.h5 | wc -l").out, NULL, 10), 80);
    REPORTS("info = report('many.json')\n"
            "same((len(info['per_part']), info['empty_parts']), (100000, 100000 - 200))");
}

Test(info, bad_usage_and_failed_output_are_refused)
{
    test_mesh mesh = grid((grid_plan){.n = {2}, TENSOR});
    describe(&mesh, "line", "-n 1");
    run_refused(2, "--list", "mesh-info --list -1 line.h5");
    run_refused(1, "in.msh", "mesh-info in.msh");
    run_refused(1, "standard output: cannot write", "mesh-info line.h5 >/dev/full");
}
