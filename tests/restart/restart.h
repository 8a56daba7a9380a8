/* A solver whose state is a function of position, so that any partition knows what to expect. */
#ifndef TESTS_RESTART_RESTART_H
#define TESTS_RESTART_RESTART_H

#include "core/base/scope.h"

#include <meshprep/meshprep.h>

#define REQUIRE(condition) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition))
#define OK(call) REQUIRE((call) == MESHPREP_OK)
/* The call must fail on all ranks with one message, which has these words. */
#define REFUSED(words, call) REQUIRE(refused_everywhere(call, words))

/* The ranks that work on the present mesh, and memory that lasts as long. */
extern MPI_Comm comm;
extern int rank;
extern mesh_scope *memory;

_Noreturn void give_up(const char *file, int line, const char *condition);
bool refused_everywhere(int status, const char *words);

typedef enum {
    QUADRATIC,
    PERIODIC_IN_BOX,  /* waves */
    PERIODIC_ABOUT_Z, /* a quadratic of z and the distance from that axis */
    LINEAR,
    ACROSS_PERIODS, /* a quadratic of y alone */
    DEPTH,          /* y */
    HEIGHT          /* z */
} function_kind;

typedef struct {
    const char *name;
    meshprep_kind on;
    int degree, width, flags;
    int64_t *offsets; /* of the cells' values, if it is ragged or discontinuous */
    int64_t count;    /* of all numbers */
    double *expected;
    void *values;
} array;

typedef struct {
    meshprep_part *part;
    meshprep_results *results;
    int count;
    array arrays[16];
} state;

/* Has every kind of array that the file allows, or only those that can follow an adaptation. The
 * values start as nonsense. */
void state_load(const char *mesh, function_kind kind, bool adaptable, state *s);
void state_fill(state *s);
void state_destroy(state *s);
/* The integral over the mesh of the first component of an array on cells. */
double state_integral(const state *s, const array *a);

/* These write files in the working directory. */
void check_misuse(state *s);
void check_faults(state *s);
/* Kills one rank at its n-th call that writes, syncs or renames. */
void kill_at(int victim, int n);

#endif
