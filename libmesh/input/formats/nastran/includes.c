#include "input/formats/nastran/includes.h"

#include "input/formats/common/head.h"
#include "input/text/outline.h"

#include <string.h>

enum { WORD = 7, LONGEST_STATEMENT = 8192 }; /* INCLUDE and ENDDATA are equally long */

static bool is_heading(const char *line)
{
    if (*line != 'I' && *line != 'i' && *line != 'E' && *line != 'e')
        return false;
    return (mesh_text_begins(line, "INCLUDE") || mesh_text_begins(line, "ENDDATA")) &&
           strchr(" \t\r\n,'\"$", line[WORD]);
}

/* Adds lines from the source to `text` until it has the closing quote, and ends it there. The
 * spaces around a line are no part of the name. */
static int read_quoted(mesh_scope *scope, mesh_source *file, int64_t place, char quote, char **text)
{
    while (!strchr(*text, quote)) {
        char *more;
        TRY(mesh_source_next_line(scope, file));
        if (!mesh_source_left(file) || mesh_source_tell(file) - place > LONGEST_STATEMENT)
            return FAIL_IN(scope, file, place, "the name after INCLUDE has no closing quote");
        TRY(mesh_source_rest_of_line(scope, file, &more));
        char *joined;
        MESH_ASSIGN(joined, mesh_format(scope, "%s%s", *text, more));
        *text = joined;
    }
    *strchr(*text, quote) = '\0';
    return MESH_OK;
}

/* Where the spaces before a word begin. They must not shift the columns of the included file. */
static int find_indentation(mesh_scope *scope, mesh_source *file, int64_t *position)
{
    int64_t first = MESH_MAX(*position - MESH_MAX_WORD, 0);
    mesh_source_select(file, (mesh_span){first, *position});
    TRY(mesh_source_fill(scope, file));
    while (*position > first && !mesh_is_line_end(file->at[*position - first - 1]))
        --*position;
    return MESH_OK;
}

static int read_inclusion(mesh_scope *scope, mesh_source *file, const mesh_heading *heading,
                          mesh_inclusion *found)
{
    *found = (mesh_inclusion){.place = heading->place, .replaced.first = heading->place};
    TRY(find_indentation(scope, file, &found->replaced.first));
    mesh_source_select(file, heading->body);
    char *name = heading->text + strnlen(heading->text, WORD);
    name += strspn(name, " \t,");
    char quote = *name;
    if (quote == '\'' || quote == '"') {
        name++;
        TRY(read_quoted(scope, file, heading->place, quote, &name));
    } else {
        name[strcspn(name, " \t$")] = '\0';
    }
    if (!*name)
        return FAIL_IN(scope, file, heading->place, "INCLUDE names no file");
    found->name = name;
    found->replaced.last = mesh_source_tell(file);
    return MESH_OK;
}

int mesh_nastran_find_inclusions(mesh_scope *scope, mesh_source *file, int64_t *count,
                                 mesh_inclusion **inclusions)
{
    mesh_outline outline;
    file->syntax = (mesh_syntax){.by_line = true};
    TRY(mesh_outline_new(scope, file, is_heading, &outline));
    for (int64_t i = 0; i < outline.count; i++) {
        if (mesh_text_begins(outline.headings[i].text, "ENDDATA"))
            break;
        mesh_inclusion found;
        TRY(read_inclusion(scope, file, &outline.headings[i], &found));
        PUSH(scope, *inclusions, *count, found);
    }
    return MESH_OK;
}
