#include "core/base/feature.h"

#include <stdio.h>

#define ROW(NAME, ...) {MESH_HAS_##NAME, __VA_ARGS__},
const mesh_feature_row mesh_features[MESH_FEATURE_COUNT] = {MESH_FEATURES(ROW)};

int mesh_require_feature(mesh_scope *scope, mesh_feature feature, const char *purpose)
{
    const mesh_feature_row *row = &mesh_features[feature];
    if (row->built_in)
        return MESH_OK;
    return FAIL(scope,
                "this build lacks %s, which %s needs; install it (on Debian, %s), and build again "
                "once `make config WITHOUT=` finds %s",
                row->title, purpose, row->package, row->name);
}

static bool print_list(int descriptor, const char *heading, bool built_in)
{
    bool written = true;
    int listed = 0;
    for (int f = 0; f < MESH_FEATURE_COUNT; f++) {
        const mesh_feature_row *row = &mesh_features[f];
        if (row->built_in != built_in)
            continue;
        const char *version = built_in ? row->version : "";
        written &= dprintf(descriptor, "%s%s%s%s", listed++ ? ", " : heading, row->title,
                           *version ? " " : "", version) >= 0;
    }
    return written && (!listed || dprintf(descriptor, "\n") >= 0);
}

bool mesh_print_features(int descriptor)
{
    return print_list(descriptor, "with: ", true) && print_list(descriptor, "without: ", false);
}
