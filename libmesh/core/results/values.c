#include "core/results/values.h"

#include "core/comm/collective.h"
#include "core/store/durable.h"
#include "core/store/header.h"
#include "core/store/read.h"
#include "core/store/span.h"

#include <string.h>

enum {
    WORD = sizeof(uint64_t), /* every number of an array has this size */
    READ_BYTES = 256 << 10,  /* a piece that is read stays in the cache while it is dealt out */
    GAP_BYTES = 32 << 10,    /* reading this much that is not needed costs as much as a call */
    WRITE_BYTES = 2 << 20,
    LINE_WORDS = 8, /* in a line of the cache */
    AHEAD = 128     /* so many numbers before their turn, memory is asked for their places */
};

/* The numbers are moved as bits, whatever their type. */
typedef uint64_t __attribute__((may_alias)) word;

/* Lists the entities from `first` up to `end`. No run crosses from one of the shares to the next.
 */
static int list_by_row(mesh_scope *scope, const int64_t *row, int64_t first, int64_t end,
                       const mesh_range *shares, mesh_row_list *list)
{
    SCOPE(work, scope);
    int64_t *sorted;
    int64_t *order;
    *list = (mesh_row_list){.count = end - first};
    NEW_COPY(work, sorted, list->count, row + first);
    TRY(mesh_sort_order(work, list->count, sorted, &order));
    NEW_ZERO(scope, list->entity, list->count + AHEAD);
    NEW(scope, list->runs, 0);
    int64_t share_end = 0;
    for (int64_t k = 0; k < list->count; k++) {
        list->entity[k] = (int32_t)(first + order[k]);
        if (sorted[k] < share_end && sorted[k] == sorted[k - 1] + 1) {
            list->runs[list->run_count - 1].count++;
            continue;
        }
        if (sorted[k] >= share_end)
            share_end = mesh_range_rank_start(shares, mesh_range_rank(shares, sorted[k]) + 1);
        PUSH(scope, list->runs, list->run_count, (mesh_row_run){sorted[k], 1, k});
    }
    return MESH_OK;
}

/* Makes the route to the shares, and tells them which rows will arrive. */
static int plan_writing(mesh_scope *scope, mesh_row_map *map)
{
    SCOPE(work, scope);
    const mesh_row_list *owned = &map->owned;
    int *ranks;
    NEW(work, ranks, owned->count);
    for (const mesh_row_run *run = owned->runs; run < owned->runs + owned->run_count; run++) {
        int rank = mesh_range_rank(&map->shares, run->row);
        for (int64_t k = 0; k < run->count; k++)
            ranks[run->item + k] = rank;
    }
    TRY(mesh_route_new(scope, owned->count, ranks, &map->route));
    ASSERT(map->route.arrived == map->shares.count);

    /* The runs arrive in the same order as their entities will. */
    int64_t count;
    int64_t *words;
    int64_t *rows;
    int64_t *order;
    TRY(mesh_deliver(work, &map->shares, sizeof(mesh_row_run) / WORD, owned->run_count,
                     (const int64_t *)owned->runs, &count, &words));
    mesh_row_run *runs = (mesh_row_run *)words;
    NEW(work, rows, count);
    for (int64_t r = 0, item = 0; r < count; item += runs[r++].count) {
        runs[r].item = item;
        rows[r] = runs[r].row;
    }
    TRY(mesh_sort_order(work, count, rows, &order));
    NEW(scope, map->arrived_runs, count);
    mesh_gather(count, order, sizeof *runs, runs, map->arrived_runs);
    map->arrived_run_count = count;
    return MESH_OK;
}

int mesh_row_map_new(mesh_scope *scope, const mesh_rows *rows, mesh_row_map *map)
{
    *map = (mesh_row_map){.total = rows->total};
    if (rows->held > INT32_MAX)
        return FAIL(scope, "rank %d has %lld rows of results, too many for 32 bits; use more ranks",
                    scope->context->rank, (long long)rows->held);
    if (rows->reversed)
        NEW_COPY(scope, map->reversed, rows->held, rows->reversed);
    TRY(mesh_range_even(scope, rows->total, scope->context->size, &map->shares));
    TRY(list_by_row(scope, rows->row, 0, rows->owned, &map->shares, &map->owned));
    TRY(list_by_row(scope, rows->row, rows->owned, rows->held, &map->shares, &map->ghosts));
    return plan_writing(scope, map);
}

