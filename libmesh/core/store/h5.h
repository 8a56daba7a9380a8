/* What the files of store/ share about HDF5. Nothing outside the folder includes this. */
#ifndef MESH_CORE_STORE_H5_H
#define MESH_CORE_STORE_H5_H

#include "core/base/scalar.h"
#include "core/store/handle.h"

#include <hdf5.h>

#ifndef H5_HAVE_PARALLEL
#error "meshprep needs an HDF5 library that was built with MPI"
#endif

/* HDF5 1.12 renamed two functions, and may be built without the old names. The code uses the new.
 */
#if !H5_VERSION_GE(1, 12, 0)
#define H5Fis_accessible(path, access) H5Fis_hdf5(path)
#define H5Treclaim(type, space, transfer, values) H5Dvlen_reclaim(type, space, transfer, values)
#pragma GCC poison H5Fis_hdf5 H5Dvlen_reclaim
#endif

typedef struct {
    H5E_auto2_t print;
    void *data;
} mesh_h5_printer;

mesh_h5_printer mesh_h5_silence(void);
void mesh_h5_restore(const mesh_h5_printer *printer);

/* HDF5 prints no error stack until the end of the block; a solver's own setting then returns. */
#define H5_QUIET                                                                                   \
    __attribute__((cleanup(mesh_h5_restore), unused)) mesh_h5_printer printer_ = mesh_h5_silence()

/* Returns, with an error about `path`, if an HDF5 call fails. */
#define H5_TRY(scope, file, path, call)                                                            \
    do {                                                                                           \
        if ((call) < 0)                                                                            \
            return (mesh_h5_fail(scope, file, path), MESH_FAILED);                                 \
    } while (0)

/* Declares an identifier that is closed with the scope. Not for what all ranks must close
 * together: after a failure those are abandoned, like the file that they are in. */
#define H5_HOLD(scope, file, path, name, call)                                                     \
    const hid_t name = (call);                                                                     \
    H5_TRY(scope, file, path, name);                                                               \
    TRY(mesh_h5_hold(scope, name))

/* The identifier of a file that is read. A rank that has the file's catalogue opens it in HDF5 only
 * now. If it cannot, it has failed, and the identifier is one that HDF5 refuses. */
hid_t mesh_h5_file(const mesh_file *file);

void mesh_h5_fail(mesh_scope *scope, const mesh_file *file, const char *path);
int mesh_h5_hold(mesh_scope *scope, hid_t id);

hid_t mesh_h5_memory_type(mesh_number type);

/* A string type that fits `longest` bytes and a terminator. */
int mesh_h5_string_type(mesh_scope *scope, const mesh_file *file, size_t longest, bool ascii,
                        hid_t *type);
bool mesh_is_ascii(const char *text);

/* Creation properties that keep the time out of the file, and write nothing but the data. */
int mesh_h5_creation_list(mesh_scope *scope, const mesh_file *file, hid_t class, hid_t *list);
int mesh_h5_put_attribute(mesh_scope *scope, const mesh_file *file, const char *path,
                          const char *name, hid_t type, const void *value);
int mesh_h5_put_text(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                     const char *text);

#endif
