/* Rank 0 copies the structure alone, and leaves the large datasets empty. Those are plain runs of
 * bytes in both files, which all ranks then share out and copy. */
#include "core/store/copy.h"

#include "core/base/array.h"
#include "core/comm/collective.h"
#include "core/comm/range.h"
#include "core/store/dataset.h"
#include "core/store/foreign.h"
#include "core/store/lookup.h"
#include "core/store/span.h"

#include <string.h>

enum { MOST_OBJECTS = 100000, DEEPEST = 32 };

typedef struct {
    int64_t from, to, bytes;
} extent;

typedef struct {
    mesh_scope *scope; /* of the extents */
    const mesh_file *source, *target;
    const mesh_copy_plan *plan;
    mesh_path_list lost,
        stale;        /* the user's objects that are not copied, and those in the old order */
    bool together;    /* all ranks copy the attributes, into a file that they share */
    const char *path; /* of the object whose attributes are being copied */
    int64_t objects, count;
    extent *extents;
} copier;

static herr_t write_attribute(const copier *c, const char *name, hid_t type, hid_t space,
                              const void *value)
{
    hid_t made = H5Acreate_by_name(c->target->id, c->path, name, type, space, H5P_DEFAULT,
                                   H5P_DEFAULT, H5P_DEFAULT);
    if (made < 0)
        return -1;
    herr_t written = H5Awrite(made, type, value);
    return H5Aclose(made) < 0 ? -1 : written;
}

static int copy_attribute(mesh_scope *scope, const copier *c, hid_t object, const char *name)
{
    SCOPE(work, scope);
    void *value;
    if (H5Aexists_by_name(c->target->id, c->path, name, H5P_DEFAULT) > 0)
        return MESH_OK;
    H5_HOLD(work, c->source, c->path, old, H5Aopen(object, name, H5P_DEFAULT));
    H5_HOLD(work, c->source, c->path, stored, H5Aget_type(old));
    H5_HOLD(work, c->source, c->path, type, H5Tcopy(stored));
    H5_HOLD(work, c->source, c->path, space, H5Aget_space(old));
    MESH_ASSIGN(value,
                mesh_allocate(work, H5Sget_simple_extent_npoints(space), H5Tget_size(type), true));
    H5_TRY(scope, c->source, c->path, H5Aread(old, type, value));
    herr_t written = c->together && mesh_agree(scope) != MESH_OK
                         ? -1
                         : write_attribute(c, name, type, space, value);
    H5Treclaim(type, space, H5P_DEFAULT, value);
    H5_TRY(scope, c->target, c->path, written);
    return MESH_OK;
}

static herr_t visit_attribute(hid_t object, const char *name, const H5A_info_t *info, void *data)
{
    const copier *c = data;
    (void)info;
    return copy_attribute(c->scope, c, object, name) == MESH_OK ? 0 : -1;
}

static int copy_attributes(mesh_scope *scope, copier *c, const char *path)
{
    c->path = path;
    H5_TRY(scope, c->source, path,
           H5Aiterate_by_name(mesh_h5_file(c->source), path, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                              visit_attribute, c, H5P_DEFAULT));
    return MESH_OK;
}

static int copy_whole(mesh_scope *scope, const copier *c, const char *path)
{
    H5_TRY(scope, c->target, path,
           H5Ocopy(c->source->id, path, c->target->id, path, H5P_DEFAULT, H5P_DEFAULT));
    return MESH_OK;
}

static int copy_dataset(mesh_scope *scope, copier *c, const char *path)
{
    SCOPE(work, scope);
    mesh_dataset old;
    hid_t list;
    TRY(mesh_h5_open(work, c->source, path, &old));
    for (int kind = 0; c->plan->reordered && kind < MESH_KINDS; kind++)
        if (old.dims > 0 && old.rows > 1 && old.rows == c->plan->reordered[kind]) {
            mesh_path_list_add(&c->stale, path, NULL);
            break;
        }
    H5T_class_t class = H5Tget_class(old.type);
    int64_t bytes = old.rows * old.width * (int64_t)H5Tget_size(old.type);
    haddr_t from = H5Dget_offset(old.id);
    bool plain = class == H5T_INTEGER || class == H5T_FLOAT ||
                 (class == H5T_STRING && H5Tis_variable_str(old.type) == 0);
    if (!plain || (bytes && from == HADDR_UNDEF))
        return copy_whole(scope, c, path);

    TRY(mesh_h5_creation_list(work, c->target, H5P_DATASET_CREATE, &list));
    H5_HOLD(work, c->source, path, space, H5Dget_space(old.id));
    H5_HOLD(work, c->source, path, type, H5Tcopy(old.type));
    H5_HOLD(work, c->target, path, made,
            H5Dcreate2(c->target->id, path, type, space, H5P_DEFAULT, list, H5P_DEFAULT));
    if (bytes && H5Sget_simple_extent_type(space) != H5S_NULL)
        PUSH(c->scope, c->extents, c->count,
             (extent){(int64_t)from, (int64_t)H5Dget_offset(made), bytes});
    return copy_attributes(scope, c, path);
}

