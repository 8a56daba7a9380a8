#include "input/formats/abaqus/elements.h"

#include "core/comm/collective.h"
#include "input/formats/abaqus/types.h"

enum { MOST_FIELDS = 1 + 27 }; /* of an element: its label and its nodes */

typedef struct {
    mesh_abaqus_sets *sets;
    mesh_source *source;
    mesh_abaqus_dialect dialect;
    mesh_elements *elements;
    int64_t overlong; /* elements with surplus numbers */
} reading;

/* Passes a line. `had` is how many of an element's `fields` came before it, and becomes how many
 * come before the next line. It has `count` such numbers. */
static int pass_line(mesh_scope *scope, mesh_source *source, int fields, int count, uint8_t *had)
{
    int64_t passed = 0;
    for (bool found = true; found; passed++) {
        const char *end = source->at + 1;
        while (mesh_is_digit(*end))
            end++;
        source->at = end;
        TRY(mesh_source_skip_spaces(scope, source));
        source->at += *source->at == ',';
        TRY(mesh_source_has_word(scope, source, &found));
    }
    for (int i = 0; i < count; i++)
        had[i] = (uint8_t)(had[i] + passed < fields ? had[i] + passed : 0);
    return mesh_source_next_line(scope, source);
}

/* Collective. An element may run over several lines, and belongs to the rank that has the first.
 * Moves to this rank's first element, and lets it read on to the end of the card. */
static int find_first_element(mesh_scope *scope, mesh_source *source, mesh_span body, int fields)
{
    SCOPE(work, scope);
    ASSERT(fields <= MOST_FIELDS);
    /* A share that begins after i fields of an element ends after `ending[i]` fields of one. */
    mesh_span share = source->span;
    uint8_t ending[MOST_FIELDS];
    for (int i = 0; i < MOST_FIELDS; i++)
        ending[i] = (uint8_t)i;
    while (share.last < body.last && mesh_source_left(source))
        TRY(pass_line(scope, source, fields, fields, ending));

    /* Follow these through the lower ranks, and pass the rest of the element that they began. */
    int64_t ranks;
    uint8_t(*endings)[MOST_FIELDS];
    TRY(mesh_allgather(work, 1, sizeof ending, ending, &ranks, &endings));
    uint8_t had = 0;
    for (int rank = 0; rank < scope->context->rank; rank++)
        had = endings[rank][had];
    mesh_source_select(source,
                       (mesh_span){share.first, share.first < share.last ? body.last : share.last});
    TRY(mesh_source_next_line(scope, source));
    while (had && mesh_source_left(source))
        TRY(pass_line(scope, source, fields, 1, &had));
    return MESH_OK;
}

/* Passes the rest of an element's last line, of which `expected` numbers are no surprise. */
static int pass_surplus(mesh_scope *scope, reading *file, int expected)
{
    int64_t count = 0;
    for (;; count++) {
        bool found;
        int64_t number;
        TRY(mesh_source_has_word(scope, file->source, &found));
        if (!found)
            break;
        TRY(mesh_source_natural(scope, file->source, "a node's label", &number));
    }
    file->overlong += count > expected;
    return mesh_source_next_line(scope, file->source);
}

static int read_element(mesh_scope *scope, reading *file, int64_t instance,
                        const mesh_node_order *order)
{
    const mesh_abaqus_deck *deck = file->sets->deck;
    mesh_source *source = file->source;
    const mesh_type *type = order->type;
    int64_t tag;
    int64_t listed[MESH_MAX_LISTED_NODES];
    int64_t nodes[MESH_MAX_LISTED_NODES];
    TRY(mesh_abaqus_tag(scope, deck, instance, "an element's label", &tag));
    for (int k = 0; k < type->nodes; k++) {
        if (type->shape->dim > 1 && source->at > source->window && source->at[-1] == ',')
            TRY(mesh_source_next_line(scope, source));
        TRY(mesh_abaqus_tag(scope, deck, instance, "a node's label", &listed[k]));
    }
    for (int k = 0; k < type->nodes; k++)
        nodes[k] = listed[order->source[k]];
    TRY(mesh_elements_append(scope, file->elements, type->id, 0, tag,
                             (mesh_row){type->nodes, nodes, NULL}));
    /* A beam may name one more node, which orients its section. */
    return pass_surplus(scope, file, type->shape->dim == 1);
}

/* Collective. Counts a card's springs, masses or connectors, which take a line each. */
static int drop_elements(mesh_scope *scope, const reading *file, const char *type, int64_t set)
{
    mesh_source *source = file->source;
    int64_t count = 0;
    for (; mesh_source_left(source); count++) {
        TRY(mesh_source_skip_line(scope, source));
        TRY(mesh_source_next_line(scope, source));
    }
    TRY(mesh_reduce(scope, MPI_SUM, 1, &count));
    mesh_report(scope, MESH_WARNING, "%s: dropped %lld element%s of type %.40s%s%.80s%s",
                source->name, (long long)count, count == 1 ? "" : "s", type,
                set < 0 ? "" : ", in set \"", set < 0 ? "" : file->sets->sets[set].name,
                set < 0 ? "" : "\"");
    return MESH_OK;
}

static int read_card(mesh_scope *scope, reading *file, const mesh_abaqus_card *card,
                     mesh_span share)
{
    mesh_source *source = file->source;
    const char *name;
    mesh_node_order order;
    int64_t set;
    TRY(mesh_abaqus_require(scope, source, card, "TYPE", &name));
    const char *trouble = mesh_abaqus_type_of(name, file->dialect, &order);
    if (trouble)
        return FAIL_IN(scope, source, card->place, "element type %.40s %s", name, trouble);
    TRY(mesh_abaqus_set_of(scope, file->sets, card, &set));
    TRY(mesh_source_select_lines(scope, source, card->body, share));
    if (!order.type)
        return drop_elements(scope, file, name, set);
    int64_t last = source->span.last;
    if (order.type->shape->dim > 1)
        TRY(find_first_element(scope, source, card->body, 1 + order.type->nodes));
    while (mesh_source_tell(source) < last) {
        if (set >= 0)
            TRY(mesh_abaqus_add_pair(scope, &file->sets->elements.held, file->elements->nodes.rows,
                                     set));
        TRY(read_element(scope, file, card->instance, &order));
    }
    return MESH_OK;
}

int mesh_abaqus_read_elements(mesh_scope *scope, mesh_abaqus_sets *sets, mesh_dealer *dealer,
                              mesh_elements *elements)
{
    const mesh_abaqus_deck *deck = sets->deck;
    reading file = {sets, deck->source, mesh_abaqus_dialect_of(deck), elements, 0};
    for (int64_t i = 0; i < deck->card_count; i++) {
        const mesh_abaqus_card *card = &deck->cards[i];
        if (mesh_abaqus_is(card, "ELEMENT")) {
            TRY(read_card(scope, &file, card, mesh_deal(scope->context, dealer, card->body)));
            TRY(mesh_agree(scope));
        }
    }
    TRY(mesh_reduce(scope, MPI_SUM, 1, &file.overlong));
    if (file.overlong)
        mesh_report(scope, MESH_WARNING,
                    "%s: ignored the surplus numbers of %lld element%s with more nodes than "
                    "TYPE= calls for",
                    deck->source->name, (long long)file.overlong, file.overlong == 1 ? "" : "s");
    return MESH_OK;
}
