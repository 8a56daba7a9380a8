#include "support/counter.h"

#include "support/run.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *counted_into(const char *path)
{
    remove(path);
    return text_of("env LD_PRELOAD=%s/bench/counter.so COUNTER_OUTPUT=%s "
                   "ASAN_OPTIONS=\"${ASAN_OPTIONS:-}:verify_asan_link_order=0\"",
                   BUILD_DIR, path);
}

static long long greatest_among(const char *path, const char *name, int first_rank, int last_rank)
{
    const char *label = text_of(" %s=", name);
    long long greatest = -1;
    size_t size;
    for (char *line = read_file(path, &size); (line = strstr(line, "rank="));) {
        long rank = strtol(line + strlen("rank="), &line, 10);
        const char *found = strstr(line, label);
        cr_assert_not_null(found, "%s has no count of %s", path, name);
        long long value = strtoll(found + strlen(label), NULL, 10);
        if (first_rank <= rank && rank <= last_rank && value > greatest)
            greatest = value;
    }
    cr_assert_geq(greatest, 0, "%s has no counts of rank %d", path, first_rank);
    return greatest;
}

long long count_of_rank(const char *path, const char *name, int rank)
{
    return greatest_among(path, name, rank, rank);
}

long long greatest_count(const char *path, const char *name, int first_rank)
{
    return greatest_among(path, name, first_rank, INT_MAX);
}
