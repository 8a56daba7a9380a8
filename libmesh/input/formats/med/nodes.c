#include "input/formats/med/file.h"

enum { CYLINDRICAL = 1, SPHERICAL = 2 };
enum { CARTESIAN_GRID, POLAR_GRID, CURVILINEAR_GRID };
/* A Cartesian grid lists only its lines, so a small file could ask for any amount of memory. */
enum { MOST_GRID_NODES_PER_BYTE = 1024 };

static const char *const axis_names[3] = {"IN1", "IN2", "IN3"};

static int refuse_angles(mesh_scope *scope, const med_file *file, const char *path)
{
    int64_t system = 0;
    TRY(mesh_med_option(scope, file, path, "REP", &system));
    if (system == CYLINDRICAL || system == SPHERICAL)
        return FAIL(scope, "%s: only Cartesian coordinates can be read", path);
    return MESH_OK;
}

static int read_listed_nodes(mesh_scope *scope, med_file *file)
{
    SCOPE(work, scope);
    med_block *nodes = &file->nodes;
    mesh_outside_array array;
    double *columns;
    TRY(mesh_med_find(work, file, nodes->path, "COO", &array));
    TRY(refuse_angles(scope, file, array.path));
    TRY(mesh_outside_integer(scope, file->h5, array.path, "NBR", &nodes->count));
    int64_t axes = nodes->count > 0 ? array.count / nodes->count : 0;
    if (axes < 1 || axes > 3)
        return FAIL(scope, "%s has %lld values, which are not the coordinates of %lld nodes",
                    array.path, (long long)array.count, (long long)nodes->count);
    nodes->own = mesh_own_share(scope, nodes->count);
    TRY(mesh_med_read_rows(work, &array, MESH_REAL, nodes->count, axes, nodes->own, &columns));
    int64_t length = med_length(nodes->own);
    for (int64_t i = 0; i < length; i++) {
        double x[3] = {0};
        for (int64_t a = 0; a < axes; a++)
            x[a] = columns[a * length + i];
        TRY(mesh_raw_node(scope, file->raw, nodes->own.first + i + 1, x));
    }
    return MESH_OK;
}

/* As a real, which cannot overflow. */
static double grid_size(const med_file *file)
{
    return (double)file->extent[0] * (double)file->extent[1] * (double)file->extent[2];
}

/* Version 2 has the extents as attributes, and later ones as datasets. */
static int read_curvilinear_grid(mesh_scope *scope, med_file *file, int64_t axes)
{
    SCOPE(work, scope);
    const char *path = file->nodes.path;
    for (int a = 0; a < axes; a++) {
        mesh_outside_array array;
        bool is_dataset;
        TRY(mesh_med_has(scope, file, path, axis_names[a], &is_dataset));
        if (is_dataset) {
            TRY(mesh_med_find(work, file, path, axis_names[a], &array));
            TRY(mesh_outside_read(scope, &array, MESH_INT64, 0, 1, &file->extent[a]));
        } else {
            TRY(mesh_outside_integer(scope, file->h5, path, axis_names[a], &file->extent[a]));
        }
        file->extent[a] = MESH_MAX(file->extent[a], 0);
    }
    TRY(read_listed_nodes(scope, file));
    if (grid_size(file) != (double)file->nodes.count)
        return FAIL(scope, "%s has %lld nodes, and its grid needs %.0f", path,
                    (long long)file->nodes.count, grid_size(file));
    return MESH_OK;
}

static int read_cartesian_grid(mesh_scope *scope, med_file *file, int64_t axes)
{
    SCOPE(work, scope);
    med_block *nodes = &file->nodes;
    double *lines[3] = {NULL};
    for (int a = 0; a < axes; a++) {
        mesh_outside_array array;
        TRY(mesh_med_find(work, file, nodes->path, axis_names[a], &array));
        file->extent[a] = array.count;
        TRY(mesh_med_read_rows(work, &array, MESH_REAL, array.count, 1, (mesh_span){0, array.count},
                               &lines[a]));
    }
    if (grid_size(file) < 1 ||
        grid_size(file) > MOST_GRID_NODES_PER_BYTE * (double)file->source->size)
        return FAIL(scope, "%s: a file of this size cannot have a grid of %.0f nodes", nodes->path,
                    grid_size(file));
    nodes->count = (int64_t)grid_size(file);
    nodes->own = mesh_own_share(scope, nodes->count);
    RESERVE(scope, file->raw->coords, med_length(nodes->own));
    for (int64_t i = nodes->own.first; i < nodes->own.last; i++) {
        double x[3] = {0};
        for (int64_t a = 0, rest = i; a < axes; rest /= file->extent[a++])
            x[a] = lines[a][rest % file->extent[a]];
        TRY(mesh_raw_node(scope, file->raw, i + 1, x));
    }
    return MESH_OK;
}

int mesh_med_read_nodes(mesh_scope *scope, med_file *file)
{
    file->nodes.name = "NOE";
    MED_JOIN(scope, file->nodes.path, file->step, "NOE");
    TRY(refuse_angles(scope, file, file->mesh));
    if (!file->is_grid)
        return read_listed_nodes(scope, file);

    int64_t kind = CARTESIAN_GRID;
    int64_t axes;
    TRY(mesh_med_option(scope, file, file->mesh, "GTY", &kind));
    TRY(mesh_outside_integer(scope, file->h5, file->mesh, "DIM", &axes));
    if (axes < 1 || axes > 3)
        return FAIL(scope, "%s: a grid cannot have %lld axes", file->mesh, (long long)axes);
    mesh_fill(3, file->extent, 1);
    if (kind == CURVILINEAR_GRID)
        return read_curvilinear_grid(scope, file, axes);
    if (kind == CARTESIAN_GRID)
        return read_cartesian_grid(scope, file, axes);
    return FAIL(scope, "%s: only Cartesian and curvilinear grids can be read", file->mesh);
}

int mesh_med_number_nodes(mesh_scope *scope, const med_file *file)
{
    mesh_raw *raw = file->raw;
    TRY(mesh_med_read_labels(scope, file, &file->nodes, "NUM", &raw->node_label));
    if (raw->node_label) {
        mesh_keep_with(raw->node_tag, raw->node_label);
        raw->label_count = raw->node_count;
    }
    return MESH_OK;
}
