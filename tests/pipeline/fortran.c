/* The Fortran binding: that it is whole, that it works, and its example. tests/pipeline/install.c
 * tests it as installed. */
#include "support/h5.h"
#include "support/meshes.h"
#include "support/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(fortran, IN_SCRATCH_FOLDER);

#define EXAMPLES SOURCE_DIR "/libmesh/examples"

/* Holds the binding to a copy of the headers that a sed script has edited. */
static outcome compare_with_headers(const char *edit)
{
    run_ok("cp -r %s/libmesh/include . && sed -i '%s' include/meshprep/*.h", SOURCE_DIR, edit);
    run_ok("python3 -B %s/tests/fortran/mirror.py include '%s' >mirror.f90", SOURCE_DIR,
           HEADER_COMPILER);
    return run("LC_ALL=C %s mirror.f90 -o mirror 2>&1 && ./mirror", FORTRAN_COMPILER);
}

Test(fortran, has_all_that_the_headers_declare)
{
    outcome result = compare_with_headers("");
    cr_assert_eq(result.status, 0, "%.3000s", result.out);

    result = compare_with_headers("s/^int meshprep_lobatto/int meshprep_more(void);\\n&/;"
                                  "s/^} meshprep_section;/int further; &/");
    cr_expect(strstr(result.out, "'meshprep_more' referenced"), "%.3000s", result.out);
    result = compare_with_headers("s/int dim, part, parts;/int part, dim, parts;/;"
                                  "s/int64_t tag;/int32_t tag;/; s/^    MESHPREP_FACE,/OTHER, &/");
    cr_expect_eq(result.status, 1);
    cr_expect(strstr(result.out, "differs: the offset of meshprep_tables.dim") &&
                  strstr(result.out, "differs: the size of meshprep_group\n") &&
                  strstr(result.out, "differs: MESHPREP_FACE\n"),
              "%.3000s", result.out);
}

Test(fortran, calls_work_with_both_kinds_of_handle)
{
    test_mesh mesh = grid((grid_plan){.n = {4, 2, 2}, .periodic = 1, .rotate = true});
    test_mesh cube = grid((grid_plan){.n = {1, 1, 1}});
    write_msh(&mesh, "in.msh");
    write_msh(&cube, "cube.msh");
    run_ok("{ printf '%%s\\n' '$ElementData' 1 '\"twice\"' 1 0 3 0 1 16;"
           "seq 16 | awk '{print $1, 2 * $1}'; echo '$EndElementData'; } >>in.msh");
    run_ok("seq 16 | awk '{print $1, int(($1 - 1) %% 4 / 2)}' >parts.txt");
    write_file("spec.yaml", "partition: {method: file, file: parts.txt}\n"
                            "ghost: {fem: c, layers: 1, via: node}\n");
    write_file("refine.yaml", "refine: [{level: 1}]\n");
    run_ok("mesh-partition -c spec.yaml -n 2 in.msh | mesh-ghost | mesh-faces --edges |"
           "mesh-lnodes -d 2 >a.h5 && mesh-partition -c refine.yaml -n 1 -o refined.h5 cube.msh");
    cr_assert_str_eq(run_ok("%s %s/tests/fortran", on_ranks(2), BUILD_DIR).out,
                     "checked " MESHPREP_VERSION "\n");
    run_refused(1, "missing.h5", "%s/tests/fortran fail", BUILD_DIR);
}

/* The example's error, with its mesh refined so many times more or less than its spec says. */
static double dg_error(int more, int degree, int parts, const char *results)
{
    run_ok("sed 's/level: 2,/level: %d,/; s/level: 1}/level: %d}/' %s/dg.yaml >dg.yaml", 2 + more,
           1 + more, EXAMPLES);
    run_ok("mesh-partition -c dg.yaml -n %d pipe.msh | mesh-ghost | mesh-faces >a.h5", parts);
    cr_assert(h5_has("a.h5", "/faces/face2parent"));
    const char *out =
        run_ok("%s %s/examples/dg a.h5 %d 0.1 %s", launched_on(parts), BUILD_DIR, degree, results)
            .out;
    cr_assert(strstr(out, "error"), "%s", out);
    return strtod(strstr(out, "error") + strlen("error"), NULL);
}

Test(fortran, dg_converges_and_agrees_on_1_and_4_ranks)
{
    run_ok("mesh-partition -n 1 %s/dg.geo | mesh-export -f msh -o pipe.msh", EXAMPLES);
    double linear = log2(dg_error(0, 1, 1, "") / dg_error(1, 1, 1, ""));
    cr_expect_float_eq(linear, 2, 0.2, "degree 1 has order %g", linear);
    double alone = dg_error(0, 3, 1, "");
    double cubic = log2(dg_error(-1, 3, 1, "") / alone);
    cr_expect_float_eq(cubic, 4, 0.2, "degree 3 has order %g", cubic);
    double together = dg_error(0, 3, 4, "wave.h5");
    cr_expect_float_eq(together / alone, 1, 1e-10, "%.15g, not %.15g", together, alone);
    run_ok("mesh-export -o wave.pvd a.h5 --results wave.h5");
}
