/* Large datasets of integers are never whole in memory: a producer hands their values to a sink,
 * which buffers, narrows and writes them. The two functions that write are collective. */
#ifndef MESH_CORE_STORE_STREAM_H
#define MESH_CORE_STORE_STREAM_H

#include "core/store/schema.h"

typedef struct {
    int64_t *next, *end; /* the free part of the buffer */
    struct mesh_sink_state *state;
} mesh_sink;

typedef struct {
    int64_t count; /* of this rank's values */
    /* No value is greater in magnitude. If that does not settle the stored type, the producer
     * runs twice. It must not communicate. */
    int64_t bound;
    int (*produce)(mesh_scope *scope, const void *source, mesh_sink *sink);
    const void *source;
} mesh_stream;

int mesh_write_stream(mesh_scope *scope, mesh_entry entry, const mesh_stream *stream);
/* A ragged array from a stream of its rows' lengths and one of their values. */
int mesh_write_ragged_stream(mesh_scope *scope, mesh_entry entry, const mesh_stream *lengths,
                             const mesh_stream *values);

/* Empties the buffer, and leaves room for at least `room` values. */
int mesh_sink_drain(mesh_scope *scope, mesh_sink *sink, int64_t room);

/* Gives the place for the next `count` values, which the producer then stores there. In a table
 * they must be whole rows. */
static inline int mesh_sink_take(mesh_scope *scope, mesh_sink *sink, int64_t count,
                                 int64_t **values)
{
    if (sink->end - sink->next < count)
        TRY(mesh_sink_drain(scope, sink, count));
    *values = sink->next;
    sink->next += count;
    return MESH_OK;
}

#endif
