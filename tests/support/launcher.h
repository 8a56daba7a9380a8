/* How to launch ranks with the MPI that the tests were built with. No other file knows one
 * launcher from another. The program is make's MPIEXEC. */
#ifndef TESTS_SUPPORT_LAUNCHER_H
#define TESTS_SUPPORT_LAUNCHER_H

/* Sets the variables that the launcher needs in every test. */
void prepare_launcher(void);
/* The words before a program that is to run as a new job, even of one rank. Ranks may outnumber
 * the cores. Most tests want on_ranks instead. */
const char *launcher(int ranks);
/* Assignments to put before a program of one rank that has no launcher, so that it starts fast. */
const char *lone_start_variables(void);
/* Assignments to put before a script from the manual, which calls mpirun as a user would. */
const char *plain_mpirun_variables(void);
/* Takes out of a job's output the launcher's remark that a rank's status was not 0. All else that
 * it says stays, such as its report of a signal or of MPI_Abort. */
char *without_launcher_remarks(char *text);

#endif
