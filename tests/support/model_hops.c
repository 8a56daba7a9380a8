/* The model's adjacencies between all kinds, and chains over them. */
#include "support/model.h"

#include "support/run.h"

#include <stdlib.h>
#include <string.h>

/* An entity that is in a row twice gets that row twice. */
static ragged holders(ragged rows, int64_t count)
{
    ragged result = empty_rows(count);
    for (int64_t i = 0; i < rows.count; i++)
        for (int64_t k = 0; k < rows.row[i].count; k++)
            push(&result.row[rows.row[i].at[k]], i);
    return result;
}

static ragged each_once(ragged rows)
{
    for (int64_t i = 0; i < rows.count; i++)
        rows.row[i] = distinct(rows.row[i]);
    return rows;
}

static numbers gathered(numbers set, ragged rows)
{
    numbers all = {0};
    if (set.count && !rows.row)
        abort();
    for (int64_t i = 0; i < set.count; i++)
        push_all(&all, rows.row[set.at[i]]);
    return all;
}

static ragged composed(ragged first, ragged second)
{
    ragged result = empty_rows(first.count);
    for (int64_t i = 0; i < first.count; i++)
        result.row[i] = distinct(gathered(first.row[i], second));
    return result;
}

static ragged touching_cells(const model *m, entity_kind kind)
{
    ragged own = holders(m->hop[CELL][kind], count_of(m, kind));
    ragged result = empty_rows(own.count);
    for (int64_t i = 0; i < own.count; i++) {
        push_all(&result.row[i], own.row[i]);
        push_all(&result.row[i], gathered(m->parent[kind].row[i], own));
        push_all(&result.row[i], gathered(m->child[kind].row[i], own));
    }
    return result;
}

static void relate_edges(model *m)
{
    m->hop[EDGE][CELL] = each_once(touching_cells(m, EDGE));
    m->hop[FACE][EDGE] = empty_rows(count_of(m, FACE));
    for (int64_t face = 0; face < count_of(m, FACE); face++) {
        int n = type_of(m, FACE, face)->shape->corners;
        for (int i = 0; i < n; i++) {
            numbers ends = reduced(m, m->vertices[FACE].row[face], NUMBERS(i, (i + 1) % n));
            push(&m->hop[FACE][EDGE].row[face], dictionary_find(&m->known[EDGE], sorted(ends)));
        }
    }
    m->hop[BND][EDGE] = composed(m->hop[BND][FACE], m->hop[FACE][EDGE]);
}

static void relate_downwards(model *m)
{
    for (entity_kind kind = CELL; kind < KINDS; kind++) {
        m->hop[kind][NODE] = empty_rows(m->vertices[kind].count);
        for (int64_t i = 0; i < m->vertices[kind].count; i++)
            for (int64_t k = 0; k < m->vertices[kind].row[i].count; k++)
                push(&m->hop[kind][NODE].row[i], m->vertices[kind].row[i].at[k] / VERTEX);
    }
    m->hop[BND][FACE] = empty_rows(count_of(m, BND));
    for (int64_t bnd = 0; bnd < count_of(m, BND); bnd++) {
        int64_t face = dictionary_find(&m->known[FACE], sorted(reduced_corners(m, BND, bnd)));
        cr_assert(face >= 0, "boundary element %ld is on no face", bnd);
        push(&m->hop[BND][FACE].row[bnd], face);
    }
    m->sides = holders(m->hop[CELL][FACE], count_of(m, FACE));
    m->hop[BND][CELL] = composed(m->hop[BND][FACE], m->sides);
    m->hop[FACE][CELL] = touching_cells(m, FACE);
    if (m->dim == 3)
        relate_edges(m);
}

static void relate_the_rest(model *m)
{
    for (entity_kind from = CELL; from < KINDS; from++)
        for (entity_kind to = CELL; to < KINDS; to++)
            if (m->range[from].count && m->hop[to][from].row && !m->hop[from][to].row)
                m->hop[from][to] = each_once(holders(m->hop[to][from], count_of(m, from)));
    for (entity_kind via = FACE; via <= NODE; via++) {
        if (!m->hop[via][CELL].row)
            continue;
        ragged around = composed(m->hop[CELL][via], m->hop[via][CELL]);
        m->neighbours[via] = empty_rows(around.count);
        for (int64_t cell = 0; cell < around.count; cell++)
            for (int64_t k = 0; k < around.row[cell].count; k++)
                if (around.row[cell].at[k] != cell)
                    push(&m->neighbours[via].row[cell], around.row[cell].at[k]);
    }
}

