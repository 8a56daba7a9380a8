#include "core/store/mpiio.h"

#include "core/comm/collective.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HINTS "MESHPREP_IO_HINTS"
#define MODE "MESHPREP_IO_MODE"

/* OMPIO adds some 30 bytes to a path, or to its last part, in a buffer of 256. */
enum { LONGEST_PATH = 180, LONGEST_LAST_PART = 140 };
enum { USUAL_STRIPE = 1 << 20, LARGEST_STRIPE = 1 << 30 };

static char *trim(char *text)
{
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        text[--length] = '\0';
    return text + strspn(text, " ");
}

static int add_hint(mesh_scope *scope, char *item, MPI_Info hints)
{
    char *equals = strchr(item, '=');
    if (!equals || equals == item || !equals[1])
        return FAIL(scope, HINTS ": \"%.100s\" is not key=value; commas separate the hints", item);
    *equals = '\0';
    const char *key = trim(item);
    const char *value = trim(equals + 1);
    if (strpbrk(key, " ;") || strchr(value, '='))
        return FAIL(scope, HINTS ": \"%.100s=%.100s\" is not key=value; commas separate the hints",
                    key, value);
    if (strlen(key) >= MPI_MAX_INFO_KEY || strlen(value) >= MPI_MAX_INFO_VAL)
        return FAIL(scope, HINTS ": the hint \"%.100s\" is too long for this MPI", key);
    MPI_Info_set(hints, key, value);
    return MESH_OK;
}

static void free_hints(void *hints)
{
    MPI_Info_free(hints);
}

int mesh_io_hints(mesh_scope *scope, MPI_Info *hints)
{
    SCOPE(work, scope);
    const mesh_context *context = scope->context;
    const char *setting = context->rank == 0 ? getenv(HINTS) : NULL;
    int64_t length = setting ? (int64_t)strlen(setting) : 0;
    char *text;
    MPI_Info *held;
    *hints = MPI_INFO_NULL;
    TRY(mesh_broadcast(scope, 0, sizeof length, &length));
    if (!length || context->comm == MPI_COMM_NULL)
        return MESH_OK;
    NEW_ZERO(work, text, length + 1);
    if (setting)
        memcpy(text, setting, (size_t)length);
    TRY(mesh_broadcast(scope, 0, length, text));

    NEW(scope, held, 1);
    MPI_Info_create(held);
    mesh_on_release(held, free_hints);
    for (char *item; (item = strsep(&text, ","));)
        if (*trim(item))
            TRY(add_hint(scope, trim(item), *held));
    *hints = *held;
    return MESH_OK;
}

static bool is_plain(const char *text, size_t longest)
{
    return strlen(text) <= longest && !strchr(text, ':');
}

static void close_descriptor(void *descriptor)
{
    if (*(int *)descriptor >= 0)
        close(*(int *)descriptor);
}

/* Moves a descriptor to a number that is free on all ranks, for MPI-IO wants one name from all. */
static int agree_on_number(mesh_scope *scope, const char *path, int *descriptor)
{
    for (;;) {
        int64_t extremes[2] = {*descriptor, -*descriptor};
        TRY(mesh_reduce(scope, MPI_MAX, 2, extremes));
        int highest = (int)extremes[0];
        int lowest = (int)-extremes[1];
        if (highest == lowest)
            return MESH_OK;
        if (*descriptor == highest)
            continue;
        int moved = fcntl(*descriptor, F_DUPFD_CLOEXEC, highest);
        if (moved < 0)
            return FAIL(scope, "%s: cannot open: %s", path, strerror(errno));
        close(*descriptor);
        *descriptor = moved;
    }
}

int mesh_io_name(mesh_scope *scope, const char *path, const char **name)
{
    SCOPE(work, scope);
    int64_t is_awkward = !is_plain(path, LONGEST_PATH);
    *name = path;
    TRY(mesh_reduce(scope, MPI_MAX, 1, &is_awkward));
    if (!is_awkward)
        return MESH_OK;

    /* The descriptor stands for the folder if it can, so that the file may be a new one. */
    const char *slash = strrchr(path, '/');
    const char *rest = slash && slash > path && is_plain(slash, LONGEST_LAST_PART) ? slash : "";
    char *start;
    int *descriptor;
    MESH_ASSIGN(start, mesh_format(work, "%.*s", (int)(strlen(path) - strlen(rest)), path));
    NEW(scope, descriptor, 1);
    *descriptor = open(start, O_PATH | O_CLOEXEC);
    mesh_on_release(descriptor, close_descriptor);
    if (*descriptor < 0)
        return FAIL(scope, "%s: cannot open: %s", start, strerror(errno));
    TRY(agree_on_number(scope, path, descriptor));
    MESH_ASSIGN(*name, mesh_format(scope, "/proc/self/fd/%d%s", *descriptor, rest));
    return MESH_OK;
}

bool mesh_is_disk_error(int cause)
{
    return cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO;
}

/* MPI's classes of errors are coarse, and its texts may have many lines; errno often knows more. */
static int cause_of(int code)
{
    int class;
    if (mesh_is_disk_error(errno) || errno == EMFILE || errno == ENOMEM)
        return errno;
    MPI_Error_class(code, &class);
    const struct {
        int class, cause;
    } causes[] = {{MPI_ERR_NO_SPACE, ENOSPC},     {MPI_ERR_QUOTA, EDQUOT},
                  {MPI_ERR_ACCESS, EACCES},       {MPI_ERR_READ_ONLY, EROFS},
                  {MPI_ERR_NO_SUCH_FILE, ENOENT}, {MPI_ERR_FILE_EXISTS, EEXIST},
                  {MPI_ERR_INFO_VALUE, EINVAL},   {MPI_ERR_ARG, EINVAL}};
    for (int i = 0; i < MESH_LENGTH(causes); i++)
        if (causes[i].class == class)
            return causes[i].cause;
    return EIO;
}

