/* usage: restart STEP...
 *
 * A step is one argument. It runs on as many ranks as its mesh has parts:
 *
 *     quadratic, box, turn, ...       choose the function_kind for the steps that follow
 *     all, adaptable                  choose the arrays
 *     write MESH FILE                 writes the function
 *     same MESH FILE                  reads it back, and writes what it read to MESH.again
 *     adapt MESH FILE                 the same, where only the integrals of cell values must hold
 *     refuse MESH FILE WORDS          reading fails with these words
 *     damage MESH FILE                reading copies with bits flipped fails, or is right
 *     latest MESH PATTERN FILE        the latest file is this, or "none"
 *     misuse MESH, faults MESH        see restart.h
 *     kill MESH FILE N                writes, and the last rank is killed at its N-th call
 */
#include "restart/restart.h"

#include "api/call.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

MPI_Comm comm;
int rank;
mesh_scope *memory;

static const char *step_text;
static function_kind function;
static bool adaptable;
static double integrals[16]; /* of the arrays, as last written; rank 0's count */

void give_up(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: rank %d, in \"%s\": not so: %s\nlatest error: %s\n", file, line, rank,
            step_text, condition, meshprep_error());
    MPI_Abort(MPI_COMM_WORLD, 1);
    exit(1);
}

bool refused_everywhere(int status, const char *words)
{
    char first[2048];
    snprintf(first, sizeof first, "%s", meshprep_error());
    MPI_Bcast(first, sizeof first, MPI_CHAR, 0, comm);
    return status == MESHPREP_FAILED && strstr(first, words) && !strcmp(first, meshprep_error());
}

static void require_expected(const array *a)
{
    for (int64_t k = 0; k < a->count; k++) {
        double value = a->flags & MESHPREP_INTEGERS ? (double)((int64_t *)a->values)[k]
                                                    : ((double *)a->values)[k];
        bool right = fabs(value - a->expected[k]) < 1e-9;
        if (!right)
            fprintf(stderr, "%s[%lld] is %g, not %g\n", a->name, (long long)k, value,
                    a->expected[k]);
        REQUIRE(right);
    }
}

static bool is_conserved(const array *a)
{
    return adaptable && a->on == MESHPREP_CELL && !a->flags;
}

static void write_state(state *s, const char *path)
{
    state_fill(s);
    OK(meshprep_results_write(s->results, path, 0.25, 7));
    for (int a = 0; a < s->count; a++)
        if (is_conserved(&s->arrays[a]))
            integrals[a] = state_integral(s, &s->arrays[a]);
}

/* A mean is no value at a point, and a wave is no polynomial. */
static bool survives_adaptation(const array *a)
{
    bool polynomial = function != PERIODIC_IN_BOX;
    return a->flags & MESHPREP_INTEGERS || (polynomial && (a->on != MESHPREP_CELL || a->degree));
}

static void read_state(state *s, const char *mesh, const char *path, bool adapted)
{
    double time;
    int64_t step;
    OK(meshprep_results_read(s->results, path, &time, &step));
    REQUIRE(time == 0.25 && step == 7);
    for (int a = 0; a < s->count; a++) {
        if (!adapted || survives_adaptation(&s->arrays[a]))
            require_expected(&s->arrays[a]);
        if (adapted && is_conserved(&s->arrays[a])) {
            double error = state_integral(s, &s->arrays[a]) - integrals[a];
            REQUIRE(rank != 0 || fabs(error) < 1e-12 * (1 + fabs(integrals[a])));
        }
    }
    OK(meshprep_results_write(s->results, mesh_format(memory, "%s.again", mesh), time, step));
}

