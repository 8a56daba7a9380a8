/* Checks that run on all ranks of MPI_COMM_WORLD. A failed one ends the program. */
#ifndef TESTS_SOLVER_SOLVER_H
#define TESTS_SOLVER_SOLVER_H

#include <meshprep/meshprep.h>
#include <stddef.h>

extern int rank, ranks;

#define REQUIRE(condition) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition))
#define OK(call) REQUIRE((call) == MESHPREP_OK)
/* The call must fail on all ranks with one message, which has these words. */
#define REFUSED(words, call) REQUIRE(refused_everywhere(call, words))

_Noreturn void give_up(const char *file, int line, const char *condition);
bool refused_everywhere(int status, const char *words);
/* Zeroed memory that lasts until the program ends. */
void *scratch(int64_t count, size_t size);
/* The same random numbers on all ranks. */
int draw(int end);
/* The rows of the part's own entities, in global numbers. */
meshprep_adjacency *owned_rows(const meshprep_part *part, const char *name);

void check_exchanges(const meshprep_layout *layout);
void check_exchange_misuse(void);
void check_algebra(void);
void check_algebra_misuse(void);
void check_topology(const meshprep_part *part);
void check_geometry(const meshprep_part *part);
void check_probes(const meshprep_part *part, const char *path);
/* `bare` has the same parts, and has not been through mesh-ghost. */
void check_bare_probes(const char *path, const char *bare);
void check_sections(const meshprep_part *part);
void check_stencil(const meshprep_part *part);
/* `stored` is what mesh-lnodes --coords made of `input`, which has no Lobatto nodes. */
void check_numbering(const char *input, const char *stored);
/* Of the many allocations in loading, only every stride-th fails. */
void check_starvation(const char *path, int stride);

#endif