/* An array's checksum is the sum of these, over the indices of its numbers in the file. */
static inline uint64_t checksum_term(int64_t index, word number)
{
    return mesh_hash(number, index);
}

/* Changes the sign of numbers, such that doing it twice gives back every bit. */
static void negate(mesh_number type, int64_t count, word *numbers)
{
    const uint64_t sign_bit = (uint64_t)1 << 63;
    for (int64_t k = 0; k < count; k++)
        numbers[k] = type == MESH_REAL ? numbers[k] ^ sign_bit : -numbers[k];
}

/* A list jumps about in the solver's array, which the processor cannot foresee. So each step asks
 * for the row of an entity that is this much further on; a list ends with spare entries for that.
 */
static inline int64_t entities_ahead(int64_t width)
{
    return MESH_MAX(AHEAD / width, 1);
}

static inline void prefetch_row(const word *row, int64_t width)
{
    for (int64_t w = 0; w < MESH_MIN(width, AHEAD); w += LINE_WORDS)
        __builtin_prefetch(row + w);
}

/* How far the reading of a list has come: `done` rows into run `run`. */
typedef struct {
    const mesh_row_list *list;
    int64_t run, done;
} cursor;

static int64_t next_row(const cursor *at)
{
    return at->run < at->list->run_count ? at->list->runs[at->run].row + at->done : MESH_NONE;
}

/* Where a piece that begins at `first` ends: at `limit`, or before a gap in both lists. */
static int64_t end_of_piece(cursor owned, cursor ghosts, int64_t first, int64_t limit, int64_t gap)
{
    int64_t end = first;
    while (end < limit) {
        cursor *at = next_row(&owned) < next_row(&ghosts) ? &owned : &ghosts;
        if (next_row(at) >= MESH_MIN(limit, end + gap + 1))
            break;
        const mesh_row_run *run = &at->list->runs[at->run];
        end = MESH_MAX(end, run->row + run->count);
        *at = (cursor){at->list, at->run + 1, 0};
    }
    return MESH_MIN(end, limit);
}

/* Copies the rows of a piece, from `first` up to `end`, to the list's entities. Returns their part
 * of the checksum. */
static inline __attribute__((always_inline)) uint64_t deal_out_sized(cursor *at, int64_t first,
                                                                     int64_t end, int64_t width,
                                                                     const word *piece,
                                                                     word *values)
{
    int64_t ahead = entities_ahead(width);
    uint64_t sum = 0;
    for (int64_t row; (row = next_row(at)) < end;) {
        const mesh_row_run *run = &at->list->runs[at->run];
        const int32_t *entity = at->list->entity + run->item + at->done;
        const word *from = piece + (row - first) * width;
        int64_t count = MESH_MIN(run->count - at->done, end - row);
        for (int64_t k = 0; k < count; k++) {
            word *to = values + entity[k] * width;
            prefetch_row(values + entity[k + ahead] * width, width);
            for (int64_t w = 0; w < width; w++) {
                word number = from[k * width + w];
                to[w] = number;
                sum += checksum_term((row + k) * width + w, number);
            }
        }
        at->done += count;
        if (at->done == run->count)
            *at = (cursor){at->list, at->run + 1, 0};
    }
    return sum;
}

static uint64_t deal_out(cursor *at, int64_t first, int64_t end, int64_t width, const word *piece,
                         word *values)
{
    return width == 1 ? deal_out_sized(at, first, end, 1, piece, values)
                      : deal_out_sized(at, first, end, width, piece, values);
}

static int require_checksum(mesh_scope *scope, const mesh_results *results,
                            const mesh_result *array, uint64_t sum)
{
    int64_t checksum;
    TRY(mesh_sum_hash(scope, sum, &checksum));
    if (array->sealed && checksum != array->checksum)
        return FAIL(scope, "%s: the array \"%s\" does not match its checksum: the file is damaged",
                    results->file->name, array->name);
    return MESH_OK;
}

