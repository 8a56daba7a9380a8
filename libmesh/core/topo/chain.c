#include "core/topo/chain.h"

#include "core/comm/collective.h"

#include <string.h>

/* The index of the step that takes this hop from `parent`. It is added if there is none. */
static int find_step(mesh_scope *scope, mesh_chain_tree *tree, int64_t parent, mesh_hop hop,
                     int64_t *index)
{
    for (int64_t s = parent + 1; s < tree->count; s++) {
        const mesh_step *step = &tree->step[s];
        if (step->parent == parent && step->hop.to == hop.to && step->hop.via == hop.via) {
            *index = s;
            return MESH_OK;
        }
    }
    int ring = parent < 0 ? 0 : tree->step[parent].ring + (hop.to == MESH_CELL);
    *index = tree->count;
    PUSH(scope, tree->step, tree->count, (mesh_step){.parent = parent, .hop = hop, .ring = ring});
    return MESH_OK;
}

static bool has_kind(unsigned kinds, mesh_kind kind)
{
    return (kinds >> kind) & 1;
}

/* The length of the chain up to its last hop onto cells. */
static int64_t length_to_last_cells(const mesh_hops *chain)
{
    int64_t length = chain->count;
    while (length > 0 && chain->hop[length - 1].to != MESH_CELL)
        length--;
    return length;
}

static int compile_chain(mesh_scope *scope, const mesh_hops *chain, int dim, unsigned kinds,
                         mesh_chain_tree *tree)
{
    ASSERT(chain->count > 0);
    mesh_kind last = mesh_hop_in_dimension(chain->hop[chain->count - 1], dim).to;
    bool wanted = has_kind(kinds, last);

    /* A chain that is not wanted holds nothing. But the cells that it passes through may be held
     * by another chain, and this one may reach them in an earlier ring. */
    int64_t length = chain->count;
    if (!wanted)
        length = has_kind(kinds, MESH_CELL) ? length_to_last_cells(chain) : 0;

    int64_t at = -1;
    for (int64_t h = 0; h < length; h++) {
        mesh_hop hop = mesh_hop_in_dimension(chain->hop[h], dim);
        if (h == 0)
            TRY(find_step(scope, tree, -1, (mesh_hop){hop.from, hop.from, MESH_ANY}, &at));
        TRY(find_step(scope, tree, at, hop, &at));
        if (wanted && hop.to == last)
            tree->step[at].held = true;
    }
    return MESH_OK;
}

int mesh_chains_compile(mesh_scope *scope, const mesh_chains *chains, int dim, unsigned kinds,
                        mesh_chain_tree *tree)
{
    *tree = (mesh_chain_tree){0};
    for (int64_t c = 0; c < chains->count; c++)
        TRY(compile_chain(scope, &chains->chain[c], dim, kinds, tree));
    return MESH_OK;
}

/* A set of entities for each of this rank's parts. A part owns most of its set, so those members
 * are kept as a mask, and only the ghosts as a list. */
typedef struct {
    const mesh_range *range;
    bool *owned;           /* per entity of this rank: whether it is in its own part's set */
    mesh_adjacency ghosts; /* per part, ascending */
} part_sets;

static int sets_new(mesh_scope *scope, const mesh_range *range, int64_t rows, part_sets *sets)
{
    sets->range = range;
    NEW_ZERO(scope, sets->owned, range->count);
    return mesh_adjacency_new(scope, MESH_ANY, MESH_ANY, rows, &sets->ghosts);
}

static void sets_free(part_sets *sets)
{
    FREE(sets->owned);
    mesh_adjacency_free(&sets->ghosts);
}

/* One part's set, while it is being filled. */
typedef struct {
    int64_t first, count; /* what the part owns */
    bool *owned;          /* its piece of the mask */
    mesh_set *ghosts;
} collector;

static inline int collect(mesh_scope *scope, collector into, mesh_row row)
{
    for (int64_t k = 0; k < row.count; k++) {
        if (mesh_within(row.values[k], into.first, into.count))
            into.owned[row.values[k] - into.first] = true;
        else
            TRY(mesh_set_add(scope, into.ghosts, row.values[k]));
    }
    return MESH_OK;
}

/* Collects those of the rows from `first` up to `end` that are members. Most are, and the rows of
 * consecutive members lie end to end, so each such run is taken as one long row. */
static int collect_members(mesh_scope *scope, collector into, const mesh_adjacency *rows,
                           const bool *is_member, int64_t first, int64_t end)
{
    while (first < end) {
        const bool *gap = memchr(is_member + first, false, (size_t)(end - first));
        int64_t run_end = gap ? gap - is_member : end;
        int64_t begin = rows->offsets[first];
        if (rows->offsets[run_end] > begin)
            TRY(collect(scope, into,
                        (mesh_row){rows->offsets[run_end] - begin, rows->values + begin, NULL}));
        first = run_end;
        while (first < end && !is_member[first])
            first++;
    }
    return MESH_OK;
}