/* Flips a bit in every few bytes that are not 0, and cuts the file short. */
static void check_damage(state *s, const char *path)
{
    enum { MOST_BYTES = 1 << 20, STRIDE = 37 };
    static char bytes[MOST_BYTES];
    FILE *file = fopen(path, "rb");
    REQUIRE(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    int refusals = 0;
    for (size_t at = 0, seen = 0; at < size; at++) {
        if (!bytes[at] || seen++ % STRIDE)
            continue;
        bool cut = seen % 5 == 0;
        char original = bytes[at];
        bytes[at] = (char)(original ^ 1 << at % 8);
        if (rank == 0) {
            REQUIRE((file = fopen("damaged.h5", "wb")));
            fwrite(bytes, 1, cut ? at : size, file);
            fclose(file);
        }
        bytes[at] = original;
        MPI_Barrier(comm);
        int status = meshprep_results_read(s->results, "damaged.h5", NULL, NULL);
        refusals += status != MESHPREP_OK;
        REQUIRE(status == MESHPREP_OK ? !cut : refused_everywhere(status, "damaged.h5"));
        for (int a = 0; status == MESHPREP_OK && a < s->count; a++)
            require_expected(&s->arrays[a]);
        MPI_Barrier(comm);
    }
    REQUIRE(refusals > 20);
}

static void act(const char *verb, const char *mesh, const char *path, const char *rest)
{
    state s;
    const char *latest;
    state_load(mesh, function, adaptable, &s);
    if (!strcmp(verb, "kill"))
        kill_at(meshprep_part_tables(s.part)->parts - 1, (int)strtol(rest, NULL, 10));
    if (!strcmp(verb, "write") || !strcmp(verb, "kill")) {
        write_state(&s, path);
    } else if (!strcmp(verb, "same") || !strcmp(verb, "adapt")) {
        read_state(&s, mesh, path, !strcmp(verb, "adapt"));
    } else if (!strcmp(verb, "refuse")) {
        REFUSED(rest, meshprep_results_read(s.results, path, NULL, NULL));
    } else if (!strcmp(verb, "damage")) {
        check_damage(&s, path);
    } else if (!strcmp(verb, "latest")) {
        OK(meshprep_results_latest(s.results, path, &latest));
        REQUIRE(!strcmp(latest ? latest : "none", rest));
    } else if (!strcmp(verb, "misuse")) {
        check_misuse(&s);
    } else {
        REQUIRE(!strcmp(verb, "faults"));
        check_faults(&s);
    }
    state_destroy(&s);
}

/* The ranks that have no part sleep, and leave the cores to the others. */
static void wait_for_all(void)
{
    MPI_Request request;
    int done = 0;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (MPI_Test(&request, &done, MPI_STATUS_IGNORE); !done; usleep(1000))
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
}

static void run_step(const char *step)
{
    const char *const functions[] = {"quadratic", "box", "turn", "linear", "across"};
    char words[3][512] = {""};
    int used = 0;
    meshprep_part *first;
    REQUIRE(sscanf(step, "%511s %511s %511s %n", words[0], words[1], words[2], &used) > 0);
    for (int f = 0; f < MESH_LENGTH(functions); f++)
        if (!strcmp(step, functions[f]))
            function = (function_kind)f;
    if (!strcmp(step, "all") || !strcmp(step, "adaptable"))
        adaptable = !strcmp(step, "adaptable");
    if (!*words[1])
        return;
    OK(meshprep_part_load_one(words[1], 0, &first));
    MPI_Comm_split(MPI_COMM_WORLD, rank < meshprep_part_tables(first)->parts ? 0 : MPI_UNDEFINED, 0,
                   &comm);
    meshprep_part_destroy(first);
    if (comm != MPI_COMM_NULL) {
        act(words[0], words[1], words[2], step + used);
        MPI_Comm_free(&comm);
    }
    wait_for_all();
}

int main(int argc, char **argv)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int i = 1; i < argc; i++) {
        SCOPE_ON(scope, &context);
        memory = scope;
        step_text = argv[i];
        /* Every third step goes in pieces that cut through the runs of rows. */
        mesh_call_transfer_limit = i % 3 ? 0 : 1000;
        run_step(argv[i]);
    }
    MPI_Finalize();
    return 0;
}
