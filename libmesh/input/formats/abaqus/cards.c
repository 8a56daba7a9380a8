#include "input/formats/abaqus/cards.h"

#include "input/text/splice.h"

#include <string.h>
#include <strings.h>

bool mesh_abaqus_is(const mesh_abaqus_card *card, const char *keyword)
{
    return strcmp(card->keyword, keyword) == 0;
}

const char *mesh_abaqus_value(const mesh_abaqus_card *card, const char *name)
{
    for (int i = 0; i < card->count; i++)
        if (strcmp(card->parameters[i].name, name) == 0)
            return card->parameters[i].value;
    return NULL;
}

int mesh_abaqus_require(mesh_scope *scope, mesh_source *source, const mesh_abaqus_card *card,
                        const char *name, const char **value)
{
    *value = mesh_abaqus_value(card, name);
    if (*value && **value)
        return MESH_OK;
    return FAIL_IN(scope, source, card->place, "*%s needs %s=", card->keyword, name);
}

char *mesh_abaqus_trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && mesh_is_space(text[length - 1]))
        length--;
    bool quoted = length > 1 && text[0] == '"' && text[length - 1] == '"';
    text[length - quoted] = '\0';
    return text + quoted;
}

static char *normalize(char *name)
{
    char *end = name;
    for (const char *c = name; *c; c++)
        if (!mesh_is_space(*c))
            *end++ = (char)(*c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
    *end = '\0';
    return name;
}

/* Ends the text at its first comma outside quotes, and returns what follows, or NULL. */
static char *cut_field(char *text)
{
    for (bool quoted = false; *text; text++) {
        quoted ^= *text == '"';
        if (*text == ',' && !quoted) {
            *text = '\0';
            return text + 1;
        }
    }
    return NULL;
}

static int add_parameters(mesh_scope *scope, char *text, mesh_abaqus_card *card)
{
    for (char *rest; text; text = rest) {
        rest = cut_field(text);
        char *sign = strchr(text, '=');
        if (sign)
            *sign = '\0';
        PUSH(scope, card->parameters, card->count,
             (mesh_abaqus_parameter){normalize(text), sign ? mesh_abaqus_trim(sign + 1) : ""});
    }
    return MESH_OK;
}

/* A comma at its end continues a keyword line, but some programs write one before data too. */
static bool looks_like_parameters(const char *line)
{
    size_t length = strcspn(line, "=,\r\n");
    return line[length] == '=' || (length >= 8 && (strncasecmp(line, "generate", 8) == 0 ||
                                                   strncasecmp(line, "internal", 8) == 0));
}

static int read_card(mesh_scope *scope, mesh_source *source, const mesh_heading *heading,
                     mesh_abaqus_card *card)
{
    *card = (mesh_abaqus_card){.place = heading->place, .body = heading->body};
    char *text = heading->text;
    char *rest = cut_field(text);
    card->keyword = text[1] == '*' ? MESH_ABAQUS_HOHQMESH : normalize(text + 1);
    TRY(add_parameters(scope, rest, card));
    mesh_source_select(source, card->body);
    while (card->count && !*card->parameters[card->count - 1].name) {
        TRY(mesh_source_next_line(scope, source));
        if (!looks_like_parameters(source->at))
            break;
        TRY(mesh_source_rest_of_line(scope, source, &rest));
        TRY(add_parameters(scope, rest, card));
        card->body.first = mesh_source_tell(source);
    }
    return MESH_OK;
}

static bool is_heading(const char *line)
{
    static const char hohqmesh[] = "** ***** HOHQMesh boundary information";
    return line[0] == '*' && (line[1] != '*' || strncmp(line, hohqmesh, strlen(hohqmesh)) == 0);
}

static int read_cards(mesh_scope *scope, mesh_source *source, int64_t *count,
                      mesh_abaqus_card **cards)
{
    mesh_outline outline;
    source->syntax = (mesh_syntax){.by_line = true};
    TRY(mesh_outline_new(scope, source, is_heading, &outline));
    source->syntax = (mesh_syntax){.by_line = true, .comment = "**", .commas = ","};
    *count = outline.count;
    NEW(scope, *cards, *count);
    for (int64_t i = 0; i < *count; i++)
        TRY(read_card(scope, source, &outline.headings[i], &(*cards)[i]));
    return MESH_OK;
}

/* Other keywords may have INPUT= too, but their data is not read. */
static bool includes(const mesh_abaqus_card *card)
{
    static const char *const keywords[] = {"NODE", "ELEMENT", "NSET", "ELSET", "SURFACE"};
    for (int i = 0; i < MESH_LENGTH(keywords); i++)
        if (mesh_abaqus_is(card, keywords[i]))
            return mesh_abaqus_value(card, "INPUT") != NULL;
    return mesh_abaqus_is(card, "INCLUDE");
}

/* The file takes the place of an *INCLUDE line, and follows any other. */
static int find_inclusions(mesh_scope *scope, mesh_source *file, int64_t *count,
                           mesh_inclusion **inclusions)
{
    int64_t card_count;
    mesh_abaqus_card *cards;
    TRY(read_cards(scope, file, &card_count, &cards));
    for (const mesh_abaqus_card *card = cards; card < cards + card_count; card++) {
        if (!includes(card))
            continue;
        mesh_inclusion found = {NULL, card->place, {card->body.first, card->body.first}};
        if (mesh_abaqus_is(card, "INCLUDE"))
            found.replaced.first = card->place;
        TRY(mesh_abaqus_require(scope, file, card, "INPUT", &found.name));
        PUSH(scope, *inclusions, *count, found);
    }
    return MESH_OK;
}

int mesh_abaqus_read_cards(mesh_scope *scope, mesh_source **source, int64_t *count,
                           mesh_abaqus_card **cards)
{
    TRY(read_cards(scope, *source, count, cards));
    for (int64_t i = 0; i < *count; i++)
        if (includes(&(*cards)[i])) {
            TRY(mesh_splice(scope, *source, find_inclusions, source));
            return read_cards(scope, *source, count, cards);
        }
    return MESH_OK;
}

int mesh_abaqus_reals(mesh_scope *scope, mesh_source *source, int count, double *values)
{
    for (int i = 0; i < count; i++) {
        bool found;
        values[i] = 0;
        TRY(mesh_source_has_word(scope, source, &found));
        if (found && *source->at == ',')
            source->at++;
        else if (found)
            TRY(mesh_source_real(scope, source, "a coordinate", &values[i]));
    }
    return MESH_OK;
}
