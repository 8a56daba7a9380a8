/* What a solver asks of a loaded part. */
#include "api/part.h"

#include "api/adjacency.h"
#include "api/call.h"
#include "api/elements.h"

#include <string.h>

const char *const mesh_kin_names[MESH_KIN] = {"face2parent", "face2child", "edge2parent",
                                              "edge2child"};

const meshprep_tables *meshprep_part_tables(const meshprep_part *part)
{
    return part ? &part->tables : NULL;
}

/* Fails, with the command that it takes, unless the file has the layouts that a hop goes over. */
static int require_stages(const meshprep_part *part, mesh_hop hop)
{
    bool edges = mesh_hop_has(hop, MESH_EDGE);
    bool faces = edges || mesh_hop_has(hop, MESH_FACE);
    const char *path = part->path;
    const char *option = edges ? " --edges" : "";
    if (!part->tables.chains && faces)
        return REFUSE("%s has no ghosts or faces; run: mesh-ghost -i %s && mesh-faces%s -i %s",
                      path, path, option, path);
    if (!part->tables.chains)
        return REFUSE("%s has no ghosts; run: mesh-ghost -i %s", path, path);
    if (faces && !part->layouts[edges ? MESH_EDGE : MESH_FACE].range)
        return REFUSE("%s has no %s; run: mesh-faces%s -i %s", path, edges ? "edges" : "faces",
                      option, path);
    return MESHPREP_OK;
}

/* The hop from a kind to its nodes, as the file's dimension has it. */
static mesh_hop hop_to_nodes(const meshprep_part *part, meshprep_kind kind)
{
    return mesh_hop_in_dimension((mesh_hop){mesh_inner_kind(kind), MESH_NODE, MESH_ANY},
                                 part->tables.dim);
}

int meshprep_part_layout(const meshprep_part *part, meshprep_kind kind,
                         const meshprep_layout **layout)
{
    if (!part || !layout)
        return REFUSE("the %s is NULL", part ? "address for the result" : "part");
    mesh_hop hop = hop_to_nodes(part, kind);
    *layout = NULL;
    if (hop.from == MESH_ANY)
        return REFUSE("a part has layouts of cells, faces, edges, nodes and boundary elements");
    if (require_stages(part, hop) != MESHPREP_OK)
        return MESHPREP_FAILED;
    *layout = &part->layouts[hop.from];
    return MESHPREP_OK;
}

static int find_kin(const meshprep_part *part, int k, const meshprep_adjacency **adjacency)
{
    if (part->tables.dim < 3)
        k %= 2;
    if (require_stages(part, (mesh_hop){.from = mesh_kin_kind(k)}) != MESHPREP_OK)
        return MESHPREP_FAILED;
    if (!part->kin[k].offsets)
        return REFUSE("%s has no %s, for its mesh is not refined with hanging nodes", part->path,
                      mesh_kin_names[k]);
    *adjacency = &part->kin[k];
    return MESHPREP_OK;
}

static int find_hop(const meshprep_part *part, mesh_hop hop, const meshprep_adjacency **adjacency)
{
    const char *stage = mesh_hop_folder(hop) == MEMBER_FACES ? "faces" : "ghost";
    const meshprep_adjacency *found =
        hop.via == MESH_ANY ? &part->hops[hop.from][hop.to] : &part->hops[MESH_ANY][hop.via];
    if (hop.from == hop.to && hop.via == MESH_ANY)
        return REFUSE("below three dimensions edges are faces, and no adjacency joins them");
    if (!found->offsets && require_stages(part, hop) != MESHPREP_OK)
        return MESHPREP_FAILED;
    if (!found->offsets)
        return REFUSE("%s has no %s; put \"%s: {store: [%s]}\" in a spec and run: mesh-%s -c SPEC "
                      "-i %s",
                      part->path, mesh_hop_name(hop), stage, mesh_hop_name(hop), stage, part->path);
    *adjacency = found;
    return MESHPREP_OK;
}

int meshprep_part_adjacency(const meshprep_part *part, const char *name,
                            const meshprep_adjacency **adjacency)
{
    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(work, &context);
    mesh_hop hop;
    if (!adjacency)
        return REFUSE("the address for the result is NULL");
    *adjacency = NULL;
    if (!part || !name)
        return REFUSE("the %s is NULL", part ? "adjacency's name" : "part");
    for (int k = 0; k < MESH_KIN; k++)
        if (strcmp(name, mesh_kin_names[k]) == 0)
            return find_kin(part, k, adjacency);
    if (mesh_hop_parse(work, name, &hop) != MESH_OK)
        return REFUSE("%s", context.error.message);
    return find_hop(part, mesh_hop_in_dimension(hop, part->tables.dim), adjacency);
}

int mesh_require_elements(const meshprep_part *part, meshprep_kind kind,
                          mesh_held_elements *elements)
{
    const meshprep_adjacency *nodes;
    mesh_hop hop = hop_to_nodes(part, kind);
    if (hop.from == MESH_ANY || hop.from == MESH_NODE)
        return REFUSE("only cells, faces, edges and boundary elements have nodes");
    if (find_hop(part, hop, &nodes) != MESHPREP_OK)
        return MESHPREP_FAILED;
    *elements = mesh_held_elements_of(part, hop.from);
    return MESHPREP_OK;
}

int mesh_require_element(const mesh_held_elements *elements, int64_t i)
{
    const meshprep_adjacency *nodes = elements->nodes;
    const char *name = mesh_kind_names[elements->kind];
    if (i < 0 || i >= nodes->rows)
        return REFUSE("the part holds %d %ss, and no %s %d", nodes->rows, name, name, (int)i);
    for (int64_t k = nodes->offsets[i]; k < nodes->offsets[i + 1]; k++)
        if (nodes->local[k] < 0)
            return REFUSE("part %d holds %s %d but not all its nodes; add a chain that ends in "
                          "%s2node",
                          elements->part->tables.part, name, (int)i, name);
    return MESHPREP_OK;
}

int meshprep_part_positions(const meshprep_part *part, meshprep_kind kind, meshprep_local entity,
                            int capacity, double (*positions)[3])
{
    mesh_held_elements elements;
    if (!part || !positions)
        return REFUSE("the %s is NULL", part ? "address for the result" : "part");
    if (mesh_require_elements(part, kind, &elements) != MESHPREP_OK ||
        mesh_require_element(&elements, entity) != MESHPREP_OK)
        return MESHPREP_FAILED;
    int count = mesh_held_type(&elements, entity)->nodes;
    if (count > capacity)
        return REFUSE("%s %d has %d nodes, and there is room for %d",
                      mesh_kind_names[elements.kind], entity, count, capacity);
    mesh_held_positions(&elements, entity, (double *)positions);
    return MESHPREP_OK;
}
