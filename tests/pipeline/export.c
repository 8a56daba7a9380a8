#include "support/h5.h"
#include "support/meshes.h"
#include "support/python.h"

#include <string.h>

TestSuite(export, IN_SCRATCH_FOLDER);

#define EXPORTS(...) RUN_PYTHON("exports", __VA_ARGS__)

static const grid_plan tangle = {
    .n = {3, 2, 2}, MIXED, 3, UNTIDY, .periodic = 5, .baffle = true, .wires = true};

/* Makes NAME.h5 with its ghosts. */
static void prepare(test_mesh mesh, const char *name, const char *spec)
{
    write_msh(&mesh, "in.msh");
    write_file("spec.yaml", "%s\n", spec);
    run_ok("mesh-partition -c spec.yaml in.msh | mesh-ghost >%s.h5", name);
}

/* A quadratic map, which multiplies a volume at x by 1 + x / 4 and keeps areas in the plane. */
static test_mesh bend(test_mesh mesh)
{
    for (test_node *node = mesh.node; node < mesh.node + mesh.node_count; node++) {
        node->x[2] *= 1 + node->x[0] / 4;
        node->x[0] += node->x[1] * node->x[1] / 5;
    }
    return mesh;
}

/* All shapes of a dimension, each filling a unit box, as one mesh whose cells share no node. */
static void add_boxes(test_mesh *all, int order, bool incomplete)
{
    for (grid_fill fill = TENSOR; fill < (all->dim == 3 ? MIXED : (grid_fill)all->dim); fill++) {
        test_mesh box = grid((grid_plan){.n = {1, all->dim > 1, all->dim > 2},
                                         fill,
                                         1,
                                         .rotate = true,
                                         .mirror = true,
                                         .order = order,
                                         .incomplete = incomplete});
        for (const test_element *cell = box.element; cell < box.element + box.cell_count; cell++) {
            numbers nodes = {0};
            for (int64_t k = 0; k < cell->nodes.count; k++) {
                const double *x = box.node[cell->nodes.at[k]].x;
                push(&nodes, add_node(all, x[0], x[1], x[2]));
            }
            add_element(all, cell->type->id, 0, nodes);
        }
    }
}

Test(export, vtk_has_the_map_of_every_curved_cell)
{
    const int orders[] = {2, -2, 3, -3, 4, 5, 8};
    for (int dim = 1; dim <= 3; dim++) {
        test_mesh mesh = {.dim = dim};
        for (int i = 0; i < LENGTH(orders); i++)
            add_boxes(&mesh, abs(orders[i]), orders[i] < 0);
        prepare(bend(mesh), "curved", "partition: {parts: 3, method: hilbert}");
        run_ok("mesh-export -o %d.vtu curved.h5", dim);
    }
    run_ok("%s mesh-export -o again.vtu curved.h5 && cmp again.vtu 3.vtu", on_ranks(3));
    EXPORTS("for dim, size in (1, 1), (2, 2), (3, 4 * 1.125):\n"
            "    check_maps(f'{dim}.vtu')\n"
            "    check_measure(f'{dim}.vtu', %d * size)",
            LENGTH(orders));
}

Test(export, quadratic_cells_keep_their_nodes_after_mirroring)
{
    test_mesh mesh = {.dim = 3};
    add_boxes(&mesh, 2, false);
    add_boxes(&mesh, 2, true);
    prepare(bend(mesh), "curved", "partition: {parts: 2}");
    run_ok("mesh-export -o curved.vtu curved.h5 && mesh-export -o curved.msh curved.h5");
    run_ok("mesh-partition -o back.h5 curved.msh && mesh-export --boundary -o skin.vtu curved.h5");
    EXPORTS("check_nodes_survive('curved.vtu', 'curved.h5')\n"
            "check_same_mesh('back.h5', 'curved.h5')\n"
            "check_parents('skin.vtu', 'curved.vtu')\n"
            "close(enclosed_volume('skin.vtu'), 8 * 1.125, 1e-6)");
}

