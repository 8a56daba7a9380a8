/* The beginning of a file, by which its format is recognised. */
#ifndef MESH_INPUT_FORMATS_COMMON_HEAD_H
#define MESH_INPUT_FORMATS_COMMON_HEAD_H

#include "input/text/source.h"

typedef struct {
    const char *name; /* what the user called the file */
    const char
        *text;      /* a char for each code unit, then a NUL; binary files have others before it */
    int64_t length; /* at most MESH_WINDOW */
    const char *start; /* in `text`, past any spaces and blank lines */
} mesh_head;

/* The head is the source's window, and lasts until that moves. */
int mesh_head_of(mesh_scope *scope, mesh_source *source, mesh_head *head);

/* Moves a head on to the first word that is not in a comment, of whatever format. */
int mesh_head_pass_comments(mesh_scope *scope, mesh_source *source, mesh_head *head);
/* Moves a head on to the first line that begins in its second half or later. */
int mesh_head_advance(mesh_scope *scope, mesh_source *source, mesh_head *head);

/* Whether these bytes are among the first `limit`. */
bool mesh_head_holds(const mesh_head *head, int64_t limit, const char *bytes);
/* Whether some line begins with this word, in any case. */
bool mesh_head_has_line(const mesh_head *head, const char *word);

/* Case does not matter. */
bool mesh_text_begins(const char *text, const char *prefix);
const char *mesh_text_skip_spaces(const char *text);
/* The first word of the next line that has one, or the end of the text. */
const char *mesh_text_next_line(const char *text);

#endif
