#include "core/store/view.h"

#include "core/comm/collective.h"
#include "core/store/output.h"
#include "core/store/read.h"

#include <string.h>

static int write_starts(mesh_scope *scope, mesh_entry entry, const mesh_layout *layout)
{
    SCOPE(work, scope);
    int64_t parts = layout->range.part_count;
    int64_t before = layout->range.count + mesh_adjacency_size(&layout->ghosts);
    int64_t *start;
    TRY(mesh_sum_before(scope, 1, &before));
    NEW(work, start, parts + 1);
    start[0] = before;
    for (int64_t p = 0; p < parts; p++)
        start[p + 1] = start[p] + mesh_layout_holding(layout, p).count;
    /* A rank's first start is the last one of the rank before it. */
    int skip = scope->context->rank > 0;
    return mesh_write_table(scope, entry, parts + 1 - skip, start + skip);
}

int mesh_write_layout(mesh_scope *scope, mesh_entry folder, const mesh_layout *layout)
{
    SCOPE(work, scope);
    const mesh_range *range = &layout->range;
    mesh_exchange_lists lists;
    TRY(mesh_write_folder(scope, folder));
    TRY(mesh_write_common(scope, mesh_entry_in(folder, MEMBER_RANGE), range->parts + 1,
                          range->start));
    TRY(mesh_write_ragged(scope, mesh_entry_in(folder, MEMBER_GHOSTS), &layout->ghosts));
    TRY(write_starts(scope, mesh_entry_in(folder, MEMBER_START), layout));
    TRY(mesh_layout_exchange(work, layout, &lists));
    TRY(mesh_write_ragged(scope, mesh_entry_in(folder, MEMBER_PEERS), &lists.peers));
    TRY(mesh_write_ragged(scope, mesh_entry_in(folder, MEMBER_SEND), &lists.send));
    return mesh_write_ragged(scope, mesh_entry_in(folder, MEMBER_RECV), &lists.recv);
}

/* A rank compares the starts of its own parts, so that between them the ranks compare all. */
static int require_range(mesh_scope *scope, mesh_entry entry, const mesh_range *range)
{
    SCOPE(work, scope);
    mesh_slice own = {range->first_part, range->part_count + 1, range->parts + 1};
    int64_t *start;
    mesh_range whole;
    TRY(mesh_read_table(work, entry, own, &start));
    if (memcmp(start, range->start + own.first, (size_t)own.count * sizeof *start) == 0)
        return MESH_OK;
    /* If it is no range at all, that is the thing to say. */
    TRY(mesh_read_range(work, entry, &whole));
    return FAIL(scope, "%s: %s is not the range that the mesh has", entry.file->name, entry.path);
}

int mesh_load_ghosts(mesh_scope *scope, mesh_entry folder, const mesh_range *range,
                     mesh_adjacency *ghosts)
{
    const char *name = folder.file->name;
    mesh_entry entry = mesh_below(mesh_entry_in(folder, MEMBER_GHOSTS), range->total);
    TRY(require_range(scope, mesh_entry_in(folder, MEMBER_RANGE), range));
    TRY(mesh_read_ragged(scope, entry, mesh_slice_of_parts(range), ghosts, NULL));
    for (int64_t p = 0; p < ghosts->rows; p++) {
        int64_t part = range->first_part + p;
        mesh_row row = mesh_adjacency_row(ghosts, p);
        for (int64_t k = 0; k < row.count; k++)
            if (row.values[k] >= range->start[part] && row.values[k] < range->start[part + 1])
                return FAIL_AT(scope, part, "%s: row %lld of %s does not list what other parts own",
                               name, (long long)part, entry.path);
    }
    return MESH_OK;
}

int mesh_load_layout(mesh_scope *scope, mesh_entry folder, const mesh_range *range,
                     mesh_layout *layout)
{
    mesh_adjacency ghosts;
    TRY(mesh_load_ghosts(scope, folder, range, &ghosts));
    return mesh_layout_new(scope, range, &ghosts, layout);
}

static size_t row_size(const mesh_member *member)
{
    return (size_t)member->width * mesh_number_size(member->type);
}

/* The values of this rank's own entities and of the remote ones of the halo may lie apart. */
static int write_parts(mesh_scope *scope, mesh_entry entry, const mesh_layout *layout,
                       const char *share, const char *remote)
{
    SCOPE(work, scope);
    size_t size = row_size(&entry.member);
    int64_t own = layout->range.count;
    int64_t rows = own + mesh_adjacency_size(&layout->ghosts);
    char *table;
    MESH_ASSIGN(table, mesh_allocate(work, rows, size, false));
    char *next = table;
    for (int64_t p = 0; p < layout->range.part_count; p++) {
        mesh_holding holding = mesh_layout_holding(layout, p);
        size_t first = (size_t)mesh_range_offset(&layout->range, p);
        if (holding.owned)
            memcpy(next, share + first * size, (size_t)holding.owned * size);
        next += (size_t)holding.owned * size;
        for (int64_t g = 0; g < holding.count - holding.owned; g++, next += size) {
            int64_t i = mesh_halo_index(&layout->halo, holding.ghosts[g]);
            memcpy(next, i < own ? share + (size_t)i * size : remote + (size_t)(i - own) * size,
                   size);
        }
    }
    return mesh_write_table(scope, entry, rows, table);
}