Test(export, periodic_mixed_mesh_is_unfolded_with_its_fields)
{
    prepare(grid(tangle), "mesh", "partition: {parts: 5}\nghost: {layers: 2, via: face}");
    run_ok("mesh-export <mesh.h5 >all.vtu && mesh-export --part 3 -o part.vtu mesh.h5");
    run_ok("MESHPREP_NARROW_LIMIT=9 mesh-export -o wide.vtu mesh.h5 && mesh-export -o all.msh "
           "mesh.h5");
    EXPORTS("check_measure('all.vtu', 12)\n"
            "for path in 'all.vtu', 'wide.vtu': check_fields(path, 'mesh.h5')\n"
            "check_fields('part.vtu', 'mesh.h5', 3)\n"
            "same(set(field(read_grid('part.vtu'), 'ring')), {0, 1, 2})\n"
            "import meshio\n"
            "for mesh in meshio.read('all.vtu'), meshio.read('all.msh'):\n"
            "    same(len(mesh.points), %ld)\n"
            "    same(set(mesh.field_data) & {'left', 'right'}, {'left', 'right'})\n"
            "    same(set(np.concatenate(mesh.cell_data['part'])) - {-1}, {0, 1, 2, 3, 4})\n"
            "    meshio.write('meshio.vtu', meshio.Mesh(mesh.points, "
            "[block for block in mesh.cells if block.dim == 3]))\n"
            "    check_measure('meshio.vtu', 12)",
            grid(tangle).node_count);
}

Test(export, every_format_is_the_same_on_any_ranks)
{
    const char *choices[] = {"-f vtu --part 1", "-f msh", "-f svg --part 2 --lnodes 2",
                             "-f msh --group xmax --untagged"};
    test_mesh mesh = grid(tangle);
    for (int64_t e = mesh.cell_count; e < mesh.element_count; e++)
        mesh.element[e].groups &= ~group_bit(&mesh, "ymax");
    prepare(mesh, "mesh", "partition: {parts: 4}");
    for (int i = 0; i < LENGTH(choices); i++)
        run_ok("MESHPREP_TRANSFER_LIMIT=256 %s mesh-export %s -o out mesh.h5 && "
               "mesh-export %s mesh.h5 | cmp - out",
               on_ranks(i % 2 ? 3 : 5), choices[i], choices[i]);
}

static void check_round_trip(test_mesh mesh)
{
    prepare(mesh, "mesh", "partition: {parts: 3}");
    run_ok("mesh-export -o out.msh mesh.h5 && mesh-partition -n 2 -o back.h5 out.msh");
    EXPORTS("check_same_mesh('back.h5', 'mesh.h5')");
}

/* Gmsh reads out.msh without complaint, and finds this size for its elements of a dimension. A Gmsh
 * without ANN warns of that for every periodic mesh. */
static void check_with_gmsh(int dim, double size)
{
    write_file("size.geo",
               "Merge \"out.msh\";\nPlugin(MeshVolume).Dimension = %d;\nPlugin(MeshVolume).Run;\n"
               "Printf(\"size %%.15g\", View[PostProcessing.NbViews - 1].Max);\n",
               dim);
    const char *log = run_ok("gmsh -parse_and_exit size.geo 2>&1 | grep -v 'with ANN support'").out;
    cr_assert(!strstr(log, "Error") && !strstr(log, "Warning") && strstr(log, "\nsize "), "%s",
              log);
    cr_assert_float_eq(strtod(strstr(log, "\nsize ") + 6, NULL), size, 1e-9, "%s", log);
}

Test(export, msh_reads_back_with_groups_tags_node_sets_and_periodicity)
{
    check_round_trip(grid(tangle));
    check_with_gmsh(1, 3); /* it measures pyramids wrongly */
    check_round_trip(grid((grid_plan){.n = {2, 1, 2}, PRISMS, 2, UNTIDY, .periodic = 7}));
    check_with_gmsh(3, 4);
    check_round_trip(grid(
        (grid_plan){.n = {1, 2}, SIMPLICES, 2, UNTIDY, .order = 3, .periodic = 3, .wires = true}));
    check_with_gmsh(2, 2);
    check_round_trip(grid((grid_plan){.n = {4}, TENSOR, 2, UNTIDY, .periodic = 1}));
    check_with_gmsh(1, 4);
}