/* Opens an array, and makes room for as many of its rows as go into a piece. */
static int begin_reading(mesh_scope *scope, const mesh_results *results, const mesh_result *array,
                         mesh_result_source **source, int64_t *rows, word **piece)
{
    int64_t bytes = MESH_MIN(READ_BYTES, scope->context->transfer_limit);
    *rows = MESH_MAX(bytes / WORD / array->width, 1);
    NEW(scope, *piece, MESH_MIN(*rows, array->rows) * array->width);
    return mesh_result_source_new(scope, results->file, array, source);
}

int mesh_read_result(mesh_scope *scope, const mesh_results *results, const mesh_result *array,
                     const mesh_row_map *map, void *values)
{
    SCOPE(work, scope);
    int64_t width = array->width;
    cursor owned = {.list = &map->owned};
    cursor ghosts = {.list = &map->ghosts};
    mesh_result_source *source;
    int64_t most;
    word *piece;
    uint64_t sum = 0;
    if (array->rows != map->total)
        return FAIL(scope, "%s: the array \"%s\" has %lld rows where %lld are expected",
                    results->file->name, array->name, (long long)array->rows,
                    (long long)map->total);
    TRY(begin_reading(work, results, array, &source, &most, &piece));
    for (int64_t first; (first = MESH_MIN(next_row(&owned), next_row(&ghosts))) != MESH_NONE;) {
        int64_t end = end_of_piece(owned, ghosts, first, first + most, GAP_BYTES / WORD / width);
        TRY(mesh_result_source_read(scope, source, first, end - first, piece));
        sum += deal_out(&owned, first, end, width, piece, values);
        deal_out(&ghosts, first, end, width, piece, values);
    }
    for (int64_t e = 0; array->directed && e < map->owned.count + map->ghosts.count; e++)
        if (map->reversed[e])
            negate(array->type, width, (word *)values + e * width);
    return require_checksum(scope, results, array, sum);
}

int mesh_verify_result(mesh_scope *scope, const mesh_results *results, const mesh_result *array)
{
    SCOPE(work, scope);
    const mesh_context *context = scope->context;
    int64_t first = mesh_share(array->rows, context->rank, context->size);
    int64_t end = mesh_share(array->rows, context->rank + 1, context->size);
    mesh_result_source *source;
    int64_t most;
    word *piece;
    uint64_t sum = 0;
    TRY(begin_reading(work, results, array, &source, &most, &piece));
    for (; first < end; first += most) {
        int64_t count = MESH_MIN(most, end - first);
        TRY(mesh_result_source_read(scope, source, first, count, piece));
        for (int64_t k = 0; k < count * array->width; k++)
            sum += checksum_term(first * array->width + k, piece[k]);
    }
    return require_checksum(scope, results, array, sum);
}

int mesh_read_levels(mesh_scope *scope, const mesh_results *results, mesh_range *shares,
                     int8_t **levels)
{
    uint64_t sum = 0;
    int64_t hash;
    TRY(mesh_range_even(scope, results->cells, scope->context->size, shares));
    if (results->refined)
        TRY(mesh_read_table(scope, mesh_levels_entry(results->file, results), mesh_slice_of(shares),
                            levels));
    else
        NEW_ZERO(scope, *levels, shares->count);
    for (int64_t i = 0; i < shares->count; i++)
        sum += mesh_level_term(shares->first + i, (*levels)[i]);
    TRY(mesh_sum_hash(scope, sum, &hash));
    if (hash != results->fingerprint.levels)
        return FAIL(scope, "%s: the cells' levels do not match their hash: the file is damaged",
                    results->file->name);
    return MESH_OK;
}

/* Takes the owned entities' rows of `size` bytes, in the order of their list, to the shares, and
 * writes each share into the dataset at `offset`. */