int mesh_write_halo_table(mesh_scope *scope, mesh_entry entry, const mesh_layout *layout,
                          const void *values)
{
    size_t own_bytes = (size_t)layout->range.count * row_size(&entry.member);
    return write_parts(scope, entry, layout, values, (const char *)values + own_bytes);
}

int mesh_write_part_table(mesh_scope *scope, mesh_entry entry, const mesh_layout *layout,
                          const void *share)
{
    SCOPE(work, scope);
    char *remote;
    TRY(mesh_fetch_items(work, &layout->halo.fetch, row_size(&entry.member), share, &remote));
    return write_parts(scope, entry, layout, share, remote);
}

typedef struct {
    mesh_halo_rows rows;
    const mesh_layout *from, *to;
} local_rows;

enum { LONGEST_RUN = 1 << 11 };

static int produce_lengths(mesh_scope *scope, const void *source, mesh_sink *sink)
{
    const local_rows *local = source;
    for (int64_t p = 0; p < local->from->range.part_count; p++) {
        mesh_holding holding = mesh_layout_holding(local->from, p);
        const int64_t *offsets =
            local->rows.share->offsets + mesh_range_offset(&local->from->range, p);
        int64_t *lengths;
        for (int64_t done = 0; done < holding.owned; done += LONGEST_RUN) {
            int64_t count = MESH_MIN(LONGEST_RUN, holding.owned - done);
            TRY(mesh_sink_take(scope, sink, count, &lengths));
            for (int64_t i = 0; i < count; i++)
                lengths[i] = offsets[done + i + 1] - offsets[done + i];
        }
        for (int64_t g = 0; g < holding.count - holding.owned; g++) {
            TRY(mesh_sink_take(scope, sink, 1, &lengths));
            *lengths = mesh_halo_row(&local->rows, holding.ghosts[g]).count;
        }
    }
    return MESH_OK;
}

/* The rows of a part's own entities lie end to end, and are taken in long runs. */
typedef struct {
    mesh_holding holding;
    mesh_row owned;
    int64_t next_ghost;
} run_cursor;

static run_cursor runs_of(const local_rows *local, int64_t p)
{
    const mesh_adjacency *share = local->rows.share;
    int64_t first = mesh_range_offset(&local->from->range, p);
    run_cursor cursor = {.holding = mesh_layout_holding(local->from, p)};
    int64_t begin = share->offsets[first];
    cursor.owned = (mesh_row){share->offsets[first + cursor.holding.owned] - begin,
                              share->values + begin, share->flags ? share->flags + begin : NULL};
    return cursor;
}

static inline bool next_run(const local_rows *local, run_cursor *cursor, mesh_row *run)
{
    if (cursor->owned.count) {
        *run = cursor->owned;
        run->count = MESH_MIN(run->count, LONGEST_RUN);
        cursor->owned = (mesh_row){cursor->owned.count - run->count, run->values + run->count,
                                   run->flags ? run->flags + run->count : NULL};
        return true;
    }
    if (cursor->holding.owned + cursor->next_ghost == cursor->holding.count)
        return false;
    *run = mesh_halo_row(&local->rows, cursor->holding.ghosts[cursor->next_ghost++]);
    return true;
}

static int produce_values(mesh_scope *scope, const void *source, mesh_sink *sink)
{
    const local_rows *local = source;
    mesh_localizer localizer = {0};
    for (int64_t p = 0; p < local->from->range.part_count; p++) {
        TRY(mesh_localizer_set(scope, &localizer, local->to, p));
        const mesh_localizer part = localizer;
        mesh_row run;
        for (run_cursor cursor = runs_of(local, p); next_run(local, &cursor, &run);) {
            int64_t *values;
            TRY(mesh_sink_take(scope, sink, run.count, &values));
            for (int64_t k = 0; k < run.count; k++)
                values[k] = mesh_to_local(&part, run.values[k]);
        }
    }
    return MESH_OK;
}

static int produce_flags(mesh_scope *scope, const void *source, mesh_sink *sink)
{
    const local_rows *local = source;
    for (int64_t p = 0; p < local->from->range.part_count; p++) {
        mesh_row run;
        for (run_cursor cursor = runs_of(local, p); next_run(local, &cursor, &run);) {
            int64_t *flags;
            TRY(mesh_sink_take(scope, sink, run.count, &flags));
            for (int64_t k = 0; run.flags && k < run.count; k++)
                flags[k] = run.flags[k] & UINT8_MAX;
        }
    }
    return MESH_OK;
}

int mesh_write_local(mesh_scope *scope, mesh_entry entry, const mesh_adjacency *adjacency,
                     const mesh_layout *from, const mesh_layout *to)
{
    SCOPE(work, scope);
    local_rows local = {.from = from, .to = to};
    TRY(mesh_halo_rows_new(work, &from->halo, adjacency, &local.rows));
    int64_t ghosts = mesh_adjacency_size(&from->ghosts);
    int64_t size = mesh_adjacency_size(adjacency);
    for (int64_t k = 0; k < ghosts; k++)
        size += mesh_halo_row(&local.rows, from->ghosts.values[k]).count;

    mesh_stream lengths = {from->range.count + ghosts, 0, produce_lengths, &local};
    mesh_stream values = {size, to->range.total, produce_values, &local};
    mesh_stream flags = {size, 0, produce_flags, &local};
    TRY(mesh_write_ragged_stream(scope, entry, &lengths, &values));
    if (!adjacency->flags)
        return MESH_OK;
    return mesh_write_stream(scope, mesh_flags_entry(entry, adjacency->to), &flags);
}
