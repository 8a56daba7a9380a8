/* Lists of numbers. A rank jumps to its share of a binary list, but walks through one in text. */
#include "input/formats/foam/file.h"

#include "input/text/binary.h"

enum { MOST_COMPONENTS = 9 };

static int width_of(foam_item item)
{
    return MESH_MAX(item.reals, 1);
}

static int read_count(mesh_scope *scope, foam_file *file, int64_t *count)
{
    mesh_datum value = {.integer = -1};
    TRY(mesh_foam_skip_blanks(scope, file));
    if (*file->source->at != '(')
        TRY(mesh_foam_item(scope, file, (foam_item){"a list", .most = INT64_MAX}, &value));
    *count = value.integer;
    return MESH_OK;
}

static int require_room(mesh_scope *scope, foam_file *file, int64_t place, int64_t count,
                        int64_t most)
{
    if (count > most)
        return FAIL_IN(scope, file->source, place,
                       "the list claims %lld items, but there is room for at most %lld",
                       (long long)count, (long long)most);
    return MESH_OK;
}

int mesh_foam_outer_list(mesh_scope *scope, foam_file *file, int64_t *count)
{
    TRY(mesh_foam_skip_blanks(scope, file));
    int64_t place = mesh_source_tell(file->source);
    TRY(read_count(scope, file, count));
    TRY(mesh_foam_expect(scope, file, '('));
    /* The shortest item is "0()". */
    return require_room(scope, file, place, *count, mesh_source_left(file->source) / 3);
}

/* For a list in text that has no count. The cursor stays. */
static int count_items(mesh_scope *scope, foam_file *file, foam_list *list)
{
    int64_t first = mesh_source_tell(file->source);
    for (list->count = 0;; list->count++) {
        mesh_datum values[MOST_COMPONENTS];
        bool ended;
        TRY(mesh_foam_accept(scope, file, ')', &ended));
        if (ended)
            break;
        TRY(mesh_foam_item(scope, file, list->item, values));
    }
    mesh_source_seek(file->source, first);
    return MESH_OK;
}

/* Whether a parenthesis and some text come after the list, if its numbers have so many bytes. The
 * cursor stays. */
static int ends_well(mesh_scope *scope, mesh_source *source, const foam_list *list, int bytes,
                     bool *well)
{
    enum { LOOKED_AT = 4 };
    int64_t first = mesh_source_tell(source);
    int64_t item_bytes = (int64_t)bytes * width_of(list->item);
    *well = list->count <= mesh_source_left(source) / item_bytes;
    if (!*well)
        return MESH_OK;
    mesh_source_seek(source, first + list->count * item_bytes);
    TRY(mesh_source_need(scope, source, LOOKED_AT));
    *well = *source->at == ')';
    for (const char *c = source->at; c < source->end && c - source->at < LOOKED_AT; c++)
        *well &= mesh_is_space(*c) || (*c > ' ' && *c <= '~');
    mesh_source_seek(source, first);
    return MESH_OK;
}

/* Many versions do not say how wide their numbers are, and then the list's length tells. */
static int find_bytes(mesh_scope *scope, foam_file *file, foam_list *list)
{
    int *known = list->item.reals ? &file->scalar_bytes : &file->label_bytes;
    const int guesses[] = {list->item.reals ? 8 : 4, list->item.reals ? 4 : 8};
    file->source->binary = true;
    for (int g = 0; !*known && g < MESH_LENGTH(guesses); g++) {
        bool well;
        TRY(ends_well(scope, file->source, list, guesses[g], &well));
        *known = well ? guesses[g] : 0;
    }
    list->bytes = *known ? *known : guesses[0];
    return MESH_OK;
}

int mesh_foam_list(mesh_scope *scope, foam_file *file, foam_item item, int64_t uniform_limit,
                   foam_list *list)
{
    ASSERT(item.reals <= MOST_COMPONENTS);
    TRY(mesh_foam_skip_list_type(scope, file));
    TRY(mesh_foam_skip_blanks(scope, file));
    *list = (foam_list){item, .place = mesh_source_tell(file->source)};
    TRY(read_count(scope, file, &list->count));
    if (list->count == 0) {
        /* An empty binary list has no parentheses. */
        bool found;
        TRY(mesh_foam_accept(scope, file, '(', &found));
        return found ? mesh_foam_expect(scope, file, ')') : MESH_OK;
    }
    TRY(mesh_foam_accept(scope, file, '{', &list->uniform));
    if (list->uniform)
        return require_room(scope, file, list->place, list->count, uniform_limit);
    TRY(mesh_foam_expect(scope, file, '('));
    if (list->count < 0) {
        TRY(count_items(scope, file, list));
        return list->count ? MESH_OK : mesh_foam_expect(scope, file, ')');
    }
    if (file->binary)
        TRY(find_bytes(scope, file, list));
    int64_t item_bytes = (int64_t)(list->bytes ? list->bytes : 2) * width_of(item);
    return require_room(scope, file, list->place, list->count,
                        mesh_source_left(file->source) / item_bytes);
}

static int read_binary(mesh_scope *scope, foam_file *file, const foam_list *list, mesh_span wanted,
                       mesh_datum *values)
{
    mesh_source *source = file->source;
    const foam_item *item = &list->item;
    mesh_binary layout = {list->bytes, file->big_endian};
    int64_t first = mesh_source_tell(source);
    int64_t item_bytes = (int64_t)list->bytes * width_of(*item);
    mesh_source_seek(source, first + wanted.first * item_bytes);
    for (int64_t k = 0; k < (wanted.last - wanted.first) * width_of(*item); k++)
        TRY(item->reals ? mesh_binary_real(scope, source, layout, item->what, &values[k].real)
                        : mesh_binary_integer(scope, source, layout, item->what, item->least,
                                              item->most, &values[k].integer));
    mesh_source_seek(source, first + list->count * item_bytes);
    TRY(mesh_source_need(scope, source, 1));
    if (*source->at != ')')
        return FAIL_IN(scope, source, mesh_source_tell(source),
                       "the binary list does not end after its %lld items", (long long)list->count);
    source->at++;
    return MESH_OK;
}

int mesh_foam_read(mesh_scope *scope, foam_file *file, const foam_list *list, mesh_span wanted,
                   mesh_datum **values)
{
    ASSERT(wanted.first >= 0 && wanted.first <= wanted.last && wanted.last <= list->count);
    int width = width_of(list->item);
    mesh_datum item[MOST_COMPONENTS];
    RESERVE(scope, *values, (wanted.last - wanted.first) * width);
    if (list->count == 0)
        return MESH_OK;
    if (list->bytes)
        return read_binary(scope, file, list, wanted, *values);
    if (list->uniform) {
        TRY(mesh_foam_item(scope, file, list->item, item));
        for (int64_t k = 0; k < (wanted.last - wanted.first) * width; k++)
            (*values)[k] = item[k % width];
        return mesh_foam_expect(scope, file, '}');
    }
    for (int64_t i = 0; i < list->count; i++)
        TRY(mesh_foam_item(scope, file, list->item,
                           mesh_span_has(wanted, i) ? *values + (i - wanted.first) * width : item));
    return mesh_foam_expect(scope, file, ')');
}
