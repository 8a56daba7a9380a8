/* A field has a table of values for each step, block and profile. A profile lists the positions in
 * the block that have values.
 *
 *     /CHA/field/step/MAI.TE4/profile/CO    from version 3 on
 *     /CHA/field/MAI.TE4/step/mesh/CO       in version 2, with the profile as an attribute
 */
#include "core/comm/collective.h"
#include "input/formats/common/pieces.h"
#include "input/formats/med/file.h"

#include <string.h>

enum { FIRST_INTEGER_TYPE = 24, PROFILE_BATCH = 1 << 16, LEAST_GROUP_SIZE = 16 /* bytes */ };

/* Where a piece is in the file. */
typedef struct {
    const char *path; /* of the group that has CO */
    const char *profile;
    const med_block *block;
} origin;

typedef struct {
    const med_file *file;
    int64_t count;
    mesh_data_piece *pieces;
    origin *origins;
    int64_t names_seen;
} catalogue;

/* Links can lead to one group in so many ways that there would be no end of visiting it. */
static int list_group(mesh_scope *scope, catalogue *all, const char *path, int64_t *count,
                      char ***names)
{
    TRY(mesh_med_list(scope, all->file, path, count, names));
    all->names_seen += *count;
    if (all->names_seen > all->file->source->size / LEAST_GROUP_SIZE)
        return FAIL(scope, "%s: the file is too small to have so many groups", path);
    return MESH_OK;
}

static const med_block *find_block(const med_file *file, const char *name)
{
    for (int64_t b = 0; b < file->block_count; b++)
        if (strcmp(file->blocks[b].name, name) == 0)
            return &file->blocks[b];
    return strcmp(name, file->nodes.name) == 0 ? &file->nodes : NULL;
}

static int add_piece(mesh_scope *scope, catalogue *all, mesh_data_piece piece,
                     const char *block_name, origin from)
{
    int64_t points = 1;
    TRY(mesh_med_option(scope, all->file, from.path, "NGA", &points));
    from.block = find_block(all->file, block_name);
    piece.keyed = from.block == &all->file->nodes ? MESH_NODES_BY_ROW : MESH_ELEMENTS_BY_ROW;
    if (strncmp(block_name, "NOE.", strlen("NOE.")) == 0)
        piece.trouble = "it has values at the nodes of each element";
    else if (points != 1)
        piece.trouble = "it has values at several points of each element";
    else if (!from.block)
        piece.trouble = "it is on a type of element that the mesh lacks";
    if (piece.trouble)
        piece.keyed = MESH_ELEMENTS_BY_TAG; /* keeps it apart from sound data of its name */
    piece.index = all->count;
    RESERVE(scope, all->origins, all->count + 1);
    all->origins[all->count] = from;
    PUSH(scope, all->pieces, all->count, piece);
    return MESH_OK;
}

/* What is in a step's group. `block_name` is NULL unless the group is inside that of a block. */
static int list_step(mesh_scope *scope, catalogue *all, mesh_data_piece piece, const char *path,
                     const char *block_name)
{
    const med_file *file = all->file;
    int64_t count;
    char **names;
    TRY(list_group(scope, all, path, &count, &names));
    for (int64_t i = 0; i < count; i++) {
        const char *inner;
        int64_t profile_count = 0;
        char **profiles = NULL;
        MED_JOIN(scope, inner, path, names[i]);
        if (!block_name) {
            TRY(list_group(scope, all, inner, &profile_count, &profiles));
        } else if (strcmp(names[i], file->mesh_name) == 0) {
            char *profile;
            TRY(mesh_med_name(scope, file, inner, "PFL", &profile));
            TRY(add_piece(scope, all, piece, block_name, (origin){inner, profile, NULL}));
        }
        for (int64_t p = 0; p < profile_count; p++) {
            origin from = {.profile = profiles[p]};
            MED_JOIN(scope, from.path, inner, profiles[p]);
            TRY(add_piece(scope, all, piece, names[i], from));
        }
    }
    return MESH_OK;
}

/* The names sort by step and then by iteration. Of the iterations at one time, the last counts. */
static int list_steps(mesh_scope *scope, catalogue *all, mesh_data_piece piece, const char *parent,
                      const char *block_name)
{
    const mesh_file *h5 = all->file->h5;
    int64_t count;
    char **names;
    TRY(list_group(scope, all, parent, &count, &names));
    for (int64_t i = count - 1; i >= 0; i--) {
        const char *path;
        mesh_data_piece later = piece;
        MED_JOIN(scope, path, parent, names[i]);
        TRY(mesh_outside_integer(scope, h5, path, "NDT", &piece.step));
        TRY(mesh_outside_real(scope, h5, path, "PDT", &piece.time));
        if (i == count - 1 || piece.step != later.step || piece.time != later.time)
            TRY(list_step(scope, all, piece, path, block_name));
    }
    return MESH_OK;
}

