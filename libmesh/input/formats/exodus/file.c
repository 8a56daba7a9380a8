#include "input/formats/exodus/file.h"

#include "input/formats/common/cdf.h"

#include <errno.h>
#include <inttypes.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SLAB_ROWS = 1 << 14, BEST_COMPRESSION = 1032 /* that deflate can reach */ };

struct exodus_file {
    FILE *stream;
    int64_t size;
    void *image; /* NULL, or the file mapped into memory */
    struct rlimit old_limit;
    bool is_open, is_classic;
    int id;
    int record_dimension; /* of a classic file, or -1 */
    mesh_cdf_records records;
};

exodus_name exodus_named(const char *format, ...)
{
    exodus_name name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name.text, sizeof name.text, format, arguments);
    va_end(arguments);
    return name;
}

static void close_file(void *memory)
{
    exodus_file *file = memory;
    setrlimit(RLIMIT_NOFILE, &file->old_limit);
    if (file->is_open)
        nc_close(file->id);
    if (file->image)
        munmap(file->image, (size_t)file->size);
    if (file->stream)
        fclose(file->stream);
}

/* Starts libnetcdf without its configuration files, the user's keys for servers, or plug-ins. */
static int start_library(mesh_scope *scope)
{
    static const char *const settings[][2] = {{"NCRCENV_IGNORE", "1"},
                                              {"HOME", "/dev/null"},
                                              {"HDF5_PLUGIN_PRELOAD", "::"},
                                              {"HDF5_PLUGIN_PATH", "/dev/null"}};
    for (int i = 0; i < MESH_LENGTH(settings); i++)
        if (setenv(settings[i][0], settings[i][1], 1) != 0)
            return FAIL(scope, "out of memory");
    int status = nc_initialize();
    return status ? FAIL(scope, "libnetcdf cannot start: %s", nc_strerror(status)) : MESH_OK;
}

/* An HDF5 file can name others, as links or as the storage of a dataset, and libnetcdf has no
 * setting against that. So it is left just the descriptors that it needs for the input. */
static int ration_descriptors(mesh_scope *scope, const exodus_file *file, int needed)
{
    int lowest_free = dup(fileno(file->stream));
    struct rlimit limit = {(rlim_t)lowest_free + (rlim_t)needed, file->old_limit.rlim_max};
    if (lowest_free < 0 || close(lowest_free) != 0 || setrlimit(RLIMIT_NOFILE, &limit) != 0)
        return FAIL(scope, "cannot keep libnetcdf to this file: %s", strerror(errno));
    return MESH_OK;
}

/* libnetcdf never sees the user's path, which it might take for a URL. */
static int hand_to_library(mesh_scope *scope, exodus_file *file, bool has_name)
{
    int descriptor = fileno(file->stream);
    exodus_name path = exodus_named("/proc/self/fd/%d", descriptor);
    /* HDF5 refuses a file that is in no folder, such as the copy of a stream. */
    if (!file->is_classic && !has_name) {
        void *image =
            mmap(NULL, (size_t)file->size, PROT_READ | PROT_WRITE, MAP_PRIVATE, descriptor, 0);
        if (image == MAP_FAILED)
            return FAIL(scope, "cannot map the file into memory: %s", strerror(errno));
        file->image = image;
    }
    TRY(start_library(scope));
    TRY(ration_descriptors(scope, file, file->image ? 0 : 1));
    int status = file->image
                     ? nc_open_mem("input", NC_NOWRITE, (size_t)file->size, file->image, &file->id)
                     : nc_open(path.text, NC_NOWRITE, &file->id);
    if (status)
        return FAIL(scope, "the file is damaged or cut short, or refers to another (%s)",
                    nc_strerror(status));
    file->is_open = true;
    if (file->is_classic)
        nc_inq_unlimdim(file->id, &file->record_dimension);
    return MESH_OK;
}

