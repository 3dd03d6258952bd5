/* The agents of a region: its primary list. An agent keeps its slot for as long as it stays. */
#ifndef ABM_AGENTS_ROSTER_H
#define ABM_AGENTS_ROSTER_H

#include "abm/agents/region.h"

static inline size_t resident_bytes(const struct resident *resident)
{
    return sizeof *resident + round_up(resident->agent.size, 8);
}

/* A block for the caller to fill, which needs no more entries in the undo log. */
struct resident *roster_allocate(struct weft_lp *here, size_t bytes);

/* Gives such a block a slot. */
void roster_enrol(struct weft_lp *here, struct resident *resident);

/* Takes the agent out of its slot and ends its shares, as it leaves for a region, or for
 * WEFT_NOWHERE if it dies. */
void roster_strike(struct weft_lp *here, struct resident *resident, uint32_t to);

/* Frees the block and the luggage. */
void roster_free(struct weft_lp *here, struct resident *resident);

#endif
