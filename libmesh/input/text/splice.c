#include "input/text/splice.h"

#include "input/text/companion.h"

typedef struct {
    mesh_source *whole;
    mesh_inclusion_finder *find;
    int inclusions;
} splicing;

static int add_piece(mesh_scope *scope, mesh_source *whole, mesh_source *file, mesh_span span)
{
    if (span.first >= span.last)
        return MESH_OK;
    mesh_span place = {whole->size, whole->size + (span.last - span.first)};
    PUSH(scope, whole->pieces, whole->piece_count,
         (mesh_source_piece){place, file, span.first - place.first});
    whole->size = place.last;
    return MESH_OK;
}

/* The rule for companions limits the depth, and so ends a file that includes itself. */
static int add_file(mesh_scope *scope, splicing *state, mesh_source *file)
{
    SCOPE(work, scope);
    int64_t count = 0;
    mesh_inclusion *list = NULL;
    TRY(state->find(work, file, &count, &list));
    int64_t done = 0;
    for (int64_t i = 0; i < count; i++) {
        mesh_source *included;
        if (++state->inclusions > MESH_MAX_INCLUSIONS)
            return FAIL_IN(scope, file, list[i].place, "more than %d files are included",
                           MESH_MAX_INCLUSIONS);
        TRY(mesh_companion_open_together(scope, file, list[i].place, list[i].name, &included));
        /* Going one past a file's end gives its last line the LF that it may lack. */
        int64_t last = list[i].replaced.first;
        TRY(add_piece(scope, state->whole, file, (mesh_span){done, last + (last == file->size)}));
        TRY(add_file(scope, state, included));
        done = list[i].replaced.last;
    }
    return add_piece(scope, state->whole, file, (mesh_span){done, file->size + 1});
}

int mesh_splice(mesh_scope *scope, mesh_source *input, mesh_inclusion_finder *find,
                mesh_source **whole)
{
    splicing state = {.find = find};
    NEW_ZERO(scope, state.whole, 1);
    state.whole->name = input->name;
    state.whole->descriptor = -1;
    TRY(add_file(scope, &state, input));
    *whole = state.inclusions ? state.whole : input;
    mesh_source_select(*whole, (mesh_span){0, (*whole)->size});
    return MESH_OK;
}
