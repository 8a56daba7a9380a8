/* Method scotch: PT-Scotch partitions the distributed graph. The result depends on the ranks. */
#ifndef MESH_STAGES_PARTITION_SCOTCH_H
#define MESH_STAGES_PARTITION_SCOTCH_H

#include "core/base/feature.h"
#include "stages/partition/task.h"

/* What to start MPI with. Scotch 6 refuses less, unless it was built without threads; a later one
 * can be told to use none. */
#define MESH_THREAD_LEVEL (MESH_SCOTCH_MAJOR == 6 ? MPI_THREAD_MULTIPLE : MPI_THREAD_FUNNELED)

mesh_graph_partitioner mesh_partition_with_scotch;

#endif
