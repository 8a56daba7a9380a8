/* The calls that reach the disk come here first (see rules.mk), to be counted, fail or kill. */
#include "restart/restart.h"

#include <errno.h>
#include <glob.h>
#include <hdf5.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static int countdown; /* the call that brings this to 0 fails */
static bool killing;
static char calls[256]; /* a letter each: allocate, write, sync a file, rename, sync a folder (d) */

static bool fails(char letter)
{
    size_t length = strlen(calls);
    if (length + 1 < sizeof calls && (!length || calls[length - 1] != letter))
        calls[length] = letter;
    if (!countdown || --countdown)
        return false;
    if (killing)
        raise(SIGKILL);
    errno = ENOSPC;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
ssize_t __real_pwrite(int, const void *, size_t, off_t);
ssize_t __wrap_pwrite(int descriptor, const void *bytes, size_t size, off_t offset);
int __real_MPI_File_write_at(MPI_File, MPI_Offset, const void *, int, MPI_Datatype, MPI_Status *);
__attribute__((visibility("default"))) int
__wrap_MPI_File_write_at(MPI_File file, MPI_Offset offset, const void *items, int count,
                         MPI_Datatype type, MPI_Status *status);
int __real_fsync(int);
int __wrap_fsync(int descriptor);
int __real_fallocate(int, int, off_t, off_t);
int __wrap_fallocate(int descriptor, int mode, off_t offset, off_t size);
int __real_rename(const char *, const char *);
int __wrap_rename(const char *from, const char *to);

ssize_t __wrap_pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
{
    return fails('w') ? -1 : __real_pwrite(descriptor, bytes, size, offset);
}

int __wrap_MPI_File_write_at(MPI_File file, MPI_Offset offset, const void *items, int count,
                             MPI_Datatype type, MPI_Status *status)
{
    return fails('w') ? MPI_ERR_IO
                      : __real_MPI_File_write_at(file, offset, items, count, type, status);
}

int __wrap_fsync(int descriptor)
{
    struct stat about;
    fstat(descriptor, &about);
    return fails(S_ISDIR(about.st_mode) ? 'd' : 's') ? -1 : __real_fsync(descriptor);
}

int __wrap_fallocate(int descriptor, int mode, off_t offset, off_t size)
{
    return fails('a') ? -1 : __real_fallocate(descriptor, mode, offset, size);
}

int __wrap_rename(const char *from, const char *to)
{
    return fails('r') ? -1 : __real_rename(from, to);
}
/* NOLINTEND(bugprone-reserved-identifier) */

void kill_at(int victim, int n)
{
    killing = true;
    countdown = rank == victim ? n : 0;
}

/* The checkpoint is whole and of this step, and nothing else is left, on the disk or in HDF5. */
static void require_only(state *s, int64_t expected)
{
    int64_t step;
    glob_t hidden;
    OK(meshprep_results_read(s->results, "fault.h5", NULL, &step));
    REQUIRE(step == expected);
    REQUIRE(glob(".fault.h5*", 0, NULL, &hidden) == GLOB_NOMATCH);
    REQUIRE(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) == 0);
    MPI_Barrier(comm);
}

void check_faults(state *s)
{
    int64_t step = 0;
    state_fill(s);
    memset(calls, 0, sizeof calls);
    OK(meshprep_results_write(s->results, "fault.h5", 0, step));
    REQUIRE(!strcmp(calls, rank == 0 ? "awsrd" : "ws"));

    /* Each call of each rank finds the disk full in turn. */
    for (int victim = 0; victim < meshprep_part_tables(s->part)->parts; victim++)
        for (int n = 1, status = MESHPREP_FAILED; status != MESHPREP_OK; n++) {
            countdown = rank == victim ? n : 0;
            status = meshprep_results_write(s->results, "fault.h5", 0, step + 1);
            countdown = 0;
            REQUIRE(status == MESHPREP_OK ? n > 2 : refused_everywhere(status, strerror(ENOSPC)));
            step += status == MESHPREP_OK || strstr(meshprep_error(), "the file is whole");
            require_only(s, step);
        }

    struct rlimit old;
    getrlimit(RLIMIT_FSIZE, &old);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){20000, old.rlim_max});
    int status = meshprep_results_write(s->results, "fault.h5", 0, step + 1);
    setrlimit(RLIMIT_FSIZE, &old);
    REFUSED(strerror(EFBIG), status);
    require_only(s, step);
}

