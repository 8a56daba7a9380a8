/* How tests and drivers talk: files of rows, each a count and so many values, all int64_t.
 *
 * A driver runs on MOST_PARTS ranks. For each n up to that, it reads "n.in" on n of them, and
 * rank r writes its answers to "n.r.out". One launch so serves every number of parts. */
#ifndef TESTS_PEERS_DRIVERS_ROWS_H
#define TESTS_PEERS_DRIVERS_ROWS_H

#include "support/numbers.h"

#include <mpi.h>
#include <stdio.h>

enum { MOST_PARTS = 7 };
/* Positions are multiplied by this, and rounded. */
enum { POSITION_SCALE = 1 << 20 };

/* These abort if they cannot do their work. */
FILE *open_question(int parts, const char *mode);
FILE *open_answer(int parts, int rank, const char *mode);
numbers get_row(FILE *file);
void put_row(FILE *file, numbers row);

/* A driver's main loop. */
void answer_all(void (*answer)(MPI_Comm comm, FILE *in, FILE *out));

#endif
