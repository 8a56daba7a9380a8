/* What a meshprep file holds: the name, place, form, type and shape of every member.
 *
 * meshprep-file(5) gives their meaning. No other code spells a path. Writing, loading and checking
 * all go through an *entry*, which is a member of one file, and take its type and width from it:
 *
 *     mesh_entry ghost = mesh_entry_at(file, MEMBER_GHOST);          /ghost
 *     mesh_entry cells = mesh_layout_entry(file, MESH_CELL);         /ghost/cell
 *     mesh_entry peers = mesh_entry_in(cells, MEMBER_PEERS);         /ghost/cell/peers
 *     TRY(mesh_read_ragged(scope, mesh_below(peers, parts), slice, &rows, NULL));
 *
 * An HDF5 group is called a folder here, since a group is a set of elements everywhere else.
 */
#ifndef MESH_CORE_STORE_SCHEMA_H
#define MESH_CORE_STORE_SCHEMA_H

#include "core/store/handle.h"
#include "core/topo/columns.h"
#include "core/topo/hop.h"

/* clang-format off */
typedef enum {
    MEMBER_ROOT, MEMBER_FORMAT, MEMBER_VERSION, MEMBER_DIM, MEMBER_PARTS, MEMBER_SPEC,
    MEMBER_OWN_SPEC, MEMBER_OPTIONS, MEMBER_CONSTANTS,
    MEMBER_REFERENCE, MEMBER_SHAPE, MEMBER_FACE2CORNER, MEMBER_EDGE2CORNER,

    MEMBER_MESH, MEMBER_TREES, MEMBER_LIST_RANGE, MEMBER_LIST2NODE, MEMBER_TRANSFORMS,
    MEMBER_GROUP_NAME, MEMBER_GROUP_TAG, MEMBER_GROUP_DIM, MEMBER_ZONE2GROUP, MEMBER_GROUP2NODE,
    MEMBER_CELL2ORIGIN, MEMBER_INTERIOR_COUNT, MEMBER_IMAGE_TAGS,

    MEMBER_LAYOUT, MEMBER_RANGE, MEMBER_GHOSTS, MEMBER_START, MEMBER_PEERS, MEMBER_SEND,
    MEMBER_RECV, MEMBER_HOP,

    MEMBER_GHOST, MEMBER_CHAINS, MEMBER_CELL_RING,
    MEMBER_FEM, MEMBER_FEM_BASE, MEMBER_FEM_NODES, MEMBER_FEM_GHOST_NODES, MEMBER_FEM_CONN,
    MEMBER_FEM_GHOST_CONN,

    MEMBER_FIELDS, MEMBER_GHOST_FIELDS, MEMBER_FIELD, MEMBER_FIELD_ON, MEMBER_FIELD_NAME,

    MEMBER_FACES, MEMBER_PARENT, MEMBER_CHILD,
    MEMBER_CELL_MEASURE, MEMBER_CELL_CENTER, MEMBER_FACE_MEASURE, MEMBER_FACE_NORMAL,
    MEMBER_FACE_CENTER, MEMBER_CELL_DISTANCE, MEMBER_DISTANCE_GROUPS,

    MEMBER_LNODES, MEMBER_DEGREE, MEMBER_ELEMENT_NODES, MEMBER_FACE_CODE, MEMBER_SHARERS,
    MEMBER_SHARED_NODES, MEMBER_SHARED_MINE_OFFSET, MEMBER_SHARED_MINE_COUNT, MEMBER_OWNED_OFFSET,
    MEMBER_OWNED_COUNT, MEMBER_NODE_GROUPS, MEMBER_GROUP_NODES, MEMBER_GHOST_ELEMENT_NODES,
    MEMBER_GHOST_FACE_CODE, MEMBER_PATTERN,

    /* The rest are in a file of results, not in that of a mesh. */
    MEMBER_TIME, MEMBER_STEP, MEMBER_CELLS, MEMBER_TREES_HASH, MEMBER_LEVELS_HASH,
    MEMBER_LEAVES_HASH, MEMBER_NUMBERING_HASH, MEMBER_LEVELS, MEMBER_DEPTHS,
    MEMBER_ARRAYS, MEMBER_ARRAY,
    MEMBER_ARRAY_NAME, MEMBER_ARRAY_ON, MEMBER_ARRAY_DEGREE, MEMBER_ARRAY_DIRECTED,
    MEMBER_ARRAY_LENGTHS_HASH,

    MEMBER_COUNT,
    MESH_FILE_MEMBERS = MEMBER_TIME
} mesh_member_id;
/* clang-format on */

typedef enum {
    MESH_FORM_FOLDER,
    MESH_FORM_TABLE,  /* rows of `width` numbers */
    MESH_FORM_RANGE,  /* a table of parts + 1 numbers that rise from 0 */
    MESH_FORM_RAGGED, /* a folder with the tables `offsets` and `values` */
    MESH_FORM_STRINGS,
    MESH_FORM_INTEGER_ATTRIBUTE,
    MESH_FORM_REAL_ATTRIBUTE,
    MESH_FORM_TEXT_ATTRIBUTE
} mesh_form;

