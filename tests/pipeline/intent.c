/* What an input means beyond its cells: which way its surfaces point, where its geometry is, and
 * what it has left out. */
#include "support/h5.h"
#include "support/reading.h"
#include "support/stages.h"

#include <math.h>
#include <string.h>

TestSuite(intent, IN_SCRATCH_FOLDER);

static void assert_says(outcome result, const char *words)
{
    cr_assert(strstr(result.err, words), "%s", result.err);
}

/* Has the sign of the x component of a flat face's or a straight line's normal. */
static double normal_along_x(const mesh_shape *shape, const double *x)
{
    const double *last = x + 3 * (int64_t)(shape->corners - 1);
    if (shape->dim == 1)
        return last[1] - x[1];
    return (x[4] - x[1]) * (last[2] - x[2]) - (x[5] - x[2]) * (last[1] - x[1]);
}

static void assert_all_point(const char *file, entity_kind kind, int sign)
{
    model *m = model_of(file);
    cr_assert_gt(count_of(m, kind), 0);
    for (int64_t i = 0; i < count_of(m, kind); i++)
        cr_assert_gt(sign * normal_along_x(type_of(m, kind, i)->shape, positions_of(m, kind, i)),
                     0);
}

/* Turns the elements of a group that lies in a plane x = c. */
static void point_group(test_mesh *mesh, const char *name, int sign)
{
    for (test_element *e = mesh->element; e < mesh->element + mesh->element_count; e++) {
        if (!(e->groups & group_bit(mesh, name)))
            continue;
        double x[4][3] = {0};
        numbers mirrored = repeated(e->type->nodes, 0);
        for (int c = 0; c < e->type->shape->corners; c++)
            memcpy(x[c], mesh->node[e->nodes.at[c]].x, sizeof *x);
        for (int k = 0; k < e->type->nodes; k++)
            mirrored.at[k] = e->nodes.at[e->type->mirror[k]];
        if (sign * normal_along_x(e->type->shape, (double *)x) < 0)
            e->nodes = mirrored;
    }
}

Test(intent, an_interior_surface_keeps_its_orientation_and_the_boundary_points_out)
{
    static const char *const specs[] = {"mesh: {bisect: 1, elevate: 2}",
                                        "refine: [{level: 1, group: first}]"};
    for (int i = 0; i < 8; i++) {
        int sign = i & 1 ? 1 : -1;
        bool forest = i & 2;
        int ranks = i % 3 ? 1 : 3;
        test_mesh mesh = grid((grid_plan){.n = {2, 2, i & 4 ? 2 : 0},
                                          .fill = forest ? TENSOR : MIXED,
                                          .seed = (uint64_t)i,
                                          .rotate = true,
                                          .shuffle = true,
                                          .periodic = 1,
                                          .baffle = true});
        point_group(&mesh, "baffle", sign);
        point_group(&mesh, "xmin", 1);
        write_inputs(&mesh, specs[forest]);
        run_ok("%s mesh-partition -n 5 -c spec.yaml -o out.h5 in.msh", on_ranks(ranks));
        for (int inside = 0; inside < 2; inside++) {
            run_ok("%s mesh-export --group %s -o group.msh out.h5", on_ranks(ranks),
                   inside ? "baffle" : "xmin");
            run_ok("mesh-partition -o group.h5 group.msh");
            assert_all_point("group.h5", CELL, inside ? sign : -1);
        }
    }
}

/* A unit square, whose curve 2 runs along y at x = 1; and a cube whose surface 1 points along x. */
#define SQUARE                                                                                     \
    "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};\n"    \
    "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};\n"                    \
    "Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve{:} = 3;\n"
#define CUBE                                                                                       \
    SQUARE "Rotate {{0, 1, 0}, {0, 0, 0}, Pi / 2} { Surface{1}; }\n"                               \
           "Extrude {1, 0, 0} { Surface{1}; Layers{1}; }\n"

Test(intent, a_negative_physical_tag_reverses_its_elements_in_every_format)
{
    static const char *const files[] = {"in.geo", "2.msh", "2b.msh", "40.msh", "41.msh", "41b.msh"};
    for (int i = 0; i < 4; i++) {
        int dim = 2 + i / 2;
        int sign = i % 2 ? 1 : -1;
        write_file(
            "in.geo",
            dim == 2 ? SQUARE "Physical Surface(1) = {1}; Physical Curve(5) = {%d * 2};\n%s"
                     : CUBE "Physical Volume(1) = {1}; Physical Surface(5) = {%d};\n%s",
            sign,
            "Mesh.ElementOrder = 2; Mesh 3;\n"
            "Mesh.MshFileVersion = 4.0; Save \"40.msh\";\n"
            "Mesh.MshFileVersion = 2.2; Save \"2.msh\"; Mesh.Binary = 1; Save \"2b.msh\";\n"
            "Mesh.MshFileVersion = 4.1; Save \"41b.msh\"; Mesh.Binary = 0; Save \"41.msh\";\n");
        for (int f = 0; f < (sign < 0 ? LENGTH(files) : 1); f++) {
            run_ok("%s mesh-partition -o out.h5 %s", on_ranks(f % 2 ? 3 : 1), files[f]);
            assert_all_point("out.h5", BND, sign);
        }
    }
    /* Gmsh itself writes no sign in version 2, but reads one. */
    write_file("in.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
               "$EndNodes\n$Elements\n2\n1 2 0 1 2 3\n2 1 1 -5 1 3\n$EndElements\n");
    run_ok("mesh-partition -o out.h5 in.msh");
    assert_all_point("out.h5", BND, -1);
}

