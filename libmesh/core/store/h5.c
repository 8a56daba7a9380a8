#include "core/store/h5.h"

#include <errno.h>
#include <string.h>

mesh_h5_printer mesh_h5_silence(void)
{
    mesh_h5_printer printer = {0};
    H5Eget_auto2(H5E_DEFAULT, &printer.print, &printer.data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
    return printer;
}

void mesh_h5_restore(const mesh_h5_printer *printer)
{
    H5Eset_auto2(H5E_DEFAULT, printer->print, printer->data);
}

void mesh_h5_fail(mesh_scope *scope, const mesh_file *file, const char *path)
{
    bool writing = file->mode == MESH_WRITING;
    bool known = errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO ||
                 errno == ENOMEM || errno == EMFILE;
    const char *guess = writing ? "HDF5 reports a failure" : "the file is damaged";
    mesh_fail(scope, INT64_MAX - 1, "%s: cannot %s %s: %s", file->name, writing ? "write" : "read",
              path, known ? strerror(errno) : guess);
}

static void close_identifier(void *held)
{
    H5_QUIET;
    H5Idec_ref(*(hid_t *)held);
}

int mesh_h5_hold(mesh_scope *scope, hid_t id)
{
    hid_t *held = mesh_duplicate(scope, 1, sizeof id, &id);
    if (!held) {
        close_identifier(&id);
        return MESH_FAILED;
    }
    mesh_on_release(held, close_identifier);
    return MESH_OK;
}

hid_t mesh_h5_memory_type(mesh_number type)
{
    const hid_t types[] = {H5T_NATIVE_INT8, H5T_NATIVE_INT16, H5T_NATIVE_INT32, H5T_NATIVE_INT64,
                           H5T_NATIVE_DOUBLE};
    return types[type];
}

bool mesh_is_ascii(const char *text)
{
    while (*text && !((unsigned char)*text & 0x80))
        text++;
    return !*text;
}

/* HDF5 does not convert between character sets, so plain text is not marked as UTF-8. */
int mesh_h5_string_type(mesh_scope *scope, const mesh_file *file, size_t longest, bool ascii,
                        hid_t *type)
{
    H5_HOLD(scope, file, "a string", string, H5Tcopy(H5T_C_S1));
    H5_TRY(scope, file, "a string", H5Tset_size(string, longest + 1));
    H5_TRY(scope, file, "a string", H5Tset_cset(string, ascii ? H5T_CSET_ASCII : H5T_CSET_UTF8));
    *type = string;
    return MESH_OK;
}

int mesh_h5_creation_list(mesh_scope *scope, const mesh_file *file, hid_t class, hid_t *list)
{
    H5_HOLD(scope, file, "properties", made, H5Pcreate(class));
    H5_TRY(scope, file, "properties", H5Pset_obj_track_times(made, false));
    if (class == H5P_DATASET_CREATE) {
        H5_TRY(scope, file, "properties", H5Pset_alloc_time(made, H5D_ALLOC_TIME_EARLY));
        H5_TRY(scope, file, "properties", H5Pset_fill_time(made, H5D_FILL_TIME_NEVER));
    }
    *list = made;
    return MESH_OK;
}

int mesh_h5_put_attribute(mesh_scope *scope, const mesh_file *file, const char *path,
                          const char *name, hid_t type, const void *value)
{
    SCOPE(work, scope);
    H5_HOLD(work, file, path, space, H5Screate(H5S_SCALAR));
    hid_t attribute =
        H5Acreate_by_name(file->id, path, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    H5_TRY(scope, file, path, attribute);
    H5_TRY(scope, file, path, H5Awrite(attribute, type, value));
    H5_TRY(scope, file, path, H5Aclose(attribute));
    return MESH_OK;
}

int mesh_h5_put_text(mesh_scope *scope, const mesh_file *file, const char *path, const char *name,
                     const char *text)
{
    SCOPE(work, scope);
    hid_t type;
    TRY(mesh_h5_string_type(work, file, strlen(text), mesh_is_ascii(text), &type));
    return mesh_h5_put_attribute(scope, file, path, name, type, text);
}
