#include "support/forest.h"

#include <criterion/criterion.h>
#include <math.h>

forest forest_of(grid_plan plan)
{
    forest f = {.plan = plan};
    plan.jitter = plan.warp = 0;
    plan.in_space = false;
    f.plain = grid(plan);
    f.trees = trees_of(&f.plain);
    for (int64_t tree = 0; tree < f.trees.count; tree++)
        APPEND(f.octants, f.count, octant_in_tree(&f, tree, 0, (int64_t[3]){0}));
    return f;
}

octant octant_in_tree(const forest *f, int64_t tree, int64_t level, const int64_t anchor[3])
{
    const test_element *root = &f->plain.element[f->trees.at[tree]];
    const double *origin = f->plain.node[root->nodes.at[0]].x;
    octant o = {.size = TREE_SIZE >> level};
    for (int a = 0; a < 3; a++) {
        o.low[a] = lround(origin[a]) * TREE_SIZE;
        for (int d = 0; d < f->plain.dim; d++) {
            const double *end = f->plain.node[root->nodes.at[root->type->shape->axis[d]]].x;
            int64_t direction = lround(end[a] - origin[a]);
            o.low[a] += direction * (anchor[d] + (direction < 0)) * o.size;
        }
    }
    return o;
}

octant octant_of_cell(const forest *f, const model *m, int64_t cell)
{
    return octant_in_tree(f, m->tree.at[cell], m->level.at[cell], m->anchor.at + 3 * cell);
}

bool octants_overlap(const forest *f, octant a, octant b)
{
    for (int d = 0; d < f->plain.dim; d++)
        if (a.low[d] >= b.low[d] + b.size || b.low[d] >= a.low[d] + a.size)
            return false;
    return true;
}

static bool touch(const forest *f, const octant *a, const octant *b)
{
    for (int d = 0; d < f->plain.dim; d++) {
        int64_t period = f->plan.periodic >> d & 1 ? (int64_t)f->plan.n[d] * TREE_SIZE : 0;
        bool near = false;
        for (int64_t image = -1; image <= 1; image++) {
            int64_t low = b->low[d] + image * period;
            near |= a->low[d] <= low + b->size && low <= a->low[d] + a->size;
        }
        if (!near)
            return false;
    }
    return true;
}

static void split(forest *f, int64_t i)
{
    f->octants[i].split = true;
    for (int c = 0; c < 1 << f->plain.dim; c++) {
        octant child = {.size = f->octants[i].size / 2};
        for (int a = 0; a < 3; a++)
            child.low[a] = f->octants[i].low[a] + (c >> a & 1) * child.size;
        APPEND(f->octants, f->count, child);
    }
}

void refine_where(forest *f, int64_t size, bool (*overlaps)(const forest *, octant, const void *),
                  const void *region)
{
    for (int64_t i = 0; i < f->count; i++)
        if (!f->octants[i].split && f->octants[i].size > size && overlaps(f, f->octants[i], region))
            split(f, i);
}

static bool overlaps_octant(const forest *f, octant o, const void *wanted)
{
    return octants_overlap(f, o, *(const octant *)wanted);
}

void refine_until(forest *f, octant wanted)
{
    refine_where(f, wanted.size, overlaps_octant, &wanted);
}

/* Both loops also reach the children that they add, so one pass is enough. */
void balance(forest *f)
{
    for (int64_t i = 0; i < f->count; i++)
        for (int64_t j = 0; j < f->count; j++)
            if (!f->octants[j].split && f->octants[j].size > 2 * f->octants[i].size &&
                touch(f, &f->octants[i], &f->octants[j]))
                split(f, j);
}

void assert_leaves(const forest *f, const model *m)
{
    dictionary leaves = {0};
    for (const octant *o = f->octants; o < f->octants + f->count; o++)
        if (!o->split)
            dictionary_add(&leaves, NUMBERS(o->size, o->low[0], o->low[1], o->low[2]));
    cr_assert(m->refined, "%s has no leaves", m->file);
    cr_assert(count_of(m, CELL) == leaves.keys.count, "%s has %ld leaves, not %ld", m->file,
              count_of(m, CELL), leaves.keys.count);
    for (int64_t cell = 0; cell < count_of(m, CELL); cell++) {
        octant o = octant_of_cell(f, m, cell);
        cr_assert(dictionary_find(&leaves, NUMBERS(o.size, o.low[0], o.low[1], o.low[2])) >= 0,
                  "%s should not have leaf %ld", m->file, cell);
    }
}
