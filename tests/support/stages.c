#include "support/stages.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void write_inputs(const test_mesh *mesh, const char *spec)
{
    write_msh(mesh, "in.msh");
    write_file("spec.yaml", "%s\n", spec);
}

const char *all_stages(const char *output)
{
    return text_of("mesh-partition -q -c spec.yaml -o %s in.msh + mesh-ghost -qi %s + "
                   "mesh-faces -qi %s + mesh-lnodes -qi %s",
                   output, output, output, output);
}

static void write_inputs_from(const test_mesh *mesh, const char *format, va_list arguments)
{
    char spec[4096];
    cr_assert(vsnprintf(spec, sizeof spec, format, arguments) < (int)sizeof spec);
    write_inputs(mesh, spec);
}

model *prepare(const test_mesh *mesh, int ranks, const char *spec, ...)
{
    va_list arguments;
    va_start(arguments, spec);
    write_inputs_from(mesh, spec, arguments);
    va_end(arguments);
    run_ok("%s " BATCH " %s", on_ranks(ranks), all_stages("out.h5"));
    cr_assert(h5_has("out.h5", "/faces") && h5_has("out.h5", "/lnodes"));
    return check_file("out.h5");
}

model *partition(const test_mesh *mesh, const char *spec, ...)
{
    va_list arguments;
    va_start(arguments, spec);
    write_inputs_from(mesh, spec, arguments);
    va_end(arguments);
    run_ok("mesh-partition -c spec.yaml -o out.h5 in.msh");
    return check_file("out.h5");
}

outcome refuse(const test_mesh *mesh, int ranks, const char *words, const char *spec)
{
    write_inputs(mesh, spec);
    outcome result = run_refused(1, words, "%s %s mesh-partition -c spec.yaml -o refused.h5 in.msh",
                                 memory_cap(), on_ranks(ranks));
    run_ok("! ls -A | grep refused");
    return result;
}

void write_by_tag(const test_mesh *mesh, const char *path, numbers values)
{
    FILE *file = fopen(path, "w");
    cr_assert(file && values.count == mesh->cell_count);
    for (int64_t i = 0; i < values.count; i++)
        fprintf(file, "%ld %ld\n", mesh->element[i].tag, values.at[i]);
    cr_assert(fclose(file) == 0);
}

numbers random_numbers(uint64_t *state, int64_t count, int end)
{
    numbers list = {0};
    while (list.count < count)
        push(&list, random_below(state, end));
    return list;
}

/* h5diff passes over datasets of different shapes, as "not comparable". */
void assert_same_files(const char *a, const char *b)
{
    run_ok("cmp -s %s %s || { diff <(h5ls -r %s) <(h5ls -r %s) && h5diff %s %s; }", a, b, a, b, a,
           b);
}

numbers differences(numbers offsets)
{
    numbers list = {0};
    for (int64_t i = 1; i < offsets.count; i++)
        push(&list, offsets.at[i] - offsets.at[i - 1]);
    return list;
}

numbers row_lengths(const char *file, const char *path)
{
    return differences(h5_numbers(file, text_of("%s/offsets", path)));
}

const char *negative_degrees(int dim)
{
    return text_of("%.*s", 4 * dim - 2, "-1, -2, -3");
}

int sweep_size(int usual)
{
    const char *text = getenv("MESHPREP_SWEEP");
    int asked = text ? (int)strtol(text, NULL, 10) : 0;
    return asked > usual ? asked : usual;
}

/* Defined only where AddressSanitizer is linked in. */
__attribute__((weak)) void start_sanitizer(void) __asm__("__asan_init");

const char *memory_cap(void)
{
    return start_sanitizer ? "" : "ulimit -v 4000000;";
}
