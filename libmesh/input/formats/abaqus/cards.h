/* The syntax of keyword lines: `*KEYWORD, NAME=value, FLAG`, in any case and with any spaces. */
#ifndef MESH_INPUT_FORMATS_ABAQUS_CARDS_H
#define MESH_INPUT_FORMATS_ABAQUS_CARDS_H

#include "input/text/outline.h"

/* The keyword of the card that HOHQMesh's comments make. */
#define MESH_ABAQUS_HOHQMESH "HOHQMesh"

typedef struct {
    const char *name; /* in capitals, without spaces */
    const char *value;
} mesh_abaqus_parameter;

/* A keyword line and its data lines. */
typedef struct {
    int64_t place;
    const char *keyword; /* as a parameter's name, and without the star */
    int count;
    mesh_abaqus_parameter *parameters;
    mesh_span body;
    int64_t instance;
} mesh_abaqus_card;

/* Collective. The cards of a file and of those that it includes. If there are such, `source` is
 * replaced by the whole. */
int mesh_abaqus_read_cards(mesh_scope *scope, mesh_source **source, int64_t *count,
                           mesh_abaqus_card **cards);

bool mesh_abaqus_is(const mesh_abaqus_card *card, const char *keyword);
/* A parameter's value, "" if it has none, or NULL if the card lacks it. */
const char *mesh_abaqus_value(const mesh_abaqus_card *card, const char *name);
/* The same, but fails unless there is a value. */
int mesh_abaqus_require(mesh_scope *scope, mesh_source *source, const mesh_abaqus_card *card,
                        const char *name, const char **value);
/* Takes the spaces and the quotes from around a value, in place. */
char *mesh_abaqus_trim(char *text);

/* Reads up to `count` reals from a data line. Those that it omits or leaves empty are 0. */
int mesh_abaqus_reals(mesh_scope *scope, mesh_source *source, int count, double *values);

#endif
