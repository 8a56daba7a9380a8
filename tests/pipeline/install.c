/* An installation stands alone. Both sources are made from the working tree as it is, committed or
 * not, so this test also runs in an unpacked archive. */
#include "meshprep/version.h"
#include "support/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RELEASE "meshprep-" MESHPREP_VERSION

/* Without optimisation, for speed. */
#define MAKE "make -s -j2 CFLAGS=-O0 FFLAGS=-O0 "

static void begin(void)
{
    enter_scratch_folder();
    use_real_processes();
    /* What the make that runs the tests was given, and what a user's shell would not have. */
    const char *const inherited[] = {"MAKEFLAGS",       "MFLAGS",   "MAKELEVEL", "BUILD",
                                     "PREFIX",          "LIBDIR",   "DESTDIR",   "LDFLAGS",
                                     "LD_LIBRARY_PATH", "PYTHONDIR"};
    for (size_t i = 0; i < sizeof inherited / sizeof *inherited; i++)
        unsetenv(inherited[i]);
    run_ok(MAKE "-C '%s' dist BUILD=$PWD && tar -xzf " RELEASE ".tar.gz", SOURCE_DIR);
}

TestSuite(install, .init = begin, .fini = leave_scratch_folder, .timeout = 900);

static void solve(const char *link_options)
{
    run_ok(
        "export PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig && cc -o advection "
        "prefix/share/meshprep/examples/advection.c $(pkg-config %s --cflags --libs meshprep) -lm",
        link_options);
    cr_expect(strstr(run_ok("%s ./advection box.h5", on_ranks(2)).out, "mass"));
}

static void use_installation(void)
{
    run_ok("PATH=$PWD/prefix/bin:/usr/bin:/bin && from=prefix/share/meshprep &&"
           "mesh-partition -c fem -n 3 $from/configs/demo.geo | mesh-ghost |"
           "mesh-faces | mesh-lnodes >demo.h5 && mesh-info --check demo.h5 &&"
           "mesh-export -f svg -o demo.svg demo.h5 &&"
           "mesh-partition -c $from/examples/advection.yaml -n 2 $from/examples/advection.geo |"
           "mesh-ghost | mesh-faces >box.h5");
    solve("");
    run_ok("ldd advection | grep -F \"$PWD/prefix/lib/libmesh.so\"");
}

/* While the clone and its build are there, so that pip finds the library already built. */
static void install_with_pip(void)
{
    run_ok("/usr/bin/python3 -m venv --system-site-packages --without-pip venv &&"
           "env -u PKG_CONFIG_PATH venv/bin/python -m pip install -q --no-build-isolation "
           "--no-index --no-cache-dir --no-compile ./clone/libmesh/bindings/python");
    /* Given an installation, the package uses that. With no sources either, it says what to do. */
    const char *build = "/usr/bin/python3 -B setup.py -q build_py -d package";
    run_ok("cp -r clone/libmesh/bindings/python lone && cd lone &&"
           "PKG_CONFIG_PATH=../prefix/lib/pkgconfig %s &&"
           "grep -x '/.*/prefix/lib/libmesh.so.[0-9]*' package/meshprep/library.txt",
           build);
    outcome lost = run("cd lone && env -u PKG_CONFIG_PATH PKG_CONFIG_LIBDIR=. %s", build);
    cr_expect(lost.status == 1 && strstr(lost.err, "error: there is no libmesh"), "%s", lost.err);
}

static void use_python(void)
{
    write_file("parts.py", "import meshprep\nprint(meshprep.Part('demo.h5', index=2).parts)\n");
    const char *installed = "PYTHONPATH=prefix/lib/python3/site-packages /usr/bin/python3";
    cr_expect_str_eq(run_ok("%s parts.py && venv/bin/python parts.py", installed).out, "3\n3\n");
    run_ok("ls {prefix/lib/python3,venv/lib/*}/site-packages/meshprep/py.typed");
}

/* Leaves the same files in the folder "clone", so that one build stands for both sources. */
static void check_archive_and_clone_it(void)
{
    cr_expect_str_eq(run_ok("ls " RELEASE).out,
                     run_ok("cd '%s' && ls -d Makefile README.md cmd configs libmesh man scripts "
                            "tests",
                            SOURCE_DIR)
                         .out);
    run_ok(MAKE "-C " RELEASE " dist &&"
                "diff <(tar -tf " RELEASE ".tar.gz) <(tar -tf " RELEASE "/build/*.tar.gz) &&"
                "rm -r " RELEASE "/build");
    run_ok("export GIT_CONFIG_GLOBAL=/dev/null && unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE &&"
           "cd " RELEASE " && git init -q && git add . &&"
           "git -c user.name=test -c user.email=test@localhost commit -qm test && cd .. &&"
           "git clone -q file://$PWD/" RELEASE " clone");
    run_ok("diff -r -x .git " RELEASE " clone && rm -rf " RELEASE);
}

