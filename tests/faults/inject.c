#include "faults/inject.h"

#include <fcntl.h>
#include <hdf5.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and lists of parameters. */
#define WRAP(type, name, parameters)                                                               \
    type real_##name parameters __asm__("__real_" #name);                                          \
    __attribute__((visibility("default"))) type wrap_##name parameters __asm__("__wrap_" #name);   \
    type wrap_##name parameters

#define FAILS(kind, name, type, failure, parameters, arguments)                                    \
    WRAP(type, name, parameters)                                                                   \
    {                                                                                              \
        return should_fail(kind, #name) ? failure : real_##name arguments;                         \
    }

/* A call that frees something, or that all ranks make together, does its work before it fails. */
#define FAILS_LATE(kind, name, type, parameters, arguments)                                        \
    WRAP(type, name, parameters)                                                                   \
    {                                                                                              \
        type result = real_##name arguments;                                                       \
        return should_fail(kind, #name) ? -1 : result;                                             \
    }

#define FAILS_TO_OPEN(kind, name, type)                                                            \
    WRAP(type, name, (const char *path, int flags, ...))                                           \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, flags);                                                                     \
        mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0;                                  \
        va_end(rest);                                                                              \
        return should_fail(flags & O_ACCMODE ? OUTPUT : kind, #name)                               \
                   ? -1                                                                            \
                   : real_##name(path, flags, mode);                                               \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* clang-format off */
FAILS(MEMORY, malloc, void *, NULL, (size_t a), (a))
FAILS(MEMORY, calloc, void *, NULL, (size_t a, size_t b), (a, b))
FAILS(MEMORY, realloc, void *, NULL, (void *a, size_t b), (a, b))
FAILS(MEMORY, mmap, void *, MAP_FAILED, (void *a, size_t b, int c, int d, int e, off_t f),
      (a, b, c, d, e, f))

FAILS_TO_OPEN(INPUT, open, int)
FAILS(INPUT, fopen, FILE *, NULL, (const char *a, const char *b), (a, b))
FAILS(INPUT, fstat, int, -1, (int a, struct stat *b), (a, b))
FAILS(INPUT, read, ssize_t, -1, (int a, void *b, size_t c), (a, b, c))
FAILS(INPUT, pread, ssize_t, -1, (int a, void *b, size_t c, off_t d), (a, b, c, d))
FAILS(INPUT, getrandom, ssize_t, -1, (void *a, size_t b, unsigned c), (a, b, c))
#if H5_VERSION_GE(1, 12, 0)
FAILS(INPUT, H5Fis_accessible, htri_t, -1, (const char *a, hid_t b), (a, b))
#else
FAILS(INPUT, H5Fis_hdf5, htri_t, -1, (const char *a), (a))
#endif
FAILS_LATE(INPUT, H5Fopen, hid_t, (const char *a, unsigned b, hid_t c), (a, b, c))
FAILS(INPUT, H5Lexists, htri_t, -1, (hid_t a, const char *b, hid_t c), (a, b, c))
FAILS(INPUT, H5Oopen, hid_t, -1, (hid_t a, const char *b, hid_t c), (a, b, c))
FAILS(INPUT, H5Dopen2, hid_t, -1, (hid_t a, const char *b, hid_t c), (a, b, c))
FAILS(INPUT, H5Dread, herr_t, -1, (hid_t a, hid_t b, hid_t c, hid_t d, hid_t e, void *f),
      (a, b, c, d, e, f))
FAILS(INPUT, H5Aread, herr_t, -1, (hid_t a, hid_t b, void *c), (a, b, c))

FAILS(OUTPUT, write, ssize_t, -1, (int a, const void *b, size_t c), (a, b, c))
FAILS(OUTPUT, pwrite, ssize_t, -1, (int a, const void *b, size_t c, off_t d), (a, b, c, d))
FAILS(OUTPUT, copy_file_range, ssize_t, -1,
      (int a, off64_t *b, int c, off64_t *d, size_t e, unsigned f), (a, b, c, d, e, f))
FAILS(OUTPUT, fallocate, int, -1, (int a, int b, off_t c, off_t d), (a, b, c, d))
FAILS(OUTPUT, fsync, int, -1, (int a), (a))
FAILS(OUTPUT, chmod, int, -1, (const char *a, mode_t b), (a, b))
FAILS(OUTPUT, rename, int, -1, (const char *a, const char *b), (a, b))
FAILS_LATE(OUTPUT, close, int, (int a), (a))
FAILS(OUTPUT, H5Fcreate, hid_t, -1, (const char *a, unsigned b, hid_t c, hid_t d), (a, b, c, d))
FAILS(OUTPUT, MPI_File_write_at, int, MPI_ERR_IO,
      (MPI_File a, MPI_Offset b, const void *c, int d, MPI_Datatype e, MPI_Status *f),
      (a, b, c, d, e, f))
FAILS_LATE(OUTPUT, MPI_File_write_at_all, int,
           (MPI_File a, MPI_Offset b, const void *c, int d, MPI_Datatype e, MPI_Status *f),
           (a, b, c, d, e, f))
FAILS_LATE(OUTPUT, MPI_File_close, int, (MPI_File *a), (a))
FAILS_LATE(OUTPUT, H5Gcreate2, hid_t, (hid_t a, const char *b, hid_t c, hid_t d, hid_t e),
           (a, b, c, d, e))
FAILS_LATE(OUTPUT, H5Dcreate2, hid_t,
           (hid_t a, const char *b, hid_t c, hid_t d, hid_t e, hid_t f, hid_t g),
           (a, b, c, d, e, f, g))
FAILS_LATE(OUTPUT, H5Awrite, herr_t, (hid_t a, hid_t b, const void *c), (a, b, c))
FAILS_LATE(OUTPUT, H5Dclose, herr_t, (hid_t a), (a))
FAILS_LATE(OUTPUT, H5Fclose, herr_t, (hid_t a), (a))
/* clang-format on */
