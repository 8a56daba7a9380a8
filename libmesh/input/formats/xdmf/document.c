#include "input/formats/xdmf/document.h"

#include "input/text/companion.h"
#include "input/text/words.h"

#include <string.h>
#include <strings.h>

/* How many elements may be visited: so many, and so many more for each character of the files. */
enum { FREE_VISITS = 1 << 18, VISITS_PER_CHARACTER = 32 };

typedef struct {
    int64_t count;
    const mesh_xml **xml;
} selection;

struct mesh_xdmf_file {
    mesh_scope *scope;
    mesh_source *source;
    mesh_xml top; /* the parent of the root element, where an XPath begins */
    mesh_xdmf_file *input, *next;
    int64_t visits_left; /* the input's count serves all */
    /* The steps of a series tend to repeat one search. */
    const char *last_path;
    selection last_found;
};

bool mesh_xdmf_equal(const char *word, const char *other)
{
    return strcasecmp(word, other) == 0;
}

bool mesh_xdmf_is(mesh_xdmf_node node, const char *name)
{
    return mesh_xdmf_equal(node.xml->name, name);
}

const char *mesh_xdmf_get(mesh_xdmf_node node, const char *name, const char *otherwise)
{
    const char *value = mesh_xml_attribute(node.xml, name);
    return value ? value : otherwise;
}

const char *mesh_xdmf_type(mesh_xdmf_node node, const char *name, const char *otherwise)
{
    return mesh_xdmf_get(node, name, mesh_xdmf_get(node, "Type", otherwise));
}

mesh_xdmf_node mesh_xdmf_find(mesh_xdmf_nodes nodes, const char *name, int64_t index)
{
    for (int64_t i = 0; i < nodes.count; i++)
        if (mesh_xdmf_is(nodes.node[i], name) && index-- == 0)
            return nodes.node[i];
    return (mesh_xdmf_node){0};
}

static int visit(mesh_scope *scope, mesh_xdmf_node asker)
{
    if (asker.file->input->visits_left-- <= 0)
        return FAIL_ON(scope, asker, "inclusions and references multiply the file beyond reason");
    return MESH_OK;
}

/* XPath */

typedef struct {
    mesh_xdmf_node asker;
    const char *path, *at;
} xpath;

static bool pass(xpath *x, const char *word)
{
    x->at = mesh_first_word(x->at, '\0');
    bool found = strncmp(x->at, word, strlen(word)) == 0;
    x->at += found ? strlen(word) : 0;
    return found;
}

static int not_understood(mesh_scope *scope, const xpath *x)
{
    return FAIL_ON(scope, x->asker, "cannot follow the XPath \"%.200s\"", x->path);
}

/* Reads a name, or a text in quotes. */
static int take_word(mesh_scope *scope, xpath *x, const char **word)
{
    const char *quote = pass(x, "\"") ? "\"" : pass(x, "'") ? "'" : NULL;
    size_t length = strcspn(x->at, quote ? quote : "/[]()=@| \t\r\n");
    MESH_ASSIGN(*word, mesh_format(scope, "%.*s", (int)length, x->at));
    x->at += length;
    return (quote ? pass(x, quote) : length > 0) ? MESH_OK : not_understood(scope, x);
}

/* A name or a predicate. An element passes if it has all that is set. */
typedef struct {
    int64_t position; /* from 1, or LAST */
    const char *attribute, *value;
    int64_t name_count;
    const char **names;
} test;

enum { LAST = -1, MOST_TESTS = 8 };

static int take_predicate(mesh_scope *scope, xpath *x, test *t)
{
    if (pass(x, "@")) {
        TRY(take_word(scope, x, &t->attribute));
        if (pass(x, "="))
            TRY(take_word(scope, x, &t->value));
    } else if (pass(x, "last()")) {
        t->position = LAST;
    } else if (mesh_is_digit(*x->at)) {
        const char *end = mesh_scan_integer(x->at, &t->position);
        x->at = end && t->position ? end : x->at;
    } else {
        do {
            const char *name;
            if (!pass(x, "self::") || t->name_count == MOST_TESTS)
                return not_understood(scope, x);
            TRY(take_word(scope, x, &name));
            PUSH(scope, t->names, t->name_count, name);
        } while (pass(x, "or"));
    }
    return pass(x, "]") ? MESH_OK : not_understood(scope, x);
}

