#include "support/reading.h"

#include "support/dump.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void write_bytes(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

const char *dump_of(const char *path)
{
    char *text = dump_input(MPI_COMM_NULL, path);
    const char *kept = text_of("%s", text);
    free(text);
    return kept;
}

void check_reading(const char *path, const char *contents, const char *expected)
{
    write_file(path, "%s", contents);
    const char *found = dump_of(path);
    cr_assert(strcmp(found, expected) == 0, "%s\ngives\n%s\nand not\n%s", contents, found,
              expected);
}

void check_refusal(const char *path, const char *contents, const char *words)
{
    write_file(path, "%s", contents);
    const char *found = dump_of(path);
    cr_assert(strstr(found, text_of("error: %s: ", path)) == found && strstr(found, words),
              "%s\ngives\n%s\nand not: %s", contents, found, words);
}

const char *replaced(const char *text, const char *old, const char *new)
{
    const char *at = strstr(text, old);
    cr_assert(at, "no \"%s\" in\n%s", old, text);
    const char *rest = at + strlen(old);
    return text_of("%.*s%s%s", (int)(at - text), text, new,
                   strstr(rest, old) ? replaced(rest, old, new) : rest);
}
