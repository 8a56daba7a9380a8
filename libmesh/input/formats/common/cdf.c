#include "input/formats/common/cdf.h"

#include "input/text/binary.h"

#include <inttypes.h>

enum { DIMENSIONS = 10, VARIABLES = 11, ATTRIBUTES = 12, LONGEST_NAME = 256 };

typedef struct {
    FILE *file;
    int64_t size, at;
    int count_width, offset_width; /* in bytes */
    int64_t dimension_count;
    int64_t *lengths; /* of the dimensions; 0 for the unlimited one */
    int64_t record_variables, record_size;
    int64_t last_slice;       /* the size of a record variable's slice, without padding */
    int64_t first_record_end; /* where the last value of record 0 ends */
} header;

/* Sizes stop growing here, far beyond any file, so that two of them can be added. */
static const int64_t huge = INT64_MAX / 4;

static int64_t product(int64_t a, int64_t b)
{
    return b && a > huge / b ? huge : a * b;
}

static int64_t padded(int64_t size)
{
    return (size + 3) / 4 * 4;
}

static int damaged(mesh_scope *scope, const header *in, const char *why)
{
    return FAIL(scope, "byte %" PRId64 ": the netCDF header is damaged or cut short: %s", in->at,
                why);
}

static int read_number(mesh_scope *scope, header *in, int width, int64_t *value)
{
    unsigned char bytes[8];
    if (fread(bytes, 1, (size_t)width, in->file) != (size_t)width)
        return damaged(scope, in, "the file ends");
    uint64_t number = mesh_bits_of(bytes, width, true);
    in->at += width;
    *value = (int64_t)MESH_MIN(number, (uint64_t)huge);
    return MESH_OK;
}

/* A count of things that follow in the header, each of at least `each` bytes. */
static int read_count(mesh_scope *scope, header *in, int64_t each, int64_t *count)
{
    TRY(read_number(scope, in, in->count_width, count));
    if (product(*count, each) > in->size - in->at)
        return damaged(scope, in, "a count exceeds the rest of the file");
    return MESH_OK;
}

static int read_name(mesh_scope *scope, header *in, char name[LONGEST_NAME + 1])
{
    int64_t length;
    TRY(read_count(scope, in, 1, &length));
    if (length > LONGEST_NAME)
        return damaged(scope, in, "a name is too long");
    if (fread(name, 1, (size_t)padded(length), in->file) != (size_t)padded(length))
        return damaged(scope, in, "the file ends");
    in->at += padded(length);
    name[length] = '\0';
    for (int64_t i = 0; i < length; i++)
        if (name[i] < ' ' || name[i] > '~')
            name[i] = '?';
    return MESH_OK;
}

/* Gives the size of one value of the type. */
static int read_type(mesh_scope *scope, header *in, int64_t *size)
{
    static const int sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    int64_t type;
    TRY(read_number(scope, in, 4, &type));
    if (type < 1 || type >= MESH_LENGTH(sizes))
        return damaged(scope, in, "a type is unknown");
    *size = sizes[type];
    return MESH_OK;
}

static int begin_list(mesh_scope *scope, header *in, int expected, int64_t *count)
{
    enum { SHORTEST_ENTRY = 8 };
    int64_t tag;
    TRY(read_number(scope, in, 4, &tag));
    TRY(read_count(scope, in, SHORTEST_ENTRY, count));
    return tag == expected || !*count ? MESH_OK : damaged(scope, in, "a list has the wrong tag");
}

static int read_dimensions(mesh_scope *scope, header *in)
{
    char name[LONGEST_NAME + 1];
    TRY(begin_list(scope, in, DIMENSIONS, &in->dimension_count));
    NEW(scope, in->lengths, in->dimension_count);
    for (int64_t d = 0; d < in->dimension_count; d++) {
        TRY(read_name(scope, in, name));
        TRY(read_number(scope, in, in->count_width, &in->lengths[d]));
    }
    return MESH_OK;
}

static int skip_attributes(mesh_scope *scope, header *in)
{
    char name[LONGEST_NAME + 1];
    int64_t count;
    TRY(begin_list(scope, in, ATTRIBUTES, &count));
    for (int64_t a = 0; a < count; a++) {
        int64_t each;
        int64_t values;
        TRY(read_name(scope, in, name));
        TRY(read_type(scope, in, &each));
        TRY(read_count(scope, in, each, &values));
        in->at += padded(values * each);
        if (fseeko(in->file, in->at, SEEK_SET) != 0)
            return damaged(scope, in, "the file ends");
    }
    return MESH_OK;
}

/* Counts the values of a variable, or of one record of it. */
static int read_shape(mesh_scope *scope, header *in, int64_t *values, bool *in_records)
{
    int64_t rank;
    TRY(read_count(scope, in, in->count_width, &rank));
    *values = 1;
    *in_records = false;
    for (int64_t axis = 0; axis < rank; axis++) {
        int64_t d;
        TRY(read_number(scope, in, in->count_width, &d));
        if (d >= in->dimension_count || (axis > 0 && in->lengths[d] == 0))
            return damaged(scope, in, "a variable has a dimension that it cannot have");
        if (in->lengths[d] == 0)
            *in_records = true;
        else
            *values = product(*values, in->lengths[d]);
    }
    return MESH_OK;
}

static int check_variable(mesh_scope *scope, header *in)
{
    char name[LONGEST_NAME + 1];
    bool in_records;
    int64_t values;
    int64_t each;
    int64_t stated_size; /* is of no use, as it may have overflowed */
    int64_t begin;
    TRY(read_name(scope, in, name));
    TRY(read_shape(scope, in, &values, &in_records));
    TRY(skip_attributes(scope, in));
    TRY(read_type(scope, in, &each));
    TRY(read_number(scope, in, in->count_width, &stated_size));
    TRY(read_number(scope, in, in->offset_width, &begin));
    int64_t size = product(values, each);
    if (in_records) {
        in->record_variables++;
        in->record_size = MESH_MIN(in->record_size + padded(size), huge);
        in->last_slice = size;
        in->first_record_end = MESH_MAX(in->first_record_end, begin + size);
    } else if (begin + size > in->size) {
        return FAIL(scope,
                    "variable %s: the file is cut short; it has %" PRId64
                    " bytes, and the variable ends at byte %" PRId64,
                    name, in->size, begin + size);
    }
    return MESH_OK;
}

static int64_t count_whole_records(const header *in, int64_t announced)
{
    if (!in->record_variables)
        return announced;
    if (in->first_record_end > in->size)
        return 0;
    /* The slices of a lone variable are not padded. */
    int64_t stride = in->record_variables == 1 ? in->last_slice : in->record_size;
    return MESH_MIN(announced, 1 + (in->size - in->first_record_end) / stride);
}

int mesh_cdf_check(mesh_scope *scope, FILE *file, int64_t size, mesh_cdf_records *records)
{
    SCOPE(work, scope);
    header in = {.file = file, .size = size};
    int64_t letters;
    int64_t version;
    int64_t variables;
    TRY(read_number(scope, &in, 3, &letters));
    TRY(read_number(scope, &in, 1, &version));
    in.count_width = version == 5 ? 8 : 4;
    in.offset_width = version == 1 ? 4 : 8;
    TRY(read_number(scope, &in, in.count_width, &records->announced));
    TRY(read_dimensions(work, &in));
    TRY(skip_attributes(scope, &in));
    TRY(begin_list(scope, &in, VARIABLES, &variables));
    for (int64_t v = 0; v < variables; v++)
        TRY(check_variable(scope, &in));
    records->whole = count_whole_records(&in, records->announced);
    return MESH_OK;
}
