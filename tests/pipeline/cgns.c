#include "input/import/data.h"
#include "support/disk.h"
#include "support/foreign.h"
#include "support/h5.h"
#include "support/stages.h"

#include <math.h>
#include <string.h>

TestSuite(cgns, IN_SCRATCH_FOLDER);

enum { TRIANGLE = 2, QUADRANGLE = 3, HEXAHEDRON = 5 };

/* The plan is in the language of tests/cgns/write.c. */
static const char *write_cgns(const char *kind, const char *plan)
{
    const char *path = text_of("mesh.%s", kind);
    write_file("plan", "%s\n", plan);
    run_ok("%s/tests/write-cgns %s %s < plan", BUILD_DIR, kind, path);
    return path;
}

/* Both kinds of file must give the same. */
static foreign_result read_plan(const char *plan)
{
    foreign_result adf = foreign_read(write_cgns("adf", plan));
    foreign_result hdf5 = foreign_read(write_cgns("hdf5", plan));
    expect_same_raw(&adf.raw, &hdf5.raw);
    return adf;
}

/* Node (i, j, k) is at origin + i step[0] + j step[1] + k step[2]. In a polar block, that is a
 * radius, an angle in degrees and z. */
typedef struct {
    int n[3];
    double origin[3], step[3][3];
    bool polar, single;
} block_plan;

static const char *block(const char *name, block_plan plan)
{
    const char *text = text_of("block %s %d %d %d", name, plan.n[0], plan.n[1], plan.n[2]);
    for (int p = 0; p < plan.n[0] * plan.n[1] * plan.n[2]; p++) {
        int at[3] = {p % plan.n[0], p / plan.n[0] % plan.n[1], p / plan.n[0] / plan.n[1]};
        double x[3];
        for (int a = 0; a < 3; a++)
            x[a] = plan.origin[a] + at[0] * plan.step[0][a] + at[1] * plan.step[1][a] +
                   at[2] * plan.step[2][a];
        double radius = x[0];
        if (plan.polar) {
            x[0] = radius * cos(x[1] * M_PI / 180);
            x[1] = radius * sin(x[1] * M_PI / 180);
        }
        for (int a = 0; a < 3; a++)
            text = text_of("%s %.17g", text, plan.single ? (float)x[a] : x[a]);
    }
    return text_of("%s\n", text);
}

#define UNIT_STEPS .step = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

/* Two unit squares side by side, from x: nodes 1 2 3 below and 4 5 6 above. */
static const char *strip(const char *name, double x)
{
    return text_of("zone %s 6 %g 0 0 %g 0 0 %g 0 0 %g 1 0 %g 1 0 %g 1 0\n"
                   "section cells QUAD_4 1 2 1 2 5 4 2 3 6 5\n"
                   "section ends BAR_2 3 4 4 1 3 6\n",
                   name, x, x + 1, x + 2, x, x + 1, x + 2);
}

