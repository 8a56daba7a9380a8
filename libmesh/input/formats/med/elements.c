#include "core/comm/collective.h"
#include "core/comm/fetch.h"
#include "input/formats/common/node_order.h"
#include "input/formats/common/polyhedra.h"
#include "input/formats/med/blocks.h"
#include "input/formats/med/families.h"

/* A solid's first face goes clockwise seen from inside, which is the other way than in Gmsh. The
 * shapes that are not here have the usual order. */
static const char *const words[MESH_SHAPES] = {
    [MESH_TETRAHEDRON] = "0 2 1 3 02 21 10 03 23 13",
    [MESH_PYRAMID] = "0 3 2 1 4 03 32 21 10 04 34 24 14",
    [MESH_PRISM] = "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0253 2145 1034",
    [MESH_HEXAHEDRON] = ("0 3 2 1 4 7 6 5 03 32 21 10 47 76 65 54 04 37 26 15 "
                         "0321 0374 3267 2156 1045 4765 *"),
};

typedef struct {
    med_file *file;
    med_families families;
    mesh_misfits misfits[4]; /* by dimension */

    /* The block in hand. */
    const med_block *block;
    int64_t before;            /* elements in the earlier blocks */
    int64_t *numbers, *family; /* NULL, or one for each of this rank's elements */
} reader;

/* Below, i counts this rank's elements of the block. This is the place of one in the file. */
static int64_t place_of(const reader *r, int64_t i)
{
    return r->before + r->block->own.first + i + 1;
}

static int64_t tag_of(const reader *r, int64_t i)
{
    return r->numbers ? r->numbers[i] : place_of(r, i);
}

static int check_nodes(mesh_scope *scope, const reader *r, int64_t i, int64_t count,
                       const int64_t *nodes)
{
    for (int64_t k = 0; k < count; k++)
        if (nodes[k] < 1 || nodes[k] > r->file->nodes.count)
            return FAIL_AT(scope, place_of(r, i),
                           "%s: element %lld has node %lld, but there are %lld nodes",
                           r->block->path, (long long)tag_of(r, i), (long long)nodes[k],
                           (long long)r->file->nodes.count);
    return MESH_OK;
}

/* `type` is NULL for a misfit. */
static int add_element(mesh_scope *scope, reader *r, int64_t i, const mesh_type *type,
                       const int64_t *nodes)
{
    int dim = mesh_shapes[r->block->type->shape].dim;
    int32_t zone = 0;
    if (!type) {
        mesh_misfits_add(&r->misfits[dim], tag_of(r, i));
        return MESH_OK;
    }
    if (r->family)
        TRY(mesh_med_zone(scope, r->file->raw, &r->families, false, dim, r->family[i], &zone));
    return mesh_raw_element(scope, r->file->raw, type, zone, tag_of(r, i), nodes);
}

static int read_table(mesh_scope *scope, reader *r)
{
    SCOPE(work, scope);
    const med_type *type = r->block->type;
    int64_t length = med_length(r->block->own);
    mesh_outside_array array;
    int64_t *columns;
    int kept = MESH_MIN(type->nodes, mesh_type_find(type->shape, type->order, true)->nodes);
    if (kept < type->nodes)
        mesh_report(scope, MESH_WARNING, "%s: elements of type %s lose the nodes at their centres",
                    r->file->source->name, type->name);
    mesh_node_order order =
        mesh_node_order_from(type->shape, type->order, kept, words[type->shape]);
    TRY(mesh_med_find(work, r->file, r->block->path, "NOD", &array));
    TRY(mesh_med_read_rows(work, &array, MESH_INT64, r->block->count, type->nodes, r->block->own,
                           &columns));
    for (int64_t i = 0; i < length; i++) {
        int64_t nodes[MESH_MAX_LISTED_NODES];
        for (int k = 0; k < kept; k++)
            nodes[k] = columns[order.source[k] * length + i];
        TRY(check_nodes(scope, r, i, kept, nodes));
        TRY(add_element(scope, r, i, order.type, nodes));
    }
    return MESH_OK;
}

/* The lists in `span` of an index whose entries count from 1 into `limit` items. `items` becomes
 * what they cover, and list i begins at starts[i] among those. */
