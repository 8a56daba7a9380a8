/* The rules of `refine`, against a forest that is refined and balanced by brute force. */
#include "support/forest.h"
#include "support/stages.h"

#include <math.h>
#include <string.h>

TestSuite(refine, IN_SCRATCH_FOLDER);

static const char views[] =
    "ghost: {chains: [cell2cellEdge, cell2cellFace.cell2face, cell2cell.cell2node]}\n"
    "faces: {edges: true, store: [cell2cellFace, edge2cell]}";

static model *check_rules(forest *expected, int ranks, const char *method, const char *rules)
{
    test_mesh mesh = grid(expected->plan);
    model *m = prepare(&mesh, ranks,
                       "refine: [%s]\npartition: {parts: 5, method: %s}\n%s\n"
                       "lnodes: {degree: [1, 3, %s], coords: true}",
                       rules, method, views, negative_degrees(mesh.dim));
    balance(expected);
    assert_leaves(expected, m);
    check_leaves(m, &mesh);
    check_sides(m, &mesh);
    check_subdivision(m, &mesh);
    return m;
}

typedef struct {
    double low[3], high[3], radius;
} rounded_box;

static bool overlaps(const forest *f, octant o, const void *region)
{
    const rounded_box *box = region;
    double squares = 0;
    for (int a = 0; a < f->plain.dim; a++) {
        double gap = fmax(box->low[a] - (double)(o.low[a] + o.size) / TREE_SIZE,
                          (double)o.low[a] / TREE_SIZE - box->high[a]);
        if (gap >= box->radius)
            return false;
        squares += gap > 0 ? gap * gap : 0;
    }
    return squares == 0 || squares < box->radius * box->radius;
}

static void refine_in(forest *f, int level, rounded_box box)
{
    refine_where(f, TREE_SIZE >> level, overlaps, &box);
}

Test(refine, by_level_sphere_and_box)
{
    for (int depth = 0; depth <= 2; depth += 2) {
        forest f =
            forest_of((grid_plan){.n = {3, 2, depth}, .seed = 1, .rotate = true, .shuffle = true});
        int level = depth ? 3 : 5;
        double z = depth ? 0.93 : 0;
        refine_in(&f, !depth, (rounded_box){.radius = 100});
        refine_in(&f, level, (rounded_box){{0.91, 1.02, z}, {0.91, 1.02, z}, 0.13});
        refine_in(&f, level - 1, (rounded_box){{2.25, 0, -1}, {2.5, 0.3, 0.2}, 0});
        check_rules(
            &f, 1, "metis",
            text_of("{level: %d}, {level: %d, sphere: {center: [0.91, 1.02, %g], radius: 0.13}}, "
                    "{level: %d, box: {min: [2.25, 0, -1], max: [2.5, 0.3, 0.2]}}",
                    !depth, level, z, level - 1));
    }
}

Test(refine, by_groups_of_cells_and_of_faces)
{
    for (int depth = 0; depth <= 1; depth++) {
        forest f = forest_of((grid_plan){.n = {4, 2, depth},
                                         .seed = 2,
                                         UNTIDY,
                                         .baffle = true,
                                         .wires = true,
                                         .order = 2,
                                         .warp = 0.05});
        refine_in(&f, 2, (rounded_box){{0, 0, 0}, {1, 1, 1}, 0});
        refine_in(&f, 2, (rounded_box){{2, 0, 0}, {2, 2, 1}, 1e-9});
        refine_in(&f, 1, (rounded_box){{4, 0, 0}, {4, 2, 1}, 1e-9});
        model *m = check_rules(
            &f, 1 + depth, "hilbert",
            "{level: 2, group: first}, {level: 2, group: baffle}, {level: 1, group: xmax}");
        cr_assert_eq(h5_ragged(m->file, "/mesh/group2node").row[0].count, 1);
    }
}

/* Half of the coordinates are at a tree's sides, where balance has to cross into the next. */
static const char *random_octants(forest *f, uint64_t *state, int count, int level)
{
    const char *lines = "";
    for (int i = 0; i < count; i++) {
        int64_t tree = random_below(state, (int)f->trees.count);
        int64_t at[3] = {0};
        for (int a = 0; a < f->plain.dim; a++)
            at[a] = random_below(state, 2) ? random_below(state, 1 << level)
                                           : random_below(state, 2) * ((1L << level) - 1);
        refine_until(f, octant_in_tree(f, tree, level, at));
        lines = text_of("%s%ld %d %ld %ld %ld\n", lines, tree, level, at[0], at[1], at[2]);
    }
    write_file("leaves.txt", "%s", lines);
    return "{octants: leaves.txt}";
}

