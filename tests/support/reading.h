/* Checks of a reader on one rank, in a scratch folder. The texts are those of support/dump.h. */
#ifndef TESTS_SUPPORT_READING_H
#define TESTS_SUPPORT_READING_H

#include "support/run.h"

void write_bytes(const char *path, const char *bytes, size_t size);
const char *dump_of(const char *path);
/* The test fails unless a file with this name and these contents gives exactly `expected` ... */
void check_reading(const char *path, const char *contents, const char *expected);
/* ... or an error that has these words. */
void check_refusal(const char *path, const char *contents, const char *words);
/* The text with every `old` replaced. There must be one. */
const char *replaced(const char *text, const char *old, const char *new);

#endif
