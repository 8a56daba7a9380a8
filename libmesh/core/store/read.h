/* Reading the members of a file. Unless a function says otherwise, each rank reads on its own, and
 * refuses what the schema rules out: another type or shape, offsets that fall, and values beyond
 * the entry's limits. */
#ifndef MESH_CORE_STORE_READ_H
#define MESH_CORE_STORE_READ_H

#include "core/comm/range.h"
#include "core/store/lookup.h"
#include "core/store/schema.h"

/* No range reaches this: a node's number must leave room for its periodic flags in one word. */
#define MESH_RANGE_END ((int64_t)1 << 47)

static inline mesh_slice mesh_slice_of(const mesh_range *range)
{
    return (mesh_slice){range->first, range->count, range->total};
}

/* This rank's rows of a member that has a row for each part. */
static inline mesh_slice mesh_slice_of_parts(const mesh_range *range)
{
    return (mesh_slice){range->first_part, range->part_count, range->parts};
}

static inline mesh_slice mesh_slice_whole(int64_t rows)
{
    return (mesh_slice){0, rows, rows};
}

/* For folders and datasets; see store/lookup.h. */
static inline bool mesh_has(mesh_entry entry)
{
    return mesh_file_has(entry.file, entry.path);
}

/* Whether a folder /lnodes/DEGREE was written with lnodes.ghosts. */
static inline bool mesh_degree_has_ghosts(mesh_entry degree)
{
    return mesh_has(mesh_entry_in(degree, MEMBER_PATTERN)) ||
           mesh_has(mesh_entry_in(degree, MEMBER_GHOST_ELEMENT_NODES));
}

static inline int mesh_require(mesh_scope *scope, mesh_entry entry)
{
    return mesh_file_require(scope, entry.file, entry.path);
}

/* How many rows a table has. The file's size must be able to back them. */
int mesh_read_extent(mesh_scope *scope, mesh_entry entry, int64_t *rows);
/* Allocates rows of the entry's type and width; `array` is a pointer's address. */
int mesh_read_table(mesh_scope *scope, mesh_entry entry, mesh_slice slice, void *array);
/* The offsets are made to start at 0. `first_value`, unless NULL, is where they did start, which
 * locates the slice of a dataset that is parallel to the values. */
int mesh_read_ragged(mesh_scope *scope, mesh_entry entry, mesh_slice slice, mesh_adjacency *rows,
                     int64_t *first_value);
/* Reads the flags of rows that mesh_read_ragged gave; `entry` comes from mesh_flags_entry. */
int mesh_read_flags(mesh_scope *scope, mesh_entry entry, int64_t first_value, mesh_adjacency *rows);
/* A slice, not empty, of a member whose form is MESH_FORM_RANGE; and the whole of one. */
int mesh_read_rising(mesh_scope *scope, mesh_entry entry, mesh_slice slice, int64_t **result);
int mesh_read_range(mesh_scope *scope, mesh_entry entry, mesh_range *range);
/* Collective. The same for one that is not in the catalogue: rank 0 reads it for all. */
int mesh_read_range_once(mesh_scope *scope, mesh_entry entry, mesh_range *range);
/* A scalar dataset counts as one string. */
int mesh_read_strings(mesh_scope *scope, mesh_entry entry, int64_t *count, char ***strings);

int mesh_read_integer_attribute(mesh_scope *scope, mesh_entry entry, int64_t *value);
int mesh_read_real_attribute(mesh_scope *scope, mesh_entry entry, double *value);
int mesh_read_text_attribute(mesh_scope *scope, mesh_entry entry, char **text);
/* The text is NULL if the folder has no such attribute. */
int mesh_read_optional_text_attribute(mesh_scope *scope, mesh_entry entry, char **text);

/* Fails, naming the entry, unless all values are within its limits. */
int mesh_require_within(mesh_scope *scope, mesh_entry entry, int64_t count, const int64_t *values);

#endif
