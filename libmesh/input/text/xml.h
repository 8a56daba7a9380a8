/* An XML file as a tree of elements.
 *
 * Long text stays in the source, where the lexer of words.h reads it:
 *
 *     for (item = mesh_xml_child(grid, "DataItem"); item; item = mesh_xml_next(item)) {
 *         TRY(mesh_xml_select(scope, source, item));
 *         TRY(mesh_source_real(scope, source, "a coordinate", &x));
 *     }
 *
 * Entities that the file itself declares are expanded, up to a few times its size. No other file is
 * ever opened: an external DTD is ignored, and the use of an external entity is an error. Names are
 * as the file spells them, with any prefix: "xi:include". All strings are UTF-8.
 */
#ifndef MESH_INPUT_TEXT_XML_H
#define MESH_INPUT_TEXT_XML_H

#include "input/text/source.h"

enum { MESH_XML_SHORT_TEXT = 4096, MESH_XML_MAX_DEPTH = 200 };

typedef struct mesh_xml {
    const char *name;
    int64_t place; /* of its start tag, for FAIL_IN, which finds the line */
    int64_t attribute_count;
    const char *attributes; /* a name, its value, the next name, ...: each ends with a NUL */
    /* Its own text, expanded and without the spaces around it, or NULL if that is not short. */
    const char *text;
    /* Its own text in the source, from the first word to the last. */
    mesh_span span;
    bool is_plain; /* the span is that very text: no entity, comment or child interrupts it */
    const struct mesh_xml *parent, *first_child, *sibling; /* NULL where there is none */
} mesh_xml;

/* Whether the first element of a text that begins like XML has this name. It needs no library. */
bool mesh_xml_has_root(const char *text, const char *name);

/* Parses on this rank alone. If `last` is not NULL, parsing ends at the start tag of the first
 * element of that name, whose span is then the rest of the file, whatever bytes that has. */
int mesh_xml_parse(mesh_scope *scope, mesh_source *source, const char *last, const mesh_xml **root);
/* Collective. The same, but rank 0 parses and all get the tree. */
int mesh_xml_read(mesh_scope *scope, mesh_source *source, const char *last, const mesh_xml **root);

/* These three ignore the case of names, and give NULL if there is no such thing. The first child
 * with a name, of an element or of NULL; the next sibling with the element's own name; a value. */
const mesh_xml *mesh_xml_child(const mesh_xml *element, const char *name);
const mesh_xml *mesh_xml_next(const mesh_xml *element);
const char *mesh_xml_attribute(const mesh_xml *element, const char *name);

/* An attribute that is a whole number and not negative. If it is absent, `value` stays as it is,
 * unless it is negative: then that is an error. */
int mesh_xml_natural(mesh_scope *scope, mesh_source *source, const mesh_xml *element,
                     const char *name, int64_t *value);
/* Selects the element's text in the source. Fails if it is not plain. */
int mesh_xml_select(mesh_scope *scope, mesh_source *source, const mesh_xml *element);

#endif