/* Both sides of a wedge have the nodes on its axis. */
Test(export, msh_keeps_a_rotation_and_a_group_that_has_lost_its_elements)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 2, 1}, SIMPLICES, .periodic = 4});
    add_link(&mesh, "ymin", "xmin",
             (const double[3][4]){{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 0}});
    add_element(&mesh, 15, add_group(&mesh, 0, ""), NUMBERS(add_node(&mesh, 9, 9, 9)));
    check_round_trip(mesh);
    check_with_gmsh(3, 4);
}

Test(export, line_that_leaves_the_mesh_is_legal_and_warned_of)
{
    test_mesh mesh = grid((grid_plan){.n = {1, 1, 1}});
    add_element(&mesh, 1, add_group(&mesh, 1, "mast"), NUMBERS(0, add_node(&mesh, 9, 9, 9)));
    prepare(mesh, "mesh", "{}");
    cr_assert(strstr(run_ok("mesh-info --check mesh.h5 && mesh-export -o out.msh mesh.h5").err,
                     "lone points"));
    check_with_gmsh(3, 1);
}

Test(export, msh_gives_children_and_new_nodes_tags_of_their_own)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1}, TENSOR});
    mesh.node[0].tag = 0;
    prepare(mesh, "mesh", "partition: {parts: 3}\nmesh: {bisect: 1}");
    run_ok("%s mesh-export -o out.msh mesh.h5 && mesh-partition -o back.h5 out.msh", on_ranks(2));
    assert_numbers("node tags", sorted(h5_numbers("back.h5", "/mesh/node_tag")),
                   numbers_between(2, 17));
    assert_numbers("cell tags", sorted(h5_numbers("back.h5", "/mesh/cell_tag")),
                   NUMBERS(1, 2, 9, 10, 11, 12, 13, 14));
    check_with_gmsh(2, 2);
    EXPORTS("import meshio\n"
            "mesh = meshio.read('out.msh')\n"
            "same(sorted(np.concatenate(mesh.cell_data['tag'])), sorted([1, 2] * 4 + [*range(3, "
            "9)] * 2))");
}

Test(export, refined_mesh_has_levels_and_warns_of_hanging_nodes)
{
    prepare(grid((grid_plan){.n = {2, 2, 1}, TENSOR, 1, UNTIDY, .periodic = 1}), "mesh",
            "partition: {parts: 3}\nrefine: [{level: 2, group: first}]");
    cr_assert(strstr(run_ok("mesh-export -o out.msh mesh.h5").err, "hanging nodes"));
    cr_assert(!strstr(run_ok("mesh-export -o out.vtu mesh.h5").err, "hanging nodes"));
    run_ok("mesh-export --view 1,0,0 -o out.svg mesh.h5");
    EXPORTS("check_measure('out.vtu', 4)\ncheck_fields('out.vtu', 'mesh.h5')\n"
            "close(sum(drawn('out.svg', 2)[0].values()), 2)");
}

Test(export, boundary_of_all_or_chosen_groups)
{
    prepare(grid(tangle), "mesh", "partition: {parts: 4}");
    run_ok("mesh-export -o solid.vtu mesh.h5 && mesh-export --boundary -o all.vtu mesh.h5");
    run_ok("mesh-export $(printf -- '--group %%s ' {x,y,z}{min,max}) -o hull.vtu mesh.h5");
    run_ok("mesh-export --group zmax --part 1 -o part.vtu mesh.h5");
    run_ok("mesh-export --boundary --group zmax -o out.msh mesh.h5");
    check_with_gmsh(2, 6);
    EXPORTS("for path in 'all.vtu', 'part.vtu': check_parents(path, 'solid.vtu')\n"
            "close(enclosed_volume('hull.vtu'), 12, 1e-6)\n"
            "same(read_grid('all.vtu').GetNumberOfCells(), %ld)",
            h5_numbers("mesh.h5", "/mesh/bnd_tag").count);
}

