#include "core/store/schema.h"

#include "core/base/limits.h"
#include "core/shape/shape.h"

#include <stdio.h>
#include <string.h>

/* clang-format off */
#define ANY     INT64_MIN, INT64_MAX
#define NATURAL 0, INT64_MAX

#define FOLDER             .form = MESH_FORM_FOLDER
#define STRINGS            .form = MESH_FORM_STRINGS
#define TEXT_ATTRIBUTE     .form = MESH_FORM_TEXT_ATTRIBUTE
#define INTEGER_ATTRIBUTE  .form = MESH_FORM_INTEGER_ATTRIBUTE, MESH_INT32, 1
#define WORD_ATTRIBUTE     .form = MESH_FORM_INTEGER_ATTRIBUTE, MESH_INT64, 1
#define REAL_ATTRIBUTE     .form = MESH_FORM_REAL_ATTRIBUTE, MESH_REAL, 1
#define RANGE              .form = MESH_FORM_RANGE, MESH_INT64, 1, ANY
#define RAGGED             .form = MESH_FORM_RAGGED, MESH_INT64, 1
#define TABLE(type, width) .form = MESH_FORM_TABLE, type, width

/* The columns of nodes and elements are members too; core/topo/columns.h lists them. */
static const mesh_member members[MEMBER_COUNT] = {
    [MEMBER_ROOT]               = {"",                   MEMBER_ROOT,      FOLDER},
    [MEMBER_FORMAT]             = {"format",             MEMBER_ROOT,      TEXT_ATTRIBUTE},
    [MEMBER_VERSION]            = {"version",            MEMBER_ROOT,      INTEGER_ATTRIBUTE, ANY},
    [MEMBER_DIM]                = {"dim",                MEMBER_ROOT,      INTEGER_ATTRIBUTE, ANY},
    [MEMBER_PARTS]              = {"parts",              MEMBER_ROOT,      INTEGER_ATTRIBUTE, ANY},
    [MEMBER_SPEC]               = {"spec",               MEMBER_ROOT,      STRINGS, .sealed = true},

    /* /mesh, /ghost, /faces and each degree may record what their stage was told. */
    [MEMBER_OWN_SPEC]           = {"spec",               MEMBER_GHOST,     TEXT_ATTRIBUTE},
    [MEMBER_OPTIONS]            = {"options",            MEMBER_MESH,      TEXT_ATTRIBUTE},
    [MEMBER_CONSTANTS]          = {"constants",          MEMBER_MESH,      TEXT_ATTRIBUTE},

    [MEMBER_REFERENCE]          = {"reference",          MEMBER_ROOT,      FOLDER, .sealed = true},
    [MEMBER_SHAPE]              = {"*",                  MEMBER_REFERENCE, FOLDER},
    [MEMBER_FACE2CORNER]        = {"face2corner",        MEMBER_SHAPE,     RAGGED, NATURAL},
    [MEMBER_EDGE2CORNER]        = {"edge2corner",        MEMBER_SHAPE,     RAGGED, NATURAL},

    /* /trees has the members of /mesh that do not concern parts. */
    [MEMBER_MESH]               = {"mesh",               MEMBER_ROOT,      FOLDER, .sealed = true},
    [MEMBER_TREES]              = {"trees",              MEMBER_ROOT,      FOLDER, .sealed = true},
    [MEMBER_LIST_RANGE]         = {"*_range",            MEMBER_MESH,      RANGE},
    [MEMBER_LIST2NODE]          = {"*2node",             MEMBER_MESH,      RAGGED, NATURAL},
    [MEMBER_TRANSFORMS]         = {"transforms",         MEMBER_MESH,      TABLE(MESH_REAL, 16), ANY, .dims = 3},
    [MEMBER_IMAGE_TAGS]         = {"image_tags",         MEMBER_MESH,      TABLE(MESH_INT64, 3), NATURAL},
    [MEMBER_GROUP_NAME]         = {"group_name",         MEMBER_MESH,      STRINGS},
    [MEMBER_GROUP_TAG]          = {"group_tag",          MEMBER_MESH,      TABLE(MESH_INT64, 1), INT32_MIN, INT32_MAX + 1LL},
    [MEMBER_GROUP_DIM]          = {"group_dim",          MEMBER_MESH,      TABLE(MESH_INT8, 1), 0, 4},
    [MEMBER_ZONE2GROUP]         = {"zone2group",         MEMBER_MESH,      RAGGED, NATURAL},
    [MEMBER_GROUP2NODE]         = {"group2node",         MEMBER_MESH,      RAGGED, NATURAL},
    [MEMBER_CELL2ORIGIN]        = {"cell2origin",        MEMBER_MESH,      RAGGED, NATURAL},
    [MEMBER_INTERIOR_COUNT]     = {"interior_count",     MEMBER_MESH,      TABLE(MESH_INT64, 1), NATURAL},

    /* /ghost, /faces and each degree have layouts, and the first two have hops. */
    [MEMBER_LAYOUT]             = {"*",                  MEMBER_GHOST,     FOLDER},
    [MEMBER_RANGE]              = {"range",              MEMBER_LAYOUT,    RANGE},
    [MEMBER_GHOSTS]             = {"ghosts",             MEMBER_LAYOUT,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_START]              = {"start",              MEMBER_LAYOUT,    RANGE},
    [MEMBER_PEERS]              = {"peers",              MEMBER_LAYOUT,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_SEND]               = {"send",               MEMBER_LAYOUT,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_RECV]               = {"recv",               MEMBER_LAYOUT,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_HOP]                = {"*",                  MEMBER_GHOST,     RAGGED, ANY},

    [MEMBER_GHOST]              = {"ghost",              MEMBER_ROOT,      FOLDER},
    [MEMBER_CHAINS]             = {"chains",             MEMBER_GHOST,     TEXT_ATTRIBUTE},
    [MEMBER_CELL_RING]          = {"cell_ring",          MEMBER_GHOST,     TABLE(MESH_INT16, 1), NATURAL},
    [MEMBER_FEM]                = {"fem",                MEMBER_GHOST,     FOLDER},
    [MEMBER_FEM_BASE]           = {"base",               MEMBER_FEM,       INTEGER_ATTRIBUTE, 0, 2},
    [MEMBER_FEM_NODES]          = {"nodes",              MEMBER_FEM,       RAGGED, NATURAL, .ascending = true},
    [MEMBER_FEM_GHOST_NODES]    = {"ghost_nodes",        MEMBER_FEM,       RAGGED, NATURAL, .ascending = true},
    [MEMBER_FEM_CONN]           = {"conn",               MEMBER_FEM,       RAGGED, NATURAL},
    [MEMBER_FEM_GHOST_CONN]     = {"ghost_conn",         MEMBER_FEM,       RAGGED, ANY},

    /* A field's type and shape are its own. */
    [MEMBER_FIELDS]             = {"fields",             MEMBER_ROOT,      FOLDER},
    [MEMBER_GHOST_FIELDS]       = {"fields",             MEMBER_GHOST,     FOLDER},
    [MEMBER_FIELD]              = {"*",                  MEMBER_FIELDS,    TABLE(MESH_REAL, 1), ANY, .non_finite = true},
    [MEMBER_FIELD_ON]           = {"on",                 MEMBER_FIELD,     TEXT_ATTRIBUTE},
    [MEMBER_FIELD_NAME]         = {"name",               MEMBER_FIELD,     TEXT_ATTRIBUTE},

    [MEMBER_FACES]              = {"faces",              MEMBER_ROOT,      FOLDER},
    [MEMBER_PARENT]             = {"*2parent",           MEMBER_FACES,     RAGGED, ANY},
    [MEMBER_CHILD]              = {"*2child",            MEMBER_FACES,     RAGGED, ANY},
    [MEMBER_CELL_MEASURE]       = {"cell_measure",       MEMBER_FACES,     TABLE(MESH_REAL, 1), ANY},
    [MEMBER_CELL_CENTER]        = {"cell_center",        MEMBER_FACES,     TABLE(MESH_REAL, 3), ANY},
    [MEMBER_FACE_MEASURE]       = {"face_measure",       MEMBER_FACES,     TABLE(MESH_REAL, 1), ANY},
    [MEMBER_FACE_NORMAL]        = {"face_normal",        MEMBER_FACES,     TABLE(MESH_REAL, 3), ANY},
    [MEMBER_FACE_CENTER]        = {"face_center",        MEMBER_FACES,     TABLE(MESH_REAL, 3), ANY},
    [MEMBER_CELL_DISTANCE]      = {"cell_distance",      MEMBER_FACES,     TABLE(MESH_REAL, 1), ANY},
    [MEMBER_DISTANCE_GROUPS]    = {"distance_groups",    MEMBER_FACES,     STRINGS},

    [MEMBER_LNODES]             = {"lnodes",             MEMBER_ROOT,      FOLDER},
    [MEMBER_DEGREE]             = {"*",                  MEMBER_LNODES,    FOLDER},
    [MEMBER_ELEMENT_NODES]      = {"element_nodes",      MEMBER_DEGREE,    RAGGED, NATURAL},
    [MEMBER_FACE_CODE]          = {"face_code",          MEMBER_DEGREE,    TABLE(MESH_INT16, 1), NATURAL},
    [MEMBER_SHARERS]            = {"sharers",            MEMBER_DEGREE,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_SHARED_NODES]       = {"shared_nodes",       MEMBER_DEGREE,    RAGGED, NATURAL},
    [MEMBER_SHARED_MINE_OFFSET] = {"shared_mine_offset", MEMBER_DEGREE,    TABLE(MESH_INT64, 1), -1, INT64_MAX},
    [MEMBER_SHARED_MINE_COUNT]  = {"shared_mine_count",  MEMBER_DEGREE,    TABLE(MESH_INT64, 1), NATURAL},
    [MEMBER_OWNED_OFFSET]       = {"owned_offset",       MEMBER_DEGREE,    TABLE(MESH_INT64, 1), NATURAL},
    [MEMBER_OWNED_COUNT]        = {"owned_count",        MEMBER_DEGREE,    TABLE(MESH_INT64, 1), NATURAL},
    [MEMBER_NODE_GROUPS]        = {"groups",             MEMBER_DEGREE,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_GROUP_NODES]        = {"group_nodes",        MEMBER_DEGREE,    RAGGED, NATURAL, .ascending = true},
    [MEMBER_GHOST_ELEMENT_NODES] = {"ghost_element_nodes", MEMBER_DEGREE,  RAGGED, NATURAL},
    [MEMBER_GHOST_FACE_CODE]    = {"ghost_face_code",    MEMBER_DEGREE,    TABLE(MESH_INT16, 1), NATURAL},
    [MEMBER_PATTERN]            = {"pattern",            MEMBER_DEGREE,    RAGGED, NATURAL, .ascending = true},

    /* A file of results has the root's format and version too. An array's type and width are its own. */
    [MEMBER_TIME]               = {"time",               MEMBER_ROOT,      REAL_ATTRIBUTE},
    [MEMBER_STEP]               = {"step",               MEMBER_ROOT,      WORD_ATTRIBUTE, ANY},
    [MEMBER_CELLS]              = {"cells",              MEMBER_ROOT,      WORD_ATTRIBUTE, 1, INT64_MAX},
    [MEMBER_TREES_HASH]         = {"trees_hash",         MEMBER_ROOT,      WORD_ATTRIBUTE, ANY},
    [MEMBER_LEVELS_HASH]        = {"levels_hash",        MEMBER_ROOT,      WORD_ATTRIBUTE, ANY},
    [MEMBER_LEAVES_HASH]        = {"leaves_hash",        MEMBER_ROOT,      WORD_ATTRIBUTE, ANY},
    [MEMBER_NUMBERING_HASH]     = {"numbering_hash",     MEMBER_ROOT,      WORD_ATTRIBUTE, ANY},
    [MEMBER_LEVELS]             = {"levels",             MEMBER_ROOT,      TABLE(MESH_INT8, 1), 0, MESH_MAX_LEVEL + 1},
    [MEMBER_DEPTHS]             = {"depths",             MEMBER_ROOT,      TABLE(MESH_INT8, 1), 0, MESH_MAX_DEPTH + 1},
    [MEMBER_ARRAYS]             = {"arrays",             MEMBER_ROOT,      FOLDER},
    [MEMBER_ARRAY]              = {"*",                  MEMBER_ARRAYS,    TABLE(MESH_REAL, 1), ANY, .sealed = true, .dims = 2},
    [MEMBER_ARRAY_NAME]         = {"name",               MEMBER_ARRAY,     TEXT_ATTRIBUTE},
    [MEMBER_ARRAY_ON]           = {"on",                 MEMBER_ARRAY,     TEXT_ATTRIBUTE},
    [MEMBER_ARRAY_DEGREE]       = {"degree",             MEMBER_ARRAY,     INTEGER_ATTRIBUTE, -3, MESH_MAX_DEGREE + 1},
    [MEMBER_ARRAY_DIRECTED]     = {"directed",           MEMBER_ARRAY,     INTEGER_ATTRIBUTE, 0, 2},
    [MEMBER_ARRAY_LENGTHS_HASH] = {"lengths_hash",       MEMBER_ARRAY,     WORD_ATTRIBUTE, ANY},
};

