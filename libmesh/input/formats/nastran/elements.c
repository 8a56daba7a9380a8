#include "input/formats/nastran/elements.h"

#include "core/comm/collective.h"
#include "input/formats/common/groups.h"

#include <stdio.h>
#include <string.h>

/* What follows the element's number. */
typedef enum {
    USUAL,       /* a property, the corners, and any nodes on edges */
    NO_PROPERTY, /* the corners */
    IN_A_RING,   /* a material, and then corners and nodes on edges by turns */
} layout;

/* Of the nodes, the corners must be there and the others may. */
static const struct {
    mesh_shape_id shape;
    int nodes;
    layout layout;
    const char *names;
} kinds[] = {
    {MESH_LINE, 2, USUAL, "CROD CTUBE CBAR CBEAM"},
    {MESH_LINE, 2, NO_PROPERTY, "CONROD"},
    {MESH_TRIANGLE, 3, USUAL, "CTRIA3 CTRIAR CTRAX3 CPLSTN3 CPLSTS3"},
    {MESH_TRIANGLE, 6, USUAL, "CTRIA6 CTRIAX CTRAX6 CPLSTN6 CPLSTS6"},
    {MESH_TRIANGLE, 6, IN_A_RING, "CTRIAX6"},
    {MESH_QUADRANGLE, 4, USUAL, "CQUAD4 CQUADR CSHEAR CQUADX4 CPLSTN4 CPLSTS4"},
    {MESH_QUADRANGLE, 8, USUAL, "CQUAD8 CQUADX8 CPLSTN8 CPLSTS8"},
    {MESH_QUADRANGLE, 9, USUAL, "CQUAD CQUAD9 CQUADX"},
    {MESH_TETRAHEDRON, 10, USUAL, "CTETRA"},
    {MESH_PRISM, 15, USUAL, "CPENTA"},
    {MESH_HEXAHEDRON, 20, USUAL, "CHEXA"},
    {MESH_PYRAMID, 13, USUAL, "CPYRAM CPYRA"},
};

/* An element's name begins with C, for "connection". These cards are the exceptions. */
static const char other_elements[] = "RBAR RBE RJOINT RROD RSPLINE RSSCON RTRPLT GENEL PLOTEL";
static const char no_elements[] = "CORD CSET CSUP CSSCHD CLOAD CREEP CONV CONTACT CONTPRM CY CMS "
                                  "CAMPB CBARAO COMBWLD COHESIV";

/* Like cards tend to come in runs, so the search begins at the last kind. */
bool mesh_nastran_is_element(mesh_nastran_elements *state, const char *name)
{
    for (int i = 0; *name == 'C' && i < MESH_LENGTH(kinds); i++) {
        int kind = (state->kind + i) % MESH_LENGTH(kinds);
        if (mesh_nastran_is_any(name, kinds[kind].names)) {
            state->kind = kind;
            return true;
        }
    }
    return false;
}

/* The field that has node k, with the corners counted first. */
static int field_of_node(layout form, int corners, int k)
{
    if (form == IN_A_RING)
        return 2 + (k < corners ? 2 * k : 2 * (k - corners) + 1);
    return (form == NO_PROPERTY ? 1 : 2) + k;
}

int mesh_nastran_add_element(mesh_scope *scope, mesh_nastran_elements *state,
                             const mesh_nastran_card *card, mesh_raw *raw)
{
    const mesh_shape *shape = &mesh_shapes[kinds[state->kind].shape];
    layout form = kinds[state->kind].layout;
    int64_t tag;
    int64_t property = 0;
    int64_t nodes[MESH_NASTRAN_FIELDS];
    TRY(mesh_nastran_integer(scope, card, 0, "an element number", 1, INT64_MAX - 1, &tag));
    if (form == USUAL)
        TRY(mesh_nastran_integer(scope, card, 1, "a property number", 0, INT32_MAX, &property));
    int count = 0; /* of the nodes that are given */
    int end = 0;   /* past the last of them */
    for (int k = 0; k < kinds[state->kind].nodes; k++) {
        TRY(mesh_nastran_integer(scope, card, field_of_node(form, shape->corners, k),
                                 "a node number", k < shape->corners, INT64_MAX - 1, &nodes[k]));
        count += nodes[k] != 0;
        end = nodes[k] ? k + 1 : end;
    }
    bool too_few = count > shape->corners && count < shape->corners + shape->count[1];
    if (count != end || too_few) {
        state->uneven++;
        count = shape->corners;
    }
    mesh_node_order *order = &state->orders[shape->id][count];
    if (!order->type)
        *order = mesh_node_order_from(shape->id, count > shape->corners ? 2 : 1, count, NULL);
    int32_t zone;
    TRY(mesh_zone_of_tag(scope, raw, shape->dim, (int32_t)property, &zone));
    return mesh_node_order_add(scope, raw, order, zone, tag, nodes);
}

void mesh_nastran_count_if_skipped(mesh_nastran_elements *state, const mesh_nastran_line *line)
{
    const char *name = line->name;
    bool is_element = *name == 'C' ? !mesh_nastran_is_element(state, name) &&
                                         !mesh_nastran_begins_with_any(name, no_elements)
                                   : mesh_nastran_begins_with_any(name, other_elements);
    if (!is_element || !mesh_nastran_is_numbered(line->text, name))
        return;
    int k = 0;
    while (k < state->skipped_kinds && strcmp(state->skipped[k].name, name) != 0)
        k++;
    if (k >= MESH_NASTRAN_TALLIES - 1) {
        k = MESH_NASTRAN_TALLIES - 1;
        name = "others";
    }
    snprintf(state->skipped[k].name, MESH_NASTRAN_FIELD, "%s", name);
    state->skipped[k].count++;
    state->skipped_kinds = MESH_MAX(state->skipped_kinds, k + 1);
}

int mesh_nastran_warn_of_elements(mesh_scope *scope, mesh_nastran_elements *state, const char *file)
{
    SCOPE(work, scope);
    TRY(mesh_reduce(scope, MPI_SUM, 1, &state->uneven));
    if (state->uneven)
        mesh_report(
            scope, MESH_WARNING,
            "%s: kept only the corners of %ld element%s with nodes on some edges but not all", file,
            state->uneven, state->uneven == 1 ? "" : "s");
    const char *list = "";
    for (int k = 0; k < state->skipped_kinds; k++)
        MESH_ASSIGN(list, mesh_format(work, "%s%s%ld %s", list, k ? ", " : "",
                                      state->skipped[k].count, state->skipped[k].name));
    if (state->skipped_kinds)
        mesh_report(scope, MESH_WARNING, "%s: left out elements that cannot be cells: %s", file,
                    list);
    return MESH_OK;
}
