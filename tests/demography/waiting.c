/* Waiting times, against a naive integral of the rates. */
#include <criterion/criterion.h>
#include <math.h>

#include <weft/rates.h>

#include "tests/input/probe.h"

enum { PERIODS = 4, GROUPS = 5, CELLS = PERIODS * GROUPS };

static const double years[PERIODS] = {2020, 2021, 2025.5, 2040};
static const double ages[GROUPS] = {0, 0.1, 1, 5, 30};

/* A third of the cells have no risk. */
static const struct weft_rates *random_rates(struct weft_setup *setup, struct weft_random *random)
{
    double rates[2][CELLS];
    for (size_t sex = 0; sex < 2; sex++)
        for (size_t i = 0; i < CELLS; i++)
            rates[sex][i] = fmax(0, 0.3 * weft_uniform(random) - 0.1);
    return weft_rates_new(
        setup, &(struct weft_rate_grid){years, PERIODS, ages, GROUPS, {rates[0], rates[1]}});
}

/* The sum over all cells of the rate times the time that the life line spends in the cell. */
static double integral(const struct weft_rates *rates, enum weft_sex sex, double born, double from,
                       double to)
{
    double total = 0;
    for (size_t period = 0; period < PERIODS; period++) {
        for (size_t group = 0; group < GROUPS; group++) {
            double enters = fmax(from, born + ages[group]), leaves = to;
            if (period > 0)
                enters = fmax(enters, years[period]);
            if (period + 1 < PERIODS)
                leaves = fmin(leaves, years[period + 1]);
            if (group + 1 < GROUPS)
                leaves = fmin(leaves, born + ages[group + 1]);
            const double rate = weft_rates_at(rates, sex, ages[group], years[period]);
            if (leaves > enters && rate > 0)
                total += rate * (leaves - enters);
        }
    }
    return total;
}

static void check_draw(const struct weft_rates *rates, struct weft_random *random, double born,
                       double now)
{
    const enum weft_sex sex = weft_index(random, 2) ? WEFT_MALE : WEFT_FEMALE;
    struct weft_random twin = *random, limited = *random;
    const double drawn = weft_exponential(&twin, 1);
    const double time = weft_rates_next(rates, random, sex, born, now, INFINITY);
    const double spent = integral(rates, sex, born, now, time);
    cr_assert(time >= now && (isinf(time) ? spent <= drawn : fabs(spent - drawn) < 1e-11),
              "born %.17g, now %.17g, time %.17g: %g of %g", born, now, time, spent, drawn);

    const double early = weft_rates_next(rates, &limited, sex, born, now, now + 5);
    cr_assert(early == fmin(time, now + 5) && limited.a == random->a && twin.a == random->a);
}

static void draw_anywhere(struct weft_setup *setup, const char *path)
{
    (void)path;
    struct weft_random random = weft_random_stream(1, 0);
    for (int32_t table = 0; table < 50; table++) {
        const struct weft_rates *rates = random_rates(setup, &random);
        for (int32_t i = 0; i < 100; i++) {
            const double now = 2010 + 40 * weft_uniform(&random);
            check_draw(rates, &random, now - 40 * weft_uniform(&random), now);
        }
    }
}

Test(waiting, the_hazard_up_to_the_event_is_the_exponential_drawn)
{
    probe_accepts(draw_anywhere, "");
}

static double nudged(double value, int32_t way)
{
    return way == 0 ? value : nextafter(value, way * 1e9);
}

static void draw_at_corners(struct weft_setup *setup, const char *path)
{
    (void)path;
    struct weft_random random = weft_random_stream(2, 0);
    for (int32_t table = 0; table < 20; table++) {
        const struct weft_rates *rates = random_rates(setup, &random);
        for (size_t cell = 0; cell < CELLS; cell++) {
            for (int32_t ways = 0; ways < 9; ways++) {
                const double now = nudged(years[cell / GROUPS], ways % 3 - 1);
                check_draw(rates, &random, nudged(now - ages[cell % GROUPS], ways / 3 - 1), now);
            }
        }
    }
}

Test(waiting, rounding_at_a_border_changes_nothing)
{
    probe_accepts(draw_at_corners, "");
}

