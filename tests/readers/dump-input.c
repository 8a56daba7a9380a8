/* usage: mpirun -n N dump-input FILE...
 * Writes what the readers make of each file to FILE.dump. */
#include "support/dump.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int i = 1; i < argc; i++) {
        char path[4096];
        char *text = dump_input(MPI_COMM_WORLD, argv[i]);
        snprintf(path, sizeof path, "%s.dump", argv[i]);
        FILE *file = rank ? NULL : fopen(path, "w");
        if (rank == 0 && (!file || fputs(text, file) < 0 || fclose(file) != 0))
            MPI_Abort(MPI_COMM_WORLD, 1);
        free(text);
    }
    return MPI_Finalize();
}
