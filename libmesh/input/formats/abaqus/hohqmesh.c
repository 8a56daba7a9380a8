/* HOHQMesh ends its file with comments: the degree; per element its corners, which sides are
 * curved and the points of those; and last, per element, a name or "---" for each side. */
#include "core/comm/collective.h"
#include "core/comm/merge.h"
#include "input/formats/abaqus/sets.h"

#include <string.h>

enum { MOST_NAMES = 10000 };

typedef char boundary_name[128];

typedef struct {
    int dim;
    int64_t number_lines, name_lines;
    int64_t name_count;
    boundary_name *names;    /* as they first come in this rank's lines */
    mesh_abaqus_pairs sides; /* a line of names, and MESH_ABAQUS_SIDES * name + side */
} comments;

/* The name's index, or `count` if it is not there. */
static int64_t find_name(int64_t count, boundary_name *names, const char *name)
{
    int64_t i = 0;
    while (i < count && strcmp(names[i], name) != 0)
        i++;
    return i;
}

static int intern(mesh_scope *scope, mesh_source *source, size_t length, comments *seen,
                  int64_t *index)
{
    SCOPE(work, scope);
    int64_t place = mesh_source_tell(source);
    char *name;
    TRY(mesh_source_text(work, source, (mesh_span){place, place + (int64_t)length}, &name));
    *index = find_name(seen->name_count, seen->names, name);
    if (*index < seen->name_count)
        return MESH_OK;
    if (strlen(name) >= sizeof *seen->names || seen->name_count == MOST_NAMES)
        return FAIL_IN(scope, source, place, "the names of boundaries are too long or too many");
    RESERVE(scope, seen->names, seen->name_count + 1);
    strncpy(seen->names[seen->name_count++], name, sizeof *seen->names);
    return MESH_OK;
}

static int read_names(mesh_scope *scope, mesh_source *source, comments *seen)
{
    /* The names go -x +x -y +y -z +z. */
    static const int abaqus_side[][6] = {[2] = {4, 2, 1, 3}, [3] = {6, 4, 3, 5, 1, 2}};
    for (int i = 0; i < 2 * seen->dim; i++) {
        TRY(mesh_source_skip_spaces(scope, source));
        size_t length = strcspn(source->at, " \t\r\n");
        int64_t name;
        if (!length)
            return mesh_source_expected(scope, source, "a boundary's name or ---");
        if (length != 3 || strncmp(source->at, "---", 3) != 0) {
            TRY(intern(scope, source, length, seen, &name));
            TRY(mesh_abaqus_add_pair(scope, &seen->sides, seen->name_lines,
                                     MESH_ABAQUS_SIDES * name + abaqus_side[seen->dim][i]));
        }
        source->at += length;
    }
    seen->name_lines++;
    return MESH_OK;
}

static int read_comments(mesh_scope *scope, mesh_source *source, mesh_span body, comments *seen)
{
    static const char degree[] = "mesh polynomial degree";
    mesh_dealer dealer = {.total = body.last - body.first};
    TRY(mesh_source_select_lines(scope, source, body, mesh_deal(scope->context, &dealer, body)));
    while (mesh_source_left(source)) {
        bool found;
        source->at += strspn(source->at, "*");
        TRY(mesh_source_has_word(scope, source, &found));
        if (mesh_is_digit(source->at[*source->at == '-']))
            seen->number_lines++;
        else if (found && strncmp(source->at, degree, strlen(degree)) != 0)
            TRY(read_names(scope, source, seen));
        TRY(mesh_source_skip_line(scope, source));
        TRY(mesh_source_next_line(scope, source));
    }
    return MESH_OK;
}

/* Keeps each name where it first comes. */
static int drop_repeats(mesh_scope *scope, const void *setting, int64_t *count, void *items)
{
    (void)scope;
    (void)setting;
    boundary_name *names = items;
    int64_t kept = 0;
    for (int64_t i = 0; i < *count; i++)
        if (find_name(kept, names, names[i]) == kept)
            memmove(names[kept++], names[i], sizeof *names);
    *count = kept;
    return MESH_OK;
}

/* Collective. The elements' labels count from 1, and this rank's lines from `first`. */
static int add_surfaces(mesh_scope *scope, mesh_abaqus_sets *sets, const comments *seen,
                        int64_t first)
{
    int64_t count;
    boundary_name *names;
    int64_t set;
    mesh_merger merger = {.size = sizeof *names, .prune = drop_repeats};
    TRY(mesh_merge_across(scope, merger, seen->name_count, seen->names, &count, &names));
    for (int64_t i = 0; i < count; i++)
        TRY(mesh_abaqus_define(scope, sets,
                               (mesh_abaqus_set){MESH_ABAQUS_SURFACE, .name = names[i]}, &set));
    for (int64_t i = 0; i < seen->sides.count; i++) {
        const int64_t *pair = seen->sides.pairs[i];
        mesh_abaqus_set side = {MESH_ABAQUS_SURFACE,
                                .name = seen->names[pair[1] / MESH_ABAQUS_SIDES],
                                .side = (int)(pair[1] % MESH_ABAQUS_SIDES)};
        TRY(mesh_abaqus_add_pair(scope, &sets->elements.tagged, first + pair[0] + 1,
                                 mesh_abaqus_find_set(sets, side)));
    }
    return MESH_OK;
}

int mesh_abaqus_read_hohqmesh(mesh_scope *scope, mesh_abaqus_sets *sets,
                              const mesh_abaqus_card *card, const mesh_elements *elements)
{
    mesh_source *source = sets->deck->source;
    int64_t dim = 2;
    for (int64_t i = 0; i < elements->nodes.rows; i++)
        dim = MESH_MAX(dim, mesh_element_shape(elements, i)->dim);
    TRY(mesh_reduce(scope, MPI_MAX, 1, &dim));
    comments seen = {.dim = (int)dim};
    mesh_syntax syntax = source->syntax;
    source->syntax = (mesh_syntax){.by_line = true};
    TRY(read_comments(scope, source, card->body, &seen));
    source->syntax = syntax;

    int64_t before;
    int64_t name_lines;
    int64_t totals[] = {elements->nodes.rows, seen.number_lines};
    TRY(mesh_scan(scope, seen.name_lines, &before, &name_lines));
    TRY(mesh_reduce(scope, MPI_SUM, 2, totals));
    if (totals[1] > 2 * totals[0])
        mesh_report(scope, MESH_WARNING,
                    "%s: the curved sides in HOHQMesh's comments are not read; all cells are "
                    "straight-sided",
                    source->name);
    if (name_lines == totals[0])
        return add_surfaces(scope, sets, &seen, before);
    mesh_report(scope, MESH_WARNING,
                "%s: HOHQMesh's comments do not have a line of boundary names for each element, so "
                "the names are not read",
                source->name);
    return MESH_OK;
}
