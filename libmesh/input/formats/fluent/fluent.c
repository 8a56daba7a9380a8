/* Fluent's meshes and cases. A face has its nodes, and then the cell that it points into and the
 * one that it points out of, or 0 for none. An edge has the first of those on its left. */
#include "core/comm/collective.h"
#include "input/formats/fluent/groups.h"
#include "input/formats/formats.h"
#include "input/text/binary.h"

#include <string.h>

enum { MIXED_FACES = 0, POLYGONAL_FACES = 5 };

bool mesh_is_fluent(const mesh_head *head)
{
    int64_t index;
    const char *end = *head->start == '('
                          ? mesh_scan_integer(mesh_text_skip_spaces(head->start + 1), &index)
                          : NULL;
    return end && (mesh_is_space(*end) || *end == '(' || *end == '"');
}

/* The body of a section, as it is being read. */
typedef struct {
    const fluent_file *file;
    const fluent_section *section;
} body;

static body enter(const fluent_file *file, const fluent_section *section)
{
    mesh_source_select(file->source, section->body);
    return (body){file, section};
}

static int read_integer(mesh_scope *scope, body b, const char *what, int64_t least, int64_t most,
                        int64_t *value)
{
    if (!b.section->real_bytes)
        return mesh_fluent_hex(scope, b.file->source, what, least, most, value);
    return mesh_binary_integer(scope, b.file->source, (mesh_binary){4, b.file->big_endian}, what,
                               least, most, value);
}

static int read_coordinate(mesh_scope *scope, body b, double *value)
{
    mesh_binary layout = {b.section->real_bytes, b.file->big_endian};
    return layout.bytes ? mesh_binary_real(scope, b.file->source, layout, "a coordinate", value)
                        : mesh_source_real(scope, b.file->source, "a coordinate", value);
}

/* The rank that has read a section's last item sees that nothing follows. */
static int leave(mesh_scope *scope, body b, mesh_span own)
{
    mesh_source *source = b.file->source;
    if (own.last < b.section->items.last)
        return MESH_OK;
    TRY(mesh_source_skip_spaces(scope, source));
    if (mesh_source_left(source))
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "the section has more than its header says");
    return MESH_OK;
}

/* The sections of a kind must take up the indices from 1 on, each once. */
static int count_items(mesh_scope *scope, const fluent_file *file, fluent_kind kind, int64_t *total)
{
    static const char *const nouns[] = {"node", "cell", "face"};
    *total = 0;
    for (int64_t s = 0; s < file->count[kind]; s++) {
        const fluent_section *section = &file->sections[kind][s];
        if (section->items.first != *total)
            return FAIL_IN(scope, file->source, section->place, "%s %lld is in %s", nouns[kind],
                           (long long)MESH_MIN(section->items.first, *total) + 1,
                           section->items.first < *total ? "two sections" : "no section");
        *total = section->items.last;
    }
    return MESH_OK;
}

static int deal_items(mesh_scope *scope, const fluent_file *file, fluent_kind kind,
                      mesh_range *range)
{
    int64_t total;
    TRY(count_items(scope, file, kind, &total));
    if (total == 0)
        return FAIL(scope, "%s",
                    kind == FLUENT_NODES
                        ? "there is no section of nodes; a Fluent data file has no mesh"
                        : "there is no section of faces, by which Fluent gives its cells");
    return mesh_range_even(scope, total, scope->context->size, range);
}

static int read_nodes(mesh_scope *scope, const fluent_file *file, const fluent_section *section,
                      const mesh_finite_volumes *mesh, mesh_raw *raw)
{
    mesh_span own = mesh_fluent_own(section, &mesh->nodes);
    int64_t coordinates = section->form ? section->form : mesh->dim;
    if (coordinates < mesh->dim || coordinates > 3)
        return FAIL_IN(scope, file->source, section->place,
                       "the nodes have %lld coordinates, and the mesh has dimension %d",
                       (long long)coordinates, mesh->dim);
    if (own.first >= own.last)
        return MESH_OK;
    body b = enter(file, section);
    for (int64_t i = section->items.first; i < own.last; i++) {
        double x[3] = {0};
        for (int a = 0; a < coordinates; a++)
            TRY(read_coordinate(scope, b, &x[a]));
        if (i >= own.first)
            TRY(mesh_raw_node(scope, raw, i + 1, x));
    }
    return leave(scope, b, own);
}

static int read_face(mesh_scope *scope, body b, const mesh_finite_volumes *mesh,
                     mesh_shared_face *face)
{
    int64_t corners = b.section->form;
    if (corners == MIXED_FACES || corners == POLYGONAL_FACES)
        TRY(read_integer(scope, b, "the number of a face's nodes", mesh->dim,
                         mesh->dim == 2 ? 2 : INT32_MAX, &corners));
    *face = (mesh_shared_face){0};
    for (int64_t c = 0; c < corners; c++) {
        int64_t node;
        TRY(read_integer(scope, b, "the index of a node that exists", 1, mesh->nodes.total, &node));
        mesh_loop_add(&face->loop, node);
    }
    for (int k = 0; k < 2; k++) {
        int64_t cell;
        TRY(read_integer(scope, b, "the index of a cell", 0, mesh->faces.total, &cell));
        face->cell[mesh->dim == 2 ? k : 1 - k] = cell - 1;
    }
    return MESH_OK;
}

