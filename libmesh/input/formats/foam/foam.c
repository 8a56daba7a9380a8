/* OpenFOAM's polyMesh: a folder with the lists `points`, `faces`, `owner` and `neighbour`, the
 * patches in `boundary`, and perhaps zones. A face points out of its owner. */
#include "core/comm/collective.h"
#include "input/formats/foam/file.h"
#include "input/formats/formats.h"
#include "input/text/companion.h"

#include <string.h>

typedef struct {
    mesh_source *input;
    const char *home; /* the polyMesh folder as a companion's name, with its slash; or "" */
    foam_times times;
    mesh_finite_volumes mesh;
} foam_case;

bool mesh_is_foam(const mesh_head *head)
{
    bool may_begin = *head->start == '/' || mesh_text_begins(head->start, "FoamFile");
    return may_begin && (mesh_head_has_line(head, "FoamFile") ||
                         mesh_head_holds(head, head->length, "FoamFile{"));
}

static int has_file(mesh_scope *scope, const foam_case *c, const char *folder, const char *name,
                    bool *found)
{
    SCOPE(work, scope);
    MESH_ASSIGN(name, mesh_format(work, "%s%s", folder, name));
    return mesh_companion_exists(scope, c->input, name, found);
}

static int find_home(mesh_scope *scope, foam_case *c, const mesh_field_choice *choice)
{
    static const char *const homes[] = {"constant/polyMesh/", "polyMesh/", ""};
    bool found = false;
    c->times.chosen = -1;
    for (int h = 0; h < MESH_LENGTH(homes); h++) {
        TRY(has_file(scope, c, homes[h], "faces", &found));
        c->home = homes[h];
        if (found)
            return h == 0 ? mesh_foam_find_times(scope, c->input, choice, &c->times) : MESH_OK;
    }
    TRY(has_file(scope, c, "processor0/constant/polyMesh/", "faces", &found));
    if (found)
        return FAIL(scope, "the OpenFOAM case is decomposed; run reconstructParMesh first");
    return FAIL(scope, "there is no OpenFOAM mesh here: no file \"faces\" in this folder or in "
                       "constant/polyMesh; if the case has regions, give the polyMesh of one");
}

/* A mesh that has moved or changed has newer files in the time folders. */
static int find_newest(mesh_scope *scope, const foam_case *c, const char *name, const char **folder)
{
    for (int64_t t = c->times.chosen; t >= 0; t--) {
        bool found;
        MESH_ASSIGN(*folder, mesh_format(scope, "%s/polyMesh/", c->times.folder[t].name));
        TRY(has_file(scope, c, *folder, name, &found));
        if (found) {
            mesh_report(scope, MESH_SUMMARY, "took the %s from %s", name, *folder);
            return MESH_OK;
        }
    }
    *folder = c->home;
    return MESH_OK;
}

static int read_points(mesh_scope *scope, foam_case *c, mesh_raw *raw)
{
    SCOPE(work, scope);
    const char *folder;
    foam_file file;
    foam_list list;
    mesh_datum *values = NULL;
    mesh_range *nodes = &c->mesh.nodes;
    TRY(find_newest(work, c, "points", &folder));
    TRY(mesh_foam_open(work, c->input, folder, "points", &file));
    TRY(mesh_foam_list(scope, &file, (foam_item){"a coordinate", .reals = 3}, 1, &list));
    TRY(mesh_range_even(scope, list.count, scope->context->size, nodes));
    TRY(mesh_foam_read(work, &file, &list, mesh_foam_share(nodes), &values));
    for (int64_t i = 0; i < nodes->count; i++) {
        const mesh_datum *x = values + 3 * i;
        TRY(mesh_raw_node(scope, raw, nodes->first + i,
                          (double[]){x[0].real, x[1].real, x[2].real}));
    }
    return MESH_OK;
}

static foam_item point_label(const mesh_finite_volumes *mesh)
{
    return (foam_item){"the label of a point that exists", .most = mesh->nodes.total - 1};
}

