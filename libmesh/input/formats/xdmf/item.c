#include "input/formats/xdmf/item.h"

#include "input/text/binary.h"
#include "input/text/companion.h"
#include "input/text/index.h"
#include "input/text/words.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

int mesh_xdmf_shape_of(mesh_scope *scope, mesh_xdmf_node node, const char *attribute,
                       mesh_xdmf_shape *shape)
{
    const char *text = mesh_xdmf_get(node, attribute, "");
    double product = 1;
    *shape = (mesh_xdmf_shape){0};
    for (const char *at = mesh_first_word(text, '\0'); *at; at = mesh_first_word(at, '\0')) {
        int64_t extent = 0;
        at = mesh_scan_integer(at, &extent);
        product *= (double)MESH_MAX(extent, 1);
        if (!at || extent < 0 || shape->dims == MESH_OUTSIDE_DIMS)
            return FAIL_ON(scope, node, "%s=\"%.60s\" is not a list of at most %d counts",
                           attribute, text, MESH_OUTSIDE_DIMS);
        if (product > (double)MESH_XDMF_MAX_COUNT)
            return FAIL_ON(scope, node, "%s=\"%.60s\" is more than any file holds", attribute,
                           text);
        shape->count = shape->dims ? shape->count * extent : extent;
        shape->extent[shape->dims++] = extent;
    }
    return MESH_OK;
}

/* An item whose file is open. */
typedef struct opened {
    const mesh_xdmf_item *item;
    int (*read)(mesh_scope *scope, struct opened *from, mesh_number type, mesh_span span,
                mesh_datum *values);
    struct opened *whole;
    mesh_outside_array array;
    mesh_source *source; /* of text or of raw numbers */
    int64_t passed;      /* words of the text */
    const char *text;    /* in place of a source: what is left of a short text with entities */
    int64_t seek, size;  /* of raw numbers, in bytes */
    bool big_endian, is_unsigned;
} opened;

static int make_whole(mesh_scope *scope, const mesh_xdmf_item *item, int64_t count,
                      mesh_datum *values)
{
    for (int64_t i = 0; i < count; i++) {
        double real = values[i].real;
        if (!(fabs(real) <= 0x1p53) || real != floor(real))
            return FAIL_ON(scope, item->node, "the DataItem has %g in place of a whole number",
                           real);
        values[i].integer = (int64_t)real;
    }
    return MESH_OK;
}

/* Text */

static int next_word(mesh_scope *scope, opened *from, const char **word)
{
    if (!from->text)
        TRY(mesh_source_skip_spaces(scope, from->source));
    *word = from->text ? mesh_first_word(from->text, '\0') : from->source->at;
    return MESH_OK;
}

static int take_number(mesh_scope *scope, opened *from, mesh_number type, mesh_datum *value)
{
    const mesh_xdmf_item *item = from->item;
    const char *word;
    TRY(next_word(scope, from, &word));
    if (!*word)
        return FAIL_ON(scope, item->node,
                       "the DataItem has fewer than the %lld values of its Dimensions",
                       (long long)item->shape.count);
    const char *end = type == MESH_INT64 ? mesh_scan_integer(word, &value->integer) : NULL;
    bool is_real = !end || (*end && !mesh_is_space(*end));
    if (is_real)
        end = mesh_scan_real(word, &value->real);
    if (!from->text)
        TRY(mesh_source_pass(scope, from->source, end, "a number"));
    else if (!end || (*end && !mesh_is_space(*end)))
        return FAIL_ON(scope, item->node, "expected a number, found \"%.20s\"", word);
    else
        from->text = end;
    from->passed++;
    return is_real && type == MESH_INT64 ? make_whole(scope, item, 1, value) : MESH_OK;
}

static int read_text(mesh_scope *scope, opened *from, mesh_number type, mesh_span span,
                     mesh_datum *values)
{
    const mesh_word_index no_index = {.words = INT64_MAX};
    const char *word;
    ASSERT(from->passed <= span.first);
    while (from->text && from->passed < span.first)
        TRY(take_number(scope, from, MESH_REAL, values));
    if (!from->text)
        TRY(mesh_word_index_advance(scope, from->source, &no_index, from->passed, span.first));
    from->passed = span.first;
    while (from->passed < span.last)
        TRY(take_number(scope, from, type, values++));
    TRY(next_word(scope, from, &word));
    if (*word && span.last == from->item->shape.count)
        return FAIL_ON(scope, from->item->node,
                       "the DataItem has more than the %lld values of its Dimensions",
                       (long long)span.last);
    return MESH_OK;
}

