/* What all commands promise on the command line. */
#include "support/stages.h"

#include "meshprep/version.h"

#include <string.h>

TestSuite(usage, IN_SCRATCH_FOLDER);

static const char *const commands[] = {"mesh-partition", "mesh-ghost", "mesh-faces",
                                       "mesh-lnodes",    "mesh-info",  "mesh-export",
                                       "mesh-prepare"};
enum { STAGES = 4 };

static model *make_file(const char *spec)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 2, 2}, .seed = 1, UNTIDY});
    return prepare(&mesh, 1, "partition: {parts: 3}\n%s", spec);
}

Test(usage, every_command_has_help_and_a_version)
{
    use_real_processes();
    for (int i = 0; i < LENGTH(commands); i++) {
        outcome help = run_ok("%s --help", commands[i]);
        cr_assert(strstr(help.out, text_of("usage: %s", commands[i])) &&
                  strstr(help.out, "--quiet") && !*help.err);
        cr_assert(strstr(run_ok("%s --version", commands[i]).out, MESHPREP_VERSION));
        run_refused(2, "--verbose", "%s --verbos=1", commands[i]);
        run_refused(2, "-Z", "%s -Z", commands[i]);
        run_refused(2, "b.h5", "%s a.h5 b.h5", commands[i]);
        run_refused(1, "nothing.h5: ", "%s nothing.h5", commands[i]);
        run_refused(1, "standard input", "%s </dev/null", commands[i]);
        run_refused(1, "folder", "%s .", commands[i]);
    }
}

Test(usage, wrong_options_have_status_2)
{
    static const char *const cases[][2] = {
        {"mesh-partition -n 0 in.msh", "--parts"},
        {"mesh-partition -n 3x in.msh", "3x"},
        {"mesh-partition -n 2000000000 in.msh", "16777216"},
        {"mesh-partition -n 99999999999999999999 in.msh", "--parts"},
        {"mesh-partition -m chaco in.msh", "hilbert"},
        {"mesh-partition -m file in.msh", "file"},
        {"mesh-partition in.msh -n", "needs a value"},
        {"mesh-ghost -l -1 out.h5", "--layers"},
        {"mesh-ghost -l 1000000000 out.h5", "1000"},
        {"mesh-ghost --via cell out.h5", "node"},
        {"mesh-ghost --chain cell2nod out.h5", "cell2node"},
        {"mesh-ghost --chain cell2node.cell2face out.h5", "cell2face"},
        {"mesh-ghost -i -o new.h5 out.h5", "-i"},
        {"mesh-ghost -i < out.h5", "-i"},
        {"mesh-faces --edges=1 out.h5", "--edges"},
        {"mesh-lnodes -d 0 out.h5", "degree 0"},
        {"mesh-lnodes -d -4 out.h5", "--degree"},
        {"mesh-lnodes -d 100000 out.h5", "64"}};
    make_file("");
    for (int i = 0; i < LENGTH(cases); i++)
        cr_assert_str_empty(run_refused(2, cases[i][1], "%s %s", memory_cap(), cases[i][0]).out);
    run_refused(2, "--layers", "%s mesh-ghost -l x -i out.h5", on_ranks(3));
}

Test(usage, long_options_equal_short_ones)
{
    make_file("");
    run_ok(
        BATCH
        " mesh-partition -c spec.yaml -n 2 -m hilbert -o a.h5 in.msh + mesh-ghost -l 2 -i a.h5 + "
        "mesh-lnodes -d 2 -d -1 -i a.h5");
    run_ok(BATCH
           " mesh-partition --config spec.yaml --parts=2 --method hilbert --output b.h5 in.msh + "
           "mesh-ghost --layers 2 --in-place b.h5 + mesh-lnodes --degree=2 --degree -1 --in-place "
           "b.h5");
    assert_same_files("a.h5", "b.h5");
}

static const char *members_of(const char *file, const char *group)
{
    strings names = h5_members(file, group);
    const char *text = "";
    for (int64_t i = 0; i < names.count; i++)
        text = text_of("%s%s%s", text, i ? " " : "", names.at[i]);
    return text;
}