const mesh_hop mesh_standard_hops[MESH_STANDARD_HOPS] = {
    {MESH_CELL, MESH_NODE, MESH_ANY}, {MESH_BND, MESH_NODE, MESH_ANY},  {MESH_BND, MESH_CELL, MESH_ANY},
    {MESH_CELL, MESH_FACE, MESH_ANY}, {MESH_FACE, MESH_CELL, MESH_ANY}, {MESH_FACE, MESH_NODE, MESH_ANY},
    {MESH_FACE, MESH_BND, MESH_ANY},  {MESH_BND, MESH_FACE, MESH_ANY},
    {MESH_CELL, MESH_EDGE, MESH_ANY}, {MESH_EDGE, MESH_NODE, MESH_ANY}, {MESH_FACE, MESH_EDGE, MESH_ANY},
};
/* clang-format on */

static const mesh_member checksum = {"checksum", .form = MESH_FORM_INTEGER_ATTRIBUTE, MESH_INT64, 1,
                                     ANY};

static bool is_attribute(const mesh_member *member)
{
    return member->form == MESH_FORM_INTEGER_ATTRIBUTE ||
           member->form == MESH_FORM_REAL_ATTRIBUTE || member->form == MESH_FORM_TEXT_ATTRIBUTE;
}

static void extend_path(mesh_entry *entry, const char *text, size_t length)
{
    size_t used = strlen(entry->path);
    ASSERT(used + length < sizeof entry->path);
    snprintf(entry->path + used, sizeof entry->path - used, "%.*s", (int)length, text);
}