/* Takes each part's set to the union of its rows. Only the rows of its ghosts can be remote. */
static int follow(mesh_scope *scope, const part_sets *from, const mesh_adjacency *rows,
                  const mesh_range *range, part_sets *to)
{
    SCOPE(work, scope);
    mesh_halo halo;
    mesh_halo_rows view;
    mesh_set found = {0};
    TRY(mesh_halo_of(work, from->range, &from->ghosts, &halo));
    TRY(mesh_halo_rows_new(work, &halo, rows, &view));
    TRY(sets_new(scope, range, 0, to));
    for (int64_t p = 0; p < range->part_count; p++) {
        int64_t offset = mesh_range_offset(range, p);
        collector into = {range->first + offset, mesh_range_offset(range, p + 1) - offset,
                          to->owned + offset, &found};
        int64_t likely = found.count; /* as many ghosts as the part before */
        mesh_set_clear(&found);
        TRY(mesh_set_reserve(work, &found, 2 * likely));

        /* Collect the rows of the owned members, then those of the ghosts. */
        TRY(collect_members(work, into, rows, from->owned, mesh_range_offset(from->range, p),
                            mesh_range_offset(from->range, p + 1)));
        mesh_row ghosts = mesh_adjacency_row(&from->ghosts, p);
        for (int64_t k = 0; k < ghosts.count; k++)
            TRY(collect(work, into, mesh_halo_row(&view, ghosts.values[k])));
        TRY(mesh_sort(work, found.count, found.members, NULL));
        TRY(mesh_adjacency_append(scope, &to->ghosts,
                                  (mesh_row){found.count, found.members, NULL}));
    }
    return MESH_OK;
}

/* A hop from cells to cells is taken as two, through the nodes, edges or faces, which spares
 * building the large adjacency between cells. The result includes the cells that it started from,
 * since each is adjacent to its own nodes, edges and faces. */
static int take_hop(mesh_scope *scope, mesh_topology *topology, const part_sets *from, mesh_hop hop,
                    part_sets *to)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows;
    const mesh_range *range;
    part_sets between;
    if (hop.via != MESH_ANY) {
        TRY(take_hop(work, topology, from, (mesh_hop){hop.from, hop.via, MESH_ANY}, &between));
        return take_hop(scope, topology, &between, (mesh_hop){hop.via, hop.to, MESH_ANY}, to);
    }
    TRY(mesh_topology_get(topology, hop, &rows));
    TRY(mesh_topology_range(topology, hop.to, &range));
    return follow(scope, from, rows, range, to);
}

/* What the steps so far say about a ghost. */
typedef struct {
    bool held; /* by any of them */
    int ring;  /* the least of theirs */
} ghost_state;

/* While the chains are evaluated, each ghost's state is kept in its flags. */
enum { HELD_BIT = 0x8000 };

static uint16_t flags_of(ghost_state state)
{
    return (uint16_t)((state.held ? HELD_BIT : 0) | state.ring);
}

static ghost_state state_of(uint16_t flags)
{
    return (ghost_state){.held = flags & HELD_BIT, .ring = flags & ~HELD_BIT};
}

static ghost_state combine(ghost_state a, ghost_state b)
{
    return (ghost_state){.held = a.held || b.held, .ring = MESH_MIN(a.ring, b.ring)};
}

/* Adds the ghosts that a step has found, all in one state, to those that are known. */
static int merge(mesh_scope *scope, mesh_adjacency *all, const mesh_adjacency *more,
                 ghost_state state)
{
    mesh_adjacency old = *all;
    ASSERT(old.rows == more->rows && state.ring < HELD_BIT);
    ASSERT(mesh_adjacency_rows_ascend(&old) && mesh_adjacency_rows_ascend(more));
    int64_t size = 0;
    int64_t most = mesh_adjacency_size(&old) + mesh_adjacency_size(more);
    NEW_ZERO(scope, all->offsets, old.rows + 1);
    NEW(scope, all->values, most);
    NEW(scope, all->flags, most);
    for (int64_t p = 0; p < old.rows; p++) {
        int64_t i = old.offsets[p];
        int64_t j = more->offsets[p];
        while (i < old.offsets[p + 1] || j < more->offsets[p + 1]) {
            int64_t known = i < old.offsets[p + 1] ? old.values[i] : MESH_NONE;
            int64_t found = j < more->offsets[p + 1] ? more->values[j] : MESH_NONE;
            all->values[size] = MESH_MIN(known, found);
            if (known < found) {
                all->flags[size] = old.flags[i];
                i++;
            } else if (found < known) {
                all->flags[size] = flags_of(state);
                j++;
            } else {
                all->flags[size] = flags_of(combine(state_of(old.flags[i]), state));
                i++;
                j++;
            }
            size++;
        }
        all->offsets[p + 1] = size;
    }
    mesh_adjacency_free(&old);
    return MESH_OK;
}

