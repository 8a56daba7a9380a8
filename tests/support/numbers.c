#include "support/numbers.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 1 << 20, ALIGNMENT = 16 };

/* Each chunk begins with the address of the one before, so a leak checker finds them all. */
static char *chunk;
static size_t chunk_used, chunk_size;

void *lasting(int64_t count, size_t size)
{
    size_t bytes = ((size_t)count * size / ALIGNMENT + 1) * ALIGNMENT;
    if (chunk_used + bytes > chunk_size) {
        chunk_size = ALIGNMENT + (bytes > CHUNK ? bytes : CHUNK);
        char *next = calloc(1, chunk_size);
        if (!next)
            abort();
        memcpy(next, &chunk, sizeof chunk);
        chunk = next;
        chunk_used = ALIGNMENT;
    }
    chunk_used += bytes;
    return chunk + chunk_used - bytes;
}

/* An array's capacity is the least power of two that holds it. */
void *with_room(void *array, int64_t count, size_t size)
{
    if (count & (count - 1))
        return array;
    void *larger = lasting(count ? 2 * count : 1, size);
    return count ? memcpy(larger, array, (size_t)count * size) : larger;
}

void push(numbers *list, int64_t value)
{
    APPEND(list->at, list->count, value);
}

void push_all(numbers *list, numbers more)
{
    for (int64_t i = 0; i < more.count; i++)
        push(list, more.at[i]);
}

void push_row(ragged *rows, numbers row)
{
    APPEND(rows->row, rows->count, row);
}

numbers numbers_between(int64_t first, int64_t end)
{
    numbers list = {0};
    for (int64_t i = first; i < end; i++)
        push(&list, i);
    return list;
}

numbers repeated(int64_t count, int64_t value)
{
    numbers list = {0};
    while (list.count < count)
        push(&list, value);
    return list;
}

static int compare(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

numbers sorted(numbers list)
{
    numbers copy = {0};
    push_all(&copy, list);
    if (copy.count)
        qsort(copy.at, (size_t)copy.count, sizeof *copy.at, compare);
    return copy;
}

numbers distinct(numbers list)
{
    numbers result = sorted(list);
    result.count = 0;
    for (int64_t i = 0; i < list.count; i++)
        if (i == 0 || result.at[i] != result.at[result.count - 1])
            result.at[result.count++] = result.at[i];
    return result;
}

int64_t index_of(numbers list, int64_t value)
{
    for (int64_t i = 0; i < list.count; i++)
        if (list.at[i] == value)
            return i;
    return -1;
}

int64_t sum_of(numbers list)
{
    int64_t sum = 0;
    for (int64_t i = 0; i < list.count; i++)
        sum += list.at[i];
    return sum;
}

bool same_numbers(numbers a, numbers b)
{
    return a.count == b.count && (!a.count || !memcmp(a.at, b.at, (size_t)a.count * sizeof *a.at));
}

ragged empty_rows(int64_t count)
{
    return (ragged){count, lasting(count, sizeof(numbers))};
}

numbers flattened(ragged rows)
{
    numbers list = {0};
    for (int64_t i = 0; i < rows.count; i++)
        push_all(&list, rows.row[i]);
    return list;
}

static const char *excerpt(numbers list, int64_t first)
{
    enum { SHOWN = 24, WIDTH = 22 };
    char *text = lasting(SHOWN + 1, WIDTH);
    for (int64_t i = first; i < list.count && i < first + SHOWN; i++)
        snprintf(text + strlen(text), WIDTH, " %ld", list.at[i]);
    return text;
}

static void differ(const char *what, int64_t row, numbers found, numbers expected)
{
    int64_t i = 0;
    while (i < found.count && i < expected.count && found.at[i] == expected.at[i])
        i++;
    int64_t first = i < 16 ? 0 : i - 4;
    cr_assert_fail(
        "%s, row %ld, differs at %ld. From %ld on,\nit is (%ld in all):%s\nand should be "
        "(%ld in all):%s",
        what, row, i, first, found.count, excerpt(found, first), expected.count,
        excerpt(expected, first));
}

void assert_numbers(const char *what, numbers found, numbers expected)
{
    if (!same_numbers(found, expected))
        differ(what, 0, found, expected);
}

void assert_rows(const char *what, ragged found, ragged expected)
{
    for (int64_t i = 0; i < found.count && i < expected.count; i++)
        if (!same_numbers(found.row[i], expected.row[i]))
            differ(what, i, found.row[i], expected.row[i]);
    cr_assert(found.count == expected.count, "%s has %ld rows, not %ld", what, found.count,
              expected.count);
}

/* SplitMix64. */
uint64_t random_bits(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

int random_below(uint64_t *state, int end)
{
    return (int)(random_bits(state) % (uint64_t)end);
}

double random_real(uint64_t *state)
{
    return (double)(random_bits(state) >> 11) / 0x1p52 - 1;
}

void shuffle(uint64_t *state, numbers list)
{
    for (int64_t i = 1; i < list.count; i++) {
        int64_t other = random_below(state, (int)i + 1);
        int64_t value = list.at[i];
        list.at[i] = list.at[other];
        list.at[other] = value;
    }
}
