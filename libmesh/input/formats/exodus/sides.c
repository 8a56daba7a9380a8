/* Side sets and element sets. They list elements in any order, so each rank goes through all of
 * them, a slab at a time, and all find the same faults. */
#include "input/formats/exodus/model.h"

#include <inttypes.h>

static const exodus_group *block_of(const exodus_model *model, int64_t element)
{
    const exodus_group *blocks = model->groups[EXODUS_BLOCK];
    int64_t low = 0;
    int64_t high = model->count[EXODUS_BLOCK];
    /* An empty block begins where the next does, so take the last that begins early enough. */
    while (high - low > 1) {
        int64_t middle = (low + high) / 2;
        if (blocks[middle].first <= element)
            low = middle;
        else
            high = middle;
    }
    return &blocks[low];
}

/* The family of the same shape that has the two faces of a shell before its edges. */
static exodus_family as_shell(exodus_family family)
{
    if (family == EXODUS_TRIANGLE)
        return EXODUS_TRIANGLE_SHELL;
    return family == EXODUS_QUADRANGLE ? EXODUS_SHELL : family;
}

static int add_member(mesh_scope *scope, exodus_model *model, int64_t number, int64_t element,
                      int64_t side)
{
    exodus_group *set = exodus_set(model, number);
    if (element < 1 || element > model->element_count)
        return FAIL(scope, "%s %" PRId64 " has element %" PRId64 ", but they go from 1 to %" PRId64,
                    exodus_noun(set->kind), set->id, element, model->element_count);
    exodus_family family = block_of(model, element - 1)->type.family;
    if (set->kind == EXODUS_SIDE_SET &&
        (side == 0 || exodus_face(as_shell(family), side) == EXODUS_NO_SIDE))
        return FAIL(scope,
                    "side set %" PRId64 " has side %" PRId64 " of element %" PRId64
                    ", but that is a %s",
                    set->id, side, element, exodus_shape(family)->name);
    set->sides[family] |= (uint8_t)(1 << side);
    if (!mesh_span_has(model->own_elements, element - 1))
        return MESH_OK;
    RESERVE(scope, model->listed_by, model->listed_count + 1);
    model->listed_by[model->listed_count] = number;
    PUSH(scope, model->listed_key, model->listed_count, (element - 1) * EXODUS_SIDES + side);
    return MESH_OK;
}

static int read_set(mesh_scope *scope, exodus_model *model, int64_t number)
{
    const exodus_group *set = exodus_set(model, number);
    bool has_sides = set->kind == EXODUS_SIDE_SET;
    exodus_array array = {0};
    if (has_sides && set->count)
        TRY(exodus_find(scope, model->file, exodus_named("side_ss%" PRId64, set->place).text, 1,
                        &set->count, &array));
    for (mesh_span slab = {0}; slab.last < set->count;) {
        SCOPE(work, scope);
        int64_t *elements;
        int64_t *sides = NULL;
        slab = exodus_slab(&set->members, (mesh_span){slab.last, set->count});
        TRY(exodus_integers(work, &set->members, exodus_rows(&set->members, slab), &elements));
        if (has_sides)
            TRY(exodus_integers(work, &array, exodus_rows(&array, slab), &sides));
        for (int64_t i = 0; i < slab.last - slab.first; i++)
            TRY(add_member(scope, model, number, elements[i], sides ? sides[i] : 0));
    }
    return MESH_OK;
}

static int greatest_side(const exodus_model *model, exodus_family family)
{
    int greatest = 0;
    for (int64_t s = 0; s < model->count[EXODUS_SIDE_SET]; s++)
        for (int side = greatest + 1; side < EXODUS_SIDES; side++)
            if (model->groups[EXODUS_SIDE_SET][s].sides[family] >> side & 1)
                greatest = side;
    return greatest;
}

static bool has_family(const exodus_model *model, exodus_family family)
{
    const exodus_group *blocks = model->groups[EXODUS_BLOCK];
    for (int64_t b = 0; b < model->count[EXODUS_BLOCK]; b++)
        if (blocks[b].count && blocks[b].type.family == family)
            return true;
    return false;
}

/* The manual makes a shell of each triangle in a file with three coordinates. But libMesh writes
 * plane meshes so too, and gives their edges the numbers 1 to 3. */
static bool triangles_are_shells(mesh_scope *scope, const exodus_model *model)
{
    int greatest = greatest_side(model, EXODUS_TRIANGLE);
    if (greatest > 3 || model->space < 3)
        return greatest > 3;
    if (greatest == 0 || model->dim == 3 || has_family(model, EXODUS_SHELL))
        return true;
    bool shells = greatest < 3 && !has_family(model, EXODUS_QUADRANGLE);
    mesh_report(scope, MESH_WARNING,
                "its side sets do not show whether the triangles are shells; sides 1 and 2 are "
                "taken for %s",
                shells ? "the faces of a shell" : "edges, as in a plane");
    return shells;
}

int exodus_read_sides(mesh_scope *scope, exodus_model *model)
{
    NEW(scope, model->listed_key, 0);
    NEW(scope, model->listed_by, 0);
    for (int64_t s = 0; s < model->count[EXODUS_SIDE_SET] + model->count[EXODUS_ELEMENT_SET]; s++)
        TRY(read_set(scope, model, s));
    for (int family = 0; family < EXODUS_FAMILIES; family++)
        model->numbering[family] = (exodus_family)family;
    if (triangles_are_shells(scope, model))
        model->numbering[EXODUS_TRIANGLE] = EXODUS_TRIANGLE_SHELL;
    if (greatest_side(model, EXODUS_QUADRANGLE) > 4)
        model->numbering[EXODUS_QUADRANGLE] = EXODUS_SHELL;
    return mesh_sort(scope, model->listed_count, model->listed_key, model->listed_by);
}
