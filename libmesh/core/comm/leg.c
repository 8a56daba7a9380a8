#include "core/comm/leg.h"

#include "core/base/array.h"
#include "core/comm/collective.h"

#include <string.h>

enum { TAG_COUNT = 7301, TAG_DATA };

/* `counts` has an entry per rank. */
static int runs_from_counts(mesh_scope *scope, const int64_t *counts, mesh_runs *runs)
{
    int peers = 0;
    for (int r = 0; r < scope->context->size; r++)
        peers += counts[r] > 0;
    *runs = (mesh_runs){0};
    NEW(scope, runs->rank, peers);
    NEW_ZERO(scope, runs->start, peers + 1);
    for (int r = 0; r < scope->context->size; r++)
        if (counts[r] > 0) {
            runs->rank[runs->peers] = r;
            runs->start[runs->peers + 1] = counts[r];
            runs->peers++;
        }
    mesh_accumulate(peers, runs->start);
    return MESH_OK;
}

static bool are_ranks(const mesh_context *context, int64_t count, const int *ranks)
{
    for (int64_t i = 0; i < count; i++)
        if (ranks[i] < 0 || ranks[i] >= context->size)
            return false;
    return true;
}

int mesh_sort_by_rank(mesh_scope *scope, int64_t count, const int *ranks, mesh_runs *runs,
                      int64_t **order)
{
    SCOPE(work, scope);
    int size = scope->context->size;
    int64_t *start;
    int64_t descents = 0;
    ASSERT(are_ranks(scope->context, count, ranks));
    *order = NULL;

    /* Count the items for each rank. */
    NEW_ZERO(work, start, size + 1);
    int64_t *counts = start + 1;
    for (int64_t i = 1; i < count; i++)
        descents += ranks[i - 1] > ranks[i];
    bool in_order = descents == 0;
    for (int64_t first = 0, end = 0; first < count; first = end) {
        /* Items in order come in long runs, which are counted at once. */
        end = first + 1;
        while (in_order && end < count && ranks[end] == ranks[first])
            end++;
        counts[ranks[first]] += end - first;
    }
    TRY(runs_from_counts(scope, counts, runs));
    if (in_order)
        return MESH_OK;

    /* Order the items by rank, with the rest of a counting sort. */
    int64_t *sorted;
    NEW(scope, sorted, count);
    mesh_accumulate(size, start);
    for (int64_t i = 0; i < count; i++) {
        int64_t position = start[ranks[i]]++;
        sorted[position] = i;
    }
    *order = sorted;
    return MESH_OK;
}

int mesh_leg_plan(mesh_scope *scope, int64_t count, const int *ranks, mesh_leg *leg)
{
    *leg = (mesh_leg){.sent = count};
    return mesh_sort_by_rank(scope, count, ranks, &leg->to, &leg->order);
}

int mesh_leg_plan_to_one(mesh_scope *scope, int64_t count, int rank, mesh_leg *leg)
{
    SCOPE(work, scope);
    int64_t *counts;
    NEW_ZERO(work, counts, scope->context->size);
    counts[rank] = count;
    *leg = (mesh_leg){.sent = count};
    return runs_from_counts(scope, counts, &leg->to);
}

/* Receives the counts of the ranks that will send to this one, without knowing which they are.
 *
 * A synchronous send completes only once it has been received. Each rank enters a non-blocking
 * barrier when its own sends are complete, and goes on receiving. When the barrier completes, all
 * sends of all ranks have been received. Ranks with nothing for each other exchange no message. */