/* As a packager does it, beside a file of another package. */
static void stage_and_uninstall(void)
{
    const char *staged = "DESTDIR=\"$PWD/the stage\" PREFIX=/opt/m";
    run_ok("mkdir -p 'the stage/opt/m/bin' && touch 'the stage/opt/m/bin/other' &&"
           "(umask 077 && " MAKE "-C clone install %s)",
           staged);
    cr_expect_str_eq(run_ok("cd 'the stage/opt/m' && find . ! -name other | sort").out,
                     run_ok("cd prefix && find . | sort").out);
    cr_expect_str_empty(run_ok("find 'the stage' -xtype l -o ! -perm -o=r").out);
    run_ok("cd 'the stage/opt/m' && grep -x prefix=/opt/m lib/pkgconfig/meshprep.pc && cd share &&"
           "ls man/man{1/mesh-ghost.1,5/meshprep-spec.5,7/meshprep.7} meshprep/job.slurm "
           "bash-completion/completions/mesh-info");
    run_ok("/usr/bin/python3 -m compileall -q 'the stage/opt/m/lib/python3'");
    run_ok("%s/tests/fortran/installed.sh \"$PWD/prefix\" \"$PWD/the stage/opt/m\" %s", SOURCE_DIR,
           on_ranks(2));
    run_ok(MAKE "-C clone clean && " MAKE "-C clone uninstall %s && rm -rf clone", staged);
    cr_expect_str_eq(run_ok("find 'the stage' ! -type d -o -name '*meshprep*'").out,
                     "the stage/opt/m/bin/other\n");
}

static void check_library(void)
{
    const char *foreign = run("readelf -d prefix/lib/libmesh.so | grep NEEDED |"
                              "grep -vE 'lib(mpi|hdf5|m\\.|c\\.)|ld-linux'")
                              .out;
    cr_expect_str_empty(foreign, "the library needs more than MPI and HDF5: %s", foreign);
    run_ok(
        "(nm -gP --defined-only prefix/lib/libmesh.a; nm -DP --defined-only prefix/lib/libmesh.so)"
        "| awk 'NF > 1 { print $1 }' | sort -u >names");
    const char *internal = run("grep -v ^meshprep_ names").out;
    cr_expect_str_empty(internal, "a solver's names could clash with %s", internal);
    run_ok("grep meshprep_part_load names && for name in $(cat names); do "
           "grep -q $name prefix/share/man/man3/$name.3 || exit; done");
}

/* The lines of the tutorial's displays of one kind. */
static const char *tutorial_lines(const char *kind)
{
    return run_ok("sed -n '/^.Bd -%s/,/^.Ed/{/^\\./!p}' clone/man/meshprep-tutorial.7", kind).out;
}

/* As a new user, in the tree that is built already. What the page quotes must be in the files that
 * it is about, or be printed. */
static void follow_tutorial(void)
{
    write_file("tutorial", "%s", tutorial_lines("literal"));
    write_file("quoted", "%s", tutorial_lines("unfilled"));
    run_ok("top=$PWD && mkdir home && cd clone && env -u PKG_CONFIG_PATH HOME=$top/home "
           "PATH=/usr/bin:/bin %s bash -euo pipefail ../tutorial >../printed",
           plain_mpirun_variables());
    cr_expect_str_empty(run_ok("sed 's/ \\.\\.\\.$//' quoted | while read -r line; do "
                               "grep -qF \"$line\" printed home/pipe/heat.{c,geo} || echo $line; "
                               "done")
                            .out);
    double exact = 2 * M_PI / acosh((1 + 0.25 * 0.25 - 0.4 * 0.4) / (2 * 0.25));
    const char *flows = run_ok("sed -n 's/^heat flow //p' printed").out;
    char *second;
    cr_expect_float_eq(strtod(flows, &second), exact, 1e-3, "%s", flows);
    cr_expect_float_eq(strtod(second, NULL), exact, 1e-3, "%s", flows);
    run_ok("grep -F 'which is %.4f here' clone/man/meshprep-tutorial.7", exact);
    run_ok("cd home/pipe && grep -q '>T</text>' T.svg && ls parts.svg result.pvd result_0000.vtu");
}

Test(install, from_the_archive_or_a_clone)
{
    check_archive_and_clone_it();
    run_ok(MAKE "-C clone install PREFIX=$PWD/prefix");
    install_with_pip();
    cr_expect_str_empty(run_ok("git -C clone status --porcelain").out);
    follow_tutorial();
    stage_and_uninstall();
    use_installation();
    use_python();
    check_library();
    run_ok("rm prefix/lib/libmesh.so*");
    solve("--static");
}