/* Each word is a node's place on the lattice, in the order of the figures of the CGNS standard. */
Test(cgns, curved_elements_of_each_shape)
{
    static const struct {
        const char *name;
        int type;
        const char *nodes;
    } elements[] = {
        {"BAR_5", 27, "000 400 100 200 300"},
        {"TRI_15", 23, "000 400 040 100 200 300 310 220 130 030 020 010 110 210 120"},
        {"QUAD_25", 37,
         "000 400 440 040 100 200 300 410 420 430 340 240 140 030 020 010 110 210 310 320 330 230 "
         "130 120 220"},
        {"TETRA_10", 11, "000 200 020 002 100 110 010 001 101 011"},
        {"TETRA_35", 30,
         "000 400 040 004 100 200 300 310 220 130 030 020 010 001 002 003 301 202 103 031 022 013 "
         "110 210 120 101 201 102 211 121 112 021 011 012 111"},
        {"PYRA_13", 19, "000 200 220 020 002 100 210 120 010 001 101 111 011"},
        {"PYRA_55", 119,
         "000 400 440 040 004 100 200 300 410 420 430 340 240 140 030 020 010 001 002 003 301 202 "
         "103 "
         "331 222 113 031 022 013 110 210 310 320 330 230 130 120 220 101 201 102 311 321 212 231 "
         "131 "
         "122 021 011 012 111 211 221 121 112"},
        {"PENTA_18", 13, "000 200 020 002 202 022 100 110 010 001 201 021 102 112 012 101 111 011"},
        {"PENTA_40", 90,
         "000 300 030 003 303 033 100 200 210 120 020 010 001 002 301 302 031 032 103 203 213 123 "
         "023 013 "
         "110 101 201 202 102 211 121 122 212 021 011 012 022 113 111 112"},
        {"HEXA_27", 12,
         "000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012 110 101 "
         "211 121 011 112 111"},
        {"HEXA_64", 92,
         "000 300 330 030 003 303 333 033 100 200 310 320 230 130 020 010 001 002 301 302 331 332 "
         "031 032 "
         "103 203 313 323 233 133 023 013 110 210 220 120 101 201 202 102 311 321 322 312 231 131 "
         "132 232 "
         "021 011 012 022 113 213 223 123 111 211 221 121 112 212 222 122"},
    };
    const char *points = "";
    const char *sections = "";
    int count = 0;
    for (int e = 0; e < MESH_LENGTH(elements); e++) {
        sections = text_of("%ssection s%d %s %d %d", sections, e, elements[e].name, e + 1, e + 1);
        for (size_t at = 0; at < strlen(elements[e].nodes); at += 4) {
            const char *word = elements[e].nodes + at;
            points = text_of("%s %c %c %c", points, word[0], word[1], word[2]);
            sections = text_of("%s %d", sections, ++count);
        }
        sections = text_of("%s\n", sections);
    }
    mesh_raw raw = read_plan(text_of("base 3\nzone z %d%s\n%s", count, points, sections)).raw;
    for (int e = 0; e < MESH_LENGTH(elements); e++)
        cr_assert_eq(count_type(&raw, elements[e].type), 1, "%s", elements[e].name);
    expect_straight(&raw);
}

Test(cgns, a_type_that_gmsh_lacks_keeps_its_edges)
{
    const char *points = "";
    const char *nodes = "";
    for (int i = 1; i <= 29; i++) {
        points = text_of("%s %d 0 0", points, i);
        nodes = text_of("%s %d", nodes, i);
    }
    foreign_result result = read_plan(text_of("base 3\nzone z 29%s\nsection p PYRA_29 1 1%s\n"
                                              "section t TRI_10 2 2 1 2 5 6 7 16 17 15 14 26",
                                              points, nodes));
    cr_assert_eq(count_type(&result.raw, mesh_type_find(MESH_PYRAMID, 3, false)->id), 1);
    cr_assert_eq(count_type(&result.raw, mesh_type_find(MESH_TRIANGLE, 3, false)->id), 1);
    cr_assert_eq(mesh_adjacency_size(&result.raw.elements.nodes), 21 + 9);
    cr_assert(strstr(result.warnings, "only the nodes on corners and edges"));
}

Test(cgns, mixed_sections_conditions_and_families_in_a_later_version)
{
    mesh_raw raw = read_plan("base 2\nzone plate 6 0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0\n"
                             "family steel\n"
                             "section all MIXED 11 15 7 1 2 5 4 5 2 3 6 5 2 6 5 3 1 2 3 2 3\n"
                             "range floor EdgeCenter 14 15\nfamily wall\n"
                             "list roof Vertex 4 5 6\nfamily wall\n"
                             "list pin Vertex 3\nlist patch CellCenter 11 13\nversion 4.4")
                       .raw;
    cr_assert(count_type(&raw, QUADRANGLE) == 1 && count_type(&raw, TRIANGLE) == 2);
    cr_assert_eq(raw.elements.columns.tag[2], 13);
    cr_assert_eq(count_members(&raw, 2, "steel", 0), 3);
    cr_assert_eq(count_members(&raw, 2, "plate", 0), 3);
    cr_assert_eq(count_members(&raw, 2, "patch", 0), 2);
    cr_assert_eq(count_members(&raw, 1, "floor", 0), 2);
    cr_assert_eq(count_members(&raw, 1, "roof", 0), 2);
    cr_assert_eq(count_members(&raw, 1, "wall", 0), 4);
    cr_assert_eq(count_members(&raw, 0, "pin", 0), 1);
}

