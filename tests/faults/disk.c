/* A library to preload, which gives a program and its MPI an awkward file system.
 *
 * DISK_ANSWER=N   fallocate and flock fail with the errno N.
 * DISK_BYTES=N    the disk is full: no hidden temporary file can have bytes beyond the first N.
 * DISK_LOG=FILE   gets a line "CALL PID" for each fallocate and MPI_File_write_at_all; and when
 *                 MPI-IO makes a file, a line with its permissions and the hint "note".
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&(name)))real_function(#name))

static void (*real_function(const char *name))(void)
{
    void (*function)(void);
    void *address = dlsym(RTLD_NEXT, name);
    memcpy(&function, &address, sizeof function);
    return function;
}

static long long setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtoll(text, NULL, 10) : 0;
}

static int refuse(int cause)
{
    errno = cause;
    return -1;
}

static bool is_temporary(int descriptor)
{
    char path[64];
    char target[PATH_MAX];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    ssize_t length = readlink(path, target, sizeof target);
    return length > 4 && memcmp(target + length - 4, ".tmp", 4) == 0;
}

/* How many of `size` bytes at `offset` fit on the disk. */
static size_t room(int descriptor, off_t offset, size_t size)
{
    long long capacity = setting("DISK_BYTES");
    if (!capacity || offset + (off_t)size <= capacity || !is_temporary(descriptor))
        return size;
    return offset < capacity ? (size_t)(capacity - offset) : 0;
}

static FILE *open_log(void)
{
    return fopen(getenv("DISK_LOG") ? getenv("DISK_LOG") : "/dev/null", "a");
}

static void log_call(const char *name)
{
    FILE *log = open_log();
    fprintf(log, "%s %d\n", name, getpid());
    fclose(log);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
int fallocate(int descriptor, int mode, off_t offset, off_t size)
{
    log_call("fallocate");
    if (setting("DISK_ANSWER"))
        return refuse((int)setting("DISK_ANSWER"));
    if (room(descriptor, offset, (size_t)size) < (size_t)size)
        return refuse(ENOSPC);
    return REAL(fallocate)(descriptor, mode, offset, size);
}

int flock(int descriptor, int operation)
{
    int answer = (int)setting("DISK_ANSWER");
    return answer ? refuse(answer) : REAL(flock)(descriptor, operation);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
{
    size_t fitting = room(descriptor, offset, size);
    return size && !fitting ? refuse(ENOSPC) : REAL(pwrite)(descriptor, bytes, fitting, offset);
}

ssize_t pwritev(int descriptor, const struct iovec *pieces, int count, off_t offset)
{
    ssize_t done = 0;
    for (int i = 0; i < count; i++) {
        ssize_t put = pwrite(descriptor, pieces[i].iov_base, pieces[i].iov_len, offset + done);
        if (put < 0)
            return done ? done : -1;
        done += put;
    }
    return done;
}

ssize_t write(int descriptor, const void *bytes, size_t size)
{
    bool is_limited = setting("DISK_BYTES") && is_temporary(descriptor);
    size_t fitting = is_limited ? room(descriptor, lseek(descriptor, 0, SEEK_CUR), size) : size;
    return size && !fitting ? refuse(ENOSPC) : REAL(write)(descriptor, bytes, fitting);
}

ssize_t writev(int descriptor, const struct iovec *pieces, int count)
{
    if (!setting("DISK_BYTES") || !is_temporary(descriptor))
        return REAL(writev)(descriptor, pieces, count);
    ssize_t done = pwritev(descriptor, pieces, count, lseek(descriptor, 0, SEEK_CUR));
    if (done > 0)
        lseek(descriptor, done, SEEK_CUR);
    return done;
}

int MPI_File_write_at_all(MPI_File file, MPI_Offset offset, const void *items, int count,
                          MPI_Datatype type, MPI_Status *status)
{
    log_call("MPI_File_write_at_all");
    return PMPI_File_write_at_all(file, offset, items, count, type, status);
}

int MPI_File_open(MPI_Comm comm, const char *name, int mode, MPI_Info hints, MPI_File *file)
{
    struct stat status;
    char note[64] = "none";
    int found;
    bool existed = stat(name, &status) == 0;
    int code = PMPI_File_open(comm, name, mode, hints, file);
    if (existed || stat(name, &status) != 0)
        return code;
    if (hints != MPI_INFO_NULL)
        MPI_Info_get(hints, "note", sizeof note - 1, note, &found);
    FILE *log = open_log();
    fprintf(log, "create MPI_File_open %o %s\n", status.st_mode & ALLPERMS, note);
    fclose(log);
    return code;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
