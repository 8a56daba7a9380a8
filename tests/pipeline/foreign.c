/* UNV, Nastran, Medit and legacy VTK. */
#include "support/foreign.h"
#include "support/meshes.h"
#include "support/stages.h"

#include <string.h>

TestSuite(foreign, IN_SCRATCH_FOLDER);

enum { LINE = 1, TRIANGLE, QUADRANGLE, TETRAHEDRON, HEXAHEDRON, PRISM, PYRAMID };

static const char *const formats[] = {"unv", "nastran", "medit", "vtk"};

/* A small file with the format's oddities, from which its fuzzer starts too. */
static const char *sample(const char *format)
{
    return read_file(text_of("%s/tests/fuzz/seeds/%s/sample", SOURCE_DIR, format), NULL);
}

static foreign_result read_text(const char *text)
{
    write_file("in", "%s", text);
    return foreign_read("in");
}

/* Each format at each order that Gmsh writes in it, against Gmsh's input. */
Test(foreign, files_that_gmsh_writes)
{
    static const struct {
        const char *options, *ending;
        grid_fill fill;
        int order;
        bool incomplete;
    } cases[] = {
        {"Mesh.SaveGroupsOfNodes = 1;", "unv", SIMPLICES, 2, true},
        {"", "unv", TENSOR, 2, true},
        {"", "unv", PRISMS, 2, true},
        {"Mesh.BdfFieldFormat = 0;", "bdf", TENSOR, 2, true},
        {"Mesh.BdfFieldFormat = 1;", "bdf", PRISMS, 2, true},
        {"Mesh.BdfFieldFormat = 2;", "bdf", SIMPLICES, 2, true},
        {"", "bdf", MIXED, 1, false},
        {"Mesh.ElementOrder = 2;", "mesh", SIMPLICES, 2, false},
        {"Mesh.ElementOrder = 1;", "mesh", TENSOR, 1, false},
        {"", "vtk", MIXED, 1, false},
        {"", "vtk", TENSOR, 2, false},
        {"", "vtk", PRISMS, 2, true},
        {"Mesh.Binary = 1;", "vtk", SIMPLICES, 2, false},
    };
    test_mesh meshes[MESH_LENGTH(cases)];
    const char *script = "";
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        meshes[i] = grid((grid_plan){.n = {2, 2, 2},
                                     .fill = cases[i].fill,
                                     .seed = 3,
                                     .jitter = 0.08,
                                     .rotate = true,
                                     .order = cases[i].order,
                                     .incomplete = cases[i].incomplete});
        write_msh(&meshes[i], text_of("%d.msh", i));
        script = text_of("%sNewModel; Merge \"%d.msh\"; %s Save \"%d.%s\";\n", script, i,
                         cases[i].options, i, cases[i].ending);
    }
    write_file("convert.geo", "%s", script);
    run_ok("gmsh convert.geo -parse_and_exit");
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        mesh_raw raw = foreign_read(text_of("%d.%s", i, cases[i].ending)).raw;
        int64_t counts[MESH_TYPE_LIMIT] = {0};
        for (int64_t e = 0; e < meshes[i].element_count; e++)
            counts[meshes[i].element[e].type->id]++;
        for (int type = 1; type < MESH_TYPE_LIMIT; type++)
            cr_assert_eq(count_type(&raw, type), counts[type], "type %d in case %d", type, i);
        cr_assert_eq(raw.node_count, meshes[i].node_count);
        expect_straight(&raw);
    }
}

/* Corners, then the middles of the edges round the base, round the top and upward. */
Test(foreign, quadratic_vtk_wedges_and_pyramids)
{
    mesh_raw raw =
        read_text("# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 31 int\n"
                  "0 0 0 2 0 0 0 2 0 0 0 2 2 0 2 0 2 2 1 0 0 1 1 0 0 1 0 1 0 2 1 1 2 0 1 2\n"
                  "0 0 1 2 0 1 0 2 1 1 0 1 1 1 1 0 1 1\n"
                  "0 0 0 2 0 0 2 2 0 0 2 0 0 0 2 1 0 0 2 1 0 1 2 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1\n"
                  "CELLS 2 33\n18 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17\n"
                  "13 18 19 20 21 22 23 24 25 26 27 28 29 30\nCELL_TYPES 2\n32 27\n")
            .raw;
    cr_assert(count_type(&raw, 13) == 1 && count_type(&raw, 19) == 1);
    expect_straight(&raw);
}

Test(foreign, unv_groups_of_elements_and_of_nodes)
{
    foreign_result result = read_text(sample("unv"));
    cr_assert(position_of(&result.raw, 2)[0] == 0.25);
    cr_assert_eq(count_members(&result.raw, 1, "heiße Ecke", 0), 1);
    cr_assert_eq(count_members(&result.raw, 2, "heiße Ecke", 0), 1);
    cr_assert_eq(count_members(&result.raw, 2, "all", 0), 2);
    cr_assert(count_members(&result.raw, 0, "pin", 0) == 1 && result.raw.group_count == 4);
    cr_assert(strstr(result.warnings, "left out 1 "));
    const char *unv = sample("unv");
    result = read_text(text_of("%.*s", (int)(strstr(unv, "    -1\n  2467") - unv), unv));
    cr_assert_eq(count_members(&result.raw, 2, NULL, 2), 2);
}

