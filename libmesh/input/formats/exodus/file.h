/* The dimensions and variables of a netCDF file. Only file.c sees libnetcdf. */
#ifndef MESH_INPUT_FORMATS_EXODUS_FILE_H
#define MESH_INPUT_FORMATS_EXODUS_FILE_H

#include "input/text/source.h"

enum { EXODUS_MAX_RANK = 3, EXODUS_ANY = -1 };

typedef struct exodus_file exodus_file;

typedef struct {
    char text[64];
} exodus_name;

/* A variable whose shape has been checked, and whose values the file is large enough to hold. */
typedef struct {
    const exodus_file *file;
    exodus_name name;
    int id, rank;
    int64_t extent[EXODUS_MAX_RANK];
    int64_t slab; /* reading is fastest by this many rows, from a multiple of it */
} exodus_array;

/* Some of an array's values. Entries beyond its rank are ignored. */
typedef struct {
    int64_t first[EXODUS_MAX_RANK], count[EXODUS_MAX_RANK];
} exodus_box;

exodus_name exodus_named(const char *format, ...) MESH_PRINTF(1, 2);

/* The file stays open as long as the scope. Meanwhile the process can open no other. */
int exodus_open(mesh_scope *scope, const char *path, exodus_file **result);

/* The length of a dimension. Exodus leaves out those of length 0. */
int64_t exodus_length(const exodus_file *file, const char *dimension);
bool exodus_has(const exodus_file *file, const char *variable);
/* Fails unless the variable has these `rank` extents, of which any may be EXODUS_ANY. */
int exodus_find(mesh_scope *scope, const exodus_file *file, const char *variable, int rank,
                const int64_t *extent, exodus_array *array);

/* The first rows of `rest`: as many as are best read at once. */
mesh_span exodus_slab(const exodus_array *array, mesh_span rest);
/* Whole rows, along the first dimension. */
exodus_box exodus_rows(const exodus_array *array, mesh_span rows);
int exodus_integers(mesh_scope *scope, const exodus_array *array, exodus_box box, int64_t **values);
int exodus_reals(mesh_scope *scope, const exodus_array *array, exodus_box box, double **values);
/* Whether a real is what netCDF gives where nothing was written. */
bool exodus_is_unwritten(double value);

/* A variable of `count` names, in UTF-8. They are all "" if the file lacks it. */
int exodus_names(mesh_scope *scope, const exodus_file *file, const char *variable, int64_t count,
                 char ***names);
/* A text attribute in printable ASCII, or "". */
exodus_name exodus_attribute(const exodus_array *array, const char *attribute);

#endif
