#include "support/reading.h"

#include <string.h>

TestSuite(read_abaqus, IN_SCRATCH_FOLDER);

#define NODES "*NODE\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n5, 2, 0\n6, 2, 1\n"
#define CELLS "*ELEMENT, TYPE=CPS4R, ELSET=all\n10, 1, 2, 3, 4\n20, 2, 5, 6, 3\n"
#define NODE_DUMP                                                                                  \
    "node 1: 0 0 0\nnode 2: 1 0 0\nnode 3: 1 1 0\nnode 4: 0 1 0\nnode 5: 2 0 0\nnode 6: 2 1 0\n"

static const char strip[] = "*HEADING\ntwo squares\n" NODES CELLS;
static const char strip_dump[] =
    NODE_DUMP "quadrangle 10: 1 2 3 4 in 1\nquadrangle 20: 2 5 6 3 in 1\ngroup 2 1 \"all\"\n";

Test(read_abaqus, spelling_changes_nothing)
{
    static const char *const edits[][2] = {
        {"*ELEMENT, TYPE=CPS4R, ELSET=all", "*Element,elset = \"all\" ,\n type=s4r5"},
        {"ELSET=all", "ELSET=all,"},
        {"*HEADING\n", ""},
        {"10, 1, 2, 3, 4\n", "10,1,2,\n** wrapped\n3,\n4,\n"},
        {"1, 0, 0\n", "1\n"},
        {"4, 0, 1\n", "4, , 1.D0, 0., 0., 0., 1.\n"},
        {"*NODE\n", "*System\n*Node Output\nU\n*Part, name=p\n*End Part\n*node\n"},
    };
    check_reading("a", strip, strip_dump);
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++)
        check_reading("a", replaced(strip, edits[i][0], edits[i][1]), strip_dump);
}

Test(read_abaqus, sets_may_be_generated_nested_and_extended)
{
    check_reading("a",
                  NODES CELLS "*ELSET, ELSET=right, GENERATE\n2, 999999999, 3\n"
                              "*ELSET, ELSET=outer\nRIGHT, outer\n*ELSET, ELSET=Outer\n10, 99,\n"
                              "*NSET, NSET=right\n5,\n6\n*NSET, NSET=low, GENERATE\n1, 2\n"
                              "*SURFACE, NAME=tip, TYPE=NODE\n6, 0.5\n",
                  NODE_DUMP "point 1: 1 in 5\npoint 2: 2 in 5\npoint 5: 5 in 4\npoint 6: 6 in 4 6\n"
                            "quadrangle 10: 1 2 3 4 in 1 3\nquadrangle 20: 2 5 6 3 in 1 2 3\n"
                            "group 2 1 \"all\"\ngroup 2 2 \"right\"\ngroup 2 3 \"outer\"\n"
                            "group 0 4 \"right\"\ngroup 0 5 \"low\"\ngroup 0 6 \"tip\"\n"
                            "warning: a: 1 members of sets are not in the mesh\n");
}

Test(read_abaqus, surfaces_become_boundary_elements)
{
    check_reading("a",
                  NODES CELLS
                  "*Elset, elset=_s, internal\n20\n*Surface, name=wall\nall, S1\n_s, E2\n"
                  "*Surface, name=top\n10, SPOS\n20, s2\nall,\n",
                  NODE_DUMP "quadrangle 10: 1 2 3 4 in 1 4\nline 10: 1 2 in 3\n"
                            "quadrangle 20: 2 5 6 3 in 1\nline 20: 2 5 in 3\nline 20: 5 6 in 3 4\n"
                            "group 2 1 \"all\"\ngroup 1 3 \"wall\"\n"
                            "group 1 4 \"top\"\ngroup 2 4 \"top\"\n"
                            "warning: a: 1 lines of surfaces name no side (S1 to S6) and are not "
                            "read\n");
}

/* The corners of each face are those of the Abaqus element library. */
Test(read_abaqus, faces_of_solids_have_abaqus_numbers)
{
    static const char *const solids[][8] = {
        {"C3D4", "1,2,3,4", "123", "142", "243", "341"},
        {"C3D5", "1,2,3,4,5", "1234", "152", "253", "354", "451"},
        {"C3D6", "1,2,3,4,5,6", "123", "465", "1452", "2563", "3641"},
        {"C3D8", "1,2,3,4,5,6,7,8", "1234", "5876", "1562", "2673", "3784", "4851"}};
    for (int s = 0; s < 4; s++)
        for (int side = 1; side <= 6 && solids[s][side + 1]; side++) {
            write_file("a", "*ELEMENT, TYPE=%s\n9,%s\n*SURFACE, NAME=s\n9, S%d\n", solids[s][0],
                       solids[s][1], side);
            const char *face = strstr(dump_of("a"), "angle 9:") + strlen("angle 9:");
            const char *corners = solids[s][side + 1];
            size_t length = 2 * strlen(corners);
            cr_assert(strncmp(face + length, " in 1\n", 6) == 0 &&
                          strspn(face, text_of(" %s", corners)) > length,
                      "%s S%d:%s", solids[s][0], side, face);
        }
}

