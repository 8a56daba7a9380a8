/* Lists faces of the cells with their geometry, and finds where a transform takes them. */
#ifndef MESH_INPUT_IMPORT_PERIODIC_FACES_H
#define MESH_INPUT_IMPORT_PERIODIC_FACES_H

#include "core/topo/locate.h"
#include "input/import/periodic/survey.h"

/* A face as one cell sees it. */
typedef struct {
    int64_t incidence;
    int64_t tag; /* for messages: the cell's, until a caller knows better */
    int corners;
    bool interior; /* another cell has it too */
    int64_t vertex[MESH_KEY_WORDS];
    double x[MESH_KEY_WORDS][3], size[MESH_KEY_WORDS];
    double center[3];
    double area[3]; /* the outward normal, times the face's measure */
} mesh_placed_face;

/* Each face is on the rank that has its cell. */
typedef struct {
    mesh_range range;
    mesh_placed_face *face;
} mesh_face_list;

typedef enum { MESH_NO_CORNER, MESH_ONE_CORNER, MESH_ALL_CORNERS } mesh_corners_needed;

/* How many of a face's corners must be chosen for it to be listed. */
typedef struct {
    const bool *chosen;                     /* on the survey's halo */
    mesh_corners_needed boundary, interior; /* the second is no less than the first */
    bool unjoined; /* the faces on a periodic mesh's sides count as boundary faces */
} mesh_face_filter;

/* Collective. */
int mesh_list_faces(mesh_scope *scope, const mesh_survey *survey, mesh_face_filter filter,
                    mesh_face_list *list);

/* A distance, or if that is 0, a share for mesh_tolerance_at. */
typedef struct {
    double distance, share;
} mesh_tolerance;

typedef struct {
    int64_t partner;               /* a number in the other list, or -1 */
    int64_t image[MESH_KEY_WORDS]; /* per corner, the partner's node */
    bool interior;                 /* the face or its partner is */
    double cosine; /* between the moved normal and the partner's: -1 on a periodic side */
} mesh_face_match;

/* Above this cosine, the two cells would lie on the same side of their face. It leaves room for the
 * kink that a line or a surface in space may have. */
#define MESH_FOLDED_COSINE 0.9

/* Collective. For each face of `from`, the face of `to` on which the transform puts it. */
int mesh_match_faces(mesh_scope *scope, const mesh_survey *survey, const mesh_face_list *from,
                     const mesh_face_list *to, const mesh_transform *transform,
                     mesh_tolerance tolerance, mesh_face_match **matches);

static inline int64_t mesh_face_node(const mesh_placed_face *face, int corner)
{
    return mesh_vertex_node(face->vertex[corner]);
}

/* A point after a transform. */
static inline void mesh_move(const mesh_transform *transform, const double x[3], double moved[3])
{
    for (int a = 0; a < 3; a++)
        moved[a] = x[a];
    mesh_transform_apply(transform, moved);
}

#endif
