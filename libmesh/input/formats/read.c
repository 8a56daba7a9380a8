#include "input/formats/read.h"

#include "core/comm/collective.h"
#include "core/store/file.h"
#include "input/formats/common/program.h"
#include "input/formats/formats.h"
#include "input/formats/open.h"
#include "input/formats/unsupported.h"
#include "input/formats/xdmf/xdmf.h"
#include "input/text/gzip.h"
#include "input/text/words.h"

#include <string.h>

typedef struct {
    const char *name;
    mesh_clue clue;
    mesh_format_test *test;
    mesh_input_kind kind;
    mesh_format_reader *reader; /* or NULL, and then there is a program */
    mesh_program program;
} format_row;

#define READER_ROW(name, clue, test, reader) {name, clue, test, MESH_HOLDS_MESH, reader, {0}},
#define PROGRAM_ROW(name, clue, test, kind, ...) {name, clue, test, kind, NULL, {__VA_ARGS__}},
static const format_row formats[] = {MESH_INPUT_FORMATS(READER_ROW, PROGRAM_ROW)};

/* NULL if no format fits. */
static const format_row *recognise(const mesh_head *head)
{
    const format_row *best = NULL;
    for (const format_row *row = formats; row < formats + MESH_LENGTH(formats); row++)
        if ((!best || row->clue < best->clue) && row->test(head))
            best = row;
    /* What is not text is never run, whatever it is called. */
    bool binary = memchr(head->text, '\0', (size_t)head->length) != NULL;
    return best && best->kind == MESH_HOLDS_SCRIPT && binary ? NULL : best;
}

/* For a text whose head is all preamble: looks behind its comments, and then further on for a
 * format that has nothing to tell it by at its beginning. */
static int recognise_further_on(mesh_scope *scope, mesh_source *source, mesh_head head,
                                const format_row **format)
{
    enum { MOST_HEADS = 1024 }; /* they overlap by half, so this is 32 MB */
    TRY(mesh_head_pass_comments(scope, source, &head));
    *format = recognise(&head);
    for (int i = 0; i < MOST_HEADS && !*format && head.length == MESH_WINDOW; i++) {
        TRY(mesh_head_advance(scope, source, &head));
        for (const format_row *row = formats; row < formats + MESH_LENGTH(formats); row++)
            if (row->clue == MESH_CLUE_GUESS && row->test(&head))
                *format = row;
    }
    mesh_source_select(source, (mesh_span){0, source->size});
    return MESH_OK;
}

/* An MSH file may begin with any amount of other text, but it ends with a section's end. */
static int ends_like_msh(mesh_scope *scope, mesh_source *source, bool *found)
{
    mesh_source_select(source, (mesh_span){MESH_MAX(source->size - 256, 0), source->size});
    TRY(mesh_source_fill(scope, source));
    *found = memmem(source->at, (size_t)(source->end - source->at), "$End", 4) != NULL;
    return MESH_OK;
}

/* Fails, saying what the file is and what it could have been. */
static int refuse(mesh_scope *scope, const char *file, const char *what)
{
    SCOPE(work, scope);
    const char *list = formats[0].name;
    for (int i = 1; i < MESH_LENGTH(formats); i++) {
        const char *separator = i + 1 < MESH_LENGTH(formats) ? ", " : " and ";
        MESH_ASSIGN(list, mesh_format(work, "%s%s%s", list, separator, formats[i].name));
    }
    return FAIL(scope, "%s: this is %s; meshprep reads %s", file, what, list);
}

/* Refuses a file under gzip by its first unpacked bytes, where those are enough to tell. */
static int judge_packed(mesh_scope *scope, const char *name, const char *bytes, int64_t length)
{
    mesh_head head = {mesh_unpacked_name(scope, name), bytes, length, mesh_text_skip_spaces(bytes)};
    if (!head.name)
        return MESH_FAILED;
    if (mesh_is_geo(&head))
        return FAIL(scope, "%s: a script under gzip is never run; unpack it first", name);
    /* Text may say what it is only after a long preamble, and HDF5 anywhere. */
    bool is_text =
        mesh_encoding_detect(bytes, length).width > 1 || !memchr(bytes, '\0', (size_t)length);
    if (is_text || mesh_head_holds(&head, 8, "\211HDF\r\n") || recognise(&head))
        return MESH_OK;
    const char *unsupported = mesh_name_unsupported(bytes, length, 0);
    return refuse(scope, name, unsupported ? unsupported : "not a known mesh format");
}

