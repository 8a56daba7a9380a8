#include "input/formats/common/pipe.h"

#include "input/import/data.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

/* A record is a kind, a size in bytes and that many bytes. The last one is ERROR or CONTENTS, and
 * arrays follow DATA, ELEMENTS and CONTENTS. The kinds are numbers that stray
 * output is unlikely to spell. */
enum { WARNING = 0x6d700101, ERROR, GROUP, ZONE, DATA, ELEMENTS, CONTENTS };

typedef struct {
    int64_t kind, size;
} record;

typedef struct {
    int32_t dim, tag;
    char name[MESH_MAX_NAME + 1];
} group_record;

typedef struct {
    mesh_data_header header;
    int64_t count;
} data_record;

typedef struct {
    int64_t nodes, labels, links, pairs, unoriented;
} contents;

typedef struct {
    mesh_pipe_size sent, expected;
} elements_record;

typedef struct {
    void *pointer; /* its address */
    int64_t count;
    size_t size;
} array;

enum { ARRAYS = 5, LONGEST_RECORD = MESH_MAX_GROUPS * sizeof(int64_t) };

static void list_arrays(mesh_raw *raw, contents count, array arrays[ARRAYS])
{
#define ARRAY(member, length)                                                                      \
    {                                                                                              \
        (void *)&raw->member, count.length, sizeof *raw->member                                    \
    }
    const array list[ARRAYS] = {ARRAY(node_tag, nodes), ARRAY(coords, nodes),
                                ARRAY(node_label, labels), ARRAY(links, links),
                                ARRAY(pairs, pairs)};
    memcpy(arrays, list, sizeof list);
}

static void *memory_of(const array *item)
{
    void *memory;
    memcpy((void *)&memory, item->pointer, sizeof memory);
    return memory;
}

/* If the other end is gone, SIGPIPE ends the program. */
static void send_bytes(const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t step = write(MESH_PIPE_DESCRIPTOR, (const char *)data + done, size - done);
        if (step < 0 && errno != EINTR)
            return;
        done += (size_t)MESH_MAX(step, 0);
    }
}

static void send_record(int kind, const void *data, size_t size)
{
    send_bytes(&(record){kind, (int64_t)size}, sizeof(record));
    send_bytes(data, size);
}

static void send_warning(mesh_context *context, mesh_event event, const char *text)
{
    (void)context;
    if (event == MESH_WARNING)
        send_record(WARNING, text, strlen(text) + 1);
}

static void send_data(mesh_data *data)
{
    size_t count = (size_t)data->count;
    data_record sent;
    memset(&sent, 0, sizeof sent); /* its padding is sent too */
    memcpy(&sent.header, &data->header, sizeof sent.header);
    sent.count = data->count;
    send_record(DATA, &sent, sizeof sent);
    send_bytes(data->keys, count * sizeof *data->keys);
    send_bytes(data->values, count * (size_t)data->header.width * sizeof *data->values);
    FREE(data->keys);
    FREE(data->values);
}

void mesh_pipe_send_elements(mesh_raw *raw, mesh_pipe_size expected)
{
    mesh_elements *elements = &raw->elements;
    const mesh_columns *columns = &elements->columns;
    mesh_pipe_size sent = {elements->nodes.rows, mesh_adjacency_size(&elements->nodes)};
    send_record(ELEMENTS, &(elements_record){sent, expected}, sizeof(elements_record));
    send_bytes(columns->type, (size_t)sent.elements * sizeof *columns->type);
    send_bytes(columns->zone, (size_t)sent.elements * sizeof *columns->zone);
    send_bytes(columns->tag, (size_t)sent.elements * sizeof *columns->tag);
    send_bytes(elements->nodes.values, (size_t)sent.slots * sizeof *elements->nodes.values);
    elements->nodes.rows = 0;
}

static void send_mesh(mesh_raw *raw)
{
    for (int64_t d = 0; d < raw->data_count; d++)
        send_data(raw->data[d]);
    for (int64_t i = 0; i < raw->group_count; i++) {
        group_record group = {.dim = raw->groups[i].dim, .tag = (int32_t)raw->groups[i].tag};
        strncat(group.name, raw->groups[i].name, MESH_MAX_NAME);
        send_record(GROUP, &group, sizeof group);
    }
    for (int64_t i = 1; i < raw->zones.members.rows; i++) {
        mesh_row keys = mesh_adjacency_row(&raw->zones.members, i);
        send_record(ZONE, keys.values, (size_t)keys.count * sizeof *keys.values);
    }
    mesh_pipe_send_elements(raw, (mesh_pipe_size){0});
    mesh_elements_free(&raw->elements);
    contents count = {raw->node_count, raw->label_count, raw->link_count, raw->pair_count,
                      raw->unoriented};
    send_record(CONTENTS, &count, sizeof count);
    array arrays[ARRAYS];
    list_arrays(raw, count, arrays);
    for (int i = 0; i < ARRAYS; i++) {
        send_bytes(memory_of(&arrays[i]), (size_t)arrays[i].count * arrays[i].size);
        mesh_free(memory_of(&arrays[i])); /* so that the machine never holds the mesh twice */
    }
}

