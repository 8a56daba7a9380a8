/* Results and checkpoints: files of named arrays, with a time and a step. See meshprep-results(3).
 *
 * Say once which arrays make up the solver's state. Then write them, or read them back, on this
 * partition of the mesh or on any other:
 *
 *     meshprep_results_new(part, &state);
 *     meshprep_results_add(state, "u", MESHPREP_CELL, 0, 5, MESHPREP_REALS, u);
 *     meshprep_results_latest(state, "run-*.h5", &path);
 *     if (path)
 *         meshprep_results_read(state, path, &time, &step);
 *     ... compute ...
 *     meshprep_results_write(state, "run-100.h5", time, step);
 *     meshprep_results_destroy(state);
 */
#ifndef MESHPREP_RESULTS_H
#define MESHPREP_RESULTS_H

#include <meshprep/part.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct meshprep_results meshprep_results;

/* What an array holds: one of the first two, plus those of the others that apply. */
enum {
    MESHPREP_REALS = 0,      /* double */
    MESHPREP_INTEGERS = 1,   /* int64_t */
    MESHPREP_DIRECTED = 2,   /* they change sign with the direction of their face or edge */
    MESHPREP_WITH_GHOSTS = 4 /* they are on a numbering made with MESHPREP_LNODES_GHOSTS */
};

/* Collective. An empty set of arrays on a part from meshprep_part_load, which must outlive it. */
int meshprep_results_new(const meshprep_part *part, meshprep_results **results);
/* Collective. */
void meshprep_results_destroy(meshprep_results *results);

/* Collective. Adds an array, or replaces the one of this name. `values` is borrowed, and has
 * `width` numbers for each held
 *
 *     cell, face, edge or node       that kind, and degree 0
 *     Lobatto node of a degree       MESHPREP_UNKNOWN
 *     Lobatto point of each cell     MESHPREP_CELL, and a positive degree: discontinuous values
 */
int meshprep_results_add(meshprep_results *results, const char *name, meshprep_kind on, int degree,
                         int width, int flags, void *values);
/* Collective. The same for an array in which held cell c has the numbers from values[offsets[c]]
 * up to values[offsets[c + 1]]. */
int meshprep_results_add_ragged(meshprep_results *results, const char *name, const int64_t *offsets,
                                int flags, void *values);

/* Collective. Writes the owned values of all arrays. If it succeeds the file is on the disk, and
 * until the new file is whole, one that had this path stays as it was. */
int meshprep_results_write(meshprep_results *results, const char *path, double time, int64_t step);
/* Collective. Fills all arrays, ghosts included, from a file that was written on this mesh, or on
 * another refinement of its trees. `time` and `step` may be NULL. */
int meshprep_results_read(meshprep_results *results, const char *path, double *time, int64_t *step);
/* Collective. Of the whole files of results that match a shell pattern, the one with the greatest
 * step, or NULL if there is none. The text lasts until the next such call. */
int meshprep_results_latest(meshprep_results *results, const char *pattern, const char **path);

/* An array of a file, as it was added. */
typedef struct {
    const char *name;
    meshprep_kind on;
    int degree, width, flags;
    bool ragged;
} meshprep_array;

typedef struct {
    double time;
    int64_t step;
    int count;
    const meshprep_array *const *arrays; /* in the order of their names' bytes */
} meshprep_contents;

/* What a file of results holds. Needs neither MPI nor the mesh. */
int meshprep_contents_load(const char *path, meshprep_contents **contents);
void meshprep_contents_destroy(meshprep_contents *contents);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
