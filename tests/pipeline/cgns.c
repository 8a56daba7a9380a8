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
    foreign_refuse(write_cgns("adf", text_of("base 3\n%srange rim FaceCenter 1 1 1 1 1 4", box)),
                   "does not tell which faces");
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
        {"section poly NGON_n 5 5 1 2 5", "/Base/s/poly: polyhedral"},
        {"section bad BAR_2 5 5 1 7", "/Base/s/bad: element 5 has node 7"},
        {"list bad EdgeCenter 9", "s has no element 9"},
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
