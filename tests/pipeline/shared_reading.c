/* Which rank reads which bytes of a file. tests/tracer logs the reads, and HDF5 says where the
 * datasets lie. */
#include "core/base/scope.h"
#include "support/launcher.h"
#include "support/samples.h"
#include "support/stages.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

TestSuite(shared_reading, IN_SCRATCH_FOLDER);

#define SOLVER BUILD_DIR "/tests/solver"
/* Of Open MPI's two kinds of MPI-IO, only ROMIO gets collective calls. */
#define COLLECTIVE "OMPI_MCA_io=^ompio MESHPREP_IO_MODE=collective MESHPREP_TRANSFER_LIMIT=200"

enum { RANKS = 3 };

typedef struct {
    int64_t rank, offset, bytes, collective;
} transfer;

typedef struct {
    int64_t count;
    transfer *at;
    const char *out;
} trace;

/* The command may begin with assignments to variables. */
static trace traced(int ranks, const char *file, const char *command)
{
    size_t size;
    trace t = {.out =
                   run_ok("rm -f trace; %s env LD_PRELOAD=" BUILD_DIR "/tests/tracer.so TRACED=%s "
                          "ASAN_OPTIONS=\"${ASAN_OPTIONS:-}:verify_asan_link_order=0\" %s",
                          ranks > 1 ? launcher(ranks) : lone_start_variables(), file, command)
                       .out};
    for (char *text = read_file("trace", &size); *text; text++) {
        int64_t words[4];
        for (int w = 0; w < LENGTH(words); w++)
            words[w] = strtoll(text, &text, 10);
        APPEND(t.at, t.count, (transfer){words[0], words[1], words[2], words[3]});
    }
    return t;
}

typedef struct {
    int64_t calls, bytes, collective;
} totals;

static totals totals_of(trace t, int rank)
{
    totals sum = {0};
    for (const transfer *r = t.at; r < t.at + t.count; r++)
        if (r->rank == rank)
            sum = (totals){sum.calls + 1, sum.bytes + r->bytes, sum.collective + r->collective};
    return sum;
}

typedef struct {
    const char *path;
    int64_t offset, bytes, size;
} place;

static place place_of(hid_t file, const char *path)
{
    hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
    hid_t type = H5Dget_type(dataset);
    place p = {path, (int64_t)H5Dget_offset(dataset), (int64_t)H5Dget_storage_size(dataset),
               (int64_t)H5Tget_size(type)};
    H5Tclose(type);
    H5Dclose(dataset);
    return p;
}

