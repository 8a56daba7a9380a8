/* usage: load FILE
 *
 * Loads a part on each rank, as a solver begins by doing, and nothing more.
 */
#include <meshprep/meshprep.h>

#include <stdio.h>

int main(int argc, char **argv)
{
    meshprep_part *part;
    if (argc != 2)
        return 2;
    MPI_Init(&argc, &argv);
    int status = meshprep_part_load(MPI_COMM_WORLD, argv[1], &part);
    if (status == MESHPREP_OK)
        meshprep_part_destroy(part);
    else
        fprintf(stderr, "load: %s\n", meshprep_error());
    MPI_Finalize();
    return status != MESHPREP_OK;
}