static int open_text(mesh_scope *scope, opened *from)
{
    mesh_xdmf_node node = from->item->node;
    const mesh_xml *child = node.xml->first_child;
    const char *included = child ? mesh_xml_attribute(child, "href") : NULL;
    from->read = read_text;
    from->source = node.source;
    if (included)
        TRY(mesh_companion_open(scope, node.source, child->place, included, &from->source));
    else if (!node.xml->is_plain && node.xml->text)
        from->text = node.xml->text;
    else
        TRY(mesh_xml_select(scope, node.source, node.xml));
    int64_t length = from->text ? (int64_t)strlen(from->text) : mesh_source_left(from->source);
    if (from->item->shape.count > (length + 1) / 2)
        return FAIL_ON(scope, node, "the DataItem has fewer than the %lld values of its Dimensions",
                       (long long)from->item->shape.count);
    return MESH_OK;
}

/* HDF5 */

static int read_hdf5(mesh_scope *scope, opened *from, mesh_number type, mesh_span span,
                     mesh_datum *values)
{
    int64_t count = span.last - span.first;
    bool converts = type == MESH_INT64 && from->array.is_real;
    TRY(mesh_outside_read(scope, &from->array, converts ? MESH_REAL : type, span.first, count,
                          values));
    return converts ? make_whole(scope, from->item, count, values) : MESH_OK;
}

/* The text is FILE:PATH. Either may have colons too, and the path may lack its first slash. */
static int find_dataset(mesh_scope *scope, mesh_xdmf_node node, mesh_outside_array *array)
{
    const char *text = node.xml->text ? node.xml->text : "";
    const char *after_drive = *text && text[1] == ':' && strstr(text + 2, ":/") ? text + 2 : text;
    const char *colon = strstr(after_drive, ":/") ? strstr(after_drive, ":/") : strchr(text, ':');
    const char *name;
    const char *path;
    mesh_source *source;
    mesh_file *file;
    if (!colon)
        return FAIL_ON(scope, node, "expected FILE:/DATASET, found \"%.100s\"", text);
    MESH_ASSIGN(name, mesh_format(scope, "%.*s", (int)(colon - text), text));
    MESH_ASSIGN(path, mesh_format(scope, "/%s", colon + 1 + strspn(colon + 1, "/")));
    TRY(mesh_companion_open(scope, node.source, node.xml->place, name, &source));
    TRY(mesh_outside_open(scope, source->path, source->name, &file));
    return mesh_outside_find(scope, file, path, array);
}

static int open_hdf5(mesh_scope *scope, opened *from)
{
    const mesh_xdmf_item *item = from->item;
    from->read = read_hdf5;
    TRY(find_dataset(scope, item->node, &from->array));
    if (from->array.count != item->shape.count)
        return FAIL_ON(scope, item->node, "the Dimensions make %lld values, but %s has %lld in %s",
                       (long long)item->shape.count, from->array.file->name,
                       (long long)from->array.count, from->array.path);
    return MESH_OK;
}

/* Raw numbers */

static mesh_datum decode(const opened *from, const unsigned char *bytes, mesh_number type)
{
    int size = (int)from->size;
    uint64_t bits = mesh_bits_of(bytes, size, from->big_endian);
    if (!from->item->is_integer)
        return (mesh_datum){.real = mesh_bits_as_real(bits, size)};
    int64_t value = from->is_unsigned ? (int64_t)MESH_MIN(bits, (uint64_t)INT64_MAX)
                                      : mesh_bits_as_signed(bits, size);
    return type == MESH_INT64 ? (mesh_datum){.integer = value}
                              : (mesh_datum){.real = (double)value};
}

