/* Expat's events become a flat list of records and a pool of strings, which can be broadcast. The
 * tree's pointers are made from those at the end. */
#include "input/text/xml.h"

#include "core/base/feature.h"
#include "core/comm/collective.h"
#include "input/text/words.h"

#include <string.h>
#include <strings.h>

typedef struct {
    mesh_xml element;   /* without its pointers */
    int64_t parent;     /* a record's index, or -1 */
    int64_t name, text; /* in the pool, where the attributes follow the name; no text is -1 */
} record;

typedef struct {
    int64_t count, pool_size;
    record *records;
    char *pool;
} flat_tree;

#if MESH_HAS_EXPAT
#include <expat.h>
#include <unistd.h>

/* What entities may add to a file: so many times its size, and so many bytes. */
enum { GROWTH_FACTOR = 4, GROWTH_ALLOWANCE = 1 << 20 };

typedef struct {
    int64_t record;
    int64_t length; /* of its text from the first word on, of which `text` has the beginning */
    int64_t worded; /* the same, up to the end of the last word */
    int64_t end;    /* where in the source the last piece of text ended */
    bool has_gap;   /* something other than plain text has come since the first word */
    char text[MESH_XML_SHORT_TEXT + 1];
} open_element;

typedef struct {
    mesh_scope *scope;
    mesh_source *source;
    flat_tree *tree;
    const char *last;
    XML_Parser expat;
    int64_t start;     /* the position of the first unit that Expat is given */
    int unit;          /* bytes in a code unit, as Expat is given it */
    int64_t allowance; /* bytes that may still be delivered */
    bool failed, reached_last;
    int depth;
    open_element open[MESH_XML_MAX_DEPTH];
} parser;

/* Where the event that is being reported is in the source. In an entity, that is its reference. */
static mesh_span event_span(const parser *p)
{
    int64_t first = p->start + MESH_MAX(XML_GetCurrentByteIndex(p->expat), 0) / p->unit;
    return (mesh_span){first, first + XML_GetCurrentByteCount(p->expat) / p->unit};
}

static int charge(parser *p, int64_t bytes)
{
    p->allowance -= bytes;
    if (p->allowance < 0)
        return FAIL_IN(p->scope, p->source, event_span(p).first,
                       "entities expand to many times the size of the file");
    return MESH_OK;
}

static int add_string(parser *p, const char *text, int64_t length)
{
    flat_tree *tree = p->tree;
    RESERVE(p->scope, tree->pool, tree->pool_size + length + 1);
    memcpy(tree->pool + tree->pool_size, text, (size_t)length);
    tree->pool_size += length;
    tree->pool[tree->pool_size++] = '\0';
    return MESH_OK;
}

static int begin_element(parser *p, const char *name, const char **attributes)
{
    flat_tree *tree = p->tree;
    mesh_span tag = event_span(p);
    if (p->depth == MESH_XML_MAX_DEPTH)
        return FAIL_IN(p->scope, p->source, tag.first, "elements are nested more than %d deep",
                       MESH_XML_MAX_DEPTH);
    record new = {.element = {.place = tag.first, .span = {tag.last, tag.last}, .is_plain = true},
                  .parent = p->depth ? p->open[p->depth - 1].record : -1,
                  .name = tree->pool_size,
                  .text = -1};
    TRY(add_string(p, name, (int64_t)strlen(name)));
    for (; *attributes; attributes += 2, new.element.attribute_count++)
        for (int i = 0; i < 2; i++)
            TRY(add_string(p, attributes[i], (int64_t)strlen(attributes[i])));
    p->reached_last = p->last && strcmp(name, p->last) == 0;
    if (p->reached_last)
        new.element.span.last = p->source->size;
    open_element *open = &p->open[p->depth++];
    open->record = tree->count;
    open->length = open->worded = 0;
    open->has_gap = false;
    PUSH(p->scope, tree->records, tree->count, new);
    return charge(p, tree->pool_size - new.name);
}

