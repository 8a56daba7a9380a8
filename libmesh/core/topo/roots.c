#include "core/topo/roots.h"

int mesh_copy_roots(mesh_scope *scope, const mesh_mesh *trees, int64_t count, const int64_t *tree,
                    mesh_root_copies *copies)
{
    SCOPE(work, scope);
    mesh_set *numbers = &copies->trees;
    mesh_fetch fetch;
    *numbers = (mesh_set){0};
    for (int64_t i = 0; i < count; i++)
        TRY(mesh_set_add(scope, numbers, tree[i]));
    TRY(mesh_fetch_new(work, &trees->cells.range, numbers->count, numbers->members, &fetch));
    TRY(mesh_elements_fetch(scope, &fetch, &trees->cells, &copies->cells));

    /* A solver's part does not say which nodes lie on an axis, and keys need to know. */
    mesh_mesh of_copies = *trees;
    of_copies.cells = copies->cells;
    of_copies.bnds = of_copies.wires = (mesh_elements){0};
    TRY(mesh_flag_fixed_nodes(scope, &of_copies));
    return mesh_geometry_new(scope, trees, &copies->cells, &copies->geometry);
}