static int copy_members(mesh_scope *scope, copier *c, const char *group, int depth);

static int copy_object(mesh_scope *scope, copier *c, const char *path, int depth)
{
    SCOPE(work, scope);
    for (const char *const *dropped = c->plan->dropped; *dropped; dropped++)
        if (strcmp(path, *dropped) == 0)
            return mesh_list_foreign(scope, c->source, path, &c->lost);
    if (depth > DEEPEST || ++c->objects > MOST_OBJECTS)
        return FAIL(scope, "%s: its groups nest too deeply or are too many, at %.200s",
                    c->source->name, path);
    /* A new partition makes do without what it cannot copy. The later stages, which often replace
     * their input, refuse it. */
    if (c->plan->reordered && !mesh_can_copy(c->source, path)) {
        mesh_path_list_add(&c->lost, path, NULL);
        return MESH_OK;
    }
    TRY(mesh_file_require(scope, c->source, path));
    H5_HOLD(work, c->source, path, object, H5Oopen(c->source->id, path, H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_DATASET)
        return copy_dataset(scope, c, path);
    if (H5Iget_type(object) != H5I_GROUP)
        return copy_whole(scope, c, path);
    hid_t list;
    TRY(mesh_h5_creation_list(work, c->target, H5P_GROUP_CREATE, &list));
    H5_HOLD(work, c->target, path, made,
            H5Gcreate2(c->target->id, path, H5P_DEFAULT, list, H5P_DEFAULT));
    return copy_members(scope, c, path, depth);
}

static int copy_members(mesh_scope *scope, copier *c, const char *group, int depth)
{
    SCOPE(work, scope);
    int64_t count;
    char **names;
    TRY(copy_attributes(scope, c, group));
    TRY(mesh_file_list(work, c->source, group, &count, &names));
    for (int64_t i = 0; i < count; i++) {
        const char *path;
        MESH_ASSIGN(path, mesh_format(work, "%s/%s", depth ? group : "", names[i]));
        TRY(copy_object(scope, c, path, depth + 1));
    }
    return MESH_OK;
}

/* Collective. The ranks share an extent out in whole stripes, so a small one has one writer. */
static int copy_extent(mesh_scope *scope, const copier *c, extent run)
{
    SCOPE(work, scope);
    const mesh_context *context = scope->context;
    int64_t stripe = c->target->bytes->target->io.alignment;
    int64_t stripes = mesh_divide_up(run.bytes, stripe);
    int64_t first = stripe * mesh_share(stripes, context->rank, context->size);
    int64_t end = stripe * mesh_share(stripes, context->rank + 1, context->size);
    mesh_slice share = {MESH_MIN(first, run.bytes), 0, run.bytes};
    mesh_span span;
    share.count = MESH_MIN(end, run.bytes) - share.first;
    TRY(mesh_span_begin(work, c->target->bytes, run.to, share, &span));
    TRY(mesh_span_copy(scope, &span, c->source->descriptor, c->source->name,
                       run.from + share.first));
    return mesh_span_end(scope, &span);
}

static int copy_extents(mesh_scope *scope, const copier *c)
{
    SCOPE(work, scope);
    extent *extents;
    int64_t count;
    TRY(mesh_allgather(work, c->count, sizeof *extents, c->extents, &count, &extents));
    for (int64_t e = 0; e < count; e++)
        TRY(copy_extent(scope, c, extents[e]));
    return MESH_OK;
}

static void warn(mesh_scope *scope, const copier *c)
{
    if (c->lost.count)
        mesh_report(scope, MESH_WARNING,
                    "did not copy %s; a stage cannot keep links, data that needs a plug-in, or "
                    "what lies in the groups that it writes",
                    c->lost.text);
    if (c->stale.count)
        mesh_report(scope, MESH_WARNING,
                    "copied %s unchanged, though the mesh has a new order; data that is to follow "
                    "the mesh belongs in %s",
                    c->stale.text, mesh_entry_at(NULL, MEMBER_FIELDS).path);
}

int mesh_copy_attributes(mesh_scope *scope, const mesh_file *source, const mesh_file *target,
                         const char *path)
{
    H5_QUIET;
    copier c = {.scope = scope, .source = source, .target = target, .together = true};
    TRY(mesh_agree(scope));
    return copy_attributes(scope, &c, path);
}

int mesh_file_create_from(mesh_scope *scope, const mesh_copy_plan *plan, const mesh_target *target,
                          mesh_file **file)
{
    H5_QUIET;
    SCOPE(work, scope);
    TRY(mesh_file_begin(scope, target, plan->source->dim, plan->parts, file));
    copier c = {.scope = work, .source = plan->source, .target = *file, .plan = plan};
    if (scope->context->rank == 0) {
        TRY(copy_members(scope, &c, "/", 0));
        warn(scope, &c);
    }
    TRY(mesh_file_share(scope, *file));
    return copy_extents(scope, &c);
}