Test(foreign, nastran_fields_of_each_kind)
{
    mesh_raw raw = read_text(sample("nastran")).raw;
    cr_assert_eq(raw.node_count, 8);
    for (int c = 0; c < 8; c++)
        for (int a = 0; a < 3; a++)
            cr_assert(position_of(&raw, c + 1)[a] ==
                      mesh_shapes[MESH_HEXAHEDRON].position[c][a] * (a ? 1 : 0.25));
    cr_assert(count_type(&raw, HEXAHEDRON) == 5 && count_members(&raw, 3, NULL, 4) == 5);
    for (int k = 0; k < 5 * 8; k++)
        cr_assert_eq(raw.elements.nodes.values[k], k % 8 + 1);
    cr_assert(count_type(&raw, PYRAMID) == 1 && count_members(&raw, 2, NULL, 9) == 1);
}

Test(foreign, medit_in_the_plane_and_with_prisms)
{
    mesh_raw raw = read_text(sample("medit")).raw;
    cr_assert(position_of(&raw, 2)[0] == 0.25 && position_of(&raw, 4)[2] == 0);
    cr_assert(count_type(&raw, TRIANGLE) == 2 && count_members(&raw, 2, NULL, 5) == 1);
    cr_assert_eq(count_members(&raw, 1, NULL, 5), 1);
    raw = read_text(
              "MeshVersionFormatted 1 Dimension 3 Prisms 1 1 2 3 4 5 6 1 Pyramids 1 1 2 3 4 5 1")
              .raw;
    cr_assert(count_type(&raw, PRISM) == 1 && count_type(&raw, PYRAMID) == 1);
}

Test(foreign, vtk_with_offsets_as_polygons_and_in_binary)
{
    mesh_raw raw = read_text(sample("vtk")).raw;
    cr_assert_arr_eq(raw.elements.nodes.values, ((int64_t[]){0, 1, 3, 2, 1, 4, 3, 0, 1}),
                     9 * sizeof(int64_t));
    cr_assert(count_members(&raw, 2, NULL, 0) == 1 && count_members(&raw, 2, NULL, 4) == 1);
    cr_assert_eq(count_members(&raw, 1, NULL, 4), 1);
    raw = read_text("# vtk DataFile Version 2.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n"
                    "0 0 0 1 0 0 1 1 0 0 1 0\nLINES 1 3\n2 0 1\nPOLYGONS 2 9\n4 0 1 2 3\n3 0 1 2\n")
              .raw;
    cr_assert(count_type(&raw, LINE) == 1 && count_type(&raw, QUADRANGLE) == 1 &&
              count_type(&raw, TRIANGLE) == 1);
    raw = foreign_read(SOURCE_DIR "/tests/fuzz/seeds/vtk/binary").raw;
    cr_assert(position_of(&raw, 2)[1] == 1 && count_members(&raw, 2, NULL, -2) == 1);
}

Test(foreign, text_as_people_save_it)
{
    static const char *const changes[] = {"sed 's/$/ \\r/'", "sed '1s/^/\\xef\\xbb\\xbf/'",
                                          "tr '\\n' '\\r'", "iconv -f utf-8 -t utf-16",
                                          "iconv -f utf-8 -t latin1"};
    for (int s = 0; s < MESH_LENGTH(formats); s++) {
        mesh_raw clean = read_text(sample(formats[s])).raw;
        for (int i = 0; i < MESH_LENGTH(changes); i++) {
            run_ok("%s < in > saved", changes[i]);
            mesh_raw saved = foreign_read("saved").raw;
            expect_same_raw(&clean, &saved);
        }
    }
}

Test(foreign, what_cannot_be_read_is_named)
{
    static const struct {
        const char *format, *from, *to, *words;
    } cases[] = {
        {"unv", "6 41 2 1 7 3", "6 41 2 1 7 7", "line 24: element 6 is of type 41 with 7 nodes"},
        {"unv", "7 9 0 0\n    -1\n", "7 9 0 0\n", "the -1 that ends a dataset"},
        {"unv", "2.5D-01", "2,5D-01", "line 11: expected a coordinate"},
        {"nastran", "GRID,6,0", "GRID,6,2", "line 12: this GRID is in coordinate system 2"},
        {"nastran", "PSOLID,4,1", "CTRIAAX,20,1,1,2,3", "CTRIAAX cannot be read"},
        {"medit", "Dimension\n2", "Dimension\n3", "line 7: expected a"},
        {"medit", "Triangles\n2", "Triangles\n1", "a count or the Dimension is wrong"},
        {"medit", "Triangles\n2", "Triangles\n99999999999", "expected a vertex number"},
        {"medit", "Corners", "TrianglesP3", "trianglesp3 cannot be read"},
        {"vtk", "8\n7\n3", "8\n76\n3", "cell 1 has VTK type 76"},
        {"vtk", "0 4 7 9", "0 4 3 9", "expected an offset"},
        {"vtk", "1 4 3 0 1", "1 5 3 0 1", "expected the number of a point"},
        {"vtk", "POINTS 5", "POINTS 5000000000", "more than the file can hold"},
        {"vtk", "CELL_TYPES 3\n8\n7\n3", "", "3 CELLS but 0 CELL_TYPES"},
        {"vtk", "UNSTRUCTURED_GRID", "TABLE", "of kind \"table\""},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        const char *text = sample(cases[i].format);
        const char *at = strstr(text, cases[i].from);
        write_file("in", "%.*s%s%s", (int)(at - text), text, cases[i].to,
                   at + strlen(cases[i].from));
        foreign_refuse("in", cases[i].words);
    }
}

Test(foreign, ranks_share_each_format)
{
    for (int s = 0; s < MESH_LENGTH(formats); s++) {
        write_file("in", "%s", sample(formats[s]));
        run_ok("mesh-partition -n 2 -o 1.h5 in && %s mesh-partition -n 2 -o 3.h5 in", on_ranks(3));
        assert_same_files("1.h5", "3.h5");
    }
}
