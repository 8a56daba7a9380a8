#include "input/formats/nastran/cards.h"

#include "input/formats/common/head.h"

#include <string.h>

enum { LINE = MESH_NASTRAN_LINE, FIELD = MESH_NASTRAN_FIELD };
enum { SMALL = 8, LARGE = 16, DATA_COLUMNS = 64, COLUMNS = 80 };

bool mesh_nastran_is_numbered(const char *line, const char *name)
{
    if (!mesh_text_begins(line, name))
        return false;
    const char *rest = line + strlen(name);
    size_t gap = strspn(rest, " \t,*");
    return gap && mesh_is_digit(rest[gap]);
}

static bool is_listed(const char *name, const char *words, bool whole)
{
    while (*words) {
        const char *rest = name;
        for (; *words && *words != ' ' && *words == *rest; words++)
            rest++;
        if ((!*words || *words == ' ') && !(whole && *rest))
            return true;
        while (*words && *words++ != ' ')
            continue;
    }
    return false;
}

bool mesh_nastran_is_any(const char *name, const char *words)
{
    return is_listed(name, words, true);
}

bool mesh_nastran_begins_with_any(const char *name, const char *words)
{
    return is_listed(name, words, false);
}

/* How much of a line counts. In fixed fields, what follows the data is a label or a remark. Free
 * fields may run on past column 80, so there a remark is what stands apart from the last value. */
static int length_without_remark(const char *line, int length)
{
    int data_end = MESH_MIN(length, SMALL + DATA_COLUMNS);
    if (!memchr(line, ',', (size_t)data_end))
        return data_end;
    if (length <= COLUMNS || line[COLUMNS - 1] != ' ')
        return length;
    int last = COLUMNS - 1;
    while (line[last] == ' ')
        last--;
    char next = line[COLUMNS + strspn(line + COLUMNS, " ")];
    return line[last] == ',' || next == ',' ? length : COLUMNS;
}

