#include "input/formats/cgns/points.h"

#include <stdlib.h>
#include <string.h>

/* A range may run backwards. The first axis runs fastest. */
static int expand_range(mesh_scope *scope, const cgns_block *block, int64_t count,
                        const int64_t *ends, cgns_points *points)
{
    /* Some programs give three indices whatever the zone has. */
    const int64_t *last = ends + (block->structured && count == 6 ? 3 : block->axes);
    int64_t rows = block->structured ? 0 : block->end_row - block->first_row;
    points->count = 1;
    for (int a = 0; a < block->axes; a++) {
        if (labs(last[a] - ends[a]) >= MESH_MAX(block->extent[a], rows))
            return FAIL_ON(scope, points->source, "%ld to %ld is more than %s has", ends[a],
                           last[a], block->node.name);
        points->count *= labs(last[a] - ends[a]) + 1;
    }
    NEW(scope, points->index, points->count);
    for (int64_t i = 0; i < points->count; i++)
        for (int64_t a = 0, rest = i; a < block->axes; a++) {
            int64_t length = labs(last[a] - ends[a]) + 1;
            points->index[i][a] = ends[a] + (last[a] < ends[a] ? -1 : 1) * (rest % length);
            rest /= length;
        }
    return MESH_OK;
}

static int copy_list(mesh_scope *scope, const cgns_block *block, int64_t count,
                     const int64_t *values, cgns_points *points)
{
    if (count % block->axes)
        return FAIL_ON(scope, points->source, "an index should have %d numbers", block->axes);
    points->count = count / block->axes;
    NEW(scope, points->index, points->count);
    for (int64_t i = 0; i < count; i++)
        points->index[i / block->axes][i % block->axes] = values[i];
    return MESH_OK;
}

/* Some programs give a range of boundary elements and forget to say so. */
static bool is_section(const cgns_block *block, const cgns_points *points)
{
    for (int64_t s = 0; s < block->section_count; s++)
        if (block->sections[s].first == points->low[0] &&
            block->sections[s].last == points->high[0])
            return points->low[0] > 1;
    return false;
}

int points_read(mesh_scope *scope, const cgns_block *block, const tree_list *children, bool donor,
                cgns_points *points)
{
    static const char *const names[2][4] = {
        {"PointRange", "PointList", "ElementRange", "ElementList"},
        {"PointRangeDonor", "PointListDonor"}};
    *points = (cgns_points){0};
    for (int i = 0; i < 4 && names[donor][i] && !points->source; i++)
        points->source = tree_named(children, names[donor][i]);
    if (!points->source)
        return MESH_OK;
    TRY(tree_text(scope, tree_labelled(children, "GridLocation_t"), &points->location));
    bool located = *points->location;
    if (!located)
        points->location = "Vertex";

    SCOPE(work, scope);
    bool range = strstr(points->source->name, "Range") != NULL;
    int64_t count;
    int64_t *values;
    TRY(tree_integers(work, points->source, range ? 2 * block->axes : 0, &count, &values));
    TRY(range ? expand_range(scope, block, count, values, points)
              : copy_list(scope, block, count, values, points));
    for (int64_t i = 0; i < points->count; i++)
        for (int a = 0; a < 3; a++) {
            if (a >= block->axes)
                points->index[i][a] = 1;
            int64_t at = points->index[i][a];
            points->low[a] = i ? MESH_MIN(points->low[a], at) : at;
            points->high[a] = i ? MESH_MAX(points->high[a], at) : at;
        }
    bool of_elements =
        strstr(points->source->name, "Element") || (!located && range && is_section(block, points));
    if (of_elements && strcmp(points->location, "Vertex") == 0)
        points->location = "FaceCenter";
    return MESH_OK;
}
