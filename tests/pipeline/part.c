/* One part at a time, without MPI, against the brute-force model of its file. */
#include "support/model.h"
#include "support/samples.h"

#include <math.h>
#include <string.h>

TestSuite(part, IN_SCRATCH_FOLDER);

enum { PARTS = 4 };

static const meshprep_layout *layout_of(const meshprep_part *part, entity_kind kind)
{
    const meshprep_layout *layout;
    SUCCEEDS(meshprep_part_layout(part, (meshprep_kind)(MESHPREP_CELL + kind), &layout));
    return layout;
}

static numbers widened(int64_t count, const int32_t *values)
{
    numbers list = {0};
    for (int64_t i = 0; i < count; i++)
        push(&list, values[i]);
    return list;
}

static numbers local_row(const meshprep_adjacency *a, int64_t i)
{
    return widened(a->offsets[i + 1] - a->offsets[i], a->local + a->offsets[i]);
}

static void check_adjacency(const model *m, const meshprep_part *part, const char *name)
{
    const meshprep_adjacency *local;
    meshprep_adjacency *global;
    entity_kind from;
    entity_kind to;
    ragged expected = adjacency_named(m, name, &from, &to);
    SUCCEEDS(meshprep_part_adjacency(part, name, &local));
    SUCCEEDS(meshprep_adjacency_to_global(local, layout_of(part, to), &global));
    cr_assert(local->rows == layout_of(part, from)->held && !local->global && !global->local);
    for (meshprep_local i = 0; i < local->rows; i++) {
        numbers row = {global->offsets[i + 1] - global->offsets[i],
                       (int64_t *)global->global + global->offsets[i]};
        numbers due = expected.row[meshprep_to_global(layout_of(part, from), i)];
        /* The format leaves the order of the cells at a hanging face open. */
        bool any_order = m->refined && to == CELL;
        assert_numbers(name, any_order ? sorted(row) : row, any_order ? sorted(due) : due);
    }
    meshprep_adjacency_destroy(global);
}

static void check_positions(const model *m, const meshprep_part *part, entity_kind kind)
{
    const meshprep_layout *layout = layout_of(part, kind);
    const meshprep_adjacency *nodes;
    double x[MESHPREP_MAX_NODES][3];
    SUCCEEDS(meshprep_part_adjacency(part, text_of("%s2node", kind_names[kind]), &nodes));
    for (meshprep_local i = 0; i < layout->held; i++) {
        numbers row = local_row(nodes, i);
        int status = meshprep_part_positions(part, layout->kind, i, (int)row.count, x);
        if (sorted(row).at[0] < 0) {
            FAILS("not all its nodes", status);
            continue;
        }
        SUCCEEDS(status);
        const double *expected = positions_of(m, kind, meshprep_to_global(layout, i));
        double error = 0;
        for (int k = 0; k < 3 * row.count; k++)
            error += fabs(x[k / 3][k % 3] - expected[k]);
        cr_assert(error < 1e-12);
    }
}

static void check_tables(const model *m, const meshprep_part *part, const halo *ghosts)
{
    const meshprep_tables *t = meshprep_part_tables(part);
    const int64_t *tags[KINDS] = {[CELL] = t->cell_tag, [NODE] = t->node_tag, [BND] = t->bnd_tag};
    const int16_t *types[KINDS] = {
        [CELL] = t->cell_type, [FACE] = t->face_type, [BND] = t->bnd_type};
    const meshprep_count counts[KINDS] = {t->cells, t->faces, t->edges, t->nodes, t->bnds};
    for (entity_kind kind = CELL; kind < KINDS; kind++) {
        if (kind == EDGE && m->dim < 3)
            continue;
        const meshprep_layout *layout = layout_of(part, kind);
        const int64_t *own = m->range[kind].at + t->part;
        numbers held = numbers_between(own[0], own[1]);
        numbers tag =
            tags[kind] ? h5_numbers(m->file, text_of("/mesh/%s_tag", kind_names[kind])) : held;
        push_all(&held, ghosts->ghosts[kind].row[t->part]);
        bool same = counts[kind].owned == own[1] - own[0] && counts[kind].held == held.count;
        for (meshprep_local i = 0; same && i < held.count; i++)
            same = meshprep_to_global(layout, i) == held.at[i] &&
                   (!tags[kind] || tags[kind][i] == tag.at[held.at[i]]) &&
                   (!types[kind] || types[kind][i] == m->type[kind].at[held.at[i]]) &&
                   (kind != CELL || t->cell_ring[i] == ghosts->ring.row[t->part].at[held.at[i]]);
        cr_assert(same, "%s: the %ss of part %d", m->file, kind_names[kind], t->part);
        if (kind != NODE)
            check_positions(m, part, kind);
    }
    for (int64_t i = 0, c = m->range[CELL].at[t->part]; m->refined && i < t->cells.owned; i++, c++)
        cr_assert(t->cell_tree[i] == m->tree.at[c] && t->cell_level[i] == m->level.at[c] &&
                  t->cell_anchor[i][2] == m->anchor.at[3 * c + 2]);
    cr_assert(t->transform_count * 16LL == m->transforms.count);
    for (int k = 0; k < m->transforms.count; k++)
        cr_assert(t->transforms[k / 16][k / 4 % 4][k % 4] == m->transforms.at[k]);
}

