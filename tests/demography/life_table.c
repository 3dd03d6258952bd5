#include <criterion/criterion.h>
#include <math.h>

#include <weft/rates.h>

#include "abm/demography/life_table.h"

enum { AGES = 111 };

/* 0.01 up to age 60, and 0.1 from then on. */
static double two_step_expectancy(void)
{
    return (1 - exp(-0.6)) / 0.01 + exp(-0.6) / 0.1;
}

Test(life_table, is_exact_for_any_age_structure_and_across_empty_ages)
{
    double deaths[AGES], exposure[AGES];
    for (size_t age = 0; age < AGES; age++) {
        exposure[age] = age % 7 == 2 || age > 95 ? 0 : 5000.0 / (double)(1 + age);
        deaths[age] = exposure[age] * (age < 60 ? 0.01 : 0.1);
    }
    cr_assert_float_eq(life_expectancy(deaths, exposure, AGES), two_step_expectancy(), 1e-9);
}

Test(life_table, one_open_group_gives_the_inverse_of_its_rate)
{
    cr_assert_float_eq(life_expectancy((double[]){20}, (double[]){1000}, 1), 50, 1e-12);
}

Test(life_table, too_little_to_go_on_gives_nan)
{
    const double exposure[] = {1000, 1000, 1000};
    cr_assert(isnan(life_expectancy((double[]){0, 0, 0}, exposure, 3)));
    cr_assert(isnan(life_expectancy((double[]){9, 0, 0}, exposure, 3)));
    cr_assert(isnan(life_expectancy(exposure, exposure, 0)));
}

/* About 300 deaths a sample, with hardly any past 90: one estimate errs by 1.7 years. */
Test(life_table, small_samples_are_right_on_average)
{
    enum { SAMPLES = 2000 };
    struct weft_random random = weft_random_stream(1, 0);
    double total = 0;
    for (int32_t sample = 0; sample < SAMPLES; sample++) {
        double deaths[AGES], exposure[AGES], alive = 300;
        for (size_t age = 0; age < AGES; age++) {
            const double rate = age < 60 ? 0.01 : 0.1;
            exposure[age] = alive;
            deaths[age] = (double)weft_poisson(&random, alive * rate);
            alive *= exp(-rate);
        }
        total += life_expectancy(deaths, exposure, AGES);
    }
    cr_assert_float_eq(total / SAMPLES, two_step_expectancy(), 0.2, "%g", total / SAMPLES);
}
