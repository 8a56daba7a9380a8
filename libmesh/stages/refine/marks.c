#include "stages/refine/marks.h"

#include "core/comm/collective.h"
#include "core/comm/table.h"
#include "core/topo/branch.h"
#include "core/topo/fields.h"
#include "input/text/list.h"

#include <math.h>

/* Less than any mark, so that the greatest of a cell's marks can be found from it. */
static const int64_t no_mark = INT64_MIN;

/* Marks go by the cells' numbers in the meshprep file that was read. Since then the cells may have
 * been sorted and bisected, but not merged, so each comes from one cell of that file. */
static int64_t number_in_file(const mesh_mesh *mesh, int64_t i)
{
    mesh_row origins = mesh_adjacency_row(&mesh->origin, i);
    ASSERT(origins.count == 1);
    return origins.values[0];
}

static int count_cells_in_file(mesh_scope *scope, const mesh_mesh *mesh, int64_t *count)
{
    *count = 0;
    for (int64_t i = 0; i < mesh->cells.range.count; i++)
        *count = MESH_MAX(*count, number_in_file(mesh, i) + 1);
    return mesh_reduce(scope, MPI_MAX, 1, count);
}

/* Raises the mark of each of this rank's cells to the greatest that the rule's file gives it. */
static int read_marks(mesh_scope *scope, const mesh_rule *rule, const mesh_mesh *mesh,
                      int64_t *marks)
{
    enum { CELL, MARK, LINE_WORDS };
    SCOPE(work, scope);
    int64_t cells = mesh->cells.range.count;
    int64_t cells_in_file;
    mesh_list list;
    if (!mesh->origin.offsets)
        return FAIL(scope,
                    "%s: marks refer to the cells of a meshprep file, and the input is not one",
                    rule->where);
    ASSERT(mesh->origin.rows == cells);
    TRY(count_cells_in_file(scope, mesh, &cells_in_file));
    TRY(mesh_list_read(work, rule->path, "cell mark", LINE_WORDS, LINE_WORDS, &list));

    /* A line and its cell may be on any two ranks, so match them by number. The arrays have this
     * rank's lines and then its cells. The match finds the least value, so the marks are negated.
     */
    int64_t *keys;
    int64_t *negated;
    NEW(work, keys, list.count + cells);
    NEW(work, negated, list.count + cells);
    for (int64_t i = 0; i < list.count; i++) {
        long long cell = list.values[LINE_WORDS * i + CELL];
        long long mark = list.values[LINE_WORDS * i + MARK];
        long long line = list.line[i];
        if (cell < 0 || cell >= cells_in_file)
            return FAIL_AT(scope, line, "%s:%lld: there is no cell %lld; they go from 0 to %lld",
                           rule->path, line, cell, (long long)cells_in_file - 1);
        if (mark < -MESH_MAX_LEVEL || mark > MESH_MAX_LEVEL)
            return FAIL_AT(scope, line, "%s:%lld: mark %lld is not from %d to %d", rule->path, line,
                           mark, -MESH_MAX_LEVEL, MESH_MAX_LEVEL);
        keys[i] = cell;
        negated[i] = -mark;
    }
    int64_t *negated_of_cell = negated + list.count;
    for (int64_t i = 0; i < cells; i++) {
        keys[list.count + i] = number_in_file(mesh, i);
        negated_of_cell[i] = MESH_NONE;
    }
    TRY(mesh_match(scope, 1, list.count + cells, keys, negated));
    for (int64_t i = 0; i < cells; i++)
        if (negated_of_cell[i] != MESH_NONE)
            marks[i] = MESH_MAX(marks[i], -negated_of_cell[i]);
    return MESH_OK;
}

/* The same for a rule that names a field. A cell that has NaN there has no mark. */
static int take_marks(mesh_scope *scope, const mesh_rule *rule, const mesh_mesh *mesh,
                      int64_t *marks)
{
    mesh_column field;
    TRY_IN(scope, rule->where, mesh_cell_scalars(scope, mesh, rule->field, "marks", &field));
    for (int64_t i = 0; i < mesh->cells.range.count; i++) {
        double mark = mesh_field_real(&field, i);
        if (isnan(mark))
            continue;
        if (mark != floor(mark) || fabs(mark) > MESH_MAX_LEVEL)
            return FAIL_AT(
                scope, mesh->cells.range.first + i,
                "%s: field \"%s\" gives element %lld the mark %.17g, which is not a whole "
                "number from %d to %d",
                rule->where, rule->field, (long long)mesh->cells.columns.tag[i], mark,
                -MESH_MAX_LEVEL, MESH_MAX_LEVEL);
        marks[i] = MESH_MAX(marks[i], (int64_t)mark);
    }
    return MESH_OK;
}

int mesh_find_target_depths(mesh_scope *scope, const mesh_mesh *mesh, const mesh_spec_refine *spec,
                            int8_t **depths)
{
    SCOPE(work, scope);
    const mesh_range *cells = &mesh->cells.range;
    int64_t *marks;
    NEW(work, marks, cells->count);
    mesh_fill(cells->count, marks, no_mark);
    for (const mesh_rule *rule = spec->rules; rule < spec->rules + spec->count; rule++)
        if (rule->region == MESH_BY_MARKS)
            TRY((rule->field ? take_marks : read_marks)(scope, rule, mesh, marks));

    NEW(scope, *depths, cells->count);
    for (int64_t i = 0; i < cells->count; i++) {
        int64_t levels = marks[i] == no_mark ? 0 : marks[i];
        int64_t depth = mesh_cell_branch(mesh, i).depth + mesh->dim * levels;
        /* A cell that fails here is no root, so it comes from a meshprep file. */
        if (depth > (int64_t)mesh->dim * MESH_MAX_LEVEL)
            return FAIL_AT(scope, cells->first + i,
                           "the mark of cell %lld would take it beyond level %d",
                           (long long)number_in_file(mesh, i), MESH_MAX_LEVEL);
        (*depths)[i] = (int8_t)MESH_MAX(depth, 0);
    }
    return MESH_OK;
}
