/* The formats of mesh-export(1). Each is collective, and takes a scene that has been unfolded. */
#ifndef MESH_REPORT_EXPORT_FORMATS_H
#define MESH_REPORT_EXPORT_FORMATS_H

#include "report/export/grid.h"
#include "report/export/shared_file.h"

typedef struct {
    int degree;        /* of the Lobatto nodes to draw, or 0 */
    double view[3];    /* the direction to look from; all zero leaves it to the mesh */
    const char *field; /* of the cells or the nodes, to colour by; or NULL */
} mesh_drawing;

/* The HDF5 file that has the numbers of an XDMF file, in the same folder. */
typedef struct {
    const char *name;    /* without the folder */
    mesh_target *target; /* for the caller to begin and to commit */
} mesh_heavy_data;

int mesh_write_xdmf(mesh_scope *scope, const mesh_scene *scene, const mesh_heavy_data *heavy,
                    mesh_shared_file *output);
int mesh_write_vtu(mesh_scope *scope, const mesh_scene *scene, const mesh_grid *grid,
                   mesh_shared_file *output);
int mesh_write_msh(mesh_scope *scope, const mesh_scene *scene, mesh_shared_file *output);
int mesh_write_svg(mesh_scope *scope, const mesh_scene *scene, const mesh_drawing *drawing,
                   mesh_shared_file *output);

#endif