static bool is_periodic(const fluent_file *file, const fluent_section *section)
{
    const char *type = mesh_fluent_face_type(file, section);
    return strstr(type, "periodic") || strcmp(type, "shadow") == 0;
}

static int read_faces(mesh_scope *scope, const fluent_file *file, const fluent_section *section,
                      mesh_finite_volumes *mesh)
{
    mesh_span own = mesh_fluent_own(section, &mesh->faces);
    int64_t form = section->form;
    if (form != MIXED_FACES && form != POLYGONAL_FACES &&
        (mesh->dim == 2 ? form != 2 : form != 3 && form != 4))
        return FAIL_IN(scope, file->source, section->place,
                       "a mesh of dimension %d has no faces of type %lld", mesh->dim,
                       (long long)form);
    if (own.first >= own.last)
        return MESH_OK;
    body b = enter(file, section);
    bool periodic = is_periodic(file, section);
    for (int64_t i = section->items.first; i < own.last; i++) {
        mesh_shared_face face;
        TRY(read_face(scope, b, mesh, &face));
        /* If a periodic face has a second cell, that is the one on its shadow. */
        if (periodic && face.cell[0] >= 0 && face.cell[1] >= 0)
            face.cell[mesh->dim == 2 ? 1 : 0] = -1;
        if (i >= own.first)
            mesh->face[i - mesh->faces.first] = face;
    }
    return leave(scope, b, own);
}

/* A wall with cells on both sides is paired with its shadow too, but is not periodic. */
static bool pairs_walls(const fluent_file *file, const fluent_section *pairs)
{
    for (int64_t s = 0; s < file->count[FLUENT_FACES]; s++) {
        const fluent_section *faces = &file->sections[FLUENT_FACES][s];
        if (faces->zone == pairs->zone)
            return strcmp(mesh_fluent_face_type(file, faces), "wall") == 0;
    }
    return false;
}

static int read_pairs(mesh_scope *scope, const fluent_file *file, const fluent_section *section,
                      mesh_finite_volumes *mesh)
{
    int64_t count = section->items.last - section->items.first;
    mesh_span share = mesh_own_share(scope, count);
    body b = enter(file, section);
    for (int64_t i = 0; i < count; i++) {
        int64_t face[2];
        for (int k = 0; k < 2; k++)
            TRY(read_integer(scope, b, "the index of a face that exists", 1, mesh->faces.total,
                             &face[k]));
        if (mesh_span_has(share, i))
            PUSH(scope, mesh->pairs, mesh->pair_count,
                 (mesh_link_pair){mesh->link_count, face[1] - 1, face[0] - 1});
    }
    mesh->link_count++;
    return leave(scope, b, section->items);
}

static int count_cells(mesh_scope *scope, const fluent_file *file, mesh_finite_volumes *mesh)
{
    int64_t in_zones;
    TRY(mesh_finite_volumes_count_cells(scope, mesh));
    TRY(count_items(scope, file, FLUENT_CELLS, &in_zones));
    if (mesh->cells.total == 0)
        return FAIL(scope, "no face has a cell: this is only the boundary of a mesh");
    if (in_zones && in_zones != mesh->cells.total)
        return FAIL(scope, "the zones have %lld cells, but the faces have %lld",
                    (long long)in_zones, (long long)mesh->cells.total);
    return MESH_OK;
}

int mesh_read_fluent(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    fluent_file file;
    mesh_finite_volumes mesh = {.first_tag = 1};
    TRY(mesh_fluent_outline(work, source, &file));
    TRY(deal_items(work, &file, FLUENT_NODES, &mesh.nodes));
    TRY(deal_items(work, &file, FLUENT_FACES, &mesh.faces));
    mesh.dim = file.dim ? file.dim : file.sections[FLUENT_NODES]->form == 2 ? 2 : 3;
    NEW(work, mesh.face, mesh.faces.count);
    NEW_ZERO(work, mesh.face_zone, mesh.faces.count);

    /* A rank reads a section from its start to the end of the rank's own share. */
    for (int64_t s = 0; s < file.count[FLUENT_NODES]; s++)
        TRY(read_nodes(scope, &file, &file.sections[FLUENT_NODES][s], &mesh, raw));
    TRY(mesh_agree(scope));
    for (int64_t s = 0; s < file.count[FLUENT_FACES]; s++)
        TRY(read_faces(scope, &file, &file.sections[FLUENT_FACES][s], &mesh));
    TRY(count_cells(work, &file, &mesh));
    for (int64_t s = 0; s < file.count[FLUENT_PAIRS]; s++)
        if (!pairs_walls(&file, &file.sections[FLUENT_PAIRS][s]))
            TRY(read_pairs(work, &file, &file.sections[FLUENT_PAIRS][s], &mesh));

    /* Writers disagree about the side to which a face points. */
    raw->unoriented = true;
    TRY(mesh_fluent_add_groups(scope, &file, &mesh, raw));
    return mesh_finite_volumes_finish(scope, &mesh, raw);
}
