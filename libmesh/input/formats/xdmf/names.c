/* The names of groups, which some writers keep in Information elements. */
#include "input/formats/xdmf/model.h"
#include "input/text/number.h"

#include <string.h>

static int note_name(mesh_scope *scope, mesh_xdmf_model *model, const char *name, int64_t dim,
                     int64_t tag)
{
    if (dim >= 0 && dim <= 3 && tag >= INT32_MIN && tag <= INT32_MAX)
        PUSH(scope, model->names, model->name_count, (mesh_group){name, tag, (int)dim});
    return MESH_OK;
}

/* meshio has Gmsh's names as text: <map key="inlet" dim="2">7</map>. */
static int note_meshio_names(mesh_scope *scope, const char *text, mesh_xdmf_model *model)
{
    for (const char *map = text; (map = strstr(map, "<map ")); map++) {
        const char *key = strstr(map, "key=\"");
        const char *dim_text = strstr(map, "dim=\"");
        const char *end = strchr(map, '>');
        int64_t dim;
        int64_t tag;
        const char *name;
        if (!key || !dim_text || !end || key > end || dim_text > end ||
            !mesh_scan_integer(dim_text + strlen("dim=\""), &dim) ||
            !mesh_scan_integer(end + 1, &tag))
            continue;
        key += strlen("key=\"");
        MESH_ASSIGN(name, mesh_format(scope, "%.*s", (int)strcspn(key, "\""), key));
        TRY(note_name(scope, model, name, dim, tag));
    }
    return MESH_OK;
}

/* mesh-export writes <Information Name="meshprep group" Value="2 7 inlet"/>. */
int mesh_xdmf_note_names(mesh_scope *scope, mesh_xdmf_node information, mesh_xdmf_model *model)
{
    const char *at = mesh_xdmf_get(information, "Value", "");
    int64_t dim;
    int64_t tag;
    if (information.xml->text)
        TRY(note_meshio_names(scope, information.xml->text, model));
    if (strcmp(mesh_xdmf_get(information, "Name", ""), "meshprep group") != 0)
        return MESH_OK;
    at = mesh_scan_integer(at, &dim);
    at = at && *at == ' ' ? mesh_scan_integer(at + 1, &tag) : NULL;
    if (!at)
        return FAIL_ON(scope, information, "expected a group's dimension, tag and name");
    return note_name(scope, model, at + (*at == ' '), dim, tag);
}
