/* An agent's timers and its departure. They are kept in the agent, so that they can be changed and
 * can travel. The kernel holds only a wake-up for the earliest, which does nothing if it comes when
 * nothing is due. */
#ifndef ABM_AGENTS_AGENDA_H
#define ABM_AGENTS_AGENDA_H

#include "abm/agents/region.h"

struct wake {
    uint32_t slot;
    /* The rest is only for prefetching. */
    uint32_t to; /* the region that it will probably leave for, or NO_MOVE */
    const struct resident *resident;
    uint32_t size;
    int32_t to_slot; /* in bytes, from the resident */
};

/* Sends the wake-up of the scene's acting agent, if it has one and that is still here. */
void agenda_close(struct weft_lp *here);

/* Handles TYPE_WAKE. */
void agenda_wake(struct weft_lp *here, const struct weft_event *event);

#endif