static int allocate_faces(mesh_scope *scope, int64_t total, mesh_finite_volumes *mesh)
{
    TRY(mesh_range_even(scope, total, scope->context->size, &mesh->faces));
    NEW_ZERO(scope, mesh->face, mesh->faces.count);
    NEW_ZERO(scope, mesh->face_zone, mesh->faces.count);
    return MESH_OK;
}

static mesh_loop loop_of(int64_t count, const mesh_datum *labels)
{
    mesh_loop loop = {0};
    for (int64_t k = 0; k < count; k++)
        mesh_loop_add(&loop, labels[k].integer);
    return loop;
}

/* Goes through the faces up to the list's end, or through all `*count` of them unless that is -1,
 * and keeps this rank's. */
static int walk_faces(mesh_scope *scope, foam_file *file, mesh_finite_volumes *mesh, int64_t *count)
{
    SCOPE(work, scope);
    mesh_datum *labels = NULL;
    int64_t f = 0;
    for (; f != *count; f++) {
        foam_list list;
        TRY(mesh_foam_skip_blanks(scope, file));
        if (*count < 0 && *file->source->at == ')')
            break;
        TRY(mesh_foam_list(scope, file, point_label(mesh), 1, &list));
        TRY(mesh_foam_read(work, file, &list, (mesh_span){0, list.count}, &labels));
        if (list.count < 3)
            return FAIL_IN(scope, file->source, list.place, "a face has fewer than 3 points");
        if (mesh_range_has(&mesh->faces, f))
            mesh->face[f - mesh->faces.first].loop = loop_of(list.count, labels);
    }
    *count = f;
    return mesh_foam_expect(scope, file, ')');
}

/* A faceList has a list for each face. */
static int read_face_list(mesh_scope *scope, foam_file *file, mesh_finite_volumes *mesh)
{
    int64_t count;
    TRY(mesh_foam_outer_list(scope, file, &count));
    if (count < 0) {
        int64_t first = mesh_source_tell(file->source);
        TRY(walk_faces(scope, file, mesh, &count));
        mesh_source_seek(file->source, first);
    }
    TRY(allocate_faces(scope, count, mesh));
    return walk_faces(scope, file, mesh, &count);
}

/* A faceCompactList has the offsets of the faces, and then all their labels. */
static int read_compact_list(mesh_scope *scope, foam_file *file, mesh_finite_volumes *mesh)
{
    SCOPE(work, scope);
    foam_list offsets;
    foam_list labels;
    mesh_datum *offset = NULL;
    mesh_datum *label = NULL;
    TRY(mesh_foam_list(scope, file, (foam_item){"an offset", .most = INT64_MAX}, 1, &offsets));
    if (offsets.count == 0)
        return FAIL_IN(scope, file->source, offsets.place, "there are no faces");
    TRY(allocate_faces(scope, offsets.count - 1, mesh));
    int64_t first = mesh->faces.first;
    int64_t count = mesh->faces.count;
    TRY(mesh_foam_read(work, file, &offsets, (mesh_span){first, first + count + 1}, &offset));
    TRY(mesh_foam_list(scope, file, point_label(mesh), 1, &labels));
    for (int64_t f = 0; f < count; f++)
        if (offset[f + 1].integer - offset[f].integer < 3 || offset[f + 1].integer > labels.count)
            return FAIL_AT(scope, first + f,
                           "%s: the offsets give face %lld fewer than 3 points, or more than the "
                           "list has",
                           file->source->name, (long long)(first + f));
    mesh_span wanted = {count ? offset[0].integer : 0, count ? offset[count].integer : 0};
    TRY(mesh_foam_read(work, file, &labels, wanted, &label));
    for (int64_t f = 0; f < count; f++)
        mesh->face[f].loop = loop_of(offset[f + 1].integer - offset[f].integer,
                                     label + (offset[f].integer - wanted.first));
    return MESH_OK;
}

static int read_faces(mesh_scope *scope, foam_case *c, const char *folder)
{
    SCOPE(work, scope);
    foam_file file;
    TRY(mesh_foam_open(work, c->input, folder, "faces", &file));
    if (strcmp(file.class.text, "faceCompactList") == 0)
        return read_compact_list(scope, &file, &c->mesh);
    return read_face_list(scope, &file, &c->mesh);
}

