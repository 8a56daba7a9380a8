/* usage: solver [arrays] [FILE]...
 *        solver load FILE...
 *        solver one INDEX FILE
 *        solver lnodes [INPUT STORED]...
 *        solver probes FILE BARE
 *        solver starve STRIDE FILE */
#include "solver/solver.h"

#include "api/call.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int rank;
int ranks;
static mesh_scope *memory;

void give_up(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: rank %d: not so: %s\nlatest error: %s\n", file, line, rank, condition,
            meshprep_error());
    MPI_Abort(MPI_COMM_WORLD, 1);
    exit(1);
}

bool refused_everywhere(int status, const char *words)
{
    char first[2048];
    snprintf(first, sizeof first, "%s", meshprep_error());
    MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
    return status == MESHPREP_FAILED && strstr(first, words) && !strcmp(first, meshprep_error());
}

void *scratch(int64_t count, size_t size)
{
    void *block = mesh_allocate(memory, count, size, true);
    REQUIRE(block);
    return block;
}

int draw(int end)
{
    static uint64_t state = 5;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (int)((state >> 33) % (uint64_t)end);
}

/* Ghosts get their values from other ranks here, and from the file in a part that is loaded alone.
 */
static void check_fields(const char *path, const meshprep_part *part)
{
    const char *const *names;
    int count = meshprep_part_fields(part, &names);
    meshprep_part *alone = NULL;
    if (count)
        OK(meshprep_part_load_one(path, rank, &alone));
    for (int f = 0; f < count; f++) {
        const meshprep_field *found;
        const meshprep_field *expected;
        OK(meshprep_part_field(part, names[f], &found));
        OK(meshprep_part_field(alone, names[f], &expected));
        size_t size = (size_t)found->rows * (size_t)found->components * sizeof(double);
        REQUIRE(found->rows == expected->rows);
        REQUIRE(memcmp(found->reals ? (const void *)found->reals : found->integers,
                       expected->reals ? (const void *)expected->reals : expected->integers,
                       size) == 0);
    }
    meshprep_part_destroy(alone);
}

static void check_file(const char *path)
{
    meshprep_part *part;
    const meshprep_layout *layout;
    const meshprep_lnodes *lnodes;
    const int *degrees;
    OK(meshprep_part_load(MPI_COMM_WORLD, path, &part));
    REQUIRE(meshprep_part_tables(part)->part == rank);
    for (meshprep_kind kind = MESHPREP_CELL; kind <= MESHPREP_BND; kind++) {
        OK(meshprep_part_layout(part, kind, &layout));
        check_exchanges(layout);
    }
    for (int d = 0; d < meshprep_part_degrees(part, &degrees); d++) {
        OK(meshprep_part_lnodes(part, degrees[d], &lnodes));
        check_exchanges(lnodes->layout);
    }
    check_geometry(part);
    check_probes(part, path);
    check_sections(part);
    check_stencil(part);
    check_fields(path, part);
    if (!meshprep_part_tables(part)->cell_level)
        check_topology(part);
    meshprep_part_destroy(part);
}

/* Prints what loading says. A "%d" in the path stands for the rank. */
static void try_loading(const char *pattern)
{
    char path[4096];
    const char *mark = strstr(pattern, "%d");
    meshprep_part *part;
    const char *limit = getenv("MESHPREP_TRANSFER_LIMIT");
    mesh_call_transfer_limit = limit ? strtol(limit, NULL, 10) : 0;
    if (mark)
        snprintf(path, sizeof path, "%.*s%d%s", (int)(mark - pattern), pattern, rank, mark + 2);
    int status = meshprep_part_load(MPI_COMM_WORLD, mark ? path : pattern, &part);
    REQUIRE(status == MESHPREP_OK || (!part && refused_everywhere(status, "")));
    if (rank == 0)
        puts(part ? "loaded" : meshprep_error());
    meshprep_part_destroy(part);
}

static void load_one(const char *path, int index)
{
    meshprep_part *part;
    OK(meshprep_part_load_one(path, index, &part));
    meshprep_part_destroy(part);
}

static void run_checks(int argc, char **argv)
{
    bool loading = argc > 1 && strcmp(argv[1], "load") == 0;
    for (int i = 1 + loading; i < argc; i++) {
        if (loading) {
            try_loading(argv[i]);
        } else if (strcmp(argv[i], "arrays") == 0) {
            check_algebra();
            check_algebra_misuse();
            check_exchange_misuse();
        } else {
            /* Every other file goes in pieces that cut through its values. */
            mesh_call_transfer_limit = i % 2 ? 0 : 100;
            check_file(argv[i]);
        }
    }
}

int main(int argc, char **argv)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(scope, &context);
    MPI_Request stray;
    MPI_Status status;
    int word;
    int cancelled;
    memory = scope;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    /* This would catch any message that the library sent on the caller's communicator. */
    MPI_Irecv(&word, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &stray);
    if (argc == 4 && strcmp(argv[1], "starve") == 0)
        check_starvation(argv[3], (int)strtol(argv[2], NULL, 10));
    else if (argc == 4 && strcmp(argv[1], "one") == 0)
        load_one(argv[3], (int)strtol(argv[2], NULL, 10));
    else if (argc == 4 && strcmp(argv[1], "probes") == 0)
        check_bare_probes(argv[2], argv[3]);
    else if (argc > 1 && strcmp(argv[1], "lnodes") == 0)
        for (int i = 2; i + 1 < argc; i += 2)
            check_numbering(argv[i], argv[i + 1]);
    else
        run_checks(argc, argv);
    MPI_Cancel(&stray);
    MPI_Wait(&stray, &status);
    MPI_Test_cancelled(&status, &cancelled);
    REQUIRE(cancelled);
    MPI_Finalize();
    return 0;
}