/* A part holds the parents and the children of its own cells' faces and edges. */
static int hold_families(mesh_scope *scope, mesh_topology *topology, const part_sets *own,
                         mesh_kind kind, mesh_adjacency *all)
{
    SCOPE(work, scope);
    const mesh_adjacency *relatives[2];
    TRY(mesh_topology_family(topology, kind, &relatives[0], &relatives[1]));
    for (int k = 0; k < 2; k++) {
        part_sets found;
        TRY(follow(work, own, relatives[k], own->range, &found));
        TRY(merge(scope, all, &found.ghosts, (ghost_state){.held = true}));
    }
    return MESH_OK;
}

/* Drops the ghosts that chains only passed through. Unless `ring` is NULL, lists the others'. */
static int keep_held(mesh_scope *scope, mesh_adjacency *all, int16_t **ring)
{
    int64_t kept = 0;
    int64_t k = 0;
    if (ring)
        NEW(scope, *ring, mesh_adjacency_size(all));
    for (int64_t p = 0; p < all->rows; p++) {
        for (; k < all->offsets[p + 1]; k++) {
            ghost_state state = state_of(all->flags[k]);
            if (!state.held)
                continue;
            if (ring)
                (*ring)[kept] = (int16_t)state.ring;
            all->values[kept] = all->values[k];
            kept++;
        }
        all->offsets[p + 1] = kept;
    }
    FREE(all->flags);
    return MESH_OK;
}

static int evaluate_step(mesh_scope *scope, mesh_topology *topology, const mesh_step *step,
                         const part_sets *sets, part_sets *result)
{
    const mesh_range *range;
    if (step->parent >= 0)
        return take_hop(scope, topology, &sets[step->parent], step->hop, result);
    TRY(mesh_topology_range(topology, step->hop.to, &range));
    TRY(sets_new(scope, range, range->part_count, result));
    memset(result->owned, true, (size_t)range->count);
    return MESH_OK;
}

/* Adds a step's ghosts to the result. Cells count even if they are not held, for their ring. */
static int record_step(mesh_scope *scope, mesh_topology *topology, const mesh_chain_tree *tree,
                       const mesh_step *step, const part_sets *sets, mesh_ghosts *ghosts)
{
    mesh_kind kind = step->hop.to;
    if (step->parent < 0 || (!step->held && kind != MESH_CELL))
        return MESH_OK;
    TRY(merge(scope, &ghosts->of[kind], &sets->ghosts, (ghost_state){step->held, step->ring}));
    bool of_own_cells = tree->step[step->parent].parent < 0 && step->hop.from == MESH_CELL;
    if (mesh_has_octants(topology->mesh) && of_own_cells &&
        (kind == MESH_FACE || kind == MESH_EDGE))
        return hold_families(scope, topology, sets, kind, &ghosts->of[kind]);
    return MESH_OK;
}

int mesh_chains_evaluate(mesh_scope *scope, mesh_topology *topology, mesh_chain_tree *tree,
                         mesh_ghosts *ghosts)
{
    SCOPE(work, scope);
    part_sets *sets;
    int64_t *waiting; /* per step: its children that are still to be evaluated */
    int64_t *sizes;   /* per step: the ghosts in its sets */
    NEW_ZERO(work, sets, tree->count);
    NEW_ZERO(work, waiting, tree->count);
    NEW(work, sizes, tree->count);
    for (int64_t s = 0; s < tree->count; s++)
        if (tree->step[s].parent >= 0)
            waiting[tree->step[s].parent]++;
    for (int kind = 0; kind < MESH_KINDS; kind++) {
        TRY(mesh_adjacency_new(scope, MESH_ANY, (mesh_kind)kind,
                               topology->mesh->cells.range.part_count, &ghosts->of[kind]));
        TRY(mesh_adjacency_allocate(scope, &ghosts->of[kind], true));
    }

    /* Take the steps in order, and free each one's sets as soon as no later step needs them. */
    for (int64_t s = 0; s < tree->count; s++) {
        const mesh_step *step = &tree->step[s];
        ASSERT(step->parent < s);
        TRY(evaluate_step(work, topology, step, sets, &sets[s]));
        TRY(record_step(scope, topology, tree, step, &sets[s], ghosts));
        sizes[s] = mesh_adjacency_size(&sets[s].ghosts);
        if (waiting[s] == 0)
            sets_free(&sets[s]);
        if (step->parent < 0)
            continue;
        waiting[step->parent]--;
        if (waiting[step->parent] == 0)
            sets_free(&sets[step->parent]);
    }

    /* Keep what is held, and count each step's ghosts over all ranks. */
    for (int kind = 0; kind < MESH_KINDS; kind++)
        TRY(keep_held(scope, &ghosts->of[kind], kind == MESH_CELL ? &ghosts->ring : NULL));
    TRY(mesh_reduce(scope, MPI_SUM, tree->count, sizes));
    for (int64_t s = 0; s < tree->count; s++)
        tree->step[s].ghosts = sizes[s];
    return MESH_OK;
}
