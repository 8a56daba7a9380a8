/* The numbers in a DataArray. */
#ifndef MESH_INPUT_FORMATS_VTU_VALUES_H
#define MESH_INPUT_FORMATS_VTU_VALUES_H

#include "input/formats/vtu/stream.h"
#include "input/import/data.h"

/* No count of points, cells or values is greater, so products of counts and widths fit. */
#define MESH_VTU_MAX_COUNT ((int64_t)1 << 44)

/* Which values of an array are wanted, and how many it must have. */
typedef struct {
    mesh_span span;
    int64_t total;
    bool may_have_more;
} mesh_vtu_request;

static inline mesh_vtu_request mesh_vtu_tuples(mesh_span share, int64_t tuples, int64_t width)
{
    return (mesh_vtu_request){{share.first * width, share.last * width}, tuples * width, false};
}

/* The child of a section, which may be NULL, that has this Name; or NULL. */
const mesh_xml *mesh_vtu_find_array(const mesh_xml *section, const char *name);
/* False if the array holds no numbers, but strings or bits. */
bool mesh_vtu_number_of(const mesh_xml *array, mesh_number *number);
int mesh_vtu_width(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                   int64_t *width);

/* Gives int64_t for MESH_INT64 and double for MESH_REAL; `values` is a pointer's address. */
int mesh_vtu_read_values(mesh_scope *scope, const mesh_vtu_file *file, const mesh_xml *array,
                         mesh_vtu_request request, mesh_number as, void *values);

#endif
