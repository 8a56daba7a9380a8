/* Tags and Sets become groups. */
#include "input/formats/common/groups.h"

#include "core/comm/collective.h"
#include "core/comm/route.h"
#include "core/comm/table.h"
#include "input/formats/xdmf/model.h"

#include <math.h>
#include <string.h>

typedef struct {
    mesh_xdmf_model *model;
    int dim;
    int64_t faces;       /* the sum over the mesh's cells */
    const char *used[4]; /* per dimension, the name of the first Attribute that has made groups */
    int64_t key;         /* the last change of a zone, which tends to come again */
    int32_t before, after;
} grouping;

static inline int put_in_group(mesh_scope *scope, grouping *g, int64_t row, int32_t tag)
{
    mesh_elements *elements = &g->model->raw->elements;
    int64_t key = mesh_group_key(mesh_element_shape(elements, row)->dim, tag);
    if (key != g->key || elements->columns.zone[row] != g->before) {
        g->key = key;
        g->before = g->after = elements->columns.zone[row];
        TRY(mesh_zone_widen(scope, g->model->raw, key, &g->after));
    }
    elements->columns.zone[row] = g->after;
    return MESH_OK;
}

static int64_t own_count(const mesh_xdmf_block *block)
{
    return block->share.last - block->share.first;
}

/* The greatest dimension of a block's elements, or -1. */
static int block_dimension(mesh_scope *scope, const mesh_raw *raw, const mesh_xdmf_block *block,
                           int64_t *dim)
{
    *dim = -1;
    for (int64_t i = 0; i < own_count(block); i++)
        *dim = MESH_MAX(*dim, mesh_element_shape(&raw->elements, block->first_row + i)->dim);
    return mesh_reduce(scope, MPI_MAX, 1, dim);
}

/* Why numbers cannot be tags, or NULL. A guess must not take the cells' own numbers for tags. */
static int judge_values(mesh_scope *scope, const mesh_xdmf_grid *grid, const mesh_datum *values,
                        const char **fault)
{
    enum { MOST_GUESSED = 1000 };
    SCOPE(work, scope);
    mesh_set distinct = {0};
    bool is_broken = false;
    int64_t count;
    int64_t *all;
    for (int64_t i = 0; i < own_count(grid->block); i++) {
        is_broken |= values[i].real != floor(values[i].real);
        if (grid->tags_are_guessed && distinct.count <= MOST_GUESSED)
            TRY(mesh_set_add(work, &distinct, values[i].integer));
    }
    TRY(mesh_agree_on_any(scope, &is_broken));
    TRY(mesh_allgather(work, distinct.count, sizeof *all, distinct.members, &count, (void *)&all));
    for (int64_t i = 0; i < count; i++)
        TRY(mesh_set_add(work, &distinct, all[i]));
    *fault = is_broken                       ? "are not whole numbers"
             : distinct.count > MOST_GUESSED ? "are too many"
                                             : NULL;
    return MESH_OK;
}

/* Reads a grid's tags, or finds that they are none after all. DOLFIN's are unsigned, and may be too
 * great for an integer with a sign. */
static int read_tags(mesh_scope *scope, mesh_xdmf_grid *grid, mesh_datum **values)
{
    mesh_xdmf_item item;
    const char *trouble = NULL;
    const char *fault = "do not fit its cells";
    TRY(mesh_xdmf_item_of(scope, grid->tags, 0, &item));
    if (item.shape.count == grid->block->count) {
        int status = mesh_xdmf_read(scope, &item, MESH_REAL, grid->block->share, values);
        TRY(grid->tags_are_guessed ? mesh_take_back_error(scope, status, &trouble) : status);
        if (!trouble)
            TRY(judge_values(scope, grid, *values, &fault));
    }
    if (fault && grid->of_tags)
        return FAIL_ON(scope, grid->tags, "the tags of the Grid %s", fault);
    if (fault)
        grid->tags.xml = NULL;
    return MESH_OK;
}

static void warn_of_shared_numbers(mesh_scope *scope, grouping *g, int64_t dim, const char *name)
{
    if (!g->used[dim])
        g->used[dim] = name;
    if (strcmp(g->used[dim], name) != 0)
        mesh_report(scope, MESH_WARNING,
                    "the tags \"%.100s\" and \"%.100s\" have one dimension, so equal numbers in "
                    "them are one group",
                    g->used[dim], name);
}

/* DOLFIN lists all the facets or edges that a mesh has, with 0 for those that have no tag. A list
 * of all facets is longer than half of the cells' faces. */
