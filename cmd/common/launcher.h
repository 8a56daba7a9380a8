/* What started this process, as far as its environment tells before MPI does.
 *
 * A command either joins its launcher's other tasks, or runs alone. It runs alone whenever there is
 * nobody to join, since a launcher lets each task start MPI only once, and some MPIs abort under a
 * launcher that they do not know. */
#ifndef CMD_LAUNCHER_H
#define CMD_LAUNCHER_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    LAUNCHER_NONE,
    LAUNCHER_SLURM,
    LAUNCHER_OPEN_MPI,
    LAUNCHER_HYDRA, /* of MPICH, and of the MPIs that are built on it */
    LAUNCHER_OTHER,
} launcher_kind;

typedef struct {
    launcher_kind kind;
    int task;            /* this one's number; 0 if it runs alone */
    int tasks;           /* 0 if the launcher does not say */
    bool joins;          /* the launcher's other tasks */
    bool carries_output; /* standard output passes through the launcher */
} command_launcher;

command_launcher launcher_find(void);
/* Before MPI starts, for a process that does not join: hides the launcher from MPI. */
void launcher_leave(const command_launcher *launcher);
/* Before MPI starts: whether it is certain that this MPI cannot reach the other tasks. */
bool launcher_is_unreachable(const command_launcher *launcher);
/* After MPI has started with so many ranks: whether it has missed the other tasks. */
bool launcher_was_missed(const command_launcher *launcher, int ranks);
/* The cause and the remedy, for either case. Returns false in all tasks but the one to say it. */
bool launcher_explain(const command_launcher *launcher, char *text, size_t size);

#endif