typedef struct {
    const char *name;      /* a star stands for a word, such as a kind or a degree */
    mesh_member_id folder; /* that it is in, or the first of several */
    mesh_form form;
    mesh_number type; /* in memory; MESH_INT64 is stored in 32 bits where that is enough */
    int width;
    int64_t least, end; /* reading refuses integers outside these, and reals that are not finite */
    bool ascending;     /* reading refuses a ragged row that does not rise strictly */
    bool sealed;        /* its datasets, and those of a folder's members, have a checksum */
    bool non_finite;    /* reading accepts NaN and infinities after all */
    int dims;           /* of the dataset; 0 means 1 for rows of one number, and else 2 */
} mesh_member;

enum { MESH_MAX_LINK = 600, MESH_PATH_SIZE = MESH_MAX_LINK + 40 };

typedef struct {
    const mesh_file *file;
    mesh_member member;
    char path[MESH_PATH_SIZE]; /* absolute; for an attribute, that of its folder */
} mesh_entry;

/* A member that has one place in a file. The file may be NULL if only the path is wanted. */
mesh_entry mesh_entry_at(const mesh_file *file, mesh_member_id id);
/* A member of this folder. */
mesh_entry mesh_entry_in(mesh_entry folder, mesh_member_id id);
/* The same, with a word in place of the star in its name. */
mesh_entry mesh_entry_for(mesh_entry folder, mesh_member_id id, const char *word);

/* The entry, with the limit that its values have in this file. */
static inline mesh_entry mesh_below(mesh_entry entry, int64_t end)
{
    entry.member.end = end;
    return entry;
}

static inline mesh_entry mesh_between(mesh_entry entry, int64_t least, int64_t end)
{
    entry.member.least = least;
    return mesh_below(entry, end);
}

/* "cell", "node" and so on, and "wire" for MESH_ANY, as the names of a list's datasets begin. */
const char *mesh_list_name(mesh_kind kind);
/* A list's column in /mesh or /trees, or its per-part table in a later stage's folder. */
mesh_entry mesh_column_entry(mesh_entry folder, mesh_kind kind, const mesh_column *column);
/* The same for a standard column, by its number. */
mesh_entry mesh_standard_entry(mesh_entry folder, mesh_kind kind, int column);

static inline mesh_entry mesh_coords_entry(mesh_entry folder)
{
    return mesh_standard_entry(folder, MESH_NODE, MESH_COLUMN_coords);
}

/* The two tables of a ragged member. */
mesh_entry mesh_offsets_entry(mesh_entry ragged);
mesh_entry mesh_values_entry(mesh_entry ragged);
/* The table beside it that has a flag per value: periodic bits for rows of nodes, and else
 * orientations. */
mesh_entry mesh_flags_entry(mesh_entry ragged, mesh_kind to);

/* An attribute of a dataset. */
mesh_entry mesh_attribute_entry(mesh_entry dataset, mesh_member_id id);
/* The attribute of a sealed dataset. */
mesh_entry mesh_checksum_entry(mesh_entry dataset);

/* The folder with the layout and the per-part tables of a kind: /ghost or /faces. */
mesh_entry mesh_kind_folder(const mesh_file *file, mesh_kind kind);
mesh_entry mesh_layout_entry(const mesh_file *file, mesh_kind kind);
/* The folder /lnodes/DEGREE, and the layout in it. */
mesh_entry mesh_degree_entry(const mesh_file *file, int degree);
mesh_entry mesh_degree_layout_entry(mesh_entry degree);

/* Whether a folder or a dataset, or else an attribute, of ours can have this name, in any folder.
 */
bool mesh_schema_has_name(const char *name, bool attribute);

/* The hops that a file has whenever it has the layouts of both their kinds. Those of /ghost come
 * first, then those with faces, then those with edges. */
enum { MESH_STANDARD_HOPS = 11 };
extern const mesh_hop mesh_standard_hops[MESH_STANDARD_HOPS];

static inline bool mesh_hop_has(mesh_hop hop, mesh_kind kind)
{
    return hop.from == kind || hop.to == kind || hop.via == kind;
}

/* The folder in which a solver looks for a hop: MEMBER_GHOST or MEMBER_FACES. */
static inline mesh_member_id mesh_hop_folder(mesh_hop hop)
{
    return mesh_hop_has(hop, MESH_FACE) || mesh_hop_has(hop, MESH_EDGE) ? MEMBER_FACES
                                                                        : MEMBER_GHOST;
}

static inline mesh_entry mesh_hop_entry(mesh_entry folder, mesh_hop hop)
{
    return mesh_entry_for(folder, MEMBER_HOP, mesh_hop_name(hop));
}

#endif
