#include "support/reading.h"

TestSuite(read_su2, IN_SCRATCH_FOLDER);

#define CELLS "NELEM= 2\n9 0 1 2 3 0\n5 1 4 2\n"
#define POINTS "NPOIN=5 5\n0 0 7\n1\t0 8 8\n1 1\n% upper left\n0 1\n2 .5\n"
#define MARKERS "NMARK= 1\nMARKER_TAG= lower wall\nMARKER_ELEMS= 2\n3 0 1\n3 1 4\n"

static const char plane[] = "% two cells\nNDIME= 2\n" CELLS POINTS MARKERS;
static const char expected[] =
    "node 0: 0 0 0\nnode 1: 1 0 0\nnode 2: 1 1 0\nnode 3: 0 1 0\nnode 4: 2 0.5 0\n"
    "quadrangle 0: 0 1 2 3\ntriangle 1: 1 4 2\nline 2: 0 1 in 1\nline 3: 1 4 in 1\n"
    "group 1 1 \"lower wall\"\n";

Test(read_su2, markers_become_groups_whatever_the_order_of_the_blocks)
{
    check_reading("a", plane, expected);
    check_reading("a", "NDIME =2\n" POINTS CELLS MARKERS "FFD_NBOX= 1\n1 2 3\n", expected);
}

Test(read_su2, each_zone_has_its_own_nodes_and_a_group)
{
#define ZONE "NDIME= 2\nNPOIN= 3\n0 0\n1 0\n0 1\nNELEM= 1\n5 0 1 2\n"
    check_reading("a",
                  "NZONE= 2\nIZONE= 1\n" ZONE "NMARK= 0\nIZONE= 2\n" ZONE
                  "NMARK= 1\nMARKER_TAG= w\nMARKER_ELEMS= 1\n3 2 0\n",
                  "node 0: 0 0 0\nnode 1: 1 0 0\nnode 2: 0 1 0\n"
                  "node 3: 0 0 0\nnode 4: 1 0 0\nnode 5: 0 1 0\n"
                  "triangle 0: 0 1 2 in 1\ntriangle 1: 3 4 5 in 2\nline 2: 5 3 in 1\n"
                  "group 1 1 \"w\"\ngroup 2 1 \"zone_1\"\ngroup 2 2 \"zone_2\"\n");
}

Test(read_su2, faults_are_named)
{
    static const char *const faults[][3] = {
        {"NDIME= 2", "NDIME= 4", "line 2: NDIME must be 2 or 3"},
        {"NDIME= 2", "NZONE= 2\nNDIME= 2", "a zone of NZONE's is missing"},
        {"NELEM= 2", "NELEM= 3", "line 3: 2 lines follow \"NELEM= 3\""},
        {"NELEM= 2", "NELEM= 99999999999", "too short for that count"},
        {"NELEM= 2", "NELEM= two", "line 3: expected a count"},
        {"5 1 4 2", "5 1 5 2", "line 5: expected a node's number, from 0 and less than NPOIN"},
        {"5 1 4 2", "10 1 4 2 0", "line 5: type 10 is not a linear element of dimension 2"},
        {"2 .5", "2", "line 12: expected a coordinate"},
        {"NMARK= 1", "NMARK= 2", "a marker of NMARK's is missing"},
        {"NMARK= 1", "NMARK= 0", "more markers than NMARK announces"},
        {"lower wall", "SEND_RECEIVE", "has a halo"},
        {POINTS, "", "NPOIN is missing"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        check_refusal("a", replaced(plane, faults[i][0], faults[i][1]), faults[i][2]);
}
