/* Patches and zones. Both are lists of named dictionaries. */
#include "input/formats/common/groups.h"

#include "core/comm/collective.h"
#include "core/comm/route.h"
#include "input/formats/foam/file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *type;
    const char *partner; /* or NULL */
    int64_t place, first, count;
} patch;

/* People edit these lists and forget the count, so it is not heeded. */
static int begin_list(mesh_scope *scope, foam_file *file)
{
    int64_t count;
    return mesh_foam_outer_list(scope, file, &count);
}

/* Reads up to the first keyword of the next dictionary, if there is one after so many. */
static int next_dictionary(mesh_scope *scope, foam_file *file, int32_t passed, foam_word *name,
                           bool *ended)
{
    TRY(mesh_foam_accept(scope, file, ')', ended));
    if (*ended)
        return MESH_OK;
    if (passed == MESH_MAX_GROUPS)
        return FAIL_IN(scope, file->source, mesh_source_tell(file->source),
                       "there are more than %d groups", MESH_MAX_GROUPS);
    TRY(mesh_foam_word(scope, file, "a name", name));
    return mesh_foam_expect(scope, file, '{');
}

/* The keyword is "" at the dictionary's end. */
static int next_keyword(mesh_scope *scope, foam_file *file, foam_word *key)
{
    bool found = true;
    while (found)
        TRY(mesh_foam_accept(scope, file, ';', &found));
    TRY(mesh_foam_accept(scope, file, '}', &found));
    *key->text = '\0';
    return found ? MESH_OK : mesh_foam_word(scope, file, "a keyword", key);
}

static int declare(mesh_scope *scope, mesh_raw *raw, int dim, int32_t tag, const char *name)
{
    return scope->context->rank == 0 ? mesh_raw_group(scope, raw, dim, tag, name) : MESH_OK;
}

/* Patches */

static int read_name(mesh_scope *scope, foam_file *file, const char **name)
{
    foam_word word;
    TRY(mesh_foam_word(scope, file, "a word", &word));
    MESH_ASSIGN(*name, mesh_format(scope, "%s", word.text));
    return MESH_OK;
}

static int read_patch(mesh_scope *scope, foam_file *file, int64_t faces, patch *p)
{
    foam_item item = {"a number no greater than that of the faces", .most = faces};
    mesh_datum first = {.integer = -1};
    mesh_datum count = {.integer = -1};
    for (;;) {
        foam_word key;
        TRY(next_keyword(scope, file, &key));
        if (!*key.text)
            break;
        if (strcmp(key.text, "type") == 0)
            TRY(read_name(scope, file, &p->type));
        else if (strcmp(key.text, "neighbourPatch") == 0)
            TRY(read_name(scope, file, &p->partner));
        else if (strcmp(key.text, "startFace") == 0)
            TRY(mesh_foam_item(scope, file, item, &first));
        else if (strcmp(key.text, "nFaces") == 0)
            TRY(mesh_foam_item(scope, file, item, &count));
        TRY(mesh_foam_skip_value(scope, file));
    }
    p->first = first.integer;
    p->count = count.integer;
    if (p->first < 0 || p->count < 0 || p->first + p->count > faces)
        return FAIL_IN(scope, file->source, p->place,
                       "patch %s needs a startFace and nFaces within the %lld faces", p->name,
                       (long long)faces);
    return MESH_OK;
}

static int list_patches(mesh_scope *scope, foam_file *file, int64_t faces, int32_t *count,
                        patch **patches)
{
    NEW(scope, *patches, 0);
    TRY(begin_list(scope, file));
    for (*count = 0;;) {
        foam_word name;
        bool ended;
        TRY(next_dictionary(scope, file, *count, &name, &ended));
        if (ended)
            return MESH_OK;
        patch p = {.type = "patch", .place = mesh_source_tell(file->source)};
        MESH_ASSIGN(p.name, mesh_format(scope, "%s", name.text));
        TRY(read_patch(scope, file, faces, &p));
        PUSH(scope, *patches, *count, p);
    }
}

/* This rank's faces among these, as indices into its share. */
static mesh_span own_faces(const mesh_range *faces, int64_t first, int64_t count)
{
    return (mesh_span){MESH_MAX(first - faces->first, 0),
                       MESH_MIN(first + count - faces->first, faces->count)};
}

static int mark_patch(mesh_scope *scope, foam_file *file, const patch *p, int32_t tag,
                      mesh_finite_volumes *mesh, mesh_raw *raw)
{
    int32_t zone;
    TRY(declare(scope, raw, 2, tag, p->name));
    TRY(mesh_zone_of_tag(scope, raw, 2, tag, &zone));
    mesh_span own = own_faces(&mesh->faces, p->first, p->count);
    for (int64_t f = own.first; f < own.last; f++) {
        if (mesh->face_zone[f] || mesh->face[f].cell[1] >= 0)
            return FAIL_IN(scope, file->source, p->place,
                           "patch %s has a face that is interior, or in an earlier patch", p->name);
        mesh->face_zone[f] = zone;
    }
    return MESH_OK;
}

static int link_faces(mesh_scope *scope, int64_t first, int64_t first_image, int64_t count,
                      mesh_finite_volumes *mesh)
{
    mesh_span own = own_faces(&mesh->faces, first, count);
    for (int64_t f = mesh->faces.first + own.first; f < mesh->faces.first + own.last; f++)
        PUSH(scope, mesh->pairs, mesh->pair_count,
             (mesh_link_pair){mesh->link_count, first_image + (f - first), f});
    mesh->link_count++;
    return MESH_OK;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const patch *)a)->name, ((const patch *)b)->name);
}

