/* Meetings between neighbours. A copy of the guest goes to the host's cell and comes back changed.
 * No time passes meanwhile, so neither of the two does anything else. */
#include "society.h"

#include <string.h>

#include "../checksum.h"

struct guest {
    struct citizen citizen;
    uint64_t id, cell;
};

uint32_t society_neighbour(struct weft_lp *here, bool occupied)
{
    uint32_t chosen = WEFT_NOWHERE, seen = 0;
    WEFT_FOR_NEIGHBOURS(here, const struct cell *cell)
        if (cell->occupied == occupied && weft_index(here->random, ++seen) == 0)
            chosen = weft_neighbour_region(here, cell);
    return chosen;
}

static void come_back(struct weft_lp *here, const void *args)
{
    const struct guest *guest = args;
    WEFT_FOR_AGENTS(here, agent)
        if (agent->id == guest->id)
            *(struct citizen *)weft_agent_data(agent) = guest->citizen;
}

static void meet(struct weft_lp *here, const void *args)
{
    const struct params *params = here->params;
    struct guest guest = *(const struct guest *)args;
    WEFT_FOR_AGENTS(here, agent) {
        struct citizen *host = weft_agent_data(agent);
        if (params->trade)
            trade_meet(here, host, &guest.citizen);
        if (params->disease)
            disease_meet(here, host, &guest.citizen);
        if (params->reproduction)
            reproduction_meet(here, host, &guest.citizen);
    }
    weft_region_update(here, (uint32_t)guest.cell, 0, come_back, &guest, sizeof guest);
}

void society_join(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    struct citizen *me = weft_agent_data(agent);
    if (params->trade)
        trade_endow(&agent->random, me);
    if (params->disease)
        disease_endow(&agent->random, me);
    if (params->reproduction)
        reproduction_endow(&agent->random, me);
}

bool society_live(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    struct citizen *me = weft_agent_data(agent);
    if (!params->trade && !params->disease && !params->reproduction)
        return true;
    if ((params->trade && !trade_live(me)) || (params->disease && !disease_live(me)))
        return false;
    const uint32_t host = society_neighbour(here, true);
    const struct guest guest = {*me, agent->id, here->id};
    if (host != WEFT_NOWHERE)
        weft_region_update(here, host, 0, meet, &guest, sizeof guest);
    return true;
}

uint64_t society_checksum(struct weft_lp *here)
{
    uint64_t checksum = 0, words[sizeof(struct citizen) / sizeof checksum];
    WEFT_FOR_AGENTS(here, agent) {
        memcpy(words, weft_agent_data(agent), sizeof words);
        checksum ^= agent->random.a;
        for (size_t i = 0; i < sizeof words / sizeof *words; i++)
            checksum = fold(checksum, words[i]);
    }
    return checksum >> 11;
}
