#include "input/formats/nastran/systems.h"

#include "core/geometry/vector.h"
#include "input/formats/common/frame.h"

#include <string.h>

enum { LONGEST_CHAIN = 100, NOWHERE = -1 };
enum { BASIC = 0 };        /* no card defines this system, so its entry is that of the GRDSET */
enum { CORD1_FIELDS = 4 }; /* of a system; the card may have two */

typedef struct mesh_nastran_entry {
    int64_t position; /* of the card */
    int64_t repeat;   /* of the last further card with this number */
    int first;        /* the field that has the number */
    /* For a system: */
    enum { UNKNOWN, BEING_FOUND, KNOWN } state;
    int chain; /* the number of systems in the longest chain from this one down to the basic one */
    mesh_frame frame;
    int64_t default_system; /* for a GRDSET */
} entry;

typedef struct {
    mesh_nastran_systems *all;
    int64_t part;
    int depth; /* how many systems are being found */
    int chain; /* the longest of the systems that have been used */
} search;

static int64_t key_of(int64_t part, int64_t number)
{
    return part << 32 | number;
}

static entry *find(const mesh_nastran_directory *directory, int64_t part, int64_t number)
{
    int64_t i = mesh_set_find(&directory->keys, key_of(part, number));
    return i < 0 ? NULL : &directory->entries[i];
}

static int enter(mesh_scope *scope, mesh_nastran_directory *directory, int64_t part, int64_t number,
                 entry added)
{
    entry *known = find(directory, part, number);
    if (known) {
        known->repeat = added.position;
        return MESH_OK;
    }
    RESERVE(scope, directory->entries, directory->keys.count + 1);
    added.repeat = NOWHERE;
    directory->entries[directory->keys.count] = added;
    return mesh_set_add(scope, &directory->keys, key_of(part, number));
}

static bool has_number(const mesh_nastran_card *card, int i, int64_t *number)
{
    return mesh_parse_integer(card->fields[i], number) && *number > 0 && *number <= INT32_MAX;
}

bool mesh_nastran_defines_system(const char *name)
{
    return (name[1] == 'O' || name[2] == 'D') &&
           mesh_nastran_is_any(name, "CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S GRDSET");
}

static int note_defaults(mesh_scope *scope, mesh_nastran_systems *all, int64_t part,
                         const mesh_nastran_card *card)
{
    entry added = {.position = card->position};
    TRY(mesh_nastran_integer(scope, card, 1, "a coordinate system", 0, INT32_MAX,
                             &added.default_system));
    const entry *known = find(&all->systems, part, BASIC);
    if (known && known->default_system != added.default_system)
        return FAIL_IN(scope, card->source, card->position,
                       "this GRDSET has another coordinate system than the first");
    return enter(scope, &all->systems, part, BASIC, added);
}

static bool is_by_nodes(const mesh_nastran_card *card)
{
    return card->name[strlen("CORD")] == '1';
}

int mesh_nastran_note_system(mesh_scope *scope, mesh_nastran_systems *all, int64_t part,
                             const mesh_nastran_card *card)
{
    if (strcmp(card->name, "GRDSET") == 0)
        return note_defaults(scope, all, part, card);
    for (int i = 0; i < (is_by_nodes(card) ? 2 * CORD1_FIELDS : 1); i++) {
        int64_t number;
        if (!has_number(card, i, &number))
            continue;
        if (i % CORD1_FIELDS == 0)
            TRY(enter(scope, &all->systems, part, number,
                      (entry){.position = card->position, .first = i}));
        else
            TRY(enter(scope, &all->nodes, part, number, (entry){.position = NOWHERE}));
    }
    return MESH_OK;
}

void mesh_nastran_note_grid(mesh_nastran_systems *all, int64_t part, const mesh_nastran_card *card)
{
    int64_t number;
    entry *wanted = has_number(card, 0, &number) ? find(&all->nodes, part, number) : NULL;
    if (wanted && wanted->position == NOWHERE)
        wanted->position = card->position;
}

static int to_basic(mesh_scope *scope, search *state, const mesh_nastran_card *card, int64_t number,
                    double x[3]);

static int locate_grid(mesh_scope *scope, search *state, const mesh_nastran_card *grid, double x[3])
{
    int64_t number;
    TRY(mesh_nastran_integer(scope, grid, 1, "a coordinate system", 0, INT32_MAX, &number));
    const entry *defaults = find(&state->all->systems, state->part, BASIC);
    if (defaults && !*grid->fields[1])
        number = defaults->default_system;
    TRY(mesh_nastran_point(scope, grid, 2, x));
    return to_basic(scope, state, grid, number, x);
}

