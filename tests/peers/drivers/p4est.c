/* Builds a forest with p4est, and tells what it holds. With P4_TO_P8 it is an octree's driver.
 *
 * In: a brick's three sizes and its periodic axes, or nothing; the trees' corners in z order; the
 * octants; the degrees; how many kinds of ghost layer to build. Out: what tests/peers/p4est.c
 * expects, in that order. */
#ifdef P4_TO_P8
#include <p4est_to_p8est.h>

#include <p8est_extended.h>
#include <p8est_lnodes.h>
#else
#include <p4est_extended.h>
#include <p4est_lnodes.h>
#endif

#include "peers/drivers/rows.h"

#ifdef P4_TO_P8
#define IN_3D(...) __VA_ARGS__
#else
#define IN_3D(...)
#endif

#define PUT_ARRAY(file, count, array)                                                              \
    do {                                                                                           \
        numbers row = {0};                                                                         \
        for (int64_t k = 0; k < (int64_t)(count); k++)                                             \
            push(&row, (array)[k]);                                                                \
        put_row(file, row);                                                                        \
    } while (0)

static p4est_connectivity_t *connect_trees(numbers brick, numbers corners)
{
    if (brick.count) {
        int periodic = (int)brick.at[3];
        return p4est_connectivity_new_brick((int)brick.at[0], (int)brick.at[1],
                                            IN_3D((int)brick.at[2], ) periodic & 1,
                                            periodic >> 1 & 1 IN_3D(, periodic >> 2 & 1));
    }
    int trees = (int)corners.count / P4EST_CHILDREN;
    int vertices = (int)sorted(corners).at[corners.count - 1] + 1;
    p4est_connectivity_t *connectivity =
        p4est_connectivity_new(vertices, trees, 0, 0 IN_3D(, 0, 0));
    for (int i = 0; i < 3 * vertices; i++)
        connectivity->vertices[i] = 0;
    for (int i = 0; i < corners.count; i++)
        connectivity->tree_to_vertex[i] = (p4est_topidx_t)corners.at[i];
    for (int i = 0; i < P4EST_FACES * trees; i++) {
        connectivity->tree_to_tree[i] = i / P4EST_FACES;
        connectivity->tree_to_face[i] = (int8_t)(i % P4EST_FACES);
    }
    p4est_connectivity_complete(connectivity);
    return connectivity;
}

static void anchor_of(const p4est_quadrant_t *leaf, int64_t anchor[3])
{
    p4est_qcoord_t at[3] = {leaf->x, leaf->y, IN_3D(leaf->z)};
    for (int a = 0; a < 3; a++)
        anchor[a] = at[a] / P4EST_QUADRANT_LEN(leaf->level);
}

static int holds_finer_octant(p4est_t *forest, p4est_topidx_t tree, p4est_quadrant_t *leaf)
{
    const numbers *octants = forest->user_pointer;
    int64_t anchor[3];
    anchor_of(leaf, anchor);
    for (const int64_t *at = octants->at; at < octants->at + octants->count; at += 5) {
        int64_t finer = at[1] - leaf->level;
        if (at[0] == tree && finer > 0 && at[2] >> finer == anchor[0] &&
            at[3] >> finer == anchor[1] && at[4] >> finer == anchor[2])
            return 1;
    }
    return 0;
}

static void put_leaves(FILE *out, p4est_t *forest)
{
    numbers trees = {0};
    numbers levels = {0};
    numbers anchors = {0};
    for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; t++) {
        sc_array_t *leaves = &p4est_tree_array_index(forest->trees, t)->quadrants;
        for (size_t i = 0; i < leaves->elem_count; i++) {
            const p4est_quadrant_t *leaf = p4est_quadrant_array_index(leaves, i);
            int64_t anchor[3];
            anchor_of(leaf, anchor);
            push(&trees, t);
            push(&levels, leaf->level);
            push_all(&anchors, (numbers){3, anchor});
        }
    }
    PUT_ARRAY(out, forest->mpisize + 1, forest->global_first_quadrant);
    put_row(out, trees);
    put_row(out, levels);
    put_row(out, anchors);
}

