/* A part as one graph of points, in the manner of PETSc's DMPlex. See meshprep-plex(3).
 *
 * The points are the held cells with all their faces, edges and corners, whether the part holds
 * those or not, so no cone has a gap. A point's depth is its dimension. Its cone is the points
 * one lower that bound it, and its support the points whose cones have it:
 *
 *     4 --7-- 3        cells     0 1              cone(0)    = 6 8 9
 *     | 1   / |        vertices  2 3 4 5          support(9) = 0 1
 *    10   9   8        faces     6 7 8 9 10       closure(9) = 9 3 2
 *     | /   0 |                                   star(4)    = 4 7 10 1
 *     2 --6-- 5
 *
 * Quadratic elements on triangles, and the pattern of their matrix:
 *
 *     int unknowns[MESHPREP_SHAPES] = {[MESHPREP_VERTEX] = 1, [MESHPREP_LINE] = 1};
 *     meshprep_plex_new(part, &plex);
 *     meshprep_section_new(plex, unknowns, &section);
 *     meshprep_plex_adjacency(plex, false, true, 0, plex->points, &pattern);
 */
#ifndef MESHPREP_PLEX_H
#define MESHPREP_PLEX_H

#include <meshprep/part.h>
#include <meshprep/reference.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The points of one depth, of which the owned ones come first. */
typedef struct {
    meshprep_kind kind;
    meshprep_local first, owned_end, end;
    const meshprep_local *point; /* of each held entity of the kind; -1 if it is none */
} meshprep_stratum;

/* Only the library makes these. Points go: cells, vertices, faces, edges. */
typedef struct {
    int dim;
    meshprep_local points;
    meshprep_stratum stratum[4]; /* by depth, up to dim */
    /* A cone lists the faces of the point's shape in reference order, with their orientations for
     * flags. A support is ascending. */
    meshprep_adjacency cone, support;
    /* Per point. */
    const uint8_t *shape;          /* a meshprep_shape */
    const meshprep_local *local;   /* its entity in the part, or -1 if that is not held */
    const meshprep_global *global; /* its entity among those of its kind */
} meshprep_plex;

/* Needs the file's faces in 2D, and its edges too in 3D. The part must outlive the plex. */
int meshprep_plex_new(const meshprep_part *part, meshprep_plex **plex);
void meshprep_plex_destroy(meshprep_plex *plex);

/* These three make a row for each point from `first` up to `end`, without repeats.
 *
 * A closure is the point, its cone, their cones and so on, in that order. A star is the same
 * with supports. */
int meshprep_plex_closure(const meshprep_plex *plex, meshprep_local first, meshprep_local end,
                          meshprep_adjacency **result);
int meshprep_plex_star(const meshprep_plex *plex, meshprep_local first, meshprep_local end,
                       meshprep_adjacency **result);
/* The points adjacent to p, ascending:
 *
 *     use_cone  use_closure
 *     false     true           closure(star(p))           finite elements
 *     true      false          support(p and its cone)    finite volumes
 *     true      true           star(closure(p))           finite volumes with wide stencils
 *     false     false          cone(p and its support)
 */
int meshprep_plex_adjacency(const meshprep_plex *plex, bool use_cone, bool use_closure,
                            meshprep_local first, meshprep_local end, meshprep_adjacency **result);

/* Point p has count[p] unknowns, from local number offset[p] of the layout on. */
typedef struct {
    const meshprep_layout *layout; /* for global numbers, and for meshprep_exchange_new */
    const meshprep_local *offset, *count;
} meshprep_section;

/* Collective. Gives each point as many unknowns as its shape has in `unknowns`. The section may
 * outlive the plex and the part. */
int meshprep_section_new(const meshprep_plex *plex, const int unknowns[MESHPREP_SHAPES],
                         meshprep_section **section);
/* Collective. */
void meshprep_section_destroy(meshprep_section *section);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
