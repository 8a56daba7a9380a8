/* The ranks open the file together. Each then reads and checks its part alone. Only then do the
 * ranks compare their lists. */
#include "api/adjacency.h"
#include "api/call.h"
#include "api/pieces.h"
#include "core/comm/collective.h"
#include "core/store/mesh.h"
#include "core/store/metrics.h"
#include "core/store/together.h"

#include <string.h>

/* Replaces a text by a longer one. */
#define APPEND(scope, text, format, ...)                                                           \
    MESH_ASSIGN(text, mesh_format(scope, "%s" format, text, __VA_ARGS__))

/* The text as one word of a shell, and not an option. */
static int quote(mesh_scope *scope, const char *text, const char **word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=@_";
    const char *quotes = text[strspn(text, plain)] ? "'" : "";
    MESH_ASSIGN(*word, mesh_format(scope, "%s%s", text[0] == '-' ? "./" : "", quotes));
    for (size_t length; text[length = strcspn(text, "'")]; text += length + 1)
        APPEND(scope, *word, "%.*s'\\''", (int)length, text);
    APPEND(scope, *word, "%s%s", text, quotes);
    return MESH_OK;
}

static int list_distance_groups(mesh_scope *scope, const mesh_file *file, const char **text)
{
    mesh_entry record = mesh_entry_at(file, MEMBER_DISTANCE_GROUPS);
    int64_t count = 0;
    char **names = NULL;
    if (mesh_has(record))
        TRY(mesh_read_strings(scope, record, &count, &names));
    for (int64_t g = 0; g < count; g++) {
        const char *word;
        MESH_ASSIGN(word, mesh_format(scope, "=%s", names[g]));
        TRY(quote(scope, word, &word));
        APPEND(scope, *text, " --distance%s", word);
    }
    return MESH_OK;
}

/* The stages that the file has been through, with what their options may have added to the spec. */
static int list_stages(mesh_scope *scope, mesh_reader *reader, const char **text)
{
    enum { LONGEST_CHAINS = 600 };
    const meshprep_part *part = reader->part;
    const char *chains = part->tables.chains;
    *text = chains ? " | mesh-ghost" : "";
    /* The text comes from the file, and goes into a command that the user will paste. */
    bool usable = chains && strlen(chains) <= LONGEST_CHAINS &&
                  !chains[strspn(chains, "abcdefghijklmnopqrstuvwxyzEF2. ")];
    for (const char *c = chains; usable && *(c += strspn(c, " ")); c += strcspn(c, " "))
        APPEND(scope, *text, " --chain %.*s", (int)strcspn(c, " "), c);
    if (mesh_has(mesh_entry_at(reader->file, MEMBER_FACES)))
        APPEND(scope, *text, " | mesh-faces%s%s",
               mesh_has(mesh_layout_entry(reader->file, MESH_EDGE)) ? " --edges" : "",
               mesh_has_metrics(reader->file) ? " --geometry" : "");
    TRY(list_distance_groups(scope, reader->file, text));
    bool coords = false;
    bool ghosts = false;
    for (int d = 0; d < part->degree_count; d++) {
        mesh_entry folder = mesh_degree_entry(reader->file, part->degrees[d]);
        coords |= mesh_has(mesh_coords_entry(folder));
        ghosts |= mesh_degree_has_ghosts(folder);
        APPEND(scope, *text, "%s -d %d", d ? "" : " | mesh-lnodes", part->degrees[d]);
    }
    APPEND(scope, *text, "%s%s", coords ? " --coords" : "", ghosts ? " --ghosts" : "");
    return MESH_OK;
}

static int refuse_size(mesh_scope *scope, mesh_reader *reader)
{
    const char *name = reader->file->name;
    long long parts = reader->file->parts;
    int ranks = scope->context->size;
    size_t stem = strlen(name);
    const char *stages;
    const char *output;
    if (stem > 3 && strcmp(name + stem - 3, ".h5") == 0)
        stem -= 3;
    MESH_ASSIGN(output, mesh_format(scope, "%.*s-%d.h5", (int)stem, name, ranks));
    TRY(quote(scope, output, &output));
    TRY(list_stages(scope, reader, &stages));
    return FAIL(scope,
                "%s has %lld part%s, but the communicator has %d rank%s; start %lld, or "
                "repartition: mesh-partition -n %d %s%s > %s",
                name, parts, parts == 1 ? "" : "s", ranks, ranks == 1 ? "" : "s", parts, ranks,
                reader->part->path, stages, output);
}

static int read_common(mesh_scope *scope, mesh_reader *reader)
{
    const mesh_file *file = reader->file;
    meshprep_part *part = reader->part;
    meshprep_tables *t = &part->tables;
    double(*transforms)[4][4];
    char *chains = NULL;
    TRY(quote(scope, file->name, &part->path));
    TRY(mesh_load_common(scope, file, &part->common));
    TRY(mesh_load_spec(scope, file, &t->spec));
    if (mesh_has(mesh_entry_at(file, MEMBER_GHOST)) || mesh_has(mesh_entry_at(file, MEMBER_FACES)))
        TRY(mesh_read_text_attribute(scope, mesh_entry_at(file, MEMBER_CHAINS), &chains));
    t->chains = chains;
    t->dim = file->dim;
    t->part = (int)reader->index;
    t->parts = (int)file->parts;
    t->transform_count = part->common.transform_count;
    NEW_ZERO(scope, transforms, t->transform_count);
    for (int i = 0; i < t->transform_count; i++) {
        memcpy(transforms[i], part->common.transforms[i].a, sizeof(mesh_transform));
        transforms[i][3][3] = 1;
    }
    t->transforms = t->transform_count ? (const double(*)[4][4])transforms : NULL;
    return mesh_read_degrees(scope, reader);
}

