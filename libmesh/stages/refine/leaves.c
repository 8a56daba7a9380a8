#include "stages/refine/leaves.h"

#include "input/import/repeats.h"

/* The leaf's face or edge on an attachment. It is turned as the attached element is, so that a
 * boundary element's normal and a wire's direction survive refinement. */
static mesh_piece piece_of_attachment(const mesh_type *type, const mesh_frame *leaf,
                                      const mesh_attachment *attachment)
{
    const mesh_entity *entity = &type->shape->entity[attachment->dim][attachment->index];
    mesh_entity turned = *entity;
    for (int i = 0; i < entity->corners; i++) {
        int corner = mesh_oriented_corner(entity->corners, (int)attachment->orientation, i);
        turned.corner[i] = entity->corner[corner];
    }

    /* Go from the entity into the leaf, and from there into the root. */
    mesh_frame in_leaf = mesh_entity_frame(type->shape, &turned, 1);
    mesh_piece piece = {.type = type->entity_type[attachment->dim][attachment->index]};
    mesh_frame_apply(leaf, in_leaf.origin, piece.frame.origin);
    for (int d = 0; d < 3; d++) {
        mesh_frame_apply(leaf, in_leaf.axis[d], piece.frame.axis[d]);
        for (int a = 0; a < 3; a++)
            piece.frame.axis[d][a] -= leaf->origin[a];
    }
    return piece;
}

typedef struct {
    mesh_resampler resampler;
    mesh_tree tree;
    mesh_tiling single; /* of one piece; it only lends its memory, for the pieces differ */
    /* Up to the first level, all trees have the same few leaves. Each is made on first use. */
    mesh_set common_names;
    mesh_tiling *common;
} builder;

static int add_piece(builder *b, const mesh_piece *piece, int64_t ancestor, mesh_resampled *list)
{
    mesh_tiling_reset(&b->single, b->tree.root.type);
    TRY(mesh_tiling_add(b->resampler.work, &b->single, piece));
    return mesh_resample_add(&b->resampler, &b->tree.root, &b->single, ancestor, list);
}

/* A number for a piece whose frame is all in halves of a side: its type, and then each of those. */
static int64_t name_of(const mesh_piece *piece)
{
    enum { VALUES = 5 }; /* from -2 to 2 */
    const int64_t half = MESH_POINT_SCALE / 2;
    int64_t name = piece->type->id;
    for (int a = 0; a < 3; a++) {
        name = name * VALUES + piece->frame.origin[a] / half;
        for (int d = 0; d < 3; d++)
            name = name * VALUES + piece->frame.axis[d][a] / half + 2;
    }
    return name;
}

static int add_common(builder *b, const mesh_piece *piece)
{
    mesh_resampler *r = &b->resampler;
    int64_t name = name_of(piece);
    int64_t index = mesh_set_find(&b->common_names, name);
    if (index < 0) {
        index = b->common_names.count;
        TRY(mesh_set_add(r->work, &b->common_names, name));
        RESERVE(r->work, b->common, index + 1);
        b->common[index] = (mesh_tiling){.parent = piece->type};
        TRY(mesh_tiling_add(r->work, &b->common[index], piece));
    }
    return mesh_resample_add(r, &b->tree.root, &b->common[index], b->tree.root.number, &r->cells);
}

static int add_leaf(builder *b, mesh_branch leaf)
{
    mesh_resampler *r = &b->resampler;
    mesh_tree *tree = &b->tree;
    mesh_piece cell = {tree->root.type, mesh_branch_frame(&tree->cut, leaf)};
    bool is_common = leaf.depth <= cell.type->shape->dim;
    TRY(is_common ? add_common(b, &cell) : add_piece(b, &cell, tree->root.number, &r->cells));
    for (int64_t k = 0; k < tree->attachment_count; k++) {
        const mesh_attachment *attachment = &tree->attachments[k];
        if (!mesh_touches_attachment(tree, &cell.frame, attachment))
            continue;
        mesh_piece piece = piece_of_attachment(cell.type, &cell.frame, attachment);
        bool is_face = attachment->dim == cell.type->shape->dim - 1;
        TRY(add_piece(b, &piece, attachment->element, is_face ? &r->bnds : &r->wires));
    }
    return MESH_OK;
}

int mesh_of_leaves(mesh_scope *scope, const mesh_mesh *roots, const mesh_local_trees *local,
                   const mesh_leaves *leaves, mesh_mesh *mesh)
{
    SCOPE(work, scope);
    builder b = {0};
    NEW(work, b.common, 0);
    TRY(mesh_resample_begin(scope, work, roots, MESH_POINT_WORDS, &b.resampler));
    if (leaves->count > 0) {
        int64_t slots_per_root = mesh_adjacency_size(&local->cells.nodes) / local->cells.nodes.rows;
        TRY(mesh_resample_reserve(&b.resampler, &b.resampler.cells, leaves->count,
                                  leaves->count * slots_per_root));
    }
    for (int64_t i = 0; i < leaves->count; i++) {
        mesh_select_tree(local, mesh_branch_tree(leaves->branches[i]), &b.tree);
        TRY(add_leaf(&b, leaves->branches[i]));
    }
    TRY(mesh_resample_end(&b.resampler));
    *mesh = b.resampler.new;
    ASSERT(mesh->cells.range.count == leaves->count);
    mesh_scope_release(work);

    /* An element between two trees, or a wire between several, was attached to each of them. Where
     * their leaves are of one size, they have made the same pieces. */
    int64_t repeats;
    TRY(mesh_drop_repeats(scope, &mesh->bnds, &repeats));
    return mesh_drop_repeats(scope, &mesh->wires, &repeats);
}
