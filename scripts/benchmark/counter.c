/* Counts what each rank of an MPI program sends, and what it reads and writes.
 *
 *     mpirun -n 8 env LD_PRELOAD=build/bench/counter.so COUNTER_OUTPUT=counts PROGRAM...
 *
 * In MPI_Finalize each rank appends a line to the file COUNTER_OUTPUT, or to standard error:
 *
 *     rank=3 messages=120 message_bytes=80312 peers=5 ...
 *
 * Calls of the C library count if their file's path has COUNTER_FILES in it, by default ".h5".
 * The messages with which MPI carries out a collective, or a collective transfer, are not seen. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#define COUNTS(X)                                                                                  \
    X(messages)           /* sent from point to point */                                           \
    X(message_bytes)      /* in those */                                                           \
    X(peers)              /* the distinct ranks that they went to */                               \
    X(widest_exchange)    /* the most ranks sent to between two collectives or waits for all */    \
    X(collectives)        /* but for those on files */                                             \
    X(collective_bytes)   /* the size of this rank's result, summed over those */                  \
    X(largest_collective) /* the greatest such size */                                             \
    X(file_collectives)   /* collective reads and writes of MPI-IO */                              \
    X(reads)              /* calls of the C library */                                             \
    X(read_bytes)                                                                                  \
    X(writes)                                                                                      \
    X(write_bytes)                                                                                 \
    X(allocations) /* calls of fallocate and posix_fallocate */

#define AS_MEMBER(name) long long name;
static struct {
    COUNTS(AS_MEMBER)
} count;

#define EXPORTED __attribute__((visibility("default")))

/* Messages */

static struct {
    long long number;     /* of the present exchange, from 1 */
    long long width;      /* how many ranks it has sent to */
    long long *last_with; /* per rank: the last exchange that sent to it, or 0 */
} exchange = {.number = 1};

static void end_exchange(void)
{
    exchange.number++;
    exchange.width = 0;
}

static long long bytes_of(long long items, MPI_Datatype type)
{
    int size = 0;
    if (items > 0)
        PMPI_Type_size(type, &size);
    return items * size;
}

static int size_of(MPI_Comm comm)
{
    int size;
    PMPI_Comm_size(comm, &size);
    return size;
}

static int rank_in_world(MPI_Comm comm, int rank)
{
    MPI_Group group;
    MPI_Group world;
    int translated;
    PMPI_Comm_group(comm, &group);
    PMPI_Comm_group(MPI_COMM_WORLD, &world);
    PMPI_Group_translate_ranks(group, 1, &rank, world, &translated);
    PMPI_Group_free(&group);
    PMPI_Group_free(&world);
    return translated;
}

static void note_message(int items, MPI_Datatype type, int to, MPI_Comm comm)
{
    if (to == MPI_PROC_NULL)
        return;
    if (!exchange.last_with)
        exchange.last_with = calloc((size_t)size_of(MPI_COMM_WORLD), sizeof *exchange.last_with);
    if (!exchange.last_with)
        abort();
    long long *last = &exchange.last_with[rank_in_world(comm, to)];
    count.messages++;
    count.message_bytes += bytes_of(items, type);
    count.peers += *last == 0;
    exchange.width += *last != exchange.number;
    *last = exchange.number;
    if (exchange.width > count.widest_exchange)
        count.widest_exchange = exchange.width;
}

#define BLOCKING_SEND(name)                                                                        \
    EXPORTED int name(const void *data, int items, MPI_Datatype type, int to, int tag,             \
                      MPI_Comm comm)                                                               \
    {                                                                                              \
        note_message(items, type, to, comm);                                                       \
        return P##name(data, items, type, to, tag, comm);                                          \
    }
#define STARTED_SEND(name)                                                                         \
    EXPORTED int name(const void *data, int items, MPI_Datatype type, int to, int tag,             \
                      MPI_Comm comm, MPI_Request *request)                                         \
    {                                                                                              \
        note_message(items, type, to, comm);                                                       \
        return P##name(data, items, type, to, tag, comm, request);                                 \
    }
BLOCKING_SEND(MPI_Send)
BLOCKING_SEND(MPI_Ssend)
STARTED_SEND(MPI_Isend)
STARTED_SEND(MPI_Issend)

EXPORTED int MPI_Waitall(int pending, MPI_Request *requests, MPI_Status *statuses)
{
    end_exchange();
    return PMPI_Waitall(pending, requests, statuses);
}