void find_hops(model *m)
{
    relate_downwards(m);
    relate_the_rest(m);
}

static entity_kind kind_named(const model *m, const char *name)
{
    entity_kind kind = CELL;
    while (kind < KINDS && strncasecmp(name, kind_names[kind], strlen(kind_names[kind])) != 0)
        kind++;
    cr_assert(kind < KINDS, "no kind is called %s", name);
    return kind == EDGE && m->dim < 3 ? FACE : kind;
}

ragged adjacency_named(const model *m, const char *name, entity_kind *from, entity_kind *to)
{
    const char *target = strchr(name, '2') + 1;
    *to = *from = kind_named(m, name);
    if (strcmp(target, "parent") == 0)
        return m->parent[*from];
    if (strcmp(target, "child") == 0)
        return m->child[*from];
    *to = kind_named(m, target);
    if (*from != *to)
        return m->hop[*from][*to];
    if (*from == CELL)
        return m->neighbours[target[4] ? kind_named(m, target + 4) : NODE];
    /* Below three dimensions, a face is its own edge. */
    ragged itself = {0};
    for (int64_t i = 0; i < count_of(m, FACE); i++)
        push_row(&itself, numbers_between(i, i + 1));
    return itself;
}

static numbers owned_by(const model *m, entity_kind kind, int64_t part)
{
    return numbers_between(m->range[kind].at[part], m->range[kind].at[part + 1]);
}

static void follow(const model *m, char *chain, int64_t part, numbers held[KINDS], numbers ring)
{
    numbers met[KINDS] = {0};
    numbers set = owned_by(m, kind_named(m, chain), part);
    entity_kind from = CELL;
    entity_kind to = CELL;
    int64_t onto_cells = 0;
    for (char *hop = strsep(&chain, "."); hop; hop = strsep(&chain, ".")) {
        numbers next = gathered(set, adjacency_named(m, hop, &from, &to));
        if (from == to)
            push_all(&next, set);
        set = distinct(next);
        push_all(&met[to], set);
        onto_cells += to == CELL;
        for (int64_t i = 0; to == CELL && i < set.count; i++)
            if (ring.at[set.at[i]] > onto_cells)
                ring.at[set.at[i]] = onto_cells;
    }
    push_all(&held[to], met[to]);
}

static void add_part(const model *m, const char *chains, int64_t part, halo *result)
{
    numbers held[KINDS] = {0};
    numbers ring = repeated(count_of(m, CELL), INT64_MAX);
    numbers cells = owned_by(m, CELL, part);
    for (int64_t i = 0; i < cells.count; i++)
        ring.at[cells.at[i]] = 0;
    char *rest = text_of("%s cell2node cell2bnd cell2face cell2edge", chains);
    for (char *chain = strsep(&rest, " "); chain; chain = strsep(&rest, " "))
        if (*chain)
            follow(m, chain, part, held, ring);
    for (entity_kind kind = FACE; kind <= (m->dim == 3 ? EDGE : FACE); kind++) {
        push_all(&held[kind], gathered(gathered(cells, m->hop[CELL][kind]), m->parent[kind]));
        push_all(&held[kind], gathered(gathered(cells, m->hop[CELL][kind]), m->child[kind]));
    }
    for (entity_kind kind = CELL; kind < KINDS; kind++) {
        numbers all = distinct(held[kind]);
        numbers ghosts = {0};
        for (int64_t i = 0; i < all.count; i++)
            if (owner_of(m->range[kind], all.at[i]) != part)
                push(&ghosts, all.at[i]);
        push_row(&result->ghosts[kind], ghosts);
    }
    push_row(&result->ring, ring);
}

halo halo_of(const model *m, const char *chains)
{
    halo result = {0};
    for (int64_t part = 0; part < m->parts; part++)
        add_part(m, chains, part, &result);
    return result;
}
