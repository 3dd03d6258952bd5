/* Hazards, demographic rates and populations.
 *
 * A hazard is a rate of events that is constant between borders. Rates are hazards by sex, age and
 * calendar year; model time is then the calendar year. Waiting times are exact: a person ages while
 * the years pass, and meets each cell's rate for just the time spent in that cell.
 *
 *     setup:    params->mortality = weft_rates_read(setup, params->file, WEFT_MORTALITY);
 *     handler:  double dies = weft_rates_next(params->mortality, lp->random, WEFT_FEMALE, born,
 *                                             lp->now, INFINITY);
 *
 * The functions that take `setup` refuse bad input as weft_setup_reject does. What they return is
 * read-only and lasts as long as the run, and any callback may use it with the other functions.
 * Intervals include their start and not their end. docs/input-files.md describes the files. */
#ifndef WEFT_RATES_H
#define WEFT_RATES_H

#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/model.h>
#include <weft/random.h>

struct weft_hazard;

/* rates[i] holds from times[i], which ascend. The first holds before that too, and the last for
 * ever. Both arrays are copied. */
WEFT_API const struct weft_hazard *weft_hazard_new(struct weft_setup *setup, const double *times,
                                                   const double *rates, size_t count);

/* The time of the next event: `now` or later, and infinite for never. */
WEFT_API double weft_hazard_next(const struct weft_hazard *hazard, struct weft_random *random,
                                 double now);

enum weft_sex { WEFT_FEMALE, WEFT_MALE };

/* What a file must cover. */
enum weft_rates_kind {
    WEFT_MORTALITY,  /* both sexes, from age 0 to an open group */
    WEFT_FERTILITY,  /* women, over one span of ages; the rate is 0 for all others */
    WEFT_OTHER_RATES /* both sexes, each over one span of ages, outside which the rate is 0 */
};

struct weft_rates;

/* Reads a tidy table, or a file of the Human Mortality Database, the Human Fertility Database or
 * SOCSIM. `path` may list a file for each sex, with a comma between them. Rates that differ by
 * marital status or parity are refused.
 *
 * Set the run's start and duration first: a table that begins after the start is refused, and if
 * it ends before the run does, its last rates hold and the user gets a note. */
WEFT_API const struct weft_rates *weft_rates_read(struct weft_setup *setup, const char *path,
                                                  enum weft_rates_kind kind);

/* The first period and age group reach back, and the last ones on, without end. */
struct weft_rate_grid {
    const double *years; /* where each period starts, ascending; may be NULL for one period */
    size_t periods;
    const double *ages; /* where each group starts, ascending */
    size_t age_groups;
    const double *rates[2]; /* [sex][period * age_groups + group]; NULL for all zero */
};

/* The arrays are copied. */
WEFT_API const struct weft_rates *weft_rates_new(struct weft_setup *setup,
                                                 const struct weft_rate_grid *grid);

/* Events for each person-year. */
WEFT_API double weft_rates_at(const struct weft_rates *rates, enum weft_sex sex, double age,
                              double year);

/* The time of the next event for someone born at `born`: `now` or later. If none comes before
 * `limit`, which may be infinite, it is `limit`. A nearer limit saves work and changes nothing
 * else, as every call takes one exponential variate from the stream. */
WEFT_API double weft_rates_next(const struct weft_rates *rates, struct weft_random *random,
                                enum weft_sex sex, double born, double now, double limit);

struct weft_age_group {
    enum weft_sex sex;
    double age_from, age_to; /* an infinite end marks the open group, taken as 5 years wide */
    double count;
};

/* A population by sex and age. */
struct weft_pyramid;

/* Reads one year of a tidy table, or of a population of the Human Mortality Database. `path` may
 * list a file for each sex, as above. */
WEFT_API const struct weft_pyramid *weft_pyramid_read(struct weft_setup *setup, const char *path,
                                                      double year);

/* The groups are copied. */
WEFT_API const struct weft_pyramid *
weft_pyramid_new(struct weft_setup *setup, const struct weft_age_group *groups, size_t count);

/* Above 0. */
WEFT_API double weft_pyramid_total(const struct weft_pyramid *pyramid);

/* With everyone lined up by group, and spread evenly over each group's ages: the age and sex at
 * `share` of the way, from 0 to 1. A uniform share picks someone at random; (k + uniform) / n for
 * each k below n gives a sample of n whose groups are all right to within two persons. */
WEFT_API double weft_pyramid_age(const struct weft_pyramid *pyramid, double share,
                                 enum weft_sex *sex);

/* Smooth schedules of an invented country of ten million, from the run's start on. */
WEFT_API const struct weft_pyramid *weft_illustrative_pyramid(struct weft_setup *setup);
WEFT_API const struct weft_rates *weft_illustrative_mortality(struct weft_setup *setup);
WEFT_API const struct weft_rates *weft_illustrative_fertility(struct weft_setup *setup);

#endif