static void listen_for_counts(const mesh_context *context, int sends, MPI_Request *requests,
                              int64_t *incoming)
{
    MPI_Request barrier = MPI_REQUEST_NULL;
    int all_sent = 0;
    int done = 0;
    while (!done) {
        int waiting;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_COUNT, context->comm, &waiting, &status);
        if (waiting)
            MPI_Recv(&incoming[status.MPI_SOURCE], 1, MPI_INT64_T, status.MPI_SOURCE, TAG_COUNT,
                     context->comm, MPI_STATUS_IGNORE);
        if (all_sent) {
            MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
        } else {
            MPI_Testall(sends, requests, &all_sent, MPI_STATUSES_IGNORE);
            if (all_sent)
                MPI_Ibarrier(context->comm, &barrier);
        }
    }
}

int mesh_leg_connect(mesh_scope *scope, mesh_leg *leg, bool *called_off)
{
    mesh_context *context = scope->context;
    SCOPE(work, scope);
    const mesh_runs *to = &leg->to;
    int64_t *outgoing; /* per peer */
    int64_t *incoming; /* per rank */
    MPI_Request *requests;
    NEW(work, outgoing, to->peers);
    NEW_ZERO(work, incoming, context->size);
    MESH_ASSIGN(requests, mesh_allocate(work, to->peers, sizeof(MPI_Request), false));
    TRY(called_off ? mesh_agree_on_any(scope, called_off) : mesh_agree(scope));
    if (called_off && *called_off)
        return MESH_OK;

    /* Tell each destination how many items to expect, and learn the same from the sources. */
    int sends = 0;
    for (int peer = 0; peer < to->peers; peer++) {
        outgoing[peer] = to->start[peer + 1] - to->start[peer];
        if (to->rank[peer] == context->rank)
            incoming[context->rank] = outgoing[peer];
        else
            MPI_Issend(&outgoing[peer], 1, MPI_INT64_T, to->rank[peer], TAG_COUNT, context->comm,
                       &requests[sends++]);
    }
    context->messages_sent += sends;
    context->bytes_sent += sends * (int64_t)sizeof *outgoing;
    if (context->size > 1)
        listen_for_counts(context, sends, requests, incoming);

    TRY(runs_from_counts(scope, incoming, &leg->from));
    leg->arrived = leg->from.start[leg->from.peers];
    return MESH_OK;
}

/* What a transfer sends from or receives into. With `offsets`, each item is a row of values. */
typedef struct {
    const mesh_runs *runs;
    const int64_t *offsets;
    char *data;
} buffer;

typedef struct {
    int rank;
    char *data;
    int64_t bytes;
} message;

static message message_of(buffer b, int peer, size_t size)
{
    int64_t first = b.runs->start[peer];
    int64_t end = b.runs->start[peer + 1];
    if (b.offsets) {
        first = b.offsets[first];
        end = b.offsets[end];
    }
    return (message){b.runs->rank[peer], b.data + (size_t)first * size,
                     (end - first) * (int64_t)size};
}

/* How many MPI requests the buffer's messages need, at most. */
static int64_t count_pieces(const mesh_context *context, buffer b, size_t size)
{
    int64_t pieces = 0;
    for (int peer = 0; peer < b.runs->peers; peer++)
        pieces += message_of(b, peer, size).bytes / context->transfer_limit + 1;
    return pieces;
}

typedef struct {
    int count;
    MPI_Request *request;
} pending;

typedef enum { RECEIVE, SEND } direction;

/* Starts the messages to or from the other ranks. Returns the one that this rank has for itself,
 * which needs no MPI. */
static message start_messages(mesh_context *context, buffer b, size_t size, direction way,
                              pending *started)
{
    message own = {0};
    for (int peer = 0; peer < b.runs->peers; peer++) {
        message m = message_of(b, peer, size);
        if (m.rank == context->rank) {
            own = m;
            continue;
        }
        for (int64_t done = 0; done < m.bytes; done += context->transfer_limit) {
            int piece = (int)MESH_MIN(m.bytes - done, context->transfer_limit);
            MPI_Request *request = &started->request[started->count++];
            if (way == SEND) {
                MPI_Isend(m.data + done, piece, MPI_BYTE, m.rank, TAG_DATA, context->comm, request);
                context->messages_sent++;
                context->bytes_sent += piece;
            } else {
                MPI_Irecv(m.data + done, piece, MPI_BYTE, m.rank, TAG_DATA, context->comm, request);
            }
        }
    }
    return own;
}

