/* An input file of Abaqus or CalculiX.
 *
 * The lines of all nodes and then of all elements are dealt as one text. So the points that stand
 * for node sets come before the other elements on any number of ranks.
 */
#include "core/comm/collective.h"
#include "input/formats/abaqus/elements.h"
#include "input/formats/abaqus/keywords.h"
#include "input/formats/abaqus/nodes.h"
#include "input/formats/formats.h"

/* LS-DYNA's files look alike, but have *KEYWORD. */
bool mesh_is_abaqus(const mesh_head *head)
{
    bool starred = *mesh_first_word(head->text, '\0') == '*' || mesh_head_has_line(head, "*NODE");
    return starred && !mesh_head_has_line(head, "*KEYWORD");
}

int mesh_read_abaqus(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_abaqus_deck deck;
    mesh_abaqus_sets sets = {.deck = &deck};
    mesh_dealer dealer = {0};
    mesh_elements elements; /* they go into `raw` once their groups are known */
    TRY(mesh_abaqus_deck_new(work, source, &deck));
    TRY(mesh_abaqus_check_keywords(scope, &deck, raw));
    TRY(mesh_elements_new(work, MESH_CELL, false, &elements));
    for (int64_t i = 0; i < deck.card_count; i++) {
        const mesh_abaqus_card *card = &deck.cards[i];
        int64_t set;
        /* Groups are numbered as their sets first appear. */
        TRY(mesh_abaqus_set_of(work, &sets, card, &set));
        if (mesh_abaqus_is(card, "NODE") || mesh_abaqus_is(card, "ELEMENT"))
            dealer.total += card->body.last - card->body.first;
    }
    if (!dealer.total)
        return FAIL(scope, "%s: this Abaqus file has no *NODE or *ELEMENT lines", source->name);
    TRY(mesh_abaqus_read_nodes(work, &sets, &dealer, raw));
    TRY(mesh_abaqus_read_elements(work, &sets, &dealer, &elements));
    for (int64_t i = 0; i < deck.card_count; i++)
        if (mesh_abaqus_is(&deck.cards[i], MESH_ABAQUS_HOHQMESH)) {
            TRY(mesh_abaqus_read_hohqmesh(work, &sets, &deck.cards[i], &elements));
            TRY(mesh_agree(scope));
        }
    TRY(mesh_abaqus_read_members(work, &sets));
    return mesh_abaqus_make_groups(work, &sets, &elements, raw);
}
