/* A command from start to end: MPI, its line, its messages and its exit status. */
#ifndef CMD_COMMAND_H
#define CMD_COMMAND_H

#include "common/launcher.h"
#include "common/options.h"

/* Collective. Its error is printed once. */
typedef int command_body(mesh_scope *scope, command_line *line);

int command_main(const command_usage *usage, command_body *body, int argc, char **argv);
/* The step of command_main that starts MPI, for a program that has many commands to run. */
void command_start_mpi(const command_launcher *launcher);

/* Collective. A regular file with the input, and its name for messages. */
int command_input(mesh_scope *scope, command_line *line, const char **path, const char **name);
/* Refuses to stream a file under a launcher, and a binary one to a terminal. */
int command_allow_stream(mesh_scope *scope, command_line *line, bool binary);

#endif
