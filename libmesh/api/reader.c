#include "api/reader.h"

#include "api/layout.h"
#include "core/store/view.h"

int mesh_reader_range(mesh_scope *scope, const mesh_reader *reader, mesh_entry entry,
                      mesh_range *range)
{
    mesh_context alone = {.rank = (int)reader->index, .size = (int)reader->file->parts};
    TRY(mesh_read_range(scope, entry, range));
    *range = mesh_range_of(&alone, range->parts, range->start);
    return MESH_OK;
}

/* The rows of `recv` must be all ghosts in order, each in the row of its owner. */
static bool receives_ghosts(const meshprep_layout *layout, const mesh_exchange_lists *lists)
{
    const mesh_adjacency *recv = &lists->recv;
    if (mesh_adjacency_size(recv) != layout->held - layout->owned)
        return false;
    for (int64_t i = 0; i < recv->rows; i++)
        for (int64_t k = recv->offsets[i]; k < recv->offsets[i + 1]; k++)
            if (recv->values[k] != layout->owned + k ||
                meshprep_owner(layout, layout->ghosts[k]) != lists->peers.values[i])
                return false;
    return true;
}

static int read_lists(mesh_scope *scope, const mesh_reader *reader, mesh_entry folder,
                      meshprep_layout *layout)
{
    SCOPE(work, scope);
    mesh_exchange_lists lists;
    mesh_slice peers = {.total = -1};
    mesh_entry peer_entry = mesh_below(mesh_entry_in(folder, MEMBER_PEERS), layout->parts);
    mesh_entry send = mesh_below(mesh_entry_in(folder, MEMBER_SEND), layout->owned);
    mesh_entry recv = mesh_below(mesh_entry_in(folder, MEMBER_RECV), layout->held);
    TRY(mesh_read_ragged(work, peer_entry, mesh_reader_row(reader), &lists.peers, &peers.first));
    peers.count = mesh_adjacency_size(&lists.peers);
    for (int64_t i = 0; i < peers.count; i++)
        if (lists.peers.values[i] == layout->part)
            return ALTERED(scope, reader, peer_entry, "lists the part itself");
    TRY(mesh_read_ragged(work, send, peers, &lists.send, NULL));
    TRY(mesh_read_ragged(work, recv, peers, &lists.recv, NULL));
    if (!receives_ghosts(layout, &lists))
        return ALTERED(scope, reader, recv, "does not list the ghosts by their owners");
    return mesh_publish_lists(scope, &lists, layout);
}

/* The part's slice of the tables that have a row for each of the `held` entities. */
static int read_held_rows(mesh_scope *scope, const mesh_reader *reader, mesh_entry starts,
                          int64_t held, mesh_slice *rows)
{
    SCOPE(work, scope);
    int64_t parts = reader->file->parts;
    int64_t *own;
    int64_t *total;
    mesh_range whole;
    TRY(mesh_read_rising(work, starts, (mesh_slice){reader->index, 2, parts + 1}, &own));
    TRY(mesh_read_table(work, starts, (mesh_slice){parts, 1, parts + 1}, &total));
    *rows = (mesh_slice){own[0], own[1] - own[0], *total};
    if (rows->count == held && own[1] <= *total && *total < MESH_RANGE_END)
        return MESH_OK;
    /* If it is no range at all, that is the thing to say. */
    TRY(mesh_read_range(work, starts, &whole));
    return ALTERED(scope, reader, starts, "does not count what range and ghosts beside it hold");
}

int mesh_reader_layout(mesh_scope *scope, const mesh_reader *reader, mesh_entry folder,
                       meshprep_kind kind, const mesh_range *range, meshprep_layout *layout,
                       mesh_slice *rows)
{
    mesh_adjacency ghosts;
    TRY(mesh_load_ghosts(scope, folder, range, &ghosts));
    TRY(read_held_rows(scope, reader, mesh_entry_in(folder, MEMBER_START),
                       range->count + mesh_adjacency_size(&ghosts), rows));
    if (mesh_publish_holding(scope, kind, range, reader->index, mesh_adjacency_row(&ghosts, 0),
                             layout) != MESH_OK) {
        mesh_fail_in(scope, reader->file->name);
        return MESH_FAILED;
    }
    return read_lists(scope, reader, folder, layout);
}

int mesh_reader_verify_layout(mesh_scope *scope, const mesh_reader *reader, mesh_entry folder,
                              const meshprep_layout *layout)
{
    SCOPE(work, scope);
    mesh_exchange_lists lists;
    TRY(mesh_layout_lists(work, layout, &lists));
    bool same = layout->peer_count == lists.send.rows;
    for (int i = 0; same && i < layout->peer_count; i++)
        same = layout->peers[i] == lists.peers.values[i] &&
               layout->send.offsets[i + 1] == lists.send.offsets[i + 1];
    for (int64_t k = 0; same && k < mesh_adjacency_size(&lists.send); k++)
        same = layout->send.local[k] == lists.send.values[k];
    mesh_entry send = mesh_entry_in(folder, MEMBER_SEND);
    return same ? MESH_OK
                : ALTERED(scope, reader, send, "is not what the other parts hold as ghosts");
}
