/* One Piece of a VTU file, of which a rank reads a share.
 *
 * Points and cells are numbered through all pieces. A rank does not know yet how many the lower
 * ranks have, so it counts from its own first point and its own first cell. Its cells may therefore
 * have negative node tags, until vtu.c shifts them.
 */
#ifndef MESH_INPUT_FORMATS_VTU_PIECE_H
#define MESH_INPUT_FORMATS_VTU_PIECE_H

#include "input/formats/vtk/cells.h"
#include "input/formats/vtu/values.h"

/* An array that is wanted as a field. */
typedef struct {
    const char *name;
    mesh_data *data;
    mesh_error error; /* the first that this rank met in it, which costs only the array */
} mesh_vtu_field;

/* What a rank gathers from its pieces. */
typedef struct {
    mesh_raw *raw;
    int64_t field_count;
    mesh_vtu_field *fields;
    const char *materials; /* the name of the array that makes groups, or NULL */
    bool is_exported;      /* that array is mesh-export's, in which -1 is no group */

    int64_t cells; /* also those that are dropped */
    mesh_misfits misfits[2];
    /* For each node of `raw`, if there may be several pieces. */
    bool may_be_joined;
    int64_t *piece;     /* the number of its piece's first point */
    int64_t *global_id; /* negative if it has none */
} mesh_vtu_reading;

/* `part` tells which share to read, in units of which the piece has as many as there are ranks.
 * `scope` must last as long as `reading`. */
int mesh_vtu_read_piece(mesh_scope *scope, mesh_vtu_reading *reading, const mesh_vtu_file *file,
                        const mesh_xml *element, mesh_span part);

/* Collective, once the tags are numbers through all ranks. Makes one node of the points that pieces
 * have in common. */
int mesh_vtu_join(mesh_scope *scope, const mesh_vtu_reading *reading);

#endif
