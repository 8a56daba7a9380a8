#include "input/formats/cgns/group.h"

#include "input/formats/cgns/face.h"
#include "input/formats/cgns/points.h"
#include "input/formats/cgns/skin.h"
#include "input/formats/common/groups.h"
#include "input/import/data.h"
#include "input/text/encoding.h"

#include <string.h>

typedef struct {
    int64_t count, *rows;
} selection;

static int find_group(mesh_scope *scope, cgns_model *model, int dim, const char *name, int64_t *key)
{
    SCOPE(work, scope);
    /* Names are interned as sets of numbers. Each number has a position above its lowest byte, and
     * in that byte the letter there or, after the last letter, the dimension. */
    int64_t length = (int64_t)strlen(name);
    int64_t *letters;
    NEW(work, letters, length + 1);
    for (int64_t i = 0; i <= length; i++)
        letters[i] = i << 8 | (i < length ? (unsigned char)name[i] : dim);
    int32_t group;
    TRY(mesh_zones_intern(scope, &model->names, length + 1, letters, &group));
    *key = mesh_group_key(dim, group + 1);
    if (group < model->raw->group_count)
        return MESH_OK;
    char *utf8;
    TRY(mesh_text_convert(work, (mesh_encoding){.width = 1}, name, length, &utf8));
    return mesh_raw_group(scope, model->raw, dim, group + 1, utf8);
}

static int add_to_group(mesh_scope *scope, cgns_model *model, const char *name, int64_t count,
                        const int64_t *rows, int64_t first)
{
    mesh_elements *elements = &model->raw->elements;
    /* Neighbours mostly share their zone, so the last change in each dimension is remembered. */
    int32_t from[4] = {-1, -1, -1, -1};
    int32_t to[4] = {0};
    for (int64_t i = 0; *name && i < count; i++) {
        int64_t row = rows ? rows[i] : first + i;
        int dim = mesh_element_shape(elements, row)->dim;
        if (elements->columns.zone[row] != from[dim]) {
            from[dim] = to[dim] = elements->columns.zone[row];
            int64_t key;
            TRY(find_group(scope, model, dim, name, &key));
            TRY(mesh_zone_widen(scope, model->raw, key, &to[dim]));
        }
        elements->columns.zone[row] = to[dim];
    }
    return MESH_OK;
}

int group_add(mesh_scope *scope, cgns_model *model, const tree_node *node,
              const tree_list *children, int64_t count, const int64_t *rows, int64_t first)
{
    SCOPE(work, scope);
    TRY(add_to_group(scope, model, node->name, count, rows, first));
    for (int64_t i = 0; i < children->count; i++) {
        const tree_node *child = &children->nodes[i];
        const char *family;
        if (!tree_is(child, "FamilyName_t") && !tree_is(child, "AdditionalFamilyName_t"))
            continue;
        TRY(tree_text(work, child, &family));
        TRY(add_to_group(scope, model, family, count, rows, first));
    }
    return MESH_OK;
}

/* Where a section has the same element, the import merges the two. */
static int select_new(mesh_scope *scope, cgns_model *model, cgns_face face, selection *chosen)
{
    PUSH(scope, chosen->rows, chosen->count, model->raw->elements.nodes.rows);
    return mesh_raw_element(scope, model->raw, face.type, 0, ++model->last_tag, face.nodes);
}

/* Of a curved face, a set has either just the corners or all the nodes. */
static bool covers(const mesh_set *nodes, const cgns_face *face)
{
    int corners = face->type->shape->corners;
    int held = 0;
    for (int k = 0; k < face->type->nodes; k++)
        if (mesh_set_find(nodes, face->nodes[k]) >= 0)
            held++;
        else if (k < corners)
            return false;
    return held == corners || held == face->type->nodes;
}

static int select_in_section(mesh_scope *scope, const cgns_model *model,
                             const cgns_section *section, const mesh_set *nodes, selection *chosen)
{
    for (int64_t row = section->row; row <= section->row + section->last - section->first; row++) {
        if (mesh_element_shape(&model->raw->elements, row)->dim >= model->dim)
            continue;
        cgns_face face = element_face(model, row);
        if (covers(nodes, &face))
            PUSH(scope, chosen->rows, chosen->count, row);
    }
    return MESH_OK;
}

/* A set of nodes can span faces that it does not mean, so a section with one of the patch's names
 * is asked first, and then the skin. If it spans no face, it stays a set of nodes. */
