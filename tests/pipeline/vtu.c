/* VTU and PVTU, and the grids and cells that legacy VTK shares with them. Most files hold the same
 * bar of seven unit cubes; see vtu.py. */
#include "core/base/feature.h"
#include "input/import/data.h"
#include "support/foreign.h"
#include "support/h5.h"
#include "support/python.h"
#include "support/stages.h"

#include <glob.h>
#include <math.h>
#include <string.h>

TestSuite(vtu, IN_SCRATCH_FOLDER, .disabled = !MESH_HAS_EXPAT || !MESH_HAS_ZLIB || !MESH_HAS_LZMA);

enum { TRIANGLE = 2, QUADRANGLE, HEXAHEDRON = 5, CUBES = 7, POINTS = 32 };

static const mesh_data *data_named(const mesh_raw *raw, const char *name)
{
    int64_t d = 0;
    while (d < raw->data_count && strcmp(raw->data[d]->header.name, name) != 0)
        d++;
    cr_assert(d < raw->data_count, "no array %s", name);
    return raw->data[d];
}

static mesh_raw expect_bar(const char *path, int64_t points)
{
    foreign_result result = foreign_read(path);
    mesh_raw raw = result.raw;
    cr_assert(raw.node_count == points && raw.elements.nodes.rows == CUBES, "%s", path);
    for (int64_t i = 0; i < CUBES; i++) {
        mesh_row nodes = mesh_adjacency_row(&raw.elements.nodes, i);
        const double *origin = position_of(&raw, nodes.values[0]);
        for (int k = 0; k < nodes.count; k++) {
            /* In a unit cube, the corners are as far from the first as in the reference cube. */
            const double *x = position_of(&raw, nodes.values[k]);
            const uint8_t *at = mesh_types[HEXAHEDRON].lattice[k];
            double steps = fabs(x[0] - origin[0]) + fabs(x[1] - origin[1]) + fabs(x[2] - origin[2]);
            cr_assert(fabs(steps - (at[0] + at[1] + at[2])) < 1e-6, "%s", path);
            cr_assert(fabs(x[0] - ((double)i + 0.5)) < 0.51, "%s", path);
        }
        cr_assert_eq(count_members(&raw, 3, NULL, (int32_t)i), 1, "%s", path);
        cr_assert_eq(data_named(&raw, "material")->values[i].integer, i, "%s", path);
    }
    const mesh_data *u = data_named(&raw, "u");
    cr_assert_eq(u->count, points, "%s", path);
    for (int64_t k = 0; k < points; k++) {
        const double *x = raw.coords[u->keys[k]];
        cr_assert(fabs(u->values[k].real - (x[0] + 10 * x[1] + 100 * x[2])) < 1e-6, "%s", path);
    }
    return raw;
}

static void expect_all_number_types(const mesh_raw *raw)
{
    const char *const kinds[] = {"i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"};
    for (int k = 0; k < MESH_LENGTH(kinds); k++) {
        const mesh_data *data = data_named(raw, kinds[k]);
        cr_assert(data->count == CUBES && data->header.width == 2);
        const mesh_datum *last = &data->values[2 * CUBES - 2];
        if (*kinds[k] == 'f')
            cr_assert(last[0].real == 100 && last[1].real == -3);
        else
            cr_assert(last[0].integer == 100 && last[1].integer == (*kinds[k] == 'u' ? 3 : -3));
    }
}

static void expect_bars(const char *pattern, size_t count, bool with_all_types)
{
    glob_t files;
    cr_assert(glob(pattern, 0, NULL, &files) == 0 && files.gl_pathc == count, "%s", pattern);
    for (size_t i = 0; i < count; i++) {
        mesh_raw raw = expect_bar(files.gl_pathv[i], POINTS);
        if (with_all_types)
            expect_all_number_types(&raw);
    }
    globfree(&files);
}

