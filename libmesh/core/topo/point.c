#include "core/topo/point.h"

#include "core/shape/lattice.h"

static void set_heights(mesh_site *site, int64_t h0, int64_t h1, int64_t h2, int64_t h3)
{
    site->height[0] = h0;
    site->height[1] = h1;
    site->height[2] = h2;
    site->height[3] = h3;
}

mesh_site mesh_site_of(const mesh_shape *shape, const int64_t point[3])
{
    const int64_t side = MESH_POINT_SCALE;
    mesh_place place = mesh_lattice_place(shape, side, point);
    mesh_site site = {.point = {point[0], point[1], point[2]}};
    if (place.dim == 3)
        return site;
    site.entity = &shape->entity[place.dim][place.index];
    int64_t u = place.at[0];
    int64_t v = place.at[1];
    switch (site.entity->shape) {
    case MESH_LINE:
        set_heights(&site, u, side - u, 0, 0);
        break;
    case MESH_TRIANGLE:
        set_heights(&site, v, side - u - v, u, 0);
        break;
    case MESH_QUADRANGLE:
        set_heights(&site, v, side - u, side - v, u);
        break;
    default:
        break;
    }
    return site;
}

/* mesh_site_key in an entity with n corners. A constant n lets the compiler unroll the loops. */
static inline __attribute__((always_inline)) unsigned
key_in_entity(int n, const mesh_site *site, const int64_t *vertices, mesh_point_key *key)
{
    mesh_key corners;
    int orientation = mesh_key_sized(n, site->entity->corner, vertices, &corners);
    for (int w = 0; w < MESH_KEY_WORDS; w++)
        key->word[w] = corners.word[w];

    /* The key's frame has its origin at corner `start`. In a face, the point's coordinates are its
     * heights over the two sides that meet there, and the key's direction says which is first. */
    int start = mesh_orientation_start(orientation);
    int before = start == 0 ? n - 1 : start - 1;
    bool forwards = n > 2 && !mesh_orientation_flip(orientation);
    key->word[MESH_KEY_WORDS] = site->height[forwards ? before : start];
    key->word[MESH_KEY_WORDS + 1] = n > 2 ? site->height[forwards ? start : before] : 0;
    bool any_bits = mesh_common_bits(n, site->entity->corner, vertices) != 0;
    return any_bits ? mesh_entity_bits(site->entity, vertices) : 0;
}

unsigned mesh_site_key(const mesh_site *site, const int64_t *vertices, int64_t cell,
                       mesh_point_key *key)
{
    if (!site->entity) {
        *key = (mesh_point_key){{-1, cell, site->point[0], site->point[1], site->point[2]}};
        return 0;
    }
    switch (site->entity->corners) {
    case 1:
        return key_in_entity(1, site, vertices, key);
    case 2:
        return key_in_entity(2, site, vertices, key);
    case 3:
        return key_in_entity(3, site, vertices, key);
    default:
        return key_in_entity(4, site, vertices, key);
    }
}

unsigned mesh_point_key_of(const mesh_shape *shape, const int64_t *vertices, int64_t cell,
                           const int64_t point[3], mesh_point_key *key)
{
    mesh_site site = mesh_site_of(shape, point);
    return mesh_site_key(&site, vertices, cell, key);
}
