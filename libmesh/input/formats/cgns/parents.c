#include "input/formats/cgns/parents.h"

#include "core/shape/pattern.h"
#include "input/formats/cgns/face.h"

/* The faces of each shape by their corners, in the order in which CGNS numbers them from 1. */
static const char *const face_words[MESH_SHAPES] = {
    [MESH_POINT] = "",
    [MESH_LINE] = "0 1",
    [MESH_TRIANGLE] = "01 12 20",
    [MESH_QUADRANGLE] = "01 12 23 30",
    [MESH_TETRAHEDRON] = "021 013 123 203",
    [MESH_PYRAMID] = "0321 014 124 234 304",
    [MESH_PRISM] = "0143 1254 2035 021 345",
    [MESH_HEXAHEDRON] = "0321 0154 1265 2376 0473 4567",
};

/* The shape's own number for the face at a position, or -1. */
static int face_at_position(const mesh_shape *shape, int64_t position)
{
    const char *words = face_words[shape->id];
    mesh_entity wanted = {0};
    if (position < 1 || position > mesh_face_count(shape))
        return -1;
    for (int64_t i = 0; i < position; i++)
        wanted = mesh_node_pattern_word(shape, &words);
    return mesh_lowest_bit(mesh_entities_within(shape, shape->dim - 1, wanted.mask));
}

/* Before version 3.1, one array ParentData had the cells and then the positions. */
static int read_columns(mesh_scope *scope, const section_head *head, const char *name, int before,
                        int64_t **values)
{
    const tree_node *own = tree_named(&head->children, name);
    const tree_node *both = tree_named(&head->children, "ParentData");
    *values = NULL;
    if (own)
        return tree_integers(scope, own, 2 * section_size(head), NULL, values);
    if (both) {
        TRY(tree_integers(scope, both, 4 * section_size(head), NULL, values));
        *values += before * section_size(head);
    }
    return MESH_OK;
}

int parents_read(mesh_scope *scope, const section_head *head, int64_t **cells)
{
    return read_columns(scope, head, "ParentElements", 0, cells);
}

bool parents_have_positions(const section_head *head)
{
    const tree_list *children = &head->children;
    return tree_named(children, "ParentData") || (tree_named(children, "ParentElements") &&
                                                  tree_named(children, "ParentElementsPosition"));
}

int parents_add_faces(mesh_scope *scope, cgns_model *model, const cgns_block *block,
                      const section_head *head)
{
    SCOPE(work, scope);
    int64_t count = section_size(head);
    int64_t *cells;
    int64_t *positions;
    TRY(parents_read(work, head, &cells));
    TRY(read_columns(work, head, "ParentElementsPosition", 2, &positions));
    if (!cells || !positions)
        return FAIL_ON(scope, head->node, "it has neither nodes nor parents");
    for (int64_t i = 0; i < count; i++) {
        int64_t side = cells[i] ? i : count + i;
        int64_t row;
        TRY(block_row(scope, block, head->node, (int64_t[3]){cells[side]}, &row));
        int f = face_at_position(mesh_element_shape(&model->raw->elements, row), positions[side]);
        if (f < 0)
            return FAIL_ON(scope, head->node, "element %ld has no face %ld", cells[side],
                           positions[side]);
        cgns_face face = cell_face(model, cell_incidence(row, f));
        TRY(mesh_raw_element(scope, model->raw, face.type, 0, model->last_tag + head->first + i,
                             face.nodes));
    }
    return MESH_OK;
}
