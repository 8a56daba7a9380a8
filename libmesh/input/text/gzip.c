#include "input/text/gzip.h"

#include "core/base/feature.h"
#include "core/comm/collective.h"
#include "core/store/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const unsigned char gzip_mark[] = {0x1f, 0x8b};

char *mesh_unpacked_name(mesh_scope *scope, const char *name)
{
    const char *ending = strrchr(name, '.');
    if (!ending || strcasecmp(ending, ".gz") != 0)
        ending = name + strlen(name);
    return mesh_format(scope, "%.*s", (int)(ending - name), name);
}

static bool is_packed(const mesh_source *source)
{
    unsigned char first[sizeof gzip_mark];
    return pread(source->descriptor, first, sizeof first, 0) == sizeof first &&
           memcmp(first, gzip_mark, sizeof first) == 0;
}

#if MESH_HAS_ZLIB
#include <zlib.h>

/* Meshes grow some 3 to 30 times, and a run of one byte 1000 times. A file may unpack to the
 * allowance, plus GREATEST_GROWTH times the bytes that have been read of it. */
enum { ALLOWANCE = 64 << 20, GREATEST_GROWTH = 200 };

/* A file is a series of members, each with a header and a checksum, and then perhaps zeros. */
typedef struct {
    const mesh_source *packed;
    z_stream stream;
    int64_t read;   /* bytes of the file */
    bool in_member; /* one has begun, and not ended */
    int output;     /* a descriptor, or -1 */
    unsigned char in[MESH_WINDOW];
    char out[MESH_WINDOW + 1];
} unpacker;

static void end_unpacker(void *memory)
{
    unpacker *u = memory;
    inflateEnd(&u->stream);
    if (u->output >= 0)
        close(u->output);
}

static int64_t bytes_used(const unpacker *u)
{
    return u->read - u->stream.avail_in;
}

static int fail_damaged(mesh_scope *scope, const unpacker *u, const char *cause)
{
    return FAIL(scope, "%s: byte %" PRId64 ": the gzip data is damaged: %s", u->packed->name,
                bytes_used(u), cause);
}

static int fail_to_write(mesh_scope *scope, const unpacker *u)
{
    return FAIL(scope, "%s: cannot unpack it in %s: %s; set TMPDIR", u->packed->name,
                mesh_temporary_folder(), strerror(errno));
}

/* Leaves the stream without input only at the end of the file. */
static int feed(mesh_scope *scope, unpacker *u)
{
    while (u->stream.avail_in == 0) {
        ssize_t got = pread(u->packed->descriptor, u->in, sizeof u->in, u->read);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return FAIL(scope, "%s: cannot read: %s", u->packed->name, strerror(errno));
        u->stream.next_in = u->in;
        u->stream.avail_in = (uInt)MESH_MAX(got, 0);
        u->read += u->stream.avail_in;
    }
    return MESH_OK;
}

static int inflate_some(mesh_scope *scope, unpacker *u)
{
    int status = inflate(&u->stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR)
        return fail_damaged(scope, u, "the file ends too soon");
    if (status != Z_OK && status != Z_STREAM_END)
        return fail_damaged(scope, u, u->stream.msg ? u->stream.msg : zError(status));
    u->in_member = status == Z_OK;
    if (!u->in_member)
        inflateReset(&u->stream);
    return MESH_OK;
}

/* Fills `out`, unless the file ends first. */
static int unpack_block(mesh_scope *scope, unpacker *u, int64_t *length)
{
    z_stream *stream = &u->stream;
    stream->next_out = (Bytef *)u->out;
    stream->avail_out = MESH_WINDOW;
    while (stream->avail_out) {
        TRY(feed(scope, u));
        if (u->in_member || (stream->avail_in && *stream->next_in == gzip_mark[0])) {
            TRY(inflate_some(scope, u));
        } else if (stream->avail_in == 0) {
            break;
        } else if (*stream->next_in == 0) {
            stream->next_in++;
            stream->avail_in--;
        } else {
            return fail_damaged(scope, u, "other bytes follow its end");
        }
    }
    *length = MESH_WINDOW - stream->avail_out;
    u->out[*length] = '\0';
    return MESH_OK;
}

