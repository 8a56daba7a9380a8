/* An open meshprep file. It is closed when its scope is released; store/file.h opens one. */
#ifndef MESH_CORE_STORE_HANDLE_H
#define MESH_CORE_STORE_HANDLE_H

#include "core/base/scope.h"

typedef enum {
    MESH_READING,
    MESH_WRITING,
    MESH_COMPARING /* writing changes nothing, and fails if the file holds anything else */
} mesh_file_mode;

typedef struct {
    const char *name; /* for messages */
    int dim;
    int64_t parts;
    mesh_file_mode mode;

    /* Private to store/. */
    mesh_context *context;
    int64_t id; /* a reader gets it from mesh_h5_file */
    const char *path;
    const struct mesh_catalogue *catalogue; /* NULL unless several ranks read the file */
    int descriptor;                         /* of a file that is read */
    struct mesh_byte_file *bytes;           /* of a file that is written */
    const struct mesh_together *together;   /* NULL unless they read by collective transfers */
} mesh_file;

/* Rows `first` to `first + count` of a dataset that must have `total` rows; -1 allows any. */
typedef struct {
    int64_t first, count, total;
} mesh_slice;

#endif