static int list_field(mesh_scope *scope, catalogue *all, const char *link, const char *name)
{
    const med_file *file = all->file;
    mesh_data_piece piece = {.name = name};
    const char *path;
    int64_t type = 0;
    MED_JOIN(scope, path, "/CHA", link);
    TRY(mesh_med_option(scope, file, path, "TYP", &type));
    TRY(mesh_outside_integer(scope, file->h5, path, "NCO", &piece.width));
    piece.type = type >= FIRST_INTEGER_TYPE ? MESH_INT64 : MESH_REAL;

    if (file->step != file->mesh) {
        char *owner;
        char *ours;
        TRY(mesh_med_name(scope, file, path, "MAI", &owner));
        TRY(mesh_med_convert(scope, owner, (int64_t)strlen(owner), &owner));
        TRY(mesh_med_convert(scope, file->mesh_name, (int64_t)strlen(file->mesh_name), &ours));
        if (*owner && strcmp(owner, ours) != 0)
            return FAIL(scope, "it is on the mesh %s", owner);
        return list_steps(scope, all, piece, path, NULL);
    }
    int64_t count;
    char **blocks;
    TRY(list_group(scope, all, path, &count, &blocks));
    for (int64_t b = 0; b < count; b++) {
        const char *steps;
        MED_JOIN(scope, steps, path, blocks[b]);
        TRY(list_steps(scope, all, piece, steps, blocks[b]));
    }
    return MESH_OK;
}

/* Adds those of a table's rows in `span` that are for this rank's share of the block. Their
 * positions are given, or else follow from the rows. */
static int add_rows(mesh_scope *scope, const mesh_outside_array *table, int64_t rows,
                    mesh_span span, const int64_t *positions, const med_block *block,
                    mesh_data *data)
{
    SCOPE(work, scope);
    int width = data->header.width;
    int64_t length = med_length(span);
    mesh_datum *columns;
    TRY(mesh_med_read_rows(work, table, data->header.type, rows, width, span, &columns));
    for (int64_t i = 0; i < length; i++) {
        int64_t index = positions ? positions[i] - 1 : span.first + i;
        mesh_datum *values;
        if (!mesh_span_has(block->own, index))
            continue;
        TRY(mesh_data_add(scope, data, block->first_row + index - block->own.first, &values));
        for (int c = 0; c < width; c++)
            values[c] = columns[c * length + i];
    }
    return MESH_OK;
}

/* Every rank goes through the profile, and reads the values of the batches that concern it. */
static int read_profile(mesh_scope *scope, const med_file *file, const origin *from,
                        const mesh_outside_array *table, mesh_data *data)
{
    SCOPE(work, scope);
    const med_block *block = from->block;
    const char *path;
    mesh_outside_array profile;
    MED_JOIN(work, path, "/PROFILS", from->profile);
    TRY(mesh_med_find(work, file, path, "PFL", &profile));
    for (int64_t first = 0; first < profile.count; first += PROFILE_BATCH) {
        mesh_span batch = {first, MESH_MIN(first + PROFILE_BATCH, profile.count)};
        int64_t *positions;
        TRY(mesh_med_read_rows(work, &profile, MESH_INT64, profile.count, 1, batch, &positions));
        if (!mesh_all_between(med_length(batch), positions, 1, block->count + 1))
            return FAIL(scope, "%s has a position that %s lacks", profile.path, block->path);
        bool concerned = false;
        for (int64_t i = 0; i < med_length(batch); i++)
            concerned |= mesh_span_has(block->own, positions[i] - 1);
        if (concerned)
            TRY(add_rows(scope, table, profile.count, batch, positions, block, data));
        FREE(positions);
    }
    return MESH_OK;
}

static int read_array(mesh_scope *scope, void *context, int64_t count,
                      const mesh_data_piece *pieces, mesh_data *data)
{
    const catalogue *all = context;
    for (int64_t i = 0; i < count; i++) {
        SCOPE(work, scope);
        const origin *from = &all->origins[pieces[i].index];
        mesh_outside_array table;
        TRY(mesh_med_find(work, all->file, from->path, "CO", &table));
        if (mesh_med_is_whole(from->profile))
            TRY(add_rows(scope, &table, from->block->count, from->block->own, NULL, from->block,
                         data));
        else
            TRY(read_profile(scope, all->file, from, &table, data));
        /* So that the first faulty piece is the one that is reported, whichever rank finds it. */
        TRY(mesh_agree(scope));
    }
    return MESH_OK;
}

/* Damage outside any table is put down to the field in which it is. */
static int forgive(mesh_scope *scope, mesh_raw *raw, const char *name, int status, bool *failed)
{
    const char *trouble;
    TRY(mesh_take_back_error(scope, status, &trouble));
    *failed = trouble != NULL;
    return trouble ? mesh_raw_decline(scope, raw, name, trouble) : MESH_OK;
}

int mesh_med_read_fields(mesh_scope *scope, med_file *file)
{
    SCOPE(work, scope);
    mesh_raw *raw = file->raw;
    catalogue all = {.file = file};
    int64_t count;
    char **links;
    bool failed;
    if (raw->choice.by_name && !raw->choice.count)
        return MESH_OK;
    TRY(forgive(work, raw, "CHA", mesh_med_list(work, file, "/CHA", &count, &links), &failed));
    if (failed)
        return MESH_OK;
    for (int64_t i = 0; i < count; i++) {
        char *name;
        int64_t before = all.count;
        TRY(mesh_med_convert(work, links[i], (int64_t)strlen(links[i]), &name));
        TRY(forgive(work, raw, name, list_field(work, &all, links[i], name), &failed));
        if (failed)
            all.count = before;
    }
    return mesh_read_pieces(scope, raw, all.count, all.pieces, read_array, &all);
}
