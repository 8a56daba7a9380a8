#include "input/formats/abaqus/nodes.h"

#include "core/comm/collective.h"
#include "core/geometry/vector.h"
#include "input/formats/common/frame.h"

#include <strings.h>

static void place_node(const mesh_abaqus_instance *instance, double x[3])
{
    double axis[3];
    double arm[3];
    for (int a = 0; a < 3; a++) {
        x[a] += instance->translation[a];
        axis[a] = instance->axis[1][a] - instance->axis[0][a];
        arm[a] = x[a] - instance->axis[0][a];
    }
    if (instance->degrees == 0)
        return;
    double length = sqrt(axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2]);
    double along = (axis[0] * arm[0] + axis[1] * arm[1] + axis[2] * arm[2]) / length / length;
    double cosine = cos(instance->degrees * M_PI / 180);
    double sine = sin(instance->degrees * M_PI / 180);
    for (int a = 0; a < 3; a++) {
        double across = axis[(a + 1) % 3] * arm[(a + 2) % 3] - axis[(a + 2) % 3] * arm[(a + 1) % 3];
        x[a] = instance->axis[0][a] + cosine * arm[a] + sine * across / length +
               (1 - cosine) * along * axis[a];
    }
}

/* A normal may follow the coordinates: in rectangular ones a unit vector, and anything else there
 * comes of decimal commas. */
static int pass_normal(mesh_scope *scope, mesh_source *source, bool rectangular)
{
    int64_t place = mesh_source_tell(source);
    double n[3];
    TRY(mesh_abaqus_reals(scope, source, 3, n));
    double square = mesh_dot(n, n);
    if (rectangular && square != 0 && fabs(square - 1) > 0.1)
        return FAIL_IN(scope, source, place,
                       "a node has more than three coordinates; are there decimal commas?");
    return mesh_source_end_line(scope, source, "a node");
}

/* The first line has the origin, and perhaps a point on the x axis. The second has a point in the
 * x-y plane; without it, the z axis stays as it is. No lines at all mean the global system. */
static int read_system(mesh_scope *scope, mesh_source *source, const mesh_abaqus_card *card,
                       mesh_frame *frame)
{
    static const double z_axis[3] = {0, 0, 1};
    double on_axis[3];
    double in_plane[3];
    bool has_axis;
    *frame = (mesh_frame){0};
    mesh_source_select(source, card->body);
    TRY(mesh_source_next_line(scope, source));
    TRY(mesh_abaqus_reals(scope, source, 3, frame->origin));
    TRY(mesh_source_has_word(scope, source, &has_axis));
    TRY(mesh_abaqus_reals(scope, source, 3, on_axis));
    TRY(mesh_source_end_line(scope, source, "two points"));
    bool has_plane = mesh_source_left(source) > 0;
    TRY(mesh_abaqus_reals(scope, source, 3, in_plane));
    TRY(mesh_source_end_line(scope, source, "a point"));
    if (!has_axis && !has_plane)
        return MESH_OK;
    mesh_subtract(on_axis, frame->origin, on_axis);
    mesh_subtract(in_plane, frame->origin, in_plane);
    if (has_plane ? mesh_frame_turn(frame, 0, on_axis, in_plane)
                  : mesh_frame_turn(frame, 2, z_axis, on_axis))
        return MESH_OK;
    return FAIL_IN(scope, source, card->place, "the points of this *SYSTEM define no axes");
}

static int choose_coordinates(mesh_scope *scope, mesh_source *source, const mesh_abaqus_card *card,
                              mesh_frame *frame)
{
    const char *letter = mesh_abaqus_value(card, "SYSTEM");
    if (!letter || strcasecmp(letter, "R") == 0)
        frame->kind = MESH_RECTANGULAR;
    else if (strcasecmp(letter, "C") == 0)
        frame->kind = MESH_CYLINDRICAL;
    else
        return FAIL_IN(scope, source, card->place,
                       "*NODE, SYSTEM=%.40s is not supported; only R and C are", letter);
    return MESH_OK;
}

static int read_card(mesh_scope *scope, mesh_abaqus_sets *sets, const mesh_abaqus_card *card,
                     mesh_frame frame, mesh_span share, mesh_raw *raw)
{
    const mesh_abaqus_deck *deck = sets->deck;
    mesh_source *source = deck->source;
    int64_t set;
    TRY(choose_coordinates(scope, source, card, &frame));
    TRY(mesh_abaqus_set_of(scope, sets, card, &set));
    TRY(mesh_source_select_lines(scope, source, card->body, share));
    while (mesh_source_left(source)) {
        int64_t tag;
        double x[3];
        TRY(mesh_abaqus_tag(scope, deck, card->instance, "a node's label", &tag));
        TRY(mesh_abaqus_reals(scope, source, 3, x));
        TRY(pass_normal(scope, source, frame.kind == MESH_RECTANGULAR));
        mesh_frame_apply(&frame, x);
        place_node(&deck->instances[card->instance], x);
        if (set >= 0)
            TRY(mesh_abaqus_add_pair(scope, &sets->nodes.held, raw->node_count, set));
        TRY(mesh_raw_node(scope, raw, tag, x));
    }
    return MESH_OK;
}

int mesh_abaqus_read_nodes(mesh_scope *scope, mesh_abaqus_sets *sets, mesh_dealer *dealer,
                           mesh_raw *raw)
{
    SCOPE(work, scope);
    const mesh_abaqus_deck *deck = sets->deck;
    mesh_frame *frames; /* the one in force in each instance */
    NEW_ZERO(work, frames, deck->instance_count);
    for (int64_t i = 0; i < deck->card_count; i++) {
        const mesh_abaqus_card *card = &deck->cards[i];
        if (mesh_abaqus_is(card, "SYSTEM"))
            TRY(read_system(scope, deck->source, card, &frames[card->instance]));
        if (mesh_abaqus_is(card, "NODE")) {
            TRY(read_card(scope, sets, card, frames[card->instance],
                          mesh_deal(scope->context, dealer, card->body), raw));
            TRY(mesh_agree(scope));
        }
    }
    return MESH_OK;
}
