/* Distributes "n.msh" with DMPlex as it is told to, and tells which cells each overlap holds.
 *
 * In: our cell_range; our cells' centres, by which they are recognised. Out: the cells that are
 * held, ascending, with one and two layers via nodes, then via faces. */
#include "peers/drivers/rows.h"

#include <petscdmplex.h>

#define PETSC(call) PetscCallAbort(PETSC_COMM_SELF, call)

static void centre_of(DM dm, PetscInt cell, double centre[3])
{
    PetscInt dim;
    PetscInt count;
    PetscScalar *corners = NULL;
    DM coordinate_dm;
    Vec coordinates;
    PETSC(DMGetCoordinateDim(dm, &dim));
    PETSC(DMGetCoordinateDM(dm, &coordinate_dm));
    PETSC(DMGetCoordinatesLocal(dm, &coordinates));
    PETSC(DMPlexVecGetClosure(coordinate_dm, NULL, coordinates, cell, &count, &corners));
    centre[0] = centre[1] = centre[2] = 0;
    for (PetscInt i = 0; i < count; i++)
        centre[i % dim] += corners[i] * POSITION_SCALE * dim / count;
    PETSC(DMPlexVecRestoreClosure(coordinate_dm, NULL, coordinates, cell, &count, &corners));
}

/* Our number of each of this rank's cells. */
static numbers recognise_cells(DM dm, numbers centres)
{
    PetscInt first;
    PetscInt end;
    numbers cells = {0};
    PETSC(DMGetCoordinatesLocalSetUp(dm));
    PETSC(DMPlexGetHeightStratum(dm, 0, &first, &end));
    for (PetscInt cell = first; cell < end; cell++) {
        double x[3];
        centre_of(dm, cell, x);
        for (int64_t i = 0; 3 * i < centres.count; i++) {
            double distance = 0;
            for (int a = 0; a < 3; a++)
                distance += fabs(x[a] - (double)centres.at[3 * i + a]);
            if (distance < 3)
                push(&cells, i);
        }
    }
    return cells;
}

/* Rank 0 has the whole mesh, and the others nothing. */
static void impose_partition(DM dm, numbers range, numbers centres)
{
    numbers cells = recognise_cells(dm, centres);
    PetscInt sizes[MOST_PARTS] = {0};
    PetscInt *points;
    ALLOCATE(points, cells.count);
    for (PetscInt i = 0; i < cells.count; i++)
        points[cells.at[i]] = i;
    for (int p = 0; cells.count && p + 1 < range.count; p++)
        sizes[p] = (PetscInt)(range.at[p + 1] - range.at[p]);
    PetscPartitioner partitioner;
    PETSC(DMPlexGetPartitioner(dm, &partitioner));
    PETSC(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSHELL));
    PETSC(PetscPartitionerShellSetPartition(partitioner, (PetscInt)range.count - 1, sizes, points));
}

/* Each step adds so many layers. */
static void put_overlap(FILE *out, DM dm, numbers steps, numbers centres)
{
    DM grown = NULL;
    if (steps.count)
        PETSC(DMPlexDistributeOverlap(dm, (PetscInt)steps.at[0], NULL, &grown));
    if (grown)
        put_overlap(out, grown, (numbers){steps.count - 1, steps.at + 1}, centres);
    else
        put_row(out, sorted(recognise_cells(dm, centres)));
    PETSC(DMDestroy(&grown));
}

static void answer(MPI_Comm comm, FILE *in, FILE *out)
{
    numbers range = get_row(in);
    numbers centres = get_row(in);
    char path[32];
    snprintf(path, sizeof path, "%ld.msh", range.count - 1);
    DM whole;
    DM spread; /* on one rank DMPlex has nothing to do, and gives NULL */
    PETSC(DMPlexCreateGmshFromFile(comm, path, PETSC_TRUE, &whole));
    impose_partition(whole, range, centres);
    PETSC(DMPlexDistribute(whole, 0, NULL, &spread));
    DM dm = spread ? spread : whole;
    PETSC(DMSetBasicAdjacency(dm, PETSC_FALSE, PETSC_TRUE));
    put_overlap(out, dm, NUMBERS(1), centres);
    put_overlap(out, dm, NUMBERS(2), centres);
    PETSC(DMSetBasicAdjacency(dm, PETSC_TRUE, PETSC_FALSE));
    put_overlap(out, dm, NUMBERS(1), centres);
    /* In one call, PETSc 3.18's second layer does not cross a face between two other parts. */
    put_overlap(out, dm, range.count - 1 > 2 ? NUMBERS(1, 1) : NUMBERS(2), centres);
    PETSC(DMDestroy(&spread));
    PETSC(DMDestroy(&whole));
}

int main(int argc, char **argv)
{
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    /* Otherwise a prism's sides are a kind of face that no other shape has. */
    PetscCall(PetscOptionsSetValue(NULL, "-dm_plex_gmsh_hybrid", "0"));
    answer_all(answer);
    return PetscFinalize();
}