static bool lies_in(const transfer *r, place p)
{
    return p.bytes && r->offset >= p.offset && r->offset + r->bytes <= p.offset + p.bytes;
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/* Between them the ranks need every row, so one that shares none with another reads only its own.
 * Neighbours do share the offset between their rows, and all need the last of a `start`. */
static void expect_unshared(trace t, const transfer *r, place p)
{
    bool of_offsets = ends_with(p.path, "/offsets") || ends_with(p.path, "/start");
    for (const transfer *other = t.at; other < t.at + t.count; other++) {
        int64_t first = MESH_MAX(r->offset, other->offset);
        int64_t end = MESH_MIN(r->offset + r->bytes, other->offset + other->bytes);
        /* For mesh-info's figures, rank 0 reads the tables by part whole. */
        bool for_all = other->rank == 0 && of_offsets && other->bytes == p.bytes;
        if (other->rank != r->rank && lies_in(other, p) && !for_all)
            cr_assert_leq(end - first, of_offsets ? p.size : 0,
                          "ranks %d and %d read the same of %s", (int)r->rank, (int)other->rank,
                          p.path);
    }
}

/* Beyond rank 0, every read must lie within a dataset: none is of metadata. */
static void expect_slices(trace t, const char *file, bool unshared)
{
    strings paths = h5_datasets(file);
    hid_t held = h5_hold(file);
    bool *explained;
    ALLOCATE(explained, t.count);
    for (int64_t d = 0; d < paths.count; d++) {
        place p = place_of(held, paths.at[d]);
        for (int64_t k = 0; k < t.count; k++) {
            explained[k] |= lies_in(&t.at[k], p);
            if (unshared && t.at[k].rank > 0 && lies_in(&t.at[k], p))
                expect_unshared(t, &t.at[k], p);
        }
    }
    h5_release(held);
    int64_t of_metadata[RANKS] = {0};
    for (int64_t k = 0; k < t.count; k++)
        of_metadata[t.at[k].rank] += !explained[k];
    cr_assert_gt(of_metadata[0], 0);
    for (int rank = 1; rank < RANKS; rank++)
        cr_assert(totals_of(t, rank).calls && !of_metadata[rank], "rank %d: %d reads of metadata",
                  rank, (int)of_metadata[rank]);
}

static const char *sample_with_a_field(sample which)
{
    const char *file = make_sample(which, RANKS);
    hid_t id = H5Fopen(file, H5F_ACC_RDWR, H5P_DEFAULT);
    H5Gclose(H5Gcreate2(id, "/fields", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    H5Fclose(id);
    h5_put_numbers(file, "/fields/tag", h5_numbers(file, "/mesh/cell_tag"));
    h5_put_text_attribute(file, "/fields/tag", "on", "cell");
    return file;
}

Test(shared_reading, a_solver_reads_only_its_slices_beyond_rank_0)
{
    const char *file = sample_with_a_field(REFINED_SAMPLE);
    trace t = traced(RANKS, file, text_of(SOLVER " load %s", file));
    cr_assert_str_eq(t.out, "loaded\n");
    expect_slices(t, file, true);

    run_ok("%s " BUILD_DIR "/tests/restart 'write %s state.out'", launcher(RANKS), file);
    t = traced(RANKS, "state.out", text_of(BUILD_DIR "/tests/restart 'same %s state.out'", file));
    expect_slices(t, "state.out", false);
}

Test(shared_reading, a_stage_reads_no_more_for_thousands_of_parts)
{
    test_mesh mesh = grid((grid_plan){.n = {60, 50}});
    write_msh(&mesh, "in.msh");
    const int parts[] = {RANKS, 3000};
    trace together[2];
    for (int k = 0; k < 2; k++) {
        run_ok("mesh-partition -m hilbert -n %d in.msh | mesh-ghost | mesh-faces > %d.h5", parts[k],
               k);
        const char *file = text_of("%d.h5", k);
        together[k] = traced(RANKS, file, text_of("mesh-info %s", file));
        expect_slices(together[k], file, true);
    }
    /* A third of the cells is the same third of the curve, but may own a few more nodes. */
    for (int rank = 1; rank < RANKS; rank++) {
        cr_expect_eq(totals_of(together[1], rank).calls, totals_of(together[0], rank).calls);
        cr_expect_leq(totals_of(together[1], rank).bytes,
                      totals_of(together[0], rank).bytes * 1.01);
    }
    /* A part that is loaded alone gives the solver the whole range of each of its four layouts.
     * Of the other tables by part it reads only its own rows. */
    int whole_tables = 0;
    trace alone = traced(1, "1.h5", SOLVER " one 1 1.h5");
    for (int64_t k = 0; k < alone.count; k++)
        whole_tables += alone.at[k].bytes >= parts[1] * (int64_t)sizeof(int32_t);
    cr_expect_eq(whole_tables, 4);
}

Test(shared_reading, collective_transfers_bring_the_same)
{
    const char *file = "a:b.h5";
    run_ok("mv %s %s", sample_with_a_field(SOLID_SAMPLE), file);
    trace t = traced(RANKS, file, text_of(COLLECTIVE " mesh-export -f msh -o many.msh %s", file));
    run_ok("mesh-export -f msh -o one.msh %s && cmp one.msh many.msh", file);
    cr_expect_gt(totals_of(t, 1).collective, 3);
    expect_slices(t, file, true);

    /* The solver checks the part, and lowers the limit on transfers for its second file. One rank
     * then meets an error between two transfers, and one that has it read a whole table. */
    run_ok("cp %s type.h5; cp %s start.h5", file, file);
    t = traced(RANKS, file, text_of(COLLECTIVE " " SOLVER " arrays %s", file));
    cr_expect_gt(totals_of(t, 1).collective, 30);
    h5_set_number("type.h5", "/ghost/cell_type", h5_numbers(file, "/ghost/cell/start").at[1], 0);
    h5_set_number("start.h5", "/ghost/node/start", RANKS, 1);
    t = traced(RANKS, ".h5", COLLECTIVE " " SOLVER " load type.h5 start.h5");
    cr_expect(strstr(t.out, "/ghost/cell_type") && strstr(t.out, "start does not rise"), "%s",
              t.out);
}

Test(shared_reading, ranks_ask_hdf5_for_what_has_no_address)
{
    const char *file = sample_with_a_field(REFINED_SAMPLE);
    run_ok("h5repack -m 1 -f GZIP=1 %s packed.h5", file);
    /* The copies hold the same, at other addresses. */
    write_file("block", "%-1024s", "a block of the user moves every address");
    run_ok("h5repack -u block -b 1024 %s copy-0.h5; cp %s copy-1.h5; cp packed.h5 copy-2.h5", file,
           file);
    const char *expected = run_ok("mesh-info --json %s", file).out;
    const char *const others[] = {"packed.h5", "copy-0.h5"};
    for (int k = 0; k < LENGTH(others); k++) {
        const char *found =
            run_ok("%s mesh-info --check --json %s", on_ranks(RANKS), others[k]).out;
        cr_expect_str_eq(strstr(found, "\"parts\""), strstr(expected, "\"parts\""));
    }
    outcome done = run_ok("%s " SOLVER " load packed.h5 copy-%%d.h5", launcher(RANKS));
    cr_expect_str_eq(done.out, "loaded\nloaded\n");
}

/* A folder's header goes on in blocks that begin with OCHK. HDF5 refuses one with a bad checksum
 * only the first time, so rank 0's survey must not use that time up. */
Test(shared_reading, a_damaged_header_gets_the_message_of_a_lone_process)
{
    enum { TRIALS = 24 };
    size_t size;
    char *bytes = read_file(make_sample(SOLID_SAMPLE, 2), &size);
    const char *commands = "";
    int trials = 0;
    for (size_t at = size - 8; at > 0 && trials < TRIALS; at--) {
        if (memcmp(bytes + at, "OCHK", 4) != 0)
            continue;
        bytes[at + 7] ^= 1;
        FILE *copy = fopen(text_of("%d.h5", trials), "wb");
        cr_assert(copy && fwrite(bytes, 1, size, copy) == size && fclose(copy) == 0);
        bytes[at + 7] ^= 1;
        commands = text_of("%s %s mesh-info -q --check %d.h5", commands, trials ? "+" : "", trials);
        trials++;
    }
    commands = text_of(BATCH " -k %s 2>&1 | grep -o 'mesh-info: .*'", commands);
    const char *alone = run("%s", commands).out;
    cr_assert(trials > 1 && strstr(alone, "the file is damaged"), "%s", alone);
    cr_expect_str_eq(run("%s %s", on_ranks(2), commands).out, alone);
}
