/* OpenFOAM and Fluent, which give cells by their faces. */
#include "support/h5.h"
#include "support/python.h"

#include "core/base/feature.h"

#include <string.h>

TestSuite(finite_volumes, IN_SCRATCH_FOLDER);

/* Makes NAME.h5 on three ranks, and gives the messages. */
static const char *import(const char *input, const char *name)
{
    const char *said = run_ok("%s mesh-partition -n 2 %s -o %s.h5", on_ranks(3), input, name).err;
    cr_expect(!strstr(said, "mirrored") && !strstr(said, "ignored"), "%s: %s", input, said);
    return said;
}

static void expect_same_on_one_rank(const char *input, const char *name)
{
    run_ok("mesh-partition -n 2 %s -o one.h5", input);
    run_ok("h5diff one.h5 %s.h5", name);
}

/* Periodic images are one node. */
static void expect_nodes(const char *input, int64_t count)
{
    import(input, input);
    cr_expect_eq(h5_numbers(text_of("%s.h5", input), "/mesh/node_tag").count, count, "%s", input);
}

static void expect_refusal(const char *input, const char *words)
{
    run_refused(1, words, "%s mesh-partition %s -o no.h5", on_ranks(3), input);
}

static void expect_damage_refused(const char *input, const char *file, const char *edit,
                                  const char *words)
{
    run_ok("rm -rf bad; cp -r %s bad; LC_ALL=C sed -i '%s' bad%s", input, edit, file);
    expect_refusal("bad", words);
}

static void refuse_bad_cases(void)
{
    static const struct {
        const char *input, *file, *edit, *words;
    } damages[] = {
        {"text", "points", "s/^12(/9999999999(/", "points: line 9: the list claims 9999999999"},
        {"text", "points", "s/^12(/9999999999{/", "the list claims 9999999999 items"},
        {"text", "faces", "s/ 11/ 12/", "expected the label of a point that exists"},
        {"text", "owner", "s/^0 0/0 99/", "expected the label of a cell"},
        {"text", "boundary", "s/type wall;/#include \"a\"/", "does not expand #include"},
        {"text", "boundary", "s/nFaces 2;/nFaces 1;/", "face 4 has no neighbour, and is in no"},
        {"text", "boundary", "s/nFaces 2;/nFaces 3;/", "walls has a face that is interior, or in"},
        {"box", "boundary", "s/Patch high0/Patch high1/", "cyclic patch low0 needs a neighbour"},
        {"narrow", "points", "s/^12$/11/", "points: byte"},
    };
    for (size_t i = 0; i < sizeof damages / sizeof *damages; i++)
        expect_damage_refused(damages[i].input, text_of("/constant/polyMesh/%s", damages[i].file),
                              damages[i].edit, damages[i].words);
    expect_refusal("poly", "1 cell is a polyhedron");
    run_ok("mkdir split; cp -r text split/processor0");
    expect_refusal("split", "the OpenFOAM case is decomposed");
}

Test(finite_volumes, openfoam_cases_are_read)
{
    RUN_PYTHON("finite_volumes", "write_foam_cases()");
    run_ok("touch wide/a.foam; cp -r text/constant/polyMesh moved");
    cr_expect(strstr(import("text", "text"), "left out the data \"k\": text/10/k: line 9"));
    import("bare", "bare");
    import("narrow/", "narrow");
    import("wide/a.foam", "wide");
    import("big", "big");
    import(MESH_HAS_ZLIB ? "packed" : "text", "packed");
    import("bend", "bend");
    import("half", "half");
    RUN_PYTHON("finite_volumes", "check_foam_cases(*'text bare narrow wide big packed'.split())");
    expect_same_on_one_rank("narrow", "narrow");
    import("moved", "moved");
    expect_same_on_one_rank("moved/owner", "moved");

    /* An earlier time has its own fields, and the points that were the newest then. */
    run_ok("mkdir text/2/polyMesh; sed 's/ 2.0)/ 3.0)/' moved/points > text/2/polyMesh/points");
    write_file("spec.yaml", "mesh: {fields: {time: 2}}\n");
    run_ok("mesh-partition -c spec.yaml text -o then.h5");
    cr_expect_eq(h5_reals("then.h5", "/fields/p").at[0], 2);
    cr_expect(strstr(run_ok("mesh-info then.h5").out, "to (2, 1, 3)"));
    remove_folder("text/2/polyMesh");

    expect_nodes("box", 6);
    expect_nodes("ring", 72);
    expect_same_on_one_rank("ring", "ring");
    expect_nodes("old", 72);
    expect_refusal("leaning", "cannot tell which corners of the periodic faces");
    cr_expect(strstr(import("ami", "ami"), "patch low0 is of type cyclicAMI"));
    refuse_bad_cases();
}

Test(finite_volumes, fluent_files_are_read)
{
    static const char *const inputs[] = {"text", "windows", "narrow", "big", "flat", "bend"};
    RUN_PYTHON("finite_volumes", "write_fluent_files()");
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++)
        import(inputs[i], inputs[i]);
    RUN_PYTHON("finite_volumes", "check_fluent_files(*'text windows narrow big flat'.split())");
    expect_same_on_one_rank("narrow", "narrow");
    expect_nodes("box", 6);
    expect_nodes("ring", 72);
    expect_nodes("arc", 18);

    expect_refusal("poly", "1 cell is a polyhedron");
    expect_refusal("gon", "1 cell is a polygon");
    expect_refusal("tree", "line 8: the mesh has been adapted with hanging nodes");
    expect_refusal("a.cas.h5", "a Fluent file of the HDF5 kind");
    expect_damage_refused("flat", "", "s/(2 4 5 /(2 4 fffffffff /", "no room for its");
    expect_damage_refused("flat", "", "s/(1 1 3 1)/(1 1 2 1)/", "node 3 is in no section");
    expect_damage_refused("flat", "", "s/(2 4 5 /(2 4 4 /", "has more than its header says");
    expect_damage_refused("flat", "", "s/(1a 1 2 1)/(1a 1 3 1)/", "the zones have 3 cells");
    expect_damage_refused("flat", "", "s/^1 2 1 0/1 6 1 0/", "the index of a node that exists");
    expect_damage_refused("flat", "", "$s/)$//", "the section does not end");
}
