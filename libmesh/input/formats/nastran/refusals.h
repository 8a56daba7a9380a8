/* The cards that cannot be passed over, since that would give some other mesh than the deck means.
 */
#ifndef MESH_INPUT_FORMATS_NASTRAN_REFUSALS_H
#define MESH_INPUT_FORMATS_NASTRAN_REFUSALS_H

#include "input/formats/nastran/cards.h"

/* Fails if a card that is not read makes or moves nodes or elements. */
int mesh_nastran_check_unread(mesh_scope *scope, const mesh_nastran_card *card);
/* Fails if a BEGIN line begins another model than the structure. */
int mesh_nastran_check_beginning(mesh_scope *scope, mesh_source *source,
                                 const mesh_nastran_line *line);

#endif
