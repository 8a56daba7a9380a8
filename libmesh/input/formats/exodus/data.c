/* Variables, which have a value at each time step, and attributes, which have one for all time.
 * Either is on the nodes, or on the elements of some blocks. */
#include "input/formats/exodus/model.h"

#include "input/formats/common/pieces.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_NAMES = 1 << 16, STEPS_OF_NOTE = 3 };

/* Where a piece is: the variable or attribute in this place, from 0, among its like. */
typedef struct {
    const exodus_group *block; /* that has the attribute; NULL for the nodes' and for variables */
    int64_t place;
} origin;

typedef struct {
    const exodus_model *model;
    int64_t count;
    mesh_data_piece *pieces;
    origin *origins; /* by a piece's index */
    /* The first step, the one that is nearest to what mesh.fields asks for, and the last. */
    int step_count;
    int64_t steps[STEPS_OF_NOTE];
    double times[STEPS_OF_NOTE];
} listing;

/* The row in `raw` of one of this rank's elements. */
static int64_t row_of(const exodus_model *model, int64_t element)
{
    int64_t sides_before = mesh_lower_bound(model->added_count, model->added_after, element);
    return element - model->own_elements.first + sides_before;
}

/* Adds the values in the box, whose axis `along` is still to be set to this rank's share of the
 * block's elements, or of the nodes if there is no block. */
static int add_values(mesh_scope *scope, const exodus_model *model, const exodus_group *block,
                      const exodus_array *array, exodus_box box, int along, mesh_data *data)
{
    SCOPE(work, scope);
    mesh_span own = block ? block->own : model->own_nodes;
    double *values;
    box.first[along] = own.first;
    box.count[along] = own.last - own.first;
    TRY(exodus_reals(work, array, box, &values));
    for (int64_t i = 0; i < box.count[along]; i++) {
        mesh_datum *value;
        if (exodus_is_unwritten(values[i]))
            continue;
        int64_t row = block ? row_of(model, block->first + own.first + i) : i;
        TRY(mesh_data_add(scope, data, row, &value));
        value->real = values[i];
    }
    return MESH_OK;
}

/* The nodes' variables are each a variable of the file, or all in one. */
static int read_on_nodes(mesh_scope *scope, const exodus_model *model, int64_t place, int64_t step,
                         mesh_data *data)
{
    const exodus_file *file = model->file;
    int64_t steps = exodus_length(file, "time_step");
    exodus_array array;
    if (exodus_has(file, "vals_nod_var")) {
        const int64_t extent[] = {steps, exodus_length(file, "num_nod_var"), model->node_count};
        TRY(exodus_find(scope, file, "vals_nod_var", 3, extent, &array));
        return add_values(scope, model, NULL, &array, (exodus_box){{step, place}, {1, 1}}, 2, data);
    }
    exodus_name name = exodus_named("vals_nod_var%" PRId64, place + 1);
    TRY(exodus_find(scope, file, name.text, 2, (int64_t[]){steps, model->node_count}, &array));
    return add_values(scope, model, NULL, &array, (exodus_box){{step}, {1}}, 1, data);
}

/* The truth table, if there is one, tells which blocks have the variable. */
static int read_on_elements(mesh_scope *scope, const exodus_model *model, int64_t place,
                            int64_t step, mesh_data *data)
{
    const exodus_file *file = model->file;
    int64_t blocks = model->count[EXODUS_BLOCK];
    int64_t steps = exodus_length(file, "time_step");
    int64_t *truth = NULL;
    exodus_array array;
    if (exodus_has(file, "elem_var_tab")) {
        const int64_t extent[] = {blocks, exodus_length(file, "num_elem_var")};
        TRY(exodus_find(scope, file, "elem_var_tab", 2, extent, &array));
        TRY(exodus_integers(scope, &array, (exodus_box){{0, place}, {blocks, 1}}, &truth));
    }
    for (int64_t b = 0; b < blocks; b++) {
        const exodus_group *block = &model->groups[EXODUS_BLOCK][b];
        exodus_name name = exodus_named("vals_elem_var%" PRId64 "eb%" PRId64, place + 1, b + 1);
        if (!block->count || (truth && !truth[b]) || !exodus_has(file, name.text))
            continue;
        TRY(exodus_find(scope, file, name.text, 2, (int64_t[]){steps, block->count}, &array));
        TRY(add_values(scope, model, block, &array, (exodus_box){{step}, {1}}, 1, data));
    }
    return MESH_OK;
}

