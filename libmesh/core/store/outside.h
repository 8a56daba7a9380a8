/* Reading the HDF5 files of other programs, such as the heavy data of XDMF, or MED.
 *
 * Nothing here is collective: any rank opens the file and reads what it likes. Paths begin with a
 * slash. As in our own files, no link or storage is followed to another place, no filter comes from
 * a plug-in, and a dataset is refused if the file is too small to hold it. store/lookup.h lists a
 * group and tells whether an object or an attribute exists.
 */
#ifndef MESH_CORE_STORE_OUTSIDE_H
#define MESH_CORE_STORE_OUTSIDE_H

#include "core/base/scalar.h"
#include "core/store/lookup.h"

enum { MESH_OUTSIDE_DIMS = 8 };

/* A dataset, seen as one list of values in which the last index runs fastest. */
typedef struct {
    const mesh_file *file;
    const char *path;
    int dims; /* 0 for a scalar */
    int64_t extent[MESH_OUTSIDE_DIMS];
    int64_t count; /* of values */
    bool is_integer, is_real;
    const struct mesh_outside_storage *storage; /* private to store/ */
} mesh_outside_array;

/* Opens any HDF5 file until the scope is released. Messages call it `name`. */
int mesh_outside_open(mesh_scope *scope, const char *path, const char *name, mesh_file **file);
/* Whether there is a group at this path, and not a dataset or a link. */
bool mesh_outside_is_group(const mesh_file *file, const char *path);

/* Opens a dataset until the scope is released. */
int mesh_outside_find(mesh_scope *scope, const mesh_file *file, const char *path,
                      mesh_outside_array *array);
/* Reads `count` values as MESH_INT64 or MESH_REAL, and fails if the dataset lacks any of them.
 * Integers may be read as reals, but not the reverse. A compressed chunk is unpacked anew by each
 * call that touches it, so few long reads are best. */
int mesh_outside_read(mesh_scope *scope, const mesh_outside_array *array, mesh_number type,
                      int64_t first, int64_t count, void *values);
/* All bytes of a dataset of characters, arrays of them, or strings of fixed length, with their
 * padding. A NUL, which `size` does not count, follows them. */
int mesh_outside_bytes(mesh_scope *scope, const mesh_outside_array *array, int64_t *size,
                       char **bytes);

/* Attributes that hold one value. A text may have a fixed or a variable length. */
int mesh_outside_integer(mesh_scope *scope, const mesh_file *file, const char *path,
                         const char *name, int64_t *value);
int mesh_outside_real(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                      double *value);
int mesh_outside_text(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                      char **text);

#endif
