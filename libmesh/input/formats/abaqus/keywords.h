/* The keywords that bear on the mesh but are not read. */
#ifndef MESH_INPUT_FORMATS_ABAQUS_KEYWORDS_H
#define MESH_INPUT_FORMATS_ABAQUS_KEYWORDS_H

#include "input/formats/abaqus/deck.h"
#include "input/import/raw.h"

/* Fails at the first that makes or moves nodes or elements. Warns, once for each keyword, of those
 * that join the mesh in the analysis or give values to it. */
int mesh_abaqus_check_keywords(mesh_scope *scope, const mesh_abaqus_deck *deck, mesh_raw *raw);

#endif
