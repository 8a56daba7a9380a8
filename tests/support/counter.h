/* Counting what the ranks of a real process send, read and write; scripts/benchmark/counter.c
 * names the counts.
 *
 *     use_real_processes();
 *     run_ok("%s %s mesh-ghost -i mesh.h5", on_ranks(4), counted_into("counts"));
 *     cr_assert_leq(greatest_count("counts", "reads", 1), 40);
 */
#ifndef TESTS_SUPPORT_COUNTER_H
#define TESTS_SUPPORT_COUNTER_H

/* What to put between the launcher and a program. Removes the file of an earlier run. */
const char *counted_into(const char *path);
/* One rank's count of that name. */
long long count_of_rank(const char *path, const char *name, int rank);
/* The greatest over the ranks from `first_rank` on. */
long long greatest_count(const char *path, const char *name, int first_rank);

#endif
