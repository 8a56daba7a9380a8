/* The rule for files that a file names, and files under gzip. */
#include "input/text/companion.h"
#include "support/reading.h"

#include <stdlib.h>
#include <string.h>

TestSuite(companion, IN_SCRATCH_FOLDER);

/* Follows the names from case/main, whose output is case/out. Gives the last file's name and text,
 * or the error. */
static const char *follow(int count, const char *const *names)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(scope, &context);
    mesh_source *source;
    char *text;
    cr_assert_eq(mesh_source_open(scope, "case/main", "case/main", &source), MESH_OK);
    cr_assert_eq(mesh_companions_allow(scope, source, "case", "case/out"), MESH_OK);
    for (int i = 0; i < count; i++)
        if (mesh_companion_open(scope, source, i ? MESH_NO_POSITION : 2, names[i], &source))
            return text_of("%s", context.error.message);
    cr_assert_eq(mesh_source_text(scope, source, (mesh_span){0, source->size}, &text), MESH_OK);
    return text_of("%s = %s", source->name, text);
}

static void make_case(void)
{
    run_ok("mkdir -p case/sub case2 && cd case && printf '1\\n2\\n' > main && printf A > a &&"
           "printf B > sub/b && printf C > c && printf D > sub/c && printf Z | gzip > sub/z.gz &&"
           "printf S > ../case2/s && printf O > out && ln out hard && ln -s ../case2/s leak &&"
           "ln -s ../case2 door && ln -s sub/b near && mkfifo pipe && cp sub/z.gz sub/b.gz");
}

Test(companion, only_regular_files_in_or_below_the_folder_are_opened)
{
    static const struct {
        const char *names[2], *result;
    } cases[] = {
        {{"a"}, "case/a = A"},
        {{"sub\\b"}, "case/sub/b = B"},
        {{"near"}, "case/near = B"},
        {{"sub/z"}, "case/sub/z.gz = Z"},
        {{"sub/b", "c"}, "case/sub/c = D"},
        {{"sub/b", "a"}, "case/a = A"},
        {{"sub/z", "../c"}, "= C"},
        {{"none"}, "case/main: line 2: cannot open case/none: No such file"},
        {{"sub/b", "none"}, "case/sub/b: cannot open case/sub/none: No such file"},
        {{"../case2/s"}, "outside the input's folder"},
        {{"sub/b", "..\\..\\case2\\s"}, "outside the input's folder"},
        {{"leak"}, "outside the input's folder"},
        {{"door/s"}, "outside the input's folder"},
        {{"pipe"}, "not a regular file"},
        {{"sub"}, "not a regular file"},
        {{"out"}, "will not replace an input"},
        {{"hard"}, "will not replace an input"},
    };
    make_case();
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        const char *result = follow(cases[i].names[1] ? 2 : 1, cases[i].names);
        cr_expect(strstr(result, cases[i].result), "case %d: %s", i, result);
    }
    const char *here = run_ok("printf %%s \"$PWD\"").out;
    cr_expect(strstr(follow(1, (const char *[]){text_of("%s/case/a", here)}), "= A"));
    cr_expect(strstr(follow(1, (const char *[]){text_of("%s/case2/s", here)}), "outside"));

    const char *loop[MESH_MAX_COMPANION_DEPTH + 1];
    for (int i = 0; i < MESH_LENGTH(loop); i++)
        loop[i] = "a";
    cr_expect_str_eq(follow(MESH_LENGTH(loop) - 1, loop), "case/a = A");
    cr_expect(strstr(follow(MESH_LENGTH(loop), loop), "more than 16 deep"));
}

Test(companion, folders_are_listed_and_a_stream_has_none)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(scope, &context);
    mesh_source *source;
    mesh_source *other;
    const char **names;
    int64_t count;
    bool exists;
    make_case();
    cr_assert_eq(mesh_source_open(scope, "case/main", "main", &source), MESH_OK);
    cr_assert(mesh_companion_exists(scope, source, "a", &exists) == MESH_OK && !exists);
    cr_assert_eq(mesh_companion_open(scope, source, MESH_NO_POSITION, "a", &other), MESH_FAILED);
    cr_expect(strstr(context.error.message, "a stream has no folder"));

    cr_assert_eq(mesh_companions_allow(scope, source, "case/", NULL), MESH_OK);
    cr_assert(mesh_companion_exists(scope, source, "sub/z", &exists) == MESH_OK && exists);
    cr_assert(mesh_companion_exists(scope, source, "sub", &exists) == MESH_OK && !exists);
    cr_assert(mesh_companion_list(scope, source, "door", &count, &names) == MESH_OK && count == 0);
    cr_assert(mesh_companion_list(scope, source, "sub", &count, &names) == MESH_OK && count == 3);
    cr_expect_str_eq(text_of("%s %s %s", names[0], names[1], names[2]), "b c z");
}

Test(companion, gzip_changes_nothing_and_its_faults_are_named)
{
    static const char *const faults[][2] = {
        {"head -c -9 a.gz", "the file ends too soon"},
        {"head -c -8 a.gz; printf 12345678", "incorrect data check"},
        {"cat a.gz a.mesh", "other bytes follow its end"},
        {"gzip < a.gz", "compressed with gzip twice"},
        {"tar cz a.mesh", "a tar archive"},
        {"gzip < /dev/null", "the file is empty"},
        {"sed 's/2 3 8/2 x 8/' a.mesh | gzip", "bad.gz: line 9: expected a vertex number"},
        /* Were the rest unpacked, its end would be found missing. */
        {"head -c 200000 /dev/zero | gzip | head -c -9", "not a known mesh format"},
        {"gzip < a.mesh; head -c 1000000 /dev/zero | tr '\\0' ' ' | gzip > blank;"
         "for i in $(seq 200); do echo blank; done | xargs cat",
         "far more than a mesh's do"},
    };
    write_file("a.mesh", "MeshVersionFormatted 2\nDimension 1\nVertices 3\n0 0\n.5 0\n2 0\n"
                         "Edges 2\n1 2 7\n2 3 8\n");
    run_ok("mkdir tmp && gzip < a.mesh > a.gz && cp a.gz a.geo.gz &&"
           "(head -c 30 a.mesh | gzip; tail -c +31 a.mesh | gzip; head -c 9 /dev/zero) > members");
    setenv("TMPDIR", "tmp", true);
    const char *plain = dump_of("a.mesh");
    cr_assert(!strstr(plain, "a.mesh"), "%s", plain);
    cr_expect_str_eq(dump_of("a.gz"), plain);
    cr_expect_str_eq(dump_of("members"), plain);
    cr_expect(strstr(dump_of("a.geo.gz"), "a script under gzip is never run"));
    for (int i = 0; i < MESH_LENGTH(faults); i++) {
        run_ok("(%s) > bad.gz", faults[i][0]);
        const char *said = dump_of("bad.gz");
        cr_expect(strstr(said, "bad.gz: ") && strstr(said, faults[i][1]), "case %d: %s", i, said);
    }
    run_ok("rmdir tmp");
    cr_expect(strstr(dump_of("a.gz"), "a.gz: cannot unpack it in tmp: No such file"));
}