/* Abaqus goes round the base and then up; Gmsh takes the edges by their lower corner. */
Test(read_abaqus, a_quadratic_pyramid_gets_gmsh_order)
{
    check_reading("a", "*ELEMENT, TYPE=C3D13\n9, 1, 2, 3, 4, 5, 12, 23, 34, 14, 15, 25, 35, 45\n",
                  "pyramid 9: 1 2 3 4 5 12 14 15 23 25 34 35 45\n");
}

Test(read_abaqus, instances_are_placed_and_numbered_apart)
{
    check_reading(
        "a",
        "*Part, name=rod\n*Node\n1, 1, 0, 0\n2, 2, 0, 1\n*Element, type=B31, elset=e\n1, 1, 2, 7\n"
        "*End Part\n*Part, name=unused\n*Node\n1, 5, 5, 5\n*End Part\n*Assembly\n"
        "*Instance, name=a, part=rod\n*End Instance\n"
        "*Instance, name=b, part=ROD\n1, 2, 0\n1, 1, 0, 1, 1, 3, 90\n*End Instance\n"
        "*Node\n1, 9, 9, 9\n*Element, type=MASS\n1, 1\n"
        "*Nset, nset=n, instance=b\n2\n*Nset, nset=n\n1, a.1\n*Elset, elset=f\nb.e\n*End "
        "Assembly\n",
        "node 1: 1 0 0\nnode 2: 2 0 1\nnode 1000000001: 0 2 0\n"
        "node 1000000002: 0 3 1\nnode 2000000001: 9 9 9\n"
        "point 1: 1 in 3\npoint 1000000002: 1000000002 in 3\npoint 2000000001: 2000000001 in 3\n"
        "line 1: 1 2 in 1\nline 1000000001: 1000000001 1000000002 in 2 4\n"
        "group 1 1 \"a.e\"\ngroup 1 2 \"b.e\"\ngroup 0 3 \"n\"\ngroup 1 4 \"f\"\n"
        "warning: a: dropped 1 element of type MASS\n");
}

Test(read_abaqus, hohqmesh_names_the_boundaries_and_its_curves_get_a_warning)
{
    const char *straight =
        replaced(replaced(NODES CELLS "** ***** HOHQMesh boundary information ***** **\n"
                                      "** mesh polynomial degree = 1\n"
                                      "**  1 2 3 4\n**  0 0 0 0\n**  2 5 6 3\n**  0 0 0 0\n"
                                      "** left --- floor ---\n** --- --- floor roof\n",
                          "10,", "1,"),
                 "20,", "2,");
    const char *expected = NODE_DUMP
        "quadrangle 1: 1 2 3 4 in 1\nline 1: 1 2 in 3\nline 1: 4 1 in 2\n"
        "quadrangle 2: 2 5 6 3 in 1\nline 2: 2 5 in 3\nline 2: 6 3 in 4\n"
        "group 2 1 \"all\"\ngroup 1 2 \"left\"\ngroup 1 3 \"floor\"\ngroup 1 4 \"roof\"\n";
    check_reading("a", straight, expected);
    check_reading("a",
                  replaced(straight, "4\n**  0 0 0 0\n", "4\n**  1 0 0 0\n** 0 0 0\n** 1 0 0\n"),
                  text_of("%swarning: a: the curved sides in HOHQMesh's comments are not read; all "
                          "cells are straight-sided\n",
                          expected));
}