static int take_step(mesh_scope *scope, xpath *x, int *count, test tests[MOST_TESTS])
{
    const char *name;
    TRY(take_word(scope, x, &name));
    tests[0] = (test){0};
    if (!mesh_parse_integer(name, &tests[0].position) && strcmp(name, "*") != 0)
        PUSH(scope, tests[0].names, tests[0].name_count, name);
    for (*count = 1; *count < MOST_TESTS && pass(x, "["); ++*count) {
        tests[*count] = (test){0};
        TRY(take_predicate(scope, x, &tests[*count]));
    }
    return MESH_OK;
}

static bool passes(const test *t, const mesh_xml *xml, int64_t position, int64_t count)
{
    if (t->position)
        return position == (t->position == LAST ? count : t->position);
    if (t->attribute) {
        const char *value = mesh_xml_attribute(xml, t->attribute);
        return value && (!t->value || strcmp(value, t->value) == 0);
    }
    bool named = !t->name_count;
    for (int64_t n = 0; n < t->name_count; n++)
        named |= mesh_xdmf_equal(xml->name, t->names[n]);
    return named;
}

/* Adds the children that pass the tests, and if `deep` those of all descendants too. */
static int select_below(mesh_scope *scope, const xpath *x, const mesh_xml *parent, bool deep,
                        int count, const test *tests, selection *found)
{
    int64_t first = found->count;
    for (const mesh_xml *child = parent->first_child; child; child = child->sibling) {
        TRY(visit(scope, x->asker));
        PUSH(scope, found->xml, found->count, child);
    }
    for (int t = 0; t < count; t++) {
        int64_t candidates = found->count - first;
        found->count = first;
        for (int64_t i = 0; i < candidates; i++)
            if (passes(&tests[t], found->xml[first + i], i + 1, candidates))
                found->xml[found->count++] = found->xml[first + i];
    }
    for (const mesh_xml *child = parent->first_child; deep && child; child = child->sibling)
        TRY(select_below(scope, x, child, true, count, tests, found));
    return MESH_OK;
}

/* What is found lasts until the next search in the file. */
static int search(mesh_scope *scope, mesh_xdmf_node asker, mesh_xdmf_file *file, const char *path)
{
    SCOPE(work, scope);
    if (file->last_path && strcmp(file->last_path, path) == 0)
        return MESH_OK;
    xpath x = {asker, path, path};
    selection found = {0};
    bool wrapped = pass(&x, "xpointer(") || pass(&x, "element(");
    PUSH(work, found.xml, found.count, &file->top);
    do {
        bool deep = pass(&x, "//");
        int count;
        test tests[MOST_TESTS];
        selection next = {0};
        pass(&x, "/");
        TRY(take_step(work, &x, &count, tests));
        for (int64_t i = 0; i < found.count; i++)
            TRY(select_below(work, &x, found.xml[i], deep, count, tests, &next));
        FREE(found.xml);
        found = next;
    } while (*mesh_first_word(x.at, '\0') == '/');
    if ((wrapped && !pass(&x, ")")) || *mesh_first_word(x.at, '\0'))
        return not_understood(scope, &x);
    mesh_free((void *)file->last_found.xml);
    mesh_keep(file->scope, (void *)found.xml);
    file->last_found = found;
    file->last_path = path;
    return MESH_OK;
}

/* Files */

static int add_file(mesh_scope *scope, mesh_source *source, const mesh_xml *root,
                    mesh_xdmf_file *input, mesh_xdmf_file **result)
{
    mesh_xdmf_file *file;
    NEW(scope, file, 1);
    *file = (mesh_xdmf_file){.scope = scope,
                             .source = source,
                             .top = {.first_child = root},
                             .input = input ? input : file,
                             .next = input ? input->next : NULL,
                             .visits_left = FREE_VISITS};
    if (input)
        input->next = file;
    file->input->visits_left += VISITS_PER_CHARACTER * source->size;
    *result = file;
    return MESH_OK;
}

int mesh_xdmf_open(mesh_scope *scope, mesh_source *source, mesh_xdmf_node *root)
{
    root->source = source;
    TRY(mesh_xml_read(scope, source, NULL, &root->xml));
    if (!mesh_xdmf_is(*root, "Xdmf"))
        return FAIL_ON(scope, *root, "expected <Xdmf>, found <%.60s>", root->xml->name);
    return add_file(scope, source, root->xml, NULL, &root->file);
}

/* A file is parsed once, however often it is named. */
static int open_named(mesh_scope *scope, mesh_xdmf_node asker, const char *name,
                      mesh_xdmf_file **file)
{
    mesh_xdmf_file *input = asker.file->input;
    mesh_source *source;
    const mesh_xml *root;
    {
        SCOPE(work, scope);
        TRY(mesh_companion_open(work, asker.source, asker.xml->place, name, &source));
        for (*file = input; *file; *file = (*file)->next)
            if (strcmp((*file)->source->name, source->name) == 0)
                return MESH_OK;
    }
    TRY(mesh_companion_open(input->scope, asker.source, asker.xml->place, name, &source));
    TRY(mesh_xml_parse(input->scope, source, NULL, &root));
    return add_file(input->scope, source, root, input, file);
}

