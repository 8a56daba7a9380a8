/* Appends a line "RANK OFFSET BYTES HOW" to the file `trace` for each read of a file whose name
 * ends in $TRACED. HOW is 1 for a collective transfer, whose own reads are not logged, and else 0.
 *
 * It also stands for a file system without locks: flock fails with Lustre's error 524. */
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
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

static bool in_collective;

static bool is_traced(int descriptor)
{
    const char *end = getenv("TRACED");
    char entry[64];
    char file[PATH_MAX] = "";
    snprintf(entry, sizeof entry, "/proc/self/fd/%d", descriptor);
    ssize_t length = readlink(entry, file, sizeof file - 1);
    return end && length >= (ssize_t)strlen(end) && strcmp(file + length - strlen(end), end) == 0;
}

static void note(long long offset, long long bytes)
{
    int rank;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int trace = open("trace", O_WRONLY | O_CREAT | O_APPEND, 0666);
    if (trace < 0 || dprintf(trace, "%d %lld %lld %d\n", rank, offset, bytes, in_collective) < 0)
        abort();
    close(trace);
}

#define TRACE(name, parameters, arguments, offset)                                                 \
    EXPORTED ssize_t traced_##name parameters __asm__(#name);                                      \
    ssize_t traced_##name parameters                                                               \
    {                                                                                              \
        __typeof__(&traced_##name) real = (__typeof__(real))dlsym(RTLD_NEXT, #name);               \
        int error = errno;                                                                         \
        if (!in_collective && is_traced(fd))                                                       \
            note(offset, (long long)n);                                                            \
        errno = error;                                                                             \
        return real arguments;                                                                     \
    }
TRACE(read, (int fd, void *data, size_t n), (fd, data, n), lseek(fd, 0, SEEK_CUR))
TRACE(pread, (int fd, void *data, size_t n, off_t at), (fd, data, n, at), at)
TRACE(pread64, (int fd, void *data, size_t n, off64_t at), (fd, data, n, at), at)

EXPORTED int MPI_File_read_at_all(MPI_File file, MPI_Offset at, void *data, int count,
                                  MPI_Datatype type, MPI_Status *status)
{
    in_collective = true;
    if (count)
        note(at, count);
    int code = PMPI_File_read_at_all(file, at, data, count, type, status);
    in_collective = false;
    return code;
}

EXPORTED int refuse_lock(int descriptor, int operation) __asm__("flock");
int refuse_lock(int descriptor, int operation)
{
    enum { LUSTRE_HAS_NO_LOCKS = 524 };
    (void)descriptor;
    (void)operation;
    errno = LUSTRE_HAS_NO_LOCKS;
    return -1;
}
