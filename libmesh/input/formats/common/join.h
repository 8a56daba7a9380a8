/* A mesh in pieces, each of which has its own copy of the nodes between them.
 *
 * Nodes are the same if they are at exactly one position in different pieces. Nodes that coincide
 * within a piece are meant to be apart, as on a crack, and nothing tells which of them another
 * piece's node is. So those are joined to none, with a warning.
 */
#ifndef MESH_INPUT_FORMATS_COMMON_JOIN_H
#define MESH_INPUT_FORMATS_COMMON_JOIN_H

#include "input/import/raw.h"

enum { MESH_NO_PIECE = -1 }; /* for a node that takes no part */

/* Collective. Both arrays have an entry for each node of `raw`. `first` has the node's own number,
 * and gets the least number among the nodes that are the same. */
int mesh_match_pieces(mesh_scope *scope, const mesh_raw *raw, const int64_t *piece, int64_t *first);

/* Collective. Replaces each node's value by the least one at its position, in whatever piece. */
int mesh_least_at_position(mesh_scope *scope, const mesh_raw *raw, int64_t *values);

#endif