Test(refine, balance_is_the_least_across_turned_curved_and_periodic_trees)
{
    static const char *const methods[] = {"metis", "hilbert", "morton", "scotch"};
    static const grid_plan plans[] = {
        {.n = {3, 3}},
        {.n = {1, 1}, .periodic = 3},
        {.n = {2, 3}, .periodic = 1, .order = 3},
        {.n = {2, 2}, .order = 2, .incomplete = true, .in_space = true},
        {.n = {2, 2, 2}, .order = 2, .incomplete = true},
        {.n = {1, 1, 1}, .periodic = 7},
        {.n = {2, 1, 2}, .periodic = 3, .order = 2},
        {.n = {3, 2, 2}, .periodic = 7}};
    for (uint64_t i = 0; i < LENGTH(plans); i++) {
        grid_plan plan = plans[i];
        uint64_t state = plan.seed = i;
        plan.rotate = plan.shuffle = true;
        plan.jitter = 0.05;
        plan.warp = 0.02;
        forest f = forest_of(plan);
        check_rules(&f, i == 7 ? 3 : 1, methods[i % 4],
                    random_octants(&f, &state, 3, plan.n[2] ? 3 : 6));
    }
}

Test(refine, to_level_29)
{
    for (int depth = 0; depth <= 1; depth++) {
        forest f =
            forest_of((grid_plan){.n = {2, 1, depth}, .seed = 3, .rotate = true, .periodic = 1});
        int64_t last = TREE_SIZE - 1;
        refine_until(&f, octant_in_tree(&f, 1, DEEPEST, (int64_t[]){last, last, last * depth}));
        write_file("leaves.txt", "1 29 %ld %ld %ld\n", last, last, last * depth);
        model *m = check_rules(&f, 2 - depth, "hilbert", "{octants: leaves.txt}");
        cr_assert_geq(index_of(m->level, DEEPEST), 0);
    }
}

Test(refine, morton_goes_by_tree_and_then_in_z_order)
{
    uint64_t state = 4;
    forest f = forest_of((grid_plan){.n = {2, 2, 1}, .seed = 4, UNTIDY});
    model *m = check_rules(&f, 1, "morton", random_octants(&f, &state, 4, 3));
    numbers keys = {0};
    for (int64_t cell = 0; cell < count_of(m, CELL); cell++) {
        push(&keys, m->tree.at[cell] << 9);
        for (int bit = 0; bit < 9; bit++)
            keys.at[cell] |=
                (m->anchor.at[3 * cell + bit % 3] << (3 - m->level.at[cell]) >> bit / 3 & 1) << bit;
    }
    assert_numbers("the order", keys, distinct(keys));
    for (int64_t p = 0; p <= m->parts; p++)
        cr_assert_eq(m->range[CELL].at[p], p * keys.count / m->parts);
}

/* Gives old leaves at the left a mark of -1 and a few others 1 or 2, and asks for the result. */
static void mark_cells(forest *next, const model *old, uint64_t *state)
{
    const char *lines = "";
    for (int64_t cell = 0; cell < count_of(old, CELL); cell++) {
        octant o = octant_of_cell(next, old, cell);
        int mark = o.low[0] < TREE_SIZE && random_below(state, 30) ? -1 : 0;
        if (o.low[0] >= TREE_SIZE && random_below(state, 30) == 0)
            mark = 1 + random_below(state, old->dim == 2 ? 2 : 1);
        if (mark)
            lines = text_of("%s%ld %d\n", lines, cell, mark);
        rounded_box box = {0};
        for (int a = 0; a < 3; a++) {
            box.low[a] = (double)o.low[a] / TREE_SIZE;
            box.high[a] = (double)(o.low[a] + o.size) / TREE_SIZE;
        }
        refine_in(next, (int)fmax(0, (double)(old->level.at[cell] + mark)), box);
    }
    write_file("marks.txt", "%s", lines);
}

static void check_origins(const forest *f, const model *old, const model *m)
{
    ragged expected = empty_rows(count_of(m, CELL));
    for (int64_t source = 0; source < count_of(old, CELL); source++) {
        octant before = octant_of_cell(f, old, source);
        for (int64_t cell = 0; cell < expected.count; cell++)
            if (octants_overlap(f, before, octant_of_cell(f, m, cell)))
                push(&expected.row[cell], source);
    }
    ragged found = h5_ragged(m->file, "/mesh/cell2origin");
    for (int64_t cell = 0; cell < found.count; cell++)
        found.row[cell] = sorted(found.row[cell]);
    assert_rows("cell2origin", found, expected);
}