static int detect(mesh_scope *scope, mesh_source *source, bool packed, const format_row **format)
{
    mesh_head head;
    TRY(mesh_head_of(scope, source, &head));
    if (packed)
        MESH_ASSIGN(head.name, mesh_unpacked_name(scope, source->name));
    const char *first_word = mesh_first_word(head.text, '\0');
    if (head.length == source->size && first_word == head.text + head.length)
        return FAIL(scope, "%s: the file is empty", source->name);
    *format = recognise(&head);
    if (*format)
        return MESH_OK;

    const char *unsupported = mesh_name_unsupported(head.text, head.length, source->size);
    bool is_msh = *first_word == '$';
    if (head.length < source->size && !memchr(head.text, '\0', (size_t)head.length))
        TRY(recognise_further_on(scope, source, head, format));
    if (*format)
        return MESH_OK;

    /* The last resort is an MSH file whose head has none of its keywords. */
    if (!is_msh && !unsupported)
        TRY(ends_like_msh(scope, source, &is_msh));
    *format = &formats[0];
    ASSERT((*format)->reader == mesh_read_msh);
    if (is_msh)
        return MESH_OK;
    return refuse(scope, source->name, unsupported ? unsupported : "not a known mesh format");
}

/* All ranks read a meshprep file as one, which a copy on each machine cannot serve for. */
static int refuse_packed_meshprep(mesh_scope *scope, const mesh_source *source)
{
    bool is_meshprep = false;
    if (scope->context->rank == 0)
        TRY(mesh_file_is_meshprep(scope, source->path, source->name, &is_meshprep));
    if (is_meshprep)
        return FAIL(scope, "%s: this is a meshprep file under gzip; unpack it first", source->name);
    return mesh_agree(scope);
}

static int check_options(mesh_scope *scope, const mesh_input *input, mesh_input_kind kind)
{
    if (input->setting_count && kind != MESH_HOLDS_SCRIPT)
        return FAIL(scope, "%s: --set is for a .geo file, and this is not one", input->name);
    if (input->size > 0 && kind == MESH_HOLDS_MESH)
        return FAIL(scope, "%s: an element size is for a geometry, and this is a mesh already",
                    input->name);
    return MESH_OK;
}

static int read_by_program(mesh_scope *scope, const mesh_program *program, mesh_input input,
                           const mesh_source *source, mesh_raw *raw)
{
    TRY(mesh_require_feature(scope, program->feature, "this file"));
    input.path = source->path;
    return mesh_program_read(scope, program, &input, raw);
}

/* Each file of tags is an input of its own, with companions in its own folder. */
static int read_with_tags(mesh_scope *scope, const mesh_input *input, const format_row *format,
                          mesh_source *mesh, mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_source **sources = NULL;
    int64_t count = 0;
    if (format->reader != mesh_read_xdmf)
        return FAIL(scope, "a file of tags is for a mesh in XDMF, and this is %s", format->name);
    PUSH(work, sources, count, mesh);
    for (int64_t f = 0; f < input->tag_file_count; f++) {
        const char *path = input->tag_files[f];
        mesh_input tags = {.path = path, .name = path, .output = input->output};
        mesh_source *source;
        mesh_head head;
        TRY(mesh_input_open(work, &tags, judge_packed, &source));
        TRY(mesh_head_of(work, source, &head));
        if (!mesh_is_xdmf(&head))
            return FAIL(scope, "%s: a file of tags must be XDMF, and this is not", path);
        PUSH(work, sources, count, source);
    }
    return mesh_read_xdmf_files(scope, count, sources, raw);
}

int mesh_read_input(mesh_scope *scope, const mesh_input *input, mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_source *source;
    const format_row *format;
    TRY(mesh_raw_new(scope, raw));
    raw->choice = input->fields;
    TRY(mesh_input_open(work, input, judge_packed, &source));
    bool packed = source->path != input->path;
    if (packed)
        TRY(refuse_packed_meshprep(scope, source));
    TRY(detect(work, source, packed, &format));
    TRY(check_options(scope, input, format->kind));
    TRY(mesh_agree(scope));
    int status = input->tag_file_count ? read_with_tags(scope, input, format, source, raw)
                 : format->reader      ? format->reader(scope, source, raw)
                                  : read_by_program(scope, &format->program, *input, source, raw);
    /* All ranks go on to agree, so that those that found nothing wrong fail too. */
    if (status != MESH_OK)
        mesh_fail_in(scope, input->name);
    return mesh_agree(scope);
}
