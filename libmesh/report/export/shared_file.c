#include "report/export/shared_file.h"

#include "core/comm/collective.h"
#include "core/store/span.h"

int mesh_shared_file_open(mesh_scope *scope, const mesh_target *target, mesh_shared_file **output)
{
    NEW(scope, *output, 1);
    **output = (mesh_shared_file){.head.scope = scope, .body.scope = scope};
    return mesh_bytes_open(scope, target, &(*output)->file);
}

int mesh_shared_file_flush(mesh_scope *scope, mesh_shared_file *output)
{
    SCOPE(work, scope);
    mesh_span span;
    if (scope->context->rank > 0)
        output->head.size = 0;
    mesh_slice share = {.count = output->head.size + output->body.size};
    TRY(mesh_scan(scope, share.count, &share.first, &share.total));
    TRY(mesh_span_begin(work, output->file, output->size, share, &span));
    TRY(mesh_span_put(scope, &span, output->head.size, output->head.bytes));
    TRY(mesh_span_put(scope, &span, output->body.size, output->body.bytes));
    output->size += share.total;
    output->head.size = output->body.size = 0;
    return mesh_span_end(scope, &span);
}

static void encode(int64_t size, const unsigned char *bytes, char *text)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    for (int64_t i = 0; i < size; i += 3) {
        int64_t count = MESH_MIN(size - i, 3);
        unsigned group = 0;
        for (int k = 0; k < 3; k++)
            group = group << 8 | (k < count ? bytes[i + k] : 0U);
        for (int k = 0; k < 4; k++)
            *text++ = digits[k <= count ? group >> (18 - 6 * k) & 63 : 64];
    }
}

typedef struct {
    int64_t size;
    char bytes[8];
} opening;

/* Three bytes are encoded by the rank that has the first of them, so each rank takes up to two
 * from those after it, and leaves `skipped` to those before it. */
static int complete_groups(mesh_scope *scope, mesh_buffer *body, int64_t *skipped)
{
    SCOPE(work, scope);
    opening mine = {body->size, {0}};
    opening *all;
    int64_t ranks;
    int64_t before = 0;
    for (int64_t k = 0; k < MESH_MIN(body->size, 2); k++)
        mine.bytes[k] = body->bytes[k];
    TRY(mesh_allgather(work, 1, sizeof mine, &mine, &ranks, &all));
    for (int r = 0; r < scope->context->rank; r++)
        before += all[r].size;
    *skipped = MESH_MIN((3 - before % 3) % 3, body->size);
    for (int r = scope->context->rank + 1; r < ranks; r++)
        mesh_put(body, MESH_MIN((3 - (body->size - *skipped) % 3) % 3, all[r].size), all[r].bytes);
    return MESH_OK;
}

int mesh_shared_file_flush_base64(mesh_scope *scope, mesh_shared_file *output)
{
    int64_t skipped;
    TRY(complete_groups(scope, &output->body, &skipped));
    mesh_buffer plain = output->body;
    output->body = (mesh_buffer){.scope = plain.scope};
    char *text = mesh_buffer_extend(&output->body, (plain.size - skipped + 2) / 3 * 4);
    if (text && plain.size)
        encode(plain.size - skipped, (const unsigned char *)plain.bytes + skipped, text);
    FREE(plain.bytes);
    return mesh_shared_file_flush(scope, output);
}

int mesh_shared_file_close(mesh_scope *scope, mesh_shared_file *output)
{
    TRY(mesh_shared_file_flush(scope, output));
    return mesh_bytes_close(scope, output->file, true);
}
