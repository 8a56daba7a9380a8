/* The table of the formats that meshprep reads.
 *
 * A row gives a format's name, the kind of clue by which it is recognised, and the function that
 * looks for that clue. Messages list the formats in the order of the rows.
 *
 * A READER row ends with the function that all ranks call to read the file.
 *
 * A PROGRAM row is for a format that needs a library which the commands must not link, because it
 * is slow to load, brings an HDF5 of its own, or crashes on some files. It goes on with what such a
 * file holds, the program (common/program.h), the library that is blamed for a crash, the word that
 * tells the program the format, the feature that the program is part of, and where it runs.
 *
 * The Gmsh SDK also knows UNV, Nastran, Medit and VTK, but without a word it drops their groups and
 * some of their shapes, and scrambles curved cells. So those have readers here.
 */
#ifndef MESH_INPUT_FORMATS_FORMATS_H
#define MESH_INPUT_FORMATS_FORMATS_H

#include "input/formats/common/head.h"
#include "input/import/raw.h"

/* clang-format off */
#define MESH_INPUT_FORMATS(READER, PROGRAM) \
    READER("Gmsh MSH",    MESH_CLUE_KEYWORDS,   mesh_is_msh,     mesh_read_msh) \
    PROGRAM("CGNS",       MESH_CLUE_SIGNATURE,  mesh_is_cgns, \
            MESH_HOLDS_MESH,     "read-cgns", "libcgns", "cgns", MESH_FEATURE_CGNS, \
            MESH_ON_RANK_0) \
    READER("Abaqus .inp", MESH_CLUE_KEYWORDS,   mesh_is_abaqus,  mesh_read_abaqus) \
    PROGRAM("Exodus II",  MESH_CLUE_SIGNATURE,  mesh_is_exodus, \
            MESH_HOLDS_MESH,     "read-exodus", "libnetcdf", "exodus", MESH_FEATURE_NETCDF, \
            MESH_ON_EACH_RANK) \
    READER("SU2",         MESH_CLUE_KEYWORDS,   mesh_is_su2,     mesh_read_su2) \
    READER("UNV",         MESH_CLUE_SIGNATURE,  mesh_is_unv,     mesh_read_unv) \
    READER("Nastran",     MESH_CLUE_GUESS,      mesh_is_nastran, mesh_read_nastran) \
    READER("Medit",       MESH_CLUE_FIRST_WORD, mesh_is_medit,   mesh_read_medit) \
    READER("MED",         MESH_CLUE_SIGNATURE,  mesh_is_med,     mesh_read_med) \
    READER("legacy VTK",  MESH_CLUE_SIGNATURE,  mesh_is_vtk,     mesh_read_vtk) \
    READER("VTU",         MESH_CLUE_SIGNATURE,  mesh_is_vtu,     mesh_read_vtu) \
    READER("OpenFOAM",    MESH_CLUE_FIRST_WORD, mesh_is_foam,    mesh_read_foam) \
    READER("Fluent",      MESH_CLUE_FIRST_WORD, mesh_is_fluent,  mesh_read_fluent) \
    READER("XDMF",        MESH_CLUE_SIGNATURE,  mesh_is_xdmf,    mesh_read_xdmf) \
    PROGRAM("STEP",       MESH_CLUE_SIGNATURE,  mesh_is_step, \
            MESH_HOLDS_GEOMETRY, "read-gmsh", "Gmsh", "step", MESH_FEATURE_GMSH, MESH_ON_RANK_0) \
    PROGRAM("BREP",       MESH_CLUE_SIGNATURE,  mesh_is_brep, \
            MESH_HOLDS_GEOMETRY, "read-gmsh", "Gmsh", "brep", MESH_FEATURE_GMSH, MESH_ON_RANK_0) \
    PROGRAM("files named .geo", MESH_CLUE_NAME, mesh_is_geo, \
            MESH_HOLDS_SCRIPT,   "read-gmsh", "Gmsh", "geo", MESH_FEATURE_GMSH, MESH_ON_RANK_0)
/* clang-format on */

/* Where a file fits several formats, the clue that comes first here decides, and then the row. */
typedef enum {
    MESH_CLUE_KEYWORDS,   /* lines that only this format has */
    MESH_CLUE_SIGNATURE,  /* the file's very beginning */
    MESH_CLUE_FIRST_WORD, /* after any comments */
    MESH_CLUE_NAME,
    MESH_CLUE_GUESS, /* lines that a script could have too */
} mesh_clue;

/* A geometry takes an element size. A script is a geometry that also takes settings. */
typedef enum { MESH_HOLDS_MESH, MESH_HOLDS_GEOMETRY, MESH_HOLDS_SCRIPT } mesh_input_kind;

typedef bool mesh_format_test(const mesh_head *head);
/* Collective. Adds this rank's share of the file to an empty `raw`. */
typedef int mesh_format_reader(mesh_scope *scope, mesh_source *source, mesh_raw *raw);

/* The table declares the functions that it names. */
#define MESH_DECLARE_READER(name, clue, test, reader)                                              \
    mesh_format_test test;                                                                         \
    mesh_format_reader reader;
#define MESH_DECLARE_PROGRAM(name, clue, test, ...) mesh_format_test test;
MESH_INPUT_FORMATS(MESH_DECLARE_READER, MESH_DECLARE_PROGRAM)

#endif
