#include "core/store/span.h"

#include "core/base/array.h"
#include "core/comm/collective.h"
#include "core/comm/route.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { PIECE_BYTES = 32 << 20, COPY_BYTES = 1 << 18, PACKET_BYTES = 1008 };

/* Some bytes of one stripe, on their way to the rank that writes it. */
typedef struct {
    int64_t offset, size;
    char bytes[PACKET_BYTES];
} packet;

typedef struct {
    int64_t count;
    packet *packets;
    int *ranks;
} packet_list;

/* Adds bytes that lie within one stripe. The stripes are dealt out to the ranks in turn. */
static int add_packets(mesh_scope *scope, int64_t stripe, int64_t offset, int64_t size,
                       const char *bytes, packet_list *list)
{
    for (int64_t done = 0; done < size; done += PACKET_BYTES) {
        packet next = {.offset = offset + done, .size = MESH_MIN(size - done, PACKET_BYTES)};
        memcpy(next.bytes, bytes + done, (size_t)next.size);
        PUSH(scope, list->packets, list->count, next);
        RESERVE(scope, list->ranks, list->count);
        list->ranks[list->count - 1] = (int)(offset / stripe % scope->context->size);
    }
    return MESH_OK;
}

/* The packets are in the order of the file. Those that adjoin are written as one. */
static int write_packets(mesh_scope *scope, const mesh_byte_file *file, int64_t count,
                         const packet *packets)
{
    SCOPE(work, scope);
    char *joined;
    NEW(work, joined, count * PACKET_BYTES);
    for (int64_t p = 0; p < count;) {
        int64_t offset = packets[p].offset;
        int64_t size = 0;
        for (; p < count && packets[p].offset == offset + size; size += packets[p++].size)
            memcpy(joined + size, packets[p].bytes, (size_t)packets[p].size);
        TRY(mesh_bytes_write(scope, file, offset, size, joined));
    }
    return MESH_OK;
}

/* Collective. Gives each stripe one writer without MPI's collective call. A rank writes the whole
 * stripes of its piece, and sends the bytes before and after them to those stripes' writers. */
static int write_by_stripes(mesh_scope *scope, const mesh_byte_file *file, int64_t offset,
                            int64_t size, const char *bytes)
{
    SCOPE(work, scope);
    int64_t stripe = file->target->io.alignment;
    int64_t head = MESH_MIN((stripe - offset % stripe) % stripe, size);
    int64_t tail = (size - head) % stripe;
    packet_list loose = {0};
    mesh_route route;
    packet *arrived;
    NEW(work, loose.packets, 0);
    NEW(work, loose.ranks, 0);
    TRY(add_packets(work, stripe, offset, head, bytes, &loose));
    TRY(add_packets(work, stripe, offset + size - tail, tail, bytes + size - tail, &loose));
    TRY(mesh_route_new(work, loose.count, loose.ranks, &route));
    TRY(mesh_route_send(work, &route, sizeof(packet), loose.packets, &arrived));
    TRY(mesh_bytes_write(scope, file, offset + head, size - head - tail, bytes + head));
    return write_packets(scope, file, route.arrived, arrived);
}

/* Collective. Writes the `size` bytes that come before the span's next. */
static int write_round(mesh_scope *scope, mesh_span *span, int64_t size, const char *bytes)
{
    ASSERT(span->rounds > 0);
    span->rounds--;
    if (span->is_left_to_mpi)
        return mesh_bytes_write_all(scope, span->file, span->next - size, (int)size, bytes);
    return write_by_stripes(scope, span->file, span->next - size, size, bytes);
}

/* The longest piece: whole units of the alignment, if one transfer can take that much. */
static int64_t piece_size(const mesh_byte_file *file)
{
    int64_t unit = file->target->io.alignment;
    int64_t most = MESH_MIN(MESH_MAX(PIECE_BYTES, unit), file->context->transfer_limit);
    return most < unit ? most : most - most % unit;
}

int mesh_span_begin(mesh_scope *scope, mesh_byte_file *file, int64_t offset, mesh_slice share,
                    mesh_span *span)
{
    int64_t first = offset + share.first;
    *span = (mesh_span){.file = file, .next = first, .end = first + share.count};
    if (share.total)
        TRY(mesh_bytes_claim(scope, file, offset + share.total));
    if (!file->target->io.collective)
        return mesh_agree(scope);

    int64_t piece = piece_size(file);
    int64_t aligned = first - first % MESH_MIN(file->target->io.alignment, piece);
    int64_t pieces = share.count ? mesh_divide_up(span->end - aligned, piece) : 0;
    enum { PIECES, BYTES, UNPROMISED, MEASURES };
    int64_t most[MEASURES] = {pieces, share.count, file->unpromised};
    TRY(mesh_reduce(scope, MPI_MAX, MEASURES, most));
    bool has_one_writer = most[BYTES] == share.total;
    if (has_one_writer)
        return MESH_OK;
    span->rounds = most[PIECES];
    span->cut = aligned + piece;
    span->is_left_to_mpi = file->target->io.has_romio && !most[UNPROMISED];
    NEW(scope, span->piece, MESH_MIN(piece, share.count));
    return MESH_OK;
}

int mesh_span_put(mesh_scope *scope, mesh_span *span, int64_t size, const void *bytes)
{
    const char *from = bytes;
    ASSERT(span->next + size <= span->end);
    if (!span->piece) {
        span->next += size;
        return mesh_bytes_write(scope, span->file, span->next - size, size, bytes);
    }
    while (size > 0) {
        int64_t missing = MESH_MIN(span->cut, span->end) - span->next;
        int64_t taken = MESH_MIN(size, missing);
        bool is_whole_piece = taken == missing && !span->waiting;
        if (!is_whole_piece)
            memcpy(span->piece + span->waiting, from, (size_t)taken);
        span->waiting += taken;
        span->next += taken;
        if (taken == missing) {
            TRY(write_round(scope, span, span->waiting, is_whole_piece ? from : span->piece));
            span->waiting = 0;
            span->cut += piece_size(span->file);
        }
        from += taken;
        size -= taken;
    }
    return MESH_OK;
}

/* A lone process lets the file system copy, for as long as that works. */
static void copy_in_place(mesh_span *span, int descriptor, off64_t *from)
{
    off64_t to = span->next;
    while (to < span->end && copy_file_range(descriptor, from, span->file->descriptor, &to,
                                             (size_t)(span->end - to), 0) > 0)
        span->next = to;
}

int mesh_span_copy(mesh_scope *scope, mesh_span *span, int descriptor, const char *name,
                   int64_t offset)
{
    SCOPE(work, scope);
    int64_t most = span->piece ? piece_size(span->file) : COPY_BYTES;
    off64_t from = offset;
    char *buffer;
    if (span->file->handle == MPI_FILE_NULL)
        copy_in_place(span, descriptor, &from);
    NEW(work, buffer, MESH_MIN(most, span->end - span->next));
    while (span->next < span->end) {
        ssize_t got =
            pread(descriptor, buffer, (size_t)MESH_MIN(most, span->end - span->next), from);
        if (got <= 0)
            return FAIL(scope, "%s: cannot read: %s", name,
                        got ? strerror(errno) : "the file is truncated");
        TRY(mesh_span_put(scope, span, got, buffer));
        from += got;
    }
    return MESH_OK;
}

int mesh_span_end(mesh_scope *scope, mesh_span *span)
{
    ASSERT(span->next == span->end && !span->waiting);
    while (span->rounds > 0)
        TRY(write_round(scope, span, 0, span->piece));
    FREE(span->piece);
    return MESH_OK;
}
