/* What the stages' commands share: a spec, an input, and a meshprep file for output. All of these
 * functions are collective. */
#ifndef CMD_STAGE_H
#define CMD_STAGE_H

#include "common/command.h"
#include "core/store/target.h"
#include "input/formats/read.h"
#include "stages/run.h"

/* clang-format off */
#define STAGE_SPEC_OPTION {"config", 'c', "SPEC", "a spec, not the stored one: a file or a name such as fv; may be repeated"}
#define STAGE_OUTPUT_OPTION {"output", 'o', "OUT", "write this file, not standard output"}
#define STAGE_IN_PLACE_OPTION {"in-place", 'i', NULL, "replace the input"}

/* Each stage's own options, which mesh-prepare takes too. */
#define STAGE_PARTITION_OPTIONS \
    {"parts", 'n', "PARTS", "the number of parts; by default the number of ranks"}, \
    {"method", 'm', "METHOD", "multilevel (default), metis, scotch, hilbert, morton or file"}, \
    {"set", 0, "NAME=VALUE", "set a constant of a .geo file; may be repeated"}, \
    {"size", 0, "LENGTH", "the size of the elements that Gmsh makes of a geometry"}, \
    {"tags", 0, "FILE", "an XDMF file with tags for a mesh in XDMF; may be repeated"}, \
    {"strict", 0, NULL, "refuse a mesh that has defects, and write nothing"}
#define STAGE_GHOST_OPTIONS \
    {"layers", 'l', "LAYERS", "layers of ghost cells (default 1)"}, \
    {"via", 0, "KIND", "what a layer's cells share: node (default), edge or face"}, \
    {"chain", 0, "CHAIN", "hold this chain, such as cell2cell.cell2node; may be repeated"}
#define STAGE_FACES_OPTIONS \
    {"edges", 0, NULL, "also number the edges of a 3D mesh"}, \
    {"geometry", 0, NULL, "also store measures, centres and area vectors"}, \
    {"distance", 0, "GROUP", "also store each cell's distance to GROUP; may be repeated"}
#define STAGE_LNODES_OPTIONS \
    {"degree", 'd', "DEGREE", "1 to 64 (default 1), or -1 to -3; may be repeated"}, \
    {"coords", 0, NULL, "also write each node's position"}, \
    {"ghosts", 0, NULL, "also write the ghost cells' nodes and the matrix pattern"}
/* clang-format on */

typedef struct {
    mesh_stage_id first;   /* of the stages that the command runs */
    mesh_spec spec;        /* with the line's options for that stage in force */
    mesh_yaml options;     /* those options, as the tree of a spec */
    const char *constants; /* of a .geo file, for the record */
    mesh_input input;
    mesh_file *source;       /* the input, once it is opened as a meshprep file */
    const char *destination; /* NULL for standard output */
    mesh_target *target;
} stage_files;

/* Checks the options, and where the output goes unless there will be none; reads the specs that -c
 * names, or takes the defaults; and finds the input. */
int stage_begin(mesh_scope *scope, command_line *line, mesh_stage_id first, bool with_output,
                stage_files *files);
/* Opens the input as a meshprep file. Takes its spec, or compares it with the one that -c gave. */
int stage_open(mesh_scope *scope, command_line *line, stage_files *files);
/* Reads the input, a mesh of any format or a meshprep file, to be divided into parts. */
int stage_read_mesh(mesh_scope *scope, command_line *line, stage_files *files, mesh_mesh *mesh);
/* Once the input is open or read: gives each of the stages, which have a bit each, the spec with
 * its own options in force and no later stage's, as in a pipe. */
int stage_plan(mesh_scope *scope, command_line *line, const stage_files *files, unsigned stages,
               mesh_job *job);
/* Runs the stages, and puts their output in its place. */
int stage_write(mesh_scope *scope, const stage_files *files, const mesh_job *job,
                const mesh_mesh *mesh);

/* The whole of a command that adds a stage's group to a meshprep file. */
int stage_command(mesh_scope *scope, command_line *line, mesh_stage_id stage);

#endif
