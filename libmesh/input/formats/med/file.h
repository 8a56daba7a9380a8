/* A MED file, of which one mesh is being read.
 *
 *     /ENS_MAA/mesh/step/NOE/COO        coordinates; version 2 has no level for the step
 *                        NOE/NUM, FAM   optional numbers, and the numbers of families
 *                        MAI/TE4/NOD    the nodes of the elements of one type, by their positions
 *                        MAI/TE4/NUM, FAM
 *     /FAS/mesh/ELEME/family/GRO/NOM    the names of a family's groups; NOEUD has those of nodes
 *     /CHA/field/...                    see fields.c
 *
 * Positions count from 1. A table is stored by columns: all x and then all y, or the first nodes of
 * all elements and then the second ones. Every rank reads the names and sizes, and its own share of
 * each table. A node's position is its tag, and its optional number its label.
 */
#ifndef MESH_INPUT_FORMATS_MED_FILE_H
#define MESH_INPUT_FORMATS_MED_FILE_H

#include "core/store/outside.h"
#include "input/import/raw.h"
#include "input/text/source.h"

/* The nodes, or the elements of one type. */
typedef struct {
    const char *name; /* as fields refer to it: NOE, MAI.TE4 */
    const char *path;
    const struct med_type *type; /* see blocks.h; NULL for the nodes */
    int64_t count;
    mesh_span own;     /* this rank's share, counted from 0 */
    int64_t first_row; /* of that share in `raw` */
} med_block;

typedef struct {
    mesh_file *h5;
    const mesh_source *source;
    mesh_raw *raw;
    const char *mesh_name;
    const char *mesh, *step; /* paths; they are one in version 2 */
    bool is_grid;
    int64_t extent[3]; /* of a grid, in nodes */
    med_block nodes;
    int64_t block_count;
    med_block *blocks; /* of elements */
} med_file;

/* Sets `path` to parent/name, or returns from the calling function. */
#define MED_JOIN(scope, path, parent, name)                                                        \
    MESH_ASSIGN(path, mesh_format(scope, "%s/%s", parent, name))

int mesh_med_has(mesh_scope *scope, const med_file *file, const char *parent, const char *name,
                 bool *has);
/* The names in a group, in alphabetical order; none if there is no such group. */
int mesh_med_list(mesh_scope *scope, const med_file *file, const char *path, int64_t *count,
                  char ***names);
/* An optional attribute; `value` stays as it is if there is none. */
int mesh_med_option(mesh_scope *scope, const med_file *file, const char *path, const char *name,
                    int64_t *value);
/* An optional attribute, without the spaces that pad it; "" if there is none. */
int mesh_med_name(mesh_scope *scope, const med_file *file, const char *path, const char *name,
                  char **text);
/* A name of fixed width as UTF-8. It ends at a NUL or at the spaces that pad it. */
int mesh_med_convert(mesh_scope *scope, const char *bytes, int64_t width, char **utf8);
/* Whether the name of a profile stands for all of a block. */
bool mesh_med_is_whole(const char *profile);

int mesh_med_find(mesh_scope *scope, const med_file *file, const char *parent, const char *name,
                  mesh_outside_array *array);
/* The rows in `span` of a table that must have this size, column after column in a new array.
 * `values` is a pointer's address. */
int mesh_med_read_rows(mesh_scope *scope, const mesh_outside_array *array, mesh_number type,
                       int64_t rows, int64_t columns, mesh_span span, void *values);
/* This rank's share of a block's NUM or FAM, or NULL if it has none. */
int mesh_med_read_labels(mesh_scope *scope, const med_file *file, const med_block *block,
                         const char *name, int64_t **labels);

static inline int64_t med_length(mesh_span span)
{
    return span.last - span.first;
}

/* The parts of the reader, in the order in which they run. All are collective. */
int mesh_med_read_nodes(mesh_scope *scope, med_file *file);
int mesh_med_read_elements(mesh_scope *scope, med_file *file);
/* Gives the nodes their optional numbers as labels. */
int mesh_med_number_nodes(mesh_scope *scope, const med_file *file);
int mesh_med_read_fields(mesh_scope *scope, med_file *file);

#endif
