/* What a reader hands to the import: the file's contents, in the file's own numbers.
 *
 * Each rank adds a share of the nodes and of the elements. Rank by rank, the shares make up a list
 * whose order does not depend on the number of ranks; any of them may be empty. A reader needs to
 * check only its own syntax. The import finds missing and repeated nodes and coordinates that are
 * not finite, merges elements that are repeated, in all of their groups, and tells cells from
 * boundary elements.
 */
#ifndef MESH_INPUT_IMPORT_RAW_H
#define MESH_INPUT_IMPORT_RAW_H

#include "core/topo/mesh.h"
#include "core/topo/zones.h"
#include "input/spec/choice.h"

/* A periodic link between two entities of the model. */
typedef struct {
    bool has_transform;
    mesh_transform transform; /* takes a master to its image */
    int dim;                  /* of the entities */
    /* The file has no pairs for it. In their place each node of the entities, as far as the reader
     * knows them, is paired with itself. */
    bool lacks_pairs;
} mesh_link;

typedef struct {
    int64_t link; /* an index into rank 0's links */
    int64_t image, master;
} mesh_link_pair;

typedef struct {
    int64_t node_count;
    int64_t *node_tag; /* not negative */
    double (*coords)[3];
    /* For a file that refers to its nodes by number and has a map of ids besides: the tags that the
     * nodes get once the elements have found them. No rank has labels, or all have one per node. */
    int64_t label_count;
    int64_t *node_label;

    /* Of any dimension, with Gmsh's types and node order, and with node tags for nodes. Tags are
     * not negative. A zone comes from mesh_raw_zone on the same rank. */
    mesh_elements elements;
    mesh_zones zones; /* of mesh_group_key values */
    /* On any rank: the file does not say which side of a cell is out, so mirroring is no news. */
    bool unoriented;

    int64_t group_count;
    mesh_group *groups;

    int64_t link_count; /* on rank 0 only */
    mesh_link *links;
    int64_t pair_count; /* on any rank */
    mesh_link_pair *pairs;

    /* The arrays of data; see import/data.h. The choice is set before the reader runs. */
    mesh_field_choice choice;
    int64_t data_count, chosen_count;
    struct mesh_data **data;
} mesh_raw;

/* A group is known by its dimension, 0 to 3, and a tag that fits in 32 bits with sign. An
 * element's groups have the element's dimension. The key has the dimension in its upper half and
 * the tag, shifted to be not negative, in its lower one, so keys sort by dimension and then tag. */
static inline int64_t mesh_group_key(int dim, int32_t tag)
{
    return ((int64_t)dim << 32) + ((int64_t)tag - INT32_MIN);
}

/* The group that has this key, without a name. */
static inline mesh_group mesh_group_of_key(int64_t key)
{
    return (mesh_group){.name = "", .tag = (key & UINT32_MAX) + INT32_MIN, .dim = (int)(key >> 32)};
}

int mesh_raw_new(mesh_scope *scope, mesh_raw *raw);
int mesh_raw_node(mesh_scope *scope, mesh_raw *raw, int64_t tag, const double x[3]);
int mesh_raw_element(mesh_scope *scope, mesh_raw *raw, const mesh_type *type, int32_t zone,
                     int64_t tag, const int64_t *node_tags);
/* The zone of a set of group keys, in any order. Zone 0 is the empty set. */
int mesh_raw_zone(mesh_scope *scope, mesh_raw *raw, int64_t count, const int64_t *keys,
                  int32_t *zone);
/* Declares a group, with a UTF-8 name or "", on any one rank. A group that is only used exists
 * too, without a name. */
int mesh_raw_group(mesh_scope *scope, mesh_raw *raw, int dim, int32_t tag, const char *name);

#endif
