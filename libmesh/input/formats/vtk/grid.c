#include "input/formats/vtk/grid.h"

#include <string.h>

/* A few numbers can describe any grid. Beyond so many points, the file must have a bit for each, as
 * it does if it has any data. */
enum { MOST_UNBACKED_POINTS = 1 << 24 };

/* DIMENSIONS has the number of points on each axis, and EXTENT the first and the last index. */
static int read_size(mesh_scope *scope, mesh_source *source, bool is_extent, mesh_vtk_grid *grid)
{
    double points = 1;
    TRY(mesh_source_next_line(scope, source));
    for (int a = 0; a < 3; a++) {
        int64_t last;
        grid->first[a] = 0;
        if (is_extent)
            TRY(mesh_source_integer(scope, source, "an index", INT32_MIN, INT32_MAX,
                                    &grid->first[a]));
        TRY(mesh_source_integer(scope, source,
                                is_extent ? "the last index" : "a positive number of points",
                                is_extent ? grid->first[a] : 1, INT32_MAX, &last));
        grid->size[a] = is_extent ? last - grid->first[a] + 1 : last;
        points *= (double)grid->size[a];
    }
    if (points > MESH_MAX(MOST_UNBACKED_POINTS, 8.0 * (double)source->size))
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "the grid has %.0f points, more than the file can hold data for", points);
    grid->points = (int64_t)points;
    grid->cells = 1;
    for (int a = 0; a < 3; a++)
        grid->cells *= MESH_MAX(grid->size[a] - 1, 1);
    return MESH_OK;
}

static int read_axis(mesh_scope *scope, mesh_source *source, int a, mesh_vtk_grid *grid)
{
    mesh_vtk_array array;
    TRY(mesh_vtk_count(scope, source, "the number of coordinates", &grid->axis_size[a]));
    TRY(mesh_vtk_begin_typed(scope, source, &array));
    RESERVE(scope, grid->axis[a], grid->axis_size[a]);
    for (int64_t i = 0; i < grid->axis_size[a]; i++)
        TRY(mesh_vtk_real(scope, &array, "a coordinate", &grid->axis[a][i]));
    return MESH_OK;
}

static int read_vector(mesh_scope *scope, mesh_source *source, const char *what, double vector[3])
{
    for (int a = 0; a < 3; a++)
        TRY(mesh_source_real(scope, source, what, &vector[a]));
    return MESH_OK;
}

int mesh_vtk_grid_read(mesh_scope *scope, mesh_source *source, const char *keyword,
                       mesh_vtk_grid *grid, bool *known)
{
    bool is_even = grid->structure == MESH_VTK_STRUCTURED_POINTS;
    *known = true;
    if (strcmp(keyword, "dimensions") == 0 || strcmp(keyword, "extent") == 0)
        return read_size(scope, source, *keyword == 'e', grid);
    if (is_even && strcmp(keyword, "origin") == 0)
        return read_vector(scope, source, "a coordinate", grid->origin);
    if (is_even && (strcmp(keyword, "spacing") == 0 || strcmp(keyword, "aspect_ratio") == 0))
        return read_vector(scope, source, "a spacing", grid->spacing);
    if (grid->structure == MESH_VTK_RECTILINEAR_GRID && *keyword >= 'x' && *keyword <= 'z' &&
        strcmp(keyword + 1, "_coordinates") == 0)
        return read_axis(scope, source, *keyword - 'x', grid);
    *known = false;
    return MESH_OK;
}

int mesh_vtk_grid_add_points(mesh_scope *scope, const mesh_vtk_grid *grid, int64_t listed,
                             mesh_raw *raw)
{
    bool has_axes = grid->structure == MESH_VTK_RECTILINEAR_GRID;
    int64_t to_be_listed = grid->structure == MESH_VTK_STRUCTURED_GRID ? grid->points : 0;
    if (!grid->points)
        return FAIL(scope, "the grid has no DIMENSIONS");
    if (listed != to_be_listed)
        return FAIL(scope, "the grid has %lld POINTS, but its kind and DIMENSIONS call for %lld",
                    (long long)listed, (long long)to_be_listed);
    for (int a = 0; has_axes && a < 3; a++)
        if (grid->axis_size[a] != grid->size[a])
            return FAIL(scope, "the grid has %lld %c_COORDINATES, but its DIMENSIONS call for %lld",
                        (long long)grid->axis_size[a], 'X' + a, (long long)grid->size[a]);
    mesh_span share = mesh_own_share(scope, grid->points - listed);
    for (int64_t i = share.first; i < share.last; i++) {
        double x[3];
        int64_t rest = i;
        for (int a = 0; a < 3; rest /= grid->size[a++]) {
            int64_t index = rest % grid->size[a];
            x[a] = has_axes ? grid->axis[a][index]
                            : grid->origin[a] + (double)(grid->first[a] + index) * grid->spacing[a];
        }
        TRY(mesh_raw_node(scope, raw, i, x));
    }
    return MESH_OK;
}

mesh_vtk_listed_cell mesh_vtk_grid_cell(const mesh_vtk_grid *grid, int64_t number, int64_t room[8])
{
    static const int type_with_corners[] = {[1] = 1, [2] = 3, [4] = 8, [8] = 11};
    int corners = 1;
    int64_t rest = number;
    int64_t stride = 1;
    room[0] = 0;
    /* Each axis that has cells moves the corners to the cell's place, and doubles them. */
    for (int a = 0; a < 3; stride *= grid->size[a++]) {
        int64_t cells = grid->size[a] - 1;
        if (!cells)
            continue;
        for (int c = 0; c < corners; c++) {
            room[c] += rest % cells * stride;
            room[corners + c] = room[c] + stride;
        }
        corners *= 2;
        rest /= cells;
    }
    return (mesh_vtk_listed_cell){
        .number = number, .type = type_with_corners[corners], .points = {corners, room, NULL}};
}
