/* write-cgns adf|hdf5 FILE < PLAN: writes a CGNS file with libcgns's upper level.
 *
 *     base DIM
 *     block|zone NAME SIZE... X Y Z ...       structured, or unstructured with one size
 *     section NAME TYPE FIRST LAST NODE...    MIXED has type numbers among the nodes, and each
 *                                             list of NGON_n or NFACE_n follows its length
 *     partial NAME TYPE FIRST LAST            a section without nodes
 *     parents - CELL... POSITION...           of the last section, for each of the two sides
 *     range|list NAME LOCATION INDEX...       a boundary condition
 *     family NAME                             of the last zone or boundary condition
 *     abut NAME DONOR RANGE RANGE TRANSFORM
 *     pair NAME DONOR LOCATION INDEX... INDEX...
 *     periodic CENTER ANGLES SHIFT            of the last connection
 *     link NAME FILE PATH                     in the last zone
 *     solution NAME LOCATION [RANGE]          in the last zone
 *     rind - LAYERS...                        of the last solution
 *     reals|integers NAME VALUE...            likewise
 *     times - TIME...                         of the base
 *     steps SOLUTION...                       of the last zone
 *     dataset NAME                            of the first boundary condition
 *     put PATH INTEGER...                     changes a node's array; without any, deletes the node
 *     version NUMBER                          to claim for the file
 */
#include <cgns_io.h>
#include <cgnslib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 1 << 16 };

static int file, base, zone, dim, axes, connection, abutting, section, solution, unused;
static float version;
static char zone_name[33], solution_path[80];
static double reals[MOST];
static cgsize_t integers[MOST];

static void check(int status)
{
    if (status != CG_OK)
        cg_error_exit();
}

static char *word(void)
{
    return strtok(NULL, " \n");
}

static int numbers(void)
{
    int count = 0;
    for (char *text; count < MOST && (text = word()); count++) {
        reals[count] = strtod(text, NULL);
        integers[count] = (cgsize_t)reals[count];
    }
    return count;
}

static int look_up(const char **names, int count)
{
    const char *name = word();
    while (--count && strcmp(names[count], name) != 0)
        continue;
    return count;
}

static void write_zone(const char *name, int structured)
{
    static const char *const names[] = {"CoordinateX", "CoordinateY", "CoordinateZ"};
    static double values[MOST];
    snprintf(zone_name, sizeof zone_name, "%s", name);
    axes = structured ? dim : 1;
    int nodes = (numbers() - axes) / 3;
    cgsize_t size[9] = {0};
    for (int a = 0; a < axes; a++) {
        size[a] = integers[a];
        size[axes + a] = structured ? size[a] - 1 : 1;
    }
    check(cg_zone_write(file, base, name, size, structured ? Structured : Unstructured, &zone));
    for (int a = 0; a < 3; a++) {
        for (int i = 0; i < nodes; i++)
            values[i] = reals[axes + 3 * i + a];
        check(cg_coord_write(file, base, zone, RealDouble, names[a], values, &unused));
    }
    check(cg_goto(file, base, "Zone_t", zone, NULL));
}

static void write_section(const char *name)
{
    static cgsize_t offsets[MOST];
    ElementType_t type = look_up(ElementTypeName, NofValidElementTypes);
    numbers();
    cgsize_t *nodes = integers + 2;
    if (type != MIXED && type != NGON_n && type != NFACE_n) {
        check(cg_section_write(file, base, zone, name, type, integers[0], integers[1], 0, nodes,
                               &section));
        return;
    }
    for (cgsize_t i = 0, from = 0; i <= integers[1] - integers[0]; i++) {
        int size = (int)nodes[from];
        if (type == MIXED)
            check(cg_npe((ElementType_t)nodes[from], &size));
        int kept = size + (type == MIXED);
        from += size + 1;
        memmove(nodes + offsets[i], nodes + from - kept, (size_t)kept * sizeof *nodes);
        offsets[i + 1] = offsets[i] + kept;
    }
    check(cg_poly_section_write(file, base, zone, name, type, integers[0], integers[1], 0, nodes,
                                offsets, &section));
}

static void write_partial(const char *name)
{
    ElementType_t type = look_up(ElementTypeName, NofValidElementTypes);
    numbers();
    check(cg_section_partial_write(file, base, zone, name, type, integers[0], integers[1], 0,
                                   &section));
}

static void change_node(char *path)
{
    static int narrow[MOST];
    cgsize_t count = numbers();
    for (cgsize_t i = 0; i < count; i++)
        narrow[i] = (int)integers[i];
    int core = 0;
    double root = 0;
    double id = 0;
    check(cg_get_cgio(file, &core) || cg_root_id(file, &root) ||
          cgio_get_node_id(core, root, path, &id));
    if (count) {
        check(cgio_set_dimensions(core, id, "I4", 1, &count) ||
              cgio_write_all_data(core, id, narrow));
        return;
    }
    double parent = 0;
    *strrchr(path, '/') = '\0';
    check(cgio_get_node_id(core, root, path, &parent) || cgio_delete_node(core, parent, id));
}

static void write_condition(const char *name, PointSetType_t kind)
{
    GridLocation_t location = look_up(GridLocationName, NofValidGridLocation);
    int count = numbers() / axes;
    int number;
    check(cg_boco_write(file, base, zone, name, BCWall, kind, count, integers, &number));
    if (location != GridLocationNull)
        check(cg_boco_gridlocation_write(file, base, zone, number, location));
    check(cg_goto(file, base, "Zone_t", zone, "ZoneBC_t", 1, "BC_t", number, NULL));
}

