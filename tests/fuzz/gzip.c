#include "input/text/gzip.h"
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(scope, &context);
    mesh_source *source;
    REQUIRE(mesh_source_open(scope, fuzz_file(data, size), "input", &source) == MESH_OK);
    fuzz_check_status(&context, mesh_gzip_unpack(scope, &source));
    return 0;
}
