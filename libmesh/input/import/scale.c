#include "input/import/scale.h"

#include "core/comm/collective.h"

#include <math.h>

/* Only the last column of a transform, its translation, is a length. */
static void scale_transform(double factor, mesh_transform *transform)
{
    for (int a = 0; a < 3; a++)
        transform->a[a][3] *= factor;
}

int mesh_scale(mesh_scope *scope, double factor, mesh_mesh *mesh, mesh_raw *raw)
{
    ASSERT(factor > 0);
    /* Rounding could change which of a root's edges is the longest, and so what the paths mean. */
    if (mesh_is_refined(mesh) && !mesh_has_octants(mesh))
        return FAIL(scope, "mesh.scale cannot change a mesh whose simplices are refined already; "
                           "start from the original mesh");
    for (int64_t i = 0; i < mesh->nodes.range.count; i++)
        for (int a = 0; a < 3; a++) {
            double *x = &mesh->nodes.columns.coords[i][a];
            *x *= factor;
            if (!isfinite(*x))
                return FAIL(scope, "mesh.scale makes a coordinate infinite");
        }
    for (int t = 0; t < mesh->transform_count; t++)
        scale_transform(factor, &mesh->transforms[t]);
    for (int64_t l = 0; raw && l < raw->link_count; l++)
        scale_transform(factor, &raw->links[l].transform);
    return mesh_is_refined(mesh) ? mesh_scale(scope, factor, mesh->trees, NULL) : mesh_agree(scope);
}