static void draw_from_a_pulse(struct weft_setup *setup, const char *path)
{
    enum { DRAWS = 40000 };
    (void)path;
    const struct weft_hazard *pulse =
        weft_hazard_new(setup, (double[]){0, 8, 10}, (double[]){0, 0.5, 0}, 3);
    struct weft_random random = weft_random_stream(3, 0);
    double never = 0;
    for (int32_t i = 0; i < DRAWS; i++) {
        const double time = weft_hazard_next(pulse, &random, -3);
        never += isinf(time) != 0;
        cr_assert(isinf(time) || (time >= 8 && time <= 10));
    }
    cr_assert_float_eq(never / DRAWS, exp(-1), 0.01);
}

Test(waiting, a_plain_hazard_fires_only_while_its_rate_is_above_zero)
{
    probe_accepts(draw_from_a_pulse, "");
}

static void unordered_times(struct weft_setup *setup, const char *path)
{
    (void)path;
    weft_hazard_new(setup, (double[]){1, 1}, (double[]){1, 1}, 2);
}

static void rate_of_nan(struct weft_setup *setup, const char *path)
{
    (void)path;
    weft_hazard_new(setup, (double[]){0, 1}, (double[]){1, NAN}, 2);
}

static void reversed_ages(struct weft_setup *setup, const char *path)
{
    (void)path;
    weft_pyramid_new(setup, &(struct weft_age_group){WEFT_MALE, 5, 0, 1}, 1);
}

static void unknown_sex(struct weft_setup *setup, const char *path)
{
    (void)path;
    struct weft_age_group group = {WEFT_MALE, 0, 5, 1};
    group.sex++;
    weft_pyramid_new(setup, &group, 1);
}

Test(waiting, bad_arrays_are_refused)
{
    probe_refuses(unordered_times, "", "times[1] of a table of rates is 1");
    probe_refuses(rate_of_nan, "", "rates[1] of a table of rates is nan");
    probe_refuses(reversed_ages, "", "group 0 of a pyramid");
    probe_refuses(unknown_sex, "", "group 0 of a pyramid has the sex 2");
}

/* Twins of single years, of which one has a needless border at a half year. That one is stepped
 * through cell by cell, while the other skips whole years. */
static void compare_skipping(struct weft_setup *setup, const char *path)
{
    enum { YEARS = 12, AGES = 60 };
    (void)path;
    static double starts[YEARS], borders[AGES + 1], whole[YEARS][AGES], halved[YEARS][AGES + 1];
    struct weft_random random = weft_random_stream(1, 2);
    for (size_t period = 0; period < YEARS; period++) {
        starts[period] = 2000 + (double)period + (period > 8 ? 4 : 0);
        for (size_t group = 0; group < AGES; group++) {
            borders[group] = 3 + (double)group;
            whole[period][group] = group % 7 == 2 ? 0 : weft_uniform(&random) / 10;
            halved[period][group] = halved[period][group + 1] = whole[period][group];
        }
    }
    borders[AGES] = borders[AGES - 1] + 0.5;
    const struct weft_rates *fast = weft_rates_new(
        setup, &(struct weft_rate_grid){starts, YEARS, borders, AGES, {(const double *)whole}});
    const struct weft_rates *slow = weft_rates_new(
        setup,
        &(struct weft_rate_grid){starts, YEARS, borders, AGES + 1, {(const double *)halved}});
    for (int32_t i = 0; i < 20000; i++) {
        const double drawn = 1900 + 150 * weft_uniform(&random),
                     born = i % 4 ? drawn : floor(drawn);
        const double age = 80 * weft_uniform(&random), now = born + (i % 3 ? age : floor(age));
        struct weft_random twin = random, limited = random;
        const double time = weft_rates_next(fast, &random, WEFT_FEMALE, born, now, INFINITY);
        const double stepped = weft_rates_next(slow, &twin, WEFT_FEMALE, born, now, INFINITY);
        const double early = weft_rates_next(fast, &limited, WEFT_FEMALE, born, now, now + 10);
        if (time < now || fabs(time - stepped) > 1e-7 || early != fmin(time, now + 10))
            weft_setup_reject(setup, "born %.17g, at %.17g: %.17g, %.17g and %.17g", born, now,
                              time, stepped, early);
    }
}

Test(waiting, skipping_whole_years_agrees_with_stepping_under_any_limit)
{
    probe_accepts(compare_skipping, "");
}
