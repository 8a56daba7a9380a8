/* Whether a netCDF file of the classic kinds (CDF-1, CDF-2 and CDF-5) is as long as it says.
 *
 * libnetcdf reads zeros beyond the end of such a file, and does not tell where its variables lie.
 * So the header is read here first. The file is
 *
 *     header | variables of a fixed size | record 0 | record 1 | ...
 *
 * where a record has one slice of each variable whose first dimension is the unlimited one.
 */
#ifndef MESH_INPUT_FORMATS_COMMON_CDF_H
#define MESH_INPUT_FORMATS_COMMON_CDF_H

#include "core/base/scope.h"

#include <stdio.h>

typedef struct {
    int64_t announced, whole;
} mesh_cdf_records;

/* `file` has `size` bytes, and stands at its start. Fails unless it holds its header and all that
 * has a fixed size. Missing records are only counted. */
int mesh_cdf_check(mesh_scope *scope, FILE *file, int64_t size, mesh_cdf_records *records);

#endif
