/* Geometries, which the Gmsh SDK meshes in a program of its own. */
#include "support/foreign.h"
#include "support/h5.h"
#include "support/stages.h"

#include <math.h>
#include <string.h>

TestSuite(geo, IN_SCRATCH_FOLDER);

enum { LINE = 1, TRIANGLE = 2, QUADRANGLE = 3, TETRAHEDRON = 4, QUADRANGLE_9 = 10 };

/* A unit square of n by n quadrangles. */
#define SQUARE                                                                                     \
    "DefineConstant[n = 2];\n"                                                                     \
    "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};\n"    \
    "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};\n"                    \
    "Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};\n"                                    \
    "Transfinite Curve{1:4} = n + 1; Transfinite Surface{1}; Recombine Surface{1};\n"
#define BOX "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 1, 1};\n"

static foreign_result with_setting(const char *script, const char *setting)
{
    write_file("in.geo", "%s", script);
    return foreign_try(
        (mesh_input){.path = "in.geo", .setting_count = setting != NULL, .settings = &setting});
}

static foreign_result mesh_script(const char *script)
{
    write_file("in.geo", "%s", script);
    return foreign_read("in.geo");
}

Test(geo, groups_choose_the_elements_as_in_gmsh)
{
#define GROUPED                                                                                    \
    SQUARE "Physical Surface(\"caf\xe9 au lait\", 7) = {1}; Physical Curve(3) = {1, -2};\n"
    foreign_result grouped = mesh_script(GROUPED);
    cr_assert_eq(count_members(&grouped.raw, 2, "caf\xc3\xa9 au lait", 0), 4);
    cr_assert(count_members(&grouped.raw, 1, NULL, 3) == 4 && count_type(&grouped.raw, LINE) == 4);
    cr_assert_str_empty(grouped.warnings);
    foreign_result spare = mesh_script(GROUPED "Point(9) = {5, 5, 0};\n");
    cr_assert_eq(spare.raw.node_count, 9);
    foreign_result all = mesh_script(GROUPED "Mesh.SaveAll = 1;\n");
    cr_assert_eq(count_type(&all.raw, LINE), 8);
    foreign_result rim = mesh_script(SQUARE "Physical Curve(3) = {1};\n");
    cr_assert(count_type(&rim.raw, QUADRANGLE) == 0 && strstr(rim.warnings, "no physical group"));
}

Test(geo, the_scripts_own_mesh_and_options_stand)
{
    foreign_result refined = mesh_script(SQUARE "Mesh 2; RefineMesh; PartitionMesh 2;\n");
    cr_assert(count_type(&refined.raw, QUADRANGLE) == 16 && count_type(&refined.raw, LINE) == 16);
    foreign_result curved = mesh_script(SQUARE "Periodic Curve{2} = {4} Translate{1, 0, 0};\n"
                                               "Mesh.ElementOrder = 2; Mesh.ScalingFactor = 10;\n");
    cr_assert_eq(count_type(&curved.raw, QUADRANGLE_9), 4);
    cr_assert_float_eq(position_of(&curved.raw, 3)[0], 10, 1e-12);
    cr_assert_geq(curved.raw.pair_count, 5);
    expect_pairs_fit(&curved.raw, 1e-9);
}

Test(geo, settings)
{
    run_ok("mkdir parts");
    write_file("parts/square.geo", SQUARE);
    foreign_result result = with_setting("Include \"parts/square.geo\";\n", "n=5");
    cr_assert(count_type(&result.raw, QUADRANGLE) == 25 && !*result.warnings);
    result = with_setting(SQUARE "Physical Surface(Str(name)) = {1};\n", "name=a\"; Exit; //");
    cr_assert_eq(count_members(&result.raw, 2, "a\"; Exit; //", 0), 4);
    result = with_setting(SQUARE "Mesh.ElementOrder = 1;\n", "Mesh.ElementOrder=2");
    cr_assert_eq(count_type(&result.raw, QUADRANGLE_9), 4);
    cr_assert(
        strstr(with_setting(SQUARE "// nn\n", "nn=5").warnings, "nn=5: the script does not use"));
    cr_assert(strstr(with_setting("n = 3;\n" SQUARE, "n=5").warnings, "the script assigns n"));
    cr_assert(strstr(with_setting(SQUARE, "n;x=5").error, "expected NAME=VALUE"));
}