static int apply_tags(mesh_scope *scope, grouping *g, mesh_xdmf_grid *grid)
{
    SCOPE(work, scope);
    const mesh_xdmf_block *block = grid->block;
    const char *name = mesh_xdmf_get(grid->tags, "Name", "");
    mesh_datum *values = NULL;
    int64_t dim;
    TRY(block_dimension(scope, g->model->raw, block, &dim));
    if (dim < 0 || (grid->tags_are_guessed && g->used[dim] && strcmp(g->used[dim], name) != 0))
        return MESH_OK;
    TRY(read_tags(work, grid, &values));
    if (!grid->tags.xml)
        return MESH_OK;
    if (!mesh_xdmf_is_ours(grid))
        warn_of_shared_numbers(scope, g, dim, name);
    bool lists_all = !mesh_xdmf_is_ours(grid) &&
                     (dim < g->dim - 1 || (dim < g->dim && 2 * block->count > g->faces));
    bool zero_is_none = lists_all || strcmp(name, "gmsh:physical") == 0;
    for (int64_t i = 0; i < own_count(block); i++) {
        double tag = values[i].real;
        if (tag >= INT32_MIN && tag <= INT32_MAX && (tag != 0 || !zero_is_none))
            TRY(put_in_group(scope, g, block->first_row + i, (int32_t)tag));
    }
    grid->block->is_pruned |= lists_all;
    return MESH_OK;
}

/* A Set's members go to the ranks that have those elements. */
static int apply_cell_set(mesh_scope *scope, grouping *g, const mesh_xdmf_block *block,
                          mesh_xdmf_node set, int32_t tag)
{
    SCOPE(work, scope);
    mesh_xdmf_item item;
    mesh_datum *members;
    mesh_range cells;
    int64_t count;
    int64_t *arrived;
    TRY(mesh_xdmf_item_of(work, set, 0, &item));
    mesh_span share = mesh_own_share(scope, item.shape.count);
    TRY(mesh_xdmf_read(work, &item, MESH_INT64, share, &members));
    for (int64_t i = 0; i < share.last - share.first; i++)
        if (members[i].integer < 0 || members[i].integer >= block->count)
            return FAIL_ON(scope, set, "the Set has cell %lld, but the Grid has %lld, from 0",
                           (long long)members[i].integer, (long long)block->count);
    TRY(mesh_range_by_rank(work, own_count(block), &cells));
    TRY(mesh_deliver(work, &cells, 1, share.last - share.first, &members->integer, &count,
                     &arrived));
    for (int64_t i = 0; i < count; i++)
        TRY(put_in_group(scope, g, block->first_row + arrived[i] - cells.first, tag));
    return MESH_OK;
}

/* Sets are numbered on from the greatest tag. Those with one name are one group. */
typedef struct {
    int64_t last_tag, count;
    mesh_group *groups;
} set_names;

static int tag_of_set(mesh_scope *scope, set_names *sets, mesh_xdmf_node set, int32_t *tag)
{
    const char *name = mesh_xdmf_get(set, "Name", "");
    int64_t s = *name ? 0 : sets->count;
    while (s < sets->count && strcmp(sets->groups[s].name, name) != 0)
        s++;
    if (s == sets->count && sets->last_tag == INT32_MAX)
        return FAIL_ON(scope, set, "the tags leave no number for this Set");
    if (s == sets->count)
        PUSH(scope, sets->groups, sets->count, (mesh_group){name, ++sets->last_tag, -1});
    *tag = (int32_t)sets->groups[s].tag;
    return MESH_OK;
}

static int apply_sets_of(mesh_scope *scope, grouping *g, set_names *sets,
                         const mesh_xdmf_grid *grid)
{
    for (int64_t c = 0; grid->active && c < grid->children.count; c++) {
        mesh_xdmf_node set = grid->children.node[c];
        const char *type = mesh_xdmf_type(set, "SetType", "Node");
        int32_t tag;
        if (!mesh_xdmf_is(set, "Set") || mesh_xdmf_equal(type, "Node"))
            continue;
        if (!mesh_xdmf_equal(type, "Cell")) {
            mesh_report(
                scope, MESH_WARNING,
                "left out the Set \"%.100s\" of type %.20s; only those of nodes and cells are read",
                mesh_xdmf_get(set, "Name", ""), type);
            continue;
        }
        TRY(tag_of_set(scope, sets, set, &tag));
        TRY(apply_cell_set(scope, g, grid->block, set, tag));
    }
    return MESH_OK;
}

static int apply_sets(mesh_scope *scope, grouping *g)
{
    SCOPE(work, scope);
    const mesh_xdmf_model *model = g->model;
    const mesh_adjacency *zones = &model->raw->zones.members;
    set_names sets = {0};
    for (int64_t k = 0; k < mesh_adjacency_size(zones); k++)
        sets.last_tag = MESH_MAX(sets.last_tag, mesh_group_of_key(zones->values[k]).tag);
    for (int64_t n = 0; n < model->name_count; n++)
        sets.last_tag = MESH_MAX(sets.last_tag, model->names[n].tag);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &sets.last_tag));
    for (int64_t i = 0; i < model->grid_count; i++)
        TRY(apply_sets_of(work, g, &sets, &model->grids[i]));
    for (int64_t b = 0; b < model->block_count; b++) {
        const mesh_xdmf_block *block = model->blocks[b];
        int32_t tag;
        if (!mesh_xdmf_is(block->node, "Set"))
            continue;
        TRY(tag_of_set(work, &sets, block->node, &tag));
        for (int64_t i = 0; i < own_count(block); i++)
            TRY(put_in_group(scope, g, block->first_row + i, tag));
    }
    return mesh_read_declare_groups(scope, model->raw, sets.count, sets.groups);
}

