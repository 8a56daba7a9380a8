/* The header of a classic netCDF file, which is checked before libnetcdf sees it. */
#include "input/formats/common/cdf.h"
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(scope, &context);
    mesh_cdf_records records;
    FILE *file = fopen(fuzz_file(data, size), "rb");
    REQUIRE(file);
    int status = mesh_cdf_check(scope, file, (int64_t)size, &records);
    fclose(file);
    fuzz_check_status(&context, status);
    REQUIRE(status != MESH_OK || (records.whole >= 0 && records.whole <= records.announced));
    return 0;
}