int mesh_io_fail(mesh_scope *scope, const char *name, const char *action, int code)
{
    return FAIL(scope, "%s: cannot %s: %s", name, action, strerror(cause_of(code)));
}

int mesh_io_is_collective(mesh_scope *scope, bool *collective)
{
    enum { AUTOMATIC, COLLECTIVE, INDEPENDENT, MODES };
    static const char *const names[MODES] = {"auto", "collective", "independent"};
    const mesh_context *context = scope->context;
    const char *setting = context->rank == 0 ? getenv(MODE) : NULL;
    int mode = AUTOMATIC;
    int on_this_machine = context->size;
    while (setting && *setting && mode < MODES && strcmp(setting, names[mode]) != 0)
        mode++;
    if (mode == MODES)
        return FAIL(scope, MODE ": \"%.100s\" is not auto, collective or independent", setting);
    TRY(mesh_broadcast(scope, 0, sizeof mode, &mode));
    if (mode == AUTOMATIC)
        TRY(mesh_ranks_on_machine(scope, &on_this_machine));
    *collective = context->size > 1 && (mode == COLLECTIVE || on_this_machine < context->size);
    return MESH_OK;
}

/* The stripe that the user asked for, or else the block that the file system prefers. */
static int64_t alignment_of(const char *path, MPI_Info hints)
{
    char value[32] = "";
    int found = 0;
    struct stat status;
    if (hints != MPI_INFO_NULL)
        MPI_Info_get(hints, "striping_unit", sizeof value - 1, value, &found);
    int64_t unit = strtoll(value, NULL, 10);
    if (unit <= 0)
        unit = stat(path, &status) == 0 ? MESH_MAX(status.st_blksize, USUAL_STRIPE) : USUAL_STRIPE;
    return MESH_MIN(unit, LARGEST_STRIPE);
}

/* ROMIO lists a hint of its own. Open MPI 4 hides that, so there the user's choice has to tell. */
bool mesh_io_is_romio(MPI_File file)
{
    const char *choice = getenv("OMPI_MCA_io");
    if (choice && !strchr(choice, ',') &&
        (strcmp(choice, "^ompio") == 0 || strncmp(choice, "romio", strlen("romio")) == 0))
        return true;
    MPI_Info info;
    int length;
    int found = 0;
    if (MPI_File_get_info(file, &info) != MPI_SUCCESS)
        return false;
    MPI_Info_get_valuelen(info, "romio_filesystem_type", &length, &found);
    MPI_Info_free(&info);
    return found;
}

/* These two return an errno, or 0. */
static int create_directly(const char *path, bool is_private)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, is_private ? 0600 : 0666);
    if (descriptor < 0)
        return errno;
    close(descriptor);
    return 0;
}

static int create_with_hints(const char *name, bool is_private, mesh_io_plan *plan)
{
    const int mode = MPI_MODE_RDWR | MPI_MODE_CREATE | MPI_MODE_EXCL;
    MPI_File file;
    /* MPI-IO takes a new file's permissions from the umask alone. */
    mode_t mask = is_private ? umask(S_IRWXG | S_IRWXO) : 0;
    errno = 0;
    int code = MPI_File_open(MPI_COMM_SELF, name, mode, plan->hints, &file);
    if (is_private)
        umask(mask);
    if (code == MPI_SUCCESS) {
        plan->has_romio = mesh_io_is_romio(file);
        code = MPI_File_close(&file);
    }
    return code == MPI_SUCCESS ? 0 : cause_of(code);
}

static int create_alone(mesh_scope *scope, const char *path, bool is_private, mesh_io_plan *plan,
                        int *cause)
{
    SCOPE(work, scope);
    const char *slash = strrchr(path, '/');
    const char *folder;
    const char *name;
    if (scope->context->size == 1 && plan->hints == MPI_INFO_NULL) {
        *cause = create_directly(path, is_private);
        return MESH_OK;
    }
    /* The system says better than MPI what is wrong with a folder. */
    MESH_ASSIGN(folder, mesh_format(work, "%.*s.", slash ? (int)(slash + 1 - path) : 0, path));
    if (faccessat(AT_FDCWD, folder, W_OK, AT_EACCESS) != 0) {
        *cause = errno;
        return MESH_OK;
    }
    mesh_context alone = mesh_context_on(MPI_COMM_NULL);
    SCOPE_ON(apart, &alone);
    if (mesh_io_name(apart, path, &name) != MESH_OK)
        return FAIL(scope, "%s", alone.error.message);
    *cause = create_with_hints(name, is_private, plan);
    plan->alignment = alignment_of(path, plan->hints);
    return MESH_OK;
}

int mesh_io_create(mesh_scope *scope, const char *path, bool is_private, mesh_io_plan *plan,
                   int *cause)
{
    *cause = 0;
    plan->alignment = USUAL_STRIPE;
    TRY(mesh_io_hints(scope, &plan->hints));
    TRY(mesh_io_is_collective(scope, &plan->collective));
    if (scope->context->rank == 0)
        TRY(create_alone(scope, path, is_private, plan, cause));
    TRY(mesh_broadcast(scope, 0, sizeof plan->has_romio, &plan->has_romio));
    return mesh_broadcast(scope, 0, sizeof plan->alignment, &plan->alignment);
}
