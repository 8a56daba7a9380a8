/* The Python binding, its manual and its example. The checks themselves are in tests/python. */
#include "support/meshes.h"
#include "support/samples.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECKS SOURCE_DIR "/tests/python"
#define EXAMPLE SOURCE_DIR "/libmesh/examples/fem_poisson"

TestSuite(python, IN_SCRATCH_FOLDER);

/* A sanitized library needs AddressSanitizer's runtime to be loaded before Python allocates
 * anything. Python itself does not free all that it takes. */
#ifdef __SANITIZE_ADDRESS__
#define SANITIZER                                                                                  \
    "LD_PRELOAD=$(ldd '" BUILD_DIR "/lib/libmesh.so' | awk '/libasan/ { print $3 }') "             \
    "ASAN_OPTIONS=\"$ASAN_OPTIONS:detect_leaks=0\" "
#else
#define SANITIZER ""
#endif
#define PYTHON                                                                                     \
    "env " SANITIZER "PYTHONPATH='" BUILD_DIR "/python' OPENBLAS_NUM_THREADS=1 "                   \
    "/usr/bin/python3 -B "
/* Under this module, an exception on one rank ends all. */
#define MPI_PYTHON PYTHON "-m mpi4py "

static const char *differences(const char *include)
{
    return run_ok(PYTHON "'" CHECKS "/mirrors.py' '%s' " HEADER_COMPILER, include).out;
}

Test(python, mirrors_the_headers)
{
    const char *found = differences(SOURCE_DIR "/libmesh/include");
    cr_assert_str_empty(found, "%s", found);
}

Test(python, every_kind_of_difference_is_found)
{
    const struct {
        const char *edit, *found;
    } changes[] = {
        {"s/^int meshprep_owner(/int meshprep_more(void);\\n&/", "lacks meshprep_more:"},
        {"s/meshprep_lobatto(int/meshprep_lobatto(long/", "lacks meshprep_lobatto:"},
        {"s/int dim, part, parts;/int part, dim, parts;/", "tables.dim has another offset"},
        {"s/int8_t \\*cell_level/int *cell_level/", "tables.cell_level has another type"},
        {"s/^} meshprep_sharer;/int more; &/", "meshprep_sharer has another size"},
        {"s/^} meshprep_section;/int more; &/", "meshprep_section.more has no binding"},
        {"s/^} meshprep_fem;/& typedef struct { int a; } meshprep_b;/",
         "meshprep_b has no binding"},
        {"s/^    MESHPREP_BND,/MESHPREP_MORE, &/", "MESHPREP_BND is 6"},
        {"s/FEM_MISSING (-1)/FEM_MISSING 0/", "MESHPREP_FEM_MISSING is 0"},
        {"s/((entry) < -1)/((entry) < 0)/", "MESHPREP_FEM_IS_GHOST is another"},
    };
    run_ok("cp -r '%s/libmesh/include' .", SOURCE_DIR);
    for (int c = 0; c < LENGTH(changes); c++)
        run_ok("sed -i '%s' include/meshprep/*.h", changes[c].edit);
    const char *found = differences("include");
    for (int c = 0; c < LENGTH(changes); c++)
        cr_expect(strstr(found, changes[c].found), "%s passed:\n%s", changes[c].edit, found);
}

/* tests/python/together.py describes it. */
static void make_ring(void)
{
    test_mesh mesh = grid((grid_plan){.n = {6, 1, 1}, .periodic = 1});
    write_msh(&mesh, "in.msh");
    run_ok("(printf '$ElementData\\n1\\n\"pair\"\\n1\\n0\\n3\\n0\\n2\\n6\\n' &&"
           "seq 6 | sed 's/.*/& & &0/' && echo '$EndElementData') >> in.msh");
    write_file("parts.txt", "1 0\n2 0\n3 1\n4 1\n5 2\n6 2\n");
    write_file("spec.yaml", "partition: {method: file, file: parts.txt}\nghost: {fem: c}\n");
    run_ok("mesh-partition -c spec.yaml -n 3 in.msh | mesh-ghost | mesh-faces --edges | "
           "mesh-lnodes -d 2 --coords > ring.h5");
}

Test(python, loads_one_part_without_mpi4py_and_refuses_misuse)
{
    make_ring();
    write_file("refine.yaml", "refine: [{level: 1}]\n");
    run_ok("mesh-partition -c refine.yaml -n 2 -o refined.h5 in.msh");
    run_ok(PYTHON "'" CHECKS "/alone.py'");
}