static int read_variable(mesh_scope *scope, void *state, int64_t count,
                         const mesh_data_piece *pieces, mesh_data *data)
{
    const listing *list = state;
    for (const mesh_data_piece *piece = pieces; piece < pieces + count; piece++) {
        int64_t place = list->origins[piece->index].place;
        if (piece->keyed == MESH_NODES_BY_ROW)
            TRY(read_on_nodes(scope, list->model, place, piece->step - 1, data));
        else
            TRY(read_on_elements(scope, list->model, place, piece->step - 1, data));
    }
    return MESH_OK;
}

/* The dimension that counts the attributes of a block, or of the nodes. */
static exodus_name attribute_dimension(const exodus_group *block)
{
    return block ? exodus_named("num_att_in_blk%" PRId64, block->place)
                 : exodus_named("num_att_in_nblk");
}

static int read_attribute(mesh_scope *scope, void *state, int64_t count,
                          const mesh_data_piece *pieces, mesh_data *data)
{
    const listing *list = state;
    const exodus_model *model = list->model;
    for (const mesh_data_piece *piece = pieces; piece < pieces + count; piece++) {
        origin from = list->origins[piece->index];
        exodus_name name =
            from.block ? exodus_named("attrib%" PRId64, from.block->place) : exodus_named("nattrb");
        const int64_t extent[] = {from.block ? from.block->count : model->node_count,
                                  exodus_length(model->file, attribute_dimension(from.block).text)};
        exodus_array array;
        exodus_box column = {{0, from.place}, {0, 1}};
        TRY(exodus_find(scope, model->file, name.text, 2, extent, &array));
        TRY(add_values(scope, model, from.block, &array, column, 0, data));
    }
    return MESH_OK;
}

/* An array without a name is called after its place, as attribute_2. */
static int read_names(mesh_scope *scope, const exodus_file *file, const char *dimension,
                      const char *variable, const char *noun, int64_t *count, char ***names)
{
    *count = exodus_length(file, dimension);
    if (*count > MOST_NAMES)
        return FAIL(scope, "%s is more than %d", dimension, MOST_NAMES);
    TRY(exodus_names(scope, file, variable, *count, names));
    for (int64_t i = 0; i < *count; i++)
        if (!*(*names)[i])
            MESH_ASSIGN((*names)[i], mesh_format(scope, "%s_%" PRId64, noun, i + 1));
    return MESH_OK;
}

static int add_piece(mesh_scope *scope, listing *list, mesh_data_piece piece, origin from)
{
    if (list->count == MESH_MAX_SECTIONS)
        return FAIL(scope, "there are more than %d of them", MESH_MAX_SECTIONS);
    piece.type = MESH_REAL;
    piece.width = 1;
    piece.index = list->count;
    RESERVE(scope, list->origins, list->count + 1);
    list->origins[list->count] = from;
    PUSH(scope, list->pieces, list->count, piece);
    return MESH_OK;
}

/* A file may have very many steps, and only a few can matter. They count from 1. */
static int note_steps(mesh_scope *scope, listing *list)
{
    SCOPE(work, scope);
    const mesh_field_choice *choice = &list->model->raw->choice;
    int64_t count = exodus_length(list->model->file, "time_step");
    exodus_array array;
    double *times;
    if (!count)
        return MESH_OK;
    TRY(exodus_find(scope, list->model->file, "time_whole", 1, &count, &array));
    TRY(exodus_reals(work, &array, exodus_rows(&array, (mesh_span){0, count}), &times));
    int64_t nearest = 1;
    if (choice->rule == MESH_AT_STEP)
        nearest = MESH_MAX(1, MESH_MIN(choice->step, count));
    for (int64_t step = 1; choice->rule == MESH_AT_TIME && step <= count; step++)
        if (fabs(times[step - 1] - choice->time) <= fabs(times[nearest - 1] - choice->time))
            nearest = step;
    list->steps[0] = 1;
    list->steps[1] = nearest;
    list->steps[2] = count;
    list->step_count = (int)mesh_unique(STEPS_OF_NOTE, list->steps);
    for (int s = 0; s < list->step_count; s++)
        list->times[s] = times[list->steps[s] - 1];
    return MESH_OK;
}

