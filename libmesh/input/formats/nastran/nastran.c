/* Nastran's bulk data.
 *
 * Cards may come in any order and there is no index. So each rank first surveys the whole deck for
 * its parts and coordinate systems, and then reads the cards that begin in its share.
 */
#include "core/comm/collective.h"
#include "input/formats/formats.h"
#include "input/formats/nastran/elements.h"
#include "input/formats/nastran/includes.h"
#include "input/formats/nastran/refusals.h"
#include "input/formats/nastran/systems.h"
#include "input/import/data.h"

#include <string.h>

/* The cards from one on, and the part that it is in. */
typedef struct {
    mesh_span span;
    int64_t part;
} stretch;

typedef struct {
    mesh_source *source; /* with all that it includes */
    mesh_raw *raw;
    stretch bulk, share;
    int64_t last_part;
    bool ended, has_temperatures, has_glue;
    mesh_nastran_systems systems;
    mesh_nastran_elements elements;
} deck;

/* Does something with the card that begins with a line, and moves the line to the next. */
typedef int card_visitor(mesh_scope *scope, deck *file, int64_t part, mesh_nastran_line *line);

static bool is_statement(const char *line, const char *words)
{
    return mesh_text_begins(line, words) && strchr(" \r\n", line[strlen(words)]);
}

/* A deck has no signature, but no other format has lines that begin with these words. */
bool mesh_is_nastran(const mesh_head *head)
{
    static const char *const names[] = {"GRID",   "CTRIA3", "CTRIA6", "CBAR", "CQUAD4",
                                        "CQUAD8", "CTETRA", "CPENTA", "CHEXA"};
    for (const char *line = head->start; *line; line = mesh_text_next_line(line)) {
        if (is_statement(line, "BEGIN BULK") || is_statement(line, "CEND") ||
            mesh_text_begins(line, "INCLUDE '"))
            return true;
        for (int i = 0; i < MESH_LENGTH(names); i++)
            if (mesh_nastran_is_numbered(line, names[i]))
                return true;
    }
    return false;
}

static bool is(const mesh_nastran_line *line, const char *name)
{
    return strcmp(line->name, name) == 0;
}

static bool begins_part(const mesh_nastran_line *line)
{
    return is(line, "BEGIN") && (strstr(line->text, "SUPE") || strstr(line->text, "MODU"));
}

/* Visits the cards that begin in a stretch, up to any ENDDATA. `line` ends up after them. */
static int walk(mesh_scope *scope, deck *file, stretch cards, card_visitor *visit,
                mesh_nastran_line *line)
{
    mesh_source_select(file->source, (mesh_span){cards.span.first, file->source->size});
    TRY(mesh_nastran_next(scope, file->source, line));
    while (line->position < cards.span.last && !is(line, "ENDDATA")) {
        cards.part += begins_part(line);
        TRY(visit(scope, file, cards.part, line));
    }
    return MESH_OK;
}

/* Commands come before the bulk data if there is a CEND, and a BEGIN after it. The search ends at
 * the first node, lest it go through all of a deck without them. */
static int find_bulk(mesh_scope *scope, deck *file)
{
    mesh_nastran_line line = {0};
    bool has_commands = false;
    file->bulk.span = (mesh_span){0, file->source->size};
    mesh_source_select(file->source, file->bulk.span);
    do {
        TRY(mesh_nastran_next(scope, file->source, &line));
        has_commands |= is(&line, "CEND");
    } while (*line.name && !is(&line, "BEGIN") && !mesh_nastran_is_numbered(line.text, "GRID"));
    if (has_commands && is(&line, "BEGIN"))
        file->bulk.span.first = line.position;
    return MESH_OK;
}

static int survey_card(mesh_scope *scope, deck *file, int64_t part, mesh_nastran_line *line)
{
    /* Move the start of the share to that of a card, and find out the part there. */
    if (file->share.part < 0 && line->position >= file->share.span.first) {
        file->share.span.first = line->position;
        file->share.part = file->last_part;
    }
    file->last_part = part;
    if (mesh_nastran_defines_system(line->name)) {
        mesh_nastran_card card;
        TRY(mesh_nastran_read_card(scope, file->source, line, &card));
        return mesh_nastran_note_system(scope, &file->systems, part, &card);
    }
    if (is(line, "BEGIN"))
        TRY(mesh_nastran_check_beginning(scope, file->source, line));
    file->has_temperatures |= mesh_nastran_begins_with_any(line->name, "TEMP") &&
                              mesh_nastran_is_numbered(line->text, line->name);
    file->has_glue |= is(line, "BGSET");
    mesh_nastran_count_if_skipped(&file->elements, line);
    return mesh_nastran_next(scope, file->source, line);
}

