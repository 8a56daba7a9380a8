/* One part of a meshprep file, in memory. See meshprep-part(3).
 *
 * Loading reads the part's slices, checks every range, offset and index in them, and closes the
 * file. Names and meanings are those of meshprep-file(5).
 *
 *     meshprep_part_load(MPI_COMM_WORLD, "wing.h5", &part);
 *     const meshprep_tables *mesh = meshprep_part_tables(part);
 *     meshprep_part_adjacency(part, "cell2face", &cell2face);
 *     for (meshprep_local cell = 0; cell < mesh->cells.owned; cell++)
 *         ... mesh->cell_type[cell], row `cell` of cell2face ...
 *     meshprep_part_destroy(part);
 *
 * A part never changes, so threads may share it.
 */
#ifndef MESHPREP_PART_H
#define MESHPREP_PART_H

#include <meshprep/layout.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct meshprep_part meshprep_part;

/* Collective. Rank p loads part p; the file must have as many parts as there are ranks. */
int meshprep_part_load(MPI_Comm comm, const char *path, meshprep_part **part);
/* Loads any one part "alone", without MPI, for serial tools. It cannot make an exchange. */
int meshprep_part_load_one(const char *path, int index, meshprep_part **part);
/* Collective if the loading was. */
void meshprep_part_destroy(meshprep_part *part);

typedef struct {
    meshprep_local owned, held;
} meshprep_count;

typedef struct {
    const char *name; /* UTF-8; "" if the group has none */
    int64_t tag;
    int dim;
} meshprep_group;

/* A table has a row per held entity unless noted, and is NULL if the file lacks it. */
typedef struct {
    int dim, part, parts;
    meshprep_count cells, faces, edges, nodes, bnds;
    const char *spec;   /* the YAML text */
    const char *chains; /* NULL until mesh-ghost has run; the part then holds only what it owns */

    const double (*coords)[3];
    const int16_t *cell_type, *face_type, *bnd_type; /* see meshprep_reference_of */
    const int64_t *cell_tag, *node_tag, *bnd_tag;    /* the numbers in the input file */
    const int32_t *cell_zone, *bnd_zone;             /* rows of zone2group */
    const int16_t *cell_ring;
    meshprep_local interior_count; /* the first so many cells share no node with another part */

    int group_count;
    const meshprep_group *groups;
    const meshprep_adjacency *zone2group;
    const meshprep_adjacency *group2node; /* the held nodes of the groups below dim - 1 */

    int transform_count;
    const double (*transforms)[4][4];

    /* For owned cells only. Levels and anchors are only for refined quadrangles and hexahedra. */
    const int64_t *cell_tree;
    const int8_t *cell_level;
    const int32_t (*cell_anchor)[3];
    const meshprep_adjacency *cell2origin; /* global numbers in the file that was the input */

    /* Only until mesh-ghost has run: the owned elements' nodes, in global numbers. */
    const meshprep_adjacency *global_cell2node, *global_bnd2node;

    /* For owned cells only. Bisected simplices have these in place of a level and an anchor. */
    const int8_t *cell_depth;
    const int32_t (*cell_path)[3];
} meshprep_tables;

const meshprep_tables *meshprep_part_tables(const meshprep_part *part);

/* If the file lacks what these two ask for, the message gives the command that adds it. */
int meshprep_part_layout(const meshprep_part *part, meshprep_kind kind,
                         const meshprep_layout **layout);
/* By its name in the file, such as "face2cell": a row per held entity, in local numbers. */
int meshprep_part_adjacency(const meshprep_part *part, const char *name,
                            const meshprep_adjacency **adjacency);

/* Says of each held cell, boundary element or node whether it is in a group, which is given by
 * its name or by its tag in decimal. For nodes, that is a group of a dimension below dim - 1. */
int meshprep_part_group(const meshprep_part *part, meshprep_kind kind, const char *group,
                        bool *member);

/* The user's data on cells, nodes or boundary elements. Only the library makes these. */
typedef struct {
    const char *name;
    meshprep_kind on;
    int components;
    meshprep_local rows; /* the held entities of that kind */
    /* One of these is NULL. The other has the value of entity i at [i * components]. */
    const double *reals;
    const int64_t *integers;
} meshprep_field;

int meshprep_part_field(const meshprep_part *part, const char *name, const meshprep_field **field);
/* Returns how many fields the file has, and lists their names. */
int meshprep_part_fields(const meshprep_part *part, const char *const **names);

/* The true positions of the nodes of a cell, face, edge or boundary element, with the periodic
 * transforms applied. Fails if it has more than `capacity` nodes, or one that is not held. */
int meshprep_part_positions(const meshprep_part *part, meshprep_kind kind, meshprep_local entity,
                            int capacity, double (*positions)[3]);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
