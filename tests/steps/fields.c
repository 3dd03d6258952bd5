/* Diffusion and totals against naive versions. Logging every bit holds each --vectors to them. */
#include <stdlib.h>

#include "tests/steps/stage.h"

TestSuite(steps_fields, .init = enter_scratch);

enum { MOST_SPOTS = 20000 };

static struct weft_field field;
static double expected[MOST_SPOTS];

static double *value_at(size_t index)
{
    const struct spot spot = spot_at(index);
    return (double *)((char *)weft_patch_at(spot.at[0], spot.at[1], spot.at[2]) + field.offset);
}

static void diffuse_naively(double share, double decay)
{
    const int ways = side(2) > 1 ? 27 : 9;
    memset(expected, 0, spot_count() * sizeof *expected);
    for (size_t i = 0; i < spot_count(); i++) {
        const double value = decay * *value_at(i);
        for (int way = 0; way < ways; way++) {
            const struct spot by = {{way % 3 - 1, way / 3 % 3 - 1, ways == 9 ? 0 : way / 9 - 1}};
            struct spot to = spot_at(i);
            if (way == ways / 2)
                expected[i] += value * (1 - share);
            else
                expected[shift(&to, by) ? index_of(to) : i] += value * share / (ways - 1);
        }
    }
}

static double check_totals(struct weft_lp *world)
{
    const struct weft_totals totals = weft_field_totals(field);
    long double sum = 0;
    double minimum = INFINITY, maximum = -INFINITY;
    for (size_t i = 0; i < spot_count(); i++) {
        sum += *value_at(i);
        minimum = fmin(minimum, *value_at(i));
        maximum = fmax(maximum, *value_at(i));
    }
    MUST(world, totals.count == spot_count() && !totals.lowest && !totals.highest);
    MUST(world, totals.minimum == minimum && totals.maximum == maximum);
    MUST(world, fabsl(totals.sum - sum) <= 1e-12 * (double)spot_count());
    MUST(world, totals.mean == totals.sum / (double)spot_count());
    LOG(world, totals.sum);
    return totals.sum;
}

static void diffuse(struct weft_lp *world)
{
    const bool is_strided = field.offset > 0;
    const double share = weft_index(world->random, 4) ? weft_uniform(world->random) : 1;
    const double decay = weft_index(world->random, 2) ? 1 : 0.9;
    if (is_strided)
        weft_ask(weft_patches(), name_patch);
    for (size_t i = 0; i < spot_count(); i++)
        *value_at(i) = 10 * weft_uniform(world->random) - 3;
    const double before = check_totals(world);
    diffuse_naively(share, decay);
    weft_diffuse(field, share, decay);
    uint64_t hash = 0;
    for (size_t i = 0; i < spot_count(); i++) {
        WEFT_CHECK(world, fabs(*value_at(i) - expected[i]) < 1e-13, "patch %zu has %g, not %g", i,
                   *value_at(i), expected[i]);
        hash = mixed(hash, bits_of(*value_at(i)));
        if (is_strided) {
            const struct patch *patch = (const void *)((char *)value_at(i) - field.offset);
            MUST(world, patch->name == i && patch->value == 0);
        }
    }
    LOG(world, hash);
    MUST(world, fabs(check_totals(world) - decay * before) <= 1e-12 * (double)spot_count());
}

static struct stage stage_of(struct weft_space space, bool is_packed)
{
    field = is_packed ? (struct weft_field){0} : WEFT_FIELD(struct patch, level);
    space.patch_size = is_packed ? sizeof(double) : sizeof(struct patch);
    space.step = diffuse;
    return (struct stage){.space = space};
}

Test(steps_fields, diffusion_is_the_naive_one_in_the_thinnest_spaces)
{
    const uint32_t stride = SLOWDOWN > 1 ? 5 : 1;
    for (uint32_t shape = 0; shape < 27 * 8; shape += stride) {
        const struct weft_space space = {1 + shape % 3, 1 + shape / 3 % 3, 1 + shape / 9 % 3,
                                         .wraps = shape / 27};
        play_once(stage_of(space, shape % 2), shape);
    }
}

Test(steps_fields, diffusion_has_the_same_bits_everywhere)
{
    for (uint64_t seed = 1; seed <= 4 + 30 / SLOWDOWN; seed++) {
        struct weft_random random = weft_random_stream(seed, 0);
        play(stage_of(draw_space(&random, 1500), seed % 2), seed);
    }
}

Test(steps_fields, rows_and_sums_of_several_blocks)
{
    play(stage_of((struct weft_space){1027, 9, .wraps = WEFT_WRAP_X}, true), 1);
    play(stage_of((struct weft_space){513, 17, .wraps = WEFT_WRAP_Y}, false), 2);
    if (SLOWDOWN == 1)
        play(stage_of((struct weft_space){1024, 3, 3, .wraps = WEFT_TORUS}, true), 3);
}

static void spoil(struct weft_lp *world)
{
    *value_at(3) = NAN;
    *value_at(20) = -2;
    const struct weft_totals totals = weft_field_totals(field);
    MUST(world, isnan(totals.sum) && isnan(totals.mean));
    MUST(world, totals.minimum == -2 && totals.maximum == 0);
    for (size_t i = 0; i < spot_count(); i++)
        *value_at(i) = NAN;
    MUST(world, isnan(weft_field_totals(field).minimum) && isnan(weft_field_totals(field).maximum));
    for (size_t i = 0; i < spot_count(); i++)
        *value_at(i) = INFINITY;
    MUST(world, weft_field_totals(field).sum == INFINITY);
    MUST(world, weft_field_totals(field).minimum == INFINITY);
}

Test(steps_fields, totals_of_values_that_are_not_finite)
{
    field = WEFT_FIELD(struct patch, level);
    play((struct stage){.space = {7, 3, .step = spoil}}, 1);
}
