#include "input/formats/cgns/ngon.h"

#include "input/formats/cgns/parents.h"

#include <stdlib.h>

typedef struct {
    cgns_model *model;
    cgns_block *block;
    mesh_set many_sided; /* the rows of the polygons that have more than four corners */
    int dim;             /* of cells that are given by faces */
    int64_t face_end;    /* the row after the last face */
    uint8_t *uses;       /* per row of the block before that: by no cell, one, or more */
} builder;

/* Up to version 3.3, each list begins with its length. This takes the lengths out. */
static int split_counted(mesh_scope *scope, const tree_node *array, int64_t count,
                         mesh_adjacency *lists)
{
    NEW_ZERO(scope, lists->offsets, lists->rows + 1);
    int64_t from = 0;
    int64_t to = 0;
    for (int64_t i = 0; i < lists->rows; i++) {
        if (from == count || lists->values[from] < 1 || lists->values[from] >= count - from)
            return FAIL_ON(scope, array, "list %ld is empty or cut short", i + 1);
        for (int64_t left = lists->values[from++]; left > 0; left--)
            lists->values[to++] = lists->values[from++];
        lists->offsets[i + 1] = to;
    }
    if (from < count)
        return FAIL_ON(scope, array, "it has %ld values more than its elements need", count - from);
    return MESH_OK;
}

/* A row for each element, which is not empty: the nodes of a polygon, or the faces of a cell. */
static int read_lists(mesh_scope *scope, const section_head *head, mesh_adjacency *lists)
{
    const tree_node *starts = tree_named(&head->children, "ElementStartOffset");
    const tree_node *array;
    int64_t count;
    *lists = (mesh_adjacency){.rows = section_size(head)};
    TRY(tree_need(scope, head->node, &head->children, "ElementConnectivity", &array));
    TRY(tree_integers(scope, array, lists->rows, &count, &lists->values));
    if (!starts)
        return split_counted(scope, array, count, lists);
    TRY(tree_integers(scope, starts, lists->rows + 1, NULL, &lists->offsets));
    if (lists->offsets[0] != 0 || !mesh_is_ascending(lists->rows + 1, lists->offsets) ||
        mesh_adjacency_size(lists) != count)
        return FAIL_ON(scope, starts, "it does not rise from 0 to the %ld values of %s", count,
                       array->name);
    return MESH_OK;
}

/* A point takes the place of an element that has no type. */
static int add_element(mesh_scope *scope, builder *b, const mesh_type *type, int64_t number,
                       const int64_t *nodes)
{
    int64_t any_node = b->block->first_node + 1;
    return mesh_raw_element(scope, b->model->raw, type ? type : mesh_type_find(MESH_POINT, 1, true),
                            0, b->model->last_tag + number, type ? nodes : &any_node);
}

static int add_polygons(mesh_scope *scope, builder *b, const section_head *head)
{
    SCOPE(work, scope);
    const mesh_adjacency *rows = &b->model->raw->elements.nodes;
    mesh_adjacency lists;
    TRY(read_lists(work, head, &lists));
    TRY(section_record(b->model, b->block, head, rows->rows));
    for (int64_t i = 0; i < lists.rows; i++) {
        int64_t count = mesh_adjacency_row(&lists, i).count;
        int64_t *nodes = lists.values + lists.offsets[i];
        TRY(section_tag_nodes(scope, b->block, head->node, head->first + i, count, nodes));
        mesh_loop loop = mesh_loop_of(count, nodes);
        if (loop.corners > MESH_MAX_FACE_CORNERS)
            TRY(mesh_set_add(scope, &b->many_sided, rows->rows));
        TRY(add_element(scope, b, mesh_loop_type(&loop), head->first + i, loop.node));
    }
    return MESH_OK;
}