static void assert_boundary_on_unit_sphere(void)
{
    model *m = model_of("out.h5");
    cr_assert_gt(count_of(m, BND), 0);
    for (int64_t i = 0; i < count_of(m, BND); i++) {
        const double *x = positions_of(m, BND, i);
        cr_assert_eq(type_of(m, BND, i)->order, 2);
        for (int64_t k = 0; k < type_of(m, BND, i)->nodes; k++)
            cr_assert_float_eq(distance_between(x + 3 * k, (double[3]){0}), 1, 1e-7);
    }
}

Test(intent, elevating_a_geometry_follows_its_surface)
{
    static const char *const bodies[] = {
        "Disk(1) = {0, 0, 0, 1}; Recombine Surface{1};",
        "Sphere(1) = {0, 0, 0, 1}; Save \"in.brep\"; Save \"in.step\";"};
    static const char *const files[] = {"in.geo", "in.geo", "in.brep", "in.step"};
    write_file("spec.yaml", "mesh: {elevate: 2, size: 0.7}");
    for (int i = 0; i < LENGTH(files); i++) {
        write_file("in.geo", "SetFactory(\"OpenCASCADE\");\n%s\n", bodies[i > 0]);
        run_ok("%s mesh-partition -c spec.yaml -o out.h5 %s", on_ranks(i % 2 ? 3 : 1), files[i]);
        assert_boundary_on_unit_sphere();
    }
}

Test(intent, elevating_a_periodic_geometry_pairs_the_new_nodes)
{
    write_file("in.geo", SQUARE "Transfinite Surface{1}; Recombine Surface{1};\n"
                                "Periodic Curve{2} = {-4} Translate {1, 0, 0};\n");
    write_file("spec.yaml", "mesh: {elevate: 2}");
    run_ok("mesh-partition -c spec.yaml -o out.h5 in.geo");
    cr_assert_eq(count_of(check_file("out.h5"), NODE), 20); /* 4 columns of 5 */
}

Test(intent, a_model_whose_cells_were_not_saved_gets_a_warning)
{
    for (int dim = 2; dim <= 3; dim++) {
        const char *words = dim == 2 ? "its surfaces are left out" : "its volumes are left out";
        write_file("in.geo", "%s Mesh 3; Save \"in.msh\";\n",
                   dim == 2 ? SQUARE "Physical Curve(1) = {2};"
                            : CUBE "Physical Surface(1) = {1};");
        outcome script = run_ok("mesh-partition -o out.h5 in.geo");
        outcome saved = run_ok("%s mesh-partition -o out.h5 in.msh", on_ranks(3));
        assert_says(script, words);
        assert_says(saved, words);
    }
}

Test(intent, a_remark_after_column_80_is_no_part_of_a_card)
{
    write_file("plain.bdf", "GRID,1,,0.,0.,0.\nGRID,2,,1.,2.,3.\nCROD,1,1,1,2\nENDDATA\n");
    check_reading("remarks.bdf",
                  text_of("%-80smoved 1,5 mm\n%-80sa, b\n%-80sGRID,9\n%-80s7\nENDDATA\n",
                          "GRID    1               0.      0.      0.", "GRID,2,,1.,2.,3.", "",
                          "CROD,1,1,1,2"),
                  dump_of("plain.bdf"));
}

Test(intent, no_element_is_skipped_without_a_word)
{
    static const char nodes[] = "GRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\nCROD,1,1,1,2\n";
    write_file("in.bdf",
               "%sCELAS2,2,1.,1\nRBE2,3,1,123,2\nCELAS2,4,1.,2\nCORD2R,1\nTEMP,1,1,9.\nENDDATA\n",
               nodes);
    write_file("in.inp", "*NODE\n1,0,0\n2,1,0\n*ELEMENT,TYPE=T2D2\n1,1,2\n"
                         "*ELEMENT,TYPE=MASS,ELSET=lumps\n2,1\n** a comment\n3,2\n4,2\n");
    for (int ranks = 1; ranks <= 3; ranks += 2) {
        outcome nastran = run_ok("%s mesh-partition -o out.h5 in.bdf", on_ranks(ranks));
        outcome abaqus = run_ok("%s mesh-partition -o out.h5 in.inp", on_ranks(ranks));
        assert_says(nastran, "cells: 2 CELAS2, 1 RBE2\n");
        assert_says(nastran, "left out the data \"TEMP\"");
        assert_says(abaqus, "dropped 3 elements of type MASS, in set \"lumps\"\n");
    }
    check_refusal("in.bdf", text_of("%sCQAXI,2,1,1,2,3,4\nENDDATA\n", nodes),
                  "CQAXI cannot be read");
}

Test(intent, vtk_values_may_follow_their_keyword_on_its_line)
{
    static const char head[] = "# vtk DataFile Version 3.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n";
    static const char body[] =
        "POINTS 3 float\n0 0 0 1 0 0 0 1 0\nCELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n"
        "CELL_DATA 1\nVECTORS v float\n1 2 3\nSCALARS material int 1\n"
        "LOOKUP_TABLE default\n7\n";
    write_file("lines.vtk", "%s%s", head, body);
    cr_assert(strstr(dump_of("lines.vtk"), "0 1 2 in 7"), "%s", dump_of("lines.vtk"));
    check_reading("line.vtk", text_of("%s%s", head, replaced(body, "\n", " ")),
                  dump_of("lines.vtk"));
}
