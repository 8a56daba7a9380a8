#include "input/formats/cgns/solution.h"

#include "input/formats/cgns/points.h"
#include "input/formats/common/pieces.h"
#include "input/text/encoding.h"

#include <stdlib.h>
#include <string.h>

enum { POINTER_LENGTH = TREE_NAME - 1 };
/* The step of a solution that a block's pointers pass over, such as an initial state. */
enum { UNTIMED = -1 };

/* Where a piece is in the file. */
typedef struct {
    const cgns_block *block;
    tree_list siblings; /* the children of its solution */
    const tree_node *array;
    bool has_points; /* a range or a list, in place of the whole block */
} origin;

typedef struct {
    cgns_model *model;
    int64_t time_count;
    double *times; /* by step */
    int64_t count;
    mesh_data_piece *pieces;
    origin *origins;
} catalogue;

static int read_times(mesh_scope *scope, const tree_list *base, catalogue *all)
{
    const tree_node *steps = tree_labelled(base, "BaseIterativeData_t");
    tree_list children = {0};
    if (steps)
        TRY(tree_children(scope, steps, &children));
    const tree_node *times = tree_named(&children, "TimeValues");
    return times ? tree_reals(scope, times, 0, &all->time_count, &all->times) : MESH_OK;
}

/* A solution at a step, as a block's FlowSolutionPointers and their like give it. */
typedef struct {
    char name[TREE_NAME];
    int64_t step;
} pointer;

static int read_pointers(mesh_scope *scope, const cgns_block *block, int64_t *count,
                         pointer **pointers)
{
    const tree_node *steps = tree_labelled(&block->children, "ZoneIterativeData_t");
    tree_list lists = {0};
    if (steps)
        TRY(tree_children(scope, steps, &lists));
    for (const tree_node *list = lists.nodes; list < lists.nodes + lists.count; list++) {
        int64_t length;
        char *letters;
        if (!tree_is(list, "DataArray_t") || !strstr(list->name, "Pointers"))
            continue;
        TRY(tree_letters(scope, list, &length, &letters));
        for (int64_t step = 0; step < length / POINTER_LENGTH; step++) {
            pointer next = {.step = step};
            memcpy(next.name, letters + step * POINTER_LENGTH, POINTER_LENGTH);
            for (size_t end = strlen(next.name); end && next.name[end - 1] == ' ';)
                next.name[--end] = '\0';
            PUSH(scope, *pointers, *count, next);
        }
    }
    return MESH_OK;
}

static const char *judge_location(const origin *from, const tree_node *solution,
                                  const char *location)
{
    bool plain = strcmp(location, "Vertex") == 0 || strcmp(location, "CellCenter") == 0;
    if (!from->has_points && tree_is(solution, "ZoneSubRegion_t"))
        return "its subregion has no PointRange or PointList of its own";
    if (!plain && (from->block->structured || !from->has_points))
        return "it is at faces or edges that are not given as elements";
    return NULL;
}

/* Solutions that no pointer names are taken for steps in the file's order, if they cover the whole
 * block. This counts the earlier ones that have the piece's array. */
static int64_t count_earlier(const catalogue *all, const mesh_data_piece *piece, const origin *from)
{
    for (int64_t i = all->count - 1; i >= 0 && all->origins[i].block == from->block; i--)
        if (!from->has_points && !all->origins[i].has_points &&
            all->pieces[i].keyed == piece->keyed && strcmp(all->pieces[i].name, piece->name) == 0)
            return all->pieces[i].step + 1;
    return 0;
}

static int add_piece(mesh_scope *scope, catalogue *all, mesh_data_piece piece, const origin *from)
{
    piece.index = all->count;
    piece.time =
        piece.step >= 0 && piece.step < all->time_count && all->times ? all->times[piece.step] : 0;
    RESERVE(scope, all->origins, all->count + 1);
    all->origins[all->count] = *from;
    PUSH(scope, all->pieces, all->count, piece);
    return MESH_OK;
}

