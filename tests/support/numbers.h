/* Plain lists for brute force. Their memory lasts until the test ends. */
#ifndef TESTS_SUPPORT_NUMBERS_H
#define TESTS_SUPPORT_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zeroed memory that nobody frees. */
void *lasting(int64_t count, size_t size);
/* An array of `count` items, from earlier calls or NULL, with room for one more. */
void *with_room(void *array, int64_t count, size_t size);

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
#define ALLOCATE(pointer, count) ((pointer) = lasting(count, sizeof *(pointer)))
#define APPEND(array, count, ...)                                                                  \
    do {                                                                                           \
        (array) = with_room(array, count, sizeof *(array));                                        \
        (array)[count] = (__VA_ARGS__);                                                            \
        (count)++;                                                                                 \
    } while (0)

typedef struct {
    int64_t count;
    int64_t *at;
} numbers;

typedef struct {
    int64_t count;
    numbers *row;
} ragged;

#define NUMBERS(...)                                                                               \
    ((numbers){sizeof((int64_t[]){__VA_ARGS__}) / sizeof(int64_t), (int64_t[]){__VA_ARGS__}})

/* These three grow only lists that began as {0}. */
void push(numbers *list, int64_t value);
void push_all(numbers *list, numbers more);
void push_row(ragged *rows, numbers row);

numbers numbers_between(int64_t first, int64_t end);
numbers repeated(int64_t count, int64_t value);
numbers sorted(numbers list);
/* Ascending, and each value once. */
numbers distinct(numbers list);
/* The first place of a value, or -1. */
int64_t index_of(numbers list, int64_t value);
int64_t sum_of(numbers list);
bool same_numbers(numbers a, numbers b);
ragged empty_rows(int64_t count);
numbers flattened(ragged rows);

/* The test fails unless the two are equal, with a message that begins with `what`. */
void assert_numbers(const char *what, numbers found, numbers expected);
void assert_rows(const char *what, ragged found, ragged expected);

/* Random numbers that are the same on every machine. Any state is a good seed. */
uint64_t random_bits(uint64_t *state);
int random_below(uint64_t *state, int end);
/* From -1 to 1. */
double random_real(uint64_t *state);
void shuffle(uint64_t *state, numbers list);

#endif
