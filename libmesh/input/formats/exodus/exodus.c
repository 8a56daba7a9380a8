#include "input/formats/exodus/exodus.h"

#include "input/formats/exodus/model.h"

#include <inttypes.h>

static void warn_of_the_rest(mesh_scope *scope, const exodus_file *file)
{
    static const char *const unread[][2] = {{"num_ed_blk", "edge block"},
                                            {"num_fa_blk", "face block"},
                                            {"num_edge_sets", "edge set"},
                                            {"num_face_sets", "face set"}};
    for (int i = 0; i < MESH_LENGTH(unread); i++) {
        int64_t count = exodus_length(file, unread[i][0]);
        if (count)
            mesh_report(scope, MESH_WARNING, "left out %" PRId64 " %s%s", count, unread[i][1],
                        count == 1 ? "" : "s");
    }
    int64_t pieces = exodus_length(file, "num_processors");
    if (pieces > 1 && exodus_length(file, "num_procs_file") < pieces)
        mesh_report(scope, MESH_WARNING,
                    "this is one of %" PRId64 " Nemesis pieces, and is read as a mesh of its own; "
                    "SEACAS's epu joins them",
                    pieces);
}

int mesh_read_exodus(mesh_scope *scope, const mesh_input *input, const char *format, mesh_raw *raw)
{
    (void)format;
    SCOPE(work, scope);
    exodus_model model = {.input = input, .raw = raw};
    TRY(exodus_open(work, input->path, &model.file));
    TRY(exodus_read_outline(work, &model));
    TRY(exodus_find_orders(work, &model));
    TRY(exodus_read_sides(work, &model));
    TRY(exodus_make_groups(work, &model));
    TRY(exodus_read_nodes(work, &model));
    TRY(exodus_read_elements(work, &model));
    warn_of_the_rest(scope, model.file);
    return exodus_read_data(work, &model);
}
