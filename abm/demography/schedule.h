/* The rates of one sex, read-only once `setup` has made them. */
#ifndef ABM_DEMOGRAPHY_SCHEDULE_H
#define ABM_DEMOGRAPHY_SCHEDULE_H

#include <stddef.h>

#include <weft/model.h>

/* The hazard summed from birth to each birthday, for someone born at the start of each year. */
struct cohorts {
    const double *sums; /* [cohort * (oldest + 1) + age]; NULL if the schedule has none */
    size_t oldest;
    double first, last; /* years of birth; those born outside them meet the same rates */
};

struct schedule {
    const double *years, *ages; /* each with an infinite border after its last */
    size_t periods, age_groups;
    const double *rates;
    size_t groups_at_risk; /* from this group on, the rate is 0 in every period */
    struct cohorts cohorts;
};

/* Adds the sums if a life crosses many cells, and every border is a whole number. */
void cohorts_add(struct weft_setup *setup, struct schedule *schedule);

/* Moves `now` to the last birthday before the hazard `left` is spent, if there is one ahead, and
 * takes off what is spent by then. */
void cohorts_skip(const struct cohorts *cohorts, double born, double *now, double *left);

#endif
