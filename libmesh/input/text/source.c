#include "input/text/source.h"

#include "core/comm/collective.h"
#include "core/comm/range.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int read_units(mesh_scope *scope, const mesh_source *source, int64_t first, int64_t count,
                      char *bytes)
{
    int64_t offset = source->encoding.mark + first * source->encoding.width;
    for (int64_t done = 0, size = count * source->encoding.width; done < size;) {
        ssize_t got = pread(source->descriptor, bytes + done, (size_t)(size - done), offset + done);
        if (got > 0)
            done += got;
        else if (got == 0 || errno != EINTR)
            return FAIL_AT(scope, 0, "%s: cannot read: %s", source->name,
                           got ? strerror(errno) : "the file has become shorter");
    }
    return MESH_OK;
}

static void close_source(void *memory)
{
    close(((mesh_source *)memory)->descriptor);
}

static int measure(mesh_scope *scope, mesh_source *source, int64_t bytes)
{
    int64_t head = MESH_MIN(bytes, 1024);
    source->encoding = (mesh_encoding){.width = 1};
    TRY(read_units(scope, source, 0, head, source->window));
    source->encoding = mesh_encoding_detect(source->window, head);
    source->size = (bytes - source->encoding.mark) / source->encoding.width;
    if (source->size) {
        TRY(read_units(scope, source, source->size - 1, 1, source->window));
        source->size -= mesh_encoding_unit(source->encoding, source->window) == MESH_CONTROL_Z;
    }
    mesh_source_select(source, (mesh_span){0, source->size});
    return MESH_OK;
}

