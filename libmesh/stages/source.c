#include "stages/source.h"

#include "core/store/fields.h"
#include "core/store/mesh.h"
#include "input/import/import.h"
#include "input/spec/merge.h"
#include "input/spec/schema.h"

int mesh_from_input(mesh_scope *scope, mesh_input input, const mesh_spec *spec, mesh_mesh *mesh)
{
    mesh_raw raw;
    input.size = spec->mesh.size;
    input.order = spec->mesh.elevate;
    input.fields = spec->mesh.fields;
    input.tag_file_count = spec->mesh.tag_file_count;
    input.tag_files = spec->mesh.tag_files;
    TRY(mesh_read_input(scope, &input, &raw));
    mesh_report(scope, MESH_PHASE, "import");
    TRY_IN(scope, input.name, mesh_import(scope, &raw, &spec->mesh, mesh));
    return MESH_OK;
}

int mesh_from_file(mesh_scope *scope, const mesh_file *file, const mesh_spec *spec, mesh_mesh *mesh)
{
    const mesh_field_choice *fields = &spec->mesh.fields;
    TRY(mesh_load_evenly(scope, file, mesh));
    TRY(fields->by_name ? mesh_load_named_fields(scope, file, fields->count, fields->names, mesh)
                        : mesh_load_fields(scope, file, mesh));
    TRY_IN(scope, file->name, mesh_import_again(scope, &spec->mesh, mesh));
    return MESH_OK;
}

/* The section `mesh` at its defaults, but for the keys that outlast the making of the mesh. */
static int keep_lasting_keys(mesh_scope *scope, mesh_spec *spec)
{
    const mesh_spec_key *section = mesh_spec_key_find(mesh_spec_schema, "mesh");
    mesh_yaml tree = spec->tree;
    mesh_spec rest;
    for (const mesh_spec_key *key = section->keys; key->name; key++)
        if (!key->lasting)
            TRY(mesh_spec_unset(scope, &tree, section->name, key->name));
    TRY(mesh_spec_from_tree(scope, tree, &rest));
    spec->mesh = rest.mesh;
    return MESH_OK;
}

int mesh_spec_forget_done(mesh_scope *scope, mesh_spec *spec)
{
    mesh_spec_partition *partition = &spec->partition;
    TRY(keep_lasting_keys(scope, spec));
    spec->refine = (mesh_spec_refine){0};
    if (partition->weight_file || partition->method == MESH_FROM_FILE)
        mesh_report(
            scope, MESH_WARNING,
            "the stored spec's files of parts and weights are not used; give the spec with -c");
    if (partition->method == MESH_FROM_FILE)
        partition->method = MESH_MULTILEVEL;
    partition->file = NULL;
    partition->weight_file = NULL;
    return MESH_OK;
}