static int write_rows(mesh_scope *scope, mesh_byte_file *file, int64_t offset,
                      const mesh_row_map *map, int64_t size, const void *listed)
{
    SCOPE(work, scope);
    char *arrived;
    char *piece;
    mesh_span span;
    int64_t used = 0;
    TRY(mesh_route_send(work, &map->route, (size_t)size, listed, &arrived));
    NEW(work, piece, MESH_MIN(WRITE_BYTES, map->shares.count * size));
    mesh_slice share = {map->shares.first * size, map->shares.count * size, map->total * size};
    TRY(mesh_span_begin(work, file, offset, share, &span));
    for (int64_t r = 0; r < map->arrived_run_count; r++) {
        const char *from = arrived + map->arrived_runs[r].item * size;
        for (int64_t left = map->arrived_runs[r].count * size; left > 0;) {
            int64_t bytes = MESH_MIN(left, WRITE_BYTES - used);
            memcpy(piece + used, from, (size_t)bytes);
            used += bytes;
            from += bytes;
            left -= bytes;
            if (used == WRITE_BYTES) {
                TRY(mesh_span_put(scope, &span, used, piece));
                used = 0;
            }
        }
    }
    TRY(mesh_span_put(scope, &span, used, piece));
    return mesh_span_end(scope, &span);
}

static int write_array(mesh_scope *scope, mesh_byte_file *file, int64_t offset, mesh_result *array,
                       mesh_result_values from)
{
    SCOPE(work, scope);
    const mesh_row_list *owned = &from.map->owned;
    const word *values = from.values;
    int64_t width = array->width;
    int64_t ahead = entities_ahead(width);
    word *listed;
    uint64_t sum = 0;
    NEW(work, listed, owned->count * width);
    for (const mesh_row_run *run = owned->runs; run < owned->runs + owned->run_count; run++) {
        word *numbers = listed + run->item * width;
        for (int64_t k = 0; k < run->count; k++) {
            int64_t entity = owned->entity[run->item + k];
            prefetch_row(values + owned->entity[run->item + k + ahead] * width, width);
            for (int64_t w = 0; w < width; w++)
                numbers[k * width + w] = values[entity * width + w];
            if (array->directed && from.map->reversed[entity])
                negate(array->type, width, numbers + k * width);
        }
        for (int64_t k = 0; k < run->count * width; k++)
            sum += checksum_term(run->row * width + k, numbers[k]);
    }
    TRY(mesh_sum_hash(scope, sum, &array->checksum));
    return write_rows(scope, file, offset, from.map, width * WORD, listed);
}

static int write_levels(mesh_scope *scope, mesh_byte_file *file, int64_t offset,
                        mesh_result_values from)
{
    SCOPE(work, scope);
    const mesh_row_list *owned = &from.map->owned;
    int8_t *listed;
    NEW(work, listed, owned->count);
    for (int64_t k = 0; k < owned->count; k++)
        listed[k] = ((const int8_t *)from.values)[owned->entity[k]];
    return write_rows(scope, file, offset, from.map, sizeof *listed, listed);
}

int mesh_write_results(mesh_scope *scope, const char *path, mesh_results *results,
                       const mesh_result_values *values, mesh_result_values levels)
{
    SCOPE(work, scope);
    bool is_root = scope->context->rank == 0;
    int64_t count = results->count;
    mesh_results_header header = {0};
    mesh_byte_file *file;

    /* Rank 0 lays the file out, and tells the others where the numbers go. */
    if (is_root)
        TRY(mesh_results_header_new(work, path, results, &header));
    else
        NEW(work, header.offsets, count + 1);
    TRY(mesh_broadcast(scope, 0, (count + 1) * WORD, header.offsets));
    TRY(mesh_broadcast(scope, 0, WORD, &header.file_size));

    TRY(mesh_durable_begin(work, path, header.file_size, &file));
    for (int64_t a = 0; a < count; a++)
        TRY(write_array(scope, file, header.offsets[a], &results->arrays[a], values[a]));
    if (results->refined)
        TRY(write_levels(scope, file, header.offsets[count], levels));

    /* The header comes last, now that the checksums are known. */
    if (is_root) {
        TRY(mesh_results_header_new(work, path, results, &header));
        TRY(mesh_bytes_write(scope, file, 0, header.size, header.bytes));
    }
    return mesh_durable_commit(scope, file);
}