static mesh_field_choice parse_choice(int argc, char **argv)
{
    if (argc < MESH_PIPE_NAMES)
        return (mesh_field_choice){0};
    return (mesh_field_choice){.by_name = *argv[MESH_PIPE_BY_NAME] == '1',
                               .rule = (mesh_step_rule)strtol(argv[MESH_PIPE_RULE], NULL, 10),
                               .step = strtoll(argv[MESH_PIPE_STEP], NULL, 10),
                               .time = strtod(argv[MESH_PIPE_TIME], NULL),
                               .count = argc - MESH_PIPE_NAMES,
                               .names = (const char **)argv + MESH_PIPE_NAMES};
}

static int call_reader(mesh_scope *scope, mesh_pipe_reader *reader, int argc, char **argv,
                       mesh_raw *raw)
{
    if (argc < MESH_PIPE_SETTINGS)
        return FAIL(scope, "%s needs a path, a format, a size, an order and a share",
                    program_invocation_short_name);
    int choice_at = MESH_PIPE_SETTINGS;
    while (choice_at < argc && strcmp(argv[choice_at], MESH_PIPE_FIELDS) != 0)
        choice_at++;
    mesh_input input = {.path = argv[MESH_PIPE_PATH],
                        .size = strtod(argv[MESH_PIPE_SIZE], NULL),
                        .order = (int)strtol(argv[MESH_PIPE_ORDER], NULL, 10),
                        .share = (int)strtol(argv[MESH_PIPE_SHARE], NULL, 10),
                        .shares = (int)strtol(argv[MESH_PIPE_SHARES], NULL, 10),
                        .setting_count = choice_at - MESH_PIPE_SETTINGS,
                        .fields = parse_choice(argc - choice_at, argv + choice_at),
                        .settings = (const char *const *)argv + MESH_PIPE_SETTINGS};
    TRY(mesh_raw_new(scope, raw));
    raw->choice = input.fields;
    return reader(scope, &input, argv[MESH_PIPE_FORMAT], raw);
}

