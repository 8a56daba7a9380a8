/* The variables by which a launcher tells MPI that a process is one of its tasks. */
#ifndef MESH_INPUT_ENVIRONMENT_H
#define MESH_INPUT_ENVIRONMENT_H

/* Copies the list of NAME=VALUE in `from` without those variables, so that MPI would start as a job
 * of its own. The user's settings of MPI stay, and so does what describes the job as a whole, such
 * as SLURM_JOB_ID. Both lists end with NULL, and they may be the same list. */
void mesh_environment_without_launcher(char *const *from, char **to);

#endif