/* Its faces point down, so they are mirrored, with their periodic bits. */
Test(export, flat_boundary_becomes_counter_clockwise)
{
    prepare(grid((grid_plan){.n = {2, 2, 1}, .periodic = 3}), "mesh", "partition: {parts: 2}");
    run_ok("mesh-export -f h5 --group zmin mesh.h5 | mesh-info --check --json >floor.json");
    prepare(grid((grid_plan){.n = {3, 2}, .untagged = true}), "bare", "partition: {parts: 2}");
    run_ok("mesh-export -f h5 --boundary bare.h5 | mesh-info --check --json >ring.json");
    RUN_PYTHON(
        "reports",
        "floor, ring = report('floor.json'), report('ring.json')\n"
        "same((floor['quality']['min'], floor['nodes'], floor['faces']['total']), (1, 4, 8))\n"
        "same((ring['dim'], ring['cells'], ring['faces']['boundary']), (1, 10, 0))");
}

Test(export, boundary_as_a_meshprep_file_goes_through_the_stages)
{
    prepare(grid(tangle), "mesh", "partition: {parts: 4}");
    run_ok("mesh-export --group ymin -o wall.h5 mesh.h5");
    run_ok("%s mesh-export --group ymin -o again.h5 mesh.h5 && h5diff wall.h5 again.h5",
           on_ranks(3));
    run_ok(
        "mesh-ghost wall.h5 | mesh-faces | mesh-lnodes -d 2 | mesh-info --check --json >wall.json");
    run_ok("mesh-export --group ymin -o wall.vtu mesh.h5 && mesh-export -o back.vtu wall.h5");
    EXPORTS("import h5py, reports\n"
            "info = reports.report('wall.json')\n"
            "same((info['dim'], info['parts'], info['faces']['boundary'], info['bnds']), (2, 4, 0, "
            "3))\n"
            "check_measure('back.vtu', 6)\n"
            "wall, back = read_grid('wall.vtu'), read_grid('back.vtu')\n"
            "for name in 'part', 'tag', 'group': same(field(back, name), field(wall, name))\n"
            "same(list(h5py.File('wall.h5')['mesh/cell2origin/values']), field(wall, 'parent'))");
}

/* Part 0 is the first two columns of a grid of 6 by 2, and so on. */
Test(export, svg_shows_parts_ghosts_and_lobatto_nodes)
{
    const char *lines = "";
    for (int c = 0; c < 12; c++)
        lines = text_of("%s%d %d\n", lines, c + 1, c % 6 / 2);
    write_file("parts.txt", "%s", lines);
    prepare(grid((grid_plan){.n = {6, 2}, TENSOR, .periodic = 2}), "mesh",
            "partition: {parts: 3, method: file, file: parts.txt}");
    run_ok("mesh-export -o all.svg mesh.h5 && mesh-export --part 0 --lnodes 3 -o part.svg mesh.h5");
    run_ok("%s mesh-export --part 0 --lnodes 3 -o again.svg mesh.h5 && cmp part.svg again.svg",
           on_ranks(3));
    EXPORTS("areas, lengths, dots = drawn('all.svg', 6)\n"
            "close([*areas.values(), *lengths.values(), len(dots)], [4, 4, 4, 20, 0], 0.02)\n"
            "areas, lengths, dots = drawn('part.svg', 6)\n"
            "close(sorted(areas.values()), [2, 2, 4, 4], 0.02)\n"
            "close([lengths[kind] for kind in ('rim', 'halo', 'seam')], [8, 4, 10], 0.02)\n"
            "inner = [(1 - 5 ** -0.5) / 2, (1 + 5 ** -0.5) / 2]\n"
            "line = [0, *inner, 1, *np.add(inner, 1), 2]\n"
            "close(dots, [(x, y) for x in line for y in line], 0.005)");
}

Test(export, svg_has_no_seam_where_an_edge_only_hangs)
{
    prepare(grid((grid_plan){.n = {2, 1}}), "mesh",
            "partition: {parts: 2, method: morton}\nrefine: [{level: 1, group: first}]");
    run_ok("mesh-export -o out.svg mesh.h5");
    EXPORTS("areas, lengths, _ = drawn('out.svg', 2)\n"
            "close([*sorted(areas.values()), lengths['seam']], [0.5, 1.5, 6 + 1.5], 0.01)");
}

