/* One test, since Python is slow to start. med_files.py describes the files. */
#include "input/import/data.h"
#include "support/foreign.h"
#include "support/h5.h"
#include "support/stages.h"

#include <string.h>

TestSuite(med, IN_SCRATCH_FOLDER);

static void expect_said(const char *text, const char *words)
{
    cr_expect(strstr(text, words), "\"%s\" is not in: %s", words, text);
}

/* Returns what mesh-partition says, and leaves out.h5. */
static const char *on_one_and_three_ranks(const char *path)
{
    const char *said = run_ok("mesh-partition -n 1 -o out.h5 %s", path).err;
    cr_expect_str_eq(run_ok("%s mesh-partition -n 1 -o 3.h5 %s", on_ranks(3), path).err, said);
    assert_same_files("out.h5", "3.h5");
    cr_expect_not(strstr(said, "mirrored"), "%s", said);
    return said;
}

static void check_types(void)
{
    /* By Gmsh's numbers. TR7 becomes a second triangle of type 9. */
    static const int types[] = {15, 1, 8, 26, 2, 3, 16, 10, 4, 11, 7, 19, 6, 18, 13, 5, 17, 12};
    foreign_result result = foreign_read("types.med");
    const mesh_raw *raw = &result.raw;
    for (int t = 0; t < MESH_LENGTH(types); t++)
        cr_expect_eq(count_type(raw, types[t]), 1, "type %d", types[t]);
    cr_expect_eq(count_type(raw, 9), 2);
    expect_said(result.warnings, "TR7 lose the nodes at their centres");
    expect_straight(raw);
    for (int64_t i = 0; i < raw->elements.nodes.rows; i++) {
        const mesh_shape *shape = mesh_element_shape(&raw->elements, i);
        const int64_t *nodes = mesh_adjacency_row(&raw->elements.nodes, i).values;
        for (int a = 0; shape->dim == 3 && a < 3; a++)
            cr_expect(position_of(raw, nodes[shape->axis[a]])[a] > position_of(raw, nodes[0])[a],
                      "a %s is inside out", shape->name);
    }
}

/* The field "at" is the nodes' positions times `factor`, and "tag" has the cells' tags. */
static void check_strip_fields(const char *path, int factor)
{
    numbers tags = h5_numbers(path, "/mesh/node_tag");
    reals coords = h5_reals(path, "/mesh/coords");
    reals at = h5_reals(path, "/fields/at");
    cr_assert(tags.count == 8 && at.count == 16);
    for (int64_t i = 0; i < tags.count; i++) {
        double x = coords.at[3 * i];
        double y = coords.at[3 * i + 1];
        cr_expect_eq((double)tags.at[i], 100 + 10 * y - x);
        cr_expect(at.at[2 * i] == factor * x && at.at[2 * i + 1] == factor * y);
    }
    numbers cells = h5_numbers(path, "/mesh/cell_tag");
    numbers values = h5_numbers(path, "/fields/tag");
    cr_assert(cells.count == 4 && values.count == 4);
    for (int64_t i = 0; i < cells.count; i++)
        cr_expect_eq(values.at[i], cells.at[i]);
}

static void check_strip(const char *path)
{
    mesh_raw raw = foreign_read(path).raw;
    char wide[81] = "";
    memset(wide, 'w', 80);
    cr_expect_eq(raw.group_count, 5);
    cr_expect_eq(count_members(&raw, 2, "café", 0), 1);
    cr_expect_eq(count_members(&raw, 2, wide, 0), 3);
    cr_expect_eq(count_members(&raw, 1, wide, 0), 1);
    cr_expect_eq(count_members(&raw, 1, "floor", 0), 2);
    cr_expect_eq(count_members(&raw, 0, "pins", 0), 2);

    const char *said = on_one_and_three_ranks(path);
    expect_said(said, "\"stress\": it has values at several points of each element");
    expect_said(said, "CO has 7 values, and needs 1 for each of 8");
    expect_said(said, "PFL has a position that");
    check_strip_fields("out.h5", 1);
    expect_said(run_ok("mesh-info out.h5").out, "area        3\n");
}

static void check_steps(const char *path)
{
    write_file("first.yaml", "mesh: {fields: {time: 0.5}}\n");
    run_ok("mesh-partition -c first.yaml -o first.h5 %s", path);
    check_strip_fields("first.h5", 5);
}

static void check_grids_and_polyhedra(void)
{
    mesh_raw lines = foreign_read("cartesian.med").raw;
    mesh_raw nodes = foreign_read("curvilinear.med").raw;
    expect_same_raw(&lines, &nodes);
    cr_expect_eq(count_members(&lines, 3, "second", 0), 1);
    cr_expect(position_of(&lines, mesh_adjacency_row(&lines.elements.nodes, 1).values[0])[0] == 1);
    expect_said(on_one_and_three_ranks("cartesian.med"), "6 cells, 24 nodes");
    expect_said(run_ok("mesh-info out.h5").out, "volume      60\n");

    expect_said(on_one_and_three_ranks("house.med"), "2 cells, 10 nodes, 2 boundary elements");
    expect_said(run_ok("mesh-info out.h5").out, "volume      1.5\n");
}

static void check_oddities(void)
{
    const char *said = on_one_and_three_ranks("two.med");
    expect_said(said, "of its 2 meshes, only first is read, and not second");
    expect_said(said, "\"theirs\": it is on the mesh second");
    expect_said(on_one_and_three_ranks("repeats.med"), "negative or repeated");
    cr_expect_eq(h5_numbers("out.h5", "/mesh/node_tag").count, 8);

    mesh_raw raw = foreign_read("meshio.med").raw;
    expect_straight(&raw);
    cr_expect(count_members(&raw, 2, NULL, 7) == 1 && count_members(&raw, 1, NULL, -4) == 1);
    cr_assert(raw.data_count == 1 && raw.data[0]->count == 6);
    cr_expect(raw.data[0]->values[2].real == 2 && raw.data[0]->values[5].real == 2);
}

static void check_refusals(void)
{
    static const char *const cases[][2] = {
        {"node", "MAI/TR3: element 32 has node 9, but there are 8 nodes"},
        {"polygon", "2 cells are polygons"},
        {"polyhedron", "1 cell is a polyhedron"},
        {"index", "POG/INN does not rise from 1 to 4"},
        {"count", "not the nodes of 1099511627776 elements"},
        {"descending", "descending connectivity"},
        {"type", "QU5: this type of element is not known"},
        {"polar", "only Cartesian coordinates"},
        {"old", "MED 2.1 is too old"},
        {"link", "a link to another file"},
        {"huge", "cannot have a grid of 8000000000 nodes"},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++)
        run_refused(1, cases[i][1], "%s mesh-partition -o bad.h5 %s.med", on_ranks(3), cases[i][0]);
    run_ok("head -c 9000 strip4.med > cut.med");
    run_refused(1, "cut.med", "mesh-partition -o bad.h5 cut.med");
}

Test(med, files_of_all_versions_types_and_layouts)
{
    run_ok("/usr/bin/python3 -B %s/tests/pipeline/med_files.py", SOURCE_DIR);
    check_types();
    for (int major = 2; major <= 4; major++) {
        check_strip(text_of("strip%d.med", major));
        check_steps(text_of("strip%d.med", major));
    }
    check_grids_and_polyhedra();
    check_oddities();
    check_refusals();
}
