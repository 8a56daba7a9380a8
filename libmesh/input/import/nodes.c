#include "input/import/nodes.h"

#include "core/comm/collective.h"
#include "core/comm/table.h"

#include <math.h>
#include <string.h>

/* Deals the nodes out evenly, in the input's order. That order gives them their numbers. */
static int spread_nodes(mesh_scope *scope, mesh_raw *raw, mesh_nodes *nodes)
{
    int64_t count = raw->node_count;
    int64_t total = count;
    TRY(mesh_reduce(scope, MPI_SUM, 1, &total));
    TRY(mesh_range_even(scope, total, scope->context->size, &nodes->range));
    TRY(mesh_redistribute(scope, count, sizeof *nodes->columns.tag, raw->node_tag, &nodes->range,
                          &nodes->columns.tag));
    FREE(raw->node_tag);
    TRY(mesh_redistribute(scope, count, sizeof *nodes->columns.coords, raw->coords, &nodes->range,
                          &nodes->columns.coords));
    FREE(raw->coords);
    return MESH_OK;
}

/* Names the node with the least tag that is not finite, and the first element that has it. The
 * elements still hold node tags. */
static int require_finite(mesh_scope *scope, const mesh_nodes *nodes, const mesh_elements *elements)
{
    int64_t bad_tag = MESH_NONE;
    for (int64_t i = 0; i < nodes->range.count; i++)
        for (int a = 0; a < 3; a++)
            if (!isfinite(nodes->columns.coords[i][a]))
                bad_tag = MESH_MIN(bad_tag, nodes->columns.tag[i]);
    TRY(mesh_reduce(scope, MPI_MIN, 1, &bad_tag));
    if (bad_tag == MESH_NONE)
        return MESH_OK;
    for (int64_t i = 0; i < elements->range.count; i++)
        for (int64_t k = elements->nodes.offsets[i]; k < elements->nodes.offsets[i + 1]; k++)
            if (elements->nodes.values[k] == bad_tag)
                return FAIL_AT(scope, elements->range.first + i,
                               "node %lld of element %lld has a coordinate that is not finite",
                               (long long)bad_tag, (long long)elements->columns.tag[i]);
    return FAIL(scope, "node %lld has a coordinate that is not finite", (long long)bad_tag);
}

/* A file may list a node twice, as partitioned ones do, but not in two places. `first` has, for
 * each node, the number of the first one with its tag. */
static int check_repeated_nodes(mesh_scope *scope, const mesh_nodes *nodes, const int64_t *first)
{
    SCOPE(work, scope);
    mesh_halo halo;
    double(*coords)[3];
    TRY(mesh_halo_new(work, &nodes->range, nodes->range.count, first, &halo));
    TRY(mesh_halo_extend(work, &halo, sizeof *coords, nodes->columns.coords, &coords));
    for (int64_t i = 0; i < nodes->range.count; i++)
        for (int a = 0; a < 3; a++)
            if (coords[i][a] != coords[mesh_halo_index(&halo, first[i])][a])
                return FAIL_AT(scope, nodes->range.first + i,
                               "node %lld is defined twice, at different positions",
                               (long long)nodes->columns.tag[i]);
    return MESH_OK;
}

/* A tag that no node has is kept for the error message, as a negative value. */
static int64_t encode_unknown(int64_t tag)
{
    return -1 - tag;
}

static int64_t decode_unknown(int64_t value)
{
    return -1 - value;
}

/* As tags_to_numbers, for any tags, through the distributed table. */
static int look_up(mesh_scope *scope, const mesh_nodes *nodes, int64_t count, int64_t *values)
{
    SCOPE(work, scope);
    int64_t node_count = nodes->range.count;
    mesh_table table;
    int32_t *node_entry;
    int64_t *tag_of_entry;
    int64_t *number_of_entry;

    /* Enter the nodes' tags, and those that are sought. The latter are too many for a second array,
     * so each is replaced by its entry for the time being. */
    TRY(mesh_table_new(work, 1, NULL, &table));
    TRY(mesh_table_reserve(work, &table, node_count));
    NEW(work, node_entry, node_count);
    for (int64_t i = 0; i < node_count; i++)
        node_entry[i] = mesh_table_add(&table, &nodes->columns.tag[i]);
    for (int64_t i = 0; i < count; i++) {
        TRY(mesh_table_reserve(work, &table, 1));
        values[i] = mesh_table_add(&table, &values[i]);
    }
    NEW_COPY(work, tag_of_entry, table.count, table.keys);
    TRY(mesh_table_join(work, &table));

    /* Find for each tag the least number, on any rank, of a node that has it. */
    NEW(work, number_of_entry, table.count);
    mesh_fill(table.count, number_of_entry, MESH_NONE);
    for (int64_t i = 0; i < node_count; i++) {
        int64_t *number = &number_of_entry[node_entry[i]];
        *number = MESH_MIN(*number, nodes->range.first + i);
    }
    TRY(mesh_table_min(scope, &table, 1, number_of_entry));
    for (int64_t i = 0; i < count; i++) {
        int64_t entry = values[i];
        int64_t number = number_of_entry[entry];
        values[i] = number == MESH_NONE ? encode_unknown(tag_of_entry[entry]) : number;
    }
    FREE(tag_of_entry);

    int64_t *first;
    NEW(work, first, node_count);
    for (int64_t i = 0; i < node_count; i++)
        first[i] = number_of_entry[node_entry[i]];
    return check_repeated_nodes(scope, nodes, first);
}

