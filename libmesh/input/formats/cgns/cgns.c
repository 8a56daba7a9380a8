#include "input/formats/cgns/cgns.h"

#include "input/formats/cgns/block.h"
#include "input/formats/cgns/group.h"
#include "input/formats/cgns/join.h"
#include "input/formats/cgns/ngon.h"
#include "input/formats/cgns/section.h"
#include "input/formats/cgns/solution.h"

#include <stdlib.h>
#include <string.h>

static int by_name(const void *a, const void *b)
{
    return strcmp(((const cgns_block *)a)->node.name, ((const cgns_block *)b)->node.name);
}

/* The first of the highest dimension among those that have blocks. */
static int choose_base(mesh_scope *scope, const tree_list *top, cgns_model *model,
                       tree_list *inside)
{
    const tree_node *chosen = NULL;
    int bases = 0;
    for (const tree_node *base = top->nodes; base < top->nodes + top->count; base++) {
        tree_list children;
        int64_t *dims;
        if (!tree_is(base, "CGNSBase_t"))
            continue;
        TRY(tree_children(scope, base, &children));
        if (!tree_labelled(&children, "Zone_t"))
            continue;
        TRY(tree_integers(scope, base, 1, NULL, &dims));
        if (dims[0] < 1 || dims[0] > 3)
            return FAIL_ON(scope, base, "cells cannot have dimension %ld", dims[0]);
        bases++;
        if (dims[0] > model->dim) {
            chosen = base;
            model->dim = (int)dims[0];
            *inside = children;
        }
    }
    if (!chosen)
        return FAIL(scope, "this CGNS file has no zone");
    if (bases > 1)
        mesh_report(scope, MESH_WARNING, "of its %d bases, only %s is read", bases, chosen->name);
    return MESH_OK;
}

static int list_blocks(mesh_scope *scope, const char *path, cgns_model *model, tree_list *inside)
{
    tree_node root;
    tree_list top;
    const tree_node *version;
    double *number;
    TRY(tree_open(scope, path, &root));
    TRY(tree_children(scope, &root, &top));
    version = tree_labelled(&top, "CGNSLibraryVersion_t");
    if (version) {
        TRY(tree_reals(scope, version, 1, NULL, &number));
        model->version = *number;
    }
    TRY(choose_base(scope, &top, model, inside));
    NEW(scope, model->blocks, 0);
    for (int64_t i = 0; i < inside->count; i++)
        if (tree_is(&inside->nodes[i], "Zone_t"))
            PUSH(scope, model->blocks, model->block_count, (cgns_block){.node = inside->nodes[i]});
    qsort(model->blocks, (size_t)model->block_count, sizeof *model->blocks, by_name);
    return MESH_OK;
}

int mesh_read_cgns(mesh_scope *scope, const mesh_input *input, const char *format, mesh_raw *raw)
{
    (void)format;
    SCOPE(work, scope);
    cgns_model model = {.scope = work, .raw = raw};
    tree_list base = {0};
    TRY(mesh_zones_new(work, &model.names));
    TRY(list_blocks(work, input->path, &model, &base));
    for (int64_t i = 0; i < model.block_count; i++)
        TRY(block_read(work, &model, &model.blocks[i]));
    for (int dim = 3; dim >= 2; dim--)
        TRY(mesh_refuse_misfits(scope, dim, model.misfits[dim]));
    section_finish(work, &model);
    /* A base that claims three dimensions may hold just a surface. */
    model.dim = 1;
    for (int64_t i = 0; i < model.block_count; i++)
        model.dim = MESH_MAX(model.dim, model.blocks[i].dim);
    /* Boundary conditions may add elements, so they wait until all blocks have theirs. */
    for (int64_t i = 0; i < model.block_count; i++)
        TRY(group_block(work, &model, &model.blocks[i]));
    TRY(solutions_read(work, &model, &base));
    TRY(join_blocks(work, &model));
    return ngon_drop_scaffold(scope, &model);
}
