/* What all readers share: the choice of one, the lists, and text as people save it. */
#include "input/formats/read.h"
#include "support/reading.h"

#include <string.h>

TestSuite(read_any, IN_SCRATCH_FOLDER);

Test(read_any, other_formats_are_named_whatever_the_file_is_called)
{
    static const char *const files[][2] = {
        {"\211HDF\r\n\032\n", "HDF5"},
        {"BZh9", "bzip2"},
        {"PK\3\4", "zip"},
        {"<?xml version=\"1.0\"?>\n<dolfin>", "DOLFIN XML"},
        {"solid cube\nfacet normal 0 0 1\n", "STL"},
        {"# cube\no cube\nv 0 0 0\n", "OBJ"},
        {"ply\nformat ascii 1.0\nend_header\n", "PLY"},
        {"MFEM mesh v1.0\n", "MFEM"},
        {"  CONTROL INFO 2.4.6\n** GAMBIT NEUTRAL FILE\n", "Gambit"},
        {"*KEYWORD\n*NODE\n", "LS-DYNA"},
        {"# cells\n4 1 0 0 0\n1 0 0 0\n", "AVS UCD"},
        {"Point(1) = {0, 0, 0};\n", "not a known mesh format"},
        {"NELEM = 4;\n", "not a known mesh format"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        check_refusal("a.msh", files[i][0], files[i][1]);
        check_refusal("a.inp", files[i][0], "meshprep reads Gmsh MSH, CGNS, Abaqus");
    }
    char stl[84 + 50] = {[80] = 1};
    write_bytes("a.geo", stl, sizeof stl);
    cr_assert(strstr(dump_of("a.geo"), "STL"));
}

Test(read_any, a_refusal_lists_the_formats)
{
    check_refusal("a.msh", "hello\n",
                  "; meshprep reads Gmsh MSH, CGNS, Abaqus .inp, Exodus II, SU2, UNV, Nastran, "
                  "Medit, MED, legacy VTK, VTU, OpenFOAM, Fluent, XDMF, STEP, BREP and files "
                  "named .geo");
}

Test(read_any, the_stronger_clue_decides_between_two_formats)
{
    /* The title of this VTK file is Medit's first word, and the next line is a Nastran card. */
    check_refusal("a.geo", "# vtk DataFile Version 2.0\nMeshVersionFormatted\nGRID 1\nGRID 2\n",
                  "expected ASCII or BINARY");
    check_refusal("a.geo", "MeshVersionFormatted 2\nGRID 1\nDimension 7\n",
                  "a dimension of 1 to 3");
}

Test(read_any, what_is_no_file_with_contents_is_refused)
{
    check_refusal("a.msh", " \n", "the file is empty");
    cr_assert(strstr(dump_of("none.msh"), "none.msh: cannot open: No such file"));
    run_ok("mkfifo pipe.list");
    cr_assert(strstr(dump_of("pipe.list"), "not a regular file"));
}

Test(read_any, options_for_geometries_are_refused_for_meshes)
{
    const char *path = SOURCE_DIR "/tests/fuzz/seeds/msh/2.2.msh";
    const mesh_input inputs[] = {{path, "a.geo", .setting_count = 1, (const char *[]){"n=1"}},
                                 {path, "a.geo", .size = 0.5}};
    for (int i = 0; i < 2; i++) {
        mesh_context context = mesh_context_on(MPI_COMM_NULL);
        SCOPE_ON(scope, &context);
        mesh_raw raw;
        cr_assert_eq(mesh_read_input(scope, &inputs[i], &raw), MESH_FAILED);
        cr_assert(strstr(context.error.message, i ? "size is for a geometry" : "--set is for"));
    }
}

Test(read_any, lists_have_whole_numbers_and_remember_their_lines)
{
    check_reading("a.list", "# a b\n1 2\r\n\r\n3,4,5 # c\r-6; 7.0e0 ;\n\t8\t9000000000",
                  "line 2: 1 2 0\nline 4: 3 4 5\nline 5: -6 7 0\nline 6: 8 9000000000 0\n");
    check_reading("a.list", "", "");
    check_refusal("a.list", "1 2\n3\n", "line 2: expected a whole number in a line \"a b c\"");
    check_refusal("a.list", "1 2.5\n", "found \"2.5\"");
    check_refusal("a.list", "tag part\n", "found \"tag\"");
    check_refusal("a.list", "1 99999999999999999999\n", "found \"99999999999999999999\"");
    check_refusal("a.list", "1 2 3 4\n", "expected the end of the line after \"a b c\"");
}

Test(read_any, text_as_people_save_it_gives_the_clean_result)
{
    static const char *const samples[] = {"msh/2.2.msh", "msh/4.1-parametric.msh", "su2/plane.su2",
                                          "abaqus/assembly.inp", "abaqus/hohqmesh.inp"};
    static const char *const savings[] = {
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "sed 's/^/ /; s/$/ \\t/; G'",
        "head -c -1",
        "sed '1s/^/\\xef\\xbb\\xbf/'",
        "iconv -f UTF-8 -t LATIN1",
        "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
        "iconv -f UTF-8 -t UTF-16BE",
        "iconv -f UTF-8 -t UTF-32",
    };
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        run_ok("sed 's/wall\\|wedge\\|left/entrée/' %s/tests/fuzz/seeds/%s | tee clean > a",
               SOURCE_DIR, samples[i]);
        const char *clean = dump_of("a");
        cr_assert(strstr(clean, "entrée\"") && strstr(clean, "node 1: "), "%s", clean);
        for (size_t k = 0; k < sizeof savings / sizeof *savings; k++) {
            run_ok("(%s) < clean > a", savings[k]);
            cr_assert_str_eq(dump_of("a"), clean, "%s after %s", samples[i], savings[k]);
        }
    }
}

Test(read_any, rare_forms_are_read)
{
    check_reading("a.mesh",
                  "MeshVersionFormatted 2\nDimension 1\nVertices 2\n0.5 0\n2 1\n"
                  "Edges 1\n1 2 0\n",
                  "node 1: 0.5 0 0\nnode 2: 2 0 0\nline 1: 1 2\n");

    /* libMesh's nodes go round the quadrangle, and end in its middle. */
    const char *unv = "    -1\n  2412\n5 300 0 1 7 9\n1 12 2 23 3 34 4 41\n99\n    -1\n";
    check_reading("a.unv", unv, "quadrangle 5: 1 2 3 4 12 23 34 41 99\n");
    check_refusal("a.unv", replaced(unv, " 300 ", " 43 "), "type 43 with 9 nodes");

    write_file("a.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n4\"old\"\n"
               "1 5\"new one\"\n$EndPhysicalNames\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
               "$Elements\n2\n1 15 2 4 1 1\n2 1 2 5 1 1 2\n$EndElements\n");
    const char *dump = dump_of("a.msh");
    cr_expect(strstr(dump, "group 0 4 \"old\"") && strstr(dump, "group 1 5 \"new one\""), "%s",
              dump);
}