Test(python, calls_every_function_and_runs_the_manual)
{
    make_ring();
    /* One job runs both, the manual first, as the checks end MPI. */
    run_ok("sed -n '/^.Sh EXAMPLES/,$p' '%s/man/meshprep-python.3' | sed -n '/^import/,/^.Ed/p' |"
           "sed '/^.Ed/d; s/wing.h5/ring.h5/' > job.py",
           SOURCE_DIR);
    run_ok("echo \"import sys; sys.path.append('" CHECKS "'); import together\" >> job.py");
    const char *out = run_ok("%s " MPI_PYTHON "job.py", on_ranks(3)).out;
    /* The means of 0.5 and 2.5, and of 3.5 and 5.5: the x of the cells beside 1.5 and 4.5. */
    cr_expect_str_eq(out, "volume 6, wall area 6\nprobes [1.5 4.5]\nall checked\n");
    run_ok("mesh-export --results u.h5 -o u.pvd ring.h5");
}

Test(python, says_what_is_wrong_with_the_library)
{
    /* A library that leads to libmesh, but has an MPI of its own. */
    write_file("other.c", "int PMPI_Comm_dup(void) { return 0; }\n");
    run_ok("cc -shared -fPIC other.c -o other.so -Wl,--no-as-needed -L'%s/lib' -lmesh "
           "-Wl,-rpath,'%s/lib'",
           BUILD_DIR, BUILD_DIR);
    write_file("try.py", "import os, mpi4py\n"
                         "mpi4py.rc.initialize = False\n"
                         "for name in './none.so', 'libm.so.6', './other.so':\n"
                         "    os.environ['MESHPREP_LIBRARY'] = name\n"
                         "    try:\n"
                         "        import meshprep\n"
                         "        meshprep.Part('a.h5')\n"
                         "    except Exception as error:\n"
                         "        print(error)\n");
    const char *out = run_ok(PYTHON "try.py").out;
    cr_expect(strstr(out, "cannot load its library (./none.so") &&
                  strstr(out, "libm.so.6 has no meshprep_") &&
                  strstr(out, "./other.so another MPI library"),
              "%s", out);
}

/* The errors at degree 2 and 3. */
static void solve(const char *mesh, int parts, double errors[2])
{
    run_ok("mesh-partition -n %d %s | mesh-ghost | mesh-faces > shell.h5", parts, mesh);
    const char *out = run_ok("%s " MPI_PYTHON EXAMPLE ".py shell.h5", launched_on(parts)).out;
    const char *at = out;
    for (int d = 0; d < 2; d++) {
        at = strstr(at, "L2 error");
        cr_assert(at, "%s", out);
        errors[d] = strtod(at += strlen("L2 error"), NULL);
    }
}

Test(python, poisson_converges_at_its_rates_and_alike_on_any_parts)
{
    double one[2];
    double four[2];
    double fine[2];
    run_ok("[ $(wc -l < " EXAMPLE ".py) -lt 80 ]");
    solve("-c " EXAMPLE ".yaml " EXAMPLE ".geo", 1, one);
    solve("-c " EXAMPLE ".yaml " EXAMPLE ".geo", 4, four);
    run_ok("sed 's/bisect: 1/bisect: 2/' " EXAMPLE ".yaml > fine.yaml");
    solve("-c fine.yaml " EXAMPLE ".geo", 1, fine);
    for (int d = 0; d < 2; d++) {
        int degree = d + 2;
        cr_expect_float_eq(four[d] / one[d], 1, 1e-5);
        cr_expect_float_eq(log2(one[d] / fine[d]), degree + 1, 0.2, "degree %d has the order %g",
                           degree, log2(one[d] / fine[d]));
    }
}

/* The power of the number of unknowns by which the error falls in the last two steps of the loop.
 */
static double last_rate(const char *settings, const char *how, int steps)
{
    const char *out = run_ok("%s bash '%s/libmesh/examples/adaptive_poisson.sh' %s %d | tail -n 3",
                             settings, SOURCE_DIR, how, steps)
                          .out;
    double unknowns[3];
    double errors[3];
    for (int line = 0; line < 3; line++) {
        char *end;
        unknowns[line] = strtod(out, &end);
        cr_assert(strstr(end, "error"), "%s", out);
        errors[line] = strtod(strstr(end, "error") + strlen("error"), &end);
        out = end;
    }
    return log(errors[0] / errors[2]) / log(unknowns[2] / unknowns[0]);
}

Test(python, the_adaptive_loop_reaches_the_rate_that_uniform_refinement_misses)
{
    write_file("solver", "exec " MPI_PYTHON "\"$@\"\n");
    const char *on_two = text_of("PARTS=2 SOLVER='%s bash solver'", launched_on(2));
    cr_expect_float_eq(last_rate("SOLVER='bash solver'", "adaptive", 10), 1, 0.1);
    cr_expect_float_eq(last_rate(on_two, "uniform", 3), 1 / 3.0, 0.03);
}