static void check_bad_arrays(meshprep_results *r, void *u)
{
    char long_name[300] = "";
    memset(long_name, 'n', sizeof long_name - 1);
    REFUSED("needs a name", meshprep_results_add(r, "", MESHPREP_CELL, 0, 1, 0, u));
    REFUSED("needs a name", meshprep_results_add(r, rank ? "u" : NULL, MESHPREP_CELL, 0, 1, 0, u));
    REFUSED("more than 200", meshprep_results_add(r, long_name, MESHPREP_CELL, 0, 1, 0, u));
    REFUSED("one name in HDF5", meshprep_results_add(r, "%2E", MESHPREP_CELL, 0, 1, 0, u));
    REFUSED("\"u\" must be on", meshprep_results_add(r, "u", MESHPREP_BND, 0, 1, 0, u));
    REFUSED("\"u\" needs a width", meshprep_results_add(r, "u", MESHPREP_CELL, 0, 0, 0, u));
    REFUSED("must be 0", meshprep_results_add(r, "u", MESHPREP_NODE, 2, 1, 0, u));
    REFUSED("0 to 64", meshprep_results_add(r, "u", MESHPREP_CELL, 65, 1, 0, u));
    REFUSED("only faces", meshprep_results_add(r, "u", MESHPREP_CELL, 0, 1, MESHPREP_DIRECTED, u));
    REFUSED("flags", meshprep_results_add(r, "u", MESHPREP_CELL, 0, 1, 4, u));
    REFUSED("are NULL", meshprep_results_add(r, "u", MESHPREP_CELL, 0, 1, 0, rank ? NULL : u));
    REFUSED("degree", meshprep_results_add(r, "u", MESHPREP_UNKNOWN, 65, 1, 0, u));
    REFUSED("differ", meshprep_results_add(r, "u", MESHPREP_CELL, 0, 1 + rank, 0, u));
    REFUSED("offsets", meshprep_results_add_ragged(r, "u", NULL, 0, u));
}

/* Many arrays with the longest names, and numbers that arithmetic would change. */
static void check_extremes(const meshprep_part *part)
{
    enum { ARRAYS = 120 };
    const uint64_t odd[] = {0x7ff0000000000001, 0x8000000000000000, 1, 0xfff8000000000123};
    meshprep_local held = meshprep_part_tables(part)->faces.held;
    uint64_t(*u)[4] = mesh_allocate(memory, held, sizeof odd, false);
    meshprep_results *r;
    meshprep_contents *contents;
    OK(meshprep_results_new(part, &r));
    OK(meshprep_results_write(r, "empty.h5", 0, 0));
    OK(meshprep_results_read(r, "empty.h5", NULL, NULL));
    for (meshprep_local i = 0; i < held; i++)
        memcpy(u[i], odd, sizeof odd);
    for (int a = 0; a < ARRAYS; a++) {
        char *name = mesh_format(memory, "%03d%197s", a, "");
        memset(name + 3, '/', 197);
        OK(meshprep_results_add(r, name, MESHPREP_FACE, 0, 4, MESHPREP_DIRECTED | a % 2, u));
    }
    OK(meshprep_results_write(r, "many.h5", -1.5, INT64_MAX));
    memset(u, 0, (size_t)held * sizeof odd);
    OK(meshprep_results_read(r, "many.h5", NULL, NULL));
    for (meshprep_local i = 0; i < held; i++)
        REQUIRE(!memcmp(u[i], odd, sizeof odd));
    meshprep_results_destroy(r);

    OK(meshprep_contents_load("many.h5", &contents));
    REQUIRE(contents->count == ARRAYS && contents->time == -1.5 && contents->step == INT64_MAX);
    const meshprep_array *a = contents->arrays[7];
    REQUIRE(!strncmp(a->name, "007//", 5) && a->on == MESHPREP_FACE && a->width == 4);
    REQUIRE(a->flags == (MESHPREP_DIRECTED | MESHPREP_INTEGERS) && !a->ragged && !a->degree);
    meshprep_contents_destroy(contents);
}

void check_misuse(state *s)
{
    meshprep_results *r = s->results;
    meshprep_local held = meshprep_part_tables(s->part)->cells.held;
    int64_t *offsets = mesh_allocate(memory, held + 1, sizeof *offsets, true);
    void *u = s->arrays[0].values;
    state_fill(s);
    check_bad_arrays(r, u);
    REFUSED("finite", meshprep_results_write(r, "x.h5", NAN, 0));
    REFUSED("the step", meshprep_results_write(r, "x.h5", 0, rank));
    REFUSED("the path", meshprep_results_write(r, rank ? "y.h5" : "x.h5", 0, 0));
    REFUSED("No such file", meshprep_results_write(r, "nowhere/x.h5", 0, 0));
    REFUSED("holds a mesh", meshprep_results_write(r, "a.h5", 0, 0));
    REFUSED("not a file of results", meshprep_results_read(r, "a.h5", NULL, NULL));
    REFUSED("nor any HDF5", meshprep_results_read(r, "in.msh", NULL, NULL));
    REFUSED("No such file", meshprep_results_read(r, "x.h5", NULL, NULL));

    /* After all that the arrays are as they were. Each must match the file's. */
    OK(meshprep_results_write(r, "x.h5", 0, 0));
    OK(meshprep_results_add_ragged(r, ".", offsets, 0, NULL));
    REFUSED("other numbers of values", meshprep_results_read(r, "x.h5", NULL, NULL));
    OK(meshprep_results_add(r, "mean", MESHPREP_CELL, 0, 1, MESHPREP_INTEGERS, u));
    REFUSED("\"mean\" has 2 reals on each cell, not 1 integer on each cell",
            meshprep_results_read(r, "x.h5", NULL, NULL));
    offsets[held] = 1;
    REFUSED("as a ghost", meshprep_results_add_ragged(r, "v", offsets, 0, u));
    check_extremes(s->part);
    REFUSED("has no array \"mean\"", meshprep_results_read(r, "many.h5", NULL, NULL));
}