/* Point k of the system whose number is in the field `first` of a card. */
static int find_point(mesh_scope *scope, search *state, const mesh_nastran_card *card, int first,
                      int k, double x[3])
{
    int64_t number;
    if (!is_by_nodes(card)) {
        TRY(mesh_nastran_integer(scope, card, 1, "a coordinate system", 0, INT32_MAX, &number));
        TRY(mesh_nastran_point(scope, card, 2 + 3 * k, x));
        return to_basic(scope, state, card, number, x);
    }
    TRY(mesh_nastran_integer(scope, card, first + 1 + k, "a node number", 1, INT32_MAX, &number));
    const entry *node = find(&state->all->nodes, state->part, number);
    if (!node || node->position == NOWHERE)
        return FAIL_IN(scope, card->source, card->position,
                       "this %s refers to node %ld, which the file does not define", card->name,
                       number);
    mesh_nastran_card grid;
    TRY(mesh_nastran_card_at(scope, card->source, node->position, &grid));
    return locate_grid(scope, state, &grid, x);
}

/* Decks that were put together from several often repeat a system. */
static int check_repeat(mesh_scope *scope, const mesh_nastran_card *card, const entry *system)
{
    mesh_nastran_card other;
    TRY(mesh_nastran_card_at(scope, card->source, system->repeat, &other));
    bool same = strcmp(card->name, other.name) == 0;
    for (int i = 0; i < MESH_NASTRAN_FIELDS; i++)
        same &= strcmp(card->fields[i], other.fields[i]) == 0;
    if (same)
        return MESH_OK;
    return FAIL_IN(scope, card->source, other.position,
                   "coordinate system %s is defined twice, in different words",
                   card->fields[system->first]);
}

static int work_out(mesh_scope *scope, const search *outer, mesh_source *source, entry *system)
{
    search state = {outer->all, outer->part, outer->depth + 1, 0};
    mesh_frame *frame = &system->frame;
    mesh_nastran_card card;
    double on_axis[3];
    double in_plane[3];
    system->state = BEING_FOUND;
    TRY(mesh_nastran_card_at(scope, source, system->position, &card));
    if (system->repeat != NOWHERE)
        TRY(check_repeat(scope, &card, system));
    TRY(find_point(scope, &state, &card, system->first, 0, frame->origin));
    TRY(find_point(scope, &state, &card, system->first, 1, on_axis));
    TRY(find_point(scope, &state, &card, system->first, 2, in_plane));
    mesh_subtract(on_axis, frame->origin, on_axis);
    mesh_subtract(in_plane, frame->origin, in_plane);
    if (!mesh_frame_turn(frame, 2, on_axis, in_plane))
        return FAIL_IN(scope, source, card.position, "the three points of this %s lie on a line",
                       card.name);
    char letter = card.name[strlen("CORD1")];
    frame->kind = letter == 'C'   ? MESH_CYLINDRICAL
                  : letter == 'S' ? MESH_SPHERICAL
                                  : MESH_RECTANGULAR;
    system->chain = state.chain + 1;
    system->state = KNOWN;
    return MESH_OK;
}

/* Takes a point of a card's from the system with this number to the basic one. */
static int to_basic(mesh_scope *scope, search *state, const mesh_nastran_card *card, int64_t number,
                    double x[3])
{
    if (number == BASIC)
        return MESH_OK;
    entry *system = find(&state->all->systems, state->part, number);
    if (!system)
        return FAIL_IN(scope, card->source, card->position,
                       "this %s is in coordinate system %ld, which no CORD1R, CORD2R or their "
                       "like in C and S defines",
                       card->name, number);
    if (system->state == BEING_FOUND)
        return FAIL_IN(scope, card->source, system->position,
                       "coordinate system %ld is defined by way of itself", number);
    /* Known systems count too, or the limit would depend on what this rank has read before. */
    if (state->depth + MESH_MAX(system->chain, 1) > LONGEST_CHAIN)
        return FAIL(scope, "%s: more than %d coordinate systems are defined one upon another",
                    card->source->name, LONGEST_CHAIN);
    if (system->state == UNKNOWN) {
        mesh_span selection = card->source->span;
        int64_t cursor = mesh_source_tell(card->source);
        TRY(work_out(scope, state, card->source, system));
        mesh_source_select(card->source, selection);
        mesh_source_seek(card->source, cursor);
    }
    state->chain = MESH_MAX(state->chain, system->chain);
    mesh_frame_apply(&system->frame, x);
    return MESH_OK;
}

int mesh_nastran_locate(mesh_scope *scope, mesh_nastran_systems *all, int64_t part,
                        const mesh_nastran_card *grid, double x[3])
{
    if (locate_grid(scope, &(search){.all = all, .part = part}, grid, x) == MESH_OK)
        return MESH_OK;
    /* Of the ranks' errors, that for the first GRID is reported, wherever its cause is. */
    scope->context->error.place = grid->position;
    return MESH_FAILED;
}
