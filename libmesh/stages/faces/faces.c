#include "stages/faces/faces.h"

#include "core/store/columns.h"
#include "stages/faces/distance.h"
#include "stages/faces/geometry.h"

#include <string.h>

static bool needs_edges(const mesh_chains *chains, const mesh_spec_faces *options)
{
    bool needed = options->edges;
    for (int64_t c = 0; c < chains->count; c++)
        needed |= chains->chain[c].hop[chains->chain[c].count - 1].to == MESH_EDGE;
    for (int64_t h = 0; h < options->store.count; h++)
        needed |= options->store.hop[h].from == MESH_EDGE || options->store.hop[h].to == MESH_EDGE;
    return needed;
}

static int write_family(mesh_scope *scope, mesh_entry folder, mesh_topology *topology,
                        mesh_kind kind, const mesh_layout *layout)
{
    const char *name = mesh_kind_names[kind];
    const mesh_adjacency *parent;
    const mesh_adjacency *children;
    TRY(mesh_topology_family(topology, kind, &parent, &children));
    TRY(mesh_write_local(scope, mesh_entry_for(folder, MEMBER_PARENT, name), parent, layout,
                         layout));
    return mesh_write_local(scope, mesh_entry_for(folder, MEMBER_CHILD, name), children, layout,
                            layout);
}

static int write_face_types(mesh_scope *scope, mesh_entry folder, mesh_topology *topology,
                            const mesh_layout *faces)
{
    SCOPE(work, scope);
    mesh_columns columns = {0};
    TRY(mesh_topology_face_types(work, topology, &columns.type));
    return mesh_save_part_columns(scope, folder, MESH_FACE, faces, &columns);
}

int mesh_write_faces(mesh_scope *scope, mesh_file *file, mesh_topology *topology,
                     const mesh_ghost_result *ghost, const mesh_spec_faces *options)
{
    SCOPE(work, scope);
    const mesh_mesh *mesh = topology->mesh;
    mesh_layout layouts[MESH_KINDS];
    memcpy(layouts, ghost->layouts, sizeof layouts);

    bool edges = mesh->dim == 3 && needs_edges(&ghost->chains, options);
    unsigned kinds = 1U << MESH_FACE | (edges ? 1U << MESH_EDGE : 0);
    mesh_chain_tree tree;
    mesh_ghosts ghosts;
    mesh_report(scope, MESH_PHASE, "interpolate");
    TRY(mesh_find_ghosts(work, topology, &ghost->chains, kinds, &tree, &ghosts));

    mesh_entry folder = mesh_entry_at(file, MEMBER_FACES);
    mesh_report(scope, MESH_PHASE, "write");
    TRY(mesh_write_folder(scope, folder));
    for (mesh_kind kind = MESH_FACE; kind <= (edges ? MESH_EDGE : MESH_FACE); kind++) {
        const mesh_range *range;
        TRY(mesh_topology_range(topology, kind, &range));
        TRY(mesh_layout_new(work, range, &ghosts.of[kind], &layouts[kind]));
        TRY(mesh_write_layout(scope, mesh_layout_entry(file, kind), &layouts[kind]));
        if (mesh_has_octants(mesh))
            TRY(write_family(scope, folder, topology, kind, &layouts[kind]));
    }
    TRY(write_face_types(scope, folder, topology, &layouts[MESH_FACE]));
    TRY(mesh_write_hops(scope, file, MEMBER_FACES, topology, layouts, &options->store));
    if (options->geometry)
        TRY(mesh_write_geometry(scope, file, topology, layouts));
    if (options->distance.count > 0)
        TRY(mesh_write_distance(scope, file, mesh, &layouts[MESH_CELL], &options->distance));
    mesh_report(scope, MESH_SUMMARY, edges ? "%lld faces, %lld edges" : "%lld faces",
                (long long)layouts[MESH_FACE].range.total,
                edges ? (long long)layouts[MESH_EDGE].range.total : 0);
    return MESH_OK;
}
