/* Reads one rank's share of an Exodus II file with libnetcdf; see input/formats/common/program.h.
 */
#include "input/formats/common/pipe.h"
#include "input/formats/exodus/exodus.h"

int main(int argc, char **argv)
{
    return mesh_pipe_serve(mesh_read_exodus, argc, argv);
}
