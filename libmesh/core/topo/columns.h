/* Whatever belongs to an entity is a named column, and moves with it.
 *
 * A list of nodes or elements carries a set of columns. Each is a flat array with one item per
 * entity of this rank, and an item is `width` numbers of one type:
 *
 *                type   zone   tag   anchor
 *     cell 0       5      1     17   0 0 0
 *     cell 1       5      1     17   1 0 0
 *
 * Code that means one column names it, as in `cells.columns.zone[i]`. Code that only reorders,
 * copies, refines, saves or loads entities calls the functions below, and names none.
 */
#ifndef MESH_CORE_TOPO_COLUMNS_H
#define MESH_CORE_TOPO_COLUMNS_H

#include "core/base/scalar.h"
#include "core/comm/fetch.h"

typedef double mesh_position[3];
typedef int32_t mesh_anchor[3];
typedef int32_t mesh_path[3];

/* The lists of a mesh, and what is true of a column. */
enum {
    MESH_ON_NODES = 1 << 0,
    MESH_ON_CELLS = 1 << 1,
    MESH_ON_BNDS = 1 << 2,
    MESH_ON_WIRES = 1 << 3,
    MESH_ON_ELEMENTS = MESH_ON_CELLS | MESH_ON_BNDS | MESH_ON_WIRES,
    MESH_ON_FACES = 1 << 4,
    MESH_OPTIONAL = 1 << 5, /* a mesh may lack it */
    MESH_PER_PART = 1 << 6, /* each part gets a table of it, ghosts included */
    MESH_LABEL = 1 << 7,    /* no topology depends on it, so a stage may load the mesh without it */
    MESH_POSITION = 1 << 8, /* likewise, unless the mesh is periodic */
    MESH_FIELD = 1 << 9,    /* an extra column with the user's data; see core/topo/fields.h */
    MESH_TWO_DIMS = 1 << 10, /* it is stored as a matrix, even if that has one column */
};

/* The standard columns. A row here makes a member of mesh_columns, and a dataset such as
 * /mesh/cell_zone that is saved, loaded and checked: its name, its item, its numbers, its traits.
 */
/* clang-format off */
#define MESH_STANDARD_COLUMNS(COLUMN)                                                              \
    COLUMN(coords, mesh_position, MESH_REAL,  MESH_ON_NODES | MESH_PER_PART | MESH_POSITION)       \
    /* An index into mesh_types. */                                                                \
    COLUMN(type,   int16_t,       MESH_INT16, MESH_ON_ELEMENTS | MESH_ON_FACES | MESH_PER_PART)    \
    /* A row of mesh_groups.zones. */                                                              \
    COLUMN(zone,   int32_t,       MESH_INT32, MESH_ON_ELEMENTS | MESH_PER_PART | MESH_LABEL)       \
    /* The input's own number, or -1 for a new node. */                                            \
    COLUMN(tag,    int64_t,       MESH_INT64, MESH_ON_NODES | MESH_ON_ELEMENTS | MESH_PER_PART | MESH_LABEL) \
    /* A leaf of a refined mesh has its tree, and then either the rest of its mesh_octant ... */   \
    COLUMN(tree,   int64_t,       MESH_INT64, MESH_ON_CELLS | MESH_OPTIONAL)                       \
    COLUMN(level,  int8_t,        MESH_INT8,  MESH_ON_CELLS | MESH_OPTIONAL)                       \
    COLUMN(anchor, mesh_anchor,   MESH_INT32, MESH_ON_CELLS | MESH_OPTIONAL)                       \
    /* ... or the bisections that made it; see core/topo/branch.h. */                              \
    COLUMN(depth,  int8_t,        MESH_INT8,  MESH_ON_CELLS | MESH_OPTIONAL)                       \
    COLUMN(path,   mesh_path,     MESH_INT32, MESH_ON_CELLS | MESH_OPTIONAL)

#define MESH_COLUMN_ID(name, item, number, traits) MESH_COLUMN_##name,
#define MESH_COLUMN_MEMBER(name, item, number, traits) item *name; /* NOLINT(bugprone-macro-parentheses) */
/* clang-format on */

enum { MESH_STANDARD_COLUMNS(MESH_COLUMN_ID) MESH_STANDARD_COUNT };

typedef struct {
    const char *name;
    mesh_number type;
    int width;
    unsigned traits;
    void *values;
} mesh_column;

/* The empty set is {0}. */
typedef struct {
    /* The standard columns, by name and by number. One that the list lacks is NULL. */
    union {
        struct {
            MESH_STANDARD_COLUMNS(MESH_COLUMN_MEMBER)
        };
        void *standard[MESH_STANDARD_COUNT];
    };
    /* Those whose names are known only when the program runs. */
    int extra_count;
    mesh_column *extra;
} mesh_columns;

/* Columns are numbered from 0 up to this: the standard ones, present or not, then the extra ones.
 */
static inline int mesh_columns_end(const mesh_columns *columns)
{
    return MESH_STANDARD_COUNT + columns->extra_count;
}

/* Column c. Its values are NULL if the list lacks it. */
mesh_column mesh_column_at(const mesh_columns *columns, int c);
/* The number of the extra column with this name, or -1. It may share a standard column's name. */
int mesh_columns_find(const mesh_columns *columns, const char *name);
/* Adds an extra column, whose name is new, and takes over its values. */
int mesh_columns_add(mesh_scope *scope, mesh_columns *columns, mesh_column column);

static inline size_t mesh_column_item_size(const mesh_column *column)
{
    return (size_t)column->width * mesh_number_size(column->type);
}

/* A set with the same columns as `model`, and room for `rows` items in each. */
int mesh_columns_like(mesh_scope *scope, const mesh_columns *model, int64_t rows,
                      mesh_columns *columns);
/* Makes room for `rows` items in each column. */
int mesh_columns_reserve(mesh_scope *scope, mesh_columns *columns, int64_t rows);
/* Puts the items index[0], index[1], ... of `source` after the `rows` that `columns` has. The two
 * sets are alike. */
int mesh_columns_append(mesh_scope *scope, mesh_columns *columns, int64_t rows,
                        const mesh_columns *source, int64_t count, const int64_t *index);
/* Closes up each column, so that item i is what item kept[i] was. `kept` ascends. */
void mesh_columns_compact(mesh_columns *columns, int64_t count, const int64_t *kept);
void mesh_columns_free(mesh_columns *columns);

/* Collective. Gives `result` the items that were asked for, in each column of `share` that it does
 * not have yet. That is also how children inherit: they ask for their parents, and have set
 * beforehand the columns in which they differ. */
int mesh_columns_fetch(mesh_scope *scope, const mesh_fetch *fetch, const mesh_columns *share,
                       mesh_columns *result);
/* Collective. Replaces each column by the items that were asked for, one column at a time. */
int mesh_columns_move(mesh_scope *scope, const mesh_fetch *fetch, mesh_columns *columns);

#endif
