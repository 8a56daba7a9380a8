/* One HDF5 dataset of numbers: its type, its shape and its place. Private to store/. */
#ifndef MESH_CORE_STORE_DATASET_H
#define MESH_CORE_STORE_DATASET_H

#include "core/store/h5.h"
#include "core/store/schema.h"

typedef struct {
    hid_t id, type;
    int dims;
    int64_t rows, width; /* a scalar has one of each */

    /* The rest is known only of a dataset that is read. */
    H5T_class_t class;
    size_t size; /* of one number or string */
    bool is_unsigned;
    bool native; /* whether its numbers are stored just as memory has those of type `number` */
    mesh_number number;
    int64_t address;      /* in the file; 0 unless the rows lie there end to end */
    const char *contents; /* NULL unless the file's catalogue holds them */
} mesh_dataset;

static inline int mesh_h5_dims(const mesh_member *member)
{
    return member->dims ? member->dims : member->width == 1 ? 1 : 2;
}

/* A dataset of three dimensions holds 4 by 4 matrices. */
static inline void mesh_h5_extent(const mesh_dataset *dataset, int64_t rows, hsize_t extent[3])
{
    extent[0] = (hsize_t)rows;
    extent[1] = dataset->dims == 3 ? 4 : (hsize_t)dataset->width;
    extent[2] = 4;
}

/* Opens a dataset that is really in this file, and whose size the file can back. */
int mesh_h5_open(mesh_scope *scope, const mesh_file *file, const char *path, mesh_dataset *dataset);
int mesh_h5_require_shape(mesh_scope *scope, const mesh_entry *entry, const mesh_dataset *dataset,
                          mesh_slice slice);
/* Opens any HDF5 file on this rank alone. `not_hdf5` is what to say of another kind of file. */
int mesh_file_open_alone(mesh_scope *scope, const char *path, const char *name,
                         const char *not_hdf5, mesh_file **file);
/* Opens an attribute that holds one value, until the scope is released. */
int mesh_h5_open_attribute(mesh_scope *scope, const mesh_file *file, const char *path,
                           const char *name, hid_t *attribute, hid_t *type);

#endif
