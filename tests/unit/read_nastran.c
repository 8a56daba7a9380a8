#include "support/reading.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

TestSuite(read_nastran, IN_SCRATCH_FOLDER);

/* At (1, 2, 3), with its x, y and z along the basic y, z and x. */
#define TURNED(name) name ",,1.,2.,3.,9.,2.,3.\n,7.,5.,3.\n"

static void check_position(const char *cards, const char *position)
{
    write_file("a", "BEGIN BULK\n%sENDDATA\n", cards);
    cr_assert(strstr(dump_of("a"), text_of("node 9: %s\n", position)), "%s\ngives\n%s", cards,
              dump_of("a"));
}

Test(read_nastran, nodes_in_local_systems_come_to_the_basic_one)
{
    check_position("GRID,9,5,10.,20.,30.\n" TURNED("CORD2R,5"), "31 12 23");
    check_position(TURNED("CORD2C,5") "GRID,9,5,2.,30.,10.\n", "11 3.73205080757 4");
    check_position(TURNED("CORD2S,5") "GRID,9,5,2.,60.,90.\n", "2 2 4.73205080757");
    check_position("GRID,9,,10.,20.,30.\nGRDSET,,5\n" TURNED("CORD2R,5") TURNED("CORD2R,5"),
                   "31 12 23");
    check_position("GRID,9,0,10.,20.,30.\nGRDSET,,5\nCORD2R,5\n", "10 20 30");
    /* System 6 has its origin at (1, 2, 5), and its x and z along the basic z and x. */
    check_position(
        TURNED("CORD2C,5") "CORD2R,6,5,2.,90.,0.,2.,90.,1.\n,3.,90.,0.\nGRID,9,6,10.,20.,30.\n",
        "31 -18 15");
    /* The same system by its nodes, as the second of its card. */
    check_position("GRID,9,6,10.,20.,30.\nCORD1R,7,1,2,8,6,1,2,3\nGRID,1,,1.,2.,5.\n"
                   "GRID,2,5,2.,90.,1.\nGRID,3,5,3.,90.,0.\n" TURNED("CORD2C,5"),
                   "31 -18 15");
    check_position("GRDSET,,5\nCORD2C,5\nBEGIN SUPER=1\n" TURNED("CORD2R,5") "GRID,9,5,1.\n",
                   "1 3 3");
    check_position(TURNED("CORD2R,5") "GRDSET,,5\nBEGIN SUPER=1\nGRID,9,,1.\n", "1 0 0");
}