static int read_line(mesh_scope *scope, mesh_source *source, char line[LINE + SMALL])
{
    TRY(mesh_source_need(scope, source, LINE));
    int length = 0;
    const char *at = source->at;
    for (; *at && *at != '$' && !mesh_is_line_end(*at) && length < LINE; at++) {
        char c = *at;
        do
            line[length++] = (char)(c == '\t' ? ' ' : c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
        while (c == '\t' && length % SMALL);
    }
    source->at = at;
    line[length] = '\0';
    length = length_without_remark(line, length);
    while (length && line[length - 1] == ' ')
        length--;
    line[length] = '\0';
    return mesh_source_skip_line(scope, source);
}

static void copy_field(char field[FIELD], const char *text, size_t width)
{
    size_t last = strnlen(text, width);
    size_t first = MESH_MIN(strspn(text, " "), last);
    while (last > first && text[last - 1] == ' ')
        last--;
    size_t length = 0;
    for (size_t i = first; i < last && length < FIELD - 1; i++)
        field[length++] = (char)(text[i] >= ' ' && text[i] <= '~' ? text[i] : '?');
    /* What is cut short must not pass for a number. */
    if (last - first > length)
        field[length - 1] = '?';
    field[length] = '\0';
}

static void add_field(mesh_nastran_card *card, const char *text, size_t width)
{
    if (card->count < MESH_NASTRAN_FIELDS)
        copy_field(card->fields[card->count++], text, width);
}

/* Whether a line's last free field is no value but the label of a continuation. In the place of
 * such a label, whatever does not begin with a digit is one. Elsewhere "+1" and "+.5" are values.
 */
static bool is_continuation(const char *text, bool in_place)
{
    if (in_place)
        return !mesh_is_digit(*text);
    return (*text == '+' || *text == '*') && !mesh_is_digit(text[1]) && text[1] != '.';
}

/* A line has eight fields, or four large ones, and then perhaps the label of its continuation. In
 * free fields, some programs write a whole card on one line, and some the label early. */
static void add_fields(mesh_nastran_card *card, const char *line, bool large)
{
    size_t width = large ? LARGE : SMALL;
    size_t length = strlen(line);
    const char *comma = strchr(line, ',');
    for (size_t at = SMALL; !comma && at < SMALL + DATA_COLUMNS; at += width)
        add_field(card, line + MESH_MIN(at, length), width);
    size_t count = 0;
    size_t usual = DATA_COLUMNS / width;
    for (const char *next; comma; comma = next, count++) {
        const char *text = comma + 1 + strspn(comma + 1, " ");
        next = strchr(text, ',');
        if (!next && is_continuation(text, count == usual))
            break;
        add_field(card, text, strcspn(text, ","));
    }
    for (; count && count < usual; count++)
        add_field(card, "", 0);
}

static void name_line(mesh_nastran_line *line)
{
    char *name = line->name;
    copy_field(name, line->text, strchr(line->text, ',') ? strcspn(line->text, ",") : SMALL);
    line->large = *name != '+' && strchr(name, '*');
    bool continues = *name == '+' || mesh_is_digit(*name);
    name[continues ? 0 : strcspn(name, "* ")] = '\0';
}

/* Goes to the next card. Continuations on the way are added to `card`, unless that is NULL. */
static int advance(mesh_scope *scope, mesh_source *source, mesh_nastran_line *line,
                   mesh_nastran_card *card)
{
    for (*line->name = '\0'; !*line->name;) {
        line->position = mesh_source_tell(source);
        if (!mesh_source_left(source))
            break;
        TRY(read_line(scope, source, line->text));
        name_line(line);
        if (card && *line->text && !*line->name)
            add_fields(card, line->text, line->large);
    }
    return MESH_OK;
}

int mesh_nastran_next(mesh_scope *scope, mesh_source *source, mesh_nastran_line *line)
{
    return advance(scope, source, line, NULL);
}

int mesh_nastran_read_card(mesh_scope *scope, mesh_source *source, mesh_nastran_line *line,
                           mesh_nastran_card *card)
{
    *card = (mesh_nastran_card){.source = source, .position = line->position};
    memcpy(card->name, line->name, sizeof card->name);
    add_fields(card, line->text, line->large);
    return advance(scope, source, line, card);
}

int mesh_nastran_card_at(mesh_scope *scope, mesh_source *source, int64_t position,
                         mesh_nastran_card *card)
{
    mesh_nastran_line line = {0};
    mesh_source_select(source, (mesh_span){position, source->size});
    TRY(mesh_nastran_next(scope, source, &line));
    return mesh_nastran_read_card(scope, source, &line, card);
}

static int field_error(mesh_scope *scope, const mesh_nastran_card *card, int i, const char *what)
{
    return FAIL_IN(scope, card->source, card->position, "expected %s in this %s, found \"%s\"",
                   what, card->name, card->fields[i]);
}

int mesh_nastran_integer(mesh_scope *scope, const mesh_nastran_card *card, int i, const char *what,
                         int64_t least, int64_t most, int64_t *value)
{
    *value = 0;
    if ((*card->fields[i] && !mesh_parse_integer(card->fields[i], value)) || *value < least ||
        *value > most)
        return field_error(scope, card, i, what);
    return MESH_OK;
}

/* 1.5-3 is 1.5E-3. */
static bool parse_real(const char *field, double *value)
{
    char text[2 * FIELD] = "0";
    for (size_t from = 0, to = 0; field[from]; from++) {
        if (from && strchr("+-", field[from]) && !strchr("ED", field[from - 1]))
            text[to++] = 'E';
        text[to++] = field[from];
    }
    return mesh_parse_real(text, value);
}

int mesh_nastran_point(mesh_scope *scope, const mesh_nastran_card *card, int i, double x[3])
{
    for (int a = 0; a < 3; a++)
        if (!parse_real(card->fields[i + a], &x[a]))
            return field_error(scope, card, i + a, "a coordinate");
    return MESH_OK;
}
