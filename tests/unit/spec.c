#include "input/spec/spec.h"

#include "core/base/limits.h"
#include "core/base/nearest.h"
#include "support/run.h"

#include <string.h>
#include <unistd.h>

static mesh_context context;
static mesh_scope storage;
static mesh_scope *scope;
static const char *warnings;

static void hear(mesh_context *from, mesh_event event, const char *text)
{
    (void)from;
    if (event == MESH_WARNING)
        warnings = text_of("%s%s\n", warnings, text);
}

static void forget_messages(void)
{
    context = mesh_context_on(MPI_COMM_NULL);
    context.listen = hear;
    warnings = "";
}

static void begin(void)
{
    enter_scratch_folder();
    scope = mesh_scope_begin(&storage, &context);
}

static void end(void)
{
    mesh_scope_release(scope);
    leave_scratch_folder();
}

TestSuite(spec, .init = begin, .fini = end, .timeout = 900);

static mesh_spec parsed(const char *text)
{
    mesh_spec spec;
    forget_messages();
    cr_assert_eq(mesh_spec_parse(scope, "in/a.yaml", text, &spec), MESH_OK, "%s",
                 context.error.message);
    return spec;
}

static mesh_spec read_from(const char *path)
{
    mesh_spec spec;
    forget_messages();
    cr_assert_eq(mesh_spec_read(scope, path, &spec), MESH_OK, "%s", context.error.message);
    return spec;
}

static void expect_refusal(const char *text, int line, const char *words)
{
    mesh_spec spec;
    forget_messages();
    cr_expect_eq(mesh_spec_parse(scope, "a.yaml", text, &spec), MESH_FAILED, "%.200s", text);
    const char *message = context.error.message;
    const char *place = line ? text_of("a.yaml:%d: ", line) : "a.yaml: ";
    cr_expect(strstr(message, place) == message && strstr(message, words) && !strchr(message, '\n'),
              "wanted %s...%s\nfrom %.200s\ngot %s", place, words, text, message);
}

static const char *chains_of(const char *text)
{
    mesh_spec spec = parsed(text);
    mesh_chains chains;
    char *names;
    cr_assert_eq(mesh_spec_chains(scope, &spec.ghost, &chains), MESH_OK);
    cr_assert_eq(mesh_chains_format(scope, &chains, &names), MESH_OK);
    return names;
}

static const char *repeated(const char *piece, int times)
{
    size_t length = strlen(piece);
    char *text = text_of("%*s", (int)length * times, "");
    for (size_t i = 0; text[i]; i++)
        text[i] = piece[i % length];
    return text;
}

static bool is_point(const double *point, double x, double y, double z)
{
    return point[0] == x && point[1] == y && point[2] == z;
}

Test(spec, empty_specs_give_the_defaults)
{
    const char *texts[] = {"", "# nothing\n", "---\n", "{}", "mesh:\nrefine:\nghost:\n  chains:\n"};
    for (int i = 0; i < MESH_LENGTH(texts); i++) {
        mesh_spec spec = parsed(texts[i]);
        cr_expect_str_eq(spec.text, texts[i]);
        cr_expect(!spec.mesh.pairing_count && !spec.mesh.bisect && !spec.refine.count);
        cr_expect(spec.partition.parts == 0 && spec.partition.method == MESH_MULTILEVEL &&
                  spec.partition.imbalance == 0.05 &&
                  spec.partition.reorder == MESH_REORDER_HILBERT);
        cr_expect(spec.ghost.fem == MESH_NO_FEM && !spec.faces.edges && !spec.lnodes.coords);
        cr_expect(spec.lnodes.degree_count == 1 && spec.lnodes.degrees[0] == 1);
        cr_expect_str_eq(chains_of(texts[i]), "cell2cell cell2cell.cell2node cell2node.node2bnd "
                                              "cell2node.node2bnd.bnd2node");
    }
}

