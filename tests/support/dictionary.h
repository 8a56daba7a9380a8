/* Numbers distinct lists in the order of their arrival. A dictionary begins as {0}. */
#ifndef TESTS_SUPPORT_DICTIONARY_H
#define TESTS_SUPPORT_DICTIONARY_H

#include "support/numbers.h"

typedef struct {
    ragged keys;
    numbers table;
} dictionary;

int64_t dictionary_add(dictionary *words, numbers key);
/* -1 if the key is new. */
int64_t dictionary_find(const dictionary *words, numbers key);

#endif