Test(geo, faults_in_a_script_are_errors)
{
    static const char *const cases[][2] = {
        {SQUARE "Point(9) = {0, 0;\n", "line 6: syntax error"},
        {"General.Verbosity = 0;\n" SQUARE "Include \"absent.geo\";\n", "absent.geo"},
        {SQUARE "\xc2\xa0Mesh.ElementOrder = 2;\n", "line 6: outside comments"},
        {SQUARE "Exit;\n", "does a script say Exit?"},
        {SQUARE "System \"kill -SEGV $PPID\";\n", "Gmsh "},
        {"// nothing\n", "no curve, surface or volume"},
        {"Merge \"mixed.msh\";\n", "only 1 of the model's 2 elements"},
    };
    write_file("mixed.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n7\n1 0 0 0\n2 2 0 0\n3 0 2 0\n"
               "4 2 2 0\n5 2 1 0\n6 1 2 0\n7 1 1 0\n$EndNodes\n$Elements\n2\n"
               "1 2 2 1 1 1 2 3\n2 9 2 1 1 2 4 3 5 6 7\n$EndElements\n");
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        write_file("in.geo", "%s", cases[i][0]);
        foreign_refuse("in.geo", cases[i][1]);
    }
}

Test(geo, text_as_people_save_it)
{
    foreign_result clean = mesh_script(SQUARE "Physical Surface(\"\xc3\xa9\") = {1};\n");
    static const char *const changes[] = {"sed 's/$/\\r/'", "sed '1s/^/\\xef\\xbb\\xbf/'",
                                          "iconv -f utf-8 -t utf-16", "tr '\\n' ' '"};
    for (int i = 0; i < MESH_LENGTH(changes); i++) {
        run_ok("%s < in.geo > saved.geo", changes[i]);
        foreign_result saved = foreign_read("saved.geo");
        expect_same_raw(&clean.raw, &saved.raw);
    }
}

Test(geo, cad_is_meshed_at_a_size_with_a_group_for_each_face)
{
    write_file("make.geo", BOX "Save \"box.step\"; Save \"box.brep\";\n");
    run_ok("gmsh make.geo -parse_and_exit && mv box.step step && mv box.brep brep");
    for (int i = 0; i < 2; i++) {
        const char *path = i ? "step" : "brep";
        foreign_result coarse = foreign_try((mesh_input){.path = path, .size = 0.5});
        foreign_result fine = foreign_try((mesh_input){.path = path, .size = 0.125});
        cr_assert(!coarse.error && !fine.error);
        /* A face of area 1 has about 4 / (sqrt(3) size^2) triangles. */
        for (int face = 1; face <= 6; face++) {
            cr_assert_float_eq((double)count_members(&fine.raw, 2, NULL, face), 148, 40);
            cr_assert_float_eq((double)count_members(&coarse.raw, 2, NULL, face), 9, 6);
        }
        cr_assert_eq(count_members(&fine.raw, 3, NULL, 1), count_type(&fine.raw, TETRAHEDRON));
        cr_assert(
            strstr(foreign_try((mesh_input){.path = path, .size = 1e-5}).error, "model's unit"));
        run_ok("head -n -6 %s > cut", path);
        foreign_refuse("cut", "cut short");
    }
}

