/* A companion is a file that an input names: an included deck, the .h5 of an .xdmf, a piece of a
 * .pvtu. The input may be a stranger's, so one rule holds for every format:
 *
 *   - A name is looked for beside the file that has it, and then in the input's own folder.
 *     A backslash serves for a slash, and NAME.gz for NAME.
 *   - With all links resolved, it must be a regular file in or below the input's folder.
 *     An input that is a stream has no folder, and so no companions.
 *   - It is not the file that the command's output will replace.
 *   - Companions of companions go at most MESH_MAX_COMPANION_DEPTH deep, and a rank opens at most
 *     MESH_MAX_COMPANIONS in all.
 *
 * A companion is opened as a source, unpacked if it is under gzip. Its `name` is for messages, and
 * its `path` is for a library; both last as long as the scope, and `path` may differ by rank.
 */
#ifndef MESH_INPUT_TEXT_COMPANION_H
#define MESH_INPUT_TEXT_COMPANION_H

#include "input/text/source.h"

enum { MESH_MAX_COMPANION_DEPTH = 16, MESH_MAX_COMPANIONS = 1 << 18 };

/* For a name that stands at no one position of the file. */
enum { MESH_NO_POSITION = -1 };

/* Opens the file that `from` calls `name` at `position`, for this rank alone. An error gives the
 * line of that position. */
int mesh_companion_open(mesh_scope *scope, mesh_source *from, int64_t position, const char *name,
                        mesh_source **companion);
/* Collective. The same for a file that all ranks want, which each machine unpacks only once. */
int mesh_companion_open_together(mesh_scope *scope, mesh_source *from, int64_t position,
                                 const char *name, mesh_source **companion);

/* Whether anything but a folder has that name. Opening it may still break the rule. */
int mesh_companion_exists(mesh_scope *scope, const mesh_source *from, const char *name,
                          bool *exists);
/* The names in a folder, sorted, without the hidden ones and without an ending .gz. There are none
 * if the folder is missing, or is not in or below the input's. */
int mesh_companion_list(mesh_scope *scope, const mesh_source *from, const char *folder,
                        int64_t *count, const char ***names);

/* Makes a source the input: its companions lie in or below `folder`, and none may be `output`,
 * which is a path or NULL. Messages call the folder as it is given here. */
int mesh_companions_allow(mesh_scope *scope, mesh_source *input, const char *folder,
                          const char *output);

#endif
