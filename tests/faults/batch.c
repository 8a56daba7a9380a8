/* usage: batch [-k] COMMAND... [+ COMMAND...]...
 *
 * Runs commands until one fails. One launch of MPI costs more than all stages on a small mesh.
 * With -k it keeps going, and each rank ends each command's standard error with "status N". */
#include "faults/commands.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    bool keep_going = argc > 1 && strcmp(argv[1], "-k") == 0;
    int status = 0;
    for (int first = 1 + keep_going, end = first; first < argc && status == 0; first = ++end) {
        while (end < argc && strcmp(argv[end], "+") != 0)
            end++;
        argv[end] = NULL;
        status = run_command(argv + first);
        if (keep_going) {
            fprintf(stderr, "status %d\n", status);
            status = 0;
        }
    }
    end_commands();
    return status;
}