int exodus_open(mesh_scope *scope, const char *path, exodus_file **result)
{
    exodus_file *file;
    struct stat status;
    NEW(scope, file, 1);
    *file = (exodus_file){.record_dimension = -1};
    getrlimit(RLIMIT_NOFILE, &file->old_limit);
    mesh_on_release(file, close_file);
    file->stream = fopen(path, "rbe");
    if (!file->stream || fstat(fileno(file->stream), &status) != 0)
        return FAIL(scope, "cannot open it: %s", strerror(errno));
    file->size = status.st_size;
    file->is_classic = ungetc(getc(file->stream), file->stream) == 'C';
    if (file->is_classic)
        TRY(mesh_cdf_check(scope, file->stream, file->size, &file->records));
    if (file->records.whole < file->records.announced)
        mesh_report(scope, MESH_WARNING,
                    "the file is cut short, and has only %" PRId64 " of its %" PRId64 " time steps",
                    file->records.whole, file->records.announced);
    *result = file;
    return hand_to_library(scope, file, status.st_nlink > 0);
}

static int64_t length_of(const exodus_file *file, int dimension)
{
    size_t length = 0;
    if (dimension == file->record_dimension)
        return file->records.whole;
    nc_inq_dimlen(file->id, dimension, &length);
    return (int64_t)MESH_MIN(length, (size_t)INT64_MAX);
}

int64_t exodus_length(const exodus_file *file, const char *dimension)
{
    int id;
    return nc_inq_dimid(file->id, dimension, &id) == NC_NOERR ? length_of(file, id) : 0;
}

bool exodus_has(const exodus_file *file, const char *variable)
{
    int id;
    return nc_inq_varid(file->id, variable, &id) == NC_NOERR;
}

static int check(mesh_scope *scope, const exodus_array *array, int status)
{
    if (status == NC_NOERR)
        return MESH_OK;
    return FAIL(scope, "variable %s cannot be read (%s)", array->name.text, nc_strerror(status));
}

/* A netCDF-4 file need not store what it announces. Finds how the values are stored, and refuses
 * more of them than could be. */
static int inspect_storage(mesh_scope *scope, exodus_array *array, nc_type type)
{
    const exodus_file *file = array->file;
    size_t each;
    size_t chunk[EXODUS_MAX_RANK] = {0};
    int storage;
    TRY(check(scope, array, nc_inq_type(file->id, type, NULL, &each)));
    TRY(check(scope, array, nc_inq_var_chunking(file->id, array->id, &storage, chunk)));
    bool chunked = storage == NC_CHUNKED;
    if (!chunked && storage != NC_CONTIGUOUS && storage != NC_COMPACT)
        return FAIL(scope, "variable %s is stored in another file", array->name.text);
    double bytes = (double)each;
    for (int axis = 0; axis < array->rank; axis++)
        bytes *= (double)array->extent[axis];
    if (bytes > (double)file->size * (chunked ? BEST_COMPRESSION : 1))
        return FAIL(scope, "variable %s has %.0f bytes, which a file of %" PRId64 " cannot hold",
                    array->name.text, bytes, file->size);
    /* A slab of whole chunks has each of them unpacked only once. */
    if (chunked && chunk[0] > 0 && chunk[0] <= UINT32_MAX)
        array->slab = (int64_t)((SLAB_ROWS + chunk[0] - 1) / chunk[0] * chunk[0]);
    return MESH_OK;
}

int exodus_find(mesh_scope *scope, const exodus_file *file, const char *variable, int rank,
                const int64_t *extent, exodus_array *array)
{
    ASSERT(rank <= EXODUS_MAX_RANK);
    *array = (exodus_array){.file = file, .name = exodus_named("%s", variable), .slab = SLAB_ROWS};
    if (nc_inq_varid(file->id, variable, &array->id) != NC_NOERR)
        return FAIL(scope, "the variable %s is missing", variable);
    TRY(check(scope, array, nc_inq_varndims(file->id, array->id, &array->rank)));
    if (array->rank != rank)
        return FAIL(scope, "variable %s has %d dimensions, not %d", variable, array->rank, rank);
    int dimensions[EXODUS_MAX_RANK];
    nc_type type;
    TRY(check(scope, array, nc_inq_var(file->id, array->id, NULL, &type, NULL, dimensions, NULL)));
    for (int axis = 0; axis < rank; axis++) {
        array->extent[axis] = length_of(file, dimensions[axis]);
        if (extent[axis] != EXODUS_ANY && extent[axis] != array->extent[axis])
            return FAIL(scope, "variable %s has a dimension of length %" PRId64 ", not %" PRId64,
                        variable, array->extent[axis], extent[axis]);
    }
    return file->is_classic ? MESH_OK : inspect_storage(scope, array, type);
}