static int read_raw(mesh_scope *scope, opened *from, mesh_number type, mesh_span span,
                    mesh_datum *values)
{
    unsigned char bytes[1 << 14];
    int64_t count = span.last - span.first;
    for (int64_t done = 0; done < count;) {
        int64_t size = MESH_MIN((count - done) * from->size, (int64_t)sizeof bytes);
        int64_t offset = from->seek + (span.first + done) * from->size;
        if (pread(from->source->descriptor, bytes, (size_t)size, offset) != size)
            return FAIL(scope, "%s: cannot read the numbers at byte %lld", from->source->name,
                        (long long)offset);
        for (int64_t b = 0; b < size; b += from->size)
            values[done++] = decode(from, bytes + b, type);
    }
    bool converts = type == MESH_INT64 && !from->item->is_integer;
    return converts ? make_whole(scope, from->item, count, values) : MESH_OK;
}

static const char *number_type(mesh_xdmf_node node)
{
    return mesh_xdmf_get(node, "NumberType", mesh_xdmf_get(node, "DataType", "Float"));
}

static int open_raw(mesh_scope *scope, opened *from)
{
    const mesh_xdmf_item *item = from->item;
    mesh_xdmf_node node = item->node;
    const char *endian = mesh_xdmf_get(node, "Endian", "Native");
    const char *type = number_type(node);
    struct stat status;
    from->read = read_raw;
    from->is_unsigned = *type == 'U' || *type == 'u';
    from->big_endian = mesh_xdmf_equal(endian, "Big") || (mesh_xdmf_equal(endian, "Native") &&
                                                          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    from->size = strcasestr(type, "Char") ? 1 : strcasestr(type, "Short") ? 2 : 4;
    if (from->size == 4)
        TRY(mesh_xml_natural(scope, node.source, node.xml, "Precision", &from->size));
    TRY(mesh_xml_natural(scope, node.source, node.xml, "Seek", &from->seek));
    if (from->size != 4 && from->size != 8 &&
        !(item->is_integer && (from->size == 1 || from->size == 2)))
        return FAIL_ON(scope, node, "no %.20s has the Precision %lld", type, (long long)from->size);
    if (!mesh_xdmf_equal(mesh_xdmf_get(node, "Compression", "Raw"), "Raw"))
        return FAIL_ON(scope, node, "binary data with a Compression cannot be read");
    TRY(mesh_companion_open(scope, node.source, node.xml->place,
                            node.xml->text ? node.xml->text : "", &from->source));
    if (fstat(from->source->descriptor, &status) != 0)
        return FAIL(scope, "%s: cannot read: %s", from->source->name, strerror(errno));
    if (item->shape.count * from->size > status.st_size - from->seek)
        return FAIL_ON(scope, node, "%s is too short for the %lld values of the Dimensions",
                       from->source->name, (long long)item->shape.count);
    return MESH_OK;
}

/* HyperSlabs */

/* Where value i of a HyperSlab is in the whole. That rises with i. */
static int64_t place_in_whole(const mesh_xdmf_item *slab, int64_t i)
{
    int64_t place = 0;
    int64_t step = 1;
    for (int d = slab->shape.dims - 1; d >= 0; d--) {
        place += (slab->start[d] + i % slab->shape.extent[d] * slab->stride[d]) * step;
        i /= slab->shape.extent[d];
        step *= slab->whole->shape.extent[d];
    }
    return place;
}

static int read_slab(mesh_scope *scope, opened *from, mesh_number type, mesh_span span,
                     mesh_datum *values)
{
    enum { WINDOW = 1 << 20 };
    SCOPE(work, scope);
    int64_t end = place_in_whole(from->item, span.last - 1) + 1;
    mesh_span window = {0, 0};
    mesh_datum *held;
    NEW(work, held, MESH_MIN(end, WINDOW));
    for (int64_t i = span.first; i < span.last; i++) {
        int64_t place = place_in_whole(from->item, i);
        if (place >= window.last) {
            window = (mesh_span){place, MESH_MIN(place + WINDOW, end)};
            TRY(from->whole->read(scope, from->whole, type, window, held));
        }
        *values++ = held[place - window.first];
    }
    return MESH_OK;
}

/* The parts may be texts in one source, so each is opened and read before the next. */
static int read_join(mesh_scope *scope, opened *from, mesh_number type, mesh_span span,
                     mesh_datum *values)
{
    int64_t parts = from->item->part_count;
    mesh_span rows = {span.first / parts, (span.last + parts - 1) / parts};
    for (int64_t p = 0; p < parts; p++) {
        SCOPE(work, scope);
        mesh_datum *column;
        TRY(mesh_xdmf_read(work, &from->item->parts[p], type, rows, &column));
        for (int64_t row = rows.first; row < rows.last; row++)
            if (mesh_span_has(span, row * parts + p))
                values[row * parts + p - span.first] = column[row - rows.first];
    }
    return MESH_OK;
}

static int open_item(mesh_scope *scope, const mesh_xdmf_item *item, opened **result)
{
    const char *format = mesh_xdmf_get(item->node, "Format", "XML");
    NEW_ZERO(scope, *result, 1);
    opened *from = *result;
    from->item = item;
    if (item->parts) {
        opened *first; /* shows that the file backs the count */
        from->read = read_join;
        return open_item(scope, item->parts, &first);
    }
    if (item->whole) {
        from->read = read_slab;
        return open_item(scope, item->whole, &from->whole);
    }
    if (mesh_xdmf_equal(format, "XML"))
        return open_text(scope, from);
    if (mesh_xdmf_equal(format, "HDF") || mesh_xdmf_equal(format, "HDF5"))
        return open_hdf5(scope, from);
    if (mesh_xdmf_equal(format, "Binary"))
        return open_raw(scope, from);
    return FAIL_ON(scope, item->node,
                   "the Format \"%.40s\" cannot be read, only XML, HDF and Binary", format);
}

int mesh_xdmf_read(mesh_scope *scope, const mesh_xdmf_item *item, mesh_number type, mesh_span span,
                   mesh_datum **values)
{
    SCOPE(work, scope);
    opened *from = NULL;
    ASSERT(span.first >= 0 && span.first <= span.last && span.last <= item->shape.count);
    if (span.first < span.last)
        TRY(open_item(work, item, &from));
    NEW(scope, *values, span.last - span.first);
    return from ? from->read(scope, from, type, span, *values) : MESH_OK;
}

/* Descriptions */

static int describe_child(mesh_scope *scope, mesh_xdmf_node parent, int index, int depth,
                          mesh_xdmf_item *item);

/* The first child has a row of starts, one of strides and one of counts; the second is the whole.
 */
static int describe_slab(mesh_scope *scope, int depth, mesh_xdmf_item *slab)
{
    SCOPE(work, scope);
    mesh_xdmf_item choice;
    mesh_xdmf_item *whole;
    mesh_datum *rows;
    NEW(scope, whole, 1);
    TRY(describe_child(work, slab->node, 0, MESH_XDMF_MAX_DEPTH, &choice));
    TRY(describe_child(scope, slab->node, 1, depth + 1, whole));
    int64_t dims = whole->shape.dims;
    if (choice.shape.count != 3 * dims)
        return FAIL_ON(scope, slab->node,
                       "a HyperSlab of %lld Dimensions needs %lld numbers, not %lld",
                       (long long)dims, 3 * (long long)dims, (long long)choice.shape.count);
    TRY(mesh_xdmf_read(work, &choice, MESH_INT64, (mesh_span){0, 3 * dims}, &rows));
    slab->whole = whole;
    slab->is_integer = whole->is_integer;
    slab->shape = (mesh_xdmf_shape){.dims = (int)dims, .count = 1};
    for (int d = 0; d < dims; d++) {
        int64_t start = slab->start[d] = rows[d].integer;
        int64_t stride = slab->stride[d] = rows[dims + d].integer;
        int64_t count = slab->shape.extent[d] = rows[2 * dims + d].integer;
        int64_t extent = whole->shape.extent[d];
        if (start < 0 || stride < 1 || count < 0 ||
            (count && (start >= extent || count - 1 > (extent - 1 - start) / stride)))
            return FAIL_ON(scope, slab->node, "the HyperSlab reaches outside its array");
        slab->shape.count *= count;
    }
    return MESH_OK;
}

/* The number of parts in JOIN($0, $1, $2), or 0 for any other function. */
static int count_joined(const char *function)
{
    const char *at = mesh_first_word(function, '\0');
    if (strncasecmp(at, "JOIN", strlen("JOIN")) != 0)
        return 0;
    at = mesh_first_word(at + strlen("JOIN"), '\0');
    int count = 0;
    for (; count <= 9 && *at == (count ? ',' : '('); count++) {
        at = mesh_first_word(at + 1, '\0');
        if (at[0] != '$' || at[1] != '0' + count)
            return 0;
        at = mesh_first_word(at + 2, '\0');
    }
    return *at == ')' && !*mesh_first_word(at + 1, '\0') ? count : 0;
}

/* Programs that store a vector's components apart put them together so. */
static int describe_join(mesh_scope *scope, int depth, mesh_xdmf_item *join)
{
    const char *function = mesh_xdmf_get(join->node, "Function", "");
    int count = count_joined(function);
    mesh_xdmf_item *parts;
    if (!count || depth)
        return FAIL_ON(scope, join->node,
                       "the Function \"%.60s\" cannot be read, only a JOIN($0, $1, ...) that is in "
                       "no other DataItem",
                       function);
    NEW(scope, parts, count);
    join->is_integer = true;
    for (int p = 0; p < count; p++) {
        TRY(describe_child(scope, join->node, p, depth + 1, &parts[p]));
        if (parts[p].shape.count != parts->shape.count)
            return FAIL_ON(scope, join->node, "the parts of the JOIN differ in length");
        join->is_integer &= parts[p].is_integer;
    }
    join->parts = parts;
    join->part_count = count;
    join->shape = (mesh_xdmf_shape){2, {parts->shape.count, count}, parts->shape.count * count};
    return MESH_OK;
}

/* HDF5 data may go without Dimensions. */
static int ask_for_shape(mesh_scope *scope, mesh_xdmf_item *item)
{
    SCOPE(work, scope);
    mesh_outside_array array;
    if (!mesh_xdmf_equal(mesh_xdmf_get(item->node, "Format", "XML"), "HDF"))
        return FAIL_ON(scope, item->node, "the DataItem has no Dimensions");
    TRY(find_dataset(work, item->node, &array));
    item->shape = (mesh_xdmf_shape){MESH_MAX(array.dims, 1), {array.count}, array.count};
    memcpy(item->shape.extent, array.extent, (size_t)array.dims * sizeof *array.extent);
    return MESH_OK;
}

static int describe_child(mesh_scope *scope, mesh_xdmf_node parent, int index, int depth,
                          mesh_xdmf_item *item)
{
    SCOPE(work, scope);
    mesh_xdmf_nodes children;
    TRY(mesh_xdmf_children(work, parent, &children));
    mesh_xdmf_node node = mesh_xdmf_find(children, "DataItem", index);
    if (!node.xml)
        return FAIL_ON(scope, parent, "<%s> has %s DataItem%s", parent.xml->name,
                       index ? "too few" : "no", index ? "s" : "");
    const char *kind = mesh_xdmf_type(node, "ItemType", "Uniform");
    const char *type = number_type(node);
    *item = (mesh_xdmf_item){.node = node,
                             .is_integer = strcasestr(type, "Int") || strcasestr(type, "Char") ||
                                           strcasestr(type, "Short")};
    if (mesh_xdmf_equal(kind, "HyperSlab"))
        return depth < MESH_XDMF_MAX_DEPTH ? describe_slab(scope, depth, item)
                                           : FAIL_ON(scope, node, "HyperSlabs are nested too deep");
    if (mesh_xdmf_equal(kind, "Function"))
        return describe_join(scope, depth, item);
    if (!mesh_xdmf_equal(kind, "Uniform"))
        return FAIL_ON(scope, node, "a DataItem of type %.40s cannot be read", kind);
    TRY(mesh_xdmf_shape_of(scope, node, "Dimensions", &item->shape));
    return item->shape.dims ? MESH_OK : ask_for_shape(scope, item);
}

int mesh_xdmf_item_of(mesh_scope *scope, mesh_xdmf_node parent, int index, mesh_xdmf_item *item)
{
    return describe_child(scope, parent, index, 0, item);
}

bool mesh_xdmf_same_item(const mesh_xdmf_item *a, const mesh_xdmf_item *b)
{
    const mesh_xml *x = a->node.xml;
    const mesh_xml *y = b->node.xml;
    if (x == y || !x || !y)
        return x == y;
    return a->shape.count == b->shape.count && a->node.source == b->node.source && !a->whole &&
           !b->whole && x->text && y->text && *x->text && strcmp(x->text, y->text) == 0 &&
           mesh_xdmf_equal(mesh_xdmf_get(a->node, "Format", ""), "HDF");
}