Test(cgns, sections_settle_what_a_condition_leaves_open)
{
    /* The four nodes of a square span its four sides. */
    mesh_raw raw =
        read_plan("base 2\nzone z 4 0 0 0 1 0 0 1 1 0 0 1 0\nsection cell QUAD_4 1 1 1 2 3 4\n"
                  "section ends BAR_2 2 3 4 1 2 3\nsection floor BAR_2 4 4 1 2\n"
                  "list open Vertex 1 2 3 4\nfamily ends\nrange unlocated Null 4 4")
            .raw;
    cr_assert_eq(count_members(&raw, 1, "open", 0), 2);
    cr_assert_eq(count_members(&raw, 1, "unlocated", 0), 1);
    cr_assert_eq(raw.elements.nodes.rows, 4);
}

Test(cgns, structured_patches_by_nodes_and_by_faces)
{
    const char *box = block("b", (block_plan){{3, 4, 5}, UNIT_STEPS});
    mesh_raw raw = read_plan(text_of("base 3\n%srange west Vertex 1 1 1 1 4 5\n"
                                     "range east IFaceCenter 3 1 1 3 3 4\n"
                                     "range south FaceCenter 1 1 1 2 1 4\n"
                                     "range top FaceCenter 1 1 5 3 4 5\n"
                                     "list hatch Vertex 1 1 1 2 1 1 1 2 1 2 2 1",
                                     box))
                       .raw;
    cr_assert_eq(count_type(&raw, HEXAHEDRON), 24);
    static const struct {
        const char *name;
        int faces, axis;
        double at;
    } patches[] = {{"west", 12, 0, 0},
                   {"east", 12, 0, 2},
                   {"south", 8, 1, 0},
                   {"top", 6, 2, 4},
                   {"hatch", 1, 2, 0}};
    int64_t row = 24;
    for (int p = 0; p < MESH_LENGTH(patches); p++) {
        cr_assert_eq(count_members(&raw, 2, patches[p].name, 0), patches[p].faces);
        for (int k = 0; k < 4 * patches[p].faces; k++) {
            int64_t node = mesh_adjacency_row(&raw.elements.nodes, row + k / 4).values[k % 4];
            cr_assert(position_of(&raw, node)[patches[p].axis] == patches[p].at);
        }
        row += patches[p].faces;
    }
}

Test(cgns, a_faulty_condition_is_left_out_whole)
{
    const char *box = block("b", (block_plan){{3, 4, 5}, UNIT_STEPS});
    foreign_result result =
        foreign_read(write_cgns("adf", text_of("base 3\n%srange rim FaceCenter 1 1 1 1 1 4\n"
                                               "list half IFaceCenter 1 1 1 1 9 1\n"
                                               "range west Vertex 1 1 1 1 4 5",
                                               box)));
    cr_assert(strstr(result.warnings, "condition rim is left out: /Base/b/ZoneBC/rim/PointRange: "
                                      "FaceCenter does not tell which faces"));
    cr_assert(strstr(result.warnings, "half is left out"));
    cr_assert(strstr(result.warnings, "b has no element (1, 9, 1)"));
    cr_assert_eq(count_members(&result.raw, 2, "west", 0), 12);
    cr_assert_eq(result.raw.elements.nodes.rows, 24 + 12);
    cr_assert_eq(result.raw.group_count, 2);
}

