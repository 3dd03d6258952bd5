/* What an LP has observed for one measure that events feed. It lies behind the model's state, and
 * rolls back with it. For whoever holds the LP. */
#ifndef ENGINE_RESULTS_ACCOUNT_H
#define ENGINE_RESULTS_ACCOUNT_H

#include "engine/kernel/world.h"
#include "engine/results/total.h"

/* All zeros is empty. */
struct account {
    uint64_t streams; /* the random streams that the measure's expressions have drawn from */
    uint64_t words[]; /* as the kind of measure needs */
};

size_t account_size(const struct weft_combine *combine);

static inline struct account *account_of(const struct world *world, struct lp *lp,
                                         const struct gauge *gauge)
{
    return (struct account *)((char *)lp_state(lp) + world->observed_offset + gauge->offset);
}

/* For the running LP. NaN adds nothing. */
void account_add(struct account *account, const struct weft_combine *combine, double value,
                 double now);

/* Adds all that the account holds to a sample at `now`. */
void account_report(const struct account *account, const struct weft_combine *combine, double now,
                    struct total *total);

#endif