Test(export, svg_follows_curves_and_shows_the_near_side_of_a_solid)
{
    prepare(bend(grid((grid_plan){.n = {1, 2}, SIMPLICES, .order = 2})), "curved", "{}");
    prepare(grid(tangle), "solid", "partition: {parts: 3}");
    run_ok(
        "mesh-export -o curved.svg curved.h5 && mesh-export --view 0,-1,1 -o solid.svg solid.h5");
    EXPORTS("arc = 0.4 * np.hypot(1, 0.8) + np.arcsinh(0.8) / 2\n"
            "close(drawn('curved.svg', 1.8)[1]['seam'], 2 + 2 * arc / 0.4, 0.004)\n"
            "close(sum(drawn('solid.svg', 3)[0].values()), 12 / 2 ** 0.5, 0.01)");
}

Test(export, any_name_stays_text)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1}, TENSOR});
    const char *name = "</a> & \"b\" 'c' ]]> -- \\ %s $End \xc3\xa9\xe5\xa3\x81";
    mesh.group[__builtin_ctz(group_bit(&mesh, "left"))].name = name;
    prepare(mesh, "mesh", "{}");
    write_file("name.txt", "%s", name);
    run_ok("for f in vtu svg msh; do mesh-export -o out.$f mesh.h5 || exit; done");
    run_ok("mesh-partition -o back.h5 out.msh");
    check_with_gmsh(2, 2);
    EXPORTS("name = open('name.txt', encoding='utf-8').read()\n"
            "assert read_grid('out.vtu').GetFieldData().HasArray(name)\n"
            "assert name in ''.join(ElementTree.parse('out.svg').getroot().itertext())\n"
            "check_same_mesh('back.h5', 'mesh.h5')");
}

Test(export, names_that_a_format_cannot_hold_are_mended)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1}, TENSOR});
    mesh.group[__builtin_ctz(group_bit(&mesh, "left"))].name = text_of("%0400d", 0);
    prepare(mesh, "mesh", "{}");
    EXPORTS(
        "import h5py\n"
        "with h5py.File('mesh.h5', 'r+') as file:\n"
        "    names = file['mesh/group_name']\n"
        "    names[list(names).index(b'0' * 400)] = b'a\\n\\x01\\xe9' + '\\u58c1'.encode() * 99");
    run_ok("mesh-export -o out.vtu mesh.h5 && mesh-export -o out.svg mesh.h5");
    cr_assert(strstr(run_ok("mesh-export -o out.msh mesh.h5").err, "was changed to suit MSH"));
    check_with_gmsh(2, 2);
    EXPORTS("name = 'a\\n\\ufffd\\xe9' + '\\u58c1' * 99\n"
            "assert read_grid('out.vtu').GetFieldData().HasArray(name)\n"
            "assert name in ''.join(ElementTree.parse('out.svg').getroot().itertext())\n"
            "assert '\"a  \\xe9' + '\\u58c1' * 81 + '\"\\n' in open('out.msh', "
            "encoding='utf-8').read()");
}

Test(export, refusals_leave_no_file)
{
    prepare(grid((grid_plan){.n = {2}, TENSOR}), "mesh", "partition: {parts: 3, method: morton}");
    run_refused(2, "extension .stl", "mesh-export -o out.stl mesh.h5");
    run_refused(2, "add --boundary", "mesh-export -o out.h5 mesh.h5");
    run_refused(2, "--lnodes is for the format svg", "mesh-export --lnodes 2 -o out.vtu mesh.h5");
    run_refused(2, "--view takes a direction", "mesh-export --view 0,0,0 -o out.svg mesh.h5");
    run_refused(1, "no size", "mesh-export --view 1,0,0 -o out.svg mesh.h5");
    run_refused(1, "there is no part 3", "mesh-export --part 3 -o out.vtu mesh.h5");
    run_refused(1, "has no cells", "mesh-export --part %ld -o out.vtu mesh.h5",
                h5_numbers("mesh.h5", "/mesh/cell_range").at[1] ? 2L : 0L);
    run_refused(1, "has no faces", "mesh-export --untagged -o out.vtu mesh.h5");
    run_refused(1, "xmax", "%s mesh-export --group wall -o out.vtu mesh.h5", on_ranks(2));
    run_refused(1, "its boundary is points", "mesh-export --boundary -o out.h5 mesh.h5");
    run_refused(1, "cannot write", "mesh-export -o /dev/full mesh.h5");
    cr_assert_str_eq(run_ok("ls -A").out, "in.msh\nmesh.h5\nspec.yaml\n");
}