Test(cgns, zones_of_a_lower_dimension_than_their_base)
{
    const char *sheet = block("b", (block_plan){{3, 1, 4}, UNIT_STEPS});
    foreign_result flat = read_plan(
        text_of("base 3\n%srange west Vertex 1 1 1 1 1 4\nrange top KFaceCenter 1 1 4 2 1 4\n"
                "range plane Vertex 1 1 1 3 1 3\nsolution s CellCenter\nreals p 1 2 3 4 5 6",
                sheet));
    cr_assert_str_empty(flat.warnings);
    cr_assert_eq(count_type(&flat.raw, QUADRANGLE), 6);
    cr_assert_eq(count_members(&flat.raw, 1, "west", 0), 3);
    cr_assert_eq(count_members(&flat.raw, 2, "plane", 0), 4);
    cr_assert_eq(count_members(&flat.raw, 1, "top", 0), 2);
    for (int k = 0; k < 2; k++)
        cr_assert(position_of(&flat.raw,
                              mesh_adjacency_row(&flat.raw.elements.nodes, 10).values[k])[2] == 3);
    cr_assert_eq(flat.raw.data[0]->count, 6);

    /* A closed curve with one index, and a range with three. */
    mesh_raw curve = read_plan("base 1\nblock c 4 0 0 0 1 0 0 0 1 0 0 0 0\nrange pin Vertex 1 1\n"
                               "put Base/c/ZoneBC/pin/PointRange 2 1 1 2 1 1\nput Base 3 3")
                         .raw;
    cr_assert(count_members(&curve, 1, "c", 0) == 3 && curve.node_count == 3);
    cr_assert_eq(mesh_adjacency_row(&curve.elements.nodes, 3).values[0], 2);

    /* Beside a solid, a surface takes nothing from it. */
    mesh_raw both = read_plan(text_of("base 3\n%ssolution s CellCenter\nreals p 7\n"
                                      "%ssolution s CellCenter\nreals p 1 2 3 4 5 6",
                                      block("a", (block_plan){{2, 2, 2}, {9}, UNIT_STEPS}), sheet))
                        .raw;
    cr_assert(count_members(&both, 3, "a", 0) == 1 && count_members(&both, 2, "b", 0) == 6);
    cr_assert_eq(both.data[0]->count, 7);
}

/* The corners of a face, each as a bit. */
static int corners_of(const mesh_raw *raw, int64_t row)
{
    mesh_row nodes = mesh_adjacency_row(&raw->elements.nodes, row);
    int bits = 0;
    for (int64_t k = 0; k < nodes.count; k++)
        bits |= 1 << nodes.values[k];
    return bits;
}

/* The faces are those of the tables in the CGNS standard. */
Test(cgns, a_section_may_be_given_by_its_parents_alone)
{
    static const char *const shapes[][3] = {
        {"TRI_3", "1 2 3", "12 23 31"},
        {"QUAD_4", "1 2 3 4", "12 23 34 41"},
        {"TETRA_4", "1 2 3 4", "132 124 234 314"},
        {"PYRA_5", "1 2 3 4 5", "1432 125 235 345 415"},
        {"PENTA_6", "1 2 3 4 5 6", "1254 2365 3146 132 456"},
        {"HEXA_8", "1 2 3 4 5 6 7 8", "1432 1265 2376 3487 1584 5678"}};
    const char *zone = "base 3\nzone z 8 0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1\n";
    const char *plan = zone;
    int wanted[32] = {0};
    int count = 0;
    for (int s = 0; s < MESH_LENGTH(shapes); s++) {
        int position = 1;
        for (const char *c = shapes[s][2];; c++) {
            if (*c > ' ') {
                wanted[count] |= 1 << (*c - '0');
                continue;
            }
            /* Some are MIXED, and some have their cell on the second side. */
            plan = text_of(count % 3 ? "%spartial f%d %s %d %d\nparents - %d 0 %d 0\n"
                                     : "%spartial f%d %s %d %d\nparents - 0 %d 0 %d\n",
                           plan, count, count % 2 ? "MIXED" : "QUAD_4", 10 + count, 10 + count,
                           s + 1, position++);
            count++;
            if (!*c)
                break;
        }
        plan = text_of("%ssection c%d %s %d %d %s\n", plan, s, shapes[s][0], s + 1, s + 1,
                       shapes[s][1]);
    }
    mesh_raw raw = read_plan(text_of("%srange wall FaceCenter 31 36\n"
                                     "put Base/z/f4/ElementConnectivity",
                                     plan))
                       .raw;
    cr_assert_eq(raw.elements.nodes.rows, 6 + count);
    for (int f = 0; f < count; f++)
        cr_assert_eq(corners_of(&raw, 6 + f), wanted[f], "face %d", f);
    cr_assert_eq(count_members(&raw, 2, "wall", 0), 6);
    foreign_refuse(write_cgns("adf", text_of("%ssection c TETRA_4 1 1 1 2 4 5\n"
                                             "partial f TRI_3 2 2\nparents - 1 0 5 0",
                                             zone)),
                   "/Base/z/f: element 1 has no face 5");
}

