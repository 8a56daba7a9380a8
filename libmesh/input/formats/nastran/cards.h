/* The syntax of bulk data: cards in small, large and free fields, with their continuations. */
#ifndef MESH_INPUT_FORMATS_NASTRAN_CARDS_H
#define MESH_INPUT_FORMATS_NASTRAN_CARDS_H

#include "input/text/words.h"

enum { MESH_NASTRAN_LINE = 1024, MESH_NASTRAN_FIELD = 40, MESH_NASTRAN_FIELDS = 24 };

/* A line is in upper case, with tabs expanded and without its comment. */
typedef struct {
    int64_t position;
    char name[MESH_NASTRAN_FIELD]; /* of the card that it begins, or "" */
    bool large;
    char text[MESH_NASTRAN_LINE + 8];
} mesh_nastran_line;

/* Fields beyond those of any element are not kept. */
typedef struct {
    mesh_source *source;
    int64_t position;
    char name[MESH_NASTRAN_FIELD];
    int count;
    char fields[MESH_NASTRAN_FIELDS][MESH_NASTRAN_FIELD];
} mesh_nastran_card;

/* Reads on to the next line that begins a card. At the end of the selection, that is the line's
 * position, and its name is "". */
int mesh_nastran_next(mesh_scope *scope, mesh_source *source, mesh_nastran_line *line);
/* Reads the card that begins with the line just read, and then does as mesh_nastran_next. */
int mesh_nastran_read_card(mesh_scope *scope, mesh_source *source, mesh_nastran_line *line,
                           mesh_nastran_card *card);
/* Reads the card that begins at a position. Changes the selection. */
int mesh_nastran_card_at(mesh_scope *scope, mesh_source *source, int64_t position,
                         mesh_nastran_card *card);

/* Whether a line has this name and then a number. That tells a card from a command or a title. */
bool mesh_nastran_is_numbered(const char *line, const char *name);
/* Whether a name is one of the words, and whether it begins with one. */
bool mesh_nastran_is_any(const char *name, const char *words);
bool mesh_nastran_begins_with_any(const char *name, const char *words);

/* Field 0 follows the name. A blank field is 0. */
int mesh_nastran_integer(mesh_scope *scope, const mesh_nastran_card *card, int i, const char *what,
                         int64_t least, int64_t most, int64_t *value);
/* Three reals, from field i on. */
int mesh_nastran_point(mesh_scope *scope, const mesh_nastran_card *card, int i, double x[3]);

#endif
