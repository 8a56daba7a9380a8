#include "input/formats/common/head.h"

#include "input/text/words.h"

#include <string.h>
#include <strings.h>

int mesh_head_of(mesh_scope *scope, mesh_source *source, mesh_head *head)
{
    ASSERT(mesh_source_tell(source) == 0);
    TRY(mesh_source_fill(scope, source));
    *head =
        (mesh_head){.name = source->name, .text = source->at, .length = source->end - source->at};
    /* A file that was saved twice may have a second byte-order mark. */
    head->start =
        mesh_text_skip_spaces(head->text + mesh_encoding_detect(head->text, head->length).mark);
    return MESH_OK;
}

static int move_to_cursor(mesh_scope *scope, mesh_source *source, mesh_head *head)
{
    TRY(mesh_source_fill(scope, source));
    head->text = source->at;
    head->length = source->end - source->at;
    head->start = mesh_text_skip_spaces(head->text);
    return MESH_OK;
}

/* What may come before a file's first telling word. Without a closing, it ends with its line. */
static const struct {
    const char *opening, *closing;
} comments[] = {{"$", NULL},  {"#", NULL},     {"%", NULL},  {"**", NULL},      {"//", NULL},
                {"/*", "*/"}, {"<!--", "-->"}, {"<?", "?>"}, {"<!DOCTYPE", ">"}};

static int pass_comment(mesh_scope *scope, mesh_source *source, const char *closing)
{
    if (!closing)
        return mesh_source_skip_line(scope, source);
    int64_t length = (int64_t)strlen(closing);
    for (; mesh_source_left(source); source->at++) {
        TRY(mesh_source_need(scope, source, length));
        if (*source->at == *closing && mesh_text_begins(source->at, closing)) {
            source->at += length;
            break;
        }
    }
    return MESH_OK;
}

int mesh_head_pass_comments(mesh_scope *scope, mesh_source *source, mesh_head *head)
{
    source->at = head->start;
    for (;;) {
        TRY(mesh_source_skip_spaces(scope, source));
        int i = 0;
        while (i < MESH_LENGTH(comments) && !mesh_text_begins(source->at, comments[i].opening))
            i++;
        if (i == MESH_LENGTH(comments))
            return move_to_cursor(scope, source, head);
        source->at += strlen(comments[i].opening);
        TRY(pass_comment(scope, source, comments[i].closing));
    }
}

int mesh_head_advance(mesh_scope *scope, mesh_source *source, mesh_head *head)
{
    source->at = head->text + head->length / 2;
    TRY(mesh_source_skip_line(scope, source));
    return move_to_cursor(scope, source, head);
}

bool mesh_head_holds(const mesh_head *head, int64_t limit, const char *bytes)
{
    return memmem(head->text, (size_t)MESH_MIN(head->length, limit), bytes, strlen(bytes)) != NULL;
}

bool mesh_head_has_line(const mesh_head *head, const char *word)
{
    const char *line = mesh_first_word(head->text, '\0');
    for (; *line; line = mesh_first_word(line + strcspn(line, "\r\n"), '\0'))
        if (mesh_text_begins(line, word) && strchr(" \t\r\n,", line[strlen(word)]))
            return true;
    return false;
}

bool mesh_text_begins(const char *text, const char *prefix)
{
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

const char *mesh_text_skip_spaces(const char *text)
{
    return text + strspn(text, " \t\r\n");
}

const char *mesh_text_next_line(const char *text)
{
    return mesh_text_skip_spaces(text + strcspn(text, "\r\n"));
}
