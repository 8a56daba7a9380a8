/* What make finds, refuses and remembers, on Debian's two MPIs; and what a bare build says. */
#include "support/run.h"

#include <stdlib.h>
#include <string.h>

#define MAKE "make -s -C '" SOURCE_DIR "' BUILD=$PWD/b "
/* Each library that is looked for takes time. */
#define ALL_BUT(names)                                                                             \
    "WITHOUT=\"$(echo metis scotch gmsh cgns openmp fortran python | sed -E 's/" names "//g')\" "

static void begin(void)
{
    enter_scratch_folder();
    /* What the make that runs the tests was given. */
    const char *const inherited[] = {"MAKEFLAGS", "MFLAGS",  "MAKELEVEL", "CC",     "CFLAGS",
                                     "CPPFLAGS",  "LDFLAGS", "FFLAGS",    "WITHOUT"};
    for (size_t i = 0; i < sizeof inherited / sizeof *inherited; i++)
        unsetenv(inherited[i]);
}

TestSuite(build, .init = begin, .fini = leave_scratch_folder, .timeout = 900);

#define EXPECT_IN(text, words) cr_expect(strstr(text, words), "no \"%s\" in:\n%s", words, text)

static void expect_stop(const char *settings, const char *words)
{
    outcome stopped = run(MAKE "-n %s", settings);
    cr_expect_neq(stopped.status, 0, "%s", settings);
    cr_expect_str_empty(stopped.out, "%s", settings);
    EXPECT_IN(stopped.err, words);
    EXPECT_IN(stopped.err, "remedy: ");
}

Test(build, the_wrapper_decides_the_mpi)
{
    outcome found = run_ok(MAKE "config CC=mpicc.mpich " ALL_BUT("scotch|fortran"));
    EXPECT_IN(found.err, "building without PT-Scotch: it belongs to another MPI");
    EXPECT_IN(found.out, "hdf5/mpich");
    EXPECT_IN(found.out, "-lmpichfort");
    EXPECT_IN(found.out, "mpiexec.mpich");

    expect_stop("HDF5_CFLAGS=-I/usr/include/hdf5/serial HDF5_LIBS=-lhdf5_serial",
                "it is a serial HDF5");
    expect_stop("HDF5_CFLAGS=-I/usr/include/hdf5/mpich HDF5_LIBS=-lhdf5_openmpi", "another MPI");

    /* The first settings are remembered, and those that failed are not. */
    outcome plan = run_ok(MAKE "-n install");
    cr_expect_str_empty(plan.err);
    EXPECT_IN(plan.out, "mpicc.mpich -std=c11");
    EXPECT_IN(plan.out, "libmesh-fortran");
    run_ok("grep '^override MPI_LIBS := .*-lmpich' b/config/config.mk");
    cr_expect(!strstr(plan.out, "openmpi") && !strstr(plan.out, "read-gmsh"));
}

static bool is_current(const char *object, const char *settings)
{
    return run(MAKE "-q $PWD/b/obj/libmesh/core/base/%s.o %s", object, settings).status == 0;
}

Test(build, a_change_rebuilds_what_it_affects)
{
    run_ok(MAKE "$PWD/b/obj/libmesh/core/base/{feature,assert}.o CFLAGS=-O0 " ALL_BUT("none"));
    cr_expect(is_current("feature", ""));
    cr_expect(is_current("assert", "FC=no-compiler " ALL_BUT("python|fortran")));
    cr_expect(!is_current("feature", ""));
    run_ok("grep '^fortran *left out: no-compiler' b/config/report && grep '^python *Python' "
           "b/config/report");
    cr_expect(!is_current("assert", "CFLAGS=-O1 " ALL_BUT("none")));
    /* These need no compiler and no library. */
    run_ok(MAKE "clean uninstall CC=false DESTDIR=$PWD/stage && test ! -e b");
}

/* Stand-ins: a library that leaves GKlib to its users, and a header without IDX_MAX. */
Test(build, metis_may_need_gklib_and_is_not_scotchs)
{
    write_file("metis.c", "int gk(void);\nint METIS_PartGraphKway(void) { return gk(); }\n");
    write_file("gk.c", "int gk(void) { return 0; }\n");
    run_ok("cc -shared -fPIC -o libmetis.so metis.c && cc -shared -fPIC -o libGKlib.so gk.c");
    EXPECT_IN(run_ok(MAKE "config LDFLAGS=-L$PWD " ALL_BUT("metis")).out, "-lmetis -lGKlib");
    write_file("metis.h", "int METIS_PartGraphKway(void);\n");
    expect_stop("METIS_CFLAGS=-I$PWD",
                "METIS that was named cannot be used: its metis.h is the imitation");
}

Test(build, a_missing_feature_is_one_error_that_says_how_to_get_it)
{
    const char *bare = BUILD_DIR "/bin-test/bare-partition";
    const char *version = run_ok("%s --version | tail -n +2", bare).out;
    EXPECT_IN(version, "libyaml\nwithout: METIS, PT-Scotch, zlib, liblzma, Expat, netCDF, Gmsh, "
                       "CGNS, OpenMP, Fortran, Python\n");
    write_file("in.vtk", "# vtk DataFile Version 3.0\nlines\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                         "POINTS 4 double\n0 0 0 1 0 0 2 0 0 3 0 0\nCELLS 3 9\n2 0 1 2 1 2 2 2 3\n"
                         "CELL_TYPES 3\n3 3 3\n");
    write_file("in.geo", "Point(1) = {0, 0, 0};\n");
    write_file("in.cgns", "@(#)ADF Database Version A02011>\n");
    run_refused(1, "lacks METIS, which method metis needs; install it (on Debian, libmetis-dev)",
                "%s -n 2 -m metis -o out.h5 in.vtk", bare);
    run_refused(1, "lacks PT-Scotch", "%s %s -n 2 -m scotch -o out.h5 in.vtk", launcher(2), bare);
    run_refused(1, "in.geo: this build lacks Gmsh", "%s -o out.h5 in.geo", bare);
    run_refused(1, "in.cgns: this build lacks CGNS", "%s -o out.h5 in.cgns", bare);
    run_ok("test ! -e out.h5");
}
