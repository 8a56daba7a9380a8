/* dmplex MESH.msh
 *
 * Reads a mesh, builds its faces and edges, partitions it with PT-Scotch into a part per rank and
 * adds a layer of cells via nodes. Nothing is written. */
#include <petscdmplex.h>

#define PETSC(call) PetscCallAbort(PETSC_COMM_WORLD, call)

static void replace(DM *dm, DM result)
{
    if (result) {
        PETSC(DMDestroy(dm));
        *dm = result;
    }
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    DM dm;
    DM result;
    PetscPartitioner partitioner;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PETSC(DMPlexCreateGmshFromFile(PETSC_COMM_WORLD, argv[1], PETSC_TRUE, &dm));
    PETSC(DMPlexGetPartitioner(dm, &partitioner));
    PETSC(PetscPartitionerSetType(partitioner, PETSCPARTITIONERPTSCOTCH));
    PETSC(DMPlexDistribute(dm, 0, NULL, &result));
    replace(&dm, result);
    PETSC(DMSetBasicAdjacency(dm, PETSC_FALSE, PETSC_TRUE));
    PETSC(DMPlexDistributeOverlap(dm, 1, NULL, &result));
    replace(&dm, result);
    PETSC(DMDestroy(&dm));
    return PetscFinalize();
}
