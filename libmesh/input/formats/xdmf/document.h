/* The XML of an XDMF file, with its inclusions and references followed.
 *
 * Both name their target by an XPath. These are the forms that writers use, and that are
 * understood:
 *
 *     /Xdmf/Domain/Grid[2]/Geometry          //DataItem[@Name="cells"]
 *     element(/1/1/2)                        xpointer(//Grid[last()]/Grid[1]/Topology)
 *
 * A step may also be a star for any name, and be followed by [self::Topology or self::Geometry].
 */
#ifndef MESH_INPUT_FORMATS_XDMF_DOCUMENT_H
#define MESH_INPUT_FORMATS_XDMF_DOCUMENT_H

#include "input/text/xml.h"

/* How deep inclusions, references, collections and selections may each be nested. */
enum { MESH_XDMF_MAX_DEPTH = 16 };

typedef struct mesh_xdmf_file mesh_xdmf_file;

/* An element, and the file that it is in. `xml` is NULL for none. */
typedef struct {
    const mesh_xml *xml;
    mesh_source *source;
    mesh_xdmf_file *file;
} mesh_xdmf_node;

typedef struct {
    int64_t count;
    mesh_xdmf_node *node;
} mesh_xdmf_nodes;

#define FAIL_ON(scope, node, ...) FAIL_IN(scope, (node).source, (node).xml->place, __VA_ARGS__)

/* Collective. The files that this one includes will be in the same scope. */
int mesh_xdmf_open(mesh_scope *scope, mesh_source *source, mesh_xdmf_node *root);
/* An element's children, each replaced by what it includes or refers to. The children of a Domain
 * count as its parent's. Every rank parses an included file for itself. */
int mesh_xdmf_children(mesh_scope *scope, mesh_xdmf_node parent, mesh_xdmf_nodes *children);
/* The index-th of them that has this name, from 0, or none. */
mesh_xdmf_node mesh_xdmf_find(mesh_xdmf_nodes nodes, const char *name, int64_t index);

/* Case does not matter in names, nor in the words that XDMF defines. */
bool mesh_xdmf_is(mesh_xdmf_node node, const char *name);
bool mesh_xdmf_equal(const char *word, const char *other);
/* An attribute's value, or else `otherwise`. */
const char *mesh_xdmf_get(mesh_xdmf_node node, const char *name, const char *otherwise);
/* The same for one such as TopologyType, which may be called just Type. */
const char *mesh_xdmf_type(mesh_xdmf_node node, const char *name, const char *otherwise);

#endif
