#include "core/store/output.h"

#include "core/base/array.h"
#include "core/comm/collective.h"
#include "core/store/read.h"
#include "core/store/rows.h"

#include <math.h>
#include <string.h>

int mesh_output_create(mesh_scope *scope, mesh_dataset_output *output, hid_t type, int dims,
                       const hsize_t *extent)
{
    SCOPE(work, scope);
    const mesh_file *file = output->entry.file;
    hid_t list;
    TRY(mesh_h5_creation_list(work, file, H5P_DATASET_CREATE, &list));
    H5_HOLD(work, file, output->entry.path, space, H5Screate_simple(dims, extent, NULL));
    TRY(mesh_agree(scope));
    output->dataset.id =
        H5Dcreate2(file->id, output->entry.path, type, space, H5P_DEFAULT, list, H5P_DEFAULT);
    H5_TRY(scope, file, output->entry.path, output->dataset.id);
    return MESH_OK;
}

int mesh_output_open(mesh_scope *scope, mesh_entry entry, mesh_number type, mesh_slice slice,
                     mesh_dataset_output *output)
{
    const mesh_file *file = entry.file;
    const char *path = entry.path;
    int width = entry.member.width;
    ASSERT(entry.member.form == MESH_FORM_TABLE || entry.member.form == MESH_FORM_RANGE);
    *output = (mesh_dataset_output){.entry = entry, .type = type, .row = slice.first};
    if (file->mode == MESH_COMPARING) {
        TRY(mesh_dataset_find(scope, file, path, &output->dataset));
        return mesh_h5_require_shape(scope, &entry, &output->dataset, slice);
    }
    output->dataset =
        (mesh_dataset){.dims = mesh_h5_dims(&entry.member), .rows = slice.total, .width = width};
    hsize_t extent[3];
    mesh_h5_extent(&output->dataset, slice.total, extent);
    TRY(mesh_output_create(scope, output, mesh_h5_memory_type(type), output->dataset.dims, extent));
    int64_t row_size = width * (int64_t)mesh_number_size(type);
    mesh_slice share = {slice.first * row_size, slice.count * row_size, slice.total * row_size};
    return mesh_output_begin(scope, output, share);
}

int mesh_output_begin(mesh_scope *scope, mesh_dataset_output *output, mesh_slice share)
{
    int64_t offset = share.total ? (int64_t)H5Dget_offset(output->dataset.id) : 0;
    H5_TRY(scope, output->entry.file, output->entry.path, offset);
    return mesh_span_begin(scope, output->entry.file->bytes, offset, share, &output->span);
}

/* An integer, or the bits of a real number. */
static inline int64_t word_at(mesh_number type, const void *data, int64_t i)
{
    int64_t bits;
    if (type != MESH_REAL)
        return mesh_integer_at(type, data, i);
    memcpy(&bits, (const double *)data + i, sizeof bits);
    return bits;
}

static bool is_near(double a, double b, double tolerance)
{
    return a == b || (isnan(a) && isnan(b)) || fabs(a - b) <= tolerance;
}

/* Real numbers were computed, perhaps with another compiler, and may differ by rounding. */
static int compare_reals(mesh_scope *scope, const mesh_dataset_output *output, int64_t count,
                         const double *found, const double *expected)
{
    double size = 0;
    for (int64_t i = 0; i < count; i++)
        if (isfinite(expected[i]))
            size = MESH_MAX(size, fabs(expected[i]));
    for (int64_t i = 0; i < count; i++)
        if (!is_near(found[i], expected[i], 1e-12 * size)) {
            int64_t row = output->row + i / output->dataset.width;
            return FAIL_AT(scope, row, "%s: %s[%lld] holds %.17g, and should hold %.17g",
                           output->entry.file->name, output->entry.path, (long long)row, found[i],
                           expected[i]);
        }
    return MESH_OK;
}

static int compare(mesh_scope *scope, const mesh_dataset_output *output, int64_t rows,
                   const void *data)
{
    SCOPE(work, scope);
    int64_t count = rows * output->dataset.width;
    mesh_number type = output->type == MESH_REAL ? MESH_REAL : MESH_INT64;
    void *found;
    MESH_ASSIGN(found, mesh_allocate(work, count, 8, false));
    TRY(mesh_dataset_read(scope, output->entry.file, output->entry.path, &output->dataset, type,
                          output->row, rows, found));
    if (type == MESH_REAL)
        return compare_reals(scope, output, count, found, data);
    for (int64_t i = 0; i < count; i++)
        if (word_at(type, found, i) != word_at(output->type, data, i)) {
            int64_t row = output->row + i / output->dataset.width;
            return FAIL_AT(scope, row, "%s: %s[%lld] holds %lld, and should hold %lld",
                           output->entry.file->name, output->entry.path, (long long)row,
                           (long long)word_at(type, found, i),
                           (long long)word_at(output->type, data, i));
        }
    return MESH_OK;
}

int mesh_output_put(mesh_scope *scope, mesh_dataset_output *output, int64_t rows, const void *data)
{
    int64_t width = output->dataset.width;
    uint64_t sum = 0;
    for (int64_t i = 0; output->entry.member.sealed && i < rows * width; i++)
        sum += mesh_checksum_term(output->row * width + i, word_at(output->type, data, i));
    output->checksum += sum;
    if (output->entry.file->mode == MESH_COMPARING)
        TRY(compare(scope, output, rows, data));
    else
        TRY(mesh_span_put(scope, &output->span,
                          rows * width * (int64_t)mesh_number_size(output->type), data));
    output->row += rows;
    return MESH_OK;
}

static int seal(mesh_scope *scope, const mesh_dataset_output *output)
{
    const mesh_file *file = output->entry.file;
    int64_t checksum;
    TRY(mesh_sum_hash(scope, output->checksum, &checksum));
    mesh_entry attribute = mesh_checksum_entry(output->entry);
    const char *name = attribute.member.name;
    if (file->mode == MESH_WRITING)
        return mesh_h5_put_attribute(scope, file, attribute.path, name, H5T_NATIVE_INT64,
                                     &checksum);
    int64_t stored = checksum;
    if (mesh_file_has_attribute(file, attribute.path, name) != 0)
        TRY(mesh_read_integer_attribute(scope, attribute, &stored));
    if (stored != checksum)
        return FAIL(scope,
                    "%s: %s does not match its checksum: it has changed since it was written",
                    file->name, output->entry.path);
    return MESH_OK;
}

int mesh_output_close(mesh_scope *scope, mesh_dataset_output *output)
{
    if (output->entry.file->mode == MESH_WRITING)
        TRY(mesh_span_end(scope, &output->span));
    if (output->entry.member.sealed)
        TRY(seal(scope, output));
    TRY(mesh_agree(scope));
    if (output->entry.file->mode == MESH_WRITING)
        H5_TRY(scope, output->entry.file, output->entry.path, H5Dclose(output->dataset.id));
    return MESH_OK;
}