Test(refine, marks_refine_and_coarsen_and_each_cell_knows_its_origins)
{
    for (int depth = 0; depth <= 1; depth++) {
        uint64_t state = 5;
        grid_plan plan = {
            .n = {2, 1, depth}, .seed = 5, UNTIDY, .order = 2, .warp = 0.03, .periodic = 2};
        test_mesh mesh = grid(plan);
        model *old = partition(&mesh, "refine: [{level: %d}]\npartition: {parts: 3}", 3 - depth);
        write_file("spec.yaml", "refine: [{marks: marks.txt}]\npartition: {parts: 4}");
        for (int round = 0; round < 2; round++) {
            forest next = forest_of(plan);
            const char *name = text_of("%d.h5", round);
            mark_cells(&next, old, &state);
            balance(&next);
            run_ok("%s " BATCH
                   " mesh-partition -c spec.yaml -o %s %s + mesh-lnodes -d 2 --coords -i %s",
                   on_ranks(1 + 2 * round), name, old->file, name);
            model *m = check_file(name);
            assert_leaves(&next, m);
            check_leaves(m, &mesh);
            check_sides(m, &mesh);
            check_origins(&next, old, m);
            cr_assert(round ||
                      index_of(row_lengths(name, "/mesh/cell2origin"), 1 << mesh.dim) >= 0);
            old = m;
        }
    }
}

Test(refine, a_refined_file_keeps_its_leaves_and_takes_new_rules)
{
    uint64_t state = 6;
    forest f = forest_of((grid_plan){.n = {3, 2}, .seed = 6, UNTIDY, .periodic = 1});
    model *old = check_rules(&f, 1, "metis", random_octants(&f, &state, 2, 4));
    write_file("parts.yaml", "partition: {parts: 2}");
    run_ok("mesh-partition -c parts.yaml out.h5 | mesh-ghost | mesh-faces > same.h5");
    assert_leaves(&f, check_file("same.h5"));

    write_file("more.yaml", "refine: [%s]", random_octants(&f, &state, 2, 5));
    run_ok("mesh-partition -c more.yaml -n 3 out.h5 | mesh-lnodes > more.h5");
    balance(&f);
    model *m = check_file("more.h5");
    assert_leaves(&f, m);
    check_origins(&f, old, m);
}

Test(refine, other_shapes_are_pointed_to_bisection)
{
    test_mesh mesh = grid((grid_plan){.n = {3, 3}, .fill = MIXED, .seed = 1});
    refuse(&mesh, 1, "mesh.bisect", "refine: [{level: 1}]");
    refuse(&mesh, 3, "mesh.bisect", "refine: [{level: 1}]");
}

Test(refine, rules_that_cannot_fit_are_refused_with_an_estimate)
{
    static const char *const rules[] = {"{level: 29}",
                                        "{level: 12}",
                                        "{level: 20, group: xmin}",
                                        "{level: 25, sphere: {center: [1, 1, 1], radius: 0.1}}",
                                        "{level: 22, box: {min: [0, 0, 0], max: [2, 2, 0.05]}}",
                                        "{level: 22, box: {min: [0, 0, 0], max: [2, 2, 1e-9]}}"};
    test_mesh mesh = grid((grid_plan){.n = {2, 2, 2}});
    for (int i = 0; i < LENGTH(rules); i++) {
        outcome result = refuse(&mesh, 1, "refine", text_of("refine: [%s]", rules[i]));
        cr_assert(strstr(result.err, "e+") && !strstr(result.err, "out of memory"), "%s",
                  result.err);
    }
}

Test(refine, lines_that_name_nothing_are_refused)
{
    static const char *const octants[] = {"4 1 0 0 0", "-1 1 0 0 0", "0 30 0 0 0", "0 -1 0 0 0",
                                          "0 2 4 0 0", "0 2 0 -1 0", "0 2 0 0 1"};
    test_mesh mesh = grid((grid_plan){.n = {2, 2}});
    for (int i = 0; i < LENGTH(octants); i++) {
        write_file("leaves.txt", "0 1 1 1\n%s\n", octants[i]);
        refuse(&mesh, 1, "leaves.txt:2", "refine: [{octants: leaves.txt}]");
    }
    refuse(&mesh, 1, "wall", "refine: [{level: 1, group: wall}]");
    write_file("marks.txt", "0 1\n");
    refuse(&mesh, 1, "meshprep file", "refine: [{marks: marks.txt}]");

    static const char *const marks[] = {"16 1", "-1 1", "3 29"};
    partition(&mesh, "refine: [{level: 1}]");
    write_file("spec.yaml", "refine: [{marks: marks.txt}]");
    for (int i = 0; i < LENGTH(marks); i++) {
        write_file("marks.txt", "0 1\n%s\n", marks[i]);
        run_refused(1, i < 2 ? "marks.txt:2" : "cell 3",
                    "%s mesh-partition -c spec.yaml -o new.h5 out.h5", memory_cap());
    }
}