static int note_grid(mesh_scope *scope, deck *file, int64_t part, mesh_nastran_line *line)
{
    if (!is(line, "GRID"))
        return mesh_nastran_next(scope, file->source, line);
    mesh_nastran_card card;
    TRY(mesh_nastran_read_card(scope, file->source, line, &card));
    mesh_nastran_note_grid(&file->systems, part, &card);
    return MESH_OK;
}

/* An ENDDATA ends the whole deck, even in an included file, where that is seldom meant. `line` is
 * that ENDDATA. */
static int check_end(mesh_scope *scope, mesh_source *source, mesh_nastran_line *line)
{
    if (!source->piece_count)
        return MESH_OK;
    const mesh_source *file = mesh_source_piece_at(source, line->position)->file;
    if (file->depth == 0)
        return MESH_OK;
    do
        TRY(mesh_nastran_next(scope, source, line));
    while (*line->name && mesh_source_piece_at(source, line->position)->file == file);
    if (*line->name && !is(line, "ENDDATA"))
        mesh_report(scope, MESH_WARNING,
                    "%s: its ENDDATA ends the deck, so the cards after its INCLUDE are not read",
                    file->name);
    return MESH_OK;
}

static int survey(mesh_scope *scope, deck *file)
{
    mesh_nastran_line line = {0};
    TRY(find_bulk(scope, file));
    file->share = (stretch){mesh_own_share(scope, file->source->size), -1};
    TRY(walk(scope, file, file->bulk, survey_card, &line));
    if (file->share.part < 0)
        file->share = (stretch){0};
    file->ended = is(&line, "ENDDATA");
    if (file->ended)
        TRY(check_end(scope, file->source, &line));
    if (file->systems.nodes.keys.count)
        TRY(walk(scope, file, file->bulk, note_grid, &line));
    return MESH_OK;
}

/* Springs, masses, loads and the like are passed over, but no part of the mesh is. */
static int take_card(mesh_scope *scope, deck *file, int64_t part, mesh_nastran_line *line)
{
    mesh_nastran_card card;
    TRY(mesh_nastran_read_card(scope, file->source, line, &card));
    if (mesh_nastran_is_element(&file->elements, card.name))
        return mesh_nastran_add_element(scope, &file->elements, &card, file->raw);
    if (strcmp(card.name, "GRID") != 0)
        return mesh_nastran_check_unread(scope, &card);
    int64_t tag;
    double x[3];
    TRY(mesh_nastran_integer(scope, &card, 0, "a node number", 1, INT64_MAX - 1, &tag));
    TRY(mesh_nastran_locate(scope, &file->systems, part, &card, x));
    return mesh_raw_node(scope, file->raw, tag, x);
}

static int warn(mesh_scope *scope, deck *file)
{
    const char *name = file->source->name;
    if (!file->ended)
        mesh_report(scope, MESH_WARNING, "%s: there is no ENDDATA; the file may be cut short",
                    name);
    if (file->last_part)
        mesh_report(scope, MESH_WARNING,
                    "%s: superelements and modules are read as one mesh, and are joined only where "
                    "their nodes have the same numbers",
                    name);
    if (file->has_glue)
        mesh_report(scope, MESH_WARNING, "%s: BGSET is not applied: what it glues stays apart",
                    name);
    if (file->has_temperatures)
        TRY(mesh_raw_decline(scope, file->raw, "TEMP", "an analysis's values are not read"));
    return mesh_nastran_warn_of_elements(scope, &file->elements, name);
}

int mesh_read_nastran(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_nastran_line line = {0};
    deck *file;
    NEW_ZERO(work, file, 1);
    file->raw = raw;
    TRY(mesh_splice(work, source, mesh_nastran_find_inclusions, &file->source));
    TRY(survey(work, file));
    TRY(walk(scope, file, file->share, take_card, &line));
    TRY(mesh_agree(scope));
    return warn(scope, file);
}
