/* A period life table with a constant hazard, deaths over exposure, in each age group. Single years
 * of age lie within the groups of any usual table of rates, so their hazards are its hazards. */
#include "abm/demography/life_table.h"

#include <math.h>

/* Those in the open group live for exposure / deaths more years, which is wild for few deaths and
 * infinite for none. The group is widened until it has this many. */
enum { OPEN_GROUP_DEATHS = 3 };

/* One hazard for a widened group is fair only for the tail of life. */
static const double most_survivors_pooled = 0.5;

struct group {
    double deaths, exposure, years;
};

static void widen(struct group *group, double deaths, double exposure)
{
    group->deaths += deaths;
    group->exposure += exposure;
    group->years++;
}

double life_expectancy(const double *deaths, const double *exposure, size_t ages)
{
    struct group open = {0};
    size_t closed = ages;
    while (closed > 0 && (open.deaths < OPEN_GROUP_DEATHS || open.exposure <= 0)) {
        closed--;
        widen(&open, deaths[closed], exposure[closed]);
    }
    if (open.deaths < OPEN_GROUP_DEATHS || open.exposure <= 0)
        return NAN;

    double survivors = 1, lived = 0;
    struct group group = {0};
    for (size_t age = 0; age < closed; age++) {
        widen(&group, deaths[age], exposure[age]);
        if (group.exposure <= 0)
            continue;
        const double hazard = group.deaths / group.exposure;
        const double dying = -expm1(-hazard * group.years);
        lived += survivors * (hazard > 0 ? dying / hazard : group.years);
        survivors *= 1 - dying;
        group = (struct group){0};
    }
    if (open.years + group.years > 1 && survivors > most_survivors_pooled)
        return NAN;
    return lived + survivors * open.exposure / (open.deaths + group.deaths);
}
