#include <math.h>

#include <weft/rates.h>

#include "abm/demography/borders.h"
#include "abm/demography/limits.h"
#include "mm/undo.h"

enum { OPEN_GROUP_YEARS = 5 };

struct weft_pyramid {
    struct weft_age_group *groups; /* none is empty or open */
    double *before;                /* the persons in all earlier groups */
    size_t count;
    double total;
};

static void check_group(struct weft_setup *setup, const struct weft_age_group *group, size_t index)
{
    if ((uint32_t)group->sex > WEFT_MALE)
        weft_setup_reject(setup,
                          "group %zu of a pyramid has the sex %d; give WEFT_FEMALE or WEFT_MALE",
                          index, (int)group->sex);
    const bool ages_ok = group->age_from >= 0 && group->age_from <= MAX_AGE &&
                         group->age_to > group->age_from &&
                         (group->age_to <= MAX_AGE || isinf(group->age_to));
    if (!ages_ok || !(group->count >= 0))
        weft_setup_reject(setup,
                          "group %zu of a pyramid has %g persons aged %g to %g; give 0 or more "
                          "persons, and ascending ages from 0 to %d",
                          index, group->count, group->age_from, group->age_to, MAX_AGE);
}

const struct weft_pyramid *weft_pyramid_new(struct weft_setup *setup,
                                            const struct weft_age_group *groups, size_t count)
{
    struct weft_pyramid *pyramid = weft_setup_alloc(setup, sizeof *pyramid);
    pyramid->groups = weft_setup_alloc(setup, count * sizeof *pyramid->groups);
    pyramid->before = weft_setup_alloc(setup, count * sizeof *pyramid->before);
    for (size_t i = 0; i < count; i++) {
        struct weft_age_group group = groups[i];
        check_group(setup, &group, i);
        if (group.count == 0)
            continue;
        if (isinf(group.age_to))
            group.age_to = group.age_from + OPEN_GROUP_YEARS;
        pyramid->groups[pyramid->count] = group;
        pyramid->before[pyramid->count++] = pyramid->total;
        pyramid->total += group.count;
    }
    if (pyramid->total == 0 || isinf(pyramid->total))
        weft_setup_reject(setup, "a pyramid has %g persons; give a finite number above 0",
                          pyramid->total);
    return pyramid;
}

double weft_pyramid_total(const struct weft_pyramid *pyramid)
{
    return pyramid->total;
}

double weft_pyramid_age(const struct weft_pyramid *pyramid, double share, enum weft_sex *sex)
{
    const double position = share * pyramid->total;
    const size_t index = borders_find(pyramid->before, pyramid->count, position);
    const struct weft_age_group *group = &pyramid->groups[index];
    const double within = position > 0 ? (position - pyramid->before[index]) / group->count : 0;
    const double age = group->age_from + within * (group->age_to - group->age_from);
    undo_note(sex, sizeof *sex);
    *sex = group->sex;
    return age < group->age_to ? age : nextafter(group->age_to, 0);
}
