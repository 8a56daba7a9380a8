/* Words, dictionaries and the header. */
#include "input/formats/foam/file.h"

#include "input/formats/common/head.h"
#include "input/text/companion.h"

#include <string.h>
#include <strings.h>

static int skip_block_comment(mesh_scope *scope, mesh_source *source)
{
    int64_t place = mesh_source_tell(source);
    for (source->at += 2; mesh_source_left(source) >= 2; source->at++) {
        TRY(mesh_source_need(scope, source, 2));
        if (source->at[0] == '*' && source->at[1] == '/') {
            source->at += 2;
            return MESH_OK;
        }
    }
    return FAIL_IN(scope, source, place, "the comment does not end");
}

static bool is_comment(const char *at)
{
    return at[0] == '/' && (at[1] == '/' || at[1] == '*');
}

int mesh_foam_skip_blanks(mesh_scope *scope, foam_file *file)
{
    mesh_source *source = file->source;
    for (;;) {
        TRY(mesh_source_skip_spaces(scope, source));
        if (!is_comment(source->at))
            return MESH_OK;
        TRY(source->at[1] == '/' ? mesh_source_skip_line(scope, source)
                                 : skip_block_comment(scope, source));
    }
}

int mesh_foam_accept(mesh_scope *scope, foam_file *file, char mark, bool *found)
{
    TRY(mesh_foam_skip_blanks(scope, file));
    *found = *file->source->at == mark;
    file->source->at += *found;
    return MESH_OK;
}

int mesh_foam_expect(mesh_scope *scope, foam_file *file, char mark)
{
    bool found;
    TRY(mesh_foam_accept(scope, file, mark, &found));
    return found ? MESH_OK : mesh_source_expected(scope, file->source, (char[]){'"', mark, '"', 0});
}

/* A NUL ends a word too. */
static bool ends_word(const char *at)
{
    return mesh_is_space(*at) || strchr("(){};\"", *at) || is_comment(at);
}

/* The end of the word that begins here. It may have parentheses in pairs, as in div(phi), unless it
 * is a number, as in 3(a b c). */
static const char *word_end(const char *word)
{
    const char *at = word;
    for (int depth = 0; at - word < MESH_MAX_WORD; at++)
        if (*at == '(' && at > word && !mesh_is_digit(*word))
            depth++;
        else if (*at == ')' && depth)
            depth--;
        else if (ends_word(at))
            break;
    return at;
}

/* With the cursor on the opening quote, moves it past the closing one. */
static int skip_string(mesh_scope *scope, mesh_source *source)
{
    int64_t place = mesh_source_tell(source);
    bool escaped = true;
    while (mesh_source_left(source)) {
        TRY(mesh_source_need(scope, source, 1));
        char c = *source->at++;
        if (c == '"' && !escaped)
            return MESH_OK;
        escaped = c == '\\' && !escaped;
    }
    return FAIL_IN(scope, source, place, "the string does not end");
}

int mesh_foam_word(mesh_scope *scope, foam_file *file, const char *what, foam_word *word)
{
    SCOPE(work, scope);
    mesh_source *source = file->source;
    TRY(mesh_foam_skip_blanks(scope, file));
    int64_t place = mesh_source_tell(source);
    bool quoted = *source->at == '"';
    if (quoted)
        TRY(skip_string(scope, source));
    else if (ends_word(source->at))
        return mesh_source_expected(scope, source, what);
    else
        source->at = word_end(source->at);

    char *text = NULL;
    mesh_span span = {place + quoted, mesh_source_tell(source) - quoted};
    if (span.last - span.first < MESH_MAX_WORD)
        TRY(mesh_source_text(work, source, span, &text));
    if (!text || strlen(text) >= sizeof word->text)
        return FAIL_IN(scope, source, place, "%s has more than %d bytes", what, MESH_MAX_WORD - 1);
    if (strpbrk(text, "\r\n"))
        return FAIL_IN(scope, source, place, "the string does not end on its line");
    if (!quoted && (*text == '#' || *text == '$'))
        return FAIL_IN(scope, source, place,
                       "meshprep does not expand %.40s; foamDictionary -expand does", text);
    memcpy(word->text, text, strlen(text) + 1);
    return MESH_OK;
}

static int read_number(mesh_scope *scope, foam_file *file, foam_item item, mesh_datum *value)
{
    mesh_source *source = file->source;
    TRY(mesh_foam_skip_blanks(scope, file));
    const char *end = item.reals ? mesh_scan_real(source->at, &value->real)
                                 : mesh_scan_integer(source->at, &value->integer);
    if (!end || end - source->at >= MESH_MAX_WORD || !ends_word(end) ||
        (!item.reals && (value->integer < item.least || value->integer > item.most)))
        return mesh_source_expected(scope, source, item.what);
    source->at = end;
    return MESH_OK;
}

int mesh_foam_item(mesh_scope *scope, foam_file *file, foam_item item, mesh_datum *values)
{
    /* A spherical tensor is a single scalar in parentheses. */
    bool enclosed = item.reals > 1;
    if (item.reals == 1)
        TRY(mesh_foam_accept(scope, file, '(', &enclosed));
    else if (enclosed)
        TRY(mesh_foam_expect(scope, file, '('));
    for (int k = 0; k < MESH_MAX(item.reals, 1); k++)
        TRY(read_number(scope, file, item, &values[k]));
    return enclosed ? mesh_foam_expect(scope, file, ')') : MESH_OK;
}

