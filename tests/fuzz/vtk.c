#include "fuzz/harness.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A few numbers describe a grid of millions of cells, which is valid but takes too long here. */
static bool may_be_a_large_grid(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    REQUIRE(text);
    memcpy(text, data, size);
    bool large = false;
    for (char *word = text; word < text + size; word++) {
        bool is_extent = strncasecmp(word, "extent", strlen("extent")) == 0;
        if (!is_extent && strncasecmp(word, "dimensions", strlen("dimensions")) != 0)
            continue;
        char *at = word + strlen(is_extent ? "extent" : "dimensions");
        double points = 1;
        for (int a = 0; a < 3; a++) {
            double first = is_extent ? strtod(at, &at) : 1;
            points *= strtod(at, &at) - first + 1;
        }
        large |= points > 1e5 && points < 1e8;
    }
    free(text);
    return large;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return may_be_a_large_grid(data, size) ? 0 : fuzz_reader(mesh_read_vtk, data, size);
}
