#include "report/export/heavy.h"

#include "core/comm/collective.h"
#include "core/store/span.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

int mesh_heavy_add(mesh_scope *scope, mesh_heavy_arrays *arrays, const char *path, mesh_number type,
                   int64_t rows, int width, const void *values)
{
    mesh_heavy_share share = {{.count = rows}, values};
    TRY(mesh_scan(scope, rows, &share.rows.first, &share.rows.total));
    RESERVE(scope, arrays->shares, arrays->count + 1);
    arrays->shares[arrays->count] = share;
    PUSH(scope, arrays->datasets, arrays->count,
         (mesh_plain_dataset){path, type, share.rows.total, width});
    return MESH_OK;
}

/* Rank 0 lays the file out, gives it its size and writes the header. */
static int write_header(mesh_scope *scope, const mesh_heavy_arrays *arrays, mesh_byte_file *file,
                        int64_t *offsets)
{
    SCOPE(work, scope);
    const char *name = file->target->name;
    mesh_results_header header;
    TRY(mesh_plain_header_new(work, name, arrays->count, arrays->datasets, &header));
    memcpy(offsets, header.offsets, (size_t)arrays->count * sizeof *offsets);
    TRY(mesh_bytes_claim(scope, file, header.file_size));
    if (ftruncate(file->descriptor, header.file_size) != 0)
        return FAIL(scope, "%s: cannot write: %s", name, strerror(errno));
    return mesh_bytes_write(scope, file, 0, header.size, header.bytes);
}

int mesh_heavy_write(mesh_scope *scope, const mesh_heavy_arrays *arrays, const mesh_target *target)
{
    SCOPE(work, scope);
    mesh_byte_file *file;
    int64_t *offsets;
    NEW(work, offsets, arrays->count);
    TRY(mesh_bytes_open(work, target, &file));
    if (scope->context->rank == 0)
        TRY(write_header(scope, arrays, file, offsets));
    TRY(mesh_broadcast(scope, 0, arrays->count * (int64_t)sizeof *offsets, offsets));
    for (int64_t a = 0; a < arrays->count; a++) {
        SCOPE(one, scope);
        const mesh_plain_dataset *dataset = &arrays->datasets[a];
        mesh_slice rows = arrays->shares[a].rows;
        int64_t size = dataset->width * (int64_t)mesh_number_size(dataset->type);
        mesh_slice bytes = {rows.first * size, rows.count * size, rows.total * size};
        mesh_span span;
        TRY(mesh_span_begin(one, file, offsets[a], bytes, &span));
        TRY(mesh_span_put(scope, &span, bytes.count, arrays->shares[a].values));
        TRY(mesh_span_end(scope, &span));
    }
    return mesh_bytes_close(scope, file, true);
}
