/* Reads a share of an Exodus II file with libnetcdf. Only the program read-exodus links this. */
#ifndef MESH_INPUT_FORMATS_EXODUS_EXODUS_H
#define MESH_INPUT_FORMATS_EXODUS_EXODUS_H

#include "input/formats/common/pipe.h"

mesh_pipe_reader mesh_read_exodus;

#endif