static void put_ghosts(FILE *out, p4est_t *forest, p4est_connect_type_t via)
{
    p4est_ghost_t *ghost = p4est_ghost_new(forest, via);
    numbers cells = {0};
    for (int owner = 0; owner < forest->mpisize; owner++)
        for (int i = ghost->proc_offsets[owner]; i < ghost->proc_offsets[owner + 1]; i++)
            push(&cells, forest->global_first_quadrant[owner] +
                             p4est_quadrant_array_index(&ghost->ghosts, i)->p.piggy3.local_num);
    put_row(out, cells);
    p4est_ghost_destroy(ghost);
}

static void put_sharers(FILE *out, sc_array_t *sharers)
{
    numbers fields[5] = {0};
    for (size_t i = 0; i < sharers->elem_count; i++) {
        const p4est_lnodes_rank_t *sharer = p4est_lnodes_rank_array_index(sharers, i);
        push(&fields[0], sharer->rank);
        push(&fields[1], sharer->shared_mine_offset);
        push(&fields[2], sharer->shared_mine_count);
        push(&fields[3], sharer->owned_offset);
        push(&fields[4], sharer->owned_count);
    }
    for (int i = 0; i < LENGTH(fields); i++)
        put_row(out, fields[i]);
    for (size_t i = 0; i < sharers->elem_count; i++) {
        const sc_array_t *nodes = &p4est_lnodes_rank_array_index(sharers, i)->shared_nodes;
        PUT_ARRAY(out, nodes->elem_count, (const p4est_locidx_t *)nodes->array);
    }
}

static void put_lnodes(FILE *out, p4est_t *forest, p4est_ghost_t *ghost, int degree)
{
    p4est_lnodes_t *nodes = p4est_lnodes_new(forest, ghost, degree);
    PUT_ARRAY(out, nodes->num_local_elements, nodes->face_code);
    PUT_ARRAY(out, forest->mpisize, nodes->global_owned_count);
    put_row(out, NUMBERS(nodes->global_offset, nodes->owned_count, nodes->num_local_nodes));
    PUT_ARRAY(out, nodes->num_local_nodes - nodes->owned_count, nodes->nonlocal_nodes);
    PUT_ARRAY(out, nodes->num_local_elements * nodes->vnodes, nodes->element_nodes);
    put_sharers(out, nodes->sharers);
    p4est_lnodes_destroy(nodes);
}

static void answer(MPI_Comm comm, FILE *in, FILE *out)
{
    numbers brick = get_row(in);
    numbers corners = get_row(in);
    numbers octants = get_row(in);
    numbers degrees = get_row(in);
    int64_t via_count = get_row(in).at[0];
    p4est_connectivity_t *connectivity = connect_trees(brick, corners);
    p4est_t *forest = p4est_new(comm, connectivity, 0, NULL, &octants);
    p4est_refine(forest, 1, holds_finer_octant, NULL);
    p4est_balance(forest, P4EST_CONNECT_FULL, NULL);
    p4est_partition(forest, 0, NULL);
    put_leaves(out, forest);

    p4est_connect_type_t vias[] = {P4EST_CONNECT_FULL, P4EST_CONNECT_FACE,
                                   IN_3D(P8EST_CONNECT_EDGE)};
    for (int i = 0; i < LENGTH(vias) && i < via_count; i++)
        put_ghosts(out, forest, vias[i]);
    p4est_ghost_t *ghost = p4est_ghost_new(forest, P4EST_CONNECT_FULL);
    for (int i = 0; i < degrees.count; i++)
        put_lnodes(out, forest, ghost, (int)degrees.at[i]);
    p4est_ghost_destroy(ghost);
    p4est_destroy(forest);
    p4est_connectivity_destroy(connectivity);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    sc_init(MPI_COMM_NULL, 0, 0, NULL, SC_LP_ERROR);
    p4est_init(NULL, SC_LP_ERROR);
    answer_all(answer);
    sc_finalize();
    return MPI_Finalize();
}
