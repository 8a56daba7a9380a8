#include "input/formats/med/blocks.h"

#include <string.h>

/* In MED's own order, in which elements without numbers are counted. */
static const med_type types[] = {
    {"PO1", TABLE, MESH_POINT, 1, 1},        {"SE2", TABLE, MESH_LINE, 1, 2},
    {"SE3", TABLE, MESH_LINE, 2, 3},         {"SE4", TABLE, MESH_LINE, 3, 4},
    {"TR3", TABLE, MESH_TRIANGLE, 1, 3},     {"QU4", TABLE, MESH_QUADRANGLE, 1, 4},
    {"TR6", TABLE, MESH_TRIANGLE, 2, 6},     {"TR7", TABLE, MESH_TRIANGLE, 2, 7},
    {"QU8", TABLE, MESH_QUADRANGLE, 2, 8},   {"QU9", TABLE, MESH_QUADRANGLE, 2, 9},
    {"TE4", TABLE, MESH_TETRAHEDRON, 1, 4},  {"PY5", TABLE, MESH_PYRAMID, 1, 5},
    {"PE6", TABLE, MESH_PRISM, 1, 6},        {"HE8", TABLE, MESH_HEXAHEDRON, 1, 8},
    {"T10", TABLE, MESH_TETRAHEDRON, 2, 10}, {"O12", MISFITS, MESH_PRISM, 1, 12},
    {"P13", TABLE, MESH_PYRAMID, 2, 13},     {"P15", TABLE, MESH_PRISM, 2, 15},
    {"P18", TABLE, MESH_PRISM, 2, 18},       {"H20", TABLE, MESH_HEXAHEDRON, 2, 20},
    {"H27", TABLE, MESH_HEXAHEDRON, 2, 27},  {"POG", POLYGONS, MESH_TRIANGLE, 1, 0},
    {"PO2", POLYGONS, MESH_TRIANGLE, 2, 0},  {"POE", POLYHEDRA, MESH_TETRAHEDRON, 1, 0},
};
static const med_type grid_types[] = {{"PO1", GRID_CELLS, MESH_POINT, 1, 1},
                                      {"SE2", GRID_CELLS, MESH_LINE, 1, 2},
                                      {"QU4", GRID_CELLS, MESH_QUADRANGLE, 1, 4},
                                      {"HE8", GRID_CELLS, MESH_HEXAHEDRON, 1, 8}};

/* A polyhedron has several faces, so the shorter of its two indices is that of the cells. */
int mesh_med_find_indices(mesh_scope *scope, const med_file *file, const char *path,
                          mesh_outside_array *cells, mesh_outside_array *faces)
{
    TRY(mesh_med_find(scope, file, path, "IFN", cells));
    TRY(mesh_med_find(scope, file, path, "INN", faces));
    if (cells->count > faces->count) {
        mesh_outside_array longer = *cells;
        *cells = *faces;
        *faces = longer;
    }
    return MESH_OK;
}

static int count_elements(mesh_scope *scope, const med_file *file, const med_type *type,
                          med_block *block)
{
    SCOPE(work, scope);
    mesh_outside_array array;
    mesh_outside_array faces;
    bool has_nodes;
    bool has_faces;
    TRY(mesh_med_has(scope, file, block->path, "NOD", &has_nodes));
    TRY(mesh_med_has(scope, file, block->path, "DES", &has_faces));
    if (!has_nodes && has_faces)
        return FAIL(scope, "%s has a descending connectivity, and only a nodal one can be read",
                    block->path);
    if (!has_nodes) {
        /* The library leaves an empty group for a type without elements. */
        bool has_families;
        TRY(mesh_med_has(scope, file, block->path, "FAM", &has_families));
        return has_families ? FAIL(scope, "%s/NOD is missing", block->path) : MESH_OK;
    }
    if (type->given == POLYHEDRA)
        TRY(mesh_med_find_indices(work, file, block->path, &array, &faces));
    else
        TRY(mesh_med_find(work, file, block->path, type->nodes ? "NOD" : "INN", &array));
    block->count = type->nodes ? array.count / type->nodes : MESH_MAX(array.count - 1, 0);
    int64_t stated = block->count;
    if (type->nodes)
        TRY(mesh_med_option(scope, file, array.path, "NBR", &stated));
    if (stated != block->count)
        return FAIL(scope, "%s has %lld values, which are not the nodes of %lld elements",
                    array.path, (long long)array.count, (long long)stated);
    return MESH_OK;
}

/* MED's own types have three letters. The others are balls, particles and their like. */
static int check_type_names(mesh_scope *scope, const med_file *file, const char *folder)
{
    SCOPE(work, scope);
    int64_t count;
    char **names;
    TRY(mesh_med_list(work, file, folder, &count, &names));
    for (int64_t i = 0; i < count; i++) {
        bool known = false;
        for (int t = 0; t < MESH_LENGTH(types); t++)
            known |= strcmp(types[t].name, names[i]) == 0;
        if (!known && strlen(names[i]) == 3)
            return FAIL(scope, "%s/%s: this type of element is not known", folder, names[i]);
        if (!known)
            mesh_report(scope, MESH_WARNING, "%s: the structural elements %s are left out",
                        file->source->name, names[i]);
    }
    return MESH_OK;
}

static int name_block(mesh_scope *scope, const med_file *file, const char *kind,
                      const med_type *type, med_block *block)
{
    *block = (med_block){.type = type};
    MESH_ASSIGN(block->name, mesh_format(scope, "%s.%s", kind, type->name));
    MESH_ASSIGN(block->path, mesh_format(scope, "%s/%s/%s", file->step, kind, type->name));
    return MESH_OK;
}

/* Most programs keep all elements under MAI; FAC and ARE are for faces and edges. */
static int list_unstructured(mesh_scope *scope, med_file *file)
{
    static const char *const kinds[] = {"MAI", "FAC", "ARE", "STR"};
    for (int k = 0; k < MESH_LENGTH(kinds); k++) {
        const char *folder;
        MED_JOIN(scope, folder, file->step, kinds[k]);
        TRY(check_type_names(scope, file, folder));
        for (int t = 0; t < MESH_LENGTH(types); t++) {
            med_block block;
            TRY(name_block(scope, file, kinds[k], &types[t], &block));
            if (mesh_file_has(file->h5, block.path))
                TRY(count_elements(scope, file, &types[t], &block));
            if (block.count)
                PUSH(scope, file->blocks, file->block_count, block);
        }
    }
    return MESH_OK;
}

static int list_grid(mesh_scope *scope, med_file *file)
{
    med_block block;
    int dim = 0;
    int64_t count = 1;
    for (int a = 0; a < 3; a++) {
        dim += file->extent[a] > 1;
        count *= MESH_MAX(file->extent[a] - 1, 1);
    }
    if (dim > 1) {
        bool has_families;
        TRY(name_block(scope, file, "MAI", &grid_types[dim - 1], &block));
        TRY(mesh_med_has(scope, file, block.path, "FAM", &has_families));
        if (has_families)
            mesh_report(scope, MESH_WARNING, "%s: the groups of the grid's faces are left out",
                        file->source->name);
    }
    TRY(name_block(scope, file, "MAI", &grid_types[dim], &block));
    block.count = count;
    PUSH(scope, file->blocks, file->block_count, block);
    return MESH_OK;
}

int mesh_med_list_blocks(mesh_scope *scope, med_file *file)
{
    return file->is_grid ? list_grid(scope, file) : list_unstructured(scope, file);
}
