#include "support/dictionary.h"

/* The table holds a key's number plus one, and 0 where it is free. */
static int64_t *place_of(const dictionary *words, numbers key)
{
    uint64_t hash = 0;
    for (int64_t i = 0; i < key.count; i++) {
        hash += (uint64_t)key.at[i];
        hash = random_bits(&hash);
    }
    for (;; hash++) {
        int64_t *place = &words->table.at[hash % (uint64_t)words->table.count];
        if (!*place || same_numbers(words->keys.row[*place - 1], key))
            return place;
    }
}

int64_t dictionary_find(const dictionary *words, numbers key)
{
    return words->table.count ? *place_of(words, key) - 1 : -1;
}

int64_t dictionary_add(dictionary *words, numbers key)
{
    if (2 * words->keys.count >= words->table.count) {
        words->table.count = 4 * words->table.count + 64;
        ALLOCATE(words->table.at, words->table.count);
        for (int64_t i = 0; i < words->keys.count; i++)
            *place_of(words, words->keys.row[i]) = i + 1;
    }
    int64_t *place = place_of(words, key);
    if (!*place) {
        numbers copy = {0};
        push_all(&copy, key);
        push_row(&words->keys, copy);
        *place = words->keys.count;
    }
    return *place - 1;
}