/* Side 0 is the owner. Only the first faces have a neighbour; old versions give the rest -1. */
static int read_side(mesh_scope *scope, foam_case *c, const char *folder, int side)
{
    SCOPE(work, scope);
    const mesh_range *faces = &c->mesh.faces;
    foam_file file;
    foam_list list;
    mesh_datum *cells = NULL;
    foam_item item = {"the label of a cell", .least = -side, .most = faces->total - 1};
    TRY(mesh_foam_open(work, c->input, folder, side ? "neighbour" : "owner", &file));
    TRY(mesh_foam_list(scope, &file, item, faces->total, &list));
    if (list.count > faces->total || (side == 0 && list.count < faces->total))
        return FAIL_IN(scope, file.source, list.place, "there are %lld labels for %lld faces",
                       (long long)list.count, (long long)faces->total);
    mesh_span wanted = {MESH_MIN(faces->first, list.count),
                        MESH_MIN(faces->first + faces->count, list.count)};
    TRY(mesh_foam_read(work, &file, &list, wanted, &cells));
    for (int64_t f = 0; f < faces->count; f++)
        c->mesh.face[f].cell[side] = f < wanted.last - wanted.first ? cells[f].integer : -1;
    return MESH_OK;
}

static int read_patches(mesh_scope *scope, foam_case *c, mesh_raw *raw, int32_t *count)
{
    SCOPE(work, scope);
    const char *folder;
    foam_file file;
    TRY(find_newest(work, c, "boundary", &folder));
    TRY(mesh_foam_open(work, c->input, folder, "boundary", &file));
    return mesh_foam_read_patches(scope, &file, &c->mesh, raw, count);
}

static int read_zones(mesh_scope *scope, foam_case *c, const char *folder, int32_t patches,
                      mesh_raw *raw, int32_t *node_zone)
{
    mesh_finite_volumes *mesh = &c->mesh;
    const struct {
        const char *name;
        int dim;
        const mesh_range *range;
        int32_t last_tag, *zones;
    } kinds[] = {{"cellZones", 3, &mesh->cells, 0, mesh->cell_zone},
                 {"faceZones", 2, &mesh->faces, patches, mesh->face_zone},
                 {"pointZones", 0, &mesh->nodes, 0, node_zone}};
    for (int k = 0; k < MESH_LENGTH(kinds); k++) {
        SCOPE(work, scope);
        foam_file file;
        bool found;
        TRY(has_file(scope, c, folder, kinds[k].name, &found));
        TRY(mesh_agree_on_any(scope, &found));
        if (!found)
            continue;
        TRY(mesh_foam_open(work, c->input, folder, kinds[k].name, &file));
        TRY(mesh_foam_read_zones(scope, &file, kinds[k].dim, kinds[k].range, kinds[k].last_tag, raw,
                                 kinds[k].zones));
    }
    return MESH_OK;
}

int mesh_read_foam(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    foam_case c = {source, .mesh = {.dim = 3}};
    const char *folder;
    TRY(find_home(work, &c, &raw->choice));
    TRY(read_points(work, &c, raw));
    TRY(find_newest(work, &c, "faces", &folder));
    TRY(read_faces(work, &c, folder));
    TRY(read_side(work, &c, folder, 0));
    TRY(read_side(work, &c, folder, 1));
    TRY(mesh_finite_volumes_count_cells(work, &c.mesh));

    int32_t patches;
    int32_t *node_zone;
    NEW_ZERO(work, node_zone, c.mesh.nodes.count);
    TRY(read_patches(work, &c, raw, &patches));
    TRY(read_zones(work, &c, folder, patches, raw, node_zone));
    TRY(mesh_finite_volumes_finish(scope, &c.mesh, raw));
    const mesh_type *point = mesh_type_find(MESH_POINT, 1, true);
    for (int64_t i = 0; i < raw->node_count; i++)
        if (node_zone[i])
            TRY(mesh_raw_element(scope, raw, point, node_zone[i], raw->node_tag[i],
                                 &raw->node_tag[i]));
    return mesh_foam_read_fields(scope, source, &c.times, &c.mesh, raw);
}