/* A unit cube with a roof, which is a prism. Face 6 lies between them, and 1 and 2 are at the
 * cube's two ends in x. */
#define HOUSE "base 3\nzone z 10 0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1 0 .5 2 1 .5 2\n"
#define HOUSE_FACES                                                                                \
    "4 1 5 8 4 4 2 3 7 6 4 1 2 6 5 4 3 4 8 7 4 1 4 3 2 4 5 6 7 8 "                                 \
    "3 5 9 8 3 6 7 10 4 5 6 10 9 4 7 8 9 10"
#define HOUSE_CELLS "6 1 2 3 4 5 6 5 -6 7 8 9 10"
#define NO_POSITIONS " 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n"

Test(cgns, cells_may_be_given_by_their_faces)
{
    static const char *const cells[] = {
        "section cells NFACE_n 11 12 " HOUSE_CELLS "\n",
        /* Without signs, and as before version 3.4. */
        "section cells NFACE_n 11 12 " HOUSE_CELLS "\n"
        "put Base/z/cells/ElementStartOffset\nput Base/z/faces/ElementStartOffset\n"
        "put Base/z/cells/ElementConnectivity 6 1 2 3 4 5 6 5 6 7 8 9 10\n"
        "put Base/z/faces/ElementConnectivity " HOUSE_FACES "\n",
        "parents - 11 11 11 11 11 11 12 12 12 12 0 0 0 0 0 12 0 0 0 0" NO_POSITIONS,
        "parents - 1 1 1 1 1 1 2 2 2 2 0 0 0 0 0 2 0 0 0 0" NO_POSITIONS};
    for (int i = 0; i < MESH_LENGTH(cells); i++) {
        write_cgns(i % 2 ? "adf" : "hdf5",
                   text_of(HOUSE "section faces NGON_n 1 10 " HOUSE_FACES "\n%s"
                                 "list roof FaceCenter 9 10\nlist floor Vertex 1 2 3 4\n"
                                 "solution s CellCenter\nreals p 5 7",
                           cells[i]));
        outcome made = run_ok("mesh-partition -o out.h5 mesh.%s", i % 2 ? "adf" : "hdf5");
        cr_assert_not(strstr(made.err, "warning"), "%s", made.err);
        cr_assert(strstr(made.err, "2 cells, 10 nodes, 3 boundary elements"), "%s", made.err);
        cr_assert(strstr(run_ok("mesh-info out.h5").out, "volume      1.5\n"));
        numbers tags = h5_numbers("out.h5", "/mesh/cell_tag");
        numbers types = h5_numbers("out.h5", "/mesh/cell_type");
        reals p = h5_reals("out.h5", "/fields/p");
        for (int c = 0; c < 2; c++) {
            bool is_cube = types.at[c] == HEXAHEDRON;
            cr_assert(tags.at[c] == (is_cube ? 11 : 12) && p.at[c] == (is_cube ? 5 : 7));
        }
    }
    mesh_raw raw = read_plan(text_of(HOUSE "section faces NGON_n 1 10 " HOUSE_FACES "\n%s"
                                           "pair p z FaceCenter 1 7 2 8",
                                     cells[0]))
                       .raw;
    cr_assert(raw.link_count == 1 && raw.pair_count == 5 && raw.elements.nodes.rows == 2);
    expect_pairs_fit(&raw, 1e-15);
}