mesh_span exodus_slab(const exodus_array *array, mesh_span rest)
{
    int64_t end = (rest.first / array->slab + 1) * array->slab;
    return (mesh_span){rest.first, MESH_MIN(end, rest.last)};
}

exodus_box exodus_rows(const exodus_array *array, mesh_span rows)
{
    return (exodus_box){{rows.first}, {rows.last - rows.first, array->extent[1], array->extent[2]}};
}

/* The values start as zeros, since HDF5 may leave those that were never written as they are. */
static int read_box(mesh_scope *scope, const exodus_array *array, exodus_box box, nc_type type,
                    void **values)
{
    size_t first[EXODUS_MAX_RANK] = {0};
    size_t count[EXODUS_MAX_RANK] = {0};
    int64_t total = 1;
    for (int axis = 0; axis < array->rank; axis++) {
        ASSERT(box.first[axis] + box.count[axis] <= array->extent[axis]);
        first[axis] = (size_t)box.first[axis];
        count[axis] = (size_t)box.count[axis];
        total *= box.count[axis];
    }
    MESH_ASSIGN(*values, mesh_allocate(scope, total, type == NC_CHAR ? 1 : 8, true));
    if (!total)
        return MESH_OK;
    int file = array->file->id;
    if (type == NC_CHAR)
        return check(scope, array, nc_get_vara_text(file, array->id, first, count, *values));
    if (type == NC_INT64)
        return check(scope, array, nc_get_vara_longlong(file, array->id, first, count, *values));
    return check(scope, array, nc_get_vara_double(file, array->id, first, count, *values));
}

int exodus_integers(mesh_scope *scope, const exodus_array *array, exodus_box box, int64_t **values)
{
    void *memory;
    TRY(read_box(scope, array, box, NC_INT64, &memory));
    *values = memory;
    return MESH_OK;
}

int exodus_reals(mesh_scope *scope, const exodus_array *array, exodus_box box, double **values)
{
    void *memory;
    TRY(read_box(scope, array, box, NC_DOUBLE, &memory));
    *values = memory;
    return MESH_OK;
}

bool exodus_is_unwritten(double value)
{
    return value == NC_FILL_DOUBLE || value == (double)NC_FILL_FLOAT;
}

int exodus_names(mesh_scope *scope, const exodus_file *file, const char *variable, int64_t count,
                 char ***names)
{
    SCOPE(work, scope);
    exodus_array array = {0};
    void *bytes = "";
    if (count && exodus_has(file, variable)) {
        TRY(exodus_find(scope, file, variable, 2, (int64_t[]){count, EXODUS_ANY}, &array));
        TRY(read_box(work, &array, exodus_rows(&array, (mesh_span){0, count}), NC_CHAR, &bytes));
    }
    NEW(scope, *names, count);
    for (int64_t i = 0; i < count; i++) {
        /* A name ends at a NUL, and Fortran programs pad it with spaces. */
        const char *name = (const char *)bytes + i * array.extent[1];
        int64_t length = (int64_t)strnlen(name, (size_t)array.extent[1]);
        while (length > 0 && name[length - 1] == ' ')
            length--;
        TRY(mesh_text_convert(scope, (mesh_encoding){.width = 1}, name, length, &(*names)[i]));
    }
    return MESH_OK;
}

exodus_name exodus_attribute(const exodus_array *array, const char *attribute)
{
    char text[NC_MAX_NAME + 1] = "";
    char *string = NULL;
    nc_type type;
    size_t length;
    int file = array->file->id;
    if (nc_inq_att(file, array->id, attribute, &type, &length) != NC_NOERR)
        length = 0;
    if (length && type == NC_CHAR && length < sizeof text)
        nc_get_att_text(file, array->id, attribute, text);
    if (length == 1 && type == NC_STRING)
        nc_get_att_string(file, array->id, attribute, &string);
    exodus_name result = exodus_named("%s", string ? string : text);
    nc_free_string(1, &string);
    for (char *c = result.text; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    return result;
}
