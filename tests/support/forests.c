#include "support/forests.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

ragged random_octants(const test_mesh *mesh, int count, int max_level, uint64_t seed)
{
    ragged octants = {0};
    for (int i = 0; i < count; i++) {
        numbers octant = {0};
        int level = i ? 1 + random_below(&seed, max_level) : max_level;
        push(&octant, random_below(&seed, (int)mesh->cell_count));
        push(&octant, level);
        for (int a = 0; a < 3; a++) {
            int places[] = {0, (1 << level) - 1, random_below(&seed, 1 << level)};
            push(&octant, a < mesh->dim ? places[random_below(&seed, LENGTH(places))] : 0);
        }
        push_row(&octants, octant);
    }
    return octants;
}

void write_octants(ragged octants, const char *path)
{
    FILE *file = fopen(path, "w");
    cr_assert(file, "cannot write %s", path);
    for (int64_t i = 0; i < octants.count; i++) {
        const int64_t *at = octants.row[i].at;
        fprintf(file, "%ld %ld %ld %ld %ld\n", at[0], at[1], at[2], at[3], at[4]);
    }
    cr_assert_eq(fclose(file), 0);
}

static const mesh_type *tree_type(int dim)
{
    return mesh_type_find(dim == 2 ? MESH_QUADRANGLE : MESH_HEXAHEDRON, 1, true);
}

static void add_tree(test_mesh *mesh, const int64_t corners[8], numbers turn)
{
    numbers nodes = {0};
    for (int c = 0; c < turn.count; c++)
        push(&nodes, corners[turn.at[c]]);
    add_element(mesh, tree_type(mesh->dim)->id, 0, nodes);
}

test_mesh fan_of_trees(int dim, int valence, uint64_t seed)
{
    test_mesh mesh = {.dim = dim};
    int64_t rim = 2 * (int64_t)valence;
    for (int z = 0; z < (dim == 2 ? 1 : 3); z++) {
        for (int i = 0; i < rim; i++) {
            double radius = i % 2 ? 1.5 : 1;
            add_node(&mesh, radius * cos(M_PI * i / valence), radius * sin(M_PI * i / valence), z);
        }
        add_node(&mesh, 0, 0, z);
    }
    ragged turns = rotations_of(tree_type(dim)->shape);
    for (int layer = 0; layer < dim - 1; layer++)
        for (int64_t i = 0; i < rim; i += 2) {
            int64_t base[] = {rim, i, i + 1, (i + 2) % rim};
            int64_t corners[8];
            for (int c = 0; c < 8; c++)
                corners[c] = base[c % 4] + (layer + c / 4) * (rim + 1);
            add_tree(&mesh, corners, turns.row[random_below(&seed, (int)turns.count)]);
        }
    shuffle_mesh(&mesh, seed);
    return mesh;
}

static void add_pair(test_mesh *mesh, numbers left, numbers right)
{
    const mesh_shape *shape = tree_type(mesh->dim)->shape;
    int64_t first = mesh->node_count;
    for (int i = 0; i < 3 * shape->corners / 2; i++) {
        int row = i / 3;
        add_node(mesh, i % 3, row & 1, (double)(first + (row >> 1)));
    }
    for (int side = 0; side < 2; side++) {
        int64_t corners[8] = {0};
        for (int c = 0; c < shape->corners; c++) {
            const uint8_t *at = shape->position[c];
            corners[c] = first + (side + at[0] + 3 * at[1] + 6 * at[2]);
        }
        add_tree(mesh, corners, side ? right : left);
    }
}

test_mesh pairs_of_trees(int dim)
{
    test_mesh mesh = {.dim = dim};
    const mesh_shape *shape = tree_type(dim)->shape;
    ragged turns = rotations_of(shape);
    bool faces_seen[1 << MESH_MAX_CORNERS] = {0};
    for (int i = 0; i < turns.count; i++) {
        int face = 0;
        for (int c = 0; c < shape->corners; c++)
            face |= shape->position[turns.row[i].at[c]][0] << c;
        for (int j = 0; !faces_seen[face] && j < turns.count; j++) {
            const int64_t *turn = turns.row[j].at;
            add_pair(&mesh, turns.row[i], turns.row[j]);
            if (dim == 2)
                add_pair(&mesh, turns.row[i], NUMBERS(turn[0], turn[3], turn[2], turn[1]));
        }
        faces_seen[face] = true;
    }
    return mesh;
}