Test(spec, mesh_section)
{
    mesh_spec_mesh mesh =
        parsed("mesh:\n"
               "  periodic:\n"
               "    - {from: left side, to: 12}\n"
               "    - {from: a, to: b, rotate: {axis: [1, 2], center: [4, 5, 6], degrees: -60}}\n"
               "    - {from: a, to: b, rotate: {degrees: 90}}\n"
               "    - {from: in, to: out, translate: [0, 1.5D1, 2.5]}\n"
               "  elevate: 2\n  bisect: 3\n  size: 1e-2\n")
            .mesh;
    cr_assert_eq(mesh.pairing_count, 4);
    const mesh_pairing *p = mesh.pairings;
    cr_expect_str_eq(p[0].from, "left side");
    cr_expect_str_eq(p[0].to, "12");
    cr_expect_str_eq(p[1].where, "in/a.yaml:4");
    cr_expect(!p[0].has_motion && p[1].has_motion && p[3].has_motion && !mesh.ignore_links);
    cr_expect(is_point(p[1].motion.axis, 1, 2, 0) && is_point(p[1].motion.center, 4, 5, 6) &&
              p[1].motion.degrees == -60);
    cr_expect(is_point(p[2].motion.axis, 0, 0, 1) && is_point(p[2].motion.center, 0, 0, 0));
    cr_expect(p[3].motion.degrees == 0 && is_point(p[3].motion.translate, 0, 15, 2.5));
    cr_expect(mesh.elevate == 2 && mesh.bisect == 3 && mesh.size == 0.01);
}

Test(spec, refine_section)
{
    mesh_spec_refine refine = parsed("refine:\n"
                                     "  - {level: 1}\n"
                                     "  - {level: 4, sphere: {center: &c [1, 2], radius: 0.2}}\n"
                                     "  - {level: 3, box: {min: *c, max: [3, 4]}}\n"
                                     "  - {level: 2, group: wall}\n"
                                     "  - {octants: leaves.txt}\n"
                                     "  - {marks: /data/marks.txt}\n")
                                  .refine;
    cr_assert_eq(refine.count, 6);
    const mesh_rule *r = refine.rules;
    cr_expect(r[0].region == MESH_EVERYWHERE && r[0].level == 1);
    cr_expect(r[1].region == MESH_IN_SPHERE && is_point(r[1].center, 1, 2, 0) && r[1].radius == .2);
    cr_expect(r[2].region == MESH_IN_BOX && r[2].min[1] == 2 && r[2].max[1] == 4);
    cr_expect(r[2].min[2] < -1e50 && r[2].max[2] > 1e50, "a box without z has no bounds in z");
    cr_expect(r[3].region == MESH_AT_GROUP && r[3].level == 2 && strcmp(r[3].group, "wall") == 0);
    cr_expect(r[4].region == MESH_TO_OCTANTS && strcmp(r[4].path, "in/leaves.txt") == 0);
    cr_expect(r[5].region == MESH_BY_MARKS && strcmp(r[5].path, "/data/marks.txt") == 0);
    cr_expect_eq(parsed("refine: {level: 5}").refine.rules[0].level, 5);
}

Test(spec, partition_section)
{
    mesh_spec_partition p = parsed("partition:\n  parts: 64\n  method: scotch\n  reorder: rcm\n"
                                   "  weights: {hexahedron: 3, file: 2}\n  imbalance: 0.1\n"
                                   "  seed: 7\n  interior_first: yes\n")
                                .partition;
    cr_expect(p.parts == 64 && p.method == MESH_SCOTCH && p.reorder == MESH_REORDER_RCM);
    cr_expect(p.imbalance == 0.1 && p.seed == 7 && p.interior_first && !p.weight_file);
    cr_assert_eq(p.weight_count, 2);
    cr_expect(strcmp(p.weights[0].name, "hexahedron") == 0 && p.weights[0].weight == 3);
    cr_expect(strcmp(p.weights[1].name, "file") == 0 && p.weights[1].weight == 2);
    cr_expect_str_eq(p.weights[1].where, "in/a.yaml:5");

    p = parsed("partition: {file: p.txt, weights: {file: ../w.txt}}").partition;
    cr_expect(p.method == MESH_FROM_FILE && !p.weight_count);
    cr_expect_str_eq(p.file, "in/p.txt");
    cr_expect_str_eq(p.weight_file, "in/../w.txt");
    cr_expect_eq(parsed("partition: {file: p.txt, method: metis}").partition.method, MESH_METIS);
}

Test(spec, lists_lose_their_repeats_and_one_value_is_a_list)
{
    mesh_spec spec = parsed("ghost: {store: [node2cell, cell2cell, node2cell], fem: Fortran}\n"
                            "faces: {edges: true, store: cell2cellEdge}\n"
                            "lnodes: {degree: [3, -2, 3], coords: True}\n");
    cr_assert(spec.ghost.store.count == 2 && spec.faces.store.count == 1);
    cr_expect_str_eq(mesh_hop_name(spec.ghost.store.hop[1]), "cell2cell");
    cr_expect_eq(spec.faces.store.hop[0].via, MESH_EDGE);
    cr_expect(spec.ghost.fem == MESH_FEM_FORTRAN && spec.faces.edges && spec.lnodes.coords);
    cr_expect(spec.lnodes.degree_count == 2 && spec.lnodes.degrees[0] == 3 &&
              spec.lnodes.degrees[1] == -2);
}

