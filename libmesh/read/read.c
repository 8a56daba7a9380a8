#include "read/read.h"

#include "comm/collective.h"
#include "read/formats.h"

int mesh_read_input(mesh_scope *scope, const mesh_input *input, mesh_raw *raw)
{
    SCOPE(work, scope);
    mesh_source *source;
    TRY(mesh_raw_new(scope, raw));
    TRY(mesh_source_open(work, input->path, input->name, &source));
    TRY(mesh_read_msh(scope, source, raw));
    return mesh_agree(scope);
}
