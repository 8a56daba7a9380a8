/* XDMF 3, laid out as DOLFINx writes it: a grid "mesh", and a further grid for each list of tags.
 *
 * A list has one tag for an element. So an element's first group is in facet_tags, its second in
 * facet_tags_2, and so on.
 */
#include "report/export/formats.h"

#include "core/comm/collective.h"
#include "core/shape/vtk.h"
#include "input/formats/xdmf/kinds.h"
#include "report/export/heavy.h"
#include "report/export/names.h"

enum { MOST_POINTS = 27 };

typedef struct {
    const mesh_xdmf_kind *kind;
    int node[MOST_POINTS]; /* the element's, for each of XDMF's */
} layout;

/* A Topology that is in the HDF5 file. */
typedef struct {
    const mesh_xdmf_kind *kind;
    int64_t elements, array;
} topology;

typedef struct {
    const mesh_mesh *mesh;
    const char *heavy_name;
    mesh_buffer *xml;
    mesh_heavy_arrays arrays;
    layout layouts[MESH_TYPE_LIMIT];
} writer;

static void print_item(const writer *w, int64_t array)
{
    const mesh_plain_dataset *dataset = &w->arrays.datasets[array];
    mesh_print(w->xml,
               "        <DataItem Dimensions=\"%lld %d\" NumberType=\"%s\" Precision=\"%zu\" "
               "Format=\"HDF\">",
               (long long)dataset->rows, dataset->width,
               dataset->type == MESH_REAL ? "Float" : "Int", mesh_number_size(dataset->type));
    mesh_print_quoted(w->xml, MESH_QUOTE_XML, w->heavy_name);
    mesh_print(w->xml, ":%s</DataItem>\n", dataset->path);
}

/* Datasets are numbered, for a field's name may be any text. */
static int add_array(mesh_scope *scope, writer *w, const char *role, int64_t rows,
                     const mesh_column *column)
{
    const char *path;
    MESH_ASSIGN(path, mesh_format(scope, "/%s_%lld", role, (long long)w->arrays.count));
    return mesh_heavy_add(scope, &w->arrays, path, column->type, rows, column->width,
                          column->values);
}

/* `name` is quoted already. */
static int write_attribute(mesh_scope *scope, writer *w, const char *name, const char *center,
                           int64_t rows, mesh_column column)
{
    static const char *const types[] = {
        [1] = "Scalar", [2] = "Vector", [3] = "Vector", [6] = "Tensor6", [9] = "Tensor"};
    const char *type = column.width < MESH_LENGTH(types) ? types[column.width] : NULL;
    TRY(add_array(scope, w, "values", rows, &column));
    mesh_print(w->xml, "      <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"%s\">\n", name,
               type ? type : "Matrix", center);
    print_item(w, w->arrays.count - 1);
    mesh_print(w->xml, "      </Attribute>\n");
    return MESH_OK;
}

static mesh_column integers(int64_t *values)
{
    return (mesh_column){.type = MESH_INT64, .width = 1, .values = values};
}

static int write_fields(mesh_scope *scope, writer *w, const char *const *reserved,
                        const char *center, int64_t rows, const mesh_columns *columns)
{
    int64_t count = 0;
    mesh_named_field *fields = NULL;
    for (int e = 0; e < columns->extra_count; e++)
        if (columns->extra[e].traits & MESH_FIELD)
            PUSH(scope, fields, count, (mesh_named_field){.column = columns->extra[e]});
    TRY(mesh_name_fields(scope, MESH_QUOTE_XML, reserved, count, fields));
    for (int64_t f = 0; f < count; f++)
        TRY(write_attribute(scope, w, fields[f].name, center, rows, fields[f].column));
    return MESH_OK;
}

/* Leaves `kind` NULL if XDMF has no such element. A wedge is the mirror image of what the table of
 * VTK's cells has: DOLFINx, meshio and VTK since 9.7 have its first triangle face the second. */
static void lay_out(const mesh_type *type, layout *result)
{
    for (const mesh_xdmf_kind *kind = mesh_xdmf_kinds; kind->name && !result->kind; kind++) {
        const mesh_vtk_kind *vtk = kind->code > 0 ? mesh_vtk_kind_of(kind->vtk, false) : NULL;
        int nodes = kind->code <= MESH_XDMF_POLYLINE ? kind->code : kind->nodes;
        uint8_t points[MOST_POINTS][3];
        if (!vtk || vtk->shape != type->shape->id || nodes != type->nodes || type->order > 2)
            continue;
        result->kind = kind;
        mesh_vtk_kind_points(vtk, vtk->order, points);
        int swap = type->shape->id == MESH_PRISM;
        for (int k = 0; k < nodes; k++)
            result->node[k] = mesh_type_node_at(
                type, (int64_t[]){points[k][swap], points[k][1 - swap], points[k][2]});
    }
}

