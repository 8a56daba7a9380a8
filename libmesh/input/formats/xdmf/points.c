/* A Geometry. */
#include "core/comm/collective.h"
#include "input/formats/xdmf/model.h"
#include "input/text/words.h"

#include <string.h>

static const struct {
    const char *name;
    mesh_xdmf_layout layout;
    int axes, items;
} geometries[] = {
    {"XYZ", MESH_XDMF_ROWS, 3, 1},
    {"XY", MESH_XDMF_ROWS, 2, 1},
    {"X", MESH_XDMF_ROWS, 1, 1},
    {"X_Y_Z", MESH_XDMF_COLUMNS, 3, 3},
    {"X_Y", MESH_XDMF_COLUMNS, 2, 2},
    {"VXVYVZ", MESH_XDMF_AXES, 3, 3},
    {"VXVY", MESH_XDMF_AXES, 2, 2},
    {"ORIGIN_DXDYDZ", MESH_XDMF_STEPS, 3, 2},
    {"ORIGIN_DXDY", MESH_XDMF_STEPS, 2, 2},
};

static int read_origin(mesh_scope *scope, mesh_xdmf_points *points)
{
    const char *text = mesh_xdmf_get(points->node, "Origin", "");
    const char *at = mesh_first_word(text, '\0');
    for (int a = 0; *at; a++) {
        at = a < 3 ? mesh_scan_real(at, &points->origin[a]) : NULL;
        if (!at)
            return FAIL_ON(scope, points->node, "the Origin \"%.60s\" is not a point", text);
        at = mesh_first_word(at, '\0');
    }
    return MESH_OK;
}

static int64_t expected_values(const mesh_xdmf_points *points, int item)
{
    switch (points->layout) {
    case MESH_XDMF_ROWS:
        return points->count * points->axes;
    case MESH_XDMF_COLUMNS:
        return points->count;
    case MESH_XDMF_AXES:
        return points->extent[item];
    default:
        return points->axes;
    }
}

int mesh_xdmf_describe_points(mesh_scope *scope, mesh_xdmf_node geometry, const int64_t extent[3],
                              mesh_xdmf_points *points)
{
    const char *type = mesh_xdmf_type(geometry, "GeometryType", "XYZ");
    int g = 0;
    while (g < MESH_LENGTH(geometries) && !mesh_xdmf_equal(geometries[g].name, type))
        g++;
    if (g == MESH_LENGTH(geometries))
        return FAIL_ON(scope, geometry, "a Geometry of type \"%.40s\" cannot be read", type);
    *points = (mesh_xdmf_points){
        .node = geometry, .layout = geometries[g].layout, .axes = geometries[g].axes};
    TRY(read_origin(scope, points));
    for (int i = 0; i < geometries[g].items; i++)
        TRY(mesh_xdmf_item_of(scope, geometry, i, &points->item[i]));

    /* Some programs say XYZ, or nothing, of points in a plane. */
    const mesh_xdmf_shape *shape = &points->item[0].shape;
    if (points->layout == MESH_XDMF_ROWS && shape->dims == 2 && shape->extent[1] >= 2 &&
        shape->extent[1] <= 3 && !extent[0])
        points->axes = (int)shape->extent[1];
    bool is_lattice = points->layout >= MESH_XDMF_AXES;
    if (is_lattice && (!extent[0] || (points->axes == 2 && extent[2] > 1)))
        return FAIL_ON(scope, geometry, "a Geometry of type %s does not fit the Topology", type);
    if (is_lattice)
        memcpy(points->extent, extent, sizeof points->extent);
    points->count = extent[0]
                        ? extent[0] * extent[1] * extent[2]
                        : shape->count / (points->layout == MESH_XDMF_ROWS ? points->axes : 1);
    for (int i = 0; i < geometries[g].items; i++)
        if (points->item[i].shape.count != expected_values(points, i))
            return FAIL_ON(
                scope, points->item[i].node,
                "the DataItem has %lld values, where this Geometry of type %s needs %lld",
                (long long)points->item[i].shape.count, type,
                (long long)expected_values(points, i));
    return MESH_OK;
}

/* The origin and the steps are listed as the Dimensions are, with x last. */
static double on_lattice(const mesh_xdmf_points *points, mesh_datum *const *values, int64_t number,
                         int axis)
{
    for (int a = 0; a < axis; a++)
        number /= points->extent[a];
    int64_t index = number % points->extent[axis];
    if (points->layout == MESH_XDMF_AXES)
        return values[axis][index].real;
    int listed = points->axes - 1 - axis;
    return values[0][listed].real + (double)index * values[1][listed].real;
}

/* The values of an item that the points of a span need. An item that is not there has none. */
static mesh_span values_for(const mesh_xdmf_points *points, int item, mesh_span span)
{
    if (!points->item[item].node.xml || span.first == span.last)
        return (mesh_span){0, 0};
    if (points->layout == MESH_XDMF_ROWS)
        return (mesh_span){span.first * points->axes, span.last * points->axes};
    return points->layout == MESH_XDMF_COLUMNS ? span
                                               : (mesh_span){0, points->item[item].shape.count};
}

int mesh_xdmf_positions(mesh_scope *scope, const mesh_xdmf_points *points, mesh_span span,
                        double (**positions)[3])
{
    SCOPE(work, scope);
    mesh_datum *values[3];
    for (int item = 0; item < 3; item++)
        TRY(mesh_xdmf_read(work, &points->item[item], MESH_REAL, values_for(points, item, span),
                           &values[item]));
    NEW_ZERO(scope, *positions, span.last - span.first);
    for (int64_t i = 0; i < span.last - span.first; i++) {
        double *x = (*positions)[i];
        for (int a = 0; a < MESH_MIN(points->axes, 3); a++)
            if (points->layout == MESH_XDMF_ROWS)
                x[a] = values[0][i * points->axes + a].real;
            else if (points->layout == MESH_XDMF_COLUMNS)
                x[a] = values[a][i].real;
            else
                x[a] = on_lattice(points, values, span.first + i, a);
        for (int a = 0; a < 3; a++)
            x[a] += points->origin[a];
    }
    return MESH_OK;
}

int mesh_xdmf_add_nodes(mesh_scope *scope, mesh_xdmf_model *model)
{
    mesh_raw *raw = model->raw;
    mesh_dealer dealer = {0};
    for (int64_t p = 0; p < model->points_count; p++) {
        model->points[p]->first_tag = dealer.total;
        dealer.total += model->points[p]->count;
    }
    for (int64_t p = 0; p < model->points_count; p++) {
        SCOPE(work, scope);
        mesh_xdmf_points *points = model->points[p];
        mesh_span share = mesh_deal(scope->context, &dealer, (mesh_span){0, points->count});
        double(*positions)[3];
        points->share = share;
        points->first_row = raw->node_count;
        TRY(mesh_xdmf_positions(work, points, share, &positions));
        for (int64_t i = share.first; i < share.last; i++)
            TRY(mesh_raw_node(scope, raw, points->first_tag + i, positions[i - share.first]));
    }
    return mesh_agree(scope);
}