/* `word` is NULL unless the member's name has a star. */
static mesh_entry place(mesh_entry folder, mesh_member member, const char *word)
{
    ASSERT(folder.member.form == MESH_FORM_FOLDER || folder.member.form == MESH_FORM_RAGGED);
    mesh_entry entry = folder;
    entry.member = member;
    entry.member.sealed |= folder.member.sealed;
    if (is_attribute(&member))
        return entry;
    if (strcmp(folder.path, "/") != 0)
        extend_path(&entry, "/", 1);
    size_t before_star = strcspn(member.name, "*");
    ASSERT((member.name[before_star] == '*') == (word != NULL));
    extend_path(&entry, member.name, before_star);
    if (word) {
        const char *after_star = member.name + before_star + 1;
        extend_path(&entry, word, strlen(word));
        extend_path(&entry, after_star, strlen(after_star));
    }
    return entry;
}

mesh_entry mesh_entry_at(const mesh_file *file, mesh_member_id id)
{
    if (id == MEMBER_ROOT)
        return (mesh_entry){file, members[id], "/"};
    return mesh_entry_in(mesh_entry_at(file, members[id].folder), id);
}

mesh_entry mesh_entry_in(mesh_entry folder, mesh_member_id id)
{
    return place(folder, members[id], NULL);
}

