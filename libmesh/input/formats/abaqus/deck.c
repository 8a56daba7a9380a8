#include "input/formats/abaqus/deck.h"

#include <string.h>
#include <strings.h>

enum { MOST_INSTANCES = 10000, LABELS = 1000000000 /* Abaqus allows nine digits */ };

typedef struct {
    const char *name;
    const mesh_abaqus_card *first, *last;
} part;

typedef struct {
    mesh_abaqus_deck *deck;
    int64_t part_count;
    part *parts;
} assembly;

int64_t mesh_abaqus_find_instance(const mesh_abaqus_deck *deck, const char *name, size_t length)
{
    for (int64_t i = 1; i < deck->instance_count; i++)
        if (strncasecmp(deck->instances[i].name, name, length) == 0 &&
            !deck->instances[i].name[length])
            return i;
    return -1;
}

static int add_cards(mesh_scope *scope, mesh_abaqus_deck *deck, const mesh_abaqus_card *first,
                     const mesh_abaqus_card *last, int64_t instance)
{
    if (deck->card_count + (last - first) > MESH_MAX_SECTIONS)
        return FAIL_IN(scope, deck->source, first->place,
                       "the instances have more than %d keyword lines", MESH_MAX_SECTIONS);
    for (; first < last; first++) {
        PUSH(scope, deck->cards, deck->card_count, *first);
        deck->cards[deck->card_count - 1].instance = instance;
    }
    return MESH_OK;
}

static int instantiate(mesh_scope *scope, mesh_abaqus_deck *deck, const part *original,
                       mesh_abaqus_instance instance)
{
    instance.first_tag = (deck->instance_count - 1) * LABELS;
    PUSH(scope, deck->instances, deck->instance_count, instance);
    return add_cards(scope, deck, original->first, original->last, deck->instance_count - 1);
}

static int read_position(mesh_scope *scope, mesh_source *source, const mesh_abaqus_card *card,
                         mesh_abaqus_instance *instance)
{
    mesh_source_select(source, card->body);
    TRY(mesh_source_next_line(scope, source));
    TRY(mesh_abaqus_reals(scope, source, 3, instance->translation));
    TRY(mesh_source_end_line(scope, source, "a translation"));
    TRY(mesh_abaqus_reals(scope, source, 3, instance->axis[0]));
    TRY(mesh_abaqus_reals(scope, source, 3, instance->axis[1]));
    TRY(mesh_abaqus_reals(scope, source, 1, &instance->degrees));
    return mesh_source_end_line(scope, source, "a rotation");
}

static int add_instance(mesh_scope *scope, assembly *model, const mesh_abaqus_card *card,
                        const part *contents)
{
    mesh_abaqus_deck *deck = model->deck;
    mesh_abaqus_instance instance = {.name = contents->name};
    const char *name;
    TRY(mesh_abaqus_require(scope, deck->source, card, "PART", &name));
    TRY(read_position(scope, deck->source, card, &instance));
    for (int64_t i = 0; i < model->part_count; i++)
        if (strcasecmp(model->parts[i].name, name) == 0) {
            TRY(instantiate(scope, deck, &model->parts[i], instance));
            return add_cards(scope, deck, contents->first, contents->last,
                             deck->instance_count - 1);
        }
    return FAIL_IN(scope, deck->source, card->place, "there is no part \"%.80s\"", name);
}

/* Takes a *PART or an *INSTANCE and moves `card` on to its end. */
static int add_block(mesh_scope *scope, assembly *model, const mesh_abaqus_card **card,
                     const mesh_abaqus_card *end)
{
    mesh_source *source = model->deck->source;
    const mesh_abaqus_card *opening = *card;
    bool is_part = mesh_abaqus_is(opening, "PART");
    part contents = {.first = opening + 1};
    TRY(mesh_abaqus_require(scope, source, opening, "NAME", &contents.name));
    while (*card < end && !mesh_abaqus_is(*card, is_part ? "ENDPART" : "ENDINSTANCE"))
        ++*card;
    contents.last = *card;
    if (*card == end)
        return FAIL_IN(scope, source, opening->place, "*%s has no *END %s: the file is truncated",
                       opening->keyword, opening->keyword);
    if ((is_part ? model->part_count : model->deck->instance_count - 1) == MOST_INSTANCES)
        return FAIL_IN(scope, source, opening->place, "there are more than %d parts or instances",
                       MOST_INSTANCES);
    if (!is_part)
        return add_instance(scope, model, opening, &contents);
    PUSH(scope, model->parts, model->part_count, contents);
    return MESH_OK;
}

/* What is outside the parts is numbered last, or with the first instance if it has no nodes. */
static void number_the_rest(mesh_abaqus_deck *deck)
{
    for (int64_t i = 0; i < deck->card_count; i++)
        if (deck->cards[i].instance == 0 && mesh_abaqus_is(&deck->cards[i], "NODE"))
            deck->instances[0].first_tag = (deck->instance_count - 1) * LABELS;
    deck->greatest_label = deck->instance_count > 1 ? LABELS - 1 : INT64_MAX - 1;
}

int mesh_abaqus_deck_new(mesh_scope *scope, mesh_source *source, mesh_abaqus_deck *deck)
{
    assembly model = {.deck = deck};
    int64_t count;
    mesh_abaqus_card *cards;
    *deck = (mesh_abaqus_deck){.source = source};
    TRY(mesh_abaqus_read_cards(scope, &deck->source, &count, &cards));
    PUSH(scope, deck->instances, deck->instance_count, (mesh_abaqus_instance){.name = ""});
    for (const mesh_abaqus_card *card = cards; card < cards + count; card++)
        if (mesh_abaqus_is(card, "PART") || mesh_abaqus_is(card, "INSTANCE"))
            TRY(add_block(scope, &model, &card, cards + count));
        else
            TRY(add_cards(scope, deck, card, card + 1, 0));
    /* Without an assembly, each part counts once, where it is. */
    bool assembled = deck->instance_count > 1;
    for (int64_t i = 0; !assembled && i < model.part_count; i++)
        if (model.parts[i].first < model.parts[i].last)
            TRY(instantiate(scope, deck, &model.parts[i],
                            (mesh_abaqus_instance){.name = model.parts[i].name}));
    number_the_rest(deck);
    return MESH_OK;
}
