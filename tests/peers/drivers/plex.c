/* usage: plex-driver FILE...
 * Gives the cones of part 0 to DMPlex, and compares all walks. Prints the number of points. */
#include <meshprep/meshprep.h>
#include <petscdmplex.h>

#define LIBMESH(call)                                                                              \
    PetscCheck((call) == MESHPREP_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", meshprep_error())

enum { CLOSURE = 4, STAR, WALKS }; /* the four before these are the adjacencies */

static const DMPolytopeType polytopes[MESHPREP_SHAPES] = {
    DM_POLYTOPE_POINT,         DM_POLYTOPE_SEGMENT,     DM_POLYTOPE_TRIANGLE,
    DM_POLYTOPE_QUADRILATERAL, DM_POLYTOPE_TETRAHEDRON, DM_POLYTOPE_HEXAHEDRON,
    DM_POLYTOPE_TRI_PRISM,     DM_POLYTOPE_PYRAMID};

static PetscErrorCode copy_cones(const meshprep_plex *plex, DM *dm)
{
    const meshprep_adjacency *cone = &plex->cone;
    PetscCall(DMPlexCreate(PETSC_COMM_SELF, dm));
    PetscCall(DMSetDimension(*dm, plex->dim));
    PetscCall(DMPlexSetChart(*dm, 0, plex->points));
    for (PetscInt p = 0; p < plex->points; p++)
        PetscCall(DMPlexSetConeSize(*dm, p, (PetscInt)(cone->offsets[p + 1] - cone->offsets[p])));
    PetscCall(DMSetUp(*dm));
    for (PetscInt p = 0; p < plex->points; p++)
        for (int64_t k = cone->offsets[p]; k < cone->offsets[p + 1]; k++)
            PetscCall(DMPlexInsertCone(*dm, p, (PetscInt)(k - cone->offsets[p]), cone->local[k]));
    PetscCall(DMPlexSymmetrize(*dm));
    PetscCall(DMPlexStratify(*dm));
    /* Left to guess, DMPlex takes a solid that begins with a triangle for a tensor prism. */
    PetscCall(DMCreateLabel(*dm, "celltype"));
    for (PetscInt p = 0; p < plex->points; p++)
        PetscCall(DMPlexSetCellType(*dm, p, polytopes[plex->shape[p]]));
    return 0;
}

/* `theirs` has room for all points. */
static PetscErrorCode ask_dmplex(DM dm, int walk, PetscInt p, PetscInt *count, PetscInt *theirs)
{
    PetscInt *pairs = NULL;
    if (walk < CLOSURE) {
        PetscCall(DMSetBasicAdjacency(dm, walk / 2, walk % 2));
        return DMPlexGetAdjacency(dm, p, count, &theirs);
    }
    PetscCall(DMPlexGetTransitiveClosure(dm, p, walk == CLOSURE, count, &pairs));
    for (size_t k = 0; k < (size_t)*count; k++)
        theirs[k] = pairs[2 * k];
    return DMPlexRestoreTransitiveClosure(dm, p, walk == CLOSURE, NULL, &pairs);
}

static PetscErrorCode compare_walk(const meshprep_plex *plex, DM dm, int walk, PetscInt *theirs,
                                   PetscInt *ours)
{
    meshprep_adjacency *rows;
    if (walk < CLOSURE)
        LIBMESH(meshprep_plex_adjacency(plex, walk / 2, walk % 2, 0, plex->points, &rows));
    else
        LIBMESH((walk == STAR ? meshprep_plex_star : meshprep_plex_closure)(plex, 0, plex->points,
                                                                            &rows));
    for (PetscInt p = 0; p < plex->points; p++) {
        PetscInt count = plex->points;
        PetscInt size = (PetscInt)(rows->offsets[p + 1] - rows->offsets[p]);
        PetscCall(ask_dmplex(dm, walk, p, &count, theirs));
        for (PetscInt k = 0; k < size; k++)
            ours[k] = rows->local[rows->offsets[p] + k];
        PetscCall(PetscSortInt(count, theirs));
        PetscCall(PetscSortInt(size, ours));
        PetscCheck(count == size && memcmp(theirs, ours, (size_t)size * sizeof *ours) == 0,
                   PETSC_COMM_SELF, PETSC_ERR_PLIB, "walk %d differs at point %d", walk, (int)p);
    }
    meshprep_adjacency_destroy(rows);
    return 0;
}

static PetscErrorCode compare(const char *path)
{
    meshprep_part *part;
    meshprep_plex *plex;
    PetscInt *theirs;
    PetscInt *ours;
    DM dm;
    LIBMESH(meshprep_part_load_one(path, 0, &part));
    LIBMESH(meshprep_plex_new(part, &plex));
    PetscCall(copy_cones(plex, &dm));
    PetscCall(PetscMalloc2(plex->points, &theirs, plex->points, &ours));
    for (int walk = 0; walk < WALKS; walk++)
        PetscCall(compare_walk(plex, dm, walk, theirs, ours));
    printf("%d points\n", plex->points);
    PetscCall(PetscFree2(theirs, ours));
    meshprep_plex_destroy(plex);
    meshprep_part_destroy(part);
    return DMDestroy(&dm);
}

int main(int argc, char **argv)
{
    PetscCall(PetscInitializeNoArguments());
    for (int i = 1; i < argc; i++)
        PetscCall(compare(argv[i]));
    return PetscFinalize();
}