Test(read_abaqus, fluid_elements_have_the_shape_that_their_program_gives_them)
{
    static const char *const cases[][2] = {
        {"*CFD\n", "tetrahedron 1: 1 2 3 4\n"},
        {"*Fluid Property\n", "quadrangle 1: 1 2 3 4\n"},
        {"*ELEMENT, TYPE=F3D3\n2,1,2,3\n", "quadrangle 1: 1 2 3 4\ntriangle 2: 1 2 3\n"},
        {"*ELEMENT, TYPE=F3D6\n2,1,2,3,4,5,6\n", "tetrahedron 1: 1 2 3 4\nprism 2: 1 2 3 4 5 6\n"},
        {"*ELEMENT, TYPE=f3d8r\n2,1,2,3,4,5,6,7,8\n",
         "tetrahedron 1: 1 2 3 4\nhexahedron 2: 1 2 3 4 5 6 7 8\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_reading("a", text_of("*ELEMENT, TYPE=F3D4\n1,1,2,3,4\n%s", cases[i][0]), cases[i][1]);
}

Test(read_abaqus, ties_and_surplus_numbers_get_a_warning)
{
    check_reading(
        "a", text_of("%s*Tie, name=t\n", replaced(strip, "3, 4\n", "\n3, 4, 7, 8,\n")),
        text_of(
            "%swarning: a: *TIE is not applied: what it joins stays apart, and no node is moved\n"
            "warning: a: ignored the surplus numbers of 1 element with more nodes than TYPE= calls "
            "for\n",
            strip_dump));
}

Test(read_abaqus, a_system_places_the_nodes_that_follow_it_in_its_part)
{
    check_reading("a",
                  "*PART, NAME=p\n*SYSTEM\n1, 2, 3\n*NODE\n1, 10, 20, 30\n"
                  "*SYSTEM\n1, 2, 3, 1, 4, 9\n*NODE\n2, 10, 20, 30\n"
                  "*SYSTEM\n1, 2, 3, 1, 4, 3\n1, 7, 5\n*NODE\n3, 10, 20, 30\n"
                  "*NODE, SYSTEM=C\n4, 2, 30, 10\n*END PART\n"
                  "*INSTANCE, NAME=i, PART=p\n100\n*END INSTANCE\n*NODE\n1, 10, 20, 30\n",
                  "node 1: 111 22 33\nnode 2: 81 12 33\nnode 3: 131 12 23\n"
                  "node 4: 111 3.73205080757 4\nnode 1000000001: 10 20 30\n");
}

Test(read_abaqus, an_included_file_may_hold_keywords_or_continue_data)
{
    const char *deck = "*NODE, INPUT=first\n*Include,\n input=\"the rest\"\n6, 2, 1\n"
                       "*EQUATION, INPUT=none\n*ELEMENT, TYPE=CPS4, ELSET=all, INPUT=cells";
    write_file("first", "1, 0, 0\n2, 1, 0");
    write_file("the rest", "\xef\xbb\xbf"
                           "3, 1, 1\r\n*NODE, INPUT=inner\r\n5, 2, 0\r\n");
    write_file("inner", "4, 0, 1\n");
    write_file("cells", "10, 1, 2, 3, 4\n20, 2, 5, 6, 3");
    check_reading("a", deck, strip_dump);
    check_refusal("a", replaced(deck, "6, 2", "6, x"), "a: line 4: expected a coordinate");
    write_file("inner", "** a remark\n4, x\n");
    check_refusal("a", deck, "inner: line 2: expected a coordinate");
}

Test(read_abaqus, what_cannot_be_read_rightly_is_refused)
{
    static const char *const faults[][3] = {
        {"*NODE\n", "*INCLUDE, INPUT=b.inp\n*NODE\n", "a: line 3: "},
        {"*NODE\n", "*INCLUDE\n*NODE\n", "line 3: *INCLUDE needs INPUT="},
        {"*NODE\n", "*NODE, SYSTEM=S\n", "SYSTEM=S is not supported"},
        {"*NODE\n", "*SYSTEM\n1, 0, 0, 1, 0, 5\n*NODE\n", "line 3: the points of this *SYSTEM"},
        {"*NODE\n", "*Imperfection\n1, 5\n*NODE\n", "*IMPERFECTION is not supported"},
        {"*NODE\n", "*Symmetric Model Generation\n*NODE\n", "*SYMMETRIC MODEL GENERATION is not"},
        {"CPS4R", "COH3D8, OFFSET=10", "*ELEMENT, OFFSET is not supported"},
        {"CPS4R", "F3D4", "F3D4 is a quadrangle in Abaqus and a tetrahedron in CalculiX"},
        {"CPS4R", "GK3D6L", "type GK3D6L is not supported"},
        {"CPS4R", "GK3D18", "type GK3D18 is not supported"},
        {"CPS4R", "CPS44", "type CPS44 is not supported"},
        {"*NODE\n", "*NGEN\n1, 5\n*NODE\n", "*NGEN is not supported"},
        {"*NODE\n", "*PART, NAME=p\n*NODE\n", "*PART has no *END PART"},
        {"*NODE\n", "*INSTANCE, NAME=i, PART=p\n*END INSTANCE\n*NODE\n", "there is no part \"p\""},
        {"3, 1, 1\n", "3, 1,5, 1,5\n", "line 6: a node has more than three coordinates"},
        {"CPS4R", "U7", "line 10: element type U7 is not supported"},
        {"3, 4\n", "3, 4, x\n", "line 11: expected a node's label"},
        {"CPS4R", "CPS8", "line 11: expected a node's label, found the end of the line"},
        {"TYPE=CPS4R,", "", "*ELEMENT needs TYPE="},
        {"6, 3\n", "6,\n", "expected a node's label, found the end of the file"},
        {"6, 3\n", "6, 3\n*ELSET, ELSET=x\nnone\n", "line 14: there is no element set \"none\""},
        {"6, 3\n", "6, 3\n*SURFACE, NAME=x\nall, S5\n", "side 5 of element 10"},
        {"6, 3\n", "6, 3\n*SURFACE, NAME=x\nall, top\n", "\"top\" is not a side"},
        {"6, 3\n", "6, 3\n*NSET, NSET=x, GENERATE\n1, 5, 0\n", "expected a positive step"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        check_refusal("a", replaced(strip, faults[i][0], faults[i][1]), faults[i][2]);
}