static int list_solution(mesh_scope *scope, catalogue *all, const cgns_block *block,
                         const tree_node *solution, int64_t pointer_count, const pointer *pointers)
{
    origin from = {.block = block};
    const tree_list *children = &from.siblings;
    const char *location;
    TRY(tree_children(scope, solution, &from.siblings));
    TRY(tree_text(scope, tree_labelled(children, "GridLocation_t"), &location));
    location = *location ? location : "Vertex";
    from.has_points = tree_named(children, "PointRange") || tree_named(children, "PointList");
    for (from.array = children->nodes; from.array < children->nodes + children->count;
         from.array++) {
        if (!tree_is(from.array, "DataArray_t"))
            continue;
        mesh_data_piece piece = {.name = from.array->name,
                                 .keyed = strcmp(location, "Vertex") == 0 ? MESH_NODES_BY_TAG
                                                                          : MESH_ELEMENTS_BY_TAG,
                                 .type = tree_has_integers(from.array) ? MESH_INT64 : MESH_REAL,
                                 .width = 1,
                                 .trouble = judge_location(&from, solution, location)};
        char *utf8;
        TRY(mesh_text_convert(scope, (mesh_encoding){.width = 1}, piece.name,
                              (int64_t)strlen(piece.name), &utf8));
        piece.name = utf8;
        if (piece.trouble)
            piece.keyed = MESH_ELEMENTS_BY_ROW; /* keeps it apart from sound data of its name */
        int64_t before = all->count;
        for (int64_t p = 0; p < pointer_count; p++) {
            piece.step = pointers[p].step;
            if (strcmp(pointers[p].name, solution->name) == 0)
                TRY(add_piece(scope, all, piece, &from));
        }
        if (all->count > before)
            continue;
        piece.step = pointer_count ? UNTIMED : count_earlier(all, &piece, &from);
        TRY(add_piece(scope, all, piece, &from));
    }
    return MESH_OK;
}

/* Damage outside any array is put down to the node in which it is. */
static int forgive(mesh_scope *scope, mesh_raw *raw, const char *name, int status)
{
    const char *trouble;
    TRY(mesh_take_back_error(scope, status, &trouble));
    return trouble ? mesh_raw_decline(scope, raw, name, trouble) : MESH_OK;
}

/* Sets `found` if one of the block's boundary conditions has values. */
static int find_condition_values(mesh_scope *scope, const cgns_block *block, bool *found)
{
    SCOPE(work, scope);
    const tree_node *all = tree_labelled(&block->children, "ZoneBC_t");
    tree_list conditions = {0};
    if (all)
        TRY(tree_children(work, all, &conditions));
    for (int64_t i = 0; i < conditions.count && !*found; i++) {
        tree_list children = {0};
        if (tree_is(&conditions.nodes[i], "BC_t"))
            TRY(tree_children(work, &conditions.nodes[i], &children));
        *found = tree_labelled(&children, "BCDataSet_t") != NULL;
    }
    return MESH_OK;
}

static int list_block(mesh_scope *scope, catalogue *all, const cgns_block *block)
{
    mesh_raw *raw = all->model->raw;
    const tree_list *children = &block->children;
    int64_t count = 0;
    pointer *pointers = NULL;
    TRY(forgive(scope, raw, "ZoneIterativeData", read_pointers(scope, block, &count, &pointers)));
    for (const tree_node *node = children->nodes; node < children->nodes + children->count; node++)
        if (tree_is(node, "FlowSolution_t") || tree_is(node, "DiscreteData_t") ||
            tree_is(node, "ZoneSubRegion_t"))
            TRY(forgive(scope, raw, node->name,
                        list_solution(scope, all, block, node, count, pointers)));
    return MESH_OK;
}

/* The tags of the entities that an array's values belong to. A value in the rind has none. */
typedef struct {
    int64_t count;
    int64_t *tags;
} owners;

enum { IN_RIND = -1 };

static int tag_at(mesh_scope *scope, const cgns_model *model, const origin *from, bool on_nodes,
                  const int64_t index[3], int64_t *tag)
{
    int64_t row;
    if (on_nodes)
        return block_node(scope, from->block, from->array, index, tag);
    TRY(block_row(scope, from->block, from->array, index, &row));
    *tag = model->raw->elements.columns.tag[row];
    return MESH_OK;
}

static int owners_of_points(mesh_scope *scope, const cgns_model *model, const origin *from,
                            bool on_nodes, owners *list)
{
    cgns_points points;
    TRY(points_read(scope, from->block, &from->siblings, false, &points));
    list->count = points.count;
    NEW(scope, list->tags, points.count);
    for (int64_t i = 0; i < points.count; i++)
        TRY(tag_at(scope, model, from, on_nodes, points.index[i], &list->tags[i]));
    return MESH_OK;
}

/* A block's nodes, or its cells, in the order of their numbers. */
static int list_entities(mesh_scope *scope, const cgns_model *model, const cgns_block *block,
                         bool on_nodes, owners *list)
{
    const mesh_elements *elements = &model->raw->elements;
    int64_t nodes = block->extent[0] * block->extent[1] * block->extent[2];
    int64_t *order;
    NEW(scope, list->tags, on_nodes ? nodes : block->end_row - block->first_row);
    list->count = 0;
    for (int64_t i = 0; on_nodes && i < nodes; i++)
        list->tags[list->count++] = block->first_node + i + 1;
    for (int64_t row = block->first_row; !on_nodes && row < block->end_row; row++)
        if (mesh_element_shape(elements, row)->dim == block->dim)
            list->tags[list->count++] = elements->columns.tag[row];
    return on_nodes ? MESH_OK : mesh_sort_order(scope, list->count, list->tags, &order);
}