static int write_block(mesh_scope *scope, const unpacker *u, int64_t length)
{
    for (int64_t done = 0; done < length;) {
        ssize_t put = write(u->output, u->out + done, (size_t)(length - done));
        if (put < 0 && errno != EINTR)
            return fail_to_write(scope, u);
        done += MESH_MAX(put, 0);
    }
    return MESH_OK;
}

static int unpack_into(mesh_scope *scope, const mesh_source *packed, mesh_gzip_judge *judge,
                       const char *path)
{
    enum { EXPECT_GZIP_HEADER = 16 };
    SCOPE(work, scope);
    unpacker *u;
    NEW_ZERO(work, u, 1);
    u->packed = packed;
    u->output = -1;
    if (inflateInit2(&u->stream, MAX_WBITS + EXPECT_GZIP_HEADER) != Z_OK)
        return FAIL(scope, "%s: zlib cannot start", packed->name);
    mesh_on_release(u, end_unpacker);

    int64_t length;
    TRY(unpack_block(scope, u, &length));
    if (judge)
        TRY(judge(work, packed->name, u->out, length));
    u->output = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (u->output < 0)
        return fail_to_write(scope, u);
    for (int64_t total = length; length; total += length) {
        if (total > ALLOWANCE + GREATEST_GROWTH * bytes_used(u))
            return FAIL(scope,
                        "%s: its first %" PRId64 " bytes unpack to %" PRId64
                        " MiB, far more than a mesh's do; if it is one, unpack it first",
                        packed->name, bytes_used(u), total >> 20);
        TRY(write_block(scope, u, length));
        TRY(unpack_block(scope, u, &length));
    }
    /* A network's file system may tell only now that it is full. */
    int status = close(u->output);
    u->output = -1;
    return status == 0 ? MESH_OK : fail_to_write(scope, u);
}
#else
static int unpack_into(mesh_scope *scope, const mesh_source *packed, mesh_gzip_judge *judge,
                       const char *path)
{
    (void)judge;
    (void)path;
    TRY_IN(scope, packed->name,
           mesh_require_feature(scope, MESH_FEATURE_ZLIB, "a file under gzip"));
    return MESH_OK;
}
#endif

static int name_copy(mesh_scope *scope, char **path)
{
    TRY(mesh_temporary_new(scope, path));
    return mesh_temporary_invent(scope, NULL, *path);
}

static int open_copy(mesh_scope *scope, const char *path, mesh_source **source)
{
    const char *name = (*source)->name;
    FREE(*source);
    return mesh_source_open(scope, path, name, source);
}

int mesh_gzip_unpack(mesh_scope *scope, mesh_source **source)
{
    char *path;
    if (!is_packed(*source))
        return MESH_OK;
    TRY(name_copy(scope, &path));
    TRY(unpack_into(scope, *source, NULL, path));
    return open_copy(scope, path, source);
}

/* Collective. Gives each rank the path that the first rank of its machine has. */
static int path_of_first_on_machine(mesh_scope *scope, const char *own, char first[PATH_MAX])
{
    MPI_Comm machine;
    memcpy(first, own, PATH_MAX);
    TRY(mesh_agree(scope));
    if (scope->context->size == 1)
        return MESH_OK;
    MPI_Comm_split_type(scope->context->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Bcast(first, PATH_MAX, MPI_CHAR, 0, machine);
    MPI_Comm_free(&machine);
    return MESH_OK;
}

int mesh_gzip_unpack_together(mesh_scope *scope, mesh_gzip_judge *judge, mesh_source **source)
{
    char *path;
    char first[PATH_MAX];
    bool packed = is_packed(*source);
    TRY(mesh_agree_on_any(scope, &packed));
    if (!packed)
        return MESH_OK;
    TRY(name_copy(scope, &path));
    TRY(path_of_first_on_machine(scope, path, first));
    bool is_first = strcmp(first, path) == 0;
    if (is_first)
        TRY(unpack_into(scope, *source, judge, path));
    TRY(mesh_agree(scope));

    /* Each rank has a link of its own, so the copy lasts until the last is done with it. One that
     * cannot link, as its temporary folder is another, unpacks for itself. */
    if (!is_first && link(first, path) != 0)
        TRY(unpack_into(scope, *source, NULL, path));
    TRY(open_copy(scope, path, source));
    return mesh_agree(scope);
}
