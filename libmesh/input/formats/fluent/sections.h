/* The outline of a Fluent mesh or case. It is a series of sections in parentheses:
 *
 *     (13 (4 37 9a 3 2) (      an index, a header, and as a rule a body
 *     2 1 dc 0
 *     ...))
 *
 * Integers in these headers and bodies are hexadecimal. With 2000 added to the index, the body is
 * binary, and with 3000 it is binary in double precision.
 */
#ifndef MESH_INPUT_FORMATS_FLUENT_SECTIONS_H
#define MESH_INPUT_FORMATS_FLUENT_SECTIONS_H

#include "input/text/words.h"

typedef enum { FLUENT_NODES, FLUENT_CELLS, FLUENT_FACES, FLUENT_PAIRS, FLUENT_KINDS } fluent_kind;

typedef struct {
    int64_t place;
    int32_t zone;    /* of pairs: that of their first faces */
    mesh_span items; /* numbered from 0 */
    int64_t type;    /* of cells: whether they are active; of faces: their condition */
    int64_t form;    /* of nodes: their coordinates; of faces: their nodes; 0 if not given */
    int real_bytes;  /* 0 for text */
    mesh_span body;  /* within the parentheses */
} fluent_section;

typedef struct {
    int32_t id;
    int64_t place;
    const char *type, *name;
} fluent_zone;

typedef struct {
    mesh_source *source;
    int dim; /* 0 if no section gives it */
    bool big_endian;
    /* The sections that have items. Except for pairs, they are in the order of those. */
    int64_t count[FLUENT_KINDS];
    fluent_section *sections[FLUENT_KINDS];
    int64_t zone_count;
    fluent_zone *zones; /* by id */
} fluent_file;

/* Every rank goes through the whole file. */
int mesh_fluent_outline(mesh_scope *scope, mesh_source *source, fluent_file *file);
/* The last section that names a zone, or NULL. */
const fluent_zone *mesh_fluent_zone(const fluent_file *file, int32_t id);

/* A hexadecimal number in text. */
int mesh_fluent_hex(mesh_scope *scope, mesh_source *source, const char *what, int64_t least,
                    int64_t most, int64_t *value);

#endif