int mesh_pipe_serve(mesh_pipe_reader *reader, int argc, char **argv)
{
    /* The poll catches a parent that died before the signal was asked for. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    struct pollfd parent = {.fd = MESH_PIPE_DESCRIPTOR};
    if (poll(&parent, 1, 0) != 0)
        return 2;
    fcntl(MESH_PIPE_DESCRIPTOR, F_SETFD, FD_CLOEXEC);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* A library's HDF5 would lock its input, and give up where the file system has no locks. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);

    mesh_context context = mesh_context_on(MPI_COMM_NULL);
    context.listen = send_warning;
    SCOPE_ON(scope, &context);
    mesh_raw raw;
    if (call_reader(scope, reader, argc, argv, &raw) != MESH_OK) {
        send_record(ERROR, context.error.message, strlen(context.error.message) + 1);
        return 1;
    }
    send_mesh(&raw);
    return 0;
}

static bool receive_bytes(mesh_pipe *from, void *data, size_t size)
{
    for (size_t done = 0; done < size && !from->broken;) {
        ssize_t step = read(from->descriptor, (char *)data + done, size - done);
        from->broken = step == 0 || (step < 0 && errno != EINTR);
        done += (size_t)MESH_MAX(step, 0);
    }
    return !from->broken;
}

/* A library that wrote outside its own memory must not make mesh-partition do the same, so the
 * types are checked here, and the zones once all are known. */
static int receive_elements(mesh_scope *scope, mesh_pipe *from, elements_record batch,
                            mesh_elements *elements)
{
    mesh_columns *columns = &elements->columns;
    mesh_adjacency *nodes = &elements->nodes;
    mesh_pipe_size sent = batch.sent;
    from->broken |= sent.elements < 0 || sent.slots < sent.elements || sent.slots > INT64_MAX / 2;
    if (from->broken)
        return MESH_OK;
    int64_t first = nodes->rows;
    int64_t first_slot = mesh_adjacency_size(nodes);
    int64_t room = MESH_MAX(first + sent.elements, batch.expected.elements);
    RESERVE(scope, columns->type, room);
    RESERVE(scope, columns->zone, room);
    RESERVE(scope, columns->tag, room);
    RESERVE(scope, nodes->offsets, room + 1);
    RESERVE(scope, nodes->values, MESH_MAX(first_slot + sent.slots, batch.expected.slots));
    receive_bytes(from, columns->type + first, (size_t)sent.elements * sizeof *columns->type);
    receive_bytes(from, columns->zone + first, (size_t)sent.elements * sizeof *columns->zone);
    receive_bytes(from, columns->tag + first, (size_t)sent.elements * sizeof *columns->tag);
    receive_bytes(from, nodes->values + first_slot, (size_t)sent.slots * sizeof *nodes->values);
    for (; !from->broken && nodes->rows < first + sent.elements; nodes->rows++) {
        const mesh_type *type = mesh_type_of(columns->type[nodes->rows]);
        from->broken = !type;
        nodes->offsets[nodes->rows + 1] = nodes->offsets[nodes->rows] + (type ? type->nodes : 0);
    }
    from->broken |= mesh_adjacency_size(nodes) != first_slot + sent.slots;
    return MESH_OK;
}

static int receive_arrays(mesh_scope *scope, mesh_pipe *from, contents count, mesh_raw *raw)
{
    array arrays[ARRAYS];
    list_arrays(raw, count, arrays);
    for (int i = 0; i < ARRAYS; i++) {
        void *memory;
        MESH_ASSIGN(memory,
                    mesh_reserve(scope, memory_of(&arrays[i]), arrays[i].count, arrays[i].size));
        mesh_set_pointer(arrays[i].pointer, memory);
        if (!receive_bytes(from, memory, (size_t)arrays[i].count * arrays[i].size))
            return MESH_OK;
    }
    const int32_t *zone = raw->elements.columns.zone;
    for (int64_t i = 0; i < raw->elements.nodes.rows; i++)
        from->broken |= zone[i] < 0 || zone[i] >= raw->zones.members.rows;
    from->broken |= count.labels && count.labels != count.nodes;
    raw->node_count = count.nodes;
    raw->label_count = count.labels;
    raw->link_count = count.links;
    raw->pair_count = count.pairs;
    raw->unoriented = count.unoriented != 0;
    return MESH_OK;
}

static int receive_data(mesh_scope *scope, mesh_pipe *from, data_record *sent, mesh_raw *raw)
{
    mesh_data_header *header = &sent->header;
    header->name[sizeof header->name - 1] = '\0';
    header->trouble[sizeof header->trouble - 1] = '\0';
    from->broken |= !*header->name || header->width < 1 || header->width > MESH_MAX_COMPONENTS ||
                    (header->type != MESH_INT64 && header->type != MESH_REAL) || sent->count < 0 ||
                    sent->count > INT64_MAX / MESH_MAX_COMPONENTS;
    if (from->broken)
        return MESH_OK;
    mesh_data *data;
    TRY(mesh_raw_adopt(scope, raw, header, &data));
    int64_t values = sent->count * header->width;
    RESERVE(scope, data->keys, sent->count);
    RESERVE(scope, data->values, values);
    data->count = sent->count;
    receive_bytes(from, data->keys, (size_t)data->count * sizeof *data->keys);
    receive_bytes(from, data->values, (size_t)values * sizeof *data->values);
    return MESH_OK;
}

int mesh_pipe_receive(mesh_scope *scope, mesh_pipe *from, mesh_raw *raw)
{
    SCOPE(work, scope);
    for (record head; receive_bytes(from, &head, sizeof head);) {
        from->broken = head.kind < WARNING || head.kind > CONTENTS || head.size < 0 ||
                       head.size > LONGEST_RECORD;
        if (from->broken)
            break;
        mesh_scope_release(work);
        void *data;
        MESH_ASSIGN(data, mesh_allocate(work, head.size + (int64_t)sizeof(group_record), 1, true));
        if (!receive_bytes(from, data, (size_t)head.size))
            break;
        if (head.kind == ERROR)
            return FAIL(scope, "%s", (const char *)data);
        if (head.kind == CONTENTS)
            return receive_arrays(scope, from, *(const contents *)data, raw);
        if (head.kind == GROUP) {
            const group_record *group = data;
            TRY(mesh_raw_group(scope, raw, group->dim, group->tag, group->name));
        } else if (head.kind == DATA) {
            from->broken = head.size != sizeof(data_record);
            if (!from->broken)
                TRY(receive_data(scope, from, data, raw));
        } else if (head.kind == ELEMENTS) {
            TRY(receive_elements(scope, from, *(const elements_record *)data, &raw->elements));
        } else if (head.kind == ZONE) {
            int32_t zone;
            TRY(mesh_raw_zone(scope, raw, head.size / (int64_t)sizeof(int64_t), data, &zone));
        } else {
            size_t size = strlen(data) + 1;
            RESERVE(scope, from->warnings, from->warning_size + (int64_t)size);
            memcpy(from->warnings + from->warning_size, data, size);
            from->warning_size += (int64_t)size;
        }
    }
    return MESH_OK;
}