Test(cgns, polygons_in_the_plane)
{
    const char *zone = "base 2\nzone z 5 0 0 0 1 0 0 1 1 0 0 1 0 2 0 0\n";
    mesh_raw by_nodes = read_plan(text_of("%ssection all NGON_n 1 2 4 1 2 3 4 3 2 5 3", zone)).raw;
    mesh_raw by_edges = read_plan(text_of("%ssection floor NGON_n 1 2 2 1 2 2 2 5\n"
                                          "section rest NGON_n 3 6 2 2 3 2 3 4 2 4 1 2 5 3\n"
                                          "section all NFACE_n 7 8 4 1 3 4 5 3 2 6 -3",
                                          zone))
                            .raw;
    for (int i = 0; i < 2; i++) {
        const mesh_raw *raw = i ? &by_edges : &by_nodes;
        cr_assert(count_type(raw, QUADRANGLE) == 1 && count_type(raw, TRIANGLE) == 1);
        cr_assert_eq(count_members(raw, 2, "all", 0), 2);
    }
    cr_assert_eq(count_members(&by_edges, 1, "floor", 0), 2);
    cr_assert_eq(by_edges.elements.nodes.rows, 4);
}

Test(cgns, true_polyhedra_and_faulty_lists_are_refused)
{
    static const char *const cases[][2] = {
        {"section c NFACE_n 11 11 9 1 2 3 4 5 7 8 9 10", "1 cell is a polyhedron (cell 11)"},
        {"section g NGON_n 11 12 5 1 5 9 8 4 5 2 3 7 10 6\n"
         "section c NFACE_n 13 13 6 11 12 3 4 5 6",
         "1 cell is a polyhedron (cell 13)"},
        {"section c NFACE_n 11 11 4 1 2 3 44", "/Base/z/c: z has no element 44"},
        {"section c NFACE_n 11 11 2 1 2", "cell 11 has 2 faces"},
        {"put Base/z/f/ElementStartOffset 0 4 8 12 16 20 24 27 30 34 99", "does not rise"},
        {"put Base/z/f/ElementStartOffset\nput Base/z/f/ElementConnectivity 99 1 1 1 1 1 1 1 1 1",
         "list 1 is empty or cut short"},
        {"parents - 11 11 11 11 11 11 9999 0 0 0 0 0 0 0 0 0 0 0 0 0" NO_POSITIONS,
         "too few faces for the parents 11 to 9999"},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++)
        foreign_refuse(write_cgns("adf", text_of(HOUSE "section f NGON_n 1 10 " HOUSE_FACES "\n%s",
                                                 cases[i][0])),
                       cases[i][1]);
}

/* The second block's i runs along -z, its j along x and its k along -y. */
Test(cgns, turned_blocks_are_joined_with_or_without_a_connection)
{
    const char *a = block("a", (block_plan){{2, 3, 4}, UNIT_STEPS});
    const char *b =
        block("b", (block_plan){{4, 2, 3}, {1, 2, 3}, .step = {{0, 0, -1}, {1, 0, 0}, {0, -1, 0}}});
    const char *links[] = {"", "abut ab b 2 1 1 2 3 4 4 1 3 1 1 1 2 -3 -1\n"};
    for (int i = 0; i < MESH_LENGTH(links); i++) {
        foreign_result result = read_plan(text_of("base 3\n%s%s%s", a, links[i], b));
        cr_assert_eq(result.raw.node_count, 3L * 3 * 4);
        cr_assert_eq(result.raw.link_count, 0);
        cr_assert_str_empty(result.warnings);
    }
    foreign_refuse(
        write_cgns("adf", text_of("base 3\n%sabut ab b 2 1 1 2 3 4 1 1 3 4 1 1 2 -3 1\n%s", a, b)),
        "/Base/a/ZoneGridConnectivity/ab: its two sides do not coincide");
}

