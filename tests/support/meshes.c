#include "support/meshes.h"

#include <criterion/criterion.h>
#include <string.h>

int64_t add_node(test_mesh *mesh, double x, double y, double z)
{
    APPEND(mesh->node, mesh->node_count, (test_node){{x, y, z}, mesh->node_count + 1});
    return mesh->node_count - 1;
}

void add_element(test_mesh *mesh, int type, unsigned groups, numbers nodes)
{
    test_element element = {mesh_type_of(type), mesh->element_count + 1, groups, {0}};
    if (!element.type || element.type->nodes != nodes.count)
        cr_assert_fail("type %d does not have %ld nodes", type, nodes.count);
    push_all(&element.nodes, nodes);
    APPEND(mesh->element, mesh->element_count, element);
    if (element.type->shape->dim == mesh->dim) {
        mesh->element[mesh->element_count - 1] = mesh->element[mesh->cell_count];
        mesh->element[mesh->cell_count++] = element;
    }
}

void remove_element(test_mesh *mesh, int64_t index)
{
    mesh->cell_count -= index < mesh->cell_count;
    mesh->element_count--;
    memmove(mesh->element + index, mesh->element + index + 1,
            (size_t)(mesh->element_count - index) * sizeof *mesh->element);
}

unsigned add_group(test_mesh *mesh, int dim, const char *name)
{
    mesh->group[mesh->group_count] = (test_group){name, dim, mesh->group_count + 1};
    return 1U << mesh->group_count++;
}

unsigned group_bit(const test_mesh *mesh, const char *name)
{
    for (int g = 0; g < mesh->group_count; g++)
        if (strcmp(mesh->group[g].name, name) == 0)
            return 1U << g;
    cr_assert_fail("no group %s", name);
    return 0;
}

void add_link(test_mesh *mesh, const char *from, const char *to, const double map[3][4])
{
    test_link *link = &mesh->link[mesh->link_count++];
    *link = (test_link){.from = __builtin_ctz(group_bit(mesh, from)),
                        .to = __builtin_ctz(group_bit(mesh, to))};
    memcpy(link->map, map, sizeof link->map);
}

static numbers random_order(uint64_t *state, int64_t count)
{
    numbers order = numbers_between(0, count);
    shuffle(state, order);
    return order;
}

void shuffle_mesh(test_mesh *mesh, uint64_t seed)
{
    test_node *nodes = lasting(2 * mesh->node_count, sizeof *nodes);
    numbers place = random_order(&seed, mesh->node_count);
    numbers tags = random_order(&seed, 2 * mesh->node_count);
    for (int64_t i = 0; i < mesh->node_count; i++) {
        nodes[place.at[i]] = mesh->node[i];
        nodes[place.at[i]].tag = tags.at[i] + 1;
    }
    mesh->node = nodes;

    test_element *elements = lasting(2 * mesh->element_count, sizeof *elements);
    numbers order = random_order(&seed, mesh->element_count);
    tags = random_order(&seed, 2 * mesh->element_count);
    int64_t next[2] = {0, mesh->cell_count};
    for (int64_t i = 0; i < mesh->element_count; i++) {
        test_element element = mesh->element[order.at[i]];
        element.tag = tags.at[i] + 1;
        for (int64_t k = 0; k < element.nodes.count; k++)
            element.nodes.at[k] = place.at[element.nodes.at[k]];
        elements[next[order.at[i] >= mesh->cell_count]++] = element;
    }
    mesh->element = elements;
}

/* The corners under the affine map that takes corner 0 and the ends of the axes to the corners in
 * `image`; fewer than all, unless that map is a rotation of the shape. */
static numbers map_corners(const mesh_shape *shape, const int image[4])
{
    int m[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const uint8_t *origin = shape->position[image[0]];
    for (int d = 0; d < shape->dim; d++)
        for (int a = 0; a < 3; a++)
            m[d][a] = shape->position[image[d + 1]][a] - origin[a];
    int determinant = 0;
    for (int a = 0; a < 3; a++)
        determinant += m[0][a] * (m[1][(a + 1) % 3] * m[2][(a + 2) % 3] -
                                  m[1][(a + 2) % 3] * m[2][(a + 1) % 3]);
    numbers corners = {0};
    for (int c = 0; determinant == 1 && c < shape->corners; c++) {
        const uint8_t *p = shape->position[c];
        uint8_t to[3];
        for (int a = 0; a < 3; a++)
            to[a] = (uint8_t)(origin[a] + p[0] * m[0][a] + p[1] * m[1][a] + p[2] * m[2][a]);
        for (int k = 0; k < shape->corners; k++)
            if (memcmp(to, shape->position[k], sizeof to) == 0)
                push(&corners, k);
    }
    return corners;
}

ragged rotations_of(const mesh_shape *shape)
{
    static ragged known[MESH_SHAPES];
    ragged *rotations = &known[shape->id];
    if (rotations->count)
        return *rotations;
    for (int code = 0; code < 1 << 3 * (shape->dim + 1); code++) {
        int image[4] = {code & 7, code >> 3 & 7, code >> 6 & 7, code >> 9};
        bool valid = true;
        for (int d = 0; d < 4; d++)
            valid &= image[d] < shape->corners;
        numbers corners = valid ? map_corners(shape, image) : (numbers){0};
        if (corners.count == shape->corners)
            push_row(rotations, corners);
    }
    return *rotations;
}

static double pyramid_weight(const uint8_t p[3], const double at[3])
{
    double rest = 1 - at[2];
    if (p[2] || rest == 0)
        return p[2] * at[2];
    return (p[0] ? at[0] : rest - at[0]) * (p[1] ? at[1] : rest - at[1]) / rest;
}

void corner_weights(const mesh_shape *shape, const double at[3], double weights[8])
{
    for (int c = 0; c < shape->corners; c++) {
        const uint8_t *p = shape->position[c];
        double along[3];
        for (int a = 0; a < 3; a++)
            along[a] = p[a] ? at[a] : 1 - at[a];
        double triangle = p[0] ? at[0] : p[1] ? at[1] : 1 - at[0] - at[1];
        if (shape->tensor || shape->id == MESH_POINT)
            weights[c] = along[0] * along[1] * along[2];
        else if (shape->id == MESH_TETRAHEDRON)
            weights[c] = p[2] ? at[2] : triangle - (c == 0) * at[2];
        else if (shape->id == MESH_PYRAMID)
            weights[c] = pyramid_weight(p, at);
        else
            weights[c] = triangle * along[2];
    }
}
