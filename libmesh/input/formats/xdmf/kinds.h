/* The types of an XDMF Topology, for the reader and for mesh-export. */
#ifndef MESH_INPUT_FORMATS_XDMF_KINDS_H
#define MESH_INPUT_FORMATS_XDMF_KINDS_H

#include <stdint.h>

/* The codes that need care. The last two are never in a file. */
enum {
    MESH_XDMF_POLYVERTEX = 1,
    MESH_XDMF_POLYLINE = 2,
    MESH_XDMF_POLYGON = 3,
    MESH_XDMF_POLYHEDRON = 16,
    MESH_XDMF_MIXED = -1,
    MESH_XDMF_LATTICE = -2
};

typedef struct mesh_xdmf_kind {
    const char *name, *other_name;
    int code;  /* in a Mixed list, or 0 if it has none */
    int vtk;   /* VTK's type, which has the same order of nodes */
    int nodes; /* 0 if the file says how many */
} mesh_xdmf_kind;

/* It ends with a row that has no name. */
extern const mesh_xdmf_kind mesh_xdmf_kinds[];

/* NULL if there is none. Case does not matter. */
const mesh_xdmf_kind *mesh_xdmf_kind_named(const char *name);
const mesh_xdmf_kind *mesh_xdmf_kind_coded(int64_t code);

#endif
