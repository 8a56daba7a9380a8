/* The command line. */
#ifndef CMD_OPTIONS_H
#define CMD_OPTIONS_H

#include "core/base/scope.h"

typedef struct {
    const char *name; /* the long form; NULL ends a list */
    char letter;      /* the short form, or 0 */
    /* Its name in the help, or NULL for a switch. If that ends in "...", all words up to the next
     * option are values. */
    const char *argument;
    const char *help;
} command_option;

typedef struct {
    const command_option *option;
    const char *value; /* "" for a switch */
} command_setting;

typedef struct {
    const char *input; /* NULL for standard input */
    int count;
    command_setting *settings; /* as given */
    int output;                /* standard output, which no library can write to by accident */
    bool launched;             /* standard output passes through mpirun, srun or the like */
    bool misused;              /* the error is one of usage, with status 2 */
} command_line;

/* What --help says. */
typedef struct {
    const char *name, *synopsis, *purpose;
    const command_option *options; /* beside --help, --version, --quiet and --verbose */
} command_usage;

/* Fills in the line's input and settings. */
int options_parse(mesh_scope *scope, const command_usage *usage, int argc, char **argv,
                  command_line *line);
/* Prints the help or the version, if that is what was asked for. */
int options_answer(mesh_scope *scope, const command_usage *usage, const command_line *line,
                   bool *answered);

/* return MISUSE(scope, line, "-o and -i exclude each other"); */
#define MISUSE(scope, line, ...) ((line)->misused = true, FAIL(scope, __VA_ARGS__))

/* The last value that was given for the option with this long name, or NULL. */
const char *command_value(const command_line *line, const char *name);
/* Each value of an option that may be repeated, in turn, and then NULL. `*at` starts at 0. */
const char *command_next_value(const command_line *line, const char *name, int *at);
/* These two leave the result alone if `text` is NULL. `choices` ends with NULL. */
int command_integer(mesh_scope *scope, command_line *line, const char *name, const char *text,
                    int64_t least, int64_t most, int64_t *value);
int command_choice(mesh_scope *scope, command_line *line, const char *name, const char *text,
                   const char *const *choices, int *choice);

#endif