/* Renumbered, both connectivities index the real nodes followed by the ghost nodes. */
static void check_fem(const meshprep_part *part)
{
    const meshprep_fem *fem;
    const meshprep_adjacency *cell2node;
    SUCCEEDS(meshprep_part_fem(part, &fem));
    SUCCEEDS(meshprep_part_adjacency(part, "cell2node", &cell2node));
    numbers nodes = widened(fem->node_count, fem->nodes);
    numbers found = {0};
    numbers expected = {0};
    push_all(&nodes, widened(fem->ghost_node_count, fem->ghost_nodes));
    for (int ghost = 0; ghost < 2; ghost++) {
        const meshprep_fem_conn *conn = ghost ? &fem->ghost_conn : &fem->conn;
        int64_t size = conn->offsets[conn->cells];
        int32_t *places;
        ALLOCATE(places, size);
        SUCCEEDS(meshprep_fem_renumber(0, fem->node_count, fem->ghost_node_count, -1, size,
                                       conn->values, places));
        for (int64_t k = 0; k < size; k++)
            push(&found, places[k] < 0 ? -1 : nodes.at[places[k]]);
    }
    for (int64_t k = 0; k < cell2node->offsets[cell2node->rows]; k++)
        push(&expected, cell2node->local[k] < 0 ? -1 : cell2node->local[k]);
    assert_numbers("the FEM view", found, expected);
}

static void check_lnodes(const model *m, const meshprep_part *part, int degree)
{
    const char *group = text_of("/lnodes/%d", degree);
    const char *const names[] = {"sharers/values", "shared_mine_offset", "shared_mine_count",
                                 "owned_offset", "owned_count"};
    int p = meshprep_part_tables(part)->part;
    const meshprep_lnodes *lnodes;
    SUCCEEDS(meshprep_part_lnodes(part, degree, &lnodes));
    ragged rows = h5_ragged(m->file, text_of("%s/element_nodes", group));
    numbers codes = h5_numbers(m->file, text_of("%s/face_code", group));
    for (int64_t i = 0, c = m->range[CELL].at[p]; c < m->range[CELL].at[p + 1]; i++, c++) {
        assert_numbers("element_nodes", local_row(lnodes->element_nodes, i), rows.row[c]);
        cr_assert(lnodes->face_code[i] == codes.at[c]);
    }
    numbers ends = h5_numbers(m->file, text_of("%s/sharers/offsets", group));
    ragged shared = h5_ragged(m->file, text_of("%s/shared_nodes", group));
    cr_assert(lnodes->sharer_count == ends.at[p + 1] - ends.at[p]);
    for (int i = 0; i < lnodes->sharer_count; i++) {
        const meshprep_sharer *s = &lnodes->sharers[i];
        numbers stored = {0};
        for (int n = 0; n < LENGTH(names); n++)
            push(&stored,
                 h5_numbers(m->file, text_of("%s/%s", group, names[n])).at[ends.at[p] + i]);
        assert_numbers("a sharer",
                       NUMBERS(s->part, s->shared_mine_offset, s->shared_mine_count,
                               s->owned_offset, s->owned_count),
                       stored);
        assert_numbers("shared_nodes", widened(s->count, s->shared_nodes),
                       shared.row[ends.at[p] + i]);
    }
}

Test(part, has_all_that_the_file_holds)
{
    for (sample s = 0; s < SAMPLES; s++) {
        const char *file = make_sample(s, PARTS);
        const model *m = model_of(file);
        halo ghosts = halo_of(m, h5_text_attribute(file, "/ghost", "chains"));
        for (int p = 0; p < PARTS; p++) {
            meshprep_part *part = load_part(file, p);
            check_tables(m, part, &ghosts);
            for (int g = 0; g < 2; g++) {
                strings names = h5_members(file, g ? "/faces" : "/ghost");
                for (int64_t n = 0; n < names.count; n++)
                    if (strchr(names.at[n], '2') && !strchr(names.at[n], '_'))
                        check_adjacency(m, part, names.at[n]);
            }
            check_fem(part);
            check_lnodes(m, part, 3);
            check_lnodes(m, part, -1);
            meshprep_part_destroy(part);
        }
    }
}