/* A face with a negative number points into the cell. It may be in an ordinary section. */
static int add_face(mesh_scope *scope, builder *b, const tree_node *source, int64_t number,
                    mesh_polyhedron *cell)
{
    const mesh_elements *elements = &b->model->raw->elements;
    int64_t row;
    TRY(block_row(scope, b->block, source, (int64_t[3]){labs(number)}, &row));
    const mesh_type *type = mesh_element_type(elements, row);
    if (row >= b->face_end || type->shape->dim >= b->dim || type->order > 1)
        return FAIL_ON(scope, source, "element %ld is not a straight face", labs(number));
    mesh_loop loop = mesh_loop_of(type->nodes, mesh_adjacency_row(&elements->nodes, row).values);
    if (mesh_set_find(&b->many_sided, row) >= 0)
        loop.corners = MESH_MAX_FACE_CORNERS + 1;
    mesh_polyhedron_add(cell, number < 0 ? mesh_loop_reversed(loop) : loop);
    uint8_t *uses = &b->uses[row - b->block->first_row];
    *uses = (uint8_t)MESH_MIN(*uses + 1, 2);
    return MESH_OK;
}

/* The lists have the faces of the elements that `head` numbers. */
static int add_cells(mesh_scope *scope, builder *b, const section_head *head,
                     const mesh_adjacency *lists)
{
    int64_t row = b->model->raw->elements.nodes.rows;
    for (int64_t i = 0; i < lists->rows; i++) {
        mesh_row faces = mesh_adjacency_row(lists, i);
        mesh_polyhedron cell = {.dim = b->dim};
        int64_t nodes[MESH_MAX_CORNERS];
        if (faces.count <= b->dim)
            return FAIL_ON(scope, head->node, "cell %ld has %ld faces, too few to close it",
                           head->first + i, faces.count);
        for (int64_t k = 0; k < faces.count; k++)
            TRY(add_face(scope, b, head->node, faces.values[k], &cell));
        const mesh_type *type = mesh_polyhedron_type(&cell, nodes);
        if (!type)
            mesh_misfits_add(&b->model->misfits[b->dim], head->first + i);
        TRY(add_element(scope, b, type, head->first + i, nodes));
    }
    /* Many programs give the faces no signs. */
    b->model->raw->unoriented = true;
    return section_record(b->model, b->block, head, row);
}

static int add_listed_cells(mesh_scope *scope, builder *b, const section_head *head)
{
    SCOPE(work, scope);
    mesh_adjacency lists;
    int64_t row = b->model->raw->elements.nodes.rows;
    TRY(read_lists(work, head, &lists));
    TRY(add_cells(scope, b, head, &lists));
    return section_group(scope, b->model, head, row);
}

/* A face as one of its parents has it. */
typedef struct {
    int64_t cell, face;
} side;

static bool is_ordinary_cell(const builder *b, int64_t number)
{
    int64_t row = block_find_element(b->block, number);
    return row >= 0 && mesh_element_shape(&b->model->raw->elements, row)->dim >= b->dim;
}

static int list_sides(mesh_scope *scope, const builder *b, const section_head *head, int64_t *count,
                      side **sides)
{
    SCOPE(work, scope);
    int64_t faces = section_size(head);
    int64_t *cells;
    TRY(parents_read(work, head, &cells));
    for (int64_t i = 0; cells && i < 2 * faces; i++) {
        int64_t face = head->first + i % faces;
        if (cells[i] > 0 && !is_ordinary_cell(b, cells[i]))
            PUSH(scope, *sides, *count, (side){cells[i], i < faces ? face : -face});
    }
    return MESH_OK;
}

/* Parents may count the cells from 1, whatever numbers the faces have. The cells then get the
 * numbers after those of all sections. */
static void renumber_apart(const cgns_block *block, section_head *cells)
{
    int64_t last = 0;
    bool overlaps = false;
    for (int64_t s = 0; s < block->section_count; s++) {
        const cgns_section *other = &block->sections[s];
        last = MESH_MAX(last, other->last);
        overlaps |= other->first <= cells->last && cells->first <= other->last;
    }
    if (!overlaps)
        return;
    cells->last = last + section_size(cells);
    cells->first = last + 1;
}