static void write_connection(const char *name)
{
    const char *donor = word();
    if (abutting) {
        numbers();
        int transform[3];
        for (int a = 0; a < axes; a++)
            transform[a] = (int)integers[4 * axes + a];
        check(cg_1to1_write(file, base, zone, name, donor, integers, integers + 2L * axes,
                            transform, &connection));
        return;
    }
    GridLocation_t location = look_up(GridLocationName, NofValidGridLocation);
    int count = numbers() / 2;
    check(cg_conn_write(file, base, zone, name, location, Abutting1to1, PointList, count, integers,
                        donor, Unstructured, PointListDonor, Integer, count, integers + count,
                        &connection));
}

static void write_period(void)
{
    float values[9];
    numbers();
    for (int i = 0; i < 9; i++)
        values[i] = (float)reals[i];
    check((abutting ? cg_1to1_periodic_write : cg_conn_periodic_write)(
        file, base, zone, connection, values, values + 3, values + 6));
}

static void write_solution(const char *name)
{
    GridLocation_t location = look_up(GridLocationName, NofValidGridLocation);
    snprintf(solution_path, sizeof solution_path, "Base/%s/%s", zone_name, name);
    if (numbers())
        check(cg_sol_ptset_write(file, base, zone, name, location, PointRange, 2, integers,
                                 &solution));
    else
        check(cg_sol_write(file, base, zone, name, location, &solution));
    check(cg_goto(file, base, "Zone_t", zone, "FlowSolution_t", solution, NULL));
}

/* Through the core, which takes an array of any length. */
static void write_array(const char *name, int whole)
{
    static int narrow[MOST];
    cgsize_t count = numbers();
    for (cgsize_t i = 0; i < count; i++)
        narrow[i] = (int)integers[i];
    int core;
    double root;
    double parent;
    double id;
    /* libcgns reads a label's full length, whatever the text. */
    const char label[CGIO_MAX_LABEL_LENGTH + 1] = "DataArray_t";
    check(cg_get_cgio(file, &core) || cg_root_id(file, &root) ||
          cgio_get_node_id(core, root, solution_path, &parent) ||
          cgio_new_node(core, parent, name, label, whole ? "I4" : "R8", 1, &count,
                        whole ? (void *)narrow : reals, &id));
}

static void write_rind(void)
{
    int layers[6];
    for (int i = numbers() - 1; i >= 0; i--)
        layers[i] = (int)integers[i];
    check(cg_rind_write(layers));
}

static void write_times(void)
{
    cgsize_t count = numbers();
    check(cg_biter_write(file, base, "Steps", (int)count) ||
          cg_goto(file, base, "BaseIterativeData_t", 1, NULL) ||
          cg_array_write("TimeValues", RealDouble, 1, &count, reals));
}

static void write_steps(const char *name)
{
    static char names[MOST];
    cgsize_t size[2] = {32, 0};
    for (; name; name = word())
        snprintf(names + (size_t)32 * (size_t)size[1]++, 33, "%-32s", name);
    check(cg_ziter_write(file, base, zone, "Steps") ||
          cg_goto(file, base, "Zone_t", zone, "ZoneIterativeData_t", 1, NULL) ||
          cg_array_write("FlowSolutionPointers", Character, 2, size, names));
}

static void obey(const char *command)
{
    if (strcmp(command, "periodic") == 0) {
        write_period();
        return;
    }
    char *name = word();
    if (strcmp(command, "base") == 0) {
        dim = *name - '0';
        check(cg_base_write(file, "Base", dim, 3, &base));
    } else if (strcmp(command, "block") == 0 || strcmp(command, "zone") == 0) {
        write_zone(name, *command == 'b');
    } else if (strcmp(command, "section") == 0) {
        write_section(name);
    } else if (strcmp(command, "partial") == 0) {
        write_partial(name);
    } else if (strcmp(command, "parents") == 0) {
        numbers();
        check(cg_parent_data_write(file, base, zone, section, integers));
    } else if (strcmp(command, "put") == 0) {
        change_node(name);
    } else if (strcmp(command, "range") == 0 || strcmp(command, "list") == 0) {
        write_condition(name, *command == 'r' ? PointRange : PointList);
    } else if (strcmp(command, "family") == 0) {
        check(cg_famname_write(name));
    } else if (strcmp(command, "abut") == 0 || strcmp(command, "pair") == 0) {
        abutting = *command == 'a';
        write_connection(name);
    } else if (strcmp(command, "solution") == 0) {
        write_solution(name);
    } else if (strcmp(command, "reals") == 0 || strcmp(command, "integers") == 0) {
        write_array(name, *command == 'i');
    } else if (strcmp(command, "dataset") == 0) {
        check(cg_dataset_write(file, base, zone, 1, name, BCWall, &unused));
    } else if (strcmp(command, "rind") == 0) {
        write_rind();
    } else if (strcmp(command, "times") == 0) {
        write_times();
    } else if (strcmp(command, "steps") == 0) {
        write_steps(name);
    } else if (strcmp(command, "link") == 0) {
        const char *other = word();
        check(cg_link_write(name, other, word()));
    } else {
        version = strtof(name, NULL);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    check(cg_set_file_type(strcmp(argv[1], "adf") == 0 ? CG_FILE_ADF : CG_FILE_HDF5));
    check(cg_open(argv[2], CG_MODE_WRITE, &file));
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, stdin) > 0;)
        if (*line != '\n')
            obey(strtok(line, " \n"));
    free(line);
    if (version > 0) {
        int core;
        double id;
        check(cg_get_cgio(file, &core) || cg_root_id(file, &id) ||
              cgio_get_node_id(core, id, "CGNSLibraryVersion", &id) ||
              cgio_write_all_data(core, id, &version));
    }
    check(cg_close(file));
    return 0;
}
