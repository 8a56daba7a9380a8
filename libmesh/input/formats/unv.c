/* I-DEAS universal files: numbered datasets, each between two lines of "-1".
 * There is no index, so each rank reads the whole file, and keeps the records that begin in its
 * share of it. */
#include "core/comm/collective.h"
#include "input/formats/common/groups.h"
#include "input/formats/common/node_order.h"
#include "input/formats/formats.h"
#include "input/formats/unv_data.h"
#include "input/text/words.h"

#include <string.h>

enum { END = -1, NODE_MEMBER = 7, ELEMENT_MEMBER = 8, MOST_NODES = 20 };
enum { NINE_NODE_QUADRANGLE = 300 }; /* libMesh's own type */

/* Nodes go round the base, then up the sides, then round the top. */
static const struct {
    mesh_shape_id shape;
    const char *words;
} shapes[] = {
    {MESH_LINE, "0 01 1"},
    {MESH_TRIANGLE, "0 01 1 12 2 20"},
    {MESH_QUADRANGLE, "0 01 1 12 2 23 3 30"},
    {MESH_TETRAHEDRON, "0 01 1 12 2 20 03 13 23 3"},
    {MESH_PYRAMID, "0 01 1 12 2 23 3 30 04 14 24 34 4"},
    {MESH_PRISM, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"},
    {MESH_HEXAHEDRON, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"},
};

typedef struct {
    mesh_scope *work; /* has the arrays below */
    mesh_source *source;
    mesh_raw *raw;
    mesh_span share;
    mesh_node_order orders[4][MOST_NODES + 1]; /* by dimension and number of nodes */
    int32_t *property;                         /* of each element that is kept */
    mesh_set skipped;                          /* the labels of the elements that have no shape */
    const char *skipped_groups; /* the groups of those, each after a comma, for a message */
    int64_t list_count;
    struct {
        int64_t position;
        int width; /* numbers for each member */
    } * lists;     /* the datasets of groups, which are read last */
    int64_t result_count;
    mesh_unv_dataset *results;
} universal;

/* "-1" and a dataset's number, each on a line of its own. */
bool mesh_is_unv(const mesh_head *head)
{
    const char *number = mesh_text_next_line(head->start);
    if (!mesh_text_begins(head->start, "-1") || mesh_text_skip_spaces(head->start + 2) != number)
        return false;
    size_t digits = strspn(number, "0123456789");
    return digits > 0 && digits < 5 &&
           mesh_text_skip_spaces(number + digits) == mesh_text_next_line(number);
}

static int read_integers(mesh_scope *scope, mesh_source *source, const char *what, int count,
                         int64_t *values)
{
    for (int i = 0; i < count; i++)
        TRY(mesh_source_integer(scope, source, what, INT32_MIN, INT32_MAX, &values[i]));
    return MESH_OK;
}

/* The number that begins a record, or END. */
static int read_label(mesh_scope *scope, mesh_source *source, int64_t *label)
{
    return mesh_source_integer(scope, source, "a label or the -1 that ends a dataset", END,
                               INT64_MAX, label);
}

static int read_nodes(mesh_scope *scope, universal *file)
{
    for (;;) {
        bool kept = mesh_span_has(file->share, mesh_source_tell(file->source));
        int64_t tag;
        int64_t unused[3];
        double x[3];
        TRY(read_label(scope, file->source, &tag));
        if (tag == END)
            return MESH_OK;
        TRY(read_integers(scope, file->source, "a node's system or colour", 3, unused));
        for (int a = 0; a < 3; a++)
            TRY(mesh_source_real(scope, file->source, "a coordinate", &x[a]));
        if (kept)
            TRY(mesh_raw_node(scope, file->raw, tag, x));
    }
}

/* 0 for springs, masses, rigid bars and the like. */
static int dimension_of(int64_t descriptor)
{
    if (descriptor == 312) /* a pyramid, in some programs */
        return 3;
    if (descriptor == NINE_NODE_QUADRANGLE)
        return 2;
    return descriptor < 40 ? 1 : descriptor < 100 ? 2 : descriptor < 120 ? 3 : 0;
}

static int read_element(mesh_scope *scope, universal *file, int64_t position, int64_t tag)
{
    enum { DESCRIPTOR, PROPERTY, COUNT = 4, NUMBERS };
    int64_t head[NUMBERS];
    int64_t nodes[MOST_NODES];
    TRY(read_integers(scope, file->source, "a number of an element's record", NUMBERS, head));
    int dim = dimension_of(head[DESCRIPTOR]);
    const mesh_node_order *order =
        &file->orders[dim][head[COUNT] > 0 && head[COUNT] <= MOST_NODES ? head[COUNT] : 0];
    /* Nine nodes are also a cubic triangle's. */
    bool is_cubic = head[COUNT] == 9 && dim == 2 && head[DESCRIPTOR] != NINE_NODE_QUADRANGLE;
    if (head[DESCRIPTOR] < 11 || is_cubic || (dim && !order->type))
        return FAIL_IN(scope, file->source, position,
                       "element %ld is of type %ld with %ld nodes, which cannot be read", tag,
                       head[DESCRIPTOR], head[COUNT]);
    if (dim == 1)
        TRY(read_integers(scope, file->source, "a beam's orientation or section", 3, nodes));
    for (int64_t k = 0; k < head[COUNT]; k++)
        TRY(mesh_source_natural(scope, file->source, "a node label", &nodes[dim ? k : 0]));
    if (!dim)
        TRY(mesh_set_add(file->work, &file->skipped, tag));
    if (!dim || !mesh_span_has(file->share, position))
        return MESH_OK;
    int64_t row = file->raw->elements.nodes.rows;
    PUSH(file->work, file->property, row, (int32_t)head[PROPERTY]);
    return mesh_node_order_add(scope, file->raw, order, 0, tag, nodes);
}

static int read_elements(mesh_scope *scope, universal *file)
{
    for (;;) {
        int64_t tag;
        TRY(read_label(scope, file->source, &tag));
        if (tag == END)
            return MESH_OK;
        TRY(read_element(scope, file, mesh_source_tell(file->source), tag));
    }
}

/* The -1 that ends a dataset is alone on its line and within the first six columns. */
static int skip_dataset(mesh_scope *scope, mesh_source *source)
{
    for (bool more = true; more;) {
        TRY(mesh_source_skip_line(scope, source));
        if (!mesh_source_left(source))
            return mesh_source_expected(scope, source, "the -1 that ends a dataset");
        TRY(mesh_source_need(scope, source, MESH_MAX_WORD));
        size_t indent = strspn(source->at, " \t");
        if (indent > 4 || strncmp(source->at + indent, "-1", 2) != 0)
            continue;
        source->at += indent + 2;
        source->at += strspn(source->at, " \t");
        more = source->at < source->end && !mesh_is_line_end(*source->at);
    }
    return MESH_OK;
}

static int read_dataset(mesh_scope *scope, universal *file)
{
    mesh_source *source = file->source;
    int64_t number;
    TRY(mesh_source_integer(scope, source, "the -1 that begins a dataset", END, END, &number));
    TRY(mesh_source_natural(scope, source, "the number of a dataset", &number));
    if (number == 2411 || number == 781 || number == 15)
        return read_nodes(scope, file);
    if (number == 2412)
        return read_elements(scope, file);
    if (number == 71 || number == 780)
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "the elements are in the old dataset %ld; only 2412 can be read", number);
    bool narrow = number == 2417 || number == 2429 || number == 2430 || number == 2432;
    if (narrow || number == 2435 || number == 2452 || number == 2467 || number == 2477) {
        RESERVE(file->work, file->lists, file->list_count + 1);
        file->lists[file->list_count].position = mesh_source_tell(source);
        file->lists[file->list_count++].width = narrow ? 2 : 4;
    }
    int64_t first = mesh_source_tell(source);
    TRY(skip_dataset(scope, source));
    if (mesh_unv_holds_results(number))
        PUSH(file->work, file->results, file->result_count,
             (mesh_unv_dataset){number, {first, mesh_source_tell(source)}});
    return MESH_OK;
}

typedef struct {
    int64_t count, *tags, *rows; /* this rank's elements, by tag */
    bool grouped;                /* some element is, on some rank */
} directory;

/* Sets a bit of `dims` for each dimension among this rank's members. The last rank notes nodes.
 * `lost` is set if a member has been skipped. */
static int read_members(mesh_scope *scope, universal *file, const directory *known, int32_t group,
                        int64_t count, int width, int64_t *dims, mesh_set *nodes, bool *lost)
{
    mesh_elements *elements = &file->raw->elements;
    for (int64_t i = 0; i < count; i++) {
        int64_t member[4] = {0};
        TRY(read_integers(scope, file->source, "a member of a group", width, member));
        if (member[0] == NODE_MEMBER && member[1] >= 0 &&
            scope->context->rank == scope->context->size - 1)
            TRY(mesh_set_add(scope, nodes, member[1]));
        *lost |= member[0] == ELEMENT_MEMBER && mesh_set_find(&file->skipped, member[1]) >= 0;
        int64_t at = mesh_lower_bound(known->count, known->tags, member[1]);
        for (; member[0] == ELEMENT_MEMBER && at < known->count && known->tags[at] == member[1];
             at++) {
            int dim = mesh_element_shape(elements, known->rows[at])->dim;
            *dims |= 1 << dim;
            TRY(mesh_zone_widen(scope, file->raw, mesh_group_key(dim, group),
                                &elements->columns.zone[known->rows[at]]));
        }
    }
    return MESH_OK;
}

/* Collective. A group's nodes count only if it has no elements. */
static int read_group(mesh_scope *scope, universal *file, directory *known, int32_t tag, int width)
{
    SCOPE(work, scope);
    enum { COUNT = 6, NUMBERS, LONGEST_LIST = 600 };
    int64_t head[NUMBERS];
    char *name;
    TRY(read_integers(scope, file->source, "a number of a group's record", NUMBERS, head));
    TRY(mesh_source_skip_line(scope, file->source));
    TRY(mesh_source_rest_of_line(work, file->source, &name));
    int64_t dims = 0;
    mesh_set nodes = {0};
    bool lost = false;
    TRY(read_members(work, file, known, tag, head[COUNT], width, &dims, &nodes, &lost));
    if (lost && strlen(file->skipped_groups) < LONGEST_LIST)
        MESH_ASSIGN(file->skipped_groups,
                    mesh_format(file->work, "%s, \"%.80s\"", file->skipped_groups,
                                name + strspn(name, " \t")));
    TRY(mesh_reduce(scope, MPI_BOR, 1, &dims));
    known->grouped |= dims != 0;
    if (scope->context->rank != scope->context->size - 1)
        return MESH_OK;
    bool of_nodes = !dims && nodes.count > 0;
    if (of_nodes)
        dims = 1 << 0;
    for (int dim = 0; dim <= 3; dim++)
        if (dims >> dim & 1)
            TRY(mesh_raw_group(scope, file->raw, dim, tag, name + strspn(name, " \t")));
    for (int64_t i = 0; of_nodes && i < nodes.count; i++) {
        int32_t zone = 0;
        TRY(mesh_zone_widen(scope, file->raw, mesh_group_key(0, tag), &zone));
        TRY(mesh_raw_element(scope, file->raw, mesh_type_find(MESH_POINT, 1, true), zone,
                             nodes.members[i], &nodes.members[i]));
    }
    return MESH_OK;
}

/* Collective. Where no group has elements, their property numbers stand in. */
static int read_groups(mesh_scope *scope, universal *file)
{
    mesh_elements *elements = &file->raw->elements;
    directory known = {.count = elements->nodes.rows};
    NEW_COPY(file->work, known.tags, known.count, elements->columns.tag);
    TRY(mesh_sort_order(file->work, known.count, known.tags, &known.rows));
    for (int64_t i = 0; i < file->list_count; i++) {
        mesh_source_seek(file->source, file->lists[i].position);
        for (;;) {
            int64_t tag;
            TRY(read_integers(scope, file->source, "the number of a group", 1, &tag));
            if (tag == END)
                break;
            TRY(read_group(scope, file, &known, (int32_t)tag, file->lists[i].width));
        }
    }
    for (int64_t i = 0; !known.grouped && i < known.count; i++)
        TRY(mesh_zone_of_tag(scope, file->raw, mesh_element_shape(elements, i)->dim,
                             file->property[i], &elements->columns.zone[i]));
    return MESH_OK;
}

int mesh_read_unv(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    universal *file;
    NEW_ZERO(work, file, 1);
    file->work = work;
    file->skipped_groups = "";
    file->source = source;
    file->raw = raw;
    file->share = mesh_own_share(scope, source->size);
    for (int i = 0; i < MESH_LENGTH(shapes); i++)
        for (int order = 1; order <= 2; order++) {
            const mesh_type *type = mesh_type_find(shapes[i].shape, order, false);
            file->orders[type->shape->dim][type->nodes] =
                mesh_node_order_from(shapes[i].shape, order, type->nodes, shapes[i].words);
        }
    file->orders[2][9] = mesh_node_order_from(MESH_QUADRANGLE, 2, 9, "0 01 1 12 2 23 3 30 0123");
    while (mesh_source_left(source)) {
        TRY(read_dataset(scope, file));
        TRY(mesh_source_next_line(scope, source));
    }
    TRY(read_groups(scope, file));
    TRY(mesh_agree(scope));
    TRY(mesh_unv_read_results(scope, source, file->result_count, file->results, raw));
    if (file->skipped.count)
        mesh_report(
            scope, MESH_WARNING, "%s: left out %ld springs, masses, rigid elements or the like%s%s",
            source->name, file->skipped.count, *file->skipped_groups ? ", of the groups" : "",
            file->skipped_groups + (*file->skipped_groups == ','));
    return MESH_OK;
}
