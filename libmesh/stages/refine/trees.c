#include "stages/refine/trees.h"

#include "core/topo/algebra.h"
#include "core/topo/locate.h"

#include <string.h>

enum { ATTACHMENT_WORDS = sizeof(mesh_attachment) / sizeof(int64_t) };

/* Describes element i of a list, which is the face or the edge of a tree at this incidence. */
static mesh_attachment attachment_at(const mesh_elements *elements, int64_t i, int dim,
                                     int64_t incidence)
{
    /* The element and the tree's entity have one key, and each has an orientation to it. */
    int64_t vertices[MESH_MAX_CORNERS];
    mesh_key key;
    const mesh_shape *shape = mesh_element_vertices(elements, i, vertices);
    ASSERT(shape->dim == dim);
    const mesh_entity *whole = &shape->entity[dim][0];
    int element_to_key = mesh_key_without(whole->corners, whole->corner, vertices, 0, &key);
    int entity_to_key = mesh_incidence_orientation(incidence);
    return (mesh_attachment){
        .dim = dim,
        .index = mesh_incidence_index(incidence),
        .orientation = mesh_relative_orientation(whole->corners, element_to_key, entity_to_key),
        .element = elements->range.first + i,
        .zone = elements->columns.zone[i]};
}

/* The words of attachments on their way to their trees, for mesh_adjacency_from_pairs. */
typedef struct {
    int64_t count;
    int64_t (*tree_and_word)[2];
} pair_list;

/* Attaches each element of dimension `dim` to every tree that has it as a face or an edge. */
static int attach(mesh_scope *scope, const mesh_mesh *roots, const mesh_elements *elements, int dim,
                  pair_list *pairs)
{
    SCOPE(work, scope);
    mesh_adjacency incidences;
    int64_t *first_incidence;
    TRY(mesh_locate_elements(work, roots, elements, dim, true, &first_incidence, &incidences));
    RESERVE(scope, pairs->tree_and_word,
            pairs->count + ATTACHMENT_WORDS * mesh_adjacency_size(&incidences));
    for (int64_t i = 0; i < incidences.rows; i++)
        for (int64_t k = incidences.offsets[i]; k < incidences.offsets[i + 1]; k++) {
            int64_t incidence = incidences.values[k];
            mesh_attachment attachment = attachment_at(elements, i, dim, incidence);
            int64_t words[ATTACHMENT_WORDS];
            memcpy(words, &attachment, sizeof words);
            for (int w = 0; w < ATTACHMENT_WORDS; w++) {
                pairs->tree_and_word[pairs->count][0] = mesh_incidence_cell(incidence);
                pairs->tree_and_word[pairs->count][1] = words[w];
                pairs->count++;
            }
        }
    return MESH_OK;
}

int mesh_trees_new(mesh_scope *scope, const mesh_mesh *roots, mesh_trees *trees)
{
    SCOPE(work, scope);
    pair_list pairs = {0};
    trees->roots = roots;
    /* Wires that are points need no attaching: they stay on their nodes. */
    TRY(attach(work, roots, &roots->bnds, roots->dim - 1, &pairs));
    if (roots->dim == 3 && roots->wires.range.total > 0)
        TRY(attach(work, roots, &roots->wires, 1, &pairs));
    return mesh_adjacency_from_pairs(scope, &roots->cells.range, pairs.count,
                                     (const int64_t *)pairs.tree_and_word, &trees->attachments);
}

int mesh_fetch_trees(mesh_scope *scope, const mesh_trees *trees, int64_t first, int64_t end,
                     mesh_local_trees *local)
{
    SCOPE(work, scope);
    mesh_elements cells = trees->roots->cells;
    mesh_fetch fetch;
    int64_t *numbers;
    cells.columns.extra_count = 0; /* the fields are not needed */
    local->first = first;
    NEW(work, numbers, end - first);
    for (int64_t tree = first; tree < end; tree++)
        numbers[tree - first] = tree;
    TRY(mesh_fetch_new(work, &cells.range, end - first, numbers, &fetch));
    TRY(mesh_elements_fetch(scope, &fetch, &cells, &local->cells));
    TRY(mesh_fetch_rows(scope, &fetch, &trees->attachments, &local->attachments));
    return mesh_geometry_new(scope, trees->roots, &local->cells, &local->geometry);
}

int mesh_fetch_local_trees(mesh_scope *scope, const mesh_trees *trees, const mesh_leaves *leaves,
                           mesh_local_trees *local)
{
    int64_t first = leaves->count ? mesh_branch_tree(leaves->branches[0]) : 0;
    int64_t last = leaves->count ? mesh_branch_tree(leaves->branches[leaves->count - 1]) : -1;
    return mesh_fetch_trees(scope, trees, first, last + 1, local);
}

void mesh_select_tree(const mesh_local_trees *local, int64_t number, mesh_tree *tree)
{
    int64_t index = number - local->first;
    if (tree->root.type && tree->root.number == number)
        return;
    ASSERT(index >= 0 && index < local->cells.nodes.rows);
    mesh_row words = mesh_adjacency_row(&local->attachments, index);
    mesh_parent_set(&tree->root, &local->cells, index, number, &local->geometry);
    tree->cut = mesh_cut_of(&local->geometry, index);
    tree->zone = local->cells.columns.zone[index];
    tree->attachment_count = words.count / ATTACHMENT_WORDS;
    tree->attachments = (const mesh_attachment *)words.values;
}
