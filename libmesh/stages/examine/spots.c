#include "stages/examine/spots.h"

#include "core/comm/merge.h"

#include <stdlib.h>

static int compare_spots(const void *first, const void *second)
{
    const mesh_spot *a = first;
    const mesh_spot *b = second;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    if (a->cell != b->cell)
        return a->cell < b->cell ? -1 : 1;
    return a->face - b->face;
}

static int keep_least(mesh_scope *scope, const void *limit, int64_t *count, void *spots)
{
    (void)scope;
    qsort(spots, (size_t)*count, sizeof(mesh_spot), compare_spots);
    *count = MESH_MIN(*count, *(const int64_t *)limit);
    return MESH_OK;
}

int mesh_spots_offer(mesh_scope *scope, mesh_spots *spots, const mesh_geometry *geometry, int64_t i,
                     int dim, int index, double value)
{
    if (!spots->limit || (spots->full && value >= spots->spot[spots->limit - 1].value))
        return MESH_OK;
    const mesh_elements *cells = geometry->elements;
    const mesh_shape *shape = mesh_element_shape(cells, i);
    const mesh_entity *entity = &shape->entity[dim][index];
    mesh_spot spot = {.value = value,
                      .cell = cells->range.first + i,
                      .tag = cells->columns.tag[i],
                      .part = mesh_range_part(&cells->range, cells->range.first + i),
                      .face = index,
                      .shape = entity->shape};
    double corners[3 * MESH_MAX_CORNERS];
    mesh_geometry_get(geometry, i, shape->corners, corners);
    for (int a = 0; a < 3; a++) {
        for (int c = 0; c < entity->corners; c++)
            spot.center[a] += corners[3 * entity->corner[c] + a];
        spot.center[a] /= entity->corners;
    }
    PUSH(scope, spots->spot, spots->count, spot);
    if (spots->count < 2 * spots->limit)
        return MESH_OK;
    spots->full = true;
    return keep_least(scope, &spots->limit, &spots->count, spots->spot);
}

int mesh_spots_merge(mesh_scope *scope, mesh_spots *spots)
{
    mesh_merger merger = {sizeof *spots->spot, keep_least, &spots->limit};
    TRY(mesh_merge_across(scope, merger, spots->count, spots->spot, &spots->count, &spots->spot));
    spots->full = spots->count == spots->limit;
    return MESH_OK;
}