mesh_entry mesh_entry_for(mesh_entry folder, mesh_member_id id, const char *word)
{
    return place(folder, members[id], word);
}

const char *mesh_list_name(mesh_kind kind)
{
    return kind == MESH_ANY ? "wire" : mesh_kind_names[kind];
}

mesh_entry mesh_column_entry(mesh_entry folder, mesh_kind kind, const mesh_column *column)
{
    /* Only nodes have a position, so its name needs no kind. */
    bool bare = column->traits & MESH_POSITION;
    char name[MESH_PATH_SIZE];
    snprintf(name, sizeof name, "%s%s%s", bare ? "" : mesh_list_name(kind), bare ? "" : "_",
             column->name);
    return place(folder, (mesh_member){"*", TABLE(column->type, column->width), ANY}, name);
}

mesh_entry mesh_standard_entry(mesh_entry folder, mesh_kind kind, int column)
{
    mesh_column standard = mesh_column_at(&(mesh_columns){0}, column);
    return mesh_column_entry(folder, kind, &standard);
}

mesh_entry mesh_offsets_entry(mesh_entry ragged)
{
    ASSERT(ragged.member.form == MESH_FORM_RAGGED);
    return place(ragged, (mesh_member){"offsets", RANGE}, NULL);
}

mesh_entry mesh_values_entry(mesh_entry ragged)
{
    ASSERT(ragged.member.form == MESH_FORM_RAGGED);
    mesh_member values = ragged.member;
    values.name = "values";
    values.form = MESH_FORM_TABLE;
    return place(ragged, values, NULL);
}

