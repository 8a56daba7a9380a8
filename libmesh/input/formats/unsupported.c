#include "input/formats/unsupported.h"

#include "input/text/words.h"

#include <string.h>

#define HDF5 "\211HDF\r\n"

/* The first row that fits counts. The beginning is past any spaces and # comments. */
static const struct {
    const char *begins, *holds, *name;
} signatures[] = {
    {HDF5, "meshes", "a Fluent file of the HDF5 kind (write a legacy .cas or .msh)"},
    {HDF5, "tstt", "a MOAB file"},
    {HDF5, "VTKHDF", "a VTKHDF file"},
    {HDF5, "", "an HDF5 file of some other program"},
    {"\37\213", "", "compressed with gzip twice (unpack it first)"},
    {"BZh", "", "compressed with bzip2 (unpack it first)"},
    {"\3757zXZ", "", "compressed with xz (unpack it first)"},
    {"\50\265\57\375", "", "compressed with zstd (unpack it first)"},
    {"PK\3\4", "", "a zip archive (unpack it first)"},
    {"version https://git-lfs", "", "a Git LFS pointer (run git lfs pull)"},
    {"<", "<dolfin", "a DOLFIN XML file"},
    {"<", "<NEKTAR", "a Nektar++ XML file"},
    {"<", "<html", "a web page"},
    {"<", "", "an XML file"},
    {"", "GAMBIT NEUTRAL FILE", "a Gambit neutral file"},
    {"MFEM ", "", "an MFEM mesh"},
    {"solid", "facet", "an STL surface"},
    {"ply", "end_header", "a PLY surface"},
    {"OFF", "", "an OFF surface"},
    {"mesh3d", "", "a Netgen mesh"},
    {"*KEYWORD", "", "an LS-DYNA keyword file"},
    {"", "NBLOCK,", "an Ansys CDB file"},
    {"", "COMSOL", "a COMSOL file"},
    {"", "node id ", "an EnSight geometry file"},
    {"#!TDV", "", "a Tecplot file"},
    {"", "VARIABLES", "a Tecplot file"},
    {"#v00", "", "a Nek5000 mesh"},
    {"ISM", "", "a HOHQMesh ISM file (its ABAQUS format works)"},
    {"", "S      1", "an IGES file"},
    {"", "\nv ", "a Wavefront OBJ surface"},
    {"v ", "", "a Wavefront OBJ surface"},
};

static bool begins(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* An 80-byte title, a count, and 50 bytes per triangle. */
static bool is_binary_stl(const char *head, int64_t length, int64_t size)
{
    return length >= 84 &&
           size == 84 + 50 * (int64_t)mesh_encoding_unit((mesh_encoding){.width = 4}, head + 80);
}

/* The first line has five counts. */
static bool is_ucd(const char *line)
{
    int64_t count;
    for (int i = 0; line && i < 5; i++)
        line = mesh_scan_integer(line + strspn(line, " \t"), &count);
    return line && mesh_is_line_end(line[strspn(line, " \t")]);
}

const char *mesh_name_unsupported(const char *head, int64_t length, int64_t size)
{
    const char *start = mesh_first_word(head, '#');
    enum { TAR_MARK_AT = 257 };
    if (length > TAR_MARK_AT && begins(head + TAR_MARK_AT, "ustar"))
        return "a tar archive (unpack it first)";
    if (is_binary_stl(head, length, size))
        return "an STL surface";
    for (int i = 0; i < MESH_LENGTH(signatures); i++)
        if ((begins(head, signatures[i].begins) || begins(start, signatures[i].begins)) &&
            memmem(head, (size_t)length, signatures[i].holds, strlen(signatures[i].holds)))
            return signatures[i].name;
    return is_ucd(start) ? "an AVS UCD file" : NULL;
}
