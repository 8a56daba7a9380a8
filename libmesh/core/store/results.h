/* A file of results: what it says of itself, and reading the rows of its arrays.
 * meshprep-results(3) gives the format, and core/results/order.h the order of the rows. */
#ifndef MESH_CORE_STORE_RESULTS_H
#define MESH_CORE_STORE_RESULTS_H

#include "core/store/schema.h"

/* What tells one mesh from another, however it is partitioned. All of these are hashes. */
typedef struct {
    int64_t trees;  /* of the cells before any refinement: their types, tags and nodes */
    int64_t levels; /* of the leaves' levels, in the order of their rows */
    int64_t leaves; /* of the leaves' own nodes; 0 unless the mesh is refined */
    /* Of the trees' numbers. The rounding of the leaves' nodes depends on them, so `leaves` can be
     * compared only if this is equal. */
    int64_t numbering;
} mesh_fingerprint;

typedef struct {
    const char *name;
    mesh_kind on;     /* MESH_ANY for Lobatto nodes */
    int degree;       /* of the Lobatto nodes; on cells, of each cell's own points; else 0 */
    mesh_number type; /* MESH_REAL or MESH_INT64 */
    int width;
    bool directed;
    bool with_ghosts; /* not in the file: the solver's array has the ghost cells' Lobatto nodes */
    int64_t lengths;  /* 0, or for a ragged array a hash of how many values each cell has */
    int64_t rows;
    bool sealed; /* whether there is a checksum */
    int64_t checksum;
} mesh_result;

typedef struct {
    const mesh_file *file; /* NULL unless it was opened for reading */
    double time;
    int64_t step;
    mesh_fingerprint fingerprint;
    int64_t cells;
    bool refined;  /* whether it has the cells' levels ... */
    bool bisected; /* ... or rather their depths */
    int64_t count;
    mesh_result *arrays; /* in a file that was opened, in the order of their names' bytes */
} mesh_results;

/* What a file of results has as its attributes `format` and `version`. */
#define MESH_RESULTS_FORMAT "meshprep results"
enum { MESH_RESULTS_VERSION = 1 };

/* The dataset that says how far each cell of a refined mesh is below its root. */
static inline mesh_entry mesh_levels_entry(const mesh_file *file, const mesh_results *results)
{
    return mesh_entry_at(file, results->bisected ? MEMBER_DEPTHS : MEMBER_LEVELS);
}

/* The attribute `on` of an array. */
const char *mesh_result_kind_name(mesh_kind on);
mesh_entry mesh_result_entry(const mesh_file *file, const mesh_result *array);
/* NULL, or why there can be no such array, in words that follow its name. */
const char *mesh_result_fault(const mesh_result *array);

/* Collective. Opens the file, until the scope is released, and describes its arrays. */
int mesh_results_open(mesh_scope *scope, const char *path, mesh_results *results);
/* NULL if there is no array of this name. */
mesh_result *mesh_results_find(const mesh_results *results, const char *name);

/* An array of a file, open for reading until its scope is released. */
typedef struct mesh_result_source mesh_result_source;

int mesh_result_source_new(mesh_scope *scope, const mesh_file *file, const mesh_result *array,
                           mesh_result_source **source);
/* Reads `count` rows, whose numbers are 8 bytes each. */
int mesh_result_source_read(mesh_scope *scope, const mesh_result_source *source, int64_t first,
                            int64_t count, void *values);

#endif