Test(geo, nothing_runs_but_the_named_script)
{
    write_file("marker", "System \"touch $PWD/ran\";\n");
    write_file("in.geo", SQUARE);
    write_file("make.geo", BOX "Save \"box.step\";\n");
    run_ok(
        "gmsh make.geo -parse_and_exit && for f in in.geo.opt box.step.opt .gmshrc .gmsh-options "
        "script.txt script.step; do cp marker $f; done");
    const char *partition = "HOME=$PWD GMSH_HOME=$PWD mesh-partition -o out.h5";
    run_ok("%s in.geo && %s box.step", partition, partition);
    run_refused(1, "script.txt", "%s script.txt", partition);
    run_refused(1, "script.step", "%s script.step", partition);
    run_refused(1, "", "%s < marker", partition);
    run_ok("(echo 'ISO-10303-21;'; cat marker; echo 'END-ISO-10303-21;') > both.step");
    run_refused(1, "both.step", "%s both.step", partition);
    run_ok("! ls ran");
    /* The marker does work. */
    run_ok("cat in.geo marker > named.geo && %s named.geo && ls ran", partition);
}

Test(geo, the_reader_dies_with_its_parent_and_leaves_nothing)
{
    use_real_processes();
    write_file("slow.geo", "System \"echo $PPID > reader\";\nSleep 200;\n");
    run_ok("mesh-partition -o out.h5 slow.geo & until [ -s reader ]; do kill -0 $! || exit; sleep "
           "0.05; done\n"
           "kill -KILL $!; while grep -qs '^State:.[^Z]' /proc/$(cat reader)/status; do sleep "
           "0.05; done");
    cr_assert_str_eq(run_ok("ls; find $TMPDIR -type f -not -path '*ompi*'").out,
                     "reader\nslow.geo\n");
}

Test(geo, the_mesh_is_gmshs_own_on_any_number_of_ranks)
{
    write_file("in.geo",
               BOX "Periodic Surface{2} = {1} Translate{1, 0, 0};\nMesh.ElementOrder = 2;\n"
                   "Mesh.MeshSizeMax = 0.3; Physical Volume(1) = {1}; Physical Surface(2) = {3};\n"
                   "Printf(\"chatter\"); System \"echo chatter\";\n");
    outcome one = run_ok("mesh-partition -n 3 in.geo > 1.h5");
    cr_assert(!strstr(one.err, "chatter") && !strstr(one.err, "warning"), "%s", one.err);
    run_ok("OMP_NUM_THREADS=2 %s mesh-partition -n 3 -o 3.h5 in.geo", on_ranks(3));
    assert_same_files("1.h5", "3.h5");
    run_ok("gmsh -3 -nt 1 -bin in.geo && mesh-partition -n 3 -o saved.h5 in.msh");
    static const char *const lists[] = {"cell2node/values", "cell_tag", "node_tag",
                                        "bnd2node/values"};
    for (int i = 0; i < MESH_LENGTH(lists); i++) {
        const char *path = text_of("/mesh/%s", lists[i]);
        assert_numbers(path, h5_numbers("1.h5", path), h5_numbers("saved.h5", path));
    }
    write_file("bad.geo", "Point(;\n");
    run_refused(1, "bad.geo: line 1", "%s mesh-partition -o bad.h5 bad.geo", on_ranks(3));
}

Test(geo, gmsh_sees_the_job_but_not_the_launcher)
{
    use_real_processes();
    write_file("a.geo", "SystemCall \"env > seen\";\n"
                        "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2};\n");
    run_ok("%s env SLURM_ARRAY_TASK_ID=5 OMPI_MCA_io_base_verbose=0 mesh-partition -o a.h5 a.geo",
           launcher(2));
    run_ok("grep -x SLURM_ARRAY_TASK_ID=5 seen && grep -x OMPI_MCA_io_base_verbose=0 seen");
    const char *signs = "PMI_|PMIX_(RANK|NAMESPACE|SERVER)|OMPI_(COMM_|MCA_ess=|MCA_orte_hnp)";
    cr_assert_str_empty(run("grep -E '^(%s)' seen", signs).out);
}
