/* Bringing families into the run, in `init` and later. */
#ifndef ABM_SOCIETY_FOUNDERS_H
#define ABM_SOCIETY_FOUNDERS_H

#include "abm/society/society.h"

/* The `count` ids from `old` on become those from `new` on, and all others 0. */
struct renaming {
    uint32_t old, count, new;
};

/* Adds a family of the roll, at its ages of the start, with its jobs and its timer. The books are
 * for the caller. */
struct weft_agent *founders_admit(struct weft_lp *here, const struct roll *roll,
                                  const struct roll_entry *entry, struct renaming ids,
                                  struct weft_handle relatives);

#endif
