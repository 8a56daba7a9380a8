#include "input/formats/fluent/sections.h"

#include <stdlib.h>
#include <string.h>

enum {
    COMMENT = 0,
    TITLE = 1,
    DIMENSION = 2,
    MACHINE = 4,
    NODES = 10,
    CELLS = 12,
    FACES = 13,
    PAIRS = 18,
    CASE_ZONE = 39,
    MESH_ZONE = 45,
    CELL_TREE = 58,
    FACE_TREE = 59,
    INTERFACE_PARENTS = 61,
    PRECISION_STEP = 1000,
    SINGLE = 2000,
    DOUBLE = 3000,
};

enum { LITTLE_ENDIAN_MACHINE = 60, INACTIVE_CELLS = 32, HEADER_NUMBERS = 5 };

static bool ends_word(const char *at)
{
    return mesh_is_space(*at) || *at == '(' || *at == ')' || !*at;
}

static int hex_digit(char c)
{
    int lower = c | ('a' - 'A');
    return mesh_is_digit(c) ? c - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

int mesh_fluent_hex(mesh_scope *scope, mesh_source *source, const char *what, int64_t least,
                    int64_t most, int64_t *value)
{
    TRY(mesh_source_skip_spaces(scope, source));
    const char *at = source->at;
    for (*value = 0; hex_digit(*at) >= 0 && *value <= INT64_MAX / 16; at++)
        *value = *value * 16 + hex_digit(*at);
    if (at == source->at || !ends_word(at) || *value < least || *value > most)
        return mesh_source_expected(scope, source, what);
    source->at = at;
    return MESH_OK;
}

static int read_decimal(mesh_scope *scope, mesh_source *source, const char *what, int least,
                        int most, int *value)
{
    int64_t number;
    TRY(mesh_source_skip_spaces(scope, source));
    const char *end = mesh_scan_integer(source->at, &number);
    if (!end || number < least || number > most)
        return mesh_source_expected(scope, source, what);
    source->at = end;
    *value = (int)number;
    return MESH_OK;
}

static int accept(mesh_scope *scope, mesh_source *source, char mark, bool *found)
{
    TRY(mesh_source_skip_spaces(scope, source));
    *found = *source->at == mark;
    source->at += *found;
    return MESH_OK;
}

static int expect_opening(mesh_scope *scope, mesh_source *source)
{
    bool found;
    TRY(accept(scope, source, '(', &found));
    return found ? MESH_OK : mesh_source_expected(scope, source, "\"(\"");
}

/* Moves past the parenthesis that closes the one last opened. A case's settings are in Scheme,
 * where a backslash escapes; in a comment it is more likely part of a path. */
static int close_list(mesh_scope *scope, mesh_source *source, int64_t place, bool escapes)
{
    bool quoted = false;
    for (int64_t depth = 1; depth;) {
        TRY(mesh_source_need(scope, source, 2));
        if (source->at == source->end)
            return FAIL_IN(scope, source, place, "the section does not end");
        size_t plain = strcspn(source->at, "()\"\\");
        if (plain) {
            source->at += plain;
            continue;
        }
        char c = *source->at++;
        source->at += escapes && c == '\\' && source->at < source->end;
        quoted ^= c == '"';
        depth += quoted ? 0 : (c == '(') - (c == ')');
    }
    return MESH_OK;
}

/* Moves past the end of a binary section. `last` is the position of the last parenthesis before
 * the words that end it. */
static int close_binary(mesh_scope *scope, mesh_source *source, int64_t place, int64_t *last)
{
    static const char words[] = "End of Binary Section";
    enum { LENGTH = sizeof words - 1, OVERLAP = 2 * LENGTH };
    source->binary = true;
    for (;;) {
        TRY(mesh_source_need(scope, source, MESH_WINDOW / 2));
        const char *found = memmem(source->at, (size_t)(source->end - source->at), words, LENGTH);
        if (found) {
            const char *closing = memrchr(source->at, ')', (size_t)(found - source->at));
            *last = mesh_source_tell(source) + (closing ? closing - source->at : 0);
            source->at = found;
            return close_list(scope, source, place, false);
        }
        if (source->end - source->at == mesh_source_left(source))
            return FAIL_IN(scope, source, place, "the binary section does not end");
        source->at = source->end - OVERLAP;
    }
}

/* Some writers put a line's end before the bytes, or after them. Numbers take multiples of 4. */
static int trim_binary(mesh_scope *scope, mesh_source *source, mesh_span *body)
{
    int64_t next = mesh_source_tell(source);
    if ((body->last - body->first) % 4 == 0)
        return MESH_OK;
    mesh_source_seek(source, body->last - 1);
    TRY(mesh_source_need(scope, source, 1));
    body->last -= *source->at == '\n';
    body->first += (body->last - body->first) % 4;
    mesh_source_seek(source, next);
    return MESH_OK;
}

/* From the end of the header to the end of the section. */
static int find_body(mesh_scope *scope, mesh_source *source, fluent_section *section)
{
    bool found;
    TRY(accept(scope, source, '(', &found));
    int64_t first = mesh_source_tell(source);
    section->body = (mesh_span){first, first};
    if (section->real_bytes && found) {
        TRY(close_binary(scope, source, section->place, &section->body.last));
        return trim_binary(scope, source, &section->body);
    }
    if (found) {
        TRY(close_list(scope, source, section->place, false));
        section->body.last = mesh_source_tell(source) - 1;
    }
    return close_list(scope, source, section->place, false);
}

static int read_header(mesh_scope *scope, mesh_source *source, int64_t numbers[HEADER_NUMBERS])
{
    TRY(expect_opening(scope, source));
    for (int k = 0;; k++) {
        bool ended;
        int64_t surplus;
        TRY(accept(scope, source, ')', &ended));
        if (ended)
            return MESH_OK;
        TRY(mesh_fluent_hex(scope, source, "a hexadecimal number of the header", 0, INT64_MAX,
                            k < HEADER_NUMBERS ? &numbers[k] : &surplus));
    }
}

static int refuse_tree(mesh_scope *scope, mesh_source *source, int64_t place)
{
    return FAIL_IN(scope, source, place,
                   "the mesh has been adapted with hanging nodes, and meshprep reads no trees of "
                   "cells or faces; give the mesh from before the adaption");
}

static int read_items(mesh_scope *scope, fluent_file *file, fluent_kind kind, int index,
                      int64_t place)
{
    mesh_source *source = file->source;
    int64_t n[HEADER_NUMBERS] = {0};
    TRY(read_header(scope, source, n));
    /* The header is (zone first last type form), or for pairs (first last zone shadow). */
    int64_t zone = kind == FLUENT_PAIRS ? n[2] : n[0];
    const int64_t *ends = kind == FLUENT_PAIRS ? n : n + 1;
    fluent_section section = {place, .items = {ends[0] - 1, ends[1]}, .type = n[3], .form = n[4]};
    section.real_bytes = index >= DOUBLE ? 8 : index >= SINGLE ? 4 : 0;
    TRY(find_body(scope, source, &section));

    /* Zone 0 only declares a total. */
    if ((zone == 0 && kind != FLUENT_PAIRS) || ends[1] < ends[0] || ends[1] == 0)
        return MESH_OK;
    if (zone > INT32_MAX / 2 || ends[0] == 0)
        return FAIL_IN(scope, source, place,
                       "the header needs a zone below 2^30, and indices from 1");
    if (kind == FLUENT_CELLS && section.type == INACTIVE_CELLS)
        return refuse_tree(scope, source, place);
    int64_t count = section.items.last - section.items.first;
    if (kind != FLUENT_CELLS && count > (section.body.last - section.body.first + 1) / 4)
        return FAIL_IN(scope, source, place, "the section has no room for its %lld items",
                       (long long)count);
    section.zone = (int32_t)zone;
    PUSH(scope, file->sections[kind], file->count[kind], section);
    return MESH_OK;
}

/* "" if the header has no more. */
static int read_word(mesh_scope *scope, mesh_source *source, const char **word)
{
    TRY(mesh_source_skip_spaces(scope, source));
    int64_t first = mesh_source_tell(source);
    for (int length = 0; !ends_word(source->at); source->at++)
        if (++length == MESH_MAX_WORD)
            return FAIL_IN(scope, source, first, "the name is too long");
    char *text;
    TRY(mesh_source_text(scope, source, (mesh_span){first, mesh_source_tell(source)}, &text));
    *word = text;
    return MESH_OK;
}

/* Here the zone's number is decimal. */
static int read_zone(mesh_scope *scope, fluent_file *file, int64_t place)
{
    mesh_source *source = file->source;
    fluent_zone zone = {.place = place};
    TRY(expect_opening(scope, source));
    TRY(read_decimal(scope, source, "a zone's number", 0, INT32_MAX, &zone.id));
    if (!ends_word(source->at))
        return mesh_source_expected(scope, source, "the end of a zone's decimal number");
    TRY(read_word(scope, source, &zone.type));
    TRY(read_word(scope, source, &zone.name));
    PUSH(scope, file->zones, file->zone_count, zone);
    return close_list(scope, source, place, true);
}

static int read_machine(mesh_scope *scope, fluent_file *file, int64_t place)
{
    int order = 0;
    TRY(expect_opening(scope, file->source));
    TRY(read_decimal(scope, file->source, "a byte order", 0, INT32_MAX, &order));
    file->big_endian = order != LITTLE_ENDIAN_MACHINE;
    return close_list(scope, file->source, place, false);
}

static int read_section(mesh_scope *scope, fluent_file *file)
{
    static const int indices[FLUENT_KINDS] = {NODES, CELLS, FACES, PAIRS};
    mesh_source *source = file->source;
    int64_t place = mesh_source_tell(source);
    int index = 0;
    TRY(expect_opening(scope, source));
    TRY(read_decimal(scope, source, "the index of a section", 0, INT32_MAX, &index));
    bool binary = index >= SINGLE && index < DOUBLE + PRECISION_STEP;
    int plain = binary ? index % PRECISION_STEP : index;
    for (fluent_kind kind = 0; kind < FLUENT_KINDS; kind++)
        if (plain == indices[kind])
            return read_items(scope, file, kind, index, place);
    if (plain == CELL_TREE || plain == FACE_TREE)
        return refuse_tree(scope, source, place);
    if (plain == INTERFACE_PARENTS)
        return FAIL_IN(scope, source, place,
                       "the case has cut the faces of a non-conformal interface into pieces; "
                       "delete the interface in Fluent, or give the mesh file");
    if (binary)
        return find_body(scope, source, &(fluent_section){place, .real_bytes = 4});
    if (index == DIMENSION)
        TRY(read_decimal(scope, source, "a dimension, 2 or 3", 2, 3, &file->dim));
    else if (index == MACHINE)
        TRY(read_machine(scope, file, place));
    else if (index == CASE_ZONE || index == MESH_ZONE)
        TRY(read_zone(scope, file, place));
    return close_list(scope, source, place, index != COMMENT && index != TITLE);
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_first_item(const void *first, const void *second)
{
    const fluent_section *a = first;
    const fluent_section *b = second;
    int order = COMPARE(a->items.first, b->items.first);
    return order ? order : COMPARE(a->place, b->place);
}

static int by_id(const void *first, const void *second)
{
    return COMPARE(((const fluent_zone *)first)->id, ((const fluent_zone *)second)->id);
}

static int by_id_and_latest(const void *first, const void *second)
{
    int order = by_id(first, second);
    return order
               ? order
               : COMPARE(((const fluent_zone *)second)->place, ((const fluent_zone *)first)->place);
}

static void sort_zones(fluent_file *file)
{
    int64_t kept = 0;
    qsort(file->zones, (size_t)file->zone_count, sizeof *file->zones, by_id_and_latest);
    for (int64_t z = 0; z < file->zone_count; z++)
        if (!kept || file->zones[kept - 1].id != file->zones[z].id)
            file->zones[kept++] = file->zones[z];
    file->zone_count = kept;
}

int mesh_fluent_outline(mesh_scope *scope, mesh_source *source, fluent_file *file)
{
    *file = (fluent_file){.source = source};
    NEW(scope, file->zones, 0);
    for (fluent_kind kind = 0; kind < FLUENT_KINDS; kind++)
        NEW(scope, file->sections[kind], 0);
    for (int64_t count = 0;; count++) {
        /* Some writers close a section once too often. */
        for (bool stray = true; stray;)
            TRY(accept(scope, source, ')', &stray));
        if (!mesh_source_left(source))
            break;
        if (count == MESH_MAX_SECTIONS)
            return FAIL(scope, "there are more than %d sections", MESH_MAX_SECTIONS);
        TRY(read_section(scope, file));
    }
    for (fluent_kind kind = 0; kind < FLUENT_PAIRS; kind++)
        qsort(file->sections[kind], (size_t)file->count[kind], sizeof(fluent_section),
              by_first_item);
    sort_zones(file);
    return MESH_OK;
}

const fluent_zone *mesh_fluent_zone(const fluent_file *file, int32_t id)
{
    return bsearch(&(fluent_zone){.id = id}, file->zones, (size_t)file->zone_count,
                   sizeof *file->zones, by_id);
}