/* What only some files have about the owned cells. */
static int read_history(mesh_scope *scope, mesh_reader *reader)
{
    SCOPE(work, scope);
    meshprep_tables *t = &reader->part->tables;
    mesh_adjacency origin = {0};
    int64_t *interior = NULL;
    TRY(mesh_load_origins(scope, reader->file, &reader->ranges[MESH_CELL], &origin));
    TRY(mesh_load_interior(work, reader->file, &reader->ranges[MESH_CELL], &interior));
    t->interior_count = interior ? (meshprep_local)*interior : 0;
    if (!origin.offsets)
        return MESH_OK;
    meshprep_adjacency *published;
    NEW(scope, published, 1);
    t->cell2origin = published;
    return mesh_publish_global(scope, &origin, MESHPREP_CELL, MESHPREP_CELL, published);
}

static uint64_t hash_layout(uint64_t hash, const meshprep_layout *layout)
{
    for (int p = 0; layout->range && p <= layout->parts; p++)
        hash = mesh_hash(hash, layout->range[p]);
    return mesh_hash(hash, layout->kind + 1);
}

/* Collective. After this, no exchange can wait for a message that is not coming. */
static int verify(mesh_scope *scope, mesh_reader *reader)
{
    const meshprep_part *part = reader->part;
    uint64_t hash = (uint64_t)reader->own_cells.total;
    for (mesh_kind kind = MESH_CELL; kind < MESH_KINDS; kind++)
        hash = hash_layout(hash, &part->layouts[kind]);
    for (int d = 0; d < part->degree_count; d++)
        hash = hash_layout(hash, part->lnodes[d].layout);
    TRY(mesh_require_alike(scope, 1, &(int64_t){(int64_t)hash}, "the file that they load"));
    for (mesh_kind kind = MESH_CELL; kind < MESH_KINDS; kind++)
        if (part->layouts[kind].range)
            TRY(mesh_reader_verify_layout(scope, reader, mesh_layout_entry(reader->file, kind),
                                          &part->layouts[kind]));
    return mesh_verify_lnodes(scope, reader);
}

/* Functions that see the parts as one mesh (api/whole.h) need the ranges, and a share of the wires
 * and of the trees, which belong to no part. Collective if the parts are read together. */
static int prepare_whole(mesh_scope *scope, const mesh_reader *reader)
{
    mesh_mesh *mesh = &reader->part->common;
    const meshprep_tables *t = &reader->part->tables;
    mesh->cells.range = reader->ranges[MESH_CELL];
    mesh->nodes.range = reader->ranges[MESH_NODE];
    mesh->bnds.range = reader->ranges[MESH_BND];
    TRY(mesh_load_wires(scope, reader->file, mesh));
    if (!t->cell_tree || !reader->together)
        return mesh_agree(scope);
    mesh->cells.columns.tree = (int64_t *)t->cell_tree;
    return mesh_load_trees(scope, reader->file, MESH_LOAD_COORDS | MESH_LOAD_LABELS, mesh);
}

/* Which datasets this reads depends only on the file, never on the part. */
static int read_slices(mesh_scope *scope, void *arguments)
{
    mesh_reader *reader = arguments;
    TRY(mesh_read_entities(scope, reader));
    TRY(read_history(scope, reader));
    TRY(mesh_read_groups(scope, reader));
    TRY(mesh_read_metrics(scope, reader));
    TRY(mesh_read_fem(scope, reader));
    TRY(mesh_read_lnodes(scope, reader));
    reader->part->comm = scope->context->comm;
    if (reader->together)
        TRY(verify(scope, reader));
    if (reader->together || reader->file->parts == 1)
        TRY(prepare_whole(scope, reader));
    return mesh_read_fields(scope, reader);
}

static int load(mesh_scope *scope, const char *path, bool together, int index, meshprep_part *part)
{
    SCOPE(work, scope);
    mesh_file *file;
    if (!path)
        return FAIL(scope, "the path is NULL");
    TRY(mesh_file_open(work, path, path, &file));
    mesh_reader reader = {.file = file, .index = index, .part = part, .together = together};
    TRY(read_common(scope, &reader));
    if (together && file->parts != scope->context->size)
        return refuse_size(work, &reader);
    if (index < 0 || index >= file->parts)
        return FAIL(scope, "%s has the parts 0 to %lld, and no part %d", path,
                    (long long)file->parts - 1, index);
    return mesh_read_together(scope, file, read_slices, &reader);
}

int meshprep_part_load(MPI_Comm comm, const char *path, meshprep_part **part)
{
    mesh_call call;
    int status = mesh_call_begin(&call, comm, sizeof **part, part);
    if (status == MESH_OK)
        status = load(call.scope, path, true, call.context.rank, call.object);
    call.keeps_comm = true;
    return mesh_call_end(&call, status);
}

int meshprep_part_load_one(const char *path, int index, meshprep_part **part)
{
    mesh_call call;
    int status = mesh_call_begin(&call, MPI_COMM_NULL, sizeof **part, part);
    if (status == MESH_OK)
        status = load(call.scope, path, false, index, call.object);
    return mesh_call_end(&call, status);
}

void meshprep_part_destroy(meshprep_part *part)
{
    mesh_object_destroy(part);
}