Test(part, groups_are_where_the_mesh_has_them)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 2, 2}, .wires = true});
    write_msh(&mesh, "in.msh");
    run_ok("mesh-partition -n 3 in.msh | mesh-ghost > a.h5");
    for (int p = 0; p < 3; p++) {
        meshprep_part *part = load_part("a.h5", p);
        const meshprep_tables *t = meshprep_part_tables(part);
        bool member[100];
        double x[8][3];
        SUCCEEDS(meshprep_part_group(part, MESHPREP_NODE, "rail", member));
        for (meshprep_local i = 0; i < t->nodes.held; i++)
            cr_assert(member[i] == (t->coords[i][1] == 0 && t->coords[i][2] == 0));
        SUCCEEDS(meshprep_part_group(part, MESHPREP_CELL, "left", member));
        for (meshprep_local i = 0; i < t->cells.held; i++) {
            SUCCEEDS(meshprep_part_positions(part, MESHPREP_CELL, i, 8, x));
            cr_assert(member[i] == (x[0][0] + x[6][0] < 4));
        }
        SUCCEEDS(meshprep_part_group(part, MESHPREP_BND, "ymax", member));
        for (meshprep_local i = 0; i < t->bnds.owned; i++) {
            SUCCEEDS(meshprep_part_positions(part, MESHPREP_BND, i, 8, x));
            cr_assert(member[i] == (x[0][1] + x[2][1] == 4));
        }
        FAILS("ymax", meshprep_part_group(part, MESHPREP_BND, "left", member));
        FAILS("room for 7", meshprep_part_positions(part, MESHPREP_CELL, 0, 7, x));
        FAILS("no cell 99", meshprep_part_positions(part, MESHPREP_CELL, 99, 8, x));
        meshprep_part_destroy(part);
    }
}

static int ask(const meshprep_part *part, int question)
{
    const meshprep_layout *layout;
    const meshprep_adjacency *adjacency;
    const meshprep_lnodes *lnodes;
    switch (question) {
    case 0:
        return meshprep_part_layout(part, MESHPREP_NODE, &layout);
    case 1:
        return meshprep_part_adjacency(part, "face2cell", &adjacency);
    case 2:
        return meshprep_part_adjacency(part, "edge2node", &adjacency);
    default:
        return meshprep_part_lnodes(part, 2, &lnodes);
    }
}

Test(part, says_which_command_adds_what_is_missing)
{
    const char *file = "it's here.h5";
    test_mesh mesh = grid((grid_plan){.n = {2, 2, 2}});
    write_msh(&mesh, "in.msh");
    run_ok("mesh-partition -n 2 in.msh -o \"%s\"", file);
    meshprep_part *part = load_part(file, 1);
    const meshprep_adjacency *rows = meshprep_part_tables(part)->global_cell2node;
    cr_assert(rows->rows == 4);
    assert_numbers("cell2node", (numbers){8, (int64_t *)rows->global},
                   h5_ragged(file, "/mesh/cell2node").row[4]);
    for (int question = 0; question < 4; question++) {
        FAILS("run: ", ask(part, question));
        run_ok("%s", strstr(meshprep_error(), "run: ") + 5);
        meshprep_part_destroy(part);
        part = load_part(file, 1);
        SUCCEEDS(ask(part, question));
    }
    const meshprep_fem *fem;
    FAILS("ghost: {store: [node2cell]}", meshprep_part_adjacency(part, "node2cell", &rows));
    FAILS("did you mean 'cell2node'", meshprep_part_adjacency(part, "cell2nodes", &rows));
    FAILS("not refined", meshprep_part_adjacency(part, "face2child", &rows));
    FAILS("ghost: {fem: c}", meshprep_part_fem(part, &fem));
    meshprep_part_destroy(part);
    FAILS("no part 2", meshprep_part_load_one(file, 2, &part));
    FAILS("MPI_Init", meshprep_part_load(MPI_COMM_WORLD, file, &part));
}

Test(part, an_adjacency_in_the_wrong_state_is_named)
{
    meshprep_part *part = load_part(make_sample(PLANE_SAMPLE, 2), 0);
    const meshprep_adjacency *local;
    meshprep_adjacency *global;
    meshprep_adjacency *result;
    meshprep_exchange *exchange;
    SUCCEEDS(meshprep_part_adjacency(part, "cell2node", &local));
    SUCCEEDS(meshprep_adjacency_to_global(local, layout_of(part, NODE), &global));
    FAILS("cell2node holds local numbers",
          meshprep_adjacency_to_local(local, layout_of(part, NODE), &result));
    FAILS("cell2node holds global numbers",
          meshprep_adjacency_to_global(global, layout_of(part, NODE), &result));
    FAILS("layout of the nodes",
          meshprep_adjacency_to_global(local, layout_of(part, CELL), &result));
    FAILS("communicator", meshprep_exchange_new(layout_of(part, CELL), MESHPREP_TO_GHOSTS,
                                                MPI_REPLACE, MPI_INT, 1, &exchange));
    meshprep_adjacency_destroy(global);
    meshprep_part_destroy(part);
}
