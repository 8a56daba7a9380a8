#include "stages/examine/verdict.h"

#include "core/comm/collective.h"
#include "stages/examine/examine.h"

enum { LISTED = 3 };

static const struct {
    const char *meaning, *cause, *remedy;
} advice[MESH_DEFECT_KINDS] = {
    [MESH_INVALID] = {"the Jacobian is not positive throughout",
                      "a curved side bends across a thin cell, or a cell is flat or twisted",
                      "use smaller cells there, or have the mesher optimise the mesh"},
    [MESH_FOLDED] = {"both cells lie on the same side", "a node was moved past its neighbours",
                     "untangle the mesh there, or make it again"},
    [MESH_UNJOINED] = {"on the boundary, yet at the very place of another face",
                       "blocks were meshed apart and share no nodes",
                       "join them with \"mesh: {merge: true}\" or in the geometry"},
    [MESH_NONCONFORMING] = {"on the boundary, yet lying on faces that do not match",
                            "blocks that touch were meshed apart",
                            "give them a common surface (in Gmsh, by BooleanFragments) and mesh "
                            "again"},
    [MESH_OVERLAPPING] = {"on the boundary, yet inside another cell",
                          "bodies that intersect were meshed apart",
                          "cut one by the other (in Gmsh, by BooleanFragments) and mesh again"},
    [MESH_MISMATCHED] = {"curved differently by the two cells, with a gap or an overlap between",
                         "the cells differ in order, or do not share the nodes inside the face",
                         "mesh with one order throughout"}};

/* "tag 4 at (0, 1, 0), tag 9 at (1, 1, 0), and more" */
static int list_places(mesh_scope *scope, const mesh_spots *spots, int64_t count, const char **text)
{
    *text = "";
    for (int64_t i = 0; i < spots->count; i++) {
        const mesh_spot *spot = &spots->spot[i];
        const double *x = spot->center;
        /* A cell may have several faces in the list, and is then named once. */
        if (i > 0 && spot->cell == spot[-1].cell)
            MESH_ASSIGN(*text, mesh_format(scope, "%s and", *text));
        else
            MESH_ASSIGN(*text, mesh_format(scope, "%s%stag %lld at", *text, i ? ", " : "",
                                           (long long)spot->tag));
        MESH_ASSIGN(*text, mesh_format(scope, "%s (%.9g, %.9g, %.9g)", *text, x[0], x[1], x[2]));
    }
    if (count > spots->count)
        MESH_ASSIGN(*text, mesh_format(scope, "%s, and more", *text));
    return MESH_OK;
}

static int warn(mesh_scope *scope, const mesh_findings *findings, mesh_defect kind)
{
    SCOPE(work, scope);
    const char *name = mesh_defect_names[kind];
    int64_t count = findings->count[kind];
    const char *places;
    TRY(list_places(work, &findings->first[kind], count, &places));
    mesh_report(scope, MESH_WARNING,
                "%lld %s %s%s (%s): see the cell%s with %s. Most likely %s; %s. If it is meant, "
                "say \"mesh: {allow: [%s]}\"",
                (long long)count, name, mesh_defect_noun(kind), count == 1 ? "" : "s",
                advice[kind].meaning, count == 1 ? "" : "s", places, advice[kind].cause,
                advice[kind].remedy, name);
    return MESH_OK;
}

static int judge(mesh_scope *scope, mesh_topology *topology, unsigned kinds,
                 const mesh_spec_mesh *spec)
{
    SCOPE(work, scope);
    mesh_findings findings;
    const char *unmeant = "";
    TRY(mesh_examine(work, topology, kinds, LISTED, &findings));
    for (mesh_defect kind = 0; kind < MESH_DEFECT_KINDS; kind++) {
        long long count = findings.count[kind];
        const char *counted;
        if (!count)
            continue;
        MESH_ASSIGN(counted, mesh_format(work, "%lld %s %s%s", count, mesh_defect_names[kind],
                                         mesh_defect_noun(kind), count == 1 ? "" : "s"));
        if (spec->allow[kind]) {
            mesh_report(scope, MESH_SUMMARY, "%s, as mesh.allow says", counted);
            continue;
        }
        TRY(warn(scope, &findings, kind));
        MESH_ASSIGN(unmeant, mesh_format(work, "%s%s%s", unmeant, *unmeant ? ", " : "", counted));
    }
    if (spec->strict && *unmeant)
        return FAIL(scope,
                    "the mesh has %s, and a strict run writes nothing; without --strict and "
                    "mesh.strict it would, and mesh-export --defects would show them",
                    unmeant);
    return MESH_OK;
}

/* Elevation, bisection and refinement give both cells of a face the same new nodes, and so hide
 * that they were curved differently. That kind must be sought before them. */
static unsigned kinds_before_resampling(const mesh_spec *spec)
{
    bool resampled = spec->mesh.elevate > 1 || spec->mesh.bisect || spec->refine.count;
    return resampled ? 1 << MESH_MISMATCHED : 0;
}

int mesh_judge_input(mesh_scope *scope, const mesh_mesh *mesh, const mesh_spec *spec)
{
    SCOPE(work, scope);
    unsigned kinds = kinds_before_resampling(spec);
    int64_t curved = 0;
    if (!kinds)
        return MESH_OK;
    if (mesh_is_refined(mesh))
        mesh = mesh->trees;
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        curved |= mesh_element_type(&mesh->cells, i)->order > 1;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &curved));
    mesh_topology topology = mesh_topology_of(work, mesh);
    return curved ? judge(scope, &topology, kinds, &spec->mesh) : MESH_OK;
}

int mesh_judge(mesh_scope *scope, mesh_topology *topology, const mesh_spec *spec)
{
    return judge(scope, topology, MESH_ALL_DEFECTS & ~kinds_before_resampling(spec), &spec->mesh);
}
