/* What rank 0 has learnt about a file that all ranks read. Private to store/.
 *
 * If every rank asked HDF5, each would read the same few hundred scraps of metadata. So rank 0
 * alone walks the file when it is opened (survey.c), and broadcasts a list of what it found:
 *
 *     path              attribute   kind      what the item holds
 *     /                             folder
 *     /                 parts       integer   its value
 *     /mesh/cell_range              dataset   type, shape, and its numbers, which all ranks need
 *     /mesh/coords                  dataset   type, shape, and the address of its first byte
 *     /notes                        unknown
 *
 * A rank then reads its slices by their addresses, and has no need to open the file in HDF5.
 *
 * The catalogue only ever saves a question. Whatever is odd or damaged is listed as unknown, and a
 * rank that wants it asks HDF5 itself, with the checks and messages that a lone process has.
 * Looking something up never communicates.
 */
#ifndef MESH_CORE_STORE_CATALOGUE_H
#define MESH_CORE_STORE_CATALOGUE_H

#include "core/store/dataset.h"

typedef enum {
    MESH_ITEM_UNKNOWN, /* ask HDF5 */
    MESH_ITEM_ABSENT,
    MESH_ITEM_FOLDER,  /* all its members and attributes have items */
    MESH_ITEM_DATASET, /* all its attributes have items */
    MESH_ITEM_INTEGER, /* this and the next two are attributes */
    MESH_ITEM_REAL,
    MESH_ITEM_TEXT
} mesh_item_kind;

/* Texts and contents are given by their places in the catalogue's bytes. Place 0 holds "". */
typedef struct {
    int64_t path, attribute;
    int64_t contents; /* 0 unless they are in the catalogue */
    mesh_item_kind kind;
    mesh_dataset dataset;
} mesh_item;

typedef struct mesh_catalogue {
    int64_t count, size;
    mesh_item *items; /* by path, and then by attribute */
    char *bytes;
} mesh_catalogue;

/* Collective. Gives a file that rank 0 has open in HDF5 its catalogue. It gets none if there is one
 * rank, or if the ranks' descriptors are not all of the same file. */
int mesh_catalogue_share(mesh_scope *scope, mesh_file *file);
/* Rank 0's part of that: the items, in any order. If it meets anything that it cannot read, it
 * closes the file in HDF5, to be opened afresh. */
int mesh_survey(mesh_scope *scope, mesh_file *file, mesh_catalogue *catalogue);

/* Never NULL; without a catalogue everything is unknown. `attribute` is "" for the object. */
const mesh_item *mesh_catalogue_find(const mesh_file *file, const char *path,
                                     const char *attribute);
/* NULL if the item has none. */
const void *mesh_catalogue_contents(const mesh_file *file, const mesh_item *item);
/* The names in a folder whose item is of the kind MESH_ITEM_FOLDER, in alphabetical order. */
int mesh_catalogue_list(mesh_scope *scope, const mesh_file *file, const char *folder,
                        int64_t *count, char ***names);
/* False only if the object is known to have no attribute but `name`. */
bool mesh_catalogue_may_have_others(const mesh_file *file, const char *path, const char *name);

#endif
