/* The readers give the same lists, warnings and errors on any number of ranks. */
#include "support/reading.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

TestSuite(read_ranks, IN_SCRATCH_FOLDER);

/* Compares all files of the folder with their reading on one rank; returns how many are refused. */
static size_t check_folder(int ranks, size_t *count)
{
    glob_t files;
    size_t refused = 0;
    run_ok("rm -f *.dump");
    cr_assert_eq(glob("*", 0, NULL, &files), 0);
    run_ok("%s %s/tests/dump-input *", on_ranks(ranks), BUILD_DIR);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *alone = dump_of(files.gl_pathv[i]);
        const char *together = read_file(text_of("%s.dump", files.gl_pathv[i]), NULL);
        cr_assert(strcmp(alone, together) == 0, "%s on one rank:\n%.999s\non %d:\n%.999s",
                  files.gl_pathv[i], alone, ranks, together);
        refused += strncmp(alone, "error: ", 7) == 0;
    }
    *count = files.gl_pathc;
    globfree(&files);
    return refused;
}

Test(read_ranks, small_files_whole_and_spoilt)
{
    glob_t seeds;
    size_t count;
    cr_assert_eq(glob(SOURCE_DIR "/tests/fuzz/seeds/{msh,abaqus,nastran,su2,list}/*", GLOB_BRACE,
                      NULL, &seeds),
                 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        size_t size;
        char *bytes = read_file(seeds.gl_pathv[i], &size);
        const char *ending = strstr(seeds.gl_pathv[i], "seeds/list/") ? ".list" : "";
        write_bytes(text_of("%zu%s", i, ending), bytes, size);
        for (size_t k = 1; k < 12; k++) {
            size_t at = size * k / 12;
            char kept = bytes[at];
            bytes[at] = "x\n7 "[k % 4];
            write_bytes(text_of("%zu-changed-%zu%s", i, k, ending), bytes, size);
            bytes[at] = kept;
            if (k % 4 == 0)
                write_bytes(text_of("%zu-cut-%zu%s", i, k, ending), bytes, at);
        }
    }
    size_t refused = check_folder(5, &count);
    cr_assert(refused > 0 && refused + seeds.gl_pathc <= count);
    globfree(&seeds);
}

enum { LENGTH = 12000 }; /* segments: enough for many windows, and many strides of an index */

static void repeat(FILE *file, int first, int last, const char *format)
{
    for (int i = first; i <= last; i++)
        fprintf(file, format, i, i, i + 1);
}

static void write_long_msh(const char *path, const char *space)
{
    FILE *file = fopen(path, "w");
    fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", file);
    fprintf(file, "$Nodes\n1 %d 0 0\n1 1 0 %d\n", LENGTH + 1, LENGTH + 1);
    repeat(file, 1, LENGTH + 1, text_of("%%d%s", space));
    repeat(file, 1, LENGTH + 1, text_of("%%d.000000000000001 0 0%s", space));
    fputs("$EndNodes\n", file);
    for (int half = 0; half < LENGTH; half += LENGTH / 2) {
        fprintf(file, "$Elements\n3 %d 0 0\n", LENGTH / 2);
        for (int first = half; first < half + LENGTH / 2; first += LENGTH / 6) {
            fprintf(file, "1 %d 1 %d\n", first, LENGTH / 6);
            repeat(file, first + 1, first + LENGTH / 6, text_of("%%d %%d %%d%s", space));
        }
        fputs("$EndElements\n", file);
    }
    fclose(file);
}

Test(read_ranks, files_longer_than_the_window)
{
    write_long_msh("lines", "\r\n");
    write_long_msh("words", " ");
    run_ok("iconv -f ASCII -t UTF-16 lines > wide");
    FILE *file = fopen("keywords", "w");
    fputs("*NODE\n", file);
    repeat(file, 1, LENGTH + 1, "%d, %d\n");
    fputs("*ELEMENT, TYPE=T3D2\n", file);
    repeat(file, 1, LENGTH, "%d, %d, %d\n");
    fclose(file);
    char *expected;
    size_t size;
    file = open_memstream(&expected, &size);
    repeat(file, 1, LENGTH + 1, "node %d: %d 0 0\n");
    repeat(file, 1, LENGTH, "line %d: %d %d\n");
    fclose(file);
    static const char *const same[] = {"lines", "words", "wide", "keywords"};
    for (int i = 0; i < 4; i++)
        cr_assert(strcmp(dump_of(same[i]), expected) == 0, "%s", same[i]);
    free(expected);

    file = fopen("wrapped", "w");
    fputs("*ELEMENT, TYPE=CPS4\n", file);
    repeat(file, 1, LENGTH, "%d, 0,\n%d,\n%d, 99999,\n");
    fputs("*ELEMENT, TYPE=CPS3\n", file);
    repeat(file, LENGTH + 1, 3 * LENGTH, "%d,\n%d, %d, 0, 7, 7,\n");
    fputs("*ELSET, ELSET=some\n", file);
    repeat(file, LENGTH / 2, LENGTH - 1, "%d, %d, %d\n");
    fputs("*SURFACE, NAME=side\nsome, S3\n", file);
    fclose(file);
    write_file("including", "*NODE\n1\n*INCLUDE, INPUT=wrapped\n*NODE\n2\n");
    file = fopen("bulk", "w");
    repeat(file, 1, LENGTH, "GRID,%d,,%d.,%d.\n");
    fclose(file);
    write_file("deck", "INCLUDE 'bulk'\nGRDSET,,1\nCORD2C,1,,1.,2.,3.,4.\n,5.\nBEGIN SUPER=1\n"
                       "INCLUDE 'bulk'\n");
    run_ok("seq %d | sed 's/$/ 1\\r/' > a.list; sed '9000s/1/x/; 5000s/5/x/' a.list > b.list",
           LENGTH);
    size_t count;
    cr_assert_eq(check_folder(3, &count), 1);
    cr_assert(strstr(dump_of("b.list"), "line 5000: "));
}
