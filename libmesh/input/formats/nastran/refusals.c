#include "input/formats/nastran/refusals.h"

#include <string.h>

/* The beginnings of the names of the plane and solid elements that are not read. Without them the
 * mesh would have holes. */
static const char unread_cells[] =
    "CTRI CQUAD CTET CHEX CPENT CPYR CPLST CTRAX CWEDGE CTAXI CQAXI "
    "CQDMEM CQDPLT CTRMEM CTRPLT CTRBSC CTRSHL CTRAP CTWIST CIHEX "
    "CIFHEX CIFPENT CIFQUAD CIFQDX CGASK CHACAB CHACBR CQPSTN CTPSTN";

/* These place superelements, modules or instances, or displace nodes. */
static const char movers[] = "SELOC SEMPLN MDLOC MDMPLN MDMOVE MDMIR1 MDMIR2 MDROT1 MDROT2 MDTRAN "
                             "RELOC INSTNCE IMPGEOM IMPERF";
/* These make nodes or elements, or bend their edges and faces. */
static const char makers[] = "EGRID GRIDG GRIDU CGEN GRIDB MESH FEEDGE FEFACE";

/* Whether a card makes a superelement or a module as the image of another. */
static bool copies_part(const mesh_nastran_card *card)
{
    const char *field = card->fields[1];
    if (strcmp(card->name, "CSUPER") == 0)
        return field[strspn(field, "0")] != '\0';
    return mesh_nastran_is_any(card->name, "SEBULK MDBULK") &&
           mesh_nastran_begins_with_any(field, "REPEAT MIRROR COPY");
}

int mesh_nastran_check_unread(mesh_scope *scope, const mesh_nastran_card *card)
{
    const char *name = card->name;
    const char *deed = mesh_nastran_is_any(name, movers)   ? "moves nodes"
                       : mesh_nastran_is_any(name, makers) ? "makes or shapes nodes or elements"
                       : copies_part(card)                 ? "copies a part of the model"
                       : strcmp(name, "/") == 0            ? "deletes cards of an earlier run"
                                                           : NULL;
    if (deed)
        return FAIL_IN(scope, card->source, card->position,
                       "%s %s, and is not supported; write out every node and element where it is",
                       name, deed);
    if (mesh_nastran_begins_with_any(name, unread_cells) ||
        mesh_nastran_begins_with_any(name, "INCLUDE"))
        return FAIL_IN(scope, card->source, card->position, "%s cannot be read", name);
    if (*name == '=')
        return FAIL_IN(scope, card->source, card->position, "replicated cards cannot be read");
    return MESH_OK;
}

int mesh_nastran_check_beginning(mesh_scope *scope, mesh_source *source,
                                 const mesh_nastran_line *line)
{
    static const char *const models[] = {"AUXMODEL", "AFPM", "ARBMODEL", "TRMC"};
    for (int i = 0; i < MESH_LENGTH(models); i++)
        if (strstr(line->text, models[i]))
            return FAIL_IN(scope, source, line->position,
                           "BEGIN %s adds a model of another kind, and is not supported",
                           models[i]);
    return MESH_OK;
}
