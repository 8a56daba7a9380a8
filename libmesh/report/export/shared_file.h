/* A file that all ranks write together, section by section.
 *
 * In a section each rank's buffer follows that of the rank before it. What all ranks print alike,
 * such as a header, goes into `head`, and is written once, before the section.
 */
#ifndef MESH_REPORT_EXPORT_SHARED_FILE_H
#define MESH_REPORT_EXPORT_SHARED_FILE_H

#include "core/store/bytes.h"
#include "report/info/buffer.h"

typedef struct {
    mesh_buffer head, body;
    mesh_byte_file *file;
    int64_t size;
} mesh_shared_file;

/* All of these are collective. */
int mesh_shared_file_open(mesh_scope *scope, const mesh_target *target, mesh_shared_file **output);
/* Ends a section: writes both buffers and empties them. */
int mesh_shared_file_flush(mesh_scope *scope, mesh_shared_file *output);
/* The same, with the bodies of all ranks encoded as one run of base64. */
int mesh_shared_file_flush_base64(mesh_scope *scope, mesh_shared_file *output);
/* Flushes first. */
int mesh_shared_file_close(mesh_scope *scope, mesh_shared_file *output);

#endif
