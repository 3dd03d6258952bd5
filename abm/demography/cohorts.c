/* Skipping whole years of a life. Someone born a share f into year c spends 1 - f of each age x in
 * year c + x, and f in the next. So the hazard summed up to a birthday is that same mix of the sums
 * for those born at the start of c and of c + 1. */
#include <math.h>
#include <stdbool.h>

#include "abm/demography/borders.h"
#include "abm/demography/limits.h"
#include "abm/demography/schedule.h"

/* With fewer groups it is as fast to step through them. Larger sums would lose digits of the hazard
 * that is added to them. */
enum { LEAST_GROUPS = 32, MOST_COHORTS = 1000, LARGEST_SUM = 10000 };

static bool all_whole(const double *borders, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (borders[i] != floor(borders[i]))
            return false;
    return true;
}

static bool sum_cohort(const struct schedule *schedule, double born, size_t oldest, double *sums)
{
    for (size_t age = 0; age < oldest; age++) {
        const size_t period = borders_find(schedule->years, schedule->periods, born + (double)age);
        const size_t group = borders_find(schedule->ages, schedule->age_groups, (double)age);
        sums[age + 1] = sums[age] + schedule->rates[period * schedule->age_groups + group];
    }
    return sums[oldest] <= LARGEST_SUM;
}

void cohorts_add(struct weft_setup *setup, struct schedule *schedule)
{
    const double oldest = schedule->ages[schedule->age_groups - 1];
    if (schedule->groups_at_risk < LEAST_GROUPS || oldest < 1 || oldest > MAX_AGE ||
        !all_whole(schedule->ages, schedule->age_groups) ||
        !all_whole(schedule->years, schedule->periods))
        return;
    const double last = schedule->years[schedule->periods - 1];
    const double first = schedule->periods > 1 ? schedule->years[1] - oldest : last;
    if (last - first >= MOST_COHORTS)
        return;
    const size_t count = (size_t)(last - first) + 1, width = (size_t)oldest + 1;
    double *sums = weft_setup_alloc(setup, count * width * sizeof *sums);
    for (size_t i = 0; i < count; i++)
        if (!sum_cohort(schedule, first + (double)i, width - 1, sums + i * width))
            return;
    schedule->cohorts = (struct cohorts){sums, width - 1, first, last};
}

static const double *sums_of(const struct cohorts *cohorts, double year)
{
    year = year < cohorts->first ? cohorts->first : year;
    year = year > cohorts->last ? cohorts->last : year;
    return cohorts->sums + (size_t)(year - cohorts->first) * (cohorts->oldest + 1);
}

void cohorts_skip(const struct cohorts *cohorts, double born, double *now, double *left)
{
    const double exact_age = *now - born;
    if (!(exact_age >= 0 && exact_age < (double)cohorts->oldest))
        return;
    const double year = floor(born), late = born - year, early = 1 - late;
    const double *a = sums_of(cohorts, year), *b = sums_of(cohorts, year + 1);
    const size_t age = (size_t)exact_age;
    const double since = exact_age - (double)age, before_new_year = since < early ? since : early;
    const double target = *left + early * a[age] + late * b[age] +
                          before_new_year * (a[age + 1] - a[age]) +
                          (since - before_new_year) * (b[age + 1] - b[age]);

    size_t reached = age;
    for (size_t count = cohorts->oldest + 1 - age; count > 1; count -= count / 2) {
        const size_t middle = reached + count / 2;
        reached = early * a[middle] + late * b[middle] <= target ? middle : reached;
    }
    const double birthday = born + (double)reached;
    if (reached > age && birthday > *now) {
        *now = birthday;
        *left = target - (early * a[reached] + late * b[reached]);
    }
}
