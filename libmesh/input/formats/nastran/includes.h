/* INCLUDE 'name'. A name in quotes may run over several lines. */
#ifndef MESH_INPUT_FORMATS_NASTRAN_INCLUDES_H
#define MESH_INPUT_FORMATS_NASTRAN_INCLUDES_H

#include "input/text/splice.h"

/* Those before the file's ENDDATA. */
mesh_inclusion_finder mesh_nastran_find_inclusions;

#endif
