/* The work of mesh-export. */
#ifndef MESH_REPORT_EXPORT_EXPORT_H
#define MESH_REPORT_EXPORT_EXPORT_H

#include "report/export/formats.h"

typedef enum {
    MESH_VTU,
    MESH_MSH,
    MESH_SVG,
    MESH_H5,
    MESH_XDMF,
    MESH_EXPORT_FORMATS
} mesh_export_format;

/* They are the files' extensions too. NULL follows the last. */
extern const char *const mesh_export_format_names[MESH_EXPORT_FORMATS + 1];

typedef struct {
    mesh_export_format format;
    int64_t part;        /* or -1 for all */
    bool boundary;       /* which MESH_H5 needs */
    bool defects;        /* neither with a part nor with the boundary */
    const char *results; /* NULL, or the file that has the drawing's field */
    mesh_surface surface;
    mesh_drawing drawing;
    mesh_heavy_data heavy; /* for MESH_XDMF */
} mesh_export_plan;

/* Collective. Writes the target's temporary file. */
int mesh_export(mesh_scope *scope, const mesh_file *file, const mesh_export_plan *plan,
                const mesh_target *target);

#endif
