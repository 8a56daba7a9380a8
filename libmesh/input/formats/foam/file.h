/* The syntax that all of OpenFOAM's files share: a header, dictionaries and lists.
 *
 *     FoamFile { format binary; class labelList; }       a dictionary
 *     3(4 7 5)    (4 7 5)    3{4}                        lists; the last has three times 4
 *
 * In a binary file, all is text but what stands between the parentheses of a list of numbers.
 */
#ifndef MESH_INPUT_FORMATS_FOAM_FILE_H
#define MESH_INPUT_FORMATS_FOAM_FILE_H

#include "input/formats/common/finite_volume.h"
#include "input/import/data.h"
#include "input/text/words.h"

typedef struct {
    char text[MESH_MAX_WORD];
} foam_word;

typedef struct {
    mesh_source *source;
    foam_word class;
    bool binary, big_endian;
    int label_bytes, scalar_bytes; /* 0 until the header or a list has told */
} foam_file;

/* What a list holds: labels from `least` to `most`, or else `reals` scalars an item. More than one
 * are in parentheses. */
typedef struct {
    const char *what;
    int reals;
    int64_t least, most;
} foam_item;

typedef struct {
    foam_item item;
    int64_t count;
    int64_t place; /* of the count */
    bool uniform;
    int bytes; /* of a binary number, or 0 for text */
} foam_list;

/* Passes spaces and comments, and has the window show the word that follows. */
int mesh_foam_skip_blanks(mesh_scope *scope, foam_file *file);
/* Passes this mark if it comes next. */
int mesh_foam_accept(mesh_scope *scope, foam_file *file, char mark, bool *found);
int mesh_foam_expect(mesh_scope *scope, foam_file *file, char mark);
/* A word, or a string without its quotes. A directive such as #include is an error. */
int mesh_foam_word(mesh_scope *scope, foam_file *file, const char *what, foam_word *word);
/* An item in text. */
int mesh_foam_item(mesh_scope *scope, foam_file *file, foam_item item, mesh_datum *values);
/* Passes what follows a keyword: a dictionary, or all up to and with the semicolon. */
int mesh_foam_skip_value(mesh_scope *scope, foam_file *file);
/* Passes the "List<type>" that may stand before a list. */
int mesh_foam_skip_list_type(mesh_scope *scope, foam_file *file);
/* The scalars in a value of this type, such as "vector", in any case; 0 if it is unknown. */
int mesh_foam_components(const char *type, size_t length);

/* Reads the header. Without one, the class is "". */
int mesh_foam_begin(mesh_scope *scope, mesh_source *source, foam_file *file);
/* Collective. Opens a companion of the input that must have a header. */
int mesh_foam_open(mesh_scope *scope, mesh_source *input, const char *folder, const char *name,
                   foam_file *file);

/* Reads up to the first item of a list whose items are lists or dictionaries. The count is -1 if
 * the file gives none. */
int mesh_foam_outer_list(mesh_scope *scope, foam_file *file, int64_t *count);
/* Reads up to the first item of a list of numbers. The file has room for its count, or else the
 * list is uniform and has at most `uniform_limit` items. */
int mesh_foam_list(mesh_scope *scope, foam_file *file, foam_item item, int64_t uniform_limit,
                   foam_list *list);
/* Reads some of the items, and passes the rest and the list's end. `values` is reserved. */
int mesh_foam_read(mesh_scope *scope, foam_file *file, const foam_list *list, mesh_span wanted,
                   mesh_datum **values);

static inline mesh_span mesh_foam_share(const mesh_range *range)
{
    return (mesh_span){range->first, range->first + range->count};
}

/* groups.c, collective. The patches and the zones, with their groups and periodic faces. */
int mesh_foam_read_patches(mesh_scope *scope, foam_file *file, mesh_finite_volumes *mesh,
                           mesh_raw *raw, int32_t *patch_count);
/* Puts this rank's entities of `range` in groups of dimension `dim`, with tags after `last_tag`. */
int mesh_foam_read_zones(mesh_scope *scope, foam_file *file, int dim, const mesh_range *range,
                         int32_t last_tag, mesh_raw *raw, int32_t *zones);

/* fields.c. The time folders of a case, in the order of their times. */
typedef struct {
    int64_t count;
    struct foam_time {
        const char *name;
        double time;
    } * folder;
    int64_t chosen; /* by mesh.fields, or else the last; -1 if there are none */
    bool has_step;  /* that is the very one that mesh.fields asks for */
} foam_times;

int mesh_foam_find_times(mesh_scope *scope, const mesh_source *input,
                         const mesh_field_choice *choice, foam_times *times);
/* Collective. */
int mesh_foam_read_fields(mesh_scope *scope, mesh_source *input, const foam_times *times,
                          const mesh_finite_volumes *mesh, mesh_raw *raw);

#endif
