/* What this build was made with. The rows come from the table in scripts/config/libraries.sh. For
 * a row `metis`, there are
 *
 *     MESH_HAS_METIS       0 or 1, for #if
 *     MESH_METIS_MAJOR     the first number of its version, or 0
 *     MESH_FEATURE_METIS   its place in mesh_features
 *
 * Code that needs an optional library stands under #if, and begins with mesh_require_feature. */
#ifndef MESH_CORE_BASE_FEATURE_H
#define MESH_CORE_BASE_FEATURE_H

#include "core/base/scope.h"

#include "configured.h"

#define MESH_FEATURE_NAME(NAME, ...) MESH_FEATURE_##NAME,
typedef enum { MESH_FEATURES(MESH_FEATURE_NAME) MESH_FEATURE_COUNT } mesh_feature;

typedef struct {
    bool built_in;
    const char *name;    /* as WITHOUT takes it */
    const char *title;   /* as people know it */
    const char *version; /* empty if it is not known */
    const char *package; /* Debian's */
} mesh_feature_row;

extern const mesh_feature_row mesh_features[MESH_FEATURE_COUNT];

/* Fails if the build lacks the feature, saying how to get it. `purpose` is what needs it, such as
 * "method metis". */
int mesh_require_feature(mesh_scope *scope, mesh_feature feature, const char *purpose);

/* Writes a line of what is built in, and one of what is left out, if anything is. Returns false if
 * it cannot write. */
bool mesh_print_features(int descriptor);

#endif
