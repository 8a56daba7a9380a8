/* What meshprep refuses as absurd. meshprep(7) lists the same numbers. */
#ifndef MESH_CORE_BASE_LIMITS_H
#define MESH_CORE_BASE_LIMITS_H

enum {
    MESH_MAX_PARTS = 1 << 24,
    MESH_MAX_LAYERS = 1000,
    MESH_MAX_HOPS = 1024, /* in one chain */
    MESH_MAX_CHAINS = 256,
    MESH_MAX_DEGREE = 64,
    MESH_MAX_LEVEL = 29,
    MESH_MAX_DEPTH = 3 * MESH_MAX_LEVEL, /* a level halves a solid three times */
    MESH_MAX_BISECT = 20,
    MESH_MAX_TRANSFORMS = 7, /* a slot's periodic bits are stored as one signed byte */
    MESH_MAX_WEIGHT = 1000000,
    MESH_MAX_NAME = 1023,         /* bytes in a group's name */
    MESH_MAX_GROUPS = 1 << 20,    /* every rank holds the table of groups */
    MESH_MAX_SPEC_SIZE = 1 << 20, /* bytes */
};

#endif