/* Children */

static int expand(mesh_scope *scope, mesh_xdmf_node node, int depth, mesh_xdmf_nodes *list);

static int expand_children(mesh_scope *scope, mesh_xdmf_node parent, int depth,
                           mesh_xdmf_nodes *list)
{
    for (const mesh_xml *child = parent.xml->first_child; child; child = child->sibling)
        TRY(expand(scope, (mesh_xdmf_node){child, parent.source, parent.file}, depth, list));
    return MESH_OK;
}

static int expand_inclusion(mesh_scope *scope, mesh_xdmf_node node, int depth,
                            mesh_xdmf_nodes *list)
{
    SCOPE(work, scope);
    const char *name = mesh_xdmf_get(node, "href", "");
    mesh_xdmf_file *file = node.file;
    const mesh_xml **found;
    if (*name)
        TRY(open_named(scope, node, name, &file));
    TRY(search(scope, node, file, mesh_xdmf_get(node, "xpointer", "/*")));
    int64_t count = file->last_found.count;
    /* DOLFINx points to the mesh's Geometry even from a file that has nothing but tags. */
    if (!count && (*name || !strstr(file->last_path, "Geometry")))
        return FAIL_ON(scope, node, "%s has nothing at \"%.200s\"", file->source->name,
                       file->last_path);
    if (!count)
        return MESH_OK;
    NEW_COPY(work, found, count, (const void *)file->last_found.xml);
    for (int64_t i = 0; i < count; i++)
        TRY(expand(scope, (mesh_xdmf_node){found[i], file->source, file}, depth, list));
    return MESH_OK;
}

/* The XPath is the attribute's value, or the element's text if that value is XML. The name of a
 * file and a colon may come before it. */
static int expand_reference(mesh_scope *scope, mesh_xdmf_node node, const char *path, int depth,
                            mesh_xdmf_nodes *list)
{
    SCOPE(work, scope);
    mesh_xdmf_file *file = node.file;
    if (mesh_xdmf_equal(path, "XML"))
        path = node.xml->text ? node.xml->text : "";
    const char *colon = *path == '/' ? NULL : strstr(path, ":/");
    if (colon) {
        const char *name;
        MESH_ASSIGN(name, mesh_format(work, "%.*s", (int)(colon - path), path));
        TRY(open_named(scope, node, name, &file));
        path = colon + 1;
    }
    TRY(search(scope, node, file, path));
    if (!file->last_found.count && !colon) {
        file = file->input;
        TRY(search(scope, node, file, path));
    }
    if (!file->last_found.count)
        return FAIL_ON(scope, node, "the Reference \"%.200s\" leads to nothing", path);
    return expand(scope, (mesh_xdmf_node){file->last_found.xml[0], file->source, file}, depth,
                  list);
}

/* An inclusion of plain text is left to the DataItem whose values it has. */
static bool includes_xml(mesh_xdmf_node node)
{
    const char *colon = strchr(node.xml->name, ':');
    return mesh_xdmf_equal(colon ? colon + 1 : node.xml->name, "include") &&
           !mesh_xdmf_equal(mesh_xdmf_get(node, "parse", "xml"), "text");
}

static int expand(mesh_scope *scope, mesh_xdmf_node node, int depth, mesh_xdmf_nodes *list)
{
    const char *reference = mesh_xdmf_get(node, "Reference", NULL);
    TRY(visit(scope, node));
    if (depth > MESH_XDMF_MAX_DEPTH)
        return FAIL_ON(scope, node,
                       "inclusions and references go in a circle, or more than %d deep",
                       MESH_XDMF_MAX_DEPTH);
    if (includes_xml(node))
        return expand_inclusion(scope, node, depth + 1, list);
    if (reference)
        return expand_reference(scope, node, reference, depth + 1, list);
    if (mesh_xdmf_is(node, "Xdmf") || mesh_xdmf_is(node, "Domain"))
        return expand_children(scope, node, depth + 1, list);
    PUSH(scope, list->node, list->count, node);
    return MESH_OK;
}

int mesh_xdmf_children(mesh_scope *scope, mesh_xdmf_node parent, mesh_xdmf_nodes *children)
{
    *children = (mesh_xdmf_nodes){0};
    return expand_children(scope, parent, 0, children);
}