/* The array has `count` values, with layers of rind before and after those of each axis. */
static int owners_of_block(mesh_scope *scope, const cgns_model *model, const origin *from,
                           bool on_nodes, int64_t count, owners *list)
{
    const cgns_block *block = from->block;
    const tree_node *layers = tree_labelled(&from->siblings, "Rind_t");
    owners core;
    int64_t *rind;
    TRY(list_entities(scope, model, block, on_nodes, &core));
    *list = core;
    if (!layers)
        return MESH_OK;
    TRY(tree_integers(scope, layers, 2 * (int64_t)block->axes, NULL, &rind));
    int64_t inner[3];
    int64_t stored[3];
    double total = 1;
    for (int64_t a = 0; a < block->axes; a++) {
        if (rind[2 * a] < 0 || rind[2 * a + 1] < 0)
            return FAIL_ON(scope, layers, "a number of layers cannot be negative");
        inner[a] = on_nodes ? block->extent[a] : block_cells_along(block, (int)a);
        if (!block->structured)
            inner[a] = core.count;
        stored[a] = rind[2 * a] + inner[a] + rind[2 * a + 1];
        total *= (double)stored[a];
    }
    if (total != (double)count)
        return FAIL_ON(scope, from->array, "it has %ld values, and with its rind needs %.0f", count,
                       total);
    list->count = count;
    NEW(scope, list->tags, count);
    for (int64_t i = 0, next = 0; i < count; i++) {
        bool inside = true;
        for (int64_t a = 0, rest = i; a < block->axes; rest /= stored[a++]) {
            int64_t at = rest % stored[a] - rind[2 * a];
            inside &= at >= 0 && at < inner[a];
        }
        list->tags[i] = inside && next < core.count ? core.tags[next++] : IN_RIND;
    }
    return MESH_OK;
}

static int read_piece(mesh_scope *scope, const cgns_model *model, const origin *from,
                      mesh_number type, mesh_data *data)
{
    SCOPE(work, scope);
    bool on_nodes = mesh_data_is_on_nodes(data);
    int64_t count;
    int64_t *integers = NULL;
    double *reals = NULL;
    owners list;
    TRY(type == MESH_INT64 ? tree_integers(work, from->array, 0, &count, &integers)
                           : tree_reals(work, from->array, 0, &count, &reals));
    TRY(from->has_points ? owners_of_points(work, model, from, on_nodes, &list)
                         : owners_of_block(work, model, from, on_nodes, count, &list));
    if (count != list.count)
        return FAIL_ON(scope, from->array, "it has %ld values, and needs %ld", count, list.count);
    for (int64_t i = 0; i < count; i++) {
        mesh_datum *value;
        if (list.tags[i] == IN_RIND)
            continue;
        TRY(mesh_data_add(scope, data, list.tags[i], &value));
        if (type != MESH_INT64)
            value->real = reals[i];
        else if (data->header.type == MESH_REAL)
            value->real = (double)integers[i];
        else
            value->integer = integers[i];
    }
    return MESH_OK;
}

static int read_array(mesh_scope *scope, void *file, int64_t count, const mesh_data_piece *pieces,
                      mesh_data *data)
{
    const catalogue *all = file;
    for (int64_t i = 0; i < count; i++)
        TRY(read_piece(scope, all->model, &all->origins[pieces[i].index], pieces[i].type, data));
    return MESH_OK;
}

int solutions_read(mesh_scope *scope, cgns_model *model, const tree_list *base)
{
    SCOPE(work, scope);
    const mesh_field_choice *choice = &model->raw->choice;
    catalogue all = {.model = model};
    /* Not even a library that crashes on damaged data can then keep the user from the mesh. */
    if (choice->by_name && !choice->count)
        return MESH_OK;
    TRY(forgive(work, model->raw, "TimeValues", read_times(work, base, &all)));
    bool conditions_have_values = false;
    for (int64_t b = 0; b < model->block_count; b++) {
        TRY(list_block(work, &all, &model->blocks[b]));
        TRY(forgive(work, model->raw, "ZoneBC",
                    find_condition_values(work, &model->blocks[b], &conditions_have_values)));
    }
    if (conditions_have_values)
        TRY(mesh_raw_decline(scope, model->raw, "BCDataSet_t",
                             "the values of boundary conditions are not read"));
    return mesh_read_pieces(scope, model->raw, all.count, all.pieces, read_array, &all);
}
