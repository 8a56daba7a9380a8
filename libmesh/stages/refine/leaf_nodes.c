#include "stages/refine/leaf_nodes.h"

#include "core/topo/roots.h"

enum { NO_ENTRY = -1, SOURCE_WORDS = sizeof(mesh_node_source) / sizeof(int64_t) };

static const mesh_node_source no_source = {MESH_NONE, {MESH_NONE, MESH_NONE, MESH_NONE}};

/* The points at which old or new leaves have nodes, with the best source so far of each. */
typedef struct {
    mesh_table table;
    mesh_node_source *source;
    int64_t *priority; /* of that source; the least is the best */
} points;

/* The old leaf that a leaf is, or lies in. */
typedef struct {
    int64_t number; /* MESH_NONE if the leaf is made of several */
    mesh_branch branch;
} container;

/* An old node is best, and then a point of a fine leaf. Among equals the first leaf wins, which is
 * on the lowest rank. */
static int64_t priority_of(bool is_old_node, const container *old, int rank)
{
    int64_t grade = is_old_node ? 0 : 1 + MESH_MAX_DEPTH - old->branch.depth;
    return old->number == MESH_NONE ? MESH_NONE : grade << 32 | rank;
}

static int add_point(mesh_scope *scope, points *p, const mesh_point_key *key, int32_t *entry)
{
    int64_t next_entry = p->table.count;
    TRY(mesh_table_reserve(scope, &p->table, 1));
    RESERVE(scope, p->source, next_entry + 1);
    RESERVE(scope, p->priority, next_entry + 1);
    *entry = mesh_table_add(&p->table, key->word);
    if (*entry == next_entry)
        p->priority[next_entry] = MESH_NONE;
    return MESH_OK;
}

/* Enters the nodes of the old leaves, which have no `containers`, or those of the new. `entry_of`
 * gets the entry of each of this rank's nodes that one of its leaves has. */
static int add_nodes(mesh_scope *scope, points *p, const mesh_mesh *trees, const mesh_mesh *mesh,
                     const container *containers, int32_t **entry_of)
{
    SCOPE(work, scope);
    const mesh_elements *leaves = &mesh->cells;
    mesh_root_copies roots;
    mesh_cut cut = {0};
    mesh_halo halo;
    TRY(mesh_copy_roots(work, trees, leaves->range.count, leaves->columns.tree, &roots));
    TRY(mesh_halo_of(work, &mesh->nodes.range, &leaves->nodes, &halo));
    NEW(scope, *entry_of, halo.count);
    for (int64_t n = 0; n < halo.count; n++)
        (*entry_of)[n] = NO_ENTRY;

    for (int64_t i = 0; i < leaves->range.count; i++) {
        const mesh_type *type = mesh_element_type(leaves, i);
        const int64_t *nodes = mesh_adjacency_row(&leaves->nodes, i).values;
        mesh_branch leaf = mesh_cell_branch(mesh, i);
        int64_t tree = mesh_branch_tree(leaf);
        container old = containers ? containers[i] : (container){leaves->range.first + i, leaf};
        int64_t priority = priority_of(!containers, &old, scope->context->rank);
        int64_t vertices[MESH_MAX_CORNERS];
        mesh_select_cut(&roots, tree, &cut);
        mesh_element_vertices(&roots.cells, cut.index, vertices);
        mesh_frame frame = mesh_branch_frame(&cut, leaf);
        for (int slot = 0; slot < type->nodes; slot++) {
            int32_t *entry = &(*entry_of)[mesh_halo_index(&halo, nodes[slot])];
            int64_t point[3];
            mesh_node_in_root(&frame, type, slot, point);
            if (*entry == NO_ENTRY) {
                mesh_point_key key;
                mesh_point_key_of(cut.shape, vertices, tree, point, &key);
                TRY(add_point(scope, p, &key, entry));
            }
            if (priority < p->priority[*entry]) {
                p->priority[*entry] = priority;
                mesh_enter_branch(&cut, old.branch, point);
                p->source[*entry] = (mesh_node_source){old.number, {point[0], point[1], point[2]}};
            }
        }
    }
    return MESH_OK;
}

static int find_containers(mesh_scope *scope, const mesh_mesh *old, const mesh_mesh *new,
                           const mesh_adjacency *new2old, container **containers)
{
    SCOPE(work, scope);
    mesh_halo halo;
    mesh_branch *own;
    mesh_branch *branches;
    TRY(mesh_list_branches(work, old, &own));
    TRY(mesh_halo_of(work, &old->cells.range, new2old, &halo));
    TRY(mesh_halo_extend(work, &halo, sizeof *own, own, &branches));
    NEW(scope, *containers, new2old->rows);
    for (int64_t i = 0; i < new2old->rows; i++) {
        mesh_row row = mesh_adjacency_row(new2old, i);
        (*containers)[i] = (container){.number = MESH_NONE};
        if (row.count == 0) /* only in an altered file */
            continue;
        mesh_branch first = branches[mesh_halo_index(&halo, row.values[0])];
        if (first.depth <= mesh_cell_branch(new, i).depth)
            (*containers)[i] = (container){row.values[0], first};
    }
    return MESH_OK;
}

/* Gives each point the best source that any rank has for it. */
static int agree_on_sources(mesh_scope *scope, points *p)
{
    int64_t *best;
    TRY(mesh_table_join(scope, &p->table));
    NEW_COPY(scope, best, p->table.count, p->priority);
    TRY(mesh_table_min(scope, &p->table, 1, best));
    for (int64_t e = 0; e < p->table.count; e++)
        if (p->priority[e] != best[e] || best[e] == MESH_NONE)
            p->source[e] = no_source;
    return mesh_table_min(scope, &p->table, SOURCE_WORDS, (int64_t *)p->source);
}

int mesh_find_leaf_nodes(mesh_scope *scope, const mesh_mesh *old, const mesh_mesh *new,
                         const mesh_adjacency *new2old, mesh_node_source **sources)
{
    SCOPE(work, scope);
    points p;
    container *containers;
    int32_t *entry_of;
    TRY(mesh_table_new(work, MESH_POINT_WORDS, NULL, &p.table));
    NEW(work, p.source, 0);
    NEW(work, p.priority, 0);
    TRY(add_nodes(work, &p, new->trees, old, NULL, &entry_of));
    FREE(entry_of);
    TRY(find_containers(work, old, new, new2old, &containers));
    TRY(add_nodes(work, &p, new->trees, new, containers, &entry_of));
    FREE(containers);
    TRY(agree_on_sources(work, &p));

    NEW(scope, *sources, new->nodes.range.count);
    for (int64_t i = 0; i < new->nodes.range.count; i++) {
        ASSERT(entry_of[i] != NO_ENTRY); /* a rank makes only nodes that its leaves have */
        (*sources)[i] = p.source[entry_of[i]];
    }
    return MESH_OK;
}