Test(spec, shorthand_expands_and_chains_replace_it)
{
    cr_expect_str_eq(chains_of("ghost: {layers: 2, via: face, complete_bnds: false}"),
                     "cell2cellFace.cell2cellFace cell2cellFace.cell2cellFace.cell2node");
    cr_expect_str_eq(chains_of("ghost: {via: edge, complete_nodes: no, complete_bnds: no}"),
                     "cell2cellEdge");
    cr_expect_str_eq(chains_of("ghost: {layers: 0, complete_bnds: false}"), "cell2node");
    cr_expect_str_eq(chains_of("ghost: {layers: 3, chains: [bnd2node, node2edge bnd2node]}"),
                     "bnd2node node2edge");
    cr_expect_str_eq(chains_of("ghost: {chains: []}"), "");
}

Test(spec, every_hop_has_its_name)
{
    for (mesh_kind from = MESH_CELL; from < MESH_KINDS; from++)
        for (mesh_kind to = MESH_CELL; to < MESH_KINDS; to++) {
            const char *name = text_of("%s2%s", mesh_kind_names[from], mesh_kind_names[to]);
            mesh_hop hop;
            bool valid = from != to || from == MESH_CELL;
            cr_assert_eq(mesh_hop_parse(scope, name, &hop) == MESH_OK, valid, "%s", name);
            if (valid)
                cr_expect(hop.from == from && hop.to == to && !strcmp(mesh_hop_name(hop), name));
        }
    mesh_hop by_edges = {MESH_CELL, MESH_CELL, MESH_EDGE};
    cr_expect_eq(mesh_hop_in_dimension(by_edges, 2).via, MESH_FACE);
    cr_expect_eq(mesh_hop_in_dimension(by_edges, 3).via, MESH_EDGE);
}

Test(spec, nearest_name)
{
    const char *const names[] = {"line", "tetrahedron", "hexahedron", "prism", "pml", NULL};
    cr_expect_str_eq(mesh_nearest("hex", names), "hexahedron");
    cr_expect_str_eq(mesh_nearest("PRISM", names), "prism");
    cr_expect_str_eq(mesh_nearest("plm", names), "pml");
    cr_expect_str_eq(mesh_nearest(repeated("tetrahedra", 500), names), "tetrahedron");
    cr_expect_null(mesh_nearest("line", names + 5));
}