/* The kind that the chosen elements have on all ranks, or else Mixed. */
static int find_kind(mesh_scope *scope, writer *w, const mesh_elements *list, int64_t count,
                     const int64_t *chosen, const mesh_xdmf_kind **kind)
{
    int64_t used[MESH_TYPE_LIMIT] = {0};
    for (int64_t i = 0; i < count; i++)
        used[list->columns.type[chosen[i]]] = true;
    TRY(mesh_reduce(scope, MPI_MAX, MESH_TYPE_LIMIT, used));
    *kind = NULL;
    for (int t = 0; t < MESH_TYPE_LIMIT; t++) {
        if (!used[t])
            continue;
        lay_out(&mesh_types[t], &w->layouts[t]);
        if (!w->layouts[t].kind)
            return FAIL(scope, "%s: xdmf has no %s of %d nodes; vtu and msh have", w->mesh->name,
                        mesh_types[t].shape->name, mesh_types[t].nodes);
        *kind = *kind ? mesh_xdmf_kind_named("Mixed") : w->layouts[t].kind;
    }
    return MESH_OK;
}

static int nodes_of(const mesh_xdmf_kind *kind)
{
    return kind->nodes ? kind->nodes : kind->code == MESH_XDMF_POLYLINE ? 2 : 1;
}

/* There are some elements, on some rank. */
static int add_topology(mesh_scope *scope, writer *w, const mesh_elements *list, int64_t count,
                        const int64_t *chosen, topology *result)
{
    int64_t *values;
    int64_t size = 0;
    *result = (topology){.elements = count, .array = w->arrays.count};
    TRY(find_kind(scope, w, list, count, chosen, &result->kind));
    TRY(mesh_reduce(scope, MPI_SUM, 1, &result->elements));
    bool mixed = result->kind->code == MESH_XDMF_MIXED;
    NEW(scope, values, 0);
    for (int64_t i = 0; i < count; i++) {
        const layout *form = &w->layouts[list->columns.type[chosen[i]]];
        mesh_row row = mesh_adjacency_row(&list->nodes, chosen[i]);
        RESERVE(scope, values, size + row.count + 2);
        if (mixed)
            values[size++] = form->kind->code;
        if (mixed && !form->kind->nodes)
            values[size++] = row.count;
        for (int64_t k = 0; k < row.count; k++)
            values[size++] = row.values[form->node[k]];
    }
    mesh_column column = integers(values);
    column.width = nodes_of(result->kind);
    return add_array(scope, w, "topology", size / column.width, &column);
}

/* The coordinates are the first array. */
static void begin_grid(const writer *w, const char *name, const topology *t)
{
    mesh_print(w->xml, "    <Grid Name=\"%s\" GridType=\"Uniform\">\n", name);
    mesh_print(w->xml, "      <Topology TopologyType=\"%s\" NumberOfElements=\"%lld\"",
               t->kind->name, (long long)t->elements);
    if (t->kind->code != MESH_XDMF_MIXED)
        mesh_print(w->xml, " NodesPerElement=\"%d\"", nodes_of(t->kind));
    mesh_print(w->xml, ">\n");
    print_item(w, t->array);
    mesh_print(w->xml, "      </Topology>\n      <Geometry GeometryType=\"%s\">\n",
               w->arrays.datasets[0].width == 2 ? "XY" : "XYZ");
    print_item(w, 0);
    mesh_print(w->xml, "      </Geometry>\n");
}

/* DOLFINx takes the dimension of space from the number of coordinates. */
static int add_coordinates(mesh_scope *scope, writer *w)
{
    const mesh_nodes *nodes = &w->mesh->nodes;
    int64_t count = nodes->range.count;
    mesh_column column = {.type = MESH_REAL, .width = 3, .values = nodes->columns.coords};
    bool needs_z = w->mesh->dim == 3;
    for (int64_t i = 0; i < count; i++)
        needs_z |= nodes->columns.coords[i][2] != 0;
    TRY(mesh_agree_on_any(scope, &needs_z));
    if (!needs_z) {
        double *flat;
        NEW(scope, flat, 2 * count);
        for (int64_t k = 0; k < 2 * count; k++)
            flat[k] = nodes->columns.coords[k / 2][k % 2];
        column = (mesh_column){.type = MESH_REAL, .width = 2, .values = flat};
    }
    return add_array(scope, w, "geometry", count, &column);
}

static int add_whole_topology(mesh_scope *scope, writer *w, const mesh_elements *list, topology *t)
{
    SCOPE(work, scope);
    int64_t *all;
    NEW(work, all, list->range.count);
    for (int64_t i = 0; i < list->range.count; i++)
        all[i] = i;
    return add_topology(scope, w, list, list->range.count, all, t);
}

