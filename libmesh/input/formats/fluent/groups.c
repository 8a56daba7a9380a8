#include "input/formats/fluent/groups.h"

#include "core/comm/collective.h"

#include <string.h>

enum { MOST_TYPES = 256 };

/* A zone that no section names still has its condition's number. */
static const char *const conditions[] = {[2] = "interior",
                                         [3] = "wall",
                                         [4] = "pressure-inlet",
                                         [5] = "pressure-outlet",
                                         [7] = "symmetry",
                                         [8] = "shadow",
                                         [9] = "pressure-far-field",
                                         [10] = "velocity-inlet",
                                         [12] = "periodic",
                                         [14] = "fan",
                                         [20] = "mass-flow-inlet",
                                         [24] = "interface",
                                         [31] = "parent",
                                         [36] = "outflow",
                                         [37] = "axis"};

typedef struct {
    const fluent_file *file;
    mesh_raw *raw;
    mesh_set declared; /* the keys of groups */
    int32_t last_zone; /* the types' tags come after it */
    int type_count;
    const char *types[MOST_TYPES];
} grouping;

const char *mesh_fluent_face_type(const fluent_file *file, const fluent_section *section)
{
    const fluent_zone *zone = mesh_fluent_zone(file, section->zone);
    if (zone)
        return zone->type;
    bool known = section->type < MESH_LENGTH(conditions) && conditions[section->type];
    return known ? conditions[section->type] : "";
}

static int declare(mesh_scope *scope, grouping *g, int dim, int32_t tag, const char *name,
                   int64_t *key)
{
    int64_t known = g->declared.count;
    *key = mesh_group_key(dim, tag);
    TRY(mesh_set_add(scope, &g->declared, *key));
    if (g->declared.count > known && scope->context->rank == 0)
        TRY(mesh_raw_group(scope, g->raw, dim, tag, name));
    return MESH_OK;
}

static int declare_type(mesh_scope *scope, grouping *g, int dim, const char *type, int64_t *key)
{
    int t = 0;
    while (t < g->type_count && strcmp(g->types[t], type) != 0)
        t++;
    if (t == MOST_TYPES)
        return FAIL(scope, "there are more than %d types of zone", MOST_TYPES);
    if (t == g->type_count)
        g->types[g->type_count++] = type;
    const char *name;
    MESH_ASSIGN(name, mesh_format(scope, "type:%s", type));
    return declare(scope, g, dim, g->last_zone + 1 + t, name, key);
}

static int mark(mesh_scope *scope, grouping *g, const fluent_section *section, int dim,
                const char *type, const mesh_range *range, int32_t *zones)
{
    const fluent_zone *named = mesh_fluent_zone(g->file, section->zone);
    int64_t keys[2];
    int32_t zone;
    TRY(declare(scope, g, dim, section->zone, named ? named->name : "", &keys[0]));
    if (*type)
        TRY(declare_type(scope, g, dim, type, &keys[1]));
    TRY(mesh_raw_zone(scope, g->raw, *type ? 2 : 1, keys, &zone));
    mesh_span own = mesh_fluent_own(section, range);
    for (int64_t i = own.first; i < own.last; i++)
        zones[i - range->first] = zone;
    return MESH_OK;
}

/* For each section of faces, the least cell on them; it is -1 if one is on the boundary. */
static int find_least_cells(mesh_scope *scope, const fluent_file *file,
                            const mesh_finite_volumes *mesh, int64_t **least)
{
    int64_t count = file->count[FLUENT_FACES];
    NEW(scope, *least, count);
    mesh_fill(count, *least, MESH_NONE);
    for (int64_t s = 0; s < count; s++) {
        mesh_span own = mesh_fluent_own(&file->sections[FLUENT_FACES][s], &mesh->faces);
        for (int64_t f = own.first; f < own.last; f++) {
            const int64_t *cell = mesh->face[f - mesh->faces.first].cell;
            (*least)[s] = MESH_MIN((*least)[s], MESH_MIN(cell[0], cell[1]));
        }
    }
    return mesh_reduce(scope, MPI_MIN, count, *least);
}

/* How many cells the section of this one has; all of them if it is in none. */
static int64_t cells_beside(const fluent_file *file, const mesh_finite_volumes *mesh, int64_t cell)
{
    for (int64_t s = 0; s < file->count[FLUENT_CELLS]; s++) {
        mesh_span items = file->sections[FLUENT_CELLS][s].items;
        if (mesh_span_has(items, cell))
            return items.last - items.first;
    }
    return mesh->cells.total;
}

/* Every face must be in a zone, so each zone of cells has one for all the faces inside it. That is
 * no surface, and is known by its size. */
static bool is_filling(const fluent_file *file, const mesh_finite_volumes *mesh,
                       const fluent_section *section, int64_t least_cell)
{
    return least_cell >= 0 && strcmp(mesh_fluent_face_type(file, section), "interior") == 0 &&
           2 * (section->items.last - section->items.first) >= cells_beside(file, mesh, least_cell);
}

int mesh_fluent_add_groups(mesh_scope *scope, const fluent_file *file, mesh_finite_volumes *mesh,
                           mesh_raw *raw)
{
    SCOPE(work, scope);
    grouping g = {.file = file, .raw = raw};
    for (fluent_kind kind = FLUENT_CELLS; kind <= FLUENT_FACES; kind++)
        for (int64_t s = 0; s < file->count[kind]; s++)
            g.last_zone = MESH_MAX(g.last_zone, file->sections[kind][s].zone);

    for (int64_t s = 0; s < file->count[FLUENT_CELLS]; s++) {
        const fluent_section *section = &file->sections[FLUENT_CELLS][s];
        const fluent_zone *named = mesh_fluent_zone(file, section->zone);
        TRY(mark(work, &g, section, mesh->dim, named ? named->type : "", &mesh->cells,
                 mesh->cell_zone));
    }
    int64_t *least_cell;
    TRY(find_least_cells(work, file, mesh, &least_cell));
    for (int64_t s = 0; s < file->count[FLUENT_FACES]; s++) {
        const fluent_section *section = &file->sections[FLUENT_FACES][s];
        const char *type = mesh_fluent_face_type(file, section);
        if (is_filling(file, mesh, section, least_cell[s]))
            mesh_report(scope, MESH_SUMMARY,
                        "made no group of zone %d, the %lld faces inside a zone of cells",
                        section->zone, (long long)(section->items.last - section->items.first));
        else
            TRY(mark(work, &g, section, mesh->dim - 1, type, &mesh->faces, mesh->face_zone));
        if (strcmp(type, "interface") == 0)
            mesh_report(scope, MESH_WARNING,
                        "zone %d is an interface, and stays a boundary; only periodic zones are "
                        "joined",
                        section->zone);
    }
    return MESH_OK;
}
