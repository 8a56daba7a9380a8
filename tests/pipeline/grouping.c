/* The spec's mesh.groups; grouping.py writes the meshes and knows the answers. */
#include "support/python.h"

#include <string.h>

#define PYTHON(...) RUN_PYTHON("grouping", __VA_ARGS__)

TestSuite(grouping, .init = enter_scratch_folder, .fini = leave_scratch_folder, .timeout = 900);

static const char regions[] =
    "    - {name: left, plane: {point: [0, 0, 0], normal: [1, 0, 0]}}\n"
    "    - {name: right, tag: 40, plane: {point: [3, 9, 9], normal: [-5, 0, 0]}}\n"
    "    - {name: patch, box: {min: [1, 0], max: [3, 1]}}\n"
    "    - {name: patch, sphere: {center: [0, 0, 0], radius: 1.5}}\n"
    "    - {name: top, plane: {point: [0, 0, 2], normal: [0, 0, 1]}}\n";
static const char fields[] = "    - {name: hard, field: rock, values: [3, 9]}\n"
                             "    - {name: bed, field: rock}\n"
                             "    - {field: rock}\n";

static void expect_refusal(const char *input, const char *rules, const char *words)
{
    write_file("bad.yaml", "mesh:\n  groups: [%s]\n", rules);
    run_refused(1, words, "mesh-partition -c bad.yaml -o bad.h5 %s", input);
}

Test(grouping, regions_and_fields_make_groups_on_any_input_and_ranks)
{
    static const char pair[] = "  periodic: {from: left, to: right}\n";
    static const char rest[] = "partition: {parts: 2, method: hilbert}\n";
    PYTHON("write_block('in.vtk')");
    write_file("all.yaml", "mesh:\n  groups:\n%s%s%s%s", fields, regions, pair, rest);
    write_file("some.yaml", "mesh:\n  groups:\n%s%s%s", fields, regions, rest);
    write_file("fine.yaml", "refine: {level: 1, group: top}\n");

    /* The second run also unpacks its input on several ranks. */
    run_ok("mesh-partition -c all.yaml -o one.h5 in.vtk && gzip < in.vtk > in.gz && mkdir tmp");
    run_ok("TMPDIR=$PWD/tmp %s mesh-partition -c all.yaml -o three.h5 in.gz", on_ranks(3));
    run_ok("! ls -A tmp | grep meshprep");
    run_ok("cat in.gz | mesh-partition -n 3 -o plain.h5");
    run_ok("%s mesh-partition -c some.yaml -o later.h5 plain.h5", on_ranks(2));
    const char *said = run_ok("mesh-partition -c all.yaml -o again.h5 one.h5").err;
    cr_expect(!strstr(said, "made") && !strstr(said, "warning"), "%s", said);
    cr_expect(!strstr(run_ok("mesh-partition -o anew.h5 one.h5").err, "into the group"));
    PYTHON("check_same('one.h5', 'three.h5')\n"
           "for name in 'one', 'later', 'again', 'anew': check_block(name + '.h5')");

    run_ok("mesh-prepare -c all.yaml -c fine.yaml -o fine.h5 in.vtk && mesh-info --check fine.h5");
    said = run_ok("mesh-partition -c all.yaml -o finer.h5 fine.h5").err;
    cr_expect(strstr(said, "stay as they are"), "%s", said);
    expect_refusal("fine.h5", "{name: new, field: rock}", "refined already");

    expect_refusal("in.vtk", "{name: a, plane: {point: [1, 0], normal: [1, 0]}}",
                   "bad.yaml:2: the group \"a\" would be empty");
    expect_refusal("in.vtk", "{field: rocks}", "no field \"rocks\" to make groups of; it has");
    expect_refusal("in.vtk", "{field: depth}", "is 0.5 at cell");
    expect_refusal("in.vtk", "{name: a, field: rock, values: 4}", "any of these values");
    expect_refusal("in.vtk", "{name: a, tag: 3, field: rock, values: 9}, {field: rock}",
                   "another group of cells with the tag 3");
    run_refused(1, "a meshprep file under gzip", "gzip < one.h5 | mesh-partition -o bad.h5");
}

/* Makes groups on three ranks, and compares their dimensions, tags and sizes. */
static void expect_groups(const char *input, const char *spec, const char *groups)
{
    write_file("s.yaml", "mesh: {%s}\n", spec);
    run_ok("%s mesh-prepare -n 2 -c s.yaml -o out.h5 %s", on_ranks(3), input);
    const char *table = "sed -n '/^groups/,/^$/p' info | awk 'NR > 2 && NF { printf \"%s/%s:%s \", "
                        "$1, $2, $3 }'";
    cr_expect_str_eq(run_ok("mesh-info --check out.h5 > info && %s", table).out, groups);
}

Test(grouping, lines_and_the_inputs_own_boundary_elements)
{
    write_file("line.mesh", "MeshVersionFormatted 2\nDimension 1\nVertices 4\n0 0\n1 0\n2 0\n3 0\n"
                            "Edges 3\n1 2 0\n2 3 0\n3 4 0\n");
    expect_groups("line.mesh",
                  "groups: [{name: a, plane: {point: [0.1, 0], normal: [1, 0]}, tolerance: 0.2}, "
                  "{name: b, sphere: {center: [3, 0], radius: 1.5}}], periodic: {from: a, to: b}",
                  "0/1:1 0/2:1 ");

    /* A square of two triangles, with lines on two sides and on the diagonal. */
    write_file("square.vtk", "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                             "POINTS 4 double\n0 0 0 1 0 0 1 1 0 0 1 0\n"
                             "CELLS 5 17\n3 0 1 2\n3 0 2 3\n2 0 1\n2 1 2\n2 0 2\n"
                             "CELL_TYPES 5\n5 5 3 3 3\n"
                             "CELL_DATA 5\nSCALARS id int\nLOOKUP_TABLE default\n1 2 5 2 2\n");
    expect_groups("square.vtk",
                  "groups: [{name: all, box: {min: [0, 0], max: [1, 1]}}, {field: id}, "
                  "{name: w, field: id, values: 5}]",
                  "1/2:2 1/5:1 1/6:4 1/7:1 2/1:1 2/2:1 ");

    /* A periodic file that has no boundary elements gets them, on its seam too. */
    write_file("ring.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                           "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 3 0 0\n$EndNodes\n"
                           "$Elements\n3\n1 1 2 0 1 1 2\n2 1 2 0 1 2 3\n3 1 2 0 1 3 4\n"
                           "$EndElements\n$Periodic\n1\n0 2 1\n1\n4 1\n$EndPeriodic\n");
    run_ok("mesh-partition -o ring.h5 ring.msh");
    cr_expect(strstr(run_ok("mesh-info ring.h5").out, " 0 on the boundary"));
    expect_groups("ring.h5", "groups: {name: end, plane: {point: [3, 0], normal: [1, 0]}}",
                  "0/1:1 ");
}