/* Moves values of `size` bytes from each rank's `out` into the other ranks' `in`. */
static int transfer(mesh_scope *scope, size_t size, buffer out, buffer in)
{
    mesh_context *context = scope->context;
    SCOPE(work, scope);
    pending started = {0};
    int64_t pieces = count_pieces(context, out, size) + count_pieces(context, in, size);
    MESH_ASSIGN(started.request, mesh_allocate(work, pieces, sizeof(MPI_Request), false));
    TRY(mesh_agree(scope));
    message own_in = start_messages(context, in, size, RECEIVE, &started);
    message own_out = start_messages(context, out, size, SEND, &started);
    ASSERT(started.count <= pieces);
    ASSERT(own_in.bytes == own_out.bytes);
    if (own_out.data && own_in.data)
        memcpy(own_in.data, own_out.data, (size_t)own_out.bytes);
    if (started.count)
        MPI_Waitall(started.count, started.request, MPI_STATUSES_IGNORE);
    return MESH_OK;
}

int mesh_leg_send(mesh_scope *scope, const mesh_leg *leg, size_t size, const void *items,
                  void *arrived)
{
    SCOPE(work, scope);
    buffer out = {&leg->to, NULL, (char *)items};
    buffer in = {&leg->from, NULL, NULL};
    MESH_ASSIGN(in.data, mesh_allocate(scope, leg->arrived, size, false));
    mesh_set_pointer(arrived, in.data);
    if (leg->order) {
        MESH_ASSIGN(out.data, mesh_allocate(work, leg->sent, size, false));
        mesh_gather(leg->sent, leg->order, size, items, out.data);
    }
    return transfer(scope, size, out, in);
}

int mesh_leg_reply(mesh_scope *scope, const mesh_leg *leg, size_t size, const void *answers,
                   void *replies)
{
    SCOPE(work, scope);
    buffer out = {&leg->from, NULL, (char *)answers};
    buffer in = {&leg->to, NULL, replies};
    if (leg->order)
        MESH_ASSIGN(in.data, mesh_allocate(work, leg->sent, size, false));
    TRY(transfer(scope, size, out, in));
    if (leg->order)
        mesh_scatter(leg->sent, leg->order, size, in.data, replies);
    return MESH_OK;
}

int mesh_leg_return_rows(mesh_scope *scope, const mesh_leg *leg, const mesh_adjacency *answers,
                         mesh_adjacency *rows)
{
    SCOPE(work, scope);
    int64_t *lengths;
    ASSERT(answers->rows == leg->arrived);

    /* The lengths go first, so that the receivers can make room. */
    NEW(work, lengths, answers->rows);
    for (int64_t i = 0; i < answers->rows; i++)
        lengths[i] = mesh_adjacency_row(answers, i).count;
    TRY(mesh_adjacency_new(scope, answers->from, answers->to, leg->sent, rows));
    TRY(transfer(scope, sizeof *lengths, (buffer){&leg->from, NULL, (char *)lengths},
                 (buffer){&leg->to, NULL, (char *)(rows->offsets + 1)}));
    FREE(lengths);
    TRY(mesh_adjacency_allocate(scope, rows, answers->flags != NULL));

    /* Then the values, and their flags if they have any. */
    buffer out = {&leg->from, answers->offsets, (char *)answers->values};
    buffer in = {&leg->to, rows->offsets, (char *)rows->values};
    TRY(transfer(scope, sizeof *rows->values, out, in));
    out.data = (char *)answers->flags;
    in.data = (char *)rows->flags;
    return answers->flags ? transfer(scope, sizeof *rows->flags, out, in) : MESH_OK;
}