static int end_element(parser *p)
{
    const open_element *open = &p->open[--p->depth];
    if (open->worded > MESH_XML_SHORT_TEXT)
        return MESH_OK;
    p->tree->records[open->record].text = p->tree->pool_size;
    return add_string(p, open->text, open->worded);
}

/* Whether a piece of text is spelt out in the source. A line's end always counts as that. */
static int is_literal(parser *p, mesh_span at, int64_t length, bool *literal)
{
    mesh_source_seek(p->source, at.first);
    TRY(mesh_source_need(p->scope, p->source, 1));
    *literal = *p->source->at != '&' && (at.last - at.first == length || length == 1);
    return MESH_OK;
}

/* Expat hands text over in pieces, which end at least at every line's end. */
static int add_text(parser *p, const char *text, int64_t length)
{
    open_element *open = &p->open[p->depth - 1];
    mesh_xml *element = &p->tree->records[open->record].element;
    mesh_span at = event_span(p);
    int64_t first = 0;
    int64_t last = length;
    while (first < length && mesh_is_space(text[first]))
        first++;
    while (last > first && mesh_is_space(text[last - 1]))
        last--;
    bool has_word = first < last;
    if (!has_word && !open->length)
        return charge(p, length);

    bool literal;
    TRY(is_literal(p, at, length, &literal));
    open->has_gap |= !literal || (open->length && at.first != open->end);
    open->end = at.last;
    int64_t skipped = open->length ? 0 : first;
    if (!open->length)
        element->span.first = at.first + (literal ? skipped : 0);
    if (open->length < MESH_XML_SHORT_TEXT)
        memcpy(open->text + open->length, text + skipped,
               (size_t)MESH_MIN(length - skipped, MESH_XML_SHORT_TEXT - open->length));
    open->length += length - skipped;
    if (has_word) {
        open->worded = open->length - (length - last);
        element->span.last = at.last - (literal ? length - last : 0);
        element->is_plain = !open->has_gap;
    }
    return charge(p, length);
}

/* Expat may report a few more events after it has been told to stop. */
static bool is_running(const parser *p)
{
    return !p->failed && !p->reached_last;
}

static void conclude(parser *p, int status)
{
    p->failed = status != MESH_OK;
    if (!is_running(p))
        XML_StopParser(p->expat, XML_FALSE);
}

static void on_start(void *p, const char *name, const char **attributes)
{
    if (is_running(p))
        conclude(p, begin_element(p, name, attributes));
}

static void on_end(void *p, const char *name)
{
    (void)name;
    if (is_running(p))
        conclude(p, end_element(p));
}

static void on_text(void *p, const char *text, int length)
{
    if (is_running(p))
        conclude(p, add_text(p, text, length));
}

static void on_undeclared_entity(void *data, const char *name, int is_parameter)
{
    parser *p = data;
    if (is_running(p) && !is_parameter)
        conclude(p, FAIL_IN(p->scope, p->source, event_span(p).first,
                            "the entity &%.60s; is not declared in this file", name));
}

static int on_external_entity(XML_Parser expat, const char *context, const char *base,
                              const char *system_id, const char *public_id)
{
    (void)context, (void)base, (void)system_id, (void)public_id;
    parser *p = XML_GetUserData(expat);
    mesh_source_fail(p->scope, p->source, event_span(p).first,
                     "an external entity is used, and those are never read");
    p->failed = true;
    return XML_STATUS_ERROR;
}

static void free_expat(void *memory)
{
    XML_ParserFree(((parser *)memory)->expat);
}

/* Reads code units for Expat. It does not know UTF-32, so all wide text becomes UTF-16LE. */
static int read_chunk(parser *p, int64_t position, int64_t count, char *bytes)
{
    mesh_encoding encoding = p->source->encoding;
    int64_t size = count * encoding.width;
    if (pread(p->source->descriptor, bytes, (size_t)size,
              encoding.mark + position * encoding.width) != size)
        return FAIL_AT(p->scope, 0, "%s: cannot read the file to its end", p->source->name);
    for (int64_t i = 0; encoding.width > 1 && i < count; i++) {
        uint32_t unit = MESH_MIN(mesh_encoding_unit(encoding, bytes + i * encoding.width), 0xfffd);
        bytes[2 * i] = (char)(unit & 0xff);
        bytes[2 * i + 1] = (char)(unit >> 8);
    }
    return MESH_OK;
}

