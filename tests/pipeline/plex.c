/* The plex of each part, against the definitions applied to the brute-force model. */
#include "support/model.h"
#include "support/samples.h"

TestSuite(plex, IN_SCRATCH_FOLDER);

static entity_kind kind_at(const meshprep_plex *plex, int depth)
{
    return (entity_kind)(plex->stratum[depth].kind - MESHPREP_CELL);
}

static int depth_of(const meshprep_plex *plex, int64_t point)
{
    int depth = 0;
    while (point < plex->stratum[depth].first || point >= plex->stratum[depth].end)
        depth++;
    return depth;
}

static numbers row_of(const meshprep_adjacency *a, int64_t i)
{
    numbers row = {0};
    for (int64_t k = a->offsets[i]; k < a->offsets[i + 1]; k++)
        push(&row, a->local[k]);
    return row;
}

/* The global numbers of a point's corners, in its own order. */
static numbers corners_of(const model *m, const meshprep_plex *plex, int64_t point)
{
    entity_kind kind = kind_at(plex, depth_of(plex, point));
    if (kind == NODE)
        return numbers_between(plex->global[point], plex->global[point] + 1);
    numbers nodes = m->hop[kind][NODE].row[plex->global[point]];
    return (numbers){mesh_shapes[plex->shape[point]].corners, nodes.at};
}

/* The cone has the model's entities, and each orientation leads from corner to corner. */
static void check_cone(const model *m, const meshprep_plex *plex, int64_t point)
{
    int depth = depth_of(plex, point);
    numbers cone = row_of(&plex->cone, point);
    numbers own = corners_of(m, plex, point);
    numbers found = {0};
    meshprep_reference shape;
    if (depth == 0) {
        cr_assert(cone.count == 0 && plex->shape[point] == MESHPREP_VERTEX);
        return;
    }
    entity_kind kind = kind_at(plex, depth);
    SUCCEEDS(meshprep_reference_of(type_of(m, kind, plex->global[point])->id, &shape));
    bool fits = cone.count == shape.faces && shape.shape == plex->shape[point];
    for (int f = 0; fits && f < shape.faces; f++) {
        numbers theirs = corners_of(m, plex, cone.at[f]);
        int orientation = plex->cone.flags[plex->cone.offsets[point] + f];
        fits = depth_of(plex, cone.at[f]) == depth - 1 && theirs.count == shape.face_corners[f];
        for (int i = 0; fits && i < theirs.count; i++)
            fits = theirs.at[meshprep_oriented_corner((int)theirs.count, orientation, i)] ==
                   own.at[shape.face2corner[f][i]];
        push(&found, plex->global[cone.at[f]]);
    }
    cr_assert(fits, "%s: the cone of point %d", m->file, (int)point);
    numbers expected = m->hop[kind][kind_at(plex, depth - 1)].row[plex->global[point]];
    assert_numbers("a cone", sorted(found), sorted(depth == 1 ? own : expected));
}

static numbers image(ragged rows, numbers set)
{
    numbers result = {0};
    for (int64_t i = 0; i < set.count; i++)
        push_all(&result, rows.row[set.at[i]]);
    return distinct(result);
}

static numbers with_image(ragged rows, numbers set, int times)
{
    for (; times > 0; times--) {
        numbers more = {0};
        push_all(&more, set);
        push_all(&more, image(rows, set));
        set = distinct(more);
    }
    return set;
}