static void check_cells(void)
{
    const char *const files[] = {"cells.vtu", "cells.vtk", "old.vtu"};
    for (int i = 0; i < MESH_LENGTH(files); i++) {
        mesh_raw raw = foreign_read(files[i]).raw;
        cr_assert_eq(raw.elements.nodes.rows, 21 + 5 * 6);
        expect_straight(&raw);
    }
    cr_expect(!strstr(run_ok("mesh-partition -n 1 wedges.vtu -o wedges.h5").err, "warning"));
    const char *const inverted[] = {"inverted.vtk", "inverted.vtu"};
    for (int i = 0; i < MESH_LENGTH(inverted); i++)
        cr_expect(strstr(run_ok("mesh-partition -n 1 %s -o %d.h5", inverted[i], i).err,
                         "mirrored 1 inside-out cell"));
    expect_bar("faces.vtu", POINTS);
    expect_bar("faces.vtk", POINTS);
    expect_bar("numbered.vtu", POINTS);
}

static void check_pieces(void)
{
    expect_bar("plain.pvtu", POINTS);
    expect_bar("several.vtu", POINTS);
    expect_bar("ghosts.pvtu", POINTS);
    cr_expect_eq(expect_bar("ids.pvtu", POINTS).node_tag[POINTS - 1], 100 + POINTS - 1);
    expect_bar("crack.pvtu", POINTS + 4);
    expect_bar("apart.pvtu", POINTS + 4);
}

static void check_refusals(void)
{
    static const char *const cases[][2] = {
        {"uneven.vtu", "has degree 1 in one direction"},
        {"uneven.vtk", "has degree 1 in one direction"},
        {"true.vtu", "2 cells are polyhedra (the first is cell 2)"},
        {"true.vtk", "2 cells are polyhedra (the first is cell 2)"},
        {"pentagon.vtu", "1 cell is a polygon"},
        {"clash.pvtu", "global id 108 are at different positions"},
        {"bomb.vtu", "cannot unpack to 1099511627776"},
        {"blocks.vtu", "is cut short"},
        {"short.vtu", "does not unpack to its 192 bytes"},
        {"cut.vtu", "has an offset beyond the end of the file"},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++)
        foreign_refuse(cases[i][0], cases[i][1]);
    run_refused(1, "2 cells are polyhedra (the first is cell 2)",
                "%s mesh-partition true.vtu -o no.h5", on_ranks(3));
}

static void check_ranks(void)
{
    const char *const files[] = {
        "None-ascii.vtu", "None-0.vtu", "None-wrapped.vtu", "ZLib-5.vtu",     "LZMA-26.vtu",
        "LZ4-47.vtu",     "faces.vtu",  "faces.vtk",        "numbered.vtu",   "plain.pvtu",
        "ghosts.pvtu",    "ids.pvtu",   "several.vtu",      "grid-1-text.vtk"};
    for (int i = 0; i < MESH_LENGTH(files); i++) {
        run_ok("mesh-partition -n 2 -o 1.h5 %s", files[i]);
        cr_expect(!strstr(run_ok("%s mesh-partition -n 2 -o 3.h5 %s", on_ranks(3), files[i]).err,
                          "warning"));
        assert_same_files("1.h5", "3.h5");
    }
}

/* One test, since Python takes long to load VTK. */
Test(vtu, files_that_vtk_and_meshio_write)
{
    RUN_PYTHON("vtu", "write_all()");
    expect_bars("[NZL]*-*.vtu", 48 + 5, true);
    expect_bars("meshio-*.vtu", 3, false);
    expect_bars("grid-*.vtk", 6, false);
    check_cells();
    check_pieces();
    check_refusals();
    check_ranks();
}

static void write_edited(const char *from, const char *to)
{
    const char *text = read_file(SOURCE_DIR "/tests/fuzz/seeds/vtu/sample", NULL);
    const char *at = strstr(text, from);
    cr_assert(at, "%s", from);
    write_file("in", "%.*s%s%s", (int)(at - text), text, to, at + strlen(from));
}

