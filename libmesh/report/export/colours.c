#include "report/export/colours.h"

#include "core/comm/collective.h"
#include "core/topo/fields.h"
#include "report/export/primitive.h"

#include <math.h>

static const unsigned palette[] = {0x5b9bd5, 0xf2a541, 0x6dbf7b, 0xe8655f, 0xa184d1, 0x4fc1c0,
                                   0xe9cf55, 0xec8fbb, 0xb38b6d, 0x7f8fe6, 0xa9cc58, 0x8fa3b0};
enum { GREY = 11 };

/* A colour that is this strong against white, in this much light. */
static unsigned tint(unsigned colour, double strength, double light)
{
    unsigned result = 0;
    for (int shift = 0; shift < MESH_COLOUR_BITS; shift += 8) {
        unsigned channel = colour >> shift & 255;
        result |= (unsigned)lround((255 - (255 - channel) * strength) * light) << shift;
    }
    return result;
}

/* Ghosts pale ring by ring, and what the part does not hold is faint. */
static double strength_in(int64_t ring)
{
    return ring < 0 ? 0.24 : ring ? 0.45 + 0.4 / (double)ring : 1;
}

static int64_t ring_of(const mesh_scene *scene, int64_t i)
{
    return scene->fact[MESH_FACT_RING] ? scene->fact[MESH_FACT_RING][i] : 0;
}

unsigned mesh_colour_on_cell(const mesh_scene *scene, int64_t i, unsigned colour, double light)
{
    bool sound = scene->fact[MESH_FACT_DEFECTS] && !scene->fact[MESH_FACT_DEFECTS][i];
    return tint(colour, strength_in(sound ? -1 : ring_of(scene, i)), light);
}

unsigned mesh_defect_colour(mesh_defect kind)
{
    static const int of_kind[MESH_DEFECT_KINDS] = {3, 1, 0, 4, 2, 6};
    return palette[of_kind[kind]];
}

unsigned mesh_cell_colour(const mesh_scene *scene, int64_t i, double light)
{
    if (scene->fact[MESH_FACT_DEFECTS]) {
        unsigned kinds = (unsigned)scene->fact[MESH_FACT_DEFECTS][i];
        unsigned colour =
            kinds ? mesh_defect_colour((mesh_defect)mesh_lowest_bit(kinds)) : palette[GREY];
        return mesh_colour_on_cell(scene, i, colour, light);
    }
    /* When the palette runs out it comes again paler, and then darker. */
    int64_t part = scene->fact[MESH_FACT_PART][i];
    int64_t round = part / MESH_LENGTH(palette) % 3;
    return tint(palette[part % MESH_LENGTH(palette)],
                strength_in(ring_of(scene, i)) * (round == 1 ? 0.7 : 1),
                light * (round == 2 ? 0.82 : 1));
}

/* From the Oklab space, in which distance is perceived difference, to sRGB. */
static unsigned from_oklab(const double lab[3])
{
    static const double to_cones[3][3] = {{1, 0.3963377774, 0.2158037573},
                                          {1, -0.1055613458, -0.0638541728},
                                          {1, -0.0894841775, -1.2914855480}};
    static const double to_rgb[3][3] = {{4.0767416621, -3.3077115913, 0.2309699292},
                                        {-1.2684380046, 2.6097574011, -0.3413193965},
                                        {-0.0041960863, -0.7034186147, 1.7076147010}};
    double cones[3];
    unsigned colour = 0;
    for (int a = 0; a < 3; a++)
        cones[a] =
            pow(to_cones[a][0] * lab[0] + to_cones[a][1] * lab[1] + to_cones[a][2] * lab[2], 3);
    for (int a = 0; a < 3; a++) {
        double linear = to_rgb[a][0] * cones[0] + to_rgb[a][1] * cones[1] + to_rgb[a][2] * cones[2];
        double encoded = linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
        colour = colour << 8 | (unsigned)lround(255 * fmin(fmax(encoded, 0), 1));
    }
    return colour;
}

/* The shades lie on a helix from dark blue through purple and orange to light yellow. So all steps
 * look equal, and the order survives in grey and for the colour-blind. */
static unsigned shade_at(double t)
{
    const double chroma = 0.12;
    double lightness = 0.36 + 0.57 * t;
    double hue = (265 + 200 * t) * M_PI / 180;
    return from_oklab((double[]){lightness, chroma * cos(hue), chroma * sin(hue)});
}

void mesh_get_reals(const mesh_column *field, int64_t i, double *components)
{
    for (int64_t a = 0, k = i * field->width; a < field->width; a++, k++)
        components[a] = field->type == MESH_REAL ? ((const double *)field->values)[k]
                                                 : (double)((const int64_t *)field->values)[k];
}

double mesh_shown_value(int width, const double *components)
{
    double magnitude = 0;
    for (int a = 0; a < width; a++)
        magnitude = isnan(components[a] + magnitude) ? NAN : hypot(magnitude, components[a]);
    return width == 1 ? components[0] : magnitude;
}

int mesh_colour_scale_new(mesh_scope *scope, const mesh_scene *scene, const char *name,
                          mesh_colour_scale *scale)
{
    SCOPE(work, scope);
    enum { MINUS_LOW, HIGH, NANS, EXTREMES };
    double greatest[EXTREMES] = {-INFINITY, -INFINITY, 0};
    mesh_field field;
    double *components;
    bool found = mesh_find_field(&scene->mesh, name, &field);
    ASSERT(found && field.on != MESH_BND);
    NEW(work, components, field.column.width);
    for (int64_t i = 0; i < field.range->count; i++) {
        mesh_get_reals(&field.column, i, components);
        double value = mesh_shown_value(field.column.width, components);
        if (isnan(value))
            greatest[NANS] = 1;
        if (isfinite(value)) {
            greatest[MINUS_LOW] = fmax(greatest[MINUS_LOW], -value);
            greatest[HIGH] = fmax(greatest[HIGH], value);
        }
    }
    TRY(mesh_reduce_reals(scope, MPI_MAX, EXTREMES, greatest));
    bool has_finite = isfinite(greatest[HIGH]);
    /* Adding 0 makes -0 and 0 one, whichever the ranks met first. */
    *scale = (mesh_colour_scale){.name = name,
                                 .magnitude = field.column.width > 1,
                                 .has_nan = greatest[NANS] > 0,
                                 .low = has_finite ? -greatest[MINUS_LOW] + 0.0 : NAN,
                                 .high = has_finite ? greatest[HIGH] + 0.0 : NAN};
    for (int s = 0; s < MESH_SHADES; s++)
        scale->shade[s] = shade_at(s / (MESH_SHADES - 1.0));
    return MESH_OK;
}

double mesh_colour_level(const mesh_colour_scale *scale, double value)
{
    if (!isfinite(value))
        return isnan(value) ? NAN : value > 0 ? MESH_SHADES : 0;
    /* The halves cannot overflow. */
    double span = scale->high / 2 - scale->low / 2;
    double fraction = span > 0 ? (value / 2 - scale->low / 2) / span : 0.5;
    return MESH_SHADES * fmin(fmax(fraction, 0), 1);
}

int mesh_band_at(double level)
{
    return MESH_MIN((int)level, MESH_SHADES - 1);
}

unsigned mesh_colour_at(const mesh_colour_scale *scale, double level)
{
    return isnan(level) ? MESH_NAN_COLOUR : scale->shade[mesh_band_at(level)];
}