/* Collectives */

static void note_collective(long long bytes)
{
    end_exchange();
    count.collectives++;
    count.collective_bytes += bytes;
    if (bytes > count.largest_collective)
        count.largest_collective = bytes;
}

static long long sum_over_ranks(const int *items, MPI_Comm comm)
{
    long long sum = 0;
    for (int r = size_of(comm) - 1; r >= 0; r--)
        sum += items[r];
    return sum;
}

static bool is_root(int root, MPI_Comm comm)
{
    int rank;
    PMPI_Comm_rank(comm, &rank);
    return rank == root;
}

#define COLLECTIVE(name, parameters, arguments, bytes)                                             \
    EXPORTED int name parameters                                                                   \
    {                                                                                              \
        note_collective(bytes);                                                                    \
        return P##name arguments;                                                                  \
    }
#define REDUCTION(name)                                                                            \
    COLLECTIVE(name,                                                                               \
               (const void *out, void *in, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm),    \
               (out, in, n, type, op, comm), bytes_of(n, type))
#define FROM_ALL(name)                                                                             \
    COLLECTIVE(name,                                                                               \
               (const void *out, int sent, MPI_Datatype as, void *in, int n, MPI_Datatype type,    \
                MPI_Comm comm),                                                                    \
               (out, sent, as, in, n, type, comm), bytes_of(n, type) * size_of(comm))
REDUCTION(MPI_Allreduce)
REDUCTION(MPI_Scan)
REDUCTION(MPI_Exscan)
FROM_ALL(MPI_Allgather)
FROM_ALL(MPI_Alltoall)
COLLECTIVE(MPI_Barrier, (MPI_Comm comm), (comm), 0)
COLLECTIVE(MPI_Ibarrier, (MPI_Comm comm, MPI_Request *request), (comm, request), 0)
COLLECTIVE(MPI_Comm_dup, (MPI_Comm comm, MPI_Comm *copy), (comm, copy), 0)
COLLECTIVE(MPI_Comm_split_type, (MPI_Comm comm, int kind, int key, MPI_Info info, MPI_Comm *part),
           (comm, kind, key, info, part), 0)
COLLECTIVE(MPI_Bcast, (void *data, int n, MPI_Datatype type, int root, MPI_Comm comm),
           (data, n, type, root, comm), bytes_of(n, type))
COLLECTIVE(MPI_Reduce,
           (const void *out, void *in, int n, MPI_Datatype type, MPI_Op op, int root,
            MPI_Comm comm),
           (out, in, n, type, op, root, comm), bytes_of(n, type))
COLLECTIVE(MPI_Gather,
           (const void *out, int sent, MPI_Datatype as, void *in, int n, MPI_Datatype type,
            int root, MPI_Comm comm),
           (out, sent, as, in, n, type, root, comm),
           is_root(root, comm) ? bytes_of(n, type) * size_of(comm) : 0)
COLLECTIVE(MPI_Gatherv,
           (const void *out, int sent, MPI_Datatype as, void *in, const int *n, const int *starts,
            MPI_Datatype type, int root, MPI_Comm comm),
           (out, sent, as, in, n, starts, type, root, comm),
           is_root(root, comm) ? bytes_of(sum_over_ranks(n, comm), type) : 0)
COLLECTIVE(MPI_Scatter,
           (const void *out, int sent, MPI_Datatype as, void *in, int n, MPI_Datatype type,
            int root, MPI_Comm comm),
           (out, sent, as, in, n, type, root, comm),
           is_root(root, comm) ? bytes_of(sent, as) * size_of(comm) : bytes_of(n, type))
COLLECTIVE(MPI_Scatterv,
           (const void *out, const int *sent, const int *starts, MPI_Datatype as, void *in, int n,
            MPI_Datatype type, int root, MPI_Comm comm),
           (out, sent, starts, as, in, n, type, root, comm),
           is_root(root, comm) ? bytes_of(sum_over_ranks(sent, comm), as) : bytes_of(n, type))
COLLECTIVE(MPI_Allgatherv,
           (const void *out, int sent, MPI_Datatype as, void *in, const int *n, const int *starts,
            MPI_Datatype type, MPI_Comm comm),
           (out, sent, as, in, n, starts, type, comm), bytes_of(sum_over_ranks(n, comm), type))
