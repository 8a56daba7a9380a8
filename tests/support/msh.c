/* Writes a test mesh as MSH 4.1, with a model entity per dimension and set of groups. */
#include "support/meshes.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

static int64_t entity_key(const test_element *element)
{
    return (int64_t)element->type->shape->dim << 32 | element->groups;
}

static int64_t block_key(const test_element *element)
{
    return entity_key(element) << 8 | element->type->id;
}

static numbers keys_in(const test_mesh *mesh, int64_t (*key)(const test_element *))
{
    numbers keys = {0};
    for (int64_t i = 0; i < mesh->element_count; i++)
        if (index_of(keys, key(&mesh->element[i])) < 0)
            push(&keys, key(&mesh->element[i]));
    return sorted(keys);
}

static void write_entities(FILE *file, const test_mesh *mesh, numbers entities)
{
    fprintf(file, "$PhysicalNames\n%d\n", mesh->group_count);
    for (const test_group *group = mesh->group; group < mesh->group + mesh->group_count; group++)
        fprintf(file, "%d %d \"%s\"\n", group->dim, group->tag, group->name);
    int count[4] = {0};
    for (int64_t e = 0; e < entities.count; e++)
        count[entities.at[e] >> 32]++;
    fprintf(file, "$EndPhysicalNames\n$Entities\n%d %d %d %d\n", count[0], count[1], count[2],
            count[3]);
    for (int64_t e = 0; e < entities.count; e++) {
        bool point = entities.at[e] >> 32 == 0;
        unsigned groups = (unsigned)entities.at[e];
        fprintf(file, "%ld 0 0 0 %s%d", e + 1, point ? "" : "1 1 1 ", __builtin_popcount(groups));
        for (int g = 0; g < mesh->group_count; g++)
            if (groups >> g & 1)
                fprintf(file, " %d", mesh->group[g].tag);
        fputs(point ? "\n" : " 0\n", file);
    }
    fputs("$EndEntities\n", file);
}

static void write_counts(FILE *file, const char *section, int64_t blocks, numbers tags)
{
    tags = sorted(tags);
    fprintf(file, "$%s\n%ld %ld %ld %ld\n", section, blocks, tags.count,
            tags.count ? tags.at[0] : 0, tags.count ? tags.at[tags.count - 1] : 0);
}

static void write_nodes(FILE *file, const test_mesh *mesh, numbers entities)
{
    numbers tags = {0};
    for (int64_t i = 0; i < mesh->node_count; i++)
        push(&tags, mesh->node[i].tag);
    write_counts(file, "Nodes", 1, tags);
    fprintf(file, "%d %ld 0 %ld\n", mesh->dim, entities.count, tags.count);
    for (int64_t i = 0; i < tags.count; i++)
        fprintf(file, "%ld\n", tags.at[i]);
    for (const test_node *node = mesh->node; node < mesh->node + mesh->node_count; node++)
        fprintf(file, "%.17g %.17g %.17g\n", node->x[0], node->x[1], node->x[2]);
    fputs("$EndNodes\n", file);
}

static void write_elements(FILE *file, const test_mesh *mesh, numbers entities)
{
    numbers blocks = keys_in(mesh, block_key);
    numbers tags = {0};
    ragged members = empty_rows(blocks.count);
    for (int64_t i = 0; i < mesh->element_count; i++) {
        push(&tags, mesh->element[i].tag);
        push(&members.row[index_of(blocks, block_key(&mesh->element[i]))], i);
    }
    write_counts(file, "Elements", blocks.count, tags);
    for (int64_t b = 0; b < blocks.count; b++) {
        fprintf(file, "%ld %ld %ld %ld\n", blocks.at[b] >> 40,
                index_of(entities, blocks.at[b] >> 8) + 1, blocks.at[b] & 255,
                members.row[b].count);
        for (int64_t i = 0; i < members.row[b].count; i++) {
            const test_element *element = &mesh->element[members.row[b].at[i]];
            fprintf(file, "%ld", element->tag);
            for (int64_t k = 0; k < element->nodes.count; k++)
                fprintf(file, " %ld", mesh->node[element->nodes.at[k]].tag);
            fputc('\n', file);
        }
    }
    fputs("$EndElements\n", file);
}

static numbers nodes_in(const test_mesh *mesh, int group, bool corners_only, int64_t *entity)
{
    numbers nodes = {0};
    for (const test_element *e = mesh->element; e < mesh->element + mesh->element_count; e++)
        if (e->groups >> group & 1) {
            *entity = entity_key(e);
            push_all(&nodes, (numbers){corners_only ? e->type->shape->corners : e->nodes.count,
                                       e->nodes.at});
        }
    return distinct(nodes);
}

static int64_t nearest_to_image(const test_mesh *mesh, const test_link *link, const double x[3],
                                numbers candidates)
{
    int64_t best = -1;
    double least = INFINITY;
    for (int64_t i = 0; i < candidates.count; i++) {
        double distance = 0;
        for (int a = 0; a < 3; a++) {
            const double *m = link->map[a];
            distance += fabs(m[0] * x[0] + m[1] * x[1] + m[2] * x[2] + m[3] -
                             mesh->node[candidates.at[i]].x[a]);
        }
        if (distance < least) {
            least = distance;
            best = candidates.at[i];
        }
    }
    return best;
}

static void write_link(FILE *file, const test_mesh *mesh, const test_link *link, numbers entities)
{
    int64_t from = 0;
    int64_t to = 0;
    numbers masters = nodes_in(mesh, link->from, link->corners_only, &from);
    numbers images = nodes_in(mesh, link->to, link->corners_only, &to);
    fprintf(file, "%ld %ld %ld\n%d", to >> 32, index_of(entities, to) + 1,
            index_of(entities, from) + 1, link->hide_map ? 0 : 16);
    for (int i = 0; i < 16 && !link->hide_map; i++)
        fprintf(file, " %.17g", i < 12 ? link->map[i / 4][i % 4] : i == 15);
    fprintf(file, "\n%ld\n", masters.count);
    for (int64_t i = 0; i < masters.count; i++) {
        const test_node *master = &mesh->node[masters.at[i]];
        fprintf(file, "%ld %ld\n", mesh->node[nearest_to_image(mesh, link, master->x, images)].tag,
                master->tag);
    }
}

void write_msh(const test_mesh *mesh, const char *path)
{
    FILE *file = fopen(path, "w");
    cr_assert(file, "cannot write %s", path);
    numbers entities = keys_in(mesh, entity_key);
    fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", file);
    write_entities(file, mesh, entities);
    write_nodes(file, mesh, entities);
    write_elements(file, mesh, entities);
    if (mesh->link_count) {
        fprintf(file, "$Periodic\n%d\n", mesh->link_count);
        for (int i = 0; i < mesh->link_count; i++)
            write_link(file, mesh, &mesh->link[i], entities);
        fputs("$EndPeriodic\n", file);
    }
    cr_assert(fclose(file) == 0, "cannot write %s", path);
}
