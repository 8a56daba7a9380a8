/* MED, the format of Salome and Code_Aster; file.h has its layout. */
#include "core/comm/collective.h"
#include "input/formats/formats.h"
#include "input/formats/med/file.h"

#include <string.h>

enum { UNSTRUCTURED, STRUCTURED };
enum { MOST_NAMED = 8 };

bool mesh_is_med(const mesh_head *head)
{
    return mesh_head_holds(head, 8, "\211HDF\r\n") &&
           (mesh_head_holds(head, head->length, "INFOS_GENERALES") ||
            mesh_head_holds(head, head->length, "ENS_MAA"));
}

/* Before 2.2, families and the tables of nodes were laid out otherwise. */
static int check_version(mesh_scope *scope, const med_file *file)
{
    int64_t major = 3;
    int64_t minor = 0;
    if (mesh_file_has(file->h5, "/INFOS_GENERALES")) {
        TRY(mesh_med_option(scope, file, "/INFOS_GENERALES", "MAJ", &major));
        TRY(mesh_med_option(scope, file, "/INFOS_GENERALES", "MIN", &minor));
    }
    if (major < 2 || (major == 2 && minor < 2))
        return FAIL(scope, "MED %lld.%lld is too old to be read; convert it with medimport",
                    (long long)major, (long long)minor);
    return MESH_OK;
}

static int warn_of_other_meshes(mesh_scope *scope, const med_file *file, int64_t count,
                                char **names)
{
    SCOPE(work, scope);
    char *text;
    MESH_ASSIGN(text, mesh_format(work, "only %s is read, and not %s", names[0], names[1]));
    for (int64_t i = 2; i < MESH_MIN(count, MOST_NAMED); i++)
        MESH_ASSIGN(text, mesh_format(work, "%s, %s", text, names[i]));
    TRY(mesh_med_convert(work, text, (int64_t)strlen(text), &text));
    mesh_report(scope, MESH_WARNING, "%s: of its %lld meshes, %s%s", file->source->name,
                (long long)count, text, count > MOST_NAMED ? " and more" : "");
    return MESH_OK;
}

static int choose_mesh(mesh_scope *scope, med_file *file)
{
    int64_t count;
    char **names;
    int64_t kind = UNSTRUCTURED;
    TRY(mesh_med_list(scope, file, "/ENS_MAA", &count, &names));
    if (!count)
        return FAIL(scope, "this MED file has no mesh");
    if (count > 1)
        TRY(warn_of_other_meshes(scope, file, count, names));
    file->mesh_name = names[0];
    MED_JOIN(scope, file->mesh, "/ENS_MAA", names[0]);
    TRY(mesh_med_option(scope, file, file->mesh, "TYP", &kind));
    file->is_grid = kind == STRUCTURED;
    return MESH_OK;
}

/* Steps are named so that they sort by their numbers. Later ones have only what has changed. */
static int choose_step(mesh_scope *scope, med_file *file)
{
    int64_t count;
    char **names;
    bool has_nodes;
    file->step = file->mesh;
    TRY(mesh_med_has(scope, file, file->mesh, "NOE", &has_nodes));
    TRY(mesh_med_list(scope, file, file->mesh, &count, &names));
    for (int64_t i = 0; i < count && !has_nodes; i++) {
        MED_JOIN(scope, file->step, file->mesh, names[i]);
        TRY(mesh_med_has(scope, file, file->step, "NOE", &has_nodes));
        if (has_nodes && i + 1 < count)
            mesh_report(scope, MESH_WARNING,
                        "%s: the mesh changes in time, and is read as it is at first",
                        file->source->name);
    }
    return has_nodes ? MESH_OK : FAIL(scope, "%s has no nodes", file->mesh);
}

static int warn_of_equivalences(mesh_scope *scope, const med_file *file)
{
    bool inside;
    bool beside;
    TRY(mesh_med_has(scope, file, file->mesh, "EQS", &inside));
    TRY(mesh_med_has(scope, file, "/EQS", file->mesh_name, &beside));
    if (inside || beside)
        mesh_report(scope, MESH_WARNING,
                    "%s: its equivalences are not read; declare periodic groups in the spec",
                    file->source->name);
    return MESH_OK;
}

int mesh_read_med(mesh_scope *scope, mesh_source *source, mesh_raw *raw)
{
    SCOPE(work, scope);
    med_file file = {.source = source, .raw = raw};
    TRY(mesh_outside_open(work, source->path, source->name, &file.h5));
    TRY(check_version(work, &file));
    TRY(choose_mesh(work, &file));
    TRY(choose_step(work, &file));
    TRY(warn_of_equivalences(work, &file));
    TRY(mesh_med_read_nodes(work, &file));
    TRY(mesh_med_read_elements(work, &file));
    TRY(mesh_med_number_nodes(work, &file));
    TRY(mesh_agree(scope));
    return mesh_med_read_fields(work, &file);
}
