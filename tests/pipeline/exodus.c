/* Exodus II. The files, and most of the checks, are in exodus.py. */
#include "core/base/feature.h"
#include "support/python.h"

#include <string.h>

TestSuite(exodus, IN_SCRATCH_FOLDER);

Test(exodus, files_of_every_kind_are_read_alike_on_any_ranks_and_bad_ones_refused)
{
    if (!MESH_HAS_NETCDF)
        cr_skip_test("this build lacks netCDF");
    const char *some = "types.e strip0.e strip4.e node.e point.e";
    RUN_PYTHON("exodus", "write_all()");
    run_ok("%s %s/tests/dump-input %s && mkdir three && mv *.dump three", on_ranks(3), BUILD_DIR,
           some);
    run_ok("%s/tests/dump-input *.e", BUILD_DIR);
    run_ok("for f in %s; do cmp $f.dump three/$f.dump || exit 1; done", some);

    /* The name of the first is a URL to libnetcdf, and the second has no name in any folder. */
    write_file("step.yaml", "mesh: {fields: {step: 2}}\n");
    write_file("time.yaml", "mesh: {fields: {time: 1}}\n");
    run_ok("mkdir file: && cp strip0.e 'file:/a#mode=zarr' && "
           "%s mesh-partition -n 2 'file://a#mode=zarr' -o last.h5",
           on_ranks(3));
    run_ok("mesh-partition -c step.yaml -n 2 %s -o step.h5",
           MESH_HAS_ZLIB ? "strip4.gz" : "strip4.e");
    run_ok("%s mesh-partition -c time.yaml -n 2 strip1.e -o time.h5", on_ranks(3));
    run_ok("%s mesh-partition -m hilbert -n 2 long.exo -o long.h5", on_ranks(3));
    outcome twice = run_ok("%s mesh-partition -n 2 twice.exo -o twice.h5", on_ranks(3));
    cr_expect(strstr(twice.err, "ids of nodes are negative or repeated"), "%s", twice.err);
    RUN_PYTHON("exodus", "check_all()");
}