/* Replaces each of `count` tags by the number of the first node that has it; see encode_unknown. */
static int tags_to_numbers(mesh_scope *scope, const mesh_nodes *nodes, int64_t count,
                           int64_t *values)
{
    /* Most files count their nodes off in order. Every tag is then the node's number plus one and
     * the same shift, and needs no looking up. */
    int64_t least_shift = INT64_MAX;
    int64_t greatest_shift = INT64_MIN;
    for (int64_t i = 0; i < nodes->range.count; i++) {
        int64_t shift = nodes->columns.tag[i] - (nodes->range.first + i);
        least_shift = MESH_MIN(least_shift, shift);
        greatest_shift = MESH_MAX(greatest_shift, shift);
    }
    TRY(mesh_reduce(scope, MPI_MIN, 1, &least_shift));
    TRY(mesh_reduce(scope, MPI_MAX, 1, &greatest_shift));
    if (least_shift != greatest_shift)
        return look_up(scope, nodes, count, values);
    for (int64_t i = 0; i < count; i++) {
        /* Without a sign, a tag below the first wraps round to a number beyond the last. */
        uint64_t number = (uint64_t)values[i] - (uint64_t)least_shift;
        bool known = number < (uint64_t)nodes->range.total;
        values[i] = known ? (int64_t)number : encode_unknown(values[i]);
    }
    return MESH_OK;
}

static int number_pairs(mesh_scope *scope, mesh_raw *raw, const mesh_nodes *nodes)
{
    SCOPE(work, scope);
    int64_t *ends;
    int64_t any = raw->pair_count;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &any));
    if (!any)
        return MESH_OK;
    NEW(work, ends, 2 * raw->pair_count);
    for (int64_t i = 0; i < raw->pair_count; i++) {
        ends[2 * i] = raw->pairs[i].image;
        ends[2 * i + 1] = raw->pairs[i].master;
    }
    TRY(tags_to_numbers(scope, nodes, 2 * raw->pair_count, ends));
    for (int64_t i = 0; i < raw->pair_count; i++) {
        int64_t image = ends[2 * i];
        int64_t master = ends[2 * i + 1];
        raw->pairs[i].image = image < 0 ? -1 : image;
        raw->pairs[i].master = master < 0 ? -1 : master;
    }
    return MESH_OK;
}

/* Gives the nodes their labels for tags, unless some label is negative or repeated. */
static int apply_labels(mesh_scope *scope, mesh_raw *raw, mesh_nodes *nodes)
{
    SCOPE(work, scope);
    int64_t count = nodes->range.count;
    int64_t *labels;
    int64_t *first;
    bool any = raw->label_count > 0;
    TRY(mesh_agree_on_any(scope, &any));
    if (!any)
        return MESH_OK;
    TRY(mesh_redistribute(work, raw->label_count, sizeof *labels, raw->node_label, &nodes->range,
                          &labels));
    FREE(raw->node_label);
    bool differ = count && memcmp(labels, nodes->columns.tag, (size_t)count * sizeof *labels) != 0;
    TRY(mesh_agree_on_any(scope, &differ));
    if (!differ)
        return MESH_OK;

    bool unfit = false;
    NEW(work, first, count);
    for (int64_t i = 0; i < count; i++)
        first[i] = nodes->range.first + i;
    TRY(mesh_match(work, 1, count, labels, first));
    for (int64_t i = 0; i < count; i++)
        unfit |= labels[i] < 0 || labels[i] == MESH_NONE || first[i] != nodes->range.first + i;
    TRY(mesh_agree_on_any(scope, &unfit));
    if (unfit)
        mesh_report(scope, MESH_WARNING,
                    "some ids of nodes are negative or repeated, so their numbers are their tags");
    for (int64_t i = 0; !unfit && i < count; i++)
        nodes->columns.tag[i] = labels[i];
    return MESH_OK;
}

int mesh_number_nodes(mesh_scope *scope, mesh_raw *raw, mesh_nodes *nodes)
{
    const mesh_elements *elements = &raw->elements;
    const mesh_adjacency *rows = &elements->nodes;
    TRY(spread_nodes(scope, raw, nodes));
    TRY(require_finite(scope, nodes, elements));
    TRY(tags_to_numbers(scope, nodes, mesh_adjacency_size(rows), rows->values));
    for (int64_t i = 0; i < rows->rows; i++)
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            if (rows->values[k] < 0)
                return FAIL_AT(scope, elements->range.first + i,
                               "element %lld refers to node %lld, which the file does not define",
                               (long long)elements->columns.tag[i],
                               (long long)decode_unknown(rows->values[k]));
    TRY(number_pairs(scope, raw, nodes));
    return apply_labels(scope, raw, nodes);
}