Test(spec, mistakes_name_the_line_and_the_fix)
{
    static const struct {
        const char *text;
        int line;
        const char *words;
    } cases[] = {
        {"gohst:\n  layers: 1", 1, "unknown key 'gohst'; did you mean 'ghost'?"},
        {"ghost:\n  via: node\n  layer: 1", 3, "did you mean 'layers'?"},
        {"ghost:\nlayers: 2", 2, "did you mean 'ghost.layers'?"},
        {"refine:\n- {level: 1, sphere: {centre: [0, 0]}}", 2, "did you mean 'center'?"},
        {"ghost:\n  via: node\n  via: face", 3, "duplicate key 'via'; it is also on line 2"},
        {"partition:\n  weights: {a: 1, b: 2, a: 3}", 2, "duplicate key 'a'"},
        {"partition:\n  method: metsi", 2, "did you mean 'metis'?"},
        {"partition:\n  method: [metis]", 2, "one of metis, scotch, hilbert, morton, file"},
        {"partition:\n  method: file", 2, "needs the key 'file'"},
        {"partition:\n  parts: 0", 2, "partition.parts must be an integer from 1 to 16777216"},
        {"partition:\n  parts: 99999999999999999999", 2, "must be an integer"},
        {"partition:\n  parts: 2.5", 2, "not '2.5'"},
        {"partition:\n  parts: '2'", 2, "not the quoted text '2'"},
        {"partition:\n  parts:\n  seed: 1", 2, "has no value"},
        {"partition:\n  parts:4", 2, "must be a map of 'key: value' pairs, not 'parts:4'"},
        {"partition:\n  imbalance: 1.05", 2, "a number from 0 to 1"},
        {"partition:\n  imbalance: nan", 2, "a number from 0 to 1"},
        {"partition:\n  weights: {pml: 0}", 2, "partition.weights.pml must be an integer from 1"},
        {"partition:\n  weights: {file: w.txt, pml: 2}", 2, "excludes weights by shape"},
        {"partition:\n  weights: w.txt", 2, "{file: PATH} or {field: NAME}"},
        {"mesh: {size: .inf}", 1, "a finite number above 0"},
        {"mesh: {size: 1e999}", 1, "a finite number above 0"},
        {"mesh: {size: 0}", 1, "a finite number above 0"},
        {"mesh: {elevate: 3}", 1, "from 0 to 2"},
        {"mesh: {bisect: 21}", 1, "from 0 to 20"},
        {"mesh: {periodic: [{from: a}]}", 1, "needs the key 'to'"},
        {"mesh: {periodic: {from: a, to: a}}", 1, "with itself"},
        {"mesh: {periodic: {from: a, to: b, translate: [0, 0]}}", 1, "length 0"},
        {"mesh: {periodic: {from: a, to: b, translate: [1]}}", 1, "[x, y] or [x, y, z]"},
        {"mesh: {periodic: {from: a, to: b, translate: [1, inf]}}", 1, "finite numbers"},
        {"mesh: {periodic: {from: a, to: b, rotate: {degrees: 360}}}", 1, "moves nothing"},
        {"mesh: {periodic: {from: a, to: b, rotate: {degrees: 9, axis: [0, 0]}}}", 1, "length 0"},
        {"mesh: {periodic: {from: a, to: b, tolerance: 0}}", 1, "tolerance"},
        {"refine:\n- {level: 1}\n- {group: wall}", 3, "needs the key 'level'"},
        {"refine:\n- {level: 30}", 2, "from 0 to 29"},
        {"refine:\n- {level: 1, octants: a}", 2, "takes no 'level' beside 'octants'"},
        {"refine:\n- {octants: a, marks: b}", 2, "exclude each other"},
        {"refine:\n- {level: 1, box: {min: [0, 2], max: [1, 1]}}", 2, "above its max in y"},
        {"ghost:\n  layers: -1", 2, "from 0 to 1000"},
        {"ghost:\n  complete_nodes: 1", 2, "true or false"},
        {"ghost:\n  chains:\n  - cell2cell\n  - cell2cellface", 4, "did you mean 'cell2cellFace'?"},
        {"ghost:\n  chains: cell2node.cell2bnd", 2, "does not connect"},
        {"ghost:\n  chains: cell2node.cell2bnd", 2, "did you mean 'node2bnd'?"},
        {"ghost:\n  chains: cell2node.cell2node", 2, "did you mean 'node2"},
        {"ghost:\n  chains: cell2node..node2cell", 2, "each side of every '.'"},
        {"ghost:\n  chains: [[cell2node]]", 2, "made of chains"},
        {"ghost:\n  store:\n  - node2cell\n  - cell2cellFace", 4, "put it in faces.store"},
        {"faces:\n  store: node2egde", 2, "did you mean 'node2edge'?"},
        {"lnodes:\n  degree: [1, 0]", 2, "cannot be 0"},
        {"lnodes:\n  degree: 65", 2, "from -3 to 64"},
        {"lnodes:\n  degree: []", 2, "one or more degrees"},
        {"- ghost", 1, "the spec must be a map"},
        {"ghost:\n\tlayers: 1", 2, "line 2 has a tab"},
        {"ghost:\n  via:\xc2\xa0node", 2, "line 2 has a no-break space"},
        {"ghost: {layers: 1\n\nfaces: {}", 3, "begins on line 1"},
        {"ghost:\n\n  via: \x01", 3, "not valid YAML"},
        {"ghost: {via: \"node\\0\"}", 1, "NUL"},
        {"ghost: {layers: !!int 1}", 1, "tag"},
        {"ghost: {[a]: 1}", 1, "a key must be a name"},
        {"faces: &a {}\nghost: {<<: *a}", 2, "merging"},
        {"ghost: &a {store: *a}", 1, "no complete anchor"},
        {"ghost: {}\n---\nfaces: {}", 2, "second YAML document"},
    };
    for (int i = 0; i < MESH_LENGTH(cases); i++)
        expect_refusal(cases[i].text, cases[i].line, cases[i].words);
}

Test(spec, absurd_sizes_are_refused)
{
    const char *bomb = "a0: &a0 [x, x]\n";
    for (int i = 1; i < 60; i++)
        bomb = text_of("%sa%d: &a%d [*a%d, *a%d]\n", bomb, i, i, i - 1, i - 1);
    expect_refusal(bomb, 19, "aliases expand");
    expect_refusal(text_of("[&a %s%s]", repeated("x", 500000), repeated(", *a", 9)), 1, "aliases");
    expect_refusal(repeated("[", 1000000), 1, "nested more than");
    expect_refusal(repeated("- ", 500000), 1, "nested more than");
    expect_refusal(repeated("- &a x\n", 2000), 1001, "anchors");
    expect_refusal(repeated("#", MESH_MAX_SPEC_SIZE + 1), 0, "at most 1048576 bytes");
    parsed(text_of("ghost: {chains: %scell2node}", repeated("cell2cell.", MESH_MAX_HOPS - 1)));
    expect_refusal(text_of("ghost: {chains: %scell2node}", repeated("cell2cell.", MESH_MAX_HOPS)),
                   1, "more than 1024 hops");
    expect_refusal(text_of("ghost: {chains: %s}", repeated("cell2cell ", MESH_MAX_CHAINS + 1)), 1,
                   "more than 256 chains");
}

