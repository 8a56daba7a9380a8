/* What a reader makes of a file, as text that a test can compare with what it expects:
 *
 *     node 7: 0 0.5 0
 *     triangle 3: 7 8 9 in 1 5      the tag, the nodes, and the tags of the groups
 *     group 2 5 "wall"              the dimension, the tag and the name
 *     link: 1 0 0 2 ...             with 12 values if it has a transform
 *     pair 0: 9 7                   the link, the image and its master
 *     line 3: 12 0                  from a list, which is a file whose name ends in .list
 *     warning: ...
 *     error: ...                    and then nothing else
 */
#ifndef TESTS_SUPPORT_DUMP_H
#define TESTS_SUPPORT_DUMP_H

#include <mpi.h>

/* Collective. The caller frees the text. Lists have two or three columns, "a b c". */
char *dump_input(MPI_Comm comm, const char *path);

#endif
