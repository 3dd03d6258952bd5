/* Tests and reporters for all agents of a set, on all threads. For the observer of a settled space.
 * Each agent draws from a stream of its own. */
#ifndef ABM_STEPS_SCAN_H
#define ABM_STEPS_SCAN_H

#include "abm/steps/roll.h"

static inline bool scan_can_serve(const struct hand *hand, const struct weft_set *set)
{
    return hand->mode == MODE_OBSERVER && set->area == WEFT_EVERYWHERE_ &&
           space_is_settled(hand->space);
}

/* Chooses in the roll those that pass the set's first `tests`. */
void scan_mark(struct hand *hand, const struct weft_set *set, uint32_t tests, struct roll *roll);

/* The values of those that pass all tests. Without a reporter it only counts. */
struct weft_totals scan_totals(struct hand *hand, const struct weft_set *set,
                               const struct roll *roll, weft_reporter *reporter);

/* For values that are gathered otherwise. The lowest lot wins a tie. */
void gleaning_add(struct gleaning *gleaning, double value, void *agent, uint64_t lot);
struct weft_totals gleaning_totals(const struct gleaning *gleaning);

#endif