static int select_by_nodes(mesh_scope *scope, cgns_model *model, cgns_block *block,
                           const cgns_points *points, const char *const names[2], selection *chosen)
{
    SCOPE(work, scope);
    mesh_set nodes = {0};
    for (int64_t i = 0; i < points->count; i++) {
        int64_t tag;
        TRY(block_node(scope, block, points->source, points->index[i], &tag));
        TRY(mesh_set_add(work, &nodes, tag));
    }
    for (int64_t s = 0; s < block->section_count; s++)
        if (strcmp(block->sections[s].name, names[0]) == 0 ||
            strcmp(block->sections[s].name, names[1]) == 0)
            TRY(select_in_section(scope, model, &block->sections[s], &nodes, chosen));
    if (chosen->count)
        return MESH_OK;
    TRY(block_skin(scope, model, block));
    for (int64_t i = 0; i < block->skin_count; i++) {
        cgns_face face = cell_face(model, block->skin[i]);
        if (covers(&nodes, &face))
            TRY(select_new(scope, model, face, chosen));
    }
    if (chosen->count)
        return MESH_OK;
    const mesh_type *point = mesh_type_find(MESH_POINT, 1, true);
    for (int64_t i = 0; i < nodes.count; i++)
        TRY(select_new(scope, model, (cgns_face){point, {nodes.members[i]}}, chosen));
    return MESH_OK;
}

/* The axis across a structured patch. A face has the index of its least node, so a plain FaceCenter
 * says which only by lying on a side of the block. -1 if that leaves a doubt. */
static int axis_across(const cgns_block *block, const cgns_points *points)
{
    if (strchr("IJK", points->location[0]))
        return points->location[0] - 'I' < block->axes ? points->location[0] - 'I' : -1;
    int across = -1;
    int candidates = 0;
    for (int a = 0; a < block->axes; a++) {
        if (block->extent[a] == 1)
            continue;
        if (points->low[a] == block->extent[a])
            return a;
        if (points->high[a] == 1) {
            across = a;
            candidates++;
        }
    }
    return candidates == 1 ? across : -1;
}

static int select_structured_faces(mesh_scope *scope, cgns_model *model, const cgns_block *block,
                                   const cgns_points *points, selection *chosen)
{
    int axis = axis_across(block, points);
    if (axis < 0)
        return FAIL_ON(
            scope, points->source,
            "%s does not tell which faces these are; use Vertex, or IFaceCenter and its like",
            points->location);
    for (int64_t i = 0; i < points->count; i++) {
        int64_t index[3];
        int64_t row;
        memcpy(index, points->index[i], sizeof index);
        bool is_flat = block->extent[axis] == 1;
        int side = !is_flat && index[axis] == block->extent[axis];
        index[axis] -= side;
        TRY(block_row(scope, block, points->source, index, &row));
        int64_t incidence = cell_incidence(row, 2 * block_cell_axis(block, axis) + side);
        if (is_flat)
            PUSH(scope, chosen->rows, chosen->count, row);
        else
            TRY(select_new(scope, model, cell_face(model, incidence), chosen));
    }
    return MESH_OK;
}

/* Some programs say FaceCenter but give a structured patch's nodes. */
static bool means_nodes(const cgns_block *block, const cgns_points *points)
{
    bool nodes = strcmp(points->location, "Vertex") == 0;
    bool plain = block->structured && strcmp(points->location, "FaceCenter") == 0;
    for (int a = 0; plain && a < block->axes; a++)
        nodes |= points->low[a] < points->high[a] && points->high[a] == block->extent[a];
    return nodes;
}

/* Whether a range of nodes has an area in a block that is a surface, or a length in one that is a
 * curve. It then lies on the cells, as a plane of symmetry does, and not on their sides. */
static bool spans_cells(const cgns_block *block, const cgns_points *points)
{
    bool spans = block->structured && block->dim < block->axes &&
                 strstr(points->source->name, "Range") != NULL;
    for (int a = 0; a < block->axes; a++)
        spans &= block->extent[a] == 1 || points->low[a] < points->high[a];
    return spans;
}

