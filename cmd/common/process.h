/* The process that a command runs in: its signals, standard output, heap and threads. */
#ifndef CMD_PROCESS_H
#define CMD_PROCESS_H

#include "core/base/scope.h"

/* Before MPI starts. */

/* Has a fatal signal remove the temporary files. Call it again after MPI has started, since the
 * libraries that MPI loads install handlers of their own. */
void process_prepare_signals(void);
/* Moves standard output to the descriptor that is returned, and puts /dev/null in its place. */
int process_take_standard_output(void);

/* After MPI has started. */

/* Keeps freed memory for the next phase. */
void process_prepare_heap(void);
/* Collective. Divides a machine's cores among its ranks, unless OMP_NUM_THREADS is set. */
int process_limit_threads(mesh_scope *scope);

#endif
