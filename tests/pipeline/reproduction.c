/* What a solver relies on: element_nodes, face_code and the public kernels make a continuous space
 * that holds the polynomials, under any partition. */
#include "meshprep/hanging.h"
#include "support/forests.h"
#include "support/h5.h"
#include "support/run.h"

#include <math.h>

TestSuite(reproduction, IN_SCRATCH_FOLDER);

enum { MOST_DEGREE = 5, MOST_SLOTS = 6 * 6 * 6 };

static double polynomial(int degree, const double x[3])
{
    return pow(0.31 * x[0] - 0.23 * x[1] + 0.17 * x[2] + 0.1, degree) +
           pow(0.13 * x[0] + 0.29 * x[1] - 0.37 * x[2] - 0.2, degree);
}

typedef struct {
    int dim, degree;
    double points[MOST_DEGREE + 1], matrix[(MOST_DEGREE + 1) * (MOST_DEGREE + 1)];
    ragged cell2node, element_nodes;
    numbers face_code;
    reals coords, node_coords;
} space;

static void position_of_slot(const space *s, int64_t cell, int slot, double x[3])
{
    const int64_t *corners = s->cell2node.row[cell].at;
    const double *origin = s->coords.at + 3 * corners[0];
    for (int a = 0; a < 3; a++) {
        x[a] = origin[a];
        for (int d = 0, rest = slot; d < s->dim; d++, rest /= s->degree + 1)
            x[a] += (s->points[rest % (s->degree + 1)] + 1) / 2 *
                    (s->coords.at[3 * corners[mesh_z_order(1 << d)] + a] - origin[a]);
    }
}

static void check_cell(const space *s, int64_t cell, int64_t first_row)
{
    numbers nodes = s->element_nodes.row[cell];
    double values[MOST_SLOTS] = {0};
    for (int i = 0; i < nodes.count; i++)
        values[i] = polynomial(s->degree, s->node_coords.at + 3 * (first_row + nodes.at[i]));
    meshprep_hanging_interpolate(s->dim, s->degree, s->matrix, (int)s->face_code.at[cell], 1,
                                 values);
    for (int i = 0; i < nodes.count; i++) {
        double x[3] = {0};
        position_of_slot(s, cell, i, x);
        if (!(fabs(values[i] - polynomial(s->degree, x)) < 1e-12))
            cr_assert_fail("degree %d, cell %ld, slot %d: %.15g, not %.15g", s->degree, cell, i,
                           values[i], polynomial(s->degree, x));
    }
}

static void check_degree(const char *file, int dim, int degree)
{
    const char *group = text_of("/lnodes/%d", degree);
    space s = {.dim = dim,
               .degree = degree,
               .cell2node = h5_ragged(file, "/mesh/cell2node"),
               .coords = h5_reals(file, "/mesh/coords"),
               .element_nodes = h5_ragged(file, text_of("%s/element_nodes", group)),
               .face_code = h5_numbers(file, text_of("%s/face_code", group)),
               .node_coords = h5_reals(file, text_of("%s/coords", group))};
    meshprep_lobatto(degree, s.points, NULL);
    meshprep_hanging_matrix(degree, s.matrix);
    cr_assert_gt(distinct(s.face_code).count, 1 << dim);
    numbers range = h5_numbers(file, "/mesh/cell_range");
    numbers start = h5_numbers(file, text_of("%s/node/start", group));
    for (int64_t p = 0; p + 1 < range.count; p++)
        for (int64_t cell = range.at[p]; cell < range.at[p + 1]; cell++)
            check_cell(&s, cell, start.at[p]);
}

static void check_method(const char *method, int ranks)
{
    for (int dim = 2; dim <= 3; dim++) {
        test_mesh mesh = grid((grid_plan){
            .n = {3, 2, dim == 3 ? 2 : 0}, .seed = ranks, .rotate = true, .shuffle = true});
        for (test_node *node = mesh.node; node < mesh.node + mesh.node_count; node++) {
            node->x[0] += 0.3 * node->x[1] - 0.2 * node->x[2];
            node->x[1] += 0.4 * node->x[2];
        }
        write_msh(&mesh, "in.msh");
        write_octants(random_octants(&mesh, 12, 7 - dim, ranks), "octants.txt");
        write_file("spec.yaml", "refine: [{octants: octants.txt}]\n");
        run_ok("mesh-partition -c spec.yaml -m %s -n 11 -o out.h5 in.msh &&"
               "%s mesh-lnodes -d 1 -d 2 -d 3 -d 4 -d 5 --coords -i out.h5",
               method, on_ranks(ranks));
        for (int degree = 1; degree <= MOST_DEGREE; degree++)
            check_degree("out.h5", dim, degree);
    }
}

Test(reproduction, polynomials_survive_hanging_nodes_with_metis)
{
    check_method("metis", 1);
}

Test(reproduction, polynomials_survive_hanging_nodes_with_hilbert)
{
    check_method("hilbert", 3);
}