Test(cgns, the_tolerance_follows_the_cells)
{
    static const struct {
        double scale, thickness, gap;
        int nodes;
    } cases[] = {{1, 1e-9, 0, 12},
                 {1e-6, 1, 1e-5, 12},
                 {1e6, 1, 1e-5, 12},
                 {1, 1e-9, 1e-8, 16},
                 {1e-6, 1, 0.05, 16}};
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        double s = cases[i].scale;
        block_plan plan = {{2, 2, 2}, .step = {{s * cases[i].thickness}, {0, s}, {0, 0, s}}};
        const char *a = block("a", plan);
        plan.origin[0] = s * (cases[i].thickness + cases[i].gap);
        mesh_raw raw =
            foreign_read(write_cgns("adf", text_of("base 3\n%s%s", a, block("b", plan)))).raw;
        cr_assert_eq(raw.node_count, cases[i].nodes, "case %d", i);
    }
}

Test(cgns, a_ring_closes_and_a_thin_wall_stays_open)
{
    const char *ring =
        block("r", (block_plan){{2, 7, 2}, {1}, {{1}, {0, 60}, {0, 0, 1}}, .polar = true});
    cr_assert_eq(read_plan(text_of("base 3\n%s", ring)).raw.node_count, 24);
    cr_assert_eq(read_plan(text_of("base 3\n%srange fin Vertex 1 1 1 2 1 2", ring)).raw.node_count,
                 28);
    /* Where the file has connections, a boundary condition between zones is a wall too. */
    const char *plan = "base 2\n%s%s%slist fin EdgeCenter 4\n%s";
    const char *zones[] = {strip("a", 0), strip("b", 2), strip("c", 4)};
    cr_assert_eq(read_plan(text_of(plan, zones[0], "", zones[1], zones[2])).raw.node_count, 14);
    cr_assert_eq(
        read_plan(text_of(plan, zones[0], "pair ab b Vertex 3 6 1 4\n", zones[1], zones[2]))
            .raw.node_count,
        16);
}

Test(cgns, a_pole_is_not_collapsed)
{
    block_plan half = {{3, 4, 2}, .step = {{1}, {0, 60}, {0, 0, 1}}, .polar = true};
    const char *a = block("a", half);
    half.origin[1] = 180;
    mesh_raw raw = read_plan(text_of("base 3\n%s%s", a, block("b", half))).raw;
    cr_assert_eq(raw.node_count, 3L * 6 * 2);
}

Test(cgns, a_rotation_is_exact_whatever_its_stated_sign_and_unit)
{
    const double angles[] = {M_PI / 7, -M_PI / 7, 180.0 / 7};
    for (int i = 0; i < MESH_LENGTH(angles); i++) {
        block_plan plan = {
            {3, 3, 2}, {1}, {{1}, {0, 90.0 / 7}, {0, 0, 1}}, .polar = true, .single = i == 2};
        mesh_raw raw = read_plan(text_of("base 3\n%sabut on w 1 1 1 3 1 2 1 3 1 3 3 2 1 2 3\n"
                                         "periodic 0 0 0 0 0 %g 0 0 0\n"
                                         "abut back w 1 3 1 3 3 2 1 1 1 3 1 2 1 2 3\n"
                                         "periodic 0 0 0 0 0 %g 0 0 0",
                                         block("w", plan), angles[i], -angles[i]))
                           .raw;
        cr_assert(raw.link_count == 1 && raw.pair_count == 6 && raw.node_count == 18);
        cr_assert_float_eq(raw.links[0].transform.a[1][0], sin(M_PI / 7), 1e-15);
        expect_pairs_fit(&raw, plan.single ? 1e-6 : 1e-14);
        run_ok("mesh-partition -o out.h5 mesh.adf");
        cr_assert_eq(h5_numbers("out.h5", "/mesh/node_tag").count, 18 - 6);
    }
}