COLLECTIVE(MPI_Alltoallv,
           (const void *out, const int *sent, const int *from, MPI_Datatype as, void *in,
            const int *n, const int *starts, MPI_Datatype type, MPI_Comm comm),
           (out, sent, from, as, in, n, starts, type, comm),
           bytes_of(sum_over_ranks(n, comm), type))

#define FILE_COLLECTIVE(name, pointer)                                                             \
    EXPORTED int name(MPI_File file, MPI_Offset offset, pointer data, int n, MPI_Datatype type,    \
                      MPI_Status *status)                                                          \
    {                                                                                              \
        count.file_collectives++;                                                                  \
        return P##name(file, offset, data, n, type, status);                                       \
    }
FILE_COLLECTIVE(MPI_File_read_at_all, void *)
FILE_COLLECTIVE(MPI_File_write_at_all, const void *)

/* Files. Other threads make these calls too, but not on the files that count. */

static bool file_counts(int descriptor)
{
    const char *wanted = getenv("COUNTER_FILES");
    char link[64];
    char file[PATH_MAX] = "";
    int error = errno;
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    bool found = readlink(link, file, sizeof file - 1) > 0 && strstr(file, wanted ? wanted : ".h5");
    errno = error;
    return found;
}

static void note_read(ssize_t bytes)
{
    count.reads++;
    count.read_bytes += bytes > 0 ? bytes : 0;
}

static void note_write(ssize_t bytes)
{
    count.writes++;
    count.write_bytes += bytes > 0 ? bytes : 0;
}

static void note_allocation(int status)
{
    (void)status;
    count.allocations++;
}

/* Defines a function that takes the place of the C library's, and calls that one. */
#define FILE_CALL(type, name, parameters, arguments, note)                                         \
    EXPORTED type counted_##name parameters __asm__(#name);                                        \
    type counted_##name parameters                                                                 \
    {                                                                                              \
        __typeof__(&counted_##name) real = (__typeof__(real))dlsym(RTLD_NEXT, #name);              \
        type result = real arguments;                                                              \
        if (file_counts(fd))                                                                       \
            note(result);                                                                          \
        return result;                                                                             \
    }
#define TRANSFERS(verb, pointer)                                                                   \
    FILE_CALL(ssize_t, verb, (int fd, pointer data, size_t n), (fd, data, n), note_##verb)         \
    FILE_CALL(ssize_t, verb##v, (int fd, const struct iovec *pieces, int n), (fd, pieces, n),      \
              note_##verb)                                                                         \
    FILE_CALL(ssize_t, p##verb, (int fd, pointer data, size_t n, off_t at), (fd, data, n, at),     \
              note_##verb)                                                                         \
    FILE_CALL(ssize_t, p##verb##64, (int fd, pointer data, size_t n, off64_t at),                  \
              (fd, data, n, at), note_##verb)                                                      \
    FILE_CALL(ssize_t, p##verb##v, (int fd, const struct iovec *pieces, int n, off_t at),          \
              (fd, pieces, n, at), note_##verb)                                                    \
    FILE_CALL(ssize_t, p##verb##v64, (int fd, const struct iovec *pieces, int n, off64_t at),      \
              (fd, pieces, n, at), note_##verb)
TRANSFERS(read, void *)
TRANSFERS(write, const void *)
FILE_CALL(ssize_t, copy_file_range,
          (int from, off64_t *from_at, int fd, off64_t *at, size_t n, unsigned flags),
          (from, from_at, fd, at, n, flags), note_write)
FILE_CALL(int, fallocate, (int fd, int mode, off_t at, off_t n), (fd, mode, at, n), note_allocation)
FILE_CALL(int, posix_fallocate, (int fd, off_t at, off_t n), (fd, at, n), note_allocation)

/* The report */

EXPORTED int MPI_Finalize(void)
{
    const char *path = getenv("COUNTER_OUTPUT");
    char line[1024];
    int rank;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int length = snprintf(line, sizeof line, "rank=%d", rank);
#define PRINT(name)                                                                                \
    length += snprintf(line + length, sizeof line - (size_t)length, " " #name "=%lld", count.name);
    COUNTS(PRINT)

    /* One call appends the whole line, so the lines of the ranks do not mix. */
    int output = path ? open(path, O_WRONLY | O_CREAT | O_APPEND, 0666) : dup(STDERR_FILENO);
    if (output < 0 || dprintf(output, "%s\n", line) < 0)
        perror(path);
    if (output >= 0)
        close(output);
    free(exchange.last_with);
    exchange.last_with = NULL;
    return PMPI_Finalize();
}
