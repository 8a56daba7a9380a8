/* XDMF has no word for tags: they are an Attribute on the cells of a grid, which is told from the
 * others by its name or by being the only one of integers. */
#include "input/formats/vtk/cells.h"
#include "input/formats/xdmf/model.h"
#include "input/import/data.h"

#include <string.h>

bool mesh_xdmf_is_for_tags(const mesh_xdmf_grid *grid, mesh_xdmf_node attribute)
{
    const char *name = mesh_xdmf_get(attribute, "Name", "");
    return grid->step < 0 && grid->top > 0 && *name &&
           strcmp(name, mesh_xdmf_get(grid->node, "Name", "")) == 0;
}

bool mesh_xdmf_is_ours(const mesh_xdmf_grid *grid)
{
    const mesh_xml *domain = grid->node.xml->parent;
    const char *name = domain ? mesh_xml_attribute(domain, "Name") : NULL;
    return name && strcmp(name, "meshprep") == 0;
}

static bool has_name_of_tags(mesh_xdmf_node attribute)
{
    const char *name = mesh_xdmf_get(attribute, "Name", "");
    return mesh_vtk_names_materials(name) || strcmp(name, "name_to_read") == 0 ||
           strcmp(name, "cell_tags") == 0 || strcmp(name, "facet_tags") == 0;
}

/* Not collective. A damaged Attribute is no error here; it is reported as a field. */
static int look_at(mesh_scope *scope, const mesh_xdmf_grid *grid, mesh_xdmf_node node,
                   bool *is_scalar, bool *is_integer)
{
    SCOPE(work, scope);
    mesh_xdmf_item item;
    if (!mesh_xdmf_is(node, "Attribute") ||
        !mesh_xdmf_equal(mesh_xdmf_get(node, "Center", ""), "Cell"))
        return MESH_OK;
    TRY(mesh_xdmf_item_of(work, node, 0, &item));
    bool is_column = item.shape.count == item.shape.extent[0];
    *is_scalar = grid->block->count == item.shape.count || (grid->block->count < 0 && is_column);
    *is_integer = item.is_integer;
    return MESH_OK;
}

int mesh_xdmf_choose_tags(mesh_scope *scope, mesh_xdmf_grid *grid)
{
    SCOPE(work, scope);
    mesh_xdmf_node named = {0};
    mesh_xdmf_node only[2] = {0}; /* of all, and of those with integers */
    int64_t count[2] = {0};
    for (int64_t c = 0; c < grid->children.count; c++) {
        mesh_xdmf_node node = grid->children.node[c];
        bool is_scalar = false;
        bool is_integer = false;
        const char *trouble = NULL;
        int status = look_at(scope, grid, node, &is_scalar, &is_integer);
        TRY(grid->of_tags ? status : mesh_take_back_error(work, status, &trouble));
        if (!is_scalar || trouble)
            continue;
        if (mesh_xdmf_is_for_tags(grid, node) ||
            (!named.xml && !mesh_xdmf_is_ours(grid) && has_name_of_tags(node)))
            named = node;
        for (int k = 0; k <= is_integer; k++) {
            only[k] = node;
            count[k]++;
        }
    }
    bool may_guess = grid->of_tags || (grid->step < 0 && !mesh_xdmf_is_ours(grid));
    grid->tags_are_guessed = !named.xml && !grid->of_tags;
    if (named.xml)
        grid->tags = named;
    else if (may_guess && count[1] == 1)
        grid->tags = only[1];
    else if (grid->of_tags && count[0] == 1)
        grid->tags = only[0];
    return MESH_OK;
}