Test(cgns, a_translation_by_nodes_or_by_faces)
{
    const char *links[] = {"pair p s Vertex 1 4 3 6\nperiodic 0 0 0 0 0 0 2 0 0",
                           "pair p s FaceCenter 3 4\nperiodic 0 0 0 0 0 0 2 0 0",
                           "pair p s Vertex 1 4 3 6"};
    for (int i = 0; i < MESH_LENGTH(links); i++) {
        mesh_raw raw = read_plan(text_of("base 2\n%s%s", strip("s", 0.1), links[i])).raw;
        cr_assert(raw.link_count == 1 && raw.pair_count == 2);
        expect_pairs_fit(&raw, 1e-15);
    }
}

Test(cgns, what_cannot_be_read_is_named)
{
    static const char *const cases[][2] = {
        {"section poly NGON_n 5 5 5 1 2 3 6 4", "1 cell is a polygon (cell 5)"},
        {"section bad BAR_2 5 5 1 7", "/Base/s/bad: element 5 has node 7"},
        {"pair p nowhere Vertex 1 4 3 6", "there is no zone nowhere"},
        {"zone bare 1 0 0 0", "/Base/bare: the zone has no elements"},
        {"zone t 2 0 nan 0 1 0 0", "CoordinateY: node 1 is not finite"},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++)
        foreign_refuse(write_cgns("adf", text_of("base 2\n%s%s", strip("s", 0), cases[i][0])),
                       cases[i][1]);
    foreign_refuse(write_cgns("hdf5", "base 3"), "has no zone");
}

Test(cgns, links_and_cut_files_are_refused)
{
    for (int i = 0; i < 2; i++) {
        const char *kind = i ? "adf" : "hdf5";
        run_ok("mv %s other", write_cgns(kind, text_of("base 2\n%s", strip("s", 0))));
        foreign_refuse(
            write_cgns(kind, text_of("base 2\n%slink more other /Base/s/ends", strip("s", 0))),
            "/Base/s/more: a link to another file, other,");
        run_ok("head -c $(($(wc -c < other) / 2)) other > cut");
        foreign_refuse("cut", "libcgns");
    }
}

Test(cgns, a_periodic_channel_of_two_blocks_is_the_same_on_three_ranks)
{
    write_cgns("hdf5", text_of("base 3\n%sabut p b 1 1 1 1 3 3 3 1 1 3 3 3 1 2 3\n"
                               "periodic 0 0 0 0 0 0 4 0 0\nrange floor Vertex 1 1 1 3 1 3\n%s",
                               block("a", (block_plan){{3, 3, 3}, UNIT_STEPS}),
                               block("b", (block_plan){{3, 3, 3}, {2}, UNIT_STEPS})));
    run_ok("cat mesh.hdf5 | mesh-partition -n 2 > 1.h5");
    run_ok("%s mesh-partition -n 2 -o 3.h5 mesh.hdf5", on_ranks(3));
    assert_same_files("1.h5", "3.h5");
    cr_assert_eq(h5_numbers("1.h5", "/mesh/node_tag").count, 4L * 3 * 3);
    cr_assert_eq(h5_numbers("1.h5", "/mesh/bnd_tag").count, 4);
}

Test(cgns, a_file_system_without_locks_is_no_obstacle)
{
    const char *cube = block("a", (block_plan){.n = {2, 2, 2}, UNIT_STEPS});
    const char *path = write_cgns("hdf5", text_of("base 3\n%s", cube));
    use_real_processes();
    run_ok("%s mesh-partition -o out.h5 %s", on_disk(LUSTRE_ANSWER, 0), path);
    cr_assert_eq(h5_numbers("out.h5", "/mesh/cell_type").count, 1);
}
