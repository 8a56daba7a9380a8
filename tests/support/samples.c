#include "support/samples.h"

#include "support/meshes.h"

#include <string.h>

static const struct {
    grid_plan plan;
    const char *spec;
} samples[SAMPLES] = {
    [SOLID_SAMPLE] =
        {{.n = {3, 2, 2}, .fill = MIXED, .seed = 4, UNTIDY, .periodic = 1},
         "ghost: {via: face, complete_nodes: false, fem: fortran,\n"
         "        store: [node2cell, cell2cell, node2bnd, cell2bnd]}\n"
         "faces: {store: [cell2cellFace, node2face, node2edge, edge2cell, edge2face]}\n"
         "partition: {interior_first: true}\n"},
    [REFINED_SAMPLE] =
        {{.n = {3, 2, 1}, .seed = 2, UNTIDY, .order = 2, .warp = 0.03, .wires = true},
         "refine: [{level: 1, group: first}]\n"
         "ghost: {fem: c}\n"},
    [PLANE_SAMPLE] = {{.n = {7, 1}, .fill = MIXED, .seed = 3, UNTIDY, .order = 3, .periodic = 2},
                      "ghost: {chains: [cell2cell.cell2cell, cell2cell.cell2face], fem: c}\n"},
    [LINE_SAMPLE] = {{.n = {3}}, "ghost: {fem: c}\n"},
};

const char *make_sample(sample which, int parts)
{
    test_mesh mesh = grid(samples[which].plan);
    const char *file = text_of("sample-%d-%d.h5", which, parts);
    write_msh(&mesh, "sample.msh");
    write_file("sample.yaml", "%s", samples[which].spec);
    run_ok("mesh-partition -c sample.yaml -m hilbert -n %d sample.msh | mesh-ghost | "
           "mesh-faces --edges | mesh-lnodes -d 3 -d -1 --coords > %s",
           parts, file);
    return file;
}

meshprep_part *load_part(const char *file, int index)
{
    meshprep_part *part;
    SUCCEEDS(meshprep_part_load_one(file, index, &part));
    return part;
}

const char *launched_on(int ranks)
{
    return ranks > 1 ? on_ranks(ranks) : lone_start_variables();
}

void assert_failure(int status, const char *words)
{
    cr_assert(status == MESHPREP_FAILED, "no failure with \"%s\"", words);
    cr_assert(strstr(meshprep_error(), words), "no \"%s\" in: %s", words, meshprep_error());
}
