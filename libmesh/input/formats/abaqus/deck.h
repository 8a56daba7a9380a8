/* The keyword lines of an Abaqus input file, with its parts and instances unfolded. */
#ifndef MESH_INPUT_FORMATS_ABAQUS_DECK_H
#define MESH_INPUT_FORMATS_ABAQUS_DECK_H

#include "input/formats/abaqus/cards.h"

/* Each instance has labels of its own. Instance 0 stands for all that is outside the parts. */
typedef struct {
    const char *name;
    int64_t first_tag; /* a tag is this plus a label */
    double translation[3];
    double axis[2][3], degrees; /* of a rotation that follows, about the line through two points */
} mesh_abaqus_instance;

typedef struct {
    mesh_source *source; /* with all that it includes */
    int64_t card_count, instance_count;
    mesh_abaqus_card *cards; /* those of a part come once for each of its instances */
    mesh_abaqus_instance *instances;
    int64_t greatest_label;
} mesh_abaqus_deck;

/* Collective. Leaves the source with the syntax of data lines. */
int mesh_abaqus_deck_new(mesh_scope *scope, mesh_source *source, mesh_abaqus_deck *deck);

/* The instance whose name is the first `length` characters of `name`, or -1. */
int64_t mesh_abaqus_find_instance(const mesh_abaqus_deck *deck, const char *name, size_t length);

/* Reads a label of an instance's and gives its tag. */
static inline int mesh_abaqus_tag(mesh_scope *scope, const mesh_abaqus_deck *deck, int64_t instance,
                                  const char *what, int64_t *tag)
{
    TRY(mesh_source_integer(scope, deck->source, what, 0, deck->greatest_label, tag));
    *tag += deck->instances[instance].first_tag;
    return MESH_OK;
}

#endif
