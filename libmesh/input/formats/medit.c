/* Medit's .mesh, in ASCII: keywords, each with a count and that many records.
 * There is no index, so each rank reads the whole file, and keeps the records that begin in its
 * share of it. */
#include "input/formats/common/groups.h"
#include "input/formats/common/node_order.h"
#include "input/formats/formats.h"
#include "input/import/data.h"
#include "input/text/words.h"

#include <string.h>

static const struct {
    const char *keyword;
    mesh_shape_id shape;
    int order;
} sections[] = {
    {"edges", MESH_LINE, 1},
    {"edgesp2", MESH_LINE, 2},
    {"triangles", MESH_TRIANGLE, 1},
    {"trianglesp2", MESH_TRIANGLE, 2},
    {"quadrilaterals", MESH_QUADRANGLE, 1},
    {"quadrangles", MESH_QUADRANGLE, 1},
    {"quadrilateralsq2", MESH_QUADRANGLE, 2},
    {"tetrahedra", MESH_TETRAHEDRON, 1},
    {"tetraedra", MESH_TETRAHEDRON, 1},
    {"tetrahedrap2", MESH_TETRAHEDRON, 2},
    {"hexahedra", MESH_HEXAHEDRON, 1},
    {"hexaedra", MESH_HEXAHEDRON, 1},
    {"prisms", MESH_PRISM, 1},
    {"pentahedra", MESH_PRISM, 1},
    {"pyramids", MESH_PYRAMID, 1},
};

typedef struct {
    mesh_source *source;
    mesh_raw *raw;
    mesh_span share;
    int64_t space_dim, nodes, elements[4];
} medit;

bool mesh_is_medit(const mesh_head *head)
{
    const char *line = head->start;
    while (*line == '#')
        line = mesh_text_next_line(line);
    return mesh_text_begins(line, "MeshVersionFormatted");
}

static int read_vertices(mesh_scope *scope, medit *file)
{
    int64_t count;
    if (!file->space_dim)
        return FAIL_IN(scope, file->source, mesh_source_tell(file->source),
                       "Dimension must come before Vertices");
    TRY(mesh_source_natural(scope, file->source, "the number of vertices", &count));
    for (int64_t i = 0; i < count; i++) {
        bool kept = mesh_span_has(file->share, mesh_source_tell(file->source));
        double x[3] = {0};
        int64_t reference;
        for (int a = 0; a < file->space_dim; a++)
            TRY(mesh_source_real(scope, file->source, "a coordinate", &x[a]));
        TRY(mesh_source_integer(scope, file->source, "a vertex's reference", INT64_MIN, INT64_MAX,
                                &reference));
        file->nodes++;
        if (kept)
            TRY(mesh_raw_node(scope, file->raw, file->nodes, x));
    }
    return MESH_OK;
}

static int read_elements(mesh_scope *scope, medit *file, mesh_shape_id shape, int degree)
{
    mesh_node_order order =
        mesh_node_order_from(shape, degree, mesh_type_find(shape, degree, true)->nodes, NULL);
    int dim = mesh_shapes[shape].dim;
    int64_t count;
    TRY(mesh_source_natural(scope, file->source, "the number of elements", &count));
    for (int64_t i = 0; i < count; i++) {
        bool kept = mesh_span_has(file->share, mesh_source_tell(file->source));
        int64_t nodes[MESH_MAX_LISTED_NODES];
        int64_t reference;
        int32_t zone;
        for (int k = 0; k < order.nodes; k++)
            TRY(mesh_source_natural(scope, file->source, "a vertex number", &nodes[k]));
        TRY(mesh_source_integer(scope, file->source, "an element's reference", INT32_MIN, INT32_MAX,
                                &reference));
        file->elements[dim]++;
        if (!kept)
            continue;
        TRY(mesh_zone_of_tag(scope, file->raw, dim, (int32_t)reference, &zone));
        TRY(mesh_node_order_add(scope, file->raw, &order, zone, file->elements[dim], nodes));
    }
    return MESH_OK;
}

/* Other orders, an order of the file's own (EdgesP2Ordering), polygons and polyhedra. */
static bool has_unknown_elements(const char *keyword)
{
    bool found = strstr(keyword, "polygons") || strstr(keyword, "polyhedra");
    for (int i = 0; i < MESH_LENGTH(sections); i++) {
        size_t length = strlen(sections[i].keyword);
        found |= strncmp(keyword, sections[i].keyword, length) == 0 &&
                 (keyword[length] == 'p' || keyword[length] == 'q') &&
                 mesh_is_digit(keyword[length + 1]);
    }
    return found;
}

/* Sets `known` unless the words up to the next keyword are to be passed over. */
static int read_section(mesh_scope *scope, medit *file, const char *keyword, bool *known)
{
    *known = true;
    if (strcmp(keyword, "dimension") == 0)
        return mesh_source_integer(scope, file->source, "a dimension of 1 to 3", 1, 3,
                                   &file->space_dim);
    if (strcmp(keyword, "vertices") == 0)
        return read_vertices(scope, file);
    for (int i = 0; i < MESH_LENGTH(sections); i++)
        if (strcmp(keyword, sections[i].keyword) == 0)
            return read_elements(scope, file, sections[i].shape, sections[i].order);
    if (has_unknown_elements(keyword))
        return FAIL_IN(scope, file->source, mesh_source_tell(file->source),
                       "the section %s cannot be read; save the mesh as MSH", keyword);
    *known = false;
    if (strncmp(keyword, "solat", strlen("solat")) == 0)
        return mesh_raw_decline(scope, file->raw, keyword, "Medit's solutions are not read");
    return MESH_OK;
}

int mesh_read_medit(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    medit file = {.source = source, .raw = raw, .share = mesh_own_share(scope, source->size)};
    source->syntax = (mesh_syntax){.comment = "#"};
    for (bool known = false;;) {
        char word[MESH_KEYWORD];
        TRY(mesh_source_keyword(scope, source, word));
        if (!*word || strcmp(word, "end") == 0)
            return MESH_OK;
        if (*word >= 'a' && *word <= 'z')
            TRY(read_section(scope, &file, word, &known));
        else if (known)
            return FAIL_IN(scope, source, mesh_source_tell(source),
                           "expected a keyword, found \"%s\"; a count or the Dimension is wrong",
                           word);
    }
}