/* Without NFACE_n, the cells are those that the faces name as their parents. */
static int add_parent_cells(mesh_scope *scope, builder *b, int64_t count, const section_head *heads)
{
    SCOPE(work, scope);
    side *sides = NULL;
    int64_t side_count = 0;
    for (int64_t h = 0; h < count; h++)
        TRY(list_sides(work, b, &heads[h], &side_count, &sides));
    if (!sides)
        return MESH_OK;
    section_head cells = {.node = &b->block->node, .first = MESH_NONE};
    for (int64_t s = 0; s < side_count; s++) {
        cells.first = MESH_MIN(cells.first, sides[s].cell);
        cells.last = MESH_MAX(cells.last, sides[s].cell);
    }
    if (section_size(&cells) > side_count)
        return FAIL_ON(scope, cells.node, "it has too few faces for the parents %ld to %ld",
                       cells.first, cells.last);

    mesh_adjacency lists;
    TRY(mesh_adjacency_new(work, MESH_CELL, MESH_FACE, section_size(&cells), &lists));
    for (int64_t s = 0; s < side_count; s++)
        lists.offsets[sides[s].cell - cells.first + 1]++;
    TRY(mesh_adjacency_allocate(work, &lists, false));
    for (int64_t s = 0; s < side_count; s++)
        lists.values[lists.offsets[sides[s].cell - cells.first]++] = sides[s].face;
    mesh_rewind(lists.rows, lists.offsets);
    renumber_apart(b->block, &cells);
    return add_cells(scope, b, &cells, &lists);
}

/* Of several sections of faces, one that lies wholly on the boundary is a patch of it. */
static int settle_faces(mesh_scope *scope, builder *b, const section_head *head,
                        cgns_section *section, bool has_others)
{
    bool is_patch = has_others;
    for (int64_t i = 0; i < section_size(head); i++)
        is_patch &= b->uses[section->row + i - b->block->first_row] == 1;
    section->is_scaffold = !is_patch;
    return is_patch ? section_group(scope, b->model, head, section->row) : MESH_OK;
}

/* Polygons that bound no cells are elements like any others. */
static int settle_polygons(mesh_scope *scope, builder *b, const section_head *head,
                           const cgns_section *section)
{
    for (int64_t i = 0; i < section_size(head); i++)
        if (mesh_element_shape(&b->model->raw->elements, section->row + i)->dim == 0)
            mesh_misfits_add(&b->model->misfits[2], head->first + i);
    return section_group(scope, b->model, head, section->row);
}

/* Cells are solids if anything could be a face of one, unless the base has only two dimensions. */
static int dimension_of_cells(const builder *b)
{
    bool has_area = b->many_sided.count > 0;
    for (int64_t row = b->block->first_row; row < b->face_end && !has_area; row++)
        has_area = mesh_element_shape(&b->model->raw->elements, row)->dim >= 2;
    return has_area && b->model->dim == 3 ? 3 : 2;
}

int ngon_read(mesh_scope *scope, cgns_model *model, cgns_block *block, int64_t count,
              const section_head *heads)
{
    SCOPE(work, scope);
    builder b = {.model = model, .block = block};
    int64_t first_section = block->section_count;
    for (int64_t h = 0; h < count; h++)
        if (heads[h].kind == NGON)
            TRY(add_polygons(work, &b, &heads[h]));
    int64_t face_sections = block->section_count - first_section;
    b.face_end = model->raw->elements.nodes.rows;
    b.dim = dimension_of_cells(&b);
    NEW_ZERO(work, b.uses, b.face_end - block->first_row);

    for (int64_t h = 0; h < count; h++)
        if (heads[h].kind == NFACE)
            TRY(add_listed_cells(work, &b, &heads[h]));
    if (face_sections == count)
        TRY(add_parent_cells(work, &b, count, heads));

    bool has_cells = model->raw->elements.nodes.rows > b.face_end;
    for (int64_t h = 0, s = first_section; h < count; h++) {
        if (heads[h].kind != NGON)
            continue;
        cgns_section *section = &block->sections[s++];
        TRY(has_cells ? settle_faces(work, &b, &heads[h], section, face_sections > 1)
                      : settle_polygons(work, &b, &heads[h], section));
    }
    return MESH_OK;
}

int ngon_drop_scaffold(mesh_scope *scope, cgns_model *model)
{
    mesh_elements *elements = &model->raw->elements;
    int64_t dropped = 0;
    for (cgns_block *block = model->blocks; block < model->blocks + model->block_count; block++)
        for (int64_t s = 0; s < block->section_count; s++) {
            const cgns_section *section = &block->sections[s];
            for (int64_t i = 0; section->is_scaffold && i <= section->last - section->first; i++)
                if (elements->columns.zone[section->row + i] == 0) {
                    elements->columns.type[section->row + i] = MESH_DROPPED;
                    dropped++;
                }
        }
    return dropped ? mesh_elements_compact(scope, elements, &dropped) : MESH_OK;
}