int mesh_source_open(mesh_scope *scope, const char *path, const char *name, mesh_source **source)
{
    NEW_ZERO(scope, *source, 1);
    (*source)->name = name;
    (*source)->path = path;
    /* Without O_NONBLOCK, a named pipe would wait for a writer. */
    (*source)->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if ((*source)->descriptor < 0)
        return FAIL_AT(scope, 0, "%s: cannot open: %s", name, strerror(errno));
    mesh_on_release(*source, close_source);
    struct stat status;
    if (fstat((*source)->descriptor, &status) != 0)
        return FAIL_AT(scope, 0, "%s: cannot read: %s", name, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return FAIL_AT(scope, 0, "%s: cannot read: it is not a regular file", name);
    return measure(scope, *source, status.st_size);
}

static void empty_window(mesh_source *source, int64_t position)
{
    source->origin = position;
    source->at = source->end = source->window;
    source->window[0] = '\0';
}

void mesh_source_select(mesh_source *source, mesh_span span)
{
    source->span = span;
    empty_window(source, span.first);
}

void mesh_source_seek(mesh_source *source, int64_t position)
{
    if (position >= source->origin && position - source->origin <= source->end - source->window)
        source->at = source->window + (position - source->origin);
    else
        empty_window(source, position);
}

const mesh_source_piece *mesh_source_piece_at(const mesh_source *source, int64_t position)
{
    ASSERT(source->piece_count > 0);
    int64_t low = 0;
    for (int64_t high = source->piece_count - 1; low < high;) {
        int64_t middle = (low + high) / 2;
        if (position < source->pieces[middle].span.last)
            high = middle;
        else
            low = middle + 1;
    }
    return &source->pieces[low];
}

/* A char for each unit. `text` needs room for the units as they are in the file. */
static int read_narrowed(mesh_scope *scope, const mesh_source *file, int64_t first, int64_t count,
                         char *text)
{
    mesh_encoding encoding = file->encoding;
    TRY(read_units(scope, file, first, count, text));
    for (int64_t i = 0; encoding.width > 1 && i < count; i++) {
        uint32_t unit = mesh_encoding_unit(encoding, text + i * encoding.width);
        text[i] = (char)MESH_MIN(unit, 0xff);
    }
    return MESH_OK;
}

static int read_pieces(mesh_scope *scope, const mesh_source *source, mesh_span span, char *text)
{
    while (span.first < span.last) {
        const mesh_source_piece *piece = mesh_source_piece_at(source, span.first);
        int64_t first = span.first + piece->shift;
        int64_t count = MESH_MIN(span.last, piece->span.last) - span.first;
        int64_t in_file = MESH_MIN(count, piece->file->size - first);
        TRY(read_narrowed(scope, piece->file, first, in_file, text));
        memset(text + in_file, '\n', (size_t)(count - in_file));
        text += count;
        span.first += count;
    }
    return MESH_OK;
}

int mesh_source_fill(mesh_scope *scope, mesh_source *source)
{
    int64_t first = mesh_source_tell(source);
    int64_t count = MESH_MIN(mesh_source_left(source), MESH_WINDOW);
    empty_window(source, first);
    if (source->piece_count)
        TRY(read_pieces(scope, source, (mesh_span){first, first + count}, source->window));
    else
        TRY(read_narrowed(scope, source, first, count, source->window));
    source->window[count] = '\0';
    source->end = source->window + count;
    return MESH_OK;
}

int mesh_source_text(mesh_scope *scope, const mesh_source *source, mesh_span span, char **utf8)
{
    SCOPE(work, scope);
    if (source->piece_count) {
        const mesh_source_piece *piece = mesh_source_piece_at(source, span.first);
        source = piece->file;
        span = (mesh_span){MESH_MIN(span.first + piece->shift, source->size),
                           MESH_MIN(span.last + piece->shift, source->size)};
    }
    int64_t count = span.last - span.first;
    char *bytes;
    NEW(work, bytes, count * source->encoding.width);
    TRY(read_units(scope, source, span.first, count, bytes));
    return mesh_text_convert(scope, source->encoding, bytes, count, utf8);
}

int mesh_source_count_lines(mesh_scope *scope, mesh_source *source, mesh_span span, int64_t *count)
{
    mesh_source_select(source, span);
    char previous = '\0';
    while (mesh_source_left(source)) {
        TRY(mesh_source_fill(scope, source));
        for (const char *c = source->at; c < source->end; previous = *c++)
            *count += *c == '\r' || (*c == '\n' && previous != '\r');
        source->at = source->end;
    }
    return MESH_OK;
}

/* Nobody counts lines until there is an error to report. */
void mesh_source_fail(mesh_scope *scope, mesh_source *source, int64_t position, const char *format,
                      ...)
{
    char cause[sizeof scope->context->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    int64_t line = 1;
    mesh_span before = {0, position};
    if (source->piece_count) {
        const mesh_source_piece *piece = mesh_source_piece_at(source, position);
        source = piece->file;
        before.last = MESH_MIN(position + piece->shift, source->size);
    }
    if (source->binary)
        mesh_fail(scope, position, "%s: byte %" PRId64 ": %s", source->name, position, cause);
    else if (mesh_source_count_lines(scope, source, before, &line) == MESH_OK)
        mesh_fail(scope, position, "%s: line %" PRId64 ": %s", source->name, line, cause);
}

mesh_span mesh_deal(const mesh_context *context, mesh_dealer *dealer, mesh_span span)
{
    int64_t length = span.last - span.first;
    int64_t ends[2];
    for (int i = 0; i < 2; i++) {
        int64_t end = mesh_share(dealer->total, context->rank + i, context->size) - dealer->dealt;
        ends[i] = span.first + MESH_MIN(MESH_MAX(end, 0), length);
    }
    dealer->dealt += length;
    return (mesh_span){ends[0], ends[1]};
}

mesh_span mesh_own_share(const mesh_scope *scope, int64_t total)
{
    const mesh_context *context = scope->context;
    return (mesh_span){mesh_share(total, context->rank, context->size),
                       mesh_share(total, context->rank + 1, context->size)};
}

int mesh_source_gather_places(mesh_scope *scope, const mesh_source *source, int64_t count,
                              const int64_t *mine, int64_t *total, int64_t **all)
{
    *total = count;
    TRY(mesh_reduce(scope, MPI_SUM, 1, total));
    if (*total > MESH_MAX_SECTIONS)
        return FAIL(scope, "%s: there are more than %d sections", source->name, MESH_MAX_SECTIONS);
    return mesh_allgather(scope, count, sizeof *mine, mine, total, all);
}