static int measure_mesh(mesh_scope *scope, grouping *g)
{
    const mesh_xdmf_model *model = g->model;
    int64_t faces[4] = {0};
    for (int64_t b = 0; b < model->block_count; b++) {
        const mesh_xdmf_block *block = model->blocks[b];
        for (int64_t i = 0; !block->of_tags && i < own_count(block); i++) {
            const mesh_shape *shape =
                mesh_element_shape(&model->raw->elements, block->first_row + i);
            faces[shape->dim] += mesh_face_count(shape);
        }
    }
    TRY(mesh_reduce(scope, MPI_SUM, MESH_LENGTH(faces), faces));
    for (g->dim = 3; g->dim > 0 && !faces[g->dim];)
        g->dim--;
    g->faces = faces[g->dim];
    return MESH_OK;
}

/* Tags must not add to the mesh. The import joins a tagged cell with the mesh's own that has the
 * same nodes, so there must be one. Cells are compared by a hash of their nodes in any order. */
static int require_known_cells(mesh_scope *scope, const grouping *g, const mesh_xdmf_block *block)
{
    SCOPE(work, scope);
    const mesh_elements *elements = &g->model->raw->elements;
    int64_t rows = elements->nodes.rows;
    int64_t dim;
    int64_t *keys;
    int64_t *first;
    TRY(block_dimension(scope, g->model->raw, block, &dim));
    if (dim > g->dim)
        return FAIL_ON(scope, block->node, "the tags have dimension %lld, but the mesh only %d",
                       (long long)dim, g->dim);
    if (dim < g->dim)
        return MESH_OK;
    NEW(work, keys, rows);
    for (int64_t i = 0; i < rows; i++) {
        mesh_row row = mesh_adjacency_row(&elements->nodes, i);
        uint64_t sum = 0;
        for (int64_t k = 0; k < row.count; k++)
            sum += mesh_hash(mesh_hash(1, row.values[k]), 0);
        keys[i] = (int64_t)sum;
    }
    NEW_COPY(work, first, rows, elements->columns.tag);
    TRY(mesh_match(scope, 1, rows, keys, first));
    for (int64_t i = 0; i < own_count(block); i++)
        if (first[block->first_row + i] >= block->first_tag &&
            mesh_element_shape(elements, block->first_row + i)->dim == dim)
            return FAIL_ON(scope, block->node,
                           "these are not the mesh's tags: element %lld is none of its cells",
                           (long long)(block->share.first + i));
    return MESH_OK;
}

static int drop_untagged(mesh_scope *scope, const mesh_xdmf_model *model)
{
    mesh_elements *elements = &model->raw->elements;
    bool any = false;
    int64_t dropped = 0;
    for (int64_t b = 0; b < model->block_count; b++) {
        const mesh_xdmf_block *block = model->blocks[b];
        any |= block->is_pruned;
        for (int64_t i = 0; block->is_pruned && i < own_count(block); i++)
            if (!elements->columns.zone[block->first_row + i])
                elements->columns.type[block->first_row + i] = MESH_DROPPED;
    }
    if (any) {
        SCOPE(work, scope);
        TRY(mesh_elements_compact(work, elements, &dropped));
        elements->range = (mesh_range){0};
    }
    if (dropped)
        mesh_report(scope, MESH_SUMMARY, "left out %lld listed %s with the tag 0 or none",
                    (long long)dropped, dropped == 1 ? "element" : "elements");
    return MESH_OK;
}

int mesh_xdmf_make_groups(mesh_scope *scope, mesh_xdmf_model *model)
{
    grouping g = {.model = model, .key = -1};
    TRY(measure_mesh(scope, &g));
    for (int64_t b = 0; b < model->block_count; b++)
        if (model->blocks[b]->of_tags)
            TRY(require_known_cells(scope, &g, model->blocks[b]));
    /* A guess gives way to tags that are known to be such. */
    for (int guessed = 0; guessed <= 1; guessed++)
        for (int64_t i = 0; i < model->grid_count; i++) {
            mesh_xdmf_grid *grid = &model->grids[i];
            if (grid->active && grid->tags.xml && grid->tags_are_guessed == guessed)
                TRY(apply_tags(scope, &g, grid));
        }
    TRY(apply_sets(scope, &g));
    TRY(mesh_read_declare_groups(scope, model->raw, model->name_count, model->names));
    return drop_untagged(scope, model);
}
