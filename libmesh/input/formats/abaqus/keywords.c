#include "input/formats/abaqus/keywords.h"

#include "input/import/data.h"

typedef enum {
    CHANGES_MESH, /* to pass over it would give some other mesh than the file means */
    JOINS,
    ADJUSTS, /* when the analysis begins, by amounts that it works out */
    HAS_VALUES,
} effect;

/* A row that has a parameter counts only for cards that have it too. */
static const struct {
    const char *keyword, *parameter;
    effect effect;
} rows[] = {
    {"NGEN", NULL, CHANGES_MESH},
    {"NFILL", NULL, CHANGES_MESH},
    {"NCOPY", NULL, CHANGES_MESH},
    {"NMAP", NULL, CHANGES_MESH},
    {"ELGEN", NULL, CHANGES_MESH},
    {"ELCOPY", NULL, CHANGES_MESH},
    {"IMPORT", NULL, CHANGES_MESH},
    {"IMPERFECTION", NULL, CHANGES_MESH},
    {"ADJUST", NULL, CHANGES_MESH},
    {"PARAMETER SHAPE VARIATION", NULL, CHANGES_MESH},
    {"SYMMETRIC MODEL GENERATION", NULL, CHANGES_MESH},
    {"ELEMENT", "FILE", CHANGES_MESH},
    {"ELEMENT", "OFFSET", CHANGES_MESH},
    {"ELEMENT", "SOLID ELEMENT NUMBERING", CHANGES_MESH},
    {"TIE", NULL, JOINS},
    {"EMBEDDED ELEMENT", NULL, JOINS},
    {"SHELL TO SOLID COUPLING", NULL, JOINS},
    {"FASTENER", NULL, JOINS},
    {"CONTACT PAIR", "TIED", JOINS},
    {"CONTACT PAIR", "ADJUST", ADJUSTS},
    {"CONTACT INITIALIZATION DATA", NULL, ADJUSTS},
    {"REFINE MESH", NULL, ADJUSTS},
    {"INITIAL CONDITIONS", NULL, HAS_VALUES},
    {"DISTRIBUTION", NULL, HAS_VALUES},
    {"NODAL THICKNESS", NULL, HAS_VALUES},
    {"TEMPERATURE", NULL, HAS_VALUES},
    {"FIELD", NULL, HAS_VALUES},
};

/* Cards have their names without spaces. */
static bool is_spelt(const char *name, const char *words)
{
    for (; *words; words++)
        if (*words != ' ' && *words != *name++)
            return false;
    return !*name;
}

static bool fits(const mesh_abaqus_card *card, int row)
{
    if (!is_spelt(card->keyword, rows[row].keyword))
        return false;
    for (int i = 0; rows[row].parameter && i < card->count; i++)
        if (is_spelt(card->parameters[i].name, rows[row].parameter))
            return true;
    return !rows[row].parameter;
}

static int respond(mesh_scope *scope, mesh_source *source, const mesh_abaqus_card *card, int row,
                   mesh_raw *raw)
{
    SCOPE(work, scope);
    const char *parameter = rows[row].parameter;
    const char *name;
    MESH_ASSIGN(name, mesh_format(work, "*%s%s%s", rows[row].keyword, parameter ? ", " : "",
                                  parameter ? parameter : ""));
    if (rows[row].effect == CHANGES_MESH)
        return FAIL_IN(scope, source, card->place,
                       "%s is not supported; write out every node and element", name);
    if (rows[row].effect == HAS_VALUES)
        return mesh_raw_decline(scope, raw, name, "an analysis's values are not read");
    mesh_report(scope, MESH_WARNING, "%s: %s is not applied: %s", source->name, name,
                rows[row].effect == JOINS ? "what it joins stays apart, and no node is moved"
                                          : "the mesh is as it is before the analysis");
    return MESH_OK;
}

int mesh_abaqus_check_keywords(mesh_scope *scope, const mesh_abaqus_deck *deck, mesh_raw *raw)
{
    for (int row = 0; row < MESH_LENGTH(rows); row++) {
        int64_t i = 0;
        while (i < deck->card_count && !fits(&deck->cards[i], row))
            i++;
        if (i < deck->card_count)
            TRY(respond(scope, deck->source, &deck->cards[i], row, raw));
    }
    return MESH_OK;
}
