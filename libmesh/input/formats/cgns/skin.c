#include "input/formats/cgns/skin.h"

#include "input/formats/cgns/face.h"

static bool has_corners_of(const cgns_face *a, const cgns_face *b)
{
    if (a->type->shape != b->type->shape)
        return false;
    int corners = a->type->shape->corners;
    for (int i = 0; i < corners; i++) {
        bool found = false;
        for (int j = 0; j < corners; j++)
            found |= a->nodes[j] == b->nodes[i];
        if (!found)
            return false;
    }
    return true;
}

/* A tensor shape has the faces 2a and 2a + 1 at the two ends of axis a. */
static int find_structured_skin(cgns_model *model, cgns_block *block)
{
    for (int64_t row = block->first_row; row < block->end_row; row++) {
        int64_t rest = row - block->first_row;
        for (int a = 0; a < block->axes; a++) {
            int64_t cells = block_cells_along(block, a);
            for (int side = 0; side < 2 && block->extent[a] > 1; side++)
                if (rest % cells == side * (cells - 1))
                    PUSH(model->scope, block->skin, block->skin_count,
                         cell_incidence(row, 2 * block_cell_axis(block, a) + side));
            rest /= cells;
        }
    }
    return MESH_OK;
}

/* Sorts all faces by their hashes, and keeps those that have no twin in their run of equal ones. */
static int find_unstructured_skin(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    SCOPE(work, scope);
    int64_t count = 0;
    int64_t *faces = NULL;
    int64_t *hashes;
    for (int64_t row = block->first_row; row < block->end_row; row++) {
        const mesh_shape *shape = mesh_element_shape(&model->raw->elements, row);
        for (int f = 0; shape->dim == model->dim && f < shape->count[model->dim - 1]; f++)
            PUSH(work, faces, count, cell_incidence(row, f));
    }
    NEW(work, hashes, count);
    for (int64_t i = 0; i < count; i++) {
        cgns_face face = cell_face(model, faces[i]);
        hashes[i] = face_hash(&face);
    }
    TRY(mesh_sort(work, count, hashes, faces));
    for (int64_t i = 0, run = 0; i < count; i++) {
        run = hashes[i] == hashes[run] ? run : i;
        cgns_face face = cell_face(model, faces[i]);
        bool shared = false;
        for (int64_t j = run; !shared && j < count && hashes[j] == hashes[i]; j++)
            if (j != i) {
                cgns_face other = cell_face(model, faces[j]);
                shared = has_corners_of(&face, &other);
            }
        if (!shared)
            PUSH(model->scope, block->skin, block->skin_count, faces[i]);
    }
    return mesh_sort(work, block->skin_count, block->skin, NULL);
}

int block_skin(mesh_scope *scope, cgns_model *model, cgns_block *block)
{
    if (block->skin)
        return MESH_OK;
    NEW(model->scope, block->skin, 0);
    if (block->dim < model->dim)
        return MESH_OK;
    return block->structured ? find_structured_skin(model, block)
                             : find_unstructured_skin(scope, model, block);
}