static int write_mesh(mesh_scope *scope, writer *w, const mesh_scene *scene, topology *t)
{
    const mesh_elements *cells = &w->mesh->cells;
    const mesh_nodes *nodes = &w->mesh->nodes;
    int64_t count = cells->range.count;
    enum { TAGS = 2 };
    const char *reserved[TAGS + MESH_FACTS + 1] = {"tag", "node_tag"};
    TRY(add_whole_topology(scope, w, cells, t));
    begin_grid(w, "mesh", t);
    for (int f = 0, used = TAGS; f < MESH_FACTS; f++)
        if (scene->fact[f]) {
            reserved[used++] = mesh_cell_fact_names[f];
            TRY(write_attribute(scope, w, mesh_cell_fact_names[f], "Cell", count,
                                integers(scene->fact[f])));
        }
    TRY(write_attribute(scope, w, "tag", "Cell", count, integers(cells->columns.tag)));
    TRY(write_fields(scope, w, reserved, "Cell", count, &cells->columns));
    TRY(write_attribute(scope, w, "node_tag", "Node", nodes->range.count,
                        integers(nodes->columns.tag)));
    TRY(write_fields(scope, w, reserved, "Node", nodes->range.count, &nodes->columns));
    mesh_print(w->xml, "    </Grid>\n");
    return MESH_OK;
}

/* All boundary elements, with their fields. */
static int write_facets(mesh_scope *scope, writer *w, topology *t)
{
    const mesh_elements *bnds = &w->mesh->bnds;
    TRY(add_whole_topology(scope, w, bnds, t));
    begin_grid(w, "boundary", t);
    TRY(write_fields(scope, w, (const char *[]){"boundary", NULL}, "Cell", bnds->range.count,
                     &bnds->columns));
    mesh_print(w->xml, "    </Grid>\n");
    return MESH_OK;
}

/* Writes the layer-th group, from 0, of each element of this dimension that has so many. `whole` is
 * the topology of the entire list, if that has been written. */
static int write_layer(mesh_scope *scope, writer *w, const mesh_elements *list, int dim, int layer,
                       const char *name, const topology *whole, int64_t *total)
{
    SCOPE(work, scope);
    const mesh_groups *groups = &w->mesh->groups;
    int64_t count = 0;
    int64_t *chosen;
    int32_t *tags;
    NEW(work, chosen, list->range.count);
    NEW(scope, tags, 0);
    for (int64_t i = 0; i < list->range.count; i++) {
        mesh_row zone = mesh_adjacency_row(&groups->zones, list->columns.zone[i]);
        if (zone.count <= layer || mesh_element_shape(list, i)->dim != dim)
            continue;
        chosen[count] = i;
        PUSH(scope, tags, count, (int32_t)groups->group[zone.values[layer]].tag);
    }
    *total = count;
    TRY(mesh_reduce(scope, MPI_SUM, 1, total));
    if (!*total)
        return MESH_OK;
    topology t = *whole;
    if (*total != whole->elements)
        TRY(add_topology(scope, w, list, count, chosen, &t));
    if (layer)
        MESH_ASSIGN(name, mesh_format(scope, "%s_%d", name, layer + 1));
    begin_grid(w, name, &t);
    TRY(write_attribute(scope, w, name, "Cell", count,
                        (mesh_column){.type = MESH_INT32, .width = 1, .values = tags}));
    mesh_print(w->xml, "    </Grid>\n");
    return MESH_OK;
}

static int write_tags(mesh_scope *scope, writer *w, const mesh_elements *list, int dim,
                      const char *name, const topology *whole)
{
    int64_t total = 1;
    for (int layer = 0; total; layer++)
        TRY(write_layer(scope, w, list, dim, layer, name, whole, &total));
    return MESH_OK;
}

static void print_groups(const writer *w)
{
    const mesh_groups *groups = &w->mesh->groups;
    for (const mesh_group *group = groups->group; group < groups->group + groups->count; group++) {
        mesh_print(w->xml, "    <Information Name=\"meshprep group\" Value=\"%d %lld ", group->dim,
                   (long long)group->tag);
        mesh_print_quoted(w->xml, MESH_QUOTE_XML, group->name);
        mesh_print(w->xml, "\"/>\n");
    }
}

int mesh_write_xdmf(mesh_scope *scope, const mesh_scene *scene, const mesh_heavy_data *heavy,
                    mesh_shared_file *output)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = &scene->mesh;
    writer *w;
    topology cells;
    topology bnds = {0};
    NEW_ZERO(work, w, 1);
    w->mesh = mesh;
    w->heavy_name = heavy->name;
    w->xml = &output->head;
    mesh_print(w->xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"3.0\">\n"
                       "  <Domain Name=\"meshprep\">\n");
    TRY(add_coordinates(work, w));
    TRY(write_mesh(work, w, scene, &cells));
    TRY(write_tags(work, w, &mesh->cells, mesh->dim, "cell_tags", &cells));
    if (mesh->bnds.range.total) {
        TRY(write_facets(work, w, &bnds));
        TRY(write_tags(work, w, &mesh->bnds, mesh->dim - 1, "facet_tags", &bnds));
    }
    for (int dim = mesh->dim - 2; dim >= 0 && mesh->wires.range.total; dim--)
        TRY(write_tags(work, w, &mesh->wires, dim, dim ? "edge_tags" : "vertex_tags",
                       &(topology){0}));
    print_groups(w);
    mesh_print(w->xml, "  </Domain>\n</Xdmf>\n");
    return mesh_heavy_write(scope, &w->arrays, heavy->target);
}