static int select_spanned_cells(mesh_scope *scope, const cgns_block *block,
                                const cgns_points *points, selection *chosen)
{
    for (int64_t i = 0; i < points->count; i++) {
        bool begins_cell = true;
        for (int a = 0; a < block->axes; a++)
            begins_cell &= block->extent[a] == 1 || points->index[i][a] < points->high[a];
        int64_t row;
        if (!begins_cell)
            continue;
        TRY(block_row(scope, block, points->source, points->index[i], &row));
        PUSH(scope, chosen->rows, chosen->count, row);
    }
    return MESH_OK;
}

static int select_points(mesh_scope *scope, cgns_model *model, cgns_block *block,
                         const cgns_points *points, const char *const names[2], selection *chosen)
{
    if (means_nodes(block, points) && spans_cells(block, points))
        return select_spanned_cells(scope, block, points, chosen);
    if (means_nodes(block, points))
        return select_by_nodes(scope, model, block, points, names, chosen);
    if (block->structured && strcmp(points->location, "CellCenter") != 0)
        return select_structured_faces(scope, model, block, points, chosen);
    for (int64_t i = 0; i < points->count; i++) {
        int64_t row;
        TRY(block_row(scope, block, points->source, points->index[i], &row));
        PUSH(scope, chosen->rows, chosen->count, row);
    }
    return MESH_OK;
}

static int select_patch(mesh_scope *scope, cgns_model *model, cgns_block *block,
                        const tree_node *patch, tree_list *children, selection *chosen)
{
    cgns_points points;
    TRY(tree_children(scope, patch, children));
    TRY(points_read(scope, block, children, false, &points));
    if (!points.source && tree_is(patch, "BC_t"))
        return FAIL_ON(scope, patch, "there is no PointRange or PointList");
    if (!points.source || !points.count)
        return MESH_OK;
    const char *names[2] = {patch->name};
    TRY(tree_text(scope, tree_labelled(children, "FamilyName_t"), &names[1]));
    return select_points(scope, model, block, &points, names, chosen);
}

/* A faulty patch is left out whole, with the elements that were made for it. */
static int group_patch(mesh_scope *scope, cgns_model *model, cgns_block *block,
                       const tree_node *patch)
{
    SCOPE(work, scope);
    tree_list children;
    selection chosen = {0};
    const char *trouble;
    int64_t rows = model->raw->elements.nodes.rows;
    bool is_condition = tree_is(patch, "BC_t");
    TRY(mesh_take_back_error(work, select_patch(work, model, block, patch, &children, &chosen),
                             &trouble));
    if (trouble) {
        model->last_tag -= model->raw->elements.nodes.rows - rows;
        model->raw->elements.nodes.rows = rows;
        mesh_report(scope, MESH_WARNING, "the %s %s is left out: %s",
                    is_condition ? "boundary condition" : "subregion", patch->name, trouble);
    }
    if (trouble || !chosen.count)
        return MESH_OK;
    for (int64_t i = 0; is_condition && i < chosen.count; i++)
        if (mesh_element_shape(&model->raw->elements, chosen.rows[i])->dim == model->dim - 1) {
            cgns_face face = element_face(model, chosen.rows[i]);
            TRY(mesh_set_add(model->scope, &model->walls, face_hash(&face)));
        }
    return group_add(scope, model, patch, &children, chosen.count, chosen.rows, 0);
}

static int group_cells(mesh_scope *scope, cgns_model *model, const cgns_block *block)
{
    SCOPE(work, scope);
    selection cells = {0};
    for (int64_t row = block->first_row; row < block->end_row; row++)
        if (mesh_element_shape(&model->raw->elements, row)->dim == block->dim)
            PUSH(work, cells.rows, cells.count, row);
    return group_add(scope, model, &block->node, &block->children, cells.count, cells.rows, 0);
}

int group_block(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    SCOPE(work, scope);
    TRY(group_cells(scope, model, block));
    const tree_node *conditions = tree_labelled(&block->children, "ZoneBC_t");
    tree_list patches = {0};
    if (conditions)
        TRY(tree_children(work, conditions, &patches));
    for (int64_t i = 0; i < patches.count; i++)
        if (tree_is(&patches.nodes[i], "BC_t"))
            TRY(group_patch(scope, model, block, &patches.nodes[i]));
    for (int64_t i = 0; i < block->children.count; i++)
        if (tree_is(&block->children.nodes[i], "ZoneSubRegion_t"))
            TRY(group_patch(scope, model, block, &block->children.nodes[i]));
    return MESH_OK;
}