/* `down` and `up` are the cones and the supports. */
static void check_walks(const meshprep_plex *plex, ragged down, ragged up, meshprep_local first)
{
    meshprep_local end = first + 2 < plex->points ? first + 2 : plex->points;
    meshprep_adjacency *found[6];
    SUCCEEDS(meshprep_plex_closure(plex, first, end, &found[0]));
    SUCCEEDS(meshprep_plex_star(plex, first, end, &found[1]));
    for (int k = 0; k < 4; k++)
        SUCCEEDS(meshprep_plex_adjacency(plex, k / 2, k % 2, first, end, &found[2 + k]));
    for (meshprep_local p = first; p < end; p++) {
        numbers closure = with_image(down, NUMBERS(p), 3);
        numbers star = with_image(up, NUMBERS(p), 3);
        numbers expected[6] = {closure,
                               star,
                               image(down, with_image(up, NUMBERS(p), 1)),
                               with_image(down, star, 3),
                               image(up, with_image(down, NUMBERS(p), 1)),
                               with_image(up, closure, 3)};
        for (int k = 0; k < 6; k++) {
            numbers row = row_of(found[k], p - first);
            assert_numbers(text_of("walk %d", k), k < 2 ? sorted(row) : row, expected[k]);
        }
        numbers order = row_of(found[0], p - first);
        bool descends = order.at[0] == p;
        for (int64_t k = 1; k < order.count; k++)
            descends &= depth_of(plex, order.at[k]) <= depth_of(plex, order.at[k - 1]);
        cr_assert(descends);
    }
    for (int k = 0; k < 6; k++)
        meshprep_adjacency_destroy(found[k]);
}

static void check_strata(const meshprep_part *part, const meshprep_plex *plex, ragged up)
{
    cr_assert(plex->stratum[plex->dim].first == 0 &&
              plex->stratum[plex->dim].end == meshprep_part_tables(part)->cells.held);
    for (int depth = 0; depth <= plex->dim; depth++) {
        const meshprep_stratum *stratum = &plex->stratum[depth];
        const meshprep_layout *layout;
        numbers globals = {0};
        bool fits = true;
        SUCCEEDS(meshprep_part_layout(part, stratum->kind, &layout));
        for (meshprep_local p = stratum->first; p < stratum->end; p++) {
            meshprep_local local = plex->local[p];
            push(&globals, plex->global[p]);
            fits &= local == meshprep_to_local(layout, plex->global[p]) &&
                    (local < 0 || stratum->point[local] == p) &&
                    (p < stratum->owned_end) == (local >= 0 && local < layout->owned) &&
                    (up.row[p].count > 0) == (depth < plex->dim);
        }
        cr_assert(fits && distinct(globals).count == globals.count, "stratum %d", depth);
    }
}

Test(plex, is_the_closure_of_the_held_cells)
{
    for (sample s = 0; s < SAMPLES; s++) {
        const char *file = make_sample(s, 4);
        const model *m = model_of(file);
        for (int index = 0; index < 4; index += 3) {
            meshprep_part *part = load_part(file, index);
            meshprep_plex *plex;
            SUCCEEDS(meshprep_plex_new(part, &plex));
            ragged down = {0};
            ragged up = empty_rows(plex->points);
            for (meshprep_local p = 0; p < plex->points; p++) {
                check_cone(m, plex, p);
                push_row(&down, distinct(row_of(&plex->cone, p)));
                for (int64_t k = 0; k < down.row[p].count; k++)
                    push(&up.row[down.row[p].at[k]], p);
            }
            for (meshprep_local p = 0; p < plex->points; p++)
                assert_numbers("a support", row_of(&plex->support, p), up.row[p]);
            check_strata(part, plex, up);
            for (meshprep_local p = 0; p < plex->points; p += 7)
                check_walks(plex, down, up, p);
            meshprep_plex_destroy(plex);
            meshprep_part_destroy(part);
        }
    }
}

Test(plex, refuses_what_it_cannot_do)
{
    test_mesh mesh = grid((grid_plan){.n = {2, 1, 1}});
    meshprep_plex *plex;
    meshprep_adjacency *rows;
    meshprep_section *section;
    write_msh(&mesh, "in.msh");
    run_ok("mesh-partition -n 2 in.msh | mesh-ghost | mesh-faces | tee a.h5 | "
           "mesh-faces --edges > b.h5");
    meshprep_part *part = load_part("a.h5", 0);
    FAILS("mesh-faces --edges -i a.h5", meshprep_plex_new(part, &plex));
    meshprep_part_destroy(part);
    part = load_part("b.h5", 0);
    SUCCEEDS(meshprep_plex_new(part, &plex));
    cr_assert(plex->points == 5 * 3 * 3);
    FAILS("not among", meshprep_plex_star(plex, 0, plex->points + 1, &rows));
    FAILS("needs all parts", meshprep_section_new(plex, (int[MESHPREP_SHAPES]){1}, &section));
    meshprep_plex_destroy(plex);
    meshprep_part_destroy(part);
}
