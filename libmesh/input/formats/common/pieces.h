/* Data that a file has in pieces: one for each time step, and for each partition or zone.
 *
 * A reader lists the pieces from their headers. Those with the same name, keys and width are one
 * array, of which only the pieces of one step are read. An array that has a single step holds at
 * all times.
 */
#ifndef MESH_INPUT_FORMATS_COMMON_PIECES_H
#define MESH_INPUT_FORMATS_COMMON_PIECES_H

#include "input/import/data.h"

typedef struct {
    const char *name;
    mesh_data_keys keyed;
    mesh_number type; /* the array has integers if all its pieces of the step have */
    int64_t width;
    int64_t step;
    double time;
    const char *trouble; /* NULL, or why the array cannot be kept */
    int64_t index;       /* the reader's own; it ascends in the file's order */
} mesh_data_piece;

/* Adds this rank's share of the pieces, which are in the file's order, to the array. An error only
 * gives the array up. */
typedef int mesh_piece_reader(mesh_scope *scope, void *file, int64_t count,
                              const mesh_data_piece *pieces, mesh_data *data);

/* A piece of the step that is asked for, or NULL. Of times that are near enough, the nearest. */
const mesh_data_piece *mesh_find_step(const mesh_field_choice *choice, int64_t count,
                                      const mesh_data_piece *pieces);

/* Collective. Offers the arrays and reads those that are wanted. Reorders the pieces. */
int mesh_read_pieces(mesh_scope *scope, mesh_raw *raw, int64_t count, mesh_data_piece *pieces,
                     mesh_piece_reader *read, void *file);

#endif