static int read_index(mesh_scope *scope, const mesh_outside_array *index, mesh_span span,
                      int64_t limit, int64_t **starts, mesh_span *items)
{
    int64_t count = med_length(span) + 1;
    NEW(scope, *starts, count);
    TRY(mesh_outside_read(scope, index, MESH_INT64, span.first, count, *starts));
    if (!mesh_is_ascending(count, *starts) || !mesh_all_between(count, *starts, 1, limit + 2))
        return FAIL(scope, "%s does not rise from 1 to %lld", index->path, (long long)limit + 1);
    *items = (mesh_span){(*starts)[0] - 1, (*starts)[count - 1] - 1};
    for (int64_t i = 0; i < count; i++)
        (*starts)[i] -= items->first + 1;
    return MESH_OK;
}

/* The nodes of the polygons in `span`, which are elements or the faces of polyhedra. */
static int read_loops(mesh_scope *scope, const reader *r, const mesh_outside_array *index,
                      mesh_span span, mesh_adjacency *loops)
{
    mesh_outside_array array;
    mesh_span slots;
    *loops = (mesh_adjacency){.rows = med_length(span)};
    TRY(mesh_med_find(scope, r->file, r->block->path, "NOD", &array));
    TRY(read_index(scope, index, span, array.count, &loops->offsets, &slots));
    return mesh_med_read_rows(scope, &array, MESH_INT64, array.count, 1, slots, &loops->values);
}

static const mesh_type *curved_polygon_type(int64_t nodes)
{
    if (nodes != 6 && nodes != 8)
        return NULL;
    return mesh_type_find(nodes == 6 ? MESH_TRIANGLE : MESH_QUADRANGLE, 2, false);
}

static int read_polygons(mesh_scope *scope, reader *r)
{
    SCOPE(work, scope);
    mesh_outside_array index;
    mesh_adjacency loops;
    TRY(mesh_med_find(work, r->file, r->block->path, "INN", &index));
    TRY(read_loops(work, r, &index, r->block->own, &loops));
    for (int64_t i = 0; i < loops.rows; i++) {
        mesh_row row = mesh_adjacency_row(&loops, i);
        TRY(check_nodes(scope, r, i, row.count, row.values));
        mesh_loop loop = mesh_loop_of(row.count, row.values);
        if (r->block->type->order == 2)
            TRY(add_element(scope, r, i, curved_polygon_type(row.count), row.values));
        else
            TRY(add_element(scope, r, i, loop.corners > 2 ? mesh_loop_type(&loop) : NULL,
                            loop.node));
    }
    return MESH_OK;
}

static int read_polyhedra(mesh_scope *scope, reader *r)
{
    SCOPE(work, scope);
    mesh_outside_array cell_index;
    mesh_outside_array face_index;
    int64_t *starts;
    mesh_span faces;
    mesh_adjacency loops;
    TRY(mesh_med_find_indices(work, r->file, r->block->path, &cell_index, &face_index));
    TRY(read_index(work, &cell_index, r->block->own, face_index.count - 1, &starts, &faces));
    TRY(read_loops(work, r, &face_index, faces, &loops));
    for (int64_t i = 0; i < med_length(r->block->own); i++) {
        mesh_polyhedron cell = {.dim = 3};
        int64_t nodes[MESH_MAX_CORNERS];
        for (int64_t f = starts[i]; f < starts[i + 1]; f++) {
            mesh_row row = mesh_adjacency_row(&loops, f);
            TRY(check_nodes(scope, r, i, row.count, row.values));
            mesh_polyhedron_add(&cell, mesh_loop_of(row.count, row.values));
        }
        TRY(add_element(scope, r, i, mesh_polyhedron_type(&cell, nodes), nodes));
    }
    /* Salome lets faces point either way. */
    r->file->raw->unoriented = true;
    return MESH_OK;
}

static int make_grid_cells(mesh_scope *scope, reader *r)
{
    const mesh_type *type = mesh_type_find(r->block->type->shape, 1, true);
    const int64_t *extent = r->file->extent;
    for (int64_t i = 0; i < med_length(r->block->own); i++) {
        int64_t nodes[MESH_MAX_CORNERS];
        int64_t rest = r->block->own.first + i;
        int64_t stride = 1;
        mesh_fill(type->nodes, nodes, 1);
        for (int a = 0, cell_axis = 0; a < 3; stride *= extent[a++]) {
            if (extent[a] == 1)
                continue;
            for (int c = 0; c < type->nodes; c++)
                nodes[c] += (rest % (extent[a] - 1) + type->lattice[c][cell_axis]) * stride;
            rest /= extent[a] - 1;
            cell_axis++;
        }
        TRY(add_element(scope, r, i, type, nodes));
    }
    return MESH_OK;
}

static int count_misfits(mesh_scope *scope, reader *r)
{
    for (int64_t i = 0; i < med_length(r->block->own); i++)
        TRY(add_element(scope, r, i, NULL, NULL));
    return MESH_OK;
}

