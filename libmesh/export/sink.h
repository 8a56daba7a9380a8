/* A file that all ranks write together, section by section.
 *
 * In a section each rank's buffer follows that of the rank before it. What all ranks print alike,
 * such as a header, goes into `head`, and is written once, before the section.
 */
#ifndef MESH_EXPORT_SINK_H
#define MESH_EXPORT_SINK_H

#include "info/buffer.h"
#include "store/target.h"

typedef struct {
    mesh_buffer head, body;
    const char *name;
    int descriptor;
    int64_t size;
} mesh_sink;

/* All of these are collective. */
int mesh_sink_open(mesh_scope *scope, const mesh_target *target, mesh_sink **sink);
/* Ends a section: writes both buffers and empties them. */
int mesh_sink_flush(mesh_scope *scope, mesh_sink *sink);
/* The same, with the bodies of all ranks encoded as one run of base64. */
int mesh_sink_flush_base64(mesh_scope *scope, mesh_sink *sink);
/* Flushes first. */
int mesh_sink_close(mesh_scope *scope, mesh_sink *sink);

#endif
