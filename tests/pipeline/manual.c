/* The manual and the completion say what the commands do. */
#include "input/spec/schema.h"
#include "input/spec/spec.h"
#include "support/run.h"

#include <criterion/parameterized.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>

TestSuite(manual, IN_SCRATCH_FOLDER);

static const char *const commands[] = {"mesh-partition", "mesh-ghost", "mesh-faces",
                                       "mesh-lnodes",    "mesh-info",  "mesh-export",
                                       "mesh-prepare"};

/* As a reader sees it, without bold, underlining or broken lines. */
static const char render[] = "mandoc -Tascii -O width=999 | sed 's/.\\x08//g'";

typedef struct {
    char name[64];
} page;

ParameterizedTestParameters(manual, examples_run)
{
    static page pages[64];
    size_t count = 0;
    glob_t found;
    if (glob(SOURCE_DIR "/man/*.[157]", 0, NULL, &found) == 0) {
        for (; count < found.gl_pathc && count < 64; count++)
            snprintf(pages[count].name, sizeof(page), "%s", basename(found.gl_pathv[count]));
        globfree(&found);
    }
    return cr_make_param_array(page, pages, count);
}

ParameterizedTest(page *each, manual, examples_run)
{
    use_real_processes();
    write_file("blocks.awk", "%s",
               "BEGIN { print \".Dd\\n.Dt A 1\\n.Os\\n.Sh A\\n.Bd -literal\\n#begin\" }\n"
               "/^\\.Sh/ { examples = $2 == \"EXAMPLES\" }\n"
               "/^\\.Ed/ { block = 0 }\n"
               "block { print }\n"
               "/^\\.Bd -literal/ { block = examples }\n"
               "END { print \"#end\\n.Ed\" }\n");
    const char *script = run_ok("awk -f blocks.awk '%s/man/%s' | %s | sed 's/^     //' |"
                                "sed '1,/^#begin$/d; /^#end$/,$d'",
                                SOURCE_DIR, each->name, render)
                             .out;
    cr_assert(*script || !strstr(each->name, ".1"), "%s has no example", each->name);
    write_file("examples", "%s", script);
    outcome result = run("mkdir empty && cd empty && cp -r '%s/configs' . &&"
                         "%s bash -euxo pipefail ../examples",
                         SOURCE_DIR, plain_mpirun_variables());
    size_t length = strlen(result.err);
    cr_assert_eq(result.status, 0, "%s: ...%s", each->name,
                 result.err + (length > 1500 ? length - 1500 : 0));
}

static const char *rendered(const char *name)
{
    return run_ok("cat '%s/man/%s' | %s", SOURCE_DIR, name, render).out;
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = text; (at = strstr(at, word)); at++)
        if ((at == text || strchr(" \n([{", at[-1])) && strchr(" \n,.:=)]", at[strlen(word)]))
            return true;
    return false;
}

/* What bash offers for the last of the words, a line each. */
static const char *completions(const char *words)
{
    return run_ok("source '%s/scripts/completion.bash' && COMP_WORDS=(%s) &&"
                  "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) && spec=$(complete -p $COMP_WORDS) &&"
                  "spec=${spec#*-F } && ${spec%%%% *} $COMP_WORDS &&"
                  "for word in \"${COMPREPLY[@]}\"; do echo \"$word\"; done",
                  SOURCE_DIR, words)
        .out;
}

Test(manual, every_option_is_in_the_page_and_the_completion)
{
    for (int c = 0; c < MESH_LENGTH(commands); c++) {
        const char *manual = rendered(text_of("%s.1", commands[c]));
        const char *offered = completions(text_of("%s -", commands[c]));
        char *options = text_of(
            "%s", run_ok("%s --help | grep -oE '^ +(-., )?--[a-z-]+' | tr -d ,", commands[c]).out);
        cr_assert(has_word(options, "--version"), "%s", options);
        for (char *option = strtok(options, " \n"); option; option = strtok(NULL, " \n")) {
            cr_expect(has_word(manual, option), "%s.1 lacks %s", commands[c], option);
            cr_expect(option[1] != '-' || has_word(offered, option), "%s %s is not completed",
                      commands[c], option);
        }
    }
}

Test(manual, values_are_completed)
{
    const char *methods = "";
    for (const char *const *name = mesh_method_names; *name; name++)
        methods = text_of("%s%s\n", methods, *name);
    cr_expect_str_eq(completions("mesh-partition -m ''"), methods);
    cr_expect_str_eq(completions("mesh-partition --method ="), methods);
    cr_expect_str_eq(completions("mesh-ghost --via = e"), "edge\n");
    cr_expect_str_eq(completions("mesh-export --format s"), "svg\n");
    cr_expect_str_eq(completions("mesh-faces --ed"), "--edges\n");
    cr_expect_str_empty(completions("mesh-faces a"), "the names of files are left to bash");
}

static void expect_documented(const char *manual, const mesh_spec_key *table)
{
    for (; table && table->name; table++) {
        cr_expect(has_word(manual, table->name), "meshprep-spec.5 lacks the key %s", table->name);
        for (const char *const *name = table->names; name && *name; name++)
            cr_expect(has_word(manual, *name), "meshprep-spec.5 lacks the value %s", *name);
        expect_documented(manual, table->keys);
    }
}

Test(manual, every_key_of_the_spec_is_in_its_page)
{
    expect_documented(rendered("meshprep-spec.5"), mesh_spec_schema);
}