Test(spec, keys_without_effect_get_a_warning)
{
    write_file("a.yaml", "partition: {method: metis, file: p}\nghost:\n  via: face\n  chains: []");
    read_from("a.yaml");
    cr_expect_str_eq(warnings, "a.yaml:1: partition.file is not used unless the method is 'file'\n"
                               "a.yaml:3: ghost.via is not used: ghost.chains takes its place\n");
    parsed(read_file("a.yaml", NULL));
    cr_expect_str_empty(warnings, "a stored spec warns again");
    write_file("a.yaml", "partition: {file: p, weights: {prism: 2}}");
    read_from("a.yaml");
    cr_expect(strstr(warnings, "partition.weights is not used"), "%s", warnings);
    write_file("a.yaml", "%s", "");
    read_from("a.yaml");
    cr_expect_str_eq(warnings, "a.yaml: the spec is empty, so the defaults apply\n");
}

Test(spec, files_in_any_encoding_read_alike)
{
    const char *text = "refine:\n  - {level: 2, group: entr\xc3\xa9\x65}\n  - {marks: m.txt}\n";
    const char *filters[] = {"cat",
                             "sed 's/$/ \\r/'",
                             "sed '1s/^/\\xef\\xbb\\xbf/'",
                             "iconv -f UTF-8 -t LATIN1",
                             "iconv -f UTF-8 -t UTF-16",
                             "iconv -f UTF-8 -t UTF-16BE"};
    write_file("clean.yaml", "%s", text);
    for (int i = 0; i < MESH_LENGTH(filters); i++) {
        run_ok("mkdir -p in && %s <clean.yaml >in/a.yaml", filters[i]);
        mesh_spec spec = read_from("in/a.yaml");
        cr_assert_eq(spec.refine.count, 2, "%s", filters[i]);
        cr_expect_str_eq(spec.refine.rules[0].group, "entr\xc3\xa9\x65", "%s", filters[i]);
        cr_expect_str_eq(spec.refine.rules[1].path, "in/m.txt");
    }
}

Test(spec, paths_in_a_piped_spec_start_from_the_working_directory)
{
    int ends[2];
    const char text[] = "partition: {file: p.txt}";
    cr_assert(pipe(ends) == 0 && write(ends[1], text, strlen(text)) > 0 && close(ends[1]) == 0);
    cr_expect_str_eq(read_from(text_of("/dev/fd/%d", ends[0])).partition.file, "p.txt");
}

Test(spec, unreadable_files_are_named)
{
    const char *cases[][2] = {{"none.yaml", "none.yaml: cannot open"},
                              {".", ".: cannot read"},
                              {"/dev/zero", "/dev/zero: a spec may have at most"}};
    for (int i = 0; i < MESH_LENGTH(cases); i++) {
        mesh_spec spec;
        forget_messages();
        cr_expect_eq(mesh_spec_read(scope, cases[i][0], &spec), MESH_FAILED);
        cr_expect(strstr(context.error.message, cases[i][1]), "%s", context.error.message);
    }
}

Test(spec, rules_for_groups_must_say_one_thing)
{
    static const char *const bad[][2] = {
        {"{name: a}", "needs one of the keys"},
        {"{box: {min: [0, 0], max: [1, 1]}}", "needs the key 'name'"},
        {"{name: a, field: f, sphere: {center: [0, 0], radius: 1}}", "'field'"},
        {"{name: a, plane: {point: [0, 0], normal: [0, 0]}}", "a normal of length 0"},
        {"{name: a, values: 1, box: {min: [0, 0], max: [1, 1]}}", "only beside 'field'"},
        {"{field: f, tag: 3}", "only with both 'name' and 'values'"},
        {"{field: f, values: []}", "one or more integers"},
        {"{field: f, values: 0.5}", "mesh.groups.values"},
    };
    for (int i = 0; i < MESH_LENGTH(bad); i++)
        expect_refusal(text_of("mesh:\n  groups: [%s]\n", bad[i][0]), 2, bad[i][1]);
}