/* Gives Expat the file in an encoding, whatever it declares: editors do not update that. What is
 * wrong with the XML itself is no failure yet, but is told in `error` and `place`. */
static int run_expat(mesh_scope *scope, mesh_source *source, const char *last, const char *encoding,
                     flat_tree *tree, enum XML_Error *error, int64_t *place)
{
    SCOPE(work, scope);
    parser *p;
    char *bytes;
    NEW_ZERO(work, p, 1);
    NEW(work, bytes, (int64_t)MESH_WINDOW * source->encoding.width);
    mesh_source_select(source, (mesh_span){0, source->size});
    TRY(mesh_source_next_line(scope, source));
    p->scope = scope;
    p->source = source;
    p->tree = tree;
    p->last = last;
    p->start = mesh_source_tell(source);
    p->unit = MESH_MIN(source->encoding.width, 2);
    p->allowance = GROWTH_FACTOR * source->size + GROWTH_ALLOWANCE;
    p->expat = XML_ParserCreate(encoding);
    if (!p->expat)
        return FAIL(scope, "%s: out of memory for the XML parser", source->name);
    mesh_on_release(p, free_expat);
    XML_SetUserData(p->expat, p);
    XML_SetElementHandler(p->expat, on_start, on_end);
    XML_SetCharacterDataHandler(p->expat, on_text);
    XML_SetSkippedEntityHandler(p->expat, on_undeclared_entity);
    XML_SetExternalEntityRefHandler(p->expat, on_external_entity);

    tree->count = tree->pool_size = 0;
    enum XML_Status status = XML_STATUS_OK;
    bool final = false;
    for (int64_t at = p->start; status == XML_STATUS_OK && !final; at += MESH_WINDOW) {
        int64_t count = MESH_MIN(source->size - at, MESH_WINDOW);
        final = at + count == source->size;
        TRY(read_chunk(p, at, count, bytes));
        status = XML_Parse(p->expat, bytes, (int)count * p->unit, final);
    }
    *error = p->reached_last ? XML_ERROR_NONE : XML_GetErrorCode(p->expat);
    *place = MESH_MIN(event_span(p).first, source->size);
    return p->failed ? MESH_FAILED : MESH_OK;
}

static int flatten(mesh_scope *scope, mesh_source *source, const char *last, flat_tree *tree)
{
    enum XML_Error error;
    int64_t place;
    bool wide = source->encoding.width > 1;
    TRY(run_expat(scope, source, last, wide ? "UTF-16LE" : "UTF-8", tree, &error, &place));
    if (error == XML_ERROR_INVALID_TOKEN && !wide)
        TRY(run_expat(scope, source, last, "ISO-8859-1", tree, &error, &place));
    if (error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN)
        return FAIL_IN(scope, source, place, "the file ends in the middle of its XML");
    if (error != XML_ERROR_NONE)
        return FAIL_IN(scope, source, place, "bad XML: %s", XML_ErrorString(error));
    return MESH_OK;
}
#else
static int flatten(mesh_scope *scope, mesh_source *source, const char *last, flat_tree *tree)
{
    (void)source, (void)last, (void)tree;
    mesh_require_feature(scope, MESH_FEATURE_EXPAT, "this file");
    return MESH_FAILED;
}
#endif

/* Going backwards, each element is put before the siblings that follow it. */
static int link_tree(mesh_scope *scope, flat_tree *tree, const mesh_xml **root)
{
    mesh_xml *elements;
    ASSERT(tree->count > 0);
    NEW(scope, elements, tree->count);
    for (int64_t i = 0; i < tree->count; i++)
        elements[i] = tree->records[i].element;
    for (int64_t i = tree->count - 1; i >= 0; i--) {
        const record *from = &tree->records[i];
        mesh_xml *element = &elements[i];
        element->name = tree->pool + from->name;
        element->attributes = element->name + strlen(element->name) + 1;
        element->text = from->text < 0 ? NULL : tree->pool + from->text;
        if (from->parent < 0)
            continue;
        element->parent = &elements[from->parent];
        element->sibling = element->parent->first_child;
        elements[from->parent].first_child = element;
    }
    FREE(tree->records);
    *root = elements;
    return MESH_OK;
}

