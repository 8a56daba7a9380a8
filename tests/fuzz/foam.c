/* An input is the files of a case, end to end, with a line of "=====" between them. */
#include "fuzz/harness.h"
#include "input/text/companion.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HOME "constant/polyMesh/"

static const char *const folders[] = {"0", "constant", HOME};
static const char *const files[] = {HOME "points",    HOME "faces",      HOME "owner",
                                    HOME "neighbour", HOME "boundary",   HOME "cellZones",
                                    HOME "faceZones", HOME "pointZones", "0/U"};
static char case_path[] = "/tmp/meshprep-fuzz-XXXXXX";
static int case_folder = -1;

static void remove_files(void)
{
    for (int f = 0; f < MESH_LENGTH(files); f++)
        unlinkat(case_folder, files[f], 0);
}

static void remove_case(void)
{
    remove_files();
    for (int f = MESH_LENGTH(folders) - 1; f >= 0; f--)
        unlinkat(case_folder, folders[f], AT_REMOVEDIR);
    rmdir(case_path);
}

static void make_case(void)
{
    REQUIRE(mkdtemp(case_path));
    case_folder = open(case_path, O_RDONLY | O_DIRECTORY);
    for (int f = 0; f < MESH_LENGTH(folders); f++)
        REQUIRE(mkdirat(case_folder, folders[f], S_IRWXU) == 0);
    atexit(remove_case);
}

static void write_files(const uint8_t *data, size_t size)
{
    static const char divider[] = "=====\n";
    remove_files();
    for (int f = 0; f < MESH_LENGTH(files) && size; f++) {
        const uint8_t *end = memmem(data, size, divider, strlen(divider));
        size_t length = end ? (size_t)(end - data) : size;
        int descriptor = openat(case_folder, files[f], O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
        REQUIRE(write(descriptor, data, length) == (ssize_t)length);
        close(descriptor);
        length += end ? strlen(divider) : 0;
        data += length;
        size -= length;
    }
}

static int read_case(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    TRY(mesh_companions_allow(scope, source, case_path, NULL));
    return mesh_read_foam(scope, source, raw);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (case_folder < 0)
        make_case();
    write_files(data, size);
    return fuzz_reader(read_case, data, size);
}
