/* A file of any size, seen through a small window.
 *
 * Positions count code units from the end of the byte-order mark. The window has one char per
 * unit, so a parser sees ASCII whatever the encoding; mesh_source_text gives the true characters.
 * Every rank opens the file for itself, and a function is collective only where it says so.
 */
#ifndef MESH_INPUT_TEXT_SOURCE_H
#define MESH_INPUT_TEXT_SOURCE_H

#include "input/text/encoding.h"

enum { MESH_WINDOW = 1 << 16, MESH_MAX_SECTIONS = 1 << 20 };

/* The positions, or the items, from `first` up to `last`. */
typedef struct {
    int64_t first, last;
} mesh_span;

static inline bool mesh_span_has(mesh_span span, int64_t i)
{
    return i >= span.first && i < span.last;
}

typedef struct {
    bool by_line;        /* a record must be on one line; if not, a line's end is a space */
    const char *comment; /* NULL, or what begins a comment that runs to the end of its line */
    const char *commas;  /* NULL, or the characters of which one may follow a number */
} mesh_syntax;

typedef struct {
    const char *name; /* for messages */
    const char *path; /* of a regular file with these contents, unpacked, to hand to a library */
    int descriptor;
    mesh_encoding encoding;
    int64_t size;
    bool binary; /* messages name a byte, not a line */
    mesh_syntax syntax;

    /* For companion.h. Without a home, the file can name no other. */
    struct mesh_home *home;
    const char *folder; /* in which the file was found: empty, or with a slash at its end */
    int depth;          /* 0 for the input */

    /* For splice.h. A source that has pieces is no file, but these, one after another. */
    int64_t piece_count;
    struct mesh_source_piece *pieces;

    mesh_span span;       /* the selection: nothing outside it is seen */
    int64_t origin;       /* the position of window[0] */
    const char *at, *end; /* the cursor, and the NUL that follows the window's contents */
    char window[4 * MESH_WINDOW + 1];
} mesh_source;

typedef struct mesh_source_piece {
    mesh_span span; /* in the whole; not empty */
    mesh_source *file;
    int64_t shift; /* from a position in the whole to that in the file, past whose end is an LF */
} mesh_source_piece;

/* The piece that has a position, or else the last. The source must have pieces. */
const mesh_source_piece *mesh_source_piece_at(const mesh_source *source, int64_t position);

/* Selects the whole file, which stays open as long as the scope. Messages call it `name`. */
int mesh_source_open(mesh_scope *scope, const char *path, const char *name, mesh_source **source);
/* Puts the cursor at the start of a new selection. */
void mesh_source_select(mesh_source *source, mesh_span span);
void mesh_source_seek(mesh_source *source, int64_t position);
/* Moves the window to the cursor. */
int mesh_source_fill(mesh_scope *scope, mesh_source *source);
/* A span of the file as a UTF-8 string. In a source that has pieces, it must be within a line. */
int mesh_source_text(mesh_scope *scope, const mesh_source *source, mesh_span span, char **utf8);
/* Adds to `count` the lines that end in a span. Changes the selection. */
int mesh_source_count_lines(mesh_scope *scope, mesh_source *source, mesh_span span, int64_t *count);

static inline int64_t mesh_source_tell(const mesh_source *source)
{
    return source->origin + (source->at - source->window);
}

/* What is left of the selection. */
static inline int64_t mesh_source_left(const mesh_source *source)
{
    return source->span.last - mesh_source_tell(source);
}

/* Has the window show `count` more characters, at most MESH_WINDOW, or else all that are left. */
static inline int mesh_source_need(mesh_scope *scope, mesh_source *source, int64_t count)
{
    ASSERT(count <= MESH_WINDOW);
    int64_t shown = source->end - source->at;
    return shown >= count || shown == mesh_source_left(source) ? MESH_OK
                                                               : mesh_source_fill(scope, source);
}

/* FAIL_AT, with the file's name and the line or byte of the position before the message. */
#define FAIL_IN(scope, source, position, ...)                                                      \
    (mesh_source_fail(scope, source, position, __VA_ARGS__), MESH_FAILED)
void mesh_source_fail(mesh_scope *scope, mesh_source *source, int64_t position, const char *format,
                      ...) MESH_PRINTF(4, 5);

/* Deals several spans to the ranks as if they were one, so that the shares, rank by rank, are in
 * the order of the spans. Start with {total length}; each call gives this rank's part of a span. */
typedef struct {
    int64_t total, dealt;
} mesh_dealer;

mesh_span mesh_deal(const mesh_context *context, mesh_dealer *dealer, mesh_span span);
/* This rank's share of `total` positions or items. */
mesh_span mesh_own_share(const mesh_scope *scope, int64_t total);
/* Collective. Gives every rank the places at which all have found a section of the file. Fails if
 * there are more than MESH_MAX_SECTIONS, so a rank may stop at one more than that. */
int mesh_source_gather_places(mesh_scope *scope, const mesh_source *source, int64_t count,
                              const int64_t *mine, int64_t *total, int64_t **all);

#endif
