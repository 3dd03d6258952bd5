/* What the parts of the projection share: its parameters, a region's state and its tables. */
#ifndef MODELS_PROJECTION_PROJECTION_H
#define MODELS_PROJECTION_PROJECTION_H

#include <weft/ledger.h>
#include <weft/weft.h>

struct projection {
    const char *population, *mortality, *fertility;
    int32_t start;
    uint32_t persons, regions, age_group;
    double move_rate, sex_ratio;

    const struct weft_pyramid *pyramid;
    const struct weft_rates *death_rates, *birth_rates;
    double until;
};

/* The counts are of simulated persons, and the flows are since the start. */
struct region {
    uint64_t residents, births, deaths, arrivals, departures;
    bool has_survivor; /* someone is known to be here at the end of the run */
    struct weft_ledger *ledger;
};

/* tables.c */
extern const struct weft_table projection_tables[];
extern const struct weft_measure projection_measures[];
extern const struct weft_census projection_census;
void projection_write_region(struct weft_lp *lp);

#endif