int mesh_xml_parse(mesh_scope *scope, mesh_source *source, const char *last, const mesh_xml **root)
{
    flat_tree tree = {0};
    TRY(flatten(scope, source, last, &tree));
    return link_tree(scope, &tree, root);
}

int mesh_xml_read(mesh_scope *scope, mesh_source *source, const char *last, const mesh_xml **root)
{
    flat_tree tree = {0};
    if (scope->context->rank == 0)
        TRY(flatten(scope, source, last, &tree));
    int64_t sizes[] = {tree.count, tree.pool_size};
    TRY(mesh_broadcast(scope, 0, sizeof sizes, sizes));
    tree.count = sizes[0];
    RESERVE(scope, tree.records, tree.count);
    RESERVE(scope, tree.pool, sizes[1]);
    TRY(mesh_broadcast(scope, 0, tree.count * (int64_t)sizeof *tree.records, tree.records));
    TRY(mesh_broadcast(scope, 0, sizes[1], tree.pool));
    return link_tree(scope, &tree, root);
}

/* Passes the declaration, comments and the DOCTYPE, whose own declarations begin with "<!" too. */
bool mesh_xml_has_root(const char *text, const char *name)
{
    text = mesh_first_word(text, '\0');
    while (text && text[0] == '<' && (text[1] == '?' || text[1] == '!')) {
        text = strncmp(text, "<!--", 4) == 0 ? strstr(text, "-->") : text + 1;
        text = text ? strchr(text, '<') : NULL;
    }
    size_t length = strlen(name);
    return text && *text == '<' && strncasecmp(text + 1, name, length) == 0 &&
           (mesh_is_space(text[1 + length]) || strchr("/>", text[1 + length]));
}

static const mesh_xml *first_named(const mesh_xml *element, const char *name)
{
    while (element && strcasecmp(element->name, name) != 0)
        element = element->sibling;
    return element;
}

const mesh_xml *mesh_xml_child(const mesh_xml *element, const char *name)
{
    return element ? first_named(element->first_child, name) : NULL;
}

const mesh_xml *mesh_xml_next(const mesh_xml *element)
{
    return first_named(element->sibling, element->name);
}

const char *mesh_xml_attribute(const mesh_xml *element, const char *name)
{
    const char *key = element->attributes;
    for (int64_t i = 0; i < element->attribute_count; i++) {
        const char *value = key + strlen(key) + 1;
        if (strcasecmp(key, name) == 0)
            return value;
        key = value + strlen(value) + 1;
    }
    return NULL;
}

int mesh_xml_natural(mesh_scope *scope, mesh_source *source, const mesh_xml *element,
                     const char *name, int64_t *value)
{
    const char *text = mesh_xml_attribute(element, name);
    if (!text && *value < 0)
        return FAIL_IN(scope, source, element->place, "<%s> has no %s", element->name, name);
    if (!text)
        return MESH_OK;
    const char *end = mesh_scan_integer(mesh_first_word(text, '\0'), value);
    if (!end || *mesh_first_word(end, '\0') || *value < 0)
        return FAIL_IN(scope, source, element->place,
                       "the %s of <%s> is \"%.40s\", which is not a count", name, element->name,
                       text);
    return MESH_OK;
}

int mesh_xml_select(mesh_scope *scope, mesh_source *source, const mesh_xml *element)
{
    if (!element->is_plain)
        return FAIL_IN(scope, source, element->place,
                       "the values of <%s> are interrupted by an entity, a comment or an element",
                       element->name);
    mesh_source_select(source, element->span);
    return MESH_OK;
}
