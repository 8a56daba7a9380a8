#include "report/export/export.h"

#include "core/base/nearest.h"
#include "core/store/mesh.h"
#include "core/topo/fields.h"
#include "input/import/orient.h"
#include "report/export/defects.h"
#include "report/export/step.h"
#include "stages/partition/arrange.h"

const char *const mesh_export_format_names[MESH_EXPORT_FORMATS + 1] = {"vtu", "msh", "svg", "h5",
                                                                       "xdmf"};

/* A picture shows the cells with defects among the others, unless those would hide them. */
static int choose_defects(mesh_scope *scope, const mesh_export_plan *plan, mesh_scene *scene)
{
    bool keep_sound = plan->format == MESH_SVG && scene->mesh.dim < 3;
    TRY(mesh_scene_defects(scope, keep_sound, scene));
    if (!scene->mesh.cells.range.total)
        return FAIL(scope, "the mesh has no defects to show");
    return mesh_scene_tidy(scope, scene);
}

/* A picture shows a part among the others; the other formats hold it alone. */
static int choose_cells(mesh_scope *scope, const mesh_file *file, const mesh_export_plan *plan,
                        mesh_scene *scene)
{
    bool cropped = plan->part >= 0 && plan->format != MESH_SVG;
    if (plan->defects)
        return choose_defects(scope, plan, scene);
    if (plan->part >= 0)
        TRY(mesh_scene_choose_part(scope, file, plan->part, scene));
    if (plan->boundary)
        TRY(mesh_scene_boundary(scope, &plan->surface, scene));
    if (cropped)
        TRY(mesh_scene_crop(scope, scene));
    if (plan->boundary || cropped)
        TRY(mesh_scene_tidy(scope, scene));
    if (scene->mesh.cells.range.total)
        return MESH_OK;
    if (!cropped)
        return FAIL(scope, "the chosen boundary has no faces");
    return FAIL(scope, "part %lld has no %s", (long long)plan->part,
                plan->boundary ? "faces on the chosen boundary" : "cells");
}

static int check_field_to_draw(mesh_scope *scope, const mesh_export_plan *plan,
                               const mesh_mesh *mesh)
{
    SCOPE(work, scope);
    const char *name = plan->drawing.field;
    mesh_field field;
    if (mesh_find_field(mesh, name, &field))
        return field.on != MESH_BND || plan->boundary
                   ? MESH_OK
                   : FAIL(scope, "%s: the field \"%s\" is on boundary elements; add --boundary",
                          mesh->name, name);
    int64_t count;
    mesh_field *fields;
    const char **names;
    TRY(mesh_list_fields(work, mesh, &count, &fields));
    if (!count)
        return FAIL(scope, "%s: there is no field \"%s\", nor any other", mesh->name, name);
    NEW_ZERO(work, names, count + 1);
    for (int64_t f = 0; f < count; f++)
        names[f] = fields[f].column.name;
    return FAIL(scope, "%s: there is no field \"%s\"; the nearest is \"%s\"", mesh->name, name,
                mesh_nearest(name, names));
}

static int write_grid(mesh_scope *scope, const mesh_scene *scene, mesh_shared_file *output)
{
    SCOPE(work, scope);
    const mesh_columns *bnds = &scene->mesh.bnds.columns;
    mesh_grid grid;
    for (int e = 0; e < bnds->extra_count; e++)
        mesh_report(
            scope, MESH_WARNING,
            "the field \"%s\" is on boundary elements, which vtu holds only with --boundary",
            bnds->extra[e].name);
    TRY(mesh_grid_new(work, scene, &grid));
    return mesh_write_vtu(work, scene, &grid, output);
}

static int write_text(mesh_scope *scope, const mesh_export_plan *plan, mesh_scene *scene,
                      const mesh_target *target)
{
    mesh_shared_file *output;
    TRY(mesh_scene_unfold(scope, scene));
    TRY(mesh_shared_file_open(scope, target, &output));
    TRY(plan->format == MESH_VTU    ? write_grid(scope, scene, output)
        : plan->format == MESH_MSH  ? mesh_write_msh(scope, scene, output)
        : plan->format == MESH_XDMF ? mesh_write_xdmf(scope, scene, &plan->heavy, output)
                                    : mesh_write_svg(scope, scene, &plan->drawing, output));
    return mesh_shared_file_close(scope, output);
}

static int write_surface(mesh_scope *scope, int64_t parts, mesh_scene *scene,
                         const mesh_target *target)
{
    mesh_mesh *mesh = &scene->mesh;
    int64_t count = mesh->cells.range.count;
    int64_t mirrored;
    mesh_file *file;
    mesh->interior = NULL;
    TRY(mesh_adjacency_new(scope, MESH_CELL, MESH_CELL, count, &mesh->origin));
    mesh_fill(count, mesh->origin.offsets + 1, 1);
    TRY(mesh_adjacency_allocate(scope, &mesh->origin, false));
    for (int64_t i = 0; i < count; i++)
        mesh->origin.values[i] = scene->fact[MESH_FACT_PARENT][i];
    TRY(mesh_orient_cells(scope, mesh, &mirrored));
    TRY(mesh_arrange(scope, mesh, parts, scene->fact[MESH_FACT_PART]));
    TRY(mesh_file_create(scope, target, mesh->dim, parts, &file));
    TRY(mesh_save(scope, file, mesh, ""));
    return mesh_file_close(scope, file);
}

int mesh_export(mesh_scope *scope, const mesh_file *file, const mesh_export_plan *plan,
                const mesh_target *target)
{
    SCOPE(work, scope);
    const char *format = mesh_export_format_names[plan->format];
    mesh_mesh mesh;
    mesh_scene scene;
    if (plan->boundary && file->dim == 1 && (plan->format == MESH_SVG || plan->format == MESH_H5))
        return FAIL(scope, "%s: its boundary is points, which %s cannot hold", file->name, format);
    mesh_report(scope, MESH_PHASE, "load");
    TRY(mesh_load(work, file, MESH_LOAD_ALL, &mesh));
    if (plan->results)
        TRY(mesh_add_result_field(work, plan->results, plan->drawing.field, &mesh));
    if (plan->drawing.field)
        TRY(check_field_to_draw(work, plan, &mesh));
    TRY(mesh_scene_whole(work, &mesh, &scene));
    if (choose_cells(work, file, plan, &scene) != MESH_OK) {
        mesh_fail_in(scope, file->name);
        return MESH_FAILED;
    }
    if (scene.hanging && plan->format != MESH_VTU && plan->format != MESH_SVG)
        mesh_report(scope, MESH_WARNING,
                    "hanging nodes become ordinary ones, so the cells at them are not joined");
    mesh_report(scope, MESH_PHASE, "write");
    int64_t cells = scene.mesh.cells.range.total;
    TRY(plan->format == MESH_H5 ? write_surface(work, file->parts, &scene, target)
                                : write_text(work, plan, &scene, target));
    mesh_report(scope, MESH_SUMMARY, "%lld cell%s of dimension %d as %s", (long long)cells,
                cells == 1 ? "" : "s", scene.mesh.dim, format);
    return MESH_OK;
}