mesh_entry mesh_flags_entry(mesh_entry ragged, mesh_kind to)
{
    ASSERT(ragged.member.form == MESH_FORM_RAGGED);
    enum { ORIENTATIONS = 8 };
    const char *suffix = to == MESH_NODE ? "_pbi" : "_orient";
    int64_t end = to == MESH_NODE ? 1 << MESH_MAX_TRANSFORMS : ORIENTATIONS;
    mesh_entry flags = ragged;
    flags.member =
        (mesh_member){suffix, TABLE(MESH_INT8, 1), 0, end, .sealed = ragged.member.sealed};
    extend_path(&flags, suffix, strlen(suffix));
    return flags;
}

mesh_entry mesh_attribute_entry(mesh_entry dataset, mesh_member_id id)
{
    dataset.member = members[id];
    return dataset;
}

mesh_entry mesh_checksum_entry(mesh_entry dataset)
{
    ASSERT(dataset.member.sealed);
    dataset.member = checksum;
    return dataset;
}

mesh_entry mesh_kind_folder(const mesh_file *file, mesh_kind kind)
{
    return mesh_entry_at(file, mesh_hop_folder((mesh_hop){.from = kind}));
}

mesh_entry mesh_layout_entry(const mesh_file *file, mesh_kind kind)
{
    return mesh_entry_for(mesh_kind_folder(file, kind), MEMBER_LAYOUT, mesh_kind_names[kind]);
}

mesh_entry mesh_degree_entry(const mesh_file *file, int degree)
{
    char word[16];
    snprintf(word, sizeof word, "%d", degree);
    return mesh_entry_for(mesh_entry_at(file, MEMBER_LNODES), MEMBER_DEGREE, word);
}

mesh_entry mesh_degree_layout_entry(mesh_entry degree)
{
    return mesh_entry_for(degree, MEMBER_LAYOUT, mesh_kind_names[MESH_NODE]);
}

static bool is_named(mesh_entry entry, const char *name)
{
    return strcmp(strrchr(entry.path, '/') + 1, name) == 0;
}

/* The entry, or one of the datasets that go with a ragged one. */
static bool goes_with(mesh_entry entry, const char *name)
{
    if (entry.member.form != MESH_FORM_RAGGED)
        return is_named(entry, name);
    return is_named(entry, name) || is_named(mesh_offsets_entry(entry), name) ||
           is_named(mesh_values_entry(entry), name) ||
           is_named(mesh_flags_entry(entry, MESH_NODE), name) ||
           is_named(mesh_flags_entry(entry, MESH_FACE), name);
}

/* Whether some word for the star gives a member, or a standard column, this name. */
static bool has_starred_name(const char *name)
{
    mesh_entry root = mesh_entry_at(NULL, MEMBER_ROOT);
    bool found = false;
    for (mesh_kind kind = 0; kind < MESH_KINDS; kind++) {
        for (int id = 0; id < MESH_FILE_MEMBERS; id++)
            if (strchr(members[id].name, '*'))
                found |= goes_with(place(root, members[id], mesh_list_name(kind)), name);
        for (int column = 0; column < MESH_STANDARD_COUNT; column++)
            found |= is_named(mesh_standard_entry(root, kind, column), name);
        for (mesh_kind to = MESH_CELL; kind != MESH_ANY && to < MESH_KINDS; to++)
            if (kind != to)
                found |= goes_with(mesh_hop_entry(root, (mesh_hop){kind, to, MESH_ANY}), name);
    }
    for (mesh_kind via = MESH_FACE; via <= MESH_NODE; via++)
        found |= is_named(mesh_hop_entry(root, (mesh_hop){MESH_CELL, MESH_CELL, via}), name);
    for (int shape = 0; shape < MESH_SHAPES; shape++)
        found |= strcmp(mesh_shapes[shape].name, name) == 0;
    bool is_degree = name[strspn(name, "-0123456789")] == '\0';
    return found || is_degree;
}

bool mesh_schema_has_name(const char *name, bool attribute)
{
    mesh_entry root = mesh_entry_at(NULL, MEMBER_ROOT);
    for (int id = MEMBER_ROOT + 1; id < MESH_FILE_MEMBERS; id++) {
        const mesh_member *member = &members[id];
        if (is_attribute(member) != attribute || strchr(member->name, '*'))
            continue;
        if (attribute ? strcmp(member->name, name) == 0
                      : goes_with(place(root, *member, NULL), name))
            return true;
    }
    return attribute ? strcmp(name, checksum.name) == 0 : has_starred_name(name);
}
