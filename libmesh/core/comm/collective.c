#include "core/comm/collective.h"

#include "core/base/array.h"

#include <limits.h>

enum { WORD_BYTES = 8 }; /* of an int64_t and of a double */

int mesh_agree_on_any(mesh_scope *scope, bool *flag)
{
    /* One word says it all. Each place of an error is less than these two. */
    const int64_t flag_clear = INT64_MAX;
    const int64_t flag_set = INT64_MAX - 1;
    mesh_context *context = scope->context;
    mesh_error *error = &context->error;
    ASSERT(error->failed || !error->agreed);
    if (context->size > 1 && !error->agreed) {
        /* Find the earliest place at which any rank has failed. */
        int64_t mine = *flag ? flag_set : flag_clear;
        int64_t earliest;
        if (error->failed)
            mine = MESH_MIN(error->place, flag_set - 1);
        MPI_Allreduce(&mine, &earliest, 1, MPI_INT64_T, MPI_MIN, context->comm);
        *flag = earliest == flag_set;
        if (earliest >= flag_set)
            return MESH_OK;

        /* The lowest rank that failed there gives its message to all. */
        int speaker = mine == earliest ? context->rank : context->size;
        MPI_Allreduce(MPI_IN_PLACE, &speaker, 1, MPI_INT, MPI_MIN, context->comm);
        MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, speaker, context->comm);
        error->failed = true;
    }
    error->agreed = error->failed;
    return error->failed ? MESH_FAILED : MESH_OK;
}

int mesh_agree(mesh_scope *scope)
{
    bool unused = false;
    return mesh_agree_on_any(scope, &unused);
}

/* How many items of `size` bytes the next message carries, of those that are left. */
static int next_piece(const mesh_context *context, int64_t left, int64_t size)
{
    return (int)MESH_MIN(left, MESH_MAX(context->transfer_limit / size, 1));
}

static int reduce_words(mesh_scope *scope, MPI_Op op, MPI_Datatype type, int64_t count, void *words)
{
    const mesh_context *context = scope->context;
    TRY(mesh_agree(scope));
    for (int64_t done = 0; context->size > 1 && done < count;) {
        int piece = next_piece(context, count - done, WORD_BYTES);
        MPI_Allreduce(MPI_IN_PLACE, (char *)words + WORD_BYTES * done, piece, type, op,
                      context->comm);
        done += piece;
    }
    return MESH_OK;
}

int mesh_reduce(mesh_scope *scope, MPI_Op op, int64_t count, int64_t *values)
{
    return reduce_words(scope, op, MPI_INT64_T, count, values);
}

int mesh_reduce_reals(mesh_scope *scope, MPI_Op op, int64_t count, double *values)
{
    return reduce_words(scope, op, MPI_DOUBLE, count, values);
}

int mesh_sum_hash(mesh_scope *scope, uint64_t hash, int64_t *sum)
{
    /* The halves are summed apart, for a signed sum must not overflow. */
    int64_t halves[2] = {(int64_t)(hash >> 32), (int64_t)(hash & UINT32_MAX)};
    TRY(mesh_reduce(scope, MPI_SUM, 2, halves));
    *sum = (int64_t)(((uint64_t)halves[0] << 32) + (uint64_t)halves[1]);
    return MESH_OK;
}

int mesh_sum_before(mesh_scope *scope, int64_t count, int64_t *values)
{
    const mesh_context *context = scope->context;
    TRY(mesh_agree(scope));
    for (int64_t done = 0; context->size > 1 && done < count;) {
        int piece = next_piece(context, count - done, WORD_BYTES);
        MPI_Exscan(MPI_IN_PLACE, values + done, piece, MPI_INT64_T, MPI_SUM, context->comm);
        done += piece;
    }
    /* MPI_Exscan leaves rank 0's values undefined. */
    if (context->rank == 0)
        mesh_fill(count, values, 0);
    return MESH_OK;
}

int mesh_scan(mesh_scope *scope, int64_t value, int64_t *before, int64_t *total)
{
    *before = value;
    *total = value;
    TRY(mesh_sum_before(scope, 1, before));
    return mesh_reduce(scope, MPI_SUM, 1, total);
}

int mesh_broadcast(mesh_scope *scope, int root, int64_t bytes, void *data)
{
    ASSERT(0 <= root && root < scope->context->size);
    const mesh_context *context = scope->context;
    TRY(mesh_agree(scope));
    for (int64_t done = 0; context->size > 1 && done < bytes;) {
        int piece = next_piece(context, bytes - done, 1);
        MPI_Bcast((char *)data + done, piece, MPI_BYTE, root, context->comm);
        done += piece;
    }
    return MESH_OK;
}

int mesh_allgather(mesh_scope *scope, int64_t count, size_t size, const void *items, int64_t *total,
                   void *all)
{
    const mesh_context *context = scope->context;
    SCOPE(work, scope);
    char *result;
    *total = count;
    if (context->size == 1) {
        NEW_COPY(scope, result, count * (int64_t)size, items);
        mesh_set_pointer(all, result);
        return mesh_agree(scope);
    }
    TRY(mesh_reduce(scope, MPI_SUM, 1, total));
    if (*total > INT_MAX / (int64_t)size)
        return FAIL(scope, "a table that every rank holds would exceed 2 GiB");

    /* Learn how many bytes each rank brings, then gather them. */
    int *bytes;
    int *starts;
    NEW(work, bytes, context->size);
    NEW_ZERO(work, starts, context->size);
    NEW(scope, result, *total * (int64_t)size);
    TRY(mesh_agree(scope));
    int mine = (int)(count * (int64_t)size);
    MPI_Allgather(&mine, 1, MPI_INT, bytes, 1, MPI_INT, context->comm);
    for (int r = 1; r < context->size; r++)
        starts[r] = starts[r - 1] + bytes[r - 1];
    MPI_Allgatherv(items, mine, MPI_BYTE, result, bytes, starts, MPI_BYTE, context->comm);
    mesh_set_pointer(all, result);
    return MESH_OK;
}

int mesh_ranks_on_machine(mesh_scope *scope, int *count)
{
    MPI_Comm machine;
    *count = 1;
    TRY(mesh_agree(scope));
    if (scope->context->size == 1)
        return MESH_OK;
    MPI_Comm_split_type(scope->context->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, count);
    MPI_Comm_free(&machine);
    return MESH_OK;
}