Test(vtu, bad_files_get_the_place_and_the_cause)
{
    static const char *const cases[][3] = {
        {"Points=\"&five;", "Points=\"5000000000", "line 9: the array \"Points\" has fewer than"},
        {"Cells=\"2", "Cells=\"1", "\"types\" has more than the 1 values"},
        {"Cells=\"2", "Cells=\"two", "line 7: the NumberOfCells of <Piece> is \"two\""},
        {"2 0 0", "2 O 0", "line 11: expected a number, found \"O\""},
        {"2 0 0", "2 <!-- c --> 0 0", "are interrupted"},
        {"1 4 2", "1 5 2", "cell 1 has point 5, but there are 5 points"},
        {">4 7", ">4 3", "\"offsets\" has 3 at index 1"},
        {">4 7", ">4 8", "\"connectivity\" has fewer than the 8"},
        {">9 5", ">9 76", "cell 1 has VTK type 76"},
        {"\"types\"", "\"kinds\"", "no array \"types\""},
        {"</Cells>", "</Cell>", "line 18: bad XML: mismatched tag"},
        {"</VTKFile>", "", "ends in the middle of its XML"},
        {"LittleEndian", "Native", "byte_order is \"Native\""},
        {"2 0 0", "&outside;", "an external entity is used"},
        {"2 0 0", "&unknown;", "&unknown; is not declared"},
        {"2 0 0", "&g;", "entities expand"},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        write_edited(cases[i][0], cases[i][1]);
        foreign_refuse("in", cases[i][2]);
    }
    write_file("in", "<VTKFile type=\"ImageData\"><ImageData/></VTKFile>");
    foreign_refuse("in", "of type \"ImageData\" cannot be read");
    write_file("in", "<VTKFile><PUnstructuredGrid><Piece Source=\"gone.vtu\"/>"
                     "</PUnstructuredGrid></VTKFile>");
    foreign_refuse("in", "gone.vtu");
}

Test(vtu, damaged_data_costs_only_its_array)
{
    write_edited("1 2 3 4 5<", "1 2 3 4 x<");
    const char *said = run_ok("%s mesh-partition -n 1 in -o in.h5", on_ranks(3)).err;
    cr_expect(strstr(said, "left out the data \"u\": in: line 19: expected a number"), "%s", said);
    cr_expect(h5_has("in.h5", "/fields/material") && !h5_has("in.h5", "/fields/u"));
}

Test(vtu, what_is_exported_reads_back_with_its_groups)
{
    write_edited("", "");
    run_ok("mesh-partition -n 1 in -o in.h5");
    run_ok("mesh-export in.h5 -o out.vtu");
    mesh_raw raw = foreign_read("out.vtu").raw;
    cr_expect(count_type(&raw, TRIANGLE) == 1 && count_type(&raw, QUADRANGLE) == 1);
    cr_expect(count_members(&raw, 2, "steel", 0) == 1 && count_members(&raw, 2, NULL, 3) == 1);
    cr_expect_eq(data_named(&raw, "u")->count, 5);
}

Test(vtu, legacy_grids_of_any_dimension_and_their_faults)
{
    static const char *const cases[][2] = {
        {"STRUCTURED_POINTS DIMENSIONS 9999 9999 9999", "more than the file can hold"},
        {"STRUCTURED_POINTS ORIGIN 0 0 0", "has no DIMENSIONS"},
        {"STRUCTURED_GRID DIMENSIONS 2 1 1 POINTS 1 int 0 0 0", "has 1 POINTS"},
        {"RECTILINEAR_GRID DIMENSIONS 2 1 1 X_COORDINATES 2 int 0 1", "has 0 Y_COORDINATES"},
    };
    const char *head = "# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET";
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        write_file("in", "%s %s\n", head, cases[i][0]);
        foreign_refuse("in", cases[i][1]);
    }
    write_file("in", "%s STRUCTURED_POINTS\nSPACING 2 9 3\nDIMENSIONS 3 1 4\nORIGIN 1 1 1\n", head);
    mesh_raw raw = foreign_read("in").raw;
    const double *last = position_of(&raw, 11);
    cr_expect(count_type(&raw, QUADRANGLE) == 6 && last[0] == 5 && last[1] == 1 && last[2] == 10);
    cr_expect_arr_eq(mesh_adjacency_row(&raw.elements.nodes, 5).values, ((int64_t[]){7, 8, 11, 10}),
                     4 * sizeof(int64_t));
}