int mesh_foam_components(const char *type, size_t length)
{
    static const struct {
        const char *name;
        int components;
    } types[] = {
        {"scalar", 1}, {"vector", 3}, {"sphericalTensor", 1}, {"symmTensor", 6}, {"tensor", 9}};
    for (int t = 0; t < MESH_LENGTH(types); t++)
        if (strlen(types[t].name) == length && strncasecmp(type, types[t].name, length) == 0)
            return types[t].components;
    return 0;
}

int mesh_foam_skip_list_type(mesh_scope *scope, foam_file *file)
{
    mesh_source *source = file->source;
    TRY(mesh_foam_skip_blanks(scope, file));
    if (mesh_text_begins(source->at, "List<"))
        while (!ends_word(source->at) && *source->at++ != '>')
            continue;
    return MESH_OK;
}

/* Passes a word. If that is the type of a list whose bytes could be mistaken for marks, passes the
 * list too. */
static int skip_word(mesh_scope *scope, foam_file *file)
{
    mesh_source *source = file->source;
    const char *type = mesh_text_begins(source->at, "List<") ? source->at + strlen("List<") : "";
    int reals = mesh_foam_components(type, strcspn(type, "> \n"));
    bool flags = mesh_text_begins(type, "bool>");
    if (!file->binary || !(reals || flags || mesh_text_begins(type, "label>"))) {
        do
            source->at++;
        while (!ends_word(source->at));
        return MESH_OK;
    }
    SCOPE(work, scope);
    foam_file view = *file;
    foam_list list;
    mesh_datum *none = NULL;
    if (flags)
        view.label_bytes = 1;
    TRY(mesh_foam_list(scope, &view, (foam_item){"a number", reals, INT64_MIN, INT64_MAX},
                       INT64_MAX, &list));
    return mesh_foam_read(work, &view, &list, (mesh_span){0, 0}, &none);
}

int mesh_foam_skip_value(mesh_scope *scope, foam_file *file)
{
    mesh_source *source = file->source;
    TRY(mesh_foam_skip_blanks(scope, file));
    char last = *source->at == '{' ? '}' : ';';
    for (int64_t depth = 0;;) {
        TRY(mesh_foam_skip_blanks(scope, file));
        char c = *source->at;
        depth += (c == '(' || c == '{') - (c == ')' || c == '}');
        if (c == '\0' || depth < 0)
            return mesh_source_expected(scope, source, last == ';' ? "\";\"" : "\"}\"");
        if (c == '"')
            TRY(skip_string(scope, source));
        else if (!ends_word(source->at))
            TRY(skip_word(scope, file));
        else
            source->at++;
        if (c == last && depth == 0)
            return MESH_OK;
    }
}

/* The bytes that an `arch` such as "LSB;label=32;scalar=64" gives for a key, or 0. */
static int bytes_in_arch(const char *arch, const char *key)
{
    const char *at = strstr(arch, key);
    int64_t bits;
    if (!at || !mesh_scan_integer(at + strlen(key), &bits))
        return 0;
    return bits == 32 ? 4 : bits == 64 ? 8 : -1;
}

static int read_header_entry(mesh_scope *scope, foam_file *file, foam_word *format, foam_word *arch)
{
    foam_word key;
    TRY(mesh_foam_word(scope, file, "a keyword of the header", &key));
    foam_word *value = strcmp(key.text, "class") == 0    ? &file->class
                       : strcmp(key.text, "format") == 0 ? format
                       : strcmp(key.text, "arch") == 0   ? arch
                                                         : NULL;
    if (value)
        TRY(mesh_foam_word(scope, file, "a word", value));
    return mesh_foam_skip_value(scope, file);
}

int mesh_foam_begin(mesh_scope *scope, mesh_source *source, foam_file *file)
{
    foam_word format = {"ascii"};
    foam_word arch = {""};
    *file = (foam_file){.source = source};
    TRY(mesh_foam_skip_blanks(scope, file));
    if (!mesh_text_begins(source->at, "FoamFile"))
        return MESH_OK;
    source->at += strlen("FoamFile");
    TRY(mesh_foam_expect(scope, file, '{'));
    for (;;) {
        bool ended;
        TRY(mesh_foam_accept(scope, file, '}', &ended));
        if (ended)
            break;
        TRY(read_header_entry(scope, file, &format, &arch));
    }
    file->binary = strcmp(format.text, "binary") == 0;
    file->big_endian = strstr(arch.text, "MSB") != NULL;
    file->label_bytes = bytes_in_arch(arch.text, "label=");
    file->scalar_bytes = bytes_in_arch(arch.text, "scalar=");
    if (file->binary && (file->label_bytes < 0 || file->scalar_bytes < 0))
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "labels and scalars must have 32 or 64 bits");
    return MESH_OK;
}

int mesh_foam_open(mesh_scope *scope, mesh_source *input, const char *folder, const char *name,
                   foam_file *file)
{
    mesh_source *source;
    MESH_ASSIGN(name, mesh_format(scope, "%s%s", folder, name));
    TRY(mesh_companion_open_together(scope, input, MESH_NO_POSITION, name, &source));
    TRY(mesh_foam_begin(scope, source, file));
    if (!*file->class.text)
        return FAIL_IN(scope, source, 0, "expected a FoamFile header that has a class");
    if (strcmp(file->class.text, "decomposedBlockData") == 0)
        return FAIL_IN(scope, source, 0, "the case is decomposed; run reconstructParMesh first");
    return MESH_OK;
}