/* Collective. Leaves r->numbers NULL unless all can be tags. */
static int read_numbers(mesh_scope *scope, reader *r)
{
    TRY(mesh_med_read_labels(scope, r->file, r->block, "NUM", &r->numbers));
    if (!r->numbers)
        return MESH_OK;
    bool unfit = !mesh_all_between(med_length(r->block->own), r->numbers, 0, MESH_NONE);
    TRY(mesh_agree_on_any(scope, &unfit));
    if (unfit)
        mesh_report(scope, MESH_WARNING,
                    "%s: some numbers in %s/NUM are negative, so the elements' positions are their "
                    "tags",
                    r->file->source->name, r->block->path);
    if (unfit)
        r->numbers = NULL;
    return MESH_OK;
}

static int read_block(mesh_scope *scope, reader *r)
{
    SCOPE(work, scope);
    TRY(read_numbers(work, r));
    TRY(mesh_med_read_labels(work, r->file, r->block, "FAM", &r->family));
    switch (r->block->type->given) {
    case POLYGONS:
        return read_polygons(scope, r);
    case POLYHEDRA:
        return read_polyhedra(scope, r);
    case MISFITS:
        return count_misfits(scope, r);
    case GRID_CELLS:
        return make_grid_cells(scope, r);
    default:
        return read_table(scope, r);
    }
}

/* A node that has a family. It joins its groups as an element, a point. */
typedef struct {
    int64_t position, family;
} member;

static int list_members(mesh_scope *scope, const med_file *file, int64_t *count, member **members)
{
    SCOPE(work, scope);
    int64_t *family;
    NEW(scope, *members, 0);
    TRY(mesh_med_read_labels(work, file, &file->nodes, "FAM", &family));
    for (int64_t i = 0; family && i < med_length(file->nodes.own); i++)
        if (family[i])
            PUSH(scope, *members, *count, (member){file->nodes.own.first + i + 1, family[i]});
    return MESH_OK;
}

/* Collective. The points end the list of elements, so they move to the ranks that have its end. */
static int add_points(mesh_scope *scope, reader *r, mesh_dealer dealer, int64_t count,
                      const member *members)
{
    SCOPE(work, scope);
    mesh_raw *raw = r->file->raw;
    int64_t before = dealer.dealt;
    mesh_span own = mesh_deal(scope->context, &dealer, (mesh_span){before, dealer.total});
    mesh_range range;
    member *mine;
    TRY(mesh_range_by_rank(work, med_length(own), &range));
    TRY(mesh_redistribute(work, count, sizeof *members, members, &range, &mine));
    for (int64_t i = 0; i < range.count; i++) {
        int32_t zone;
        TRY(mesh_med_zone(scope, raw, &r->families, true, 0, mine[i].family, &zone));
        if (zone)
            TRY(mesh_raw_element(scope, raw, mesh_type_find(MESH_POINT, 1, true), zone,
                                 own.first + i + 1, &mine[i].position));
    }
    return MESH_OK;
}

int mesh_med_read_elements(mesh_scope *scope, med_file *file)
{
    reader r = {.file = file};
    TRY(mesh_med_read_families(scope, file, &r.families));
    TRY(mesh_med_list_blocks(scope, file));

    int64_t member_count = 0;
    member *members;
    TRY(list_members(scope, file, &member_count, &members));

    /* MED says which way a solid turns, but not a cell in the plane or on a line. */
    file->raw->unoriented = true;
    for (int64_t b = 0; b < file->block_count; b++)
        file->raw->unoriented &= mesh_shapes[file->blocks[b].type->shape].dim < 3;

    mesh_dealer dealer = {.total = member_count};
    TRY(mesh_reduce(scope, MPI_SUM, 1, &dealer.total));
    for (int64_t b = 0; b < file->block_count; b++)
        dealer.total += file->blocks[b].count;
    for (int64_t b = 0; b < file->block_count; b++) {
        med_block *block = &file->blocks[b];
        r.block = block;
        r.before = dealer.dealt;
        block->own = mesh_deal(scope->context, &dealer, (mesh_span){0, block->count});
        block->first_row = file->raw->elements.nodes.rows;
        TRY(read_block(scope, &r));
        TRY(mesh_agree(scope));
    }
    TRY(add_points(scope, &r, dealer, member_count, members));
    for (int dim = 3; dim >= 2; dim--)
        TRY(mesh_refuse_misfits(scope, dim, r.misfits[dim]));
    return mesh_med_declare_groups(scope, file, &r.families);
}