Test(read_nastran, what_would_give_another_mesh_is_refused)
{
    static const char *const faults[][2] = {
        {"GRID,9,5\n", "line 2: this GRID is in coordinate system 5, which no"},
        {"GRID,9,5\nCORD2R,5,6\nCORD2R,6,5\n", "line 3: coordinate system 5 is defined by way of"},
        {"GRID,9,5\nCORD1R,5,9,9,9\n", "system 5 is defined by way of itself"},
        {"GRID,9,5\nCORD1R,5,1,2,3\n", "line 3: this CORD1R refers to node 1"},
        {"GRID,9,5\nCORD2R,5,,0.,0.,0.,0.,0.,1.\n,0.,0.,2.\n", "lie on a line"},
        {"GRID,9,5\n" TURNED("CORD2R,5") TURNED("CORD2C,5"), "line 5: coordinate system 5 is def"},
        {"GRDSET,,5\nGRDSET,,6\n", "line 3: this GRDSET has another"},
        {"SELOC,1,1,2,3,4,5,6\n", "line 2: SELOC moves nodes"},
        {"SEMPLN,1,PLANE,1,2,3\n", "SEMPLN moves nodes"},
        {"SEBULK,2,REPEAT,1\n", "SEBULK copies"},
        {"CSUPER,2,1\n", "CSUPER copies"},
        {"GRIDG,1\n", "GRIDG makes"},
        {"GRID,1\n=,*1,=,*.5\n", "replicated"},
        {"GRID,1\nGRID,*1\n", "expected a node number"},
        {"BEGIN BULK AUXMODEL=1\n", "BEGIN AUXMODEL"},
        {"INCLUDE 'b\n", "line 2: the name after INCLUDE has no closing quote"},
        {"INCLUDE\n", "names no file"},
        {"INCLUDE 'none.bdf'\n", "none.bdf"},
        {"INCLUDE 'a'\n", "deep"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        check_refusal("a", text_of("BEGIN BULK\n%s", faults[i][0]), faults[i][1]);
    const char *chain = "GRID,9,101\n";
    for (int i = 1; i <= 101; i++)
        chain = text_of("%sCORD2R,%d,%d,1.,0.,0.,1.,0.,1.\n,2.\n", chain, i, i - 1);
    check_refusal("a", chain, "more than 100 coordinate systems");
    check_position(replaced(chain, "GRID,9,101", "GRID,9,100"), "100 0 0");
}

Test(read_nastran, what_is_left_out_gets_a_warning)
{
    check_reading("a",
                  "CEND\nMESH\nBEGIN BULK\nCTRIAX6,1,7,1,12,2,23,3,31\nCQUADX,2,7,1,2,3,4\n"
                  "CTETRA,3,7,1,2,3,4,,6\nCSUPER,1,0\nSEBULK,1,PRIMARY\nBEGIN SUPER=1\n",
                  "triangle 1: 1 2 3 12 23 31\nquadrangle 2: 1 2 3 4 in 7\n"
                  "tetrahedron 3: 1 2 3 4 in 7\n"
                  "warning: a: there is no ENDDATA; the file may be cut short\n"
                  "warning: a: superelements and modules are read as one mesh, and are joined only "
                  "where their nodes have the same numbers\n"
                  "warning: a: kept only the corners of 1 element with nodes on some edges but not "
                  "all\n");
}

Test(read_nastran, includes_nest_and_may_continue_a_card)
{
    cr_assert_eq(mkdir("sub", 0777), 0);
    write_file("sub/Nodes.bdf", "GRID    1               1.\r\ninclude more.bdf $ beside it");
    write_bytes("sub/more.bdf", "\xff\xfeG\0R\0I\0D\0,\0002\0", 14);
    write_file("rest", ",7,8");
    const char *deck = "  INCLUDE 'sub/  \n     Nodes\n.bdf' $ remark\nCHEXA,1,,1,2,3,4,5,6\n"
                       "INCLUDE \"rest\"\nENDDATA\nINCLUDE 'none'\n";
    const char *mesh = "node 1: 1 0 0\nnode 2: 0 0 0\nhexahedron 1: 1 2 3 4 5 6 7 8\n";
    check_reading("a", deck, mesh);
    check_refusal("a", replaced(deck, "ENDDATA", "GRID,x\nENDDATA"), "a: line 6: expected a node");
    write_file("rest", ",7,8\nENDDATA\n");
    check_reading("a", deck, mesh);
    check_reading("a", replaced(deck, "ENDDATA", "GRID,3\nENDDATA"),
                  text_of("%swarning: rest: its ENDDATA ends the deck, so the cards after its "
                          "INCLUDE are not read\n",
                          mesh));
    write_file("sub/more.bdf", "$\n$\nGRID,x\n");
    check_refusal("a", deck, "sub/more.bdf: line 3: expected a node number");
    check_refusal("sub/a", "INCLUDE '../rest'\n", "folder");
}

Test(read_nastran, any_text_format_is_found_behind_a_long_preamble)
{
    static const char *const cases[][2] = {
        {"$ made by COMSOL", "GRID,1,,2.\nENDDATA\n$End"},
        {"PSOLID,1,1", "GRID,1,,2.\nENDDATA\n"},
        {"# a remark", "MeshVersionFormatted 2\nDimension 3\nVertices 1\n2 0 0 0\nEnd\n"},
        {"          ", "*NODE\n1, 2\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        FILE *file = fopen("a", "w");
        for (int line = 0; line < 15000; line++)
            fprintf(file, "%s\n", cases[i][0]);
        fputs(cases[i][1], file);
        fclose(file);
        cr_assert_str_eq(dump_of("a"), "node 1: 2 0 0\n");
    }
    /* With or without expat, the error is that of the reader. */
    write_file("a", "<?xml version='1.0'?>\n<!--%70000s-->\n<VTKFile>", "a remark");
    cr_assert(!strstr(dump_of("a"), "meshprep reads"), "%s", dump_of("a"));
}