Test(usage, an_option_overrides_the_spec_and_a_new_spec_the_stored_one)
{
    model *m =
        make_file("ghost: {layers: 2, via: face, complete_bnds: false}\nlnodes: {degree: [2, 3]}");
    cr_assert_str_eq(h5_strings("out.h5", "/spec").at[0], read_file("spec.yaml", NULL));
    check_views(m, "cell2cellFace.cell2cellFace cell2cellFace.cell2cellFace.cell2node");
    cr_assert_str_eq(members_of("out.h5", "/lnodes"), "2 3");

    run_ok("mesh-ghost -l 1 -i out.h5 && mesh-faces --edges -i out.h5");
    check_views(m, "cell2cellFace cell2cellFace.cell2node");
    cr_assert(h5_has("out.h5", "/faces/edge"));
    run_ok("mesh-ghost --via edge -i out.h5");
    check_views(m, "cell2cellEdge.cell2cellEdge cell2cellEdge.cell2cellEdge.cell2node");
    run_ok("mesh-ghost --chain node2cell --chain cell2cell.cell2edge -i out.h5 && mesh-faces -i "
           "out.h5");
    check_views(m, "node2cell cell2cell.cell2edge");
    cr_assert(h5_has("out.h5", "/faces/edge"));
    run_ok("mesh-ghost -c <(echo 'ghost: {complete_bnds: false}') -i out.h5");
    check_views(m, "cell2cell cell2cell.cell2node");

    run_ok("mesh-partition -c spec.yaml -n 5 in.msh | mesh-lnodes -d 4 --coords > five.h5");
    cr_assert_eq(check_file("five.h5")->parts, 5);
    cr_assert_str_eq(members_of("five.h5", "/lnodes"), "4");
    cr_assert(h5_has("five.h5", "/lnodes/4/coords"));
}

Test(usage, every_stage_validates_the_whole_spec_first)
{
    make_file("");
    write_file("bad.yaml", "partition: {parts: 2}\nlnodes:\n  degre: 2\n");
    for (int i = 0; i < STAGES; i++) {
        outcome result =
            run_refused(1, "bad.yaml:3", "%s -c bad.yaml -o new.h5 out.h5", commands[i]);
        cr_assert(strstr(result.err, "degree"), "%s", result.err);
    }
    run_refused(1, "none.yaml", "mesh-ghost -c none.yaml -o new.h5 out.h5");
    run_ok("test ! -e new.h5");
}

Test(usage, stages_need_and_drop_what_depends_on_what)
{
    make_file("");
    run_ok("mesh-partition -n 2 in.msh | mesh-lnodes > nodes.h5");
    cr_assert_str_eq(members_of("nodes.h5", "/"), "lnodes mesh reference spec");
    run_refused(1, "mesh-ghost", "mesh-faces -i nodes.h5");
    run_refused(1, "mesh-partition", "mesh-ghost -o new.h5 in.msh");

    outcome again = run_ok("mesh-ghost -o new.h5 out.h5");
    cr_assert(strstr(again.err, "/faces"), "%s", again.err);
    cr_assert_str_eq(members_of("new.h5", "/"), "ghost lnodes mesh reference spec");
    run_ok("mesh-faces --edges new.h5 | mesh-faces | mesh-lnodes > back.h5");
    assert_same_files("back.h5", "out.h5");
}

Test(usage, the_summary_is_short_and_can_be_silenced_or_extended)
{
    make_file("");
    for (int i = 0; i < STAGES; i++) {
        const char *line = text_of("%s -o new.h5 %s", commands[i], i ? "new.h5" : "in.msh");
        outcome usual = run_ok("%s", line);
        cr_assert(!*usual.out && strstr(usual.err, text_of("%s: ", commands[i])) &&
                  strlen(usual.err) < 600);
        cr_assert_str_empty(run_ok("%s -q", line).err);
        outcome verbose = run_ok("%s -v", line);
        cr_assert(strstr(verbose.err, " s, peak ") && strstr(verbose.err, "phase"), "%s",
                  verbose.err);
    }
}

Test(usage, a_file_is_not_streamed_to_a_terminal_or_under_a_launcher)
{
    make_file("");
    use_real_processes();
    for (int i = 0; i < STAGES; i++) {
        outcome result =
            run_refused(2, "terminal", "script -qec '%s out.h5' /dev/null >&2", commands[i]);
        cr_assert(strstr(result.err, "-o") && !strstr(result.err, "HDF\r"));
    }
    run_refused(2, "input", "script -qec 'mesh-ghost -o new.h5' /dev/null >&2");
    cr_assert_str_empty(run_refused(2, "-o", "%s mesh-partition in.msh", on_ranks(2)).out);
    cr_assert_str_empty(run_refused(2, "-o", "%s mesh-ghost out.h5", launcher(1)).out);
    /* MPICH's launcher gives up on more unread input than a pipe holds. */
    run_ok("head -c 1000 out.h5 > start.h5");
    run_refused(2, "launcher", "%s mesh-lnodes -o new.h5 < start.h5", on_ranks(2));
}