static int list_variables(mesh_scope *scope, listing *list)
{
    static const struct {
        const char *dimension, *names;
        mesh_data_keys keyed;
        const char *trouble;
    } kinds[] = {
        {"num_nod_var", "name_nod_var", MESH_NODES_BY_ROW, NULL},
        {"num_elem_var", "name_elem_var", MESH_ELEMENTS_BY_ROW, NULL},
        {"num_glo_var", "name_glo_var", MESH_NODES_BY_TAG, "it is a global variable"},
        {"num_nset_var", "name_nset_var", MESH_NODES_BY_TAG, "it is a variable of node sets"},
        {"num_sset_var", "name_sset_var", MESH_NODES_BY_TAG, "it is a variable of side sets"},
        {"num_elset_var", "name_elset_var", MESH_NODES_BY_TAG, "it is a variable of element sets"},
        {"num_edge_var", "name_edge_var", MESH_NODES_BY_TAG, "it is a variable of edge blocks"},
        {"num_face_var", "name_face_var", MESH_NODES_BY_TAG, "it is a variable of face blocks"},
    };
    for (int k = 0; k < MESH_LENGTH(kinds); k++) {
        int64_t count;
        char **names;
        TRY(read_names(scope, list->model->file, kinds[k].dimension, kinds[k].names, "variable",
                       &count, &names));
        if (count && !list->step_count)
            TRY(note_steps(scope, list));
        for (int64_t i = 0; i < count; i++)
            for (int s = 0; s < list->step_count; s++) {
                mesh_data_piece piece = {.name = names[i],
                                         .keyed = kinds[k].keyed,
                                         .step = list->steps[s],
                                         .time = list->times[s],
                                         .trouble = kinds[k].trouble};
                TRY(add_piece(scope, list, piece, (origin){NULL, i}));
            }
    }
    return MESH_OK;
}

static int list_attributes_of(mesh_scope *scope, listing *list, const exodus_group *block)
{
    exodus_name variable =
        block ? exodus_named("attrib_name%" PRId64, block->place) : exodus_named("nattrib_name");
    mesh_data_keys keyed = block ? MESH_ELEMENTS_BY_ROW : MESH_NODES_BY_ROW;
    int64_t count;
    char **names;
    TRY(read_names(scope, list->model->file, attribute_dimension(block).text, variable.text,
                   "attribute", &count, &names));
    for (int64_t i = 0; i < count; i++)
        TRY(add_piece(scope, list, (mesh_data_piece){.name = names[i], .keyed = keyed, .step = 1},
                      (origin){block, i}));
    return MESH_OK;
}

static int list_attributes(mesh_scope *scope, listing *list)
{
    const exodus_group *blocks = list->model->groups[EXODUS_BLOCK];
    for (int64_t b = 0; b < list->model->count[EXODUS_BLOCK]; b++)
        if (blocks[b].count)
            TRY(list_attributes_of(scope, list, &blocks[b]));
    return list_attributes_of(scope, list, NULL);
}

/* If the arrays cannot even be listed, they are left out together, as `noun`. */
static int read_all(mesh_scope *scope, const exodus_model *model, const char *noun,
                    int (*enlist)(mesh_scope *, listing *), mesh_piece_reader *read)
{
    SCOPE(work, scope);
    listing list = {.model = model};
    const char *trouble;
    TRY(mesh_take_back_error(work, enlist(work, &list), &trouble));
    if (trouble)
        return mesh_raw_decline(scope, model->raw, noun, trouble);
    return mesh_read_pieces(scope, model->raw, list.count, list.pieces, read, &list);
}

int exodus_read_data(mesh_scope *scope, exodus_model *model)
{
    TRY(read_all(scope, model, "variables", list_variables, read_variable));
    return read_all(scope, model, "attributes", list_attributes, read_attribute);
}