static bool is_cyclic(const patch *p)
{
    return strcmp(p->type, "cyclic") == 0 || strcmp(p->type, "cyclicSlip") == 0;
}

/* Face i of a cyclic patch goes with face i of its partner. Before version 2, one patch had both
 * sides, one in each half. */
static int link_patch(mesh_scope *scope, foam_file *file, const patch *p, int32_t count,
                      const patch *sorted, mesh_finite_volumes *mesh)
{
    if (!p->partner && p->count % 2 == 0)
        return link_faces(scope, p->first, p->first + p->count / 2, p->count / 2, mesh);
    const patch *other = p->partner ? bsearch(&(patch){.name = p->partner}, sorted, (size_t)count,
                                              sizeof *p, by_name)
                                    : NULL;
    if (!other || other->first == p->first || other->count != p->count || !is_cyclic(other) ||
        !other->partner || strcmp(other->partner, p->name) != 0)
        return FAIL_IN(scope, file->source, p->place,
                       "cyclic patch %s needs a neighbourPatch that is cyclic, has as many faces, "
                       "and names it in turn",
                       p->name);
    return p->first < other->first ? link_faces(scope, p->first, other->first, p->count, mesh)
                                   : MESH_OK;
}

/* Whether the solver joins the patch to something whose faces need not match. */
static bool is_coupled(const patch *p)
{
    static const char *const parts[] = {"cyclic", "Cyclic", "processor", "ggi", "Ggi"};
    for (int k = 0; k < MESH_LENGTH(parts); k++)
        if (strstr(p->type, parts[k]))
            return true;
    return false;
}

int mesh_foam_read_patches(mesh_scope *scope, foam_file *file, mesh_finite_volumes *mesh,
                           mesh_raw *raw, int32_t *patch_count)
{
    SCOPE(work, scope);
    patch *patches;
    patch *sorted;
    TRY(list_patches(work, file, mesh->faces.total, patch_count, &patches));
    NEW_COPY(work, sorted, *patch_count, patches);
    qsort(sorted, (size_t)*patch_count, sizeof *sorted, by_name);
    for (int32_t i = 0; i < *patch_count; i++) {
        const patch *p = &patches[i];
        TRY(mark_patch(scope, file, p, i + 1, mesh, raw));
        if (p->count && is_cyclic(p))
            TRY(link_patch(scope, file, p, *patch_count, sorted, mesh));
        else if (p->count && is_coupled(p))
            mesh_report(scope, MESH_WARNING,
                        "patch %s is of type %s, and stays a boundary; only cyclic patches are "
                        "joined",
                        p->name, p->type);
    }
    TRY(mesh_agree(scope));
    for (int64_t f = 0; f < mesh->faces.count; f++)
        if (!mesh->face_zone[f] && mesh->face[f].cell[1] < 0)
            return FAIL_AT(scope, mesh->faces.first + f,
                           "%s: face %lld has no neighbour, and is in no patch", file->source->name,
                           (long long)(mesh->faces.first + f));
    return MESH_OK;
}

/* Zones */

typedef struct {
    int64_t count;
    int64_t (*items)[2]; /* an entity's number, and a group's key */
} memberships;

static int read_members(mesh_scope *scope, foam_file *file, int64_t total, int64_t key,
                        memberships *members)
{
    SCOPE(work, scope);
    foam_list list;
    mesh_datum *labels = NULL;
    foam_item item = {"the label of something that the mesh has", .most = total - 1};
    TRY(mesh_foam_list(scope, file, item, 1, &list));
    mesh_span share = mesh_own_share(scope, list.count);
    TRY(mesh_foam_read(work, file, &list, share, &labels));
    RESERVE(scope, members->items, members->count + share.last - share.first);
    for (int64_t i = 0; i < share.last - share.first; i++, members->count++) {
        members->items[members->count][0] = labels[i].integer;
        members->items[members->count][1] = key;
    }
    return MESH_OK;
}

static int read_zone(mesh_scope *scope, foam_file *file, int64_t total, int64_t group,
                     memberships *members)
{
    for (;;) {
        foam_word key;
        TRY(next_keyword(scope, file, &key));
        if (!*key.text)
            return MESH_OK;
        if (strcmp(key.text, "cellLabels") == 0 || strcmp(key.text, "faceLabels") == 0 ||
            strcmp(key.text, "pointLabels") == 0)
            TRY(read_members(scope, file, total, group, members));
        TRY(mesh_foam_skip_value(scope, file));
    }
}

int mesh_foam_read_zones(mesh_scope *scope, foam_file *file, int dim, const mesh_range *range,
                         int32_t last_tag, mesh_raw *raw, int32_t *zones)
{
    SCOPE(work, scope);
    memberships members = {0};
    NEW(work, members.items, 0);
    TRY(begin_list(scope, file));
    for (int32_t passed = 0;; passed++) {
        foam_word name;
        bool ended;
        TRY(next_dictionary(scope, file, passed, &name, &ended));
        if (ended)
            break;
        int32_t tag = last_tag + passed + 1;
        TRY(declare(scope, raw, dim, tag, name.text));
        TRY(read_zone(work, file, range->total, mesh_group_key(dim, tag), &members));
    }
    int64_t count;
    int64_t *arrived;
    TRY(mesh_deliver(work, range, 2, members.count, (int64_t *)members.items, &count, &arrived));
    for (const int64_t *member = arrived; member < arrived + 2 * count; member += 2)
        TRY(mesh_zone_widen(scope, raw, member[1], &zones[member[0] - range->first]));
    return MESH_OK;
}
