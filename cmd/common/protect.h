/* Keeps a command's output from destroying what the command reads.
 *
 * Files are told apart by device and inode, so no link or detour hides one. The output may be a
 * named file, or one to which standard output was redirected. All functions are collective, and
 * fail if the output is the file in question.
 */
#ifndef CMD_PROTECT_H
#define CMD_PROTECT_H

#include "common/options.h"
#include "core/store/target.h"
#include "input/formats/common/input.h"

int protect_files(mesh_scope *scope, const mesh_target *target, int64_t count,
                  const char *const *paths);
/* The line's input. `regular` is the path that command_input gave. */
int protect_input(mesh_scope *scope, const mesh_target *target, const command_line *line,
                  const char *regular);
/* Tells the input of the file that the output will replace, which it then must not name. */
int protect_companions(mesh_scope *scope, const mesh_target *target, mesh_input *input);

/* A script may compute the names of the files that it reads, and Gmsh does not tell all of them.
 * So the output's old file is watched while the script runs: it must not be opened meanwhile. */
typedef struct {
    int descriptor; /* of the watch, or -1 */
    bool blind;     /* a watch was needed, and the system gave none */
} protect_watch;

int protect_before_script(mesh_scope *scope, const mesh_target *target, const mesh_input *input,
                          protect_watch **watch);
int protect_after_script(mesh_scope *scope, const mesh_target *target, const mesh_input *input,
                         const protect_watch *watch);

#endif
