#include "stages/divide.h"

#include "stages/examine/verdict.h"
#include "stages/partition/partition.h"
#include "stages/refine/refine.h"

int mesh_divide(mesh_scope *scope, mesh_mesh *mesh, const mesh_spec *spec)
{
    TRY(mesh_judge_input(scope, mesh, spec));
    TRY(mesh_refine(scope, mesh, spec));
    if (spec->partition.method == MESH_MORTON && !mesh_is_refined(mesh))
        mesh_report(scope, MESH_WARNING,
                    "method morton is for refined meshes; on this one it is just the order of the "
                    "cells' tags, which may cut many times more faces; use hilbert or multilevel");
    return mesh_partition(scope, mesh, spec);
}
